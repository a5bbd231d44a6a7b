//! Arithmetic expressions for `compute`, built by the operators. The tree is in the type, so nothing allocates.

use super::compute::Numeric;
use super::moves::Item;
use super::operand::Names;
use super::quick::{PlainItem, QuickTerm, integer_places};
use super::{Field, Overlay};
use crate::codec::Format;
use crate::error::Fault;
use crate::number::{Intermediate, Magnitude, Number, Operator, Precision, Quick, UNKNOWN_UNITS};
use crate::schema::Node;
use crate::{Error, IntoNumber};

/// An item's [`value`](crate::Group::value), or `+ - * /` on such values, integers and [`Decimal`](crate::Decimal)s.
///
/// It is worked out only by [`compute`](crate::Group::compute), since the precision of each step
/// depends on the receiver. It borrows nothing.
#[derive(Clone, Copy, Debug)]
#[must_use = "an expression does nothing until it is given to `compute`"]
pub struct Expression<T = Operand>(#[doc(hidden)] pub T);

/// A value with the places of its picture, or what is wrong with it.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    number: Number,
    integers: i32,
    nature: Nature,
    invalid: Option<(&'static Node, Fault)>,
}

/// How an expression is worked out. That of its most demanding operand decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nature {
    Fixed,
    /// A float to the compiler, such as NUMVAL's result. It is worked out in decimal, and then stored as a float
    /// would be.
    ExactFloat,
    Float,
}

#[derive(Clone, Copy, Debug)]
pub struct Operation<L, R>(pub L, pub Operator, pub R);

#[derive(Clone, Copy, Debug)]
pub struct Negation<T>(pub T);

impl Operand {
    /// A Rust number counts as a literal: its picture is its own digits.
    #[inline(always)]
    pub fn literal(number: Number) -> Self {
        Self {
            number,
            integers: (number.digits() - number.scale).max(0),
            nature: Nature::Fixed,
            invalid: None,
        }
    }

    /// A value that has been worked out, as if it were in an item with so many integer places.
    #[inline(always)]
    pub fn worked_out(number: Number, integers: i32, nature: Nature) -> Self {
        Self { number, integers, nature, invalid: None }
    }
}

impl Expression {
    #[inline]
    pub(super) fn of_plain(item: PlainItem, area: &[u8]) -> Self {
        let Quick { units, places, integers } = item.number(area);
        if units != UNKNOWN_UNITS {
            return Self(Operand::worked_out(
                Number::new(units.into(), places),
                integers,
                Nature::Fixed,
            ));
        }
        Self::of_node(item.node, Some(item.bytes(area)))
    }

    #[inline(never)]
    fn of_node(node: &'static Node, bytes: Option<&[u8]>) -> Self {
        let number = match (bytes, &node.format) {
            (None, _) => Err(Fault::Null),
            (_, format) if !format.is_number() => Err(Fault::NotANumber),
            (Some(bytes), Format::Float(codec)) => {
                Number::from_float(codec.get(bytes)).ok_or(Fault::NotFinite)
            }
            (Some(bytes), format) => format.read_number(bytes),
        };
        Expression(Operand {
            number: number.unwrap_or(Number::ZERO),
            integers: integer_places(node),
            nature: if node.format.digits().is_some() { Nature::Fixed } else { Nature::Float },
            invalid: number.err().map(|fault| (node, fault)),
        })
    }
}

impl Item {
    /// The value in its bytes, which a null item does not have.
    pub fn value(self, bytes: Option<&[u8]>) -> Expression {
        Expression::of_node(self.node(), bytes)
    }
}

pub trait Term: Copy {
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

impl Term for Operand {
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

impl<L: Term, R: Term> Term for Operation<L, R> {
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

impl<T: Term> Term for Negation<T> {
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

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of a COBOL expression",
    note = "use an item's `value`, an integer or a `Decimal`; write 0.05 as `dec!(0.05)`"
)]
pub trait IntoTerm {
    type Term;
    /// It stands for a literal in the program's text.
    const IS_LITERAL: bool = false;

    fn into_term(self) -> Self::Term;
}

impl<T> IntoTerm for Expression<T> {
    type Term = T;

    #[inline(always)]
    fn into_term(self) -> T {
        self.0
    }
}

impl<N: IntoNumber> IntoTerm for N {
    type Term = Operand;
    const IS_LITERAL: bool = true;

    #[inline(always)]
    fn into_term(self) -> Operand {
        Operand::literal(self.into_number())
    }
}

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
    type Term: Term;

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

impl<G: ?Sized, N: IntoNumber> Evaluates<G> for N {
    type Value = N;

    #[inline]
    fn quick(&self, _: &G) -> impl QuickTerm + use<G, N> {
        let Some(number) = self.peek_number() else { return Quick::UNKNOWN };
        Quick::new(number, Operand::literal(number).integers)
    }

    #[inline]
    fn evaluate(self, _: &G) -> Result<N, Error> {
        Ok(self)
    }
}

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
    type Term = Operand;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, K> {
        quick_value(*self, owner)
    }

    #[inline]
    fn resolve(self, owner: &G) -> Result<Operand, Error> {
        self.evaluate(owner).map(|value| value.0)
    }
}

impl<G: ?Sized> Resolves<G> for Operand {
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
