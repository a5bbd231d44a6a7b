//! Relation conditions and class conditions.

use crate::program::characters::{Characters, complaint, item_of, own_charset, space, width};
use crate::record::{Item, Located, Origin, Sending, Source};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Charset, Fault, Format, Number};
use core::cmp::Ordering;

/// An edited item is text.
fn is_number(item: Item) -> bool {
    !item.is_group && item.format().is_number() && !matches!(item.format(), Format::Edited(_))
}

fn has_value(source: &Source<'_>) -> bool {
    match source.origin {
        Origin::Zeros
        | Origin::Outside(Sending::Number(_) | Sending::Numeral(..) | Sending::Float(_)) => {
            !source.is_all
        }
        _ => item_of(source).is_some_and(is_number),
    }
}

/// Of an operand that has one.
fn value(source: &Source<'_>, area: &[u8]) -> Result<Number, Error> {
    let sending = match source.origin {
        Origin::Inside(item) => item.sending(area),
        Origin::Outside(sending) => sending,
        Origin::Zeros | Origin::Quotes | Origin::Filling(_) => return Ok(Number::ZERO),
    };
    match sending {
        Sending::Number(number) | Sending::Numeral(number, _) => Ok(number),
        Sending::Float(float) => {
            Number::from_float(float).ok_or_else(|| Error::new(Fault::NotFinite))
        }
        Sending::Item(item, bytes) => {
            item.format().read_number(bytes).map_err(|fault| item.node().error(fault, bytes))
        }
        _ => Err(complaint(Fault::Null, source)),
    }
}

/// `charset` is for two operands that have none of their own.
pub fn compare(
    left: &Source<'_>,
    right: &Source<'_>,
    area: &[u8],
    charset: Charset,
) -> Result<Ordering, Error> {
    if has_value(left) && has_value(right) {
        return Ok(value(left, area)?.compare(value(right, area)?));
    }
    let charset = common_charset(left, right).unwrap_or(charset);
    let texts = [characters(left, right, area, charset)?, characters(right, left, area, charset)?];
    let repeats = [left, right].map(|side| {
        side.is_all || matches!(side.origin, Origin::Zeros | Origin::Quotes | Origin::Filling(_))
    });
    // A figurative constant is as long as the other side.
    let len = match repeats {
        [true, false] => texts[1].len().max(1),
        [false, true] => texts[0].len().max(1),
        _ => texts[0].len().max(texts[1].len()),
    };
    let unit = |side: usize, position: usize| match texts[side].len() {
        own_len @ 1.. if repeats[side] => texts[side].unit(area, position % own_len),
        own_len if position < own_len => texts[side].unit(area, position),
        _ => space(charset),
    };
    let mut orders = (0..len).map(|position| unit(0, position).cmp(&unit(1, position)));
    Ok(orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
}

/// National if either is. Otherwise that of the statement's own record goes first.
fn common_charset(left: &Source<'_>, right: &Source<'_>) -> Option<Charset> {
    let ranked = [left, right].into_iter().filter_map(|side| {
        let charset = own_charset(side)?;
        Some((width(charset), matches!(side.origin, Origin::Inside(_)), charset))
    });
    ranked.max().map(|(_, _, charset)| charset)
}

/// One side of a comparison of text.
fn characters<'a>(
    side: &Source<'a>,
    other: &Source<'_>,
    area: &[u8],
    charset: Charset,
) -> Result<Characters<'a>, Error> {
    if let Some(item) = item_of(side).filter(|&item| is_number(item))
        && !matches!(item.format(), Format::Zoned(zoned) if zoned.digits.scale == 0)
    {
        return Err(item.node().error(Fault::IllegalComparison, &[]));
    }
    let result = if item_of(other).is_some_and(|item| item.is_group) {
        Characters::of(side, area, charset)
    } else {
        Characters::unsigned(side, area, charset)
    };
    result.map_err(|error| match item_of(other) {
        Some(item) if error.field().is_none() => error.about(item.node()),
        _ => error,
    })
}

/// Whether every character of an item passes the test. An item that is null, empty or no characters fails.
pub fn is_class(item: &Located, area: &[u8], test: fn(char) -> bool) -> bool {
    let text = Characters::of(&Origin::Inside(*item).into(), area, item.item.charset());
    text.is_ok_and(|text| {
        text.len() > 0 && (0..text.len()).all(|position| test(text.character(area, position)))
    })
}

pub fn is_numeric(item: &Located, area: &[u8]) -> bool {
    if is_number(item.item) {
        return !item.is_null(area) && item.item.format().validate(&area[item.range()]).is_ok();
    }
    is_class(item, area, |character| character.is_ascii_digit())
}
