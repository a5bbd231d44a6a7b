//! Which fields a row has left to their defaults.
//!
//! Not every field that a row lacks is one. A count or a null indicator is worked out from what the row does give,
//! and of a REDEFINES set it needs only the alternative that the record has.

use crate::items::{items, worked_out};
use crate::job::changes::{Cause, Noted};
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
}

impl Defaults {
    pub fn new(schema: &'static Schema) -> Self {
        let is_worked_out = worked_out(schema);
        let (mut all, mut by_item) = (Vec::new(), vec![0..0; schema.nodes.len()]);
        for item in items(schema) {
            let start = all.len();
            for field in item..schema.node(item).end.max(item + 1) {
                let node = schema.node(field);
                let mut within = schema.lineage(field).take_while(|&outer| outer != item);
                if !node.has(Node::GROUP | Node::FILLER)
                    && !is_worked_out[field as usize]
                    && !within.any(|outer| schema.is_redefinition(outer))
                {
                    all.push((Cause::MissingColumn, node.into()));
                }
            }
            by_item[item as usize] = start..all.len();
        }
        Self { all, by_item }
    }

    pub fn of(&self, item: u32) -> &[Noted] {
        &self.all[self.by_item[item as usize].clone()]
    }
}
