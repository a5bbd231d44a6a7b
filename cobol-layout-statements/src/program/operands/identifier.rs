//! An item, with whatever says where it is: its storage, subscripts, qualifiers and reference modifier.

use crate::number::Quick;
use crate::record::{
    Category, Certainty, Checked, Effect, Evaluates, IsOperand, Located, Names, Origin, PlainItem,
    QuickTerm, Resolves, SendsIn, Source, quick_value,
};
use cobol_layout_runtime::internal::{IntoTerm, NumberOperand, Numeric, Overlay};
use cobol_layout_runtime::{Error, Expression};
use core::fmt;
use core::marker::PhantomData;

/// An item of the [`kind`](cobol_layout_runtime::kind) `K`. `P` is the way to it, which is followed only when a
/// statement runs.
#[must_use = "an operand does nothing until it is given to a statement"]
pub struct Identifier<P, K> {
    pub(super) path: P,
    kind: PhantomData<fn() -> K>,
}

impl<P, K> Identifier<P, K> {
    pub(super) const fn new(path: P) -> Self {
        Self { path, kind: PhantomData }
    }
}

/// For tests, which choose their items at run time.
pub const fn identifier<P, K>(path: P) -> Identifier<P, K> {
    Identifier::new(path)
}

impl<P: Copy, K> Clone for Identifier<P, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Copy, K> Copy for Identifier<P, K> {}

impl<P, K> fmt::Debug for Identifier<P, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Identifier").finish_non_exhaustive()
    }
}

/// A subscript or a part may be out of range.
pub struct Doubtful;

impl Certainty for Doubtful {
    type Checked<T> = Result<T, Error>;

    fn map<T, U>(checked: Result<T, Error>, change: impl FnOnce(T) -> U) -> Result<U, Error> {
        checked.map(change)
    }

    fn into_result<T>(checked: Result<T, Error>) -> Result<T, Error> {
        checked
    }

    fn success<T>(value: T) -> Result<T, Error> {
        Ok(value)
    }
}

impl<G: ?Sized, P: Names<G>, K> Names<G> for Identifier<P, K> {
    type Kind = K;
    type Certainty = P::Certainty;

    #[inline]
    fn find(self, owner: &G) -> Checked<P, G, Located> {
        self.path.find(owner)
    }

    #[inline]
    fn plain(self, owner: &G) -> Option<PlainItem> {
        self.path.plain(owner)
    }

    fn locate(self, owner: &G) -> Result<Located, Error> {
        self.path.locate(owner)
    }

    fn locate_receiver(self, owner: &G) -> Result<Located, Error> {
        self.path.locate_receiver(owner)
    }
}

impl<G: Overlay + ?Sized, P: Names<G>, K> IsOperand<G> for Identifier<P, K> {
    fn source(&self, owner: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Inside(self.locate(owner)?).into())
    }

    #[inline]
    fn quick_number(&self, owner: &G) -> Quick {
        quick_value(*self, owner)
    }
}

impl<G: Overlay + ?Sized, P: Names<G>, K: Category> SendsIn<G> for Identifier<P, K> {
    type Category = K::Of;

    fn send(self, owner: &mut G, to: &Located) -> Result<(), Error> {
        let from = self.locate(owner)?;
        to.receive_within(G::backing_mut(owner), &from, Effect::Store)
    }

    #[inline]
    fn send_quickly(&self, owner: &mut G, to: PlainItem) -> bool {
        self.plain(owner).is_some_and(|from| to.receive_within(G::backing_mut(owner), from))
    }
}

impl<G: Overlay + ?Sized, P: Names<G>, K: Numeric> Evaluates<G> for Identifier<P, K> {
    type Value = Expression;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, P, K> {
        quick_value(*self, owner)
    }

    fn evaluate(self, owner: &G) -> Result<Expression, Error> {
        Ok(self.locate(owner)?.value(G::backing(owner)))
    }
}

impl<G: Overlay + ?Sized, P: Names<G>, K: Numeric> Resolves<G> for Identifier<P, K> {
    type Term = NumberOperand;

    #[inline]
    fn quick(&self, owner: &G) -> impl QuickTerm + use<G, P, K> {
        quick_value(*self, owner)
    }

    fn resolve(self, owner: &G) -> Result<NumberOperand, Error> {
        self.evaluate(owner).map(|value| value.0)
    }
}

impl<P, K: Numeric> IntoTerm for Identifier<P, K> {
    type Term = Self;

    #[inline]
    fn into_term(self) -> Self {
        self
    }
}

cobol_layout_runtime::__operators!([P, K: Numeric] Identifier<P, K>);
