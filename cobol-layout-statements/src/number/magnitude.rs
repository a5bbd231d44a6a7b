//! The unsigned integers that an expression is worked out in: `u128` while it fits, else [`Wide`].

use cobol_layout_runtime::internal::{POWERS_OF_TEN, Wide};

/// Each `None` is an overflow.
pub trait Magnitude: Copy + Ord {
    fn of(value: u128) -> Self;
    fn to_u128(self) -> Option<u128>;
    fn plus(self, other: Self) -> Option<Self>;
    /// `other` is no greater.
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Option<Self>;
    /// Rounds down. `other` is not zero.
    fn over(self, other: Self) -> Self;
    /// Times `10^power`, rounded down.
    fn shifted(self, power: i32) -> Option<Self>;

    /// The last `count` digits.
    #[inline]
    fn low_digits(self, count: i32) -> Self {
        let high = self.shifted(-count).and_then(|high| high.shifted(count));
        high.map_or(self, |high| self.minus(high))
    }

    #[inline]
    fn has_more_digits_than(self, count: i32) -> bool {
        Self::of(1).shifted(count).is_some_and(|limit| self >= limit)
    }
}

impl Magnitude for u128 {
    #[inline]
    fn of(value: u128) -> Self {
        value
    }

    #[inline]
    fn to_u128(self) -> Option<u128> {
        Some(self)
    }

    #[inline]
    fn plus(self, other: Self) -> Option<Self> {
        self.checked_add(other)
    }

    #[inline]
    fn minus(self, other: Self) -> Self {
        self - other
    }

    #[inline]
    fn times(self, other: Self) -> Option<Self> {
        self.checked_mul(other)
    }

    #[inline]
    fn over(self, other: Self) -> Self {
        // Dividing 128 bits takes a call, and several times as long.
        match (u64::try_from(self), u64::try_from(other)) {
            (Ok(dividend), Ok(divisor)) => (dividend / divisor).into(),
            _ => self / other,
        }
    }

    #[inline]
    fn shifted(self, power: i32) -> Option<Self> {
        let factor = POWERS_OF_TEN.get(power.unsigned_abs() as usize);
        match power {
            0 => Some(self),
            1.. => self.checked_mul(*factor?),
            _ => Some(factor.map_or(0, |&divisor| self.over(divisor))),
        }
    }
}

impl Magnitude for Wide {
    fn of(value: u128) -> Self {
        Self::new(value)
    }

    fn to_u128(self) -> Option<u128> {
        self.narrow()
    }

    fn plus(self, other: Self) -> Option<Self> {
        (self.bits().max(other.bits()) < Self::BITS - 1).then(|| self.add(&other))
    }

    fn minus(self, other: Self) -> Self {
        self.subtract(&other)
    }

    fn times(self, other: Self) -> Option<Self> {
        (self.bits() + other.bits() < Self::BITS).then(|| self.product(&other))
    }

    fn over(self, other: Self) -> Self {
        self.quotient(&other)
    }

    fn shifted(mut self, power: i32) -> Option<Self> {
        // A decimal digit is under 10/3 bits.
        (i64::from(self.bits()) + i64::from(power) * 10 / 3 + 1 < Self::BITS.into()).then(|| {
            self.scale(10, power);
            self
        })
    }
}
