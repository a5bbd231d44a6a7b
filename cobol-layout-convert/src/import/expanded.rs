//! The record being encoded, with room for every table's maximum.

use cobol_layout_runtime::internal::Schema;
use std::ops::{Deref, Range};

/// It notes what is written, so that a short record costs little however long it could be.
#[derive(Default)]
pub(super) struct ExpandedRecord {
    bytes: Vec<u8>,
    /// The run of adjoining fields that was written last, and those before it.
    last_run: Range<usize>,
    earlier_runs: Vec<Range<usize>>,
    /// What has been written that was no field of the row's.
    other_runs: Vec<Range<usize>>,
}

impl ExpandedRecord {
    /// Goes back to `initial`, which must be the same each time.
    pub fn reset(&mut self, initial: &[u8]) {
        if self.bytes.is_empty() {
            self.bytes.extend_from_slice(initial);
        }
        for run in self
            .earlier_runs
            .drain(..)
            .chain(self.other_runs.drain(..))
            .chain([std::mem::take(&mut self.last_run)])
        {
            self.bytes[run.clone()].copy_from_slice(&initial[run]);
        }
    }

    #[inline(always)]
    pub fn field_mut(&mut self, start: usize, len: u32) -> &mut [u8] {
        if start != self.last_run.end {
            self.earlier_runs.push(std::mem::replace(&mut self.last_run, start..start));
        }
        self.last_run.end = start + len as usize;
        &mut self.bytes[start..start + len as usize]
    }

    /// Readies [`is_given`](Self::is_given), once the row has given all its fields.
    pub fn sort_given(&mut self) {
        self.earlier_runs.push(std::mem::take(&mut self.last_run));
        self.earlier_runs.sort_unstable_by_key(|run| run.start);
        self.earlier_runs.dedup_by(|later, earlier| {
            let overlaps = later.start <= earlier.end;
            if overlaps {
                earlier.end = earlier.end.max(later.end);
            }
            overlaps
        });
    }

    pub fn is_given(&self, position: usize) -> bool {
        let run = self.earlier_runs.partition_point(|run| run.end <= position);
        self.earlier_runs.get(run).is_some_and(|run| run.contains(&position))
    }

    pub fn bytes_mut(&mut self, range: Range<usize>) -> &mut [u8] {
        self.other_runs.push(range.clone());
        &mut self.bytes[range]
    }

    /// Starts a redefining item afresh.
    pub fn write_alternative(&mut self, schema: &Schema, index: u32, start: usize) {
        let node = schema.node(index);
        let first = schema.node(node.first_alternative.unwrap_or(index));
        schema.write_alternative(
            index,
            self.bytes_mut(start..start + node.total_len().max(first.total_len()) as usize),
        );
    }
}

impl Deref for ExpandedRecord {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

impl AsRef<[u8]> for ExpandedRecord {
    fn as_ref(&self) -> &[u8] {
        self
    }
}
