//! A struct's fields.

use super::lookup::Directory;
use super::reach::{Reaches, hashed, member};
use super::requirement::{Route, fingerprint};
use super::{Mapping, Target, arguments, plain_methods, spelt};
use crate::arguments::combine;
use crate::constants::{Constant, with_runtime_names};
use cobol_layout_runtime::internal::inlined;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Field, FieldsNamed, Result, Type};

/// What a field says of itself.
struct Wish {
    reference: (String, Span),
    truncates: bool,
    shape: TokenStream,
    /// What a message calls its type.
    type_name: String,
    span: Span,
}

/// How a field's item is reached.
struct Ways {
    /// Its `ItemPath`.
    path: TokenStream,
    /// The method of its group's `Spot` that gives its own.
    spot: TokenStream,
    /// Those of its item, and of all within that.
    codecs: TokenStream,
    /// In the record, if that is known here.
    offset: u32,
}

/// The code for one field. That of the plain way comes second, and gives an `Option`.
#[derive(Default)]
struct FieldCode {
    decode: [TokenStream; 2],
    encode: [TokenStream; 2],
    offset: u32,
}

/// For a struct whose copybook is known, each field's item is found and checked here.
pub(super) fn mapping(target: Target<'_>, fields: &FieldsNamed, is_record: bool) -> Mapping {
    let Target { runtime, schema, index } = target;
    let (directory, mut reaches, mut checks) =
        (Directory::within(schema, index), Reaches::default(), TokenStream::new());
    let mapping = of_fields(
        runtime,
        fields,
        is_record,
        |Wish { reference, truncates, shape, type_name, span }| {
            let found = directory.one(&reference.0, reference.1, "name")?;
            let (route, reach) = (Route::new(target, found), reaches.of(target, found));
            checks.extend(route.check(&reach, &shape, &type_name, span));
            let (path, condition, reach) =
                (route.path(), found.condition.unwrap_or(0), with_runtime_names(runtime, &reach));
            let within = &schema.nodes[found.index as usize..found.node().end as usize];
            let codecs =
                within.iter().fold(inlined::NONE, |all, node| all | inlined::of(&node.format));
            Ok(Ways {
                codecs: codecs.tokens(),
                path: quote!(#runtime::__generated::ItemPath::field(__group, #path, #condition, #truncates).reaching(#reach)),
                spot: quote!(field(#path, #condition, #reach)),
                offset: found.node().offset,
            })
        },
    );
    let fingerprint = fingerprint(schema, index);
    Mapping {
        shape: quote!(#runtime::__generated::Shape::Struct { fingerprint: #fingerprint }),
        items: [mapping.items, checks, reaches.declarations()].into_iter().collect(),
        ..mapping
    }
}

/// For a struct with no copybook, that is left to the struct that holds it.
pub(super) fn nested(runtime: &TokenStream, fields: &FieldsNamed) -> Mapping {
    let mut members = Vec::new();
    let mapping = of_fields(
        runtime,
        fields,
        false,
        |Wish { reference: (reference, _), truncates, shape, type_name, .. }| {
            members.push(member(
                runtime,
                &reference,
                &format!("`{reference}`, of {type_name}"),
                &shape,
            ));
            let key = hashed(&reference);
            Ok(Ways {
                path: quote!(__path.member(__group, #key, #truncates)),
                spot: quote!(member(#key)),
                codecs: quote!(__INLINED),
                offset: 0,
            })
        },
    );
    Mapping { shape: quote!(#runtime::__generated::Shape::Fields(&[#(#members),*])), ..mapping }
}

/// A struct of one unnamed field stands for whatever that does.
pub(super) fn newtype(runtime: &TokenStream, inner: &Type) -> Mapping {
    let mapped = quote!(<#inner as #runtime::__generated::Mapped>);
    let plain = plain_methods(
        runtime,
        &quote!(#mapped::decode_plain::<__INLINED>(__path, __bytes).map(Self)),
        &quote!(#mapped::encode_plain::<__INLINED>(&self.0, __path, __record)),
    );
    Mapping {
        shape: quote!(#mapped::SHAPE),
        decode: quote!(#mapped::decode_item(__path, __bytes).map(Self)),
        encode: quote!(#mapped::encode_item(&self.0, __path, __encoder)),
        methods: quote! {
            #plain

            fn from_byte(__byte: ::core::primitive::u8) -> ::core::result::Result<Self, #runtime::__generated::Fault> {
                #mapped::from_byte(__byte).map(Self)
            }
            fn to_byte(&self) -> ::core::option::Option<::core::primitive::u8> { #mapped::to_byte(&self.0) }
        },
        ..Mapping::default()
    }
}

/// A struct that `is_record` starts from its own constant schema.
fn of_fields(
    runtime: &TokenStream,
    fields: &FieldsNamed,
    is_record: bool,
    mut ways_to: impl FnMut(Wish) -> Result<Ways>,
) -> Mapping {
    let (mut all, mut errors) = (Vec::new(), Vec::new());
    for field in &fields.named {
        match field_code(runtime, field, is_record, &mut ways_to) {
            Ok(code) => all.push((&field.ident, code)),
            Err(error) => errors.push(error),
        }
    }
    let encodes = all.iter().map(|(_, code)| &code.encode[0]);
    let encode =
        quote!(let __group = __encoder.group(__path)?; #(#encodes)* ::core::result::Result::Ok(()));
    if let Err(errors) = combine(errors) {
        return Mapping {
            decode: quote!(::core::unreachable!()),
            encode,
            items: errors.into_compile_error(),
            ..Mapping::default()
        };
    }
    let successes = [
        quote!(::core::result::Result::<_, #runtime::Error>::Ok),
        quote!(::core::option::Option::Some),
    ];
    let [decode, decode_plain] = [0, 1].map(|way| {
        let values = all.iter().map(|(_, code)| &code.decode[way]).collect();
        let (parts, values) = in_parts(runtime, &successes[way], values);
        let names = all.iter().map(|(name, _)| name);
        quote!({ #parts Self { #(#names: #values),* } })
    });
    // The plain way writes from a record's start to its end.
    all.sort_by_key(|(_, code)| code.offset);
    let (encodes, some) =
        (all.iter().map(|(_, code)| &code.encode[1]), quote!(::core::option::Option::Some));
    let (decode_plain, encode_plain) =
        (quote!(#some(#decode_plain)), quote!(#(#encodes)* #some(())));
    let methods = if is_record {
        quote! {
            #[inline]
            fn decode_whole(__bytes: &[::core::primitive::u8]) -> ::core::option::Option<Self> { #decode_plain }

            #[inline(always)]
            fn encode_whole(
                &self, __record: &mut #runtime::__generated::PlainRecord<'_>
            ) -> ::core::option::Option<()> { #encode_plain }
        }
    } else {
        plain_methods(runtime, &decode_plain, &encode_plain)
    };
    let decode =
        quote!(let __group = __path.used_target(__bytes)?; ::core::result::Result::Ok(#decode));
    Mapping { decode, encode, methods, ..Mapping::default() }
}

/// Statements that decode a long struct's fields in parts, and where each value then is. In one function, every value
/// lives across every later `?`, and LLVM's time grows with the square of their number.
fn in_parts(
    runtime: &TokenStream,
    success: &TokenStream,
    values: Vec<&TokenStream>,
) -> (TokenStream, Vec<TokenStream>) {
    const MOST_TOGETHER: usize = 32;
    if values.len() <= MOST_TOGETHER {
        return (quote!(), values.into_iter().cloned().collect());
    }
    let (mut statements, mut places) = (TokenStream::new(), Vec::new());
    for (number, values) in values.chunks(MOST_TOGETHER).enumerate() {
        let part = format_ident!("__part_{number}");
        statements.extend(quote! {
            let #part = #runtime::__generated::never_inlined(|| #success((#(#values,)*)))?;
        });
        places.extend((0..values.len()).map(syn::Index::from).map(|index| quote!(#part.#index)));
    }
    (statements, places)
}

fn field_code(
    runtime: &TokenStream,
    field: &Field,
    is_record: bool,
    ways_to: impl FnOnce(Wish) -> Result<Ways>,
) -> Result<FieldCode> {
    let (name, ty, span) = (&field.ident, &field.ty, field.ident.span());
    let mut reference =
        (name.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default(), span);
    let (mut truncates, mut hook) = (false, None);
    for argument in arguments(&field.attrs)? {
        match argument.name.to_string().as_str() {
            "name" => reference = argument.text()?,
            "truncate" => truncates = argument.text()?.0 == "true",
            "with" => hook = Some(argument.path()?),
            "skip" => {
                let default = quote!(<#ty as ::core::default::Default>::default());
                return Ok(FieldCode {
                    decode: [default.clone(), default],
                    ..FieldCode::default()
                });
            }
            _ => return Err(argument.unknown(&["name", "truncate", "with", "skip"])),
        }
    }
    let (generated, mapped) =
        (quote!(#runtime::__generated), quote!(<#ty as #runtime::__generated::Mapped>));
    let (shape, type_name) = match &hook {
        Some(hook) => (
            quote!(#generated::hook_shape(#hook::decode)),
            format!("the argument of `{}::decode`", spelt(hook)),
        ),
        None => (quote!(#mapped::SHAPE), format!("`{}`", spelt(ty))),
    };
    let Ways { path, spot, codecs, offset } =
        ways_to(Wish { reference, truncates, shape, type_name, span })?;
    let (spot, this) = if is_record {
        (quote!(__ROOT.#spot), quote!(__this))
    } else {
        (quote!(__path.#spot), quote!(self))
    };
    let [decode, encode, mut decode_plain, mut encode_plain] = match hook {
        Some(hook) => [
            quote!(#path.read_through(__bytes, #hook::decode)),
            quote!(__encoder.store_through(&#path, #hook::decode, #hook::encode(&self.#name))),
            quote!(#spot.read_through::<#codecs, _, _, _>(__bytes, #hook::decode)),
            quote!(__record.store_through::<#codecs, _, _, _, _>(#spot, #hook::decode, #hook::encode(&#this.#name))),
        ],
        None => [
            quote!(#mapped::decode_item(&#path, __bytes)),
            quote!(#mapped::encode_item(&self.#name, &#path, __encoder)),
            quote!(#mapped::decode_plain::<#codecs>(#spot, __bytes)),
            quote!(#mapped::encode_plain::<#codecs>(&#this.#name, #spot, __record)),
        ],
    };
    if truncates {
        // A MOVE edits even text that has been edited already.
        encode_plain = quote!(::core::option::Option::<()>::None);
    }
    if is_record {
        decode_plain =
            quote!(#generated::apart(#[inline] |(), __bytes| #decode_plain, (), __bytes));
        let parameters = quote!(__this: &Self, __record: &mut #generated::PlainRecord<'_>);
        encode_plain =
            quote!(#generated::apart(#[inline] |#parameters| #encode_plain, self, &mut *__record));
    }
    Ok(FieldCode {
        decode: [quote!(#decode?), quote!(#decode_plain?)],
        encode: [quote!(#encode?;), quote!(#encode_plain?;)],
        offset,
    })
}
