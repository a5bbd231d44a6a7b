//! Writing records to a stream.

use super::{FrameWriter, Record, RecordOf};
use cobol_layout_runtime::{Error, FileFormat};
use core::marker::PhantomData;
use std::io::Write;
use std::vec::Vec;

/// Writes records of type `T` in constant memory. It does its own buffering.
///
/// End with [`finish`](Self::finish). Dropping it writes what is left too, but cannot report an error.
pub struct Writer<W: Write, T: ?Sized> {
    /// Empty only once finished.
    pub(super) frames: Option<FrameWriter<W>>,
    spare: Vec<u8>,
    record: PhantomData<fn(&T)>,
}

impl<W: Write, T: Record + ?Sized> Writer<W, T> {
    /// A writer of fixed-length records, unless the options of `T` give another framing.
    pub fn new(output: W) -> Self {
        Self {
            frames: Some(FrameWriter::new(output, T::CATALOG, FileFormat::of(T::CATALOG))),
            spare: Vec::new(),
            record: PhantomData,
        }
    }

    /// Sets the framing. Call it before writing.
    #[must_use]
    pub fn framing(mut self, format: impl Into<FileFormat>) -> Self {
        if let Some(frames) = &mut self.frames {
            frames.file_format = format.into();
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
        let Some(frames) = &mut self.frames else { return Ok(()) };
        let record = R::to_fitted(record, &mut self.spare).map_err(|error| frames.locate(error))?;
        // A REDEFINES may have overwritten a count, and no reader could make sense of the result.
        T::CATALOG.records[record.kind]
            .checked_len(record.bytes)
            .map_err(|error| frames.locate(error))?;
        if T::CATALOG.asks == 0 {
            T::CATALOG.check_type(&record).map_err(|error| frames.locate(error))?;
        }
        frames.write(record)
    }

    /// Writes out every record so far. Under BDW framing, this ends the block.
    ///
    /// # Errors
    /// If writing fails, now or earlier.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.frames.as_mut().map_or(Ok(()), FrameWriter::flush)
    }

    /// Flushes, and gives back the output.
    ///
    /// # Errors
    /// If writing fails, now or earlier; or if the `when` rules would read the LAST record as another type.
    pub fn finish(mut self) -> Result<W, Error> {
        let Some(mut frames) = self.frames.take() else {
            unreachable!("only this method empties it")
        };
        frames.finish().map(|()| frames.into_inner())
    }
}

impl<W: Write, T: ?Sized> Drop for Writer<W, T> {
    fn drop(&mut self) {
        if !std::thread::panicking()
            && let Some(frames) = self.frames.as_mut()
        {
            let _ = frames.finish();
        }
    }
}
