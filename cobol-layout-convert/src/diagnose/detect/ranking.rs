//! Which of many copybooks is a file's.
//!
//! Many pass `check`, since text fits anywhere. So each is asked how briefly it can describe the same bytes. A digit
//! in a number costs less than one in text; padding and a declared VALUE cost nothing; text that does not start
//! where its field does, and data in FILLER, cost extra.

use crate::diagnose::evidence::{Evidence, Scales};
use crate::diagnose::formats::Formats;
use crate::diagnose::{Inquiry, Sample, THOROUGH_FIELDS, look, search};
use crate::{Converter, Layout};

/// So many bytes are weighed for each copybook.
const WINDOW: usize = 3 << 10;
const MOST_ITEMS_PARSED: usize = 3000;
/// For each text that starts with a space: the cost of three characters, since few are typed so.
const MISALIGNED_BITS: f64 = 16.0;
/// For each byte of data that no named field has: the copybook says nothing of it.
const UNNAMED_BITS: f64 = 8.0;
/// For each byte at fault: the byte itself, and as much again to say that the copybook is wrong there.
const FAULTY_BITS: f64 = 16.0;
/// What a byte costs with no copybook at all.
const NO_FIT: f64 = 9.0;
/// Two costs that differ by less than this share prove nothing.
const TIE: f64 = 0.01;

/// How well a copybook describes a file, under the settings that suit it best.
#[derive(Clone, Debug)]
pub struct Fit {
    /// Bits for each byte of the file. Less is better.
    pub cost: f64,
    /// For a reader.
    pub evidence: String,
}

impl Fit {
    /// Weighs the start of a file.
    pub fn of(layout: &Layout, sample: &Sample<'_>) -> Self {
        if layout.catalog().shortest() > sample.bytes.len() {
            return Self {
                cost: NO_FIT,
                evidence: "its records are longer than what was read".to_owned(),
            };
        }
        look(&Converter::new(layout), sample, |inquiry: &Inquiry<'_>| {
            let inquiry = &inquiry.parsing_at_most(MOST_ITEMS_PARSED);
            let scales =
                Scales::new(inquiry.converter, inquiry.sample, THOROUGH_FIELDS).with_window(WINDOW);
            let present = scales.weigh_present();
            let readings = if present.is_clean() {
                Vec::new()
            } else {
                search::better_readings(inquiry, scales, &Formats::new(scales), &present)
            };
            match readings.first() {
                Some(best) => {
                    Self::weighed(&best.evidence, scales.window, best.format.given_lrecl())
                }
                None => Self::weighed(&present, scales.window, None),
            }
        })
    }

    /// Whether the evidence cannot choose between the two.
    pub fn ties_with(&self, other: &Self) -> bool {
        (self.cost - other.cost).abs() <= TIE * self.cost.min(other.cost)
    }

    fn weighed(found: &Evidence, window: usize, other_len: Option<usize>) -> Self {
        let extra = found.declared_bits
            + MISALIGNED_BITS * found.misaligned as f64
            + UNNAMED_BITS * (found.unnamed + found.past_alternative) as f64
            + FAULTY_BITS * found.faulty as f64;
        let cost = found.bits / window.max(1) as f64 + extra / found.len.max(1) as f64;
        // A copybook is seldom of another length than its records, and seldom has faults on them.
        let is_longer = found.records > 0 && found.padded_records == found.records;
        let cost = if other_len.is_some() || is_longer { cost * 1.25 } else { cost };
        let cost = if found.faulty > 0 { cost * 1.25 } else { cost };
        let counts = [
            (found.faulty, "bytes at fault"),
            (
                found.ignored + found.unnamed + found.past_alternative,
                "bytes of data in no named field",
            ),
            (found.padded_records, "records that are shorter than it"),
            (found.misaligned, "texts that start late"),
            (found.declared_values, "values that a VALUE or a level 88 has"),
            (found.undeclared_values, "values that no level 88 has"),
        ];
        let counts = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{count} {what}"));
        let length = other_len.map(|len| format!("the records have another length, {len}"));
        let remarks: Vec<String> = length.into_iter().chain(counts).collect();
        let evidence = if remarks.is_empty() {
            "its length fits, and every value is valid".to_owned()
        } else {
            remarks.join(", ")
        };
        Self { cost: if found.records == 0 { cost.max(NO_FIT) } else { cost }, evidence }
    }
}
