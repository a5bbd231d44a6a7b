//! One numeric item of every record in a slice, decoded across records by vector code.

use super::kind::sealed::Scaled;
use super::{ByteArray, Field, kind, slice_bytes};
use crate::codec::{BLOCK, Format};
use crate::error::Fault;
use crate::number::Number;
use crate::schema::{Node, Schema};
use crate::vector::{Isa, Kernels, Lanes, Strided, Task};
use crate::{Decimal, Error, Rounding};
use core::ops::Range;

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
impl<T: Summand> Columnar for kind::Unpacked<T> {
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
    type Total: Copy + Default;
    /// `units` are those of the last digit of an item with this `scale`.
    fn total(units: i128, scale: i8) -> Result<Self::Total, Fault>;
}

macro_rules! summands {
    ($([$($generics:tt)*] $type:ty => $total:ty;)*) => {$(
        impl<$($generics)*> Summand for $type {
            type Total = $total;

            #[inline(always)]
            fn total(units: i128, scale: i8) -> Result<$total, Fault> {
                total_as_decimal(units, scale)
            }
        }
    )*};
    ($($integer:ty)*) => { summands!($([] $integer => Decimal<0>;)*); };
}
summands!([const SCALE: u32] Decimal<SCALE> => Self;);
summands!(i16 i32 i64 i128 u16 u32 u64 u128);

/// The scales differ only for a picture that ends in P, such as `9(3)PP`.
#[inline(always)]
fn total_as_decimal<const SCALE: u32>(units: i128, scale: i8) -> Result<Decimal<SCALE>, Fault> {
    if i32::from(scale) == SCALE as i32 {
        return Ok(Decimal::from_scaled(units));
    }
    Decimal::from_number(Number::new(units, scale.into()), Rounding::Prohibited)
}

impl<G: ByteArray, K> Field<G, K> {
    /// This item as one of a record or group `R` around its own, as in `Totals::DUE.within::<Bill>().sum(bills)`.
    ///
    /// It does not build unless `R` holds its group, with no table between.
    pub const fn within<R: ByteArray>(self) -> Field<R, K> {
        const {
            assert!(
                holds_once(R::SCHEMA, R::INDEX, G::SCHEMA, G::INDEX),
                "`within` takes a type that holds the item's group, with no OCCURS between"
            );
        }
        Field::new(self.index())
    }

    /// The total of this item over `records`: a `Decimal` of its scale.
    ///
    /// For several items of one type there is [`sum_each`](Self::sum_each). For items of several types, take the records
    /// in chunks of about 100, so that each chunk is in the cache for all of them.
    ///
    /// # Errors
    /// As for its getter, with the number of the first bad record in the slice; or if the total has over 38 digits.
    #[inline(always)]
    pub fn sum(self, records: &[G]) -> Result<<K::Value as Summand>::Total, Error>
    where
        K: Columnar,
    {
        self.total_from_units(self.column(records).sum(Isa::best())?)
    }

    /// The total of each of `items`, in one pass over `records`, as in
    /// `let [fees, taxes] = Field::sum_each([Bill::FEE, Bill::TAX], bills)?`.
    ///
    /// The items are of one usage and one getter's type. Packed items are fastest in the record's order.
    ///
    /// # Errors
    /// As for [`sum`](Self::sum), with the first record in which any of the items is bad.
    pub fn sum_each<const N: usize>(
        items: [Self; N],
        records: &[G],
    ) -> Result<[<K::Value as Summand>::Total; N], Error>
    where
        K: Columnar,
    {
        let columns = items.map(|item| item.column(records));
        let units = Column::sum_each(&columns, Isa::best())?;
        let mut totals = [Default::default(); N];
        for ((total, item), units) in totals.iter_mut().zip(items).zip(units) {
            *total = item.total_from_units(units)?;
        }
        Ok(totals)
    }

    #[inline(always)]
    fn total_from_units(self, units: i128) -> Result<<K::Value as Summand>::Total, Error>
    where
        K: Columnar,
    {
        K::Value::total(units, self.scale())
            .map_err(|fault| self.node().error(fault, &[]).without_position())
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

    /// The common formats are named, since the optimiser does not see through `fixed_point`.
    #[inline(always)]
    fn scale(self) -> i8 {
        match &self.node().format {
            Format::Zoned(codec) => codec.digits.scale,
            Format::Packed(codec) => codec.digits.scale,
            Format::Binary(codec) => codec.digits.scale,
            other => other.fixed_point().map_or(0, |codec| codec.digits().scale),
        }
    }

    #[inline(always)]
    fn column(self, records: &[G]) -> Column<'_> {
        Column {
            node: self.node(),
            offset: self.offset(),
            stride: size_of::<G>(),
            count: records.len(),
            records: slice_bytes(records),
        }
    }
}

const fn holds_once(schema: &Schema, outer: u32, inner_schema: &Schema, mut inner: u32) -> bool {
    if schema.nodes.len() != inner_schema.nodes.len() {
        return false;
    }
    while inner > outer {
        let (ours, theirs) = (schema.node(inner), inner_schema.node(inner));
        let is_same = ours.offset == theirs.offset
            && ours.len == theirs.len
            && ours.name.as_bytes().eq_ignore_ascii_case(theirs.name.as_bytes());
        if !is_same || ours.occurs.is_some() {
            return false;
        }
        inner = ours.parent;
    }
    inner == outer
        && schema.root().name.as_bytes().eq_ignore_ascii_case(inner_schema.root().name.as_bytes())
}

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
pub(super) trait Sink {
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
pub(super) struct Total {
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
        let is_valid = format.read_lanes(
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
        format.read_block(kernels, fields, &mut self.0[first..], &self.1)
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

    /// Not generic, so that the vector code is compiled once, and here.
    pub(super) fn add_to(
        &self,
        total: &mut Total,
        indexes: Range<usize>,
        isa: Isa,
    ) -> Result<(), Error> {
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
