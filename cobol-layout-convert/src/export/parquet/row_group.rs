//! Arrow batches to the compressed pages of one row group, with no file and no other thread.
//!
//! The parquet crate encodes. All that is ours is the choice of each column's encoding.

use super::compression::Compression;
use super::sampling::repeats_by_column;
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, compute_leaves};
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::{self, Encoding, Type};
use parquet::errors::Result;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};

/// Each column has a page and a dictionary in the making. They share this, however many columns there are.
const PAGE_MEMORY: usize = 16 << 20;
/// The crate sets aside 1 MiB for each column of deltas, and 64 KiB for each dictionary.
const MOST_DELTA_COLUMNS: usize = 256;
const MOST_DICTIONARY_COLUMNS: usize = 2000;

/// What every file of ours has.
pub(super) fn file_properties() -> WriterPropertiesBuilder {
    // Without this mark of a writer that knows the Gregorian calendar, Spark 3 refuses any date before 1582.
    let calendar = KeyValue::new("org.apache.spark.version".to_owned(), "3.0.0".to_owned());
    // Coercion calls a list's inner field `element`, as the format requires.
    WriterProperties::builder().set_coerce_types(true).set_key_value_metadata(Some(vec![calendar]))
}

pub(super) struct RowGroup(Vec<ArrowColumnWriter>);

impl RowGroup {
    /// The `sample` shows which columns need a dictionary.
    pub fn new(
        schema: &SchemaRef,
        compression: Compression,
        sample: &[RecordBatch],
    ) -> Result<Self> {
        let properties = column_properties(schema, compression, sample)?;
        let writer = ArrowWriter::try_new(std::io::sink(), schema.clone(), Some(properties))?;
        let (_, factory) = writer.into_serialized_writer()?;
        factory.create_column_writers(0).map(Self)
    }

    pub fn add(&mut self, rows: &RecordBatch) -> Result<()> {
        let mut writers = self.0.iter_mut();
        for (field, column) in rows.schema_ref().fields().iter().zip(rows.columns()) {
            for (leaf, writer) in compute_leaves(field, column)?.iter().zip(&mut writers) {
                writer.write(leaf)?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<ArrowColumnChunk>> {
        self.0.into_iter().map(ArrowColumnWriter::close).collect()
    }
}

fn column_properties(
    schema: &SchemaRef,
    compression: Compression,
    sample: &[RecordBatch],
) -> Result<WriterProperties> {
    let descriptor = ArrowSchemaConverter::new().with_coerce_types(true).convert(schema)?;
    let count = descriptor.num_columns();
    let page_size = (PAGE_MEMORY / count.max(1)).clamp(4 << 10, 1 << 20);
    let mut properties = file_properties()
        .set_compression(compression.codec())
        .set_dictionary_enabled(false)
        .set_write_batch_size(8192)
        .set_data_page_size_limit(page_size)
        .set_dictionary_page_size_limit(page_size);
    for (column, repeats) in descriptor.columns().iter().zip(repeats_by_column(sample)) {
        let path = || column.path().clone();
        match column.physical_type() {
            // Older readers know no dictionary of long decimals.
            Type::FIXED_LEN_BYTE_ARRAY => {}
            _ if repeats && count <= MOST_DICTIONARY_COLUMNS => {
                properties = properties.set_column_dictionary_enabled(path(), true);
            }
            // Packed deltas are as small as Snappy makes plain integers, in half the time.
            Type::INT32 | Type::INT64 if count <= MOST_DELTA_COLUMNS => {
                properties = properties.set_column_encoding(path(), Encoding::DELTA_BINARY_PACKED);
                if compression == Compression::Snappy {
                    properties =
                        properties.set_column_compression(path(), basic::Compression::UNCOMPRESSED);
                }
            }
            _ => {}
        }
    }
    Ok(properties.build())
}
