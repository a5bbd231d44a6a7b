//! What a literal means beside an item that is a date.
//!
//! As characters, `31.12.2023` comes after `01.01.2024`. So a literal is compared with the item's characters or digits
//! only where that gives the answer that a comparison of dates would, or where it is no date at all, as ZERO is.

use crate::diagnostic::Problem;
use crate::grammar::{Literal, Value};
use cobol_layout_runtime::internal::accepts::{GREATER, LESS};
use cobol_layout_runtime::internal::{DateFormat, Encoding, Fault, Format, Node, TextFormat};
use cobol_layout_runtime::{Date, Timestamp};

/// The moment to compare the item with, or `None` to compare it as it is stored.
pub(super) fn meaning(
    format: &DateFormat,
    node: &Node,
    accepted: u8,
    literal: &Literal,
) -> Result<Option<Timestamp>, Problem> {
    let written = match &literal.value {
        Value::Text(text) => {
            match text.parse::<Date>().map(Timestamp::from).or_else(|_| text.parse()) {
                Ok(moment) => return Ok(Some(moment)),
                Err(_) => text.trim_end(),
            }
        }
        Value::Number(_, text) => text.trim_start_matches('+'),
        _ => return Ok(None),
    };
    if format.epoch.is_some() {
        // A number is compared with the count of days, which sorts by time.
        return if matches!(literal.value, Value::Number(..)) {
            Ok(None)
        } else {
            Err(no_date(node, literal))
        };
    }
    let is_number = !matches!(format.carrier, Format::Text(_));
    let spelt = if is_number {
        format!("{written:0>0$}", format.pattern.len())
    } else {
        written.to_owned()
    };
    // `240101` is the year 24 in YYYYMMDD, and a number that short can only be meant as another pattern.
    let is_too_short =
        is_number && format.has_every_year() && (3..format.pattern.len()).contains(&written.len());
    let in_own_pattern = match read(format, &spelt) {
        Ok(_) if is_too_short => Err(Fault::InvalidDate),
        other => other,
    };
    let is_ordering = (accepted & LESS == 0) != (accepted & GREATER == 0);
    let is_as_stored = if in_own_pattern == Err(Fault::Blank) {
        true
    } else if is_ordering {
        sorts_by_time(format) && starts_like_pattern(format, &spelt) && !is_too_short
    } else {
        // A word such as UNKNOWN, or all nines, can stand in a date's place.
        let is_word = !written.starts_with(|first: char| first.is_ascii_digit());
        let is_one_digit = written.bytes().all(|digit| written.starts_with(char::from(digit)));
        is_word
            || is_one_digit
            || (spelt.len() == format.pattern.len() && starts_like_pattern(format, &spelt))
    };
    match in_own_pattern {
        _ if is_as_stored => Ok(None),
        Ok(moment) => Ok(Some(moment)),
        Err(_) => Err(no_date(node, literal)),
    }
}

fn no_date(node: &Node, literal: &Literal) -> Problem {
    Problem::new(
        literal.span,
        format!("{} is a date, and this is none in its form or in ISO's", node.name),
        "write it as '2024-01-31'",
    )
}

/// The moment that these characters would be in the item.
fn read(format: &DateFormat, spelt: &str) -> Result<Timestamp, Fault> {
    const AS_TEXT: Format = Format::Text(TextFormat::plain(Encoding::Utf8.charset()));
    DateFormat { carrier: &AS_TEXT, ..*format }.read(spelt.as_bytes())
}

/// Whether a later date has greater characters: the whole year comes first, and each part before the next smaller.
fn sorts_by_time(format: &DateFormat) -> bool {
    let rank = |symbol: &u8| DateFormat::PARTS.iter().position(|part| part == symbol);
    !format.is_complement
        && (format.has_every_year() || format.pattern.contains(&b'C'))
        && format.pattern.iter().filter_map(rank).is_sorted()
}

/// Whether it has digits and separators where the pattern does, as far as it goes.
fn starts_like_pattern(format: &DateFormat, spelt: &str) -> bool {
    let suits = |(character, symbol): (u8, &u8)| {
        if DateFormat::PARTS.contains(symbol) {
            character.is_ascii_digit()
        } else {
            character == *symbol
        }
    };
    spelt.len() <= format.pattern.len() && spelt.bytes().zip(format.pattern).all(suits)
}
