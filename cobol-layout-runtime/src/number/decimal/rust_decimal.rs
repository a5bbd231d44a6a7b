//! Checked conversions to and from `rust_decimal::Decimal`.

use super::Decimal;
use crate::error::Fault;
use crate::number::Number;
use crate::{Error, IntoNumber, Rounding};

impl IntoNumber for rust_decimal::Decimal {
    fn into_number(self) -> Number {
        Number::new(self.mantissa(), self.scale() as i32)
    }
}

/// Fails if a digit would be lost.
impl<const SCALE: u32> TryFrom<rust_decimal::Decimal> for Decimal<SCALE> {
    type Error = Error;

    fn try_from(value: rust_decimal::Decimal) -> Result<Self, Error> {
        Self::from_number(value.into_number(), Rounding::Prohibited).map_err(Error::new)
    }
}

/// Fails if a digit would be lost: `rust_decimal` holds about 28.
impl<const SCALE: u32> TryFrom<Decimal<SCALE>> for rust_decimal::Decimal {
    type Error = Error;

    fn try_from(value: Decimal<SCALE>) -> Result<Self, Error> {
        let at_scale = |scale: u32| {
            let scaled = value.into_number().scaled_at(scale as i32, Rounding::Prohibited).ok()?;
            Self::try_from_i128_with_scale(scaled, scale).ok()
        };
        (0..=SCALE).rev().find_map(at_scale).ok_or(Error::new(Fault::TooLarge))
    }
}
