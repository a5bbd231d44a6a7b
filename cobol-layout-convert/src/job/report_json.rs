//! A report as it is written. `docs/totals.md` describes it.

use crate::json::Object;
use crate::{Alteration, Comparison, Count, Expectation, Summary};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Written<'a> {
    ok: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    inputs: Vec<FileFacts>,
    outputs: Vec<FileFacts>,
    records: Records,
    types: Object<&'a str, u64>,
    sums: Object<&'a str, String>,
    sums_kept: Object<&'a str, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Compared<'a>>,
    expectations: Vec<Total<'a>>,
    changes: Vec<Change>,
    faults: Vec<Fault<'a>>,
    notes: Vec<Fault<'a>>,
    remarks: &'a [String],
}

#[derive(Serialize)]
pub(super) struct FileFacts {
    pub file: String,
    pub bytes: u64,
    pub sha256: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_to_end: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<u64>,
}

#[derive(Serialize)]
struct Compared<'a> {
    same: u64,
    changed: u64,
    only_old: u64,
    only_new: u64,
    tolerated: u64,
    fields: Object<&'a str, u64>,
    fields_only_old: &'a [String],
    fields_only_new: &'a [String],
}

fn compared(found: &Comparison) -> Compared<'_> {
    let &Comparison { same, changed, only_old, only_new, tolerated, .. } = found;
    let fields = found
        .fields
        .iter()
        .map(|differences| (differences.field.as_str(), differences.count))
        .collect();
    Compared {
        same,
        changed,
        only_old,
        only_new,
        tolerated,
        fields,
        fields_only_old: &found.unpaired_old,
        fields_only_new: &found.unpaired_new,
    }
}

#[derive(Serialize)]
struct Records {
    read: u64,
    kept: u64,
    left_out: u64,
    rejected: u64,
}

#[derive(Serialize)]
struct Total<'a> {
    text: &'a str,
    holds: bool,
    left: &'a Option<String>,
    right: &'a Option<String>,
    file: &'a str,
    record: Option<u64>,
    why: &'a Option<String>,
}

#[derive(Serialize)]
struct Change {
    kind: String,
    field: Option<String>,
    count: u64,
    first_record: u64,
}

#[derive(Serialize)]
struct Fault<'a> {
    field: Option<&'a str>,
    fault: String,
    count: u64,
    first_record: Option<u64>,
}

impl<'a> Written<'a> {
    pub fn new(
        summary: &'a Summary,
        comparison: Option<&'a Comparison>,
        error: Option<&'a str>,
        inputs: Vec<FileFacts>,
        outputs: Vec<FileFacts>,
    ) -> Self {
        let types = summary
            .types()
            .into_iter()
            .map(|(name, count)| (name.unwrap_or("(no rule matches)"), count));
        Self {
            ok: error.is_none(),
            error,
            inputs,
            outputs,
            records: Records {
                read: summary.records,
                kept: summary.kept_records(),
                left_out: summary.filtered_records,
                rejected: summary.bad_records,
            },
            types: types.collect(),
            sums: Object(summary.sums()),
            sums_kept: Object(summary.sums_kept()),
            comparison: comparison.map(compared),
            expectations: summary.expectations().iter().map(total).collect(),
            changes: summary.changes().into_iter().map(change).collect(),
            faults: summary.faults().into_iter().map(fault).collect(),
            notes: summary
                .notes()
                .into_iter()
                .chain(summary.filler_with_data())
                .map(fault)
                .collect(),
            remarks: &summary.remarks,
        }
    }
}

fn total(Expectation { text, file, holds, left, right, record, why }: &Expectation) -> Total<'_> {
    Total { text, holds: *holds, left, right, file, record: *record, why }
}

fn change(Alteration { kind, field, count, first_record }: Alteration) -> Change {
    Change { kind: kind.to_string(), field, count, first_record }
}

fn fault(Count { times, first }: &Count) -> Fault<'_> {
    Fault {
        field: first.field(),
        fault: first.reason().to_string(),
        count: *times,
        first_record: first.record(),
    }
}
