//! The least and the greatest of a column's values, by which a reader passes over pages and row groups.

use parquet::basic::Type;
use parquet::data_type::ByteArray;
use parquet::file::statistics::{Statistics, ValueStatistics};
use parquet::schema::types::ColumnDescriptor;

/// Text is cut to this, so that the footer stays small.
const LONGEST: usize = 64;

#[derive(Clone, PartialEq, PartialOrd)]
pub(super) enum Bound {
    Integer(i128),
    /// Never NaN, which no COBOL item decodes to.
    Float(f64),
    Bytes(Vec<u8>),
}

#[derive(Clone)]
pub(super) struct Bounds {
    pub least: Bound,
    pub greatest: Bound,
}

impl Bounds {
    pub fn of_integers<T: Copy + Ord + Into<i128>>(values: &[T]) -> Option<Self> {
        let first = *values.first()?;
        let widen = |(least, greatest): (T, T), &value: &T| (least.min(value), greatest.max(value));
        let (least, greatest) = values.iter().fold((first, first), widen);
        Some(Self {
            least: Bound::Integer(least.into()),
            greatest: Bound::Integer(greatest.into()),
        })
    }

    pub fn of_floats(values: &[f64]) -> Option<Self> {
        let least = values.iter().copied().reduce(f64::min)?;
        let greatest = values.iter().copied().reduce(f64::max)?;
        // The two zeros are equal, so Parquet asks for bounds that hold both.
        Some(Self {
            least: Bound::Float(if least == 0.0 { -0.0 } else { least }),
            greatest: Bound::Float(if greatest == 0.0 { 0.0 } else { greatest }),
        })
    }

    /// Each value comes with its first eight bytes as a big-endian number, which settles most comparisons.
    #[inline]
    pub fn of_bytes<'a>(mut values: impl Iterator<Item = (u64, &'a [u8])>) -> Option<Self> {
        let mut least = values.next()?;
        let mut greatest = least;
        for value in values {
            // An empty value is the least there can be, and is common enough not to be compared again.
            if !least.1.is_empty() && value < least {
                least = value;
            }
            if value > greatest {
                greatest = value;
            }
        }
        let [least, greatest] = [least, greatest].map(|(_, bytes)| Bound::Bytes(bytes.to_vec()));
        Some(Self { least, greatest })
    }

    pub fn widen(known: &mut Option<Self>, more: Option<Self>) {
        match (known.as_mut(), more) {
            (Some(known), Some(more)) => {
                if more.least < known.least {
                    known.least = more.least;
                }
                if more.greatest > known.greatest {
                    known.greatest = more.greatest;
                }
            }
            (None, more) => *known = more,
            (Some(_), None) => {}
        }
    }

    /// The least and the greatest as Parquet stores them.
    pub fn stored(&self, column: &ColumnDescriptor) -> [Vec<u8>; 2] {
        let stored = |bound: &Bound, shorten: fn(&[u8]) -> Vec<u8>| match bound {
            Bound::Integer(integer) => match column.physical_type() {
                Type::INT32 => (*integer as i32).to_le_bytes().to_vec(),
                Type::INT64 => (*integer as i64).to_le_bytes().to_vec(),
                _ => integer.to_be_bytes()[16 - column.type_length() as usize..].to_vec(),
            },
            Bound::Float(float) => float.to_le_bytes().to_vec(),
            Bound::Bytes(bytes) if bytes.len() > LONGEST => shorten(bytes),
            Bound::Bytes(bytes) => bytes.clone(),
        };
        [stored(&self.least, shorter_and_less), stored(&self.greatest, shorter_and_greater)]
    }
}

/// It cuts between the characters of UTF-8.
fn shorter_and_less(bytes: &[u8]) -> Vec<u8> {
    let end = bytes[..=LONGEST].iter().rposition(|byte| !(0x80..0xC0).contains(byte));
    bytes[..end.unwrap_or(0)].to_vec()
}

/// It ends with the ASCII character after one that the value has there. With no such character, the value stays whole.
fn shorter_and_greater(bytes: &[u8]) -> Vec<u8> {
    match bytes[..LONGEST].iter().rposition(|&byte| byte < 0x7F) {
        Some(last) => [&bytes[..last], &[bytes[last] + 1]].concat(),
        None => bytes.to_vec(),
    }
}

/// Those of a whole column chunk. It has no `bounds` if all its values are null.
pub(super) fn statistics(
    bounds: Option<&Bounds>,
    nulls: u64,
    column: &ColumnDescriptor,
) -> Statistics {
    fn typed<T>(
        stored: &Option<[(Vec<u8>, bool); 2]>,
        nulls: u64,
        column: &ColumnDescriptor,
        read: impl Fn(&[u8]) -> Option<T>,
    ) -> ValueStatistics<T> {
        let Some([(least, least_is_exact), (greatest, greatest_is_exact)]) = stored else {
            return ValueStatistics::new(None, None, None, Some(nulls), false);
        };
        ValueStatistics::new(read(least), read(greatest), None, Some(nulls), false)
            .with_min_is_exact(*least_is_exact)
            .with_max_is_exact(*greatest_is_exact)
            .with_backwards_compatible_min_max(column.sort_order().is_signed())
    }
    let stored = bounds.map(|bounds| {
        let [least, greatest] = bounds.stored(column);
        [(least, &bounds.least), (greatest, &bounds.greatest)].map(|(stored, bound)| {
            let is_exact = !matches!(bound, Bound::Bytes(whole) if *whole != stored);
            (stored, is_exact)
        })
    });
    match column.physical_type() {
        Type::INT32 => Statistics::Int32(typed(&stored, nulls, column, |bytes| {
            bytes.try_into().map(i32::from_le_bytes).ok()
        })),
        Type::INT64 => Statistics::Int64(typed(&stored, nulls, column, |bytes| {
            bytes.try_into().map(i64::from_le_bytes).ok()
        })),
        Type::DOUBLE => Statistics::Double(typed(&stored, nulls, column, |bytes| {
            bytes.try_into().map(f64::from_le_bytes).ok()
        })),
        Type::FIXED_LEN_BYTE_ARRAY => {
            Statistics::FixedLenByteArray(typed(&stored, nulls, column, |bytes| {
                Some(ByteArray::from(bytes).into())
            }))
        }
        _ => Statistics::ByteArray(typed(&stored, nulls, column, |bytes| Some(bytes.into()))),
    }
}
