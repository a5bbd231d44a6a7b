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
use core::hint::select_unpredictable;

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
        if magnitude > i128::MAX as u128 + u128::from(self.negative) {
            return Err(Fault::TooLarge);
        }
        let flip = -i128::from(self.negative);
        Ok((magnitude as i128 ^ flip).wrapping_sub(flip))
    }

    /// The same value with no trailing zeros, so that equal values have equal fields.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduced(mut self) -> Self {
        if self.magnitude == 0 {
            return Self::ZERO;
        }
        while self.magnitude > u64::MAX.into() && self.magnitude.is_multiple_of(10) {
            self.magnitude /= 10;
            self.scale -= 1;
        }
        let Ok(mut short) = u64::try_from(self.magnitude) else { return self };
        for zeros in [16, 8, 4, 2, 1] {
            let unit = POWERS_OF_TEN[zeros] as u64;
            let without = (short / unit, self.scale.wrapping_sub(zeros as i32));
            (short, self.scale) =
                select_unpredictable(short % unit == 0, without, (short, self.scale));
        }
        Self { magnitude: short.into(), ..self }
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
        Self::parse_plain(text, b'.').map_or_else(|| Self::parse_any(text), Ok)
    }

    /// For up to 38 digits, and no exponent.
    #[inline]
    pub fn parse_plain(text: &[u8], point: u8) -> Option<Self> {
        let (negative, text) = split_sign(text);
        let point = text.iter().rposition(|&byte| byte == point);
        let (whole, fraction) = point.map_or((text, &[][..]), |at| (&text[..at], &text[at + 1..]));
        if !(1..=38).contains(&(whole.len() + fraction.len())) {
            return None;
        }
        let magnitude = word::read_digits(whole, b'0')? * POWERS_OF_TEN[fraction.len()]
            + word::read_digits(fraction, b'0')?;
        Some(Self { magnitude, negative, scale: fraction.len() as i32 })
    }

    fn parse_any(text: &[u8]) -> Result<Self, Fault> {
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
                    let grown = number.magnitude.checked_mul(10);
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

#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    let first = text.first().copied().unwrap_or(0);
    // Of all bytes, only `+` and `-` are 0 or 2 past `+`. One test leaves no branch on the sign.
    let is_sign = first.wrapping_sub(b'+') & !2 == 0;
    (first == b'-', &text[usize::from(is_sign)..])
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.compare(*other).is_eq()
    }
}
