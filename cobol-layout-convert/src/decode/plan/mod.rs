//! A layout compiled to a flat list of steps.

mod compile;
mod run;
mod selection;
mod sieve;

pub(crate) use run::{CurrentRecord, DecodeResult, Occurrences, Sink};

pub(crate) use sieve::{Classes, Sieve};

use crate::records::batch::{BatchLimits, BatchRecord};
use crate::records::shape::{Content, ItemId, Shape};
use crate::{Converter, Error, OnInvalid};
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{
    Binary, Encoding, Fault, Literal, Node, Packed, Schema, Value, Zoned,
};
use cobol_layout_runtime::internal::{Isa, PlainText};
use std::ops::Range;

/// A batch and its output stay in a core's own cache.
const BATCH_BYTES: usize = 256 << 10;
/// With the threads limited too, this bounds memory however small the records and long the keys.
const BATCH_FIELDS: usize = 32 << 10;

/// What an output format needs of a plan.
#[derive(Clone, Copy)]
pub(crate) struct OutputNeeds {
    /// The ASCII characters that can be copied with no escape or quote.
    pub is_plain: fn(u8) -> bool,
    /// Whether a group with no fields is shown.
    pub keeps_empty_groups: bool,
    /// Whether FILLER is among the fields.
    pub wants_filler: bool,
    /// What its nested records need, if that is something else.
    pub children: Option<&'static OutputNeeds>,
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

pub(crate) struct PlannedItem {
    pub offset: u32,
    pub len: usize,
    pub fast_path: FastPath,
    pub key: Key,
    pub node: &'static Node,
    /// It is one of all the alternatives, so invalid bytes are to be expected.
    pub is_lenient: bool,
}

impl PlannedItem {
    pub fn is_filler(&self) -> bool {
        self.node.has(Node::FILLER)
    }

    /// Its value. Unlike a getter, this refuses text with bytes that stand for no character.
    pub fn read<'a>(&self, bytes: &'a [u8]) -> Result<Value<'a>, Fault> {
        match self.node.format.read(bytes)? {
            Value::Text(text) if !text.is_valid() => Err(Fault::InvalidText),
            value => Ok(value),
        }
    }

    /// Whether a FILLER's bytes say more than its copybook does: they are not blank, its VALUE, or a numeric zero.
    pub fn holds_data(&self, bytes: &[u8]) -> bool {
        let is_value = |value: Literal| {
            let mut expected = value.bytes.iter().chain(value.pad.iter().cycle());
            bytes.iter().all(|byte| expected.next() == Some(byte))
        };
        let is_blank = match self.node.format.read(bytes) {
            Ok(Value::Text(text)) => text.is_empty() || bytes.iter().all(|&byte| byte == 0xFF),
            Ok(Value::Number(number)) => {
                number.magnitude == 0 || bytes.iter().all(|&byte| byte == 0x20 || byte == 0x40)
            }
            other => other == Err(Fault::Blank) || bytes.iter().all(|&byte| byte == 0),
        };
        !is_blank && !self.node.value.is_some_and(is_value)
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
    /// Of the steps up to its end, a record takes only those of the item that the `when` rules choose.
    Set(SetStep),
    /// The next step is a run of this one item, which can be null.
    Nullable(u32),
    /// What follows starts at this node, wherever the tables before it have left that.
    Follow(u32),
}

pub(crate) struct Plan {
    pub schema: &'static Schema,
    pub steps: Vec<Step>,
    /// Whether some step needs a count or a selector.
    is_dynamic: bool,
}

/// A plan for each record type that the file can hold.
pub(crate) struct Plans {
    pub by_kind: Vec<Plan>,
    pub added: Vec<AddedColumn>,
    /// The lists that `nest` adds.
    pub nested: Vec<Nested>,
    /// In CSV, with those that are added.
    pub columns: usize,
    pub blanks_controls: bool,
    /// Whether the `when` rules choose among several 01s.
    pub is_mixed: bool,
    pub text: PlainText,
    pub isa: Isa,
    pub on_invalid: OnInvalid,
}

/// A column that `with` or `carry` adds.
pub(crate) struct AddedColumn {
    /// Of one field, whose offset counts from the record's end.
    pub run: Run,
    /// By record type, whether the output has the carried field itself.
    pub has_source: Vec<bool>,
}

/// The records of one role that are gathered into their parents.
pub(crate) struct Nested {
    pub role: u16,
    pub parent_role: u16,
    pub name: &'static str,
    pub key: Key,
    pub plans: Plans,
}

impl Nested {
    /// The positions of the children that the record at `parent` has in this list.
    pub fn children<'a>(
        &self,
        entries: &'a [BatchRecord],
        parent: usize,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let (role, BatchRecord { number, role: parent_role, .. }) =
            (Some(self.role), entries[parent]);
        // None comes after the next of the parent's role, or the next root.
        let is_near = move |&at: &usize| {
            entries[at].role != parent_role
                && (entries[at].role.is_none() || entries[at].parent != 0)
        };
        (parent + 1..entries.len())
            .take_while(is_near)
            .filter(move |&at| entries[at].parent == number && entries[at].role == role)
    }
}

/// Which rows plans are for.
#[derive(Clone, Copy)]
pub(crate) enum Scope {
    /// Every record, each by itself.
    Records,
    /// Those that are not nested in others: all, or those of one type.
    Rows(Option<ItemId>),
    /// Those of a role, in their parents.
    Children(usize),
}

fn plain_text(encoding: Encoding, is_plain: fn(u8) -> bool) -> PlainText {
    let plain = |byte: usize| match encoding.page().ascii(byte as u8) {
        ascii @ b' '..=b'~' if is_plain(ascii) => ascii,
        _ => 0,
    };
    PlainText { table: std::array::from_fn(plain), space: encoding.space() }
}

impl Plans {
    pub fn new(
        converter: &Converter,
        shape: &Shape,
        scope: Scope,
        needs: OutputNeeds,
    ) -> Result<Self, Error> {
        let catalog = converter.layout.catalog();
        let (mut wanted, mut columns) = (selection::wanted(converter)?, 0);
        let (only, roles) = match scope {
            Scope::Records => (None, &[][..]),
            Scope::Rows(only) => (only, &shape.roles[..]),
            Scope::Children(role) => (Some(shape.roles[role].item), &shape.roles[..]),
        };
        let children: Vec<ItemId> =
            roles.iter().filter(|role| role.parent.is_some()).map(|role| role.item).collect();
        selection::restrict(&mut wanted, converter, only, &children);
        let compile = |(&schema, wanted): (&&'static Schema, &Vec<bool>)| {
            compile::plan(schema, wanted, converter, needs, &mut columns)
        };
        let by_kind = catalog.records.iter().zip(&wanted).map(compile).collect();
        let text = plain_text(catalog.encoding(), needs.is_plain);
        let kinds = (0..catalog.records.len())
            .filter(|&kind| catalog.can_choose(kind) && !children.contains(&(kind, 0)));
        let is_mixed = !catalog.cases.is_empty()
            && only.is_none()
            && (children.is_empty() || kinds.count() > 1);
        let is_shown = |&&(kind, index): &&ItemId| {
            let schema = catalog.records[kind];
            let can_be_had =
                |item: u32| converter.all_redefines || compile::can_be_chosen(schema, item);
            wanted[kind][index as usize] && schema.lineage(index).all(can_be_had)
        };
        let mut added = Vec::new();
        for column in &shape.added {
            let sources: Vec<&ItemId> = match &column.content {
                Content::Carried(holders) => holders.iter().filter(is_shown).collect(),
                Content::Extra(_) => Vec::new(),
            };
            // Where all rows are of the type that has the field, the column would repeat it, perhaps under its very
            // name.
            let has_its_name = |&&(kind, index): &&ItemId| {
                let schema = catalog.records[kind];
                schema.node(index).key == column.node.key
                    && schema.reachable(0).any(|item| item == index)
            };
            if (only.is_some() && !sources.is_empty())
                || (!is_mixed && sources.iter().any(has_its_name))
            {
                continue;
            }
            added.push(AddedColumn {
                run: compile::added(column.node, catalog.records[0], columns),
                has_source: (0..wanted.len())
                    .map(|kind| sources.iter().any(|source| source.0 == kind))
                    .collect(),
            });
            columns = columns.saturating_add(1);
        }
        let mut nested = Vec::new();
        for (role, child) in roles.iter().enumerate() {
            let Some(parent) = child.parent else { continue };
            let is_ours = match scope {
                Scope::Children(own) => own == parent,
                _ => {
                    roles[parent].parent.is_none()
                        && only.is_none_or(|only| {
                            selection::overlap(catalog, only, roles[parent].item)
                        })
                }
            };
            if is_ours {
                let plans =
                    Self::new(converter, shape, Scope::Children(role), needs.for_children())?;
                let list = Nested {
                    role: role as u16,
                    parent_role: parent as u16,
                    name: child.key,
                    key: Key::new(child.key),
                    plans,
                };
                nested.extend(Some(list).filter(|list| list.plans.columns > 0));
            }
        }
        Ok(Self {
            by_kind,
            added,
            columns: columns.saturating_add(nested.len()),
            nested,
            blanks_controls: converter.controls == crate::Controls::Space,
            is_mixed,
            text,
            isa: converter.isa,
            on_invalid: converter.on_invalid,
        })
    }

    /// Text with its control characters made spaces, if that is wanted and it has any.
    pub fn without_controls(&self, text: Text<'_>) -> Option<String> {
        let blank = |character: char| if character.is_control() { ' ' } else { character };
        (self.blanks_controls && text.chars().any(char::is_control))
            .then(|| text.chars().map(blank).collect::<String>().trim_end_matches(' ').to_owned())
    }

    /// Whether an invalid value of this field becomes null, and does not end its record.
    pub fn makes_null(&self, field: &PlannedItem) -> bool {
        self.on_invalid == OnInvalid::Null || field.is_lenient
    }

    pub fn batch_limits(&self) -> BatchLimits {
        BatchLimits {
            bytes: BATCH_BYTES,
            records: (BATCH_FIELDS / self.most_steps().max(1)).max(1),
        }
    }

    /// Roughly how much output one record makes, in fields.
    fn most_steps(&self) -> usize {
        self.by_kind.iter().map(|plan| plan.most_fields(0..plan.steps.len())).max().unwrap_or(0)
    }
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
