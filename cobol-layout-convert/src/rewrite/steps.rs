//! What a plan is made of. Positions are those in *expanded* records, where every table has room for its maximum.

use super::field::{Mover, Way, packed_sign, sign_position, zoned_sign};
use cobol_layout_runtime::internal::Node;

/// A position in the old record, and one in the new.
#[derive(Clone, Copy, Default)]
pub(super) struct Both {
    pub old: usize,
    pub new: usize,
}

impl Both {
    #[inline(always)]
    pub fn plus(self, other: Self, times: usize) -> Self {
        Self { old: self.old + other.old * times, new: self.new + other.new * times }
    }
}

#[derive(Clone)]
pub(super) struct Field {
    pub at: Both,
    pub len: Both,
    /// What errors name.
    pub old: &'static Node,
    pub new: &'static Node,
    pub mover: Mover,
    /// Its bytes may be no value: it is FILLER, or one of several readings of them.
    pub is_lenient: bool,
    /// It is a FILLER that is translated, so it must look like text.
    pub must_be_text: bool,
    /// See [`Distrust`](crate::records::saved_as::Distrust).
    pub is_distrusted: bool,
}

/// Neighbouring fields that are checked and moved a vector at a time.
#[derive(Clone)]
pub(super) struct Span {
    pub at: Both,
    /// For each byte from there.
    pub classes: Vec<u8>,
    pub treatments: Vec<u8>,
    /// The position of each sign that is neither copied nor translated, and its index in the plan's maps.
    pub signs: Vec<(usize, usize)>,
    pub fields: Vec<Field>,
}

/// One occurrence of an item in each record, as node and displacement from the first.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub old: u32,
    pub new: u32,
    pub shift: Both,
}

#[derive(Clone)]
pub(super) enum Step {
    Field(Field),
    Span(Span),
    /// A field of which either record has a `NULL WHEN`.
    Nullable(Pair, Field),
    Table {
        pair: Pair,
        steps: Vec<Step>,
        /// What is done for each occurrence beyond the count that still takes room.
        unused: Option<Field>,
    },
    /// A REDEFINES set with `when` rules. `pair.old` is its first item.
    Set {
        pair: Pair,
        alternatives: Vec<(u32, Vec<Step>)>,
        /// A record that matches no rule may have any of several, so it cannot be taken for the first.
        needs_match: bool,
    },
    /// The new record is to have the REDEFINES alternative `new`.
    Begin(Pair),
}

/// What becomes of one byte, in terms that tell whether two readings of it agree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Treatment {
    Copied,
    Translated,
    /// The last byte of a zoned number, or the first.
    Sign,
    /// It hangs on the whole field: the way, the field's length, and the byte's position in it.
    Packed(usize, usize),
    Reversed(usize, usize),
    /// By the identity of the node.
    Own(usize),
}

impl Field {
    pub fn treatment(&self, at: usize) -> Treatment {
        let translation = &self.mover.translation;
        let is_bytewise = translation.table.is_some() || self.len.old == self.len.new;
        let as_text = if translation.is_copy() { Treatment::Copied } else { Treatment::Translated };
        match self.mover.way {
            Way::Text | Way::Filler | Way::Characters if is_bytewise => as_text,
            Way::Copy => Treatment::Copied,
            Way::Reverse => Treatment::Reversed(self.len.old, at),
            Way::Zoned(old, new)
                if sign_position(&old, self.len.old) == Some(at) && old.digits.signed =>
            {
                let mut signs = (0..10).flat_map(|digit| {
                    [false, true].map(|negative| old.overpunch.byte(digit, negative))
                });
                let is_as_text = |byte: u8| {
                    zoned_sign(&old, &new, byte).map(|(sign, _)| sign)
                        == translation.lone_byte(byte)
                };
                if signs.all(is_as_text) { as_text } else { Treatment::Sign }
            }
            Way::Zoned(..) => as_text,
            Way::Packed(old, new)
                if old.space == new.space && packed_sign(&old, &new, old.plus) == old.plus =>
            {
                Treatment::Copied
            }
            Way::Packed(..) => Treatment::Packed(self.len.old, at),
            _ => Treatment::Own(std::ptr::from_ref(self.old).addr()),
        }
    }
}

/// Calls `visit` with every field that the steps can move, in every occurrence.
pub(super) fn each_field<'a>(
    steps: &'a [Step],
    shift: Both,
    tables: &impl Fn(&Pair) -> (Both, usize),
    visit: &mut impl FnMut(&'a Field, Both),
) {
    for step in steps {
        match step {
            Step::Field(field) | Step::Nullable(_, field) => visit(field, shift),
            Step::Table { pair, steps, .. } => {
                let (stride, count) = tables(pair);
                for occurrence in 0..count {
                    each_field(steps, shift.plus(stride, occurrence), tables, visit);
                }
            }
            Step::Set { alternatives, .. } => {
                for (_, steps) in alternatives {
                    each_field(steps, shift, tables, visit);
                }
            }
            Step::Span(_) | Step::Begin(_) => {}
        }
    }
}
