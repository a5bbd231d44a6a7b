//! The columns that are in no record: the keys of a table, and the errors.

use crate::Summary;
use crate::decode::plan::{CurrentRecord, KeyValue, Plans};
use crate::decode::rows::{ERROR_PARTS, invalid_values};
use crate::export::json;
use crate::records::batch::{Batch, BatchRecord};
use arrow_array::{ArrayRef, Int32Array, Int64Array, ListArray, StringArray, StructArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{ArrowError, DataType, Field};
use std::sync::Arc;

pub(super) fn key(value: &KeyValue, rows: &[BatchRecord]) -> ArrayRef {
    let counts = rows.iter().map(|row| value.count(row));
    match value {
        KeyValue::File(name) => Arc::new(StringArray::from_iter_values(rows.iter().map(|_| name))),
        KeyValue::Number => {
            Arc::new(Int64Array::from_iter_values(counts.map(|count| count.unwrap_or(0) as i64)))
        }
        KeyValue::Parent => {
            Arc::new(counts.map(|count| Some(count? as i64)).collect::<Int64Array>())
        }
        KeyValue::Index { .. } => {
            Arc::new(Int32Array::from_iter_values(counts.map(|count| count.unwrap_or(0) as i32)))
        }
    }
}

/// The `suspects` are all of the batch's rows, or none if all their values are known to be valid.
pub(super) fn errors(
    plans: &Plans,
    batch: &Batch,
    suspects: &[BatchRecord],
) -> Result<ArrayRef, ArrowError> {
    let (mut texts, mut lists, mut summary) = (Vec::new(), Vec::new(), Summary::default());
    for (position, entry) in suspects.iter().enumerate() {
        let (bytes, family) = (&batch.bytes[entry.start..], (&batch.bytes[..], suspects, position));
        let mut record =
            CurrentRecord { bytes, entry, plans, summary: &mut summary, family, has_nulled: true };
        if plans.is_flat {
            texts.push(json::errors(&mut record));
        } else {
            lists.push(invalid_values(&mut record));
        }
    }
    if plans.is_flat {
        let text = |row: usize| texts.get(row).map_or("[]", String::as_str);
        return Ok(Arc::new(StringArray::from_iter_values((0..batch.entries.len()).map(text))));
    }
    lists.resize(batch.entries.len(), Vec::new());
    let part = |(position, name): (usize, &&str)| {
        let values = StringArray::from(
            lists.iter().flatten().map(|parts| parts[position].as_str()).collect::<Vec<_>>(),
        );
        (Arc::new(Field::new(*name, DataType::Utf8, true)), Arc::new(values) as ArrayRef)
    };
    let values: ArrayRef =
        Arc::new(StructArray::from(ERROR_PARTS.iter().enumerate().map(part).collect::<Vec<_>>()));
    let element = Arc::new(Field::new_list_field(values.data_type().clone(), true));
    Ok(Arc::new(ListArray::try_new(
        element,
        OffsetBuffer::from_lengths(lists.iter().map(Vec::len)),
        values,
        None,
    )?))
}
