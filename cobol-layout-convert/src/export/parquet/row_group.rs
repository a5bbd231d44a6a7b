//! Arrow batches to the compressed pages of one row group, with no file and no other thread.
//!
//! The parquet crate's writers take one value at a time, for its levels, its bounds and its encoding. Here each of
//! those is a loop over a whole array, and the crate writes only the headers and the footer.

use super::chunk::Chunk;
use super::column::ColumnEncoder;
use super::compression::{Compression, Compressor};
use super::dictionary::Dictionary;
use super::levels::for_each_leaf;
use super::sampling::repeats_by_column;
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use parquet::arrow::ArrowSchemaConverter;
use parquet::basic::Type;
use parquet::errors::Result;

/// Each column has a page and a dictionary in the making. They share this, however many columns there are.
const PAGE_MEMORY: usize = 16 << 20;

pub(super) struct RowGroup {
    columns: Vec<ColumnEncoder>,
    compressor: Compressor,
}

impl RowGroup {
    /// The `sample` shows which columns need a dictionary.
    pub fn new(
        schema: &SchemaRef,
        compression: Compression,
        sample: &[RecordBatch],
    ) -> Result<Self> {
        let descriptor = ArrowSchemaConverter::new().convert(schema)?;
        let page_size = (PAGE_MEMORY / descriptor.num_columns().max(1)).clamp(4 << 10, 1 << 20);
        let mut columns = Vec::new();
        for (column, repeats) in descriptor.columns().iter().zip(repeats_by_column(sample)) {
            // Older readers know no dictionary of long decimals.
            let has_dictionary = repeats && column.physical_type() != Type::FIXED_LEN_BYTE_ARRAY;
            let dictionary = has_dictionary.then(Dictionary::default);
            columns.push(ColumnEncoder::new(column.clone(), page_size, dictionary));
        }
        Ok(Self { columns, compressor: Compressor::new(compression)? })
    }

    pub fn add(&mut self, rows: &RecordBatch) -> Result<()> {
        let mut next = 0;
        for_each_leaf(rows.columns(), rows.num_rows(), &mut |leaf| {
            next += 1;
            self.columns[next - 1].add(&leaf, &mut self.compressor)
        })
    }

    pub fn finish(mut self) -> Result<Vec<Chunk>> {
        self.columns.into_iter().map(|column| column.finish(&mut self.compressor)).collect()
    }
}
