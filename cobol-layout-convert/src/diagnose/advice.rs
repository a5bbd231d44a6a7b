//! Putting a better reading into words: its cause, its flags, and every reason to doubt it.

use super::candidates::nodes;
use super::evidence::{Evidence, Scales, without_line_end};
use super::formats::{Formats, MARKED};
use super::hint::{Change, Hint};
use super::search::{self, ENOUGH_RECORDS, Reading};
use super::{Inquiry, THOROUGH_FIELDS, saved, transfer, zero_fill};
use crate::{FileFormat, Framing};
use cobol_layout_runtime::internal::{Format, Node};

const MOST_RIVALS: usize = 3;

struct Adviser<'a> {
    inquiry: &'a Inquiry<'a>,
    scales: Scales<'a>,
    present: Evidence,
    format: FileFormat,
}

/// What is wrong with the options and the file flags.
pub(super) fn on_settings(inquiry: &Inquiry<'_>) -> Vec<Hint> {
    let scales = Scales::new(inquiry.converter, inquiry.sample, THOROUGH_FIELDS);
    let adviser = Adviser {
        inquiry,
        scales,
        present: scales.weigh_present(),
        format: inquiry.converter.file_format,
    };
    let formats = Formats::new(scales);
    let mut readings = search::better_readings(inquiry, scales, &formats, &adviser.present);
    // A reading that has not come to the file's end has not met what is there.
    if let Some(best) = readings.first_mut()
        && !best.evidence.is_complete
        && best.format.framing() != Framing::Fixed
        && let Some(len) =
            zero_fill::len(inquiry.sample, best.variant.layout.catalog(), best.format)
    {
        best.format = best.format.skip_end_bytes(len);
    }
    let best = readings.first();
    if inquiry.may_be_saved_as_utf8()
        && let Some(hint) =
            saved::explain(inquiry, best.map_or(&adviser.present, |best| &best.evidence))
    {
        return vec![hint];
    }
    if adviser.present.faulty > 0 && best.is_none_or(|best| best.evidence.faulty > 0) {
        let likely = [adviser.format, adviser.format.reframed(Framing::Lines)];
        let mut likely = likely.into_iter().chain(best.map(|best| best.format));
        if likely.any(|format| {
            transfer::translated_back(inquiry, format).is_some_and(|evidence| evidence.records > 0)
        }) {
            let mut damage = Hint::from(transfer::damage(&inquiry.converter.layout));
            damage.ruled_out.push("dialect");
            return vec![damage];
        }
    }
    let mut hints = Vec::new();
    match readings.split_first() {
        Some((best, rivals)) => {
            hints.push(adviser.recommend(best, rivals));
            hints.extend(transfer::standing_risk(inquiry, &best.converter(inquiry.converter)));
        }
        None => hints.extend(
            adviser.unproven_framing(&formats).or_else(|| on_zero_fill(inquiry)).or_else(|| {
                super::widths::explain(inquiry).or_else(|| adviser.unexplained()).map(Hint::from)
            }),
        ),
    }
    if adviser.present.beyond_layout > 0 && adviser.format.given_lrecl().is_some() {
        hints.push(Hint::from(format!(
            "--lrecl drops data: in the {} records tried, {} bytes beyond the copybook's {} are not padding",
            adviser.present.records,
            adviser.present.beyond_layout,
            inquiry.converter.layout.record_len()
        )));
    }
    hints
}

/// Zeros at the end that no reading has been blamed for: they pass for records, or lie beyond the sample.
pub(super) fn on_zero_fill(inquiry: &Inquiry<'_>) -> Option<Hint> {
    let (catalog, format) = (inquiry.converter.layout.catalog(), inquiry.converter.file_format);
    let zeros = zero_fill::zeros_at_end(inquiry.sample);
    let Some(len) = zero_fill::len(inquiry.sample, catalog, format) else {
        let is_unknown = !inquiry.sample.is_whole() && format.framing() != Framing::Fixed;
        return (is_unknown && format.trailer_len() == 0 && zeros > catalog.longest()).then(|| {
            Hint::from(format!(
                "the file ends in {zeros} zero bytes, which may be fill. If an error is at their start, give \
                 --skip-end-bytes the number of bytes from there to the file's end"
            ))
        });
    };
    // Where zeros are a value, a record of them is nothing odd.
    let is_value = |node: &Node| {
        node.has(Node::GROUP)
            || node.format.space().is_none() && !matches!(node.format, Format::Packed(_))
    };
    if len.is_multiple_of(format.stride(catalog)) && catalog.records[0].nodes.iter().all(is_value) {
        return None;
    }
    let words = format!(
        "the file ends in zero fill. Try --skip-end-bytes {len}. But they could be records of low-values"
    );
    Some(Hint::with_remedy(words, vec![("skip_end_bytes", len.to_string())]))
}

/// Names the readings that fit as well as the one that has `format`.
pub(super) fn on_rivals(format: FileFormat, rivals: &[Reading]) -> Option<String> {
    let named: Vec<String> = rivals
        .iter()
        .take(MOST_RIVALS)
        .map(|rival| format!("`{}`", flags(format, rival)))
        .collect();
    let more = if rivals.len() > MOST_RIVALS { " and others" } else { "" };
    (!named.is_empty()).then(|| {
        format!(
            "it also fits {}{more}, with other values: compare some with figures that you know",
            named.join(" or ")
        )
    })
}

/// The options that lead from the `present` format to a reading.
fn changes(present: FileFormat, reading: &Reading) -> Vec<Change> {
    let (settings, format) = (reading.variant.settings.iter(), reading.format);
    let mut changes: Vec<Change> =
        settings.map(|&(option, value)| (option, value.to_owned())).collect();
    let (field, given_field) = (format.given_length_field(), present.given_length_field());
    if (format.framing(), field) != (present.framing(), given_field) {
        if format.framing() != Framing::LengthField {
            changes.push(("framing", format.framing().to_string()));
        }
        if field != given_field || !field.is_empty() {
            changes.push(("length_field", field.to_owned()));
        }
    }
    if format.header_len() != present.header_len() {
        changes.push(("skip_bytes", format.header_len().to_string()));
    }
    if format.trailer_len() != present.trailer_len() {
        changes.push(("skip_end_bytes", format.trailer_len().to_string()));
    }
    if format.given_lrecl() != present.given_lrecl() {
        changes
            .push(("lrecl", format.given_lrecl().map(|len| len.to_string()).unwrap_or_default()));
    }
    changes
}

/// The same, as what to add to the command.
fn flags(present: FileFormat, reading: &Reading) -> String {
    let spell = |(option, value): Change| match (option.replace('_', "-"), value.as_str()) {
        (flag, "") => format!("without --{flag}"),
        (flag, "true" | "false") => format!("--{flag}={value}"),
        (flag, _) => format!("--{flag} {value}"),
    };
    changes(present, reading).into_iter().map(spell).collect::<Vec<_>>().join(" ")
}

impl Adviser<'_> {
    fn recommend(&self, best: &Reading, rivals: &[Reading]) -> Hint {
        let causes: Vec<String> = self
            .layout_causes(best)
            .into_iter()
            .map(|(_, cause)| cause)
            .chain(self.format_cause(best))
            .collect();
        let trial = self.inquiry.attempt(&best.converter(self.inquiry.converter));
        let mut words = format!(
            "{}. Try {}: {}",
            causes.join(", and "),
            flags(self.format, best),
            trial.verdict()
        );
        let caveats = self.caveats(best, rivals);
        for caveat in &caveats {
            words += &format!(". But {caveat}");
        }
        let mut hint = Hint::with_remedy(words, changes(self.format, best));
        hint.is_sure = trial.is_valid() && caveats.is_empty();
        if trial.is_valid() {
            hint.ruled_out = self.ruled_out(best);
        }
        hint
    }

    /// A better reading may have rivals of its own, and still show that the present one is wrong.
    fn ruled_out(&self, best: &Reading) -> Vec<&'static str> {
        let (evidence, catalog) = (&best.evidence, self.inquiry.converter.layout.catalog());
        let is_reframed = (best.format.framing(), best.format.given_length_field())
            != (self.format.framing(), self.format.given_length_field());
        // Marks that lead from each record to the next, and to the file's end, need few records to be believed.
        let is_marked =
            is_reframed && MARKED.iter().any(|(marked, _)| *marked == best.format.framing());
        // A line end or two can be a text's own.
        let least_marks = if best.format.framing().is_lines() { 3 } else { 2 };
        let is_enough = evidence.distinct_records >= ENOUGH_RECORDS
            || (is_marked && evidence.is_complete && evidence.records >= least_marks);
        // A copybook can have a field for its own line end or header.
        let has_same_records = is_reframed
            && self.format.framing() == Framing::Fixed
            && evidence.len.div_ceil(evidence.records) == self.format.stride(catalog);
        let is_far_better = self.present.faulty > 0
            && evidence.is_clean()
            && evidence.oversized == 0
            && (is_marked || evidence.bits < self.present.bits);
        if !is_enough || has_same_records || !is_far_better {
            return Vec::new();
        }

        let is_recut = (best.format.given_lrecl(), best.format.header_len())
            != (self.format.given_lrecl(), self.format.header_len());
        let of_file = if is_reframed { Some("framing") } else { is_recut.then_some("lrecl") };
        self.layout_causes(best).into_iter().map(|(option, _)| option).chain(of_file).collect()
    }

    fn caveats(&self, best: &Reading, rivals: &[Reading]) -> Vec<String> {
        let (evidence, catalog) = (&best.evidence, best.variant.layout.catalog());
        let mut caveats = Vec::from_iter(on_rivals(self.format, rivals));
        if self.present.faulty == 0 && self.present.ignored == 0 {
            caveats.push(
                "it is valid as it is read now, too: compare some values with figures that you know".to_owned(),
            );
        }
        if evidence.distinct_records < ENOUGH_RECORDS {
            caveats.push(format!(
                "the sample is too small to tell, with fewer than {ENOUGH_RECORDS} different records"
            ));
        }
        if evidence.faulty > 0 || evidence.oversized > 0 {
            caveats.push("some values still look wrong".to_owned());
        }
        if evidence.ignored > 0 {
            caveats.push(format!("this passes over {} bytes that may be data", evidence.ignored));
        }
        let could_be_records = match best.format.framing() {
            Framing::Fixed => best.format.trailer_len().is_multiple_of(best.format.stride(catalog)),
            framing => matches!(framing, Framing::Odo | Framing::ByType),
        };
        if could_be_records && best.format.trailer_len() != self.format.trailer_len() {
            caveats.push("the zeros at the end could be records of low-values".to_owned());
        }
        // Such lines are nearly always ASCII, and only a character can show it.
        let shows_ascii = || {
            !catalog.encoding().is_ebcdic()
                && nodes(&best.variant.layout)
                    .any(|node| !node.has(Node::GROUP) && node.format.is_characters())
        };
        if best.format.framing() == Framing::MicroFocusLines && !shows_ascii() {
            caveats.push(
                "the code page is in doubt, and its spaces fill out the short lines: check --encoding".to_owned(),
            );
        }
        if self.has_line_ends(best) && !self.inquiry.sample.is_whole() {
            caveats.push("if a program keeps the file by record number, deleted records would be read too: give it its own --framing".to_owned());
        }
        if self.may_describe_header(best) {
            caveats.push(
                "every record is 4 or more bytes short of the copybook. If that starts with the RDW itself, this \
                 shifts every field: use --length-field"
                    .to_owned(),
            );
        }
        if best.format.stride(catalog) < catalog.longest() {
            caveats.push(
                "the copybook is longer than these records, and may be out of date".to_owned(),
            );
        }
        if catalog.encoding() != self.inquiry.converter.layout.catalog().encoding()
            && evidence.has_variant_characters
        {
            caveats.push(format!(
                "{} is a guess among code pages: check brackets and accented letters",
                catalog.encoding().name()
            ));
        }
        if !catalog.encoding().is_ebcdic()
            && transfer::translated_back(self.inquiry, best.format).is_some()
        {
            caveats.push(
                "it also fits a mainframe's file after a text-mode transfer, which changes packed and binary \
                 values"
                    .to_owned(),
            );
        }
        caveats
    }

    /// Whether the copybook's first 4 bytes could be the header that a framing takes off.
    fn may_describe_header(&self, best: &Reading) -> bool {
        let catalog = best.variant.layout.catalog();
        let has_header = matches!(
            best.format.framing(),
            Framing::Rdw
                | Framing::RdwLe
                | Framing::RdwExclusive
                | Framing::RdwLeExclusive
                | Framing::Bdw
        );
        let ends_field = catalog.records[0]
            .nodes
            .iter()
            .any(|node| !node.has(Node::GROUP) && node.offset + node.len == 4);
        has_header
            && ends_field
            && best.evidence.least_shortfall.is_some_and(|missing| missing >= 4)
    }

    /// Each with the option that it is about.
    fn layout_causes(&self, best: &Reading) -> Vec<(&'static str, String)> {
        let (ours, theirs) = (&self.inquiry.converter.layout, &best.variant.layout);
        let differs = |test: fn(&Node, &Node) -> bool| {
            nodes(ours)
                .zip(nodes(theirs))
                .any(|(ours, theirs)| !ours.has(Node::GROUP) && test(ours, theirs))
        };
        let (old, new) = (ours.catalog().encoding(), theirs.catalog().encoding());
        let mut causes = Vec::new();
        if old.is_ebcdic() != new.is_ebcdic()
            && differs(|ours, theirs| ours.format.space() != theirs.format.space())
        {
            let family = if new.is_ebcdic() { "EBCDIC" } else { "ASCII" };
            causes.push(("encoding", format!("the file looks like {family}, not {}", old.name())));
        } else if old.is_ebcdic() == new.is_ebcdic() && old != new {
            causes.push(("encoding", format!("the text goes beyond {}", old.name())));
        }
        if differs(|ours, theirs| ours.len != theirs.len) {
            causes.push(("binary_size", "the binary fields seem to have other sizes".to_owned()));
        }
        if differs(|ours, theirs| {
            matches!(
                (ours.format, theirs.format),
                (Format::Binary(ours), Format::Binary(theirs)) if ours.little_endian != theirs.little_endian
            )
        }) {
            let is_native = nodes(ours).all(|node| {
                !matches!(node.format, Format::Binary(_)) || node.picture.contains("COMP-5")
            });
            causes.push((
                if is_native { "native" } else { "binary" },
                "binary numbers seem to have the other byte order".to_owned(),
            ));
        }
        if differs(|ours, theirs| {
            matches!(ours.format, Format::Float(_)) && ours.format != theirs.format
        }) {
            causes.push(("float", "the floats seem to have another form".to_owned()));
        }
        if causes.is_empty() && !best.variant.settings.is_empty() {
            causes.push((
                "dialect",
                "the fields seem to lie where another compiler puts them".to_owned(),
            ));
        }
        causes
    }

    fn format_cause(&self, best: &Reading) -> Option<String> {
        let (ours, theirs) = (self.format, best.format);
        if !theirs.given_length_field().is_empty()
            && theirs.given_length_field() != ours.given_length_field()
        {
            return Some("each record has its length in a field of the copybook".to_owned());
        }
        if theirs.framing() != ours.framing() {
            return Some(self.framing_cause(theirs.framing()));
        }
        if theirs.trailer_len() != ours.trailer_len() {
            return Some("the file ends in zero fill".to_owned());
        }
        if theirs.header_len() != ours.header_len() {
            return Some(format!(
                "the file seems to start with a header of {} bytes",
                theirs.header_len()
            ));
        }
        let catalog = self.inquiry.converter.layout.catalog();
        let (old, new) = (ours.stride(catalog), theirs.stride(best.variant.layout.catalog()));
        if theirs.given_lrecl() == ours.given_lrecl() {
            None
        } else if self.has_line_ends(best) {
            Some("a line end follows each record".to_owned())
        } else if self.scales.leftover(catalog, ours) > 0 {
            Some(format!("{new} divides the file's length, and {old} does not"))
        } else {
            Some(format!("the records look {new} bytes long, not {old}"))
        }
    }

    fn has_line_ends(&self, best: &Reading) -> bool {
        let catalog = best.variant.layout.catalog();
        let start =
            self.inquiry.sample.bytes.get(best.format.header_len() as usize..).unwrap_or_default();
        let first = start
            .get(..best.format.stride(catalog))
            .filter(|_| best.format.framing() == Framing::Fixed);
        first.is_some_and(|first| without_line_end(first, catalog).len() < first.len())
    }

    fn framing_cause(&self, framing: Framing) -> String {
        if let Some((_, mark)) = MARKED.iter().find(|(marked, _)| *marked == framing) {
            return format!("the file has {mark}");
        }
        match self.format.framing() {
            _ if framing == Framing::ByType => {
                "each record seems to end with its own REDEFINES alternative"
            }
            Framing::Fixed if self.present.faulty == 0 => {
                "what is passed over as padding reads as more records"
            }
            Framing::Fixed => {
                "the records follow one another, each as long as its counts and type make it"
            }
            Framing::Odo | Framing::ByType => "each record is padded to the same length",
            Framing::LengthField => "that field does not seem to hold the records' lengths",
            current if current.is_relative() => "the records have no marks beside them",
            current if current.is_lines() => "the file has no line ends",
            _ => "the file has no RDWs: a binary transfer strips them unless told to keep them",
        }
        .to_owned()
    }

    /// Several lengths in a row that each lead to the next are no accident, whatever the records hold.
    fn unproven_framing(&self, formats: &Formats<'_>) -> Option<Hint> {
        let catalog = self.inquiry.converter.layout.catalog();
        let is_broken =
            self.format.framing() == Framing::Fixed || formats.chain(catalog, self.format) < 3;
        let is_chained = |framing: Framing| {
            !framing.is_lines()
                && !framing.is_relative()
                && formats.chain(catalog, self.format.reframed(framing)) >= 3
        };
        let framing = MARKED
            .iter()
            .map(|&(framing, _)| framing)
            .find(|&framing| self.present.faulty > 0 && is_broken && is_chained(framing))?;
        let words = format!(
            "{}. Try --framing {framing}. But the records then still have faults, so this may not be their \
             copybook",
            self.framing_cause(framing)
        );
        Some(Hint::with_remedy(words, vec![("framing", framing.to_string())]))
    }

    /// What can be said of a framing that fails, where no other does better.
    fn unexplained(&self) -> Option<String> {
        let catalog = self.inquiry.converter.layout.catalog();
        if self.present.records == 0
            && self.present.faulty > 0
            && matches!(self.format.framing(), Framing::Rdw | Framing::Bdw)
        {
            return Some(format!(
                "{}, and no other framing fits. Transfer it again with the RDW option (in FTP, `quote site rdw`)",
                self.framing_cause(Framing::Fixed)
            ));
        }
        let leftover = self.scales.leftover(catalog, self.format);
        let cause = match leftover {
            0 => return None,
            _ if self.present.records == 0
                || self.inquiry.attempt(self.inquiry.converter).doubt() > 0.5 =>
            {
                "no other length or framing that was tried fits; check the copybook, --lrecl and --skip-bytes"
            }
            1 | 2 => "a line end or Ctrl-Z may have been added",
            _ => "it may have been cut short in transfer",
        };
        Some(format!(
            "at {} bytes a record, the file has {leftover} left over: {cause}",
            self.format.stride(catalog)
        ))
    }
}
