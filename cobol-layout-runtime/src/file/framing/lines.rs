//! Lines of text.

use super::framer::{Cut, Framer, Setup, Unread};
use crate::error::{Error, Fault};
use crate::schema::Fitted;
use std::vec::Vec;

const CR: u8 = 0x0D;
const LF: u8 = 0x0A;
const EBCDIC_NL: u8 = 0x15;
const EBCDIC_LF: u8 = 0x25;
const CTRL_Z: u8 = 0x1A;
const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Lines {
    setup: Setup,
    /// What is written after each line.
    ending: &'static [u8],
    /// The bytes that end one when reading. Converters disagree on NL and LF, and some add an
    /// ASCII LF to EBCDIC data.
    ends: [u8; 3],
    /// How many of the unread bytes are known to hold no line end.
    searched: usize,
}

impl Lines {
    pub fn lf(setup: Setup) -> Self {
        if setup.catalog.encoding().is_ebcdic() {
            Self { setup, ending: &[EBCDIC_NL], ends: [LF, EBCDIC_NL, EBCDIC_LF], searched: 0 }
        } else {
            Self { setup, ending: &[LF], ends: [LF; 3], searched: 0 }
        }
    }

    pub fn crlf(setup: Setup) -> Self {
        let ending =
            if setup.catalog.encoding().is_ebcdic() { &[CR, EBCDIC_LF] } else { &[CR, LF] };
        Self { ending, ..Self::lf(setup) }
    }

    fn find_end(&self, bytes: &[u8]) -> Option<usize> {
        let [first, second, third] = self.ends;
        let is_end = |&byte: &u8| (byte == first) | (byte == second) | (byte == third);
        // With no early exit inside a chunk, the compiler compares it as a vector.
        let clear = bytes
            .as_chunks::<32>()
            .0
            .iter()
            .take_while(|chunk| !chunk.iter().fold(false, |any, byte| any | is_end(byte)));
        let skipped = 32 * clear.count();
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
        Unread { bytes, is_all }: Unread<'_>,
        _: &mut Vec<u8>,
    ) -> Result<Cut, Error> {
        let searched = core::mem::take(&mut self.searched);
        if let Some(at) = self.find_end(&bytes[searched..]) {
            let line = &bytes[..searched + at];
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

    fn write(&mut self, record: Fitted<'_>, output: &mut Vec<u8>) -> Result<(), Error> {
        let schema = self.setup.catalog.records[record.kind];
        let (mut line, space) = (self.setup.variable_record(record)?, schema.encoding.space());
        while schema.trims_lines
            && let Some(rest) = line.strip_suffix(&[space])
        {
            line = rest;
        }
        let last_if_cr = line.len().checked_sub(1).filter(|&last| line[last] == CR);
        if let Some(at) = self.find_end(line).or(last_if_cr) {
            return Err(Error::new(Fault::LineEndInRecord).showing(&line[at..=at]).at(at));
        }
        let end = output.len() + self.setup.lrecl.unwrap_or(line.len());
        output.extend_from_slice(line);
        output.resize(end, space);
        output.extend_from_slice(self.ending);
        Ok(())
    }
}
