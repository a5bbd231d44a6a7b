//! One numeric item of every record in a slice, decoded across records by vector code.

use crate::block::{BLOCK, read_block, read_lanes};
use crate::vector::{Isa, Kernels, Lanes, Strided, Task};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Format, Node};
use core::ops::Range;

/// An item at `offset` in `count` records of `stride` bytes. Its values are in units of its last digit.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "internal")]
pub struct Column<'a> {
    pub node: &'static Node,
    pub offset: usize,
    pub stride: usize,
    pub count: usize,
    pub records: &'a [u8],
}

/// What is done with a column's values.
trait Sink {
    /// Takes up to a block of fields, from the record `first` on; or none, if the vector code declines them.
    fn block(
        &mut self,
        kernels: impl Kernels,
        format: &Format,
        first: usize,
        fields: Strided<'_>,
    ) -> bool;
    fn one(&mut self, index: usize, value: i128);
}

#[derive(Clone, Copy, Default)]
struct Total {
    sum: i128,
    /// How often the sum has wrapped upward, less how often downward.
    wraps: i64,
}

impl Total {
    /// The sum of the values of `node`, unless it is beyond an `i128`.
    #[inline(always)]
    pub fn units(self, node: &'static Node) -> Result<i128, Error> {
        if self.wraps == 0 {
            Ok(self.sum)
        } else {
            Err(node.error(Fault::TooLarge, &[]).without_position())
        }
    }
}

impl Sink for Total {
    #[inline(always)]
    fn block(
        &mut self,
        kernels: impl Kernels,
        format: &Format,
        first: usize,
        fields: Strided<'_>,
    ) -> bool {
        if let Format::Binary(codec) = format {
            self.one(first, fields.words(kernels).map(|word| codec.get_word(word)).sum());
            return true;
        }
        let mut sums = kernels.splat(0);
        let is_valid = read_lanes(
            format,
            kernels,
            fields,
            #[inline(always)]
            |_, values| sums = sums.plus(values),
        );
        if is_valid {
            let sum =
                sums.words().as_ref().iter().fold(0, |sum: u64, &lane| sum.wrapping_add(lane));
            self.one(first, (sum as i64).into());
        }
        is_valid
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
    fn block(
        &mut self,
        kernels: impl Kernels,
        format: &Format,
        first: usize,
        fields: Strided<'_>,
    ) -> bool {
        read_block(format, kernels, fields, &mut self.0[first..], &self.1)
    }

    #[inline(always)]
    fn one(&mut self, index: usize, value: i128) {
        self.0[index] = self.1(value);
    }
}

#[allow(missing_docs, reason = "internal")]
impl Column<'_> {
    #[inline(always)]
    pub fn sum(&self, isa: Isa) -> Result<i128, Error> {
        let mut total = Total::default();
        self.add_to(&mut total, 0..self.count, isa)?;
        total.units(self.node)
    }

    /// The columns are all of the same records.
    pub fn sum_each<const N: usize>(columns: &[Self; N], isa: Isa) -> Result<[i128; N], Error> {
        let (mut totals, mut units) = ([Total::default(); N], [0; N]);
        let count = columns.first().map_or(0, |column| column.count);
        // A block stays in the cache for all the columns.
        for first in (0..count).step_by(BLOCK) {
            let pairs = columns.iter().zip(&mut totals);
            let errors = pairs.filter_map(|(column, total)| {
                column.add_to(total, first..count.min(first + BLOCK), isa).err()
            });
            if let Some(error) = errors.min_by_key(Error::record) {
                return Err(error);
            }
        }
        for ((units, total), column) in units.iter_mut().zip(totals).zip(columns) {
            *units = total.units(column.node)?;
        }
        Ok(units)
    }

    /// Not generic, so that the vector code is compiled once, and here.
    fn add_to(&self, total: &mut Total, indexes: Range<usize>, isa: Isa) -> Result<(), Error> {
        self.scan(indexes, isa, total)
    }

    pub fn read_into<T>(
        &self,
        isa: Isa,
        values: &mut [T],
        convert: impl Fn(i128) -> T,
    ) -> Result<(), Error> {
        self.scan(0..self.count, isa, &mut Values(values, convert))
    }

    #[inline(always)]
    fn scan(&self, indexes: Range<usize>, isa: Isa, sink: &mut impl Sink) -> Result<(), Error> {
        match &self.node.format {
            Format::Packed(codec) => isa.run(Scan(self, indexes, sink, || Format::Packed(*codec))),
            Format::Zoned(codec) => isa.run(Scan(self, indexes, sink, || Format::Zoned(*codec))),
            Format::Binary(codec) => isa.run(Scan(self, indexes, sink, || Format::Binary(*codec))),
            _ => self.one_by_one(indexes, sink),
        }
    }

    /// What the vector code declines is read as a getter would read it.
    #[inline(never)]
    fn one_by_one(&self, indexes: Range<usize>, sink: &mut impl Sink) -> Result<(), Error> {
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

/// A column, which of its records to read, where their values go, and a closure that gives its format.
///
/// Each closure has a type of its own, so a scan is compiled apart for each format. One for them all would first load
/// the vector constants of every format, and a call on a hundred records is short enough for that to count.
struct Scan<'a, S, F>(&'a Column<'a>, Range<usize>, &'a mut S, F);

impl<S: Sink, F: Fn() -> Format> Task for Scan<'_, S, F> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run(self, kernels: impl Kernels) -> Result<(), Error> {
        let Self(column, indexes, sink, format) = self;
        let (len, all) = (column.node.len as usize, indexes.end);
        let mut first = indexes.start;
        while first < all {
            let rest = &column.records[first * column.stride + column.offset..];
            let fields =
                Strided::new(rest, column.stride, len, (all - first).min(BLOCK)).prefetching();
            // The slice's last few bytes are too few to load as a word.
            let end = if fields.count() == 0 { all } else { first + fields.count() };
            if fields.count() == 0 || !sink.block(kernels, &format(), first, fields) {
                column.one_by_one(first..end, sink)?;
            }
            first = end;
        }
        Ok(())
    }
}
