//! The enums for REDEFINES sets that have `when` rules.

use super::accessors::{Access, Borrow, Member};
use super::record::RecordModule;
use crate::describe::code;
use crate::names::{Scope, camel};
use cobol_layout_runtime::internal::Node;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeSet;

/// An alternative that a rule chooses. A FILLER has no member, and so no payload.
struct Variant<'a> {
    item: u32,
    cobol_name: &'static str,
    name: Ident,
    member: Option<&'a Member>,
}

impl RecordModule<'_> {
    /// The methods of a group, and the enums that they return.
    pub(super) fn choices(
        &mut self,
        reachable: &[u32],
        members: &[Member],
        scope: &mut Scope,
    ) -> (TokenStream, TokenStream) {
        let (schema, mut methods, mut enums) =
            (self.schema, TokenStream::new(), TokenStream::new());
        for &first in reachable {
            let cases: Vec<_> =
                schema.node(first).cases.iter().filter(|case| case.has_variant()).collect();
            if cases.is_empty() {
                continue;
            }
            // A FILLER goes by the first name in it or after it.
            let name_of = |item: u32| {
                schema.nodes[item as usize..]
                    .iter()
                    .find(|node| !node.has(Node::FILLER))
                    .map_or("FILLER", |node| node.name)
            };
            let short_rule = cases.iter().find(|case| case.is_short_form);
            let field = short_rule
                .and_then(|case| case.predicate.operands().next())
                .map(|operand| schema.node(operand.item).name);
            let selector = field.unwrap_or(name_of(first));
            let mut variant_scope = Scope::new(&["Other"], []);
            let variant = |item: u32| {
                let cobol_name = name_of(item);
                let [name] = variant_scope.claim(cobol_name, |stem| [camel(stem)]);
                Variant {
                    item,
                    cobol_name,
                    name,
                    member: members.iter().find(|member| member.index == item),
                }
            };
            let variants: Vec<Variant<'_>> = cases
                .iter()
                .map(|case| case.item)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .map(variant)
                .collect();
            let types = self.type_scope.claim(selector, |stem| {
                [format!("By{}", camel(stem)), format!("By{}Mut", camel(stem))]
            });
            let getters =
                scope.claim(selector, |stem| [format!("by_{stem}"), format!("by_{stem}_mut")]);
            for (position, borrow) in [Borrow::Shared, Borrow::Mutable].into_iter().enumerate() {
                let (method, declaration) =
                    self.choice(first, &variants, (&types[position], &getters[position]), borrow);
                let doc = match field {
                    Some(field) => {
                        format!("The REDEFINES alternative that {} chooses.", code(field))
                    }
                    None => {
                        format!(
                            "{}, or the item that redefines it, as the `when` rules choose.",
                            code(selector)
                        )
                    }
                };
                methods.extend(quote!(#[doc = #doc] #method));
                enums.extend(quote!(#[doc = #doc] #declaration));
            }
        }
        (methods, enums)
    }

    fn choice(
        &self,
        first: u32,
        variants: &[Variant<'_>],
        (name, getter): (&Ident, &Ident),
        borrow: Borrow,
    ) -> (TokenStream, TokenStream) {
        let (runtime, lifetime, mut borrows) = (self.runtime, quote!('a), false);
        let (mut declarations, mut arms) = (TokenStream::new(), TokenStream::new());
        for Variant { item, cobol_name, name: variant, member } in variants {
            let payload = member.and_then(|member| match (&member.access, borrow) {
                (_, Borrow::Shared) => Some((member.output(runtime, &lifetime), &member.getter)),
                (Access::View { view, mutable }, Borrow::Mutable) => {
                    Some(((view.parts(runtime, &lifetime, borrow).0, true), mutable))
                }
                (Access::Value { .. }, Borrow::Mutable) => None,
            });
            borrows |= payload.as_ref().is_some_and(|((_, borrows), _)| *borrows);
            let (payload_type, value) = payload
                .map(|((payload_type, _), accessor)| {
                    (quote!((#payload_type)), quote!((Self::#accessor(self))))
                })
                .unzip();
            let doc = code(cobol_name);
            declarations.extend(quote!(#[doc = #doc] #variant #payload_type,));
            arms.extend(quote!(::core::option::Option::Some(#item) => #name::#variant #value,));
        }
        let (parameter, argument) = borrows.then(|| (quote!(<'a>), quote!(<'_>))).unzip();
        let (receiver, field) = (
            if borrow == Borrow::Mutable { quote!(&mut self) } else { quote!(&self) },
            self.untyped_field(first),
        );
        let method = quote! {
            pub fn #getter(#receiver) -> #name #argument {
                match #field.matched_alternative(self) { #arms _ => #name::Other }
            }
        };
        let declaration = quote! {
            #[derive(::core::fmt::Debug)]
            pub enum #name #parameter { #declarations #[doc = "No rule matches."] Other }
        };
        (method, declaration)
    }
}
