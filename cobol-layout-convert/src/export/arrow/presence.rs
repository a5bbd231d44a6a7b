//! Columns that only some rows have, as those of one record type or alternative.
//!
//! Which rows those are cannot be predicted, and vectors leave no lane out. So the rows that are there are gathered
//! once for a whole run of fields. Each field is decoded with no gaps, and its array is then spread over all the rows.

use super::positions::ABSENT;
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, StringArray, UInt32Array};
use arrow_buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use arrow_schema::ArrowError;
use std::sync::Arc;

/// Null for each row that is `ABSENT`, or `None` if none is.
pub(super) fn nulls(rows: &[u32]) -> Option<NullBuffer> {
    let is_there = |row: usize| rows[row] != ABSENT;
    rows.contains(&ABSENT).then(|| BooleanBuffer::collect_bool(rows.len(), is_there).into())
}

pub(super) struct Gathered {
    /// Those that are there.
    pub rows: Vec<u32>,
    /// For each of all the rows, how many of those come before it. It is null if it is absent.
    ranks: UInt32Array,
}

impl Gathered {
    /// `None` if all the rows are there.
    pub fn new(all: &[u32]) -> Option<Self> {
        let nulls = nulls(all)?;
        let (mut rows, mut ranks, mut count) = (vec![0; all.len()], vec![0; all.len()], 0);
        for (&row, rank) in all.iter().zip(&mut ranks) {
            (rows[count], *rank) = (row, count as u32);
            count += usize::from(row != ABSENT);
        }
        rows.truncate(count);
        Some(Self { rows, ranks: UInt32Array::new(ranks.into(), Some(nulls)) })
    }

    /// From a value for each of the [`rows`](Self::rows) to one for each of all.
    pub fn spread(&self, dense: &dyn Array) -> Result<ArrayRef, ArrowError> {
        match dense.as_string_opt::<i32>() {
            // The characters can stay where they are.
            Some(texts) if texts.null_count() == 0 => {
                let starts = texts.value_offsets();
                let ranks = self.ranks.values().iter().map(|&rank| rank as usize);
                let offsets = ranks.chain([texts.len()]).map(|rank| starts[rank]).collect();
                let (characters, nulls) = (texts.values().clone(), self.ranks.nulls().cloned());
                Ok(Arc::new(StringArray::try_new(OffsetBuffer::new(offsets), characters, nulls)?))
            }
            _ if dense.is_empty() => {
                Ok(arrow_array::new_null_array(dense.data_type(), self.ranks.len()))
            }
            _ => {
                let last = dense.len() as u32 - 1;
                let within: UInt32Array = self.ranks.unary(|rank| rank.min(last));
                arrow_select::take::take(dense, &within, None)
            }
        }
    }
}
