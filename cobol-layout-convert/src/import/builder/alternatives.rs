//! Which REDEFINES alternatives a row has given, and whether the rules choose those.

use super::{Builder, Scratch};
use crate::import::refusal::{Refusal, RowResult};
use cobol_layout_runtime::internal::{InFile, Node, Place};
use rustc_hash::FxHashMap;

impl Builder<'_> {
    /// The first value for a redefining item starts that item afresh.
    pub(super) fn enter_alternatives(&mut self, group: u32, index: u32, displacement: usize) {
        let (schema, node) = (self.schema, self.schema.node(index));
        if node.parent != group {
            self.enter_alternatives(group, node.parent, displacement);
        }
        let Some(first) = node.first_alternative else { return };
        let start = node.offset as usize + displacement;
        let is_new = self
            .scratch
            .original
            .as_ref()
            .map_or(index != first, |original| !original.has(index, displacement));
        match self.scratch.alternatives.insert((first, start), index) {
            None if is_new => self.scratch.expanded.write_alternative(schema, index, start),
            Some(other) if other != index => self.scratch.overlaps = true,
            _ => {}
        }
    }

    /// Whether the values so far choose this alternative.
    pub fn is_chosen(&self, index: u32, displacement: usize) -> bool {
        self.place(index, displacement).is_chosen(&self.scratch.expanded)
    }

    /// Whether, at this place in a file, the rules would choose the alternatives that have been given.
    pub(super) fn suits(&self, in_file: InFile) -> bool {
        let Scratch { expanded, alternatives, .. } = &*self.scratch;
        let root = Place::in_expanded(self.schema).in_file(in_file);
        root.settle_alternatives(
            &mut &**expanded,
            &|chosen| given_in_set(alternatives, chosen),
            &mut |_, _| {},
        )
        .is_ok()
    }

    /// The `when` rules must choose what was given, or the record would read back as something else.
    pub(super) fn settle_alternatives(&mut self) -> RowResult {
        let (schema, Scratch { expanded, alternatives, overlaps, in_file, original, .. }) =
            (self.schema, &mut *self.scratch);
        if !schema.root().has(Node::HOLDS_CASES) || *overlaps {
            return Ok(());
        }
        let root = Place::in_expanded(schema).in_file(*in_file);
        root.settle_alternatives(
            expanded,
            &|chosen| given_in_set(alternatives, chosen),
            &mut |chosen, expanded| {
                if !original.as_ref().is_some_and(|original| {
                    original.has(chosen.index, chosen.displacement() as usize)
                }) {
                    expanded.write_alternative(schema, chosen.index, chosen.start());
                }
            },
        )
        .map_err(Refusal::of)?;
        if self.keys.gives_all_alternatives {
            return Ok(());
        }
        root.check_alternatives(expanded).map_err(Refusal::of)
    }
}

/// The alternative that has been given, of the set that this item is in.
fn given_in_set(alternatives: &FxHashMap<(u32, usize), u32>, item: &Place) -> Option<u32> {
    alternatives.get(&(item.node().first_alternative?, item.start())).copied()
}
