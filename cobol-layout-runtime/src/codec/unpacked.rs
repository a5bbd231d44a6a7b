//! RM/COBOL's COMP: a digit in the low half of each byte, and under S a last byte for the sign.
//!
//! -1234 in `S9(5)` is `00 01 02 03 04 0D`.

use super::{Digits, FixedPoint, is_blank};
use crate::error::Fault;
use crate::vector::digits::{from_digit_words, write_digits};
use crate::vector::word;

const PLUS: u8 = 0x0B;
const MINUS: u8 = 0x0D;
/// A bit for each. C and F are a plus wherever they are a sign, and other programs write them.
const SIGNS: u32 = 1 << PLUS | 1 << MINUS | 1 << 0x0C | 1 << 0x0F;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unpacked {
    pub digits: Digits,
    pub space: u8,
}

impl Unpacked {
    /// Up to 16 valid digits as two digit words, and whether the sign is a minus.
    #[inline(always)]
    pub(super) fn read_words(&self, bytes: &[u8]) -> Option<(u64, u64, bool)> {
        let (digits, sign) = bytes.split_at(bytes.len().min(self.digits.count.into()));
        let (high, low) = (word::load_from_end(digits, 1), word::load_from_end(digits, 0));
        let sign = sign.first().copied().unwrap_or(PLUS);
        let is_valid = word::bad_digits(high) | word::bad_digits(low) == 0 && is_sign(sign);
        (is_valid && digits.len() <= 16).then_some((high, low, sign == MINUS))
    }
}

#[inline(always)]
fn is_sign(byte: u8) -> bool {
    SIGNS.unbounded_shr(byte.into()) & 1 != 0
}

impl FixedPoint for Unpacked {
    #[inline(always)]
    fn digits(&self) -> Digits {
        self.digits
    }

    #[inline(always)]
    fn read(&self, bytes: &[u8]) -> Result<i128, Fault> {
        if let Some((high, low, negative)) = self.read_words(bytes) {
            return Ok(word::signed(from_digit_words(high, low), negative));
        }
        let refusal = |fault| if is_blank(bytes, &[self.space]) { Fault::Blank } else { fault };
        let (digits, sign) = bytes.split_at(bytes.len().min(self.digits.count.into()));
        let magnitude = word::read_digits(digits, 0).ok_or_else(|| refusal(Fault::InvalidDigit))?;
        let sign = sign.first().copied().unwrap_or(PLUS);
        if !is_sign(sign) {
            return Err(refusal(Fault::InvalidSign));
        }
        Ok(if sign == MINUS { -(magnitude as i128) } else { magnitude as i128 })
    }

    #[inline(always)]
    fn write(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        let (digits, sign) = bytes.split_at_mut(bytes.len().min(self.digits.count.into()));
        write_digits(digits, magnitude, 0);
        sign.fill(if negative { MINUS } else { PLUS });
    }
}
