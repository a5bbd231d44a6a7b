//! Visiting a record's live items.

use super::place::TableReport;
use super::{InFile, Node, Place, Schema};
use crate::Error;

use core::iter::successors;

impl Place {
    /// From a first occurrence, every live one.
    pub fn occurrences(self, bytes: &[u8]) -> impl Iterator<Item = Self> {
        successors(Some(self), |place| Some(place.nth(bytes, 1))).take(self.count(bytes))
    }

    /// The first occurrence of each child.
    pub fn children(self, bytes: &[u8]) -> impl Iterator<Item = Self> {
        successors(self.first_child(bytes), move |child| child.next_child_of(&self, bytes))
    }

    pub(super) fn first_child(&self, bytes: &[u8]) -> Option<Self> {
        (self.index + 1 < self.node().end).then(|| self.child(bytes, self.index + 1))
    }

    pub(super) fn next_child_of(&self, parent: &Self, bytes: &[u8]) -> Option<Self> {
        (self.node().end < parent.node().end).then(|| self.later(bytes, self.node().end))
    }

    /// The first occurrence of each item that has a key in this group's JSON object.
    pub fn members(self, bytes: &[u8]) -> impl Iterator<Item = Self> {
        let is_used = move |place: &Self| place.is_chosen(bytes);
        let next = move |place: &Self| {
            let descends = place.node().is_transparent() && is_used(place);
            let index = if descends { place.index + 1 } else { place.node().end };
            (index < self.node().end).then(|| place.later(bytes, index))
        };
        successors(self.first_child(bytes), next)
            .filter(move |place| !place.node().key.is_empty() && is_used(place))
    }

    /// Calls `visit` on this item, and on each live occurrence of the descendants that `enter` admits.
    pub fn walk<B: AsRef<[u8]>, E>(
        &self,
        bytes: &mut B,
        enter: &impl Fn(&Self, &[u8]) -> Result<bool, E>,
        visit: &mut impl FnMut(&Self, &mut B) -> Result<(), E>,
    ) -> Result<(), E> {
        visit(self, bytes)?;
        let mut next = self.first_child(bytes.as_ref());
        while let Some(child) = next {
            if enter(&child, bytes.as_ref())? {
                let mut occurrence = child;
                for _ in 0..child.count(bytes.as_ref()) {
                    occurrence.walk(bytes, enter, visit)?;
                    occurrence = occurrence.nth(bytes.as_ref(), 1);
                }
            }
            next = child.next_child_of(self, bytes.as_ref());
        }
        Ok(())
    }

    /// The length that the counts give this item, or the first bad count.
    pub fn live_len(&self, mut bytes: &[u8]) -> Result<usize, Error> {
        let mut first_error = None;
        let len = self.scan_tables(bytes, &mut |report| {
            if let TableReport::BadCount(error) = report {
                first_error.get_or_insert(error);
            }
        });
        if first_error.is_none() && self.node().has(Node::HOLDS_COUNTED_SET) {
            let enter = |place: &Self, bytes: &[u8]| {
                if place.node().depends() && place.is_chosen(bytes) {
                    place.try_count(bytes).map(|_| true)
                } else {
                    Ok(false)
                }
            };
            self.walk(&mut bytes, &enter, &mut |_, _| Ok::<(), Error>(()))?;
        }
        first_error.map_or(Ok(len), Err)
    }
}

impl Schema {
    /// The length that a record's counts give it, which may be more than there are `bytes`.
    #[inline(always)]
    pub fn live_len(&'static self, bytes: &[u8]) -> Result<usize, Error> {
        self.live_len_in(InFile::default(), bytes)
    }

    #[inline(always)]
    pub fn live_len_in(&'static self, in_file: InFile, bytes: &[u8]) -> Result<usize, Error> {
        if !self.is_variable() {
            return Ok(self.max_len());
        }
        match self.quick_len(bytes) {
            Some(len) => Ok(len),
            None => self.walked_len(in_file, bytes),
        }
    }

    #[inline(never)]
    fn walked_len(&'static self, in_file: InFile, bytes: &[u8]) -> Result<usize, Error> {
        Place::root(self).in_file(in_file).live_len(bytes)
    }

    /// The length by arithmetic, for the usual record with a DEPENDING ON table. It may only decline.
    #[inline(always)]
    pub fn quick_len(&self, bytes: &[u8]) -> Option<usize> {
        let (table, counter) = self.only_counted_table()?;
        let field = bytes.get(counter.offset as usize..)?.get(..counter.len as usize)?;
        let count = u32::try_from(counter.format.read_quickly(field)).ok()?;
        Some(self.max_len() - (table.max_count().checked_sub(count)? * table.len) as usize)
    }

    /// Whether all that varies is a table at the record's end, whose count then follows from the record's length.
    #[inline(always)]
    pub fn ends_with_its_only_counted_table(&self) -> bool {
        let end = |(table, _): (&Node, _)| (table.offset + table.total_len()) as usize;
        self.only_counted_table().map(end) == Some(self.max_len())
    }

    /// A sliding table and its counter, if nothing else varies or has to be kept track of.
    #[inline(always)]
    pub fn only_counted_table(&self) -> Option<(&'static Node, &'static Node)> {
        let (first, end) = (self.nodes.get(1)?.next_landmark, self.root().end);
        let table = self.nodes.get(first as usize)?;
        let counter @ 1.. = table.counter()? else { return None };
        let is_alone = first + 1 >= end || self.node(first + 1).next_landmark >= end;
        let is_plain = table.has(Node::SLIDES)
            && !table.has(Node::IN_SET | Node::HOLDS_COUNTED)
            && table.switches().is_empty();
        (first < end && is_alone && is_plain).then(|| (table, self.node(counter)))
    }

    /// The live length of `bytes`, which must be one record, perhaps padded up to the maximum.
    #[inline(always)]
    pub fn checked_len(&'static self, bytes: &[u8]) -> Result<usize, Error> {
        let len = self.live_len(bytes)?;
        if (len..=self.max_len()).contains(&bytes.len()) {
            Ok(len)
        } else {
            Err(self.root().wrong_length(len, bytes.len()))
        }
    }
}
