//! Finding where rows end, by the csv crate's rules, so that threads can parse them apart.
//!
//! That crate would also take a quote that never closes for one long cell, and say nothing.

use crate::Error;
use crate::import::pieces::{Piece, Splitter};

pub(super) struct RowEnds {
    pub delimiter: u8,
    /// Of the rows passed.
    pub count: u64,
}

impl RowEnds {
    fn unclosed(&self) -> Error {
        let message =
            "a cell opens with a quote that is never closed; is the file cut short?".to_owned();
        Error::Row { row: self.count + 1, message, field: None }
    }

    fn row_len(&self, bytes: &[u8], is_all: bool) -> Result<Option<usize>, Error> {
        let (mut at, mut closed_at) = (0, usize::MAX);
        while let Some(distance) = memchr::memchr3(b'"', b'\n', b'\r', &bytes[at..]) {
            at += distance;
            match bytes[at..] {
                [b'\r', b'\n', ..] => return Ok(Some(at + 2)),
                [b'\r'] if !is_all => return Ok(None),
                [b'\r' | b'\n', ..] => return Ok(Some(at + 1)),
                // A quote counts only at the start of a cell, or as the second of a pair. `5" disk` has none that does.
                _ if at == 0 || at == closed_at || bytes[at - 1] == self.delimiter => {
                    match memchr::memchr(b'"', &bytes[at + 1..]) {
                        Some(len) => (at, closed_at) = (at + len + 2, at + len + 2),
                        None if is_all => return Err(self.unclosed()),
                        None => return Ok(None),
                    }
                }
                _ => at += 1,
            }
        }
        Ok(Some(bytes.len()).filter(|&len| is_all && len > 0))
    }
}

impl Splitter for RowEnds {
    #[inline]
    fn next(&mut self, bytes: &[u8], is_all: bool) -> Result<Option<Piece>, Error> {
        let len = self.row_len(bytes, is_all)?;
        self.count += u64::from(len.is_some());
        Ok(len.map(|len| Piece { range: 0..len, number: self.count }))
    }

    fn endless(&self, longest: usize) -> Error {
        let message = format!("no end of the row within {longest} bytes; is a quote left open?");
        Error::Row { row: self.count + 1, message, field: None }
    }
}
