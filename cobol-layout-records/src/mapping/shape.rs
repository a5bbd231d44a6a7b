//! Comparing a Rust type with an item, at compile time.
//!
//! A procedural macro sees only a type's name, which may be an alias. So each type states its
//! [`Shape`], the macro states its [`Requirement`], and a constant compares the two.

use super::{Entry, Mapped, Member, Reach};

#[derive(Clone, Copy)]
pub enum Shape {
    Integer {
        least: i128,
        greatest: u128,
    },
    Decimal {
        scale: u32,
    },
    FloatingDecimal {
        greatest: u128,
        most_places: u32,
    },
    Float {
        is_single: bool,
    },
    Text,
    Flag,
    Date,
    Timestamp,
    /// A derived struct, with the fingerprint of the item it was derived for.
    Struct {
        fingerprint: u64,
    },
    Conditions {
        fingerprint: u64,
    },
    /// A `char`.
    Character,
    /// A struct with no copybook of its own.
    Fields(&'static [Member]),
    /// An enum of level 88s with no copybook of its own, and the type in its catch-all.
    Variants(&'static [Member], &'static Shape),
    /// An enum of REDEFINES alternatives.
    Alternatives(&'static [Member]),
    Optional(&'static Shape),
    Array(usize, &'static Shape),
    List(&'static Shape),
    /// Its own derive has failed, and said why.
    Unknown,
}

/// The shape of what a `with` hook converts from.
pub const fn hook_shape<W: Mapped, T, E>(_decode: fn(W) -> Result<T, E>) -> Shape {
    W::SHAPE
}

#[derive(Clone, Copy)]
pub enum Leaf {
    /// The range is in units of `10^-scale`.
    Number {
        least: i128,
        greatest: i128,
        scale: u32,
    },
    Float {
        fits_single: bool,
    },
    Text,
    Flag,
    Date,
    Timestamp,
    Bytes,
    /// A group with more than characters in it.
    Group,
}

pub struct Requirement {
    /// Each table on the way to the item: its length, or `None` under DEPENDING ON.
    pub tables: &'static [Option<usize>],
    pub leaf: Leaf,
    pub fingerprint: u64,
    pub can_be_absent: bool,
    /// Its number of bytes, if that is fixed.
    pub len: Option<usize>,
    /// What the item is, and a type that would do.
    pub explanation: &'static str,
    pub reach: Reach,
}

/// The parts of a message: the field within a nested type, what is wrong, and an explanation.
type Complaint = [&'static str; 3];

/// `is_own` allows only the item's own level 88s.
const fn first_complaint(
    mut members: &[Member],
    entries: &'static [Entry],
    missing: &'static str,
    is_own: bool,
) -> Option<Complaint> {
    while let [member, rest @ ..] = members {
        let complaint = match Entry::find(entries, member.key) {
            Some(entry) if !is_own || matches!(entry.steps, [0]) => {
                entry.requirement.complaint(member.shape)
            }
            _ => Some(["", "names nothing that it could stand for", missing]),
        };
        if let Some([inner, complaint, explanation]) = complaint {
            return Some([
                if inner.is_empty() { member.label } else { inner },
                complaint,
                explanation,
            ]);
        }
        members = rest;
    }
    None
}

impl Requirement {
    /// What is wrong with a type, or with one of its members.
    pub const fn complaint(&self, shape: &Shape) -> Option<Complaint> {
        if let Some(complaint) = self.complaint_within(self.tables, shape) {
            return Some(["", complaint, self.explanation]);
        }
        let mut shape = shape;
        while let Shape::Optional(inner) | Shape::Array(_, inner) | Shape::List(inner) = shape {
            shape = inner;
        }
        let Reach { members, alternatives } = self.reach;
        match shape {
            Shape::Fields(fields) => first_complaint(
                fields,
                members,
                "the group has no one item of that name\nhelp: give the COBOL name with #[copybook(name = \
                 \"...\")], as `ZIP OF HOME` if several have it",
                false,
            ),
            Shape::Alternatives(variants) => first_complaint(
                variants,
                alternatives,
                "no `when` rule chooses an item of that name in this REDEFINES set\nhelp: give the COBOL name \
                 with #[copybook(name = \"...\")]",
                false,
            ),
            Shape::Variants(variants, other) => match self.complaint_within(&[], other) {
                Some(complaint) => {
                    Some(["has a catch-all whose type ", complaint, self.explanation])
                }
                None => first_complaint(
                    variants,
                    members,
                    "the item has no level 88 of that name\nhelp: give the COBOL name with #[copybook(name = \
                     \"...\")]",
                    true,
                ),
            },
            _ => None,
        }
    }

    /// As the end of a sentence about the type.
    const fn complaint_within(
        &self,
        tables: &[Option<usize>],
        shape: &Shape,
    ) -> Option<&'static str> {
        match (shape, tables) {
            (Shape::Unknown, _) => None,
            (Shape::Optional(_), []) if !self.can_be_absent => {
                Some("is optional, but this item is never blank")
            }
            (Shape::Optional(inner), _) => self.complaint_within(tables, inner),
            (Shape::Array(..), [None, ..]) => {
                Some("has a fixed length, but the table has DEPENDING ON")
            }
            (Shape::Array(len, _), [Some(count), ..]) if *len != *count => {
                Some("has the wrong length")
            }
            (Shape::Array(_, inner) | Shape::List(inner), [_, rest @ ..]) => {
                self.complaint_within(rest, inner)
            }
            (Shape::Array(len, Shape::Integer { least: 0, greatest: 255 }), [])
                if !matches!(self.leaf, Leaf::Flag) =>
            {
                match self.len {
                    Some(bytes) if bytes == *len => None,
                    _ => Some("has the wrong length"),
                }
            }
            (Shape::List(Shape::Integer { least: 0, greatest: 255 }), [])
                if matches!(self.leaf, Leaf::Bytes) =>
            {
                None
            }
            (Shape::Array(..) | Shape::List(_), []) => Some("is a list, but the item is no table"),
            (_, [_, ..]) => Some("holds one value, but the item is in a table"),
            (_, []) => self.leaf_complaint(shape),
        }
    }

    const fn leaf_complaint(&self, shape: &Shape) -> Option<&'static str> {
        let (is_sound, complaint) = match (*shape, self.leaf) {
            (Shape::Integer { .. }, Leaf::Number { scale: 1.., .. }) => {
                (false, "has no decimal places")
            }
            (Shape::Integer { least: 0, .. }, Leaf::Number { least: ..0, .. }) => {
                (false, "is unsigned, but the item is signed")
            }
            (
                Shape::Integer { least, greatest },
                Leaf::Number { least: low, greatest: high, .. },
            ) => (least <= low && greatest >= high as u128, "is too narrow"),
            (Shape::Decimal { scale }, Leaf::Number { scale: wanted, .. }) => {
                (scale == wanted, "has a different scale")
            }
            (
                Shape::FloatingDecimal { greatest, most_places },
                Leaf::Number { greatest: high, scale, .. },
            ) => (greatest >= high as u128 && most_places >= scale, "is too narrow"),
            (Shape::Float { is_single }, Leaf::Float { fits_single }) => {
                (fits_single || !is_single, "is too narrow")
            }
            (Shape::Float { .. }, Leaf::Number { .. }) => (false, "is not exact"),
            (Shape::Date, Leaf::Date)
            | (Shape::Timestamp, Leaf::Timestamp)
            | (Shape::Text, Leaf::Text)
            | (Shape::Flag, Leaf::Flag) => (true, ""),
            (_, Leaf::Flag) | (Shape::Flag, _) => (false, "is the wrong kind of type"),
            (Shape::Character, Leaf::Text) => (
                matches!(self.len, Some(1)),
                "holds one character, and the item is not of one byte",
            ),
            (Shape::Fields(_) | Shape::Variants(..) | Shape::Alternatives(_), _) => (true, ""),
            (Shape::Struct { fingerprint } | Shape::Conditions { fingerprint }, _) => (
                fingerprint == self.fingerprint,
                "was derived for a different item, or with different options",
            ),
            _ => (false, "is the wrong kind of type"),
        };
        if is_sound { None } else { Some(complaint) }
    }
}
