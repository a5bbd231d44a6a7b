//! Records as JSON objects.

use crate::Error;
use crate::decode::plan::Nested;
use crate::decode::plan::{
    Columns, CurrentRecord, DecodeResult, Key, KeyValue, Occurrences, OccursStep, OutputNeeds,
    Plan, PlannedItem, Plans, Run, Sink, Step,
};
use crate::decode::rows::{ERROR_PARTS, ERRORS_COLUMN, invalid_values};
use crate::export::printer::Printer;
use crate::export::text_buffer::{Style, TextBuffer, Wrapping};
use crate::job::changes::Cause;
use crate::json;
use cobol_layout_runtime::internal::Node;
use std::io::Write;
use std::ops::Range;

pub(crate) const NEEDS: OutputNeeds = OutputNeeds {
    is_plain: |ascii| !matches!(ascii, b'"' | b'\\'),
    keeps_empty_groups: true,
    wants_filler: false,
    wants_hidden_ends: false,
    columns: Columns::Nested,
    children: None,
};

pub(crate) struct JsonLines;

impl Printer for JsonLines {
    const NEEDS: OutputNeeds = NEEDS;

    fn write_header(&self, _: &Plans, _: &mut impl Write) -> Result<(), Error> {
        Ok(())
    }

    #[inline(always)]
    fn print(&self, record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult {
        print_object(record, output)?;
        output.drop_comma();
        output.push(b"\n");
        Ok(())
    }
}

#[inline(always)]
fn print_object(record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult {
    if record.plans.is_flat {
        return print_flat(record, output);
    }
    record.plans.of_kind(record.entry.kind).run(record, &mut Object(output))?;
    if record.plans.added.is_empty()
        && record.plans.nested.is_empty()
        && !record.plans.has_errors_column
    {
        Ok(())
    } else {
        add_members(record, output)
    }
}

/// Opens the object again, for what `with`, `carry` and `nest` add.
#[inline(never)]
fn add_members(record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult {
    output.take_back(b"},".len());
    if !output.as_bytes().ends_with(b"{") {
        output.push(b",");
    }
    let plans = record.plans;
    for added in &plans.added {
        if record.shows_source_of(added) {
            continue;
        }
        if record.has_value_in(added) {
            output.print_fields::<JsonLines>(&added.run.fields, record.entry.len as u32, record)?;
        } else {
            Object(output).null(0, &added.run, 0, record);
        }
    }
    for list in plans.nested.iter().filter(|list| record.entry.role == Some(list.parent_role)) {
        output.push_key(&list.key);
        print_list(record, list, output)?;
        output.push(b",");
    }
    if plans.has_errors_column {
        output.push(format!("\"{ERRORS_COLUMN}\":{},", errors(record)).as_bytes());
    }
    Object(output).close();
    Ok(())
}

#[inline(always)]
fn open_with_keys(record: &CurrentRecord<'_>, output: &mut TextBuffer) {
    output.push(b"{");
    for column in &record.plans.keys {
        output.push_key(&column.key);
        match (&column.value, column.value.count(record.entry)) {
            (KeyValue::File(name), _) => json::write(name, &mut *output),
            (_, Some(count)) => output.push_count(count),
            (_, None) => output.push(JsonLines::NULL),
        }
        output.push(b",");
    }
}

/// Every column, with null for those that the record lacks.
#[inline(never)]
fn print_flat(record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult {
    let plans = record.plans;
    open_with_keys(record, output);
    let mut row = FlatObject(Object(output));
    for plan in &plans.by_kind {
        if plan.kind == record.entry.kind {
            plan.run(record, &mut row)?;
        } else if !plan.steps.is_empty() {
            row.absent(plan, 0..plan.steps.len());
        }
    }
    for added in &plans.added {
        if record.has_value_in(added) {
            row.run(0, &added.run, record.entry.len as u32, record)?;
        } else {
            row.null(0, &added.run, 0, record);
        }
    }
    if plans.has_errors_column {
        output.push(format!("\"{ERRORS_COLUMN}\":{},", json::quoted(&errors(record))).as_bytes());
    }
    Object(output).close();
    Ok(())
}

/// The row's `_errors` as an array, once its values have been decoded. Flat rows have this as a text.
pub(crate) fn errors(record: &mut CurrentRecord<'_>) -> String {
    if !record.has_nulled {
        return "[]".to_owned();
    }
    let object =
        |parts: [String; 3]| ERROR_PARTS.into_iter().zip(parts).collect::<json::Object<_, _>>();
    json::quoted(&invalid_values(record).into_iter().map(object).collect::<Vec<_>>())
}

pub(crate) fn print_list(
    record: &mut CurrentRecord<'_>,
    list: &Nested,
    output: &mut TextBuffer,
) -> DecodeResult {
    output.push(b"[");
    record.each_child(list, |child| print_object(child, output))?;
    output.drop_comma();
    output.push(b"]");
    Ok(())
}

impl Style for JsonLines {
    const HAS_KEYS: bool = true;
    const QUOTES_TEXT: bool = true;
    const ESCAPES_CONTROLS: bool = true;
    const NULL: &[u8] = b"null";

    #[inline(always)]
    fn is_risky(_: u8) -> bool {
        false
    }

    fn text(text: &str, _: &PlannedItem, _: &Plans, output: &mut TextBuffer) -> Option<Cause> {
        json::write(text, output);
        None
    }
}

struct Object<'a>(&'a mut TextBuffer);

impl Sink for Object<'_> {
    #[inline(always)]
    fn run(
        &mut self,
        _: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        self.0.print_fields::<JsonLines>(&run.fields, displacement, record)
    }

    #[inline(always)]
    fn flat_table(
        &mut self,
        _: usize,
        group: Option<(&'static Node, &Key)>,
        run: &Run,
        all: Occurrences<'_>,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        let wrapping = if group.is_some() { Wrapping::Braces } else { Wrapping::None };
        self.0.print_occurrences::<JsonLines>(&run.fields, all.displacements(), wrapping, record)
    }

    #[inline(always)]
    fn open(&mut self, _: usize, _: &'static Node, key: &Key) {
        self.0.push_key(key);
        self.0.push(b"{");
    }

    #[inline(always)]
    fn close(&mut self) {
        self.0.drop_comma();
        self.0.push(b"},");
    }

    fn null(&mut self, _: usize, run: &Run, _: u32, _: &CurrentRecord<'_>) {
        self.0.push_key(&run.fields[0].key);
        self.0.push(b"null,");
    }

    fn no_occurrence(&mut self, _: &Plan, _: Range<usize>, key: &Key) {
        self.0.push_key(key);
        self.0.push(b"null,");
    }

    #[inline(always)]
    fn begin_table(&mut self, _: usize, table: &OccursStep, _: usize) {
        self.0.push_key(&table.key);
        self.0.push(b"[");
    }

    #[inline(always)]
    fn end_table(&mut self, _: &OccursStep, _: usize) {
        self.0.drop_comma();
        self.0.push(b"],");
    }
}

struct FlatObject<'a>(Object<'a>);

impl Sink for FlatObject<'_> {
    #[inline(always)]
    fn run(
        &mut self,
        step: usize,
        run: &Run,
        displacement: u32,
        record: &mut CurrentRecord<'_>,
    ) -> DecodeResult {
        self.0.run(step, run, displacement, record)
    }

    fn null(&mut self, step: usize, run: &Run, displacement: u32, record: &CurrentRecord<'_>) {
        self.0.null(step, run, displacement, record);
    }

    fn absent(&mut self, plan: &Plan, steps: Range<usize>) {
        for step in &plan.steps[steps] {
            let Step::Run(run) = step else { continue };
            for field in &run.fields {
                self.0.0.push_key(&field.key);
                self.0.0.push(b"null,");
            }
        }
    }
}
