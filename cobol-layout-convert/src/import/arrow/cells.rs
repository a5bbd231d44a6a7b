//! A batch's values, whatever their Arrow types.
//!
//! Columns are numbered depth first, with each struct and list before what it holds.

use super::origin::Origin;
use crate::import::table::{Cells, Heading, Holds};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{
    Array, ArrayAccessor, ArrayRef, GenericListViewArray, OffsetSizeTrait, RecordBatch,
};
use arrow_buffer::{NullBuffer, i256};
use arrow_schema::{DataType, Field, Fields, Schema, TimeUnit};
use cobol_layout_records::internal::{Scalar, store_fitting_text, store_quickly};
use cobol_layout_runtime::Timestamp;
use cobol_layout_runtime::internal::{Fault, Format, Number};
use std::ops::Range;

pub(super) fn headings(fields: &Fields) -> Vec<Heading> {
    fn heading(name: &str, field: &Field, count: &mut usize) -> Heading {
        let column = std::mem::replace(count, *count + 1);
        let holds = match field.data_type() {
            DataType::Struct(members) => Holds::Members(
                members.iter().map(|member| heading(member.name(), member, count)).collect(),
            ),
            DataType::List(element)
            | DataType::LargeList(element)
            | DataType::ListView(element)
            | DataType::LargeListView(element)
            | DataType::FixedSizeList(element, _) => {
                Holds::List(heading(name, element, count).into())
            }
            _ => Holds::Value,
        };
        Heading { name: name.to_owned(), column, holds }
    }
    let mut count = 0;
    fields.iter().map(|field| heading(field.name(), field, &mut count)).collect()
}

type Getter<'a, T> = Box<dyn Fn(usize) -> T + 'a>;

enum Values<'a> {
    /// The usual types, which need no call for each value. A number has its scale.
    Int32(&'a [i32], i8),
    Int64(&'a [i64], i8),
    Int128(&'a [i128], i8),
    Text(Getter<'a, &'a str>),
    Other(Getter<'a, Result<Scalar<'a>, String>>),
    Lists(Getter<'a, Range<usize>>),
}

pub(super) struct BatchCells<'a> {
    columns: Vec<(Option<NullBuffer>, Values<'a>)>,
    origin: Origin,
}

impl<'a> BatchCells<'a> {
    /// `schema` is that of the whole table.
    pub fn new(batch: &'a RecordBatch, schema: &Schema) -> Self {
        let mut cells = Self { columns: Vec::new(), origin: Origin::of(schema) };
        for (column, field) in batch.columns().iter().zip(batch.schema_ref().fields()) {
            cells.add(column, field);
        }
        cells
    }

    fn add(&mut self, array: &'a dyn Array, field: &Field) {
        let (values, inner) = match array.data_type() {
            // It is stored as an integer, which counts from 1970 in a unit that only pandas knows.
            _ if field.extension_type_name() == Some("pandas.period") => (
                Values::refused(
                    "a pandas Period is no date or number; use `.dt.to_timestamp()`".to_owned(),
                ),
                &[][..],
            ),
            DataType::Struct(_) => (Values::new(array, self.origin), array.as_struct().columns()),
            DataType::List(_) => {
                let (lists, ends) =
                    (array.as_list::<i32>(), array.as_list::<i32>().value_offsets());
                (
                    Values::Lists(Box::new(|row| ends[row] as usize..ends[row + 1] as usize)),
                    std::slice::from_ref(lists.values()),
                )
            }
            DataType::LargeList(_) => {
                let (lists, ends) =
                    (array.as_list::<i64>(), array.as_list::<i64>().value_offsets());
                (
                    Values::Lists(Box::new(|row| ends[row] as usize..ends[row + 1] as usize)),
                    std::slice::from_ref(lists.values()),
                )
            }
            DataType::ListView(_) => list_view(array.as_list_view::<i32>()),
            DataType::LargeListView(_) => list_view(array.as_list_view::<i64>()),
            &DataType::FixedSizeList(_, len) => {
                let elements = move |row: usize| row * len as usize..(row + 1) * len as usize;
                (
                    Values::Lists(Box::new(elements)),
                    std::slice::from_ref(array.as_fixed_size_list().values()),
                )
            }
            _ => (Values::new(array, self.origin), &[][..]),
        };
        self.columns.push((array.logical_nulls().filter(|nulls| nulls.null_count() > 0), values));
        let inner_fields = match array.data_type() {
            DataType::Struct(members) => &members[..],
            DataType::List(element)
            | DataType::LargeList(element)
            | DataType::ListView(element)
            | DataType::LargeListView(element)
            | DataType::FixedSizeList(element, _) => std::slice::from_ref(element),
            _ => &[],
        };
        for (array, field) in inner.iter().zip(inner_fields) {
            self.add(array, field);
        }
    }
}

fn list_view<Offset: OffsetSizeTrait>(
    lists: &GenericListViewArray<Offset>,
) -> (Values<'_>, &[ArrayRef]) {
    let elements = |row: usize| {
        let start = lists.value_offset(row).as_usize();
        start..start + lists.value_size(row).as_usize()
    };
    (Values::Lists(Box::new(elements)), std::slice::from_ref(lists.values()))
}

impl<'a> Values<'a> {
    fn new(array: &'a dyn Array, origin: Origin) -> Self {
        match array.data_type() {
            DataType::Int32 => Self::Int32(array.as_primitive::<Int32Type>().values(), 0),
            DataType::Int64 => Self::Int64(array.as_primitive::<Int64Type>().values(), 0),
            &DataType::Decimal32(_, scale) => {
                Self::Int32(array.as_primitive::<Decimal32Type>().values(), scale)
            }
            &DataType::Decimal64(_, scale) => {
                Self::Int64(array.as_primitive::<Decimal64Type>().values(), scale)
            }
            &DataType::Decimal128(_, scale) => {
                Self::Int128(array.as_primitive::<Decimal128Type>().values(), scale)
            }
            &DataType::Decimal256(_, scale) => Self::of::<Decimal256Type>(array, move |units| {
                Ok(narrowed(units, scale).map_or_else(Scalar::Unusable, Scalar::Number))
            }),
            DataType::Int8 => Self::integers::<Int8Type>(array),
            DataType::Int16 => Self::integers::<Int16Type>(array),
            DataType::UInt8 => Self::integers::<UInt8Type>(array),
            DataType::UInt16 => Self::integers::<UInt16Type>(array),
            DataType::UInt32 => Self::integers::<UInt32Type>(array),
            DataType::UInt64 => Self::integers::<UInt64Type>(array),
            DataType::Float32 => Self::of::<Float32Type>(array, |value| {
                Ok(float(
                    Number::from_single(value),
                    value.into(),
                    (value.abs().next_up() - value.abs()).into(),
                ))
            }),
            DataType::Float64 => Self::of::<Float64Type>(array, |value| {
                Ok(float(Number::from_float(value), value, value.abs().next_up() - value.abs()))
            }),
            DataType::Utf8 => Self::texts(array.as_string::<i32>()),
            DataType::LargeUtf8 => Self::texts(array.as_string::<i64>()),
            DataType::Utf8View => Self::texts(array.as_string_view()),
            DataType::Binary => Self::bytes(array.as_binary::<i32>()),
            DataType::LargeBinary => Self::bytes(array.as_binary::<i64>()),
            DataType::BinaryView => Self::bytes(array.as_binary_view()),
            DataType::FixedSizeBinary(_) => Self::bytes(array.as_fixed_size_binary()),
            DataType::Date32 => Self::of::<Date32Type>(array, move |days| {
                let date = origin
                    .date(days)
                    .ok_or("the date is no Gregorian day of the years 1 to 9999")?;
                Ok(Scalar::Moment(date.into()))
            }),
            DataType::Date64 => Self::moments::<Date64Type>(array, origin, 1_000_000),
            DataType::Timestamp(_, Some(zone))
                if !["UTC", "ETC/UTC", "GMT", "Z", "+00:00"].contains(&&*zone.to_uppercase()) =>
            {
                Self::refused(format!(
                    "the column has the time zone {zone}, and a record has none; make it local time, or UTC"
                ))
            }
            DataType::Timestamp(TimeUnit::Second, _) => {
                Self::moments::<TimestampSecondType>(array, origin, 1_000_000_000)
            }
            DataType::Timestamp(TimeUnit::Millisecond, _) => {
                Self::moments::<TimestampMillisecondType>(array, origin, 1_000_000)
            }
            DataType::Timestamp(TimeUnit::Microsecond, _) => {
                Self::moments::<TimestampMicrosecondType>(array, origin, 1000)
            }
            DataType::Timestamp(TimeUnit::Nanosecond, _) => {
                Self::moments::<TimestampNanosecondType>(array, origin, 1)
            }
            // With no values, every key is null.
            DataType::Dictionary(..) if !array.as_any_dictionary().values().is_empty() => {
                let dictionary = array.as_any_dictionary();
                let (keys, values) =
                    (dictionary.normalized_keys(), Self::new(dictionary.values(), origin));
                Self::Other(Box::new(move |row| values.get(keys[row])))
            }
            other => Self::refused(format!(
                "no field takes a column of the type {other}; cast it to text or a number"
            )),
        }
    }

    fn of<T: ArrowPrimitiveType>(
        array: &'a dyn Array,
        convert: impl Fn(T::Native) -> Result<Scalar<'a>, String> + 'a,
    ) -> Self {
        let values = array.as_primitive::<T>().values();
        Self::Other(Box::new(move |row| convert(values[row])))
    }

    fn integers<T: ArrowPrimitiveType<Native: Into<i128>>>(array: &'a dyn Array) -> Self {
        Self::of::<T>(array, |value| Ok(Scalar::Number(Number::new(value.into(), 0))))
    }

    fn moments<T: ArrowPrimitiveType<Native: Into<i128>>>(
        array: &'a dyn Array,
        origin: Origin,
        nanoseconds_each: i128,
    ) -> Self {
        Self::of::<T>(array, move |value| {
            let nanoseconds = value.into() * nanoseconds_each;
            // A division of 128 bits is slow, and few columns need one.
            let microseconds = match i64::try_from(nanoseconds) {
                Ok(short) => (short % 1000 == 0).then_some(short / 1000),
                Err(_) => i64::try_from(nanoseconds / 1000).ok(),
            };
            let moment = microseconds
                .and_then(Timestamp::from_microseconds_since_1970)
                .ok_or("the time is finer than microseconds, or outside the years 1 to 9999")?;
            if !origin.can_read(moment) {
                return Err("Spark wrote this time by its legacy calendar and a time zone; write the file with \
                            datetimeRebaseModeInWrite and int96RebaseModeInWrite set to CORRECTED"
                    .to_owned());
            }
            Ok(Scalar::Moment(moment))
        })
    }

    fn texts(array: impl ArrayAccessor<Item = &'a str> + 'a) -> Self {
        Self::Text(Box::new(move |row| array.value(row)))
    }

    fn bytes(array: impl ArrayAccessor<Item = &'a [u8]> + 'a) -> Self {
        Self::Other(Box::new(move |row| Ok(Scalar::Bytes(array.value(row)))))
    }

    fn refused(why: String) -> Self {
        Self::Other(Box::new(move |_| Err(why.clone())))
    }

    #[inline(always)]
    fn number(&self, row: usize) -> Option<Number> {
        match *self {
            Self::Int32(values, scale) => Some(Number::new(values[row].into(), scale.into())),
            Self::Int64(values, scale) => Some(Number::new(values[row].into(), scale.into())),
            Self::Int128(values, scale) => Some(Number::new(values[row], scale.into())),
            _ => None,
        }
    }

    fn get(&self, row: usize) -> Result<Scalar<'a>, String> {
        match self {
            Self::Text(get) => Ok(Scalar::Text(get(row))),
            Self::Other(get) => get(row),
            _ => Ok(self
                .number(row)
                .map_or(Scalar::Unusable(Fault::WrongKindOfValue), Scalar::Number)),
        }
    }
}

/// pandas has NaN for null.
fn float<'a>(digits: Option<Number>, value: f64, spacing: f64) -> Scalar<'a> {
    if value.is_nan() { Scalar::Null } else { Scalar::Approximate { value, digits, spacing } }
}

fn narrowed(units: i256, scale: i8) -> Result<Number, Fault> {
    match units.to_i128() {
        Some(units) => Ok(Number::new(units, scale.into())),
        None => Number::parse(format!("{units}e{}", -i32::from(scale)).as_bytes()),
    }
}

impl Cells for BatchCells<'_> {
    #[inline(always)]
    fn is_empty(&self, column: usize, row: usize) -> bool {
        self.columns[column].0.as_ref().is_some_and(|nulls| nulls.is_null(row))
    }

    fn elements(&self, column: usize, row: usize) -> Range<usize> {
        if let Values::Lists(elements) = &self.columns[column].1 { elements(row) } else { 0..0 }
    }

    #[inline(always)]
    fn store_quickly(
        &self,
        column: usize,
        row: usize,
        format: &Format,
        field: &mut [u8],
    ) -> Option<()> {
        match (&self.columns[column].1, format) {
            _ if self.is_empty(column, row) => None,
            (Values::Text(get), Format::Text(format)) => {
                store_fitting_text(format, field, get(row))
            }
            (values, _) => store_quickly(format, field, values.number(row)?),
        }
    }

    fn value(&self, column: usize, row: usize, format: &Format) -> Result<Scalar<'_>, String> {
        if self.is_empty(column, row) {
            return Ok(Scalar::Null);
        }
        Ok(match (self.columns[column].1.get(row)?, format) {
            // Older writers do not mark their texts as such.
            (Scalar::Bytes(bytes), Format::Text(_) | Format::Varchar(_)) => Scalar::Text(
                str::from_utf8(bytes)
                    .map_err(|_| "its bytes are not UTF-8; amend the field to BYTES")?,
            ),
            (Scalar::Bytes(bytes), _) if format.is_number() && self.origin.is_polars => {
                let whole =
                    bytes.try_into().map(|bytes| Number::new(i128::from_le_bytes(bytes), 0));
                whole.map_or(Scalar::Bytes(bytes), Scalar::Number)
            }
            (value, _) => value,
        })
    }
}
