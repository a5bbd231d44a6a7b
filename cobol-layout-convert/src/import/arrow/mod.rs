//! Arrow batches and Parquet files to records.

mod cells;
mod column;
mod origin;
#[cfg(feature = "parquet")]
pub(super) mod parquet;

#[cfg(feature = "parquet")]
use self::parquet::Rejects;
use super::Import;
use super::flat::{RowReader, Take};
use super::records::Encoded;
use super::refusal::Refusal;
use super::table::{self, Binding};
use super::write::{self, Rows};
use crate::{Converter, Error, Summary};
use arrow_array::{RecordBatch, RecordBatchReader};
use cells::BatchCells;
use std::io::{self, Write};

/// Some rows of a batch, with the number of the first.
type Chunk = Option<(RecordBatch, u64)>;

fn unread(error: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::Read(io::Error::other(error))
}

/// `count` rows have come before the batch.
fn check_columns(
    batch: &RecordBatch,
    schema: &arrow_schema::Schema,
    count: u64,
) -> Result<(), Error> {
    let types = batch.columns().iter().map(|column| column.data_type());
    if types.eq(schema.fields().iter().map(|field| field.data_type())) {
        Ok(())
    } else {
        Err(Error::Mismatch(format!("the columns change after row {count}")))
    }
}

pub(super) fn import(
    import: Import<'_, impl Write + Send>,
    batches: impl RecordBatchReader + Send,
) -> Result<Summary, Error> {
    let ((Import { converter, output, rejects, .. }, encoder), schema) =
        (import.start(false)?, batches.schema());
    let binding =
        Binding::new(&encoder, &cells::headings(schema.fields())).map_err(Error::Mismatch)?;
    let mut rejects = rejects.map(|output| Rejects::new(output, schema.clone())).transpose()?;
    let read = chunks(batches, &converter);
    let encode = |chunk: &mut Chunk, output: &mut Encoded| {
        let Some((batch, first)) = chunk else { return };
        let cells = BatchCells::new(batch, &schema);
        for row in 0..batch.num_rows() {
            output.add_row(row, *first + row as u64, |output| {
                table::add_family(&encoder, &binding, &cells, row, None, output)
            });
        }
    };
    let reject = |chunk: &Chunk, row: usize| match (&mut rejects, chunk) {
        (Some(rejects), Some((batch, _))) => rejects.write(&batch.slice(row, 1)),
        _ => Ok(()),
    };
    let refuse = |row: u64, Refusal { message, field, .. }| Error::Row { row, message, field };
    let outcome = write::run(&converter, &encoder, output, Rows { read, encode, reject, refuse });
    let finished = rejects.map_or(Ok(()), Rejects::finish);
    outcome.and_then(|summary| finished.map(|()| summary))
}

fn chunks<B: RecordBatchReader + Send>(
    mut batches: B,
    converter: &Converter,
) -> impl FnMut(&mut Chunk) -> Result<bool, Error> + Send + use<B> {
    let (schema, most_rows) = (batches.schema(), write::most_rows(converter));
    let (mut rest, mut count) = (RecordBatch::new_empty(schema.clone()), 0);
    move |chunk| {
        *chunk = None;
        while rest.num_rows() == 0 {
            let Some(next) = batches.next() else { return Ok(false) };
            rest = next.map_err(unread)?;
            check_columns(&rest, &schema, count)?;
        }
        let len = rest.num_rows().min(most_rows);
        *chunk = Some((rest.slice(0, len), count + 1));
        (rest, count) = (rest.slice(len, rest.num_rows() - len), count + len as u64);
        Ok(true)
    }
}

pub(super) fn read_flat(
    batches: impl RecordBatchReader + Send,
    converter: &Converter,
    reader: &impl RowReader,
    take: Take<'_>,
) -> Result<(), Error> {
    let schema = batches.schema();
    let headings = cells::headings(schema.fields());
    let columns =
        reader.columns(headings.iter().map(|heading| (heading.column, heading.name.as_str())));
    let columns = columns.map_err(|refusal| Error::Mismatch(refusal.message))?;
    let work = |chunk: &Chunk, entries: &mut Vec<u8>| {
        let Some((batch, first)) = chunk else { return Ok(()) };
        let cells = BatchCells::new(batch, &schema);
        (0..batch.num_rows()).zip(*first..).try_for_each(|(row, number)| {
            reader
                .read(&columns, &cells, row, number, entries)
                .map_err(|refusal| refusal.at_row(number))
        })
    };
    super::flat::run(converter, chunks(batches, converter), work, take)
}

#[cfg(not(feature = "parquet"))]
enum Rejects {}

#[cfg(not(feature = "parquet"))]
impl Rejects {
    fn new(_: impl Write, _: arrow_schema::SchemaRef) -> Result<Self, Error> {
        Err(Error::Setting(
            "rejected Arrow rows are written as Parquet, which needs the feature `parquet`"
                .to_owned(),
        ))
    }

    fn write(&mut self, _: &RecordBatch) -> Result<(), Error> {
        match *self {}
    }

    fn finish(self) -> Result<(), Error> {
        match self {}
    }
}
