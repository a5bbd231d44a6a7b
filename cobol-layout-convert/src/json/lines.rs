//! A stream of JSON Lines to a file of records.

use super::encode::{Encoder, Refusal, Scratch};
use super::keys::RecordKeys;
use crate::{Converter, Error, Summary, pipeline};
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Catalog, Fitted, FrameWriter, Stream, Window};
use std::io::{Read, Write};

const BATCH_BYTES: usize = 256 << 10;
/// A line may be this long, and `LINE_GROWTH` bytes more for each byte of the record.
const LONGEST_LINE: usize = 4 << 20;
const LINE_GROWTH: usize = 64;

#[derive(Default)]
struct Job {
    text: Vec<u8>,
    line_ends: Vec<usize>,
    first_line: u64,
    /// What ends the file after the records.
    error: Option<Error>,
    /// One for each record type.
    scratches: Vec<Scratch>,
    bytes: Vec<u8>,
    /// Each record's end in `bytes`, its type and its line.
    records: Vec<(usize, usize, u64)>,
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
    let record_types: Vec<(usize, RecordKeys)> = (0..catalog.records.len())
        .filter(|&kind| catalog.can_choose(kind))
        .map(|kind| (kind, RecordKeys::new(catalog.records[kind], converter.truncates)))
        .collect();
    let (longest, most_in_batch) = (
        LONGEST_LINE + LINE_GROWTH * catalog.longest(),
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
    let write = |job: &mut Job| {
        let mut start = 0;
        for &(end, kind, line) in &job.records {
            frames
                .write(Fitted { kind, bytes: &job.bytes[std::mem::replace(&mut start, end)..end] })
                .map_err(|error| unwritten(error, line))?;
        }
        summary.records += job.records.len() as u64;
        job.error.take().map_or(Ok(()), Err)
    };
    let outcome = pipeline::run(
        converter.threads,
        |job| lines.read(job),
        |job| job.encode(catalog, &record_types),
        write,
    );
    let flushed = frames.flush();
    outcome?;
    flushed.map_err(|error| unwritten(error, lines.count))?;
    Ok(summary)
}

impl Job {
    fn encode(&mut self, catalog: &Catalog, record_types: &[(usize, RecordKeys)]) {
        self.bytes.clear();
        self.records.clear();
        self.scratches.resize_with(record_types.len(), Scratch::default);
        let mut start = 0;
        for (number, &end) in (self.first_line..).zip(&self.line_ends) {
            let line = &self.text[std::mem::replace(&mut start, end)..end];
            let line = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line).trim_ascii_end();
            if matches!(line, [] | [0x1A]) {
                continue;
            }
            match encode_line(catalog, record_types, line, &mut self.scratches) {
                Ok((kind, expanded)) => {
                    catalog.records[kind].compact(expanded, &mut self.bytes);
                    self.records.push((self.bytes.len(), kind, number));
                }
                Err(message) => return self.error = Some(Error::Json { line: number, message }),
            }
        }
    }
}

/// The type and expanded record of the record that has the line's keys, and that the `when` rules then choose.
/// If there is none, the complaint is that of the type that got furthest.
fn encode_line<'a>(
    catalog: &Catalog,
    record_types: &[(usize, RecordKeys)],
    line: &[u8],
    scratches: &'a mut [Scratch],
) -> Result<(usize, &'a [u8]), String> {
    let mut nearest = Refusal { message: String::new(), left: usize::MAX };
    if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] = line {
        return Err("this is UTF-16; save JSON Lines as UTF-8".to_owned());
    }
    for ((kind, keys), scratch) in record_types.iter().zip(scratches) {
        let refusal = match Encoder::encode(keys, line, scratch)
            .map(|()| catalog.choose(&scratch.expanded))
        {
            Ok(Ok(chosen)) if chosen == *kind => return Ok((*kind, &scratch.expanded)),
            Ok(Ok(chosen)) => Refusal {
                message: format!(
                    "the keys are {}'s, but the `when` rules choose {}",
                    keys.schema.root().name,
                    catalog.records[chosen].root().name
                ),
                left: 0,
            },
            Ok(Err(error)) => Refusal { message: error.without_position().to_string(), left: 0 },
            Err(refusal) => *refusal,
        };
        if refusal.left < nearest.left {
            nearest = refusal;
        }
    }
    Err(nearest.message)
}
