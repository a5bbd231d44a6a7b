//! Tables of elementary items.

use super::Displayed;
use super::compute::{Compute, Computes, Numeric, OnSizeError};
use super::expression::Expression;
use super::moves::{Item, Receiver, Sending};
use super::sender::{Sender, Sends, Takes};
use super::{Reads, Stores};
use crate::schema::Node;
use crate::{Error, Rounding};
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

/// The live occurrences of an elementary item of [`kind`](crate::kind) `K`. Indexes start at 0.
///
/// Each element reads as the item's getter would: a `Text`, a number, or a `Result` of a number.
pub struct Table<'a, K> {
    item: Item,
    node: &'static Node,
    bytes: &'a [u8],
    kind: PhantomData<K>,
}

/// A [`Table`] whose elements can be set.
pub struct TableMut<'a, K> {
    item: Item,
    node: &'static Node,
    bytes: &'a mut [u8],
    kind: PhantomData<K>,
}

#[inline(always)]
pub(super) fn element(
    node: &'static Node,
    live_len: usize,
    index: usize,
) -> Result<Range<usize>, Error> {
    let (stride, count) = (node.len as usize, live_len / node.len as usize);
    if index < count {
        Ok(index * stride..(index + 1) * stride)
    } else {
        Err(node.no_such_index(index, count))
    }
}

impl<'a, K> Table<'a, K> {
    #[inline(always)]
    pub(super) fn new(item: Item, bytes: &'a [u8]) -> Self {
        Self { item, node: item.node(), bytes, kind: PhantomData }
    }

    /// The number of live elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.bytes.len() / self.node.len as usize
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An element's bytes, or `None` past the end.
    #[inline]
    pub fn raw(&self, index: usize) -> Option<&'a [u8]> {
        self.bytes.chunks_exact(self.node.len as usize).nth(index)
    }

    /// What DISPLAY prints for an element, or `None` past the end.
    pub fn display(&self, index: usize) -> Option<Displayed<'a>> {
        self.raw(index).map(|bytes| Displayed::new(self.item, bytes))
    }

    /// An element as the sender of a MOVE.
    ///
    /// # Errors
    /// If `index` is past the end.
    #[inline]
    pub fn source(&self, index: usize) -> Result<Sender<'a, K>, Error> {
        Ok(Sender::new(Sending::Item(
            self.item,
            &self.bytes[element(self.node, self.bytes.len(), index)?],
        )))
    }

    /// An element as an operand for `compute`.
    ///
    /// # Errors
    /// If `index` is past the end.
    #[inline]
    pub fn value(&self, index: usize) -> Result<Expression, Error>
    where
        K: Numeric,
    {
        Ok(self.item.value(Some(&self.bytes[element(self.node, self.bytes.len(), index)?])))
    }
}

impl<'a, K: Reads> Table<'a, K> {
    /// An element, or `None` past the end.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<K::Value<'a>> {
        self.raw(index).map(|bytes| K::read(self.node, bytes))
    }

    /// The elements in order.
    #[inline(always)]
    pub fn iter(&self) -> Elements<'a, K> {
        Elements { table: *self, indexes: 0..self.len() }
    }
}

impl<'a, K> TableMut<'a, K> {
    #[inline(always)]
    pub(super) fn new(item: Item, bytes: &'a mut [u8]) -> Self {
        Self { item, node: item.node(), bytes, kind: PhantomData }
    }

    /// The same table, to read.
    #[inline(always)]
    pub fn as_table(&self) -> Table<'_, K> {
        Table::new(self.item, self.bytes)
    }

    /// The number of live elements.
    pub fn len(&self) -> usize {
        self.as_table().len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An element, or `None` past the end.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<K::Value<'_>>
    where
        K: Reads,
    {
        self.as_table().get(index)
    }

    /// An element's bytes.
    ///
    /// # Errors
    /// If `index` is past the end.
    #[inline(always)]
    pub fn raw_mut(&mut self, index: usize) -> Result<&mut [u8], Error> {
        let range = element(self.node, self.bytes.len(), index)?;
        Ok(&mut self.bytes[range])
    }

    /// MOVE to an element.
    ///
    /// # Errors
    /// If `index` is past the end.
    #[inline(always)]
    pub fn set<V>(&mut self, index: usize, value: V) -> Result<(), Error>
    where
        K: Stores<V>,
    {
        K::set(self.node, self.raw_mut(index)?, value);
        Ok(())
    }

    /// Stores exactly `value` in an element, or nothing.
    ///
    /// # Errors
    /// If `index` is past the end, or the value would not read back equal.
    #[inline(always)]
    pub fn try_set<V>(&mut self, index: usize, value: V) -> Result<(), Error>
    where
        K: Stores<V>,
    {
        K::try_set(self.node, self.raw_mut(index)?, value)
    }

    /// COMPUTE with ON SIZE ERROR, for an element.
    ///
    /// # Errors
    /// If `index` is past the end, or on a size error.
    pub fn compute<V>(&mut self, index: usize, value: V, rounding: Rounding) -> Result<(), Error>
    where
        K: Computes<V>,
    {
        K::compute(
            Compute::new(self.item, rounding, OnSizeError::Fail),
            self.raw_mut(index)?,
            value,
        )
    }

    /// COMPUTE without ON SIZE ERROR, for an element.
    ///
    /// # Errors
    /// If `index` is past the end, or on a zero divisor or an invalid operand.
    pub fn compute_truncating<V>(
        &mut self,
        index: usize,
        value: V,
        rounding: Rounding,
    ) -> Result<(), Error>
    where
        K: Computes<V>,
    {
        K::compute(
            Compute::new(self.item, rounding, OnSizeError::Truncate),
            self.raw_mut(index)?,
            value,
        )
    }

    /// MOVE to an element, from any sender.
    ///
    /// # Errors
    /// If `index` is past the end, or as for [`Group::assign`](crate::Group::assign).
    #[inline]
    pub fn assign<V: Sends>(&mut self, index: usize, value: V) -> Result<(), Error>
    where
        K: Takes<V::Of>,
    {
        Receiver { item: self.item, field: self.raw_mut(index)?, stores: true }
            .receive(value.sending())
    }
}

/// The elements of a [`Table`].
pub struct Elements<'a, K> {
    table: Table<'a, K>,
    indexes: Range<usize>,
}

impl<'a, K: Reads> Iterator for Elements<'a, K> {
    type Item = K::Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.table.get(self.indexes.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl<K: Reads> DoubleEndedIterator for Elements<'_, K> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.table.get(self.indexes.next_back()?)
    }
}

impl<K: Reads> ExactSizeIterator for Elements<'_, K> {}

impl<'a, K: Reads> IntoIterator for Table<'a, K> {
    type Item = K::Value<'a>;
    type IntoIter = Elements<'a, K>;

    #[inline(always)]
    fn into_iter(self) -> Elements<'a, K> {
        self.iter()
    }
}

impl<K> Clone for Table<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Table<'_, K> {}

impl<K> fmt::Debug for Table<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let elements = self.bytes.chunks_exact(self.node.len as usize);
        f.debug_list()
            .entries(elements.map(|bytes| super::debug::Elementary(self.node, bytes)))
            .finish()
    }
}

impl<K> fmt::Debug for TableMut<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_table().fmt(f)
    }
}
