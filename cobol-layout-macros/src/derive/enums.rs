//! An enum whose variants are an item's level 88s.

use super::lookup::{Directory, Found};
use super::requirement::fingerprint;
use super::{Mapping, arguments};
use crate::arguments::combine;
use cobol_layout_parser::Layout;
use cobol_layout_runtime::internal::Schema;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::{DataEnum, Error, Fields, Result, Variant};

/// The name of a variant's level 88.
fn reference(variant: &Variant) -> Result<(String, Span)> {
    if !matches!(variant.fields, Fields::Unit) {
        return Err(Error::new(
            variant.ident.span(),
            "a variant stands for a level 88, and has no fields",
        ));
    }
    let own = Ok((variant.ident.unraw().to_string(), variant.ident.span()));
    arguments(&variant.attrs)?.iter().fold(own, |_, argument| {
        if argument.name == "name" { argument.text() } else { Err(argument.unknown(&["name"])) }
    })
}

pub(super) fn mapping(
    layout: &Layout,
    name: &Ident,
    item: Option<&(String, Span)>,
    data: &DataEnum,
) -> Result<(&'static Schema, Mapping)> {
    let references = data.variants.iter().map(reference).collect::<Result<Vec<_>>>()?;
    let Some((first, first_span)) = references.first() else {
        return Err(Error::new(name.span(), "the enum needs a variant for a level 88"));
    };
    let Found { schema, index, .. } = match item {
        Some((item, span)) => Directory::of_layout(layout)
            .keeping(|found| found.condition.is_none())
            .one(item, *span, "item")?,
        None => Directory::of_layout(layout).keeping(|found| found.condition.is_some()).one(
            first,
            *first_span,
            "name",
        )?,
    };
    let directory = Directory::new(schema.node(index).name, [(schema, index)])
        .keeping(|found| found.condition.is_some());
    let found: Vec<Result<Found>> = references
        .iter()
        .map(|(reference, span)| directory.one(reference, *span, "name"))
        .collect();
    let conditions: Vec<usize> =
        found.iter().flatten().filter_map(|found| found.condition).collect();
    combine(found.into_iter().filter_map(Result::err))?;
    let variants: Vec<&Ident> = data.variants.iter().map(|variant| &variant.ident).collect();
    let (fingerprint, positions, first) =
        (fingerprint(schema, index), 0..variants.len(), variants[0]);
    let mapping = Mapping {
        shape: quote!(Conditions { fingerprint: #fingerprint }),
        decode: quote!(__path.read_variant(__bytes, &[#(#conditions),*]).map(|__position| match __position { #(#positions => Self::#variants,)* _ => Self::#first })),
        encode: quote!(__encoder.store_variant(__path, &[#(#conditions),*], match self { #(Self::#variants => #conditions,)* })),
        checks: TokenStream::new(),
    };
    Ok((schema, mapping))
}
