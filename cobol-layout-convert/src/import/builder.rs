//! One record in the making, from values that arrive in any order.

use super::base::Original;
use super::expanded::ExpandedRecord;
use super::keys::RecordKeys;
use super::refusal::{Refusal, RowResult};
use super::switches::{self, Wanted};
use crate::items::{FieldSet, tables_around};
use crate::job::changes::{Cause, Noted, Subject};
use cobol_layout_records::internal::{Policy, Scalar, Stored, store};
use cobol_layout_runtime::internal::{
    Adjustment, Fault, Format, InFile, Node, Number, Place, Schema,
};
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

    #[inline(never)]
    fn find_missing(&mut self, group: &OpenGroup) {
        // The members of a FILLER group count as its parent's.
        if group.index != 0 && self.schema.node(group.index).is_transparent() {
            return;
        }
        let expected = &self.keys.members[group.index as usize].expected;
        let mut missing = std::mem::take(&mut self.scratch.missing);
        let Scratch { seen, alternatives, .. } = &*self.scratch;
        let mut expect = |member: u32| {
            if seen[member as usize] < group.number && !self.is_stated_empty(member) {
                missing.push((member, group.displacement));
            }
        };
        for &member in &expected.always {
            expect(member);
        }
        for (first, members) in &expected.sets {
            let start = self.schema.node(*first).offset as usize + group.displacement;
            let given = alternatives.get(&(*first, start));
            if given.is_some_and(|&given| !self.schema.node(given).is_transparent()) {
                continue;
            }
            for &(member, alternative) in members {
                if given.is_none_or(|&given| given == alternative) {
                    expect(member);
                }
            }
        }
        self.scratch.missing = missing;
    }

    /// Whether this is a table whose count the row has given as zero, so that it lacks nothing.
    fn is_stated_empty(&self, item: u32) -> bool {
        let node = self.schema.node(item);
        let counter = node.counter().filter(|&counter| counter != 0 && node.switches().is_empty());
        counter.is_some_and(|counter| {
            self.scratch.counts.get(&self.counter_start(counter)) == Some(&0)
        })
    }

    /// For an occurrence of a table that has no columns.
    pub fn lacks_occurrence(&mut self, table: u32, displacement: usize) -> RowResult {
        let is_inherited = self
            .scratch
            .original
            .as_ref()
            .is_some_and(|original| original.has(table, displacement));
        if is_inherited || matches!(self.reading, Reading::Key(_)) {
            Ok(())
        } else {
            self.take_default(table, displacement, 1)
        }
    }

    /// Whether the original has every value of an item that the row lacks.
    fn inherits(&self, item: u32, displacement: usize) -> bool {
        let Scratch { original, expanded, in_file, .. } = &*self.scratch;
        original.as_ref().is_some_and(|original| {
            let mut all = self.place(item, displacement).in_file(*in_file).occurrences(expanded);
            all.all(|occurrence| original.has_all(occurrence, expanded))
        })
    }

    /// For so many occurrences of an item that the row lacks.
    fn take_default(&mut self, item: u32, displacement: usize, count: u32) -> RowResult {
        if let Some(node) = self.keys.defaults.required(item) {
            let permit = self.keys.spelling.with_value("default", node.name);
            let message = format!(
                "the input has no column or key for it, and it has no VALUE; {permit} stores spaces or zero"
            );
            return Err(Refusal::about(node, &message));
        }
        self.scratch.changes.extend_from_slice(self.keys.defaults.of(item));
        if !self.verifies {
            self.store_missing_nulls(item, displacement, count);
        }
        Ok(())
    }

    fn store_missing_nulls(&mut self, item: u32, displacement: usize, count: u32) {
        let (schema, node) = (self.schema, self.schema.node(item));
        if !self.keys.defaults.has_nulls[item as usize] {
            return;
        }
        for displacement in (0..count).map(|before| displacement + (before * node.len) as usize) {
            if !node.has(Node::GROUP) {
                // In a comparison, a binary number stays zero.
                _ = self.store(item, displacement, Scalar::Empty);
            }
            for child in schema.children(item).filter(|&child| !schema.is_redefinition(child)) {
                self.store_missing_nulls(child, displacement, schema.node(child).max_count());
            }
        }
    }

    pub fn ignores_column(&mut self, position: usize) {
        self.scratch.changes.push((Cause::IgnoredColumn, Subject::Column(position)));
    }

    /// For the missing items, but for those in an alternative that the record does not have.
    #[inline(never)]
    fn take_defaults(&mut self) -> RowResult {
        let schema = self.schema;
        for position in 0..self.scratch.missing.len() {
            let (member, displacement) = self.scratch.missing[position];
            let is_own =
                |&item: &u32| item == member || (item != 0 && schema.node(item).is_transparent());
            let is_needed = |item: u32| {
                let Some(first) = schema.node(item).first_alternative else { return true };
                let start = schema.node(item).offset as usize + displacement;
                match self.scratch.alternatives.get(&(first, start)) {
                    Some(&given) => given == item,
                    None => self
                        .place(item, displacement)
                        .in_file(self.scratch.in_file)
                        .is_chosen(&self.scratch.expanded),
                }
            };
            if schema.lineage(member).take_while(is_own).all(is_needed)
                && !self.inherits(member, displacement)
            {
                self.take_default(member, displacement, schema.node(member).max_count())?;
            }
        }
        Ok(())
    }

    /// The first value for a redefining item starts that item afresh.
    fn enter_alternatives(&mut self, group: u32, index: u32, displacement: usize) {
        let (schema, node) = (self.schema, self.schema.node(index));
        if node.parent != group {
            self.enter_alternatives(group, node.parent, displacement);
        }
        let Some(first) = node.first_alternative else { return };
        let start = node.offset as usize + displacement;
        let is_new = self
            .scratch
            .original
            .as_ref()
            .map_or(index != first, |original| !original.has(index, displacement));
        match self.scratch.alternatives.insert((first, start), index) {
            None if is_new => self.scratch.expanded.write_alternative(schema, index, start),
            Some(other) if other != index => self.scratch.overlaps = true,
            _ => {}
        }
    }

    /// Whether the values so far choose this alternative.
    pub fn is_chosen(&self, index: u32, displacement: usize) -> bool {
        self.place(index, displacement).is_chosen(&self.scratch.expanded)
    }

    fn place(&self, index: u32, displacement: usize) -> Place {
        Place::in_expanded(self.schema).displaced(&self.scratch.expanded, index, displacement)
    }

    /// Whether, at this place in a file, the rules would choose the alternatives that have been given.
    fn suits(&self, in_file: InFile) -> bool {
        let Scratch { expanded, alternatives, .. } = &*self.scratch;
        let root = Place::in_expanded(self.schema).in_file(in_file);
        root.settle_alternatives(
            &mut &**expanded,
            &|chosen| given_in_set(alternatives, chosen),
            &mut |_, _| {},
        )
        .is_ok()
    }

    /// The `when` rules must choose what was given, or the record would read back as something else.
    fn settle_alternatives(&mut self) -> RowResult {
        let (schema, Scratch { expanded, alternatives, overlaps, in_file, original, .. }) =
            (self.schema, &mut *self.scratch);
        if !schema.root().has(Node::HOLDS_CASES) || *overlaps {
            return Ok(());
        }
        let root = Place::in_expanded(schema).in_file(*in_file);
        root.settle_alternatives(
            expanded,
            &|chosen| given_in_set(alternatives, chosen),
            &mut |chosen, expanded| {
                if !original.as_ref().is_some_and(|original| {
                    original.has(chosen.index, chosen.displacement() as usize)
                }) {
                    expanded.write_alternative(schema, chosen.index, chosen.start());
                }
            },
        )
        .map_err(Refusal::of)?;
        if self.keys.gives_all_alternatives {
            return Ok(());
        }
        root.check_alternatives(expanded).map_err(Refusal::of)
    }

    /// Has `fill` give a table's occurrence, at the displacement that it is told.
    #[inline(always)]
    pub fn occurrence(
        &mut self,
        table: u32,
        displacement: usize,
        position: usize,
        fill: impl FnOnce(&mut Self, usize) -> RowResult,
    ) -> RowResult {
        let node = self.schema.node(table);
        if position >= node.max_count() as usize {
            return Err(Refusal::about(
                node,
                &format!("expected no more than {} elements", node.max_count()),
            ));
        }
        let displacement = displacement + position * node.len as usize;
        self.scratch.tables.push((table, displacement));
        fill(self, displacement)?;
        self.scratch.tables.pop();
        Ok(())
    }

    pub fn close_table(&mut self, table: u32, displacement: usize, count: usize) -> RowResult {
        let (node, most) = (self.schema.node(table), self.schema.node(table).max_count() as usize);
        match node.counter() {
            _ if matches!(self.reading, Reading::Key(_)) => Ok(()),
            Some(_) if !node.switches().is_empty() => {
                self.scratch
                    .switched
                    .insert((table, node.offset as usize + displacement), Wanted::Count(count));
                Ok(())
            }
            Some(0) => {
                let adjustment = Adjustment::of_counter(self.schema, 0, 0, count);
                adjustment
                    .store(self.scratch.expanded.bytes_mut(adjustment.range.clone()))
                    .map_err(Refusal::of)
            }
            Some(counter) if !self.is_shared(node) => self.store_count(counter, count),
            None if count < most => {
                Err(Refusal::about(node, &format!("expected {most} elements, and found {count}")))
            }
            _ => Ok(()),
        }
    }

    /// How many occurrences the values so far give a table that varies.
    pub fn stated_count(&self, table: u32, displacement: usize) -> usize {
        let node = self.schema.node(table);
        if !node.switches().is_empty() {
            return self.place(table, displacement).count(&self.scratch.expanded);
        }
        let counter = node.counter().filter(|&counter| counter != 0);
        let stated =
            counter.and_then(|counter| self.scratch.counts.get(&self.counter_start(counter)));
        let original = self
            .scratch
            .original
            .as_ref()
            .filter(|original| original.has(node.parent, displacement));
        let inherited = || {
            original
                .map_or(0, |original| original.place(table, displacement).count(&original.expanded))
        };
        stated.map_or_else(inherited, |&count| count.clamp(0, node.max_count().into()) as usize)
    }

    fn counter_start(&self, counter: u32) -> usize {
        let holds_it =
            |&&(table, _): &&(u32, usize)| (table..self.schema.node(table).end).contains(&counter);
        let around = self.scratch.tables.iter().rfind(holds_it);
        self.schema.node(counter).offset as usize
            + around.map_or(0, |&(_, displacement)| displacement)
    }

    fn store_count(&mut self, counter: u32, count: usize) -> RowResult {
        let (node, start) = (self.schema.node(counter), self.counter_start(counter));
        let field = self.scratch.expanded.field_mut(start, node.len);
        if self.is_fresh || node.format.read_number(field) != Ok(Number::new(count as i128, 0)) {
            Adjustment::of_counter(self.schema, counter, start, count)
                .store(field)
                .map_err(Refusal::of)?;
        }
        self.note_count(node, start)
    }

    /// Every value and table that gives one count must agree.
    fn note_count(&mut self, node: &Node, start: usize) -> RowResult {
        let field = &self.scratch.expanded[start..][..node.len as usize];
        let count =
            node.format.fixed_point().and_then(|codec| codec.read(field).ok()).unwrap_or(-1);
        match self.scratch.counts.insert(start, count) {
            Some(other) if other != count => Err(Refusal::new(format!(
                "{} would have to be both {other} and {count}; leave it out, and the array's length is used",
                node.name
            ))),
            _ => Ok(()),
        }
    }

    fn is_shared(&self, node: &Node) -> bool {
        self.scratch.overlaps && node.has(Node::IN_SET)
    }

    /// The bytes of a field on which nothing else hangs, for a source's own quick way to store the usual value.
    #[inline(always)]
    pub fn plain_field(&mut self, node: &Node, displacement: usize) -> Option<&mut [u8]> {
        (self.is_fresh
            && !self.scratch.overlaps
            && !node.has(Node::COUNTER)
            && node.null_when.is_none())
        .then(|| self.scratch.expanded.field_mut(node.offset as usize + displacement, node.len))
    }

    /// CSV's `""`, for a text that can be null.
    pub fn store_blank(&mut self, index: u32, displacement: usize) -> RowResult {
        self.store(index, displacement, Scalar::Text(""))?;
        let start = self.schema.node(index).offset as usize + displacement;
        self.scratch.switched.insert((index, start), Wanted::BlankOrNull);
        Ok(())
    }

    /// Makes the count of an item of [counted bytes](Node::is_counted_bytes) that of this value, and gives it.
    fn count_bytes(
        &mut self,
        index: u32,
        displacement: usize,
        value: Scalar<'_>,
    ) -> RowResult<u32> {
        let node = self.schema.node(index);
        let len = value.byte_count().unwrap_or(0);
        if len > node.len as usize {
            return Err(Refusal::about(
                node,
                &format!("it has room for {} bytes, and this is {len}", node.len),
            ));
        }
        if !matches!(value, Scalar::Null | Scalar::Empty) || node.null_when.is_none() {
            self.close_table(index + 1, displacement, len)?;
        }
        Ok(len as u32)
    }

    /// Whether the field is to keep the bytes that it has in the original.
    fn is_unchanged(
        &mut self,
        index: u32,
        displacement: usize,
        value: Scalar<'_>,
    ) -> RowResult<bool> {
        let (node, Scratch { original: Some(original), trial, .. }) =
            (self.schema.node(index), &mut *self.scratch)
        else {
            return Ok(false);
        };
        if let (Reading::Whole(Some(trusted)), Scalar::Text(text)) = (self.reading, value)
            && !trusted.has(node)
            && let Some(old) = original.with_zeros(node, displacement, text)
        {
            let permit = self.keys.spelling.with_value("trust", node.name);
            return Err(Refusal::about(
                node,
                &format!(
                    "`{text}` is what a spreadsheet makes of the base's `{old}`. Keep the column as text; or, if that is an edit, give {permit}"
                ),
            ));
        }
        Ok(original.holds(index, displacement, value, self.keys.blanks_controls, trial))
    }

    #[inline(never)]
    pub fn store(&mut self, index: u32, displacement: usize, mut value: Scalar<'_>) -> RowResult {
        let (node, policy) = (self.schema.node(index), self.keys.policy);
        if let Reading::Key(fields) = self.reading {
            if !fields.contains(&index) {
                return Ok(());
            }
            self.given_keys.push(index);
        }
        if matches!(value, Scalar::Null | Scalar::Empty) && self.keys.totalled.contains(&index) {
            value = Scalar::Number(Number::ZERO);
        }
        if node.is_counted_bytes() && node.null_when.is_none() && matches!(value, Scalar::Empty) {
            value = Scalar::Bytes(&[]);
        }
        let len = if node.is_counted_bytes() {
            self.count_bytes(index, displacement, value)?
        } else {
            node.len
        };
        let is_unchanged = !self.is_fresh && self.is_unchanged(index, displacement, value)?;
        let (start, is_shared) = (node.offset as usize + displacement, self.is_shared(node));
        let Scratch { expanded, trial, switched, .. } = &mut *self.scratch;
        let field = expanded.field_mut(start, len);
        let wanted = match value {
            Scalar::Null => Wanted::Null,
            Scalar::Empty => Wanted::NullOrBlank,
            _ => Wanted::Value,
        };
        if node.null_when.is_some() && (!is_shared || wanted == Wanted::Value) {
            switched.insert((index, start), wanted);
        }
        let stored = if is_shared && self.verifies {
            agrees(&node.format, field, value, policy, trial)
        } else if is_unchanged {
            Ok(Stored::Whole)
        } else if is_shared {
            merge(&node.format, field, value, policy, trial)
        } else if wanted != Wanted::Value && node.null_when.is_some() {
            node.format.clear(field);
            Ok(Stored::Whole)
        } else {
            store(&node.format, field, value, policy)
        };
        let stored = stored.map_err(|fault| {
            Refusal::of_value(node, value, fault, self.keys.purpose, self.keys.spelling)
        })?;
        self.scratch.changes.extend(Cause::of(stored).map(|cause| (cause, node.into())));
        if node.has(Node::COUNTER) && !is_shared { self.note_count(node, start) } else { Ok(()) }
    }
}

/// Stores a value that shares its bytes with others, unless they hold it already. Null stands for
/// bytes that mean something only in another alternative.
fn merge(
    format: &Format,
    field: &mut [u8],
    value: Scalar<'_>,
    policy: Policy,
    trial: &mut Vec<u8>,
) -> Result<Stored, Fault> {
    let stored = store_in_copy(format, field, value, policy, trial)?;
    if format.read(trial) != format.read(field) {
        field.copy_from_slice(trial);
    }
    Ok(stored)
}

/// Sees that bytes which others share still hold this value.
fn agrees(
    format: &Format,
    field: &[u8],
    value: Scalar<'_>,
    policy: Policy,
    trial: &mut Vec<u8>,
) -> Result<Stored, Fault> {
    let stored = store_in_copy(format, field, value, policy, trial)?;
    if format.read(trial) == format.read(field) { Ok(stored) } else { Err(Fault::Conflict) }
}

fn store_in_copy(
    format: &Format,
    field: &[u8],
    value: Scalar<'_>,
    policy: Policy,
    copy: &mut Vec<u8>,
) -> Result<Stored, Fault> {
    field.clone_into(copy);
    match value {
        Scalar::Null | Scalar::Empty => Ok(Stored::Whole),
        _ => store(format, copy, value, policy),
    }
}

/// The alternative that has been given, of the set that this item is in.
fn given_in_set(alternatives: &FxHashMap<(u32, usize), u32>, item: &Place) -> Option<u32> {
    alternatives.get(&(item.node().first_alternative?, item.start())).copied()
}
