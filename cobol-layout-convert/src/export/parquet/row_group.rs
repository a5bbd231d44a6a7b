//! Arrow batches to the compressed pages of one row group, with no file and no other thread.

use super::Compression;
use super::dictionary::repeats_by_column;
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, compute_leaves};
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;

/// Each column has a page and a dictionary in the making. They share this, however many columns there are.
const PAGE_MEMORY: usize = 16 << 20;

pub(super) struct RowGroup {
    columns: Vec<ArrowColumnWriter>,
}

impl RowGroup {
    /// The `sample` shows which columns need a dictionary.
    pub fn new(
        schema: &SchemaRef,
        compression: Compression,
        sample: &[RecordBatch],
    ) -> Result<Self, ParquetError> {
        let descriptor = ArrowSchemaConverter::new().convert(schema)?;
        let page_size = (PAGE_MEMORY / descriptor.num_columns().max(1)).clamp(4 << 10, 1 << 20);
        let mut properties = WriterProperties::builder()
            .set_compression(codec(compression))
            .set_data_page_size_limit(page_size)
            .set_dictionary_page_size_limit(page_size);
        for (column, repeats) in descriptor.columns().iter().zip(repeats_by_column(sample)) {
            properties = properties.set_column_dictionary_enabled(column.path().clone(), repeats);
        }
        // The parquet crate makes column writers only for a file. What they write can go into any other.
        let nowhere =
            ArrowWriter::try_new(std::io::sink(), schema.clone(), Some(properties.build()))?;
        Ok(Self { columns: nowhere.into_serialized_writer()?.1.create_column_writers(0)? })
    }

    pub fn add(&mut self, rows: &RecordBatch) -> Result<(), ParquetError> {
        let mut columns = self.columns.iter_mut();
        for (field, array) in rows.schema_ref().fields().iter().zip(rows.columns()) {
            for (leaf, column) in compute_leaves(field, array)?.iter().zip(&mut columns) {
                column.write(leaf)?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<ArrowColumnChunk>, ParquetError> {
        self.columns.into_iter().map(ArrowColumnWriter::close).collect()
    }
}

fn codec(compression: Compression) -> parquet::basic::Compression {
    match compression {
        Compression::Snappy => parquet::basic::Compression::SNAPPY,
        #[cfg(feature = "zstd")]
        Compression::Zstd => parquet::basic::Compression::ZSTD(Default::default()),
        Compression::None => parquet::basic::Compression::UNCOMPRESSED,
    }
}
