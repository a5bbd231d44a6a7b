//! The readings that account for the sample better than the present one.

use super::Inquiry;
use super::candidates::{self, Variant};
use super::evidence::{Evidence, Scales};
use super::formats::Formats;
use crate::{Converter, FileFormat, Framing};
use cobol_layout_runtime::internal::Catalog;

/// What a reading pays for each flag that it needs, so that the plainer of two wins.
const FLAG_BITS: f64 = 8.0;
/// How much shorter a description must be to count against a reading that has no faults. Each float or oversized
/// number adds to that, since other readings of those differ by some bits by chance.
const LEAST_GAIN_BITS: f64 = 40.0;
const ODDITY_BITS: f64 = 6.0;
/// Fewer different records than this prove little.
pub(super) const ENOUGH_RECORDS: usize = 5;

pub(super) struct Reading {
    pub variant: Variant,
    pub format: FileFormat,
    pub evidence: Evidence,
}

impl Reading {
    pub fn converter(&self, present: &Converter) -> Converter {
        Converter {
            layout: self.variant.layout.clone(),
            file_format: self.format,
            ..present.clone()
        }
    }

    /// Readings that agree on part of a file can still differ on the rest.
    fn reads_like(&self, other: &Self) -> bool {
        let is_settled = self.evidence.is_complete && other.evidence.is_complete;
        self.evidence.digest == other.evidence.digest
            && (is_settled || self.variant.signature == other.variant.signature)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Better,
    /// Any with nothing against it.
    Clean,
}

pub(super) struct Search<'a> {
    scales: Scales<'a>,
    formats: &'a Formats<'a>,
    present: &'a Evidence,
    wanted: Wanted,
    found: Vec<Reading>,
}

/// The best first. Each gives other values than those before it.
pub(super) fn better_readings(
    inquiry: &Inquiry<'_>,
    scales: Scales<'_>,
    formats: &Formats<'_>,
    present: &Evidence,
) -> Vec<Reading> {
    run(inquiry, Search { scales, formats, present, wanted: Wanted::Better, found: Vec::new() })
}

/// The readings with nothing against them that give other values than the present one, however unlikely those are.
pub(super) fn rivals(
    inquiry: &Inquiry<'_>,
    scales: Scales<'_>,
    formats: &Formats<'_>,
    present: &Evidence,
) -> Vec<Reading> {
    let mut readings =
        run(inquiry, Search { scales, formats, present, wanted: Wanted::Clean, found: Vec::new() });
    let ours = Reading {
        variant: Variant::of(&inquiry.converter.layout),
        format: inquiry.converter.file_format,
        evidence: present.clone(),
    };
    readings.retain(|reading| !reading.reads_like(&ours));
    readings
}

fn run(inquiry: &Inquiry<'_>, mut search: Search<'_>) -> Vec<Reading> {
    let (scales, formats) = (search.scales, search.formats);
    let variants = candidates::layouts(inquiry);
    for variant in &variants {
        for format in formats.to_try(variant.layout.catalog()) {
            search.try_reading(variant, format);
        }
    }
    search.rank();
    // Code pages of one family differ in few bytes, so they are tried only where all else is right.
    let best = search.found.first().map(|best| (best.variant.clone(), best.format));
    for (variant, format) in
        best.into_iter().chain([(variants[0].clone(), scales.present.file_format)])
    {
        for recoded in variant.recoded(inquiry) {
            search.try_reading(&recoded, format);
        }
    }
    search.rank();
    let mut distinct: Vec<Reading> = Vec::new();
    for reading in search.found {
        if !distinct.iter().any(|earlier| earlier.reads_like(&reading)) {
            distinct.push(reading);
        }
    }
    distinct
}

impl Search<'_> {
    fn try_reading(&mut self, variant: &Variant, format: FileFormat) {
        let has_clean = self.found.iter().any(|reading| reading.evidence.is_clean());
        // A reading must mend two thirds of the faults, or all of them once another has.
        let most_faulty = if has_clean { 0 } else { self.present.faulty / 3 };
        let catalog = variant.layout.catalog();
        let Some(mut evidence) = self.scales.weigh(catalog, format, most_faulty) else { return };
        let ours = self.scales.present.file_format;
        let skipped = format.header_len().saturating_sub(ours.header_len()) as usize;
        evidence.ignored += skipped;
        evidence.bits += 8.0 * skipped as f64;
        let flags = variant.settings.len() + usize::from(format != ours);
        // With enough flags, some reading has fewer faults by chance.
        let has_many_faults = 20 * evidence.faulty > self.scales.window;
        let most_flags = if has_many_faults { 1 } else { 2 };
        let is_far_fetched = evidence.faulty > 0 && (skipped > 0 || flags > most_flags);
        if evidence.records > 0
            && !is_far_fetched
            && !self.loses_records(catalog, format, &evidence)
            && self.is_better(format, &evidence)
        {
            evidence.bits += FLAG_BITS * flags as f64;
            self.found.push(Reading { variant: variant.clone(), format, evidence });
        }
    }

    /// An `lrecl` that cuts fields off, or passes over data, needs the file's own rhythm behind it.
    fn loses_records(&self, catalog: &Catalog, format: FileFormat, evidence: &Evidence) -> bool {
        let Some(len) = format.given_lrecl() else { return false };
        if format == self.scales.present.file_format {
            return false;
        }
        // The copybook fits as it is. To lengthen it by other options, and then cut it, explains nothing.
        if len == self.scales.present.layout.catalog().longest() && len < catalog.longest() {
            return true;
        }
        // Record types that take turns look like one long record.
        let is_multiple = len.is_multiple_of(catalog.longest());
        let is_snug = len >= catalog.longest() && evidence.beyond_layout == 0;
        !is_snug && (is_multiple || !self.formats.is_period(len))
    }

    fn is_better(&self, format: FileFormat, evidence: &Evidence) -> bool {
        let (present, gain) = (self.present, self.present.bits - evidence.bits);
        if self.wanted == Wanted::Clean {
            return evidence.is_clean();
        }
        if present.is_clean() && present.past_alternative > 0 && format.framing() == Framing::ByType
        {
            return evidence.is_clean();
        }
        if present.is_clean() {
            let is_far_likelier = gain > LEAST_GAIN_BITS + ODDITY_BITS * present.oddities() as f64;
            return evidence.is_clean()
                && is_far_likelier
                && present.distinct_records >= ENOUGH_RECORDS;
        }
        if present.faulty == 0 {
            return evidence.is_clean();
        }
        // A file that is merely cut short has sound records, which no other reading may make worse.
        let is_only_cut = present.faulty
            <= self
                .scales
                .leftover(self.scales.present.layout.catalog(), self.scales.present.file_format)
            && present.records > 0;
        gain > 0.0 || (evidence.is_clean() && !is_only_cut)
    }

    /// If any reading is clean, only those are kept.
    fn rank(&mut self) {
        if self.found.iter().any(|reading| reading.evidence.is_clean()) {
            self.found.retain(|reading| reading.evidence.is_clean());
        }
        // Options that lengthen the layout beyond every record shift its fields, and may do so to likelier values. They
        // stay as rivals, behind a reading that has the same records at their full length.
        let fits_some_record = |reading: &Reading| reading.evidence.least_shortfall == Some(0);
        let fitting = self
            .found
            .iter()
            .filter(|reading| reading.evidence.is_clean() && fits_some_record(reading));
        let fitting_formats: Vec<FileFormat> = fitting.map(|reading| reading.format).collect();
        let is_too_long = |reading: &Reading| {
            !fits_some_record(reading) && fitting_formats.contains(&reading.format)
        };
        self.found.sort_by(|first, second| {
            let by_length = is_too_long(first).cmp(&is_too_long(second));
            by_length.then(first.evidence.bits.total_cmp(&second.evidence.bits))
        });
    }
}
