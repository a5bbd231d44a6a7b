//! `#[derive(Copybook)]`: for the struct of a record or a group, a newtype, or an enum of level 88s,
//! REDEFINES alternatives or 01s.

mod choices;
mod enums;
mod lookup;
mod reach;
mod requirement;
mod structs;
mod variants;

use crate::arguments::{Argument, CopybookArguments, track};
use crate::constants;
use cobol_layout_parser::Layout;
use cobol_layout_runtime::internal::Schema;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DataStruct, DeriveInput, Error, Fields, Result};
use variants::Variants;

/// The item that a type is derived for.
#[derive(Clone, Copy)]
struct Target<'a> {
    runtime: &'a TokenStream,
    schema: &'static Schema,
    index: u32,
}

/// The members of an `impl Mapped`, and what stands beside it.
#[derive(Default)]
struct Mapping {
    shape: TokenStream,
    decode: TokenStream,
    encode: TokenStream,
    methods: TokenStream,
    /// Constants, checks and errors.
    items: TokenStream,
    /// Only for a type that stands for whole records.
    catalog: Option<TokenStream>,
}

fn arguments(attributes: &[Attribute]) -> Result<Vec<Argument>> {
    let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("copybook"));
    let lists = ours
        .map(|attribute| attribute.parse_args_with(Argument::parse_list))
        .collect::<Result<Vec<_>>>()?;
    Ok(lists.into_iter().flatten().collect())
}

/// The methods for the usual record, given their bodies. `__path` is a `Spot` there.
fn plain_methods(runtime: &TokenStream, decode: &TokenStream, encode: &TokenStream) -> TokenStream {
    quote! {
        #[inline]
        fn decode_plain<const __INLINED: ::core::primitive::u16>(
            __path: #runtime::__generated::Spot, __bytes: &[::core::primitive::u8]
        ) -> ::core::option::Option<Self> {
            #decode
        }

        #[inline]
        fn encode_plain<const __INLINED: ::core::primitive::u16>(
            &self, __path: #runtime::__generated::Spot, __record: &mut #runtime::__generated::PlainRecord<'_>
        ) -> ::core::option::Option<()> {
            #encode
        }
    }
}

/// A type or path as its user would write it.
fn spelt(tokens: impl ToTokens) -> String {
    tokens.into_token_stream().to_string().replace(' ', "").replace(';', "; ")
}

pub fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let (name, arguments) = (&input.ident, arguments(&input.attrs)?);
    let given = |wanted: &str| arguments.iter().find(|argument| argument.name == wanted);
    let runtime = &given("crate").map_or(Ok(quote!(::cobol_layout)), |argument| {
        argument.path().map(ToTokens::into_token_stream)
    })?;
    let item = given("item").map(Argument::text).transpose()?;
    let is_nested =
        arguments.iter().all(|argument| argument.name == "item" || argument.name == "crate");
    let mut tracking = TokenStream::new();
    let mut derive = || {
        if !input.generics.params.is_empty() {
            return Err(Error::new(
                name.span(),
                "a type that derives `Copybook` cannot be generic",
            )
            .into_compile_error());
        }
        if is_nested {
            return mapping(runtime, input, None, None).map_err(Error::into_compile_error);
        }
        let source = CopybookArguments::new(&arguments, &["item", "crate"], name.span())
            .map_err(Error::into_compile_error)?;
        let layout = source.load().map_err(|diagnostics| {
            tracking = track(&diagnostics.outline().files);
            source.errors(&diagnostics).into_iter().collect::<TokenStream>()
        })?;
        tracking = track(layout.files());
        tracking.extend(source.warnings());
        mapping(runtime, input, Some(&layout), item.as_ref()).map_err(Error::into_compile_error)
    };
    // Even after an error the traits are implemented, or each use of the type would be another.
    let Mapping { shape, decode, encode, methods, items, catalog } =
        derive().unwrap_or_else(|errors| Mapping {
            shape: quote!(#runtime::__generated::Shape::Unknown),
            decode: quote!(::core::unreachable!()),
            encode: quote!(::core::unreachable!()),
            methods: quote!(),
            items: errors,
            catalog: (item.is_none() && !is_nested)
                .then(|| quote!(#runtime::__generated::Catalog::of(&[]))),
        });
    let record = catalog.map(|catalog| quote!(#runtime::__mapped_record!(#name, #catalog);));
    Ok(quote! {
        const _: () = {
            #tracking
            #items
            impl #runtime::__generated::Mapped for #name {
                const SHAPE: #runtime::__generated::Shape = #shape;

                #[inline]
                fn decode_item(
                    __path: &#runtime::__generated::ItemPath, __bytes: &[::core::primitive::u8]
                ) -> ::core::result::Result<Self, #runtime::Error> {
                    #decode
                }

                fn encode_item(
                    &self, __path: &#runtime::__generated::ItemPath, __encoder: &mut #runtime::__generated::Encoder
                ) -> ::core::result::Result<(), #runtime::Error> {
                    #encode
                }

                #methods
            }
            #record
        };
    })
}

/// With no `layout`, the type takes its items from the struct that holds it.
fn mapping(
    runtime: &TokenStream,
    input: &DeriveInput,
    layout: Option<&Layout>,
    item: Option<&(String, Span)>,
) -> Result<Mapping> {
    match (&input.data, layout) {
        (Data::Struct(DataStruct { fields: Fields::Named(fields), .. }), None) => {
            Ok(structs::nested(runtime, fields))
        }
        (Data::Struct(DataStruct { fields: Fields::Named(fields), .. }), Some(layout)) => {
            let (schema, index) = lookup::struct_item(layout, &input.ident, item)?;
            let mut mapping =
                structs::mapping(Target { runtime, schema, index }, fields, item.is_none());
            if item.is_none() {
                mapping.catalog = Some(quote!(#runtime::__generated::Catalog::of(&[__SCHEMA])));
                mapping.items.extend(constants::schema(runtime, schema));
                mapping.items.extend(quote!(#[allow(dead_code)] const __ROOT: #runtime::__generated::Spot = #runtime::__generated::Spot::root(__SCHEMA);));
            }
            Ok(mapping)
        }
        (Data::Struct(DataStruct { fields: Fields::Unnamed(fields), .. }), None)
            if fields.unnamed.len() == 1 =>
        {
            Ok(structs::newtype(runtime, &fields.unnamed[0].ty))
        }
        (Data::Enum(data), _) => {
            let variants = &Variants::new(&input.ident, data)?;
            let names_records = |layout: &&Layout| {
                item.is_none()
                    && variants
                        .named
                        .iter()
                        .any(|variant| choices::record_kind(layout, variant).is_some())
            };
            match (variants.hold_items(), layout) {
                (false, Some(layout)) => enums::mapping(runtime, layout, item, variants),
                (false, None) => Ok(enums::nested(runtime, variants)),
                (true, layout) => match layout.filter(names_records) {
                    Some(layout) => choices::of_records(runtime, layout, variants),
                    None => choices::of_alternatives(runtime, variants),
                },
            }
        }
        _ => Err(Error::new(
            input.ident.span(),
            "`Copybook` is derived for a struct with named fields, an enum, or a newtype with no options",
        )),
    }
}
