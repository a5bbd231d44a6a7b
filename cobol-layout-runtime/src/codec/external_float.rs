//! External floating point, such as `-9V9(9)E-99`.

use super::is_blank;
use crate::Rounding;
use crate::error::Fault;
use crate::number::{Number, POWERS_OF_TEN};
use crate::text::Glyphs;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExternalFloat {
    pub whole_digits: u8,
    pub fraction_digits: u8,
    /// The decimal point's character, or 0 for V.
    pub point: u8,
    /// What shows for a mantissa, and for an exponent, that is not negative: `+` or a space.
    pub plus: [u8; 2],
    pub glyphs: Glyphs,
}

impl ExternalFloat {
    pub fn read(&self, bytes: &[u8]) -> Result<Number, Fault> {
        match self.parse(self.glyphs.units(bytes).map(|unit| self.glyphs.ascii(unit))) {
            Some(number) => Ok(number),
            None if is_blank(bytes, self.glyphs.space()) => Err(Fault::Blank),
            None => Err(Fault::InvalidEditing),
        }
    }

    fn parse(&self, mut text: impl Iterator<Item = u8>) -> Option<Number> {
        fn digits(text: &mut impl Iterator<Item = u8>, count: u8, start: u128) -> Option<u128> {
            (0..count).try_fold(start, |sum, _| {
                Some(sum * 10 + u128::from(char::from(text.next()?).to_digit(10)?))
            })
        }
        let is_minus =
            |sign: u8, plus: u8| [b'+', b'-', plus].contains(&sign).then_some(sign == b'-');
        let negative = is_minus(text.next()?, self.plus[0])?;
        let whole = digits(&mut text, self.whole_digits, 0)?;
        if self.point != 0 && text.next()? != self.point {
            return None;
        }
        let magnitude = digits(&mut text, self.fraction_digits, whole)?;
        text.next().filter(|&letter| letter == b'E')?;
        let downward = is_minus(text.next()?, self.plus[1])?;
        let exponent = digits(&mut text, 2, 0)? as i32;
        let scale = i32::from(self.fraction_digits) + if downward { exponent } else { -exponent };
        Some(Number { magnitude, negative, scale }.reduced())
    }

    /// The mantissa, filled from its leftmost digit, and the exponent.
    fn normalise(&self, value: Number, rounding: Rounding) -> Result<(u128, i32), Fault> {
        let digits = self.whole_digits + self.fraction_digits;
        let exponent = value.digits().saturating_sub(value.scale).clamp(-999, 999)
            - i32::from(self.whole_digits);
        let exponent = exponent.max(-99);
        match value.magnitude_at(i32::from(self.fraction_digits) - exponent, rounding)? {
            0 => Ok((0, 0)),
            mantissa if mantissa < POWERS_OF_TEN[usize::from(digits)] && exponent <= 99 => {
                Ok((mantissa, exponent))
            }
            carried if exponent < 99 => Ok((carried / 10, exponent + 1)),
            _ => Err(Fault::TooLarge),
        }
    }

    /// Rounds surplus digits, and stores the largest value for one that is too large.
    pub fn set(&self, bytes: &mut [u8], value: Number) {
        let largest =
            (POWERS_OF_TEN[usize::from(self.whole_digits + self.fraction_digits)] - 1, 99);
        self.write(
            bytes,
            self.normalise(value, Rounding::ROUNDED).unwrap_or(largest),
            value.negative,
        );
    }

    pub fn try_set(&self, bytes: &mut [u8], value: Number) -> Result<(), Fault> {
        self.normalise(value, Rounding::Prohibited)
            .map(|parts| self.write(bytes, parts, value.negative))
    }

    pub fn compute(
        &self,
        bytes: &mut [u8],
        value: Number,
        rounding: Rounding,
    ) -> Result<(), Fault> {
        let parts = self.normalise(value, rounding).map_err(|_| Fault::SizeError)?;
        self.write(bytes, parts, value.negative);
        Ok(())
    }

    fn write(&self, bytes: &mut [u8], (mantissa, exponent): (u128, i32), negative: bool) {
        let digits = |value: u128, from: u8, to: u8| {
            (to..from)
                .rev()
                .map(move |place| b'0' + (value / POWERS_OF_TEN[usize::from(place)] % 10) as u8)
        };
        let sign = |negative: bool, plus: u8| if negative { b'-' } else { plus };
        let text = [sign(negative && mantissa != 0, self.plus[0])]
            .into_iter()
            .chain(digits(mantissa, self.whole_digits + self.fraction_digits, self.fraction_digits))
            .chain(Some(self.point).filter(|&point| point != 0))
            .chain(digits(mantissa, self.fraction_digits, 0))
            .chain([b'E', sign(exponent < 0, self.plus[1])])
            .chain(digits(exponent.unsigned_abs().into(), 2, 0));
        self.glyphs.write(bytes, text.map(|ascii| self.glyphs.unit(ascii)));
    }
}
