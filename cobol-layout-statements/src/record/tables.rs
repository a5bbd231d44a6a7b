//! Statements on the elements of a table of elementary items.

use super::compute::{Compute, Computes, OnSizeError};
use super::display::Displayed;
use super::item::{Item, Sending};
use super::receiver::Receiver;
use super::sender::{Sender, Sends, Takes};
use cobol_layout_runtime::internal::Numeric;
use cobol_layout_runtime::{Error, Expression, Rounding, Table, TableMut};

/// A [`Table`]'s elements as operands. It is in the prelude.
pub trait TableOperands<'a, K> {
    /// What DISPLAY prints for an element, or `None` past the end.
    fn display(&self, index: usize) -> Option<Displayed<'a>>;

    /// An element as the sender of a MOVE.
    ///
    /// # Errors
    /// If `index` is past the end.
    fn source(&self, index: usize) -> Result<Sender<'a, K>, Error>;

    /// An element as an operand for `compute`.
    ///
    /// # Errors
    /// If `index` is past the end.
    fn value(&self, index: usize) -> Result<Expression, Error>
    where
        K: Numeric;
}

/// MOVE and COMPUTE for a [`TableMut`]'s elements. It is in the prelude.
pub trait TableStatements<K> {
    /// COMPUTE with ON SIZE ERROR, for an element.
    ///
    /// # Errors
    /// If `index` is past the end, or on a size error.
    fn compute<V>(&mut self, index: usize, value: V, rounding: Rounding) -> Result<(), Error>
    where
        K: Computes<V>;

    /// COMPUTE without ON SIZE ERROR, for an element.
    ///
    /// # Errors
    /// If `index` is past the end, or on a zero divisor or an invalid operand.
    fn compute_truncating<V>(
        &mut self,
        index: usize,
        value: V,
        rounding: Rounding,
    ) -> Result<(), Error>
    where
        K: Computes<V>;

    /// MOVE to an element, from any sender.
    ///
    /// # Errors
    /// If `index` is past the end, or as for [`Group::assign`](super::Group::assign).
    fn assign<V: Sends>(&mut self, index: usize, value: V) -> Result<(), Error>
    where
        K: Takes<V::Of>;
}

#[inline]
fn element<K>(table: &Table<'_, K>) -> Item {
    let (schema, index) = table.item();
    Item::new(schema, index).element()
}

impl<'a, K> TableOperands<'a, K> for Table<'a, K> {
    fn display(&self, index: usize) -> Option<Displayed<'a>> {
        self.raw(index).map(|bytes| Displayed::new(element(self), bytes))
    }

    #[inline]
    fn source(&self, index: usize) -> Result<Sender<'a, K>, Error> {
        Ok(Sender::new(Sending::Item(element(self), self.try_raw(index)?)))
    }

    #[inline]
    fn value(&self, index: usize) -> Result<Expression, Error>
    where
        K: Numeric,
    {
        Ok(element(self).value(Some(self.try_raw(index)?)))
    }
}

impl<K> TableStatements<K> for TableMut<'_, K> {
    fn compute<V>(&mut self, index: usize, value: V, rounding: Rounding) -> Result<(), Error>
    where
        K: Computes<V>,
    {
        K::compute(
            Compute::new(element(&self.as_table()), rounding, OnSizeError::Fail),
            self.raw_mut(index)?,
            value,
        )
    }

    fn compute_truncating<V>(
        &mut self,
        index: usize,
        value: V,
        rounding: Rounding,
    ) -> Result<(), Error>
    where
        K: Computes<V>,
    {
        K::compute(
            Compute::new(element(&self.as_table()), rounding, OnSizeError::Truncate),
            self.raw_mut(index)?,
            value,
        )
    }

    #[inline]
    fn assign<V: Sends>(&mut self, index: usize, value: V) -> Result<(), Error>
    where
        K: Takes<V::Of>,
    {
        Receiver { item: element(&self.as_table()), field: self.raw_mut(index)?, stores: true }
            .receive(value.sending())
    }
}
