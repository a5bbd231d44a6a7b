//! A chunk's rows as cells, which the csv crate cuts.

use super::reader;
use crate::import::pieces::Chunk;
use csv::StringRecord;

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub cells: &'a StringRecord,
    /// As it is written.
    text: &'a [u8],
    delimiter: u8,
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn cell(self, column: usize) -> &'a str {
        &self.cells[column]
    }

    pub fn len(self) -> usize {
        self.cells.len()
    }

    /// The csv crate does not tell `""` from nothing.
    pub fn is_quoted(self, column: usize) -> bool {
        if memchr::memchr(b'"', self.text).is_none() {
            return false;
        }
        let (mut passed, mut is_at_start, mut is_quoted, mut is_in_quotes) =
            (0, true, false, false);
        for &byte in self.text {
            if is_at_start {
                is_quoted = byte == b'"';
            }
            if passed == column {
                return is_quoted;
            }
            is_in_quotes ^= byte == b'"' && is_quoted;
            is_at_start = byte == self.delimiter && !is_in_quotes;
            passed += usize::from(is_at_start);
        }
        false
    }
}

/// Calls `visit` with each row's position, and its cells if it is UTF-8. An empty line is no row.
pub(super) fn for_each(
    chunk: &Chunk,
    delimiter: u8,
    mut visit: impl FnMut(usize, Option<Row<'_>>),
) {
    let (mut rows, mut cells) = (reader(&chunk.bytes, delimiter), StringRecord::new());
    for position in 0..chunk.pieces.len() {
        let text = chunk.text(position);
        if !matches!(text, b"\n" | b"\r" | b"\r\n") {
            let is_read = rows.read_record(&mut cells).is_ok();
            visit(position, is_read.then_some(Row { cells: &cells, text, delimiter }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::pieces::Piece;

    #[test]
    fn a_cell_in_quotes_is_told_from_a_bare_one() {
        let text = b"\"a;\"\"b\";;\"\";5\" disk;\"\"\n";
        let chunk =
            Chunk { bytes: text.to_vec(), pieces: vec![Piece { range: 0..text.len(), number: 1 }] };
        let mut found = Vec::new();
        for_each(&chunk, b';', |_, row| {
            found.extend((0..5).map(|column| row.unwrap().is_quoted(column)))
        });
        assert_eq!(found, [true, false, true, false, true]);
    }
}
