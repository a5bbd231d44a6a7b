//! A stream of JSON Lines to a file of records.

use super::records::{Encoded, RecordEncoder};
use crate::{Converter, Error, Summary, pipeline};
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Fitted, FrameWriter, Stream, Window};
use std::io::{Read, Write};

const BATCH_BYTES: usize = 256 << 10;
/// A line may be this long, and `LINE_GROWTH` bytes more for each byte of the record.
const LONGEST_LINE: usize = 4 << 20;
const LINE_GROWTH: usize = 64;
/// The same, where a line holds a family.
const LONGEST_NESTED_LINE: usize = 1 << 30;

#[derive(Default)]
struct Job {
    text: Vec<u8>,
    line_ends: Vec<usize>,
    first_line: u64,
    /// What ends the file after the records.
    error: Option<Error>,
    encoded: Encoded,
}

struct Lines<R> {
    input: Stream<R>,
    count: u64,
    longest: usize,
    most_in_batch: usize,
    has_ended: bool,
}

impl<R: Read> Lines<R> {
    fn read(&mut self, job: &mut Job) -> bool {
        job.line_ends.clear();
        job.first_line = self.count + 1;
        if self.has_ended {
            return false;
        }
        job.error = self.find_lines(&mut job.line_ends).err();
        job.text.clear();
        job.text.extend_from_slice(self.input.take(job.line_ends.last().copied().unwrap_or(0)));
        (self.count, self.has_ended) =
            (self.count + job.line_ends.len() as u64, job.line_ends.is_empty());
        true
    }

    fn find_lines(&mut self, ends: &mut Vec<usize>) -> Result<(), Error> {
        let mut searched = 0;
        while ends.is_empty() {
            self.input.fill(searched + 1).map_err(Error::Read)?;
            let window = self.input.bytes();
            if window.len() == searched {
                ends.extend((searched > 0).then_some(searched));
                break;
            }
            let part = &window[searched..window.len().min(searched + BATCH_BYTES)];
            ends.extend(
                memchr::memchr_iter(b'\n', part)
                    .take(self.most_in_batch)
                    .map(|at| searched + at + 1),
            );
            searched += part.len();
            if ends.is_empty() && searched > self.longest {
                return Err(Error::Json {
                    line: self.count + 1,
                    message: format!(
                        "no line end within {} bytes; JSON Lines has one object on each line",
                        self.longest
                    ),
                });
            }
        }
        Ok(())
    }
}

pub(crate) fn encode(
    converter: &Converter,
    input: impl Read + Send,
    output: impl Write + Send,
) -> Result<Summary, Error> {
    let catalog = converter.layout.catalog();
    let encoder = RecordEncoder::new(converter)?;
    let (longest, most_in_batch) = (
        if converter.nests.is_empty() {
            LONGEST_LINE + LINE_GROWTH * catalog.longest()
        } else {
            LONGEST_NESTED_LINE
        },
        (4 * BATCH_BYTES).div_ceil(catalog.longest()),
    );
    let mut lines =
        Lines { input: Stream::new(input), count: 0, longest, most_in_batch, has_ended: false };
    let (mut frames, mut summary) =
        (FrameWriter::new(output, catalog, converter.file_format), Summary::default());
    let unwritten = |error: cobol_layout_runtime::Error, line: u64| match error.kind() {
        ErrorKind::Io => Error::Write(error.without_position().into()),
        _ => Error::Json { line, message: error.without_position().to_string() },
    };
    let mut last_line = 0;
    let write = |job: &mut Job| {
        let mut start = 0;
        for record in &job.encoded.records {
            let bytes = &job.encoded.bytes[std::mem::replace(&mut start, record.end)..record.end];
            frames
                .write(Fitted { kind: record.kind, bytes, in_file: record.in_file })
                .map_err(|error| unwritten(error, record.line))?;
            last_line = record.line;
        }
        summary.records += job.encoded.records.len() as u64;
        job.error.take().map_or(Ok(()), Err)
    };
    let outcome =
        pipeline::run(converter.threads, |job| lines.read(job), |job| job.encode(&encoder), write);
    let flushed = if outcome.is_ok() { frames.finish() } else { frames.flush() };
    outcome?;
    flushed.map_err(|error| unwritten(error, last_line))?;
    Ok(summary)
}

impl Job {
    fn encode(&mut self, encoder: &RecordEncoder) {
        self.encoded.clear();
        let mut start = 0;
        for (number, &end) in (self.first_line..).zip(&self.line_ends) {
            let line = &self.text[std::mem::replace(&mut start, end)..end];
            let line = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line).trim_ascii_end();
            if matches!(line, [] | [0x1A]) {
                continue;
            }
            if let Err(message) = encoder.encode_line(line, number, &mut self.encoded) {
                return self.error = Some(Error::Json { line: number, message });
            }
        }
    }
}
