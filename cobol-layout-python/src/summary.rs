//! What a job found, for Python.

use cobol_layout_convert::Summary;
use pyo3::prelude::*;

/// The account of a check of any number of files.
#[pyclass(frozen, module = "cobol_layout._native")]
#[derive(Default)]
pub struct Report(pub cobol_layout_convert::Report);

#[pymethods]
impl Report {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn json(&self) -> String {
        self.0.to_json()
    }
}

/// A [`Summary`], as a dict.
#[derive(IntoPyObject)]
pub struct SummaryDict {
    records: u64,
    bad_records: u64,
    filtered_records: u64,
    nulled_values: u64,
    taken: u64,
    sums: Vec<(String, String)>,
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
            sums: summary.sums().into_iter().map(|(field, sum)| (field.to_owned(), sum)).collect(),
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
