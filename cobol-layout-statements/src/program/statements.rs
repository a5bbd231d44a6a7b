//! The methods that every record and storage gains.

use crate::program::arithmetic::{self, Adjusted, Results};
use crate::program::clauses::Statement;
use crate::program::conditions;
use crate::program::corresponding::adjust_corresponding;
use crate::program::get::{Got, Readable, Then};
use crate::program::integer::NumberIn;
use crate::program::operands::{Condition, Identifier};
use crate::record::{
    Certainty, Checked, Computes, IsOperand, Names, OnSizeError, corresponding_within,
};
use cobol_layout_runtime::internal::{Fault, Literal, Node, Operator, Overlay, UNKNOWN_UNITS};
use cobol_layout_runtime::{Error, Expression, Rounding};
use core::cmp::Ordering;

/// COBOL's statements and conditions, beyond the MOVE and COMPUTE that [`Group`](crate::Group) has.
///
/// The receiver comes first. A statement that fails names its item, and changes nothing. A test of an item that has a
/// subscript or is a part gives a `Result`, since that may be out of range.
pub trait Statements: Overlay {
    /// What the item's getter would give.
    #[inline(never)]
    fn get<N>(&self, item: N) -> Got<'_, N::Certainty, N::Kind>
    where
        N: Names<Self, Kind: Readable, Certainty: Then<<N::Kind as Readable>::Certainty>>,
    {
        let area = Self::backing(self);
        N::Certainty::then(item.find(self), |found| {
            N::Kind::read(found.item, (!found.is_null(area)).then(|| &area[found.range()]))
        })
    }

    /// `ADD amount TO items ON SIZE ERROR`, for one item or a tuple of them. For ROUNDED or GIVING, use `compute`.
    ///
    /// # Errors
    /// On a size error or an invalid operand.
    fn add<Count>(
        &mut self,
        items: impl Adjusted<Self, Count>,
        amount: impl NumberIn<Self>,
    ) -> Result<(), Error> {
        items.adjust(self, Operator::Add, amount, OnSizeError::Fail)
    }

    /// ADD without ON SIZE ERROR: a sum that does not fit loses its high digits.
    ///
    /// # Errors
    /// On an invalid operand.
    fn add_truncating<Count>(
        &mut self,
        items: impl Adjusted<Self, Count>,
        amount: impl NumberIn<Self>,
    ) -> Result<(), Error> {
        items.adjust(self, Operator::Add, amount, OnSizeError::Truncate)
    }

    /// `SUBTRACT amount FROM items ON SIZE ERROR`.
    ///
    /// # Errors
    /// On a size error or an invalid operand.
    fn subtract<Count>(
        &mut self,
        items: impl Adjusted<Self, Count>,
        amount: impl NumberIn<Self>,
    ) -> Result<(), Error> {
        items.adjust(self, Operator::Subtract, amount, OnSizeError::Fail)
    }

    /// SUBTRACT without ON SIZE ERROR.
    ///
    /// # Errors
    /// On an invalid operand.
    fn subtract_truncating<Count>(
        &mut self,
        items: impl Adjusted<Self, Count>,
        amount: impl NumberIn<Self>,
    ) -> Result<(), Error> {
        items.adjust(self, Operator::Subtract, amount, OnSizeError::Truncate)
    }

    /// `ADD CORRESPONDING from TO to ON SIZE ERROR`. `from` is one of its groups, or another record.
    ///
    /// # Errors
    /// On an invalid number; or on a size error, when the items that fit are still stored.
    fn add_corresponding(
        &mut self,
        to: impl Names<Self>,
        from: impl IsOperand<Self>,
    ) -> Result<(), Error> {
        adjust_corresponding(self, to, Operator::Add, from, OnSizeError::Fail)
    }

    /// ADD CORRESPONDING without ON SIZE ERROR.
    ///
    /// # Errors
    /// On an invalid number.
    fn add_corresponding_truncating(
        &mut self,
        to: impl Names<Self>,
        from: impl IsOperand<Self>,
    ) -> Result<(), Error> {
        adjust_corresponding(self, to, Operator::Add, from, OnSizeError::Truncate)
    }

    /// `SUBTRACT CORRESPONDING from FROM to ON SIZE ERROR`. `from` is one of its groups, or another record.
    ///
    /// # Errors
    /// On an invalid number; or on a size error, when the items that fit are still stored.
    fn subtract_corresponding(
        &mut self,
        to: impl Names<Self>,
        from: impl IsOperand<Self>,
    ) -> Result<(), Error> {
        adjust_corresponding(self, to, Operator::Subtract, from, OnSizeError::Fail)
    }

    /// SUBTRACT CORRESPONDING without ON SIZE ERROR.
    ///
    /// # Errors
    /// On an invalid number.
    fn subtract_corresponding_truncating(
        &mut self,
        to: impl Names<Self>,
        from: impl IsOperand<Self>,
    ) -> Result<(), Error> {
        adjust_corresponding(self, to, Operator::Subtract, from, OnSizeError::Truncate)
    }

    /// `DIVIDE dividend BY divisor GIVING quotient REMAINDER remainder ON SIZE ERROR`.
    ///
    /// # Errors
    /// On a size error, a zero divisor or an invalid operand. As in COBOL, if only the remainder does not fit, the
    /// quotient is stored.
    fn divide<Q, R>(
        &mut self,
        (quotient, remainder): (Q, R),
        dividend: impl NumberIn<Self>,
        divisor: impl NumberIn<Self>,
        rounding: Rounding,
    ) -> Result<(), Error>
    where
        Q: Names<Self, Kind: Computes<Expression>>,
        R: Names<Self, Kind: Computes<Expression>>,
    {
        arithmetic::divide(
            self,
            Results { quotient, remainder },
            (dividend, divisor),
            rounding,
            OnSizeError::Fail,
        )
    }

    /// DIVIDE with REMAINDER, and without ON SIZE ERROR.
    ///
    /// # Errors
    /// On a zero divisor or an invalid operand.
    fn divide_truncating<Q, R>(
        &mut self,
        (quotient, remainder): (Q, R),
        dividend: impl NumberIn<Self>,
        divisor: impl NumberIn<Self>,
        rounding: Rounding,
    ) -> Result<(), Error>
    where
        Q: Names<Self, Kind: Computes<Expression>>,
        R: Names<Self, Kind: Computes<Expression>>,
    {
        arithmetic::divide(
            self,
            Results { quotient, remainder },
            (dividend, divisor),
            rounding,
            OnSizeError::Truncate,
        )
    }

    /// `MOVE CORRESPONDING from TO to`, between two of its groups.
    ///
    /// # Errors
    /// If any of those MOVEs would fail.
    fn assign_corresponding_within(
        &mut self,
        to: impl Names<Self>,
        from: impl Names<Self>,
    ) -> Result<(), Error> {
        let (to, from) = (to.locate(self)?, from.locate(self)?);
        corresponding_within(Self::backing_mut(self), &to, &from)
    }

    /// Carries out a `string`, an `unstring`, an `inspect`
    /// or an `initialize`. The first two give an `Overflow`.
    ///
    /// # Errors
    /// If an operand is invalid, is out of range or is not allowed there, or a pointer or a counter is too small.
    #[inline(never)]
    fn run<S: Statement<Self>>(&mut self, statement: S) -> Result<S::Outcome, Error> {
        statement.run(self)
    }

    /// COBOL's comparison. Numbers go by value. Text goes by its bytes, with the shorter filled out with spaces.
    ///
    /// # Errors
    /// If a number is invalid, or COBOL does not compare such operands.
    #[inline(never)]
    fn compare(
        &self,
        left: impl IsOperand<Self>,
        right: impl IsOperand<Self>,
    ) -> Result<Ordering, Error> {
        let [first, second] = [left.quick_number(self), right.quick_number(self)];
        if first.units != UNKNOWN_UNITS
            && second.units != UNKNOWN_UNITS
            && first.places == second.places
        {
            return Ok(first.units.cmp(&second.units));
        }
        let charset = Self::SCHEMA.encoding.charset();
        conditions::compare(&left.source(self)?, &right.source(self)?, Self::backing(self), charset)
    }

    /// How a number or an expression compares with zero. `IF A + B > C` is `sign(A + B - C)?.is_gt()`.
    ///
    /// # Errors
    /// On a zero divisor or an invalid operand.
    #[inline(never)]
    fn sign(&self, value: impl NumberIn<Self>) -> Result<Ordering, Error> {
        arithmetic::sign::<Self>(&value.term(self)?)
    }

    /// Whether a level 88 holds.
    #[inline(never)]
    fn is<P: Names<Self>, const NUMBER: usize>(
        &self,
        name: Identifier<P, Condition<NUMBER>>,
    ) -> Checked<P, Self, bool> {
        let area = Self::backing(self);
        let holds =
            |node: &Node, bytes| node.conditions[NUMBER].holds(node.declared_format(), bytes);
        match name.plain(self) {
            Some(item) => P::Certainty::success(holds(item.node, item.bytes(area))),
            None => P::Certainty::map(name.find(self), |item| {
                holds(item.item.node(), &area[item.range()])
            }),
        }
    }

    /// `SET name TO TRUE`.
    ///
    /// # Errors
    /// If its first value does not fit its item.
    fn set<P: Names<Self>, const NUMBER: usize>(
        &mut self,
        name: Identifier<P, Condition<NUMBER>>,
    ) -> Result<(), Error> {
        store_condition(self, name, |node| {
            node.conditions[NUMBER].when_true.ok_or(Fault::NoTrueValue)
        })
    }

    /// `SET name TO FALSE`.
    ///
    /// # Errors
    /// If it has no FALSE value.
    fn unset<P: Names<Self>, const NUMBER: usize>(
        &mut self,
        name: Identifier<P, Condition<NUMBER>>,
    ) -> Result<(), Error> {
        store_condition(self, name, |node| {
            node.conditions[NUMBER].when_false.ok_or(Fault::NoFalseValue)
        })
    }

    /// `IS NUMERIC`. Text, a part and a group must be all digits. A number must have valid digits and a valid sign.
    fn is_numeric<N: Names<Self>>(&self, item: N) -> Checked<N, Self, bool> {
        N::Certainty::map(item.find(self), |item| {
            conditions::is_numeric(&item, Self::backing(self))
        })
    }

    /// `IS ALPHABETIC`: all spaces, A to Z and a to z.
    fn is_alphabetic<N: Names<Self>>(&self, item: N) -> Checked<N, Self, bool> {
        self.is_class(item, |character| character == ' ' || character.is_ascii_alphabetic())
    }

    /// `IS ALPHABETIC-UPPER`.
    fn is_alphabetic_upper<N: Names<Self>>(&self, item: N) -> Checked<N, Self, bool> {
        self.is_class(item, |character| character == ' ' || character.is_ascii_uppercase())
    }

    /// `IS ALPHABETIC-LOWER`.
    fn is_alphabetic_lower<N: Names<Self>>(&self, item: N) -> Checked<N, Self, bool> {
        self.is_class(item, |character| character == ' ' || character.is_ascii_lowercase())
    }

    /// A CLASS of SPECIAL-NAMES: whether every character passes the test.
    fn is_class<N: Names<Self>>(&self, item: N, test: fn(char) -> bool) -> Checked<N, Self, bool> {
        N::Certainty::map(item.find(self), |item| {
            conditions::is_class(&item, Self::backing(self), test)
        })
    }
}

impl<G: Overlay + ?Sized> Statements for G {}

#[inline(never)]
fn store_condition<G: Overlay + ?Sized>(
    owner: &mut G,
    name: impl Names<G>,
    value_of: fn(&Node) -> Result<Literal, Fault>,
) -> Result<(), Error> {
    let item = name.locate_receiver(owner)?;
    item.check_keeps_counts()?;
    let value = value_of(item.item.node()).map_err(|fault| item.item.node().error(fault, &[]))?;
    value.store(&mut G::backing_mut(owner)[item.range()]);
    Ok(())
}
