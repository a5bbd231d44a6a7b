//! `#[derive(Copybook)]`: for a record's struct, a group's struct, or an enum of level 88s.

mod enums;
mod lookup;
mod requirement;
mod structs;

use crate::arguments::{Argument, CopybookArguments, track};
use crate::constants;
use cobol_layout_runtime::internal::Schema;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Error, Fields, Result};

/// The item that a type is derived for.
#[derive(Clone, Copy)]
struct Target<'a> {
    runtime: &'a TokenStream,
    schema: &'static Schema,
    index: u32,
}

/// The members of an `impl Mapped`, and the items that check them.
struct Mapping {
    shape: TokenStream,
    decode: TokenStream,
    encode: TokenStream,
    checks: TokenStream,
}

fn arguments(attributes: &[Attribute]) -> Result<Vec<Argument>> {
    let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("copybook"));
    let lists = ours
        .map(|attribute| attribute.parse_args_with(Argument::parse_list))
        .collect::<Result<Vec<_>>>()?;
    Ok(lists.into_iter().flatten().collect())
}

pub fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let (name, arguments) = (&input.ident, arguments(&input.attrs)?);
    let given = |wanted: &str| arguments.iter().find(|argument| argument.name == wanted);
    let runtime = &given("crate").map_or(Ok(quote!(::cobol_layout)), |argument| {
        argument.path().map(ToTokens::into_token_stream)
    })?;
    let item = given("item").map(Argument::text).transpose()?;
    let is_record = item.is_none() && matches!(input.data, Data::Struct(_));
    let derive = || {
        if !input.generics.params.is_empty() {
            return Err(Error::new(
                name.span(),
                "a type that derives `Copybook` cannot be generic",
            )
            .into_compile_error());
        }
        let source = CopybookArguments::new(&arguments, &["item", "crate"], name.span())
            .map_err(Error::into_compile_error)?;
        let layout = source.load().map_err(|diagnostics| {
            source
                .errors(&diagnostics)
                .into_iter()
                .chain([track(&diagnostics.outline().files)])
                .collect::<TokenStream>()
        })?;
        let tracking = track(layout.files());
        let mapped = match &input.data {
            Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }) => {
                lookup::struct_item(&layout, name, item.as_ref()).and_then(|(schema, index)| {
                    Ok((schema, structs::mapping(Target { runtime, schema, index }, fields)?))
                })
            }
            Data::Enum(data) => enums::mapping(&layout, name, item.as_ref(), data),
            _ => Err(Error::new(
                name.span(),
                "`Copybook` is derived for a struct with named fields, or an enum of level 88s",
            )),
        };
        let (schema, mapping) = mapped.map_err(|error| {
            [error.into_compile_error(), tracking.clone()].into_iter().collect::<TokenStream>()
        })?;
        let schema = is_record.then(|| constants::schema(runtime, schema));
        Ok((quote!(#tracking #schema), quote!(__SCHEMA), mapping))
    };
    // Even after an error the traits are implemented, or each use of the type would be another.
    let (items, schemas, Mapping { shape, decode, encode, checks }) =
        derive().unwrap_or_else(|errors: TokenStream| {
            let never = quote!(::core::unreachable!());
            (
                errors,
                quote!(),
                Mapping {
                    shape: quote!(Unknown),
                    decode: never.clone(),
                    encode: never,
                    checks: quote!(),
                },
            )
        });
    let record = is_record.then(|| quote!(#runtime::__mapped_record!(#name, #schemas);));
    Ok(quote! {
        const _: () = {
            #items
            #checks
            impl #runtime::internal::Mapped for #name {
                const SHAPE: #runtime::internal::Shape = #runtime::internal::Shape::#shape;

                #[inline]
                fn decode_item(__path: &#runtime::internal::ItemPath, __bytes: &[::core::primitive::u8]) -> ::core::result::Result<Self, #runtime::Error> {
                    #decode
                }

                fn encode_item(&self, __path: &#runtime::internal::ItemPath, __encoder: &mut #runtime::internal::Encoder) -> ::core::result::Result<(), #runtime::Error> {
                    #encode
                }
            }
            #record
        };
    })
}
