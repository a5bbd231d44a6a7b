//! What a job found, for Python.

use cobol_layout_convert::Summary;
use pyo3::prelude::*;

/// A [`Summary`], as a dict.
#[derive(IntoPyObject)]
pub struct SummaryDict {
    records: u64,
    bad_records: u64,
    filtered_records: u64,
    nulled_values: u64,
    taken: u64,
    /// Each with its kind, field, count and first record.
    changes: Vec<(String, Option<String>, u64, u64)>,
    losses: Vec<String>,
    unmatched_rules: Vec<String>,
}

impl SummaryDict {
    pub fn of(summary: &Summary) -> Self {
        Self {
            records: summary.records,
            bad_records: summary.bad_records,
            filtered_records: summary.filtered_records,
            nulled_values: summary.nulled_values,
            taken: summary.taken(),
            changes: summary
                .changes()
                .into_iter()
                .map(|change| {
                    (change.kind.to_string(), change.field, change.count, change.first_record)
                })
                .collect(),
            losses: summary.losses(),
            unmatched_rules: summary.unmatched_rules().into_iter().map(str::to_owned).collect(),
        }
    }
}
