//! Records as CSV rows, with a column for each occurrence of each field.

use super::json;
use crate::Error;
use crate::decode::plan::{
    Columns, CurrentRecord, DecodeResult, Key, KeyValue, Occurrences, OccursStep, OutputNeeds,
    PlannedItem, Plans, Run, Sink, Step, too_wide,
};
use crate::decode::rows::{ERRORS_COLUMN, Path};
use crate::export::printer::Printer;
use crate::export::text_buffer::{Style, TextBuffer, Wrapping};
use crate::job::changes::Cause;
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::{Format, Node, Number};
use std::io::{BufWriter, Write};
use std::marker::PhantomData;

/// A list of nested records is one cell, of JSON.
pub(crate) const NEEDS: OutputNeeds = OutputNeeds {
    is_plain: |ascii| !matches!(ascii, b'"' | b','),
    keeps_empty_groups: false,
    wants_filler: false,
    wants_hidden_ends: false,
    columns: Columns::Flat,
    children: Some(&json::NEEDS),
};
pub(crate) const NEEDS_IN_FULL: OutputNeeds =
    OutputNeeds { columns: Columns::FlatAndNamed, ..NEEDS };
const MOST_COLUMNS: usize = 1_000_000;

pub(crate) struct Csv {
    pub raw_text: bool,
    pub spelling: Spelling,
}

fn header(
    all: &[Step],
    mut steps: std::ops::Range<usize>,
    path: &mut Path,
    write: &mut impl FnMut(&str) -> std::io::Result<()>,
) -> std::io::Result<()> {
    while let Some(step) = steps.next() {
        match &all[step] {
            Step::Run(run) => {
                for field in &run.fields {
                    write(&path.of(field))?;
                }
            }
            Step::Open(node, key) => path.open(node, key),
            Step::Close => path.close(),
            Step::Table(table) => {
                path.begin_table(table);
                for _ in 0..table.node.max_count() {
                    header(all, step + 1..table.end, path, write)?;
                    path.end_occurrence();
                }
                path.close();
                steps.start = table.end;
            }
            Step::Unrolled(_) | Step::Set(_) | Step::Alone(_) | Step::Follow(_) => {}
        }
    }
    Ok(())
}

impl Printer for Csv {
    const NEEDS: OutputNeeds = NEEDS;

    fn write_header(&self, plans: &Plans, output: &mut impl Write) -> Result<(), Error> {
        if plans.columns > MOST_COLUMNS {
            return Err(too_wide(MOST_COLUMNS, self.spelling));
        }
        if plans.columns == 0 {
            return Err(Error::Setting(
                "CSV needs a column; select other fields, or use JSON Lines".to_owned(),
            ));
        }
        let (mut output, mut cell, mut left) =
            (BufWriter::new(output), TextBuffer::default(), plans.columns);
        let mut write = |name: &str| {
            cell.clear();
            push_cell(name, !self.raw_text, &mut cell);
            left -= 1;
            cell.push(if left == 0 { b"\n" } else { b"," });
            output.write_all(cell.as_bytes())
        };
        plans.keys.iter().try_for_each(|column| write(column.name)).map_err(Error::Write)?;
        for plan in &plans.by_kind {
            header(&plan.steps, 0..plan.steps.len(), &mut Path::in_columns(plans), &mut write)
                .map_err(Error::Write)?;
        }
        for name in plans
            .added
            .iter()
            .map(|added| added.run.fields[0].name)
            .chain(plans.nested.iter().map(|list| list.name))
            .chain(plans.has_errors_column.then_some(ERRORS_COLUMN))
        {
            write(name).map_err(Error::Write)?;
        }
        output.flush().map_err(Error::Write)
    }

    #[inline(always)]
    fn print(&self, record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult {
        let (plans, start) = (record.plans, output.as_bytes().len());
        self.print_keys(record, output);
        if self.raw_text {
            Cells::<Cell<false>>::print(record, output)?;
        } else {
            Cells::<Cell<true>>::print(record, output)?;
        }
        if output.as_bytes().len() - start == plans.columns - 1 {
            mark_empty_row(plans, output);
        }
        output.push(b"\n");
        Ok(())
    }
}

/// Readers pass over an empty line, and `encode` over one of only commas, which spreadsheets leave behind. So one cell
/// of such a row gets quotes. In a text that can be null, those would say that it is blank.
#[cold]
fn mark_empty_row(plans: &Plans, output: &mut TextBuffer) {
    let steps = plans.by_kind.iter().flat_map(|plan| &plan.steps);
    let runs = steps.filter_map(|step| if let Step::Run(run) = step { Some(run) } else { None });
    let mut fields = runs.flat_map(|run| (run.column..).zip(&run.fields));
    if let Some((column, _)) = fields.find(|(_, field)| !is_nullable_text(field.node)) {
        output.take_back(plans.columns - 1 - column);
        output.push(b"\"\"");
        output.push(&b",".repeat(plans.columns - 1 - column));
    }
}

/// An empty cell is its null, and `""` its blank.
pub(crate) fn is_nullable_text(node: &Node) -> bool {
    node.null_when.is_some() && matches!(node.format, Format::Text(_) | Format::Varchar(_))
}

impl Csv {
    #[inline(always)]
    fn print_keys(&self, record: &CurrentRecord<'_>, output: &mut TextBuffer) {
        for column in &record.plans.keys {
            match (&column.value, column.value.count(record.entry)) {
                (KeyValue::File(name), _) => {
                    _ = push_cell(name, !self.raw_text && can_run(name), output)
                }
                (_, Some(count)) => output.push_count(count),
                (_, None) => {}
            }
            output.push(b",");
        }
    }
}

struct Cell<const GUARDS: bool>;

impl<const GUARDS: bool> Style for Cell<GUARDS> {
    const HAS_KEYS: bool = false;
    const QUOTES_TEXT: bool = false;
    const ESCAPES_CONTROLS: bool = false;
    const NULL: &[u8] = b"";

    #[inline(always)]
    fn is_risky(first: u8) -> bool {
        matches!(first, b'\'' | b'\\')
            || (GUARDS && matches!(first, b'=' | b'+' | b'-' | b'@' | b' '))
    }

    fn text(
        text: &str,
        field: &PlannedItem,
        plans: &Plans,
        output: &mut TextBuffer,
    ) -> Option<Cause> {
        let is_table = !plans.keys.is_empty();
        if text.is_empty() && is_nullable_text(field.node) {
            output.push(b"\"\"");
        }
        if push_cell(text, GUARDS && !is_table, output) {
            return Some(Cause::GuardedCell);
        }
        // `encode` would take a `'` of the text's own for a guard.
        let is_unsafe = || can_run(text) || (text.starts_with('\'') && needs_guard(text));
        (GUARDS && is_table && is_unsafe()).then_some(Cause::FormulaInTable)
    }
}

/// Whether a spreadsheet would call a function, start a program or open a file for this cell: `=SUM(A1)`,
/// `-2+cmd|' /C calc'!A0`. It would not for `+1 (555) 0100` or `@ada`.
fn can_run(text: &str) -> bool {
    let formula = text.trim_start();
    let is_call = |(at, _): (usize, &str)| {
        let name = if formula.starts_with('=') { formula[..at].trim_end() } else { &formula[..at] };
        name.trim_end_matches(|character: char| character.is_ascii_digit())
            .ends_with(char::is_alphabetic)
    };
    let names_other_file =
        formula.split_once(['|', '[']).is_some_and(|(_, rest)| rest.contains('!'));
    formula.starts_with(['=', '+', '-', '@'])
        && (formula.starts_with("=\"")
            || names_other_file
            || formula.match_indices('(').any(is_call))
}

/// Whether a text gets a `'` before it, so that no spreadsheet runs it. One that only looks guarded gets another,
/// so that taking the guard off is never wrong.
pub(crate) fn needs_guard(text: &str) -> bool {
    let start = text.trim_start_matches('\'').trim_start_matches(' ');
    let is_harmless = || matches!(start, "+" | "-") || Number::parse(start.as_bytes()).is_ok();
    start.starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) && !is_harmless()
}

/// Returns whether it guarded a formula.
pub(crate) fn push_cell(text: &str, guards: bool, output: &mut TextBuffer) -> bool {
    let is_guarded = guards && needs_guard(text);
    // Bare, `\.` ends a load in PostgreSQL, and DuckDB may take a leading `'` for the file's quote.
    let needs_quotes = text.contains(['"', ',', '\r', '\n'])
        || text == "\\."
        || (text.starts_with('\'') && !is_guarded);
    let quote: &[u8] = if needs_quotes { b"\"" } else { b"" };
    output.push(quote);
    output.push(if is_guarded { b"'" } else { b"" });
    for piece in text.split_inclusive('"') {
        output.push(piece.as_bytes());
        output.push(if piece.ends_with('"') { b"\"" } else { b"" });
    }
    output.push(quote);
    is_guarded
}

/// A row with a comma between its cells.
pub(super) struct Cells<'a, S> {
    output: &'a mut TextBuffer,
    style: PhantomData<S>,
    filled: usize,
    /// How far the present occurrences of tables are from their first.
    column_displacement: usize,
}

impl<S: Style> Cells<'_, S> {
    /// Prints all that follows a row's keys.
    #[inline(always)]
    pub fn print(record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult {
        let plans = record.plans;
        let mut row = Cells::<S> {
            output,
            style: PhantomData,
            filled: plans.keys.len(),
            column_displacement: 0,
        };
        plans.of_kind(record.entry.kind).run(record, &mut row)?;
        for added in &plans.added {
            if record.has_value_in(added) {
                row.run(0, &added.run, record.entry.len as u32, record)?;
            }
        }
        if !plans.nested.is_empty() || plans.has_errors_column {
            row.add_json_cells(record)?;
        }
        row.skip_to(plans.columns);
        output.drop_comma();
        Ok(())
    }

    /// The lists of nested records, and the errors.
    #[inline(never)]
    fn add_json_cells(&mut self, record: &mut CurrentRecord<'_>) -> DecodeResult {
        let plans = record.plans;
        let first = plans.columns - plans.nested.len() - usize::from(plans.has_errors_column);
        for (list, column) in plans.nested.iter().zip(first..) {
            if record.entry.role == Some(list.parent_role) {
                let mut cell = TextBuffer::default();
                json::print_list(record, list, &mut cell)?;
                self.add_json(column, &String::from_utf8_lossy(cell.as_bytes()));
            }
        }
        if plans.has_errors_column {
            self.add_json(plans.columns - 1, &json::errors(record));
        }
        Ok(())
    }

    fn add_json(&mut self, column: usize, json: &str) {
        self.skip_to(column);
        S::push_own_text(json, self.output);
        self.output.push(b",");
        self.filled = column + 1;
    }

    #[inline(always)]
    fn skip_to(&mut self, column: usize) {
        if !S::NULL.is_empty() {
            for _ in self.filled..column {
                self.output.push(S::NULL);
                self.output.push(b",");
            }
        } else if column > self.filled {
            self.output.room(column - self.filled).fill(b',');
            self.output.advance(column - self.filled);
        }
    }
}

impl<S: Style> Sink for Cells<'_, S> {
    #[inline(always)]
    fn run(
        &mut self,
        _: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        self.skip_to(run.column + self.column_displacement);
        self.filled = run.column + self.column_displacement + run.fields.len();
        self.output.print_fields::<S>(&run.fields, displacement, record)
    }

    #[inline(always)]
    fn flat_table(
        &mut self,
        _: usize,
        _: Option<(&'static Node, &Key)>,
        run: &Run,
        all: Occurrences<'_>,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        // The run is all that an occurrence has, so the cells of one follow those of the last.
        let (first, cells) = (run.column + self.column_displacement, all.count * run.fields.len());
        self.skip_to(first);
        self.filled = first + cells;
        self.column_displacement += cells;
        self.output.print_occurrences::<S>(&run.fields, all.displacements(), Wrapping::None, record)
    }

    fn end_occurrence(&mut self, table: &OccursStep) {
        self.column_displacement += table.width;
    }

    fn end_table(&mut self, table: &OccursStep, count: usize) {
        self.column_displacement -= count * table.width;
    }
}
