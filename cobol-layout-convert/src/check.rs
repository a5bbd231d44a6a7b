//! Reading every value, and counting what is wrong.

use crate::batch::Batch;
use crate::plan::{CurrentRecord, FastPath, Outcome, OutputNeeds, PlannedItem, Plans, Run, Sink};
use crate::text_buffer::{TextBuffer, read};
use crate::{Converter, Error, OnInvalid, Summary};
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Fault, FixedPoint, SLACK};
use cobol_layout_runtime::internal::{Kernels, Task};
use std::io::Read;

pub(crate) const NEEDS: OutputNeeds = OutputNeeds { is_plain: |_| true, keeps_empty_groups: false };

pub(crate) fn run(converter: &Converter, input: impl Read + Send) -> Result<Summary, Error> {
    let converter = converter.clone().on_invalid(OnInvalid::Skip);
    let plans = Plans::new(&converter, NEEDS)?;
    let work = |batch: &mut Batch, scratch: &mut TextBuffer| {
        CurrentRecord::for_each(&plans, batch, |record| {
            let mut checker = Checker { scratch, is_bad: false };
            plans.by_kind[record.entry.kind].run(record, &mut checker)?;
            record.summary.bad_records += u64::from(checker.is_bad);
            Ok(())
        });
    };
    match converter.process(input, Converter::batch_limits(&plans), work, |_| Ok(())) {
        (mut summary, Err(Error::Data(error))) if error.kind() != ErrorKind::Io => {
            (summary.records, summary.bad_records) = (summary.records + 1, summary.bad_records + 1);
            summary.faults.add_error(&error);
            Ok(summary)
        }
        (summary, outcome) => outcome.map(|()| summary),
    }
}

struct Checker<'a> {
    scratch: &'a mut TextBuffer,
    is_bad: bool,
}

impl Sink for Checker<'_> {
    fn run(
        &mut self,
        _: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> Outcome {
        record.plans.isa.run(CheckFields { checker: self, run, displacement, record });
        Ok(())
    }
}

impl Checker<'_> {
    #[inline(never)]
    fn look_closer(&mut self, field: &PlannedItem, at: usize, record: &mut CurrentRecord<'_>) {
        let bytes = &record.bytes[at..at + field.len];
        let (fault, is_refused) = match read(field, bytes) {
            Err(fault) => (Err(fault), fault != Fault::Blank && !field.is_lenient),
            Ok(_) => (field.node.format.validate(bytes), false),
        };
        if let Err(error) = fault.map_err(|fault| record.error(field, at, fault)) {
            if is_refused { &mut record.summary.faults } else { &mut record.summary.notes }
                .add_error(&error);
            self.is_bad |= is_refused;
        }
    }
}

struct CheckFields<'a, 'b, 'c> {
    checker: &'a mut Checker<'b>,
    run: &'a Run,
    displacement: u32,
    record: &'a mut CurrentRecord<'c>,
}

impl Task for CheckFields<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, kernels: impl Kernels) {
        let Self { checker, run, displacement, record } = self;
        for field in &run.fields {
            let at = field.offset.wrapping_add(displacement) as usize;
            let (source, bytes) = (&record.bytes[at..], &record.bytes[at..at + field.len]);
            let is_sound = match &field.fast_path {
                FastPath::Text => kernels
                    .copy_text(
                        &record.plans.text,
                        source,
                        field.len,
                        checker.scratch.room(field.len + SLACK),
                    )
                    .is_some(),
                FastPath::Packed(codec) => codec.validate(bytes).is_ok(),
                FastPath::Zoned(codec) => codec.validate(bytes).is_ok(),
                FastPath::Binary(codec) => codec.validate(bytes).is_ok(),
                FastPath::Exact(_) => field.node.format.validate(bytes).is_ok(),
                FastPath::None => false,
            };
            if !is_sound {
                checker.look_closer(field, at, record);
            }
        }
    }
}
