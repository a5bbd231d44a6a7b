//! Records one by one, as lists of named values.

use super::check;
use crate::decode::plan::{
    CurrentRecord, DecodeResult, Key, OccursStep, OutputNeeds, PlannedItem, Plans, Run, Scope, Sink,
};
use crate::items::holds_data;
use crate::records::batch::{Batch, BatchLimits, Batches, Originals};
use crate::records::shape::Shape;
use crate::records::vetted::Vetted;
use crate::{Converter, Error, OnInvalid};
use cobol_layout_runtime::internal::{self, Fault, Format, Hex, Node, Number};
use cobol_layout_runtime::{Date, Rounding, Timestamp};
use std::fmt;
use std::io::Read;
use std::sync::Arc;

/// A field's value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A blank number or date, or an item whose NULL WHEN holds.
    Null,
    /// Text, without trailing spaces and low-values.
    Text(String),
    /// An exact number: `scaled / 10^scale`.
    Decimal {
        /// The digits, without the point.
        scaled: i128,
        /// The number of decimal places.
        scale: u32,
    },
    /// A floating-point item.
    Float(f64),
    /// An item that is amended to `BYTES`.
    Bytes(Vec<u8>),
    /// An item that is amended to `DATE`.
    Date(Date),
    /// An item that is amended to `TIMESTAMP`.
    Timestamp(Timestamp),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Null => f.pad("null"),
            Self::Text(ref text) => f.pad(text),
            Self::Decimal { scaled, scale } => {
                Number::new(scaled, scale.min(i32::MAX as u32) as i32).fmt(f)
            }
            Self::Float(value) => fmt::Debug::fmt(&value, f),
            Self::Bytes(ref bytes) => write!(f, "{:#}", Hex(bytes)),
            Self::Date(date) => date.fmt(f),
            Self::Timestamp(timestamp) => timestamp.fmt(f),
        }
    }
}

/// One occurrence of one field.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// Its name as a CSV column, such as `LINE[0].PRICE`.
    pub path: String,
    /// From the start of the record.
    pub offset: usize,
    /// Its bytes.
    pub bytes: Vec<u8>,
    /// Its value, or why it has none.
    pub value: Result<Value, cobol_layout_runtime::Error>,
    pub(crate) node: &'static Node,
}

impl Cell {
    /// Its picture and usage, such as `PIC S9(7)V99 COMP-3`.
    pub fn picture(&self) -> &str {
        self.node.picture
    }
}

/// One record.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// From 1.
    pub number: u64,
    /// Of its first data byte in the file.
    pub offset: u64,
    /// The name of its 01.
    pub name: &'static str,
    /// Its bytes, cut or padded to its layout.
    pub bytes: Vec<u8>,
    /// Its live fields, in order.
    pub cells: Vec<Cell>,
}

impl Row {
    /// The cell with this [`path`](Cell::path), in any letter case.
    pub fn get(&self, path: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.path.eq_ignore_ascii_case(path))
    }
}

/// The records of a file. See [`Converter::rows`].
///
/// An invalid value is an error in its cell. A record that does not fit its layout is an error
/// here, after which reading goes on, unless the framing was at fault.
pub struct Rows<R> {
    batches: Batches<Vetted<R>>,
    plans: Plans,
    batch: Batch,
    is_plain: bool,
    /// A row ends after so many cells.
    pub(crate) most_cells: usize,
}

impl Converter {
    /// As [`rows`](Self::rows), with a cell for each FILLER that holds data. It shows a record however that is misread.
    #[doc(hidden)]
    pub fn rows_with_filler<R: Read>(&self, input: R) -> Result<Rows<R>, Error> {
        Rows::new(self, Vetted::unseen(input), check::NEEDS_WITH_FILLER)
    }
}

impl<R: Read> Rows<R> {
    pub(crate) fn new(
        converter: &Converter,
        input: Vetted<R>,
        needs: OutputNeeds,
    ) -> Result<Self, Error> {
        let mut converter = converter.clone().on_invalid(OnInvalid::Error);
        converter.form.nests.clear();
        let shape = Arc::new(Shape::new(&converter)?);
        Ok(Self {
            batches: Batches::new(input, &converter, &shape, Originals::Forgotten),
            plans: Plans::new(&converter, &shape, Scope::Records, needs)?,
            is_plain: shape.is_plain(),
            batch: Batch::default(),
            most_cells: usize::MAX,
        })
    }
}

impl<R: Read> Iterator for Rows<R> {
    type Item = Result<Row, cobol_layout_runtime::Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.batches.read(&mut self.batch, BatchLimits { bytes: usize::MAX, records: 1 });
        let mut row = None;
        CurrentRecord::for_each(&self.plans, &mut self.batch, |record| {
            let (plan, entry) = (record.plans.of_kind(record.entry.kind), record.entry);
            let mut collector =
                Collector { path: Path::default(), cells: Vec::new(), most_cells: self.most_cells };
            plan.run(record, &mut collector)?;
            record.run_added(&mut collector)?;
            row = Some(Row {
                number: entry.number,
                offset: entry.offset,
                name: plan.schema.root().name,
                bytes: record.bytes[..entry.len].to_vec(),
                cells: collector.cells,
            });
            Ok(())
        });
        self.batch.error.take().inspect(|_| self.batches.resume()).map(Err).or(row.map(Ok))
    }

    /// Passes over records without decoding them.
    fn nth(&mut self, count: usize) -> Option<Self::Item> {
        for _ in 0..count {
            if !self.is_plain {
                drop(self.next()?);
            } else if let Err(error) = self.batches.frames.next_frame().transpose()? {
                return Some(Err(error));
            }
        }
        self.next()
    }
}

/// The groups and table occurrences around the present field.
#[derive(Default)]
pub(crate) struct Path {
    /// Each name, with its index if it is a table.
    parts: Vec<(&'static str, Option<usize>)>,
    names_record: bool,
}

impl Path {
    /// For CSV's columns, which start with their record's name where there are several types.
    pub fn in_columns(plans: &Plans) -> Self {
        Self { parts: Vec::new(), names_record: plans.is_mixed }
    }

    pub fn open(&mut self, node: &'static Node, key: &Key) {
        let is_named =
            if self.parts.is_empty() { self.names_record } else { !key.whole.is_empty() };
        self.parts.push((if is_named { shown_name(node) } else { "" }, None));
    }

    pub fn begin_table(&mut self, table: &OccursStep) {
        self.parts.push((shown_name(table.node), Some(0)));
    }

    pub fn end_occurrence(&mut self) {
        if let Some((_, Some(index))) = self.parts.last_mut() {
            *index += 1;
        }
    }

    pub fn close(&mut self) {
        self.parts.pop();
    }

    pub fn of(&self, field: &PlannedItem) -> String {
        let is_listed = field.name.is_empty() && field.node.occurs.is_some();
        let own = (!is_listed)
            .then_some((if field.is_filler() { field.node.name } else { field.name }, None));
        let named = self.parts.iter().copied().chain(own).filter(|(name, _)| !name.is_empty());
        named
            .map(|(name, index)| index.map_or(name.to_owned(), |index| format!("{name}[{index}]")))
            .collect::<Vec<_>>()
            .join(".")
    }
}

fn shown_name(node: &Node) -> &'static str {
    if node.key.is_empty() { node.name } else { node.key }
}

/// One of a row's `_errors`: its field, its bytes in hex, and its fault.
pub(crate) type InvalidValue = [String; 3];

pub(crate) const ERRORS_COLUMN: &str = "_errors";
pub(crate) const ERROR_PARTS: [&str; 3] = ["field", "hex", "fault"];

/// Reads a row again, to find them.
pub(crate) fn invalid_values(record: &mut CurrentRecord<'_>) -> Vec<InvalidValue> {
    let mut collector =
        Collector { path: Path::default(), cells: Vec::new(), most_cells: usize::MAX };
    // Only a bad count can fail, and a row that has one is not written.
    _ = record
        .plans
        .of_kind(record.entry.kind)
        .run(record, &mut collector)
        .and_then(|()| record.run_added(&mut collector));
    let describe = |cell: Cell| {
        let fault = cell.value.err()?.reason().to_string();
        Some([cell.path, format!("{:#}", Hex(&cell.bytes)), fault])
    };
    collector.cells.into_iter().filter_map(describe).collect()
}

struct Collector {
    path: Path,
    cells: Vec<Cell>,
    most_cells: usize,
}

impl Sink for Collector {
    fn run(
        &mut self,
        _: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        for field in run.fields.iter().take(self.most_cells.saturating_sub(self.cells.len())) {
            let offset = field.offset.wrapping_add(displacement) as usize;
            let bytes = live_bytes(field, record.bytes, offset);
            let mut value = value(field, bytes).map_err(|fault| record.error(field, offset, fault));
            if field.is_filler() {
                if !holds_data(field.node, bytes) {
                    continue;
                }
                value = value.or_else(|_| Ok(Value::Bytes(bytes.to_vec())));
            }
            if let Ok(internal::Value::Text(text)) = field.read(bytes)
                && let Some(blanked) = record.plans.without_controls(text)
            {
                value = Ok(Value::Text(blanked));
            }
            self.cells.push(Cell {
                path: self.path.of(field),
                offset,
                bytes: bytes.to_vec(),
                value,
                node: field.node,
            });
        }
        Ok(())
    }

    fn null(&mut self, _: usize, run: &Run, displacement: u32, record: &CurrentRecord<'_>) {
        if self.cells.len() >= self.most_cells {
            return;
        }
        let (field, offset) =
            (&run.fields[0], run.fields[0].offset.wrapping_add(displacement) as usize);
        let bytes = live_bytes(field, record.bytes, offset).to_vec();
        self.cells.push(Cell {
            path: self.path.of(field),
            offset,
            bytes,
            value: Ok(Value::Null),
            node: field.node,
        });
    }

    fn open(&mut self, _: usize, node: &'static Node, key: &Key) {
        self.path.open(node, key);
    }

    fn close(&mut self) {
        self.path.close();
    }

    fn begin_table(&mut self, _: usize, table: &OccursStep, _: usize) {
        self.path.begin_table(table);
    }

    fn end_occurrence(&mut self, _: &OccursStep) {
        self.path.end_occurrence();
    }

    fn end_table(&mut self, _: &OccursStep, _: usize) {
        self.path.close();
    }
}

/// An unpadded VARCHAR ends with its text.
fn live_bytes<'a>(field: &PlannedItem, all: &'a [u8], at: usize) -> &'a [u8] {
    let bytes = field.bytes(all, at);
    match field.node.format {
        Format::Varchar(varchar) if field.node.has(Node::HOLDS_COUNTED) => varchar
            .text_bytes(bytes)
            .map_or(bytes, |text| &bytes[..usize::from(varchar.length_len) + text.len()]),
        _ => bytes,
    }
}

pub(crate) fn value(field: &PlannedItem, bytes: &[u8]) -> Result<Value, Fault> {
    Ok(match field.read(bytes) {
        Ok(internal::Value::Text(text)) => Value::Text(text.into()),
        Ok(internal::Value::Number(number))
            if matches!(field.node.format, Format::Float(_) | Format::ExternalFloat(_)) =>
        {
            Value::Float(number.to_float())
        }
        Ok(internal::Value::Number(number)) => Value::Decimal {
            scaled: number.scaled_at(number.scale.max(0), Rounding::Prohibited)?,
            scale: number.scale.max(0) as u32,
        },
        Ok(internal::Value::Bytes(bytes)) => Value::Bytes(bytes.to_vec()),
        Ok(internal::Value::Date(date)) => Value::Date(date),
        Ok(internal::Value::Timestamp(timestamp)) => Value::Timestamp(timestamp),
        Err(Fault::Blank) => Value::Null,
        Err(fault) => return Err(fault),
    })
}
