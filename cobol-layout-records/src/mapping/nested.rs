//! Types that name no copybook, and take their items from the struct that holds them.
//!
//! Such a type lists its [`Member`]s by name. The struct that has the copybook lists, as a [`Reach`],
//! every item that a field's type could name. A constant matches the two, so a look-up cannot fail.

use super::{Requirement, Shape};

/// A field or variant.
pub struct Member {
    /// A hash of the COBOL name.
    pub key: u64,
    /// What a message calls it.
    pub label: &'static str,
    pub shape: &'static Shape,
}

/// An item, or a level 88, as seen from a group that holds it.
pub struct Entry {
    pub key: u64,
    /// As in an `ItemPath`; for an alternative, its distance from the first of its set.
    pub steps: &'static [u32],
    pub condition: usize,
    pub requirement: Requirement,
}

/// Each list is in the order of its keys.
#[derive(Clone, Copy)]
pub struct Reach {
    pub members: &'static [Entry],
    /// Of the item's own REDEFINES set, those that a `when` rule chooses.
    pub alternatives: &'static [Entry],
}

impl Reach {
    pub const NONE: Self = Self { members: &[], alternatives: &[] };
}

impl Entry {
    #[inline]
    pub(super) const fn find(mut entries: &'static [Self], key: u64) -> Option<&'static Self> {
        while let (before, [middle, after @ ..]) = entries.split_at(entries.len() / 2) {
            if middle.key == key {
                return Some(middle);
            }
            entries = if key < middle.key { before } else { after };
        }
        None
    }

    #[inline]
    pub(super) fn checked(entries: &'static [Self], key: u64) -> &'static Self {
        Self::find(entries, key).unwrap_or_else(|| unreachable!("a constant has checked each name"))
    }
}
