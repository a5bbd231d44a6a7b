//! An input whose start has been read ahead, so that it can be judged before anything is written.

use std::io::{self, Cursor, Read};

pub(crate) struct Vetted<R> {
    start: Cursor<Vec<u8>>,
    /// What stopped the reading ahead. It is told in its turn, after the records before it.
    failure: Option<io::Error>,
    /// `None` once it has ended, since a terminal would wait for a second end of file.
    rest: Option<R>,
}

impl<R: Read> Vetted<R> {
    pub fn unseen(input: R) -> Self {
        Self { start: Cursor::default(), failure: None, rest: Some(input) }
    }

    pub fn read_ahead(mut input: R, len: usize) -> Self {
        let mut start = Vec::new();
        let failure = input.by_ref().take(len as u64).read_to_end(&mut start).err();
        let has_ended = failure.is_none() && start.len() < len;
        Self { start: Cursor::new(start), failure, rest: (!has_ended).then_some(input) }
    }

    pub fn start(&self) -> &[u8] {
        self.start.get_ref()
    }

    /// Whether the start is all that there is.
    pub fn is_whole(&self) -> bool {
        self.rest.is_none()
    }
}

impl<R: Read> Read for Vetted<R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.start.position() < self.start().len() as u64 {
            return self.start.read(buffer);
        }
        match (self.failure.take(), &mut self.rest) {
            (Some(failure), _) => Err(failure),
            (None, Some(rest)) => rest.read(buffer),
            (None, None) => Ok(0),
        }
    }
}
