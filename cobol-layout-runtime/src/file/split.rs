//! Ranges of a file that can be read on their own.

use super::headers::micro_focus;
use super::{FileFormat, Frames, Framing, Stream};
use crate::Error;
use core::ops::Range;
use std::io::{self, Chain, Cursor, Read, Seek, SeekFrom, Take};
use std::vec::Vec;

/// A range of a file that starts and ends between records. See [`Reader::splits`](crate::Reader::splits).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Split {
    start: u64,
    end: u64,
    first_record: u64,
}

impl Split {
    /// Rebuilds a split from its parts, as a worker on another machine would.
    pub fn new(range: Range<u64>, first_record: u64) -> Self {
        Self { start: range.start, end: range.end, first_record }
    }

    /// Its byte offsets in the file.
    pub fn range(self) -> Range<u64> {
        self.start..self.end
    }

    /// The number of its first record in the whole file, from 1.
    pub fn first_record(self) -> u64 {
        self.first_record
    }

    /// The file's own header, if its records cannot be read without it, and then this range.
    #[doc(hidden)]
    pub fn open<R: Read + Seek>(
        self,
        mut file: R,
        format: FileFormat,
    ) -> io::Result<Chain<Cursor<Vec<u8>>, Take<R>>> {
        let mut header = Vec::new();
        if format.framing == Framing::MicroFocus {
            file.seek(SeekFrom::Start(format.skip_bytes))?;
            file.by_ref().take(micro_focus::FILE_HEADER as u64).read_to_end(&mut header)?;
        }
        file.seek(SeekFrom::Start(self.start))?;
        Ok(Cursor::new(header).chain(file.take(self.end.saturating_sub(self.start))))
    }
}

impl<R: Read + Seek> Frames<Stream<R>> {
    #[allow(missing_docs, reason = "internal")]
    pub fn splits(mut self, size: u64) -> Result<Vec<Split>, Error> {
        self.start()?;
        if self.format.framing == Framing::Fixed {
            let (start, end) = (self.offset, self.source.input_mut().seek(SeekFrom::End(0))?);
            let stride = self.format.stride(self.catalog) as u64;
            let records = size.div_ceil(stride).clamp(1, end.div_ceil(stride).max(1));
            let split = |index: u64| {
                let from = start + index * records * stride;
                Split::new(from..end.min(from + records * stride), index * records + 1)
            };
            return Ok((0..end.saturating_sub(start).div_ceil(records * stride))
                .map(split)
                .collect());
        }
        let (mut splits, mut open) = (Vec::new(), Split::new(self.offset..self.offset, 1));
        while self.next_frame()?.is_some() {
            open.end = self.offset;
            if open.end - open.start >= size && self.block_left == 0 {
                splits.push(core::mem::replace(
                    &mut open,
                    Split::new(self.offset..self.offset, self.number + 1),
                ));
            }
        }
        splits.extend((open.end > open.start).then_some(open));
        Ok(splits)
    }
}
