//! COBOL's rounding modes.

use core::cmp::Ordering;

/// What to do with digits that a result has no room for: COBOL's `ROUNDED MODE`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Drop them, as `COMPUTE` without `ROUNDED` does.
    #[default]
    Truncation,
    /// A half goes away from zero. This is plain `ROUNDED`.
    NearestAwayFromZero,
    /// A half goes to the even neighbour.
    NearestEven,
    /// A half goes toward zero.
    NearestTowardZero,
    /// Any remainder goes away from zero.
    AwayFromZero,
    /// Any remainder goes up.
    TowardGreater,
    /// Any remainder goes down.
    TowardLesser,
    /// Any remainder is an error.
    Prohibited,
}

impl Rounding {
    /// Plain `ROUNDED`: a half goes away from zero.
    pub const ROUNDED: Self = Self::NearestAwayFromZero;

    /// Rounds a magnitude that left a remainder, given how that compares with a half.
    #[doc(hidden)]
    pub fn settle(self, kept: u128, negative: bool, half: Ordering) -> Option<u128> {
        let grows = match self {
            Self::Truncation => false,
            Self::NearestAwayFromZero => half.is_ge(),
            Self::NearestEven => half.is_gt() || (half.is_eq() && kept % 2 == 1),
            Self::NearestTowardZero => half.is_gt(),
            Self::AwayFromZero => true,
            Self::TowardGreater => !negative,
            Self::TowardLesser => negative,
            Self::Prohibited => return None,
        };
        kept.checked_add(u128::from(grows))
    }
}
