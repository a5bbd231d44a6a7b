//! Finding the header and the delimiter: the row, and the way to cut it, that name the most fields.

use super::reader;
use super::row::Row;
use super::splitter::RowEnds;
use crate::import::pieces::{Splitter, longest_row};
use crate::import::table::{Heading, Holds};
use crate::{Converter, Error};
use cobol_layout_records::internal::{Stream, Window};
use cobol_layout_runtime::internal::Number;

use csv::StringRecord;
use std::io::Read;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// No UTF-8 has this byte. In a file of one column, a comma is part of the cell.
const NO_DELIMITER: u8 = 0xFF;
const MOST_ROWS_ABOVE: u64 = 50;
/// What is read ahead, to learn how the file writes its numbers.
pub(super) const SAMPLE: usize = 256 << 10;

pub(super) struct Header {
    pub delimiter: u8,
    names: StringRecord,
    /// Of its row, from 1.
    pub number: u64,
    pub text: Vec<u8>,
    /// In the file.
    pub end: usize,
    pub remarks: Vec<String>,
    /// The columns with no name.
    unnamed: Vec<usize>,
}

impl Header {
    pub fn find(
        input: &mut Stream<impl Read>,
        is_field: impl Fn(&str) -> bool,
        examples: &[&str],
        converter: &Converter,
    ) -> Result<Self, Error> {
        let mut wanted = SAMPLE;
        loop {
            input.fill(wanted).map_err(Error::Read)?;
            let (text, is_all) = (input.bytes(), input.has_ended());
            let mut best: Option<(usize, Self)> = None;
            for row in
                DELIMITERS.into_iter().flat_map(|delimiter| Self::rows(text, is_all, delimiter))
            {
                let known =
                    row.names.iter().filter(|name| name.len() < 4096 && is_field(name)).count();
                let is_better =
                    |&(most, ref other): &(usize, Self)| (known, other.number) > (most, row.number);
                if best.as_ref().map_or(known > 0, is_better) {
                    best = Some((known, row));
                }
            }
            if let Some((_, header)) = best {
                let header = header.settle(text)?;
                input.fill(header.end + SAMPLE).map_err(Error::Read)?;
                return Ok(header);
            }
            if is_all
                || wanted > 8 * longest_row(converter).min(16 << 20)
                || Self::rows(text, false, b',').nth(1).is_some()
            {
                return Err(missing(text, examples));
            }
            wanted *= 4;
        }
    }

    /// Each of the first rows, as if it were the header.
    fn rows(text: &[u8], is_all: bool, delimiter: u8) -> impl Iterator<Item = Self> {
        let (mut ends, mut end) = (RowEnds { delimiter, count: 0 }, 0);
        std::iter::from_fn(move || {
            let piece = ends
                .next(&text[end..], is_all)
                .ok()
                .flatten()
                .filter(|piece| piece.number <= MOST_ROWS_ABOVE)?;
            let row = &text[end..][piece.range];
            end += row.len();
            let names = reader(row, delimiter)
                .into_records()
                .next()
                .and_then(Result::ok)
                .unwrap_or_default();
            Some(Self {
                delimiter,
                names,
                number: piece.number,
                text: row.to_vec(),
                end,
                remarks: Vec::new(),
                unnamed: Vec::new(),
            })
        })
    }

    fn settle(mut self, text: &[u8]) -> Result<Self, Error> {
        let is_filled = |cell: &&str| !cell.trim().is_empty();
        for row in
            Self::rows(&text[..self.end], true, self.delimiter).take(self.number as usize - 1)
        {
            let filled = row.names.iter().filter(is_filled).count();
            let has_number = row.names.iter().any(|cell| Number::parse(cell.as_bytes()).is_ok());
            if row.names.len() == self.names.len() && 2 * filled > self.names.len() && has_number {
                let message = format!(
                    "this looks like data, and the header is below it, in row {}",
                    self.number
                );
                return Err(Error::Row { row: row.number, message, field: None });
            }
            if filled > 0 && !row.text.starts_with(b"sep=") && self.remarks.is_empty() {
                self.remarks.push(format!(
                    "the header is in row {}; what is above it was passed over",
                    self.number
                ));
            }
        }
        if self.names.len() == 1 {
            self.delimiter = NO_DELIMITER;
        }
        let is_unnamed = |&column: &usize| {
            !is_filled(&&self.names[column]) || self.names[column].starts_with("Unnamed: ")
        };
        self.unnamed = (0..self.names.len()).filter(is_unnamed).collect();
        Ok(self)
    }

    pub fn headings(&self) -> Vec<Heading> {
        let named =
            self.names.iter().enumerate().filter(|(column, _)| !self.unnamed.contains(column));
        named
            .map(|(column, name)| Heading {
                name: name.trim().to_owned(),
                column,
                holds: Holds::Value,
            })
            .collect()
    }

    /// Whether a space follows each delimiter, and so is no part of a cell.
    pub fn is_spaced(&self) -> bool {
        self.names.len() > 1 && self.names.iter().skip(1).all(|name| name.starts_with(' '))
    }

    /// Files that are joined have their headers in the middle.
    #[inline]
    pub fn is_repeated(&self, cells: Row<'_>) -> bool {
        let is_name = |(column, name)| cells.cell(column).trim_start_matches('\u{FEFF}') == name;
        cells.len() == self.names.len() && self.names.iter().enumerate().all(is_name)
    }

    /// A cell too few or too many would put each value after it in the wrong field.
    #[inline]
    pub fn check(&self, cells: Row<'_>) -> Result<(), String> {
        let is_filled =
            |column: usize| column < cells.len() && !cells.cell(column).trim().is_empty();
        let needed = (0..self.names.len())
            .rfind(|column| !self.unnamed.contains(column))
            .map_or(0, |last| last + 1);
        if cells.len() < needed || (self.names.len()..cells.len()).any(is_filled) {
            let hint = if cells.len() < needed {
                "is it cut short, or a note?"
            } else {
                "a cell that holds the delimiter needs quotes"
            };
            return Err(format!(
                "it has {} cells, and the header has {}; {hint}",
                cells.len(),
                self.names.len()
            ));
        }
        // pandas and R number the rows in a first column with no name.
        let is_row_number =
            |column: usize| column == 0 && cells.cell(0).bytes().all(|byte| byte.is_ascii_digit());
        match self.unnamed.iter().find(|&&column| is_filled(column) && !is_row_number(column)) {
            Some(column) => {
                Err(format!("column {} has a value, and no name in the header", column + 1))
            }
            None => Ok(()),
        }
    }
}

fn missing(text: &[u8], expected: &[&str]) -> Error {
    // The first row may be someone's data, so none of it is shown.
    Error::Mismatch(match text {
        [b'P', b'K', 3, 4, ..] => {
            "this is a workbook or a zip file; save the sheet as CSV".to_owned()
        }
        [_, 0, ..] | [0, ..] => {
            "this looks like UTF-16 with no byte order mark; save it as UTF-8".to_owned()
        }
        [_, ..] => format!(
            "no header names a field, such as {}; CSV needs a row of names above its data",
            expected.join(", ")
        ),
        [] => "the file is empty; CSV needs at least its header".to_owned(),
    })
}
