//! Control totals: what `expect` and `sum` count, as each record of a file goes by.
//!
//! They see every record in file order, before `where` leaves any out.

mod counter;
mod expectation;

use super::batch::Batch;
use super::shape::filter;
use crate::items::ItemId;
use crate::job::proof::Proof;
use crate::{Converter, Error, OnInvalid};
use cobol_layout_parser::internal::Filter;
use cobol_layout_runtime::internal::{Catalog, Fitted};
use counter::Counter;
use expectation::{Check, Solution};
use std::collections::HashSet;

pub(crate) struct Totals {
    catalog: &'static Catalog,
    checks: Vec<Check>,
    /// Each with its text.
    sums: Vec<(String, Counter)>,
    file_name: String,
}

impl Totals {
    /// `None` if there is nothing to count.
    pub fn new(converter: &Converter) -> Result<Option<Self>, Error> {
        if converter.counting.expectations.is_empty() && converter.counting.sums.is_empty() {
            return Ok(None);
        }
        let [expect, limit] = ["expect", "limit"].map(|name| converter.spelling().name(name));
        if !converter.counting.expectations.is_empty() && converter.choice.limit.is_some() {
            return Err(Error::Setting(format!(
                "{expect} is about a whole file, so it cannot go with {limit}"
            )));
        }
        if !converter.counting.expectations.is_empty() && converter.split.is_some() {
            return Err(Error::Setting(format!(
                "{expect} is about a whole file, and this is one split of it"
            )));
        }
        let (layout, catalog) = (&converter.layout, converter.layout.catalog());
        let check = |text: &String| Ok(Check::new(text, layout.expectation(text)?, catalog));
        // A settings file and a flag may name the same one.
        let mut seen = HashSet::new();
        let texts: Vec<&str> = converter
            .counting
            .sums
            .iter()
            .map(String::as_str)
            .filter(|text| seen.insert(*text))
            .collect();
        let summands = layout.sums(&texts).map_err(Error::Condition)?;
        let counters = summands.into_iter().map(|summand| Counter::new(summand, catalog));
        Ok(Some(Self {
            catalog,
            checks: converter
                .counting
                .expectations
                .iter()
                .map(check)
                .collect::<Result<_, _>>()
                .map_err(Error::Condition)?,
            sums: texts.into_iter().map(str::to_owned).zip(counters).collect(),
            file_name: converter.file_name.clone(),
        }))
    }

    /// What its conditions ask of the file.
    pub fn asks(&self) -> u8 {
        let of_sums = self.sums.iter().flat_map(|(_, counter)| counter.condition());
        let all = self.checks.iter().flat_map(Check::conditions).chain(of_sums);
        all.flatten().fold(0, |all, one: &Filter| all | filter::asks(one))
    }

    #[inline(never)]
    pub fn add(&mut self, record: &Fitted<'_>, number: u64) {
        for check in &mut self.checks {
            check.add(record, number);
        }
        for (_, counter) in &mut self.sums {
            counter.add(self.catalog, record, number);
        }
    }

    /// A record that does not fit its layout has no fields, and is only one of `COUNT(*)`.
    pub fn add_misfit(&mut self) {
        for check in &mut self.checks {
            check.add_misfit();
        }
    }

    /// The fields that an expectation equates to a total.
    pub fn totalled_fields(&self) -> impl Iterator<Item = ItemId> {
        let by_kind = self
            .checks
            .iter()
            .flat_map(Check::totalled_fields)
            .flat_map(|field| field.by_kind.iter().enumerate());
        by_kind.filter_map(|(kind, item)| Some((kind, (*item)?)))
    }

    /// Stores the totals so far in those of them that a record has. `bytes` are a copy of its own.
    pub fn fill(
        &mut self,
        record: Fitted<'_>,
        number: u64,
        bytes: &mut [u8],
    ) -> Result<(), cobol_layout_runtime::Error> {
        for check in &mut self.checks {
            let Some(Solution { item, value, truncates }) =
                check.solve(&Fitted { bytes, ..record }, number)
            else {
                continue;
            };
            let place = self.catalog.root(&record).child(bytes, item);
            let (node, range) = (place.node(), place.range(bytes));
            if node.format.read_number(&bytes[range.clone()]) == Ok(value) {
                continue;
            }
            if truncates {
                node.format.set_number(&mut bytes[range], value);
            } else {
                node.format
                    .try_set_number(&mut bytes[range], value)
                    .map_err(|fault| node.error(fault, &[]).refusing(value))?;
            }
        }
        Ok(())
    }

    /// Gives a batch's summary the sums of its records that have not been rejected.
    pub fn note_kept_sums(&self, batch: &mut Batch) {
        let Batch { bytes, entries, rejected, summary, .. } = batch;
        rejected.sort_unstable();
        let sum = |(text, counter): &(String, Counter)| {
            let mut counter = counter.clone();
            for entry in
                entries.iter().filter(|entry| rejected.binary_search(&entry.number).is_err())
            {
                counter.add(self.catalog, &entry.fitted(bytes), entry.number);
            }
            (text.clone(), counter.sum())
        };
        summary.proof.sums_kept = self.sums.iter().map(sum).collect();
    }

    /// Those to take the kept sums with, if a job has sums and can leave records out.
    pub fn for_kept_sums(converter: &Converter) -> Result<Option<Self>, Error> {
        let leaves_out =
            converter.on_invalid == OnInvalid::Skip || converter.filters().next().is_some();
        if leaves_out && !converter.counting.sums.is_empty() {
            Self::new(converter)
        } else {
            Ok(None)
        }
    }

    /// At the end of the file.
    pub fn finish(self) -> Proof {
        let mut proof = Proof::default();
        for check in self.checks {
            proof.expectations.push(check.finish(&self.file_name));
        }
        proof.sums = self.sums.into_iter().map(|(text, counter)| (text, counter.sum())).collect();
        proof
    }
}
