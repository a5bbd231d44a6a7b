//! Arrow batches to a Parquet file.

use crate::Error;
use crate::plan::Plans;
use arrow_array::RecordBatch;
use arrow_schema::ArrowError;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use std::io::{self, Write};

pub(crate) const BATCH_LIMITS: (usize, usize) = (1 << 20, 8192);
/// A row group is held in memory until it is written, so it ends at this size.
const ROW_GROUP_MEMORY: usize = 64 << 20;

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

fn unwritten(error: ParquetError) -> Error {
    Error::Write(match error {
        ParquetError::External(cause) => {
            cause.downcast::<io::Error>().map_or_else(io::Error::other, |cause| *cause)
        }
        other => io::Error::other(other),
    })
}

pub(crate) struct ParquetFile<W: Write + Send> {
    writer: ArrowWriter<Footer<W>>,
    columns: usize,
    /// A row group ends at this size.
    memory: usize,
}

impl<W: Write + Send> ParquetFile<W> {
    /// `files` are being written at once, and share the memory.
    pub fn new(plans: &Plans, output: W, files: usize) -> Result<Self, Error> {
        let (schema, memory) = (super::schema(plans, None)?, ROW_GROUP_MEMORY / files.clamp(1, 16));
        if schema.fields().is_empty() {
            return Err(Error::Selection(
                "Parquet needs a column, and this layout has no named field".to_owned(),
            ));
        }
        // Each column has a page and a dictionary in the making, however many columns there are.
        let page_size = (memory / 4 / schema.flattened_fields().len()).clamp(4 << 10, 1 << 20);
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_data_page_size_limit(page_size)
            .set_dictionary_page_size_limit(page_size);
        let columns =
            schema.flattened_fields().iter().filter(|field| !field.data_type().is_nested()).count();
        let writer = ArrowWriter::try_new(
            Footer { output, pending: None },
            schema,
            Some(properties.build()),
        );
        Ok(Self { writer: writer.map_err(unwritten)?, columns, memory })
    }

    pub fn write(&mut self, rows: Result<RecordBatch, ArrowError>) -> Result<(), Error> {
        self.writer.write(&rows.map_err(|error| unwritten(error.into()))?).map_err(unwritten)?;
        if self.writer.memory_size() >= self.memory
            && self.writer.in_progress_size() >= self.memory / 8
        {
            self.writer.flush().map_err(unwritten)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<W, Error> {
        self.writer.flush().map_err(unwritten)?;
        self.writer.inner_mut().pending = Some(Vec::new());
        self.writer.into_inner().map_err(unwritten)?.finish(self.columns).map_err(Error::Write)
    }
}
