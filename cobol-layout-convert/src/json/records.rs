//! One line of JSON to its record, of whichever type, and to the records that are nested in it.

use super::encode::{Encoder, Refusal, Scratch};
use super::family::Family;
use super::keys::RecordKeys;
use crate::shape::{Role, Shape};
use crate::{Converter, Error, FileFormat};
use cobol_layout_runtime::internal::{Fitted, InFile, Schema, asks};

pub(super) struct EncodedRecord {
    /// In the bytes of all.
    pub end: usize,
    pub kind: usize,
    pub in_file: InFile,
    pub line: u64,
}

#[derive(Default)]
pub(super) struct Encoded {
    pub bytes: Vec<u8>,
    pub records: Vec<EncodedRecord>,
    /// One for each record type.
    scratches: Vec<Scratch>,
}

impl Encoded {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.records.clear();
    }
}

pub(super) struct RecordEncoder {
    shape: Shape,
    format: FileFormat,
    record_types: Vec<(usize, RecordKeys)>,
}

impl RecordEncoder {
    pub fn new(converter: &Converter) -> Result<Self, Error> {
        let catalog = converter.layout.catalog();
        let kinds = (0..catalog.records.len()).filter(|&kind| catalog.can_choose(kind));
        Ok(Self {
            shape: Shape::new(&Converter { filter: None, ..converter.clone() })?,
            format: converter.file_format,
            record_types: kinds
                .map(|kind| (kind, RecordKeys::new(catalog.records[kind], converter.truncates)))
                .collect(),
        })
    }

    /// A line that is refused adds no record.
    pub fn encode_line(
        &self,
        line: &[u8],
        number: u64,
        output: &mut Encoded,
    ) -> Result<(), String> {
        if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] = line {
            return Err("this is UTF-16; save JSON Lines as UTF-8".to_owned());
        }
        output.scratches.resize_with(self.record_types.len(), Scratch::default);
        if self.shape.is_plain() {
            return self.encode_record(line, None, number, output);
        }
        let before = output.records.len();
        self.encode_family(line, None, number, output)
            .inspect_err(|_| output.records.truncate(before))
    }

    /// `list` is the role that the object must have, or `None` for a row.
    fn encode_family(
        &self,
        object: &[u8],
        list: Option<usize>,
        number: u64,
        output: &mut Encoded,
    ) -> Result<(), String> {
        let (roles, start) = (&self.shape.roles, output.bytes.len());
        let family =
            Family::split(object, &self.shape).map_err(|what| format!("invalid JSON: {what}"))?;
        self.encode_record(object, Some(&family), number, output)?;
        let role = output.records.last().and_then(|&EncodedRecord { kind, in_file, .. }| {
            Role::of(
                roles,
                self.shape.catalog,
                &Fitted { kind, bytes: &output.bytes[start..], in_file },
            )
        });
        match (list, role.and_then(|role| Some((role, roles[role].parent?)))) {
            (Some(list), _) if role != Some(list) => {
                return Err(format!("a record in the list {0} is no {0}", roles[list].key));
            }
            (None, Some((role, parent))) => {
                return Err(format!("this {} is in no {}", roles[role].key, roles[parent].key));
            }
            _ => {}
        }
        if let Some(&stray) = family.lists.iter().find(|&&child| roles[child].parent != role) {
            return Err(format!(
                "the list {} is in a record that is not their parent",
                roles[stray].key
            ));
        }
        for &(role, child) in &family.children {
            self.encode_family(child, Some(role), number, output)?;
        }
        Ok(())
    }

    /// Adds the record that has the object's keys, and that the `when` rules then choose. If there is
    /// none, the complaint is that of the type that got furthest.
    fn encode_record(
        &self,
        object: &[u8],
        family: Option<&Family<'_>>,
        line: u64,
        output: &mut Encoded,
    ) -> Result<(), String> {
        let (catalog, mut nearest) =
            (self.shape.catalog, Refusal { message: String::new(), left: usize::MAX });
        for (&(kind, ref keys), scratch) in self.record_types.iter().zip(&mut output.scratches) {
            let own = family.map(|family| {
                family.own_object(&self.shape, |key| keys.members[0].positions.contains_key(key))
            });
            let places = |expanded: &[u8]| self.places(kind, keys.schema, expanded);
            let encoded = Encoder::encode(
                keys,
                own.as_deref().unwrap_or(object),
                scratch,
                (catalog.asks != 0).then_some(&places),
            );
            let refusal = match encoded.map(|()| catalog.choose(&scratch.expanded, scratch.in_file))
            {
                Ok(Ok(chosen)) if chosen == kind => {
                    keys.schema.compact(&scratch.expanded, &mut output.bytes);
                    output.records.push(EncodedRecord {
                        end: output.bytes.len(),
                        kind,
                        in_file: scratch.in_file,
                        line,
                    });
                    return Ok(());
                }
                Ok(Ok(chosen)) => Refusal {
                    message: format!(
                        "the keys are {}'s, but the `when` rules choose {}",
                        keys.schema.root().name,
                        catalog.records[chosen].root().name
                    ),
                    left: 0,
                },
                Ok(Err(error)) => {
                    Refusal { message: error.without_position().to_string(), left: 0 }
                }
                Err(refusal) => *refusal,
            };
            if refusal.left < nearest.left {
                nearest = refusal;
            }
        }
        Err(nearest.message)
    }

    /// The places in a file at which the rules would give a record its type. Lines are encoded on several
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
