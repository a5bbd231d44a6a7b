//! Display numbers as other programs type them, for the `lenient` option.

use super::Digits;
use crate::error::Fault;
use crate::number::{Number, Rounding};
use crate::text::Glyphs;

/// More characters than any number with a sign and a point.
const LONGEST: usize = 42;

/// How a field's picture places the decimal point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Point {
    Assumed,
    Written(u8),
}

/// Reads digits with a sign before or after them, a point among them, and padding around them. The
/// value is in units of the picture's last digit.
///
/// `None` unless it has only one meaning: `12` and three spaces in `9(3)V99` could be 12, 120 or 0.12.
pub(super) fn read(
    bytes: &[u8],
    glyphs: Glyphs,
    digits: Digits,
    point: Point,
) -> Option<Result<i128, Fault>> {
    let (mut text, mut len, mut trailing) = ([0; LONGEST], 0, 0);
    let separator = if let Point::Written(separator) = point { separator } else { b'.' };
    for unit in glyphs.units(bytes).skip_while(|&unit| unit == glyphs.unit(b' ')) {
        match glyphs.ascii(unit) {
            _ if unit == 0 || unit == glyphs.unit(b' ') => trailing += 1,
            _ if trailing > 0 => return None,
            ascii => {
                *text.get_mut(len)? = match ascii {
                    b'0'..=b'9' | b'+' | b'-' => ascii,
                    _ if ascii == separator => b'.',
                    _ => return None,
                };
                len += 1;
            }
        }
    }
    let (sign, unsigned) = match &text[..len] {
        [sign @ (b'+' | b'-'), rest @ ..] | [rest @ .., sign @ (b'+' | b'-')] => (*sign, rest),
        all => (b'+', all),
    };
    if unsigned.iter().any(|byte| matches!(byte, b'+' | b'-')) {
        return None;
    }
    let number = Number { negative: sign == b'-', ..Number::parse(unsigned).ok()? };
    let units = if unsigned.contains(&b'.') {
        number.scaled_at(digits.scale.into(), Rounding::Prohibited).ok()?
    } else if digits.scale == 0
        || (point == Point::Assumed && trailing == 0)
        || number.magnitude == 0
    {
        number.scaled_at(0, Rounding::Prohibited).ok()?
    } else {
        return None;
    };
    if units < 0 && !digits.signed {
        return Some(Err(Fault::MinusInUnsigned));
    }
    (units.unsigned_abs() < digits.limit()).then_some(Ok(units))
}
