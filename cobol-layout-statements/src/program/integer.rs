//! Numbers that a statement needs for its own work: subscripts, positions, exponents, pointers and counters.

use crate::record::{
    ArithmeticTerm, Compute, Effect, Evaluates, Item, Located, OnSizeError, QuickTerm, Saved,
};
use cobol_layout_runtime::internal::{
    Fault, IntoTerm, Number, NumberOperand, Operation, Operator, Overlay, UNKNOWN_UNITS,
};
use cobol_layout_runtime::{Error, Rounding};

/// Enough to see that a quotient is not whole.
const CHECKED_PLACES: i32 = 9;

/// A numeric item of `G`, a Rust number, a numeric function, or an expression of those.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no number or expression in `{G}`",
    note = "use a numeric item of the same record, another's `value`, an integer or a `Decimal`"
)]
pub trait NumberIn<G: Overlay + ?Sized>: Evaluates<G> + Copy {
    type Term: ArithmeticTerm;
    const IS_LITERAL: bool;

    /// With its items read, and found valid.
    fn term(self, owner: &G) -> Result<Self::Term, Error>;

    /// As a subscript or in a reference modifier, where COBOL drops a fraction.
    #[inline]
    fn position(self, owner: &G) -> Result<i128, Error> {
        let quick = self.quick(owner).value(G::SCHEMA.arithmetic, 0);
        if quick.places == 0 && quick.units != UNKNOWN_UNITS {
            return Ok(quick.units.into());
        }
        worked_out::<G>(&self.term(owner)?, 0)?
            .scaled_at(0, Rounding::Truncation)
            .map_err(Error::new)
    }

    /// Where a fraction would change the result.
    fn whole(self, owner: &G) -> Result<i128, Error> {
        let term = self.term(owner)?;
        let number = term.as_number().map_or_else(|| worked_out::<G>(&term, CHECKED_PLACES), Ok)?;
        number
            .scaled_at(0, Rounding::Prohibited)
            .map_err(|_| Error::new(Fault::NotWhole).refusing(number.reduced()))
    }
}

impl<G, V> NumberIn<G> for V
where
    G: Overlay + ?Sized,
    V: Evaluates<G, Value: IntoTerm<Term: ArithmeticTerm>> + Copy,
{
    type Term = <V::Value as IntoTerm>::Term;
    const IS_LITERAL: bool = <V::Value as IntoTerm>::IS_LITERAL;

    fn term(self, owner: &G) -> Result<Self::Term, Error> {
        let term = self.evaluate(owner)?.into_term();
        term.check().map(|()| term)
    }
}

/// An expression's value, cut to so many places.
pub fn worked_out<G: Overlay + ?Sized>(
    term: &impl ArithmeticTerm,
    places: i32,
) -> Result<Number, Error> {
    let statement =
        Compute::new(Item::new(G::SCHEMA, G::INDEX), Rounding::Truncation, OnSizeError::Fail);
    statement.result(term, places).map_err(Error::new)
}

/// The value of a POINTER.
pub fn read_counter(counter: &Located, area: &[u8]) -> Result<i128, Error> {
    let term = counter.value(area).0;
    term.check()?;
    let whole = term.as_number().and_then(|number| number.scaled_at(0, Rounding::Prohibited).ok());
    whole.ok_or_else(|| counter.item.node().error(Fault::NotWhole, &[]))
}

fn count_operand(count: usize) -> NumberOperand {
    NumberOperand::literal(Number::new(count as i128, 0))
}

/// A count that does not fit is an error, where a compiler would drop its high digits.
pub fn set_counter(
    counter: &Located,
    area: &mut [u8],
    count: usize,
    effect: Effect,
) -> Result<(), Error> {
    store(counter, area, &count_operand(count), effect)
}

pub fn add_to_counter(
    counter: &Located,
    area: &mut [u8],
    count: usize,
    effect: Effect,
) -> Result<(), Error> {
    let sum = Operation(counter.value(area).0, Operator::Add, count_operand(count));
    store(counter, area, &sum, effect)
}

fn store(
    counter: &Located,
    area: &mut [u8],
    term: &impl ArithmeticTerm,
    effect: Effect,
) -> Result<(), Error> {
    counter.check_keeps_counts()?;
    let saved = Saved::of(counter, area)?;
    Compute::new(counter.item, Rounding::Truncation, OnSizeError::Fail)
        .run(&mut area[counter.range()], term)?;
    if effect == Effect::Try {
        saved.restore(area);
    }
    Ok(())
}
