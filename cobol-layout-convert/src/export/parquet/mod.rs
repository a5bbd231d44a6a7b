//! Records to a Parquet file.
//!
//! A batch is one row group, so a thread takes it from bytes to compressed pages and waits for no other. Where a batch
//! ends depends only on the records, so the file is the same on any number of threads.
//!
//! Each slice of the batch becomes Arrow arrays, which a `row_group` has the parquet crate encode. The `file` takes its
//! columns in their turn.

mod compression;
mod file;
mod row_group;
mod sampling;
#[cfg(test)]
mod tests;

pub use compression::Compression;

use super::arrow::{self, Assembler};
use super::format::RowFormat;
use crate::decode::check;
use crate::decode::plan::{OutputNeeds, Plans, too_wide};
use crate::records::batch::{Batch, BatchLimits, BatchRecord};
use crate::{Converter, Error};
use arrow_schema::SchemaRef;

use file::{ParquetFile, Rows};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowColumnChunk;
use parquet::errors::ParquetError;
use row_group::RowGroup;
use std::io::{self, Write};

const ROW_GROUP: BatchLimits = BatchLimits { bytes: 20 << 20, records: 120 << 10 };
/// A row group is decoded in slices of this size, whose columns stay in the cache until they are encoded.
const SLICE: BatchLimits = BatchLimits { bytes: 384 << 10, records: 8192 };
/// Long records get a larger slice, until it has so many. Fewer would be no sample, and each column costs time for
/// each slice.
const LONG_SLICE: BatchLimits = BatchLimits { bytes: 2 << 20, records: 768 };
/// Fewer rows than this do not make a row group of their own.
const FEW: BatchLimits = BatchLimits { bytes: 1 << 20, records: 8192 };
/// Rows that are too few for a row group wait for more, until all the files together hold this much.
const WAITING_MEMORY: usize = 16 << 20;

/// The footer is held in memory, and describes each column of each row group.
const MOST_COLUMNS: usize = 10_000;

pub(super) struct Parquet(pub Converter);

#[derive(Default)]
pub(super) struct Part {
    assembler: Assembler,
    rows: Option<Result<Rows, Error>>,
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
        let bytes: usize = rows
            .by_ref()
            .take(FEW.records.min(plans.most_rows_in_arrays()))
            .map(|entry| entry.len)
            .sum();
        let are_few = bytes < FEW.bytes && rows.next().is_none();
        part.rows =
            Some(if are_few && (plans.nested.is_empty() || batch.bytes.len() < FEW.bytes) {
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
            return Err(Error::Setting(
                "Parquet needs a column, and this layout has no named field".to_owned(),
            ));
        }
        if schema.fields().len() > MOST_COLUMNS {
            return Err(too_wide(MOST_COLUMNS, self.0.spelling()));
        }
        keep_freed_memory();
        let memory = WAITING_MEMORY / files.clamp(1, 16);
        ParquetFile::new(output, schema, self.0.form.compression, memory).map_err(unwritten)
    }

    fn write<W: Write + Send>(file: &mut ParquetFile<W>, part: &mut Part) -> Result<(), Error> {
        part.rows.take().map_or(Ok(()), |rows| file.write(rows?).map_err(unwritten))
    }

    /// A file with no footer cannot be read, so there is nothing to gain.
    fn flush<W: Write + Send>(_: &mut ParquetFile<W>) -> Result<(), Error> {
        Ok(())
    }

    fn finish<W: Write + Send>(file: ParquetFile<W>) -> Result<W, Error> {
        file.finish().map_err(unwritten)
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
            bring_into_cache(&batch.bytes[slice[0].start..slice[slice.len() - 1].start]);
            batch.entries.clear();
            batch.entries.extend_from_slice(slice);
            let rows = [assembler
                .assemble(plans, None, batch, is_row)
                .map_err(|error| unwritten(error.into()))?];
            if row_group.is_none() && rows[0].num_rows() > 0 {
                row_group = Some(
                    RowGroup::new(&schema, self.0.form.compression, &rows).map_err(unwritten)?,
                );
            }
            if let Some(row_group) = &mut row_group {
                row_group.add(&rows[0]).map_err(unwritten)?;
            }
        }
        row_group.map_or(Ok(Vec::new()), RowGroup::finish).map_err(unwritten)
    }
}

/// The parquet crate frees its buffers after each row group. glibc would give them back to the system, and taking them
/// again costs a fifth of the time. But it keeps twice the largest block of under 32 MiB that has been freed: see
/// `M_MMAP_THRESHOLD` in mallopt(3). This one is never touched, so it takes no memory.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

/// A row group is larger than the cache. One pass in order fetches a slice several times as fast as its columns would,
/// each of which jumps from record to record.
fn bring_into_cache(bytes: &[u8]) {
    const CACHE_LINE: usize = 64;
    std::hint::black_box(bytes.iter().step_by(CACHE_LINE).fold(0, |any, byte| any | byte));
}

/// A family stays in one slice.
fn slice_len(entries: &[BatchRecord], plans: &Plans) -> usize {
    let mut bytes = 0;
    let is_full = |(before, entry): (usize, &BatchRecord)| {
        let most = if before < LONG_SLICE.records { LONG_SLICE.bytes } else { SLICE.bytes };
        let is_full = bytes >= most || before >= SLICE.records.min(plans.most_rows_in_arrays());
        bytes += entry.len;
        is_full
    };
    let within = entries.iter().enumerate().position(is_full).unwrap_or(entries.len());
    let can_start = |entry: &BatchRecord| {
        plans.nested.is_empty() || (entry.role.is_some() && entry.parent == 0)
    };
    entries[within..].iter().position(can_start).map_or(entries.len(), |more| within + more)
}

/// For rows that are not a file's records.
pub(crate) fn plain_writer<W: Write + Send>(
    output: W,
    schema: SchemaRef,
) -> Result<ArrowWriter<W>, Error> {
    let properties = row_group::file_properties()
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
