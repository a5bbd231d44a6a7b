//! The derive's and `Deserialize`'s way with the usual record, in which each field has one place and stands alone.
//!
//! It has no `when` rules and no null indicators, and at most one count, of a table at its end. The macro gives each
//! field's [`Spot`] as a constant, so only its codec is left. Everything here may only decline: the general way then
//! starts again, and says what is wrong.

use super::{Entry, Mapped, Reach};
use crate::store::{Scalar, store_usual};
use cobol_layout_runtime::internal::inlined::Codecs;
use cobol_layout_runtime::internal::{Format, Node, Schema};
use std::vec::Vec;

/// What an `ItemPath` is, where no position depends on the record's bytes.
#[derive(Clone, Copy)]
pub struct Spot {
    pub(super) schema: &'static Schema,
    from: u32,
    /// How far its occurrence lies from the first.
    displacement: usize,
    steps: &'static [u32],
    pub(super) condition: usize,
    reach: Reach,
}

impl Spot {
    #[inline(always)]
    pub const fn root(schema: &'static Schema) -> Self {
        Self { schema, from: 0, displacement: 0, steps: &[0], condition: 0, reach: Reach::NONE }
    }

    /// The way on from this group to one of its items.
    #[inline(always)]
    pub fn field(self, steps: &'static [u32], condition: usize, reach: Reach) -> Self {
        Self { from: self.index(), steps, condition, reach, ..self }
    }

    #[inline(always)]
    pub fn member(self, key: u64) -> Self {
        let Entry { steps, condition, requirement, .. } = Entry::checked(self.reach.members, key);
        self.field(steps, *condition, requirement.reach)
    }

    /// One occurrence of an item, which lies `displacement` bytes past the first.
    #[cfg(feature = "serde")]
    #[inline(always)]
    pub(super) const fn at(schema: &'static Schema, index: u32, displacement: usize) -> Self {
        Self { from: index, displacement, ..Self::root(schema) }
    }

    /// Which of the item's level 88s has the name `key`.
    #[inline(always)]
    pub fn condition(self, key: u64) -> usize {
        Entry::checked(self.reach.members, key).condition
    }

    /// The next table, or the item.
    #[inline(always)]
    pub(super) fn index(self) -> u32 {
        self.from + self.steps[0]
    }

    #[inline(always)]
    pub(super) fn node(self) -> &'static Node {
        self.schema.node(self.index())
    }

    #[inline(always)]
    pub(super) fn is_table(self) -> bool {
        self.steps.len() > 1
    }

    /// The same field, in one occurrence of the next table.
    #[inline(always)]
    pub(super) fn occurrence(self, position: usize) -> Self {
        let displacement = self.displacement + position * self.node().len as usize;
        Self { from: self.index(), displacement, steps: &self.steps[1..], ..self }
    }

    #[inline(always)]
    fn start(self) -> usize {
        self.node().offset as usize + self.displacement
    }

    /// `record` has just its live length.
    #[inline(always)]
    pub(super) fn count(self, record: &[u8]) -> usize {
        match self.node().counter() {
            Some(_) => record.len().saturating_sub(self.start()) / self.node().len as usize,
            None => self.node().max_count() as usize,
        }
    }

    #[inline(always)]
    pub(super) fn bytes(self, record: &[u8]) -> Option<&[u8]> {
        let node = Some(self.node()).filter(|node| !node.has(Node::HOLDS_COUNTED))?;
        record.get(self.start()..self.start() + node.len as usize)
    }

    /// The position in `conditions` of the first level 88 that holds.
    #[inline(always)]
    pub fn variant(self, record: &[u8], conditions: &[usize]) -> Option<usize> {
        let field = self.bytes(record)?;
        conditions.iter().position(|&condition| super::path::holds(self.node(), condition, field))
    }

    #[inline(always)]
    pub fn read_through<const INLINED: Codecs, W: Mapped, T, E>(
        self,
        record: &[u8],
        hook: fn(W) -> Result<T, E>,
    ) -> Option<T> {
        hook(W::decode_plain::<INLINED>(self, record)?).ok()
    }
}

/// Whether a record type is of the usual kind.
#[inline(always)]
pub fn is_plain(schema: &Schema) -> bool {
    !schema.root().has(Node::HOLDS_CASES | Node::HOLDS_SWITCHES | Node::UNKNOWN_VALUE)
        && !schema.initial_record.is_empty()
        && (!schema.is_variable() || schema.ends_with_its_only_counted_table())
}

/// Calls `work` through a pointer, so that it is folded down to its codec before it is inlined. Otherwise the time to
/// build a struct would grow with the square of its fields.
#[inline(always)]
pub fn apart<A, B, T>(work: fn(A, B) -> T, first: A, second: B) -> T {
    work(first, second)
}

/// For a part of a long struct.
#[inline(never)]
pub fn never_inlined<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// A record that is written from its start to its end, so that no field can overwrite another.
pub struct PlainRecord<'a> {
    bytes: Vec<u8>,
    /// Where the last field ended.
    written: usize,
    /// The record that it is a patch of, if any. A field that reads equal must keep its bytes.
    original: Option<&'a [u8]>,
    has_given_count: bool,
}

impl<'a> PlainRecord<'a> {
    #[inline(always)]
    pub(super) fn new(schema: &'static Schema) -> Option<Self> {
        if !is_plain(schema) {
            return None;
        }
        let bytes =
            if schema.is_variable() { schema.new_record() } else { schema.initial_record.to_vec() };
        Some(Self { bytes, written: 0, original: None, has_given_count: false })
    }

    #[inline(always)]
    pub(super) fn over(schema: &'static Schema, record: &'a [u8]) -> Option<Self> {
        let is_usual =
            is_plain(schema) && !schema.is_variable() && record.len() == schema.max_len();
        is_usual.then(|| Self {
            bytes: record.to_vec(),
            written: 0,
            original: Some(record),
            has_given_count: false,
        })
    }

    /// Has `write` store a field.
    #[inline(always)]
    pub(super) fn store(
        &mut self,
        spot: Spot,
        write: impl FnOnce(&'static Node, &mut [u8]) -> Option<()>,
    ) -> Option<()> {
        let (node, start) = (spot.node(), spot.start());
        // A group could hold a count.
        if start < self.written || (node.has(Node::GROUP) && spot.schema.is_variable()) {
            return None;
        }
        self.written = start + node.len as usize;
        self.has_given_count |= node.has(Node::COUNTER);
        let field = self.bytes.get_mut(start..self.written)?;
        write(node, field)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn store_value<const INLINED: Codecs>(
        &mut self,
        spot: Spot,
        value: Scalar<'_>,
    ) -> Option<()> {
        self.store_changed(
            spot,
            value.says_padding(),
            #[inline(always)]
            |format, field| store_usual::<INLINED>(format, field, value),
        )
    }

    /// What reads equal keeps its bytes, as in [`Encoder::store_value`](super::Encoder::store_value).
    #[inline(always)]
    pub(super) fn store_changed(
        &mut self,
        spot: Spot,
        says_padding: bool,
        write: impl FnOnce(&Format, &mut [u8]) -> Option<()>,
    ) -> Option<()> {
        let original =
            self.original.or(spot.node().has(Node::IN_SET).then_some(spot.schema.initial_record));
        self.store(
            spot,
            #[inline(always)]
            |node, field| {
                write(&node.format, field)?;
                if let Some(original) = original
                    && !says_padding
                {
                    restore_if_equal(&node.format, original, spot.start(), field);
                }
                Some(())
            },
        )
    }

    #[inline(always)]
    pub(super) fn store_table(&mut self, spot: Spot, count: usize) -> Option<()> {
        if spot.node().counter().is_none() {
            return (count == spot.node().max_count() as usize).then_some(());
        }
        let (schema, start) = (spot.schema, spot.start());
        if start < self.written {
            return None;
        }
        if self.has_given_count {
            let len = Some(start + count * spot.node().len as usize)
                .filter(|&len| schema.quick_len(&self.bytes) == Some(len))?;
            self.bytes.truncate(start);
            self.bytes.extend_from_slice(schema.initial_record.get(start..len)?);
            return Some(());
        }
        schema.resize_only_table(&mut self.bytes, count)
    }

    #[inline(always)]
    pub fn store_variant(&mut self, spot: Spot, conditions: &[usize], wanted: usize) -> Option<()> {
        self.store(spot, |node, field| {
            super::encoder::set_variant(node, field, conditions, wanted).ok()
        })
    }

    /// `_decode` is as for `Encoder::store_through`.
    #[inline(always)]
    pub fn store_through<const INLINED: Codecs, W: Mapped, T, D, E>(
        &mut self,
        spot: Spot,
        _decode: fn(W) -> Result<T, D>,
        hooked: Result<W, E>,
    ) -> Option<()> {
        hooked.ok()?.encode_plain::<INLINED>(spot, self)
    }

    #[inline(always)]
    pub(super) fn finish(self, schema: &'static Schema) -> Option<Vec<u8>> {
        (schema.quick_len(&self.bytes) == Some(self.bytes.len()) || !schema.is_variable())
            .then_some(self.bytes)
    }
}

/// Puts the original's bytes back, if the new ones stand for the same value.
#[inline(never)]
fn restore_if_equal(format: &Format, original: &[u8], start: usize, field: &mut [u8]) {
    let before = &original[start..start + field.len()];
    let is_equal = || match format {
        // A hexadecimal COMP-2 has bits that an f64 lacks.
        Format::Float(codec) => codec.get(before) == codec.get(field),
        _ => format.read(before) == format.read(field),
    };
    if before != field && is_equal() {
        field.copy_from_slice(before);
    }
}
