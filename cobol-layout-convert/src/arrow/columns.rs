//! One field of many records, as an array.

use super::numbers::{self, BLOCK};
use super::positions::ABSENT;
use crate::batch::SLACK;
use crate::output::read;
use crate::plan::{Field, Plans, Quick};
use crate::rows::{Value, value};
use crate::vector::{Kernels, Task};
use arrow_array::types::{Decimal128Type, Float64Type, Int32Type, Int64Type};
use arrow_array::{ArrayRef, ArrowPrimitiveType, PrimitiveArray, StringArray};
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};
use arrow_schema::ArrowError;
use cobol_layout_runtime::internal::{self, Fault, Format};
use std::sync::Arc;

/// A value that has become null, perhaps only until its record is taken out.
pub(super) struct Invalid<'a> {
    pub field: &'a Field,
    /// In the batch.
    pub position: usize,
    pub fault: Fault,
}

#[derive(Clone, Copy)]
pub(super) struct Column<'a, 'b> {
    pub field: &'a Field,
    /// For each row, the position of the run that the field is in, or `ABSENT`.
    pub rows: &'b [u32],
    /// From there to the field, modulo 2^32.
    pub distance: u32,
    pub bytes: &'b [u8],
    pub plans: &'b Plans,
}

impl<'a> Column<'a, '_> {
    pub fn decode(self, invalid: &mut Vec<Invalid<'a>>) -> Result<ArrayRef, ArrowError> {
        let format = &self.field.node.format;
        let Some(digits) = format.fixed_point().map(|codec| codec.digits()) else {
            return match format {
                Format::Text(_) => {
                    self.plans.isa.run(Strings(self, invalid)).map(|array| Arc::new(array) as _)
                }
                _ => Ok(Arc::new(self.numbers::<Float64Type>(invalid, |_| 0.0))),
            };
        };
        // A getter gives all that a binary item's bytes hold, whatever its picture.
        let (least, greatest) = if let Format::Binary(binary) = format {
            binary.storage_range()
        } else {
            digits.range()
        };
        let is_within = |limit: i128| digits.scale == 0 && least >= -limit - 1 && greatest <= limit;
        let precision = (greatest.ilog10() as u8 + 1 + digits.scale.min(0).unsigned_abs())
            .max(digits.scale.max(0) as u8);
        Ok(match () {
            () if is_within(i32::MAX.into()) => {
                Arc::new(self.numbers::<Int32Type>(invalid, |units| units as i32))
            }
            () if is_within(i64::MAX.into()) => {
                Arc::new(self.numbers::<Int64Type>(invalid, |units| units as i64))
            }
            () => Arc::new(
                self.numbers::<Decimal128Type>(invalid, |units| units)
                    .with_precision_and_scale(precision, digits.scale.max(0))?,
            ),
        })
    }

    #[inline(always)]
    pub fn position(&self, row: u32) -> usize {
        row.wrapping_add(self.distance) as usize
    }

    /// What the field's own codec makes of a row; `None` for null.
    fn look_closer<'c, T>(
        &'c self,
        row: u32,
        invalid: &mut Vec<Invalid<'a>>,
        decode: fn(&Field, &'c [u8]) -> Result<T, Fault>,
    ) -> Option<T> {
        let (field, position) =
            (self.field, self.position(Some(row).filter(|&row| row != ABSENT)?));
        decode(field, &self.bytes[position..position + field.len])
            .map_err(|fault| invalid.push(Invalid { field, position, fault }))
            .ok()
    }

    fn numbers<T: ArrowPrimitiveType<Native: FromValue>>(
        self,
        invalid: &mut Vec<Invalid<'a>>,
        narrow: impl Fn(i128) -> T::Native + Copy,
    ) -> PrimitiveArray<T> {
        let (mut values, mut nulls) =
            (Vec::with_capacity(self.rows.len()), NullBufferBuilder::new(self.rows.len()));
        for rows in self.rows.chunks(BLOCK) {
            if self.plans.isa.run(numbers::Block {
                column: Self { rows, ..self },
                values: &mut values,
                narrow,
            }) {
                nulls.append_n_non_nulls(rows.len());
                continue;
            }
            for &row in rows {
                let number = self
                    .look_closer(row, invalid, value)
                    .and_then(|value| T::Native::from_value(&value, narrow));
                nulls.append(number.is_some());
                values.push(number.unwrap_or_default());
            }
        }
        PrimitiveArray::new(values.into(), nulls.finish())
    }
}

trait FromValue: Sized {
    fn from_value(value: &Value, narrow: impl Fn(i128) -> Self) -> Option<Self> {
        if let Value::Decimal { scaled, .. } = *value { Some(narrow(scaled)) } else { None }
    }
}

impl FromValue for i32 {}
impl FromValue for i64 {}
impl FromValue for i128 {}

impl FromValue for f64 {
    fn from_value(value: &Value, _: impl Fn(i128) -> Self) -> Option<Self> {
        if let Value::Float(float) = *value { Some(float) } else { None }
    }
}

struct Strings<'a, 'b, 'c>(Column<'a, 'b>, &'c mut Vec<Invalid<'a>>);

impl Task for Strings<'_, '_, '_> {
    type Output = Result<StringArray, ArrowError>;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> Self::Output {
        let (Self(column, invalid), mut end) = (self, 0);
        let (len, is_quick, count) =
            (column.field.len, matches!(column.field.quick, Quick::Text), column.rows.len());
        let (mut text, mut offsets) = (vec![0; len + SLACK], vec![0; count + 1]);
        let mut nulls = NullBufferBuilder::new(count);
        for (index, (&row, offset)) in column.rows.iter().zip(&mut offsets[1..]).enumerate() {
            if text.len() < end + len + SLACK {
                text.resize(2 * end + len + SLACK + 1024, 0);
            }
            let copied = if is_quick && row != ABSENT {
                kernels.copy_text(
                    &column.plans.text,
                    &column.bytes[column.position(row)..],
                    len,
                    &mut text[end..],
                )
            } else {
                None
            };
            end += copied.unwrap_or_else(|| match column.look_closer(row, invalid, read) {
                Some(internal::Value::Text(value)) => value.chars().fold(0, |len, character| {
                    text.resize(text.len().max(end + len + 4), 0);
                    len + character.encode_utf8(&mut text[end + len..]).len()
                }),
                _ => {
                    nulls.append_n_non_nulls(index - nulls.len());
                    nulls.append_null();
                    0
                }
            });
            *offset = end as i32;
        }
        nulls.append_n_non_nulls(count - nulls.len());
        text.truncate(end);
        StringArray::try_new(OffsetBuffer::new(offsets.into()), text.into(), nulls.finish())
    }
}
