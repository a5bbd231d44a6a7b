//! Records in bulk: each fitted to its layout, and all in one buffer.

mod intake;
mod reader;

#[cfg(feature = "arrow")]
pub(super) use intake::Intake;
pub(crate) use reader::Batches;

use crate::job::summary::Summary;
use cobol_layout_columns::internal::SLACK;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fitted, InFile};
use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub(crate) struct BatchRecord {
    pub start: usize,
    pub len: usize,
    pub kind: usize,
    pub number: u64,
    pub offset: u64,
    pub in_file: InFile,
    /// The number of the record that it is nested in, or 0.
    pub parent: u64,
    /// Indexes into the shape's roles and types, if a shaper has looked at it.
    pub role: Option<u16>,
    pub record_type: Option<u16>,
    /// In a row that stands for one occurrence of a table, which that is: its position
    /// among all that there is room for.
    pub occurrence: u32,
}

impl BatchRecord {
    /// `all` are the bytes of its batch.
    #[inline]
    pub fn fitted<'a>(&self, all: &'a [u8]) -> Fitted<'a> {
        Fitted { kind: self.kind, bytes: &all[self.start..][..self.len], in_file: self.in_file }
    }
}

#[derive(Default)]
pub(crate) struct Batch {
    pub bytes: Vec<u8>,
    /// How many of those are headers that were copied along with their records.
    headers_len: usize,
    pub entries: Vec<BatchRecord>,
    pub summary: Summary,
    /// What ends the file after these records.
    pub error: Option<Error>,
    /// The numbers of the records that have been skipped.
    pub rejected: Vec<u64>,
    /// Where those are to be written out: each record by number, as its file has it.
    pub originals: Vec<(u64, Range<usize>)>,
    pub original_bytes: Vec<u8>,
    original_headers_len: usize,
}

impl Batch {
    pub fn clear(&mut self) {
        self.bytes.clear();
        (self.headers_len, self.original_headers_len) = (0, 0);
        self.entries.clear();
        self.rejected.clear();
        self.originals.clear();
        self.original_bytes.clear();
    }

    /// Of the records or of their originals, whichever are longer.
    fn records_len(&self) -> usize {
        (self.bytes.len() - self.headers_len)
            .max(self.original_bytes.len() - self.original_headers_len)
    }

    /// Follows the last record with room for a vector to read past it.
    pub fn add_slack(&mut self) {
        self.bytes.extend_from_slice(&[0; SLACK]);
    }

    /// The skipped records, in file order.
    pub fn rejects(&mut self) -> impl Iterator<Item = &[u8]> {
        self.rejected.sort_unstable();
        let rejected =
            self.originals.iter().filter(|(number, _)| self.rejected.binary_search(number).is_ok());
        rejected.map(|(_, range)| &self.original_bytes[range.clone()])
    }
}

/// A batch ends when it has reached either.
#[derive(Clone, Copy)]
pub(crate) struct BatchLimits {
    pub bytes: usize,
    pub records: usize,
}

impl BatchLimits {
    pub fn min(self, other: Self) -> Self {
        Self { bytes: self.bytes.min(other.bytes), records: self.records.min(other.records) }
    }

    fn are_reached(self, batch: &Batch) -> bool {
        batch.records_len() >= self.bytes
            || batch.entries.len().max(batch.originals.len()) >= self.records
    }
}

/// Whether a batch also has each record as its file had it, which the rejects need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Originals {
    Kept,
    Forgotten,
}

impl Originals {
    pub fn kept_if(are_needed: bool) -> Self {
        if are_needed { Self::Kept } else { Self::Forgotten }
    }
}
