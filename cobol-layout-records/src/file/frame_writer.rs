//! Driving a framer to write a file.

use super::framing::Framer;
use super::stream::BUFFER_SIZE;
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, InFile};
use cobol_layout_runtime::{Error, FileFormat};
use std::boxed::Box;
use std::io::{self, Read, Write};
use std::vec::Vec;

/// What another file had around a record, which is to be kept.
#[derive(Clone, Copy, Default)]
pub struct Margins<'a> {
    /// It is cut or padded to this file's `record_prefix`.
    pub prefix: &'a [u8],
    /// All that follows the prefix, where that is not for the framing to decide.
    pub body: Option<&'a [u8]>,
}

pub struct FrameWriter<W> {
    pub(super) output: W,
    pub(super) file_format: FileFormat,
    catalog: &'static Catalog,
    /// There is none until the first write, since the format can change until then.
    framer: Option<Box<dyn Framer>>,
    /// Whole records that have not gone out yet.
    pending: Vec<u8>,
    /// The length of a fixed record while they are being written, and else more than any record.
    stride: usize,
    /// A failed write has left the file in an unknown state.
    failure: Option<Error>,
    /// What the file is to keep of one record.
    data: Vec<u8>,
    /// By the `when` rules, the last record written can only be the LAST, or cannot be.
    must_end: bool,
    error_at_end: Option<Error>,
    count: u64,
    written: u64,
    /// What the file's header and its trailer hold, where that is not spaces.
    ends: [Vec<u8>; 2],
}

impl<W: Write> FrameWriter<W> {
    pub fn new(output: W, catalog: &'static Catalog, file_format: FileFormat) -> Self {
        Self {
            output,
            file_format,
            catalog,
            framer: None,
            pending: Vec::new(),
            stride: usize::MAX,
            failure: None,
            data: Vec::new(),
            must_end: false,
            error_at_end: None,
            count: 0,
            written: 0,
            ends: Default::default(),
        }
    }

    /// Has it write another file's header and trailer.
    #[must_use]
    pub fn with_ends(self, ends: [Vec<u8>; 2]) -> Self {
        Self { ends, ..self }
    }

    /// A record that the framing refuses adds nothing to the file.
    #[inline]
    pub fn write(&mut self, record: Fitted<'_>) -> Result<(), Error> {
        if record.bytes.len() == self.stride {
            self.pending.extend_from_slice(record.bytes);
        } else {
            self.frame(record, Margins::default())?;
        }
        self.count_record()
    }

    pub fn write_within(&mut self, record: Fitted<'_>, margins: Margins<'_>) -> Result<(), Error> {
        self.frame(record, margins)?;
        self.count_record()
    }

    /// Writes records of `len` bytes each straight to the output, if the file has them so. Returns whether it has.
    pub fn write_run(&mut self, records: &[u8], len: usize) -> Result<bool, Error> {
        self.start()?;
        if len != self.stride {
            return Ok(false);
        }
        self.send()?;
        self.output.write_all(records).map_err(|error| self.fail(error.into()))?;
        self.count += (records.len() / len) as u64;
        self.written += records.len() as u64;
        Ok(true)
    }

    /// Writes a record just as another file has it, prefix and all.
    pub fn write_whole(&mut self, whole: &[u8]) -> Result<(), Error> {
        self.start()?;
        let Some(framer) = &mut self.framer else { return Ok(()) };
        framer.write(whole, &mut self.pending).map_err(|error| self.locate(error))?;
        self.count_record()
    }

    #[inline(always)]
    fn count_record(&mut self) -> Result<(), Error> {
        self.count += 1;
        if self.pending.len() >= BUFFER_SIZE { self.send() } else { Ok(()) }
    }

    fn frame(&mut self, record: Fitted<'_>, margins: Margins<'_>) -> Result<(), Error> {
        self.start()?;
        self.try_frame(record, margins).map_err(|error| self.locate(error))
    }

    fn try_frame(&mut self, record: Fitted<'_>, margins: Margins<'_>) -> Result<(), Error> {
        let offset = self.written + self.pending.len() as u64;
        let Some(framer) = &mut self.framer else { return Ok(()) };
        self.data.clear();
        let has_margins = self.file_format.prefix_len() > 0
            || !margins.prefix.is_empty()
            || margins.body.is_some();
        if !has_margins && self.catalog.asks == 0 {
            return framer.store_and_write(record, &mut self.data, &mut self.pending);
        }
        self.data.extend_from_slice(margins.prefix);
        self.data.resize(self.file_format.prefix_len(), self.catalog.encoding().space());
        if !margins.prefix.is_empty() {
            framer.check(&self.data)?;
        }
        match margins.body {
            Some(body) => {
                framer.check(body)?;
                self.data.extend_from_slice(body);
                if framer.is_padded() {
                    self.data.resize(
                        self.file_format.stride(self.catalog),
                        self.catalog.encoding().space(),
                    );
                }
            }
            None => framer.store(record, &mut self.data)?,
        }
        if self.catalog.asks == 0 {
            return framer.write(&self.data, &mut self.pending);
        }
        if self.must_end {
            return Err(Error::new(Fault::NotLast));
        }
        // Whether more will follow is not known yet, so both are tried.
        let in_file =
            InFile { len: self.data.len() as u32, is_first: self.count == 0, is_last: false };
        let before_others = self.catalog.check_place(&record, in_file);
        let can_end =
            self.catalog.check_place(&record, InFile { is_last: true, ..in_file }).is_ok();
        let must_end = before_others.is_err();
        if !can_end {
            before_others?;
        }
        framer.write(&self.data, &mut self.pending)?;
        let wrong_last = self.catalog.records[record.kind].root().error(Fault::WrongLast, &[]);
        (self.must_end, self.error_at_end) =
            (must_end, (!can_end).then(|| wrong_last.in_record(self.count + 1, offset)));
        Ok(())
    }

    /// Places an error at the record that is to be written next.
    pub fn locate(&self, error: Error) -> Error {
        error.in_record(self.count + 1, self.file_len())
    }

    /// With what has not gone out yet.
    pub fn file_len(&self) -> u64 {
        self.written + self.pending.len() as u64
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.start()?;
        if let Some(framer) = &mut self.framer {
            framer.close_block(&mut self.pending);
        }
        self.send()?;
        Ok(self.output.flush()?)
    }

    /// Flushes, and writes the file's trailer.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.flush()?;
        self.pending.append(&mut self.ends[1]);
        self.pending.resize(self.file_format.trailer_len(), self.catalog.encoding().space());
        if !self.pending.is_empty() {
            self.flush()?;
        }
        self.error_at_end.take().map_or(Ok(()), Err)
    }

    pub fn into_inner(self) -> W {
        self.output
    }

    /// Writes the file's headers, once.
    #[inline]
    fn start(&mut self) -> Result<(), Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if self.framer.is_some() { Ok(()) } else { self.write_headers() }
    }

    #[cold]
    fn write_headers(&mut self) -> Result<(), Error> {
        let mut framer = super::framing::framer(self.file_format, self.catalog)
            .map_err(|error| self.fail(error))?;
        let given = core::mem::take(&mut self.ends[0]);
        let mut header = given
            .as_slice()
            .chain(io::repeat(self.catalog.encoding().space()))
            .take(self.file_format.header_len());
        self.written =
            io::copy(&mut header, &mut self.output).map_err(|error| self.fail(error.into()))?;
        framer.write_file_header(&mut self.pending);
        let is_plain = self.catalog.asks == 0 && self.file_format.prefix_len() == 0;
        self.stride = match framer.stride() {
            Some(stride) if is_plain => stride,
            _ => usize::MAX,
        };
        self.framer = Some(framer);
        Ok(())
    }

    fn fail(&mut self, error: Error) -> Error {
        self.stride = usize::MAX;
        self.failure.insert(error).clone()
    }

    #[inline(never)]
    fn send(&mut self) -> Result<(), Error> {
        let ready =
            self.pending.len() - self.framer.as_ref().map_or(0, |framer| framer.open_block_len());
        self.output.write_all(&self.pending[..ready]).map_err(|error| self.fail(error.into()))?;
        self.pending.drain(..ready);
        self.written += ready as u64;
        Ok(())
    }
}
