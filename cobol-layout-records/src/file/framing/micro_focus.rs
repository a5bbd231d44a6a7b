//! A Micro Focus variable record sequential file. The data file of an indexed file has the same structure.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted};
use core::ops::RangeInclusive;
use std::vec::Vec;

/// The file header's length, how it starts, and the offsets of its fields.
mod file_header {
    pub const LEN: usize = 128;
    pub const SMALL: [u8; 4] = [0x30, 0x7E, 0, 0];
    pub const LARGE: [u8; 4] = [0x30, 0, 0, 0x7C];
    /// Not zero while an indexed file is being changed, or after a crash.
    pub const INTEGRITY: usize = 6;
    pub const SIGNATURE: usize = 36;
    pub const ORGANISATION: usize = 39;
    pub const COMPRESSION: usize = 41;
    pub const INDEX_FORMAT: usize = 43;
    pub const IS_VARIABLE: usize = 48;
    pub const LENGTHS: usize = 54;
}

const SEQUENTIAL: u8 = 1;
const INDEXED: u8 = 2;

/// A record header's first half-byte. The lower values are for system records and deleted ones.
const DATA: u8 = 4;
/// Those of an indexed file's records that have shrunk or moved, and of pointers to them.
const REWRITTEN: RangeInclusive<u8> = 5..=8;

pub(super) struct MicroFocus {
    setup: Setup,
    record_header_len: usize,
}

impl MicroFocus {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            record_header_len: if setup.prefix + setup.catalog.longest() < 4095 { 2 } else { 4 },
        }
    }

    /// What brings the next header to a multiple of 4.
    fn padding(&self, len: usize) -> usize {
        let total = self.record_header_len + len;
        total.next_multiple_of(4) - total
    }
}

impl Framer for MicroFocus {
    fn read_file_header(&mut self, unread: Unread<'_>) -> Result<Cut, Error> {
        use file_header::{COMPRESSION, INTEGRITY, LARGE, LEN, ORGANISATION, SMALL};
        let header = unread.bytes;
        if unread.awaits(LEN) {
            return Ok(Cut::NeedMore(LEN));
        }
        if header.is_empty() {
            return Ok(Cut::Skip(0));
        }
        let is_readable = header.len() >= LEN
            && matches!(header[ORGANISATION], SEQUENTIAL | INDEXED)
            && header[COMPRESSION] == 0;
        self.record_header_len = match header.first_chunk() {
            Some(&SMALL) if is_readable => 2,
            Some(&LARGE) if is_readable => 4,
            _ => {
                return Err(
                    Error::new(Fault::BadFileHeader).showing(&header[..header.len().min(4)])
                );
            }
        };
        // The other formats do not align their records to 4 bytes.
        let index_format = header[file_header::INDEX_FORMAT];
        if header[ORGANISATION] == INDEXED && !matches!(index_format, 0 | 3 | 4) {
            return Err(Error::new(Fault::OtherIndexFormat).with_figures(index_format.into(), 0));
        }
        if header[ORGANISATION] == INDEXED && header[INTEGRITY..][..2] != [0, 0] {
            return Err(Error::new(Fault::UnclosedIndexedFile));
        }
        Ok(Cut::Skip(LEN))
    }

    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        let Some(header) = unread.bytes.get(..self.record_header_len) else {
            return unread.without_header(self.record_header_len);
        };
        if REWRITTEN.contains(&(header[0] >> 4)) {
            return Err(Error::new(Fault::RewrittenRecord).showing(header));
        }
        let kind @ 1..=DATA = header[0] >> 4 else {
            return Err(Error::new(Fault::BadRecordHeader).showing(header));
        };
        let len = header[1..]
            .iter()
            .fold(usize::from(header[0] & 15), |len, &byte| len << 8 | usize::from(byte));
        Ok(match self.setup.promised_record(unread, header.len(), len, self.padding(len))? {
            Cut::Record { header, len, trailer } if kind != DATA => {
                Cut::Skip(header + len + trailer)
            }
            cut => cut,
        })
    }

    fn write_file_header(&mut self, output: &mut Vec<u8>) {
        use file_header::{IS_VARIABLE, LARGE, LEN, LENGTHS, ORGANISATION, SIGNATURE, SMALL};
        let (catalog, mut header) = (self.setup.catalog, [0; LEN]);
        header[..4].copy_from_slice(if self.record_header_len == 2 { &SMALL } else { &LARGE });
        header[SIGNATURE..][..2].copy_from_slice(&[0x00, 0x3E]);
        (header[ORGANISATION], header[IS_VARIABLE]) = (SEQUENTIAL, 1);
        let lengths = [catalog.longest(), catalog.shortest()]
            .map(|len| ((self.setup.prefix + len) as u32).to_be_bytes());
        header[LENGTHS..][..8].copy_from_slice(lengths.as_flattened());
        output.extend_from_slice(&header);
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.setup.store_variable(record, data)
    }

    fn write(&mut self, record: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let longest = (1 << (8 * self.record_header_len - 4)) - 1;
        if record.len() > longest {
            return Err(Error::new(Fault::LongRecord).with_figures(longest, record.len()));
        }
        let header =
            u32::from(DATA) << 28 | (record.len() as u32) << (8 * (4 - self.record_header_len));
        output.extend_from_slice(&header.to_be_bytes()[..self.record_header_len]);
        output.extend_from_slice(record);
        output.resize(output.len() + self.padding(record.len()), 0);
        Ok(())
    }

    fn needed_header_len(&self) -> usize {
        file_header::LEN
    }
}
