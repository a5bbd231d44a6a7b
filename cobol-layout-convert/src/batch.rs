//! Records in bulk: each fitted to its layout, and all in one buffer.

use crate::summary::Summary;
use crate::{Converter, OnInvalid};
use cobol_layout_runtime::internal::{Catalog, FrameReader, SLACK, Stream};
use cobol_layout_runtime::{Error, Framing};
use std::io::Read;

#[derive(Clone, Copy)]
pub(crate) struct BatchRecord {
    pub start: usize,
    pub len: usize,
    pub kind: usize,
    pub number: u64,
    pub offset: u64,
}

#[derive(Default)]
pub(crate) struct Batch {
    pub bytes: Vec<u8>,
    pub entries: Vec<BatchRecord>,
    pub summary: Summary,
    /// What ends the file after these records.
    pub error: Option<Error>,
}

pub(crate) struct Batches<R> {
    pub frames: FrameReader<Stream<R>>,
    catalog: &'static Catalog,
    /// The length of the file's records, if they can be taken without a look at each.
    stride: Option<usize>,
    skips_bad_records: bool,
    has_ended: bool,
    spare: Vec<u8>,
}

impl<R: Read> Batches<R> {
    pub fn new(input: R, converter: &Converter) -> Self {
        let (catalog, format) = (converter.layout.catalog(), converter.file_format);
        let is_uniform = format.framing() == Framing::Fixed
            && catalog.cases.is_empty()
            && !catalog.records[0].is_variable();
        let stride = Some(format.stride(catalog))
            .filter(|&stride| is_uniform && stride >= catalog.records[0].max_len());
        let (frames, skips_bad_records) = (
            FrameReader::new(Stream::new(input), catalog, format),
            converter.on_invalid == OnInvalid::Skip,
        );
        Self { frames, catalog, stride, skips_bad_records, has_ended: false, spare: Vec::new() }
    }

    /// Reads until either limit is reached. Returns false if there was nothing left.
    pub fn read(&mut self, batch: &mut Batch, most_bytes: usize, most_records: usize) -> bool {
        batch.bytes.clear();
        batch.entries.clear();
        let had_ended = self.has_ended;
        while !self.has_ended
            && batch.bytes.len() < most_bytes
            && batch.entries.len() < most_records
        {
            let count = batch.entries.len();
            let mut outcome = self.read_run(batch, most_bytes, most_records);
            if outcome.is_ok() && batch.entries.len() == count {
                outcome = self.read_one(batch);
            }
            if let Err(error) = outcome {
                (batch.error, self.has_ended) = (Some(error), true);
            }
        }
        batch.bytes.extend_from_slice(&[0; SLACK]);
        !had_ended
    }

    /// Goes on after a record that did not fit. After bad framing there are no more records anyway.
    pub fn resume(&mut self) {
        self.has_ended = false;
    }

    fn read_one(&mut self, batch: &mut Batch) -> Result<(), Error> {
        let Some(frame) = self.frames.next_frame()? else {
            self.has_ended = true;
            return Ok(());
        };
        batch.summary.records += 1;
        let record = match frame.fit(self.catalog, &mut self.spare) {
            Ok(record) => record,
            Err(error) if self.skips_bad_records => {
                batch.summary.bad_records += 1;
                batch.summary.faults.add_error(&error);
                return Ok(());
            }
            Err(error) => return Err(error),
        };
        let entry = BatchRecord {
            start: batch.bytes.len(),
            len: record.bytes.len(),
            kind: record.kind,
            number: frame.number,
            offset: frame.offset,
        };
        batch.entries.push(entry);
        batch.bytes.extend_from_slice(record.bytes);
        Ok(())
    }

    /// Fills the batch with fixed records, without a look at each.
    fn read_run(
        &mut self,
        batch: &mut Batch,
        most_bytes: usize,
        most_records: usize,
    ) -> Result<(), Error> {
        let Some(stride) = self.stride else { return Ok(()) };
        let (start, (number, offset)) = (batch.bytes.len(), self.frames.position());
        let room = (most_bytes - start).div_ceil(stride).min(most_records - batch.entries.len());
        let outcome = self.frames.append_run(&mut batch.bytes, room);
        let (count, len) =
            ((batch.bytes.len() - start) / stride, self.catalog.records[0].max_len());
        batch.entries.extend((0..count).map(|index| BatchRecord {
            start: start + index * stride,
            len,
            kind: 0,
            number: number + index as u64,
            offset: offset + (index * stride) as u64,
        }));
        batch.summary.records += count as u64;
        outcome
    }
}
