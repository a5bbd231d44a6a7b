//! Putting row groups into a file, in order, and ending it with its footer.

use super::compression::Compression;
use super::row_group::{RowGroup, file_properties};
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowColumnChunk;
use parquet::errors::ParquetError;
use parquet::file::writer::SerializedFileWriter;
use std::io::{self, BufWriter, Write};

/// The parquet crate hands a column over in small pieces.
const WRITE_BUFFER: usize = 128 << 10;

pub(super) enum Rows {
    /// Those of a small input, or of a rare record type.
    Few(RecordBatch),
    Encoded(Vec<ArrowColumnChunk>),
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
    pub(super) fn new(
        output: W,
        schema: SchemaRef,
        compression: Compression,
        memory: usize,
    ) -> Result<Self, ParquetError> {
        let output =
            Footer { output: BufWriter::with_capacity(WRITE_BUFFER, output), pending: None };
        let (writer, _) =
            ArrowWriter::try_new(output, schema.clone(), Some(file_properties().build()))?
                .into_serialized_writer()?;
        Ok(Self { writer, schema, compression, waiting: Vec::new(), waiting_bytes: 0, memory })
    }

    pub(super) fn finish(mut self) -> Result<W, ParquetError> {
        self.write_waiting()?;
        let columns = self.writer.schema_descr().num_columns();
        self.writer.inner_mut().pending = Some(Vec::new());
        Ok(self.writer.into_inner()?.finish(columns)?)
    }

    pub(super) fn write(&mut self, rows: Rows) -> Result<(), ParquetError> {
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

/// An output that can hold back the footer, to mend it.
struct Footer<W: Write> {
    output: BufWriter<W>,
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
        self.output.flush()?;
        self.output.into_inner().map_err(io::IntoInnerError::into_error)
    }
}
