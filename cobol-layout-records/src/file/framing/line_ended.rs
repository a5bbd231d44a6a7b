//! Records that have their own lengths, and after each a line end that its length does not count.

use super::framer::{Cut, Framer, Setup, Unread};
use super::length_field::LengthField;
use super::lines::{CR, EBCDIC_LF, EBCDIC_NL, LF, Lines};
use super::prefixed::Prefixed;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted};
use std::vec::Vec;

pub(super) struct LineEnded<F> {
    records: F,
    written_end: &'static [u8],
    /// Whether the file has them, once that is known.
    has_ends: Option<bool>,
}

impl LineEnded<Prefixed> {
    pub fn rdw(setup: Setup) -> Self {
        Self {
            records: Prefixed::rdw(setup),
            written_end: Lines::lf(setup).ending,
            has_ends: Some(true),
        }
    }
}

impl LineEnded<LengthField> {
    /// The lengths alone find its records, so a file with no line ends is read too. The first record decides.
    pub fn length_field(setup: Setup, lines: Lines) -> Result<Self, Error> {
        Ok(Self { records: LengthField::new(setup)?, written_end: lines.ending, has_ends: None })
    }
}

impl<F: Framer> Framer for LineEnded<F> {
    fn read(&mut self, unread: Unread<'_>, assembled: &mut Vec<u8>) -> Result<Cut, Error> {
        let (header, len) = match self.records.read(unread, assembled)? {
            Cut::Record { header, len, .. } if self.has_ends != Some(false) => (header, len),
            other => return Ok(other),
        };
        let trailer = match &unread.bytes[header + len..] {
            [LF | EBCDIC_NL | EBCDIC_LF, ..] => 1,
            [CR, LF | EBCDIC_NL | EBCDIC_LF, ..] => 2,
            [] | [CR] if !unread.is_all => return Ok(Cut::NeedMore(unread.bytes.len() + 1)),
            // The last record may lack it.
            [] => 0,
            _ if self.has_ends.is_none() => 0,
            other => return Err(Error::new(Fault::NoLineEnd).showing(&other[..1])),
        };
        self.has_ends.get_or_insert(trailer > 0);
        Ok(Cut::Record { header, len, trailer })
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.records.store(record, data)
    }

    fn write(&mut self, record: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.records.write(record, output)?;
        output.extend_from_slice(self.written_end);
        Ok(())
    }
}
