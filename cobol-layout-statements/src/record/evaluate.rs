//! Reading the items of an expression from the record that a statement works on.

use super::names::Names;
use super::plain::QuickTerm;
use super::term::ArithmeticTerm;
use crate::number::Quick;
use cobol_layout_runtime::internal::{
    Nature, Negation, NumberOperand, Numeric, Operation, Overlay, UNKNOWN_UNITS,
};
use cobol_layout_runtime::{Decimal, Error, Expression, Field, IntoNumber, Numeral};

/// What `compute` takes in a record of type `G`. Any items of `G` in it are read first.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no number or expression in `{G}`",
    note = "use a numeric item of the same record, another's `value`, an integer or a `Decimal`; write 0.05 as \
            `dec!(0.05)`"
)]
pub trait Evaluates<G: ?Sized> {
    type Value;

    fn quick(&self, owner: &G) -> impl QuickTerm + use<Self, G>;
    fn evaluate(self, owner: &G) -> Result<Self::Value, Error>;
}

/// A term whose items can be read from a `G`.
pub trait Resolves<G: ?Sized> {
    type Term: ArithmeticTerm;

    fn quick(&self, owner: &G) -> impl QuickTerm + use<Self, G>;
    fn resolve(self, owner: &G) -> Result<Self::Term, Error>;
}

#[inline]
pub fn quick_value<G: Overlay + ?Sized>(item: impl Names<G>, owner: &G) -> Quick {
    match item.plain(owner) {
        Some(plain) => plain.number(G::backing(owner)),
        None => Quick::UNKNOWN,
    }
}

/// Only the crate that declares `IntoNumber` could give a trait both to all its types and to `Field`.
macro_rules! numbers {
    ($($number:ty $(where $scale:ident)?),*) => {$(
        impl<G: ?Sized $(, const $scale: u32)?> Evaluates<G> for $number {
            type Value = Self;

            #[inline]
            fn quick(&self, _: &G) -> impl QuickTerm + use<G $(, $scale)?> {
                let number = (*self).into_number();
                Quick::new(number, NumberOperand::literal(number).integers)
            }

            #[inline]
            fn evaluate(self, _: &G) -> Result<Self, Error> {
                Ok(self)
            }
        }

        impl<'a, G: ?Sized $(, const $scale: u32)?> Evaluates<G> for &'a $number {
            type Value = $number;

            #[inline]
            fn quick(&self, owner: &G) -> impl QuickTerm + use<'a, G $(, $scale)?> {
                Evaluates::quick(*self, owner)
            }

            #[inline]
            fn evaluate(self, _: &G) -> Result<$number, Error> {
                Ok(*self)
            }
        }
    )*};
}

numbers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, Numeral, Decimal<SCALE> where SCALE);
#[cfg(feature = "rust_decimal")]
numbers!(rust_decimal::Decimal);

impl<G: ?Sized> Evaluates<G> for f64 {
    type Value = f64;

    #[inline]
    fn quick(&self, _: &G) -> impl QuickTerm + use<G> {
        Quick::UNKNOWN
    }

    fn evaluate(self, _: &G) -> Result<f64, Error> {
        Ok(self)
    }
}

impl<G: ?Sized, T: Resolves<G>> Evaluates<G> for Expression<T> {
    type Value = Expression<T::Term>;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, T> {
        self.0.quick(owner)
    }

    #[inline]
    fn evaluate(self, owner: &G) -> Result<Self::Value, Error> {
        self.0.resolve(owner).map(Expression)
    }
}

impl<G: Overlay + ?Sized, K: Numeric> Evaluates<G> for Field<G, K> {
    type Value = Expression;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, K> {
        Resolves::quick(self, owner)
    }

    #[inline]
    fn evaluate(self, owner: &G) -> Result<Expression, Error> {
        Ok(self.find(owner).value(G::backing(owner)))
    }
}

impl<G: Overlay + ?Sized, K: Numeric> Resolves<G> for Field<G, K> {
    type Term = NumberOperand;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, K> {
        quick_value(*self, owner)
    }

    #[inline]
    fn resolve(self, owner: &G) -> Result<NumberOperand, Error> {
        self.evaluate(owner).map(|value| value.0)
    }
}

impl<G: ?Sized> Resolves<G> for NumberOperand {
    type Term = Self;

    #[inline]
    fn quick(&self, _: &G) -> impl QuickTerm + use<G> {
        let quick = Quick::new(self.number, self.integers);
        let is_plain = self.invalid.is_none() && self.nature == Nature::Fixed;
        Quick { units: if is_plain { quick.units } else { UNKNOWN_UNITS }, ..quick }
    }

    #[inline]
    fn resolve(self, _: &G) -> Result<Self, Error> {
        Ok(self)
    }
}

impl<G: ?Sized, L: Resolves<G>, R: Resolves<G>> Resolves<G> for Operation<L, R> {
    type Term = Operation<L::Term, R::Term>;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, L, R> {
        Operation(self.0.quick(owner), self.1, self.2.quick(owner))
    }

    #[inline]
    fn resolve(self, owner: &G) -> Result<Self::Term, Error> {
        Ok(Operation(self.0.resolve(owner)?, self.1, self.2.resolve(owner)?))
    }
}

impl<G: ?Sized, T: Resolves<G>> Resolves<G> for Negation<T> {
    type Term = Negation<T::Term>;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, T> {
        Negation(self.0.quick(owner))
    }

    #[inline]
    fn resolve(self, owner: &G) -> Result<Self::Term, Error> {
        self.0.resolve(owner).map(Negation)
    }
}
