//! Export: records to rows of JSON Lines, CSV, Arrow or Parquet.
//!
//! Each file format is a [`RowFormat`](format::RowFormat). `outputs` runs any of them over the inputs.

#[cfg(feature = "arrow")]
pub mod arrow;
pub(crate) mod column_type;
pub(crate) mod csv;
mod format;
mod json;
pub(crate) mod listing;
#[cfg(feature = "arrow")]
pub(crate) mod listing_columns;
mod outputs;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod postgres;
mod printer;
mod reasons;
pub(crate) mod schema;
pub(crate) mod streams;
pub(crate) mod text_buffer;

use crate::{Converter, Error, Extra, Summary};
use cobol_layout_records::internal::FrameWriter;
use outputs::{AnyOutputs, Discards, Open, Outputs};
use std::io::{self, Read, Write};
use streams::Division;

/// What an [`Export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// See [`Converter::to_json_lines`].
    JsonLines,
    /// See [`Converter::to_csv`].
    Csv,
    /// See [`Converter::to_parquet`].
    #[cfg(feature = "parquet")]
    Parquet,
    /// One script for `psql`, with the tables of [`Export::by_table`], their rows and their keys. It is one
    /// transaction, which only [`Export::finish`] commits.
    Postgres,
}

/// Converts any number of inputs, in order, to one output or to one for each record type. It can
/// also keep the records that are skipped.
///
/// ```
/// use cobol_layout_convert::{Converter, Export, Layout, Options, OutputFormat};
///
/// let mut options = Options::default();
/// options.set("encoding", "ascii")?.set("when", "FIRST THEN HEAD")?.set("when", "OTHER THEN FEE")?;
/// let layout = Layout::from_text("01 HEAD. 05 MONTH PIC XXX. 01 FEE. 05 DUE PIC 9V99.", &options)?;
///
/// let mut export = Export::by_type(&Converter::new(&layout), OutputFormat::Csv, |_name| Ok(Vec::new()));
/// export.add("may.dat", &b"MAY125"[..])?;
/// export.add("june.dat", &b"JUN250375"[..])?;
/// let (summary, outputs) = export.finish()?;
/// assert_eq!(summary.records, 5);
/// assert_eq!(outputs, [&b"MONTH\nMAY\nJUN\n"[..], b"DUE\n1.25\n2.50\n3.75\n"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Export<'a, W: Write + Send> {
    converter: Converter,
    outputs: Box<dyn AnyOutputs<W> + 'a>,
    discards: Discards<'a>,
    summary: Summary,
    /// If the rows have keys, the names of the inputs so far.
    keyed_inputs: Option<Vec<String>>,
}

impl<'a, W: Write + Send + 'a> Export<'a, W> {
    /// All rows go to `output`.
    pub fn new(converter: &Converter, format: OutputFormat, output: W) -> Self {
        let mut output = Some(output);
        let open =
            move |_: &str| output.take().ok_or_else(|| io::Error::other("the output has failed"));
        Self::divided(converter, format, Division::None, Box::new(open))
    }

    /// The rows of each type go to an output of their own, with only their own columns.
    ///
    /// `open` is called with each name that the `when` rules give, and with that of the first 01 if a
    /// record matches no rule. A name that is taken gets `-2`, `-3`.
    pub fn by_type(
        converter: &Converter,
        format: OutputFormat,
        open: impl FnMut(&str) -> io::Result<W> + Send + 'a,
    ) -> Self {
        Self::divided(converter, format, Division::ByType, Box::new(open))
    }

    /// Flat tables that join: one for each record type, and one for each OCCURS.
    ///
    /// `open` is called with each of the [`table_names`](Converter::table_names). A row starts with `_number`, its
    /// record's. That of an OCCURS adds `_index`, from 1, and that of a [nested](Converter::nest) record `_parent`. For
    /// several inputs the converter needs [`Extra::File`], which makes `_file` a part of each key.
    pub fn by_table(
        converter: &Converter,
        format: OutputFormat,
        open: impl FnMut(&str) -> io::Result<W> + Send + 'a,
    ) -> Self {
        Self::divided(converter, format, Division::ByTable, Box::new(open))
    }

    fn divided(
        converter: &Converter,
        format: OutputFormat,
        division: Division,
        open: Open<'a, W>,
    ) -> Self {
        let has_keys = division == Division::ByTable
            || format == OutputFormat::Postgres
            || converter.form.table.is_some();
        let outputs = match format {
            OutputFormat::Postgres => Box::new(postgres::Load::new(open)) as _,
            OutputFormat::JsonLines => Outputs::boxed(json::JsonLines, division, open),
            OutputFormat::Csv => Outputs::boxed(
                csv::Csv { raw_text: converter.form.raw_text, spelling: converter.spelling() },
                division,
                open,
            ),
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => {
                Outputs::boxed(parquet::Parquet(converter.clone()), division, open)
            }
        };
        Self {
            converter: converter.clone(),
            outputs,
            discards: Discards::default(),
            summary: converter.new_summary(),
            keyed_inputs: has_keys.then(Vec::new),
        }
    }

    /// Writes the records that [`OnInvalid::Skip`](crate::OnInvalid::Skip) leaves out, byte for
    /// byte, as a file of the same framing.
    #[must_use]
    pub fn rejects(mut self, output: impl Write + Send + 'a) -> Self {
        let writer = FrameWriter::new(
            Box::new(self.converter.saving(output)) as _,
            self.converter.layout.catalog(),
            self.converter.file_format,
        );
        self.discards.rejects = Some(writer);
        self
    }

    /// Writes a row for each fault of each such record: `_number`, `field`, `hex` and `fault`. For several inputs the
    /// converter needs [`Extra::File`], which adds `_file`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn reasons(
        mut self,
        format: OutputFormat,
        output: impl Write + Send + 'a,
    ) -> Result<Self, Error> {
        self.discards.reasons =
            Some(reasons::Reasons::new(&self.converter, format, Box::new(output))?);
        Ok(self)
    }

    /// Converts one file. Its records are numbered from 1, and have their own FIRST and LAST.
    ///
    /// # Errors
    /// On a bad selection, bad data, or failed input or output. The outputs are then incomplete.
    pub fn add(&mut self, name: &str, input: impl Read + Send) -> Result<(), Error> {
        self.add_with(self.converter.after(&self.summary), name, input)
    }

    pub(crate) fn add_with(
        &mut self,
        converter: Converter,
        name: &str,
        mut input: impl Read + Send,
    ) -> Result<(), Error> {
        self.check_keys(name)?;
        let outcome = self.outputs.add(
            &converter.file_name(name),
            &mut input,
            &mut self.discards,
            &mut self.summary,
        );
        outcome.inspect_err(|_| self.outputs.abandon())
    }

    /// That for the next input.
    pub(crate) fn next_converter(&self) -> Converter {
        self.converter.after(&self.summary)
    }

    /// Ends a job that has failed. It completes the rejects and their reasons, and nothing else.
    ///
    /// # Errors
    /// If writing fails.
    pub fn abandon(mut self) -> Result<(), Error> {
        self.outputs.abandon();
        self.discards.finish()
    }

    /// Each file's records are numbered from 1, so only its name can keep their keys apart.
    fn check_keys(&mut self, name: &str) -> Result<(), Error> {
        let Some(names) = &mut self.keyed_inputs else { return Ok(()) };
        if !names.is_empty() && !self.converter.form.extras.contains(&Extra::File) {
            let setting = self.converter.spelling().with_value("with", "file");
            return Err(Error::Setting(format!(
                "tables from several inputs need {setting}, or their keys would repeat"
            )));
        }
        if names.iter().any(|earlier| earlier == name) {
            return Err(Error::Setting(format!(
                "`{name}` is given twice, so the keys of its rows would repeat"
            )));
        }
        names.push(name.to_owned());
        Ok(())
    }

    /// Finds what is wrong with the settings, and opens nothing.
    #[doc(hidden)]
    pub fn check_settings(&self) -> Result<(), Error> {
        self.outputs.check_settings(&self.converter)
    }

    /// Completes the outputs, and gives them back with what was found in all the inputs.
    ///
    /// # Errors
    /// If writing fails, or too many records were skipped.
    pub fn finish(self) -> Result<(Summary, Vec<W>), Error> {
        self.finish_over(|_| false)
    }

    /// The same. An output that has had no row is written too if one of its name `exists`, since that has the rows of
    /// an earlier run.
    #[doc(hidden)]
    pub fn finish_over(
        mut self,
        exists: impl Fn(&str) -> bool,
    ) -> Result<(Summary, Vec<W>), Error> {
        let outcome =
            self.discards.finish().and_then(|()| self.converter.require_few_rejects(&self.summary));
        if let Err(error) = outcome {
            self.outputs.abandon();
            self.converter.report_failure(&error);
            return Err(error);
        }
        Ok((self.summary, self.outputs.finish(&self.converter, &exists)?))
    }
}

impl Converter {
    /// Leaves the DDL out of an [`OutputFormat::Postgres`] script.
    #[must_use]
    pub fn append(mut self, appends: bool) -> Self {
        self.form.appends = appends;
        self
    }

    /// Has the reasons name each reject's file, though the rows do not.
    #[doc(hidden)]
    #[must_use]
    pub fn with_several_files(mut self) -> Self {
        self.form.has_several_files = true;
        self
    }

    /// Writes one JSON object for each record.
    ///
    /// # Errors
    /// On bad data or failed input or output. The records before a bad one have been written.
    pub fn to_json_lines(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.export(OutputFormat::JsonLines, input, output)
    }

    /// Writes a header and one row for each record, with a column for each occurrence of each field.
    ///
    /// # Errors
    /// As for [`to_json_lines`](Self::to_json_lines), or if there would be too many columns.
    pub fn to_csv(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.export(OutputFormat::Csv, input, output)
    }

    /// Writes a Parquet file, with the schema of [`arrow::ReaderBuilder`](crate::arrow::ReaderBuilder).
    ///
    /// # Errors
    /// On bad data or failed input or output. The file is then incomplete.
    #[cfg(feature = "parquet")]
    pub fn to_parquet(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.export(OutputFormat::Parquet, input, output)
    }

    fn export(
        &self,
        format: OutputFormat,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Summary, Error> {
        let mut export = Export::new(self, format, output);
        export.add(&self.file_name, input)?;
        Ok(export.finish()?.0)
    }
}
