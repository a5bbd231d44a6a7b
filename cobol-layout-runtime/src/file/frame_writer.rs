//! Driving a framer to write a file.

use super::format::FileFormat;
use super::framing::Framer;
use super::stream::BUFFER_SIZE;
use crate::error::Error;
use crate::schema::{Catalog, Fitted};
use std::boxed::Box;
use std::io::{self, Read, Write};
use std::vec::Vec;

pub struct FrameWriter<W> {
    output: W,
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
    count: u64,
    written: u64,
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
            count: 0,
            written: 0,
        }
    }

    /// A record that the framing refuses adds nothing to the file.
    #[inline]
    pub fn write(&mut self, record: Fitted<'_>) -> Result<(), Error> {
        if record.bytes.len() == self.stride {
            self.pending.extend_from_slice(record.bytes);
        } else {
            self.frame(record)?;
        }
        self.count += 1;
        if self.pending.len() >= BUFFER_SIZE { self.send() } else { Ok(()) }
    }

    fn frame(&mut self, record: Fitted<'_>) -> Result<(), Error> {
        self.start()?;
        let Some(framer) = &mut self.framer else { return Ok(()) };
        framer.write(record, &mut self.pending).map_err(|error| self.locate(error))
    }

    /// Places an error at the record that is to be written next.
    pub fn locate(&self, error: Error) -> Error {
        error.in_record(self.count + 1, self.written + self.pending.len() as u64)
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.start()?;
        if let Some(framer) = &mut self.framer {
            framer.close_block(&mut self.pending);
        }
        self.send()?;
        Ok(self.output.flush()?)
    }

    pub fn into_inner(self) -> W {
        self.output
    }

    /// Writes the file's headers, once.
    fn start(&mut self) -> Result<(), Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if self.framer.is_some() {
            return Ok(());
        }
        let mut framer = self.file_format.framer(self.catalog).map_err(|error| self.fail(error))?;
        let mut header =
            io::repeat(self.catalog.encoding().space()).take(self.file_format.skip_bytes);
        self.written =
            io::copy(&mut header, &mut self.output).map_err(|error| self.fail(error.into()))?;
        framer.write_file_header(&mut self.pending);
        self.stride = framer.stride().unwrap_or(usize::MAX);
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
