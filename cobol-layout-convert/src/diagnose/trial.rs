//! The sample's rows, exactly as a conversion with one set of options would give them.

use super::{MOST_RECORDS, Sample};
use crate::decode::check;
use crate::records::vetted::Vetted;
use crate::{Cell, Converter, Row, Rows, Value};
use cobol_layout_runtime::internal::{Fault, Node};
use cobol_layout_runtime::{Error, ErrorKind};

/// A cell takes a hundred times the memory of its field, so a record with a huge table is judged by its start.
const MOST_CELLS_IN_A_ROW: usize = 20_000;

pub(super) struct Trial {
    pub rows: Vec<Row>,
    /// Records that do not fit their layout at all.
    pub misfits: usize,
    /// What ended the reading.
    pub framing_error: Option<Error>,
}

/// Text with control characters in it, other than low-values and tabs.
pub(super) fn is_garbled(cell: &Cell) -> bool {
    let Ok(Value::Text(text)) = &cell.value else { return false };
    text.chars()
        .any(|character| character.is_control() && !matches!(character, '\0' | '\t' | '\u{9F}'))
}

pub(super) fn is_bad(row: &Row) -> bool {
    row.cells.iter().any(|cell| cell.value.is_err())
}

impl Trial {
    pub fn new(converter: &Converter, sample: &Sample<'_>, most_cells: usize) -> Self {
        let (mut trial, mut cells) =
            (Self { rows: Vec::new(), misfits: 0, framing_error: None }, 0);
        let is_whole = sample.is_whole();
        let converter = converter.clone().framing(sample.format(converter.file_format));
        let mut rows = Rows::new(&converter, Vetted::unseen(sample.bytes), check::NEEDS).ok();
        if let Some(rows) = &mut rows {
            rows.most_cells = MOST_CELLS_IN_A_ROW;
        }
        let mut rows = rows.into_iter().flatten().peekable();
        while (cells < most_cells || trial.rows.len() < 2)
            && trial.rows.len() + trial.misfits < MOST_RECORDS
            && let Some(row) = rows.next()
        {
            let is_last = rows.peek().is_none();
            match row {
                Err(error)
                    if error.kind() == ErrorKind::Framing
                        && !matches!(
                            error.fault(),
                            Fault::CutHeader | Fault::CutRecord | Fault::LengthPastEnd
                        ) =>
                {
                    trial.framing_error = Some(error)
                }
                // The sample may end anywhere in a record.
                _ if is_last && !is_whole => {}
                Err(error)
                    if error.kind() == ErrorKind::Framing
                        || error.fault() == Fault::ShortLastRecord =>
                {
                    trial.framing_error = Some(error)
                }
                Err(_) => trial.misfits += 1,
                Ok(row) => {
                    cells += row.cells.len();
                    trial.rows.push(row);
                }
            }
        }
        trial
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.rows.iter().flat_map(|row| &row.cells)
    }

    /// The first `most` fields that have such a cell.
    pub fn fields_with(
        &self,
        most: usize,
        is_suspect: impl Fn(&Cell) -> bool,
    ) -> Vec<&'static Node> {
        let mut fields: Vec<&'static Node> = Vec::new();
        for cell in self.cells().filter(|cell| is_suspect(cell)) {
            if fields.len() < most && !fields.iter().any(|&field| std::ptr::eq(field, cell.node)) {
                fields.push(cell.node);
            }
        }
        fields
    }

    pub fn cells_of(&self, field: &'static Node) -> impl Iterator<Item = &Cell> {
        self.cells().filter(move |cell| std::ptr::eq(cell.node, field))
    }

    pub fn records(&self) -> usize {
        self.rows.len() + self.misfits
    }

    pub fn has_bad_records(&self) -> bool {
        self.misfits > 0 || self.rows.iter().any(is_bad)
    }

    /// The share of records that are refused or look wrong.
    pub fn doubt(&self) -> f64 {
        let doubtful =
            self.rows.iter().filter(|row| is_bad(row) || row.cells.iter().any(is_garbled)).count();
        (doubtful + self.misfits) as f64 / self.records().max(1) as f64
    }

    pub fn is_valid(&self) -> bool {
        self.framing_error.is_none() && !self.rows.is_empty() && !self.has_bad_records()
    }

    /// The evidence, for a hint.
    pub fn verdict(&self) -> String {
        match (self.is_valid(), self.records()) {
            (true, 1) => "the one record tried is then valid".to_owned(),
            (true, count) => format!("all {count} records tried are then valid"),
            (false, count) => {
                format!(
                    "but some of the {count} records tried still have faults, so this may not be right"
                )
            }
        }
    }
}
