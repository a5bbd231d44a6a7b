//! Differences as the rows of a file.

use super::keys::{COLUMNS, Keys};
use super::{Comparer, Difference};
use crate::export::column_type::ColumnType;
use crate::export::csv::push_cell;
use crate::export::text_buffer::TextBuffer;
use crate::json::quoted;
use crate::{Error, OutputFormat};
use std::io::{BufWriter, Write};

/// Each column's name and type.
pub(super) fn columns(keys: &Keys) -> Vec<(String, ColumnType)> {
    let own = |name: &&str| {
        (
            (*name).to_owned(),
            if name.ends_with("_number") { ColumnType::Int64 } else { ColumnType::Text },
        )
    };
    let of_keys = keys.all.iter().map(|key| (key.name.clone(), key.column_type));
    COLUMNS[..1].iter().map(own).chain(of_keys).chain(COLUMNS[1..].iter().map(own)).collect()
}

/// In the order of the [`columns`].
pub(super) fn cells(difference: &Difference) -> impl Iterator<Item = Option<String>> {
    let numbers =
        [difference.old_number, difference.new_number].map(|number| Some(number?.to_string()));
    let texts = [&difference.field, &difference.old, &difference.new].map(Clone::clone);
    let key = difference.key.iter().map(|(_, value)| value.clone());
    [Some(difference.kind.to_string())].into_iter().chain(key).chain(numbers).chain(texts)
}

/// Writes a row for each [`Difference`]: `change`, each key field, `old_number`,
/// `new_number`, `field`, `old` and `new`.
pub struct DifferenceWriter<W: Write + Send> {
    columns: Vec<(String, ColumnType)>,
    guards: bool,
    output: Output<W>,
}

enum Output<W: Write + Send> {
    JsonLines(BufWriter<W>),
    Csv(BufWriter<W>),
    #[cfg(feature = "parquet")]
    Parquet(Box<parquet::arrow::ArrowWriter<W>>, super::DifferenceColumns),
}

impl<W: Write + Send> DifferenceWriter<W> {
    /// Starts the file.
    ///
    /// # Errors
    /// If writing fails.
    pub fn new(comparer: &Comparer, format: OutputFormat, output: W) -> Result<Self, Error> {
        let (columns, guards) = (columns(&comparer.keys), !comparer.importer.form.raw_text);
        let output = match format {
            OutputFormat::JsonLines => Output::JsonLines(BufWriter::new(output)),
            OutputFormat::Csv => {
                let mut output = BufWriter::new(output);
                write_csv(columns.iter().map(|(name, _)| Some(name.clone())), guards, &mut output)?;
                Output::Csv(output)
            }
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => {
                let mut rows = super::DifferenceColumns::new(comparer);
                let writer = crate::export::parquet::plain_writer(output, rows.take()?.schema())?;
                Output::Parquet(Box::new(writer), rows)
            }
        };
        Ok(Self { columns, guards, output })
    }

    /// Adds a row.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, difference: &Difference) -> Result<(), Error> {
        match &mut self.output {
            Output::JsonLines(output) => {
                let member =
                    |((name, column_type), cell): (&(String, ColumnType), Option<String>)| {
                        let value = match cell {
                            None => "null".to_owned(),
                            Some(number)
                                if *column_type != ColumnType::Text && !number.starts_with('X') =>
                            {
                                number
                            }
                            Some(text) => quoted(&text),
                        };
                        format!("{}:{value}", quoted(name))
                    };
                let members: Vec<String> =
                    self.columns.iter().zip(cells(difference)).map(member).collect();
                writeln!(output, "{{{}}}", members.join(",")).map_err(Error::Write)
            }
            Output::Csv(output) => write_csv(cells(difference), self.guards, output),
            #[cfg(feature = "parquet")]
            Output::Parquet(writer, rows) => match rows.push(difference)? {
                Some(batch) => writer.write(&batch).map_err(crate::export::parquet::unwritten),
                None => Ok(()),
            },
        }
    }

    /// Completes the file, and gives it back.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(self) -> Result<W, Error> {
        match self.output {
            Output::JsonLines(output) | Output::Csv(output) => {
                output.into_inner().map_err(|error| Error::Write(error.into_error()))
            }
            #[cfg(feature = "parquet")]
            Output::Parquet(mut writer, mut rows) => writer
                .write(&rows.take()?)
                .and_then(|()| writer.into_inner())
                .map_err(crate::export::parquet::unwritten),
        }
    }
}

fn write_csv(
    cells: impl Iterator<Item = Option<String>>,
    guards: bool,
    output: &mut impl Write,
) -> Result<(), Error> {
    let mut line = TextBuffer::default();
    for cell in cells {
        push_cell(&cell.unwrap_or_default(), guards, &mut line);
        line.push(b",");
    }
    line.drop_comma();
    line.push(b"\n");
    output.write_all(line.as_bytes()).map_err(Error::Write)
}
