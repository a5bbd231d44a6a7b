//! Rows that a job makes itself, such as differences and reasons, as a file of any format.

use super::OutputFormat;
use super::column_type::ColumnType;
use super::csv::push_cell;
#[cfg(feature = "parquet")]
use super::listing_columns::ListingColumns;
use super::text_buffer::TextBuffer;
use crate::Error;
use crate::json::quoted;
use std::io::{BufWriter, Write};

pub(crate) struct Listing<W: Write + Send> {
    columns: Vec<(String, ColumnType)>,
    guards: bool,
    output: Output<W>,
}

enum Output<W: Write + Send> {
    JsonLines(BufWriter<W>),
    Csv(BufWriter<W>),
    #[cfg(feature = "parquet")]
    Parquet(Box<parquet::arrow::ArrowWriter<W>>, ListingColumns),
}

impl<W: Write + Send> Listing<W> {
    pub fn new(
        columns: Vec<(String, ColumnType)>,
        guards: bool,
        format: OutputFormat,
        output: W,
    ) -> Result<Self, Error> {
        let output = match format {
            OutputFormat::JsonLines => Output::JsonLines(BufWriter::new(output)),
            OutputFormat::Postgres => {
                return Err(Error::Setting(
                    "these rows can be JSON Lines, CSV or Parquet".to_owned(),
                ));
            }
            OutputFormat::Csv => {
                let mut output = BufWriter::new(output);
                write_csv(columns.iter().map(|(name, _)| Some(name.clone())), guards, &mut output)?;
                Output::Csv(output)
            }
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => {
                let mut rows = ListingColumns::new(columns.clone());
                let writer = crate::export::parquet::plain_writer(output, rows.take()?.schema())?;
                Output::Parquet(Box::new(writer), rows)
            }
        };
        Ok(Self { columns, guards, output })
    }

    pub fn write(&mut self, cells: impl Iterator<Item = Option<String>>) -> Result<(), Error> {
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
                let members: Vec<String> = self.columns.iter().zip(cells).map(member).collect();
                writeln!(output, "{{{}}}", members.join(",")).map_err(Error::Write)
            }
            Output::Csv(output) => write_csv(cells, self.guards, output),
            #[cfg(feature = "parquet")]
            Output::Parquet(writer, rows) => match rows.push(cells)? {
                Some(batch) => writer.write(&batch).map_err(crate::export::parquet::unwritten),
                None => Ok(()),
            },
        }
    }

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
