//! A layout compiled to a flat list of steps.

mod compile;
mod keys;

mod classes;
mod plans;
mod row_source;
mod run;
mod selection;
mod sieve;

pub(crate) use compile::too_wide;
pub(crate) use keys::{KeyColumn, KeyValue, index_column};

pub(crate) use plans::{AddedColumn, Nested, Plans, Scope};
pub(crate) use run::{CurrentRecord, DecodeResult, Occurrences, Sink};

pub(crate) use classes::Classes;
pub(crate) use sieve::{Sieve, Sift, first_bytes};

use crate::records::saved_as::Distrust;
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{
    Binary, Fault, Format, Node, Packed, Schema, TextFormat, Value, Zoned,
};
use std::ops::Range;

/// What an output format needs of a plan.
#[derive(Clone, Copy)]
pub(crate) struct OutputNeeds {
    /// The ASCII characters that can be copied with no escape or quote.
    pub is_plain: fn(u8) -> bool,
    /// Whether a group with no fields is shown.
    pub keeps_empty_groups: bool,
    /// Whether FILLER is among the fields.
    pub wants_filler: bool,
    /// Whether a REDEFINES alternative that cannot be chosen is a field, of its bytes beyond the first one's end.
    pub wants_hidden_ends: bool,
    pub columns: Columns,
    /// What its nested records need, if that is something else.
    pub children: Option<&'static OutputNeeds>,
}

/// What shape a format's columns can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Columns {
    Nested,
    /// It can work out COBOL's names for them from the steps of groups and tables, which saves a step for each.
    Flat,
    /// Each must have its step and its name.
    FlatAndNamed,
}

impl OutputNeeds {
    fn for_children(self) -> Self {
        self.children.copied().unwrap_or(self)
    }
}

/// The forms that have a quick path. Anything that the path declines goes to the node's own codec.
#[derive(Clone, Copy)]
pub(crate) enum FastPath {
    Text,
    Packed(Packed),
    Zoned(Zoned),
    Binary(Binary),
    /// Any other exact number, with its scale. Its codec reads it, and it is printed quickly.
    Exact(i8),
    None,
}

/// `"KEY":`, with room to copy it as one vector.
#[derive(Clone)]
pub(crate) struct Key {
    pub head: [u8; Key::HEAD],
    pub whole: Box<[u8]>,
}

impl Key {
    pub const HEAD: usize = 32;
}

/// What a text loses at its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Padding {
    SpacesAndLowValues,
    Spaces,
    None,
}

pub(crate) struct PlannedItem {
    pub offset: u32,
    pub len: usize,
    pub fast_path: FastPath,
    pub key: Key,
    /// Of its column. It is empty for one occurrence in a list.
    pub name: &'static str,
    pub node: &'static Node,
    /// It is one of all the alternatives, so invalid bytes are to be expected.
    pub is_lenient: bool,
    pub padding: Padding,
    /// See [`Distrust`].
    pub is_distrusted: bool,
    /// See [`OutputNeeds::wants_hidden_ends`].
    pub is_hidden_end: bool,
    /// Where a record gives several rows, how many of its occurrences share one value of this field.
    pub rows_per_value: u32,
}

impl PlannedItem {
    /// FILLER that is kept is a field like any other.
    pub fn is_filler(&self) -> bool {
        self.node.has(Node::FILLER) && self.node.key.is_empty()
    }

    /// Its value. Unlike a getter, this refuses text with bytes that stand for no character.
    pub fn read<'a>(&self, bytes: &'a [u8]) -> Result<Value<'a>, Fault> {
        match self.read_undecoded(bytes)? {
            Value::Text(text) if !text.is_valid() => Err(Fault::InvalidText),
            value => Ok(value),
        }
    }

    /// The same, for a caller that is about to decode any text, and so will see whether it is valid.
    #[inline(always)]
    pub fn read_undecoded<'a>(&self, bytes: &'a [u8]) -> Result<Value<'a>, Fault> {
        self.check_trust(bytes)?;
        match &self.node.format {
            Format::Text(format) => Ok(Value::Text(self.text(format, bytes))),
            format => format.read(bytes),
        }
    }

    #[inline(always)]
    pub fn check_trust(&self, bytes: &[u8]) -> Result<(), Fault> {
        if self.is_distrusted { Distrust::check(bytes) } else { Ok(()) }
    }

    /// With the padding that the job keeps.
    #[inline(always)]
    pub fn text<'a>(&self, format: &TextFormat, bytes: &'a [u8]) -> Text<'a> {
        match self.padding {
            Padding::None => Text::exact(bytes, format.charset),
            Padding::Spaces => Text::new(bytes, format.charset).with_low_values(),
            Padding::SpacesAndLowValues => Text::new(bytes, format.charset),
        }
    }

    /// An unpadded VARCHAR may have fewer bytes than its greatest length, and so end a batch early.
    #[inline(always)]
    pub fn bytes<'a>(&self, all: &'a [u8], at: usize) -> &'a [u8] {
        &all[at..all.len().min(at + self.len)]
    }
}

/// Fields that are side by side in the output and move together in the record.
pub(crate) struct Run {
    pub fields: Vec<PlannedItem>,
    /// The CSV column of the first, in the first occurrence of each table.
    pub column: usize,
}

pub(crate) struct OccursStep {
    pub index: u32,
    pub node: &'static Node,
    pub key: Key,
    /// The step after its body.
    pub end: usize,
    /// CSV columns for each occurrence.
    pub width: usize,
    pub is_lenient: bool,
    /// Its occurrences are all alike: none has a count, a rule or a null of its own. So each is found by arithmetic.
    pub is_even: bool,
}

/// A table that is no list: it has columns for each occurrence, or a row for each.
pub(crate) struct UnrolledStep {
    pub index: u32,
    pub node: &'static Node,
    pub key: Key,
    pub is_lenient: bool,
    pub bodies: Bodies,
    pub end: usize,
}

pub(crate) enum Bodies {
    /// The steps of each occurrence.
    Each(Vec<Range<usize>>),
    /// The steps up to the end are for the row's own occurrence, and so many rows in turn share that.
    OwnOccurrence { rows: u32 },
}

pub(crate) struct SetStep {
    /// The first item of the REDEFINES set.
    pub first: u32,
    /// Each item that is shown, in order, with its steps.
    pub alternatives: Vec<(u32, Range<usize>)>,
    pub end: usize,
}

pub(crate) enum Step {
    Run(Run),
    /// A group. In a table it has no key.
    Open(&'static Node, Key),
    Close,
    Table(OccursStep),
    Unrolled(UnrolledStep),
    /// Of the steps up to its end, a record takes only those of the item that the `when` rules choose.
    Set(SetStep),
    /// The next step is a run of this one item, which can be null, or is as long as a count says.
    Alone(u32),
    /// What follows starts at this node, wherever the tables before it have left that.
    Follow(u32),
}

pub(crate) struct Plan {
    /// Its record type.
    pub kind: usize,
    pub schema: &'static Schema,
    pub steps: Vec<Step>,
    /// Whether some step needs a count or a selector.
    is_dynamic: bool,
}

impl Plan {
    fn most_fields(&self, mut steps: Range<usize>) -> usize {
        let mut total = 0usize;
        while let Some(step) = steps.next() {
            total = total.saturating_add(match &self.steps[step] {
                Step::Run(run) => run.fields.len(),
                Step::Table(table) => table.width.saturating_mul(table.node.max_count() as usize),
                Step::Set(set) => {
                    steps.start = set.end;
                    let sizes =
                        || set.alternatives.iter().map(|(_, own)| self.most_fields(own.clone()));
                    // In CSV, each field of the others still takes a comma.
                    sizes()
                        .max()
                        .unwrap_or(0)
                        .saturating_add(sizes().fold(0, usize::saturating_add) / 32)
                }
                _ => 1,
            });
        }
        total
    }
}
