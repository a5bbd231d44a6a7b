//! Tables of groups that have no fixed size, and so cannot be slices.

use super::Overlay;
use crate::schema::{Node, Place};
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

/// The live occurrences of a group that holds a DEPENDING ON table. Indexes start at 0.
pub struct Rows<'a, G: ?Sized> {
    first: Place,
    bytes: &'a [u8],
    group: PhantomData<&'a G>,
}

/// [`Rows`] that can be edited.
pub struct RowsMut<'a, G: ?Sized> {
    first: Place,
    bytes: &'a mut [u8],
    group: PhantomData<&'a mut G>,
}

/// The bytes that an occurrence's type holds, unless an overwritten count has pushed it past the end.
fn backing_range(place: &Place, bytes: &[u8]) -> Option<Range<usize>> {
    let Range { start, end } = place.range(bytes);
    (end <= bytes.len()).then_some(if place.node().has(Node::CONTEXTUAL) { 0 } else { start }..end)
}

fn nth_range(first: &Place, bytes: &[u8], index: usize) -> Option<Range<usize>> {
    (index < first.count(bytes)).then(|| backing_range(&first.nth(bytes, index), bytes))?
}

impl<'a, G: ?Sized> Rows<'a, G> {
    pub(super) fn new(first: Place, bytes: &'a [u8]) -> Self {
        Self { first, bytes, group: PhantomData }
    }
}

impl<'a, G: Overlay + ?Sized> Rows<'a, G> {
    /// The number of live occurrences.
    pub fn len(&self) -> usize {
        self.first.count(self.bytes)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An occurrence, or `None` past the end. If each has its own count, this reads those before it.
    pub fn get(&self, index: usize) -> Option<&'a G> {
        nth_range(&self.first, self.bytes, index).map(|range| G::wrap(&self.bytes[range]))
    }

    /// The occurrences in order.
    pub fn iter(&self) -> RowIter<'a, G> {
        RowIter { rest: Self::new(self.first, self.bytes), left: self.len() }
    }
}

impl<'a, G: ?Sized> RowsMut<'a, G> {
    pub(super) fn new(first: Place, bytes: &'a mut [u8]) -> Self {
        Self { first, bytes, group: PhantomData }
    }
}

impl<G: Overlay + ?Sized> RowsMut<'_, G> {
    /// The same table, to read.
    pub fn as_rows(&self) -> Rows<'_, G> {
        Rows::new(self.first, self.bytes)
    }

    /// The number of live occurrences.
    pub fn len(&self) -> usize {
        self.as_rows().len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An occurrence, or `None` past the end.
    pub fn get_mut(&mut self, index: usize) -> Option<&mut G> {
        nth_range(&self.first, self.bytes, index).map(|range| G::wrap_mut(&mut self.bytes[range]))
    }
}

/// The occurrences of [`Rows`].
pub struct RowIter<'a, G: ?Sized> {
    rest: Rows<'a, G>,
    left: usize,
}

impl<'a, G: Overlay + ?Sized> Iterator for RowIter<'a, G> {
    type Item = &'a G;

    fn next(&mut self) -> Option<&'a G> {
        self.left = self.left.checked_sub(1)?;
        let Rows { first, bytes, .. } = self.rest;
        self.rest.first = first.nth(bytes, 1);
        backing_range(&first, bytes).map(|range| G::wrap(&bytes[range]))
    }
}

impl<'a, G: Overlay + ?Sized> IntoIterator for Rows<'a, G> {
    type Item = &'a G;
    type IntoIter = RowIter<'a, G>;

    fn into_iter(self) -> RowIter<'a, G> {
        self.iter()
    }
}

impl<G: Overlay + fmt::Debug + ?Sized> fmt::Debug for Rows<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
