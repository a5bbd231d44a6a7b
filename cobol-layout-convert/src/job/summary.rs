//! What a conversion or check found.

use crate::job::changes::{Alteration, Cause, Changes, Subject};
use crate::job::proof::{Expectation, Proof, Sums};
use crate::job::type_counts::TypeCounts;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Node};
use rustc_hash::FxHashMap;

/// How often one thing was wrong with one field, or with whole records.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Count {
    /// How many times.
    pub times: u64,
    /// The first time.
    pub first: Error,
}

/// Counts, by field and cause.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counts(FxHashMap<(usize, Fault), Count>);

impl Counts {
    pub fn add_error(&mut self, error: &Error) {
        let count = self
            .0
            .entry((error.item_id(), error.fault()))
            .or_insert_with(|| Count { times: 0, first: error.clone() });
        count.times += 1;
        // A batch is not always printed in file order.
        if error.offset() < count.first.offset() {
            count.first = error.clone();
        }
    }

    /// Counts a fault that the same item has had earlier in the file, which needs no error made. False if it has not.
    #[inline]
    pub fn add_repeat(&mut self, item: &'static Node, fault: Fault, offset: u64) -> bool {
        let known = self.0.get_mut(&(std::ptr::from_ref(item).addr(), fault));
        known
            .filter(|count| count.first.offset() <= Some(offset))
            .map(|count| count.times += 1)
            .is_some()
    }

    fn absorb(&mut self, later: &mut Self) {
        for (key, count) in later.0.drain() {
            self.0.entry(key).and_modify(|earlier| earlier.times += count.times).or_insert(count);
        }
    }

    fn in_order(&self) -> Vec<&Count> {
        let mut counts: Vec<&Count> = self.0.values().collect();
        counts.sort_by_key(|count| (count.first.offset(), count.first.field()));
        counts
    }
}

/// What a conversion or check found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// Records read, good or bad.
    pub records: u64,
    /// Records that were skipped, or in which a check found a fault.
    pub bad_records: u64,
    /// Records that the filter left out.
    pub filtered_records: u64,
    /// Invalid values that became null.
    pub nulled_values: u64,
    /// CSV cells that got a leading `'`, so that no spreadsheet runs them.
    pub guarded_cells: u64,
    /// CSV rows with nothing in them, which gave no record.
    pub empty_rows: u64,
    /// Why the first row that an [`Import`](crate::Import) skipped was refused.
    pub first_refusal: Option<String>,
    /// What was guessed, doubted or passed over in an input, in words for its user.
    pub remarks: Vec<String>,
    pub(crate) limit: Option<u64>,
    /// The records that count towards the limit. It is kept only if there is one.
    pub(crate) taken: u64,
    /// How many an export has written to each output, by its type or table.
    pub(crate) rows: Vec<(String, u64)>,
    /// In a batch's own summary, why each record was skipped.
    pub(crate) skipped: Vec<Error>,
    pub(crate) proof: Proof,
    pub(crate) faults: Counts,
    pub(crate) notes: Counts,
    pub(crate) filler: Counts,
    pub(crate) types: TypeCounts,
    pub(crate) changes: Changes,
}

impl Summary {
    /// What was invalid, by field and cause, in order of first appearance.
    pub fn faults(&self) -> Vec<&Count> {
        self.faults.in_order()
    }

    /// What a check found that reads well but is not NUMERIC: blanks, unusual signs, and binary
    /// values beyond their pictures. After a [rewrite](crate::Rewriter), the bytes that it could not keep.
    pub fn notes(&self) -> Vec<&Count> {
        self.notes.in_order()
    }

    /// Each FILLER in which a check found more than blanks, zero or its VALUE. A conversion leaves those bytes out.
    pub fn filler_with_data(&self) -> Vec<&Count> {
        self.filler.in_order()
    }

    /// How many records have each type, in the order of the `when` rules. A record's type is what the
    /// first rule that matches it names, and `None` if no rule does. Empty if there are no rules.
    pub fn types(&self) -> Vec<(Option<&str>, u64)> {
        self.types.by_name()
    }

    /// The `when` rules that no record matched, as they were written. Such a rule is most likely mistyped.
    /// There are none if a [limit](crate::Converter::limit) was reached, since later records may match.
    pub fn unmatched_rules(&self) -> Vec<&str> {
        if self.limit == Some(self.taken) { Vec::new() } else { self.types.unmatched_rules() }
    }

    /// What a conversion, an import or a rewrite has dropped, invented or altered, by kind and field.
    pub fn changes(&self) -> Vec<Alteration> {
        self.changes.alterations()
    }

    /// How each [expectation](crate::Converter::expect) has fared in each file that was read to its end.
    pub fn expectations(&self) -> &[Expectation] {
        &self.proof.expectations
    }

    /// Each of the [sums](crate::Converter::sum), as an exact decimal.
    pub fn sums(&self) -> Vec<(&str, String)> {
        spelt(&self.proof.sums)
    }

    /// The same, without the records that an [`Export`](crate::Export) or a check has rejected or filtered out.
    pub fn sums_kept(&self) -> Vec<(&str, String)> {
        spelt(if self.proof.sums_kept.is_empty() {
            &self.proof.sums
        } else {
            &self.proof.sums_kept
        })
    }

    /// Fails if a sum has grown too large, as that of several files can.
    #[doc(hidden)]
    pub fn require_sums(&self) -> Result<(), crate::Error> {
        self.proof.require_sums()
    }

    /// What did not come through as it was, in words for a user: the remarks, and a warning for each kind of change.
    #[doc(hidden)]
    pub fn losses(&self) -> Vec<String> {
        let first = self.first_fault();
        let words_for = |cause| {
            let words = match cause {
                Cause::SkippedRecord => {
                    format!("skipped {} of {}", self.bad_records, counted(self.records, "record"))
                }
                Cause::InvalidValue => {
                    format!("{} became null", counted(self.nulled_values, "invalid value"))
                }
                _ => return None,
            };
            Some((words, first.clone()))
        };
        [self.remarks.clone(), self.changes.warnings(words_for)].concat()
    }

    pub(crate) fn kept_records(&self) -> u64 {
        self.records.saturating_sub(self.filtered_records + self.bad_records)
    }

    /// As the end of a sentence.
    pub(crate) fn first_fault(&self) -> String {
        let first =
            self.first_refusal.clone().or_else(|| Some(self.faults().first()?.first.to_string()));
        first.map(|first| format!("; the first was at {first}")).unwrap_or_default()
    }

    /// How much of a limit this job has used, for the next file of the same job.
    #[doc(hidden)]
    pub fn taken(&self) -> u64 {
        self.taken
    }

    /// Counts a record that is left out for this error.
    #[cold]
    pub(crate) fn skip(&mut self, error: &Error) {
        self.bad_records += 1;
        self.skipped.push(error.clone());
        self.faults.add_error(error);
        self.changes.note(Cause::SkippedRecord, Subject::Record, error.record().unwrap_or(0));
    }

    /// Adds the findings for later records, and empties them.
    #[doc(hidden)]
    pub fn absorb(&mut self, later: &mut Self) {
        self.filtered_records += std::mem::take(&mut later.filtered_records);
        self.limit = self.limit.or(later.limit);
        self.taken += std::mem::take(&mut later.taken);
        self.records += std::mem::take(&mut later.records);
        self.bad_records += std::mem::take(&mut later.bad_records);
        self.nulled_values += std::mem::take(&mut later.nulled_values);
        self.guarded_cells += std::mem::take(&mut later.guarded_cells);
        self.first_refusal = self.first_refusal.take().or(later.first_refusal.take());
        later.skipped.clear();
        self.rows.append(&mut later.rows);
        self.remarks.append(&mut later.remarks);
        self.proof.absorb(&mut later.proof);
        self.faults.absorb(&mut later.faults);
        self.notes.absorb(&mut later.notes);
        self.filler.absorb(&mut later.filler);
        self.types.absorb(&mut later.types);
        self.changes.absorb(&mut later.changes);
    }
}

fn spelt(sums: &Sums) -> Vec<(&str, String)> {
    sums.iter().filter_map(|(text, sum)| Some((text.as_str(), (*sum)?.to_string()))).collect()
}

/// `1 record`, `2 records`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
