//! How well one layout and file format account for every byte of the sample.

use super::fields::{self, Finding};
use super::{MOST_RECORDS, Sample};
use crate::records::shape::Shape;
use crate::{Converter, FileFormat, Framing};
use cobol_layout_records::internal::{Frame, FrameReader};
use cobol_layout_runtime::internal::{Catalog, Fault, Node, Place, Schema, asks};
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// What it costs to describe a byte that the layout does not explain.
const UNEXPLAINED_BITS: f64 = 9.0;
/// For each byte that is weighed.
const MOST_PADDING: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    /// Bytes that are no valid value, or look like none: the hard evidence.
    pub faulty: usize,
    /// Those of them that are in text, and those that a job would refuse.
    pub faulty_text: usize,
    pub invalid: usize,
    /// The records that have any of the latter.
    pub invalid_records: usize,
    /// Bytes other than padding that no field covers.
    pub ignored: usize,
    /// Those of them that lie beyond the longest record, which only `lrecl` allows.
    pub beyond_layout: usize,
    /// Bytes other than padding in the room that a record's chosen REDEFINES alternative leaves at its end. They are
    /// mostly left over from an earlier record, but can be the next one.
    pub past_alternative: usize,
    /// The records that have rules, and match none.
    pub unmatched_records: usize,
    /// Texts that have spaces in front.
    pub misaligned: usize,
    /// Bytes other than padding in FILLER, or in the room that an alternative with no rule leaves.
    pub unnamed: usize,
    /// The values that a VALUE or a level 88 has, and those that an item's level 88s lack.
    pub declared_values: usize,
    pub undeclared_values: usize,
    /// What those take from `bits`, or add. Only copybooks differ in it, and not readings.
    pub declared_bits: f64,
    /// The bytes that were weighed.
    pub len: usize,
    /// Floats other than zero. Nearly any bytes are one.
    pub floats: usize,
    /// Binary values beyond their pictures, where that is allowed.
    pub oversized: usize,
    /// The length of a description of the bytes, given this reading. Less is more plausible, but
    /// proves nothing: a field that always holds 256 looks better with its bytes reversed.
    pub bits: f64,
    /// The fewest bytes that any record lacks of its layout.
    pub least_shortfall: Option<usize>,
    /// The records that are shorter than their layout.
    pub padded_records: usize,
    pub records: usize,
    pub distinct_records: usize,
    /// Whether some text has a character that code pages disagree on.
    pub has_variant_characters: bool,
    /// The characters that are beyond ASCII.
    pub non_ascii: usize,
    /// Whether some text has any, in bytes that are not UTF-8.
    pub rules_out_utf8: bool,
    /// Equal for two readings that give the same values.
    pub digest: u64,
    /// Whether it has reached the end of the file.
    pub is_complete: bool,
    pub characters: usize,
    foreign_characters: usize,
}

impl Evidence {
    pub fn is_clean(&self) -> bool {
        self.faulty == 0 && self.ignored == 0
    }

    /// The values that are no fault, and still worth a second look.
    pub fn oddities(&self) -> usize {
        self.floats + self.oversized
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.faulty += other.faulty;
        self.faulty_text += other.faulty_text;
        self.invalid += other.invalid;
        self.ignored += other.ignored;
        self.beyond_layout += other.beyond_layout;
        self.least_shortfall = self.least_shortfall.into_iter().chain(other.least_shortfall).min();
        self.padded_records += other.padded_records;
        self.past_alternative += other.past_alternative;
        self.unmatched_records += other.unmatched_records;
        self.misaligned += other.misaligned;
        self.unnamed += other.unnamed;
        self.declared_values += other.declared_values;
        self.undeclared_values += other.undeclared_values;
        self.declared_bits += other.declared_bits;
        self.non_ascii += other.non_ascii;
        self.rules_out_utf8 |= other.rules_out_utf8;
        self.floats += other.floats;
        self.oversized += other.oversized;
        self.bits += other.bits;
        self.has_variant_characters |= other.has_variant_characters;
        self.digest = fields::mix(self.digest, other.digest);
        self.characters += other.characters;
        self.foreign_characters += other.foreign_characters;
    }

    fn unexplained(len: usize) -> Self {
        Self {
            faulty: len.max(1),
            invalid: len.max(1),
            bits: 16.0 + UNEXPLAINED_BITS * len as f64,
            ..Self::default()
        }
    }

    #[inline(always)]
    fn of_field(finding: &Finding, len: usize) -> Self {
        Self {
            faulty: if finding.is_faulty { len } else { 0 },
            faulty_text: if finding.is_faulty && finding.characters > 0 { len } else { 0 },
            invalid: if finding.is_invalid { len } else { 0 },
            floats: finding.is_float.into(),
            oversized: finding.is_oversized.into(),
            bits: finding.bits,
            has_variant_characters: finding.has_variant_characters,
            non_ascii: finding.non_ascii,
            rules_out_utf8: finding.rules_out_utf8,
            misaligned: finding.is_misaligned.into(),
            unnamed: finding.data_in_filler,
            declared_values: (finding.is_declared == Some(true)).into(),
            undeclared_values: (finding.is_declared == Some(false)).into(),
            declared_bits: match finding.is_declared {
                Some(true) => -0.75 * finding.bits,
                Some(false) => UNEXPLAINED_BITS,
                None => 0.0,
            },
            digest: finding.digest,
            characters: finding.characters,
            foreign_characters: finding.foreign_characters,
            ..Self::default()
        }
    }

    /// Of the alternatives that a record may have, the one that fits best.
    fn best(alternatives: impl Iterator<Item = Self>) -> Self {
        let key = |evidence: &Self| (evidence.faulty, evidence.ignored, evidence.unnamed);
        alternatives.min_by_key(key).unwrap_or_default()
    }
}

/// Weighs readings, each on the records that start within the same bytes.
#[derive(Clone, Copy)]
pub(super) struct Scales<'a> {
    pub present: &'a Converter,
    pub sample: &'a Sample<'a>,
    pub window: usize,
    /// What the filter asks of the file.
    asks: u8,
}

impl<'a> Scales<'a> {
    pub fn new(present: &'a Converter, sample: &'a Sample<'a>, most_fields: usize) -> Self {
        let catalog = present.layout.catalog();
        let fields = catalog.records.iter().map(|schema| field_count(schema, 0)).max().unwrap_or(1);
        let records = (most_fields / fields.max(1)).clamp(3, MOST_RECORDS);
        // A file header, and each record's own.
        let window = 128 + records * (present.file_format.stride(catalog) + 8);
        Self {
            present,
            sample,
            asks: Shape::new(present).map_or(0, |shape| shape.asks()),
            window: window
                .saturating_add(present.file_format.header_len() as usize)
                .min(sample.bytes.len()),
        }
    }

    pub fn with_window(self, len: usize) -> Self {
        Self { window: len.min(self.sample.bytes.len()), ..self }
    }

    pub fn weigh_present(&self) -> Evidence {
        self.weigh(self.present.layout.catalog(), self.present.file_format, usize::MAX)
            .unwrap_or_default()
    }

    /// `None` as soon as more than `most_faulty` bytes are at fault.
    pub fn weigh(
        &self,
        catalog: &'static Catalog,
        format: FileFormat,
        most_faulty: usize,
    ) -> Option<Evidence> {
        let (bytes, mut total) = (self.sample.bytes, Evidence::default());
        let (mut frames, mut spare, mut distinct) = (
            FrameReader::new(bytes, catalog, self.sample.format(format)),
            Vec::new(),
            HashSet::new(),
        );
        if self.asks & asks::LAST != 0 {
            frames.look_ahead();
        }
        let mut end = (format.header_len() as usize).min(bytes.len());
        // Short records that are padded to a huge layout would take far longer than their bytes suggest.
        let mut padding_left = MOST_PADDING * self.window.max(4096);
        while total.faulty <= most_faulty
            && padding_left > 0
            && (end < self.window || self.window == bytes.len())
        {
            let frame = match frames.next_frame() {
                Ok(Some(frame)) => frame,
                Ok(None) => {
                    (end, total.is_complete) = (bytes.len(), self.sample.is_whole());
                    break;
                }
                Err(error) => {
                    let is_cut = matches!(
                        error.fault(),
                        Fault::CutHeader
                            | Fault::CutRecord
                            | Fault::ShortLastRecord
                            | Fault::CutField
                            | Fault::LengthPastEnd
                    );
                    if self.sample.is_whole()
                        || !is_cut
                        || (total.records == 0 && format.framing() != Framing::Fixed)
                    {
                        total.add(&Evidence::unexplained(self.window.saturating_sub(end)));
                        end = end.max(self.window);
                    }
                    total.is_complete = self.sample.is_whole();
                    break;
                }
            };
            let frame_end = frame.offset as usize + frame.bytes.len();
            // The sample may end anywhere in a line.
            if frame_end >= bytes.len() && !self.sample.is_whole() && total.records > 0 {
                break;
            }
            end = frame_end;
            // A line end in a field is just what this framing allows for.
            let is_line_end =
                |byte: u8| matches!(catalog.encoding().page().decode(byte), Some('\n' | '\u{85}'));
            let plain =
                |&byte: &u8| if is_line_end(byte) { catalog.encoding().space() } else { byte };
            let excused: Option<Vec<u8>> = (format.framing() == Framing::Crlf
                && catalog.records.iter().all(|schema| schema.is_characters()))
            .then(|| frame.bytes.iter().map(plain).collect());
            let record = self.record(
                catalog,
                Frame { bytes: excused.as_deref().unwrap_or(frame.bytes), ..frame },
                &mut spare,
            );
            // With no rule to go by, its length is a guess.
            if format.framing() == Framing::ByType
                && format != self.present.file_format
                && record.unmatched_records > 0
            {
                total.faulty += frame.bytes.len();
            }
            padding_left = padding_left.saturating_sub(record.least_shortfall.unwrap_or(0));
            total.add(&record);
            total.records += 1;
            total.invalid_records += usize::from(record.invalid > 0);
            distinct.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(frame.bytes));
        }
        if !total.is_complete {
            total.faulty += self.leftover(catalog, format);
        }
        // Text of the other family of encodings is mostly accented letters and @ signs.
        if total.foreign_characters >= 3 && 5 * total.foreign_characters >= 2 * total.characters {
            total.faulty += total.characters;
        }
        total.bits *= self.window as f64 / end.max(1) as f64;
        (total.distinct_records, total.len) = (distinct.len(), end);
        (total.faulty <= most_faulty).then_some(total)
    }

    /// The bytes after the last whole record of a fixed-length file.
    pub fn leftover(&self, catalog: &Catalog, format: FileFormat) -> usize {
        match self.sample.file_len {
            Some(len) if format.framing() == Framing::Fixed => {
                (len.saturating_sub(format.header_len() + format.trailer_len() as u64)
                    % format.stride(catalog) as u64) as usize
            }
            _ => 0,
        }
    }

    /// With no rules to say which 01 a record is, it may be any.
    fn record(&self, catalog: &'static Catalog, frame: Frame<'_>, spare: &mut Vec<u8>) -> Evidence {
        let mut read_as = |candidates: &Catalog, first_kind: usize| {
            let record = match frame.fit(candidates, spare) {
                Ok(record) if !is_blank(candidates.records[record.kind], frame.bytes) => record,
                _ => return Evidence::unexplained(frame.bytes.len()),
            };
            let (schema, kind) = (candidates.records[record.kind], first_kind + record.kind);
            let mut evidence = Evidence::default();
            self.add_item(&mut evidence, kind, &candidates.root(&record), record.bytes);
            let data = without_line_end(frame.bytes, catalog);
            let data_from = |start: usize| {
                data.iter()
                    .skip(start)
                    .filter(|&&byte| byte != 0 && byte != schema.encoding.space())
                    .count()
            };
            (evidence.ignored, evidence.beyond_layout) =
                (data_from(record.bytes.len()), data_from(catalog.longest()));
            if schema.root().has(Node::HOLDS_CASES) {
                let room = schema
                    .chosen_end(record.in_file, record.bytes)
                    .map_or(usize::MAX, |end| end.room);
                evidence.past_alternative = data_from(room).saturating_sub(evidence.ignored);
                let mut is_matched = false;
                _ = candidates.matched_rules(&record, &mut |_| is_matched = true);
                evidence.unmatched_records = usize::from(!is_matched);
            }
            evidence.least_shortfall = Some(record.bytes.len().saturating_sub(frame.bytes.len()));
            evidence.padded_records = usize::from(frame.bytes.len() < record.bytes.len());
            evidence.bits += 2.0 + UNEXPLAINED_BITS * evidence.ignored as f64;
            evidence
        };
        // A header or trailer that the filter leaves out need not fit.
        if (frame.number == 1 && self.asks & asks::FIRST != 0)
            || (frame.is_last && self.asks & asks::LAST != 0)
        {
            return Evidence::default();
        }
        if !catalog.cases.is_empty() {
            return read_as(catalog, 0);
        }
        let alone = |kind: usize| Catalog::of(&catalog.records[kind..=kind]);
        Evidence::best((0..catalog.records.len().min(16)).map(|kind| read_as(&alone(kind), kind)))
    }

    /// Adds the evidence of one occurrence to `total`.
    fn add_item(&self, total: &mut Evidence, kind: usize, place: &Place, bytes: &[u8]) {
        let (schema, node) = (place.schema, place.node());
        if place.is_null(bytes) {
            // A null says nothing, but it still has its turn in the digest.
            return total.add(&Evidence::default());
        }
        if !node.has(Node::GROUP) {
            return self.add_field(total, kind, (place.index, node), bytes.get(place.range(bytes)));
        }
        let mut last = None::<Place>;
        for index in schema.children(place.index) {
            // Finding a place costs as much as judging a field, and most need none.
            let node = schema.node(index);
            if !node.has(Node::GROUP | Node::MOVES | Node::IN_SET | Node::HOLDS_COUNTED)
                && node.occurs.is_none()
                && node.null_when.is_none()
            {
                let field = bytes.get(node.offset as usize..(node.offset + node.len) as usize);
                self.add_field(total, kind, (index, node), field);
                continue;
            }
            let child = last
                .as_ref()
                .map_or_else(|| place.child(bytes, index), |last| last.later(bytes, index));
            last = Some(child);
            if child.node().first_alternative.is_none() {
                self.add_occurrences(total, kind, &child, bytes);
            } else if !child.is_chosen(bytes) {
                continue;
            } else if schema.is_ruled(child.index) {
                self.add_occurrences(total, kind, &child, bytes);
            } else {
                total.add(&self.best_alternative(kind, &child, bytes));
            }
        }
    }

    fn add_field(
        &self,
        total: &mut Evidence,
        kind: usize,
        (index, node): (u32, &Node),
        field: Option<&[u8]>,
    ) {
        let Some(field) = field else {
            return total.add(&Evidence::unexplained(node.len as usize));
        };
        let as_given = self.present.layout.catalog().records[kind].node(index);
        total.add(&Evidence::of_field(&fields::judge(node, as_given, field), field.len()));
    }

    fn add_occurrences(&self, total: &mut Evidence, kind: usize, first: &Place, bytes: &[u8]) {
        if first.node().occurs.is_none() {
            return self.add_item(total, kind, first, bytes);
        }
        if first.try_count(bytes).is_err() {
            return total.add(&Evidence::unexplained(first.node().len as usize));
        }
        for occurrence in first.occurrences(bytes) {
            self.add_item(total, kind, &occurrence, bytes);
        }
        // Unused occurrences that keep their room may hold anything, but not for free.
        if !first.node().has(Node::SLIDES) {
            let mut unused = Evidence::default();
            for position in first.count(bytes)..first.node().max_count() as usize {
                self.add_item(&mut unused, kind, &first.nth(bytes, position), bytes);
            }
            total.bits += unused.bits;
        }
    }

    /// For a REDEFINES set that has no rules.
    fn best_alternative(&self, kind: usize, first: &Place, bytes: &[u8]) -> Evidence {
        let schema = first.schema;
        // A FILLER explains nothing, since it fits any bytes.
        let named = schema.alternatives(first.index).filter(|&item| {
            item == first.index
                || !schema.node(item).has(Node::FILLER)
                || schema.node(item).has(Node::GROUP)
        });
        let ends =
            schema.alternatives(first.index).map(|item| schema.node(item).total_len() as usize);
        let room = bytes.iter().skip(first.start()).take(ends.max().unwrap_or(0));
        let weigh = |item: u32| {
            let mut evidence = Evidence::default();
            self.add_occurrences(&mut evidence, kind, &first.later(bytes, item), bytes);
            let rest = room.clone().skip(schema.node(item).total_len() as usize);
            evidence.unnamed +=
                rest.filter(|&&byte| byte != 0 && byte != schema.encoding.space()).count();
            evidence
        };
        Evidence::best(named.map(weigh))
    }
}

/// A line end right after a whole record is no data.
pub(super) fn without_line_end<'a>(frame: &'a [u8], catalog: &Catalog) -> &'a [u8] {
    let (record, rest) = frame.split_at(catalog.longest().min(frame.len()));
    let characters = rest.iter().take(3).map(|&byte| catalog.encoding().page().decode(byte));
    let is_line_end = matches!(rest, b"\n" | b"\r\n")
        || matches!(
            characters.collect::<Vec<_>>()[..],
            [Some('\n' | '\u{85}')] | [Some('\r'), Some('\n')]
        );
    if is_line_end { record } else { frame }
}

/// Such a record is more likely padding that has been taken for one.
fn is_blank(schema: &Schema, record: &[u8]) -> bool {
    record.iter().all(|&byte| byte == schema.encoding.space())
        && (record.is_empty() && !schema.trims_lines
            || schema.nodes.iter().any(|node| node.format.fixed_point().is_some()))
}

/// With every table full.
fn field_count(schema: &Schema, index: u32) -> usize {
    let inside: usize = schema.children(index).map(|child| field_count(schema, child)).sum();
    inside.max(1).saturating_mul(schema.node(index).max_count() as usize)
}
