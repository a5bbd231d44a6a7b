//! One numeric item of every record in a slice, decoded across records by vector code.

use super::kind::sealed::Scaled;
use super::{ByteArray, Field, kind, slice_bytes};
use crate::codec::{BLOCK, Format};
use crate::error::Fault;
use crate::number::Number;
use crate::schema::Node;
use crate::vector::{Isa, Kernels, Task, word};
use crate::{Decimal, Error, Rounding};

/// A kind of item that has `sum` and `read_into`.
#[diagnostic::on_unimplemented(
    message = "only a zoned, packed, binary or edited number can be read as a column"
)]
pub trait Columnar {
    type Value: Summand;
}

impl<T: Summand> Columnar for kind::Zoned<T> {
    type Value = T;
}
impl<T: Summand> Columnar for kind::Packed<T> {
    type Value = T;
}
impl<T: Summand> Columnar for kind::Binary<T> {
    type Value = T;
}
impl<T: Summand> Columnar for kind::Edited<T> {
    type Value = T;
}

/// A getter's type.
pub trait Summand: Scaled {
    type Total;
    fn total(sum: Number) -> Result<Self::Total, Fault>;
}

macro_rules! summands {
    ($([$($generics:tt)*] $type:ty => $total:ty;)*) => {$(
        impl<$($generics)*> Summand for $type {
            type Total = $total;

            #[inline(always)]
            fn total(sum: Number) -> Result<$total, Fault> {
                Decimal::from_number(sum, Rounding::Prohibited)
            }
        }
    )*};
    ($($integer:ty)*) => { summands!($([] $integer => Decimal<0>;)*); };
}
summands!([const SCALE: u32] Decimal<SCALE> => Self;);
summands!(i16 i32 i64 i128 u16 u32 u64 u128);

impl<G: ByteArray, K> Field<G, K> {
    /// The total of this item over `records`: a `Decimal` of its scale.
    ///
    /// For several items, take the records in chunks of about 100, so that each chunk is in the cache for all of them.
    ///
    /// # Errors
    /// As for its getter, with the number of the first bad record in the slice; or if the total has over 38 digits.
    #[inline(always)]
    pub fn sum(self, records: &[G]) -> Result<<K::Value as Summand>::Total, Error>
    where
        K: Columnar,
    {
        let total = Number::new(self.column(records).sum(Isa::best())?, self.scale().into());
        K::Value::total(total).map_err(|fault| self.node().error(fault, &[]).without_position())
    }

    /// Decodes this item of each record into `values`, which are of its getter's type.
    ///
    /// # Errors
    /// If the slices differ in length; or as for its getter, with the number of the first bad record in
    /// the slice. The values before that one have been stored.
    #[inline(always)]
    pub fn read_into(self, records: &[G], values: &mut [K::Value]) -> Result<(), Error>
    where
        K: Columnar,
    {
        if values.len() != records.len() {
            return Err(self
                .node()
                .error(Fault::ColumnLength, &[])
                .with_figures(records.len(), values.len())
                .without_position());
        }
        let scale = self.scale();
        self.column(records)
            .read_into(Isa::best(), values, |units| K::Value::from_units(units, scale))
    }

    #[inline(always)]
    fn scale(self) -> i8 {
        self.node().format.fixed_point().map_or(0, |codec| codec.digits().scale)
    }

    #[inline(always)]
    fn column(self, records: &[G]) -> Column<'_> {
        Column {
            node: self.node(),
            offset: self.offset(),
            stride: size_of::<G>(),
            records: slice_bytes(records),
        }
    }
}

/// An item at `offset` in records of `stride` bytes. Its values are in units of its last digit.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "internal")]
pub struct Column<'a> {
    pub node: &'static Node,
    pub offset: usize,
    pub stride: usize,
    pub records: &'a [u8],
}

/// What is done with a column's values.
trait Sink {
    /// Values of up to 16 digits, from the record `first` on.
    fn block(&mut self, first: usize, values: &[u64]);
    fn one(&mut self, index: usize, value: i128);
}

struct Total {
    sum: i128,
    /// How often the sum has wrapped upward, less how often downward.
    wraps: i64,
}

impl Sink for Total {
    #[inline(always)]
    fn block(&mut self, first: usize, values: &[u64]) {
        self.one(
            first,
            (values.iter().fold(0, |sum: u64, &value| sum.wrapping_add(value)) as i64).into(),
        );
    }

    #[inline(always)]
    fn one(&mut self, _: usize, value: i128) {
        let has_wrapped;
        (self.sum, has_wrapped) = self.sum.overflowing_add(value);
        if has_wrapped {
            self.wraps += value.signum() as i64;
        }
    }
}

struct Values<'a, T, F>(&'a mut [T], F);

impl<T, F: Fn(i128) -> T> Sink for Values<'_, T, F> {
    #[inline(always)]
    fn block(&mut self, first: usize, values: &[u64]) {
        for (slot, &value) in self.0[first..].iter_mut().zip(values) {
            *slot = self.1((value as i64).into());
        }
    }

    #[inline(always)]
    fn one(&mut self, index: usize, value: i128) {
        self.0[index] = self.1(value);
    }
}

#[allow(missing_docs, reason = "internal")]
impl Column<'_> {
    pub fn sum(self, isa: Isa) -> Result<i128, Error> {
        let total = isa.run(Scan(self, Total { sum: 0, wraps: 0 }))?;
        if total.wraps == 0 {
            Ok(total.sum)
        } else {
            Err(self.node.error(Fault::TooLarge, &[]).without_position())
        }
    }

    pub fn read_into<T>(
        self,
        isa: Isa,
        values: &mut [T],
        convert: impl Fn(i128) -> T,
    ) -> Result<(), Error> {
        isa.run(Scan(self, Values(values, convert))).map(drop)
    }

    /// Loads `len` bytes of each record, from `skip` bytes into its field. `rest` starts at the first of them.
    #[inline(always)]
    fn gather(
        &self,
        kernels: impl Kernels,
        rest: &[u8],
        (skip, len): (usize, usize),
        words: &mut [u64],
    ) {
        let (start, ahead) = (self.offset + skip, words.len() * self.stride);
        let records = words.iter_mut().zip(rest.chunks_exact(self.stride));
        // One load of 8 bytes, from wherever the record has them around the field.
        let Some(from) = self.stride.checked_sub(8).map(|last| start.min(last)) else {
            for (word, record) in records {
                *word = word::load(&record[start..start + len]);
            }
            return;
        };
        for (word, record) in records {
            // The processor does not foresee a walk with such long steps.
            kernels.prefetch(record.as_ptr().wrapping_add(from + ahead));
            *word = record[from..].first_chunk().map_or(0, |bytes| u64::from_ne_bytes(*bytes));
        }
        for word in words {
            *word = u64::from_be(*word) << (8 * (start - from)) >> (64 - 8 * len);
        }
    }

    /// What the vector code declines is read as a getter would read it.
    #[inline(never)]
    fn one_by_one(
        &self,
        indexes: core::ops::Range<usize>,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        for index in indexes {
            let (start, codec) = (index * self.stride, self.node.format.fixed_point());
            let field = &self.records[start + self.offset..][..self.node.len as usize];
            let value = codec.map_or(Err(Fault::InvalidDigit), |codec| codec.read(field));
            sink.one(
                index,
                value.map_err(|fault| {
                    self.node
                        .error(fault, field)
                        .at(self.offset)
                        .in_record(index as u64 + 1, start as u64)
                })?,
            );
        }
        Ok(())
    }
}

struct Scan<'a, S>(Column<'a>, S);

impl<S: Sink> Task for Scan<'_, S> {
    type Output = Result<S, Error>;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> Result<S, Error> {
        let Self(column, mut sink) = self;
        let (len, all) = (column.node.len as usize, column.records.len() / column.stride);
        let [heads, words, scratch] = &mut [[0; BLOCK]; 3];
        for first in (0..all).step_by(BLOCK) {
            let (count, rest) =
                ((all - first).min(BLOCK), &column.records[first * column.stride..]);
            let (heads, words, scratch) =
                (&mut heads[..count], &mut words[..count], &mut scratch[..count]);
            let is_valid = match &column.node.format {
                Format::Packed(codec) if len <= 8 => {
                    column.gather(kernels, rest, (0, len), words);
                    codec.read_block(kernels, words, scratch)
                }
                Format::Zoned(codec) if codec.has_blocks(len) => {
                    let head_len = len.saturating_sub(8);
                    column.gather(kernels, rest, (head_len, len - head_len), words);
                    if head_len > 0 {
                        column.gather(kernels, rest, (0, head_len), heads);
                    }
                    codec.read_block(kernels, len, [heads, &mut *words, scratch])
                }
                Format::Binary(codec) => {
                    column.gather(kernels, rest, (0, len), words);
                    if len > 6 {
                        for (index, &word) in (first..).zip(&*words) {
                            sink.one(index, codec.get_word(word));
                        }
                        continue;
                    }
                    for word in &mut *words {
                        *word = codec.get_word(*word) as u64;
                    }
                    true
                }
                _ => false,
            };
            if is_valid {
                sink.block(first, words);
            } else {
                column.one_by_one(first..first + count, &mut sink)?;
            }
        }
        Ok(sink)
    }
}
