//! One field of many records, as an array.

use super::numbers;
use super::positions::Cells;
use super::presence::Gathered;
use crate::decode::plan::{FastPath, PlannedItem, Plans};

use crate::export::column_type::ColumnType;
use crate::job::changes::Cause;
use crate::vector::{Kernels, Task};
use arrow_array::types::{
    Date32Type, Decimal128Type, Int32Type, Int64Type, TimestampMicrosecondType,
};
use arrow_array::{
    ArrayRef, ArrowPrimitiveType, BinaryArray, Float64Array, PrimitiveArray, StringArray,
};
use arrow_buffer::{ArrowNativeType, Buffer, NullBufferBuilder, OffsetBuffer};
use arrow_schema::ArrowError;
use cobol_layout_columns::internal::{BLOCK, SLACK};
use cobol_layout_records::internal::{Policy, Scalar, store};
use cobol_layout_runtime::internal::{Fault, Float, Format, Number, Value};
use std::collections::VecDeque;
use std::sync::Arc;

/// A value that has become null, perhaps only until its record is taken out.
pub(super) struct Invalid<'a> {
    pub field: &'a PlannedItem,
    /// In the batch.
    pub position: usize,
    pub fault: Fault,
}

/// What decoding leaves besides arrays.
pub(super) struct Byproducts<'a, 'b> {
    pub invalid: Vec<Invalid<'a>>,
    /// The values that were changed, each with its position in the batch.
    pub changed: Vec<(Cause, &'a PlannedItem, usize)>,
    /// The last batch's buffers, in the order that columns need them.
    pub buffers: &'b mut VecDeque<Buffer>,
    /// How many of those are still to be offered.
    pub reusable: usize,
    /// Short decimals are given as integers, in units of their last digit.
    pub is_physical: bool,
}

impl Byproducts<'_, '_> {
    /// If the last batch has been dropped, its memory is used again. An allocator would give it back
    /// to the system, and getting it again costs as much as decoding.
    fn vector<T: ArrowNativeType>(&mut self) -> Vec<T> {
        let Some(left) = self.reusable.checked_sub(1) else { return Vec::new() };
        self.reusable = left;
        self.buffers.pop_front().and_then(|buffer| buffer.into_vec().ok()).unwrap_or_default()
    }

    fn share<T: ArrowNativeType>(&mut self, vector: Vec<T>) -> Buffer {
        let buffer = Buffer::from_vec(vector);
        self.buffers.push_back(buffer.clone());
        buffer
    }
}

#[derive(Clone, Copy)]
pub(super) struct Column<'a, 'b> {
    pub cells: Cells<'a, 'b>,
    pub plans: &'b Plans,
}

impl<'a> Column<'a, '_> {
    /// If some rows are absent, the others must have been `gathered`.
    pub fn decode(
        self,
        gathered: Option<&Gathered>,
        byproducts: &mut Byproducts<'a, '_>,
    ) -> Result<ArrayRef, ArrowError> {
        let Some(gathered) = gathered else { return self.decode_present(byproducts) };
        let present = Column { cells: Cells { rows: &gathered.rows, ..self.cells }, ..self };
        gathered.spread(&present.decode_present(byproducts)?)
    }

    fn decode_present(self, byproducts: &mut Byproducts<'a, '_>) -> Result<ArrayRef, ArrowError> {
        Ok(match ColumnType::of(&self.cells.field.node.format) {
            ColumnType::Bytes => {
                let bytes =
                    |row: &u32| self.cells.field.bytes(self.cells.bytes, self.cells.position(*row));
                Arc::new(BinaryArray::from_iter_values(self.cells.rows.iter().map(bytes)))
            }
            ColumnType::Timestamp => {
                Arc::new(self.numbers::<TimestampMicrosecondType>(byproducts, |units| units as i64))
            }
            ColumnType::Date => {
                Arc::new(self.numbers::<Date32Type>(byproducts, |days| days as i32))
            }
            ColumnType::Text => {
                Arc::new(crate::vector::run(self.plans.isa, Strings(self, byproducts))?)
            }
            ColumnType::Float => Arc::new(self.floats(byproducts)),
            ColumnType::Int32 => {
                Arc::new(self.numbers::<Int32Type>(byproducts, |units| units as i32))
            }
            ColumnType::Int64 => {
                Arc::new(self.numbers::<Int64Type>(byproducts, |units| units as i64))
            }
            // These are the types that Parquet stores such decimals in.
            ColumnType::Decimal { precision: 2..=9, .. } if byproducts.is_physical => {
                Arc::new(self.numbers::<Int32Type>(byproducts, |units| units as i32))
            }
            ColumnType::Decimal { precision: 10..=18, .. } if byproducts.is_physical => {
                Arc::new(self.numbers::<Int64Type>(byproducts, |units| units as i64))
            }
            ColumnType::Decimal { precision, scale } => Arc::new(
                self.numbers::<Decimal128Type>(byproducts, |units| units)
                    .with_precision_and_scale(precision, scale)?,
            ),
        })
    }

    /// What the field's own codec makes of a row; `None` for null.
    #[inline(always)]
    fn look_closer<'c, T>(
        &'c self,
        row: u32,
        byproducts: &mut Byproducts<'a, '_>,
        decode: impl FnOnce(&PlannedItem, &'c [u8]) -> Result<T, Fault>,
    ) -> Option<T> {
        let (field, position) = (self.cells.field, self.cells.position(row));
        decode(field, field.bytes(self.cells.bytes, position))
            .map_err(|fault| byproducts.invalid.push(Invalid { field, position, fault }))
            .ok()
    }

    /// Puts a row's text at `start` and gives its end; `None` for null. Kept out of line, so that
    /// the loop over plain text holds its state in registers.
    #[inline(never)]
    fn any_text(
        &self,
        row: u32,
        byproducts: &mut Byproducts<'a, '_>,
        text: &mut Vec<u8>,
        start: usize,
    ) -> Option<usize> {
        let (field, position) = (self.cells.field, self.cells.position(row));
        let Value::Text(value) = self.look_closer(row, byproducts, PlannedItem::read_undecoded)?
        else {
            return None;
        };
        // No byte of a field becomes more than three.
        text.resize(text.len().max(start + 3 * field.len), 0);
        let mut end = start;
        if !value.each_char(|character| end += character.encode_utf8(&mut text[end..]).len()) {
            byproducts.invalid.push(Invalid { field, position, fault: Fault::InvalidText });
            return None;
        }
        if let Some(blanked) = self.plans.without_controls(value) {
            byproducts.changed.push((Cause::BlankedControl, field, position));
            end = start + blanked.len();
            text[start..end].copy_from_slice(blanked.as_bytes());
        }
        Some(end)
    }

    fn floats(self, byproducts: &mut Byproducts<'a, '_>) -> Float64Array {
        let mut float = |row: u32| {
            let Value::Number(number) = self.look_closer(row, byproducts, PlannedItem::read)?
            else {
                return None;
            };
            let (field, position) = (self.cells.field, self.cells.position(row));
            let float = number.to_float();
            if !comes_back_from_float(number, float, field) {
                byproducts.changed.push((Cause::NarrowedFloat, field, position));
            }
            Some(float)
        };
        self.cells.rows.iter().map(|&row| float(row)).collect()
    }

    fn numbers<T: ArrowPrimitiveType>(
        self,
        byproducts: &mut Byproducts<'a, '_>,
        narrow: impl Fn(i128) -> T::Native + Copy,
    ) -> PrimitiveArray<T> {
        let (mut values, mut nulls) =
            (byproducts.vector(), NullBufferBuilder::new(self.cells.rows.len()));
        values.resize(self.cells.rows.len(), T::Native::default());
        for (rows, values) in self.cells.rows.chunks(BLOCK).zip(values.chunks_mut(BLOCK)) {
            let cells = Cells { rows, ..self.cells };
            if crate::vector::run(self.plans.isa, numbers::Block { cells, values, narrow }) {
                nulls.append_n_non_nulls(rows.len());
                continue;
            }
            for (&row, slot) in rows.iter().zip(values) {
                let value = self.look_closer(row, byproducts, PlannedItem::read_undecoded);
                if matches!(value, Some(Value::Timestamp(moment)) if moment.time().0 == 24) {
                    byproducts.changed.push((Cause::EndOfDay, cells.field, cells.position(row)));
                }
                let number = value.and_then(|value| units(&value)).map(narrow);
                nulls.append(number.is_some());
                *slot = number.unwrap_or_default();
            }
        }
        PrimitiveArray::new(byproducts.share(values).into(), nulls.finish())
    }
}

/// The value in the units that Arrow counts it in.
#[inline(always)]
fn units(value: &Value<'_>) -> Option<i128> {
    match *value {
        Value::Number(number) => {
            number.scaled_at(number.scale.max(0), crate::Rounding::Prohibited).ok()
        }
        Value::Date(date) => Some(date.days_since_1970().into()),
        Value::Timestamp(timestamp) => Some(timestamp.microseconds_since_1970().into()),
        _ => None,
    }
}

/// Whether `encode` would store the same value again. A hexadecimal COMP-2 has three bits more than an `f64`.
fn comes_back_from_float(number: Number, value: f64, field: &PlannedItem) -> bool {
    let format = &field.node.format;
    if number.digits() <= f64::DIGITS as i32
        || matches!(format, Format::Float(Float::IeeeBe | Float::IeeeLe))
    {
        return true;
    }
    let digits = Number::from_float(value);
    if digits == Some(number) {
        return true;
    }
    let (float, mut again) =
        (Scalar::Approximate { value, digits, spacing: 0.0 }, vec![0; field.len]);
    store(format, &mut again, float, Policy::EXACT).is_ok()
        && format.read_number(&again) == Ok(number)
}

struct Strings<'a, 'b, 'c, 'd>(Column<'a, 'b>, &'c mut Byproducts<'a, 'd>);

impl Task for Strings<'_, '_, '_, '_> {
    type Output = Result<StringArray, ArrowError>;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> Self::Output {
        let (Self(column, byproducts), mut end) = (self, 0);
        let Column { cells: Cells { field, rows, bytes, .. }, plans } = column;
        let (len, is_quick, count) =
            (field.len, matches!(field.fast_path, FastPath::Text), rows.len());
        let (mut text, mut offsets) = (byproducts.vector::<u8>(), vec![0; count + 1]);
        let mut nulls = NullBufferBuilder::new(count);
        for (index, (&row, offset)) in rows.iter().zip(&mut offsets[1..]).enumerate() {
            if text.len() < end + len + SLACK {
                text.resize(end + len + SLACK + 1024, 0);
            }
            let copied = if is_quick {
                kernels.copy_text(
                    &plans.text,
                    &bytes[column.cells.position(row)..],
                    len,
                    &mut text[end..],
                )
            } else {
                None
            };
            if let Some(len) = copied {
                end += len;
            } else if let Some(new_end) = column.any_text(row, byproducts, &mut text, end) {
                end = new_end;
            } else {
                nulls.append_n_non_nulls(index - nulls.len());
                nulls.append_null();
            }
            *offset = end as i32;
        }
        nulls.append_n_non_nulls(count - nulls.len());
        text.truncate(end);
        StringArray::try_new(
            OffsetBuffer::new(offsets.into()),
            byproducts.share(text),
            nulls.finish(),
        )
    }
}
