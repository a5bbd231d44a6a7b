//! Exact fixed-point numbers.
//!
//! No library has 38 digits with the scale in the type and COBOL's rounding modes, and the runtime has no dependency.

mod arithmetic;
mod compare;
pub mod literal;
#[cfg(feature = "rust_decimal")]
mod rust_decimal;

use crate::error::Fault;
use crate::number::{Number, POWERS_OF_TEN};
use crate::{Error, IntoNumber, Rounding};
use core::{fmt, str::FromStr};

/// An exact number with `SCALE` decimal places and up to 38 digits in all.
///
/// Nothing rounds unless you name a [`Rounding`], and nothing wraps: the operators panic on
/// overflow in every build, and the `checked_*` methods return `None`.
///
/// ```
/// # use cobol_layout_runtime::{dec, Decimal, Rounding};
/// let price: Decimal<2> = "19.99".parse()?;
/// assert_eq!(price * 3, dec!(59.97));
/// assert!(price > 0 && price < dec!(19.991));
/// assert_eq!(price.checked_mul(dec!(0.075), Rounding::ROUNDED), Some(dec!(1.50)));
/// # Ok::<(), cobol_layout_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Default)]
pub struct Decimal<const SCALE: u32>(i128);

impl<const SCALE: u32> Decimal<SCALE> {
    /// Zero.
    pub const ZERO: Self = Self::from_scaled(0);

    /// The number whose digits are `scaled`: `Decimal::<2>::from_scaled(12345)` is 123.45.
    #[inline(always)]
    pub const fn from_scaled(scaled: i128) -> Self {
        const { assert!(SCALE <= 38, "a Decimal has at most 38 decimal places") };
        Self(scaled)
    }

    /// The digits without the point: 12345 for 123.45.
    #[inline(always)]
    pub const fn scaled(self) -> i128 {
        self.0
    }

    /// The same value at another scale, or `None` if a digit would be lost.
    pub fn rescale<const TO: u32>(self) -> Option<Decimal<TO>> {
        self.round(Rounding::Prohibited)
    }

    /// The value rounded to another scale, or `None` on overflow or a prohibited remainder.
    pub fn round<const TO: u32>(self, rounding: Rounding) -> Option<Decimal<TO>> {
        Decimal::from_number(self.into_number(), rounding).ok()
    }

    /// The value that `float` prints as, rounded; `None` if it is too large or not finite.
    /// IBM's MOVE from a float uses [`Rounding::ROUNDED`].
    pub fn from_f64(float: f64, rounding: Rounding) -> Option<Self> {
        Self::from_number(Number::from_float(float)?, rounding).ok()
    }

    /// The nearest `f64`, which is exact to 15 digits only.
    pub fn to_f64(self) -> f64 {
        self.into_number().to_float()
    }

    /// Whether the value is below zero.
    pub const fn is_negative(self) -> bool {
        self.0 < 0
    }

    /// The value without its sign.
    #[must_use]
    pub fn abs(self) -> Self {
        if self.is_negative() { -self } else { self }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn from_number(number: Number, rounding: Rounding) -> Result<Self, Fault> {
        number.scaled_at(SCALE as i32, rounding).map(Self::from_scaled)
    }
}

impl<const SCALE: u32> IntoNumber for Decimal<SCALE> {
    #[inline(always)]
    fn into_number(self) -> Number {
        Number::new(self.0, SCALE as i32)
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl<const SCALE: u32> From<$integer> for Decimal<SCALE> {
            fn from(whole: $integer) -> Self {
                const {
                    assert!(SCALE + <$integer>::MAX.ilog10() < 38, "this integer type could overflow at this scale")
                };
                Self(i128::from(whole) * POWERS_OF_TEN[SCALE as usize] as i128)
            }
        }
    )*};
}
from_integers!(i8, i16, i32, i64, u8, u16, u32, u64);

macro_rules! to_integers {
    ($($integer:ty),*) => {$(
        /// Refuses a value with a fraction, or outside the type's range.
        impl<const SCALE: u32> TryFrom<Decimal<SCALE>> for $integer {
            type Error = Error;

            fn try_from(decimal: Decimal<SCALE>) -> Result<Self, Error> {
                let whole = decimal.into_number().scaled_at(0, Rounding::Prohibited).map_err(Error::new)?;
                Self::try_from(whole).map_err(
                    |_| Error::new(if whole < 0 && Self::MIN == 0 { Fault::Negative } else { Fault::TooLarge })
                )
            }
        }
    )*};
}
to_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

/// Reads `-123.45` or `1.5e3`, and refuses a value with more decimal places than `SCALE`.
impl<const SCALE: u32> FromStr for Decimal<SCALE> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = Number::parse(text.as_bytes()).map_err(|fault| match fault {
            Fault::InvalidDigit => Fault::NotADecimal,
            other => other,
        });
        number
            .and_then(|number| Self::from_number(number, Rounding::Prohibited))
            .map_err(Error::new)
    }
}

/// Shows all `SCALE` places. Width, `+` and `0` apply. A precision pads with zeros, or rounds as
/// ROUNDED does: `{:.2}` shows 1.235 as `1.24`.
impl<const SCALE: u32> fmt::Display for Decimal<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.into_number().fmt(f)
    }
}

impl<const SCALE: u32> fmt::Debug for Decimal<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
