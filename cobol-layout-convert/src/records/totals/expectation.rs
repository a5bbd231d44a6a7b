//! One expectation, held to one file.
//!
//! Under SINCE, the file is cut into *lots*. A lot starts with a record of which that condition is true, and is checked
//! at the record that has the expectation's field. If one record is both, it ends its
//! lot, and the next starts after it.

use super::counter::Counter;
use crate::Expectation;
use crate::items::only;
use crate::job::proof::add_exactly;
use crate::records::shape::filter::is_true_of;
use cobol_layout_parser::internal::{ExpectedTotals, Filter, NamedNumber};
use cobol_layout_runtime::internal::{Catalog, Fitted, Number, accepts};

pub(super) struct Solution {
    pub item: u32,
    pub value: Number,
    pub truncates: bool,
}

pub(super) struct Check {
    text: String,
    catalog: &'static Catalog,
    /// Each counter with whether it is subtracted.
    sides: [Vec<(Counter, bool)>; 2],
    accepted: u8,
    since: Option<Vec<Filter>>,
    receiving_side: Option<usize>,
    /// The first record of a lot that has not been checked yet.
    open_lot: Option<u64>,
    /// The record at which a lot was last checked.
    checked_at: u64,
    /// The first that has failed, or else the last.
    verdict: Option<Expectation>,
}

impl Check {
    pub fn new(text: &str, expected: ExpectedTotals, catalog: &'static Catalog) -> Self {
        let ExpectedTotals { sides, accepted, since, receiving_side } = expected;
        let sides = sides.map(|side| {
            side.into_iter()
                .map(|(summand, minus)| (Counter::new(summand, catalog), minus))
                .collect()
        });
        Self {
            text: text.to_owned(),
            catalog,
            sides,
            accepted,
            since,
            receiving_side,
            open_lot: None,
            checked_at: 0,
            verdict: None,
        }
    }

    fn counters(&self) -> impl Iterator<Item = &Counter> {
        self.sides.iter().flatten().map(|(counter, _)| counter)
    }

    #[inline(always)]
    fn for_each_counter(&mut self, mut change: impl FnMut(&mut Counter)) {
        for side in &mut self.sides {
            for (counter, _) in side {
                change(counter);
            }
        }
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Vec<Filter>> {
        self.counters().filter_map(Counter::condition).chain(&self.since)
    }

    pub fn add_misfit(&mut self) {
        self.for_each_counter(Counter::add_misfit);
    }

    #[inline(always)]
    pub fn add(&mut self, record: &Fitted<'_>, number: u64) {
        let catalog = self.catalog;
        match &self.since {
            None => self.for_each_counter(|counter| counter.add(catalog, record, number)),
            Some(since) => self.add_to_lot(record, number, is_true_of(since, catalog, record)),
        }
    }

    fn add_to_lot(&mut self, record: &Fitted<'_>, number: u64, is_boundary: bool) {
        let catalog = self.catalog;
        let is_own = |counter: &Counter| counter.is_field_of(catalog, record);
        // A header may hold one field of the expectation, and its trailer another.
        let is_checked = if is_boundary {
            self.counters().filter(|counter| counter.field().is_some()).all(is_own)
        } else {
            self.counters().any(is_own)
        };
        if is_boundary && !is_checked {
            self.end_lot();
            self.open_lot = Some(number);
        }
        self.for_each_counter(|counter| counter.add(catalog, record, number));
        if is_checked {
            (self.open_lot, self.checked_at) = (None, number);
            self.note(Expectation { record: Some(number), ..self.judge() });
            if is_boundary {
                self.for_each_counter(Counter::reset);
            }
        }
    }

    /// The fields that it equates to a total.
    pub fn totalled_fields(&self) -> impl Iterator<Item = &NamedNumber> {
        let is_equation = self.accepted == accepts::EQUAL && self.counters().any(Counter::is_total);
        self.counters().filter_map(Counter::field).filter(move |_| is_equation)
    }

    /// If this record has just one of those, its item, and the value that would make the expectation hold.
    pub fn solve(&mut self, record: &Fitted<'_>, number: u64) -> Option<Solution> {
        let catalog = self.catalog;
        self.totalled_fields().next()?;
        let own = only(self.counters().filter(|counter| counter.is_field_of(catalog, record)))?;
        let item = own.field()?.by_kind[record.kind]?;
        // All goes to the left, where it must come to zero.
        let (mut others, mut is_own_negative) = (Number::ZERO, false);
        for (side, is_right) in self.sides.iter_mut().zip([false, true]) {
            for (counter, is_subtracted) in side {
                let is_negative = *is_subtracted != is_right;
                if counter.is_field_of(catalog, record) {
                    is_own_negative = is_negative;
                } else if counter.field().is_some() && counter.records() == 0 {
                    return None;
                } else {
                    let value = counter.after(catalog, record, number, Counter::value).ok()?;
                    others = add_exactly(
                        others,
                        Number { negative: value.negative != is_negative, ..value },
                    )?;
                }
            }
        }
        let value = Number {
            negative: others.negative == is_own_negative && others.magnitude != 0,
            ..others
        };
        Some(Solution { item, value, truncates: self.receiving_side.is_some() })
    }

    /// A lot that was never checked has lost its trailer. So have the records that were counted after one.
    fn end_lot(&mut self) {
        let last_counted = self
            .counters()
            .filter(|counter| !counter.counts_every_record())
            .map(Counter::last_record)
            .max();
        let strays = last_counted.filter(|&last| last > self.checked_at);
        if let Some(record) = self.open_lot.take().or(strays) {
            let names: Vec<&str> = self
                .counters()
                .filter_map(Counter::field)
                .map(|field| field.name.as_str())
                .collect();
            let why = format!("the lot of this record has no {}", names.join(" or no "));
            self.note(Expectation {
                record: Some(record),
                holds: false,
                why: Some(why),
                ..self.judge()
            });
        }
        self.for_each_counter(Counter::reset);
    }

    fn note(&mut self, verdict: Expectation) {
        if self.verdict.as_ref().is_none_or(|earlier| earlier.holds) {
            self.verdict = Some(verdict);
        }
    }

    pub fn finish(mut self, file: &str) -> Expectation {
        if self.since.is_some() {
            self.end_lot();
        } else {
            self.note(self.judge());
        }
        // A file with no lots has nothing to disagree with.
        let verdict = self.verdict.take().unwrap_or_else(|| Expectation {
            holds: true,
            why: None,
            ..self.judge()
        });
        Expectation { file: file.to_owned(), ..verdict }
    }

    fn side(&self, position: usize) -> Result<Number, String> {
        let mut total = Number::ZERO;
        for (counter, is_subtracted) in &self.sides[position] {
            match (counter.field(), counter.records()) {
                (Some(field), 0) => {
                    return Err(format!(
                        "no record has {}; has the file lost its end?",
                        field.name
                    ));
                }
                (Some(field), records @ 2..) if self.since.is_none() => {
                    return Err(format!(
                        "{records} records have {}, and it must be in one; for one in each lot, add SINCE",
                        field.name
                    ));
                }
                _ => {}
            }
            let value = counter.value()?;
            let signed = Number { negative: value.negative != *is_subtracted, ..value };
            total = add_exactly(total, signed).ok_or("a total has more than 38 digits")?;
        }
        Ok(total)
    }

    /// As the totals stand now.
    fn judge(&self) -> Expectation {
        let mut sides = [self.side(0), self.side(1)];
        if let Some(receiving) = self.receiving_side
            && let (Some(node), Ok(sent)) =
                (self.sides[receiving][0].0.node(), &mut sides[1 - receiving])
        {
            let mut field = vec![0; node.len as usize];
            node.format.set_number(&mut field, *sent);
            *sent = node.format.read_number(&field).unwrap_or(*sent);
        }
        let [left, right] = sides.each_ref().map(|side| side.as_ref().ok().map(Number::to_string));
        let (holds, why) = match sides {
            [Ok(left), Ok(right)] => (accepts::has(self.accepted, left.compare(right)), None),
            [Err(why), _] | [_, Err(why)] => (false, Some(why)),
        };
        let record = self
            .counters()
            .filter(|counter| counter.field().is_some())
            .map(Counter::last_record)
            .max();
        let record = record.filter(|&record| record > 0);
        Expectation {
            text: self.text.clone(),
            file: String::new(),
            holds,
            left,
            right,
            record,
            why,
        }
    }
}
