//! One row to its record, of whichever type.

use super::base::{Base, Original};
use super::builder::{Builder, Scratch, Source};
use super::keys::{Ignored, RecordKeys};
use super::order::RowNumber;
use super::refusal::{Refusal, RowResult};
use crate::items::FieldSet;
use crate::job::changes::{Cause, Noted};
use crate::names::{self, Stems};
use crate::records::shape::{Role, Shape};
use crate::records::totals::Totals;
use crate::{Converter, Error, FileFormat, Naming, OnInvalid};
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::{Fitted, InFile, Schema, asks};
use std::ops::Range;

pub(super) struct EncodedRecord {
    /// In the bytes of all.
    range: Range<usize>,
    kind: usize,
    pub in_file: InFile,
    /// In the changes of all. Records that follow one another with the same changes share them.
    pub changes: Range<usize>,
    pub position: Position,
}

/// Where a row says that its record belongs.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub number: Option<u64>,
    pub parent: Option<u64>,
}

impl EncodedRecord {
    #[inline]
    pub fn fitted<'a>(&self, all: &'a [u8]) -> Fitted<'a> {
        Fitted { kind: self.kind, bytes: &all[self.range.clone()], in_file: self.in_file }
    }
}

pub(super) struct EncodedRow {
    /// In its chunk, and in its file.
    pub position: usize,
    pub number: u64,
    pub content: RowContent,
    pub first_place: Option<RowNumber>,
}

pub(super) enum RowContent {
    /// Its record, and those nested in it.
    Records(Range<usize>),
    /// It suits each of these equally well, and its place in the file is to decide.
    OneOf(Range<usize>),
    Refused(Box<Refusal>),
    /// It gives no record, for this reason.
    PassedOver(Cause),
}

/// What has become of a chunk's rows.
#[derive(Default)]
pub(super) struct Encoded {
    pub bytes: Vec<u8>,
    pub records: Vec<EncodedRecord>,
    pub rows: Vec<EncodedRow>,
    pub changes: Vec<Noted>,
    /// A refused row is skipped. Otherwise it ends the job, and the rows after it are not worth encoding.
    skips_refused: bool,
    has_ended: bool,
    /// The row being added has given more than one reading of itself.
    has_rivals: bool,
    /// The `_number` of the row being added.
    pub first_place: Option<RowNumber>,
    /// That of the record being added.
    pub position: Position,
    /// Its record in the base.
    original: Vec<u8>,
    /// One for each record type.
    scratches: Vec<Scratch>,
}

impl Encoded {
    /// Makes it ready for another chunk.
    pub fn clear(&mut self, on_invalid: OnInvalid) {
        (self.skips_refused, self.has_ended) = (on_invalid == OnInvalid::Skip, false);
        self.bytes.clear();
        self.records.clear();
        self.rows.clear();
        self.changes.clear();
    }

    /// Has `add` add a row's records. If it fails, none of them counts.
    #[inline]
    pub fn add_row(
        &mut self,
        position: usize,
        number: u64,
        add: impl FnOnce(&mut Self) -> RowResult,
    ) {
        if self.has_ended {
            return;
        }
        let start = self.records.len();
        (self.has_rivals, self.first_place) = (false, None);
        let content = match add(self) {
            Ok(()) if self.has_rivals => RowContent::OneOf(start..self.records.len()),
            Ok(()) => RowContent::Records(start..self.records.len()),
            Err(refusal) => {
                self.has_ended = !self.skips_refused;
                RowContent::Refused(refusal)
            }
        };
        self.rows.push(EncodedRow { position, number, content, first_place: self.first_place });
    }

    pub fn pass_over(&mut self, position: usize, number: u64, cause: Cause) {
        self.rows.push(EncodedRow {
            position,
            number,
            content: RowContent::PassedOver(cause),
            first_place: None,
        });
    }

    /// Adds the record that has been built in one of the scratches.
    #[inline]
    fn add_record(&mut self, scratch: usize, kind: usize, schema: &'static Schema) {
        let (scratch, start) = (&self.scratches[scratch], self.bytes.len());
        schema.compact(&scratch.expanded, &mut self.bytes);
        let mut changes = 0..0;
        if !scratch.changes.is_empty() {
            if !self.changes.ends_with(&scratch.changes) {
                self.changes.extend_from_slice(&scratch.changes);
            }
            changes = self.changes.len() - scratch.changes.len()..self.changes.len();
        }
        let range = start..self.bytes.len();
        self.records.push(EncodedRecord {
            range,
            kind,
            in_file: scratch.in_file,
            changes,
            position: self.position,
        });
    }
}

pub(super) struct RecordEncoder {
    pub shape: Shape,
    pub ignored: Ignored,
    pub spelling: Spelling,
    pub is_flat: bool,
    /// If columns have names in snake case.
    stems: Option<Stems>,
    format: FileFormat,
    /// FIRST or LAST can tell record types apart whose keys are the same.
    goes_by_place: bool,
    /// Those that a file can hold, each with its index in the catalog.
    pub record_types: Vec<(usize, RecordKeys)>,
    pub base: Option<Base>,
    /// The rows are those of tables, which say whose children they are.
    pub joins_tables: bool,
}

impl RecordEncoder {
    pub fn new(converter: &Converter) -> Result<Self, Error> {
        if converter.form.exploded.is_some() || converter.form.table.is_some() {
            let [explode, table] = ["explode", "table"].map(|name| converter.spelling().name(name));
            return Err(Error::Setting(format!(
                "rows from {explode} or {table} are not whole records, and cannot be encoded"
            )));
        }
        let catalog = converter.layout.catalog();
        let kinds = (0..catalog.records.len()).filter(|&kind| catalog.can_choose(kind));
        let defaulted = FieldSet::named(catalog, &converter.storing.defaulted, "default")?;
        let totals = if converter.storing.fills_totals { Totals::new(converter)? } else { None };
        let keys = |kind: usize| {
            let totalled: Vec<u32> = totals
                .iter()
                .flat_map(Totals::totalled_fields)
                .filter(|item| item.0 == kind)
                .map(|item| item.1)
                .collect();
            (kind, RecordKeys::new(catalog.records[kind], converter, &defaulted, &totalled))
        };
        Ok(Self {
            base: None,
            joins_tables: false,
            shape: Shape::new(&converter.clone().without_filters())?,
            ignored: Ignored::new(converter),
            spelling: converter.spelling(),
            is_flat: converter.form.is_flat,
            stems: (converter.form.naming == Naming::Snake).then(|| Stems::new(catalog)),
            format: converter.file_format,
            goes_by_place: catalog.asks & (asks::FIRST | asks::LAST) != 0
                && converter.form.nests.is_empty(),
            record_types: kinds.map(keys).collect(),
        })
    }

    /// For a flat column's name in snake case, the path of its field: `month[0].rent` for `rent_1`.
    pub fn path_of(&self, name: &str) -> Option<String> {
        let ((kind, field), subscripts) = self.stems.as_ref()?.find(self.shape.catalog, name)?;
        let schema = self.shape.catalog.records[kind];
        // FILLER has a stem whether or not it is kept, and a key only if it is.
        if schema.node(field).key.is_empty() {
            return None;
        }
        let path = names::path(schema, field, 0, &subscripts);
        Some(if self.record_types.len() > 1 {
            format!("{}.{path}", schema.root().name)
        } else {
            path
        })
    }

    /// Adds the record that a source can fill, and that the `when` rules then choose. If there is none, the
    /// complaint is that of the type that got furthest. `source_for` is told each type's position in turn.
    pub fn add<S: Source>(
        &self,
        output: &mut Encoded,
        source_for: impl Fn(usize, &RecordKeys) -> Option<S>,
    ) -> RowResult {
        output.scratches.resize_with(self.record_types.len(), Scratch::default);
        match &self.base {
            None => self.add_built(output, source_for, None),
            Some(base) => self.add_edited(base, output, source_for),
        }
    }

    /// Starts from the row's record in the base, if that has one.
    #[inline(never)]
    fn add_edited<S: Source>(
        &self,
        base: &Base,
        output: &mut Encoded,
        source_for: impl Fn(usize, &RecordKeys) -> Option<S>,
    ) -> RowResult {
        if let Some(index) = &base.keys {
            let mut first_refusal: Option<Box<Refusal>> = None;
            output.position.number = None;
            for (position, &(kind, ref keys)) in self.record_types.iter().enumerate() {
                let (Some(mut source), scratch) =
                    (source_for(position, keys), &mut output.scratches[position])
                else {
                    continue;
                };
                let found = Builder::read_key(keys, &mut source, scratch, index.fields(kind))
                    .and_then(|given| {
                        index.find(
                            base,
                            kind,
                            (&given, &scratch.expanded),
                            &scratch.given_alternatives(keys.schema),
                        )
                    });
                match found.map(|number| (output.position.number.replace(number), number)) {
                    Ok((Some(first), second)) => {
                        return Err(Refusal::new(format!(
                            "it could be for record {first} or {second} of the base"
                        )));
                    }
                    Ok(_) => {}
                    Err(refusal)
                        if first_refusal
                            .as_deref()
                            .is_none_or(|first: &Refusal| first.unknown_key.is_some()) =>
                    {
                        first_refusal = Some(refusal)
                    }
                    Err(_) => {}
                }
            }
            if let (None, Some(refusal)) = (output.position.number, first_refusal) {
                return Err(refusal.with_hint(self.spelling));
            }
        }
        let Some(number) = output.position.number else {
            let [with, key] =
                [self.spelling.with_value("with", "number"), self.spelling.name("key")];
            return Err(Refusal::new(format!(
                "it has no _number, by which to find its record in the base. Convert with {with}, or give {key}; a \
                 new record needs a number past the base's last"
            )));
        };
        let mut content = std::mem::take(&mut output.original);
        let original = base.fitted(number, &mut content)?;
        self.add_built(output, source_for, original)?;
        let new = output.records.last().map(|record| record.fitted(&output.bytes));
        if let Some((old, new)) = original.zip(new)
            && self.shape.type_of(&old) != self.shape.type_of(&new)
        {
            return Err(self.other_type(number, &old));
        }
        output.original = content;
        Ok(())
    }

    fn other_type(&self, number: u64, old: &Fitted<'_>) -> Box<Refusal> {
        let (kind, item) = self.shape.type_items()[self.shape.type_of(old)];
        let name = self.shape.catalog.records[kind].node(item).name;
        Refusal::new(format!(
            "record {number} of the base is a {name}, and this row is not. Is it the file that the rows came from?"
        ))
    }

    #[inline(always)]
    fn add_built<S: Source>(
        &self,
        output: &mut Encoded,
        source_for: impl Fn(usize, &RecordKeys) -> Option<S>,
        original: Option<Fitted<'_>>,
    ) -> RowResult {
        let (catalog, mut nearest) = (self.shape.catalog, None::<Box<Refusal>>);
        let trusted = self.base.as_ref().and_then(|base| base.trusted.as_ref());
        // How many changes the first type that suits has needed. Only as few make another its rival.
        let mut fewest_changes = None;
        for (position, &(kind, ref keys)) in self.record_types.iter().enumerate() {
            if original.is_some_and(|original| original.kind != kind) {
                continue;
            }
            let Some(mut source) = source_for(position, keys) else { continue };
            let scratch = &mut output.scratches[position];
            scratch.original =
                original.map(|record| Original::new(keys.schema, &record, &keys.expanded));
            let places = |expanded: &[u8]| {
                Vec::from_iter(
                    original.map(|record| record.in_file).into_iter().chain(self.places(
                        kind,
                        keys.schema,
                        expanded,
                    )),
                )
            };
            let built = Builder::build(
                keys,
                &mut source,
                scratch,
                (catalog.asks != 0).then_some(&places),
                trusted,
            );
            let refusal = match built.and_then(|()| {
                catalog.choose(&scratch.expanded, scratch.in_file).map_err(Refusal::of)
            }) {
                Ok(chosen) if chosen == kind => {
                    if fewest_changes.is_none_or(|fewest| scratch.changes.len() <= fewest) {
                        output.has_rivals = fewest_changes.replace(scratch.changes.len()).is_some();
                        output.add_record(position, kind, keys.schema);
                    }
                    if self.goes_by_place {
                        continue;
                    }
                    return Ok(());
                }
                Ok(chosen) => Refusal::new(format!(
                    "the keys are {}'s, but the {} rules choose {}",
                    keys.schema.root().name,
                    self.spelling.name("when"),
                    catalog.records[chosen].root().name
                )),
                Err(refusal) => refusal,
            };
            if nearest.as_ref().is_none_or(|nearest| refusal.left < nearest.left) {
                nearest = Some(refusal);
            }
        }
        if fewest_changes.is_some() {
            return Ok(());
        }
        if let (None, Some(old), Some(number)) = (&nearest, original, output.position.number) {
            return Err(self.other_type(number, &old));
        }
        Err(nearest.map(|refusal| refusal.with_hint(self.spelling)).unwrap_or_else(|| {
            Refusal::new("it has values in the columns of more than one record type")
        }))
    }

    /// Refuses the record last added unless it can be in this `list`, or in none, and can hold these `lists`.
    pub fn check_role(
        &self,
        output: &Encoded,
        list: Option<usize>,
        mut lists: impl Iterator<Item = usize>,
    ) -> RowResult {
        let roles = &self.shape.roles;
        let record = output.records.last().map(|record| record.fitted(&output.bytes));
        let role = record.and_then(|record| Role::of(roles, self.shape.catalog, &record));
        let message = match (list, role.and_then(|role| Some((role, roles[role].parent?)))) {
            (Some(list), _) if role != Some(list) => {
                format!("a record in the list {0} is no {0}", roles[list].key)
            }
            (None, Some((role, parent))) => {
                format!("this {} is in no {}", roles[role].key, roles[parent].key)
            }
            _ => match lists.find(|&child| roles[child].parent != role) {
                Some(stray) => {
                    format!("the list {} is in a record that is not their parent", roles[stray].key)
                }
                None => return Ok(()),
            },
        };
        Err(Refusal::new(message))
    }

    /// The places in a file at which the rules would give a record its type. Rows are encoded on several
    /// threads, so its real place is not known yet. The writer checks that one.
    fn places(&self, kind: usize, schema: &'static Schema, expanded: &[u8]) -> Vec<InFile> {
        let (catalog, mut record) = (self.shape.catalog, Vec::new());
        schema.compact(expanded, &mut record);
        let mut lengths = vec![record.len()];
        if catalog.asks & asks::LENGTH != 0 {
            let alternatives = (0..schema.root().end)
                .filter(|&item| schema.is_ruled(item))
                .map(|item| schema.node(item));
            lengths.extend(alternatives.map(|node| (node.offset + node.total_len()) as usize));
            lengths.extend(
                record
                    .iter()
                    .rposition(|&byte| byte != schema.encoding.space())
                    .map(|last| last + 1),
            );
            lengths.push(self.format.stride(catalog).saturating_sub(self.format.prefix_len()));
        }
        let ends = [(false, false), (true, false), (false, true), (true, true)];
        let at_length = |len: usize| {
            ends.map(|(is_first, is_last)| InFile {
                len: (self.format.prefix_len() + len) as u32,
                is_first,
                is_last,
            })
        };
        lengths
            .into_iter()
            .flat_map(at_length)
            .filter(|&in_file| catalog.choose(&record, in_file).ok() == Some(kind))
            .collect()
    }
}
