//! Nulls and counts that a condition on other items decides.

use super::{Claim, InFile, Literal, Node, Place, Predicate, Question, Schema, Term};
use crate::error::{Error, Fault};
use core::ops::Range;

/// The condition of a `NULL WHEN` or a `COUNT n WHEN`, and how a writer makes it true or false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Switch {
    pub predicate: Predicate,
    pub count: u32,
    /// The item to store one of the two values in. There are values only if the condition reads no other.
    pub indicator: u32,
    pub when_true: Option<Literal>,
    pub when_false: Option<Literal>,
}

/// The longest item that can be its own null indicator, since a copy must fit on the stack.
pub const LONGEST_OWN_INDICATOR: usize = 256;

impl Place {
    /// The bytes of an item that a switch of this one reads.
    #[inline]
    pub(super) fn indicator_range(&self, bytes: &[u8], item: u32) -> Range<usize> {
        let node = self.schema.node(item);
        if item < self.index
            || (!node.has(Node::MOVES | Node::HOLDS_COUNTED) && node.position_slot.is_none())
        {
            self.earlier_range(item)
        } else {
            self.later(bytes, item).range(bytes)
        }
    }

    #[inline]
    pub fn is_null(&self, bytes: &[u8]) -> bool {
        if self.node().null_when.is_none() {
            return false;
        }
        if self.has_whole_record()
            && let Some(is_null) = self.schema.is_null_at_offset(self.index, bytes, self.file())
        {
            return is_null;
        }
        let locate = |item: u32| bytes.get(self.indicator_range(bytes, item));
        self.node().null_when.is_some_and(|switch| {
            switch.predicate.holds(self.file(), |operand| locate(operand.item))
        })
    }

    /// Has `store` write a value, and sees to it that it is not null. On an error nothing has changed.
    pub fn store_present(
        &self,
        bytes: &mut [u8],
        store: impl FnOnce(&mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (own, refuse) = (self.range(bytes), |fault| self.node().error(fault, &[]));
        if own.end > bytes.len() {
            return Err(refuse(Fault::NullConflict));
        }
        let reads_itself =
            |switch: &Switch| switch.predicate.operands().any(|operand| operand.item == self.index);
        if !self.node().null_when.is_some_and(reads_itself) {
            self.null_adjustment(bytes, Claim::Present).map_err(refuse)?;
            store(&mut bytes[own])?;
            return self.set_nullness(bytes, Claim::Present).map_err(refuse);
        }
        let mut before = [0; LONGEST_OWN_INDICATOR];
        before[..own.len()].copy_from_slice(&bytes[own.clone()]);
        store(&mut bytes[own.clone()])?;
        self.set_nullness(bytes, Claim::Present).map_err(|fault| {
            bytes[own.clone()].copy_from_slice(&before[..own.len()]);
            refuse(fault)
        })
    }

    /// The count of a table that has `COUNT` conditions, all of whose items come before it.
    pub(super) fn switched_count(&self, switches: &[Switch], bytes: &[u8]) -> usize {
        let holds = |switch: &&Switch| {
            switch
                .predicate
                .holds(self.file(), |operand| bytes.get(self.earlier_range(operand.item)))
        };
        switches.iter().find(holds).map_or(0, |switch| switch.count as usize)
    }
}

impl Schema {
    /// Whether an item of a whole record is null, if all that its condition reads stays at its offset.
    #[inline]
    pub fn is_null_at_offset(&self, index: u32, bytes: &[u8], in_file: InFile) -> Option<bool> {
        let [check] = self.node(index).null_when?.predicate.checks else { return None };
        let (Question::Relation(Term::Item(operand), Term::Number(..) | Term::Text(_), _)
        | Question::Passes(operand, _)) = &check.question
        else {
            return None;
        };
        let node = Some(self.node(operand.item))
            .filter(|node| !node.has(Node::MOVES | Node::HOLDS_COUNTED))?;
        let field = bytes.get(node.offset as usize..(node.offset + node.len) as usize);
        let next =
            if check.question.answer(in_file, &|_| field) { check.if_true } else { check.if_false };
        Some(next == Predicate::TRUE)
    }
}

impl Node {
    /// Its `COUNT` conditions.
    pub const fn switches(&self) -> &'static [Switch] {
        match self.occurs {
            Some(occurs) => occurs.switches,
            None => &[],
        }
    }
}
