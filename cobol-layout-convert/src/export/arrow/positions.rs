//! The first pass over a batch: where each record has each run of fields, and how long its tables are.

use crate::decode::plan::{
    CurrentRecord, DecodeResult, Key, OccursStep, Plan, PlannedItem, Run, Sink, Step,
};
use cobol_layout_runtime::internal::Node;
use std::ops::Range;

/// In place of a position, a count or a group, for an alternative that the record does not use.
pub(super) const ABSENT: u32 = u32::MAX;

/// One field's bytes in each of many rows.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a, 'b> {
    pub field: &'a PlannedItem,
    /// For each row, the position of the run that the field is in, or `ABSENT`.
    pub rows: &'b [u32],
    /// From there to the field, modulo 2^32.
    pub distance: u32,
    pub bytes: &'b [u8],
}

impl Cells<'_, '_> {
    #[inline(always)]
    pub fn position(&self, row: u32) -> usize {
        row.wrapping_add(self.distance) as usize
    }
}

/// For each step, one number for each row of its column: the position in the batch of a run's
/// first field, a table's count, or 0 for a group. The step before a run of counted bytes has their lengths.
#[derive(Default)]
pub(super) struct Positions(pub Vec<Vec<u32>>);

impl Positions {
    pub fn reset(&mut self, plan: &Plan) {
        self.0.resize_with(plan.steps.len(), Vec::new);
        self.0.iter_mut().for_each(Vec::clear);
    }
}

impl Sink for Positions {
    #[inline(always)]
    fn run(
        &mut self,
        step: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        self.0[step]
            .push(record.entry.start as u32 + run.fields[0].offset.wrapping_add(displacement));
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, step: usize, _: &'static Node, _: &Key) {
        self.0[step].push(0);
    }

    fn begin_table(&mut self, step: usize, _: &OccursStep, count: usize) {
        self.0[step].push(count as u32);
    }

    fn counted(
        &mut self,
        step: usize,
        run: &Run,
        displacement: u32,
        len: usize,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        self.0[step - 1].push(len as u32);
        self.run(step, run, displacement, record)
    }

    fn null(&mut self, step: usize, _: &Run, _: u32, _: &CurrentRecord<'_>) {
        self.0[step - 1].push(ABSENT);
        self.0[step].push(ABSENT);
    }

    fn absent(&mut self, plan: &Plan, mut steps: Range<usize>) {
        while let Some(step) = steps.next() {
            self.0[step].push(ABSENT);
            if let Step::Table(table) = &plan.steps[step] {
                steps.start = table.end;
            }
        }
    }
}
