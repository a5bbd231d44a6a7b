//! External floating point, such as `-9V9(9)E-99`.

use super::is_blank;
use crate::Rounding;
use crate::error::Fault;
use crate::number::{Number, POWERS_OF_TEN};
use crate::text::Glyphs;
use crate::vector::{digits::write_digits, word::read_digits};

/// 38 digits, two signs, a point, and `E99`.
const MOST_CHARACTERS: usize = 44;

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
        self.read_as_written(bytes).map(Number::reduced)
    }

    /// The nearest `f64`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self, bytes: &[u8]) -> Result<f64, Fault> {
        Ok(self.read_as_written(bytes)?.to_float())
    }

    /// With the trailing zeros of its mantissa.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_as_written(&self, bytes: &[u8]) -> Result<Number, Fault> {
        let number = match self.glyphs.width() {
            1 => self.parse(bytes),
            _ => self.parse(self.glyphs.narrow(bytes, &mut [0; MOST_CHARACTERS])),
        };
        match number {
            Some(number) => Ok(number),
            None if is_blank(bytes, self.glyphs.space()) => Err(Fault::Blank),
            None => Err(Fault::InvalidEditing),
        }
    }

    /// `text` has a byte for each character.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parse(&self, text: &[u8]) -> Option<Number> {
        let ascii = |byte: u8| self.glyphs.ascii(byte.into());
        // Signs cannot be predicted, so there is no branch on them until both are known to be good.
        let is_sign =
            |sign: u8, plus: u8| (ascii(sign).wrapping_sub(b'+') & !2 == 0) | (ascii(sign) == plus);
        let zero = self.glyphs.zero();

        let &[sign, ref mantissa @ .., letter, exponent_sign, tens, units] = text else {
            return None;
        };
        let (whole, rest) = mantissa.split_at_checked(self.whole_digits.into())?;
        let (point, fraction) = rest.split_at_checked((self.point != 0).into())?;
        if !(is_sign(sign, self.plus[0]) & is_sign(exponent_sign, self.plus[1]))
            || ascii(letter) != b'E'
            || point.iter().any(|&point| ascii(point) != self.point)
            || fraction.len() != self.fraction_digits.into()
        {
            return None;
        }
        let magnitude = read_digits(whole, zero)? * POWERS_OF_TEN[fraction.len()]
            + read_digits(fraction, zero)?;
        let (negative, downward) = (ascii(sign) == b'-', ascii(exponent_sign) == b'-');
        let exponent = read_digits(&[tens, units], zero)? as i32;
        let scale = i32::from(self.fraction_digits) + if downward { exponent } else { -exponent };
        Some(Number { magnitude, negative, scale })
    }

    /// The mantissa, filled from its leftmost digit, and the exponent.
    #[cfg_attr(not(debug_assertions), inline(always))]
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_set(&self, bytes: &mut [u8], value: Number) -> Result<(), Fault> {
        self.write(bytes, self.normalise(value, Rounding::Prohibited)?, value.negative);
        Ok(())
    }

    /// Stores the decimal that `value` prints as, or nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_set_float(&self, bytes: &mut [u8], value: f64) -> Result<(), Fault> {
        self.try_set(bytes, Number::from_float(value).ok_or(Fault::NotFinite)?)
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&self, bytes: &mut [u8], (mantissa, exponent): (u128, i32), negative: bool) {
        let (zero, byte) = (self.glyphs.zero(), |ascii: u8| self.glyphs.unit(ascii) as u8);
        let sign = |negative: bool, plus: u8| byte(if negative { b'-' } else { plus });
        let (whole, count) =
            (usize::from(self.whole_digits), usize::from(self.whole_digits + self.fraction_digits));

        let text = &mut [0; MOST_CHARACTERS][..bytes.len() / self.glyphs.width()];
        let end = text.len() - "E+99".len();
        text[0] = sign(negative && mantissa != 0, self.plus[0]);
        write_digits(&mut text[end - count..end], mantissa, zero);
        if self.point != 0 {
            text.copy_within(2..2 + whole, 1);
            text[1 + whole] = byte(self.point);
        }
        let size = exponent.unsigned_abs() as u8;
        text[end..].copy_from_slice(&[
            byte(b'E'),
            sign(exponent < 0, self.plus[1]),
            zero | (size / 10),
            zero | (size % 10),
        ]);
        match self.glyphs.width() {
            1 => bytes.copy_from_slice(text),
            _ => self.glyphs.write(bytes, text.iter().map(|&ascii| ascii.into())),
        }
    }
}
