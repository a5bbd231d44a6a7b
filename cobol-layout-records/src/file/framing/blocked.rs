//! Blocks that each follow a BDW, and hold fixed records, variable ones, or the segments of spanned ones.

use super::framer::{Cut, Framer, Setup, Unread};
use super::length_field::LengthField;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted, LARGEST_PLAIN_BLOCK, Node};
use std::vec::Vec;

/// The third byte of a segment's header.
mod segment {
    pub const WHOLE: u8 = 0;
    pub const FIRST: u8 = 1;
    pub const LAST: u8 = 2;
    pub const MIDDLE: u8 = 3;
}

/// Where a reader or writer is in its block.
#[derive(Default)]
struct Block {
    unread: usize,
    /// With its BDW; 0 if no block is open.
    written: usize,
}

impl Block {
    fn read_bdw(&mut self, header: [u8; 4], least_content: usize) -> Result<Cut, Error> {
        let length = match header {
            [0x80..=0xFF, ..] => u32::from_be_bytes(header) & 0x7FFF_FFFF,
            [high, low, 0, 0] => u16::from_be_bytes([high, low]).into(),
            _ => 0,
        };
        if (length as usize) < 4 + least_content {
            return Err(Error::new(Fault::BadBdw).showing(&header));
        }
        self.unread = length as usize - 4;
        Ok(Cut::Skip(4))
    }

    /// Makes room for `len` more bytes, in a new block if this one would outgrow `size`.
    fn reserve(&mut self, len: usize, size: usize, output: &mut Vec<u8>) {
        if self.written + len > size {
            self.close(output);
        }
        if self.written == 0 {
            output.extend_from_slice(&[0; 4]);
            self.written = 4;
        }
        self.written += len;
    }

    fn close(&mut self, output: &mut [u8]) {
        let length @ 1.. = core::mem::take(&mut self.written) else { return };
        let bdw = if length > LARGEST_PLAIN_BLOCK {
            length as u32 | 1 << 31
        } else {
            (length as u32) << 16
        };
        let start = output.len() - length;
        output[start..start + 4].copy_from_slice(&bdw.to_be_bytes());
    }
}

pub(super) struct Blocked {
    setup: Setup,
    block: Block,
    /// A spanned record has been started.
    is_in_record: bool,
}

impl Blocked {
    pub fn new(setup: Setup) -> Self {
        Self { setup, block: Block::default(), is_in_record: false }
    }
}

impl Framer for Blocked {
    fn read(&mut self, unread: Unread<'_>, assembled: &mut Vec<u8>) -> Result<Cut, Error> {
        let Some(&header @ [high, low, kind, zero]) = unread.bytes.first_chunk() else {
            return match unread.without_header(4)? {
                Cut::End if self.block.unread > 0 || self.is_in_record => {
                    Err(Error::new(Fault::CutHeader))
                }
                cut => Ok(cut),
            };
        };
        if self.block.unread == 0 {
            return self.block.read_bdw(header, 4);
        }
        let total = usize::from(u16::from_be_bytes([high, low]));
        if total < 4 || kind > segment::MIDDLE || zero != 0 {
            return Err(Error::new(Fault::BadRdw).showing(&header));
        }
        if total > self.block.unread
            || self.is_in_record == matches!(kind, segment::WHOLE | segment::FIRST)
        {
            return Err(Error::new(Fault::BadSegment).showing(&header));
        }
        let cut = self.setup.promised_record(unread, 4, total - 4, 0)?;
        if matches!(cut, Cut::NeedMore(_)) {
            return Ok(cut);
        }
        self.block.unread -= total;
        if kind == segment::WHOLE {
            return Ok(cut);
        }
        assembled.extend_from_slice(&unread.bytes[4..total]);
        if assembled.len() > self.setup.most_bytes() {
            return Err(Error::new(Fault::HugeRecord)
                .with_figures(self.setup.catalog.longest(), assembled.len()));
        }
        self.is_in_record = kind != segment::LAST;
        Ok(Cut::Part { header: 4, total, ends_record: kind == segment::LAST })
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.setup.store_variable(record, data)
    }

    fn write(&mut self, record: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let (mut rest, size) = (record, self.setup.block_size);
        let longest_segment = size.min(LARGEST_PLAIN_BLOCK) - 8;
        let mut kind = if rest.len() > longest_segment { segment::FIRST } else { segment::WHOLE };
        loop {
            let data;
            (data, rest) = rest.split_at(rest.len().min(longest_segment));
            self.block.reserve(4 + data.len(), size, output);
            let [high, low] = (data.len() as u16 + 4).to_be_bytes();
            output.extend_from_slice(&[high, low, kind, 0]);
            output.extend_from_slice(data);
            if rest.is_empty() {
                return Ok(());
            }
            // A record's segments must each be in a block of their own.
            self.block.close(output);
            kind = if rest.len() > longest_segment { segment::MIDDLE } else { segment::LAST };
        }
    }

    fn open_block_len(&self) -> usize {
        self.block.written
    }

    fn close_block(&mut self, output: &mut [u8]) {
        self.block.close(output);
    }

    fn can_split(&self) -> bool {
        self.block.unread == 0
    }
}

pub(super) struct BlockedFixed {
    setup: Setup,
    block: Block,
}

impl BlockedFixed {
    pub fn new(setup: Setup) -> Self {
        Self { setup, block: Block::default() }
    }
}

impl Framer for BlockedFixed {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        let stride = self.setup.stride;
        if self.block.unread == 0 {
            let Some(&header) = unread.bytes.first_chunk() else { return unread.without_header(4) };
            let cut = self.block.read_bdw(header, 1)?;
            if !self.block.unread.is_multiple_of(stride) {
                return Err(Error::new(Fault::UnevenBlock)
                    .showing(&header)
                    .with_figures(stride, self.block.unread));
            }
            return Ok(cut);
        }
        match unread.bare_record(stride)? {
            Cut::End => Err(Error::new(Fault::CutHeader)),
            cut @ Cut::Record { .. } => {
                self.block.unread -= stride;
                Ok(cut)
            }
            cut => Ok(cut),
        }
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.setup.store_fixed(record, data)
    }

    fn write(&mut self, data: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.block.reserve(data.len(), self.setup.block_size, output);
        output.extend_from_slice(data);
        Ok(())
    }

    fn open_block_len(&self) -> usize {
        self.block.written
    }

    fn close_block(&mut self, output: &mut [u8]) {
        self.block.close(output);
    }

    fn is_padded(&self) -> bool {
        true
    }

    fn can_split(&self) -> bool {
        self.block.unread == 0
    }
}

/// Blocks of records that each have their length in a field. Mostly, that is a copybook which starts with the RDW.
pub(super) struct BlockedLengthField {
    records: LengthField,
    setup: Setup,
    block: Block,
}

impl BlockedLengthField {
    pub fn new(setup: Setup) -> Result<Self, Error> {
        Ok(Self { records: LengthField::new(setup)?, setup, block: Block::default() })
    }
}

impl Framer for BlockedLengthField {
    fn read(&mut self, unread: Unread<'_>, assembled: &mut Vec<u8>) -> Result<Cut, Error> {
        if self.block.unread == 0 {
            let Some(&header) = unread.bytes.first_chunk() else { return unread.without_header(4) };
            return self.block.read_bdw(header, 1);
        }
        match self.records.read(unread, assembled)? {
            Cut::End => Err(Error::new(Fault::CutHeader)),
            cut @ Cut::Record { len, .. } => {
                let header = &unread.bytes[..len.min(4)];
                if self.records.is_rdw()
                    && matches!(header, [_, _, segment::FIRST..=segment::MIDDLE, 0])
                {
                    return Err(Error::new(Fault::SpannedRecord).showing(header));
                }
                let overrun = || Error::new(Fault::BadSegment).showing(header);
                self.block.unread = self.block.unread.checked_sub(len).ok_or_else(overrun)?;
                Ok(cut)
            }
            cut => Ok(cut),
        }
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.records.store(record, data)?;
        // The RDW's second half is mostly a FILLER, which starts out as spaces. z/OS wants zeros there.
        let is_filler = |node: &Node| node.has(Node::FILLER) && (node.offset, node.len) == (2, 2);
        if self.records.is_rdw()
            && let Some(rest) = data.get_mut(2..4)
            && rest == [self.setup.catalog.encoding().space(); 2]
            && self.setup.catalog.records[record.kind].nodes.iter().any(is_filler)
        {
            rest.fill(0);
        }
        Ok(())
    }

    fn write(&mut self, data: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        self.block.reserve(data.len(), self.setup.block_size, output);
        output.extend_from_slice(data);
        Ok(())
    }

    fn open_block_len(&self) -> usize {
        self.block.written
    }

    fn close_block(&mut self, output: &mut [u8]) {
        self.block.close(output);
    }

    fn can_split(&self) -> bool {
        self.block.unread == 0
    }
}
