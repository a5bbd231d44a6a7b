//! A record's layout as plain data. The parser builds it, the macros copy it into constants, and
//! everything that needs more than one field's bytes walks it. [`Place`] has a worked example.

mod catalog;
mod condition;
mod errors;
#[cfg(feature = "std")]
mod fit;
#[cfg(feature = "serde")]
mod hidden;
mod initial;
mod place;
mod predicate;
#[cfg(feature = "std")]
mod reshape;
mod rule_table;
#[cfg(feature = "std")]
mod select;
mod settle;
mod switch;
mod walk;

pub use catalog::{Asks, Catalog, Fitted, NeedsNoFile};
pub use condition::{Case, Condition, Literal, Test};
#[cfg(feature = "std")]
pub use fit::Surplus;
pub use place::{POSITION_SLOTS, Place};
pub use predicate::{Check, InFile, Operand, Predicate, Question, Term, accepts, asks};
pub use rule_table::{RuleTable, Slot};
pub use settle::{Adjustment, Claim};
pub use switch::{LONGEST_OWN_INDICATOR, Switch};

use crate::codec::{Float, Format};
use crate::number::Arithmetic;
use crate::text::Encoding;

/// The most bytes that a record can have.
pub const LONGEST_RECORD: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Occurs {
    pub min: u32,
    pub max: u32,
    /// The item named by DEPENDING ON, or the last that the `switches` read. It is 0, the record
    /// itself, if the count is outside it: the table is then as long as the record allows.
    pub counter: Option<u32>,
    /// If there are any, the first that holds gives the count.
    pub switches: &'static [Switch],
}

/// One data item. Other items are referred to by their index in [`Schema::nodes`].
///
/// The nodes are in source order, so an item's descendants are those between it and its `end`:
///
/// ```text
///                                                  index  parent  end  offset  len
/// 01 TRIP.                                           0      0      5     0     14
///    05 STOPS PIC 9.                                 1      0      2     0      1
///    05 HALT OCCURS 0 TO 5 DEPENDING ON STOPS.       2      0      4     1      2
///       10 TOWN PIC XX.                              3      2      4     1      2
///    05 FARE PIC 999.                                4      0      5    11      3
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub name: &'static str,
    /// Its name in JSON. Empty for FILLER that is left out, or whose children move up.
    pub key: &'static str,
    /// The picture and usage as a message shows them, such as `PIC S9(4) COMP`; empty for a group.
    pub picture: &'static str,
    /// From the start of the record, in the first occurrence, with every table full.
    pub offset: u32,
    /// Of one occurrence, with every table full.
    pub len: u32,
    /// For a RENAMES, the item it starts at.
    pub parent: u32,
    /// The index after its last descendant.
    pub end: u32,
    /// The first *landmark* at or after this node. Finding an item's position can skip all other
    /// nodes: a landmark is a table that is or holds a DEPENDING ON, or has a `position_slot`.
    pub next_landmark: u32,
    pub flags: u16,
    pub format: Format,
    pub occurs: Option<Occurs>,
    /// For a count or selector with no fixed position: the slot in which a [`Place`] notes where
    /// it was, on passing it, for the table or REDEFINES set that needs it later.
    pub position_slot: Option<u8>,
    /// The first item of the REDEFINES set that this one is in.
    pub first_alternative: Option<u32>,
    /// On the first item of a set, the `when` rules that choose within it.
    pub cases: &'static [Case],
    pub conditions: &'static [Condition],
    pub value: Option<Literal>,
    pub null_when: Option<&'static Switch>,
    /// The format that the copybook gives, if an amendment has changed it. Its level 88s go by that.
    /// An amended group is elementary; its descendants stay, as FILLER.
    pub declared: Option<&'static Format>,
}

impl Node {
    pub const FILLER: u16 = 1;
    /// Its position is not always its `offset`: it is in a table, or after one that slides.
    pub const MOVES: u16 = 1 << 1;
    /// A DEPENDING ON table whose unused occurrences take no room.
    pub const SLIDES: u16 = 1 << 2;
    /// A DEPENDING ON table is among its descendants.
    pub const HOLDS_COUNTED: u16 = 1 << 3;
    /// A table with a count inside, so that its occurrences differ in length.
    pub const UNEVEN: u16 = 1 << 4;
    /// A group that needs a count or selector from outside itself, so that its own bytes do not
    /// say how it is laid out.
    pub const CONTEXTUAL: u16 = 1 << 5;
    /// It is, or is inside, an item of a REDEFINES set.
    pub const IN_SET: u16 = 1 << 6;
    /// A DEPENDING ON table inside a REDEFINES set is among its descendants.
    pub const HOLDS_COUNTED_SET: u16 = 1 << 7;
    /// A set with `when` rules is among its descendants.
    pub const HOLDS_CASES: u16 = 1 << 8;
    pub const COUNTER: u16 = 1 << 9;
    /// A pointer or index, which INITIALIZE leaves alone.
    pub const POINTER: u16 = 1 << 10;
    pub const GROUP: u16 = 1 << 11;
    /// Starting it afresh would store a VALUE that cannot be worked out.
    pub const UNKNOWN_VALUE: u16 = 1 << 12;
    /// Its usage is UTF-8, where HIGH-VALUE is a character.
    pub const UTF8: u16 = 1 << 13;

    /// An item with `NULL WHEN` or `COUNT` is among its descendants.
    pub const HOLDS_SWITCHES: u16 = 1 << 14;
    /// Of a record: it ends with a table whose count is outside it.
    pub const OPEN_ENDED: u16 = 1 << 15;

    /// What generated code starts each node from.
    pub const EMPTY: Self = Self {
        name: "",
        key: "",
        picture: "",
        offset: 0,
        len: 0,
        parent: 0,
        end: 0,
        next_landmark: u32::MAX,
        flags: 0,
        format: Format::Float(Float::Hex),
        occurs: None,
        position_slot: None,
        first_alternative: None,
        cases: &[],
        conditions: &[],
        value: None,
        null_when: None,
        declared: None,
    };

    /// An item of which there is no more to say. Generated code has thousands, and a call compiles faster than a
    /// literal.
    pub const fn plain(
        name: &'static str,
        picture: &'static str,
        format: Format,
        [offset, len, parent, end]: [u32; 4],
    ) -> Self {
        Self { name, key: name, picture, format, offset, len, parent, end, ..Self::EMPTY }
    }

    #[inline(always)]
    pub const fn declared_format(&self) -> &Format {
        match self.declared {
            Some(declared) => declared,
            None => &self.format,
        }
    }

    /// Whether any of these flags is set.
    #[inline(always)]
    pub const fn has(&self, flags: u16) -> bool {
        self.flags & flags != 0
    }

    #[inline(always)]
    pub const fn counter(&self) -> Option<u32> {
        match self.occurs {
            Some(occurs) => occurs.counter,
            None => None,
        }
    }

    pub fn picture_string(&self) -> &'static str {
        self.picture
            .strip_prefix("PIC ")
            .and_then(|rest| rest.split(' ').next())
            .unwrap_or_default()
    }

    /// Whether it is a BYTES item that is as long as a count says. The node after it is its table, of single bytes.
    #[inline(always)]
    pub const fn is_counted_bytes(&self) -> bool {
        matches!(self.format, Format::Bytes)
            && self.has(Self::HOLDS_COUNTED)
            && !self.has(Self::GROUP)
    }

    /// Whether it is or holds a DEPENDING ON table.
    pub const fn depends(&self) -> bool {
        self.counter().is_some() || self.has(Self::HOLDS_COUNTED)
    }

    #[inline(always)]
    pub const fn max_count(&self) -> u32 {
        match self.occurs {
            Some(occurs) => occurs.max,
            None => 1,
        }
    }

    /// The length of all its occurrences.
    #[inline(always)]
    pub const fn total_len(&self) -> u32 {
        self.len * self.max_count()
    }

    /// Fills its occurrences with HIGH-VALUE. In UTF-8 that is the highest character that there is room for.
    pub fn fill_high_values(&self, bytes: &mut [u8]) {
        if !self.has(Self::UTF8) {
            return bytes.fill(0xFF);
        }
        for room in
            bytes.chunks_mut(self.len as usize).flat_map(|occurrence| occurrence.chunks_mut(4))
        {
            ['\u{7F}', '\u{7FF}', '\u{FFFF}', char::MAX][room.len() - 1].encode_utf8(room);
        }
    }

    /// Whether it is a FILLER group whose children count as its parent's.
    pub const fn is_transparent(&self) -> bool {
        self.has(Self::FILLER) && self.has(Self::GROUP) && self.occurs.is_none()
    }
}

/// One record type.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Schema {
    /// The record, its items in source order, and then its RENAMES.
    pub nodes: &'static [Node],
    pub encoding: Encoding,
    /// DISPLAY shows a sign and a point, where IBM overpunches.
    pub displays_signs: bool,
    pub arithmetic: Arithmetic,
    /// DECIMAL-POINT IS COMMA.
    pub has_decimal_comma: bool,
    /// CURRENCY SIGN.
    pub currency: char,
    /// Lines are written without their trailing spaces.
    pub trims_lines: bool,
    /// A new record with every table full, or nothing if that is too large to keep.
    pub initial_record: &'static [u8],
    /// Four bytes for each node, which are the same for two items that store their values alike. A constant cannot
    /// compare formats, so the macro hashes them. Other schemas have none.
    pub meanings: &'static [u8],
    /// The options that say how its files are framed, as names and values.
    pub file_options: &'static [(&'static str, &'static str)],
}

impl Schema {
    #[inline(always)]
    pub const fn node(&self, index: u32) -> &'static Node {
        &self.nodes[index as usize]
    }

    #[inline(always)]
    pub const fn root(&self) -> &'static Node {
        self.node(0)
    }

    #[inline(always)]
    pub const fn max_len(&self) -> usize {
        self.root().len as usize
    }

    #[inline(always)]
    pub const fn is_variable(&self) -> bool {
        self.root().has(Node::HOLDS_COUNTED)
    }

    /// Where an expanded record keeps the count of a table that has it nowhere else: after its end.
    pub const fn outside_count_range(&self) -> core::ops::Range<usize> {
        self.max_len()..self.max_len() + if self.root().has(Node::OPEN_ENDED) { 4 } else { 0 }
    }

    /// Whether no field is packed, binary or an internal float.
    pub fn is_characters(&self) -> bool {
        self.nodes.iter().all(|node| node.format.is_characters())
    }

    pub fn children(&self, parent: u32) -> impl Iterator<Item = u32> + use<> {
        let (nodes, end) = (self.nodes, self.node(parent).end);
        let inside = move |index: u32| Some(index).filter(|&index| index < end);
        core::iter::successors(inside(parent + 1), move |&child| inside(nodes[child as usize].end))
    }

    /// The children of `parent`, and those of the FILLER groups among them.
    pub fn reachable(&self, parent: u32) -> impl Iterator<Item = u32> + use<> {
        let (nodes, end) = (self.nodes, self.node(parent).end);
        let inside = move |index: u32| Some(index).filter(|&index| index < end);
        let after = move |item: u32| {
            if nodes[item as usize].is_transparent() { item + 1 } else { nodes[item as usize].end }
        };
        core::iter::successors(inside(parent + 1), move |&item| inside(after(item)))
    }

    /// False for an alternative that is not the first of its set, and that no rule names.
    pub fn can_be_chosen(&self, index: u32) -> bool {
        self.node(index).first_alternative.is_none_or(|first| {
            first == index || self.node(first).cases.iter().any(|case| case.item == index)
        })
    }

    /// The items of the REDEFINES set that starts at `first`.
    pub fn alternatives(&self, first: u32) -> impl Iterator<Item = u32> + use<> {
        let nodes = self.nodes;
        let in_set = move |index: &u32| {
            nodes.get(*index as usize).is_some_and(|node| node.first_alternative == Some(first))
        };
        core::iter::successors(Some(first), move |&item| {
            Some(nodes[item as usize].end).filter(in_set)
        })
    }

    /// Whether the item is in a REDEFINES set that has `when` rules.
    #[inline]
    pub fn is_ruled(&self, index: u32) -> bool {
        self.node(index).first_alternative.is_some_and(|first| !self.node(first).cases.is_empty())
    }

    /// The item itself, its parent, and so on up to the record.
    pub fn lineage(&self, index: u32) -> impl Iterator<Item = u32> + use<> {
        let nodes = self.nodes;
        core::iter::successors(Some(index), move |&item| {
            (item != 0).then(|| nodes[item as usize].parent)
        })
    }
}
