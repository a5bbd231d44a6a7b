//! A script for `psql`: tables, their rows and their keys, in one transaction.
//!
//! Rows are in COPY's text format. Unlike CSV there, it tells null from blank, and no value can hold a line that would
//! end the data and have the rest run as SQL.

use super::csv::{self, Cells};
use super::outputs::{AnyOutputs, Discards, Open, Outputs};
use super::printer::Printer;
use super::schema::sql::{self, Script};
use super::streams::{self, Division};
use super::text_buffer::{Style, TextBuffer};
use crate::decode::plan::{CurrentRecord, DecodeResult, KeyValue, OutputNeeds, PlannedItem, Plans};
use crate::job::changes::Cause;
use crate::job::pipeline::lock;
use crate::records::shape::Shape;
use crate::{Converter, Error, Summary};
use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex};

const NEEDS: OutputNeeds =
    OutputNeeds { is_plain: |ascii| !matches!(ascii, b'\\' | b','), ..csv::NEEDS_IN_FULL };

/// With no COMMIT, a script that is cut short loads nothing.
const START: &str = "\\set ON_ERROR_STOP on\n\\set QUIET on\nSET client_encoding = 'UTF8';\nSET standard_conforming_strings = on;\nBEGIN;\n";

/// So that psql's own status tells of it too.
const FAILURE: &str =
    "DO $$ BEGIN RAISE EXCEPTION 'cobol-layout has failed, so nothing is loaded'; END $$;\n";

struct Escaped;

impl Style for Escaped {
    const HAS_KEYS: bool = false;
    const QUOTES_TEXT: bool = false;
    const ESCAPES_CONTROLS: bool = true;
    const NULL: &[u8] = b"\\N";
    const BEFORE_BYTES: &[u8] = b"\\\\x";

    #[inline(always)]
    fn is_risky(_: u8) -> bool {
        false
    }

    fn text(text: &str, _: &PlannedItem, _: &Plans, output: &mut TextBuffer) -> Option<Cause> {
        Self::push_own_text(text, output);
        text.contains('\0').then_some(Cause::NulInPostgres)
    }

    fn push_own_text(text: &str, output: &mut TextBuffer) {
        for byte in text.bytes() {
            match byte {
                b'\\' | b',' => output.push(&[b'\\', byte]),
                ..b' ' => output.push(format!("\\x{byte:02X}").as_bytes()),
                _ => output.push(&[byte]),
            }
        }
    }
}

struct CopyRows;

impl Printer for CopyRows {
    const NEEDS: OutputNeeds = NEEDS;

    fn write_header(&self, _: &Plans, _: &mut impl Write) -> Result<(), Error> {
        Ok(())
    }

    #[inline(always)]
    fn print(&self, record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult {
        for column in &record.plans.keys {
            match (&column.value, column.value.count(record.entry)) {
                (KeyValue::File(name), _) => Escaped::push_own_text(name, output),
                (_, Some(count)) => output.push_count(count),
                (_, None) => output.push(Escaped::NULL),
            }
            output.push(b",");
        }
        Cells::<Escaped>::print(record, output)?;
        output.push(b"\n");
        Ok(())
    }
}

/// One table's share of the script. A printer writes a batch's rows at once, and those become one COPY.
struct CopyBlocks<W> {
    script: Arc<Mutex<Option<W>>>,
    statement: String,
}

impl<W: Write> Write for CopyBlocks<W> {
    fn write(&mut self, rows: &[u8]) -> io::Result<usize> {
        for part in [self.statement.as_bytes(), rows, b"\\.\n"] {
            lock(&self.script).as_mut().map_or(Ok(()), |script| script.write_all(part))?;
        }
        Ok(rows.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        lock(&self.script).as_mut().map_or(Ok(()), Write::flush)
    }
}

pub(super) struct Load<'a, W> {
    open: Open<'a, W>,
    script: Arc<Mutex<Option<W>>>,
    begun: Option<Begun<'a, W>>,
}

/// A script's tables, and the statements that end it.
type Begun<'a, W> = (Box<dyn AnyOutputs<CopyBlocks<W>> + 'a>, String);

impl<'a, W: Write + Send + 'a> Load<'a, W> {
    pub fn new(open: Open<'a, W>) -> Self {
        Self { open, script: Arc::default(), begun: None }
    }

    fn statements(converter: &Converter) -> Result<Script, Error> {
        let shape = Shape::new(converter)?;
        sql::script(&streams::of(converter, &shape, Division::ByTable, NEEDS)?, converter, &shape)
    }

    fn tables(
        &mut self,
        converter: &Converter,
    ) -> Result<&mut (dyn AnyOutputs<CopyBlocks<W>> + 'a), Error> {
        let begun = self.begun.take().map_or_else(|| self.begin(converter), Ok)?;
        Ok(&mut *self.begun.insert(begun).0)
    }

    fn begin(&mut self, converter: &Converter) -> Result<Begun<'a, W>, Error> {
        let Script { creation, copies, keys } = Self::statements(converter)?;
        let (creation, keys) =
            if converter.form.appends { Default::default() } else { (creation, keys) };
        let mut output = (self.open)("load").map_err(Error::Write)?;
        write!(output, "{START}{creation}").map_err(Error::Write)?;
        *lock(&self.script) = Some(output);
        let script = Arc::clone(&self.script);
        let open = move |table: &str| {
            Ok(CopyBlocks { script: Arc::clone(&script), statement: copies[table].clone() })
        };
        Ok((Outputs::boxed(CopyRows, Division::ByTable, Box::new(open)), keys + "COMMIT;\n"))
    }
}

impl<'a, W: Write + Send + 'a> AnyOutputs<W> for Load<'a, W> {
    fn check_settings(&self, converter: &Converter) -> Result<(), Error> {
        Self::statements(converter).map(drop)
    }

    fn add(
        &mut self,
        converter: &Converter,
        input: &mut (dyn Read + Send),
        discards: &mut Discards<'_>,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        self.tables(converter)?.add(converter, input, discards, summary)
    }

    fn abandon(&mut self) {
        if let Some(mut script) = lock(&self.script).take() {
            // The job's own error is the one to tell.
            let _ = script.write_all(FAILURE.as_bytes()).and_then(|()| script.flush());
        }
    }

    fn finish(
        mut self: Box<Self>,
        converter: &Converter,
        _: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<W>, Error> {
        self.tables(converter)?;
        let mut script = lock(&self.script)
            .take()
            .ok_or_else(|| Error::Mismatch("the load has failed".to_owned()))?;
        let end = self.begun.take().map(|(_, end)| end).unwrap_or_default();
        script.write_all(end.as_bytes()).and_then(|()| script.flush()).map_err(Error::Write)?;
        Ok(vec![script])
    }
}
