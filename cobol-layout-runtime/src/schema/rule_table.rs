//! Choosing among `when` rules by one look-up, where they all read the same few bytes.
//!
//! The parser runs the rules on each value that they name, and keeps the answers in a hash table. Any other value is
//! not in the table, and goes through the rules one by one. So the table decides nothing itself.

use super::{Case, InFile, Operand};
use crate::vector::word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleTable {
    /// It has at most 8 bytes, which as a number are the key.
    pub selector: Operand,
    /// A power of two of them, of which some are empty.
    pub slots: &'static [Slot],
    /// For the rules of a REDEFINES set, the node after its last item.
    pub after_set: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub key: u64,
    /// The position of the first case that holds.
    pub case: u32,
}

impl Slot {
    pub const EMPTY: Self = Self { key: 0, case: u32::MAX };

    /// The position of the slot that has this key, or else of the empty one where it belongs.
    #[inline(always)]
    pub fn position(slots: &[Self], key: u64) -> usize {
        let mask = slots.len() - 1;
        let mut position =
            ((key ^ key >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & mask;
        while slots[position].key != key && slots[position].case != Self::EMPTY.case {
            position = (position + 1) & mask;
        }
        position
    }
}

impl Case {
    /// `locate` is as for [`Predicate::holds`](super::Predicate::holds).
    #[inline(always)]
    pub fn first_match<'a>(
        cases: &'static [Self],
        in_file: InFile,
        locate: impl Fn(&Operand) -> Option<&'a [u8]>,
    ) -> Option<&'static Self> {
        if let Some(RuleTable { selector, slots, .. }) = cases.first()?.table
            && let Some(item) = locate(selector)
            && let Some(key) =
                item.get(selector.skip as usize..(selector.skip + selector.len) as usize)
            && let Some(case) =
                cases.get(slots[Slot::position(slots, word::load(key))].case as usize)
        {
            return Some(case);
        }
        Self::first_match_in_turn(cases, in_file, &locate)
    }

    #[inline(never)]
    fn first_match_in_turn<'a>(
        cases: &'static [Self],
        in_file: InFile,
        locate: &impl Fn(&Operand) -> Option<&'a [u8]>,
    ) -> Option<&'static Self> {
        cases.iter().find(|case| case.predicate.holds(in_file, locate))
    }
}
