//! Reading every value, and counting what is wrong.

use super::unread::Unread;
use crate::decode::plan::{
    Classes, Columns, CurrentRecord, DecodeResult, FastPath, Key, Occurrences, OutputNeeds,
    PlannedItem, Plans, Run, Scope, Sieve, Sift, Sink, Step,
};
use crate::items::holds_data;
use crate::records::batch::{Batch, Batches, Originals};
use crate::records::shape::Shape;
use crate::records::totals::Totals;
use crate::vector::{ByteClasses, Kernels, Task};
use crate::{Converter, Error, OnInvalid, Summary};
use cobol_layout_columns::internal::SLACK;
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Fault, FixedPoint, Format, Node, Value};
use std::io::Read;
use std::sync::Arc;

pub(crate) const NEEDS: OutputNeeds = OutputNeeds {
    is_plain: |_| true,
    keeps_empty_groups: false,
    wants_filler: false,
    wants_hidden_ends: false,
    columns: Columns::Nested,
    children: None,
};
pub(crate) const NEEDS_WITH_FILLER: OutputNeeds = OutputNeeds { wants_filler: true, ..NEEDS };

/// Plans for every record by itself, and a sieve for each of their runs.
pub(crate) struct Checks {
    pub plans: Plans,
    table: ByteClasses,
    /// By record type and step.
    sieves: Vec<Vec<Option<Sieve>>>,
    /// By record type.
    record_sieves: Vec<Option<Sieve>>,
}

impl Checks {
    pub fn new(converter: &Converter, shape: &Shape) -> Result<Self, Error> {
        Self::with_needs(converter, shape, NEEDS)
    }

    fn with_needs(converter: &Converter, shape: &Shape, needs: OutputNeeds) -> Result<Self, Error> {
        let (plans, mut classes) =
            (Plans::new(converter, shape, Scope::Records, needs)?, Classes::new());
        let mut sieve = |step: &Step| match step {
            Step::Run(run) => Some(Sieve::of_run(run, &mut classes, &plans.text)),
            _ => None,
        };
        let sieves =
            plans.by_kind.iter().map(|plan| plan.steps.iter().map(&mut sieve).collect()).collect();
        let record_sieves = plans
            .by_kind
            .iter()
            .map(|plan| Sieve::of_record(plan, &mut classes, &plans.text))
            .collect();
        Ok(Self { plans, table: classes.table, sieves, record_sieves })
    }

    /// Has the `checker` see each field that may be unsound, and those that are added to the record.
    #[inline(always)]
    fn check(&self, record: &mut CurrentRecord<'_>, checker: &mut Checker<'_>) -> DecodeResult {
        let (kind, bytes, len) = (record.entry.kind, record.bytes, record.entry.len);
        let passes = |sieve| {
            crate::vector::run(self.plans.isa, Sift { sieve, table: &self.table, bytes, len })
        };
        if !self.record_sieves[kind].as_ref().is_some_and(passes) {
            self.plans.by_kind[kind].run(record, checker)?;
        }
        checker.sieves = &[];
        record.run_added(checker)
    }

    fn checker<'a>(&'a self, record: &CurrentRecord<'_>, scratch: &'a mut Vec<u8>) -> Checker<'a> {
        let sieves = &self.sieves[record.entry.kind];
        Checker { table: &self.table, sieves, scratch, is_bad: false, refusal: None }
    }
}

/// The `objection` to how the file is read counts only if no fault is found, since faults say more.
pub(crate) fn run(
    converter: &Converter,
    input: impl Read + Send,
    objection: Option<Error>,
) -> Result<Summary, Error> {
    let converter = converter.clone().on_invalid(OnInvalid::Skip);
    let shape = Arc::new(Shape::new(&converter)?);
    let checks @ Checks { plans, .. } = &Checks::with_needs(&converter, &shape, NEEDS_WITH_FILLER)?;
    // FILLER has a list of its own here.
    let unread = Unread::new(&converter.clone().giving("filler"), &shape)?;
    let kept_sums = Totals::for_kept_sums(&converter)?;
    let work = |batch: &mut Batch, scratch: &mut Vec<u8>| {
        let mut bad = Vec::new();
        CurrentRecord::for_each(plans, batch, |record| {
            let mut checker = checks.checker(record, scratch);
            checks.check(record, &mut checker)?;
            record.summary.bad_records += u64::from(checker.is_bad);
            bad.extend((checker.is_bad && kept_sums.is_some()).then_some(record.entry.number));
            Ok(())
        });
        if let Some(unread) = &unread {
            unread.note(batch);
        }
        if let Some(totals) = &kept_sums {
            batch.rejected.append(&mut bad);
            totals.note_kept_sums(batch);
        }
    };
    let batches =
        Batches::new(input, &converter, &shape, Originals::Forgotten).with_totals(&converter)?;
    // A check writes nothing, so the records that it passes over are not lost.
    let forget_changes = |batch: &mut Batch, _: &mut Vec<u8>| {
        batch.summary.changes.take_back(0);
        Ok(())
    };
    let (summary, outcome) = match converter.process(
        batches,
        plans.batch_limits(),
        converter.new_summary(),
        work,
        forget_changes,
    ) {
        (mut summary, Err(Error::Data(error))) if error.kind() != ErrorKind::Io => {
            (summary.records, summary.bad_records) = (summary.records + 1, summary.bad_records + 1);
            summary.faults.add_error(&error);
            (summary, Ok(()))
        }
        ended => ended,
    };
    // A check that has found something has still done its work, but its report is not ok.
    let objection = objection.filter(|_| summary.bad_records == 0);
    let outcome = objection.map_or(outcome, Err).and_then(|()| summary.proof.require_sums());
    if let Some(report) = &converter.report {
        let notes = if converter.is_strict { summary.notes() } else { Vec::new() };
        if let Some(count) = summary.faults().into_iter().chain(notes).next() {
            report.fail(&count.first.to_string());
        }
        report.add(&summary, outcome.as_ref().err().or(summary.proof.require_all().err().as_ref()));
    }
    outcome.map(|()| summary)
}

/// Takes out the records that would fail, and their descendants; or if that ends the conversion, all
/// from the first one's family on. What is left can then be printed in any order, and to several files.
pub(crate) fn screen(checks: &Checks, batch: &mut Batch, scratch: &mut Vec<u8>) {
    let plans = &checks.plans;
    // In file order. A record's parent comes before it.
    let mut bad: Vec<u64> = Vec::new();
    CurrentRecord::for_each(plans, batch, |record| {
        let mut checker = Checker { refusal: Some(Ok(())), ..checks.checker(record, scratch) };
        let mut check = || {
            if bad.binary_search(&record.entry.parent).is_ok() {
                let error = cobol_layout_runtime::Error::new(Fault::LostParent);
                return Err(error.in_record(record.entry.number, record.entry.offset).into());
            }
            checks.check(record, &mut checker)?;
            checker.refusal.take().unwrap_or(Ok(()))
        };
        check().inspect_err(|_| bad.push(record.entry.number))
    });
    let Some(&first) = bad.first() else { return };
    if plans.on_invalid == OnInvalid::Skip {
        return batch.entries.retain(|entry| bad.binary_search(&entry.number).is_err());
    }
    let position = batch.entries.partition_point(|entry| entry.number < first);
    let root = batch.entries[..=position]
        .iter()
        .rposition(|entry| entry.role.is_some() && entry.parent == 0);
    batch.entries.truncate(root.unwrap_or(position));
}

struct Checker<'a> {
    table: &'a ByteClasses,
    /// By step.
    sieves: &'a [Option<Sieve>],
    scratch: &'a mut Vec<u8>,
    is_bad: bool,
    /// If this is there, nothing is counted, and it gets the first value that a conversion would refuse.
    refusal: Option<DecodeResult>,
}

impl Sink for Checker<'_> {
    fn run(
        &mut self,
        step: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        let displacements = std::iter::once(displacement);
        crate::vector::run(
            record.plans.isa,
            CheckFields { checker: self, step, run, displacements, record },
        );
        Ok(())
    }

    #[inline(always)]
    fn flat_table(
        &mut self,
        step: usize,
        _: Option<(&'static Node, &Key)>,
        run: &Run,
        all: Occurrences<'_>,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        let displacements = all.displacements();
        crate::vector::run(
            record.plans.isa,
            CheckFields { checker: self, step, run, displacements, record },
        );
        Ok(())
    }
}

impl Checker<'_> {
    #[inline(never)]
    fn look_closer(&mut self, field: &PlannedItem, at: usize, record: &mut CurrentRecord<'_>) {
        let bytes = field.bytes(record.bytes, at);
        if field.is_filler() {
            if !field.is_lenient && holds_data(field.node, bytes) {
                let error = record.error(field, at, Fault::DataInFiller);
                record.summary.filler.add_error(&error);
            }
            return;
        }
        if let Some(refusal) = &mut self.refusal {
            if let Err(fault) = field.read(bytes)
                && fault != Fault::Blank
                && refusal.is_ok()
                && !record.plans.makes_null(field)
            {
                *refusal = Err(record.error(field, at, fault).into());
            }
            return;
        }
        let (fault, is_refused) = match field.read(bytes) {
            Ok(Value::Text(_) | Value::Date(_) | Value::Timestamp(_)) => return,
            Err(Fault::Blank) if matches!(field.node.format, Format::Date(_)) => return,
            Err(fault) => (Err(fault), fault != Fault::Blank && !field.is_lenient),
            Ok(_) => (field.node.format.validate(bytes), false),
        };
        let Err(fault) = fault else { return };
        self.is_bad |= is_refused;
        let offset = record.entry.offset + at as u64;
        let counts =
            if is_refused { &mut record.summary.faults } else { &mut record.summary.notes };
        if !counts.add_repeat(field.node, fault, offset) {
            let error = record.error(field, at, fault);
            if is_refused { &mut record.summary.faults } else { &mut record.summary.notes }
                .add_error(&error);
        }
    }
}

struct CheckFields<'a, 'b, 'c, D> {
    checker: &'a mut Checker<'b>,
    step: usize,
    run: &'a Run,
    /// One for each occurrence of the run.
    displacements: D,
    record: &'a mut CurrentRecord<'c>,
}

impl<D: Iterator<Item = u32>> Task for CheckFields<'_, '_, '_, D> {
    type Output = ();

    #[inline(always)]
    fn run(self, kernels: impl Kernels) {
        let Self { checker, step, run, displacements, record } = self;
        for displacement in displacements {
            let others = match checker.sieves.get(step) {
                Some(Some(sieve))
                    if sieve.passes(
                        kernels,
                        checker.table,
                        (record.bytes, record.entry.len),
                        displacement,
                    ) =>
                {
                    Some(&sieve.others)
                }
                _ => None,
            };
            for index in 0..others.map_or(run.fields.len(), Vec::len) {
                let field = &run.fields[others.map_or(index, |others| others[index])];
                let at = field.offset.wrapping_add(displacement) as usize;
                let (source, bytes) = (&record.bytes[at..], field.bytes(record.bytes, at));
                let is_sound = match &field.fast_path {
                    FastPath::Text => {
                        checker.scratch.resize(checker.scratch.len().max(field.len + SLACK), 0);
                        kernels
                            .copy_text(&record.plans.text, source, field.len, checker.scratch)
                            .is_some()
                    }
                    FastPath::Packed(codec) => codec.validate(bytes).is_ok(),
                    FastPath::Zoned(codec) => codec.validate(bytes).is_ok(),
                    FastPath::Binary(codec) => codec.validate(bytes).is_ok(),
                    FastPath::Exact(_) => field.node.format.validate(bytes).is_ok(),
                    FastPath::None => is_sound_without_reading(field, bytes),
                };
                if !is_sound {
                    checker.look_closer(field, at, record);
                }
            }
        }
    }
}

/// For a field that has no fast path. `false` says only that it needs a closer look.
#[inline]
fn is_sound_without_reading(field: &PlannedItem, bytes: &[u8]) -> bool {
    match &field.node.format {
        _ if field.is_filler() => {
            field.node.value.is_some_and(|value| value.bytes.iter().eq(bytes))
        }
        _ if field.is_distrusted => false,
        Format::Text(_) | Format::Varchar(_) => false,
        // Finding its digits is slow.
        Format::Float(codec) => codec.get(bytes).is_finite(),
        format => format.validate(bytes).is_ok(),
    }
}
