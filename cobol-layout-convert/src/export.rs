//! A conversion of several inputs, or to several outputs.

#[cfg(feature = "parquet")]
use crate::arrow::{Assembler, parquet};
use crate::batch::{Batch, BatchRecord, Batches};
use crate::plan::{Plans, Scope};
use crate::shape::Shape;
use crate::text_buffer::TextBuffer;
use crate::{Converter, Error, Summary, check, csv, json};
use cobol_layout_runtime::internal::FrameWriter;
use std::io::{self, Read, Write};
use std::sync::Arc;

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
}

enum Writer<W: Write + Send> {
    Text(W),
    #[cfg(feature = "parquet")]
    Parquet(Box<parquet::ParquetFile<W>>),
}

/// One output's share of a batch.
#[derive(Default)]
struct Part {
    text: TextBuffer,
    #[cfg(feature = "parquet")]
    assembler: Assembler,
    #[cfg(feature = "parquet")]
    rows: Option<Result<arrow_array::RecordBatch, arrow_schema::ArrowError>>,
    is_empty: bool,
}

/// The rows that go to one output.
struct Stream {
    name: String,
    plans: Plans,
    /// The type of its records, if there is an output for each.
    record_type: Option<Option<u16>>,
    /// It is written even if it gets no row.
    is_certain: bool,
}

impl Stream {
    fn has(&self, entry: &BatchRecord) -> bool {
        entry.parent == 0 && self.record_type.is_none_or(|own| own == entry.record_type)
    }
}

type Open<'a, W> = Box<dyn FnMut(&str) -> io::Result<W> + Send + 'a>;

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
    format: OutputFormat,
    is_by_type: bool,
    open: Open<'a, W>,
    /// By stream.
    writers: Vec<Option<Writer<W>>>,
    rejects: Option<FrameWriter<Box<dyn Write + Send + 'a>>>,
    summary: Summary,
}

impl<'a, W: Write + Send + 'a> Export<'a, W> {
    /// All rows go to `output`.
    pub fn new(converter: &Converter, format: OutputFormat, output: W) -> Self {
        let mut output = Some(output);
        let open =
            move |_: &str| output.take().ok_or_else(|| io::Error::other("the output has failed"));
        Self { is_by_type: false, ..Self::by_type(converter, format, open) }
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
        let (converter, summary) = (converter.clone(), converter.new_summary());
        Self {
            converter,
            format,
            is_by_type: true,
            open: Box::new(open),
            writers: Vec::new(),
            rejects: None,
            summary,
        }
    }

    /// Writes the records that [`OnInvalid::Skip`](crate::OnInvalid::Skip) leaves out, byte for
    /// byte, as a file of the same framing.
    #[must_use]
    pub fn rejects(self, output: impl Write + Send + 'a) -> Self {
        let writer = FrameWriter::new(
            Box::new(output) as _,
            self.converter.layout.catalog(),
            self.converter.file_format,
        );
        Self { rejects: Some(writer), ..self }
    }

    /// Converts one file. Its records are numbered from 1, and have their own FIRST and LAST.
    ///
    /// # Errors
    /// On a bad selection, bad data, or failed input or output. The outputs are then incomplete.
    pub fn add(&mut self, name: &str, input: impl Read + Send) -> Result<(), Error> {
        let converter = &self.converter.clone().file_name(name);
        let shape = Arc::new(Shape::new(converter)?);
        let (streams, format) = (self.streams(converter, &shape)?, self.format);
        self.open_certain(&streams)?;
        let needs_screening = self.is_by_type || !shape.roles.is_empty();
        let screening =
            needs_screening.then(|| check::Checks::new(converter, &shape)).transpose()?;
        let work = |batch: &mut Batch, parts: &mut Vec<Part>| {
            parts.resize_with(streams.len(), Part::default);
            if let Some(checks) = &screening {
                check::screen(checks, batch, &mut parts[0].text);
            }
            for (part, stream) in parts.iter_mut().zip(&streams) {
                part.fill(format, converter, stream, batch);
            }
        };
        let limits = match format {
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => parquet::BATCH_LIMITS,
            _ => Converter::batch_limits(
                screening.as_ref().map_or(&streams[0].plans, |checks| &checks.plans),
            ),
        };
        let batches = Batches::new(input, converter, &shape, self.rejects.is_some());
        let (mut summary, outcome) =
            converter.process(batches, limits, converter.new_summary(), work, |batch, parts| {
                self.write(&streams, batch, parts)
            });
        self.summary.absorb(&mut summary);
        let flushed = self.flush();
        outcome?;
        flushed.map_err(Error::Write)
    }

    /// Completes the outputs, and gives them back with what was found in all the inputs.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(mut self) -> Result<(Summary, Vec<W>), Error> {
        if self.writers.is_empty() {
            self.open_certain(&self.streams(&self.converter, &Shape::new(&self.converter)?)?)?;
        }
        if let Some(rejects) = &mut self.rejects {
            rejects.finish().map_err(unwritten)?;
        }
        let finish = |writer: Writer<W>| match writer {
            Writer::Text(output) => Ok(output),
            #[cfg(feature = "parquet")]
            Writer::Parquet(file) => file.finish(),
        };
        Ok((
            self.summary,
            self.writers.into_iter().flatten().map(finish).collect::<Result<_, Error>>()?,
        ))
    }

    fn streams(&self, converter: &Converter, shape: &Shape) -> Result<Vec<Stream>, Error> {
        let needs = match self.format {
            OutputFormat::JsonLines => json::NEEDS,
            OutputFormat::Csv => csv::NEEDS,
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => check::NEEDS,
        };
        let mut streams: Vec<Stream> = Vec::new();
        let named = shape
            .types
            .iter()
            .zip(0..)
            .filter(|_| self.is_by_type)
            .map(|(known, index)| (known.name, Some((known.item, index))));
        for (name, known) in named.chain([(shape.catalog.records[0].root().name, None)]) {
            let (item, index) = known.unzip();
            let is_nested = shape.roles.iter().any(|role| {
                role.parent.is_some() && item.is_some_and(|item| shape.is_within(item, role.item))
            });
            let mut names =
                [name.to_owned()].into_iter().chain((2..).map(|number| format!("{name}-{number}")));
            streams.push(Stream {
                name: names
                    .find(|name| streams.iter().all(|other| other.name != *name))
                    .unwrap_or_default(),
                plans: Plans::new(converter, shape, Scope::Rows(item), needs)?,
                record_type: self.is_by_type.then_some(index),
                is_certain: if known.is_some() { !is_nested } else { streams.is_empty() },
            });
        }
        Ok(streams)
    }

    fn open_certain(&mut self, streams: &[Stream]) -> Result<(), Error> {
        self.writers.resize_with(streams.len(), || None);
        for index in (0..streams.len()).filter(|&index| streams[index].is_certain) {
            self.writer(streams, index)?;
        }
        Ok(())
    }

    /// Opens a stream's output, unless that has been done.
    fn writer(&mut self, streams: &[Stream], index: usize) -> Result<&mut Writer<W>, Error> {
        let writer = match self.writers[index].take() {
            Some(writer) => writer,
            None => {
                let Stream { name, plans, .. } = &streams[index];
                let mut output = (self.open)(name).map_err(Error::Write)?;
                match self.format {
                    OutputFormat::JsonLines => Writer::Text(output),
                    OutputFormat::Csv => {
                        csv::Csv::write_header(plans, self.converter.raw_text, &mut output)
                            .map(|()| Writer::Text(output))?
                    }
                    #[cfg(feature = "parquet")]
                    OutputFormat::Parquet => Writer::Parquet(
                        parquet::ParquetFile::new(&self.converter, plans, output, streams.len())?
                            .into(),
                    ),
                }
            }
        };
        Ok(self.writers[index].insert(writer))
    }

    fn write(
        &mut self,
        streams: &[Stream],
        batch: &mut Batch,
        parts: &mut [Part],
    ) -> Result<(), Error> {
        for (index, part) in parts.iter_mut().enumerate().filter(|(_, part)| !part.is_empty) {
            match self.writer(streams, index)? {
                Writer::Text(output) => {
                    output.write_all(part.text.as_bytes()).map_err(Error::Write)?
                }
                #[cfg(feature = "parquet")]
                Writer::Parquet(file) => {
                    part.rows.take().map_or(Ok(()), |rows| file.write(rows))?
                }
            }
        }
        if let Some(rejects) = &mut self.rejects {
            for record in batch.rejects() {
                rejects.write_whole(record).map_err(unwritten)?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        for writer in self.writers.iter_mut().flatten() {
            match writer {
                Writer::Text(output) => output.flush()?,
                #[cfg(feature = "parquet")]
                Writer::Parquet(_) => {}
            }
        }
        Ok(())
    }
}

pub(crate) fn unwritten(error: cobol_layout_runtime::Error) -> Error {
    Error::Write(error.without_position().into())
}

impl Part {
    fn fill(
        &mut self,
        format: OutputFormat,
        converter: &Converter,
        stream: &Stream,
        batch: &mut Batch,
    ) {
        let is_row = |entry: &BatchRecord| stream.has(entry);
        self.is_empty = !batch.entries.iter().any(is_row);
        match format {
            _ if self.is_empty => {}
            OutputFormat::JsonLines => {
                self.text.print_batch(&json::JsonLines, &stream.plans, batch, is_row)
            }
            OutputFormat::Csv => self.text.print_batch(
                &csv::Csv { raw_text: converter.raw_text },
                &stream.plans,
                batch,
                is_row,
            ),
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => {
                self.assembler.is_physical = true;
                self.rows = Some(self.assembler.assemble(&stream.plans, None, batch, &is_row))
            }
        }
    }
}
