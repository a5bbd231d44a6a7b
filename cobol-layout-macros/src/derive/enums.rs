//! An enum whose variants are an item's level 88s.

use super::lookup::{Directory, NamedItem};
use super::reach::{hashed, member};
use super::requirement::{Route, fingerprint};
use super::variants::{Variant, Variants};
use super::{Mapping, Target, spelt};
use crate::arguments::combine;
use cobol_layout_parser::Layout;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Result;

pub(super) fn mapping(
    runtime: &TokenStream,
    layout: &Layout,
    item: Option<&(String, Span)>,
    variants: &Variants<'_>,
) -> Result<Mapping> {
    let ((reference, span), option) =
        item.map_or((&variants.named[0].reference, "name"), |item| (item, "item"));
    let NamedItem { schema, index, .. } = Directory::of_layout(layout)
        .keeping(|found| found.condition.is_none() == item.is_some())
        .one(reference, *span, option)?;
    let directory = Directory::new(schema.node(index).name, [(schema, index)])
        .keeping(|found| found.condition.is_some());
    let found: Vec<Result<NamedItem>> = variants
        .named
        .iter()
        .map(|Variant { reference: (reference, span), .. }| directory.one(reference, *span, "name"))
        .collect();
    let conditions: Vec<TokenStream> = found
        .iter()
        .flatten()
        .filter_map(|found| found.condition)
        .map(|number| quote!(#number))
        .collect();
    combine(found.into_iter().filter_map(Result::err))?;
    let check = |other: &Variant<'_>| {
        let (ty, route) = (
            other.content?,
            Route::new(
                Target { runtime, schema, index },
                NamedItem { schema, index, condition: None },
            ),
        );
        Some(route.check(
            &quote!(Reach::NONE),
            &quote!(<#ty as #runtime::__generated::Mapped>::SHAPE),
            &format!("`{}`", spelt(ty)),
            other.name.span(),
        ))
    };
    let fingerprint = fingerprint(schema, index);
    Ok(Mapping {
        shape: quote!(#runtime::__generated::Shape::Conditions { fingerprint: #fingerprint }),
        items: variants.other.as_ref().and_then(check).unwrap_or_default(),
        ..of_conditions(runtime, variants, &conditions)
    })
}

/// With no copybook of its own.
pub(super) fn nested(runtime: &TokenStream, variants: &Variants<'_>) -> Mapping {
    let references = || variants.named.iter().map(|variant| &variant.reference.0);
    let conditions: Vec<TokenStream> = references()
        .map(|reference| hashed(reference))
        .map(|key| quote!(__path.condition(#key)))
        .collect();
    let members = references().map(|reference| {
        member(
            runtime,
            reference,
            &format!("`{reference}`"),
            &quote!(#runtime::__generated::Shape::Flag),
        )
    });
    let other = variants.other.as_ref().and_then(|other| other.content);
    let other = other.map_or(
        quote!(#runtime::__generated::Shape::Unknown),
        |ty| quote!(<#ty as #runtime::__generated::Mapped>::SHAPE),
    );
    Mapping {
        shape: quote!(#runtime::__generated::Shape::Variants(&[#(#members),*], &#other)),
        ..of_conditions(runtime, variants, &conditions)
    }
}

/// `conditions` say which of the item's level 88s each variant is.
fn of_conditions(
    runtime: &TokenStream,
    variants: &Variants<'_>,
    conditions: &[TokenStream],
) -> Mapping {
    let names: Vec<_> = variants.named.iter().map(|variant| variant.name).collect();
    let (all, positions, has_other) =
        (quote!(&[#(#conditions),*]), 0..names.len(), variants.other.is_some());
    let (decode_other, encode_other) = match &variants.other {
        None => (quote!(::core::unreachable!()), quote!()),
        Some(Variant { name, content: None, .. }) => (
            quote!(::core::result::Result::Ok(Self::#name)),
            quote!(Self::#name => __encoder.keep_other(__path, #all, false)),
        ),
        Some(Variant { name, .. }) => (
            quote!(#runtime::__generated::Mapped::decode_item(__path, __bytes).map(Self::#name)),
            quote!(Self::#name(__value) => {
                #runtime::__generated::Mapped::encode_item(__value, __path, __encoder)?;
                __encoder.keep_other(__path, #all, true)
            }),
        ),
    };
    let (plain_positions, catch_all) =
        (positions.clone(), has_other.then(|| quote!(_ => ::core::option::Option::None)));
    let methods = super::plain_methods(
        runtime,
        &quote!(match __path.variant(__bytes, #all)? {
            #(#plain_positions => ::core::option::Option::Some(Self::#names),)*
            _ => ::core::option::Option::None,
        }),
        &quote!(match self { #(Self::#names => __record.store_variant(__path, #all, #conditions),)* #catch_all }),
    );
    Mapping {
        methods,
        decode: quote! { match __path.read_variant(__bytes, #all, #has_other)? {
                #(#positions => ::core::result::Result::Ok(Self::#names),)* _ => #decode_other
            }
        },
        encode: quote! {
            match self { #(Self::#names => __encoder.store_variant(__path, #all, #conditions),)* #encode_other }
        },
        ..Mapping::default()
    }
}
