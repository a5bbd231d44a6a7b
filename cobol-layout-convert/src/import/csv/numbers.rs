//! Numbers as spreadsheets and people write them: `1.234,50`, `(12.00)`, `$5`, `12-`, `1.2E+05`.

use crate::DecimalMark;
use crate::import::refusal::shown;
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::Number;

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
const MINUSES: [char; 2] = ['-', '\u{2212}'];
/// Those that can only separate thousands.
const GAPS: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}'];
/// Excel shows a number of so many digits with an exponent and six of them, and saves what it shows.
const EXCEL_WIDTH: i32 = 12;
const EXCEL_SHOWN_DIGITS: i32 = 6;
/// A spreadsheet keeps so many digits of any number.
const EXCEL_DIGITS: usize = 15;

/// What a file's decimal mark is. That matters only to `1,234` and `1.234`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Convention {
    Known(DecimalMark),
    /// Commas are between the cells, and no number has shown a mark.
    LikelyPoint,
    Unknown,
}

impl Convention {
    #[inline(always)]
    pub fn usual_byte(self) -> u8 {
        if self == Self::Known(DecimalMark::Comma) { b',' } else { b'.' }
    }

    /// Whether that byte, before so many digits, cannot stand between thousands.
    #[inline(always)]
    pub fn is_sure_of(self, places: i32) -> bool {
        places != 3 || self != Self::Unknown
    }
}

/// A number without its sign and currency.
struct Parts<'a> {
    is_negative: bool,
    digits: &'a str,
    /// With its `E`.
    exponent: &'a str,
}

impl<'a> Parts<'a> {
    fn new(cell: &'a str) -> Option<Self> {
        let is_edge = |character: char| !character.is_ascii_digit() && !".,".contains(character);
        let body = cell.trim_matches(is_edge);
        if body.is_empty() {
            return None;
        }
        let (before, after) = cell.split_once(body)?;
        let is_mark =
            |character: &char| !character.is_whitespace() && !CURRENCIES.contains(character);
        let marks: Vec<char> = before.chars().chain(after.chars()).filter(is_mark).collect();
        let is_negative = match marks[..] {
            [] | ['+'] => false,
            [minus] if MINUSES.contains(&minus) => true,
            ['(', ')'] if before.contains('(') && after.contains(')') => true,
            _ => return None,
        };
        let (digits, exponent) = body.split_at(body.find(['e', 'E']).unwrap_or(body.len()));
        Some(Self { is_negative, digits, exponent })
    }

    /// Its value if this is the decimal mark, and any other mark stands between thousands.
    fn value(&self, mark: DecimalMark) -> Option<Number> {
        let (point, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = self.digits.split_once(point).unwrap_or((self.digits, ""));
        let groups: Vec<&str> =
            whole.split(|character| character == other || GAPS.contains(&character)).collect();
        // India writes 12,34,567.
        if let [first, middle @ .., last] = &groups[..] {
            let are_thousands = (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle
                    .iter()
                    .all(|group| (2..=3).contains(&group.len()) && group.len() == middle[0].len())
                && last.len() == 3
                && self.exponent.is_empty();
            are_thousands.then_some(())?;
        }
        let digits = format!("{}.{fraction}", groups.concat());
        digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then_some(())?;
        let number = Number::parse((digits + self.exponent).as_bytes()).ok()?;
        Some(Number { negative: self.is_negative, ..number })
    }

    fn values(&self) -> [Option<Number>; 2] {
        [DecimalMark::Point, DecimalMark::Comma].map(|mark| self.value(mark))
    }
}

/// The decimal mark, if this cell can be read with only one.
pub(super) fn shown_mark(cell: &str) -> Option<DecimalMark> {
    match Parts::new(cell).filter(|parts| parts.digits.contains(['.', ',']))?.values() {
        [Some(_), None] => Some(DecimalMark::Point),
        [None, Some(_)] => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// `is_exact` is false for a float, which has no digits to lose.
pub(super) fn read(
    cell: &str,
    convention: Convention,
    is_exact: bool,
    spelling: Spelling,
) -> Result<Number, String> {
    if let Some(number) = Number::parse_plain(cell.as_bytes(), convention.usual_byte())
        && convention.is_sure_of(number.scale)
    {
        return Ok(number);
    }
    let [by_point, by_comma] = Parts::new(cell).map_or([None; 2], |parts| parts.values());
    let number = match (convention, by_point, by_comma) {
        (_, None, None) if cell.starts_with('#') => {
            return Err(format!(
                "`{}` is a spreadsheet's error, or a column too narrow to show its number",
                shown(cell)
            ));
        }
        (_, None, None) => return Err(format!("expected a number, and found `{}`", shown(cell))),
        (Convention::Known(DecimalMark::Point), Some(number), _)
        | (Convention::Known(DecimalMark::Comma), _, Some(number)) => number,
        (Convention::Known(mark), ..) => {
            let usual = if mark == DecimalMark::Point { "point" } else { "comma" };
            return Err(format!(
                "`{}` is no number in a file with a decimal {usual}; write all numbers one way",
                shown(cell)
            ));
        }
        (Convention::LikelyPoint, Some(number), _) if !cell.contains(',') => number,
        (_, Some(one), Some(other)) if one != other => {
            return Err(format!(
                "`{}` is ambiguous: it could be {one} or {other}; say which with {} point or comma",
                shown(cell),
                spelling.name("decimal_mark")
            ));
        }
        (_, Some(number), _) | (_, _, Some(number)) => number,
    };
    if is_exact && has_lost_digits(number) { Err(lost_digits(cell)) } else { Ok(number) }
}

/// Whether an exponent stands for digits that a spreadsheet has most likely rounded away.
fn has_lost_digits(number: Number) -> bool {
    number.scale < 0
        && (number.digits() - number.scale >= EXCEL_WIDTH
            || number.reduced().digits() >= EXCEL_SHOWN_DIGITS)
}

/// Whether a text is what a spreadsheet makes of a long account number.
pub(super) fn is_shortened(cell: &str) -> bool {
    Parts::new(cell).is_some_and(|parts| parts.values().into_iter().flatten().any(has_lost_digits))
}

pub(super) fn lost_digits(cell: &str) -> String {
    format!(
        "`{}` has lost its last digits in a spreadsheet; format the column as text, and fill it again from its \
         source",
        shown(cell)
    )
}

/// Whether a column's long numbers all stop where a spreadsheet's precision does. One in ten would by chance.
pub(super) fn look_rounded<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let is_long = |cell: &&str| {
        cell.len() > EXCEL_DIGITS
            && !cell.starts_with('0')
            && cell.bytes().all(|byte| byte.is_ascii_digit())
    };
    let lens: Vec<usize> =
        cells.filter(is_long).map(|cell| cell.trim_end_matches('0').len()).collect();
    lens.len() >= 3 && lens.iter().max() == Some(&EXCEL_DIGITS)
}
