//! Records behind RDWs, to each of which a transfer has added a line end that its RDW does not count.

use super::framer::{Cut, Framer, Setup, Unread};
use super::lines::{CR, LF};
use super::prefixed::Prefixed;
use crate::error::{Error, Fault};
use crate::schema::Fitted;
use std::vec::Vec;

const EBCDIC_NL: u8 = 0x15;
const EBCDIC_LF: u8 = 0x25;

pub(super) struct RdwLines {
    records: Prefixed,
    written_end: u8,
}

impl RdwLines {
    pub fn new(setup: Setup) -> Self {
        let written_end = if setup.catalog.encoding().is_ebcdic() { EBCDIC_NL } else { LF };
        Self { records: Prefixed::rdw(setup), written_end }
    }
}

impl Framer for RdwLines {
    fn read(&mut self, unread: Unread<'_>, assembled: &mut Vec<u8>) -> Result<Cut, Error> {
        let (header, len) = match self.records.read(unread, assembled)? {
            Cut::Record { header, len, .. } => (header, len),
            other => return Ok(other),
        };
        let trailer = match &unread.bytes[header + len..] {
            [LF | EBCDIC_NL | EBCDIC_LF, ..] => 1,
            [CR, LF | EBCDIC_NL | EBCDIC_LF, ..] => 2,
            [] | [CR] if !unread.is_all => return Ok(Cut::NeedMore(unread.bytes.len() + 1)),
            // The last record may lack it.
            [] => 0,
            other => return Err(Error::new(Fault::NoLineEnd).showing(&other[..1])),
        };
        Ok(Cut::Record { header, len, trailer })
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.records.store(record, data)
    }

    fn write(&mut self, record: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.records.write(record, output)?;
        output.push(self.written_end);
        Ok(())
    }
}
