//! Records as Arrow `RecordBatch`es.
//!
//! Groups are structs and tables are lists. Blank numbers and unused REDEFINES alternatives are
//! null. A file of several 01s has a struct column for each.
//!
//! | Item | Type |
//! |---|---|
//! | Text | `Utf8` |
//! | Integer that fits | `Int32`, `Int64` |
//! | Any other exact number | `Decimal128`, with the picture's digits; a binary item has its storage's |
//! | Float | `Float64` |
//! | `DATE`, `TIMESTAMP`, `BYTES` | `Date32`, `Timestamp` in microseconds with no zone, `Binary` |
//!
//! ```
//! use cobol_layout_convert::{Converter, Layout, Options, arrow::ReaderBuilder};
//!
//! let layout = Layout::from_text("01 R. 05 FEE PIC S9V99 COMP-3.", &Options::default())?;
//! let file = &b"\x12\x5D\x00\x1C\x99\x9C"[..];
//! let mut reader = ReaderBuilder::new(Converter::new(&layout)).with_batch_size(2).build(file)?;
//! assert_eq!(reader.next().transpose()?.map(|batch| batch.num_rows()), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod column_decoder;
mod columns;
mod generated;
mod numbers;
mod positions;
mod presence;

pub use column_decoder::ColumnDecoder;
pub use {arrow_array, arrow_schema};

use crate::decode::check;
use crate::decode::plan::Plans;
use crate::decode::unread::Unread;
use crate::records::batch::{Batch, BatchLimits, Batches, Originals};
use crate::records::shape::Shape;
use crate::records::vetted::Vetted;
use crate::{Converter, Error, Summary};
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
pub(crate) use assemble::Assembler;
use std::io::Read;
use std::sync::Arc;

/// A batch of long records ends early, at about this size.
const MOST_BATCH_BYTES: usize = 16 << 20;

/// The settings of a [`Reader`].
#[derive(Clone, Debug)]
pub struct ReaderBuilder {
    converter: Converter,
    batch_size: usize,
    projection: Option<Vec<usize>>,
    keeps_rejects: bool,
}

impl ReaderBuilder {
    /// A reader with the converter's framing, selection and treatment of invalid values.
    pub fn new(converter: Converter) -> Self {
        Self { converter, batch_size: 1024, projection: None, keeps_rejects: false }
    }

    /// Sets the most rows in a batch: 1024 unless set. Nested records count as rows. A family is never divided, and nor
    /// are the occurrences of one record, which count as one row.
    #[must_use]
    pub fn with_batch_size(self, batch_size: usize) -> Self {
        Self { batch_size: batch_size.max(1), ..self }
    }

    /// Decodes only these top-level columns, and gives them in this order.
    #[must_use]
    pub fn with_projection(self, projection: Vec<usize>) -> Self {
        Self { projection: Some(projection), ..self }
    }

    /// Has the reader keep the records that it skips, until they are [taken](Reader::take_rejects).
    #[doc(hidden)]
    #[must_use]
    pub fn with_rejects(self, keeps_rejects: bool) -> Self {
        Self { keeps_rejects, ..self }
    }

    /// The reader. It does its own buffering.
    ///
    /// # Errors
    /// If the selection or projection names something that is not there, or the input's start shows that it would be
    /// [misread](Error::Misread).
    pub fn build<R: Read>(self, input: R) -> Result<Reader<R>, ArrowError> {
        let shape = Arc::new(Shape::new(&self.converter).map_err(into_arrow)?);
        self.converter.check_row_settings().map_err(into_arrow)?;
        let rows = Plans::of_job(&self.converter, &shape, check::NEEDS).map_err(into_arrow)?;
        let screening = (!shape.roles.is_empty() || rows.has_own_rows())
            .then(|| check::Checks::new(&self.converter, &shape));
        let (batch, assembler) = Default::default();
        let input = self.converter.vet(input).map_err(into_arrow)?;
        Ok(Reader {
            batches: Batches::new(
                input,
                &self.converter,
                &shape,
                Originals::kept_if(self.keeps_rejects),
            )
            .with_totals(&self.converter)
            .map_err(into_arrow)?,
            schema: schema(&rows, self.projection.as_deref()).map_err(into_arrow)?,
            plans: rows,
            screening: screening.transpose().map_err(into_arrow)?,
            unread: Unread::new(&self.converter, &shape).map_err(into_arrow)?,
            projection: self.projection,
            batch_size: self.batch_size,
            batch,
            assembler,
            summary: self.converter.new_summary(),
            rejects: Vec::new(),
            has_ended: false,
            converter: self.converter,
        })
    }
}

fn into_arrow(error: Error) -> ArrowError {
    ArrowError::ExternalError(Box::new(error))
}

/// That of every batch that these plans give.
pub(crate) fn schema(plans: &Plans, projection: Option<&[usize]>) -> Result<SchemaRef, Error> {
    let empty = Assembler::default().assemble(plans, projection, &mut Batch::default(), &|_| true);
    Ok(empty.map_err(|error| Error::Setting(error.to_string()))?.schema())
}

/// An iterator of batches. An error holds this crate's [`Error`], and comes after the rows before it.
pub struct Reader<R> {
    batches: Batches<Vetted<R>>,
    unread: Option<Unread>,
    plans: Plans,
    /// What each record is checked by first, where records are nested.
    screening: Option<check::Checks>,
    projection: Option<Vec<usize>>,
    schema: SchemaRef,
    batch_size: usize,
    batch: Batch,
    assembler: Assembler,
    summary: Summary,
    rejects: Vec<Vec<u8>>,
    has_ended: bool,
    converter: Converter,
}

impl<R> Reader<R> {
    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// What has been read, nulled and skipped so far.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Gives the iterator's last item.
    fn end(&mut self, outcome: Result<(), Error>) -> Option<Result<RecordBatch, ArrowError>> {
        self.has_ended = true;
        self.converter.conclude(&self.summary, outcome).err().map(|error| Err(into_arrow(error)))
    }

    /// While there are any, a batch is given even if it has no rows, so that they do not pile up.
    #[doc(hidden)]
    pub fn take_rejects(&mut self) -> Vec<Vec<u8>> {
        std::mem::take(&mut self.rejects)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if self.has_ended {
                return None;
            }
            if let Some(error) = self.batch.error.take() {
                return self.end(Err(error.into()));
            }
            let limits = self.plans.within(BatchLimits {
                bytes: MOST_BATCH_BYTES,
                records: self.batch_size.min(self.plans.most_rows_in_arrays()),
            });
            if !self.batches.read(&mut self.batch, limits) {
                return self.end(Ok(()));
            }
            if let Some(checks) = &self.screening {
                check::screen(checks, &mut self.batch, &mut Vec::new());
            }
            let Self { plans, projection, assembler, batch, .. } = self;
            let rows = plans.with_rows(batch, |rows| {
                assembler.assemble(plans, projection.as_deref(), rows, &|entry| plans.is_row(entry))
            });
            if let Some(unread) = &self.unread {
                unread.note(&mut self.batch);
            }
            if let Err(error) = self.summary.changes.admit(&self.batch.summary.changes) {
                return self.end(Err(error));
            }
            self.summary.absorb(&mut self.batch.summary);
            self.rejects.extend(self.batch.rejects().map(<[u8]>::to_vec));
            if !self.rejects.is_empty() || !rows.as_ref().is_ok_and(|rows| rows.num_rows() == 0) {
                return Some(rows);
            }
        }
    }
}

impl<R: Read> RecordBatchReader for Reader<R> {
    fn schema(&self) -> SchemaRef {
        Self::schema(self)
    }
}
