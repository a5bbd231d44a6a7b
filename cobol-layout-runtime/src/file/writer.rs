//! Writing records to a stream.

use super::{FileFormat, Framer, Record, RecordOf};
use crate::Error;
use core::marker::PhantomData;
use std::io::Write;
use std::vec::Vec;

/// Writes records of type `T` in constant memory. It does its own buffering.
///
/// End with [`finish`](Self::finish). Dropping it writes what is left too, but cannot report an error.
pub struct Writer<W: Write, T: ?Sized> {
    /// Empty only once finished.
    framer: Option<Framer<W>>,
    spare: Vec<u8>,
    record: PhantomData<fn(&T)>,
}

impl<W: Write, T: Record + ?Sized> Writer<W, T> {
    /// A writer of fixed-length records.
    pub fn new(output: W) -> Self {
        Self {
            framer: Some(Framer::new(output, T::CATALOG, FileFormat::default())),
            spare: Vec::new(),
            record: PhantomData,
        }
    }

    /// Sets the framing. Call it before writing.
    #[must_use]
    pub fn framing(mut self, format: impl Into<FileFormat>) -> Self {
        if let Some(framer) = &mut self.framer {
            framer.format = format.into();
        }
        self
    }

    /// Adds a record.
    ///
    /// # Errors
    /// If the record cannot be encoded or framed, or the `when` rules would read it as another type, in
    /// which case none of it is written; or if writing fails.
    #[inline]
    pub fn write<R: RecordOf<T> + ?Sized>(&mut self, record: &R) -> Result<(), Error> {
        let Some(framer) = &mut self.framer else { return Ok(()) };
        let record = R::to_fitted(record, &mut self.spare).map_err(|error| framer.locate(error))?;
        // A REDEFINES may have overwritten a count, and no reader could make sense of the result.
        T::CATALOG.records[record.kind]
            .checked_len(record.bytes)
            .map_err(|error| framer.locate(error))?;
        T::CATALOG.check_type(&record).map_err(|error| framer.locate(error))?;
        framer.write(record)
    }

    /// Writes out every record so far. Under BDW framing, this ends the block.
    ///
    /// # Errors
    /// If writing fails, now or earlier.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.framer.as_mut().map_or(Ok(()), Framer::flush)
    }

    /// Flushes, and gives back the output.
    ///
    /// # Errors
    /// If writing fails, now or earlier.
    pub fn finish(mut self) -> Result<W, Error> {
        let Some(mut framer) = self.framer.take() else {
            unreachable!("only this method empties it")
        };
        framer.flush().map(|()| framer.into_inner())
    }
}

impl<W: Write, T: ?Sized> Drop for Writer<W, T> {
    fn drop(&mut self) {
        if let Some(framer) = self.framer.as_mut().filter(|_| !std::thread::panicking()) {
            let _ = framer.flush();
        }
    }
}
