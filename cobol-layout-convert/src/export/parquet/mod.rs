//! Arrow batches to a Parquet file.

mod dictionary;

use super::arrow::{self, Assembler};
use super::format::RowFormat;
use crate::decode::check;
use crate::decode::plan::{OutputNeeds, Plans};
use crate::job::pipeline::in_parallel;
use crate::records::batch::{Batch, BatchLimits, BatchRecord};
use crate::{Converter, Error};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{ArrowError, FieldRef, SchemaRef};
use dictionary::repeats_by_column;
use parquet::arrow::arrow_writer::{
    ArrowColumnWriter, ArrowLeafColumn, ArrowRowGroupWriterFactory, compute_leaves,
};
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};

use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use std::cmp::Reverse;
use std::io::{self, Write};

/// How a Parquet file is compressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// Fast, and known to every reader.
    #[default]
    Snappy,
    /// Smaller and slower. It needs the feature `zstd`.
    #[cfg(feature = "zstd")]
    Zstd,
    /// Not at all.
    None,
}

/// A row group is held in memory until it is written, so it ends at this size.
const ROW_GROUP_MEMORY: usize = 64 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;

pub(super) struct Parquet(pub Converter);

#[derive(Default)]
pub(super) struct Part {
    assembler: Assembler,
    rows: Option<Result<RecordBatch, ArrowError>>,
}

impl RowFormat for Parquet {
    const NEEDS: OutputNeeds = check::NEEDS;
    type Part = Part;
    type File<W: Write + Send> = ParquetFile<W>;

    fn batch_limits(_: &Plans) -> BatchLimits {
        BatchLimits { bytes: 1 << 20, records: 8192 }
    }

    fn fill(
        &self,
        part: &mut Part,
        plans: &Plans,
        batch: &mut Batch,
        is_row: impl Fn(&BatchRecord) -> bool,
    ) {
        part.assembler.is_physical = true;
        part.rows = Some(part.assembler.assemble(plans, None, batch, &is_row));
    }

    fn open<W: Write + Send>(
        &self,
        plans: &Plans,
        output: W,
        files: usize,
    ) -> Result<ParquetFile<W>, Error> {
        ParquetFile::new(&self.0, plans, output, files)
    }

    fn write<W: Write + Send>(file: &mut ParquetFile<W>, part: &mut Part) -> Result<(), Error> {
        part.rows.take().map_or(Ok(()), |rows| file.write(rows))
    }

    /// A file with no footer cannot be read, so there is nothing to gain.
    fn flush<W: Write + Send>(_: &mut ParquetFile<W>) -> Result<(), Error> {
        Ok(())
    }

    fn finish<W: Write + Send>(file: ParquetFile<W>) -> Result<W, Error> {
        file.finish()
    }
}

/// An output that can hold back the footer, to mend it.
struct Footer<W> {
    output: W,
    pending: Option<Vec<u8>>,
}

impl<W: Write> Write for Footer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.pending {
            Some(pending) => pending.write(bytes),
            None => self.output.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl<W: Write> Footer<W> {
    /// The parquet crate gives floats IEEE 754's total order, which polars 1 and DataFusion 42 refuse,
    /// and has no setting for it. The older order differs only in NaN, which we never write, and in
    /// the sign of zero, which its readers must allow for.
    ///
    /// In Thrift, the footer ends with three bytes for each column's order, a stop byte, its own
    /// length and `PAR1`.
    fn finish(mut self, columns: usize) -> io::Result<W> {
        const TYPE_ORDER: [u8; 3] = [0x1C, 0, 0];
        const TOTAL_ORDER: [u8; 3] = [0x2C, 0, 0];
        let mut footer = self.pending.unwrap_or_default();
        let end = footer.len().saturating_sub(9);
        let (orders, _) = footer[end.saturating_sub(3 * columns)..end].as_chunks_mut::<3>();
        if orders.iter().all(|order| [TYPE_ORDER, TOTAL_ORDER].contains(order)) {
            orders.fill(TYPE_ORDER);
        }
        self.output.write_all(&footer)?;
        self.output.flush().map(|()| self.output)
    }
}

pub(crate) fn unwritten(error: ParquetError) -> Error {
    Error::Write(match error {
        ParquetError::External(cause) => {
            cause.downcast::<io::Error>().map_or_else(io::Error::other, |cause| *cause)
        }
        other => io::Error::other(other),
    })
}

/// Batches wait until there are enough to be worth dividing among threads, which then take a column each.
/// So the file is the same on any number of threads.
pub(crate) struct ParquetFile<W: Write + Send> {
    /// Until the first batches have shown which columns need a dictionary.
    output: Option<W>,
    writer: Option<(SerializedFileWriter<Footer<W>>, ArrowRowGroupWriterFactory)>,
    schema: SchemaRef,
    waiting: Vec<RecordBatch>,
    waiting_bytes: usize,
    /// Of the row group in the making.
    columns: Vec<ArrowColumnWriter>,
    rows: usize,
    /// A row group ends at this size.
    memory: usize,
    threads: usize,
    compression: Compression,
}

impl<W: Write + Send> ParquetFile<W> {
    /// `files` are being written at once, and share the memory.
    pub fn new(
        converter: &Converter,
        plans: &Plans,
        output: W,
        files: usize,
    ) -> Result<Self, Error> {
        let schema = arrow::schema(plans, None)?;
        if schema.fields().is_empty() {
            return Err(Error::Selection(
                "Parquet needs a column, and this layout has no named field".to_owned(),
            ));
        }
        Ok(Self {
            output: Some(output),
            writer: None,
            schema,
            waiting: Vec::new(),
            waiting_bytes: 0,
            columns: Vec::new(),
            rows: 0,
            memory: ROW_GROUP_MEMORY / files.clamp(1, 16),
            threads: converter.threads,
            compression: converter.compression,
        })
    }

    pub fn write(&mut self, rows: Result<RecordBatch, ArrowError>) -> Result<(), Error> {
        let rows = rows.map_err(|error| unwritten(error.into()))?;
        self.waiting_bytes += rows.get_array_memory_size();
        self.waiting.push(rows);
        if self.waiting_bytes >= self.memory / 4 {
            self.encode(false).map_err(unwritten)
        } else {
            Ok(())
        }
    }

    pub fn finish(mut self) -> Result<W, Error> {
        self.encode(true).map_err(unwritten)?;
        let (mut writer, _) = self.writer.ok_or_else(|| unwritten(failed()))?;
        let columns = writer.schema_descr().num_columns();
        writer.inner_mut().pending = Some(Vec::new());
        writer.into_inner().map_err(unwritten)?.finish(columns).map_err(Error::Write)
    }

    fn properties(&self) -> Result<WriterProperties, ParquetError> {
        let descriptor = ArrowSchemaConverter::new().convert(&self.schema)?;
        // Each column has a page and a dictionary in the making, however many columns there are.
        let page_size = (self.memory / 4 / descriptor.num_columns().max(1)).clamp(4 << 10, 1 << 20);
        let mut properties = WriterProperties::builder()
            .set_data_page_size_limit(page_size)
            .set_dictionary_page_size_limit(page_size);
        for (column, repeats) in descriptor.columns().iter().zip(repeats_by_column(&self.waiting)) {
            properties = properties.set_column_dictionary_enabled(column.path().clone(), repeats);
        }
        let compression = match self.compression {
            Compression::Snappy => parquet::basic::Compression::SNAPPY,
            #[cfg(feature = "zstd")]
            Compression::Zstd => parquet::basic::Compression::ZSTD(Default::default()),
            Compression::None => parquet::basic::Compression::UNCOMPRESSED,
        };
        Ok(properties.set_compression(compression).build())
    }

    /// Encodes the batches that wait, and writes out the row group if it is full or the last.
    fn encode(&mut self, is_last: bool) -> Result<(), ParquetError> {
        if let Some(output) = self.output.take() {
            let writer = ArrowWriter::try_new(
                Footer { output, pending: None },
                self.schema.clone(),
                Some(self.properties()?),
            )?;
            self.writer = Some(writer.into_serialized_writer()?);
        }
        let (writer, factory) = self.writer.as_mut().ok_or_else(failed)?;
        if self.columns.is_empty() {
            self.columns = factory.create_column_writers(writer.flushed_row_groups().len())?;
        }
        self.rows += self.waiting.iter().map(RecordBatch::num_rows).sum::<usize>();
        self.waiting_bytes = 0;
        let mut leaves: Vec<Vec<Leaf>> = self.columns.iter().map(|_| Vec::new()).collect();
        for batch in in_parallel(self.threads, std::mem::take(&mut self.waiting), leaves_of)? {
            for (column, leaf) in leaves.iter_mut().zip(batch) {
                column.push(leaf);
            }
        }
        let mut work: Vec<_> = self.columns.iter_mut().zip(leaves).collect();
        // The largest go first, so that the threads end together.
        work.sort_by_cached_key(|(column, _)| Reverse(column.get_estimated_total_bytes()));
        in_parallel(self.threads, work, |(column, leaves)| {
            leaves.into_iter().try_for_each(|leaf| leaf.write(column))
        })?;

        let total =
            |size: fn(&ArrowColumnWriter) -> usize| self.columns.iter().map(size).sum::<usize>();
        let is_full = total(ArrowColumnWriter::memory_size) >= self.memory
            && total(ArrowColumnWriter::get_estimated_total_bytes) >= self.memory / 8;
        if self.rows >= ROW_GROUP_ROWS || is_full || (is_last && self.rows > 0) {
            let mut row_group = writer.next_row_group()?;
            for chunk in in_parallel(
                self.threads,
                std::mem::take(&mut self.columns),
                ArrowColumnWriter::close,
            )? {
                chunk.append_to_row_group(&mut row_group)?;
            }
            row_group.close()?;
            self.rows = 0;
        }
        Ok(())
    }
}

/// One batch's share of one of Parquet's columns.
enum Leaf {
    /// Its levels are larger than its values, so they are worked out only as it is written.
    Flat(FieldRef, ArrayRef),
    /// A struct's or list's levels are worked out for all its columns at once.
    Nested(Box<ArrowLeafColumn>),
}

impl Leaf {
    fn write(self, column: &mut ArrowColumnWriter) -> Result<(), ParquetError> {
        match self {
            Self::Flat(field, array) => {
                compute_leaves(&field, &array)?.iter().try_for_each(|leaf| column.write(leaf))
            }
            Self::Nested(leaf) => column.write(&leaf),
        }
    }
}

fn leaves_of(batch: RecordBatch) -> Result<Vec<Leaf>, ParquetError> {
    let mut leaves = Vec::new();
    for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        if field.data_type().is_nested() {
            leaves.extend(
                compute_leaves(field, array)?.into_iter().map(|leaf| Leaf::Nested(leaf.into())),
            );
        } else {
            leaves.push(Leaf::Flat(field.clone(), array.clone()));
        }
    }
    Ok(leaves)
}

fn failed() -> ParquetError {
    ParquetError::General("the output has failed".to_owned())
}
