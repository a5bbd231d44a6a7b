//! The way from a struct's own item to the item of one of its fields.

use super::{Entry, Mapped, Reach};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Node, Place};
use std::boxed::Box;

#[derive(Clone, Copy)]
pub struct ItemPath {
    from: Place,
    /// Each table on the way, and then the item, as distances between node indexes. Being
    /// relative, they let one struct serve several groups of the same shape.
    steps: &'static [u32],
    /// For a `bool`, which of the item's level 88s; for a whole record, which of its file's types.
    pub(super) condition: usize,
    pub(super) truncates: bool,
    reach: Reach,
}

impl ItemPath {
    #[inline(always)]
    pub fn at(place: Place) -> Self {
        Self { from: place, steps: &[0], condition: 0, truncates: false, reach: Reach::NONE }
    }

    #[inline(always)]
    pub fn field(group: Place, steps: &'static [u32], condition: usize, truncates: bool) -> Self {
        Self { from: group, steps, condition, truncates, reach: Reach::NONE }
    }

    #[inline(always)]
    pub fn reaching(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    /// The way from `group`, which is this path's target, to its item of the name `key`.
    #[inline]
    pub fn member(&self, group: Place, key: u64, truncates: bool) -> Self {
        let Entry { steps, condition, requirement, .. } = Entry::checked(self.reach.members, key);
        Self::field(group, steps, *condition, truncates).reaching(requirement.reach)
    }

    /// Which of the item's level 88s has the name `key`.
    #[inline]
    pub fn condition(&self, key: u64) -> usize {
        Entry::checked(self.reach.members, key).condition
    }

    /// The way to the item of the name `key`, in the REDEFINES set that this path's target is in.
    pub fn alternative(&self, key: u64, bytes: &[u8]) -> Self {
        let (entry, target) =
            (Entry::checked(self.reach.alternatives, key), self.from.index + self.steps[0]);
        let first = self.from.schema.node(target).first_alternative.unwrap_or(target);
        Self::at(self.from.child(bytes, first + entry.steps[0])).reaching(entry.requirement.reach)
    }

    /// The position in `keys` of the alternative that a rule chooses.
    pub fn chosen_alternative(&self, keys: &[u64], bytes: &[u8]) -> Option<usize> {
        let chosen = self.target(bytes).matched_alternative(bytes)?;
        keys.iter().position(|&key| self.alternative(key, bytes).from.index == chosen)
    }

    /// The error for a record that an enum has no variant for.
    pub fn no_variant(&self, bytes: &[u8]) -> Error {
        self.error(Fault::NoVariant, bytes)
    }

    /// Which of a file's record types this path starts in.
    pub fn record_kind(&self) -> usize {
        self.condition
    }

    pub(super) fn is_table(&self) -> bool {
        self.steps.len() > 1
    }

    /// The same field, in one occurrence of the next table.
    pub(super) fn within(&self, occurrence: Place) -> Self {
        Self { from: occurrence, steps: &self.steps[1..], ..*self }
    }

    /// The next table, or the item.
    #[inline(always)]
    pub fn target(&self, bytes: &[u8]) -> Place {
        if self.steps[0] == 0 {
            self.from
        } else {
            self.from.child(bytes, self.from.index + self.steps[0])
        }
    }

    /// False if `when` rules choose another alternative on the way to the target.
    #[inline(always)]
    pub(super) fn is_used(&self, bytes: &[u8]) -> Result<bool, Error> {
        let (schema, target) = (self.from.schema, self.from.index + self.steps[0]);
        if !schema.node(target).has(Node::IN_SET) {
            return Ok(true);
        }
        // The outermost set comes last, and those within an alternative that it does not choose mean nothing.
        let mut is_used = Ok(true);
        for item in schema.lineage(target).take_while(|&item| item > self.from.index) {
            if schema.is_ruled(item) {
                match self.from.child(bytes, item).chosen_alternative(bytes) {
                    Ok(chosen) if chosen == item => {}
                    other => is_used = other.map(|_| false),
                }
            }
        }
        is_used
    }

    /// The target, which the record must use.
    #[inline(always)]
    pub fn used_target(&self, bytes: &[u8]) -> Result<Place, Error> {
        if self.is_used(bytes)? {
            Ok(self.target(bytes))
        } else {
            Err(self.error(Fault::OtherAlternative, bytes))
        }
    }

    #[inline(always)]
    pub(super) fn read<T>(
        &self,
        bytes: &[u8],
        decode: impl FnOnce(&'static Node, &[u8]) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let place = self.used_target(bytes)?;
        let field = &bytes[place.range(bytes)];
        if place.is_null(bytes) {
            return Err(place.node().error(Fault::Null, &[]).at(place.start()));
        }
        decode(place.node(), field)
            .map_err(|fault| place.node().error(fault, field).at(place.start()))
    }

    #[cold]
    pub(super) fn error(&self, fault: Fault, bytes: &[u8]) -> Error {
        self.target(bytes).node().error(fault, &[])
    }

    /// The position in `conditions` of the first level 88 that holds.
    /// With a catch-all, none is the position after them.
    pub fn read_variant(
        &self,
        bytes: &[u8],
        conditions: &[usize],
        has_other: bool,
    ) -> Result<usize, Error> {
        self.read(bytes, |node, field| {
            let position = conditions.iter().position(|&condition| holds(node, condition, field));
            position.or(has_other.then_some(conditions.len())).ok_or(Fault::NoCondition)
        })
    }

    pub fn read_through<W: Mapped, T, E>(
        &self,
        bytes: &[u8],
        hook: fn(W) -> Result<T, E>,
    ) -> Result<T, Error>
    where
        E: Into<Box<dyn core::error::Error + Send + Sync>>,
    {
        hook(W::decode_item(self, bytes)?)
            .map_err(|cause| self.error(Fault::Hook, bytes).caused_by(cause.into()))
    }
}

#[inline(always)]
pub(super) fn holds(node: &Node, condition: usize, field: &[u8]) -> bool {
    node.conditions[condition].holds(node.declared_format(), field)
}
