//! Lines of text.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted};
use std::vec::Vec;

pub(super) const CR: u8 = 0x0D;
pub(super) const LF: u8 = 0x0A;
pub(super) const EBCDIC_NL: u8 = 0x15;
pub(super) const EBCDIC_LF: u8 = 0x25;
pub(super) const CTRL_Z: u8 = 0x1A;
const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Lines {
    setup: Setup,
    /// What is written after each line.
    pub ending: &'static [u8],
    /// The bytes that end one when reading. Converters disagree on NL and LF, and some add an
    /// ASCII LF to EBCDIC data.
    ends: [u8; 3],
    /// They end one only after a CR.
    needs_cr: bool,
    /// How many of the unread bytes are known to hold no line end.
    searched: usize,
}

impl Lines {
    pub fn lf(setup: Setup) -> Self {
        let ascii = Self { setup, ending: &[LF], ends: [LF; 3], needs_cr: false, searched: 0 };
        if setup.catalog.encoding().is_ebcdic() {
            Self { ending: &[EBCDIC_NL], ends: [LF, EBCDIC_NL, EBCDIC_LF], ..ascii }
        } else {
            ascii
        }
    }

    pub fn only_crlf(setup: Setup) -> Self {
        Self { needs_cr: true, ..Self::writing_crlf(setup) }
    }

    pub fn writing_crlf(setup: Setup) -> Self {
        let ending =
            if setup.catalog.encoding().is_ebcdic() { &[CR, EBCDIC_LF] } else { &[CR, LF] };
        Self { ending, ..Self::lf(setup) }
    }

    /// The position of the first line end's last byte, at or after `from`.
    fn find_end(&self, bytes: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let at = from + self.find_end_byte(&bytes[from..])?;
            if !self.needs_cr || bytes[..at].ends_with(&[CR]) {
                return Some(at);
            }
            from = at + 1;
        }
    }

    fn find_end_byte(&self, bytes: &[u8]) -> Option<usize> {
        let [first, second, third] = self.ends;
        let is_end = |&byte: &u8| (byte == first) | (byte == second) | (byte == third);
        // With no early exit inside a chunk, the compiler compares it as a vector.
        let is_clear = |chunk: &[u8; 32]| {
            let count = |end: u8| chunk.iter().map(|&byte| u8::from(byte == end)).sum::<u8>();
            count(first) | count(second) | count(third) == 0
        };
        let skipped = 32 * bytes.as_chunks().0.iter().take_while(|chunk| is_clear(chunk)).count();
        if bytes.len() - skipped < 32 && bytes.last_chunk().is_some_and(is_clear) {
            return None;
        }
        bytes[skipped..].iter().position(is_end).map(|at| skipped + at)
    }
}

impl Framer for Lines {
    fn read_file_header(&mut self, unread: Unread<'_>) -> Result<Cut, Error> {
        if unread.awaits(UTF8_BOM.len()) && UTF8_BOM.starts_with(unread.bytes) {
            return Ok(Cut::NeedMore(unread.bytes.len() + 1));
        }
        let has_bom =
            !self.setup.catalog.encoding().is_ebcdic() && unread.bytes.starts_with(UTF8_BOM);
        Ok(Cut::Skip(if has_bom { UTF8_BOM.len() } else { 0 }))
    }

    fn read(
        &mut self,
        Unread { bytes, is_all, .. }: Unread<'_>,
        _: &mut Vec<u8>,
    ) -> Result<Cut, Error> {
        let searched = core::mem::take(&mut self.searched);
        if let Some(at) = self.find_end(bytes, searched) {
            let line = &bytes[..at];
            let len = line.strip_suffix(&[CR]).unwrap_or(line).len();
            return Ok(Cut::Record { header: 0, len, trailer: line.len() + 1 - len });
        }
        if bytes.len() > self.setup.most_bytes() {
            return Err(Error::new(Fault::EndlessLine).with_figures(self.setup.most_bytes(), 0));
        }
        if !is_all {
            self.searched = bytes.len();
            return Ok(Cut::NeedMore(bytes.len() + 1));
        }
        Ok(match bytes.strip_suffix(&[CTRL_Z]).unwrap_or(bytes).len() {
            0 => Cut::End,
            len => Cut::Record { header: 0, len, trailer: bytes.len() - len },
        })
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        let schema = self.setup.catalog.records[record.kind];
        let (mut line, space) = (self.setup.variable_record(record)?, schema.encoding.space());
        while schema.trims_lines
            && let Some(rest) = line.strip_suffix(&[space])
        {
            line = rest;
        }
        self.check(line)?;
        data.extend_from_slice(line);
        data.resize(self.setup.lrecl.unwrap_or(data.len()), space);
        Ok(())
    }

    fn check(&self, line: &[u8]) -> Result<(), Error> {
        let last_if_cr =
            line.len().checked_sub(1).filter(|&last| line[last] == CR && !self.needs_cr);
        match self.find_end(line, 0).or(last_if_cr) {
            Some(at) => Err(Error::new(Fault::LineEndInRecord).showing(&line[at..=at]).at(at)),
            None => Ok(()),
        }
    }

    fn write(&mut self, line: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        output.extend_from_slice(line);
        output.extend_from_slice(self.ending);
        Ok(())
    }
}
