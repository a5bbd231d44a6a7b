//! Numeric-edited pictures, written and read back.

use super::typed::{self, Point};
use super::{Digits, FixedPoint, is_blank};
use crate::error::Fault;
use crate::text::{Glyphs, repeat};
use crate::vector::digits::{from_bcd, write_digits};
use crate::vector::word;
use symbol::*;

/// The bytes of [`Edited::symbols`]. Any other byte is a character inserted as it is.
pub mod symbol {
    /// A digit that is always shown.
    pub const DIGIT: u8 = b'9';
    /// A digit that is suppressed while it is a leading zero.
    pub const SUPPRESSED: u8 = b'Z';
    /// The first symbol of a floating string, which holds no digit.
    pub const FLOAT_START: u8 = b'<';
    /// The decimal point, whichever character shows it.
    pub const POINT: u8 = b'p';
    /// A decimal point that takes no room.
    pub const ASSUMED_POINT: u8 = b'V';
    pub const CURRENCY: u8 = b'$';
    pub const PLUS: u8 = b'+';
    /// This and the letters of CR and DB show for a negative value only.
    pub const MINUS: u8 = b'-';
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edited {
    pub digits: Digits,
    /// One for each character, and the assumed point.
    pub symbols: &'static [u8],
    /// What stands for a suppressed zero: a space or `*`.
    pub fill: u8,
    /// `CURRENCY`, `PLUS`, `MINUS`, or 0 if nothing floats.
    pub floating: u8,
    pub point: u8,
    /// The currency sign's code unit.
    pub currency: u16,
    pub blank_when_zero: bool,
    pub glyphs: Glyphs,
    pub is_lenient: bool,
    /// What [`make_templates`](Self::make_templates) gives, or nothing.
    pub templates: &'static [u8],
}

impl Edited {
    pub const MOST_SYMBOLS: usize = 255;

    /// Under `lenient`, a digit can stand in the place of a leading sign.
    pub fn readable_digits(&self) -> Digits {
        let has_room = self.is_lenient
            && self.digits.signed
            && self.digits.count < 38
            && self
                .symbols
                .first()
                .is_some_and(|&first| matches!(first, PLUS | MINUS | FLOAT_START));
        Digits { count: self.digits.count + u8::from(has_room), ..self.digits }
    }

    /// What a symbol that is no digit shows.
    fn shown(&self, symbol: u8, negative: bool) -> u16 {
        if symbol == CURRENCY {
            self.currency
        } else {
            self.glyphs.unit(self.shown_in_ascii(symbol, negative))
        }
    }

    #[inline(always)]
    fn shown_in_ascii(&self, symbol: u8, negative: bool) -> u8 {
        match symbol {
            POINT => self.point,
            PLUS if negative => b'-',
            MINUS | b'C' | b'R' | b'D' | b'B' if !negative => b' ',
            _ => symbol,
        }
    }

    /// Fills `characters`, which are code units of `WIDTH` bytes. `unit` gives that of an ASCII character.
    #[inline(always)]
    fn edit<const WIDTH: usize>(
        &self,
        characters: &mut [[u8; WIDTH]],
        magnitude: u128,
        negative: bool,
        unit: impl Fn(u8) -> [u8; WIDTH],
    ) {
        let mut currency = [0; WIDTH];
        self.glyphs.write(&mut currency, core::iter::once(self.currency));
        let shown = |symbol: u8| {
            if symbol == CURRENCY { currency } else { unit(self.shown_in_ascii(symbol, negative)) }
        };
        let all_suppressed = magnitude == 0 && !self.symbols.contains(&DIGIT);
        let (mut digits, mut next_digit) = ([0; 38], 0);
        write_digits(&mut digits[..self.digits.count.into()], magnitude, 0);
        let mut symbols = self.symbols;
        let (mut at, mut suppressing) = (0, false);

        // Up to the first significant symbol.
        while let [symbol, rest @ ..] = symbols {
            if *symbol == SUPPRESSED && digits[next_digit] == 0 {
                characters[at] = unit(self.fill);
                (symbols, next_digit, at, suppressing) = (rest, next_digit + 1, at + 1, true);
                continue;
            }
            if !all_suppressed && matches!(*symbol, DIGIT | SUPPRESSED | POINT | ASSUMED_POINT) {
                if suppressing && self.floating != 0 {
                    characters[at - 1] = shown(self.floating);
                }
                break;
            }
            (symbols, suppressing) = (rest, suppressing || *symbol == FLOAT_START);
            characters[at] = match *symbol {
                ASSUMED_POINT => continue,
                POINT if self.fill == b'*' => shown(POINT),
                _ if suppressing || all_suppressed => unit(self.fill),
                _ => shown(*symbol),
            };
            at += 1;
        }
        for (character, &symbol) in characters[at..]
            .iter_mut()
            .zip(symbols.iter().filter(|&&symbol| symbol != ASSUMED_POINT))
        {
            *character = if matches!(symbol, DIGIT | SUPPRESSED) {
                next_digit += 1;
                unit(b'0' + digits[next_digit - 1])
            } else {
                shown(symbol)
            };
        }
    }

    /// Reads each character by its position, so that a shifted digit is an error, not a factor of 10.
    fn de_edit(&self, bytes: &[u8]) -> Option<i128> {
        let mut units = self.glyphs.units(bytes);
        let (mut magnitude, mut sign) = (0, None);
        let (mut leading, mut any_digit) = (true, false);
        for &symbol in self.symbols {
            if symbol == ASSUMED_POINT {
                leading = false;
                continue;
            }
            let unit = units.next()?;
            let ascii = self.glyphs.ascii(unit);
            let says = match symbol {
                DIGIT | SUPPRESSED if ascii.is_ascii_digit() => {
                    magnitude = magnitude * 10 + i128::from(ascii - b'0');
                    (leading, any_digit) = (false, true);
                    continue;
                }
                PLUS | MINUS if ascii == b'+' => false,
                PLUS | MINUS | b'C' | b'R' | b'D' | b'B' => [false, true]
                    .into_iter()
                    .find(|&negative| unit == self.shown(symbol, negative))?,
                POINT => {
                    leading = false;
                    (unit == self.shown(POINT, false)).then_some(())?;
                    continue;
                }
                _ if !matches!(symbol, DIGIT | SUPPRESSED | FLOAT_START)
                    && unit == self.shown(symbol, false) =>
                {
                    continue;
                }
                _ if !leading || symbol == CURRENCY => return None,
                _ if ascii == b' ' || ascii == self.fill => continue,
                _ if self.floating == CURRENCY && unit == self.currency => {
                    leading = false;
                    continue;
                }
                _ if matches!(self.floating, PLUS | MINUS) && matches!(ascii, b'+' | b'-') => {
                    leading = false;
                    ascii == b'-'
                }
                _ => return None,
            };
            if *sign.get_or_insert(says) != says {
                return None;
            }
        }
        let has_sign_if_due = sign.is_some() || self.floating != PLUS;
        (any_digit && has_sign_if_due).then_some(if sign == Some(true) {
            -magnitude
        } else {
            magnitude
        })
    }
}

impl FixedPoint for Edited {
    #[inline(always)]
    fn digits(&self) -> Digits {
        self.digits
    }

    #[inline(always)]
    fn read(&self, bytes: &[u8]) -> Result<i128, Fault> {
        match self.read_by_template(bytes) {
            Some((bcd, negative)) => Ok(word::signed(from_bcd(bcd), negative)),
            None => self.read_by_symbols(bytes),
        }
    }

    #[inline(always)]
    fn validate(&self, bytes: &[u8]) -> Result<(), Fault> {
        self.read(bytes)?;
        if self.is_lenient && (Self { is_lenient: false, ..*self }).read(bytes).is_err() {
            Err(Fault::NotNumeric)
        } else {
            Ok(())
        }
    }

    fn read_range(&self) -> (i128, i128) {
        self.readable_digits().range()
    }

    #[inline(always)]
    fn write(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        if magnitude == 0 && self.blank_when_zero {
            repeat(bytes, self.glyphs.space());
        } else if self.templates.is_empty() {
            self.write_by_symbols(bytes, magnitude, negative);
        } else {
            self.write_by_template(bytes, magnitude as u64, negative);
        }
    }
}

impl Edited {
    #[inline(never)]
    fn read_by_symbols(&self, bytes: &[u8]) -> Result<i128, Fault> {
        if let Some(value) = self.de_edit(bytes) {
            return Ok(value);
        }
        let mut zero = [0; 2 * Self::MOST_SYMBOLS];
        self.write(&mut zero[..bytes.len()], 0, false);
        // VALUE ZERO does no editing: it fills the field with zeros.
        if zero.starts_with(bytes)
            || self.glyphs.units(bytes).all(|unit| unit == self.glyphs.unit(b'0'))
        {
            return Ok(0);
        }
        if is_blank(bytes, self.glyphs.space()) {
            return Err(Fault::Blank);
        }
        let point =
            if self.symbols.contains(&POINT) { Point::Written(self.point) } else { Point::Assumed };
        // Another character of the picture might be taken for a digit or a point.
        let is_plain = !self.symbols.contains(&b'0')
            && (point != Point::Assumed || !self.symbols.contains(&b'.'));
        let typed = (self.is_lenient && is_plain)
            .then(|| typed::read(bytes, self.glyphs, self.readable_digits(), point));
        typed.flatten().unwrap_or(Err(Fault::InvalidEditing))
    }

    pub(super) fn write_by_symbols(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        match self.glyphs {
            Glyphs::Ascii => {
                self.edit(bytes.as_chunks_mut().0, magnitude, negative, |ascii| [ascii])
            }
            Glyphs::Ebcdic => self.edit(bytes.as_chunks_mut().0, magnitude, negative, |ascii| {
                [Glyphs::Ebcdic.unit(ascii) as u8]
            }),
            Glyphs::Utf16Be => {
                self.edit(bytes.as_chunks_mut().0, magnitude, negative, |ascii| [0, ascii])
            }
            Glyphs::Utf16Le => {
                self.edit(bytes.as_chunks_mut().0, magnitude, negative, |ascii| [ascii, 0])
            }
        }
    }
}
