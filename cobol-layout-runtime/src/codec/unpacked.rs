//! RM/COBOL's COMP: a digit in the low half of each byte, and under S a last byte for the sign.
//!
//! -1234 in `S9(5)` is `00 01 02 03 04 0D`.

use super::{Digits, FixedPoint, is_blank};
use crate::error::Fault;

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

    fn read(&self, bytes: &[u8]) -> Result<i128, Fault> {
        let refusal = |fault| if is_blank(bytes, &[self.space]) { Fault::Blank } else { fault };
        let (digits, sign) = bytes.split_at(bytes.len().min(self.digits.count.into()));
        if digits.iter().any(|&digit| digit > 9) {
            return Err(refusal(Fault::InvalidDigit));
        }
        let magnitude = digits.iter().fold(0, |value, &digit| value * 10 + i128::from(digit));
        match sign {
            // C and F are a plus wherever they are a sign, and other programs write them.
            [] | [PLUS | 0x0C | 0x0F] => Ok(magnitude),
            [MINUS] => Ok(-magnitude),
            _ => Err(refusal(Fault::InvalidSign)),
        }
    }

    fn write(&self, bytes: &mut [u8], mut magnitude: u128, negative: bool) {
        let (digits, sign) = bytes.split_at_mut(bytes.len().min(self.digits.count.into()));
        for digit in digits.iter_mut().rev() {
            (*digit, magnitude) = ((magnitude % 10) as u8, magnitude / 10);
        }
        sign.fill(if negative { MINUS } else { PLUS });
    }
}
