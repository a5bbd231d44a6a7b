//! The framings, record lengths and file headers that a file might have.

use super::evidence::Scales;
use crate::{FileFormat, Framing};
use cobol_layout_runtime::internal::{Catalog, FrameReader};

const MOST_LENGTHS: usize = 32;

/// Framings that show in the file, each with how.
pub(super) const MARKED: [(Framing, &str); 10] = [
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
    (Framing::GnuCobol1, "a 4-byte length before each record"),
    (Framing::GnuCobol2, "a little-endian 4-byte length before each record"),
    (Framing::GnuCobol3, "a 2-byte length before each record"),
    (Framing::Lines, "a line end after each record"),
];

/// A record length to try.
struct Length {
    len: usize,
    /// The file resembles itself best at this distance, and not at a part of it.
    is_period: bool,
}

pub(super) struct Formats<'a> {
    scales: Scales<'a>,
    lengths: Vec<Length>,
}

impl<'a> Formats<'a> {
    pub fn new(scales: Scales<'a>) -> Self {
        Self { scales, lengths: lengths(&scales) }
    }

    pub fn is_period(&self, len: usize) -> bool {
        self.lengths.iter().any(|length| length.len == len && length.is_period)
    }

    /// The present format comes first.
    pub fn to_try(&self, catalog: &'static Catalog) -> Vec<FileFormat> {
        let present = self.scales.present.file_format;
        let (skip, len) = (present.header_len(), catalog.longest());
        let fixed = Framing::Fixed.skip_bytes(skip);
        let mut formats = vec![present, fixed];
        if !catalog.cases.is_empty() || catalog.records[0].is_variable() {
            formats.push(Framing::Odo.skip_bytes(skip));
        }
        let marked = MARKED.iter().map(|(framing, _)| framing.skip_bytes(skip));
        formats.extend(marked.filter(|&format| self.chain(catalog, format) > 0));
        formats.extend(
            self.lengths
                .iter()
                .filter(|other| other.len != len)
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

    /// How many records a framing finds at the start, if this layout could have such lengths.
    pub fn chain(&self, catalog: &'static Catalog, format: FileFormat) -> usize {
        let bytes = self.scales.sample.bytes;
        let (mut frames, mut lengths) = (FrameReader::new(bytes, catalog, format), Vec::new());
        while lengths.len() < 100
            && let Ok(Some(frame)) = frames.next_frame()
        {
            lengths.push(frame.bytes.len());
        }
        let is_one_line = format.framing().is_lines() && lengths == [bytes.len()];
        let is_plausible = lengths.iter().all(|&len| len <= 2 * catalog.longest() + 80)
            && 2 * lengths.iter().filter(|&&len| len == 0).count() < lengths.len();
        if is_plausible && !is_one_line { lengths.len() } else { 0 }
    }
}

/// Fields line up from record to record, so the true length is where the file most resembles itself.
/// A multiple of it does as well, and would lose records.
fn lengths(scales: &Scales<'_>) -> Vec<Length> {
    let (format, sample) = (scales.present.file_format, scales.sample);
    let record_len = scales.present.layout.record_len();
    let bytes = sample.bytes.get(format.header_len() as usize..).unwrap_or_default();
    let bytes = &bytes[..bytes.len().min(16 * record_len + 4096)];
    let resemblance = |len: usize| {
        1000 * bytes.iter().zip(&bytes[len..]).filter(|(a, b)| *a >> 4 == *b >> 4).count()
            / (bytes.len() - len)
    };
    let near = record_len.saturating_sub(200).max(record_len.div_ceil(2))
        ..(record_len + 600).min(bytes.len() / 2 + 1);
    let divides = |&len: &usize| {
        sample
            .file_len
            .is_none_or(|total| total.saturating_sub(format.header_len()) % len as u64 == 0)
    };
    let mut scored: Vec<(usize, usize)> = near
        .filter(divides)
        .take((64 << 20) / bytes.len().max(1))
        .map(|len| (resemblance(len), len))
        .collect();
    scored.sort_by_key(|&(score, len)| (std::cmp::Reverse(score), len));
    let best = scored.first().map_or(0, |&(score, _)| score);
    let is_multiple = |score: usize, len: usize| {
        (record_len.div_ceil(4)..=len / 2)
            .any(|part| len.is_multiple_of(part) && resemblance(part) + 30 >= score)
    };
    let length = |&(score, len): &(usize, usize)| Length {
        len,
        is_period: score + 50 >= best && !is_multiple(score, len),
    };
    let mut lengths: Vec<Length> = scored.iter().take(MOST_LENGTHS).map(length).collect();
    // A file of one record has nothing to resemble.
    if sample.is_whole() && (record_len..record_len + 600).contains(&bytes.len()) {
        lengths.push(Length { len: bytes.len(), is_period: false });
    }
    lengths
}
