//! Cutting text into chunks of whole rows, which threads can then read apart.

use crate::{Converter, Error};
use cobol_layout_records::internal::{Stream, Window};
use std::io::Read;
use std::ops::Range;

const CHUNK_BYTES: usize = 256 << 10;
/// A row may be this long, and `ROW_GROWTH` bytes more for each byte of the record.
const LONGEST_ROW: usize = 4 << 20;
const ROW_GROWTH: usize = 64;
/// The same, where a row holds a family.
const LONGEST_NESTED_ROW: usize = 1 << 30;

/// One row's text.
pub(super) struct Piece {
    pub range: Range<usize>,
    /// Of its line or row, from 1.
    pub number: u64,
}

#[derive(Default)]
pub(super) struct Chunk {
    pub bytes: Vec<u8>,
    pub pieces: Vec<Piece>,
}

impl Chunk {
    pub fn text(&self, position: usize) -> &[u8] {
        &self.bytes[self.pieces[position].range.clone()]
    }
}

pub(super) trait Splitter {
    /// The first row among the bytes. After `None` it is asked again with the same bytes and more, unless they were
    /// all.
    fn next(&mut self, bytes: &[u8], is_all: bool) -> Result<Option<Piece>, Error>;

    /// What to say of a row that has no end within so many bytes.
    fn endless(&self, longest: usize) -> Error;
}

pub(super) struct Pieces<R, S> {
    input: Stream<R>,
    splitter: S,
    longest: usize,
    most_rows: usize,
}

impl<R: Read, S: Splitter> Pieces<R, S> {
    pub fn new(input: Stream<R>, splitter: S, converter: &Converter) -> Self {
        Self {
            input,
            splitter,
            longest: longest_row(converter),
            most_rows: super::write::most_rows(converter),
        }
    }

    /// Returns whether there may be more. The rows before an error are in the chunk.
    pub fn read(&mut self, chunk: &mut Chunk) -> Result<bool, Error> {
        chunk.pieces.clear();
        let outcome = self.find(&mut chunk.pieces);
        chunk.bytes.clear();
        chunk.bytes.extend_from_slice(
            self.input.take(chunk.pieces.last().map_or(0, |last| last.range.end)),
        );
        outcome.map(|()| !chunk.pieces.is_empty())
    }

    fn find(&mut self, pieces: &mut Vec<Piece>) -> Result<(), Error> {
        let mut end = 0;
        while pieces.len() < self.most_rows && end < CHUNK_BYTES {
            let (rest, is_all) = (&self.input.bytes()[end..], self.input.has_ended());
            if let Some(Piece { range, number }) = self.splitter.next(rest, is_all)? {
                pieces.push(Piece { range: end + range.start..end + range.end, number });
                end += range.end;
            } else if is_all || end > 0 {
                break;
            } else if rest.len() > self.longest {
                return Err(self.splitter.endless(self.longest));
            } else {
                // Each attempt starts over, so those on a long row must be few.
                let more = if rest.len() < CHUNK_BYTES { 1 } else { rest.len() / 2 };
                self.input.fill(rest.len() + more).map_err(Error::Read)?;
            }
        }
        Ok(())
    }
}

pub(super) fn longest_row(converter: &Converter) -> usize {
    if converter.form.nests.is_empty() {
        LONGEST_ROW + ROW_GROWTH * converter.layout.record_len()
    } else {
        LONGEST_NESTED_ROW
    }
}
