//! Records that each follow a length: RDWs of every kind, and GnuCOBOL's variable records.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted, LARGEST_PLAIN_BLOCK};
use std::vec::Vec;

pub(super) struct Prefixed {
    setup: Setup,
    header_len: usize,
    /// How many of the header's bytes hold the length. Any others are zero.
    width: usize,
    little_endian: bool,
    /// What the length counts beyond the record's data.
    extra: usize,
}

impl Prefixed {
    pub fn rdw(setup: Setup) -> Self {
        Self { setup, header_len: 4, width: 2, little_endian: false, extra: 4 }
    }

    pub fn rdw_le(setup: Setup) -> Self {
        Self { little_endian: true, ..Self::rdw(setup) }
    }

    pub fn rdw_exclusive(setup: Setup) -> Self {
        Self { extra: 0, ..Self::rdw(setup) }
    }

    pub fn rdw_le_exclusive(setup: Setup) -> Self {
        Self { extra: 0, ..Self::rdw_le(setup) }
    }

    pub fn fullword(setup: Setup) -> Self {
        Self { width: 4, ..Self::rdw_exclusive(setup) }
    }

    pub fn fullword_le(setup: Setup) -> Self {
        Self { width: 4, ..Self::rdw_le_exclusive(setup) }
    }

    pub fn halfword(setup: Setup) -> Self {
        Self { header_len: 2, ..Self::rdw_exclusive(setup) }
    }

    /// The length of the data, if the header is valid.
    fn data_len(&self, header: &[u8]) -> Option<usize> {
        let length = match *header {
            [a, b, c, d] if self.width == 4 && self.little_endian => {
                u32::from_le_bytes([a, b, c, d])
            }
            [a, b, c, d] if self.width == 4 => u32::from_be_bytes([a, b, c, d]),
            [low, high, 0, 0] | [0, 0, low, high] if self.little_endian => {
                u16::from_le_bytes([low, high]).into()
            }
            [high, low, 0, 0] | [high, low] => u16::from_be_bytes([high, low]).into(),
            _ => return None,
        };
        (length as usize).checked_sub(self.extra)
    }

    fn longest(&self) -> usize {
        match (self.width, self.extra, self.little_endian) {
            (4, ..) => u32::MAX as usize,
            // z/OS takes no longer record.
            (_, 4, false) => LARGEST_PLAIN_BLOCK - 4,
            _ => usize::from(u16::MAX) - self.extra,
        }
    }
}

impl Framer for Prefixed {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        let Some(header) = unread.bytes.get(..self.header_len) else {
            return unread.without_header(self.header_len);
        };
        let Some(len) = self.data_len(header) else {
            let fault =
                if self.width < self.header_len { Fault::BadRdw } else { Fault::BadRecordHeader };
            return Err(Error::new(fault).showing(header));
        };
        self.setup.promised_record(unread, self.header_len, len, 0)
    }

    fn peek(&self, bytes: &[u8]) -> Option<(usize, usize)> {
        Some((self.header_len, self.data_len(bytes.get(..self.header_len)?)?))
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.setup.store_variable(record, data)
    }

    fn store_and_write(
        &mut self,
        record: Fitted<'_>,
        _: &mut Vec<u8>,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        self.write(self.setup.variable_record(record)?, output)
    }

    #[inline]
    fn write(&mut self, record: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        if record.len() > self.longest() {
            return Err(Error::new(Fault::LongRecord).with_figures(self.longest(), record.len()));
        }
        let length = ((record.len() + self.extra) as u32) << (8 * (4 - self.width));
        let header = if self.little_endian { length.to_le_bytes() } else { length.to_be_bytes() };
        // Four bytes are one store, where a length that varies is a call.
        output.extend_from_slice(&header);
        output.truncate(output.len() - header.len() + self.header_len);
        output.extend_from_slice(record);
        Ok(())
    }
}
