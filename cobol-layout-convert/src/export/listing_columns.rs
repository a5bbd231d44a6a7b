//! The rows of a listing as Arrow batches.

use crate::export::column_type::ColumnType;
use crate::{Error, Rounding};
use arrow_array::{ArrayRef, Decimal128Array, Int64Array, RecordBatch, StringArray};
use arrow_schema::ArrowError;
use cobol_layout_runtime::internal::Number;
use std::sync::Arc;

const BATCH_ROWS: usize = 4096;

pub(crate) struct ListingColumns {
    columns: Vec<(String, ColumnType)>,
    /// By column.
    cells: Vec<Vec<Option<String>>>,
}

impl ListingColumns {
    /// With no rows yet.
    pub fn new(columns: Vec<(String, ColumnType)>) -> Self {
        Self { cells: vec![Vec::new(); columns.len()], columns }
    }

    /// Gives a batch each time that one is full.
    pub fn push(
        &mut self,
        cells: impl Iterator<Item = Option<String>>,
    ) -> Result<Option<RecordBatch>, Error> {
        for (column, cell) in self.cells.iter_mut().zip(cells) {
            column.push(cell);
        }
        (self.cells[0].len() == BATCH_ROWS).then(|| self.take()).transpose()
    }

    /// The rows so far.
    pub fn take(&mut self) -> Result<RecordBatch, Error> {
        let named =
            |((name, column_type), cells): (&(String, ColumnType), &mut Vec<Option<String>>)| {
                Ok((name.clone(), array(*column_type, std::mem::take(cells))?, true))
            };
        let arrays: Result<Vec<_>, ArrowError> =
            self.columns.iter().zip(&mut self.cells).map(named).collect();
        arrays
            .and_then(RecordBatch::try_from_iter_with_nullable)
            .map_err(|error| Error::Mismatch(error.to_string()))
    }
}

fn array(column_type: ColumnType, cells: Vec<Option<String>>) -> Result<ArrayRef, ArrowError> {
    Ok(match column_type {
        ColumnType::Int64 => {
            Arc::new(cells.into_iter().map(|cell| cell?.parse().ok()).collect::<Int64Array>())
        }
        ColumnType::Decimal { precision, scale } => {
            let units = |cell: Option<String>| {
                Number::parse(cell?.as_bytes())
                    .ok()?
                    .scaled_at(scale.into(), Rounding::Prohibited)
                    .ok()
            };
            Arc::new(
                cells
                    .into_iter()
                    .map(units)
                    .collect::<Decimal128Array>()
                    .with_precision_and_scale(precision, scale)?,
            )
        }
        _ => Arc::new(StringArray::from(cells)),
    })
}
