//! A job's changes in words.

use super::{Cause, Changes, Tally};
use cobol_layout_parser::internal::Spelling;

/// Beyond so many, fields are only counted.
const MOST_NAMED: usize = 40;

/// Why a change has stopped a job.
pub(super) fn refusal(cause: Cause, field: Option<&str>, spelling: Spelling) -> String {
    let field = field.map(|field| format!("{field}: ")).unwrap_or_default();
    let advice = cause.advice(spelling).map(|advice| format!("; {advice}")).unwrap_or_default();
    if cause.is_refused() {
        return format!("{field}{}{advice}", cause.words());
    }
    format!("{field}{} refuses this change: {}{advice}", spelling.name("strict"), cause.words())
}

impl Changes {
    /// One for each kind. `words_for` can give other words for a cause than its own, and something to end with.
    pub fn warnings(&self, words_for: impl Fn(Cause) -> Option<(String, String)>) -> Vec<String> {
        let spelling = self.context.as_ref().map(|context| context.spelling).unwrap_or_default();
        let named = self.named();
        let mut warnings = Vec::new();
        for of_kind in named.chunk_by(|one, next| one.0.kind() == next.0.kind()) {
            let mut clauses = Vec::new();
            for of_cause in of_kind.chunk_by(|one, next| one.0 == next.0) {
                let cause = of_cause[0].0;
                let advice = cause.advice(spelling).map(|advice| format!("; {advice}"));
                let (words, ending) = words_for(cause)
                    .unwrap_or_else(|| (cause.words().to_owned(), advice.unwrap_or_default()));
                // The words for skipped records have their count already.
                let subjects =
                    if cause == Cause::SkippedRecord { String::new() } else { list(of_cause) };
                clauses.push(format!("{words}{subjects}{ending}"));
            }
            let kind = of_kind[0].0.kind().map(|kind| format!("{kind}: ")).unwrap_or_default();
            warnings.push(kind + &clauses.join(". Also, "));
        }
        warnings
    }
}

/// `: DUE (2 times, first in record 1), FEE (in record 3)`
fn list(subjects: &[(Cause, Option<String>, Tally)]) -> String {
    let entry = |(_, field, Tally { count, first_record }): &(Cause, Option<String>, Tally)| {
        let when = match (count, field) {
            (1, Some(_)) => format!("in record {first_record}"),
            (1, None) => format!("once, at record {first_record}"),
            (_, Some(_)) => format!("{count} times, first in record {first_record}"),
            (_, None) => format!("{count} times, first at record {first_record}"),
        };
        field.as_ref().map_or(when.clone(), |field| format!("{field} ({when})"))
    };
    // The FILLERs of one group have one name.
    let mut merged: Vec<(Cause, Option<String>, Tally)> = Vec::new();
    for subject in subjects {
        match merged.last_mut() {
            Some((_, field, tally)) if *field == subject.1 => {
                tally.count += subject.2.count;
                tally.first_record = tally.first_record.min(subject.2.first_record);
            }
            _ => merged.push(subject.clone()),
        }
    }
    let subjects = merged;
    let mut entries: Vec<String> = subjects.iter().take(MOST_NAMED).map(entry).collect();
    if subjects.len() > MOST_NAMED {
        entries.push(format!("and {} more", subjects.len() - MOST_NAMED));
    }
    format!(": {}", entries.join(", "))
}
