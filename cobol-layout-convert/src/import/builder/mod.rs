//! One record in the making, from values that arrive in any order.

mod alternatives;
mod counts;
mod missing;
mod values;

use super::base::Original;
use super::expanded::ExpandedRecord;
use super::keys::RecordKeys;
use super::refusal::{Refusal, RowResult};
use super::switches;
use crate::items::{FieldSet, tables_around};
use crate::job::changes::{Cause, Noted, Subject};
use cobol_layout_runtime::internal::{Fault, InFile, Node, Place, Schema};
use rustc_hash::FxHashMap;

/// A row that can give its values to a builder, and give them again.
pub(super) trait Source {
    fn fill(&mut self, record: &mut Builder<'_>) -> RowResult;
}

pub(super) type Places<'a> = &'a dyn Fn(&[u8]) -> Vec<InFile>;

/// What a thread reuses from row to row, for one record type.
#[derive(Default)]
pub(super) struct Scratch {
    pub expanded: ExpandedRecord,
    /// A place in a file at which the rules choose the alternatives that were given.
    pub in_file: InFile,
    trial: Vec<u8>,
    /// By node, the number of the last group that had it as a member.
    seen: Vec<u64>,
    groups: u64,
    /// Each table occurrence being filled, with what its items' offsets are shifted by.
    tables: Vec<(u32, usize)>,
    /// By position, the counts that a value or a table's length has given.
    counts: FxHashMap<usize, i128>,
    /// By first item and position, the alternative of each REDEFINES set that has been written.
    alternatives: FxHashMap<(u32, usize), u32>,
    switched: switches::Given,
    /// Several alternatives of one set have been given.
    overlaps: bool,
    /// What has not been stored as it was given.
    pub changes: Vec<Noted>,
    /// The items that the row lacks, each with its displacement. Those in REDEFINES sets may turn out not to be needed.
    missing: Vec<(u32, usize)>,
    /// The record of the base that the row edits.
    pub original: Option<Original>,
}

/// How a row is read.
#[derive(Clone, Copy)]
pub(super) enum Reading<'a> {
    /// As a whole record. If it has an original and may have been through a spreadsheet, these fields are trusted.
    Whole(Option<&'a FieldSet>),
    /// Only for these key fields, so that its original can be found.
    Key(&'a [u32]),
}

impl Scratch {
    /// The alternatives that the row has given, outside tables.
    pub fn given_alternatives(&self, schema: &Schema) -> Vec<u32> {
        self.alternatives
            .values()
            .copied()
            .filter(|&item| tables_around(schema, item).is_empty())
            .collect()
    }
}

/// One occurrence of a group, whose members are being given.
pub(super) struct OpenGroup {
    index: u32,
    displacement: usize,
    number: u64,
    /// How many so far.
    given: usize,
}

/// An item's `displacement` is how far it lies from its first occurrence.
pub(super) struct Builder<'a> {
    pub keys: &'a RecordKeys,
    pub schema: &'static Schema,
    scratch: &'a mut Scratch,
    /// Nothing is stored, and each value must be there already.
    verifies: bool,
    reading: Reading<'a>,
    /// Nothing is compared with an original or looked for, so a source may store its values by itself.
    is_fresh: bool,
    given_keys: Vec<u32>,
}

impl<'a> Builder<'a> {
    /// Leaves the record in `scratch.expanded`. `places` lists where in a file it could have its type.
    #[inline(always)]
    pub fn build(
        keys: &'a RecordKeys,
        source: &mut impl Source,
        scratch: &'a mut Scratch,
        places: Option<Places<'_>>,
        trusted: Option<&'a FieldSet>,
    ) -> RowResult {
        let mut record = Self::start(keys, scratch, Reading::Whole(trusted));
        source.fill(&mut record)?;
        if record.scratch.overlaps {
            record.verify(source)?;
        }
        record.settle(places)
    }

    /// Leaves only these fields there, and lists those that the row has.
    pub fn read_key(
        keys: &'a RecordKeys,
        source: &mut impl Source,
        scratch: &'a mut Scratch,
        fields: &'a [u32],
    ) -> RowResult<Vec<u32>> {
        scratch.original = None;
        let mut record = Self::start(keys, scratch, Reading::Key(fields));
        source.fill(&mut record)?;
        Ok(record.given_keys)
    }

    #[inline(always)]
    fn start(keys: &'a RecordKeys, scratch: &'a mut Scratch, reading: Reading<'a>) -> Self {
        scratch.expanded.reset(&keys.expanded);
        if let Some(original) = &scratch.original {
            scratch
                .expanded
                .bytes_mut(0..original.expanded.len())
                .copy_from_slice(&original.expanded);
        }
        scratch.seen.resize(keys.members.len(), 0);
        scratch.tables.clear();
        scratch.counts.clear();
        scratch.alternatives.clear();
        scratch.overlaps = false;
        scratch.changes.clear();
        scratch.missing.clear();
        if keys.schema.root().has(Node::HOLDS_SWITCHES) {
            scratch.switched.clear();
        }
        let is_fresh = scratch.original.is_none() && matches!(reading, Reading::Whole(_));
        Self {
            keys,
            schema: keys.schema,
            scratch,
            verifies: false,
            reading,
            is_fresh,
            given_keys: Vec::new(),
        }
    }

    /// Sees that values which share their bytes have all survived.
    fn verify(&mut self, source: &mut impl Source) -> RowResult {
        let (changes, missing) = (self.scratch.changes.len(), self.scratch.missing.len());
        self.verifies = true;
        source.fill(self)?;
        self.scratch.changes.truncate(changes);
        self.scratch.missing.truncate(missing);
        // What one alternative lacks, another has given.
        let schema = self.schema;
        self.scratch.missing.retain(|&(item, _)| !schema.node(item).has(Node::IN_SET));
        Ok(())
    }

    fn settle(&mut self, places: Option<Places<'_>>) -> RowResult {
        if let Some(places) = places {
            let places = places(&self.scratch.expanded);
            let fitting = places.iter().find(|&&in_file| self.suits(in_file));
            self.scratch.in_file = fitting.or(places.first()).copied().unwrap_or_default();
        }
        self.settle_alternatives()?;
        if !self.scratch.missing.is_empty() {
            self.take_defaults()?;
        }
        let (schema, Scratch { expanded, switched, in_file, changes, .. }) =
            (self.schema, &mut *self.scratch);
        if schema.root().has(Node::HOLDS_SWITCHES) {
            switches::settle(
                Place::in_expanded(schema),
                expanded,
                switched,
                self.keys.policy,
                changes,
            )
            .map_err(Refusal::of)?;
        }
        if schema.is_variable() {
            Place::in_expanded(schema).in_file(*in_file).live_len(expanded).map_err(Refusal::of)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn open_group(&mut self, index: u32, displacement: usize) -> OpenGroup {
        self.scratch.groups += 1;
        OpenGroup { index, displacement, number: self.scratch.groups, given: 0 }
    }

    /// Comes before a member's value.
    #[inline(always)]
    pub fn enter(&mut self, group: &mut OpenGroup, index: u32) -> RowResult {
        group.given += 1;
        let node = self.schema.node(index);
        if std::mem::replace(&mut self.scratch.seen[index as usize], group.number) == group.number {
            return Err(Refusal::new(format!("the key {} is there twice", node.key)));
        }
        if node.has(Node::IN_SET) && !self.verifies {
            self.enter_alternatives(group.index, index, group.displacement);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn close_group(&mut self, group: OpenGroup) -> RowResult {
        let is_given = |item: u32| self.scratch.seen[item as usize] == group.number;
        if self.schema.node(group.index).has(Node::UNKNOWN_VALUE)
            && self.is_fresh
            && let Some(node) = self.schema.missing_value(group.index, &is_given)
        {
            return Err(Refusal::of(node.error(Fault::UnknownValue, &[])));
        }
        if group.given != self.keys.members[group.index as usize].expected.complete {
            self.find_missing(&group);
        }
        Ok(())
    }

    pub fn ignores_column(&mut self, position: usize) {
        self.scratch.changes.push((Cause::IgnoredColumn, Subject::Column(position)));
    }

    fn place(&self, index: u32, displacement: usize) -> Place {
        Place::in_expanded(self.schema).displaced(&self.scratch.expanded, index, displacement)
    }

    fn is_shared(&self, node: &Node) -> bool {
        self.scratch.overlaps && node.has(Node::IN_SET)
    }
}
