//! Arithmetic expressions for `compute`, built by the operators. The tree is in the type, so nothing allocates.

use super::moves::Item;
use crate::codec::Format;
use crate::error::Fault;
use crate::number::{Intermediate, Magnitude, Number, Operator, Precision};
use crate::schema::Node;
use crate::{Decimal, Error, IntoNumber};
use core::ops::{Add, Div, Mul, Neg, Sub};

/// An item's [`value`](crate::Group::value), or `+ - * /` on such values, integers and [`Decimal`]s.
///
/// It is worked out only by [`compute`](crate::Group::compute), since the precision of each step
/// depends on the receiver. It borrows nothing.
#[derive(Clone, Copy, Debug)]
#[must_use = "an expression does nothing until it is given to `compute`"]
pub struct Expression<T = Operand>(pub(super) T);

/// A value with the places of its picture, or what is wrong with it.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    number: Number,
    integers: i32,
    is_float: bool,
    invalid: Option<(&'static Node, Fault)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Operation<L, R>(L, Operator, R);

#[derive(Clone, Copy, Debug)]
pub struct Negation<T>(T);

impl Operand {
    /// A Rust number counts as a literal: its picture is its own digits.
    #[inline(always)]
    fn literal(number: Number) -> Self {
        Self {
            number,
            integers: (number.digits() - number.scale).max(0),
            is_float: false,
            invalid: None,
        }
    }
}

impl Item {
    /// The value in its bytes, which a null item does not have.
    #[inline(always)]
    pub fn value(self, bytes: Option<&[u8]>) -> Expression {
        let node = self.node();
        let number = match (bytes, &node.format) {
            (None, _) => Err(Fault::Null),
            (Some(bytes), Format::Float(codec)) => {
                Number::from_float(codec.get(bytes)).ok_or(Fault::NotFinite)
            }
            (Some(bytes), format) => format.read_number_inline(bytes),
        };
        let integers = node.format.fixed_point().map(|codec| {
            let digits = match node.format {
                Format::Binary(binary) if binary.uses_all_bits => {
                    binary.storage_range().1.ilog10() as i32 + 1
                }
                _ => codec.digits().count.into(),
            };
            (digits - i32::from(codec.digits().scale)).max(0)
        });
        Expression(Operand {
            number: number.unwrap_or(Number::ZERO),
            integers: integers.unwrap_or(0),
            is_float: integers.is_none(),
            invalid: number.err().map(|fault| (node, fault)),
        })
    }
}

pub trait Term: Copy {
    /// The first invalid operand.
    fn check(&self) -> Result<(), Error>;
    fn has_float(&self) -> bool;
    /// Of the operands that are no divisors.
    fn most_places(&self) -> i32;
    fn fixed<M: Magnitude>(&self, precision: Precision) -> Result<Intermediate<M>, Fault>;
    fn floating(&self) -> Result<f64, Fault>;

    /// As `fixed`, for a whole expression whose receiver has `scale` places.
    #[inline(always)]
    fn last<M: Magnitude>(
        &self,
        precision: Precision,
        _scale: i32,
    ) -> Result<Intermediate<M>, Fault> {
        self.fixed(precision)
    }
}

impl Term for Operand {
    #[inline(always)]
    fn check(&self) -> Result<(), Error> {
        self.invalid.map_or(Ok(()), |(node, fault)| Err(node.error(fault, &[])))
    }

    #[inline(always)]
    fn has_float(&self) -> bool {
        self.is_float
    }

    #[inline(always)]
    fn most_places(&self) -> i32 {
        self.number.scale.max(0)
    }

    #[inline(always)]
    fn fixed<M: Magnitude>(&self, _: Precision) -> Result<Intermediate<M>, Fault> {
        Intermediate::new(self.number, self.integers)
    }

    fn floating(&self) -> Result<f64, Fault> {
        Ok(self.number.to_float())
    }
}

impl<L: Term, R: Term> Term for Operation<L, R> {
    #[inline(always)]
    fn check(&self) -> Result<(), Error> {
        self.0.check()?;
        self.2.check()
    }

    #[inline(always)]
    fn has_float(&self) -> bool {
        self.0.has_float() || self.2.has_float()
    }

    #[inline(always)]
    fn most_places(&self) -> i32 {
        self.0.most_places().max(if self.1 == Operator::Divide { 0 } else { self.2.most_places() })
    }

    #[inline(always)]
    fn fixed<M: Magnitude>(&self, precision: Precision) -> Result<Intermediate<M>, Fault> {
        self.0.fixed(precision)?.apply(self.1, self.2.fixed(precision)?, precision)
    }

    #[inline(always)]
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

impl<T: Term> Term for Negation<T> {
    fn check(&self) -> Result<(), Error> {
        self.0.check()
    }

    fn has_float(&self) -> bool {
        self.0.has_float()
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

impl<T> Neg for Expression<T> {
    type Output = Expression<Negation<T>>;

    fn neg(self) -> Self::Output {
        Expression(Negation(self.0))
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of a COBOL expression",
    note = "use an item's `value`, an integer or a `Decimal`; write 0.05 as `dec!(0.05)`"
)]
pub trait IntoTerm {
    type Term: Term;
    fn into_term(self) -> Self::Term;
}

impl<T: Term> IntoTerm for Expression<T> {
    type Term = T;

    #[inline(always)]
    fn into_term(self) -> T {
        self.0
    }
}

impl<N: IntoNumber> IntoTerm for N {
    type Term = Operand;

    #[inline(always)]
    fn into_term(self) -> Operand {
        Operand::literal(self.into_number())
    }
}

macro_rules! operator {
    ([$($generics:tt)*] $left:ty, $trait:ident $method:ident $operator:ident, $right:ty) => {
        impl<$($generics)*> $trait<$right> for $left {
            type Output = Expression<Operation<<$left as IntoTerm>::Term, <$right as IntoTerm>::Term>>;

            #[inline(always)]
            fn $method(self, right: $right) -> Self::Output {
                Expression(Operation(self.into_term(), Operator::$operator, right.into_term()))
            }
        }
    };
}

macro_rules! all_operators {
    ($($generics:tt $left:ty, $right:ty;)*) => {$(
        operator!($generics $left, Add add Add, $right);
        operator!($generics $left, Sub sub Subtract, $right);
        operator!($generics $left, Mul mul Multiply, $right);
        operator!($generics $left, Div div Divide, $right);
    )*};
    ($($integer:ty)*) => { all_operators!($([T: Term] $integer, Expression<T>;)*); };
}

all_operators! {
    [T: Term, R: IntoTerm] Expression<T>, R;
    [T: Term, const SCALE: u32] Decimal<SCALE>, Expression<T>;
}
all_operators!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
operator!([const LEFT: u32, const RIGHT: u32] Decimal<LEFT>, Mul mul Multiply, Decimal<RIGHT>);
operator!([const SCALE: u32, R: IntoNumber] Decimal<SCALE>, Div div Divide, R);
