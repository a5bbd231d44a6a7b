//! The fast path of arithmetic: values that fit 64 bits, by the rules of `intermediate`.
//!
//! Whatever it is unsure of is unknown, and the statement is then carried out in full.

use super::intermediate::result_places;
use cobol_layout_runtime::Rounding;
use cobol_layout_runtime::internal::{Arithmetic, Number, Operator, POWERS_OF_TEN, UNKNOWN_UNITS};

/// `units / 10^places`, in a field with room for `integers` digits before its point.
#[derive(Clone, Copy, Debug)]
pub struct Quick {
    /// Or [`UNKNOWN_UNITS`].
    pub units: i64,
    pub places: i32,
    pub integers: i32,
}

/// `units * 10^power`, cut toward zero.
#[inline]
fn shifted(units: i64, power: i32) -> i64 {
    let factor = POWERS_OF_TEN[(power.unsigned_abs() as usize).min(18)] as i64;
    match power {
        0 => units,
        // An unknown value overflows too.
        1..=18 => units.checked_mul(factor).unwrap_or(UNKNOWN_UNITS),
        -18..0 if units != UNKNOWN_UNITS => units / factor,
        _ => UNKNOWN_UNITS,
    }
}

#[inline]
fn if_known(left: i64, right: i64, result: Option<i64>) -> i64 {
    match result {
        Some(units) if left != UNKNOWN_UNITS && right != UNKNOWN_UNITS => units,
        _ => UNKNOWN_UNITS,
    }
}

impl Quick {
    pub const UNKNOWN: Self = Self { units: UNKNOWN_UNITS, places: 0, integers: 0 };

    #[inline]
    pub fn new(number: Number, integers: i32) -> Self {
        let units = match i64::try_from(number.magnitude) {
            Ok(magnitude) if number.scale >= 0 => {
                if number.negative {
                    -magnitude
                } else {
                    magnitude
                }
            }
            _ => UNKNOWN_UNITS,
        };
        Self { units, places: number.scale, integers }
    }

    /// `most_places` is IBM's `dmax`.
    #[inline]
    pub fn apply(
        self,
        operator: Operator,
        right: Self,
        arithmetic: Arithmetic,
        most_places: i32,
    ) -> Self {
        let (integers, places) = result_places(
            operator,
            (self.integers, self.places),
            (right.integers, right.places),
            most_places,
        );
        let units = match operator {
            Operator::Add | Operator::Subtract => {
                let left = shifted(self.units, places - self.places);
                let right = shifted(right.units, places - right.places);
                let sum = if operator == Operator::Add {
                    left.checked_add(right)
                } else {
                    left.checked_sub(right)
                };
                if_known(left, right, sum)
            }
            Operator::Multiply => {
                if_known(self.units, right.units, self.units.checked_mul(right.units))
            }
            Operator::Divide if arithmetic.ibm_limit().is_some() => self.quotient(right, places),
            Operator::Divide => UNKNOWN_UNITS,
        };
        let is_cut = arithmetic.ibm_limit().is_some_and(|limit| integers + places > limit);
        Self { units: if is_cut { UNKNOWN_UNITS } else { units }, places, integers }
    }

    /// In units of `places`, cut toward zero.
    #[inline]
    pub fn quotient(self, divisor: Self, places: i32) -> i64 {
        let dividend = shifted(self.units, places + divisor.places - self.places);
        if_known(dividend, divisor.units, dividend.checked_div(divisor.units))
    }

    /// In units of `scale`. Of the rounding modes it knows the two that need only the first digit that is dropped.
    #[inline]
    pub fn rounded(self, scale: i32, rounding: Rounding) -> i64 {
        if self.places <= scale || rounding == Rounding::Truncation {
            return shifted(self.units, scale - self.places);
        }
        let tenths = shifted(self.units, scale + 1 - self.places);
        if rounding != Rounding::ROUNDED {
            return UNKNOWN_UNITS;
        }
        shifted(if_known(tenths, 0, tenths.checked_add(if tenths < 0 { -5 } else { 5 })), -1)
    }
}
