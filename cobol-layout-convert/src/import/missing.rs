//! Which fields a row has left to their defaults, and whether it may.
//!
//! Not every field that a row lacks is one. A count or a null indicator is worked out from what the row does give,
//! and of a REDEFINES set it needs only the alternative that the record has.

use crate::Converter;
use crate::items::{FieldSet, items, worked_out};
use crate::job::changes::{Cause, Noted, Purpose};
use cobol_layout_runtime::internal::{Node, Schema};
use std::ops::Range;

/// A group's members, by what excuses their absence.
#[derive(Default)]
pub(super) struct Expected {
    /// With so many members given, none is missing. It is never reached if some are in a FILLER group, since a
    /// table's columns give that group as one.
    pub complete: usize,
    /// Those in no REDEFINES set.
    pub always: Vec<u32>,
    /// For each set, its first item, and the members in it with the alternative that each is or is in.
    pub sets: Vec<(u32, Vec<(u32, u32)>)>,
}

impl Expected {
    pub fn new(schema: &'static Schema, group: u32) -> Self {
        let mut expected = Self::default();
        for member in schema.reachable(group).filter(|&item| !schema.node(item).key.is_empty()) {
            expected.complete += 1;
            let mut below_group = schema.lineage(member).take_while(|&item| item != group);
            let in_set =
                below_group.find_map(|item| Some((schema.node(item).first_alternative?, item)));
            match (in_set, expected.sets.last_mut()) {
                (None, _) => expected.always.push(member),
                (Some((first, alternative)), Some((last, members))) if first == *last => {
                    members.push((member, alternative));
                }
                (Some((first, alternative)), _) => {
                    expected.sets.push((first, vec![(member, alternative)]))
                }
            }
        }
        if schema.children(group).any(|child| schema.node(child).is_transparent()) {
            expected.complete = usize::MAX;
        }
        expected
    }
}

/// By item, the fields that get their defaults if that item is missing.
pub(super) struct Defaults {
    all: Vec<Noted>,
    by_item: Vec<Range<usize>>,
    /// By item, the first of those fields that would be an invented zero or blank.
    required: Vec<Option<&'static Node>>,
    /// By item, whether it is, or holds, a field that is then null.
    pub has_nulls: Vec<bool>,
}

impl Defaults {
    pub fn new(
        schema: &'static Schema,
        converter: &Converter,
        defaulted: &FieldSet,
        totalled: &[u32],
    ) -> Self {
        let mut is_worked_out = worked_out(schema);
        for &item in totalled {
            is_worked_out[item as usize] = true;
        }
        let length_field = converter.file_format.given_length_field();
        let is_length = |node: &Node| {
            let rest = length_field
                .to_uppercase()
                .strip_prefix(&node.name.to_uppercase())
                .map(str::to_owned);
            rest.is_some_and(|rest| {
                rest.trim().is_empty() || rest.replace(' ', "").parse::<i64>().is_ok()
            })
        };
        for item in
            items(schema).filter(|&item| !length_field.is_empty() && is_length(schema.node(item)))
        {
            is_worked_out[item as usize] = true;
        }
        // Writers of JSON leave out their nulls, and a comparison must not take one for a VALUE.
        let is_comparing = converter.purpose == Purpose::Comparing;

        let count = schema.nodes.len();
        let mut defaults = Self {
            all: Vec::new(),
            by_item: vec![0..0; count],
            required: vec![None; count],
            has_nulls: vec![false; count],
        };
        for item in items(schema) {
            let start = defaults.all.len();
            for field in item..schema.node(item).end.max(item + 1) {
                let node = schema.node(field);
                let mut within = schema.lineage(field).take_while(|&outer| outer != item);
                if node.has(Node::GROUP | Node::FILLER)
                    || is_worked_out[field as usize]
                    || within.any(|outer| schema.is_redefinition(outer))
                {
                    continue;
                }
                let is_null =
                    is_comparing || (node.null_when.is_some() && !schema.has_value(field));
                let is_invented = !is_null && !schema.has_value(field);
                defaults.has_nulls[item as usize] |= is_null;
                if is_invented && !defaulted.has(node) {
                    defaults.required[item as usize].get_or_insert(node);
                }
                defaults.all.push((
                    if is_invented { Cause::DefaultedColumn } else { Cause::MissingColumn },
                    node.into(),
                ));
            }
            defaults.by_item[item as usize] = start..defaults.all.len();
        }
        defaults
    }

    pub fn required(&self, item: u32) -> Option<&'static Node> {
        self.required[item as usize]
    }

    pub fn of(&self, item: u32) -> &[Noted] {
        &self.all[self.by_item[item as usize].clone()]
    }
}
