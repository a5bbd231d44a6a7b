//! The results within an arithmetic expression, at the precision that each compiler gives them.

use super::Magnitude;
use cobol_layout_runtime::Rounding;
use cobol_layout_runtime::internal::{Arithmetic, Fault, Number, Operator};
use core::cmp::Ordering;

#[cfg(feature = "programs")]
pub(super) mod power;

/// IBM's integer and decimal places for a result, from those of its operands and `dmax`.
#[inline(always)]
pub(super) fn result_places(
    operator: Operator,
    (left_integers, left_places): (i32, i32),
    (right_integers, right_places): (i32, i32),
    most_places: i32,
) -> (i32, i32) {
    match operator {
        Operator::Add | Operator::Subtract => {
            (left_integers.max(right_integers) + 1, left_places.max(right_places))
        }
        Operator::Multiply => (left_integers + right_integers, left_places + right_places),
        Operator::Divide => {
            (left_integers + right_places, (left_places - right_places).max(most_places))
        }
    }
}

/// What one statement's intermediate results depend on.
#[derive(Clone, Copy)]
pub struct Precision {
    pub arithmetic: Arithmetic,
    /// IBM's `dmax`: the most decimal places of the receiver, and of any operand that is no divisor.
    pub most_places: i32,
    pub has_size_error: bool,
}

/// `magnitude / 10^places`, in a field with room for `integers` digits before its point.
#[derive(Clone, Copy)]
pub struct Intermediate<M> {
    magnitude: M,
    pub(crate) negative: bool,
    places: i32,
    integers: i32,
}

const MICRO_FOCUS_DIGITS: i32 = 40;

impl<M: Magnitude> Intermediate<M> {
    #[inline]
    pub(crate) fn new(number: Number, integers: i32) -> Result<Self, Fault> {
        let (magnitude, negative) = (M::of(number.magnitude), number.negative);
        Self { magnitude, negative, places: number.scale, integers }.at(number.scale.max(0))
    }

    #[inline]
    fn at(self, places: i32) -> Result<Self, Fault> {
        let magnitude =
            self.magnitude.shifted(places - self.places).ok_or(Fault::HugeIntermediate)?;
        Ok(Self { magnitude, places, ..self })
    }

    #[inline]
    pub(crate) fn apply(
        self,
        operator: Operator,
        right: Self,
        precision: Precision,
    ) -> Result<Self, Fault> {
        let Precision { arithmetic, most_places, has_size_error } = precision;
        let (integers, places) = match (operator, arithmetic) {
            (Operator::Divide, Arithmetic::GnuCobol) => {
                (0, (self.places - right.places).max(0) + 38)
            }
            // Enough for 40 digits, though the divisor have 40 too.
            (Operator::Divide, Arithmetic::MicroFocus) => {
                (0, self.places - right.places + 2 * MICRO_FOCUS_DIGITS)
            }
            _ => result_places(
                operator,
                (self.integers, self.places),
                (right.integers, right.places),
                most_places,
            ),
        };
        let (magnitude, negative) = self.magnitude_of(operator, right, places)?;
        let result = Self { magnitude, negative, places, integers };
        match arithmetic.ibm_limit() {
            Some(limit) if integers + places > limit => {
                result.within(limit, most_places, has_size_error)
            }
            None if arithmetic == Arithmetic::MicroFocus => result.significant(MICRO_FOCUS_DIGITS),
            _ => Ok(result),
        }
    }

    /// A division that is a statement's last step, for a receiver of `scale` places.
    ///
    /// GnuCOBOL's 38 more places never fit a `u128`. All that rounding needs of them is the first one
    /// after the receiver's, and whether any later one is not zero; that becomes one more digit.
    #[inline]
    pub(crate) fn last_quotient(
        self,
        divisor: Self,
        precision: Precision,
        scale: i32,
    ) -> Result<Self, Fault> {
        let own_places = (self.places - divisor.places).max(0);
        let places = own_places.max(scale + 1);
        // Past this, a remainder might show only after the last of the 38 places.
        let is_too_fine = || {
            divisor.magnitude.has_more_digits_than(own_places + 38 - places)
                || places > own_places + 38
        };
        if precision.arithmetic != Arithmetic::GnuCobol
            || divisor.magnitude == M::of(0)
            || is_too_fine()
        {
            return self.apply(Operator::Divide, divisor, precision);
        }
        let dividend = self.at(places + divisor.places)?.magnitude;
        let quotient = dividend.over(divisor.magnitude);
        let has_remainder = M::of((quotient.times(divisor.magnitude) != Some(dividend)).into());
        let magnitude = quotient
            .shifted(1)
            .and_then(|longer| longer.plus(has_remainder))
            .ok_or(Fault::HugeIntermediate)?;
        Ok(Self {
            magnitude,
            negative: self.negative != divisor.negative,
            places: places + 1,
            integers: 0,
        })
    }

    /// The magnitude and sign of an operation's result, at `places`.
    #[inline]
    fn magnitude_of(
        self,
        operator: Operator,
        right: Self,
        places: i32,
    ) -> Result<(M, bool), Fault> {
        let signs_differ = self.negative != right.negative;
        let (magnitude, negative) = match operator {
            Operator::Multiply => (self.magnitude.times(right.magnitude), signs_differ),
            Operator::Divide if right.magnitude == M::of(0) => return Err(Fault::ZeroDivisor),
            Operator::Divide => (
                Some(self.at(places + right.places)?.magnitude.over(right.magnitude)),
                signs_differ,
            ),
            Operator::Add | Operator::Subtract => {
                let (left, right) = (self.at(places)?.magnitude, right.at(places)?.magnitude);
                if signs_differ == (operator == Operator::Subtract) {
                    (left.plus(right), self.negative)
                } else if left >= right {
                    (Some(left.minus(right)), self.negative)
                } else {
                    (Some(right.minus(left)), !self.negative)
                }
            }
        };
        Ok((magnitude.ok_or(Fault::HugeIntermediate)?, negative))
    }

    /// IBM gives up decimal places down to `most_places` first, and then integer places.
    fn within(self, limit: i32, most_places: i32, has_size_error: bool) -> Result<Self, Fault> {
        let places = self.places.min(most_places.max(limit - self.integers));
        let cut = Self { integers: limit - places, ..self.at(places)? };
        if has_size_error && cut.magnitude.has_more_digits_than(limit) {
            return Err(Fault::IntermediateSizeError);
        }
        Ok(Self { magnitude: cut.magnitude.low_digits(limit), ..cut })
    }

    fn significant(mut self, digits: i32) -> Result<Self, Fault> {
        for step in [16, 4, 1] {
            while self.magnitude.has_more_digits_than(digits + step - 1) {
                self = self.at(self.places - step)?;
            }
        }
        Ok(self)
    }

    /// How it compares with zero.
    pub fn sign(self) -> Ordering {
        let size = self.magnitude.cmp(&M::of(0));
        if self.negative { size.reverse() } else { size }
    }

    /// The final result, rounded to `scale`. Digits beyond any item's 38 are a size error, or are cut.
    #[inline]
    pub(crate) fn rounded(
        self,
        scale: i32,
        rounding: Rounding,
        has_size_error: bool,
    ) -> Result<Number, Fault> {
        let mut kept = self.at(scale)?.magnitude;
        if rounding != Rounding::Truncation && self.places > scale {
            let shift =
                |magnitude: M, power: i32| magnitude.shifted(power).ok_or(Fault::HugeIntermediate);
            let dropped = self.magnitude.minus(shift(kept, self.places - scale)?);
            if dropped != M::of(0) {
                let half = dropped.cmp(&shift(M::of(5), self.places - scale - 1)?);
                let last = kept.low_digits(1).to_u128().unwrap_or(0);
                let settled = rounding.settle(last, self.negative, half).ok_or(Fault::SizeError)?;
                kept = kept.plus(M::of(settled - last)).ok_or(Fault::HugeIntermediate)?;
            }
        }
        let magnitude = match kept.to_u128() {
            None if !has_size_error => kept.low_digits(38).to_u128(),
            whole => whole,
        };
        Ok(Number { magnitude: magnitude.ok_or(Fault::SizeError)?, negative: self.negative, scale })
    }
}
