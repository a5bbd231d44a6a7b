//! The one form in which every number travels to a codec.

use crate::Rounding;
use crate::error::Fault;
use core::cmp::Ordering;
use core::fmt::{self, Write};
use core::iter::repeat_n;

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
    pub fn scaled_at(self, scale: i32, rounding: Rounding) -> Result<i128, Fault> {
        let magnitude = self.magnitude_at(scale, rounding)?;
        let scaled = match self.negative {
            true => 0i128.checked_sub_unsigned(magnitude),
            false => i128::try_from(magnitude).ok(),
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

    pub fn digits(self) -> i32 {
        self.magnitude.checked_ilog10().map_or(0, |log| log as i32 + 1)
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

    /// The shortest decimal that reads back as this `f32` or `f64`, if it is finite.
    pub fn from_float(value: impl fmt::LowerExp) -> Option<Self> {
        let mut text = Scratch::new();
        write!(text, "{value:e}").ok()?;
        Self::parse(text.as_str().as_bytes()).ok()
    }

    fn write_unsigned(self, text: &mut Scratch) -> fmt::Result {
        let places = self.scale.unsigned_abs() as usize;
        match POWERS_OF_TEN.get(places) {
            _ if self.scale == 0 => write!(text, "{}", self.magnitude),
            None => write!(text, "{}e{}", self.magnitude, -i64::from(self.scale)),
            Some(_) if self.scale < 0 && self.magnitude == 0 => text.write_char('0'),
            Some(_) if self.scale < 0 => write!(text, "{}{:0places$}", self.magnitude, 0),
            Some(unit) => {
                write!(text, "{}.{:0places$}", self.magnitude / unit, self.magnitude % unit)
            }
        }
    }

    /// The nearest `f32` or `f64`.
    pub fn to_float<F: core::str::FromStr + Default>(self) -> F {
        let mut text = Scratch::new();
        let sign = if self.negative && self.magnitude != 0 { "-" } else { "" };
        let written = write!(text, "{sign}{}e{}", self.magnitude, -i64::from(self.scale));
        written.ok().and_then(|()| text.as_str().parse().ok()).unwrap_or_default()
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
    fn eq(&self, other: &Self) -> bool {
        let parts = |number: Self| (number.magnitude, number.negative, number.scale);
        parts(self.reduced()) == parts(other.reduced())
    }
}

/// Plain digits with `scale` decimals, or an exponent where that would take over 38 zeros. A
/// precision pads with zeros, or rounds as ROUNDED does.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut number, mut text, mut zeros) = (*self, Scratch::new(), 0);
        if let Some(scale) =
            f.precision().map(|places| places as i32).filter(|&scale| scale < self.scale)
        {
            let magnitude = self.magnitude_at(scale, Rounding::ROUNDED).map_err(|_| fmt::Error)?;
            number = Self { magnitude, scale, ..number };
        }
        number.write_unsigned(&mut text)?;
        if let Some(places) = f.precision().filter(|_| !text.as_str().contains('e')) {
            zeros = places - number.scale.max(0) as usize;
            if zeros > 0 && number.scale <= 0 {
                text.write_char('.')?;
            }
        }
        let is_negative = number.negative && number.magnitude != 0;
        pad_number(is_negative, text.as_str(), zeros, f)
    }
}

/// `Formatter::pad_integral`, for digits that any number of `zeros` follow.
fn pad_number(
    is_negative: bool,
    digits: &str,
    zeros: usize,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    if zeros == 0 {
        return f.pad_integral(!is_negative, "", digits);
    }
    let sign = match (is_negative, f.sign_plus()) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    };
    let spare = f.width().unwrap_or(0).saturating_sub(sign.len() + digits.len() + zeros);
    let (before, leading_zeros) = match f.align() {
        _ if f.sign_aware_zero_pad() => (0, spare),
        Some(fmt::Alignment::Left) => (0, 0),
        Some(fmt::Alignment::Center) => (spare / 2, 0),
        _ => (spare, 0),
    };
    let characters = repeat_n(f.fill(), before)
        .chain(sign.chars())
        .chain(repeat_n('0', leading_zeros))
        .chain(digits.chars())
        .chain(repeat_n('0', zeros))
        .chain(repeat_n(f.fill(), spare - before - leading_zeros));
    for character in characters {
        f.write_char(character)?;
    }
    Ok(())
}

/// Room on the stack for any number as text.
struct Scratch {
    bytes: [u8; 96],
    len: usize,
}

impl Scratch {
    fn new() -> Self {
        Self { bytes: [0; 96], len: 0 }
    }

    fn as_str(&self) -> &str {
        core::str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for Scratch {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.bytes.get_mut(self.len..self.len + text.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }
}
