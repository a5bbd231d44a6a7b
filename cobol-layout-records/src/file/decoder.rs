//! Reading records from bytes that are pushed in as they arrive.

use super::{Reader, Record};
use cobol_layout_runtime::{Error, FileFormat};
use std::collections::VecDeque;
use std::io::{self, Read};

/// Cuts bytes into records of type `T` as they arrive, in any framing. It does no input of its own.
pub struct Decoder<T: ?Sized>(Reader<Pushed, T>);

/// An input that would block when it is empty.
#[derive(Default)]
struct Pushed {
    bytes: VecDeque<u8>,
    has_ended: bool,
}

impl Read for Pushed {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.bytes.is_empty() && !self.has_ended {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.bytes.read(room)
    }
}

impl<T: Record + ?Sized> Decoder<T> {
    /// A decoder of fixed-length records, unless the options of `T` give another framing.
    pub fn new() -> Self {
        Self(Reader::new(Pushed::default()))
    }

    /// Sets the framing. Call it before decoding.
    #[must_use]
    pub fn framing(self, format: impl Into<FileFormat>) -> Self {
        Self(self.0.framing(format))
    }

    /// Adds bytes, which need not end where a record does.
    pub fn push(&mut self, bytes: &[u8]) {
        self.0.frames.window.input_mut().bytes.extend(bytes);
    }

    /// Says that no more bytes will come, so that what is left is the last record, or an error.
    pub fn end(&mut self) {
        self.0.frames.window.input_mut().has_ended = true;
    }

    /// Lends the next record, or gives `None` until all of it has been pushed.
    ///
    /// # Errors
    /// As for [`Reader::next_record`].
    pub fn next_record(&mut self) -> Result<Option<T::View<'_>>, Error> {
        unless_blocked(self.0.next_record())
    }

    /// As [`next_record`](Self::next_record), but owned.
    ///
    /// # Errors
    /// As for [`Reader::next_record`].
    pub fn next_owned(&mut self) -> Result<Option<T::Owned>, Error> {
        unless_blocked(self.0.next().transpose())
    }
}

/// For the codec, whose input is a buffer that it shares with its caller.
#[cfg(feature = "tokio")]
impl<T: Record + ?Sized> Decoder<T> {
    /// Forgets up to `most` of the bytes that were pushed last, as far as no record has used them. Returns how many.
    pub(super) fn give_back(&mut self, most: usize) -> usize {
        let window = &mut self.0.frames.window;
        let waiting = &mut window.input_mut().bytes;
        let unread = waiting.len().min(most);
        waiting.truncate(waiting.len() - unread);
        unread + window.forget_last(most - unread)
    }

    /// Whether bad framing has hidden where the next record starts.
    pub(super) fn has_failed(&self) -> bool {
        self.0.frames.has_failed
    }

    /// Takes more bytes after an end: of the same stream if that ended cleanly, and else of a new one.
    pub(super) fn reopen(&mut self) {
        if self.has_failed() {
            *self = Self::new().framing(self.0.frames.file_format);
        }
        self.0.frames.window.input_mut().has_ended = false;
        self.0.frames.window.reopen();
    }
}

impl<T: Record + ?Sized> Default for Decoder<T> {
    fn default() -> Self {
        Self::new()
    }
}

fn unless_blocked<R>(record: Result<Option<R>, Error>) -> Result<Option<R>, Error> {
    record.or_else(|error| if error.would_block() { Ok(None) } else { Err(error) })
}
