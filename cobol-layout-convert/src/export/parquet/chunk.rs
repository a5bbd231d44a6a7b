//! A column's pages as the file has them, with what the footer says of them.

use super::bounds::{Bounds, statistics};
use bytes::Bytes;
use parquet::basic::{BoundaryOrder, Compression, Encoding, Type};
use parquet::column::page::{CompressedPage, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::{
    ColumnChunkMetaData, ColumnIndexBuilder, OffsetIndexBuilder, PageEncodingStats,
};
use parquet::file::page_index::column_index::ColumnIndexMetaData;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

/// More than the header of any page.
const HEADER_ROOM: usize = 64;

pub(super) struct DataPage {
    pub page: CompressedPage,
    pub rows: usize,
    pub nulls: usize,
    /// `None` if it has only nulls.
    pub bounds: Option<Bounds>,
}

/// Its offsets count from its own start, so it can go anywhere in a file.
pub(super) struct Chunk {
    pub bytes: Bytes,
    pub description: ColumnCloseResult,
}

impl Chunk {
    pub fn new(
        column: ColumnDescPtr,
        compression: Compression,
        dictionary: Option<CompressedPage>,
        pages: Vec<DataPage>,
    ) -> Result<Self> {
        let all_pages = || dictionary.iter().chain(pages.iter().map(|data| &data.page));
        let counts = count_by_encoding(all_pages());
        let encodings = counts.iter().map(|count| count.encoding).chain([Encoding::RLE]).collect();
        let room = all_pages().map(|page| page.compressed_size() + HEADER_ROOM).sum();
        let column_index = column_index(&column, &pages)?;
        let metadata = ColumnChunkMetaData::builder(column.clone())
            .set_compression(compression)
            .set_encodings(encodings)
            .set_page_encoding_stats(counts)
            .set_dictionary_page_offset(dictionary.is_some().then_some(0));

        let mut output = TrackedWrite::new(Vec::with_capacity(room));
        let mut writer = SerializedPageWriter::new(&mut output);
        let (mut data_start, mut uncompressed) = (0, 0);
        if let Some(dictionary) = dictionary {
            let written = writer.write_page(dictionary)?;
            (data_start, uncompressed) = (written.bytes_written, written.uncompressed_size);
        }
        let (mut offsets, mut bounds) = (OffsetIndexBuilder::new(), None);
        let (mut rows, mut slots, mut nulls) = (0, 0, 0);
        for data in pages {
            let written = writer.write_page(data.page)?;
            offsets.append_offset_and_size(written.offset as i64, written.compressed_size as i32);
            offsets.append_row_count(data.rows as i64);
            Bounds::widen(&mut bounds, data.bounds);
            uncompressed += written.uncompressed_size;
            slots += i64::from(written.num_values);
            rows += data.rows as u64;
            nulls += data.nulls as u64;
        }
        let bytes = Bytes::from(output.into_inner()?);

        let metadata = metadata
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size(uncompressed as i64)
            .set_num_values(slots)
            .set_data_page_offset(data_start as i64)
            .set_statistics(statistics(bounds.as_ref(), nulls, &column));
        let description = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: rows,
            metadata: metadata.build()?,
            bloom_filter: None,
            column_index: Some(column_index),
            offset_index: Some(offsets.build()),
        };
        Ok(Self { bytes, description })
    }
}

/// By these a reader knows whether the dictionary has all the values, so that it can search just that.
fn count_by_encoding<'a>(
    pages: impl Iterator<Item = &'a CompressedPage>,
) -> Vec<PageEncodingStats> {
    let mut counts: Vec<PageEncodingStats> = Vec::new();
    for page in pages {
        let (page_type, encoding) = (page.page_type(), page.encoding());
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
