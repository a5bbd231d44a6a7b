//! One row to its record, of whichever type.

use super::builder::{Builder, Scratch, Source};
use super::keys::{Ignored, RecordKeys};
use super::order::RowNumber;
use super::refusal::{Refusal, RowResult};
use crate::items::FieldSet;
use crate::job::changes::{Cause, Noted};
use crate::names::{self, Stems};
use crate::records::shape::{Role, Shape};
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
        self.records.push(EncodedRecord { range, kind, in_file: scratch.in_file, changes });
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
        Ok(Self {
            shape: Shape::new(&converter.clone().without_filters())?,
            ignored: Ignored::new(converter),
            spelling: converter.spelling(),
            is_flat: converter.form.is_flat,
            stems: (converter.form.naming == Naming::Snake).then(|| Stems::new(catalog)),
            format: converter.file_format,
            goes_by_place: catalog.asks & (asks::FIRST | asks::LAST) != 0
                && converter.form.nests.is_empty(),
            record_types: kinds
                .map(|kind| (kind, RecordKeys::new(catalog.records[kind], converter, &defaulted)))
                .collect(),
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
        let (catalog, mut nearest) = (self.shape.catalog, None::<Box<Refusal>>);
        // How many changes the first type that suits has needed. Only as few make another its rival.
        let mut fewest_changes = None;
        output.scratches.resize_with(self.record_types.len(), Scratch::default);
        for (position, &(kind, ref keys)) in self.record_types.iter().enumerate() {
            let Some(mut source) = source_for(position, keys) else { continue };
            let scratch = &mut output.scratches[position];
            let places = |expanded: &[u8]| self.places(kind, keys.schema, expanded);
            let built =
                Builder::build(keys, &mut source, scratch, (catalog.asks != 0).then_some(&places));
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
