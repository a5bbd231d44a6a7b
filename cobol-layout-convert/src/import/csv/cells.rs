//! What one row's cells mean, given how its file writes numbers and dates.

use super::header::Header;
use super::row::Row;
use super::{dates, numbers, reader};
use crate::export::csv::needs_guard;
use crate::import::table::Cells;
use crate::items::FieldSet;
use crate::job::changes::Purpose;
use crate::{Converter, Error};
use cobol_layout_parser::internal::Spelling;
use cobol_layout_records::internal::{EXACT_CODECS, Scalar, ShortNumber, store_fitting_text};
use cobol_layout_runtime::internal::{Format, Node};
use csv::StringRecord;
use std::ops::Range;

/// What databases and data frames write for a number or date that is null.
const NULLS: [&str; 7] = ["", "NULL", "\\N", "NA", "N/A", "NAN", "NONE"];

/// What the first rows of a file show of the program that saved it.
pub(super) struct CsvConventions {
    mark: numbers::Convention,
    is_day_first: Option<bool>,
    is_spaced: bool,
    is_raw: bool,
    spelling: Spelling,
}

/// The answer, if all agree.
fn unanimous<T: PartialEq>(mut votes: impl Iterator<Item = T>) -> Option<T> {
    let first = votes.next()?;
    votes.all(|vote| vote == first).then_some(first)
}

impl CsvConventions {
    pub fn new(
        header: &Header,
        fields: &[(usize, &'static Node)],
        sample: &[u8],

        converter: &Converter,
    ) -> Result<Self, Error> {
        // The last line may be cut short.
        let is_cut = sample.len() >= super::header::SAMPLE;
        let whole = if is_cut {
            sample.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'))
        } else {
            None
        };
        let rows: Vec<StringRecord> =
            reader(&sample[..whole.unwrap_or(sample.len())], header.delimiter)
                .into_records()
                .flatten()
                .collect();
        let column = |column: usize| {
            rows.iter().filter_map(move |row| Some(unwrapped(row.get(column)?.trim())))
        };
        let cells_of = |is_wanted: fn(&Format) -> bool| {
            fields
                .iter()
                .filter(move |(_, node)| is_wanted(&node.format))
                .flat_map(|&(index, _)| column(index))
        };
        let marks = || cells_of(Format::is_number).filter_map(numbers::shown_mark);
        let mark = match converter.form.decimal_mark.or_else(|| unanimous(marks())) {
            Some(mark) => numbers::Convention::Known(mark),
            None if header.delimiter == b',' && marks().next().is_none() => {
                numbers::Convention::LikelyPoint
            }
            None => numbers::Convention::Unknown,
        };
        let trusted = FieldSet::named(converter.layout.catalog(), &converter.trusted, "trust")?;
        // A comparison shows what has become of each number.
        let mut doubted = fields
            .iter()
            .filter(|(_, node)| converter.purpose == Purpose::Writing && !trusted.has(node));
        if let Some((_, node)) = doubted.find(|&&(index, _)| numbers::look_rounded(column(index))) {
            return Err(Error::Mismatch(format!(
                "each long number in {} has only zeros after its 15th digit; a spreadsheet does that, and loses the \
                 rest. Fill the column again from its source, as text; or, if the numbers are whole, give {}",
                node.name,
                converter.spelling().with_value("trust", node.name)
            )));
        }
        let is_day_first = unanimous(
            cells_of(|format| matches!(format, Format::Date(_))).filter_map(dates::shows_day_first),
        );
        Ok(Self {
            mark,
            is_day_first,
            is_spaced: header.is_spaced(),
            is_raw: converter.form.raw_text,
            spelling: converter.spelling(),
        })
    }
}

/// A cell without what keeps a spreadsheet from changing it: `="007"` or `'007`.
fn unwrapped(cell: &str) -> &str {
    formula_text(cell).or_else(|| cell.strip_prefix('\'')).unwrap_or(cell)
}

fn formula_text(cell: &str) -> Option<&str> {
    cell.strip_prefix("=\"")?.strip_suffix('"').filter(|text| !text.contains('"'))
}

pub(super) struct RowCells<'a> {
    pub cells: Row<'a>,
    pub conventions: &'a CsvConventions,
}

impl RowCells<'_> {
    #[inline(always)]
    fn cell(&self, column: usize) -> &str {
        let cell = self.cells.cell(column);
        if self.conventions.is_spaced && column > 0 {
            cell.strip_prefix(' ').unwrap_or(cell)
        } else {
            cell
        }
    }

    #[inline(always)]
    fn text<'a>(&self, cell: &'a str) -> Result<&'a str, String> {
        match cell.as_bytes() {
            _ if self.conventions.is_raw => Ok(cell),
            [b'\'', ..] if needs_guard(cell) => Ok(&cell[1..]),
            [b'=', ..] => Ok(formula_text(cell).unwrap_or(cell)),
            [b'1'..=b'9', .., b'E', b'+', b'1'..=b'9', _] if numbers::is_shortened(cell) => {
                Err(format!(
                    "{}; if it is meant as it stands, use {}",
                    numbers::lost_digits(cell),
                    self.conventions.spelling.name("raw_text")
                ))
            }
            _ => Ok(cell),
        }
    }
}

impl Cells for RowCells<'_> {
    #[inline]
    fn is_empty(&self, column: usize, _: usize) -> bool {
        self.cell(column).is_empty()
    }

    fn is_blank_text(&self, column: usize, _: usize) -> bool {
        self.cell(column).is_empty() && self.cells.is_quoted(column)
    }

    fn elements(&self, _: usize, _: usize) -> Range<usize> {
        0..0
    }

    #[inline(always)]
    fn store_quickly(
        &self,
        column: usize,
        _: usize,
        format: &Format,
        field: &mut [u8],
    ) -> Option<()> {
        if let Format::Text(format) = format {
            return store_fitting_text(format, field, self.text(self.cell(column)).ok()?);
        }
        let (range, all) =
            (self.cells.cells.range(column)?, self.cells.cells.as_slice().as_bytes());
        let number = ShortNumber::whole(
            &all[range.start..],
            range.len(),
            self.conventions.mark.usual_byte(),
            format,
        )?;
        self.conventions
            .mark
            .is_sure_of(number.places.into())
            .then(|| number.store::<EXACT_CODECS>(format, field))?
    }

    fn value(&self, column: usize, _: usize, format: &Format) -> Result<Scalar<'_>, String> {
        let cell = self.cell(column);
        if cell.is_empty() {
            return Ok(Scalar::Empty);
        }
        if matches!(format, Format::Text(_) | Format::Varchar(_)) {
            return self.text(cell).map(Scalar::Text);
        }
        let bare = unwrapped(cell.trim());
        Ok(match format {
            _ if bare.len() <= 4 && NULLS.iter().any(|null| null.eq_ignore_ascii_case(bare)) => {
                Scalar::Empty
            }
            // PostgreSQL writes this before its bytes.
            Format::Bytes => Scalar::Text(bare.strip_prefix("\\x").unwrap_or(bare)),
            Format::Date(_) => Scalar::Moment(dates::read(bare, self.conventions.is_day_first)?),
            _ => Scalar::Number(numbers::read(
                bare,
                self.conventions.mark,
                format.fixed_point().is_some(),
                self.conventions.spelling,
            )?),
        })
    }
}
