//! A batch of records to a `RecordBatch`, a column at a time.

use super::columns::{Byproducts, Column, Invalid};
use super::positions::{ABSENT, Cells, Positions};
use crate::OnInvalid;
use crate::batch::{Batch, BatchRecord};
use crate::plan::{CurrentRecord, Plan, Plans, Sink, Step};
use arrow_array::{ArrayRef, ListArray, RecordBatch, RecordBatchOptions, StructArray};
use arrow_buffer::{Buffer, NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, Field as ArrowField, Fields, Schema};
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Assembler {
    /// By record type.
    positions: Vec<Positions>,
    buffers: VecDeque<Buffer>,
}

type Named = (&'static str, ArrayRef);

impl Assembler {
    /// Columns are decoded in the hope that all is valid. If not, the records that must go are
    /// taken out of the batch, and the rest are decoded again.
    pub fn assemble(
        &mut self,
        plans: &Plans,
        projection: Option<&[usize]>,
        batch: &mut Batch,
    ) -> Result<RecordBatch, ArrowError> {
        loop {
            if !self.locate(plans, batch) {
                continue;
            }
            let mut byproducts = Byproducts {
                invalid: Vec::new(),
                reusable: self.buffers.len(),
                buffers: &mut self.buffers,
            };
            let columns =
                Self::columns(&self.positions, plans, projection, &batch.bytes, &mut byproducts)?;
            if byproducts.invalid.is_empty() || settle(plans, batch, byproducts.invalid) {
                let (fields, arrays) = describe(columns);
                return RecordBatch::try_new_with_options(
                    Arc::new(Schema::new(fields)),
                    arrays,
                    &RecordBatchOptions::new().with_row_count(Some(batch.entries.len())),
                );
            }
        }
    }

    /// Returns false if it had to take a record out of the batch.
    fn locate(&mut self, plans: &Plans, batch: &mut Batch) -> bool {
        self.positions.resize_with(plans.by_kind.len(), Positions::default);
        for (positions, plan) in self.positions.iter_mut().zip(&plans.by_kind) {
            positions.reset(plan);
        }
        let mut bad = Vec::new();
        CurrentRecord::for_each(plans, batch, |record| {
            for (kind, (positions, plan)) in
                self.positions.iter_mut().zip(&plans.by_kind).enumerate()
            {
                if kind == record.entry.kind {
                    plan.run(record, positions).inspect_err(|_| bad.push(record.entry.number))?
                } else {
                    positions.absent(plan, 0..plan.steps.len())
                }
            }
            Ok(())
        });
        remove(batch, &bad, plans.on_invalid)
    }

    fn columns<'a>(
        positions: &[Positions],
        plans: &'a Plans,
        projection: Option<&[usize]>,
        bytes: &[u8],
        byproducts: &mut Byproducts<'a, '_>,
    ) -> Result<Vec<Named>, ArrowError> {
        let (mut columns, mut count) = (Vec::new(), 0);
        let mut is_wanted = || {
            count += 1;
            projection.is_none_or(|projection| projection.contains(&(count - 1)))
        };
        for (plan, positions) in
            plans.by_kind.iter().zip(positions).filter(|(plan, _)| !plan.steps.is_empty())
        {
            let mut builder = Builder { plans, plan, positions, bytes, byproducts };
            let mut steps = if plans.is_mixed { 0..plan.steps.len() } else { 1..plan.steps.len() };
            columns.extend(builder.members(&mut steps, &mut is_wanted)?);
        }
        let Some(projection) = projection else { return Ok(columns) };
        if let Some(beyond) = projection.iter().find(|&&index| index >= count) {
            return Err(ArrowError::SchemaError(format!(
                "there is no column {beyond} among {count}"
            )));
        }
        let mut kept = projection.to_vec();
        kept.sort_unstable();
        kept.dedup();
        Ok(projection
            .iter()
            .map(|index| columns[kept.partition_point(|other| other < index)].clone())
            .collect())
    }
}

/// Takes out these records, or all from the first of them on. Returns whether there were none.
fn remove(batch: &mut Batch, numbers: &[u64], on_invalid: OnInvalid) -> bool {
    match numbers.first() {
        Some(_) if on_invalid == OnInvalid::Skip => {
            batch.entries.retain(|entry| numbers.binary_search(&entry.number).is_err())
        }
        Some(&first) => batch.entries.retain(|entry| entry.number < first),
        None => {}
    }
    numbers.is_empty()
}

/// Treats invalid values as the other formats do, in file order. Returns whether all became null.
fn settle(plans: &Plans, batch: &mut Batch, mut invalid: Vec<Invalid<'_>>) -> bool {
    let ends_record = |value: &Invalid<'_>| !plans.makes_null(value.field);
    // The nulls of the records that stay will be counted when they are decoded again.
    if invalid.iter().any(ends_record) {
        invalid.retain(ends_record);
    }
    invalid.sort_by_key(|value| value.position);
    let (mut rest, mut bad) = (invalid.iter().peekable(), Vec::new());
    CurrentRecord::for_each(plans, batch, |record| {
        let BatchRecord { start, len, number, .. } = *record.entry;
        while let Some(value) = rest.next_if(|value| value.position < start + len) {
            if let Some(at) = value.position.checked_sub(start) {
                record.invalid(value.field, at, value.fault).inspect_err(|_| bad.push(number))?;
            }
        }
        Ok(())
    });
    remove(batch, &bad, plans.on_invalid)
}

fn describe(columns: Vec<Named>) -> (Fields, Vec<ArrayRef>) {
    let fields = columns
        .iter()
        .map(|(name, array)| ArrowField::new(*name, array.data_type().clone(), true))
        .collect();
    (fields, columns.into_iter().map(|(_, array)| array).collect())
}

fn nulls(rows: &[u32]) -> Option<NullBuffer> {
    rows.contains(&ABSENT).then(|| rows.iter().map(|&row| row != ABSENT).collect())
}

struct Builder<'a, 'b, 'c> {
    plans: &'a Plans,
    plan: &'a Plan,
    positions: &'b Positions,
    bytes: &'b [u8],
    byproducts: &'b mut Byproducts<'a, 'c>,
}

impl Builder<'_, '_, '_> {
    /// The columns of the steps up to the end of their group. `is_wanted` is asked of each in turn.
    fn members(
        &mut self,
        steps: &mut Range<usize>,
        is_wanted: &mut dyn FnMut() -> bool,
    ) -> Result<Vec<Named>, ArrowError> {
        let mut columns = Vec::new();
        while let Some(step) = steps.next() {
            let rows = &self.positions.0[step];
            match &self.plan.steps[step] {
                Step::Run(run) => {
                    for field in run.fields.iter().filter(|_| is_wanted()) {
                        let distance = field.offset.wrapping_sub(run.fields[0].offset);
                        let column = Column {
                            cells: Cells { field, rows, distance, bytes: self.bytes },
                            plans: self.plans,
                        };
                        columns.push((field.node.key, column.decode(self.byproducts)?));
                    }
                }
                Step::Open(node, _) => {
                    let wanted = is_wanted();
                    let (fields, arrays) = describe(self.members(steps, &mut || wanted)?);
                    if wanted {
                        columns.push((
                            if node.key.is_empty() { node.name } else { node.key },
                            Arc::new(StructArray::try_new(fields, arrays, nulls(rows))?),
                        ));
                    }
                }
                Step::Table(table) => {
                    let wanted = is_wanted();
                    if let Some((_, elements)) =
                        self.members(&mut (step + 1..table.end), &mut || wanted)?.pop()
                    {
                        let offsets = OffsetBuffer::from_lengths(
                            rows.iter()
                                .map(|&count| if count == ABSENT { 0 } else { count as usize }),
                        );
                        let element = Arc::new(ArrowField::new_list_field(
                            elements.data_type().clone(),
                            true,
                        ));
                        columns.push((
                            table.node.key,
                            Arc::new(ListArray::try_new(element, offsets, elements, nulls(rows))?),
                        ));
                    }
                    steps.start = table.end;
                }
                Step::Close => break,
                Step::Alternative { .. } | Step::Follow(_) => {}
            }
        }
        Ok(columns)
    }
}
