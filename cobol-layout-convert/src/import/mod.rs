//! JSON, CSV, Parquet and Arrow to records.
//!
//! A format cuts its input into rows, and is a [`Source`](builder::Source) for each. The
//! [`Builder`](builder::Builder) stores what the source gives, and makes counts, alternatives and
//! null indicators agree with it.

mod arrange;
#[cfg(feature = "arrow")]
mod arrow;
mod base;
mod builder;
mod csv;
mod expanded;
mod flat;
mod json;
mod keys;
mod missing;
mod order;
mod output;
mod pieces;
mod records;
mod refusal;
mod replay;
mod switches;
mod table;
mod tables;
mod unicode;
mod write;

pub use base::Absent;
pub use flat::TableInput;
pub use replay::Replay;

use crate::{Converter, Error, Extra, Summary};
use records::RecordEncoder;
use std::io::{Read, Write};

/// What each sort may hold in memory. An import has up to three at once.
const SORT_MEMORY: usize = 24 << 20;

/// What stands before the decimals in a CSV file's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.50`
    Point,
    /// `1.234,50`
    Comma,
}

/// Turns rows into a file of records: the reverse of an [`Export`](crate::Export).
///
/// A field that the input lacks gets its VALUE, or else is null. Each method fails on any other that is missing and not
/// among the [defaults](Converter::defaults), on an unknown key or column, and on a value that would not read back
/// equal, unless [`OnInvalid::Skip`](crate::OnInvalid::Skip) leaves its row out.
///
/// ```
/// use cobol_layout_convert::{Converter, Import, Layout, Options};
///
/// let layout = Layout::from_text("01 R. 05 TAG PIC XX. 05 FEE PIC S9V99 COMP-3.", &Options::default())?;
/// let mut file = Vec::new();
/// Import::new(&Converter::new(&layout), &mut file).csv(&b"tag;fee\nOK;-1,25\n"[..])?;
/// assert_eq!(file, b"\xD6\xD2\x12\x5D");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Import<'a, W> {
    converter: Converter,
    output: W,
    rejects: Option<Box<dyn Write + Send + 'a>>,
    base: Option<Box<dyn Read + Send + 'a>>,
}

impl<'a, W: Write + Send> Import<'a, W> {
    /// The records go to `output`, in the converter's framing.
    pub fn new(converter: &Converter, output: W) -> Self {
        Self { converter: converter.clone(), output, rejects: None, base: None }
    }

    /// Has each record start as the one in this file with its `_number`, or its [key](Converter::key). A field that has
    /// no column, or whose value is the same, keeps its bytes. See [`Converter::absent`] too.
    #[must_use]
    pub fn base(self, records: impl Read + Send + 'a) -> Self {
        Self { base: Some(Box::new(records)), ..self }
    }

    /// Reads the base, if there is one.
    fn start(mut self, is_csv: bool) -> Result<(Self, RecordEncoder), Error> {
        let base = self.base.take();
        if base.is_some() {
            self.converter.form.extras.push(Extra::Number);
        }
        let mut encoder = RecordEncoder::new(&self.converter)?;
        encoder.base = base
            .map(|base| base::Base::read(&self.converter, &encoder.shape, base, is_csv))
            .transpose()?;
        Ok((self, encoder))
    }

    /// Reads the tables of [`Export::by_table`](crate::Export::by_table). `open` is called with the name of each.
    ///
    /// They join by their keys, so their rows can be in any order, and memory does not grow with them. Records are
    /// written by `_number`. One with a new number stays inside its `_parent`, and before the trailer.
    ///
    /// ```
    /// use cobol_layout_convert::{Converter, Import, Layout, Options, TableInput};
    ///
    /// let layout = Layout::from_text("01 BILL. 05 WHO PIC X. 05 FEE PIC 9 OCCURS 2.", &Options::default())?;
    /// let mut file = Vec::new();
    /// Import::new(&Converter::new(&layout), &mut file).tables(|name| {
    ///     let rows = if name == "BILL" { "_number,WHO\n1,A\n" } else { "_number,_index,FEE\n1,2,7\n1,1,5\n" };
    ///     Ok(TableInput::Csv(Box::new(rows.as_bytes())))
    /// })?;
    /// assert_eq!(file, b"\xC1\xF5\xF7");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Also on a repeated key, and on a row that has no parent.
    pub fn tables<'i>(
        self,
        open: impl FnMut(&str) -> Result<TableInput<'i>, Error>,
    ) -> Result<Summary, Error> {
        tables::import(self, open)
    }

    /// Writes the rows that are skipped, as a file of their own format: JSON or CSV in UTF-8, or Parquet.
    #[must_use]
    pub fn rejects(self, output: impl Write + Send + 'a) -> Self {
        Self { rejects: Some(Box::new(output)), ..self }
    }

    /// Reads JSON Lines, an array of objects, or objects that spread over lines.
    ///
    /// # Errors
    /// On a row that is refused, or failed input or output. The records before it have been written.
    pub fn json(self, input: impl Read + Send) -> Result<Summary, Error> {
        json::import(self, input)
    }

    /// Reads CSV with a header, as [`Converter::to_csv`] writes it or as spreadsheets save it.
    ///
    /// # Errors
    /// As for [`json`](Self::json).
    pub fn csv(self, input: impl Read + Send) -> Result<Summary, Error> {
        csv::import(self, input)
    }

    /// Reads Arrow batches, of any types that convert exactly.
    ///
    /// # Errors
    /// As for [`json`](Self::json).
    #[cfg(feature = "arrow")]
    pub fn arrow(
        self,
        batches: impl arrow_array::RecordBatchReader + Send,
    ) -> Result<Summary, Error> {
        arrow::import(self, batches)
    }

    /// Reads a Parquet file, of any types that convert exactly.
    ///
    /// # Errors
    /// As for [`json`](Self::json).
    #[cfg(feature = "parquet")]
    pub fn parquet(self, file: std::fs::File) -> Result<Summary, Error> {
        let batches = arrow::parquet::open(file, &self.converter)?;
        self.arrow(batches)
    }
}

impl Converter {
    /// Says how a CSV file's numbers are written. Without it, its first rows must show that.
    #[must_use]
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.form.decimal_mark = Some(mark);
        self
    }

    /// Turns JSON Lines back into records. [`Import`] has the rules, and takes other formats too.
    ///
    /// # Errors
    /// On an unknown or a missing key, or a value that would not read back equal.
    pub fn encode(
        &self,
        json_lines: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Summary, Error> {
        Import::new(self, output).json(json_lines)
    }
}
