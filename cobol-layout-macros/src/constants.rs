//! A schema as a constant expression.

use cobol_layout_runtime::internal::{
    Arithmetic, Binary, Case, Charset, Check, Condition, DateFormat, Digits, Edited, Encoding,
    Epoch, ExternalFloat, Float, Format, Glyphs, Literal, Node, Occurs, Operand, Overpunch, Packed,
    Predicate, Question, RuleTable, Schema, SignPosition, SizeLimit, Slot, Switch, Term, Test,
    TextFormat, Unpacked, Varchar, Zoned,
};
use proc_macro2::{Ident, Literal as Token, Span, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A value as the Rust that builds it, given the names in `__generated`.
pub trait Constant {
    fn tokens(&self) -> TokenStream;
}

macro_rules! literals {
    ($($type:ty => $convert:expr),* $(,)?) => {$(
        impl Constant for $type {
            fn tokens(&self) -> TokenStream {
                $convert(*self).into_token_stream()
            }
        }
    )*};
}
literals! {
    u8 => Token::u8_unsuffixed, i8 => Token::i8_unsuffixed, u16 => Token::u16_unsuffixed, u32 => Token::u32_unsuffixed,
    i32 => Token::i32_unsuffixed, u64 => Token::u64_unsuffixed, i128 => Token::i128_unsuffixed,
    usize => Token::usize_unsuffixed,
    i64 => Token::i64_unsuffixed,
    [[u8; 2]; 9] => |spans: [[u8; 2]; 9]| { let spans = spans.map(|span| span.tokens()); quote!([#(#spans),*]) },
    bool => std::convert::identity, &str => Token::string, &[u8] => Token::byte_string,
    [u8; 2] => |[first, second]: [u8; 2]| quote!([#first, #second]),
}

macro_rules! plain_enums {
    ($($type:ident),*) => {$(
        impl Constant for $type {
            fn tokens(&self) -> TokenStream {
                let variant = Ident::new(&format!("{self:?}"), Span::call_site());
                quote!($type::#variant)
            }
        }
    )*};
}
plain_enums!(Arithmetic, Encoding, Float, Glyphs, SignPosition, SizeLimit);

macro_rules! enums {
    ($($type:ident { $($variant:ident $(($($field:ident),*))?),* })*) => {$(
        impl Constant for $type {
            fn tokens(&self) -> TokenStream {
                match self {$(
                    $type::$variant $(($($field),*))? => {
                        let fields: &[TokenStream] = &[$($($field.tokens()),*)?];
                        if fields.is_empty() { quote!($type::$variant) } else { quote!($type::$variant(#(#fields),*)) }
                    }
                )*}
            }
        }
    )*};
}
enums! {
    Overpunch { Zones, UnsignedPlus, Translated(zeros), Ascii, Letters, Fujitsu, HighBit }
    Charset { Page(encoding), DoubleByte(encoding), Utf16Be, Utf16Le }
    Format {
        Text(codec), Zoned(codec), Packed(codec), Unpacked(codec), Binary(codec), Edited(codec), Float(codec),
        ExternalFloat(codec), Bytes, Date(codec), Varchar(codec)
    }
    Test { Number(low, high), Bytes(low, high), Text(bytes), Float(low, high) }
    Term { Item(operand), Number(digits, scale), Text(literal), Length }
    Question { Passes(operand, tests), Relation(left, right, accepted), Numeric(operand), Has(operand), First, Last }
}

macro_rules! structs {
    ($($type:ident { $($field:ident),* })*) => {$(
        impl Constant for $type {
            fn tokens(&self) -> TokenStream {
                let Self { $($field),* } = self;
                let fields = [$({ let value = $field.tokens(); quote!($field: #value) }),*];
                quote!($type { #(#fields),* })
            }
        }
    )*};
}
structs! {
    Digits { count, scale, signed }
    TextFormat { charset, justified, counts_characters, insertions }
    Zoned { digits, sign, glyphs, overpunch, is_lenient }
    Packed { digits, has_sign, plus, b_is_plus, space }
    Unpacked { digits, space }
    Binary { digits, size, little_endian, wraps, uses_all_bits, keeps_negative, size_limit, shown_digits }
    Edited { digits, symbols, fill, floating, point, currency, blank_when_zero, glyphs, is_lenient, templates }
    ExternalFloat { whole_digits, fraction_digits, point, plus, glyphs }
    DateFormat { carrier, pattern, first_year, epoch, is_complement, spans, separators }
    Epoch { zero, unit }
    Varchar { length, length_len, charset }
    Switch { predicate, count, indicator, when_true, when_false }
    Occurs { min, max, counter, switches }
    Literal { bytes, pad }
    Condition { name, tests, when_true, when_false }
    Operand { record, item, skip, len, format, varchar }
    Check { question, if_true, if_false }
    Predicate { checks, start }
    Case { predicate, item, rule, is_implied, is_short_form, table }
    RuleTable { selector, slots, after_set }
    Slot { key, case }
}

impl<T: Constant> Constant for Option<T> {
    fn tokens(&self) -> TokenStream {
        self.as_ref().map(T::tokens).map_or_else(|| quote!(None), |value| quote!(Some(#value)))
    }
}

impl Constant for (&str, &str) {
    fn tokens(&self) -> TokenStream {
        let (name, value) = self;
        quote!((#name, #value))
    }
}

macro_rules! slices {
    ($($type:ty),*) => {$(
        impl Constant for &[$type] {
            fn tokens(&self) -> TokenStream {
                let elements = self.iter().map(Constant::tokens);
                quote!(&[#(#elements),*])
            }
        }
    )*};
}
macro_rules! references {
    ($($type:ty),*) => {$(
        impl Constant for &$type {
            fn tokens(&self) -> TokenStream {
                let value = (**self).tokens();
                quote!(&#value)
            }
        }
    )*};
}
references!(Format, Switch, RuleTable);

slices!(Slot, Switch, Test, Case, Check, Condition, (&str, &str), u32, Option<usize>);

/// Wraps an expression so that its names are the runtime's, whatever the copybook's types are called.
pub fn with_runtime_names(runtime: &TokenStream, body: &TokenStream) -> TokenStream {
    quote!({
        use {#runtime::__generated::*, ::core::option::Option::{None, Some}};
        #body
    })
}

/// Declares the constant `__SCHEMA`.
pub fn schema(runtime: &TokenStream, schema: &Schema) -> TokenStream {
    named_schema(runtime, &Ident::new("__SCHEMA", Span::call_site()), schema)
}

pub fn named_schema(runtime: &TokenStream, name: &Ident, schema: &Schema) -> TokenStream {
    // Most items share a few formats, and a name is quicker to compile than a value.
    let (mut formats, mut declarations) = (HashMap::new(), TokenStream::new());
    let mut format_name = |format: Format| {
        let name = quote::format_ident!("FORMAT_{}", formats.len());
        let declare = || {
            let value = format.tokens();
            declarations.extend(quote!(const #name: Format = #value;));
            name
        };
        formats.entry(format).or_insert_with(declare).clone()
    };
    let nodes: Vec<TokenStream> =
        schema.nodes.iter().map(|node| node_with(node, &format_name(node.format))).collect();
    let Schema {
        nodes: _,
        encoding,
        displays_signs,
        arithmetic,
        has_decimal_comma,
        currency,
        trims_lines,
        initial_record,
        meanings: _,
        file_options,
    } = schema;
    let meanings = Token::byte_string(&schema.nodes.iter().flat_map(meaning).collect::<Vec<u8>>());
    let arithmetic = arithmetic.tokens();
    let (encoding, initial_record, file_options) =
        (encoding.tokens(), initial_record.tokens(), file_options.tokens());
    let value = quote! {
        &Schema {
            nodes: &[#(#nodes),*], encoding: #encoding, displays_signs: #displays_signs, arithmetic: #arithmetic,
            has_decimal_comma: #has_decimal_comma, currency: #currency, trims_lines: #trims_lines, initial_record: #initial_record, meanings: #meanings,
            file_options: #file_options
        }
    };
    let value = with_runtime_names(runtime, &quote!(#declarations #value));
    quote!(const #name: &#runtime::__generated::Schema = #value;)
}

fn meaning(node: &Node) -> [u8; 4] {
    let mut hasher = DefaultHasher::new();
    (node.format, node.null_when.map(|switch| (switch.when_true, switch.when_false)))
        .hash(&mut hasher);
    (hasher.finish() as u32).to_le_bytes()
}

fn node_with(node: &Node, format: &Ident) -> TokenStream {
    let Node { name, picture, offset, len, parent, end, .. } = *node;
    if *node == Node::plain(name, picture, node.format, [offset, len, parent, end]) {
        return quote!(Node::plain(#name, #picture, #format, [#offset, #len, #parent, #end]));
    }
    let mut fields = quote!(format: #format,);
    macro_rules! unless_empty {
        ($($field:ident),*) => {
            let Node { format: _, $($field),* } = node;
            $(if *$field != Node::EMPTY.$field {
                let value = $field.tokens();
                fields.extend(quote!($field: #value,));
            })*
        };
    }
    unless_empty!(
        name,
        key,
        picture,
        offset,
        len,
        parent,
        end,
        next_landmark,
        flags,
        occurs,
        position_slot,
        first_alternative,
        cases,
        conditions,
        value,
        null_when,
        declared
    );
    quote!(Node { #fields ..Node::EMPTY })
}
