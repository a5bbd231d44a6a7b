//! Borrowing records from a file that is in memory.

use super::{FrameReader, Record, RecordOf};
use cobol_layout_runtime::internal::{Fitted, Overlay};
use cobol_layout_runtime::{Error, FileFormat};
use core::marker::PhantomData;
use core::{fmt, ops::Deref};
use std::borrow::Cow;
use std::vec::Vec;

/// The records of a file in memory, under any framing.
pub struct Records<'a, T: ?Sized> {
    file: &'a [u8],
    frames: FrameReader<&'a [u8]>,
    record: PhantomData<fn(&T)>,
}

impl<'a, T: Record + ?Sized> Records<'a, T> {
    #[doc(hidden)]
    pub fn new(file: &'a [u8], format: impl Into<FileFormat>) -> Self {
        Self {
            file,
            frames: FrameReader::new(file, T::CATALOG, format.into()),
            record: PhantomData,
        }
    }

    /// Places a getter's error at the last record given, as [`Reader::locate`](crate::Reader::locate) does.
    pub fn locate(&self, error: Error) -> Error {
        self.frames.locate(error)
    }
}

impl<'a, T: Record + ?Sized> Iterator for Records<'a, T> {
    type Item = Result<Loaded<'a, T>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (file, mut spare) = (self.file, Vec::new());
        Some(self.frames.next_frame().transpose()?.and_then(|frame| {
            let record = frame.fit(T::CATALOG, &mut spare)?;
            let Fitted { kind, bytes, .. } =
                T::CATALOG.named(record).map_err(|error| frame.locate(error))?;
            let in_file = file
                .get(frame.offset as usize..frame.offset as usize + bytes.len())
                .filter(|in_file| in_file.as_ptr() == bytes.as_ptr());
            Ok(Loaded {
                kind,
                bytes: in_file.map_or_else(|| Cow::Owned(bytes.to_vec()), Cow::Borrowed),
                record: PhantomData,
            })
        }))
    }
}

/// One record, which dereferences to `T`. It borrows the file's bytes, unless it had to be padded
/// or joined from segments.
pub struct Loaded<'a, T: ?Sized> {
    kind: usize,
    bytes: Cow<'a, [u8]>,
    record: PhantomData<fn(&T)>,
}

/// An enum of record types.
#[allow(missing_docs, reason = "internal")]
pub trait Choice: Record {
    fn choose(record: Fitted<'_>) -> Self::View<'_>;
}

impl<T: ?Sized> Loaded<'_, T> {
    #[doc(hidden)]
    pub fn copy_of(record: Fitted<'_>) -> Self {
        Self { kind: record.kind, bytes: Cow::Owned(record.bytes.to_vec()), record: PhantomData }
    }

    fn fitted(&self) -> Fitted<'_> {
        Fitted::new(self.kind, &self.bytes)
    }
}

impl<T: Choice> Loaded<'_, T> {
    /// In a file of several record types, the enum to `match` on.
    pub fn any_record(&self) -> T::View<'_> {
        T::choose(self.fitted())
    }
}

impl<T: Overlay + ?Sized> Deref for Loaded<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        T::wrap(&self.bytes)
    }
}

impl<T: ?Sized> RecordOf<T> for Loaded<'_, T> {
    fn to_fitted<'a>(this: &'a Self, _: &'a mut Vec<u8>) -> Result<Fitted<'a>, Error> {
        Ok(this.fitted())
    }
}

impl<T: Record + ?Sized> fmt::Debug for Loaded<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        cobol_layout_runtime::internal::debug_record(T::CATALOG.records[self.kind], &self.bytes, f)
    }
}
