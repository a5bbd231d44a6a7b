//! The framings, record lengths and file headers that a file might have.

use super::evidence::{Scales, without_line_end};
use super::record_lengths::{Length, likely_lengths};
use super::{MOST_RECORDS, Sample, zero_fill};
use crate::{FileFormat, Framing};
use cobol_layout_records::internal::FrameReader;
use cobol_layout_runtime::internal::{Catalog, Node};
use std::collections::BTreeSet;

const MOST_LENGTH_FIELDS: usize = 3;
/// So many records in a row are no accident, and no more than the longest chain are followed.
const SURE_CHAIN: usize = 5;
const LONGEST_CHAIN: usize = 100;
/// A record may be twice as long as its layout, and be padded out to a card.
const CARD_LEN: usize = 80;

/// Framings that show in the file, each with how.
pub(super) const MARKED: [(Framing, &str); 17] = [
    (Framing::MicroFocus, "a Micro Focus file header"),
    (Framing::Bdw, "blocks with BDWs, and RDWs in them"),
    (Framing::Rdw, "an RDW before each record"),
    (
        Framing::RdwExclusive,
        "a length before each record that leaves out its own 4 bytes, as GnuCOBOL's does",
    ),
    (Framing::RdwLe, "a little-endian RDW before each record"),
    (
        Framing::RdwLeExclusive,
        "a little-endian length before each record that leaves out its own 4 bytes",
    ),
    (Framing::RdwLines, "an RDW before each record, and a line end after it"),
    (
        Framing::Fujitsu,
        "a length before each record and again after it, as Fujitsu's compiler writes",
    ),
    (Framing::GnuCobol1, "a 4-byte length before each record"),
    (Framing::GnuCobol2, "a little-endian 4-byte length before each record"),
    (Framing::GnuCobol3, "a 2-byte length before each record"),
    (Framing::BdwFixed, "blocks of fixed-length records, with a BDW each"),
    (
        Framing::RmRelative,
        "a length and a mark before each record, as an RM/COBOL relative file has",
    ),
    (Framing::Lines, "a line end after each record"),
    (Framing::Crlf, "CR LF after each record, and other line ends inside some"),
    (
        Framing::MicroFocusLines,
        "lines with a zero byte before each control byte, as Micro Focus writes them",
    ),
    (
        Framing::MicroFocusRelative,
        "the slots of a Micro Focus relative file, each marked as in use or not",
    ),
];

pub(super) struct Formats<'a> {
    scales: Scales<'a>,
    lengths: Vec<Length>,
}

impl<'a> Formats<'a> {
    pub fn new(scales: Scales<'a>) -> Self {
        Self { scales, lengths: likely_lengths(&scales) }
    }

    pub fn is_period(&self, len: usize) -> bool {
        self.lengths.iter().any(|length| length.len == len && length.is_period)
    }

    /// The present format comes first.
    pub fn to_try(&self, catalog: &'static Catalog) -> Vec<FileFormat> {
        let present = self.scales.present.file_format;
        let (skip, len) = (present.header_len(), catalog.longest());
        let fixed = present.reframed(Framing::Fixed);
        let mut formats = vec![present];
        // Lengths that lead from each record to the next are no accident, whatever the records hold.
        let is_proven = self.has_sound_headers(catalog, present);
        if !is_proven {
            formats.push(fixed);
        }
        formats.extend(self.length_fields(catalog));
        if !is_proven && (!catalog.cases.is_empty() || catalog.records[0].is_variable()) {
            formats.push(present.reframed(Framing::Odo));
        }
        if !is_proven && catalog.records.iter().any(|schema| schema.root().has(Node::HOLDS_CASES)) {
            formats.push(present.reframed(Framing::ByType));
        }
        formats.extend(self.marked(catalog));
        let filled: Vec<FileFormat> =
            formats.iter().filter_map(|&format| self.without_zero_fill(catalog, format)).collect();
        formats.extend(filled);
        formats.extend(
            self.lengths
                .iter()
                .filter(|other| other.len != len && !is_proven)
                .map(|other| fixed.lrecl(other.len)),
        );
        if let leftover @ 1.. = self.scales.leftover(catalog, present) {
            formats.push(present.skip_bytes(skip + leftover as u64));
        }
        formats.push(present.skip_bytes(0));
        let mut seen = std::collections::HashSet::new();
        formats.retain(|&format| seen.insert(format));
        formats
    }

    /// The framings whose marks are there, from each record to the next.
    fn marked(&self, catalog: &'static Catalog) -> Vec<FileFormat> {
        let (present, mut formats) = (self.scales.present.file_format, Vec::new());
        // A record of packed or binary fields can hold any byte, so a line end after each is best passed over. The
        // slots of a relative file end the same way, and only one that is not in use shows that it is such a file.
        let relative = present.reframed(Framing::MicroFocusRelative);
        let is_relative = self.has_unused_slot(catalog, relative);
        if !catalog.records[0].is_characters() && self.chain(catalog, relative) > 0 {
            formats.extend(if is_relative { Some(relative) } else { self.with_line_ends(catalog) });
        }
        let cuts_lines = |framing: Framing| {
            framing.is_lines()
                && framing != Framing::Crlf
                && has_inner_line_ends(self.scales.sample, catalog, present)
        };
        for (framing, _) in MARKED {
            // An `lrecl` is still of use where records have no length of their own.
            let lrecl = present.given_lrecl().filter(|_| framing == Framing::BdwFixed);
            let plain = present.reframed(framing);
            formats.extend(lrecl.map(|len| plain.lrecl(len)).into_iter().chain([plain]).filter(
                |&format| {
                    self.chain(catalog, format) > 0
                        && !cuts_lines(framing)
                        && (is_relative || framing != Framing::MicroFocusRelative)
                },
            ));
        }
        formats
    }

    /// Whether the slots that this framing finds are not all next to one another.
    fn has_unused_slot(&self, catalog: &'static Catalog, relative: FileFormat) -> bool {
        let (bytes, mut used) = (self.scales.sample.bytes, 0);
        let mut frames = FrameReader::new(bytes, catalog, relative);
        loop {
            match frames.next_frame() {
                Ok(Some(_)) => used += 1,
                Err(_) if used == 0 || self.scales.sample.is_whole() => return false,
                _ => break,
            }
        }
        let slot_len = self
            .with_line_ends(catalog)
            .map_or(catalog.longest() + 1, |fixed| fixed.stride(catalog));
        let has_crlf =
            self.with_line_ends(catalog).is_none() && bytes.windows(2).any(|pair| pair == b"\r\n");
        (used + 1) * (slot_len + usize::from(has_crlf))
            <= bytes.len() - (relative.header_len() as usize).min(bytes.len())
    }

    /// Fixed records with room for the line end that follows the first.
    fn with_line_ends(&self, catalog: &'static Catalog) -> Option<FileFormat> {
        let (present, len) = (self.scales.present.file_format, catalog.longest());
        let start = self.scales.sample.bytes.get(present.header_len() as usize..)?;
        let ends_line = |&more: &usize| {
            start
                .get(..len + more)
                .is_some_and(|first| without_line_end(first, catalog).len() == len)
        };
        [1, 2]
            .into_iter()
            .find(ends_line)
            .map(|more| present.reframed(Framing::Fixed).lrecl(len + more))
    }

    fn without_zero_fill(
        &self,
        catalog: &'static Catalog,
        format: FileFormat,
    ) -> Option<FileFormat> {
        zero_fill::len(self.scales.sample, catalog, format).map(|len| format.skip_end_bytes(len))
    }

    /// Whether the framing has headers, and finds several in a row that it can believe.
    pub fn has_sound_headers(&self, catalog: &'static Catalog, format: FileFormat) -> bool {
        let framing = format.framing();
        let has_headers = MARKED.iter().any(|(marked, _)| *marked == framing)
            && !framing.is_lines()
            && !framing.is_relative();
        has_headers && self.chain(catalog, format) >= SURE_CHAIN
    }

    /// A copybook may describe its own RDW, or begin with some other length.
    fn length_fields(&self, catalog: &'static Catalog) -> Vec<FileFormat> {
        let present = self.scales.present.file_format;
        let is_whole_number =
            |node: &&Node| node.format.fixed_point().is_some_and(|codec| codec.digits().scale == 0);
        let fields = catalog.records[0]
            .nodes
            .iter()
            .filter(|node| !node.has(Node::FILLER | Node::MOVES | Node::COUNTER));
        let mut formats = Vec::new();
        for field in fields.filter(is_whole_number).take(MOST_LENGTH_FIELDS) {
            // It may count the whole record, what follows an RDW, or what follows itself.
            for extra in BTreeSet::from([0, 4, field.offset + field.len]) {
                let name = if extra == 0 {
                    field.name.to_owned()
                } else {
                    format!("{}+{extra}", field.name)
                };
                let format = present.reframed(Framing::Fixed).with_length_field(&name);
                formats.extend([format, format.in_blocks()]);
            }
        }
        formats.retain(|&format| self.chain(catalog, format) >= 2);
        formats
    }

    /// How many records a framing finds at the start, if this layout could have such lengths.
    pub fn chain(&self, catalog: &'static Catalog, format: FileFormat) -> usize {
        let bytes = self.scales.sample.bytes;
        let data_end = if self.scales.sample.is_whole() {
            bytes.len() - zero_fill::zeros_at_end(self.scales.sample)
        } else {
            bytes.len()
        };
        let (mut frames, mut lengths) = (FrameReader::new(bytes, catalog, format), Vec::new());
        while lengths.len() < LONGEST_CHAIN
            && let Ok(Some(frame)) = frames.next_frame()
            && (lengths.is_empty() || (frame.offset as usize) < data_end)
        {
            lengths.push(frame.bytes.len());
        }
        let is_one_line = format.framing().is_lines() && lengths == [bytes.len()];
        let is_plausible = lengths.iter().all(|&len| len <= 2 * catalog.longest() + CARD_LEN)
            && 2 * lengths.iter().filter(|&&len| len == 0).count() < lengths.len();
        if is_plausible && !is_one_line { lengths.len() } else { 0 }
    }
}

/// Whether CR LF ends records that all fit the layout, and some of them hold another line end.
pub(super) fn has_inner_line_ends(
    sample: &Sample<'_>,
    catalog: &'static Catalog,
    format: FileFormat,
) -> bool {
    let ends = |framing: Framing| {
        let (mut frames, mut ends) =
            (FrameReader::new(sample.bytes, catalog, format.reframed(framing)), Vec::new());
        while ends.len() < MOST_RECORDS
            && let Ok(Some(frame)) = frames.next_frame()
        {
            ends.push((frame.offset, frame.whole.len()));
        }
        ends
    };
    let (strict, loose) = (ends(Framing::Crlf), ends(Framing::Lines));
    // The last may be cut by the sample's end, or be followed by a stray line end.
    let whole = &strict[..strict.len().saturating_sub(1)];
    !whole.is_empty()
        && whole.iter().all(|&(_, len)| len <= format.stride(catalog))
        && !loose.starts_with(whole)
}
