//! One side's records, one at a time.

use super::in_file;
use super::keys::Keys;
use crate::records::batch::{Batch, BatchLimits, Batches, Originals};
use crate::records::shape::Shape;
use crate::records::spooled::Spooled;
use crate::sort::{Merged, Sorter};
use crate::{Converter, Error};
use cobol_layout_runtime::internal::Fitted;
use std::io::Read;
use std::sync::Arc;

/// Both sides' batches stay in a core's own cache.
const BATCH: BatchLimits = BatchLimits { bytes: 128 << 10, records: 4096 };

#[derive(Clone, Copy)]
pub(super) struct Keyed<'a> {
    pub key: &'a [u8],
    pub number: u64,
    pub record: Fitted<'a>,
    /// What the file has beyond the record's layout.
    pub surplus: &'a [u8],
}

/// It starts before its first record.
pub(super) trait Cursor {
    fn advance(&mut self) -> Result<(), Error>;

    /// `None` after the last.
    fn current(&self) -> Option<Keyed<'_>>;
}

/// The same records in the order of their keys.
pub(super) fn sorted(
    mut records: impl Cursor,
    keys: &Keys,
    side: usize,
    memory: usize,
) -> Result<Merged, Error> {
    let (mut sorter, mut key) = (Sorter::new(memory), Vec::new());
    records.advance()?;
    while let Some(Keyed { number, record, surplus, .. }) = records.current() {
        keys.write(side, &record, &mut key);
        sorter.push(&key, |content| Spooled { number, record, rest: surplus }.write(content))?;
        records.advance()?;
    }
    sorter.finish()
}

impl Cursor for Merged {
    fn advance(&mut self) -> Result<(), Error> {
        Self::advance(self)
    }

    #[inline]
    fn current(&self) -> Option<Keyed<'_>> {
        let (key, content) = Self::current(self)?;
        let Spooled { number, record, rest } = Spooled::read(content);
        Some(Keyed { key, number, record, surplus: rest })
    }
}

/// Every key is empty.
pub(super) struct InFileOrder<R> {
    batches: Batches<R>,
    batch: Batch,
    position: usize,
    side: usize,
    converter: Converter,
}
impl<R: Read> InFileOrder<R> {
    pub fn new(input: R, converter: &Converter, side: usize) -> Result<Self, Error> {
        let may_have_surplus = converter.file_format.given_lrecl().is_some()
            || converter.layout.catalog().records.len() > 1;
        let batches = Batches::new(
            input,
            converter,
            &Arc::new(Shape::new(converter)?),
            Originals::kept_if(may_have_surplus),
        );
        Ok(Self {
            batches,
            batch: Batch::default(),
            position: 0,
            side,
            converter: converter.clone(),
        })
    }

    fn next_batch(&mut self) -> Result<(), Error> {
        self.position = 0;
        while self.batches.read(&mut self.batch, BATCH) {
            if let Some(error) = self.batch.error.take() {
                return Err(in_file(self.side, error.into()));
            }
            if !self.batch.entries.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

impl<R: Read> Cursor for InFileOrder<R> {
    #[inline]
    fn advance(&mut self) -> Result<(), Error> {
        self.position += 1;
        if self.position < self.batch.entries.len() { Ok(()) } else { self.next_batch() }
    }

    #[inline]
    fn current(&self) -> Option<Keyed<'_>> {
        let entry = self.batch.entries.get(self.position)?;
        let surplus = self.batch.originals.get(self.position).and_then(|(_, whole)| {
            let known = self.converter.file_format.prefix_len()
                + self.converter.layout.catalog().records[entry.kind].max_len();
            self.batch.original_bytes[whole.clone()].get(known..)
        });
        let record = entry.fitted(&self.batch.bytes);
        Some(Keyed { key: &[], number: entry.number, record, surplus: surplus.unwrap_or_default() })
    }
}
