//! An item that has been found in the bytes that a statement works on, which are called its *area*.
//!
//! This is the full form of a statement, for what its fast path declines. Nothing here is generic, so all statements
//! share it.

use super::item::{Item, Sending};
use cobol_layout_runtime::internal::{Fault, Node, Place};
use cobol_layout_runtime::{Error, Expression, Text};
use core::ops::Range;

/// One occurrence of an item, a whole table, or a part of an item. It lies within its area.
#[derive(Clone, Copy)]
pub struct Located {
    pub item: Item,
    pub start: usize,
    pub len: usize,
    pub home: Home,
}

/// The record or group in which an item's counts and null indicators are to be found.
#[derive(Clone, Copy)]
pub struct Home {
    /// Its node.
    pub view: u32,
    /// In the area.
    pub start: u32,
    pub len: u32,
    /// It has room for every table's maximum, so a statement may change a count.
    pub has_room: bool,
}

impl Home {
    /// A generated type, whose bytes are the whole area.
    #[inline]
    pub fn of_view(view: u32, len: usize) -> Self {
        Self { view, start: 0, len: len as u32, has_room: false }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// Whether a MOVE is carried out. A statement of several tries them all first, so that a failure changes nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Try,
    Store,
}

impl Located {
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// Where it is in the bytes of its home.
    pub fn place(&self, area: &[u8]) -> Place {
        self.place_of(self.item.index, area)
    }

    /// The same for a group around it, in the occurrence that holds it.
    pub fn place_of(&self, index: u32, area: &[u8]) -> Place {
        let (schema, view, bytes) = (self.item.schema, self.home.view, &area[self.home.range()]);
        if index == view {
            return Place::of_view(schema, view, bytes);
        }
        let mut around = schema.lineage(index).skip(1);
        let outer = around.find(|&outer| outer == view || schema.node(outer).occurs.is_some());
        let mut place = self.place_of(outer.unwrap_or(view), area).child(bytes, index);
        let (node, position) = (place.node(), self.start - self.home.start as usize);
        if node.occurs.is_some() && !node.has(Node::UNEVEN) {
            let before = position.saturating_sub(place.start()) / place.len(bytes).max(1);
            return place.nth(bytes, before.min(node.max_count() as usize - 1));
        }
        for _ in 1..node.max_count() {
            if place.range(bytes).end > position {
                break;
            }
            place = place.nth(bytes, 1);
        }
        place
    }

    /// `len` bytes at another place in its home. An overwritten count can push them past the end.
    pub fn beside(&self, item: Item, place: &Place, len: usize) -> Result<Self, Error> {
        let home = self.home;
        if place.start() + len > home.len as usize {
            return Err(item.node().error(Fault::CutField, &[]).with_figures(home.len as usize, 0));
        }
        Ok(Self { item, start: home.start as usize + place.start(), len, home })
    }

    /// One of this group's items, with all its live occurrences.
    pub fn child(&self, area: &[u8], index: u32) -> Result<Self, Error> {
        let bytes = &area[self.home.range()];
        let first = self.place(area).child(bytes, index);
        let end = first.nth(bytes, first.try_count(bytes)?).start();
        self.beside(Item::new(self.item.schema, index), &first, end.saturating_sub(first.start()))
    }

    #[inline]
    pub fn is_null(&self, area: &[u8]) -> bool {
        self.item.node().null_when.is_some() && self.is_null_by_indicator(area)
    }

    #[inline(never)]
    fn is_null_by_indicator(self, area: &[u8]) -> bool {
        self.place(area).is_null(&area[self.home.range()])
    }

    #[inline(always)]
    pub fn sending<'a>(&self, area: &'a [u8]) -> Sending<'a> {
        if self.is_null(area) {
            Sending::Null(self.item.node())
        } else {
            self.sending_from(&area[self.range()])
        }
    }

    #[inline]
    pub fn sending_from<'a>(&self, bytes: &'a [u8]) -> Sending<'a> {
        if self.item.is_part {
            Sending::Text(Text::new(bytes, self.item.charset()))
        } else {
            Sending::Item(self.item, bytes)
        }
    }

    #[inline(never)]
    pub fn value(&self, area: &[u8]) -> Expression {
        self.item.value(if self.is_null(area) { None } else { Some(&area[self.range()]) })
    }

    /// For statements that change an item's bytes with no MOVE. A view cannot change its length.
    pub fn check_keeps_counts(&self) -> Result<(), Error> {
        let (index, node) = (self.item.index as usize, self.item.node());
        let within = &self.item.schema.nodes[index..(node.end as usize).max(index + 1)];
        if !self.home.has_room && within.iter().any(|inner| inner.has(Node::COUNTER)) {
            return Err(node.error(Fault::ChangesCount, &[]));
        }
        Ok(())
    }
}
