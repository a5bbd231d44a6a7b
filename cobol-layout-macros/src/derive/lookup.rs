//! Finding the item or level 88 that a Rust name means.

use crate::names::snake;
use cobol_layout_parser::Layout;
use cobol_layout_parser::internal::{Names, nearest};
use cobol_layout_runtime::internal::{Node, Schema};
use proc_macro2::{Ident, Span};
use std::collections::HashMap;
use syn::ext::IdentExt;
use syn::{Error, Result};

/// An item, or one of its level 88s.
#[derive(Clone, Copy)]
pub(super) struct NamedItem {
    pub schema: &'static Schema,
    pub index: u32,
    pub condition: Option<usize>,
}

impl NamedItem {
    pub fn node(self) -> &'static Node {
        self.schema.node(self.index)
    }

    pub fn name(self) -> &'static str {
        self.condition.map_or(self.node().name, |number| self.node().conditions[number].name)
    }

    /// The names that can qualify it, innermost first.
    fn qualifiers(self) -> impl Iterator<Item = &'static str> {
        let around = self
            .schema
            .lineage(self.index)
            .skip(self.condition.is_none().into())
            .map(|item| self.schema.node(item));
        around.filter(|node| !node.has(Node::FILLER)).map(|node| node.name)
    }
}

/// Hyphens, underscores and capitals are all that differ between the two languages' names.
pub(super) fn key(name: &str) -> String {
    snake(name).replace('_', "")
}

pub(super) struct Directory {
    by_key: HashMap<String, Vec<NamedItem>>,
    /// What has been searched, for messages.
    place: String,
}

impl Directory {
    pub fn new(place: &str, items: impl IntoIterator<Item = (&'static Schema, u32)>) -> Self {
        let mut by_key: HashMap<String, Vec<NamedItem>> = HashMap::new();
        for (schema, index) in items {
            let conditions = (0..schema.node(index).conditions.len()).map(Some);
            for condition in (!schema.node(index).has(Node::FILLER))
                .then_some(None)
                .into_iter()
                .chain(conditions)
            {
                let found = NamedItem { schema, index, condition };
                by_key.entry(key(found.name())).or_default().push(found);
            }
        }
        Self { by_key, place: place.to_owned() }
    }

    /// What the struct for an item can name.
    pub fn within(schema: &'static Schema, index: u32) -> Self {
        let end = if index == 0 { schema.nodes.len() as u32 } else { schema.node(index).end };
        Self::new(schema.node(index).name, (index..end).map(|item| (schema, item)))
            .keeping(|found| found.index != index || found.condition.is_some())
    }

    /// Each name that means one item, with a qualifier where it needs one.
    pub fn references(&self) -> Vec<(String, NamedItem)> {
        let mut references = Vec::new();
        for all in self.by_key.values() {
            let qualified = |found: &NamedItem| {
                found
                    .qualifiers()
                    .map(|group| format!("{} OF {group}", found.name()))
                    .collect::<Vec<_>>()
            };
            match **all {
                [only] => references.push((only.name().to_owned(), only)),
                // A-1 and A1 have one key, so a nested type could not say which it means.
                _ if all.iter().any(|found| snake(found.name()) != snake(all[0].name())) => {}
                _ => references.extend(all.iter().flat_map(qualified).filter_map(|reference| {
                    match *self.all(&reference) {
                        [only] => Some((reference, only)),
                        _ => None,
                    }
                })),
            }
        }
        references.retain(|(_, found)| {
            found.condition.is_none_or(|number| found.node().conditions[number].tests.is_some())
        });
        references
    }

    pub fn of_layout(layout: &Layout) -> Self {
        let items = layout.records().iter().flat_map(|record| {
            (0..record.schema.nodes.len() as u32).map(|index| (record.schema, index))
        });
        Self::new("the copybook", items)
    }

    pub fn keeping(mut self, keep: impl Fn(&NamedItem) -> bool) -> Self {
        for all in self.by_key.values_mut() {
            all.retain(&keep);
        }
        self
    }

    pub fn all(&self, reference: &str) -> Vec<NamedItem> {
        let parts = Names::split(reference);
        let [name, qualifiers @ ..] = parts.as_slice() else { return Vec::new() };
        let is_qualified = |found: &NamedItem| {
            let mut around = found.qualifiers();
            qualifiers.iter().all(|wanted| around.any(|name| key(name) == key(wanted)))
        };
        let mut all: Vec<NamedItem> = self
            .by_key
            .get(&key(name))
            .into_iter()
            .flatten()
            .copied()
            .filter(is_qualified)
            .collect();
        let is_child = |found: &NamedItem| {
            found
                .qualifiers()
                .next()
                .zip(qualifiers.first())
                .is_some_and(|(own, wanted)| key(own) == key(wanted))
        };
        let closer: [&dyn Fn(&NamedItem) -> bool; 3] =
            [&is_child, &|found| snake(found.name()) == snake(name), &|found| {
                name.contains('-') && found.name().eq_ignore_ascii_case(name)
            }];
        for is_closer in closer {
            if all.iter().any(is_closer) {
                all.retain(is_closer);
            }
        }
        all
    }

    /// `option` is the attribute that takes a COBOL name.
    pub fn one(&self, reference: &str, span: Span, option: &str) -> Result<NamedItem> {
        let shown = if reference.contains(char::is_uppercase) {
            reference.to_owned()
        } else {
            reference.trim_end_matches('_').to_uppercase().replace('_', "-")
        };
        let message = match *self.all(reference) {
            [only]
                if only
                    .condition
                    .is_some_and(|number| only.node().conditions[number].tests.is_none()) =>
            {
                format!(
                    "a value of {} cannot be worked out\nhelp: if the program defines it, give it with the \
                     `define` option",
                    only.name()
                )
            }
            [only] => return Ok(only),
            [] => {
                let mut names: Vec<&str> =
                    self.by_key.values().flatten().map(|found| found.name()).collect();
                names.sort_unstable();
                let with_prefix =
                    || names.iter().copied().find(|name| name.ends_with(&format!("-{shown}")));
                match nearest(&shown, names.iter().copied()).or_else(with_prefix) {
                    Some(name) => format!(
                        "{} has no `{shown}`\nhelp: did you mean {name}? Rename this, or add #[copybook({option} \
                         = \"{name}\")]",
                        self.place
                    ),
                    None => format!(
                        "{} has no `{shown}`\nhelp: give the COBOL name with #[copybook({option} = \"...\")]",
                        self.place
                    ),
                }
            }
            ref several => {
                let qualified = |found: &NamedItem| {
                    format!(
                        "\"{} OF {}\"",
                        found.name(),
                        found.qualifiers().next().unwrap_or_default()
                    )
                };
                let choices: Vec<String> = several.iter().take(4).map(qualified).collect();
                format!(
                    "{} has more than one `{shown}`\nhelp: say which with #[copybook({option} = ...)]: {}",
                    self.place,
                    choices.join(" or ")
                )
            }
        };
        Err(Error::new(span, message))
    }
}

/// The group that `item` names, or else the record: the only one, or the one named as the struct is.
pub(super) fn struct_item(
    layout: &Layout,
    name: &Ident,
    item: Option<&(String, Span)>,
) -> Result<(&'static Schema, u32)> {
    if let Some((reference, span)) = item {
        let groups = Directory::of_layout(layout)
            .keeping(|found| found.condition.is_none() && found.node().has(Node::GROUP));
        return groups.one(reference, *span, "item").map(|found| (found.schema, found.index));
    }
    let records = layout.catalog().records;
    let found = records.iter().find(|schema| {
        records.len() == 1 || key(schema.root().name) == key(&name.unraw().to_string())
    });
    found.map(|&schema| (schema, 0)).ok_or_else(|| {
        let names: Vec<&str> = layout.record_names().take(8).collect();
        Error::new(
            name.span(),
            format!(
                "the copybook has several records\nhelp: choose one with `record = \"...\"`: {}",
                names.join(", ")
            ),
        )
    })
}
