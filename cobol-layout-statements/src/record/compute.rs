//! The COMPUTE statement: working out an expression for its receiver, and storing it.

use super::item::Item;
use super::term::ArithmeticTerm;
use crate::number::{Magnitude, Precision};
use cobol_layout_runtime::internal::{
    Arithmetic, Fault, Format, IntoTerm, Nature, Node, Number, Wide, refusal,
};
use cobol_layout_runtime::{Error, Expression, Rounding, kind};

/// All of a statement but its expression.
#[derive(Clone, Copy)]
pub struct Compute {
    receiver: &'static Node,
    arithmetic: Arithmetic,
    rounding: Rounding,
    on_size_error: OnSizeError,
}

/// What becomes of a result that does not fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnSizeError {
    /// As with ON SIZE ERROR: the receiver stays as it was.
    Fail,
    Truncate,
}

#[diagnostic::on_unimplemented(
    message = "`compute` cannot store this value in this field",
    note = "a number takes an expression, an integer or a `Decimal`, and a float an expression or an `f64`; text \
            has only its setters"
)]
pub trait Computes<V> {
    fn compute(statement: Compute, bytes: &mut [u8], value: V) -> Result<(), Error>;
}

impl Compute {
    #[inline]
    pub fn new(receiver: Item, rounding: Rounding, on_size_error: OnSizeError) -> Self {
        Self {
            receiver: receiver.node(),
            arithmetic: receiver.schema.arithmetic,
            rounding,
            on_size_error,
        }
    }

    /// There is one copy of this for each shape of expression, whatever its operators and its operands.
    #[inline(never)]
    pub fn run(self, bytes: &mut [u8], term: &impl ArithmeticTerm) -> Result<(), Error> {
        term.check()?;
        if !self.receiver.format.is_number() {
            return Err(refusal(Fault::NotANumber, self.receiver));
        }
        let stored = match (self.receiver.format.digits(), term.nature()) {
            (Some(digits), Nature::Fixed) => {
                self.result(term, digits.scale.into()).and_then(|result| self.store(bytes, result))
            }
            (Some(digits), Nature::ExactFloat) => {
                let (arithmetic, rounding) =
                    (self.arithmetic.unbounded(), self.arithmetic.float_rounding(self.rounding));
                let statement = Self { arithmetic, rounding, ..self };
                statement
                    .result(term, digits.scale.into())
                    .and_then(|result| self.store(bytes, result))
            }
            _ => term.floating().and_then(|result| self.store_float(bytes, result)),
        };
        stored.map_err(|fault| refusal(fault, self.receiver))
    }

    /// The result at the receiver's scale.
    pub fn result(self, term: &impl ArithmeticTerm, scale: i32) -> Result<Number, Fault> {
        match self.result_in::<u128>(term, scale) {
            Err(Fault::HugeIntermediate) => self.result_in::<Wide>(term, scale),
            result => result,
        }
    }

    #[inline]
    fn result_in<M: Magnitude>(
        self,
        term: &impl ArithmeticTerm,
        scale: i32,
    ) -> Result<Number, Fault> {
        let Self { arithmetic, rounding, .. } = self;
        let has_size_error = self.on_size_error == OnSizeError::Fail;
        let most_places =
            term.most_places().max(scale + i32::from(rounding != Rounding::Truncation));
        let result =
            term.last::<M>(Precision { arithmetic, most_places, has_size_error }, scale)?;
        result.rounded(scale, rounding, has_size_error)
    }

    /// `result` has been rounded.
    pub fn store(self, bytes: &mut [u8], result: Number) -> Result<(), Fault> {
        if self.on_size_error == OnSizeError::Fail
            && let Some(codec) = self.receiver.format.fixed_point()
        {
            return codec.compute(bytes, result, self.rounding);
        }
        self.receiver.format.set_number(bytes, result);
        Ok(())
    }

    fn store_float(self, bytes: &mut [u8], result: f64) -> Result<(), Fault> {
        let number = || Number::from_float(result).ok_or(Fault::SizeError);
        match &self.receiver.format {
            Format::Float(codec) => codec.compute(bytes, result),
            Format::ExternalFloat(codec) => codec.compute(bytes, number()?, self.rounding),
            format => self.store(
                bytes,
                format.rounded(number()?, self.arithmetic.float_rounding(self.rounding))?,
            ),
        }
    }
}

macro_rules! fixed_points {
    ($($kind:ident),*) => {$(
        impl<T, V: IntoTerm<Term: ArithmeticTerm>> Computes<V> for kind::$kind<T> {
            #[inline]
            fn compute(statement: Compute, bytes: &mut [u8], value: V) -> Result<(), Error> {
                statement.run(bytes, &value.into_term())
            }
        }
    )*};
}
fixed_points!(Zoned, Packed, Unpacked, Binary, Edited);

macro_rules! floats {
    ($($kind:ident),*) => {$(
        impl Computes<f64> for kind::$kind {
            fn compute(statement: Compute, bytes: &mut [u8], value: f64) -> Result<(), Error> {
                statement.store_float(bytes, value).map_err(|fault| refusal(fault, statement.receiver))
            }
        }

        impl<T: ArithmeticTerm> Computes<Expression<T>> for kind::$kind {
            fn compute(statement: Compute, bytes: &mut [u8], value: Expression<T>) -> Result<(), Error> {
                statement.run(bytes, &value.0)
            }
        }
    )*};
}
floats!(Float, ExternalFloat);
