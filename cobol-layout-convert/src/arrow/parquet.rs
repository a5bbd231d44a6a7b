//! Arrow batches to a Parquet file.

use super::Decoding;
use super::assemble::Assembler;
use crate::batch::Batch;
use crate::{Converter, Error, Summary};
use arrow_array::RecordBatch;
use arrow_schema::ArrowError;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use std::io::{self, Read, Write};

const BATCH_LIMITS: (usize, usize) = (1 << 20, 8192);
/// A row group is held in memory until it is written, so it ends at this size.
const ROW_GROUP_MEMORY: usize = 64 << 20;

#[derive(Default)]
struct Product {
    assembler: Assembler,
    rows: Option<Result<RecordBatch, ArrowError>>,
}

fn unwritten(error: ParquetError) -> Error {
    Error::Write(match error {
        ParquetError::External(cause) => {
            cause.downcast::<io::Error>().map_or_else(io::Error::other, |cause| *cause)
        }
        other => io::Error::other(other),
    })
}

pub(crate) fn write(
    converter: &Converter,
    input: impl Read + Send,
    output: impl Write + Send,
) -> Result<Summary, Error> {
    let Decoding { plans, schema, .. } = Decoding::new(converter, None)?;
    if schema.fields().is_empty() {
        return Err(Error::Selection(
            "Parquet needs a column, and this layout has no named field".to_owned(),
        ));
    }
    // Each column has a page and a dictionary in the making, however many columns there are.
    let page_size =
        (ROW_GROUP_MEMORY / 4 / schema.flattened_fields().len()).clamp(4 << 10, 1 << 20);
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_data_page_size_limit(page_size)
        .set_dictionary_page_size_limit(page_size);
    let mut writer =
        ArrowWriter::try_new(output, schema, Some(properties.build())).map_err(unwritten)?;
    let work = |batch: &mut Batch, product: &mut Product| {
        product.rows = Some(product.assembler.assemble(&plans, None, batch))
    };
    let (summary, outcome) = converter.process(input, BATCH_LIMITS, work, |product| {
        let Some(rows) = product.rows.take() else { return Ok(()) };
        writer.write(&rows.map_err(|error| unwritten(error.into()))?).map_err(unwritten)?;
        if writer.memory_size() >= ROW_GROUP_MEMORY
            && writer.in_progress_size() >= ROW_GROUP_MEMORY / 8
        {
            writer.flush().map_err(unwritten)
        } else {
            Ok(())
        }
    });
    outcome
        .and_then(|()| writer.into_inner().map_err(unwritten)?.flush().map_err(Error::Write))
        .map(|()| summary)
}
