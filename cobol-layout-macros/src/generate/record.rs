//! One record's module.

use super::RecordNames;
use super::accessors::{Member, is_sized};
use super::calls;
use crate::constants::{self, Constant};
use crate::describe;
use crate::names::{self, Scope, camel};
use cobol_layout_parser::internal::RecordLayout;
use cobol_layout_runtime::internal::{Node, Schema};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{BTreeMap, BTreeSet};

/// A longer record is made and owned in a `Box`, since a few copies would overflow a thread's stack.
pub(super) const LONGEST_ON_STACK: usize = 128 << 10;

pub(super) struct RecordModule<'a> {
    pub runtime: &'a TokenStream,
    pub layout: &'a RecordLayout,
    pub schema: &'static Schema,
    names: &'a RecordNames,
    /// The type of the record, and of each group that has one.
    pub types: BTreeMap<u32, Ident>,
    pub type_scope: Scope,
}

impl<'a> RecordModule<'a> {
    pub fn new(runtime: &'a TokenStream, layout: &'a RecordLayout, names: &'a RecordNames) -> Self {
        let groups = || {
            (0..)
                .zip(layout.schema.nodes)
                .filter(|(_, node)| node.has(Node::GROUP) && !node.key.is_empty())
        };
        let mut type_scope = names.type_scope(groups().map(|(_, node)| node.name));
        let mut types = BTreeMap::from([(0, names.record.clone())]);
        for (index, node) in groups() {
            let [name] = type_scope.claim(node.name, |stem| [camel(stem)]);
            types.insert(index, name);
        }
        Self { runtime, layout, schema: layout.schema, names, types, type_scope }
    }

    pub fn tokens(mut self, traits: &BTreeSet<Ident>) -> TokenStream {
        let (runtime, RecordNames { record, module, twin }) = (self.runtime, self.names);
        let groups: TokenStream =
            self.types.clone().into_iter().map(|(index, name)| self.group(index, &name)).collect();
        let (schema, name) =
            (constants::schema(runtime, self.schema), describe::code(self.schema.root().name));
        let module_doc = format!("The types of {name} and its groups.");
        let (mut extras, mut twin_export) = (TokenStream::new(), None);
        let types = if self.schema.is_variable() {
            let (doc, resizers) =
                (format!("An owned {name}, whose tables can be resized."), self.resizers());
            extras.extend(quote! {
                #runtime::__record!(#record, #[doc = #doc] #twin); #runtime::__if_std!(impl #twin { #resizers });
            });
            twin_export = Some(quote!(#runtime::__if_std!(pub use #module::#twin;);));
            quote!(#record, #twin)
        } else {
            let huge = (self.schema.max_len() > LONGEST_ON_STACK).then(|| quote!(@huge));
            extras.extend(quote!(#runtime::__record!(#huge #record);));
            quote!(#huge #record)
        };
        for (&index, name) in &self.types {
            let (sized, twin) = (
                is_sized(self.schema.node(index)),
                (index == 0 && self.schema.is_variable()).then_some(twin),
            );
            extras.extend(traits.iter().map(|name_of_trait| {
                let stores = (name_of_trait == "Deserialize")
                    .then(|| calls::deserialize(self.schema, index));
                quote!(#runtime::__derive!(#name_of_trait #sized #name #twin #stores);)
            }));
        }
        if !self.schema.root().has(Node::UNKNOWN_VALUE) {
            extras.extend(quote!(#runtime::__new!(#types);));
        }
        quote! {
            #[doc = #module_doc]
            pub mod #module { #schema #groups #extras }
            pub use #module::#record;
            #twin_export
        }
    }

    fn group(&mut self, index: u32, name: &Ident) -> TokenStream {
        let (runtime, schema, node) = (self.runtime, self.schema, self.schema.node(index));
        let renames = if index == 0 { schema.root().end..schema.nodes.len() as u32 } else { 0..0 };
        let reachable: Vec<u32> = schema.reachable(index).chain(renames.clone()).collect();
        let named = reachable
            .iter()
            .copied()
            .filter(|item| !schema.node(*item).key.is_empty() || renames.contains(item));
        let mut scope =
            Scope::new(names::METHODS, named.clone().map(|item| schema.node(item).name));
        let members: Vec<Member> = named
            .map(|item| {
                Member::new(
                    runtime,
                    item,
                    schema.node(item),
                    self.types.get(&item).cloned(),
                    &mut scope,
                )
            })
            .collect();
        let accessors: TokenStream =
            members.iter().map(|member| member.tokens(runtime, node)).collect();
        let conditions = self.conditions(index, &reachable, &mut scope);
        let (choosers, enums) = self.choices(&reachable, &members, &mut scope);
        let doc = format!(
            "{}: {}{} bytes.",
            describe::code(node.name),
            if node.has(Node::HOLDS_COUNTED) { "up to " } else { "" },
            node.len
        );
        let serialize = super::calls::serialize(runtime, schema, index, name);
        let validate = (index == 0).then(|| super::calls::validate(runtime, schema));
        let (len, index) = (is_sized(node).then(|| node.len.tokens()), index.tokens());
        let default = (is_sized(node) && !node.has(Node::UNKNOWN_VALUE))
            .then(|| quote!(#runtime::__new!(@default #name);));
        quote! {
            #runtime::__group!(#[doc = #doc] #name [#len] = __SCHEMA[#index]);
            #default
            impl #name { #accessors #conditions #choosers #validate }
            #serialize
            #enums
        }
    }

    /// Any item of the group `Self`, as a field without a type.
    pub fn untyped_field(&self, index: u32) -> TokenStream {
        let (runtime, index) = (self.runtime, index.tokens());
        quote!(#runtime::Field::<Self, #runtime::kind::Compound>::new(#index))
    }

    fn resizers(&self) -> TokenStream {
        let (runtime, schema) = (self.runtime, self.schema);
        let is_varchar = |node: &Node| {
            node.has(Node::HOLDS_COUNTED) && !node.has(Node::GROUP) && !node.is_counted_bytes()
        };
        let is_table =
            |node: &Node| node.counter().is_some() && !is_varchar(schema.node(node.parent));
        let tables =
            || (0..).zip(schema.nodes).filter(|(_, node)| is_table(node) || is_varchar(node));
        let mut scope = Scope::new(&[], tables().map(|(_, node)| node.name));
        let resizer = |(index, node): (u32, &Node)| {
            let depth = schema
                .lineage(index)
                .skip(1)
                .filter(|&outer| schema.node(outer).occurs.is_some())
                .count();
            let indexes: Vec<Ident> =
                (1..=depth).map(|level| quote::format_ident!("index_{level}")).collect();
            if !is_table(node) {
                let [setter, null_setter] = scope.claim(node.name, |stem| {
                    [format!("try_set_{stem}"), format!("try_set_{stem}_null")]
                });
                let (result, name) = (
                    quote!(::core::result::Result<(), #runtime::Error>),
                    describe::code(node.name),
                );
                let [doc, null_doc] = ["exactly `value`", "null"].map(|what| {
                    format!(
                        "Stores {what} in {name}, and moves what follows. On an error, the record is untouched."
                    )
                });
                let call = |text| {
                    quote! {
                        __SCHEMA.set_varchar(&mut self.0, #index, &[#(#indexes),*], ::core::option::Option::#text)
                    }
                };
                let (some, none) = (call(quote!(Some(value))), call(quote!(None)));
                let null = node.null_when.map(
                    |_| quote! {
                        #[doc = #null_doc] pub fn #null_setter(&mut self, #(#indexes: usize),*) -> #result { #none }
                    }
                );
                return quote! {
                    #[doc = #doc]
                    pub fn #setter(&mut self, #(#indexes: usize,)* value: &str) -> #result { #some }
                    #null
                };
            }
            let [method] = scope.claim(node.name, |stem| [format!("resize_{stem}")]);
            let doc = format!(
                "Gives {} `count` occurrences, up to {}: stores the count, starts each new occurrence as `new` \
                 would, and moves what follows.{}\n\n# Errors\nIf `count` or an index is too large. The record is \
                 then untouched.",
                describe::code(node.name),
                node.max_count(),
                if depth > 0 {
                    " The indexes pick an occurrence of each table around it, outermost first."
                } else {
                    ""
                },
            );
            quote! {
                #[inline]
                #[doc = #doc]
                pub fn #method(
                    &mut self, #(#indexes: usize,)* count: usize
                ) -> ::core::result::Result<(), #runtime::Error> {
                    __SCHEMA.resize(&mut self.0, #index, &[#(#indexes),*], count)
                }
            }
        };
        tables().map(resizer).collect()
    }
}
