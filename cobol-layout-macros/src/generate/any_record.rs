//! The enum for a file of several 01s, which `when` rules tell apart.

use super::RecordNames;
use crate::constants::{Constant, with_runtime_names};
use crate::describe::code;
use cobol_layout_parser::Layout;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(super) fn tokens(
    runtime: &TokenStream,
    name: &Ident,
    layout: &Layout,
    names: &[RecordNames],
) -> TokenStream {
    let catalog = layout.catalog();
    let mut declared = layout.records().iter().zip(names);
    let in_files: Vec<_> = catalog
        .records
        .iter()
        .filter_map(|&schema| declared.find(|(record, _)| std::ptr::eq(record.schema, schema)))
        .collect();
    let all = in_files.iter().map(|(_, names)| &names.record);
    let chosen = || (0usize..).zip(&in_files).filter(|(kind, _)| catalog.names(*kind));
    let (kinds, records): (Vec<_>, Vec<_>) =
        chosen().map(|(kind, (_, names))| (kind, &names.record)).unzip();
    let docs = chosen().map(|(_, (record, _))| code(record.schema.root().name));
    let twins = chosen()
        .filter(|(_, (record, _))| record.schema.is_variable())
        .map(|(kind, (_, RecordNames { twin, .. }))| quote!(#runtime::__record_of!(#twin, #name<'static>, #kind);));
    let cases = with_runtime_names(runtime, &catalog.cases.tokens());
    let asks = catalog.asks;
    quote! {
        /// A record of whichever type the `when` rules choose.
        #[derive(::core::clone::Clone, ::core::marker::Copy)]
        #[derive(::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq)]
        pub enum #name<'a> { #(#[doc = #docs] #records(&'a #records)),* }

        #runtime::__any_record!(#name, [#(#all),*], #cases, #asks, #(#kinds #records)*);
        #runtime::__if_std!(#(#twins)*);
    }
}
