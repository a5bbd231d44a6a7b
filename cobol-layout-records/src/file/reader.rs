//! Reading records from a stream.

use super::{FrameReader, Record, Split, Stream};
use cobol_layout_runtime::{Error, FileFormat};
use core::marker::PhantomData;
use std::io::{Read, Seek};
use std::vec::Vec;

/// Reads records of type `T` in constant memory. It does its own buffering.
///
/// [`next_record`](Self::next_record) lends each record without copying it. As an iterator, it
/// yields owned ones. Reading can go on after a bad record, and after an error that
/// [would block](Error::would_block), but not after bad framing or any other failed read.
pub struct Reader<R, T: ?Sized> {
    pub(super) frames: FrameReader<Stream<R>>,
    spare: Vec<u8>,
    record: PhantomData<fn(&T)>,
}

impl<R: Read, T: Record + ?Sized> Reader<R, T> {
    /// A reader of fixed-length records, unless the options of `T` give another framing.
    pub fn new(input: R) -> Self {
        Self {
            frames: FrameReader::new(Stream::new(input), T::CATALOG, FileFormat::of(T::CATALOG)),
            spare: Vec::new(),
            record: PhantomData,
        }
    }

    /// Sets the framing. Call it before reading.
    #[must_use]
    pub fn framing(mut self, format: impl Into<FileFormat>) -> Self {
        self.frames.file_format = format.into();
        self
    }

    /// The next record, or `None` at the end.
    ///
    /// # Errors
    /// If reading fails, the framing is bad, or the record's length, counts or type do not fit the layout.
    #[inline(always)]
    pub fn next_record(&mut self) -> Result<Option<T::View<'_>>, Error> {
        let Some(frame) = self.frames.next_frame()? else { return Ok(None) };
        T::from_fitted(frame.fit(T::CATALOG, &mut self.spare)?)
            .map(Some)
            .map_err(|error| frame.locate(error))
    }

    /// Gives an error the number of the last record read, and makes its offset one in the file.
    ///
    /// A record is only its bytes, so its getters cannot know where it came from. An error that
    /// has a record number already is left as it is.
    pub fn locate(&self, error: Error) -> Error {
        self.frames.locate(error)
    }

    /// The number of the last record read, from 1.
    pub fn record_number(&self) -> u64 {
        self.frames.number
    }
}

impl<R: Read + Seek, T: Record + ?Sized> Reader<R, T> {
    /// Cuts the file into ranges of whole records, each of about `size` bytes.
    ///
    /// Fixed-length records need only the file's length. Other framings take one pass over it.
    ///
    /// # Errors
    /// If reading fails or the framing is bad.
    pub fn splits(self, size: u64) -> Result<Vec<Split>, Error> {
        self.frames.splits(size, None)
    }

    /// Limits this new reader to one of the file's [`splits`](Self::splits). Errors still give
    /// record numbers and offsets in the whole file.
    ///
    /// # Errors
    /// If seeking or reading fails.
    pub fn split(self, split: Split) -> Result<Reader<impl Read + use<R, T>, T>, Error> {
        let format = self.frames.file_format;
        let (split, input) = split.open(self.frames.window.into_input(), T::CATALOG, format)?;
        let mut reader = Reader::new(input).framing(format);
        reader.frames.limit_to(Some(split));
        Ok(reader)
    }
}

impl<R: Read, T: Record + ?Sized> Iterator for Reader<R, T> {
    type Item = Result<T::Owned, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let frame = self.frames.next_frame().transpose()?;
        Some(frame.and_then(|frame| {
            T::own_fitted(frame.fit(T::CATALOG, &mut self.spare)?)
                .map_err(|error| frame.locate(error))
        }))
    }
}
