//! ADD, SUBTRACT, DIVIDE with REMAINDER, and the sign of an expression.

use crate::number::Precision;
use crate::program::integer::{NumberIn, Saved};
use crate::record::{ArithmeticTerm, Compute, Evaluates, Names, OnSizeError, quick_value};
use cobol_layout_runtime::internal::{
    Fault, Nature, NumberOperand, Operation, Operator, Overlay, Wide,
};
use cobol_layout_runtime::{Error, Rounding};
use core::cmp::Ordering;

/// ADD or SUBTRACT.
#[inline(never)]
pub fn adjust<G: Overlay + ?Sized>(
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
    let term = Operation(to.value(G::backing(owner)).0, operator, amount.term(owner)?);
    Compute::new(to.item, Rounding::Truncation, on_size_error)
        .run(&mut G::backing_mut(owner)[to.range()], &term)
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
