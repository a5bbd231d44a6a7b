//! Functions whose result is a number.

use crate::number::Quick;
use crate::program::characters::{Characters, own_charset};
use crate::program::integer::NumberIn;
use crate::program::operands::sender;
use crate::record::{Evaluates, IsOperand, Origin, QuickTerm, Resolves, Sending, Source, category};
use cobol_layout_runtime::internal::{Fault, IntoTerm, Nature, Number, NumberOperand, Overlay};
use cobol_layout_runtime::{Date, Error, Expression};

/// A function whose result is a number. It can be part of an expression, be moved, and be compared.
#[derive(Clone, Copy, Debug)]
#[must_use = "a function does nothing until it is given to a statement"]
pub struct NumericFunction<F>(pub(super) F);

pub trait Function<G: ?Sized> {
    const NATURE: Nature = Nature::Fixed;

    fn result(&self, owner: &G) -> Result<Number, Error>;
}

impl<G: ?Sized, F: Function<G>> Resolves<G> for NumericFunction<F> {
    type Term = NumberOperand;

    fn quick(&self, _: &G) -> impl QuickTerm + use<G, F> {
        Quick::UNKNOWN
    }

    fn resolve(self, owner: &G) -> Result<NumberOperand, Error> {
        let number = self.0.result(owner)?;
        Ok(NumberOperand::worked_out(number, (number.digits() - number.scale).max(1), F::NATURE))
    }
}

impl<G: ?Sized, F: Function<G>> Evaluates<G> for NumericFunction<F> {
    type Value = Expression;

    fn quick(&self, _: &G) -> impl QuickTerm + use<G, F> {
        Quick::UNKNOWN
    }

    fn evaluate(self, owner: &G) -> Result<Expression, Error> {
        self.resolve(owner).map(Expression)
    }
}

impl<G: ?Sized, F: Function<G>> IsOperand<G> for NumericFunction<F> {
    fn source(&self, owner: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Outside(Sending::Number(self.0.result(owner)?)).into())
    }
}

impl<F> IntoTerm for NumericFunction<F> {
    type Term = Self;

    fn into_term(self) -> Self {
        self
    }
}

cobol_layout_runtime::__operators!([F] NumericFunction<F>);
sender!([F] NumericFunction<F>: category::Other);

#[derive(Clone, Copy, Debug)]
pub struct Length<V>(V);

/// `FUNCTION LENGTH`: how many character positions an item or a function's text has now.
pub const fn length<V>(text: V) -> NumericFunction<Length<V>> {
    NumericFunction(Length(text))
}

impl<G: Overlay + ?Sized, V: IsOperand<G>> Function<G> for Length<V> {
    fn result(&self, owner: &G) -> Result<Number, Error> {
        let source = self.0.source(owner)?;
        let len = match source.origin {
            Origin::Inside(item) if !item.item.format().is_characters() => item.len,
            _ => {
                let charset = own_charset(&source).unwrap_or(G::SCHEMA.encoding.charset());
                Characters::of(&source, G::backing(owner), charset)?.len()
            }
        };
        Ok(Number::new(len as i128, 0))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Modulo<A, B>(A, B);

/// `FUNCTION MOD`, of two integers. The result has the divisor's sign, so that of -11 and 5 is 4.
pub const fn modulo<A, B>(dividend: A, divisor: B) -> NumericFunction<Modulo<A, B>> {
    NumericFunction(Modulo(dividend, divisor))
}

impl<G: Overlay + ?Sized, A: NumberIn<G>, B: NumberIn<G>> Function<G> for Modulo<A, B> {
    fn result(&self, owner: &G) -> Result<Number, Error> {
        let (dividend, divisor) = (self.0.whole(owner)?, self.1.whole(owner)?);
        let rest =
            dividend.checked_rem_euclid(divisor).ok_or_else(|| Error::new(Fault::ZeroDivisor))?;
        Ok(Number::new(if divisor < 0 && rest != 0 { rest + divisor } else { rest }, 0))
    }
}

/// One of the four that turn a day into another integer.
#[derive(Clone, Copy, Debug)]
pub struct OfDay<V>(V, fn(u32) -> Option<u32>);

impl<G: Overlay + ?Sized, V: NumberIn<G>> Function<G> for OfDay<V> {
    fn result(&self, owner: &G) -> Result<Number, Error> {
        let argument = self.0.whole(owner)?;
        let result = u32::try_from(argument).ok().and_then(self.1);
        result
            .map(|day| Number::new(day.into(), 0))
            .ok_or_else(|| Error::new(Fault::NoSuchDay).refusing(argument))
    }
}

/// COBOL's day 1 is 1601-01-01.
const INTEGER_OF_1970: i32 = 134_775;

fn integer_of(date: Option<Date>) -> Option<u32> {
    u32::try_from(date?.days_since_1970() + INTEGER_OF_1970).ok().filter(|&day| day > 0)
}

fn date_of(integer: u32) -> Option<Date> {
    Date::from_days_since_1970(
        i32::try_from(integer).ok().filter(|&day| day > 0)? - INTEGER_OF_1970,
    )
}

/// `FUNCTION INTEGER-OF-DATE`: the number of the day YYYYMMDD. Day 1 is 1601-01-01.
pub const fn integer_of_date<V>(date: V) -> NumericFunction<OfDay<V>> {
    NumericFunction(OfDay(date, |date| {
        integer_of(Date::new(
            (date / 10_000).try_into().ok()?,
            (date / 100 % 100) as u8,
            (date % 100) as u8,
        ))
    }))
}

/// `FUNCTION INTEGER-OF-DAY`: the same for YYYYDDD.
pub const fn integer_of_day<V>(day: V) -> NumericFunction<OfDay<V>> {
    NumericFunction(OfDay(day, |day| {
        integer_of(Date::from_day_of_year((day / 1000).try_into().ok()?, (day % 1000) as u16))
    }))
}

/// `FUNCTION DATE-OF-INTEGER`: YYYYMMDD.
pub const fn date_of_integer<V>(integer: V) -> NumericFunction<OfDay<V>> {
    NumericFunction(OfDay(integer, |integer| {
        let date = date_of(integer)?;
        Some(
            u32::from(date.year()) * 10_000 + u32::from(date.month()) * 100 + u32::from(date.day()),
        )
    }))
}

/// `FUNCTION DAY-OF-INTEGER`: YYYYDDD.
pub const fn day_of_integer<V>(integer: V) -> NumericFunction<OfDay<V>> {
    NumericFunction(OfDay(integer, |integer| {
        date_of(integer).map(|date| u32::from(date.year()) * 1000 + u32::from(date.day_of_year()))
    }))
}
