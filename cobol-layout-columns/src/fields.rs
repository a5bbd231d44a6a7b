//! The methods that an item's constant has for a slice of records.

use crate::column::Column;
use crate::vector::Isa;
use cobol_layout_runtime::internal::{ByteArray, Fault, Format, Number, Scaled, slice_bytes};
use cobol_layout_runtime::{Decimal, Error, Field, Rounding, kind};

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

/// Adds `sum`, `sum_each` and `read_into` to the constant of each number. It is in the prelude.
pub trait Columns<G: ByteArray, K>: Copy + Into<Field<G, K>> {
    /// The total of this item over `records`: a `Decimal` of its scale.
    ///
    /// For several items of one type there is [`sum_each`](Self::sum_each). For items of several types, take the
    /// records in chunks of about 100, so that each chunk is in the cache for all of them.
    ///
    /// # Errors
    /// As for its getter, with the number of the first bad record in the slice; or if the total has over 38 digits.
    #[inline(always)]
    fn sum(self, records: &[G]) -> Result<<K::Value as Summand>::Total, Error>
    where
        K: Columnar,
    {
        total_from_units(self.into(), column(self.into(), records).sum(Isa::best())?)
    }

    /// The total of each of `items`, in one pass over `records`, as in
    /// `let [fees, taxes] = Field::sum_each([Bill::FEE, Bill::TAX], bills)?`.
    ///
    /// The items are of one usage and one getter's type.
    ///
    /// # Errors
    /// As for [`sum`](Self::sum), with the first record in which any of the items is bad.
    fn sum_each<const N: usize>(
        items: [Self; N],
        records: &[G],
    ) -> Result<[<K::Value as Summand>::Total; N], Error>
    where
        K: Columnar,
    {
        let columns = items.map(|item| column(item.into(), records));
        let units = Column::sum_each(&columns, Isa::best())?;
        let mut totals = [Default::default(); N];
        for ((total, item), units) in totals.iter_mut().zip(items).zip(units) {
            *total = total_from_units(item.into(), units)?;
        }
        Ok(totals)
    }

    /// Decodes this item of each record into `values`, which are of its getter's type.
    ///
    /// # Errors
    /// If the slices differ in length; or as for its getter, with the number of the first bad record in
    /// the slice. The values before that one have been stored.
    #[inline(always)]
    fn read_into(self, records: &[G], values: &mut [K::Value]) -> Result<(), Error>
    where
        K: Columnar,
    {
        if values.len() != records.len() {
            return Err(self
                .into()
                .node()
                .error(Fault::ColumnLength, &[])
                .with_figures(records.len(), values.len())
                .without_position());
        }
        let scale = scale(self.into());
        column(self.into(), records)
            .read_into(Isa::best(), values, |units| K::Value::from_units(units, scale))
    }
}

impl<G: ByteArray, K> Columns<G, K> for Field<G, K> {}

#[inline(always)]
fn total_from_units<G: ByteArray, K>(
    field: Field<G, K>,
    units: i128,
) -> Result<<K::Value as Summand>::Total, Error>
where
    K: Columnar,
{
    K::Value::total(units, scale(field))
        .map_err(|fault| field.node().error(fault, &[]).without_position())
}

/// The common formats are named, since the optimiser does not see through `fixed_point`.
#[inline(always)]
fn scale<G: ByteArray, K>(field: Field<G, K>) -> i8 {
    match &field.node().format {
        Format::Zoned(codec) => codec.digits.scale,
        Format::Packed(codec) => codec.digits.scale,
        Format::Binary(codec) => codec.digits.scale,
        other => other.fixed_point().map_or(0, |codec| codec.digits().scale),
    }
}

#[inline(always)]
fn column<G: ByteArray, K>(field: Field<G, K>, records: &[G]) -> Column<'_> {
    Column {
        node: field.node(),
        offset: field.offset(),
        stride: size_of::<G>(),
        count: records.len(),
        records: slice_bytes(records),
    }
}
