//! Ranges of a file that can be read on their own.

use cobol_layout_runtime::FileFormat;
use cobol_layout_runtime::internal::Catalog;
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

/// A split that is being read.
#[derive(Clone, Copy, Debug)]
pub struct OpenSplit {
    pub(super) split: Split,
    /// Its last record is the file's.
    pub(super) reaches_end: bool,
}

type SplitBytes<R> = Chain<Cursor<Vec<u8>>, Take<R>>;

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
        catalog: &'static Catalog,
        file_format: FileFormat,
    ) -> io::Result<(OpenSplit, SplitBytes<R>)> {
        let data_end =
            file.seek(SeekFrom::End(0))?.saturating_sub(file_format.trailer_len() as u64);
        let mut header = Vec::new();
        if let Ok(len @ 1..) =
            super::framing::framer(file_format, catalog).map(|framer| framer.needed_header_len())
        {
            file.seek(SeekFrom::Start(file_format.header_len()))?;
            file.by_ref().take(len as u64).read_to_end(&mut header)?;
        }
        file.seek(SeekFrom::Start(self.start))?;
        let bytes =
            Cursor::new(header).chain(file.take(self.end.min(data_end).saturating_sub(self.start)));
        Ok((OpenSplit { split: self, reaches_end: self.end >= data_end }, bytes))
    }
    pub(super) fn of_fixed_records(
        Range { start, end }: Range<u64>,
        stride: u64,
        size: u64,
    ) -> Vec<Self> {
        let records = size.div_ceil(stride).clamp(1, end.div_ceil(stride).max(1));
        let split = |index: u64| {
            let from = start + index * records * stride;
            Self::new(from..end.min(from + records * stride), index * records + 1)
        };
        (0..end.saturating_sub(start).div_ceil(records * stride)).map(split).collect()
    }
}
