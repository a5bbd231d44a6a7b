//! What every record and group can do.

use super::compute::{Compute, Computes, Numeric};
use super::expression::Expression;
use super::moves::{Receiver, Sending};
use super::record_moves::{Target, corresponding, move_apart, with_copy};
use super::sender::{Category, Sender, Sends, assert_legal};
use super::{ByteArray, Overlay, cast_slice, cast_slice_mut, slice_bytes};
use super::{Displayed, Field, ValidationError, kind, validate};
use crate::error::Fault;
use crate::schema::Node;
use crate::text::repeat;
use crate::{Error, Rounding};

/// A figurative constant to fill an item with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fill {
    /// Spaces in the item's own encoding.
    Spaces,
    /// Bytes of `00`.
    LowValues,
    /// Bytes of `FF`; in `PIC U`, the highest character.
    HighValues,
}

/// Every generated record and group type.
pub trait Group: Overlay {
    /// The live bytes.
    #[inline(always)]
    fn as_bytes(&self) -> &[u8] {
        itself().bytes(self)
    }

    /// The live bytes, to overwrite. Changing a DEPENDING ON count this way moves no data.
    #[inline(always)]
    fn as_bytes_mut(&mut self) -> &mut [u8] {
        itself().bytes_mut(self)
    }

    /// Applies the IS NUMERIC test to every named number. Of a REDEFINES set, it tests the item
    /// that `when` chooses, else the first.
    ///
    /// # Errors
    /// Lists every field that fails, including blank ones.
    fn validate(&self) -> Result<(), ValidationError> {
        validate::check(Self::place(self), Self::backing(self))
    }

    /// An item's bytes.
    #[inline(always)]
    fn raw<K>(&self, field: Field<Self, K>) -> &[u8] {
        field.bytes(self)
    }

    /// An item's bytes, to overwrite.
    #[inline(always)]
    fn raw_mut<K>(&mut self, field: Field<Self, K>) -> &mut [u8] {
        field.bytes_mut(self)
    }

    /// What DISPLAY prints for an item.
    fn display<K>(&self, field: Field<Self, K>) -> Displayed<'_> {
        Displayed::new(Self::SCHEMA, field.node(), field.bytes(self))
    }

    /// An item as the sender of a MOVE, for [`assign`](Self::assign).
    #[inline(always)]
    fn source<K>(&self, field: Field<Self, K>) -> Sender<'_, K> {
        Sender::new(if field.is_null(self) {
            Sending::Null(field.node())
        } else {
            Sending::Item(field.item(), field.bytes(self))
        })
    }

    /// MOVE, from an item's [`source`](Self::source), a `Text`, a `&str`, a number or a `&Group`.
    ///
    /// # Errors
    /// If COBOL has no such MOVE, the sender is invalid, or the receiver's code page lacks one of its
    /// characters. The receiver is then as it was.
    #[inline(always)]
    fn assign<K: Category, V: Sends>(
        &mut self,
        field: Field<Self, K>,
        value: V,
    ) -> Result<(), Error> {
        assert_legal::<K, V>();
        if may_hold_count(field) || field.node().null_when.is_some() {
            let (place, range) = (field.place(self), field.range(self));
            return Target { place, range, record: Self::backing_mut(self), stores: true }
                .receive(value.sending());
        }
        Receiver { item: field.item(), field: field.bytes_mut(self), stores: true }
            .receive(value.sending())
    }

    /// MOVE to all of this record or group.
    ///
    /// # Errors
    /// As for [`assign`](Self::assign).
    #[inline(always)]
    fn assign_all<V: Sends>(&mut self, value: V) -> Result<(), Error> {
        self.assign(itself(), value)
    }

    /// MOVE from one of this group's items to another.
    ///
    /// # Errors
    /// As for [`assign`](Self::assign).
    fn assign_within<K: Category, F: Category>(
        &mut self,
        to: Field<Self, K>,
        from: Field<Self, F>,
    ) -> Result<(), Error> {
        assert_legal::<K, F>();
        let (place, range, sender) =
            (to.place(self), to.range(self), (from.item(), from.range(self)));
        let store = |record: &mut [u8], sending: Sending<'_>| {
            Target { place, range: range.clone(), record, stores: true }.receive(sending)
        };
        if from.is_null(self) {
            return store(Self::backing_mut(self), Sending::Null(from.node()));
        }
        let record = Self::backing_mut(self);
        with_copy(record, sender.clone(), store)
            .unwrap_or_else(|| move_apart(record, (place, range), sender))
    }

    /// MOVE CORRESPONDING: each item goes to the one that has its name and qualifiers.
    ///
    /// # Errors
    /// If any of those MOVEs would fail. Nothing is then stored.
    fn assign_corresponding<G: Overlay + ?Sized>(&mut self, from: &G) -> Result<(), Error> {
        let (place, sender) = (Self::place(self), (G::place(from), G::backing(from)));
        corresponding((place, Self::backing_mut(self)), sender, false)?;
        corresponding((place, Self::backing_mut(self)), sender, true)
    }

    /// A number as an operand for [`compute`](Self::compute), which reports it if it is invalid.
    #[inline(always)]
    fn value<K: Numeric>(&self, field: Field<Self, K>) -> Expression {
        field.item().value((!field.is_null(self)).then(|| field.bytes(self)))
    }

    /// COMPUTE with ON SIZE ERROR: works out an [`Expression`] or takes a number, rounds it as told,
    /// and stores it if it fits.
    ///
    /// # Errors
    /// On a size error, a zero divisor or an invalid operand, which leave the field as it was.
    #[inline(always)]
    fn compute<K: Computes<V>, V>(
        &mut self,
        field: Field<Self, K>,
        value: V,
        rounding: Rounding,
    ) -> Result<(), Error> {
        K::compute(Compute::new(field.item(), rounding, true), field.bytes_mut(self), value)
    }

    /// COMPUTE without ON SIZE ERROR: a result that does not fit loses its high digits, as in a MOVE.
    ///
    /// # Errors
    /// On a zero divisor or an invalid operand, which leave the field as it was.
    #[inline(always)]
    fn compute_truncating<K: Computes<V>, V>(
        &mut self,
        field: Field<Self, K>,
        value: V,
        rounding: Rounding,
    ) -> Result<(), Error> {
        K::compute(Compute::new(field.item(), rounding, false), field.bytes_mut(self), value)
    }

    /// Fills a field, group or table, whatever its usage.
    fn fill<K>(&mut self, field: Field<Self, K>, with: Fill) {
        let pattern = match with {
            Fill::Spaces => {
                field.node().format.space().unwrap_or(Self::SCHEMA.encoding.charset().space())
            }
            Fill::LowValues => &[0x00],
            Fill::HighValues => return field.node().fill_high_values(field.bytes_mut(self)),
        };
        repeat(field.bytes_mut(self), pattern);
    }

    /// Fills all of this record or group.
    fn fill_all(&mut self, with: Fill) {
        self.fill(itself(), with);
    }

    /// INITIALIZE: spaces and zero, except in FILLER, redefining items, pointers and DEPENDING ON counts.
    fn initialize(&mut self) {
        Self::place(self).initialize(Self::backing_mut(self));
    }
}

impl<G: Overlay + ?Sized> Group for G {}

#[inline(always)]
fn itself<G: Overlay + ?Sized>() -> Field<G, kind::Compound> {
    Field::new(G::INDEX)
}

/// What DISPLAY prints for a whole group.
pub fn displayed<G: Overlay + ?Sized>(group: &G) -> Displayed<'_> {
    group.display(itself())
}

#[inline(always)]
fn may_hold_count<G: Overlay + ?Sized, K>(field: Field<G, K>) -> bool {
    G::SCHEMA.is_variable() && field.node().has(Node::GROUP | Node::COUNTER | Node::HOLDS_COUNTED)
}

/// A record or group of fixed size, which is its own owned form.
pub trait FixedGroup: ByteArray {
    /// The length in bytes.
    const LEN: usize = size_of::<Self>();

    /// A value with its VALUE clauses, and spaces and zero elsewhere.
    #[inline]
    fn new() -> Self {
        let mut value = Self::zeroed();
        write_initial::<Self>(&mut value);
        value
    }

    /// As [`new`](Self::new), but never on the stack.
    #[cfg(feature = "std")]
    fn boxed() -> std::boxed::Box<Self> {
        let mut value = super::overlay::zeroed_box::<Self>();
        write_initial::<Self>(&mut value);
        value
    }

    /// Views `bytes`, without copying or checking their content.
    ///
    /// # Errors
    /// If there are not exactly [`LEN`](Self::LEN) of them.
    #[inline]
    fn from_bytes(bytes: &[u8]) -> Result<&Self, Error> {
        check_one::<Self>(bytes.len()).map(|()| Self::wrap(bytes))
    }

    /// Views `bytes`, to edit them in place.
    ///
    /// # Errors
    /// If there are not exactly [`LEN`](Self::LEN) of them.
    #[inline]
    fn from_bytes_mut(bytes: &mut [u8]) -> Result<&mut Self, Error> {
        check_one::<Self>(bytes.len()).map(|()| Self::wrap_mut(bytes))
    }

    /// Views a whole file of fixed-length records.
    ///
    /// # Errors
    /// If the last record is short.
    #[inline]
    fn slice_from_bytes(bytes: &[u8]) -> Result<&[Self], Error> {
        check_many::<Self>(bytes.len()).map(|()| cast_slice(bytes))
    }

    /// Views a whole file of fixed-length records, to edit or sort it in place.
    ///
    /// # Errors
    /// If the last record is short.
    #[inline]
    fn slice_from_bytes_mut(bytes: &mut [u8]) -> Result<&mut [Self], Error> {
        check_many::<Self>(bytes.len()).map(|()| cast_slice_mut(bytes))
    }

    /// The bytes of a slice of records: the reverse of [`slice_from_bytes`](Self::slice_from_bytes).
    #[inline]
    fn slice_as_bytes(records: &[Self]) -> &[u8] {
        slice_bytes(records)
    }
}

impl<G: ByteArray> FixedGroup for G {}

#[inline(always)]
fn write_initial<G: ByteArray>(group: &mut G) {
    const {
        assert!(
            !G::SCHEMA.node(G::INDEX).has(Node::UNKNOWN_VALUE),
            "`new` would store a VALUE that cannot be worked out. `cobol-layout layout` says which; give it with \
             the `define` option"
        );
    }
    G::SCHEMA.write_initial(G::INDEX, G::backing_mut(group));
}

#[inline(always)]
fn check_one<G: ByteArray>(len: usize) -> Result<(), Error> {
    if len == G::LEN { Ok(()) } else { Err(G::SCHEMA.node(G::INDEX).wrong_length(G::LEN, len)) }
}

fn check_many<G: ByteArray>(len: usize) -> Result<(), Error> {
    let (whole, rest) = (len / G::LEN, len % G::LEN);
    let short = || Error::new(Fault::ShortLastRecord).with_figures(G::LEN, rest);
    if rest == 0 { Ok(()) } else { Err(short().in_record(whole as u64 + 1, (len - rest) as u64)) }
}
