//! An enum whose variants hold REDEFINES alternatives or 01s, which `when` rules choose among.

use super::lookup::{NamedItem, key};
use super::reach::{Reaches, hashed, member};
use super::requirement::Route;
use super::variants::{Variant, Variants};
use super::{Mapping, Target, spelt};
use crate::constants::{self, Constant, with_runtime_names};
use cobol_layout_parser::Layout;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result};

/// The struct that holds the enum has the copybook, and checks the variants.
pub(super) fn of_alternatives(runtime: &TokenStream, variants: &Variants<'_>) -> Result<Mapping> {
    let mapped = quote!(#runtime::__generated::Mapped);
    let (names, keys): (Vec<_>, Vec<_>) =
        variants.named.iter().map(|variant| (variant.name, hashed(&variant.reference.0))).unzip();
    let members =
        variants.named.iter().map(|Variant { reference: (reference, _), content, .. }| {
            member(
                runtime,
                reference,
                &format!("`{reference}`, of `{}`", spelt(content)),
                &quote!(<#content as #mapped>::SHAPE),
            )
        });
    let (all, positions) = (quote!(&[#(#keys),*]), 0..names.len());
    let (decode_other, encode_other) = match &variants.other {
        None => (quote!(Err(__path.no_variant(__bytes))), quote!()),
        Some(Variant { name, content: None, .. }) => (
            quote!(Ok(Self::#name)),
            quote!(Self::#name => __encoder.keep_other_alternative(__path, #all)),
        ),
        Some(other) => {
            return Err(Error::new(
                other.name.span(),
                "a catch-all among alternatives has no fields",
            ));
        }
    };
    Ok(Mapping {
        shape: quote!(#runtime::__generated::Shape::Alternatives(&[#(#members),*])),
        decode: quote!(match __path.chosen_alternative(#all, __bytes) {
            #(
                ::core::option::Option::Some(#positions) => #mapped::decode_item(
                    &__path.alternative(#keys, __bytes), __bytes
                ).map(Self::#names),
            )*
            _ => ::core::result::Result::#decode_other,
        }),
        encode: quote!(match self {
            #(
                Self::#names(__value) => #mapped::encode_item(
                    __value, &__encoder.alternative(__path, #keys)?, __encoder
                ),
            )*
            #encode_other
        }),
        ..Mapping::default()
    })
}

/// Which of the file's record types a variant names.
pub(super) fn record_kind(layout: &Layout, variant: &Variant<'_>) -> Option<usize> {
    layout
        .catalog()
        .records
        .iter()
        .position(|schema| key(schema.root().name) == key(&variant.reference.0))
}

pub(super) fn of_records(
    runtime: &TokenStream,
    layout: &Layout,
    variants: &Variants<'_>,
) -> Result<Mapping> {
    if let Some(other) = &variants.other {
        return Err(Error::new(
            other.name.span(),
            "an enum of records has no catch-all\nhelp: a record with no variant is an error, after which a \
             reader goes on",
        ));
    }
    let (catalog, mapped) = (layout.catalog(), quote!(#runtime::__generated::Mapped));
    let (mut items, mut names, mut kinds, mut paths) =
        (TokenStream::new(), Vec::new(), Vec::new(), Vec::new());
    for (position, variant @ Variant { name, reference: (reference, span), content }) in
        variants.named.iter().enumerate()
    {
        let missing = || {
            Error::new(
                *span,
                format!(
                    "no `when` rule chooses a record `{reference}`\nhelp: give the 01's name with #[copybook(name \
                     = \"...\")], and a rule with `when`"
                ),
            )
        };
        let kind = record_kind(layout, variant)
            .filter(|&kind| catalog.can_choose(kind))
            .ok_or_else(missing)?;
        let schema = catalog.records[kind];
        let (target, found, mut reaches) = (
            Target { runtime, schema, index: 0 },
            NamedItem { schema, index: 0, condition: None },
            Reaches::default(),
        );
        let (reach, constant) =
            (reaches.of(target, found), quote::format_ident!("__REACH_{position}"));
        let check = Route::new(target, found).check(
            &reach,
            &quote!(<#content as #mapped>::SHAPE),
            &format!("`{}`", spelt(content)),
            name.span(),
        );
        let (declarations, reach) = (reaches.declarations(), with_runtime_names(runtime, &reach));
        items.extend(quote!(const #constant: #runtime::__generated::Reach = { #declarations #check #reach };));
        names.push(name);
        kinds.push(kind);
        paths.push(quote!(&__path.reaching(#constant)));
    }
    let schemas = catalog.records.iter().map(|schema| constants::schema(runtime, schema));
    let (cases, asks) = (with_runtime_names(runtime, &catalog.cases.tokens()), catalog.asks);
    Ok(Mapping {
        shape: quote!(#runtime::__generated::Shape::Struct { fingerprint: 0 }),
        decode: quote!(match __path.record_kind() {
            #(#kinds => #mapped::decode_item(#paths, __bytes).map(Self::#names),)*
            _ => ::core::result::Result::Err(__path.no_variant(__bytes)),
        }),
        encode: quote!(match self { #(Self::#names(__value) => #mapped::encode_item(__value, #paths, __encoder)),* }),
        methods: quote! {
            fn record_kind(&self) -> ::core::primitive::usize { match self { #(Self::#names(_) => #kinds),* } }
        },
        items,
        catalog: Some(quote! {
            #runtime::__generated::Catalog {
                records: &[#({ #schemas __SCHEMA }),*], cases: #cases, asks: #asks
            }
        }),
    })
}
