//! Flat rows of any format that are not whole records: those of one table, or a file of reasons.
//!
//! Threads turn them into the entries of a sort, which are then taken in order.

use super::refusal::{Refusal, RowResult};
use super::table::Cells;
use crate::job::pipeline;
use crate::{Converter, Error};
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::Rounding;
use cobol_layout_runtime::internal::{Format, Node, Number};
use std::io::Read;

/// The rows of one table.
#[non_exhaustive]
pub enum TableInput<'a> {
    /// JSON Lines, or an array of objects.
    Json(Box<dyn Read + Send + 'a>),
    /// CSV with a header.
    Csv(Box<dyn Read + Send + 'a>),
    /// Arrow batches.
    #[cfg(feature = "arrow")]
    Arrow(Box<dyn arrow_array::RecordBatchReader + Send + 'a>),
    /// A Parquet file.
    #[cfg(feature = "parquet")]
    Parquet(std::fs::File),
}

/// Takes an entry's key and content.
pub(super) type Take<'a> = &'a mut (dyn FnMut(&[u8], &[u8]) -> Result<(), Error> + Send);

pub(super) trait RowReader: Sync {
    /// Where a row has what.
    type Columns: Sync;

    /// Is given each column's position and name.
    fn columns<'a>(
        &self,
        names: impl Iterator<Item = (usize, &'a str)>,
    ) -> RowResult<Self::Columns>;

    /// Each column that is a field's.
    fn fields(&self, columns: &Self::Columns) -> Vec<(usize, &'static Node)>;

    /// Appends a row's entry. `number` is the row's in its file.
    fn read(
        &self,
        columns: &Self::Columns,
        cells: &impl Cells,
        row: usize,
        number: u64,
        entries: &mut Vec<u8>,
    ) -> RowResult;
}

impl TableInput<'_> {
    pub(super) fn read(
        self,
        converter: &Converter,
        reader: &impl RowReader,
        take: Take<'_>,
    ) -> Result<(), Error> {
        match self {
            Self::Json(input) => super::json::read_flat(input, converter, reader, take),
            Self::Csv(input) => super::csv::read_flat(input, converter, reader, take),
            #[cfg(feature = "arrow")]
            Self::Arrow(batches) => super::arrow::read_flat(batches, converter, reader, take),
            #[cfg(feature = "parquet")]
            Self::Parquet(file) => super::arrow::read_flat(
                super::arrow::parquet::open(file, converter)?,
                converter,
                reader,
                take,
            ),
        }
    }
}

#[derive(Default)]
struct Job<Chunk> {
    chunk: Chunk,
    entries: Vec<u8>,
    error: Option<Error>,
}

/// `read` fills a chunk, and says whether there may be more.
pub(super) fn run<Chunk: Default + Send>(
    converter: &Converter,
    mut read: impl FnMut(&mut Chunk) -> Result<bool, Error> + Send,
    work: impl Fn(&Chunk, &mut Vec<u8>) -> Result<(), Error> + Sync,
    take: Take<'_>,
) -> Result<(), Error> {
    let mut has_more = true;
    pipeline::run(
        converter.threads,
        |job: &mut Job<Chunk>| {
            let had_more = std::mem::take(&mut has_more);
            if had_more {
                job.error = read(&mut job.chunk).map(|more| has_more = more).err();
            }
            had_more
        },
        |Job { chunk, entries, error }| {
            entries.clear();
            *error = work(chunk, entries).err().or(error.take());
        },
        |Job { entries, error, .. }| match error.take() {
            Some(error) => Err(error),
            None => crate::sort::entries(entries).try_for_each(|(key, content)| take(key, content)),
        },
    )
}

/// The value of a column such as `_number`, which counts from 1.
#[inline]
pub(super) fn count(
    cells: &impl Cells,
    (name, column): (&str, usize),
    row: usize,
) -> RowResult<u64> {
    let number = match cells.value(column, row, &Format::Bytes) {
        Ok(Scalar::Text(digits)) => match digits.parse() {
            Ok(count @ 1..) => return Ok(count),
            _ => Number::parse(digits.as_bytes()).ok(),
        },
        Ok(Scalar::Number(number) | Scalar::Approximate { digits: Some(number), .. }) => {
            Some(number)
        }
        _ => None,
    };
    let whole = number
        .and_then(|number| u64::try_from(number.scaled_at(0, Rounding::Prohibited).ok()?).ok());
    whole
        .filter(|&count| count > 0)
        .ok_or_else(|| Refusal::new(format!("its {name} must be a whole number from 1")))
}

/// The value of `_file`.
pub(super) fn file_name(cells: &impl Cells, column: Option<usize>, row: usize) -> &str {
    let text = Format::Text(cobol_layout_runtime::internal::TextFormat::plain(
        cobol_layout_runtime::internal::Encoding::Utf8.charset(),
    ));
    match column.map(|column| cells.value(column, row, &text)) {
        Some(Ok(Scalar::Text(name))) => name,
        _ => "",
    }
}
