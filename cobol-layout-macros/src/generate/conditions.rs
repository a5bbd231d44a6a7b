//! The methods for level 88s.

use super::record::RecordModule;
use crate::describe::code;
use crate::names::Scope;
use cobol_layout_runtime::internal::Node;
use proc_macro2::TokenStream;
use quote::quote;

impl RecordModule<'_> {
    /// A level 88 goes where its item's getter is, unless that item is the record or a table of groups.
    pub(super) fn conditions(
        &self,
        group: u32,
        reachable: &[u32],
        scope: &mut Scope,
    ) -> TokenStream {
        let has_own = |item: u32| {
            item == 0
                || self.schema.node(item).occurs.is_some()
                    && self.schema.node(item).has(Node::GROUP)
        };
        let items = Some(group)
            .filter(|&group| has_own(group))
            .into_iter()
            .chain(reachable.iter().copied().filter(|&item| !has_own(item)));
        let all = items.flat_map(|item| {
            (0..self.schema.node(item).conditions.len()).map(move |number| (item, number))
        });
        all.map(|(item, number)| self.condition(item, number, scope)).collect()
    }

    fn condition(&self, item: u32, number: usize, scope: &mut Scope) -> TokenStream {
        let (runtime, node, field) =
            (self.runtime, self.schema.node(item), self.untyped_field(item));
        let condition = &node.conditions[number];
        let [tester, setter, unsetter] = scope.claim(condition.name, |stem| {
            ["is", "set", "unset"].map(|verb| format!("{verb}_{stem}"))
        });
        let values = &self.layout.details[item as usize].condition_values[number];
        let doc =
            format!("{}: whether {} is {}.", code(condition.name), code(node.name), code(values));
        let is_element = node.occurs.is_some() && !node.has(Node::GROUP);
        let (parameter, index) = if is_element {
            (quote!(, index: usize), quote!(index))
        } else {
            (quote!(), quote!(0))
        };
        let store = |method, truth: bool| {
            let doc = format!(
                "SET {} TO {}.",
                code(condition.name),
                if truth { "TRUE" } else { "FALSE" }
            );
            let call = quote!(#field.make(self, #number, #index, #truth));
            if is_element {
                quote! {
                    #[doc = #doc]
                    #[inline]
                    pub fn #method(&mut self #parameter) -> ::core::result::Result<(), #runtime::Error> { #call }
                }
            } else {
                quote!(#[doc = #doc] #[inline] pub fn #method(&mut self) { ::core::mem::drop(#call) })
            }
        };
        let can_store = !node.has(Node::COUNTER);
        let setter = (can_store && condition.when_true.is_some()).then(|| store(setter, true));
        let unsetter =
            (can_store && condition.when_false.is_some()).then(|| store(unsetter, false));
        let tester = condition.tests.map(|_| {
            quote! {
                #[doc = #doc]
                #[inline]
                pub fn #tester(&self #parameter) -> bool { #field.is(self, #number, #index) }
            }
        });
        quote!(#tester #setter #unsetter)
    }
}
