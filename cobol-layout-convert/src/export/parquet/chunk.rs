//! A column's pages as the file has them, with what the footer says of them.

use super::bounds::{Bounds, statistics};
use bytes::{Buf, Bytes};
use parquet::basic::{BoundaryOrder, Compression, Encoding, Type};
use parquet::column::page::{CompressedPage, PageWriteSpec, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::{
    ColumnChunkMetaData, ColumnIndexBuilder, OffsetIndexBuilder, PageEncodingStats,
};
use parquet::file::page_index::column_index::ColumnIndexMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};
use std::collections::VecDeque;
use std::io::{self, Read};

/// More than the header of any page.
const HEADER_ROOM: usize = 64;

/// A page with its header.
pub(super) struct StoredPage {
    bytes: Bytes,
    encoding: Encoding,
    written: PageWriteSpec,
}

impl StoredPage {
    pub fn new(page: CompressedPage) -> Result<Self> {
        let encoding = page.encoding();
        let mut output =
            TrackedWrite::new(Vec::with_capacity(page.compressed_size() + HEADER_ROOM));
        let written = SerializedPageWriter::new(&mut output).write_page(page)?;
        Ok(Self { bytes: output.into_inner()?.into(), encoding, written })
    }
}

pub(super) struct DataPage {
    pub page: StoredPage,
    pub rows: usize,
    pub nulls: usize,
    /// `None` if it has only nulls.
    pub bounds: Option<Bounds>,
}

/// Its offsets count from its own start, so it can go anywhere in a file.
pub(super) struct Chunk {
    pub pages: Pages,
    pub description: ColumnCloseResult,
}

impl Chunk {
    pub fn new(
        column: ColumnDescPtr,
        compression: Compression,
        dictionary: Option<StoredPage>,
        data_pages: Vec<DataPage>,
    ) -> Result<Self> {
        let data_start = dictionary.as_ref().map_or(0, |page| page.bytes.len());
        let (mut offsets, mut bounds, mut end) = (OffsetIndexBuilder::new(), None, data_start);
        let (mut rows, mut slots, mut nulls) = (0, 0, 0);
        for data in &data_pages {
            offsets.append_offset_and_size(end as i64, data.page.bytes.len() as i32);
            offsets.append_row_count(data.rows as i64);
            Bounds::widen(&mut bounds, data.bounds.clone());
            end += data.page.bytes.len();
            slots += i64::from(data.page.written.num_values);
            rows += data.rows as u64;
            nulls += data.nulls as u64;
        }

        let all_pages = || dictionary.iter().chain(data_pages.iter().map(|data| &data.page));
        let counts = count_by_encoding(all_pages());
        let encodings = counts.iter().map(|count| count.encoding).chain([Encoding::RLE]).collect();
        let uncompressed: usize = all_pages().map(|page| page.written.uncompressed_size).sum();
        let metadata = ColumnChunkMetaData::builder(column.clone())
            .set_compression(compression)
            .set_encodings(encodings)
            .set_page_encoding_stats(counts)
            .set_dictionary_page_offset(dictionary.is_some().then_some(0))
            .set_data_page_offset(data_start as i64)
            .set_total_compressed_size(end as i64)
            .set_total_uncompressed_size(uncompressed as i64)
            .set_num_values(slots)
            .set_statistics(statistics(bounds.as_ref(), nulls, &column));
        let description = ColumnCloseResult {
            bytes_written: end as u64,
            rows_written: rows,
            metadata: metadata.build()?,
            bloom_filter: None,
            column_index: Some(column_index(&column, &data_pages)?),
            offset_index: Some(offsets.build()),
        };
        Ok(Self { pages: Pages(all_pages().map(|page| page.bytes.clone()).collect()), description })
    }
}

/// A chunk's bytes, which the parquet crate reads as if they were a file. Joining them would be one more copy.
#[derive(Clone)]
pub(super) struct Pages(VecDeque<Bytes>);

impl Read for Pages {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(page) = self.0.front_mut() else { return Ok(0) };
        let count = page.reader().read(buffer)?;
        if page.is_empty() {
            self.0.pop_front();
        }
        Ok(count)
    }
}

impl Length for Pages {
    fn len(&self) -> u64 {
        self.0.iter().map(|page| page.len() as u64).sum()
    }
}

impl ChunkReader for Pages {
    type T = Self;

    fn get_read(&self, start: u64) -> Result<Self> {
        let mut rest = self.clone();
        io::copy(&mut rest.by_ref().take(start), &mut io::sink())?;
        Ok(rest)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        let mut bytes = vec![0; length];
        self.get_read(start)?.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

/// By these a reader knows whether the dictionary has all the values, so that it can search just that.
fn count_by_encoding<'a>(pages: impl Iterator<Item = &'a StoredPage>) -> Vec<PageEncodingStats> {
    let mut counts: Vec<PageEncodingStats> = Vec::new();
    for page in pages {
        let (page_type, encoding) = (page.written.page_type, page.encoding);
        match counts
            .iter_mut()
            .find(|known| (known.page_type, known.encoding) == (page_type, encoding))
        {
            Some(known) => known.count += 1,
            None => counts.push(PageEncodingStats { page_type, encoding, count: 1 }),
        }
    }
    counts
}

/// The bounds of each page. They are not said to be in any order, which is always true to say.
fn column_index(column: &ColumnDescriptor, pages: &[DataPage]) -> Result<ColumnIndexMetaData> {
    let mut index = ColumnIndexBuilder::new(column.physical_type());
    let nan_count = (column.physical_type() == Type::DOUBLE).then_some(0);
    for page in pages {
        let stored = page.bounds.as_ref().map(|bounds| bounds.stored(column));
        let [least, greatest] = stored.unwrap_or_default();
        index.append(page.bounds.is_none(), least, greatest, page.nulls as i64, nan_count);
    }
    index.set_boundary_order(BoundaryOrder::UNORDERED);
    index.build()
}
