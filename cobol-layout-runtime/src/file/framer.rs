//! Putting records' bytes into a file, under any framing.

use super::format::LARGEST_PLAIN_BLOCK;
use super::headers::{self, LengthPrefix, micro_focus, segment};
use super::source::BUFFER_SIZE;
use super::{FileFormat, Framing, lines};
use crate::Error;
use crate::error::Fault;
use crate::schema::{Catalog, Fitted, Schema};
use std::io::{self, Read, Write};
use std::vec::Vec;

pub struct Framer<W> {
    output: W,
    pub(super) format: FileFormat,
    catalog: &'static Catalog,
    /// Whole records that have not gone out yet.
    pending: Vec<u8>,
    /// Where in `pending` the unfinished block starts.
    open_block: Option<usize>,
    /// The length of a fixed record once writing has started, and else 0.
    stride: usize,
    record_header_size: usize,
    started: bool,
    /// A failed write has left the file in an unknown state.
    failure: Option<Error>,
    count: u64,
    written: u64,
}

impl<W: Write> Framer<W> {
    pub fn new(output: W, catalog: &'static Catalog, format: FileFormat) -> Self {
        Self {
            output,
            format,
            catalog,
            pending: Vec::new(),
            open_block: None,
            stride: 0,
            record_header_size: 0,
            started: false,
            failure: None,
            count: 0,
            written: 0,
        }
    }

    /// A record that the framing refuses adds nothing to the file.
    #[inline]
    pub fn write(&mut self, record: Fitted<'_>) -> Result<(), Error> {
        if record.bytes.len() == self.stride && self.stride != 0 {
            self.pending.extend_from_slice(record.bytes);
        } else {
            self.start()?;
            self.frame(self.catalog.records[record.kind], record.bytes)
                .map_err(|error| self.locate(error))?;
        }
        self.count += 1;
        if self.pending.len() >= BUFFER_SIZE { self.send() } else { Ok(()) }
    }

    /// Places an error at the record that is to be written next.
    pub fn locate(&self, error: Error) -> Error {
        error.in_record(self.count + 1, self.written + self.pending.len() as u64)
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.start()?;
        self.close_block();
        self.send()?;
        Ok(self.output.flush()?)
    }

    pub fn into_inner(self) -> W {
        self.output
    }

    fn start(&mut self) -> Result<(), Error> {
        if core::mem::replace(&mut self.started, true) {
            return self.failure.clone().map_or(Ok(()), Err);
        }
        let mut header = io::repeat(self.catalog.encoding().space()).take(self.format.skip_bytes);
        let written =
            self.format.check().and_then(|()| Ok(io::copy(&mut header, &mut self.output)?));
        self.written = written.map_err(|error| self.fail(error))?;
        match self.format.framing {
            Framing::Fixed => self.stride = self.format.stride(self.catalog),
            Framing::MicroFocus => {
                self.record_header_size =
                    micro_focus::write_file_header(self.catalog, &mut self.pending)
            }
            _ => {}
        }
        Ok(())
    }

    fn fail(&mut self, error: Error) -> Error {
        self.stride = 0;
        self.failure.insert(error).clone()
    }

    #[inline(never)]
    fn send(&mut self) -> Result<(), Error> {
        let ready = self.open_block.as_mut().map_or(self.pending.len(), core::mem::take);
        self.output.write_all(&self.pending[..ready]).map_err(|error| self.fail(error.into()))?;
        self.pending.drain(..ready);
        self.written += ready as u64;
        Ok(())
    }

    fn frame(&mut self, schema: &'static Schema, record: &[u8]) -> Result<(), Error> {
        let (framing, space) = (self.format.framing, schema.encoding.space());
        let record = match framing {
            Framing::Odo => record,
            Framing::Fixed => self.cut(record, self.stride)?,
            _ => self
                .cut(&record[..schema.used_len(record)], self.format.lrecl.unwrap_or(usize::MAX))?,
        };
        let padded_end = self.pending.len() + self.stride.max(record.len());
        match (framing, LengthPrefix::of(framing)) {
            (_, Some(prefix)) if record.len() > prefix.longest() => {
                return Err(
                    Error::new(Fault::LongRecord).with_figures(prefix.longest(), record.len())
                );
            }
            (_, Some(prefix)) => {
                prefix.write(record.len(), &mut self.pending);
                self.pending.extend_from_slice(record);
            }
            (Framing::Bdw, _) => self.block(record),
            (Framing::MicroFocus, _) => {
                micro_focus::write_record(self.record_header_size, record, &mut self.pending)
            }
            (Framing::Lines | Framing::LinesCrlf, _) => self.line(schema, record)?,
            _ => {
                self.pending.extend_from_slice(record);
                self.pending.resize(padded_end, space);
            }
        }
        Ok(())
    }

    /// The first `room` bytes, if a reader would pad them back to the same record.
    fn cut<'a>(&self, record: &'a [u8], room: usize) -> Result<&'a [u8], Error> {
        let (kept, surplus) = record.split_at(room.min(record.len()));
        let reads_back = || {
            self.catalog
                .fit(kept, true, &mut Vec::new())
                .is_ok_and(|padded| padded.bytes.starts_with(record))
        };
        if surplus.is_empty() || reads_back() {
            Ok(kept)
        } else {
            Err(Error::new(Fault::LongRecord).with_figures(room, record.len()))
        }
    }

    fn line(&mut self, schema: &Schema, mut record: &[u8]) -> Result<(), Error> {
        let encoding = schema.encoding;
        while let Some(rest) =
            record.strip_suffix(&[encoding.space()]).filter(|_| schema.trims_lines)
        {
            record = rest;
        }
        let last_if_cr = record.len().checked_sub(1).filter(|&last| record[last] == lines::CR);
        if let Some(at) = lines::find_end(encoding, record).or(last_if_cr) {
            return Err(Error::new(Fault::LineEndInRecord).showing(&record[at..=at]).at(at));
        }
        let end = self.pending.len() + self.format.lrecl.unwrap_or(record.len());
        self.pending.extend_from_slice(record);
        self.pending.resize(end, encoding.space());
        self.pending
            .extend_from_slice(lines::ending(encoding, self.format.framing == Framing::LinesCrlf));
        Ok(())
    }

    fn block(&mut self, mut record: &[u8]) {
        let size = self.format.block_size;
        let longest_segment = size.min(LARGEST_PLAIN_BLOCK) - 8;
        let mut kind = if record.len() > longest_segment { segment::FIRST } else { segment::WHOLE };
        loop {
            let (data, rest) = record.split_at(record.len().min(longest_segment));
            if self
                .open_block
                .is_some_and(|start| self.pending.len() - start + 4 + data.len() > size)
            {
                self.close_block();
            }
            if self.open_block.is_none() {
                self.open_block = Some(self.pending.len());
                self.pending.extend_from_slice(&[0; 4]);
            }
            let [high, low] = (data.len() as u16 + 4).to_be_bytes();
            self.pending.extend_from_slice(&[high, low, kind, 0]);
            self.pending.extend_from_slice(data);
            if rest.is_empty() {
                return;
            }
            // A record's segments must each be in a block of their own.
            self.close_block();
            (record, kind) =
                (rest, if rest.len() > longest_segment { segment::MIDDLE } else { segment::LAST });
        }
    }

    fn close_block(&mut self) {
        if let Some(start) = self.open_block.take() {
            let header = headers::bdw(self.pending.len() - start);
            self.pending[start..start + 4].copy_from_slice(&header);
        }
    }
}
