//! Record headers that are there or are not, and record lengths that differ from the copybook's.

use super::Case;
use super::trial::Trial;
use crate::{Converter, FileFormat, Framing, Row};
use cobol_layout_runtime::internal::{Frames, Node};

/// In the order to try them, since a block looks like one long record.
const HEADERS: [(Framing, &str); 9] = [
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
    (Framing::GnuCobol3, "a 2-byte length before each record"),
    (Framing::Lines, "a line end after each record"),
];

struct Search<'a> {
    case: &'a Case<'a>,
    converter: &'a Converter,
    present: &'a Trial,
    skip: u64,
    record_len: usize,
    /// Whether the reading fails, now or at the file's end.
    fails: bool,
}

pub(super) fn explain(case: &Case<'_>, converter: &Converter, present: &Trial) -> Option<String> {
    let (format, catalog) = (converter.format, converter.layout.catalog());
    let (skip, record_len) = (format.header_len(), format.stride(catalog));
    let data_len = case.sample.file_len.map(|len| len.saturating_sub(skip));
    let leftover = data_len
        .filter(|_| format.framing() == Framing::Fixed)
        .map_or(0, |len| len % record_len as u64);
    let search = Search {
        case,
        converter,
        present,
        skip,
        record_len,
        fails: leftover > 0 || present.framing_error.is_some() || present.has_bad_records(),
    };
    if !search.fails && present.doubt() == 0.0 {
        return search.records_in_padding();
    }
    let by_length = || {
        search
            .other_length(data_len, leftover)
            .or_else(|| search.file_header(leftover))
            .or_else(|| search.cut_short(leftover))
    };
    search
        .with_headers()
        .or_else(|| search.without_headers())
        .or_else(|| (format.framing() == Framing::Fixed).then(by_length).flatten())
}

impl Search<'_> {
    fn attempt(&self, format: FileFormat) -> Trial {
        self.case.attempt(&self.converter.clone().framing(format))
    }

    /// Whether a reading is right, where ours is wrong.
    fn is_better(&self, trial: &Trial) -> bool {
        trial.is_valid()
            && (trial.doubt() < self.present.doubt() / 2.0
                || (self.fails && trial.doubt() <= self.present.doubt()))
    }

    /// How many records a framing finds, if their lengths are ones that this layout could have.
    fn chain(&self, format: FileFormat) -> usize {
        let catalog = self.converter.layout.catalog();
        let (mut frames, mut lengths) =
            (Frames::new(self.case.sample.bytes, catalog, format), Vec::new());
        while let Ok(Some(frame)) =
            frames.next_frame().map(|frame| frame.filter(|_| lengths.len() < 100))
        {
            lengths.push(frame.bytes.len());
        }
        // A copybook can describe the header itself.
        let is_in_layout = !format.framing().is_lines()
            && !self.fails
            && lengths.iter().all(|len| len + 4 == self.record_len);
        let is_one_line = format.framing().is_lines() && lengths == [self.case.sample.bytes.len()];
        let is_plausible = lengths.iter().all(|&len| len <= catalog.longest() + 4)
            && 2 * lengths.iter().filter(|&&len| len == 0).count() < lengths.len();
        if is_plausible && !is_in_layout && !is_one_line { lengths.len() } else { 0 }
    }

    fn with_headers(&self) -> Option<String> {
        let current = self.converter.format.framing();
        let candidates = HEADERS.into_iter().filter(|(framing, _)| {
            *framing != current && !(framing.is_lines() && current.is_lines())
        });
        let judged = candidates.filter_map(|(framing, what)| {
            let (format, count) =
                (framing.skip_bytes(self.skip), self.chain(framing.skip_bytes(self.skip)));
            let trial = (count > 0)
                .then(|| self.attempt(format))
                .filter(|trial| trial.framing_error.is_none())?;
            // Several lengths in a row that each lead to the next are no accident, whatever the records hold.
            let is_proven = count >= 3
                && !framing.is_lines()
                && (self.present.framing_error.is_some() || current == Framing::Fixed);
            (self.is_better(&trial) || is_proven).then(|| {
                (
                    !trial.is_valid(),
                    format!("the file has {what}. Try --framing {framing}: {}", trial.verdict()),
                )
            })
        });
        judged.min_by_key(|(has_faults, _)| *has_faults).map(|(_, hint)| hint)
    }

    fn without_headers(&self) -> Option<String> {
        let current = self.converter.format.framing();
        let is_whole =
            |framing: Framing| {
                framing != Framing::Fixed
                    || self.case.sample.file_len.is_none_or(|len| {
                        len.saturating_sub(self.skip) % self.record_len as u64 == 0
                    })
            };
        let candidates = [Framing::Fixed, Framing::Odo]
            .into_iter()
            .filter(|&framing| framing != current && self.fails && is_whole(framing));
        let found = candidates
            .map(|framing| (framing, self.attempt(framing.skip_bytes(self.skip))))
            .find(|(_, trial)| self.is_better(trial));
        let cause = match current {
            Framing::Fixed => {
                "the records follow one another, each as long as its counts and type make it"
            }
            Framing::Odo => "each record is padded to the same length",
            _ if current.is_lines() => "the file has no line ends",
            _ => "the file has no RDWs: a binary transfer strips them unless told to keep them",
        };
        match found {
            Some((framing, trial)) => {
                Some(format!("{cause}. Try --framing {framing}: {}", trial.verdict()))
            }
            None if self.present.records() == 0
                && matches!(current, Framing::Rdw | Framing::Bdw)
                && self.present.framing_error.is_some() =>
            {
                Some(format!(
                    "{cause}, and no other framing fits. Transfer it again with the RDW option (in FTP, `quote site rdw`)"
                ))
            }
            None => None,
        }
    }

    /// Fields line up from record to record, so the true length is where the file most resembles itself.
    fn other_length(&self, data_len: Option<u64>, leftover: u64) -> Option<String> {
        let bytes = self.case.sample.bytes.get(self.skip as usize..)?;
        let bytes = &bytes[..bytes.len().min(16 * self.record_len + 4096)];
        let resemblance = |len: usize| {
            1000 * bytes.iter().zip(&bytes[len..]).filter(|(a, b)| *a >> 4 == *b >> 4).count()
                / (bytes.len() - len)
        };
        let near = self.record_len.saturating_sub(200).max(self.record_len.div_ceil(2))
            ..(self.record_len + 600).min(bytes.len() / 2 + 1);
        let divides = |len: &usize| {
            data_len.is_none_or(|total| total % *len as u64 == 0) && *len != self.record_len
        };
        let mut candidates: Vec<(usize, usize)> = near
            .filter(divides)
            .take((64 << 20) / bytes.len().max(1))
            .map(|len| (resemblance(len), len))
            .collect();
        let best = candidates.iter().map(|&(score, _)| score).max()?;
        let ours = if self.record_len < bytes.len() { resemblance(self.record_len) } else { 0 };
        // Record types that take turns look like one long record.
        let has_types = self.converter.layout.catalog().records.len() > 1
            || self.present.cells().any(|cell| cell.node.has(Node::IN_SET));
        let margin = |len: usize| {
            if !len.is_multiple_of(self.record_len) {
                0
            } else if has_types {
                1000
            } else {
                200
            }
        };
        candidates.retain(|&(score, len)| score + 50 >= best && score > ours + margin(len));
        let attempt = |&(_, len): &(usize, usize)| {
            (len, self.attempt(Framing::Fixed.lrecl(len).skip_bytes(self.skip)))
        };
        let (len, trial) =
            candidates.iter().take(4).map(attempt).find(|(_, trial)| self.is_better(trial))?;
        let division = if leftover > 0 {
            format!("{len} divides the file's length, and {} does not", self.record_len)
        } else {
            format!("the records look {len} bytes long, not {}", self.record_len)
        };
        Some(format!(
            "{division}. Try --lrecl {len}: {}. The copybook may be out of date",
            trial.verdict()
        ))
    }

    fn file_header(&self, leftover: u64) -> Option<String> {
        let skip = self.skip + leftover;
        let trial = (leftover > 0 && self.present.doubt() > 0.5)
            .then(|| self.attempt(self.converter.format.skip_bytes(skip)))
            .filter(|trial| self.is_better(trial))?;
        Some(format!(
            "the file seems to start with a header of {skip} bytes. Try --skip-bytes {skip}: {}",
            trial.verdict()
        ))
    }

    fn cut_short(&self, leftover: u64) -> Option<String> {
        let cause = match leftover {
            0 => return None,
            _ if self.present.records() == 0 || self.present.doubt() > 0.5 => {
                "no other length or framing that was tried fits; check the copybook, --lrecl and --skip-bytes"
            }
            1 | 2 => "a line end or Ctrl-Z may have been added",
            _ => "it may have been cut short in transfer",
        };
        Some(format!(
            "at {} bytes a record, the file has {leftover} left over: {cause}",
            self.record_len
        ))
    }

    /// Records that lie back to back can pass for padded ones, with the others lost in the padding.
    fn records_in_padding(&self) -> Option<String> {
        let catalog = self.converter.layout.catalog();
        let padding = |row: &Row| {
            self.case
                .sample
                .bytes
                .iter()
                .skip(row.offset as usize)
                .take(self.record_len)
                .skip(row.bytes.len())
        };
        let has_data =
            |row: &Row| padding(row).any(|&byte| byte != 0 && byte != catalog.encoding().space());
        let is_suspect = self.converter.format.framing() == Framing::Fixed
            && self.present.rows.iter().any(has_data);
        let trial = is_suspect
            .then(|| self.attempt(Framing::Odo.skip_bytes(self.skip)))
            .filter(|trial| trial.is_valid() && trial.doubt() == 0.0)?;
        let has_more = trial
            .rows
            .iter()
            .zip(&self.present.rows)
            .any(|(theirs, ours)| theirs.offset < ours.offset);
        (has_more && catalog.records[0].is_variable()).then(|| {
            format!(
                "what is passed over as padding reads as more records. Try --framing odo: {}",
                trial.verdict()
            )
        })
    }
}
