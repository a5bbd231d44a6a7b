//! Encoding chunks of rows on several threads, and writing their records in order.

use super::arrange::Arranger;
use super::output::Output;
use super::records::{Encoded, RecordEncoder};
use super::refusal::Refusal;
use crate::job::pipeline;
use crate::records::writer::RecordWriter;
use crate::{Converter, Error, Summary};
use cobol_layout_records::internal::FrameWriter;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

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
    encoder: &RecordEncoder,
    output: impl Write + Send,
    rows: Rows<
        impl FnMut(&mut Chunk) -> Result<bool, Error> + Send,
        impl Fn(&mut Chunk, &mut Encoded) + Sync,
        impl FnMut(&Chunk, usize) -> Result<(), Error> + Send,
        impl Fn(u64, Refusal) -> Error + Sync,
    >,
) -> Result<Summary, Error> {
    let Rows { mut read, encode, mut reject, refuse } = rows;
    converter.audit(converter.saving(output), |output, summary| {
        let (file_format, ends) =
            encoder.base.as_ref().map_or((converter.file_format, Default::default()), |base| {
                (base.file_format, base.ends.clone())
            });
        let frames = RecordWriter::new(
            FrameWriter::new(output, converter.layout.catalog(), file_format).with_ends(ends),
            converter,
        )?;
        let (mut output, mut has_more) = (
            Output::new(converter, frames, Arranger::if_needed(converter, encoder)?, &refuse),
            true,
        );
        let is_full = AtomicBool::new(false);
        let read = |job: &mut Job<Chunk>| {
            let had_more = std::mem::take(&mut has_more) && !is_full.load(Ordering::Relaxed);
            if had_more {
                job.error = read(&mut job.chunk).map(|more| has_more = more).err();
            }
            had_more
        };
        let work = |job: &mut Job<Chunk>| {
            job.encoded.clear(converter.on_invalid);
            encode(&mut job.chunk, &mut job.encoded);
        };
        let write = |Job { chunk, encoded, error }: &mut Job<Chunk>| {
            output.write(encoded, |position| reject(chunk, position))?;
            is_full.store(output.is_full(), Ordering::Relaxed);
            // What is wrong beyond the limit does not matter.
            match error.take() {
                Some(error) if !output.is_full() => Err(error),
                _ => Ok(()),
            }
        };
        let outcome = pipeline::run(converter.threads, read, work, write);
        output.finish(outcome, summary)
    })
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
