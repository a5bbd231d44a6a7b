//! One row to its record, of whichever type.

use super::builder::{Builder, Outcome, Refusal, Scratch, Source};
use super::keys::RecordKeys;
use crate::shape::{Role, Shape};
use crate::{Converter, Error, FileFormat};
use cobol_layout_runtime::internal::{Fitted, InFile, Schema, asks};
use std::ops::Range;

pub(super) struct EncodedRecord {
    /// In the bytes of all.
    range: Range<usize>,
    kind: usize,
    in_file: InFile,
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
    pub records: Outcome<Range<usize>>,
}

/// What has become of a chunk's rows.
#[derive(Default)]
pub(super) struct Encoded {
    pub bytes: Vec<u8>,
    pub records: Vec<EncodedRecord>,
    pub rows: Vec<EncodedRow>,
    pub empty_rows: u64,
    /// One for each record type.
    scratches: Vec<Scratch>,
}

impl Encoded {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.records.clear();
        self.rows.clear();
        self.empty_rows = 0;
    }

    /// Has `add` add a row's records. If it fails, none of them counts.
    #[inline]
    pub fn add_row(
        &mut self,
        position: usize,
        number: u64,
        add: impl FnOnce(&mut Self) -> Outcome,
    ) {
        let start = self.records.len();
        let records = add(self).map(|()| start..self.records.len());
        self.rows.push(EncodedRow { position, number, records });
    }
}

pub(super) struct RecordEncoder {
    pub shape: Shape,
    format: FileFormat,
    /// Those that a file can hold, each with its index in the catalog.
    pub record_types: Vec<(usize, RecordKeys)>,
}

impl RecordEncoder {
    pub fn new(converter: &Converter) -> Result<Self, Error> {
        let catalog = converter.layout.catalog();
        let kinds = (0..catalog.records.len()).filter(|&kind| catalog.can_choose(kind));
        Ok(Self {
            shape: Shape::new(&Converter {
                filter: None,
                conditions: Vec::new(),
                ..converter.clone()
            })?,
            format: converter.file_format,
            record_types: kinds
                .map(|kind| (kind, RecordKeys::new(catalog.records[kind], converter.truncates)))
                .collect(),
        })
    }

    /// Adds the record that a source can fill, and that the `when` rules then choose. If there is none, the
    /// complaint is that of the type that got furthest. `source_for` is told each type's position in turn.
    pub fn add<S: Source>(
        &self,
        output: &mut Encoded,
        source_for: impl Fn(usize, &RecordKeys) -> Option<S>,
    ) -> Outcome {
        let (catalog, mut nearest) = (self.shape.catalog, None::<Box<Refusal>>);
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
                    let start = output.bytes.len();
                    keys.schema.compact(&scratch.expanded, &mut output.bytes);
                    output.records.push(EncodedRecord {
                        range: start..output.bytes.len(),
                        kind,
                        in_file: scratch.in_file,
                    });
                    return Ok(());
                }
                Ok(chosen) => Refusal::new(format!(
                    "the keys are {}'s, but the `when` rules choose {}",
                    keys.schema.root().name,
                    catalog.records[chosen].root().name
                )),
                Err(refusal) => refusal,
            };
            if nearest.as_ref().is_none_or(|nearest| refusal.left < nearest.left) {
                nearest = Some(refusal);
            }
        }
        Err(nearest.map(Refusal::with_hint).unwrap_or_else(|| {
            Refusal::new("it has values in the columns of more than one record type")
        }))
    }

    /// Refuses the record last added unless it can be in this `list`, or in none, and can hold these `lists`.
    pub fn check_role(
        &self,
        output: &Encoded,
        list: Option<usize>,
        mut lists: impl Iterator<Item = usize>,
    ) -> Outcome {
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
