//! Working out an expression whose items have been read.

use crate::number::{Intermediate, Magnitude, Precision};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{
    Fault, Nature, Negation, Number, NumberOperand, Operation, Operator,
};

pub trait ArithmeticTerm: Copy {
    /// The first invalid operand.
    fn check(&self) -> Result<(), Error>;
    fn nature(&self) -> Nature;
    /// Of the operands that are no divisors.
    fn most_places(&self) -> i32;
    fn fixed<M: Magnitude>(&self, precision: Precision) -> Result<Intermediate<M>, Fault>;
    fn floating(&self) -> Result<f64, Fault>;

    /// Its value, if there is nothing to work out.
    #[inline]
    fn as_number(&self) -> Option<Number> {
        None
    }

    /// As `fixed`, for a whole expression whose receiver has `scale` places.
    #[inline]
    fn last<M: Magnitude>(
        &self,
        precision: Precision,
        _scale: i32,
    ) -> Result<Intermediate<M>, Fault> {
        self.fixed(precision)
    }
}

impl ArithmeticTerm for NumberOperand {
    #[inline]
    fn check(&self) -> Result<(), Error> {
        self.invalid.map_or(Ok(()), |(node, fault)| Err(node.error(fault, &[])))
    }

    #[inline]
    fn nature(&self) -> Nature {
        self.nature
    }

    #[inline]
    fn most_places(&self) -> i32 {
        self.number.scale.max(0)
    }

    #[inline]
    fn fixed<M: Magnitude>(&self, _: Precision) -> Result<Intermediate<M>, Fault> {
        Intermediate::new(self.number, self.integers)
    }

    fn floating(&self) -> Result<f64, Fault> {
        Ok(self.number.to_float())
    }

    #[inline]
    fn as_number(&self) -> Option<Number> {
        Some(self.number)
    }
}

impl<L: ArithmeticTerm, R: ArithmeticTerm> ArithmeticTerm for Operation<L, R> {
    #[inline]
    fn check(&self) -> Result<(), Error> {
        self.0.check()?;
        self.2.check()
    }

    #[inline]
    fn nature(&self) -> Nature {
        self.0.nature().max(self.2.nature())
    }

    #[inline]
    fn most_places(&self) -> i32 {
        self.0.most_places().max(if self.1 == Operator::Divide { 0 } else { self.2.most_places() })
    }

    #[inline]
    fn fixed<M: Magnitude>(&self, precision: Precision) -> Result<Intermediate<M>, Fault> {
        self.0.fixed(precision)?.apply(self.1, self.2.fixed(precision)?, precision)
    }

    #[inline]
    fn last<M: Magnitude>(
        &self,
        precision: Precision,
        scale: i32,
    ) -> Result<Intermediate<M>, Fault> {
        if self.1 != Operator::Divide {
            return self.fixed(precision);
        }
        self.0.fixed(precision)?.last_quotient(self.2.fixed(precision)?, precision, scale)
    }

    fn floating(&self) -> Result<f64, Fault> {
        let (left, right) = (self.0.floating()?, self.2.floating()?);
        let result = match self.1 {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide if right == 0.0 => return Err(Fault::ZeroDivisor),
            Operator::Divide => left / right,
        };
        if result.is_finite() { Ok(result) } else { Err(Fault::SizeError) }
    }
}

impl<T: ArithmeticTerm> ArithmeticTerm for Negation<T> {
    fn check(&self) -> Result<(), Error> {
        self.0.check()
    }

    fn nature(&self) -> Nature {
        self.0.nature()
    }

    fn most_places(&self) -> i32 {
        self.0.most_places()
    }

    fn fixed<M: Magnitude>(&self, precision: Precision) -> Result<Intermediate<M>, Fault> {
        let mut result = self.0.fixed(precision)?;
        result.negative = !result.negative;
        Ok(result)
    }

    fn floating(&self) -> Result<f64, Fault> {
        Ok(-self.0.floating()?)
    }
}
