//! Arithmetic expressions for `compute`, built by the operators. The tree is in the type, so nothing allocates.

use super::kind;
use crate::IntoNumber;
use crate::error::Fault;
use crate::number::Number;
use crate::schema::Node;

/// An item's `value`, or `+ - * /` on such values, integers and [`Decimal`](crate::Decimal)s.
///
/// It is worked out only by `compute`, since the precision of each step
/// depends on the receiver. It borrows nothing.
#[derive(Clone, Copy, Debug)]
#[must_use = "an expression does nothing until it is given to `compute`"]
pub struct Expression<T = NumberOperand>(#[doc(hidden)] pub T);

/// A value with the places of its picture, or what is wrong with it.
#[derive(Clone, Copy, Debug)]
pub struct NumberOperand {
    pub number: Number,
    pub integers: i32,
    pub nature: Nature,
    pub invalid: Option<(&'static Node, Fault)>,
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

impl NumberOperand {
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
    type Term = NumberOperand;
    const IS_LITERAL: bool = true;

    #[inline(always)]
    fn into_term(self) -> NumberOperand {
        NumberOperand::literal(self.into_number())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[diagnostic::on_unimplemented(
    message = "only a number has a `value` for an expression",
    note = "for an element of a table, use the table's own `value`; to MOVE any item, use `source`"
)]
pub trait Numeric {}

impl<T> Numeric for kind::Zoned<T> {}
impl<T> Numeric for kind::Packed<T> {}
impl<T> Numeric for kind::Unpacked<T> {}
impl<T> Numeric for kind::Binary<T> {}
impl<T> Numeric for kind::Edited<T> {}
impl Numeric for kind::Float {}
impl Numeric for kind::ExternalFloat {}
impl<K: Numeric> Numeric for kind::Nullable<K> {}
