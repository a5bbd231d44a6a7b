//! What becomes of the items that a row lacks.

use super::{Builder, OpenGroup, Reading, Scratch};
use crate::import::refusal::{Refusal, RowResult};
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::Node;

impl Builder<'_> {
    #[inline(never)]
    pub(super) fn find_missing(&mut self, group: &OpenGroup) {
        // The members of a FILLER group count as its parent's.
        if group.index != 0 && self.schema.node(group.index).is_transparent() {
            return;
        }
        let expected = &self.keys.members[group.index as usize].expected;
        let mut missing = std::mem::take(&mut self.scratch.missing);
        let Scratch { seen, alternatives, .. } = &*self.scratch;
        let mut expect = |member: u32| {
            if seen[member as usize] < group.number && !self.is_stated_empty(member) {
                missing.push((member, group.displacement));
            }
        };
        for &member in &expected.always {
            expect(member);
        }
        for (first, members) in &expected.sets {
            let start = self.schema.node(*first).offset as usize + group.displacement;
            let given = alternatives.get(&(*first, start));
            if given.is_some_and(|&given| !self.schema.node(given).is_transparent()) {
                continue;
            }
            for &(member, alternative) in members {
                if given.is_none_or(|&given| given == alternative) {
                    expect(member);
                }
            }
        }
        self.scratch.missing = missing;
    }

    /// Whether this is a table whose count the row has given as zero, so that it lacks nothing.
    fn is_stated_empty(&self, item: u32) -> bool {
        let node = self.schema.node(item);
        let counter = node.counter().filter(|&counter| counter != 0 && node.switches().is_empty());
        counter.is_some_and(|counter| {
            self.scratch.counts.get(&self.counter_start(counter)) == Some(&0)
        })
    }

    /// For an occurrence of a table that has no columns.
    pub fn lacks_occurrence(&mut self, table: u32, displacement: usize) -> RowResult {
        let is_inherited = self
            .scratch
            .original
            .as_ref()
            .is_some_and(|original| original.has(table, displacement));
        if is_inherited || matches!(self.reading, Reading::Key(_)) {
            Ok(())
        } else {
            self.take_default(table, displacement, 1)
        }
    }

    /// Whether the original has every value of an item that the row lacks.
    fn inherits(&self, item: u32, displacement: usize) -> bool {
        let Scratch { original, expanded, in_file, .. } = &*self.scratch;
        original.as_ref().is_some_and(|original| {
            let mut all = self.place(item, displacement).in_file(*in_file).occurrences(expanded);
            all.all(|occurrence| original.has_all(occurrence, expanded))
        })
    }

    /// For so many occurrences of an item that the row lacks.
    fn take_default(&mut self, item: u32, displacement: usize, count: u32) -> RowResult {
        if let Some(node) = self.keys.defaults.required(item) {
            let permit = self.keys.spelling.with_value("default", node.name);
            let message = format!(
                "the input has no column or key for it, and it has no VALUE; {permit} stores spaces or zero"
            );
            return Err(Refusal::about(node, &message));
        }
        self.scratch.changes.extend_from_slice(self.keys.defaults.of(item));
        if !self.verifies {
            self.store_missing_nulls(item, displacement, count);
        }
        Ok(())
    }

    fn store_missing_nulls(&mut self, item: u32, displacement: usize, count: u32) {
        let (schema, node) = (self.schema, self.schema.node(item));
        if !self.keys.defaults.has_nulls[item as usize] {
            return;
        }
        for displacement in (0..count).map(|before| displacement + (before * node.len) as usize) {
            if !node.has(Node::GROUP) {
                // In a comparison, a binary number stays zero.
                _ = self.store(item, displacement, Scalar::Empty);
            }
            for child in schema.children(item).filter(|&child| !schema.is_redefinition(child)) {
                self.store_missing_nulls(child, displacement, schema.node(child).max_count());
            }
        }
    }

    /// For the missing items, but for those in an alternative that the record does not have.
    #[inline(never)]
    pub(super) fn take_defaults(&mut self) -> RowResult {
        let schema = self.schema;
        for position in 0..self.scratch.missing.len() {
            let (member, displacement) = self.scratch.missing[position];
            let is_own =
                |&item: &u32| item == member || (item != 0 && schema.node(item).is_transparent());
            let is_needed = |item: u32| {
                let Some(first) = schema.node(item).first_alternative else { return true };
                let start = schema.node(item).offset as usize + displacement;
                match self.scratch.alternatives.get(&(first, start)) {
                    Some(&given) => given == item,
                    None => self
                        .place(item, displacement)
                        .in_file(self.scratch.in_file)
                        .is_chosen(&self.scratch.expanded),
                }
            };
            if schema.lineage(member).take_while(is_own).all(is_needed)
                && !self.inherits(member, displacement)
            {
                self.take_default(member, displacement, schema.node(member).max_count())?;
            }
        }
        Ok(())
    }
}
