//! RM/COBOL's COMP: a digit in the low half of each byte, and under S a last byte for the sign.
//!
//! -1234 in `S9(5)` is `00 01 02 03 04 0D`.

use super::{Digits, FixedPoint, is_blank};
use crate::error::Fault;
use crate::vector::{digits::to_digit_words, word};

const PLUS: u8 = 0x0B;
const MINUS: u8 = 0x0D;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unpacked {
    pub digits: Digits,
    pub space: u8,
}

impl FixedPoint for Unpacked {
    #[inline(always)]
    fn digits(&self) -> Digits {
        self.digits
    }

    #[inline(always)]
    fn read(&self, bytes: &[u8]) -> Result<i128, Fault> {
        let refusal = |fault| if is_blank(bytes, &[self.space]) { Fault::Blank } else { fault };
        let (digits, sign) = bytes.split_at(bytes.len().min(self.digits.count.into()));
        let mut magnitude = 0;
        for chunk in digits.rchunks(8).rev().map(word::load) {
            if word::bad_digits(chunk) != 0 {
                return Err(refusal(Fault::InvalidDigit));
            }
            magnitude = magnitude * i128::from(word::E8) + i128::from(word::digits_value(chunk));
        }
        match sign {
            // C and F are a plus wherever they are a sign, and other programs write them.
            [] | [PLUS | 0x0C | 0x0F] => Ok(magnitude),
            [MINUS] => Ok(-magnitude),
            _ => Err(refusal(Fault::InvalidSign)),
        }
    }

    #[inline(always)]
    fn write(&self, bytes: &mut [u8], mut magnitude: u128, negative: bool) {
        let (digits, sign) = bytes.split_at_mut(bytes.len().min(self.digits.count.into()));
        for chunk in digits.rchunks_mut(16) {
            let last;
            (magnitude, last) = word::last_16_digits(magnitude);
            let ((high, low), (head, tail)) =
                (to_digit_words(last), chunk.split_at_mut(chunk.len().saturating_sub(8)));
            word::store(head, high);
            word::store(tail, low);
        }
        sign.fill(if negative { MINUS } else { PLUS });
    }
}
