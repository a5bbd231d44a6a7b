//! Arithmetic that never wraps and rounds only when told how.

use super::Decimal;
use crate::number::Number;
use crate::number::Wide;
use crate::{IntoNumber, Rounding};
use core::cmp::Ordering;
use core::iter::Sum;
use core::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

const OVERFLOW: &str = "Decimal overflow";

impl<const SCALE: u32> Decimal<SCALE> {
    /// The sum, or `None` on overflow.
    #[inline]
    pub fn checked_add(self, other: Self) -> Option<Self> {
        self.0.checked_add(other.0).map(Self)
    }

    /// The difference, or `None` on overflow.
    #[inline]
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        self.0.checked_sub(other.0).map(Self)
    }

    /// The exact product, rounded once to the scale `OUT`. `None` on overflow.
    pub fn checked_mul<const OUT: u32>(
        self,
        factor: impl IntoNumber,
        rounding: Rounding,
    ) -> Option<Decimal<OUT>> {
        let factor = factor.into_number();
        let mut product = Wide::new(self.0.unsigned_abs());
        product.multiply(factor.magnitude);
        let power = OUT as i32 - SCALE as i32 - factor.scale;
        quotient(product, power, 1, self.is_negative() != factor.negative, rounding)
    }

    /// The exact quotient, rounded once to the scale `OUT`. `None` on overflow or division by zero.
    pub fn checked_div<const OUT: u32>(
        self,
        divisor: impl IntoNumber,
        rounding: Rounding,
    ) -> Option<Decimal<OUT>> {
        let divisor = divisor.into_number();
        if !(1..=1 << 127).contains(&divisor.magnitude) {
            return None;
        }
        let power = OUT as i32 - SCALE as i32 + divisor.scale;
        let negative = self.is_negative() != divisor.negative;
        quotient(Wide::new(self.0.unsigned_abs()), power, divisor.magnitude, negative, rounding)
    }
}

/// `dividend * 10^power / divisor`, rounded.
fn quotient<const OUT: u32>(
    mut dividend: Wide,
    power: i32,
    divisor: u128,
    negative: bool,
    rounding: Rounding,
) -> Option<Decimal<OUT>> {
    // Working in halves leaves one bit that says on which side of a half the remainder lies.
    dividend.multiply(2);
    let beyond_halves = dividend.scale(10, power) | dividend.divide(divisor);
    let has_half = dividend.divide(2);
    let kept = dividend.narrow()?;
    let magnitude = match (has_half, beyond_halves) {
        (false, false) => kept,
        (false, true) => rounding.settle(kept, negative, Ordering::Less)?,
        (true, false) => rounding.settle(kept, negative, Ordering::Equal)?,
        (true, true) => rounding.settle(kept, negative, Ordering::Greater)?,
    };
    Decimal::from_number(Number { magnitude, negative, scale: OUT as i32 }, rounding).ok()
}

impl<const SCALE: u32> Add for Decimal<SCALE> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.checked_add(other).expect(OVERFLOW)
    }
}

impl<const SCALE: u32> Sub for Decimal<SCALE> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.checked_sub(other).expect(OVERFLOW)
    }
}

impl<const SCALE: u32> Neg for Decimal<SCALE> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl<const SCALE: u32, I: Into<i128>> Mul<I> for Decimal<SCALE> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: I) -> Self {
        Self(self.0.checked_mul(factor.into()).expect(OVERFLOW))
    }
}

impl<const SCALE: u32> AddAssign for Decimal<SCALE> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const SCALE: u32> SubAssign for Decimal<SCALE> {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl<const SCALE: u32> Sum for Decimal<SCALE> {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::ZERO, Add::add)
    }
}

impl<'a, const SCALE: u32> Sum<&'a Self> for Decimal<SCALE> {
    fn sum<I: Iterator<Item = &'a Self>>(values: I) -> Self {
        values.copied().sum()
    }
}
