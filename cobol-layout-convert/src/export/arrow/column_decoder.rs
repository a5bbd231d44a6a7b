//! A column of bytes, with one record in each value, to a row for each value.

use super::{Assembler, schema};
use crate::decode::check;
use crate::decode::plan::Plans;
use crate::decode::unread::Unread;
use crate::records::batch::Batch;
use crate::records::messages::Messages;
use crate::records::shape::Shape;
use crate::{Converter, Error, Summary};
use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch, RecordBatchOptions, UInt32Array};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use std::sync::Arc;

/// A position in a batch is kept in 32 bits, and its text may take more room than its bytes.
const MOST_BYTES: usize = 512 << 20;

/// Decodes messages that are in a binary column, as they come from a queue or from change capture.
///
/// Rows keep their order and their number. A null gives a row of nulls, and so does a record that
/// [`OnInvalid::Skip`](crate::OnInvalid::Skip) leaves out. A short one is read as `from_short_bytes` does. Of the
/// options that describe a file, only `record_prefix` and `lrecl` apply.
///
/// ```
/// use cobol_layout_convert::arrow::{ColumnDecoder, arrow_array::BinaryArray};
/// use cobol_layout_convert::{Converter, Layout, Options};
///
/// let layout = Layout::from_text("01 R. 05 FEE PIC S9V99 COMP-3.", &Options::default())?;
/// let column = BinaryArray::from(vec![Some(&b"\x12\x5D"[..]), None]);
/// let rows = ColumnDecoder::new(&Converter::new(&layout))?.decode(&column)?;
/// assert_eq!((rows.num_rows(), rows.column(0).null_count()), (2, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ColumnDecoder {
    unread: Option<Unread>,
    messages: Messages,
    plans: Plans,
    screening: Option<check::Checks>,
    schema: SchemaRef,
    batch: Batch,
    assembler: Assembler,
    summary: Summary,
    /// The values so far, with the nulls.
    count: u64,
    has_original_bytes: bool,
}

impl ColumnDecoder {
    /// A decoder with the converter's options and job settings.
    ///
    /// # Errors
    /// If a setting names what is not there, or would change the number of rows, as a filter does.
    pub fn new(converter: &Converter) -> Result<Self, Error> {
        converter.check_for_column()?;
        converter.check_row_settings()?;
        converter.require_rules()?;
        let shape = Arc::new(Shape::new(converter)?);
        let plans = Plans::of_job(converter, &shape, check::NEEDS)?;
        let of_files = schema(&plans, None)?;
        let fields = of_files.fields().iter().map(|field| Field::clone(field).with_nullable(true));
        Ok(Self {
            unread: Unread::new(converter, &shape)?,
            messages: Messages::new(converter, &shape),
            screening: plans
                .has_own_rows()
                .then(|| check::Checks::new(converter, &shape))
                .transpose()?,
            plans,
            schema: Arc::new(Schema::new(fields.collect::<Vec<_>>())),
            batch: Batch::default(),
            assembler: Assembler::default(),
            summary: converter.new_summary(),
            count: 0,
            has_original_bytes: converter.saved_from().is_none(),
        })
    }

    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// What has been read, nulled and skipped so far.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Gives a row for each value. Errors count the rows of all calls, from 1. A few thousand at a time is fastest.
    ///
    /// # Errors
    /// On bad data, or a column that is not binary.
    pub fn decode(&mut self, column: &dyn Array) -> Result<RecordBatch, Error> {
        let first = self.count + 1;
        self.count += column.len() as u64;
        self.batch.clear();
        let outcome = match column.data_type() {
            DataType::Binary => self.add(first, column.as_binary::<i32>()),
            DataType::LargeBinary => self.add(first, column.as_binary::<i64>()),
            DataType::BinaryView => self.add(first, column.as_binary_view()),
            DataType::FixedSizeBinary(_) => self.add(first, column.as_fixed_size_binary()),
            DataType::Null => Ok(()),
            DataType::Utf8 if !self.has_original_bytes => self
                .add(first, column.as_string::<i32>().iter().map(|text| text.map(str::as_bytes))),
            other => {
                return Err(Error::Setting(format!(
                    "the column is {other}, and records are binary. If they were made text on the way, give saved_as \
                     with the encoding that they had"
                )));
            }
        };
        // An invalid value in an earlier row is the first thing to tell.
        let rows = self.rows(first, column.len())?;
        outcome.map(|()| rows)
    }

    fn add<'a>(
        &mut self,
        first: u64,
        values: impl IntoIterator<Item = Option<&'a [u8]>>,
    ) -> Result<(), Error> {
        for (number, value) in (first..).zip(values) {
            if let Some(bytes) = value {
                self.messages.add(number, bytes, &mut self.batch)?;
            }
            if self.batch.bytes.len() > MOST_BYTES {
                return Err(Error::Setting(
                    "the column has over 512 MiB; decode it in slices".to_owned(),
                ));
            }
        }
        Ok(())
    }

    fn rows(&mut self, first: u64, count: usize) -> Result<RecordBatch, Error> {
        let Self { plans, assembler, batch, .. } = self;
        batch.add_slack();
        if let Some(checks) = &self.screening {
            check::screen(checks, batch, &mut Vec::new());
        }
        let assembled = plans.with_rows(batch, |rows| {
            let decoded = assembler.assemble(plans, None, rows, &|_| true)?;
            if decoded.num_rows() == count {
                return Ok(decoded.columns().to_vec());
            }
            let mut positions = vec![None; count];
            for (position, entry) in (0..).zip(&rows.entries) {
                positions[(entry.number - first) as usize] = Some(position);
            }
            arrow_select::take::take_arrays(decoded.columns(), &UInt32Array::from(positions), None)
        });
        if let Some(unread) = &self.unread {
            unread.note(batch);
        }
        self.summary.changes.admit(&batch.summary.changes)?;
        self.summary.absorb(&mut batch.summary);
        if let Some(error) = batch.error.take() {
            return Err(error.into());
        }
        let options = RecordBatchOptions::new().with_row_count(Some(count));
        let rows = assembled.and_then(|columns| {
            RecordBatch::try_new_with_options(self.schema(), columns, &options)
        });
        rows.map_err(|error: ArrowError| Error::Mismatch(error.to_string()))
    }
}
