//! ADD, SUBTRACT, DIVIDE with REMAINDER, and the sign of an expression.

use crate::number::Precision;
use crate::program::integer::NumberIn;
use crate::record::Saved;
use crate::record::{
    ArithmeticTerm, Compute, Computes, Evaluates, Located, Many, Names, OnSizeError, One, Several,
    quick_value, store_each,
};
use cobol_layout_runtime::internal::{
    Fault, Nature, NumberOperand, Operation, Operator, Overlay, Wide,
};
use cobol_layout_runtime::{Error, Expression, Rounding};
use core::cmp::Ordering;

/// What ADD and SUBTRACT change.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot receive a result in `{G}`",
    note = "give a numeric item of the same record, or a tuple of 2 to 8"
)]
pub trait Adjusted<G: Overlay + ?Sized, Count> {
    fn adjust(
        self,
        owner: &mut G,
        operator: Operator,
        amount: impl NumberIn<G>,
        on_size_error: OnSizeError,
    ) -> Result<(), Error>;
}

impl<G: Overlay + ?Sized, N: Names<G, Kind: Computes<Expression>>> Adjusted<G, One> for N {
    #[inline]
    fn adjust(
        self,
        owner: &mut G,
        operator: Operator,
        amount: impl NumberIn<G>,
        on_size_error: OnSizeError,
    ) -> Result<(), Error> {
        adjust(owner, self, operator, amount, on_size_error)
    }
}

macro_rules! tuples {
    ($(($($name:ident)*))*) => {$(
        impl<Owner: Overlay + ?Sized, $($name),*> Adjusted<Owner, Many> for ($($name,)*)
        where
            Self: Several<Owner>,
        {
            fn adjust(self, owner: &mut Owner, operator: Operator, amount: impl NumberIn<Owner>, on_size_error: OnSizeError) -> Result<(), Error> {
                let amount = amount.term(owner)?;
                store_each(owner, self, |to, area| change(to, area, operator, amount, on_size_error))
            }
        }
    )*};
}

tuples!((A B) (A B C) (A B C D) (A B C D E) (A B C D E F) (A B C D E F G) (A B C D E F G H));

/// Adds to an item that has been found, or subtracts from it.
pub fn change(
    to: &Located,
    area: &mut [u8],
    operator: Operator,
    amount: impl ArithmeticTerm,
    on_size_error: OnSizeError,
) -> Result<(), Error> {
    let term = Operation(to.value(area).0, operator, amount);
    Compute::new(to.item, Rounding::Truncation, on_size_error).run(&mut area[to.range()], &term)
}

#[inline(never)]
fn adjust<G: Overlay + ?Sized>(
    owner: &mut G,
    item: impl Names<G>,
    operator: Operator,
    amount: impl NumberIn<G>,
    on_size_error: OnSizeError,
) -> Result<(), Error> {
    let term = Operation(quick_value(item, owner), operator, Evaluates::quick(&amount, owner));
    if let Some(to) = item.plain(owner)
        && to.compute(G::backing_mut(owner), term, G::SCHEMA.arithmetic, Rounding::Truncation)
    {
        return Ok(());
    }
    let to = item.locate(owner)?;
    to.check_keeps_counts()?;
    let amount = amount.term(owner)?;
    change(&to, G::backing_mut(owner), operator, amount, on_size_error)
}

/// The two receivers of a DIVIDE.
pub struct Results<Q, R> {
    pub quotient: Q,
    pub remainder: R,
}

#[inline(never)]
pub fn divide<G: Overlay + ?Sized>(
    owner: &mut G,
    results: Results<impl Names<G>, impl Names<G>>,
    (dividend, divisor): (impl NumberIn<G>, impl NumberIn<G>),
    rounding: Rounding,
    on_size_error: OnSizeError,
) -> Result<(), Error> {
    let (dividend, divisor, to) =
        (dividend.term(owner)?, divisor.term(owner)?, results.quotient.locate(owner)?);
    let (division, node) = (Operation(dividend, Operator::Divide, divisor), to.item.node());
    let (Some(picture), Nature::Fixed) = (node.format.digits(), division.nature()) else {
        return Err(node.error(Fault::FloatRemainder, &[]));
    };
    // The remainder goes by a quotient that is never rounded.
    let cut = Compute::new(to.item, Rounding::Truncation, on_size_error)
        .result(&division, picture.scale.into());
    let cut = NumberOperand::literal(cut.map_err(|fault| node.error(fault, &[]))?);
    let rest = Operation(dividend, Operator::Subtract, Operation(divisor, Operator::Multiply, cut));

    to.check_keeps_counts()?;
    let saved = Saved::of(&to, G::backing(owner))?;
    Compute::new(to.item, rounding, on_size_error)
        .run(&mut G::backing_mut(owner)[to.range()], &division)?;
    // Its subscript may be the quotient.
    let to = results.remainder.locate(owner).and_then(|to| to.check_keeps_counts().map(|()| to));
    let to = to.inspect_err(|_| saved.restore(G::backing_mut(owner)))?;
    Compute::new(to.item, Rounding::Truncation, on_size_error)
        .run(&mut G::backing_mut(owner)[to.range()], &rest)
}

pub fn sign<G: Overlay + ?Sized>(term: &impl ArithmeticTerm) -> Result<Ordering, Error> {
    let arithmetic = match term.nature() {
        Nature::Fixed => G::SCHEMA.arithmetic,
        Nature::ExactFloat => G::SCHEMA.arithmetic.unbounded(),
        Nature::Float => {
            let value = term.floating().map_err(Error::new)?;
            return value.partial_cmp(&0.0).ok_or_else(|| Error::new(Fault::NotFinite));
        }
    };
    let precision = Precision { arithmetic, most_places: term.most_places(), has_size_error: true };
    term.fixed::<Wide>(precision).map(|value| value.sign()).map_err(Error::new)
}
