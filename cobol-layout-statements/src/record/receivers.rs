//! The receivers of one result: an item, or a tuple of items.

use super::compute::{Compute, Computes, OnSizeError};
use super::evaluate::Evaluates;
use super::located::Located;
use super::names::Names;
use super::saved::Saved;
use super::term::ArithmeticTerm;
use crate::number::{Intermediate, Magnitude, Precision};
use cobol_layout_runtime::internal::{Fault, IntoTerm, Nature, Overlay};
use cobol_layout_runtime::{Error, Expression, Rounding};

const MOST_RECEIVERS: usize = 8;

/// These two keep the implementations for an item and for a tuple apart. The compiler infers which is meant.
pub struct One;
pub struct Many;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot receive a result in `{G}`",
    note = "give a numeric item of the same record, or a tuple of 2 to 8"
)]
pub trait Receivers<G: ?Sized, V, Count> {
    fn compute(
        self,
        owner: &mut G,
        value: V,
        rounding: Rounding,
        on_size_error: OnSizeError,
    ) -> Result<(), Error>;
}

/// A tuple of numeric items.
pub trait Several<G: ?Sized>: Copy {
    const COUNT: usize;

    fn locate_nth(self, position: usize, owner: &G) -> Result<Located, Error>;
}

macro_rules! tuples {
    ($($count:literal: $($name:ident $position:tt)*;)*) => {$(
        impl<Owner: ?Sized, $($name: Names<Owner, Kind: Computes<Expression>>),*> Several<Owner> for ($($name,)*) {
            const COUNT: usize = $count;

            fn locate_nth(self, position: usize, owner: &Owner) -> Result<Located, Error> {
                match position {
                    $($position => self.$position.locate(owner),)*
                    _ => unreachable!("a position is under the count"),
                }
            }
        }

        impl<Owner, Value, $($name),*> Receivers<Owner, Value, Many> for ($($name,)*)
        where
            Self: Several<Owner>,
            Owner: Overlay + ?Sized,
            Value: Evaluates<Owner, Value: IntoTerm<Term: ArithmeticTerm>>,
        {
            fn compute(self, owner: &mut Owner, value: Value, rounding: Rounding, on_size_error: OnSizeError) -> Result<(), Error> {
                let term = value.evaluate(owner)?.into_term();
                compute_each(owner, self, term, rounding, on_size_error)
            }
        }
    )*};
}

tuples! {
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
    7: A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
}

impl<G: Overlay + ?Sized, V: Evaluates<G>, N: Names<G>> Receivers<G, V, One> for N
where
    N::Kind: Computes<V::Value>,
{
    #[inline]
    fn compute(
        self,
        owner: &mut G,
        value: V,
        rounding: Rounding,
        on_size_error: OnSizeError,
    ) -> Result<(), Error> {
        compute(owner, self, value, rounding, on_size_error)
    }
}

#[inline(never)]
fn compute<G: Overlay + ?Sized, N: Names<G>, V: Evaluates<G>>(
    owner: &mut G,
    field: N,
    value: V,
    rounding: Rounding,
    on_size_error: OnSizeError,
) -> Result<(), Error>
where
    N::Kind: Computes<V::Value>,
{
    if let (Some(to), term) = (field.plain(owner), value.quick(owner))
        && to.compute(G::backing_mut(owner), term, const { G::SCHEMA.arithmetic }, rounding)
    {
        return Ok(());
    }
    let (value, to) = (value.evaluate(owner)?, field.locate(owner)?);
    to.check_keeps_counts()?;
    N::Kind::compute(
        Compute::new(to.item, rounding, on_size_error),
        &mut G::backing_mut(owner)[to.range()],
        value,
    )
}

#[inline(never)]
fn compute_each<G: Overlay + ?Sized, S: Several<G>>(
    owner: &mut G,
    receivers: S,
    term: impl ArithmeticTerm,
    rounding: Rounding,
    on_size_error: OnSizeError,
) -> Result<(), Error> {
    term.check()?;
    let mut shared = Shared { term, places: term.most_places(), nature: term.nature() };
    // A subscript that is out of range now is reported when its turn comes, unless it has been stored by then.
    for to in (0..S::COUNT).filter_map(|position| receivers.locate_nth(position, owner).ok()) {
        match to.item.node().format.digits() {
            Some(digits) => {
                let places = i32::from(digits.scale) + i32::from(rounding != Rounding::Truncation);
                shared.places = shared.places.max(places);
            }
            None => shared.nature = Nature::Float,
        }
    }
    store_each(owner, receivers, |to, area| {
        Compute::new(to.item, rounding, on_size_error).run(&mut area[to.range()], &shared)
    })
}

/// From left to right, so a later subscript can be an earlier receiver. As in COBOL, a size error leaves only its own
/// receiver as it was. Any other error leaves them all.
pub fn store_each<G: Overlay + ?Sized, S: Several<G>>(
    owner: &mut G,
    receivers: S,
    store: impl Fn(&Located, &mut [u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut stored, mut outcome) = ([const { None }; MOST_RECEIVERS], Ok(()));
    for position in 0..S::COUNT {
        let step = receivers.locate_nth(position, owner).and_then(|to| {
            to.check_keeps_counts()?;
            stored[position] = Some(Saved::of(&to, G::backing(owner))?);
            store(&to, G::backing_mut(owner))
        });
        if step.as_ref().is_err_and(|error| error.fault() != Fault::SizeError) {
            for saved in stored.iter().rev().flatten() {
                saved.restore(G::backing_mut(owner));
            }
            return step;
        }
        outcome = outcome.and(step);
    }
    outcome
}

/// An expression that is worked out as its most demanding receiver needs.
#[derive(Clone, Copy)]
struct Shared<T> {
    term: T,
    places: i32,
    nature: Nature,
}

impl<T: ArithmeticTerm> ArithmeticTerm for Shared<T> {
    fn check(&self) -> Result<(), Error> {
        self.term.check()
    }

    fn nature(&self) -> Nature {
        self.nature
    }

    fn most_places(&self) -> i32 {
        self.places
    }

    fn fixed<M: Magnitude>(&self, precision: Precision) -> Result<Intermediate<M>, Fault> {
        self.term.fixed(precision)
    }

    fn floating(&self) -> Result<f64, Fault> {
        self.term.floating()
    }
}
