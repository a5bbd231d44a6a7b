//! The operator `**`.

use crate::number::{Exponent, Intermediate, Magnitude, Precision, Quick};
use crate::program::integer::NumberIn;
use crate::record::{ArithmeticTerm, QuickTerm, Resolves};
use cobol_layout_runtime::internal::{Fault, Nature, Overlay};
use cobol_layout_runtime::{Error, Expression};

/// `base ** exponent`. The exponent must be whole, and can be negative.
pub const fn power<B, E>(base: B, exponent: E) -> Expression<Power<B, E>> {
    Expression(Power { base, exponent })
}

#[derive(Clone, Copy, Debug)]
pub struct Power<B, E> {
    base: B,
    exponent: E,
}

impl<G: Overlay + ?Sized, B: NumberIn<G>, E: NumberIn<G>> Resolves<G> for Power<B, E> {
    type Term = Power<B::Term, Exponent>;

    fn quick(&self, _: &G) -> impl QuickTerm + use<G, B, E> {
        Quick::UNKNOWN
    }

    fn resolve(self, owner: &G) -> Result<Self::Term, Error> {
        let whole = self.exponent.whole(owner)?;
        let times =
            i32::try_from(whole).map_err(|_| Error::new(Fault::TooLarge).refusing(whole))?;
        let exponent =
            if E::IS_LITERAL { Exponent::Literal(times) } else { Exponent::Variable(times) };
        Ok(Power { base: self.base.term(owner)?, exponent })
    }
}

impl<B: ArithmeticTerm> ArithmeticTerm for Power<B, Exponent> {
    fn check(&self) -> Result<(), Error> {
        self.base.check()
    }

    fn nature(&self) -> Nature {
        self.base.nature()
    }

    fn most_places(&self) -> i32 {
        self.base.most_places()
    }

    fn fixed<M: Magnitude>(&self, precision: Precision) -> Result<Intermediate<M>, Fault> {
        self.base.fixed(precision)?.power(self.exponent, precision)
    }

    /// By repeated squaring, since `core` has no `powi`.
    fn floating(&self) -> Result<f64, Fault> {
        let (mut power, mut square, mut times) =
            (1.0, self.base.floating()?, self.exponent.value().unsigned_abs());
        while times > 0 {
            if times % 2 == 1 {
                power *= square;
            }
            (square, times) = (square * square, times / 2);
        }
        let result = if self.exponent.value() < 0 { 1.0 / power } else { power };
        if result.is_finite() { Ok(result) } else { Err(Fault::SizeError) }
    }
}
