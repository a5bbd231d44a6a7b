//! Running a plan's steps for one record.

use super::{
    AddedColumn, Bodies, Key, Nested, OccursStep, Plan, PlannedItem, Plans, Run, Step, UnrolledStep,
};
use crate::OnInvalid;
use crate::job::changes::Cause;
use crate::job::summary::Summary;
use crate::records::batch::{Batch, BatchRecord};
use crate::records::shape::Presence;
use cobol_layout_runtime::internal::{Fault, Node, Place};
use std::ops::Range;

/// One record of a batch, and what becomes of its invalid values.
pub(crate) struct CurrentRecord<'a> {
    /// From the record's first byte to the end of the batch's slack.
    pub bytes: &'a [u8],
    pub entry: &'a BatchRecord,
    pub plans: &'a Plans,
    pub summary: &'a mut Summary,
    /// For its children: the batch's bytes and entries, and its position among those.
    pub family: (&'a [u8], &'a [BatchRecord], usize),
    /// An invalid value of this row has become null.
    pub has_nulled: bool,
}

impl CurrentRecord<'_> {
    fn presence(&self, added: &AddedColumn) -> Presence {
        Presence::from_byte(self.bytes[self.entry.len + added.run.fields[0].offset as usize - 1])
    }

    pub fn has_value_in(&self, added: &AddedColumn) -> bool {
        self.presence(added).has_value
    }

    /// Whether an added column would only repeat a field that this record shows itself.
    pub fn shows_source_of(&self, added: &AddedColumn) -> bool {
        self.presence(added).is_own && added.source_kinds.contains(&self.entry.kind)
    }

    /// Gives `sink` the added values that are not the record's own fields over again.
    pub fn run_added(&mut self, sink: &mut impl Sink) -> DecodeResult {
        for added in &self.plans.added {
            if self.has_value_in(added) && !self.shows_source_of(added) {
                sink.run(0, &added.run, self.entry.len as u32, self)?;
            }
        }
        Ok(())
    }

    /// Calls `visit` on each record in one of this one's lists.
    pub fn each_child(
        &mut self,
        list: &Nested,
        mut visit: impl FnMut(&mut CurrentRecord<'_>) -> DecodeResult,
    ) -> DecodeResult {
        let (bytes, entries, position) = self.family;
        for child in list.children(entries, position) {
            let (entry, family) = (&entries[child], (bytes, entries, child));
            visit(&mut CurrentRecord {
                bytes: &bytes[entry.start..],
                entry,
                plans: &list.plans,
                summary: self.summary,
                family,
                has_nulled: false,
            })?;
        }
        Ok(())
    }

    /// Every record of a batch, in turn.
    #[inline(always)]
    pub fn for_each(
        plans: &Plans,
        batch: &mut Batch,
        mut visit: impl FnMut(&mut CurrentRecord<'_>) -> DecodeResult,
    ) {
        let Batch { bytes, entries, summary, error, rejected, .. } = batch;
        for (position, entry) in entries.iter().enumerate() {
            let family = (&bytes[..], &entries[..], position);
            match visit(&mut CurrentRecord {
                bytes: &bytes[entry.start..],
                entry,
                plans,
                summary,
                family,
                has_nulled: false,
            }) {
                Ok(()) => {}
                Err(fault) if plans.on_invalid == OnInvalid::Skip => {
                    summary.skip(&fault);
                    rejected.push(entry.number);
                }
                Err(fault) => return *error = Some(*fault),
            }
        }
    }

    /// How many occurrences of a table are live. `first` is the first of them, unless the plan needs no places.
    #[inline(always)]
    fn count(
        &self,
        table: &Node,
        first: Option<&Place>,
    ) -> Result<usize, Box<cobol_layout_runtime::Error>> {
        let Some(first) = first else {
            let by_length = |_| (self.entry.len as u32 - table.offset) / table.len;
            return Ok(table.counter().map_or(table.max_count(), by_length) as usize);
        };
        let count = first.try_count(&self.bytes[..self.entry.len]);
        count.map_err(|error| error.in_record(self.entry.number, self.entry.offset).into())
    }

    #[cold]
    pub fn error(
        &self,
        field: &PlannedItem,
        at: usize,
        fault: Fault,
    ) -> cobol_layout_runtime::Error {
        let error = field.node.error(fault, field.bytes(self.bytes, at));
        error.at(at).in_record(self.entry.number, self.entry.offset)
    }

    pub fn note(&mut self, cause: Cause, field: &PlannedItem) {
        self.summary.changes.note(cause, field.node, self.entry.number);
    }

    /// `Ok` if the value is to be null.
    pub fn invalid(&mut self, field: &PlannedItem, at: usize, fault: Fault) -> DecodeResult {
        if fault == Fault::Blank {
            return Ok(());
        }
        if !self.plans.makes_null(field) {
            return Err(self.error(field, at, fault).into());
        }
        self.has_nulled = true;
        if !self.entry.occurrence.is_multiple_of(field.rows_per_value) {
            // An earlier row of this record has counted it.
            return Ok(());
        }
        self.summary.nulled_values += 1;
        self.note(Cause::InvalidValue, field);
        if !self.summary.faults.add_repeat(field.node, fault, self.entry.offset + at as u64) {
            let error = self.error(field, at, fault);
            self.summary.faults.add_error(&error);
        }
        Ok(())
    }
}

pub(crate) type DecodeResult = Result<(), Box<cobol_layout_runtime::Error>>;

/// The live occurrences of an even table.
#[derive(Clone, Copy)]
pub(crate) struct Occurrences<'a> {
    table: &'a OccursStep,
    /// Of the first.
    displacement: u32,
    pub count: usize,
}

impl Occurrences<'_> {
    #[inline(always)]
    pub fn displacements(self) -> impl Iterator<Item = u32> + use<> {
        let (first, stride) = (self.displacement, self.table.node.len);
        (0..self.count as u32).map(move |before| first.wrapping_add(before * stride))
    }
}

/// What receives a record's values. Each method is given its step's position in the plan.
#[allow(unused_variables, reason = "the names document the defaults")]
pub(crate) trait Sink {
    /// Each field is at its offset plus `displacement`, modulo 2^32.
    fn run(
        &mut self,
        step: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult;
    fn open(&mut self, step: usize, node: &'static Node, key: &Key) {}
    fn close(&mut self) {}
    fn begin_table(&mut self, step: usize, table: &OccursStep, count: usize) {}
    fn end_occurrence(&mut self, table: &OccursStep) {}
    fn end_table(&mut self, table: &OccursStep, count: usize) {}
    /// An even table, in which each occurrence is the run at this step, perhaps in a `group`.
    #[inline(always)]
    fn flat_table(
        &mut self,
        step: usize,
        group: Option<(&'static Node, &Key)>,
        run: &Run,
        all: Occurrences<'_>,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        for displacement in all.displacements() {
            if let Some((node, key)) = group {
                self.open(step - 1, node, key);
            }
            self.run(step, run, displacement, record)?;
            if group.is_some() {
                self.close();
            }
            self.end_occurrence(all.table);
        }
        Ok(())
    }
    /// The run of one field at this step has only `len` live bytes.
    fn counted(
        &mut self,
        step: usize,
        run: &Run,
        displacement: u32,
        len: usize,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        let (all, start) = (record.bytes, run.fields[0].offset.wrapping_add(displacement) as usize);
        record.bytes = &all[..start + len];
        let outcome = self.run(step, run, displacement, record);
        record.bytes = all;
        outcome
    }
    /// The run of one field at this step is null.
    fn null(&mut self, step: usize, run: &Run, displacement: u32, record: &CurrentRecord<'_>) {}
    /// These steps are for an alternative that the record does not use.
    fn absent(&mut self, plan: &Plan, steps: Range<usize>) {}
    /// These steps are for the row's own occurrence of a table that has none.
    fn no_occurrence(&mut self, plan: &Plan, steps: Range<usize>, key: &Key) {
        self.absent(plan, steps);
    }
}

impl UnrolledStep {
    /// From the first occurrence to the row's own, in the usual case: the table is in no other, and the record has that
    /// occurrence. It is for a plan that needs no places, and saves two divisions for each row.
    #[inline(always)]
    pub(super) fn distance_to_own(&self, row: &BatchRecord) -> Option<u32> {
        let is_usual = matches!(self.bodies, Bodies::OwnOccurrence { rows: 1 })
            && row.occurrence < self.node.max_count();
        let distance = is_usual.then(|| row.occurrence * self.node.len)?;
        ((self.node.offset + distance + self.node.len) as usize <= row.len).then_some(distance)
    }
}

impl Plan {
    #[inline(always)]
    pub fn run(&self, record: &mut CurrentRecord<'_>, sink: &mut impl Sink) -> DecodeResult {
        let root = self.is_dynamic.then(|| Place::root(self.schema).in_file(record.entry.in_file));
        self.run_steps(0..self.steps.len(), 0, root.as_ref(), record, sink)
    }

    /// `scope` is the record or table occurrence that the steps are for.
    fn run_steps(
        &self,
        mut steps: Range<usize>,
        mut displacement: u32,
        scope: Option<&Place>,
        record: &mut CurrentRecord<'_>,
        sink: &mut impl Sink,
    ) -> DecodeResult {
        let (bytes, mut last) = (&record.bytes[..record.entry.len], None::<Place>);
        let mut locate = |index: u32| {
            let place = match (&last, scope?) {
                (Some(last), _) => last.later(bytes, index),
                (None, scope) => scope.child(bytes, index),
            };
            Some(*last.insert(place))
        };
        while let Some(step) = steps.next() {
            match &self.steps[step] {
                Step::Run(run) => sink.run(step, run, displacement, record)?,
                Step::Open(node, key) => sink.open(step, node, key),
                Step::Close => sink.close(),
                Step::Alone(index) => {
                    let Step::Run(run) = &self.steps[step + 1] else { continue };
                    let is_null =
                        match self.schema.is_null_at_offset(*index, bytes, record.entry.in_file) {
                            Some(is_null) => is_null,
                            None => locate(*index).is_some_and(|place| place.is_null(bytes)),
                        };
                    if is_null {
                        sink.null(step + 1, run, displacement, record);
                        steps.start += 1;
                    } else if run.fields[0].node.is_counted_bytes()
                        && let Some(place) = locate(*index)
                    {
                        sink.counted(step + 1, run, displacement, place.len(bytes), record)?;
                        steps.start += 1;
                    }
                }
                Step::Follow(index) => {
                    displacement = locate(*index).map_or(displacement, |place| place.displacement())
                }
                Step::Set(set) => {
                    let chosen =
                        locate(set.first).and_then(|place| place.matched_alternative(bytes));
                    let found = set
                        .alternatives
                        .binary_search_by_key(&chosen.unwrap_or(set.first), |(index, _)| *index);
                    let own =
                        found.map_or(set.end..set.end, |found| set.alternatives[found].1.clone());
                    sink.absent(self, step + 1..own.start);
                    self.run_steps(own.clone(), displacement, scope, record, sink)?;
                    sink.absent(self, own.end..set.end);
                    steps.start = set.end;
                }
                Step::Table(table) => {
                    self.run_table(step, table, displacement, locate(table.index), record, sink)?;
                    steps.start = table.end;
                }
                Step::Unrolled(table) => {
                    if scope.is_none()
                        && let [Step::Run(run)] = &self.steps[step + 1..table.end]
                        && let Some(distance) = table.distance_to_own(record.entry)
                    {
                        sink.run(step + 1, run, displacement.wrapping_add(distance), record)?;
                        steps.start = table.end;
                        continue;
                    }
                    self.run_unrolled(
                        step,
                        table,
                        displacement,
                        locate(table.index),
                        record,
                        sink,
                    )?;
                    steps.start = table.end;
                }
            }
        }
        Ok(())
    }

    fn run_table(
        &self,
        step: usize,
        table: &OccursStep,
        mut displacement: u32,
        mut place: Option<Place>,
        record: &mut CurrentRecord<'_>,
        sink: &mut impl Sink,
    ) -> DecodeResult {
        let bytes = &record.bytes[..record.entry.len];
        let count = record
            .count(table.node, place.as_ref())
            .or_else(|error| if table.is_lenient { Ok(0) } else { Err(error) })?;
        sink.begin_table(step, table, count);
        if table.is_even {
            self.run_even(step, Occurrences { table, displacement, count }, record, sink)?;
            sink.end_table(table, count);
            return Ok(());
        }
        for _ in 0..count {
            self.run_steps(step + 1..table.end, displacement, place.as_ref(), record, sink)?;
            sink.end_occurrence(table);
            place = place.map(|occurrence| occurrence.nth(bytes, 1));
            displacement =
                place.map_or(displacement.wrapping_add(table.node.len), |next| next.displacement());
        }
        sink.end_table(table, count);
        Ok(())
    }

    #[inline(never)]
    fn run_unrolled(
        &self,
        step: usize,
        table: &UnrolledStep,
        displacement: u32,
        first: Option<Place>,
        record: &mut CurrentRecord<'_>,
        sink: &mut impl Sink,
    ) -> DecodeResult {
        let (bytes, occurrence) = (&record.bytes[..record.entry.len], record.entry.occurrence);
        let count = record
            .count(table.node, first.as_ref())
            .or_else(|error| if table.is_lenient { Ok(0) } else { Err(error) })?;
        let displaced = |place: Option<&Place>, position: usize| {
            place.map_or(
                displacement.wrapping_add(position as u32 * table.node.len),
                Place::displacement,
            )
        };
        match &table.bodies {
            Bodies::OwnOccurrence { rows } => {
                let (position, body) =
                    ((occurrence / rows % table.node.max_count()) as usize, step + 1..table.end);
                if position >= count {
                    sink.no_occurrence(self, body, &table.key);
                    return Ok(());
                }
                let place = first.map(|first| first.nth(bytes, position));
                self.run_steps(
                    body,
                    displaced(place.as_ref(), position),
                    place.as_ref(),
                    record,
                    sink,
                )
            }
            Bodies::Each(bodies) => {
                let mut place = first;
                for (position, body) in bodies.iter().take(count).enumerate() {
                    self.run_steps(
                        body.clone(),
                        displaced(place.as_ref(), position),
                        place.as_ref(),
                        record,
                        sink,
                    )?;
                    place = place.map(|occurrence| occurrence.nth(bytes, 1));
                }
                sink.absent(
                    self,
                    bodies.get(count).map_or(table.end, |body| body.start)..table.end,
                );
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn run_even(
        &self,
        step: usize,
        all: Occurrences<'_>,
        record: &mut CurrentRecord<'_>,
        sink: &mut impl Sink,
    ) -> DecodeResult {
        let body = step + 1..all.table.end;
        match &self.steps[body.clone()] {
            [Step::Run(run)] => sink.flat_table(step + 1, None, run, all, record),
            [Step::Open(node, key), Step::Run(run), Step::Close] => {
                sink.flat_table(step + 2, Some((node, key)), run, all, record)
            }
            _ => all.displacements().try_for_each(|displacement| {
                self.run_steps(body.clone(), displacement, None, record, sink)?;
                sink.end_occurrence(all.table);
                Ok(())
            }),
        }
    }
}
