//! Cutting rows into cells. Those with a quote go to the csv crate; the others need only their delimiters found.

use super::reader;
use crate::import::pieces::Chunk;
use crate::import::short_number::ShortNumber;
use csv::StringRecord;
use std::ops::Range;

/// Delimiters are looked for in so many bytes at once.
const STRETCH: usize = 2 * ShortNumber::WINDOW;
const SLACK: &str = match str::from_utf8(&[b' '; STRETCH]) {
    Ok(spaces) => spaces,
    Err(_) => "",
};

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    /// Its last cell is followed by at least [`ShortNumber::WINDOW`] bytes.
    pub text: &'a str,
    pub bounds: &'a [Range<usize>],
    /// By cell. It is empty unless the row has a `""`.
    pub are_quoted: &'a [bool],
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn cell(self, column: usize) -> &'a str {
        &self.text[self.bounds[column].clone()]
    }

    pub fn len(self) -> usize {
        self.bounds.len()
    }
}

/// Calls `visit` with each row's position, and its cells if it is UTF-8.
pub(super) fn for_each(
    chunk: &mut Chunk,
    delimiter: u8,
    mut visit: impl FnMut(&Chunk, usize, Option<Row<'_>>),
) {
    chunk.bytes.extend_from_slice(SLACK.as_bytes());
    let whole = str::from_utf8(&chunk.bytes).ok();
    let is_plain =
        |row: &[u8]| is_line_end(row) || (whole.is_some() && memchr::memchr(b'"', row).is_none());
    let positions = || 0..chunk.pieces.len();
    let mut are_quoted = Vec::new();
    let others: Vec<&[u8]> =
        positions().map(|position| chunk.text(position)).filter(|row| !is_plain(row)).collect();
    let others = others.concat();
    let (mut others, mut cells, mut bounds) =
        ((!others.is_empty()).then(|| reader(&others, delimiter)), StringRecord::new(), Vec::new());
    for position in positions() {
        bounds.clear();
        are_quoted.clear();
        let text = match &mut others {
            Some(others) if !is_plain(chunk.text(position)) => {
                if memchr::memmem::find(chunk.text(position), b"\"\"").is_some() {
                    find_quoted(chunk.text(position), delimiter, &mut are_quoted);
                }
                others.read_record(&mut cells).ok().map(|_| {
                    bounds.extend((0..cells.len()).filter_map(|column| cells.range(column)));
                    cells.push_field(SLACK);
                    cells.as_slice()
                })
            }
            _ => {
                cut(&chunk.bytes, chunk.pieces[position].range.clone(), delimiter, &mut bounds);
                whole
            }
        };
        visit(
            chunk,
            position,
            text.map(|text| Row { text, bounds: &bounds, are_quoted: &are_quoted }),
        );
    }
}

pub(super) fn is_line_end(row: &[u8]) -> bool {
    matches!(row, b"\n" | b"\r" | b"\r\n")
}

/// The csv crate does not tell `""` from nothing.
fn find_quoted(row: &[u8], delimiter: u8, are_quoted: &mut Vec<bool>) {
    let (mut is_at_start, mut is_in_quotes) = (true, false);
    for &byte in row {
        if std::mem::take(&mut is_at_start) {
            are_quoted.push(byte == b'"');
        }
        is_in_quotes ^= byte == b'"' && are_quoted.last() == Some(&true);
        is_at_start = byte == delimiter && !is_in_quotes;
    }
}

/// Cells are too short for `memchr` to pay. Slack follows the row.
#[inline]
fn cut(bytes: &[u8], row: Range<usize>, delimiter: u8, bounds: &mut Vec<Range<usize>>) {
    let line_end =
        bytes[row.clone()].iter().rev().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
    let (mut start, end) = (row.start, row.end - line_end);
    for (stretch, at) in bytes[start..].as_chunks().0.iter().zip((start..end).step_by(STRETCH)) {
        let mut found =
            positions(stretch, delimiter) & u64::MAX >> STRETCH.saturating_sub(end - at);
        bounds.extend((0..found.count_ones()).map(|_| {
            let next = at + found.trailing_zeros() as usize;
            found &= found - 1;
            std::mem::replace(&mut start, next + 1)..next
        }));
    }
    bounds.push(start..end);
}

/// A bit for each byte that is the delimiter.
#[inline(always)]
fn positions(stretch: &[u8; STRETCH], delimiter: u8) -> u64 {
    // A product with this has the low bit of each of eight bytes in its top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let matches = stretch.map(|byte| u8::from(byte == delimiter));
    let add = |bits: u64, word: &[u8; 8]| {
        bits << 8 | u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56
    };
    matches.as_chunks().0.iter().rfold(0, add)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::pieces::Piece;

    #[test]
    fn rows_are_cut_as_the_csv_crate_cuts_them() {
        let mut random = fastrand::Rng::with_seed(1);
        let cells = ["", "7", "é", "a longer cell, or two", ";", "\"a;\"\"b\"", "5\" disk"];
        for _ in 0..500 {
            let mut chunk = Chunk::default();
            for _ in 0..4 {
                let row: Vec<_> =
                    (0..random.usize(2..9)).map(|_| cells[random.usize(..cells.len())]).collect();
                let start = chunk.bytes.len();
                chunk
                    .bytes
                    .extend((row.join(";") + ["\n", "\r\n", "\r"][random.usize(..3)]).bytes());
                chunk.pieces.push(Piece { range: start..chunk.bytes.len(), number: 0 });
            }
            let expected: Vec<StringRecord> =
                reader(&chunk.bytes, b';').into_records().map(Result::unwrap).collect();
            let mut found = Vec::<StringRecord>::new();
            for_each(&mut chunk, b';', |_, _, row| {
                found.extend(row.map(|row| (0..row.len()).map(|column| row.cell(column)).collect()))
            });
            assert_eq!(found, expected);
        }
    }
}
