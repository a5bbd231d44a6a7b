//! A batch of records to a `RecordBatch`, a column at a time.

use super::columns::{Byproducts, Column, Invalid};
use super::generated;
use super::positions::{ABSENT, Cells, Positions};
use super::presence::{Gathered, nulls};
use crate::OnInvalid;
use crate::decode::plan::{CurrentRecord, Nested, Plan, Plans, Sink, Step};
use crate::decode::rows::ERRORS_COLUMN;
use crate::records::batch::{Batch, BatchRecord};
use arrow_array::{ArrayRef, ListArray, RecordBatch, RecordBatchOptions, StructArray};
use arrow_buffer::{Buffer, OffsetBuffer};
use arrow_schema::{ArrowError, Field as ArrowField, Fields, Schema};
use cobol_layout_runtime::internal::Fault;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Assembler {
    /// By record type.
    positions: Vec<Positions>,
    /// For each added column, where each record ends, or `ABSENT`.
    ends: Vec<Vec<u32>>,
    /// By nested list.
    children: Vec<Assembler>,
    buffers: VecDeque<Buffer>,
    /// Short decimals are given as the integers that Parquet stores.
    pub is_physical: bool,
}

type Named = (&'static str, ArrayRef);

impl Assembler {
    /// The rows among a batch's records, with their lists. Unless all are rows, it must have been screened.
    pub fn assemble(
        &mut self,
        plans: &Plans,
        projection: Option<&[usize]>,
        batch: &mut Batch,
        is_row: &dyn Fn(&BatchRecord) -> bool,
    ) -> Result<RecordBatch, ArrowError> {
        if plans.nested.is_empty() && batch.entries.iter().all(is_row) {
            return self.assemble_flat(plans, projection, batch, Vec::new());
        }
        self.children.resize_with(plans.nested.len(), Self::default);
        let mut lists = Vec::new();
        for (list, assembler) in plans.nested.iter().zip(&mut self.children) {
            assembler.is_physical = self.is_physical;
            lists.push((list.name, assembler.list(list, batch, is_row)?));
        }
        let rows = batch.entries.iter().copied().filter(is_row).collect();
        let all = std::mem::replace(&mut batch.entries, rows);
        let assembled = self.assemble_flat(plans, projection, batch, lists);
        batch.entries = all;
        assembled
    }

    /// For each row its children, or null if it is of another type than their parent's.
    fn list(
        &mut self,
        list: &Nested,
        batch: &mut Batch,
        is_row: &dyn Fn(&BatchRecord) -> bool,
    ) -> Result<ArrayRef, ArrowError> {
        let (mut counts, mut numbers) = (Vec::new(), Vec::new());
        for (position, row) in batch.entries.iter().enumerate().filter(|(_, entry)| is_row(entry)) {
            let before = numbers.len();
            let is_parent = row.role == Some(list.parent_role);
            if is_parent {
                numbers.extend(
                    list.children(&batch.entries, position)
                        .map(|child| batch.entries[child].number),
                );
            }
            counts.push(if is_parent { (numbers.len() - before) as u32 } else { ABSENT });
        }
        let is_child = |entry: &BatchRecord| numbers.binary_search(&entry.number).is_ok();
        list_of(
            &counts,
            Arc::new(StructArray::from(self.assemble(&list.plans, None, batch, &is_child)?)),
        )
    }

    /// Columns are decoded in the hope that all is valid. If not, the records that must go are
    /// taken out of the batch, and the rest are decoded again.
    fn assemble_flat(
        &mut self,
        plans: &Plans,
        projection: Option<&[usize]>,
        batch: &mut Batch,
        lists: Vec<Named>,
    ) -> Result<RecordBatch, ArrowError> {
        loop {
            if !self.locate(plans, batch) {
                continue;
            }
            let mut byproducts = Byproducts {
                invalid: Vec::new(),
                changed: Vec::new(),
                reusable: self.buffers.len(),
                is_physical: self.is_physical,
                buffers: &mut self.buffers,
            };
            let columns = Self::columns(
                (&self.positions, &self.ends),
                plans,
                projection,
                batch,
                &lists,
                &mut byproducts,
            )?;
            if byproducts.invalid.is_empty() || settle(plans, batch, byproducts.invalid) {
                for (cause, field, position) in byproducts.changed {
                    let entry = batch.entries.partition_point(|entry| entry.start <= position) - 1;
                    batch.summary.changes.note(cause, field.node, batch.entries[entry].number);
                }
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
        self.ends.clear();
        self.ends.resize_with(plans.added.len(), Vec::new);
        let mut bad = Vec::new();
        CurrentRecord::for_each(plans, batch, |record| {
            for (ends, added) in self.ends.iter_mut().zip(&plans.added) {
                let end = (record.entry.start + record.entry.len) as u32;
                ends.push(if record.has_value_in(added) { end } else { ABSENT });
            }
            for (positions, plan) in self.positions.iter_mut().zip(&plans.by_kind) {
                if plan.kind == record.entry.kind {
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
        (positions, ends): (&[Positions], &[Vec<u32>]),
        plans: &'a Plans,
        projection: Option<&[usize]>,
        batch: &Batch,
        lists: &[Named],
        byproducts: &mut Byproducts<'a, '_>,
    ) -> Result<Vec<Named>, ArrowError> {
        let (mut columns, mut count) = (Vec::new(), 0);
        let mut is_wanted = || {
            count += 1;
            projection.is_none_or(|projection| projection.contains(&(count - 1)))
        };
        let bytes = &batch.bytes[..];
        for key in &plans.keys {
            if is_wanted() {
                columns.push((key.name, generated::key(&key.value, &batch.entries)));
            }
        }
        for (plan, positions) in
            plans.by_kind.iter().zip(positions).filter(|(plan, _)| !plan.steps.is_empty())
        {
            let mut builder = Builder { plans, plan, positions, bytes, byproducts };
            let mut steps = usize::from(!plans.is_mixed && !plans.is_flat)..plan.steps.len();
            columns.extend(builder.members(&mut steps, &mut is_wanted)?);
        }
        for (added, rows) in plans.added.iter().zip(ends) {
            if !is_wanted() {
                continue;
            }
            let field = &added.run.fields[0];
            let column =
                Column { cells: Cells { field, rows, distance: field.offset, bytes }, plans };
            columns.push((field.name, column.decode(Gathered::new(rows).as_ref(), byproducts)?));
        }
        for list in lists {
            if is_wanted() {
                columns.push(list.clone());
            }
        }
        if plans.has_errors_column && is_wanted() {
            let is_all_valid = projection.is_none()
                && byproducts.invalid.iter().all(|value| value.fault == Fault::Blank);
            let suspects = if is_all_valid { &[][..] } else { &batch.entries };
            columns.push((ERRORS_COLUMN, generated::errors(plans, batch, suspects)?));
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
    invalid.sort_by_key(|value| (value.position, std::ptr::from_ref(value.field)));
    // The rows of one record may share a value.
    invalid.dedup_by_key(|value| (value.position, std::ptr::from_ref(value.field)));
    let (mut rest, mut bad) = (invalid.iter().peekable(), Vec::new());
    CurrentRecord::for_each(plans, batch, |record| {
        let BatchRecord { start, len, number, .. } = *record.entry;
        let added_len = plans
            .added
            .last()
            .map_or(0, |added| added.run.fields[0].offset as usize + added.run.fields[0].len);
        while let Some(value) = rest.next_if(|value| value.position < start + len + added_len) {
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

/// Each row's count is `ABSENT` for null.
fn list_of(counts: &[u32], elements: ArrayRef) -> Result<ArrayRef, ArrowError> {
    let offsets = OffsetBuffer::from_lengths(
        counts.iter().map(|&count| if count == ABSENT { 0 } else { count as usize }),
    );
    let element = Arc::new(ArrowField::new_list_field(elements.data_type().clone(), true));
    Ok(Arc::new(ListArray::try_new(element, offsets, elements, nulls(counts))?))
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
                Step::Run(run) if run.fields[0].node.is_counted_bytes() => {
                    if is_wanted() {
                        let live = |(&start, &len): (&u32, &u32)| {
                            (start != super::positions::ABSENT)
                                .then(|| &self.bytes[start as usize..][..len as usize])
                        };
                        let values = rows.iter().zip(&self.positions.0[step - 1]).map(live);
                        columns.push((
                            run.fields[0].name,
                            Arc::new(values.collect::<arrow_array::BinaryArray>()) as _,
                        ));
                    }
                }
                Step::Run(run) => {
                    let gathered = Gathered::new(rows);
                    for field in &run.fields {
                        if !is_wanted() {
                            continue;
                        }
                        let distance = field.offset.wrapping_sub(run.fields[0].offset);
                        let column = Column {
                            cells: Cells { field, rows, distance, bytes: self.bytes },
                            plans: self.plans,
                        };
                        columns
                            .push((field.name, column.decode(gathered.as_ref(), self.byproducts)?));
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
                        columns.push((table.node.key, list_of(rows, elements)?));
                    }
                    steps.start = table.end;
                }
                Step::Close => break,
                Step::Unrolled(_) | Step::Set(_) | Step::Alone(_) | Step::Follow(_) => {}
            }
        }
        Ok(columns)
    }
}
