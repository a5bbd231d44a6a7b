//! A window on a file's unread bytes, over a slice or any reader.

use std::io::{self, Read};
use std::vec::Vec;

/// Large enough to make system calls rare, and small enough to stay in the cache.
pub(super) const BUFFER_SIZE: usize = 128 << 10;

pub trait Window {
    fn bytes(&self) -> &[u8];

    /// Whether the window reaches the end of the file.
    fn has_ended(&self) -> bool;

    /// Widens the window to at least `needed` bytes, or to the end of the file.
    fn fill(&mut self, needed: usize) -> io::Result<()>;

    /// Moves the window past `count` of its bytes, and returns them.
    fn take(&mut self, count: usize) -> &[u8];

    /// Keeps the file's last `count` bytes out of the window. Returns how many of them it has.
    fn hide_end(&mut self, count: usize) -> io::Result<usize>;
}

impl Window for &[u8] {
    fn has_ended(&self) -> bool {
        true
    }

    fn hide_end(&mut self, count: usize) -> io::Result<usize> {
        let hidden = count.min(self.len());
        *self = &self[..self.len() - hidden];
        Ok(hidden)
    }
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline(always)]
    fn fill(&mut self, _: usize) -> io::Result<()> {
        Ok(())
    }

    #[inline(always)]
    fn take(&mut self, count: usize) -> &[u8] {
        let taken;
        (taken, *self) = self.split_at(count);
        taken
    }
}

pub struct Stream<R> {
    input: io::Take<R>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// How many bytes have been read beyond `end`, and how many must be, since they may be the trailer.
    hidden: usize,
    trailer_len: usize,
}

impl<R: Read> Stream<R> {
    pub fn new(input: R) -> Self {
        Self {
            input: input.take(u64::MAX),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            hidden: 0,
            trailer_len: 0,
        }
    }

    pub(super) fn input_mut(&mut self) -> &mut R {
        self.input.get_mut()
    }

    /// Reads on after the end of the input, which has grown since.
    #[cfg(feature = "tokio")]
    pub(super) fn reopen(&mut self) {
        self.input.set_limit(u64::MAX);
    }

    /// Forgets up to `most` of the bytes that were read last and are still in the window. Returns how many.
    #[cfg(feature = "tokio")]
    pub(super) fn forget_last(&mut self, most: usize) -> usize {
        let held = self.end + self.hidden - self.start;
        let (forgotten, left) = (held.min(most), held - held.min(most));
        self.hidden = self.trailer_len.min(left);
        self.end = self.start + left - self.hidden;
        forgotten
    }

    pub(super) fn into_input(self) -> R {
        self.input.into_inner()
    }

    /// Appends up to `count` whole pieces of `stride` bytes, even if an error follows them.
    /// A long run is read straight into `run`, which saves a copy.
    pub(super) fn append_pieces(
        &mut self,
        run: &mut Vec<u8>,
        stride: usize,
        count: usize,
        append: impl FnOnce(&mut R, u64, &mut Vec<u8>) -> io::Result<usize>,
    ) -> io::Result<()> {
        let (start, needed) = (run.len(), stride * count);
        let mut outcome = if needed < BUFFER_SIZE / 4 { self.fill(needed) } else { Ok(()) };
        let at_hand = self.bytes().len().min(needed);
        run.extend_from_slice(self.take(at_hand));
        if at_hand < needed {
            let left = self.input.limit();
            let missing = left.min((needed - at_hand) as u64);
            outcome = outcome.and_then(|()| append(self.input.get_mut(), missing, run).map(drop));
            self.input.set_limit(left - (run.len() - start - at_hand) as u64);
            if run.len() - start < needed {
                self.input.set_limit(0);
                self.buffer = run.split_off(run.len() - (run.len() - start) % stride);
                (self.start, self.end) = (0, self.buffer.len());
            }
        }
        outcome
    }

    /// The buffer grows only as bytes arrive, so a false length cannot make it large.
    #[inline(never)]
    fn read_more(&mut self, needed: usize) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end + self.hidden, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < needed && self.input.limit() > 0 {
            let filled = self.end + self.hidden;
            if filled == self.buffer.len() {
                self.buffer.resize(BUFFER_SIZE.max(2 * filled), 0);
            }
            match self.input.read(&mut self.buffer[filled..]) {
                Ok(0) => self.input.set_limit(0),
                Ok(count) => {
                    self.hidden = self.trailer_len.min(self.hidden + count);
                    self.end = filled + count - self.hidden;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<R: Read> Window for Stream<R> {
    fn has_ended(&self) -> bool {
        self.input.limit() == 0
    }

    fn hide_end(&mut self, count: usize) -> io::Result<usize> {
        self.trailer_len = count;
        self.fill(1)?;
        Ok(self.hidden)
    }
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    #[inline]
    fn fill(&mut self, needed: usize) -> io::Result<()> {
        if self.end - self.start >= needed || self.input.limit() == 0 {
            Ok(())
        } else {
            self.read_more(needed)
        }
    }

    #[inline(always)]
    fn take(&mut self, count: usize) -> &[u8] {
        self.start += count;
        &self.buffer[self.start - count..self.start]
    }
}
