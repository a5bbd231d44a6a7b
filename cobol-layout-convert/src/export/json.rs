//! Records as JSON objects.

use crate::Error;
use crate::decode::json_string;
use crate::decode::plan::Nested;
use crate::decode::plan::{
    CurrentRecord, DecodeResult, Key, OccursStep, OutputNeeds, Plans, Run, Sink,
};
use crate::export::text_buffer::{Printer, Style, TextBuffer};
use cobol_layout_runtime::internal::Node;
use std::io::Write;

pub(crate) const NEEDS: OutputNeeds = OutputNeeds {
    is_plain: |ascii| !matches!(ascii, b'"' | b'\\'),
    keeps_empty_groups: true,
    wants_filler: false,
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
    record.plans.by_kind[record.entry.kind].run(record, &mut Object(output))?;
    if record.plans.added.is_empty() && record.plans.nested.is_empty() {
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
    Object(output).close();
    Ok(())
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

    fn text(text: impl Iterator<Item = char>, output: &mut TextBuffer) -> bool {
        json_string::write(text, |bytes| output.push(bytes));
        false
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

    fn begin_table(&mut self, _: usize, table: &OccursStep, _: usize) {
        self.0.push_key(&table.key);
        self.0.push(b"[");
    }

    fn end_table(&mut self, _: &OccursStep, _: usize) {
        self.0.drop_comma();
        self.0.push(b"],");
    }
}
