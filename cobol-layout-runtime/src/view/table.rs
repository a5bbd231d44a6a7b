//! Tables of elementary items.

use super::{Reads, Stores};
use crate::Error;
use crate::schema::{Node, Schema};
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

/// The live occurrences of an elementary item of [`kind`](crate::kind) `K`. Indexes start at 0.
///
/// Each element reads as the item's getter would: a `Text`, a number, or a `Result` of a number.
pub struct Table<'a, K> {
    item: (&'static Schema, u32),
    node: &'static Node,
    bytes: &'a [u8],
    kind: PhantomData<K>,
}

/// A [`Table`] whose elements can be set.
pub struct TableMut<'a, K> {
    item: (&'static Schema, u32),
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
    pub(super) fn new(item: (&'static Schema, u32), bytes: &'a [u8]) -> Self {
        Self { item, node: item.0.node(item.1), bytes, kind: PhantomData }
    }

    #[doc(hidden)]
    #[inline]
    pub fn item(&self) -> (&'static Schema, u32) {
        self.item
    }

    #[doc(hidden)]
    #[inline]
    pub fn try_raw(&self, index: usize) -> Result<&'a [u8], Error> {
        Ok(&self.bytes[element(self.node, self.bytes.len(), index)?])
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
    pub(super) fn new(item: (&'static Schema, u32), bytes: &'a mut [u8]) -> Self {
        Self { item, node: item.0.node(item.1), bytes, kind: PhantomData }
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
