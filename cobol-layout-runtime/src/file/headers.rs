//! The bytes of record, block and file headers, in both directions.

use super::Framing;
use super::format::LARGEST_PLAIN_BLOCK;
use crate::schema::Catalog;
use std::vec::Vec;

/// The third byte of a segment's header.
pub(super) mod segment {
    pub const WHOLE: u8 = 0;
    pub const FIRST: u8 = 1;
    pub const LAST: u8 = 2;
    pub const MIDDLE: u8 = 3;
}

/// A header that is only a length.
#[derive(Clone, Copy)]
pub(super) struct LengthPrefix {
    pub size: usize,
    /// How many of its bytes hold the length. Any others are zero.
    width: usize,
    little_endian: bool,
    /// What the length counts beyond the record's data.
    extra: usize,
}

impl LengthPrefix {
    pub fn of(framing: Framing) -> Option<Self> {
        let (size, width, little_endian, extra) = match framing {
            Framing::Rdw => (4, 2, false, 4),
            Framing::RdwLe => (4, 2, true, 4),
            Framing::RdwExclusive | Framing::GnuCobol => (4, 2, false, 0),
            Framing::RdwLeExclusive => (4, 2, true, 0),
            Framing::GnuCobol1 => (4, 4, false, 0),
            Framing::GnuCobol2 => (4, 4, true, 0),
            Framing::GnuCobol3 => (2, 2, false, 0),
            _ => return None,
        };
        Some(Self { size, width, little_endian, extra })
    }

    pub fn is_rdw(self) -> bool {
        self.width < self.size
    }

    /// The length of the data, if the header is valid.
    #[inline]
    pub fn read(self, header: &[u8]) -> Option<usize> {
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

    pub fn longest(self) -> usize {
        match (self.width, self.extra, self.little_endian) {
            (4, ..) => u32::MAX as usize,
            // z/OS takes no longer record.
            (_, 4, false) => LARGEST_PLAIN_BLOCK - 4,
            _ => usize::from(u16::MAX) - self.extra,
        }
    }

    pub fn write(self, len: usize, output: &mut Vec<u8>) {
        let length = ((len + self.extra) as u32) << (8 * (4 - self.width));
        let header = if self.little_endian { length.to_le_bytes() } else { length.to_be_bytes() };
        output.extend_from_slice(&header[..self.size]);
    }
}

/// The length of a block's contents, if its BDW is valid.
pub(super) fn read_bdw(header: [u8; 4]) -> Option<usize> {
    let length = match header {
        [0x80..=0xFF, ..] => u32::from_be_bytes(header) & 0x7FFF_FFFF,
        [high, low, 0, 0] => u16::from_be_bytes([high, low]).into(),
        _ => return None,
    };
    (length >= 8).then(|| length as usize - 4)
}

pub(super) fn bdw(length: usize) -> [u8; 4] {
    (if length > LARGEST_PLAIN_BLOCK { length as u32 | 1 << 31 } else { (length as u32) << 16 })
        .to_be_bytes()
}

/// A Micro Focus variable record sequential file.
pub(super) mod micro_focus {
    use super::{Catalog, Vec};

    pub const FILE_HEADER: usize = 128;
    pub const DATA: u8 = 4;
    const SMALL: [u8; 4] = [0x30, 0x7E, 0, 0];
    const LARGE: [u8; 4] = [0x30, 0, 0, 0x7C];
    /// Bytes that every header has, and where.
    const SIGNATURE: ([u8; 2], usize) = ([0x00, 0x3E], 36);
    const ORGANISATION: usize = 39;
    const COMPRESSION: usize = 41;
    const IS_VARIABLE: usize = 48;
    const LENGTHS: usize = 54;

    /// The size of each record's header, if this is a file that we can read.
    pub fn read_file_header(header: &[u8]) -> Option<usize> {
        let is_readable =
            header.len() >= FILE_HEADER && header[ORGANISATION] == 1 && header[COMPRESSION] == 0;
        [(SMALL, 2), (LARGE, 4)]
            .into_iter()
            .find(|(start, _)| is_readable && header.starts_with(start))
            .map(|(_, size)| size)
    }

    /// Returns the size of each record's header.
    pub fn write_file_header(catalog: &Catalog, output: &mut Vec<u8>) -> usize {
        let mut header = [0; FILE_HEADER];
        let is_small = catalog.longest() < 4095;
        header[..4].copy_from_slice(if is_small { &SMALL } else { &LARGE });
        (header[ORGANISATION], header[IS_VARIABLE]) = (1, 1);
        header[SIGNATURE.1..][..2].copy_from_slice(&SIGNATURE.0);
        let lengths = [catalog.longest(), catalog.shortest()].map(|len| (len as u32).to_be_bytes());
        header[LENGTHS..][..8].copy_from_slice(lengths.as_flattened());
        output.extend_from_slice(&header);
        if is_small { 2 } else { 4 }
    }

    /// A record header's type and length.
    pub fn read_record_header(header: &[u8]) -> (u8, usize) {
        (
            header[0] >> 4,
            header[1..]
                .iter()
                .fold(usize::from(header[0] & 15), |len, &byte| len << 8 | usize::from(byte)),
        )
    }

    pub fn write_record(header_size: usize, record: &[u8], output: &mut Vec<u8>) {
        let header = u32::from(DATA) << 28 | (record.len() as u32) << (8 * (4 - header_size));
        output.extend_from_slice(&header.to_be_bytes()[..header_size]);
        output.extend_from_slice(record);
        output.resize(output.len() + padding(header_size + record.len()), 0);
    }

    pub fn padding(len: usize) -> usize {
        len.next_multiple_of(4) - len
    }
}
