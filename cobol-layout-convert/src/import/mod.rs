//! JSON, CSV, Parquet and Arrow to records.
//!
//! A format cuts its input into rows, and is a [`Source`](builder::Source) for each. The
//! [`Builder`](builder::Builder) stores what the source gives, and makes counts, alternatives and
//! null indicators agree with it.

#[cfg(feature = "arrow")]
mod arrow;
mod builder;
mod csv;
mod expanded;
mod json;
mod keys;
mod missing;
mod order;
mod output;
mod pieces;
mod records;
mod refusal;
mod short_number;
mod switches;
mod table;
mod unicode;
mod write;

use crate::{Converter, Error, Summary};
use std::io::{Read, Write};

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
}

impl<'a, W: Write + Send> Import<'a, W> {
    /// The records go to `output`, in the converter's framing.
    pub fn new(converter: &Converter, output: W) -> Self {
        Self { converter: converter.clone(), output, rejects: None }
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
