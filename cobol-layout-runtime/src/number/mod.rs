//! Numbers: [`Decimal`] for users, and [`Number`], the one form in which all travel to a codec.

mod arithmetic;
#[warn(missing_docs)]
mod decimal;
mod display;
#[warn(missing_docs)]
mod rounding;
mod wide;

pub use arithmetic::Arithmetic;
pub use decimal::Decimal;
pub use decimal::literal::{LiteralType, Numeral, Spelt};
pub use rounding::Rounding;
pub use wide::Wide;

use crate::error::Fault;
use crate::vector::word;
use core::cmp::Ordering;

/// A value that a numeric field can store: any Rust integer, or a [`Decimal`](crate::Decimal).
#[diagnostic::on_unimplemented(
    message = "a COBOL number cannot be set from `{Self}`",
    label = "expected an integer or a `Decimal`",
    note = "write an exact amount as `dec!(12.34)`, or parse one with `text.parse::<Decimal<2>>()`"
)]
pub trait IntoNumber {
    #[doc(hidden)]
    fn into_number(self) -> Number;
}

macro_rules! integers {
    ($($signed:ty, $unsigned:ty;)*) => {$(
        impl IntoNumber for $signed {
            #[inline(always)]
            fn into_number(self) -> Number {
                Number { magnitude: self.unsigned_abs() as u128, negative: self < 0, scale: 0 }
            }

        }
        impl IntoNumber for $unsigned {
            #[inline(always)]
            fn into_number(self) -> Number {
                Number { magnitude: self as u128, negative: false, scale: 0 }
            }

        }
    )*};
}
integers!(i8, u8; i16, u16; i32, u32; i64, u64; i128, u128; isize, usize;);

/// One blanket impl would do, but would make rustc report a `&str` twice over.
macro_rules! references {
    ($($number:ty $(where $scale:ident)?),*) => {$(
        impl$(<const $scale: u32>)? IntoNumber for &$number {
            #[inline(always)]
            fn into_number(self) -> Number {
                (*self).into_number()
            }
        }
    )*};
}
references!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, crate::Decimal<SCALE> where SCALE);

pub const POWERS_OF_TEN: [u128; 39] = {
    let mut powers = [1; 39];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// `magnitude / 10^scale`, with a sign.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub magnitude: u128,
    pub negative: bool,
    pub scale: i32,
}

impl Number {
    pub const ZERO: Self = Self::new(0, 0);

    #[inline(always)]
    pub const fn new(scaled: i128, scale: i32) -> Self {
        Self { magnitude: scaled.unsigned_abs(), negative: scaled < 0, scale }
    }

    /// The magnitude in units of `10^-scale`.
    #[inline(always)]
    pub fn magnitude_at(self, scale: i32, rounding: Rounding) -> Result<u128, Fault> {
        let power = POWERS_OF_TEN.get(scale.abs_diff(self.scale) as usize);
        if scale == self.scale || self.magnitude == 0 {
            Ok(self.magnitude)
        } else if scale > self.scale {
            power.and_then(|&power| self.magnitude.checked_mul(power)).ok_or(Fault::TooLarge)
        } else {
            self.divided(power.copied(), rounding)
        }
    }

    fn divided(self, power: Option<u128>, rounding: Rounding) -> Result<u128, Fault> {
        let (kept, half) = match power {
            Some(power) if self.magnitude.is_multiple_of(power) => {
                return Ok(self.magnitude / power);
            }
            Some(power) => (self.magnitude / power, (self.magnitude % power).cmp(&(power / 2))),
            None => (0, Ordering::Less),
        };
        rounding.settle(kept, self.negative, half).ok_or(Fault::Inexact)
    }

    /// The value in units of `10^-scale`.
    #[inline(always)]
    pub fn scaled_at(self, scale: i32, rounding: Rounding) -> Result<i128, Fault> {
        let magnitude = self.magnitude_at(scale, rounding)?;
        let scaled = if self.negative {
            0i128.checked_sub_unsigned(magnitude)
        } else {
            i128::try_from(magnitude).ok()
        };
        scaled.ok_or(Fault::TooLarge)
    }

    /// The same value with no trailing zeros, so that equal values have equal fields.
    pub fn reduced(mut self) -> Self {
        if self.magnitude == 0 {
            return Self::ZERO;
        }
        while self.magnitude.is_multiple_of(10) {
            self.magnitude /= 10;
            self.scale -= 1;
        }
        self
    }

    /// By value, whatever the scales.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        if let (true, Ok(ours), Ok(theirs)) = (
            self.scale == other.scale,
            i64::try_from(self.magnitude),
            i64::try_from(other.magnitude),
        ) {
            return word::signed(ours as u64, self.negative)
                .cmp(&word::signed(theirs as u64, other.negative));
        }
        self.compare_any(other)
    }

    fn compare_any(self, other: Self) -> Ordering {
        let sign =
            |number: Self| i8::from(number.magnitude != 0) * if number.negative { -1 } else { 1 };
        let scale = self.scale.max(other.scale);
        // Only one is scaled up, so if that overflows it is the larger.
        let size = |number: Self| {
            number.magnitude_at(scale, Rounding::Truncation).map_or((true, 0), |size| (false, size))
        };
        let by_size = size(self).cmp(&size(other));
        sign(self).cmp(&sign(other)).then(if self.negative { by_size.reverse() } else { by_size })
    }

    #[inline(always)]
    pub fn digits(self) -> i32 {
        let log = u64::try_from(self.magnitude)
            .map_or_else(|_| self.magnitude.checked_ilog10(), u64::checked_ilog10);
        log.map_or(0, |log| log as i32 + 1)
    }

    /// Reads `[+-]digits[.digits][e[+-]digits]`. Fails with `TooLarge` past 38 significant digits.
    pub fn parse(text: &[u8]) -> Result<Self, Fault> {
        let (negative, text) = split_sign(text);
        let end = text.iter().position(|byte| matches!(byte, b'e' | b'E'));
        let (mantissa, exponent) = text.split_at(end.unwrap_or(text.len()));
        let mut number = Self { negative, ..Self::ZERO };
        let (mut seen_point, mut seen_digit) = (false, false);
        for &byte in mantissa {
            match byte {
                b'.' if !seen_point => seen_point = true,
                b'0'..=b'9' => {
                    seen_digit = true;
                    // A checked product of 128 bits is slow, and few numbers need one.
                    let grown = match u64::try_from(number.magnitude) {
                        Ok(short) => Some(u128::from(short) * 10),
                        Err(_) => number.magnitude.checked_mul(10),
                    };
                    match grown.and_then(|grown| grown.checked_add(u128::from(byte - b'0'))) {
                        Some(magnitude) => number.magnitude = magnitude,
                        None if byte == b'0' => number.scale -= 1,
                        None => return Err(Fault::TooLarge),
                    }
                    number.scale += i32::from(seen_point);
                }
                _ => return Err(Fault::InvalidDigit),
            }
        }
        if let [_, exponent @ ..] = exponent {
            let (downward, digits) = split_sign(exponent);
            seen_digit &= !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
            // Far beyond any format's range, and far from overflow.
            let grow =
                |power: i32, digit: &u8| (power * 10 + i32::from(digit & 15)).min(100_000_000);
            let power = digits.iter().fold(0, grow);
            number.scale = number.scale.saturating_add(if downward { power } else { -power });
        }
        if seen_digit { Ok(number) } else { Err(Fault::InvalidDigit) }
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.compare(*other).is_eq()
    }
}
