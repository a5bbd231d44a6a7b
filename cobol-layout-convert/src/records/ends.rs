//! Readers that keep what the framing passes over.

use std::io::{self, Read, Write};

/// Keeps the last bytes that have been read.
pub(crate) struct WithTrailer<R> {
    pub input: R,
    pub len: usize,
    pub last: Vec<u8>,
}

impl<R: Read> Read for WithTrailer<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.last.extend_from_slice(&buffer[count.saturating_sub(self.len)..count]);
        self.last.drain(..self.last.len().saturating_sub(self.len));
        Ok(count)
    }
}

/// Writes all that is read.
pub(crate) struct Tee<R, W> {
    pub input: R,
    pub output: W,
    pub write_error: Option<io::Error>,
}

impl<R: Read, W: Write> Read for Tee<R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.write_error = self.output.write_all(&buffer[..count]).err();
        if self.write_error.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(count) }
    }
}
