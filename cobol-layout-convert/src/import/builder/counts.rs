//! A row's tables, and the counts that they give.

use super::{Builder, Reading};
use crate::import::refusal::{Refusal, RowResult};
use crate::import::switches::Wanted;
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::{Adjustment, Node, Number};

impl Builder<'_> {
    /// Has `fill` give a table's occurrence, at the displacement that it is told.
    #[inline(always)]
    pub fn occurrence(
        &mut self,
        table: u32,
        displacement: usize,
        position: usize,
        fill: impl FnOnce(&mut Self, usize) -> RowResult,
    ) -> RowResult {
        let node = self.schema.node(table);
        if position >= node.max_count() as usize {
            return Err(Refusal::about(
                node,
                &format!("expected no more than {} elements", node.max_count()),
            ));
        }
        let displacement = displacement + position * node.len as usize;
        self.scratch.tables.push((table, displacement));
        fill(self, displacement)?;
        self.scratch.tables.pop();
        Ok(())
    }

    pub fn close_table(&mut self, table: u32, displacement: usize, count: usize) -> RowResult {
        let (node, most) = (self.schema.node(table), self.schema.node(table).max_count() as usize);
        match node.counter() {
            _ if matches!(self.reading, Reading::Key(_)) => Ok(()),
            Some(_) if !node.switches().is_empty() => {
                self.scratch
                    .switched
                    .insert((table, node.offset as usize + displacement), Wanted::Count(count));
                Ok(())
            }
            Some(0) => {
                let adjustment = Adjustment::of_counter(self.schema, 0, 0, count);
                adjustment
                    .store(self.scratch.expanded.bytes_mut(adjustment.range.clone()))
                    .map_err(Refusal::of)
            }
            Some(counter) if !self.is_shared(node) => self.store_count(counter, count),
            None if count < most => {
                Err(Refusal::about(node, &format!("expected {most} elements, and found {count}")))
            }
            _ => Ok(()),
        }
    }

    /// How many occurrences the values so far give a table that varies.
    pub fn stated_count(&self, table: u32, displacement: usize) -> usize {
        let node = self.schema.node(table);
        if !node.switches().is_empty() {
            return self.place(table, displacement).count(&self.scratch.expanded);
        }
        let counter = node.counter().filter(|&counter| counter != 0);
        let stated =
            counter.and_then(|counter| self.scratch.counts.get(&self.counter_start(counter)));
        let original = self
            .scratch
            .original
            .as_ref()
            .filter(|original| original.has(node.parent, displacement));
        let inherited = || {
            original
                .map_or(0, |original| original.place(table, displacement).count(&original.expanded))
        };
        stated.map_or_else(inherited, |&count| count.clamp(0, node.max_count().into()) as usize)
    }

    pub(super) fn counter_start(&self, counter: u32) -> usize {
        let holds_it =
            |&&(table, _): &&(u32, usize)| (table..self.schema.node(table).end).contains(&counter);
        let around = self.scratch.tables.iter().rfind(holds_it);
        self.schema.node(counter).offset as usize
            + around.map_or(0, |&(_, displacement)| displacement)
    }

    fn store_count(&mut self, counter: u32, count: usize) -> RowResult {
        let (node, start) = (self.schema.node(counter), self.counter_start(counter));
        let field = self.scratch.expanded.field_mut(start, node.len);
        if self.is_fresh || node.format.read_number(field) != Ok(Number::new(count as i128, 0)) {
            Adjustment::of_counter(self.schema, counter, start, count)
                .store(field)
                .map_err(Refusal::of)?;
        }
        self.note_count(node, start)
    }

    /// Every value and table that gives one count must agree.
    pub(super) fn note_count(&mut self, node: &Node, start: usize) -> RowResult {
        let field = &self.scratch.expanded[start..][..node.len as usize];
        let count =
            node.format.fixed_point().and_then(|codec| codec.read(field).ok()).unwrap_or(-1);
        match self.scratch.counts.insert(start, count) {
            Some(other) if other != count => Err(Refusal::new(format!(
                "{} would have to be both {other} and {count}; leave it out, and the array's length is used",
                node.name
            ))),
            _ => Ok(()),
        }
    }

    /// Makes the count of an item of [counted bytes](Node::is_counted_bytes) that of this value, and gives it.
    pub(super) fn count_bytes(
        &mut self,
        index: u32,
        displacement: usize,
        value: Scalar<'_>,
    ) -> RowResult<u32> {
        let node = self.schema.node(index);
        let len = value.byte_count().unwrap_or(0);
        if len > node.len as usize {
            return Err(Refusal::about(
                node,
                &format!("it has room for {} bytes, and this is {len}", node.len),
            ));
        }
        if !matches!(value, Scalar::Null | Scalar::Empty) || node.null_when.is_none() {
            self.close_table(index + 1, displacement, len)?;
        }
        Ok(len as u32)
    }
}
