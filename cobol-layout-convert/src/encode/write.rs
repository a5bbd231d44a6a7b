//! Encoding chunks of rows on several threads, and writing their records in order.

use super::builder::Refusal;
use super::records::{Encoded, EncodedRecord};
use crate::{Converter, Error, OnInvalid, Summary, pipeline};
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::FrameWriter;
use std::io::Write;

/// About as many bytes of records come from one chunk.
const CHUNK_RECORD_BYTES: usize = 1 << 20;
const MOST_CHUNK_ROWS: usize = 8192;

pub(super) fn most_rows(converter: &Converter) -> usize {
    CHUNK_RECORD_BYTES.div_ceil(converter.layout.record_len()).min(MOST_CHUNK_ROWS)
}

/// What an input format does with its chunks.
pub(super) struct Rows<Read, Encode, Reject, Refuse> {
    /// Fills a chunk, and says whether there may be more. The rows before an error still count.
    pub read: Read,
    pub encode: Encode,
    /// Keeps a row that is skipped, given its position in its chunk.
    pub reject: Reject,
    /// The error for a row, given its number.
    pub refuse: Refuse,
}

#[derive(Default)]
struct Job<Chunk> {
    chunk: Chunk,
    encoded: Encoded,
    /// What ends the input after these rows.
    error: Option<Error>,
}

pub(super) fn run<Chunk: Default + Send>(
    converter: &Converter,
    output: impl Write + Send,
    rows: Rows<
        impl FnMut(&mut Chunk) -> Result<bool, Error> + Send,
        impl Fn(&mut Chunk, &mut Encoded) + Sync,
        impl FnMut(&Chunk, usize) -> Result<(), Error> + Send,
        impl Fn(u64, Refusal) -> Error + Sync,
    >,
) -> Result<Summary, Error> {
    let Rows { mut read, encode, mut reject, refuse } = rows;
    let mut frames = FrameWriter::new(output, converter.layout.catalog(), converter.file_format);
    let (mut summary, mut last_number, mut has_more) = (Summary::default(), 0, true);
    let unwritten = |error: cobol_layout_runtime::Error, number: u64| match error.kind() {
        ErrorKind::Io => Error::Write(error.without_position().into()),
        _ => refuse(number, *Refusal::of(error)),
    };
    let read = |job: &mut Job<Chunk>| {
        let had_more = std::mem::take(&mut has_more);
        if had_more {
            job.error = read(&mut job.chunk).map(|more| has_more = more).err();
        }
        had_more
    };
    let work = |job: &mut Job<Chunk>| {
        job.encoded.clear();
        encode(&mut job.chunk, &mut job.encoded);
    };
    let write = |Job { chunk, encoded, error }: &mut Job<Chunk>| {
        summary.empty_rows += encoded.empty_rows;
        for row in std::mem::take(&mut encoded.rows) {
            let records = match row.records {
                Ok(records) => &encoded.records[records],
                Err(refusal) => {
                    skip(converter, &mut summary, refuse(row.number + refusal.lines, *refusal))?;
                    reject(chunk, row.position)?;
                    continue;
                }
            };
            let write = |record: &EncodedRecord| frames.write(record.fitted(&encoded.bytes));
            match records.iter().try_for_each(write).map_err(|error| unwritten(error, row.number)) {
                Ok(()) => {
                    (summary.records, last_number) =
                        (summary.records + records.len() as u64, row.number)
                }
                // Part of a family may be in the file already.
                Err(error) if records.len() > 1 || matches!(error, Error::Write(_)) => {
                    return Err(error);
                }
                Err(error) => {
                    skip(converter, &mut summary, error)?;
                    reject(chunk, row.position)?;
                }
            }
        }
        error.take().map_or(Ok(()), Err)
    };
    let outcome = pipeline::run(converter.threads, read, work, write);
    let flushed = if outcome.is_ok() { frames.finish() } else { frames.flush() };
    outcome?;
    flushed.map_err(|error| unwritten(error, last_number))?;
    Ok(summary)
}

fn skip(converter: &Converter, summary: &mut Summary, error: Error) -> Result<(), Error> {
    if converter.on_invalid != OnInvalid::Skip {
        return Err(error);
    }
    (summary.records, summary.bad_records) = (summary.records + 1, summary.bad_records + 1);
    summary.first_refusal.get_or_insert_with(|| error.to_string());
    Ok(())
}

/// Adds a row to the rejects, if they are kept, and sees to it that it ends its line.
pub(super) fn reject_text(
    rejects: &mut Option<Box<dyn Write + Send + '_>>,
    row: &[u8],
) -> Result<(), Error> {
    let Some(rejects) = rejects else { return Ok(()) };
    let end: &[u8] = if matches!(row.last(), Some(b'\n' | b'\r')) { b"" } else { b"\n" };
    rejects.write_all(&[row, end].concat()).map_err(Error::Write)
}
