//! `**`, with a whole exponent.

use super::{Intermediate, Magnitude, Precision};
use cobol_layout_runtime::internal::{Fault, Number, Operator};

#[derive(Clone, Copy, Debug)]
pub enum Exponent {
    /// IBM keeps more places for one that it knows at compile time.
    Literal(i32),
    Variable(i32),
}

impl Exponent {
    pub fn value(self) -> i32 {
        let (Self::Literal(value) | Self::Variable(value)) = self;
        value
    }
}

/// The digits that each product keeps. That is 32 more than any item has, and two such numbers multiply in a `Wide`.
const KEPT_DIGITS: i32 = 70;
/// With more integer digits, the last ones could be wrong.
const MOST_INTEGERS: i32 = 38;
/// With more places, all the kept digits are far beyond those of any item.
const MOST_PLACES: i32 = 140;

impl<M: Magnitude> Intermediate<M> {
    pub fn power(self, exponent: Exponent, precision: Precision) -> Result<Self, Fault> {
        let times = exponent.value().unsigned_abs();
        if times == 0 && self.magnitude == M::of(0) && precision.has_size_error {
            return Err(Fault::SizeError);
        }
        let mut power = self.multiplied(times)?;
        if let Some(limit) = precision.arithmetic.ibm_limit() {
            let [integers, places] =
                [self.integers, self.places].map(|count| i64::from(count) * i64::from(times));
            let has_odd_digits = (self.integers + self.places) % 2 == 1;
            let room = if limit == 30 && has_odd_digits { limit } else { limit - 1 };
            power = match exponent {
                Exponent::Literal(_) if integers + places <= room.into() || times == 1 => {
                    Self { integers: (integers as i32).max(1), ..power.at(places as i32)? }
                }
                _ => {
                    let cut = Self { integers: limit, ..power.at(precision.most_places)? };
                    cut.within(limit, precision.most_places, precision.has_size_error)?
                }
            };
        }
        if exponent.value() < 0 {
            Self::one()?.apply(Operator::Divide, power, precision)
        } else {
            Ok(power)
        }
    }

    fn one() -> Result<Self, Fault> {
        Self::new(Number::new(1, 0), 1)
    }

    /// By repeated squaring.
    fn multiplied(self, mut times: u32) -> Result<Self, Fault> {
        let (mut power, mut square) = (Self::one()?, self);
        while times > 0 {
            if times % 2 == 1 {
                power = power.product(square)?;
            }
            times /= 2;
            if times > 0 {
                square = square.product(square)?;
            }
        }
        Ok(power)
    }

    fn product(self, other: Self) -> Result<Self, Fault> {
        let places = self.places + other.places;
        let (magnitude, negative) = self.magnitude_of(Operator::Multiply, other, places)?;
        let product = Self { magnitude, negative, places, integers: 0 }.significant(KEPT_DIGITS)?;
        if product.places < 0
            || product.magnitude.has_more_digits_than(MOST_INTEGERS + product.places)
        {
            return Err(Fault::SizeError);
        }
        product.at(product.places.min(MOST_PLACES))
    }
}
