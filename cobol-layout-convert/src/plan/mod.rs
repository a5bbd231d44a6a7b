//! A layout compiled to a flat list of steps, and the loop that runs them for one record.

mod compile;
mod selection;

use crate::batch::{Batch, BatchRecord};
use crate::summary::Summary;
use crate::{Converter, Error, OnInvalid};
use cobol_layout_runtime::internal::{Binary, Encoding, Fault, Node, Packed, Place, Schema, Zoned};
use cobol_layout_runtime::internal::{Isa, PlainText};
use std::ops::Range;

/// What an output format needs of a plan.
#[derive(Clone, Copy)]
pub(crate) struct OutputNeeds {
    /// The ASCII characters that can be copied with no escape or quote.
    pub is_plain: fn(u8) -> bool,
    /// Whether a group with no fields is shown.
    pub keeps_empty_groups: bool,
}

/// The forms that have a quick path. Anything that the path declines goes to the node's own codec.
#[derive(Clone, Copy)]
pub(crate) enum FastPath {
    Text,
    Packed(Packed),
    Zoned(Zoned),
    Binary(Binary),
    /// Any other exact number, with its scale. Its codec reads it, and it is printed quickly.
    Exact(i8),
    None,
}

/// `"KEY":`, with room to copy it as one vector.
#[derive(Clone)]
pub(crate) struct Key {
    pub head: [u8; Key::HEAD],
    pub whole: Box<[u8]>,
}

impl Key {
    pub const HEAD: usize = 32;
}

pub(crate) struct PlannedItem {
    pub offset: u32,
    pub len: usize,
    pub fast_path: FastPath,
    pub key: Key,
    pub node: &'static Node,
    /// It is one of all the alternatives, so invalid bytes are to be expected.
    pub is_lenient: bool,
}

/// Fields that are side by side in the output and move together in the record.
pub(crate) struct Run {
    pub fields: Vec<PlannedItem>,
    /// The CSV column of the first, in the first occurrence of each table.
    pub column: usize,
}

pub(crate) struct OccursStep {
    pub index: u32,
    pub node: &'static Node,
    pub key: Key,
    /// The step after its body.
    pub end: usize,
    /// CSV columns for each occurrence.
    pub width: usize,
    pub is_lenient: bool,
}

pub(crate) enum Step {
    Run(Run),
    /// A group. In a table it has no key.
    Open(&'static Node, Key),
    Close,
    Table(OccursStep),
    /// The steps up to `end` are for an item of a REDEFINES set, if the `when` rules choose it.
    Alternative {
        first: u32,
        index: u32,
        end: usize,
    },
    /// What follows starts at this node, wherever the tables before it have left that.
    Follow(u32),
}

pub(crate) struct Plan {
    pub schema: &'static Schema,
    pub steps: Vec<Step>,
    /// Whether some step needs a count or a selector.
    is_dynamic: bool,
}

/// A plan for each record type that the file can hold.
pub(crate) struct Plans {
    pub by_kind: Vec<Plan>,
    pub columns: usize,
    /// Whether the `when` rules choose among several 01s.
    pub is_mixed: bool,
    pub text: PlainText,
    pub isa: Isa,
    pub on_invalid: OnInvalid,
}

fn plain_text(encoding: Encoding, is_plain: fn(u8) -> bool) -> PlainText {
    let plain = |byte: usize| match encoding.page().ascii(byte as u8) {
        ascii @ b' '..=b'~' if is_plain(ascii) => ascii,
        _ => 0,
    };
    PlainText { table: std::array::from_fn(plain), space: encoding.space() }
}

impl Plans {
    pub fn new(converter: &Converter, needs: OutputNeeds) -> Result<Self, Error> {
        let catalog = converter.layout.catalog();
        let (wanted, mut columns) = (selection::wanted(converter)?, 0);
        let compile = |(&schema, wanted): (&&'static Schema, &Vec<bool>)| {
            compile::plan(schema, wanted, converter, needs, &mut columns)
        };
        let by_kind = catalog.records.iter().zip(&wanted).map(compile).collect();
        let text = plain_text(catalog.encoding(), needs.is_plain);
        Ok(Self {
            by_kind,
            columns,
            is_mixed: !catalog.cases.is_empty(),
            text,
            isa: converter.isa,
            on_invalid: converter.on_invalid,
        })
    }

    /// Whether an invalid value of this field becomes null, and does not end its record.
    pub fn makes_null(&self, field: &PlannedItem) -> bool {
        self.on_invalid == OnInvalid::Null || field.is_lenient
    }

    /// Roughly how much output one record makes, in fields.
    pub fn most_steps(&self) -> usize {
        let size = |step: &Step| match step {
            Step::Run(run) => run.fields.len(),
            Step::Table(table) => table.width.saturating_mul(table.node.max_count() as usize),
            _ => 1,
        };
        self.by_kind
            .iter()
            .map(|plan| plan.steps.iter().map(size).fold(0, usize::saturating_add))
            .max()
            .unwrap_or(0)
    }
}

/// One record of a batch, and what becomes of its invalid values.
pub(crate) struct CurrentRecord<'a> {
    /// From the record's first byte to the end of the batch's slack.
    pub bytes: &'a [u8],
    pub entry: &'a BatchRecord,
    pub plans: &'a Plans,
    pub summary: &'a mut Summary,
}

impl CurrentRecord<'_> {
    /// Every record of a batch, in turn.
    #[inline(always)]
    pub fn for_each(
        plans: &Plans,
        batch: &mut Batch,
        mut visit: impl FnMut(&mut CurrentRecord<'_>) -> Outcome,
    ) {
        let Batch { bytes, entries, summary, error } = batch;
        for entry in entries.iter() {
            match visit(&mut CurrentRecord { bytes: &bytes[entry.start..], entry, plans, summary })
            {
                Ok(()) => {}
                Err(fault) if plans.on_invalid == OnInvalid::Skip => {
                    summary.bad_records += 1;
                    summary.faults.add_error(&fault);
                }
                Err(fault) => return *error = Some(*fault),
            }
        }
    }

    #[cold]
    pub fn error(
        &self,
        field: &PlannedItem,
        at: usize,
        fault: Fault,
    ) -> cobol_layout_runtime::Error {
        let error = field.node.error(fault, &self.bytes[at..at + field.len]);
        error.at(at).in_record(self.entry.number, self.entry.offset)
    }

    /// `Ok` if the value is to be null.
    pub fn invalid(&mut self, field: &PlannedItem, at: usize, fault: Fault) -> Outcome {
        if fault == Fault::Blank {
            return Ok(());
        }
        let error = self.error(field, at, fault);
        if !self.plans.makes_null(field) {
            return Err(error.into());
        }
        self.summary.nulled_values += 1;
        self.summary.faults.add_error(&error);
        Ok(())
    }
}

pub(crate) type Outcome = Result<(), Box<cobol_layout_runtime::Error>>;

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
    ) -> Outcome;
    fn open(&mut self, step: usize, node: &'static Node, key: &Key) {}
    fn close(&mut self) {}
    fn begin_table(&mut self, step: usize, table: &OccursStep, count: usize) {}
    fn end_occurrence(&mut self, table: &OccursStep) {}
    fn end_table(&mut self, table: &OccursStep, count: usize) {}
    /// These steps are for an alternative that the record does not use.
    fn absent(&mut self, plan: &Plan, steps: Range<usize>) {}
}

impl Plan {
    #[inline(always)]
    pub fn run(&self, record: &mut CurrentRecord<'_>, sink: &mut impl Sink) -> Outcome {
        let root = self.is_dynamic.then(|| Place::root(self.schema));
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
    ) -> Outcome {
        let (bytes, mut last) = (&record.bytes[..record.entry.len], None::<Place>);
        let mut locate = |index: u32| {
            let place = match (&last, scope?) {
                (Some(last), _) => last.later(bytes, index),
                (None, scope) => scope.child(bytes, index),
            };
            Some(*last.insert(place))
        };
        // The last REDEFINES set met, and its item that the record has.
        let mut choice = (0, 0);
        while let Some(step) = steps.next() {
            match &self.steps[step] {
                Step::Run(run) => sink.run(step, run, displacement, record)?,
                Step::Open(node, key) => sink.open(step, node, key),
                Step::Close => sink.close(),
                Step::Follow(index) => {
                    displacement = locate(*index).map_or(displacement, |place| place.displacement())
                }
                &Step::Alternative { first, index, end } => {
                    if choice.0 != first {
                        choice = (
                            first,
                            locate(index)
                                .and_then(|place| place.matched_alternative(bytes))
                                .unwrap_or(first),
                        );
                    }
                    if choice.1 != index {
                        sink.absent(self, step + 1..end);
                        steps.start = end;
                    }
                }
                Step::Table(table) => {
                    self.run_table(step, table, displacement, locate(table.index), record, sink)?;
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
    ) -> Outcome {
        let bytes = &record.bytes[..record.entry.len];
        let count = match place
            .map_or(Ok(table.node.max_count() as usize), |first| first.try_count(bytes))
        {
            Ok(count) => count,
            Err(_) if table.is_lenient => 0,
            Err(error) => {
                return Err(error.in_record(record.entry.number, record.entry.offset).into());
            }
        };
        sink.begin_table(step, table, count);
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
}
