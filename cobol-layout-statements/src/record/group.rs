//! What every record and group can do.

use super::compute::OnSizeError;
use super::display::Displayed;
use super::evaluate::Evaluates;
use super::located::Located;
use super::names::{Certainty, Checked, Names};
use super::receivers::Receivers;
use super::record_moves::corresponding;
use super::sender::{Sender, SendsIn, Takes};
use super::value::plain_value;
use cobol_layout_runtime::internal::{Numeric, Overlay, repeat, validate_records};
use cobol_layout_runtime::{Error, Expression, Field, Rounding, ValidationError, kind};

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

impl Fill {
    #[doc(hidden)]
    pub fn store(self, item: &Located, area: &mut [u8]) {
        let (node, bytes) = (item.item.node(), &mut area[item.range()]);
        match self {
            Self::Spaces => repeat(
                bytes,
                node.format.space().unwrap_or(item.item.schema.encoding.charset().space()),
            ),
            Self::LowValues => bytes.fill(0),
            Self::HighValues => node.fill_high_values(bytes),
        }
    }
}

/// Every generated record and group type.
///
/// A method that takes an item takes its constant. With the feature `statements` that can have subscripts or be a
/// part, and the method then gives a `Result`.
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
        validate_records([(Self::place(self), Self::backing(self))])
    }

    /// An item's bytes.
    #[inline]
    fn raw<N: Names<Self>>(&self, field: N) -> Checked<N, Self, &[u8]> {
        N::Certainty::map(field.find(self), |found| &Self::backing(self)[found.range()])
    }

    /// An item's bytes, to overwrite.
    #[inline]
    fn raw_mut<N: Names<Self>>(&mut self, field: N) -> Checked<N, Self, &mut [u8]> {
        N::Certainty::map(field.find(self), |found| &mut Self::backing_mut(self)[found.range()])
    }

    /// What DISPLAY prints for an item.
    fn display<N: Names<Self>>(&self, field: N) -> Checked<N, Self, Displayed<'_>> {
        N::Certainty::map(field.find(self), |found| {
            Displayed::new(found.item, &Self::backing(self)[found.range()])
        })
    }

    /// An item as the sender of a MOVE to another record, for [`assign`](Self::assign).
    #[inline]
    fn source<N: Names<Self>>(&self, field: N) -> Checked<N, Self, Sender<'_, N::Kind>> {
        source(self, field)
    }

    /// MOVE, from another of its items, an item's [`source`](Self::source), a `Text`, a `&str`, a number or a `&Group`.
    ///
    /// # Errors
    /// If COBOL has no such MOVE, the sender is invalid, or the receiver's code page lacks one of its
    /// characters. The receiver is then as it was.
    #[inline]
    fn assign<N: Names<Self>, V: SendsIn<Self>>(&mut self, field: N, value: V) -> Result<(), Error>
    where
        N::Kind: Takes<V::Category>,
    {
        assign(self, field, value)
    }

    /// MOVE to all of this record or group.
    ///
    /// # Errors
    /// As for [`assign`](Self::assign).
    #[inline]
    fn assign_all<V: SendsIn<Self>>(&mut self, value: V) -> Result<(), Error> {
        Group::assign(self, itself(), value)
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

    /// A number as an operand for another record's [`compute`](Self::compute), which reports it if it is invalid.
    #[inline]
    fn value<N: Names<Self, Kind: Numeric>>(&self, field: N) -> Checked<N, Self, Expression> {
        value(self, field)
    }

    /// COMPUTE with ON SIZE ERROR: works out an [`Expression`] or takes a number, rounds it as told,
    /// and stores it if it fits. A tuple of fields all get the one result, and those that it fits keep it.
    ///
    /// # Errors
    /// On a size error, a zero divisor, an invalid operand or a DEPENDING ON count, which leave the field as it was.
    #[inline]
    fn compute<N: Receivers<Self, V, Count>, V: Evaluates<Self>, Count>(
        &mut self,
        fields: N,
        value: V,
        rounding: Rounding,
    ) -> Result<(), Error> {
        fields.compute(self, value, rounding, OnSizeError::Fail)
    }

    /// COMPUTE without ON SIZE ERROR: a result that does not fit loses its high digits, as in a MOVE.
    ///
    /// # Errors
    /// On a zero divisor or an invalid operand, which leave the field as it was.
    #[inline]
    fn compute_truncating<N: Receivers<Self, V, Count>, V: Evaluates<Self>, Count>(
        &mut self,
        fields: N,
        value: V,
        rounding: Rounding,
    ) -> Result<(), Error> {
        fields.compute(self, value, rounding, OnSizeError::Truncate)
    }

    /// Fills a field, group or table, whatever its usage.
    fn fill<N: Names<Self>>(&mut self, field: N, with: Fill) -> Checked<N, Self, ()> {
        N::Certainty::map(field.find(self), |found| with.store(&found, Self::backing_mut(self)))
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

// A statement is a call. One copy of each of these functions serves all those whose operands are of the same kinds.
// Inlined, they would run a little faster, but LLVM's time on a function grows with the square of what lands in it.

#[inline(never)]
fn source<G: Overlay + ?Sized, N: Names<G>>(
    owner: &G,
    field: N,
) -> Checked<N, G, Sender<'_, N::Kind>> {
    N::Certainty::map(field.find(owner), |found| Sender::new(found.sending(G::backing(owner))))
}

#[inline(never)]
fn assign<G: Overlay + ?Sized>(
    owner: &mut G,
    field: impl Names<G>,
    value: impl SendsIn<G>,
) -> Result<(), Error> {
    if let Some(to) = field.plain(owner)
        && value.send_quickly(owner, to)
    {
        return Ok(());
    }
    let to = field.locate_receiver(owner)?;
    value.send(owner, &to)
}

#[inline(never)]
fn value<G: Overlay + ?Sized, N: Names<G>>(owner: &G, field: N) -> Checked<N, G, Expression> {
    match field.plain(owner) {
        Some(plain) => N::Certainty::success(plain_value(plain, G::backing(owner))),
        None => N::Certainty::map(field.find(owner), |found| found.value(G::backing(owner))),
    }
}
