//! Settling a record: making its counts, null indicators and selectors say what its values do.
//!
//! The derive, `Deserialize`, `encode` and `rewrite` each store the values that they are given, and then have
//! [`Claim`]s about the record. All of them settle those here, in the same two rounds:
//!
//! 1. [`Place::adjustment`] says what to store so that a claim may hold. The writer stores that, unless its input has
//!    given that count or indicator a value of its own.
//! 2. Once everything is stored, [`Place::verify`] reads each claim back. One indicator can serve several items, so
//!    no claim is certain before that.
//!
//! Take this record, with the amendment `RATE: NULL WHEN RATE-IND = '?'`:
//!
//! ```text
//! 01 LOAN.
//!    05 RATE-IND PIC X.
//!    05 RATE     PIC 99.
//!    05 N        PIC 9.
//!    05 PAID     PIC 99 OCCURS 0 TO 3 DEPENDING ON N.
//! ```
//!
//! The row `{"RATE": null, "PAID": [10, 20]}` claims `Null` of RATE and `Count(2)` of PAID. The adjustments store `?`
//! and `2`, and both claims then hold: the record is `?0021020`. The row `{"RATE": 5, "RATE-IND": "?"}` claims
//! `Present` of RATE. It has given the indicator itself, so the adjustment is not stored, and verifying refuses the
//! row.

use super::{Literal, Node, Place, Schema};
use crate::error::{Error, Fault};
use crate::number::Number;
use core::ops::Range;

/// What a writer means an item to read back as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The table has so many occurrences.
    Count(usize),
    /// The item's NULL WHEN holds.
    Null,
    /// It does not.
    Present,
    /// The `when` rules choose this REDEFINES alternative.
    Chosen,
}

/// A new value for a count or an indicator.
pub struct Adjustment {
    /// Its node, or 0 for a count that is outside the record.
    pub item: u32,
    pub range: Range<usize>,
    value: NewValue,
}

enum NewValue {
    Literal(Literal),
    Count(&'static Node, usize),
    OutsideCount(u32),
}

impl Adjustment {
    /// For the item that DEPENDING ON names, which starts at `start` in an expanded record.
    pub fn of_counter(schema: &'static Schema, counter: u32, start: usize, count: usize) -> Self {
        let node = schema.node(counter);
        let (range, value) = match counter {
            0 => (schema.outside_count_range(), NewValue::OutsideCount(count as u32)),
            _ => (start..start + node.len as usize, NewValue::Count(node, count)),
        };
        Self { item: counter, range, value }
    }

    /// `field` is the record's bytes in [`range`](Self::range). It fails only if a count is too large for its item.
    pub fn store(&self, field: &mut [u8]) -> Result<(), Error> {
        match self.value {
            NewValue::Literal(literal) => literal.store(field),
            NewValue::OutsideCount(count) => field.copy_from_slice(&count.to_be_bytes()),
            NewValue::Count(counter, count) => {
                let count = Number::new(count as i128, 0);
                // The count may be there already, with another sign that a REDEFINES has given it.
                if counter.format.read_number(field) != Ok(count) {
                    return counter
                        .format
                        .try_set_number(field, count)
                        .map_err(|fault| counter.error(fault, &[]));
                }
            }
        }
        Ok(())
    }
}

impl Place {
    /// What to store so that the claim may hold. `None` if it holds already, or no one value is known that would do.
    pub fn adjustment(&self, bytes: &[u8], claim: Claim) -> Option<Adjustment> {
        let (indicator, value) = match claim {
            Claim::Count(count) if self.try_count(bytes).ok() != Some(count) => {
                let switches = self.node().switches();
                match switches.iter().find(|switch| switch.count as usize == count) {
                    Some(switch) => (switch.indicator, switch.when_true?),
                    // With no condition true, the count is zero.
                    None if !switches.is_empty() => {
                        (switches[0].indicator, switches[0].when_false?)
                    }
                    None => {
                        let counter = self.node().counter()?;
                        let start = self.earlier_range(counter).start;
                        return Some(Adjustment::of_counter(self.schema, counter, start, count));
                    }
                }
            }
            Claim::Null if !self.is_null(bytes) => {
                let switch = self.node().null_when?;
                (switch.indicator, switch.when_true?)
            }
            Claim::Present if self.is_null(bytes) => {
                // An item that is its own indicator must keep the value that it has been given.
                let switch =
                    self.node().null_when.filter(|switch| switch.indicator != self.index)?;
                (switch.indicator, switch.when_false?)
            }
            Claim::Count(_) | Claim::Null | Claim::Present | Claim::Chosen => return None,
        };
        let range = self.indicator_range(bytes, indicator);
        Some(Adjustment { item: indicator, range, value: NewValue::Literal(value) })
    }

    /// Sees that the record reads as is claimed.
    pub fn verify(&self, bytes: &[u8], claim: Claim) -> Result<(), Error> {
        let node = self.node();
        match claim {
            Claim::Count(count) => match self.try_count(bytes)? {
                found if found == count => Ok(()),
                found if node.switches().is_empty() => {
                    Err(node.error(Fault::WrongCount, &[]).with_figures(found, count))
                }
                found => Err(node
                    .error(Fault::CountConflict, &[])
                    .with_figures(found, count)
                    .without_position()),
            },
            Claim::Null if !self.is_null(bytes) => Err(node.error(Fault::NullConflict, &[])),
            Claim::Present if self.is_null(bytes) => Err(node.error(Fault::NullConflict, &[])),
            Claim::Chosen if !self.is_chosen(bytes) => {
                Err(node.error(Fault::OtherAlternative, &[]))
            }
            Claim::Null | Claim::Present | Claim::Chosen => Ok(()),
        }
    }

    /// Goes through the REDEFINES sets with rules that the record has, outermost first.
    ///
    /// `written` is given the alternative that the rules choose, and says which of its set has been written, if any.
    /// Another than the chosen one is an error. If none has, the bytes are still those that the first item starts
    /// with, so a later one is handed to `start_afresh`.
    pub fn settle_alternatives<B: AsRef<[u8]>>(
        &self,
        bytes: &mut B,
        written: &impl Fn(&Self) -> Option<u32>,
        start_afresh: &mut impl FnMut(&Self, &mut B),
    ) -> Result<(), Error> {
        let (mut next, mut chosen) = (self.first_child(bytes.as_ref()), 0);
        while let Some(child) = next {
            let first = child.node().first_alternative.unwrap_or(child.index);
            if child.index == first {
                chosen = child.matched_alternative(bytes.as_ref()).unwrap_or(first);
            }
            if child.index == chosen && self.schema.is_ruled(chosen) {
                match written(&child) {
                    Some(other) if other != chosen => {
                        return Err(self.schema.node(other).error(Fault::OtherAlternative, &[]));
                    }
                    None if chosen != first => start_afresh(&child, bytes),
                    _ => {}
                }
            }
            if child.index == chosen && child.node().has(Node::HOLDS_CASES) {
                let mut occurrence = child;
                for _ in 0..child.count(bytes.as_ref()) {
                    occurrence.settle_alternatives(bytes, written, start_afresh)?;
                    occurrence = occurrence.nth(bytes.as_ref(), 1);
                }
            }
            next = child.next_child_of(self, bytes.as_ref());
        }
        Ok(())
    }

    /// For a setter, whose one claim needs no second round: what [`set_nullness`](Self::set_nullness) would store.
    pub fn null_adjustment(&self, bytes: &[u8], claim: Claim) -> Result<Option<Adjustment>, Fault> {
        match self.adjustment(bytes, claim) {
            None if self.node().null_when.is_some() && self.verify(bytes, claim).is_err() => {
                Err(Fault::NullConflict)
            }
            adjustment => Ok(adjustment),
        }
    }

    /// Makes the item null or present, as is claimed. One that becomes null is cleared.
    pub fn set_nullness(&self, bytes: &mut [u8], claim: Claim) -> Result<(), Fault> {
        let Some(adjustment) = self.null_adjustment(bytes, claim)? else { return Ok(()) };
        if claim == Claim::Null {
            let own = self.range(bytes);
            self.node().format.clear(bytes.get_mut(own).ok_or(Fault::NullConflict)?);
        }
        let indicator = bytes.get_mut(adjustment.range.clone()).ok_or(Fault::NullConflict)?;
        adjustment.store(indicator).map_err(|error| error.fault())
    }
}
