//! The items that a nested type, which has no copybook of its own, could name. See `Reach` in the runtime.

use super::Target;
use super::lookup::{Directory, NamedItem, key};
use super::requirement::Route;
use crate::constants::with_runtime_names;
use cobol_layout_parser::internal::Names;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The same for every spelling of one name, such as `ZIP OF HOME`.
pub(super) fn hashed(reference: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    for name in Names::split(reference) {
        key(name).hash(&mut hasher);
    }
    hasher.finish()
}

/// One record's lists of entries, each a constant that is declared once.
#[derive(Default)]
pub(super) struct Reaches(BTreeMap<Ident, TokenStream>);

impl Reaches {
    /// The `Reach` of an item, given the names in `__generated`.
    pub fn of(&mut self, target: Target<'_>, found: NamedItem) -> TokenStream {
        if found.condition.is_some() {
            return quote!(Reach::NONE);
        }
        let members = self.members(Target { index: found.index, ..target });
        let is_ruled = target.schema.is_ruled(found.index) && found.node().occurs.is_none();
        let first = if is_ruled { found.node().first_alternative } else { None };
        let alternatives =
            first.map_or(quote!(&[]), |index| self.alternatives(Target { index, ..target }));
        quote!(Reach { members: #members, alternatives: #alternatives })
    }

    fn members(&mut self, group: Target<'_>) -> TokenStream {
        let node = group.schema.node(group.index);
        if node.end <= group.index + 1 && node.conditions.is_empty() {
            return quote!(&[]);
        }
        self.declare(group, format_ident!("__MEMBERS_{}", group.index), |reaches| {
            let entry = |(reference, found): (String, NamedItem)| {
                let route = Route::new(group, found);
                entry(
                    &reference,
                    &route.path(),
                    found,
                    &route.requirement(&reaches.of(group, found)),
                )
            };
            Directory::within(group.schema, group.index)
                .references()
                .into_iter()
                .map(entry)
                .collect()
        })
    }

    fn alternatives(&mut self, first: Target<'_>) -> TokenStream {
        let schema = first.schema;
        self.declare(first, format_ident!("__ALTERNATIVES_{}", first.index), |reaches| {
            let is_ruled = |&index: &u32| {
                schema.node(index).occurs.is_none()
                    && schema.node(first.index).cases.iter().any(|case| case.item == index)
            };
            let entry = |index: u32| {
                let (target, found, distance) = (
                    Target { index, ..first },
                    NamedItem { schema, index, condition: None },
                    index - first.index,
                );
                let members = reaches.members(target);
                let requirement = Route::new(target, found)
                    .requirement(&quote!(Reach { members: #members, alternatives: &[] }));
                entry(found.name(), &quote!(&[#distance]), found, &requirement)
            };
            schema.alternatives(first.index).filter(is_ruled).map(entry).collect()
        })
    }

    fn declare(
        &mut self,
        target: Target<'_>,
        name: Ident,
        entries: impl FnOnce(&mut Self) -> BTreeMap<u64, TokenStream>,
    ) -> TokenStream {
        if !self.0.contains_key(&name) {
            let (runtime, entries) = (target.runtime, entries(self).into_values());
            let value = with_runtime_names(runtime, &quote!(&[#(#entries),*]));
            self.0.insert(
                name.clone(),
                quote!(#[allow(dead_code)] const #name: &[#runtime::__generated::Entry] = #value;),
            );
        }
        quote!(#name)
    }

    pub fn declarations(self) -> TokenStream {
        self.0.into_values().collect()
    }
}

fn entry(
    reference: &str,
    steps: &TokenStream,
    found: NamedItem,
    requirement: &TokenStream,
) -> (u64, TokenStream) {
    let (key, condition) = (hashed(reference), found.condition.unwrap_or(0));
    (
        key,
        quote!(Entry { key: #key, steps: #steps, condition: #condition, requirement: #requirement }),
    )
}

/// A field or variant of a nested type, as a `Member`.
pub(super) fn member(
    runtime: &TokenStream,
    reference: &str,
    label: &str,
    shape: &TokenStream,
) -> TokenStream {
    let (key, label) = (hashed(reference), format!("has {label}, which "));
    quote!(#runtime::__generated::Member { key: #key, label: #label, shape: &#shape })
}
