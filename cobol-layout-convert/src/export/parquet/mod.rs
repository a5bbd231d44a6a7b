//! Records to a Parquet file.
//!
//! A batch is one row group, so a thread takes it from bytes to compressed pages and waits for no other. Where a batch
//! ends depends only on the records, so the file is the same on any number of threads.

mod dictionary;
mod row_group;

use super::arrow::{self, Assembler};
use super::format::RowFormat;
use crate::decode::check;
use crate::decode::plan::{OutputNeeds, Plans};
use crate::records::batch::{Batch, BatchLimits, BatchRecord};
use crate::{Converter, Error};
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowColumnChunk;
use parquet::errors::ParquetError;
use parquet::file::writer::SerializedFileWriter;
use row_group::RowGroup;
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

const ROW_GROUP: BatchLimits = BatchLimits { bytes: 20 << 20, records: 120 << 10 };
/// A row group is decoded in slices of this size, whose columns stay in the cache until they are encoded.
const SLICE: BatchLimits = BatchLimits { bytes: 1 << 20, records: 8192 };
/// Rows that are too few for a row group wait for more, until all the files together hold this much.
const WAITING_MEMORY: usize = 16 << 20;

pub(super) struct Parquet(pub Converter);

#[derive(Default)]
pub(super) struct Part {
    assembler: Assembler,
    rows: Option<Result<Rows, Error>>,
}

enum Rows {
    /// Those of a small input, or of a rare record type.
    Few(RecordBatch),
    Encoded(Vec<ArrowColumnChunk>),
}

impl RowFormat for Parquet {
    const NEEDS: OutputNeeds = check::NEEDS;
    /// Each holds a row group.
    const MOST_THREADS: usize = 16;
    type Part = Part;
    type File<W: Write + Send> = ParquetFile<W>;

    fn batch_limits(plans: &Plans) -> BatchLimits {
        plans.within(ROW_GROUP)
    }

    fn fill(
        &self,
        part: &mut Part,
        plans: &Plans,
        batch: &mut Batch,
        is_row: impl Fn(&BatchRecord) -> bool,
    ) {
        part.assembler.is_physical = true;
        let mut rows = batch.entries.iter().filter(|entry| is_row(entry));
        let bytes: usize = rows.by_ref().take(SLICE.records).map(|entry| entry.len).sum();
        let are_few = bytes < SLICE.bytes && rows.next().is_none();
        part.rows =
            Some(if are_few && (plans.nested.is_empty() || batch.bytes.len() < SLICE.bytes) {
                part.assembler
                    .assemble(plans, None, batch, &is_row)
                    .map(Rows::Few)
                    .map_err(|error| unwritten(error.into()))
            } else {
                // An error of reading comes after all these records, so one in them goes first.
                let (entries, later_error) =
                    (std::mem::take(&mut batch.entries), batch.error.take());
                let encoded = self.encode(&mut part.assembler, plans, batch, &entries, &is_row);
                (batch.entries, batch.error) = (entries, batch.error.take().or(later_error));
                encoded.map(Rows::Encoded)
            });
    }

    fn open<W: Write + Send>(
        &self,
        plans: &Plans,
        output: W,
        files: usize,
    ) -> Result<ParquetFile<W>, Error> {
        let schema = arrow::schema(plans, None)?;
        if schema.fields().is_empty() {
            return Err(Error::Selection(
                "Parquet needs a column, and this layout has no named field".to_owned(),
            ));
        }
        let writer = ArrowWriter::try_new(Footer { output, pending: None }, schema.clone(), None);
        Ok(ParquetFile {
            writer: writer.and_then(ArrowWriter::into_serialized_writer).map_err(unwritten)?.0,
            schema,
            compression: self.0.compression,
            waiting: Vec::new(),
            waiting_bytes: 0,
            memory: WAITING_MEMORY / files.clamp(1, 16),
        })
    }

    fn write<W: Write + Send>(file: &mut ParquetFile<W>, part: &mut Part) -> Result<(), Error> {
        part.rows.take().map_or(Ok(()), |rows| file.write(rows?).map_err(unwritten))
    }

    /// A file with no footer cannot be read, so there is nothing to gain.
    fn flush<W: Write + Send>(_: &mut ParquetFile<W>) -> Result<(), Error> {
        Ok(())
    }

    fn finish<W: Write + Send>(mut file: ParquetFile<W>) -> Result<W, Error> {
        file.write_waiting().map_err(unwritten)?;
        let columns = file.writer.schema_descr().num_columns();
        file.writer.inner_mut().pending = Some(Vec::new());
        file.writer.into_inner().map_err(unwritten)?.finish(columns).map_err(Error::Write)
    }
}

impl Parquet {
    /// Puts each slice of the `entries` into the batch in turn. Gives no columns if no row is left.
    fn encode(
        &self,
        assembler: &mut Assembler,
        plans: &Plans,
        batch: &mut Batch,
        mut entries: &[BatchRecord],
        is_row: &dyn Fn(&BatchRecord) -> bool,
    ) -> Result<Vec<ArrowColumnChunk>, Error> {
        let (schema, mut row_group) = (arrow::schema(plans, None)?, None);
        while !entries.is_empty() && batch.error.is_none() {
            let slice;
            (slice, entries) = entries.split_at(slice_len(entries, plans));
            batch.entries.clear();
            batch.entries.extend_from_slice(slice);
            let rows = [assembler
                .assemble(plans, None, batch, is_row)
                .map_err(|error| unwritten(error.into()))?];
            if row_group.is_none() && rows[0].num_rows() > 0 {
                row_group =
                    Some(RowGroup::new(&schema, self.0.compression, &rows).map_err(unwritten)?);
            }
            if let Some(row_group) = &mut row_group {
                row_group.add(&rows[0]).map_err(unwritten)?;
            }
        }
        row_group.map_or(Ok(Vec::new()), RowGroup::finish).map_err(unwritten)
    }
}

/// A family stays in one slice.
fn slice_len(entries: &[BatchRecord], plans: &Plans) -> usize {
    let within = entries
        .partition_point(|entry| entry.start - entries[0].start < SLICE.bytes)
        .min(SLICE.records);
    let can_start = |entry: &BatchRecord| {
        plans.nested.is_empty() || (entry.role.is_some() && entry.parent == 0)
    };
    entries[within..].iter().position(can_start).map_or(entries.len(), |more| within + more)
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

/// For rows that are not a file's records.
pub(crate) fn plain_writer<W: Write + Send>(
    output: W,
    schema: SchemaRef,
) -> Result<ArrowWriter<W>, Error> {
    let properties = parquet::file::properties::WriterProperties::builder()
        .set_compression(parquet::basic::Compression::SNAPPY)
        .set_max_row_group_row_count(Some(ROW_GROUP.records));
    ArrowWriter::try_new(output, schema, Some(properties.build())).map_err(unwritten)
}

pub(crate) fn unwritten(error: ParquetError) -> Error {
    Error::Write(match error {
        ParquetError::External(cause) => {
            cause.downcast::<io::Error>().map_or_else(io::Error::other, |cause| *cause)
        }
        other => io::Error::other(other),
    })
}

pub(crate) struct ParquetFile<W: Write + Send> {
    writer: SerializedFileWriter<Footer<W>>,
    schema: SchemaRef,
    compression: Compression,
    waiting: Vec<RecordBatch>,
    waiting_bytes: usize,
    /// The most that may wait.
    memory: usize,
}

impl<W: Write + Send> ParquetFile<W> {
    fn write(&mut self, rows: Rows) -> Result<(), ParquetError> {
        match rows {
            Rows::Few(rows) => {
                self.waiting_bytes += rows.get_array_memory_size();
                self.waiting.push(rows);
                if self.waiting_bytes < self.memory { Ok(()) } else { self.write_waiting() }
            }
            Rows::Encoded(columns) => {
                self.write_waiting()?;
                self.append(columns)
            }
        }
    }

    fn write_waiting(&mut self) -> Result<(), ParquetError> {
        let waiting = std::mem::take(&mut self.waiting);
        self.waiting_bytes = 0;
        if waiting.iter().all(|rows| rows.num_rows() == 0) {
            return Ok(());
        }
        let mut row_group = RowGroup::new(&self.schema, self.compression, &waiting)?;
        for rows in waiting {
            row_group.add(&rows)?;
        }
        self.append(row_group.finish()?)
    }

    fn append(&mut self, columns: Vec<ArrowColumnChunk>) -> Result<(), ParquetError> {
        if columns.is_empty() {
            return Ok(());
        }
        let mut row_group = self.writer.next_row_group()?;
        for column in columns {
            column.append_to_row_group(&mut row_group)?;
        }
        row_group.close().map(drop)
    }
}
