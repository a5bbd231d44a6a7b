//! INSPECT, as it is written.

mod scan;

use crate::program::clauses::{
    Clauses, Keyword, NO_OPERAND, Occurrences, Receiver, Statement, Subject, With, stage,
};
use cobol_layout_runtime::Error;

/// An INSPECT statement, which [`inspect`] starts.
#[derive(Clone, Copy, Debug)]
#[must_use = "a statement does nothing until it is given to `run`"]
pub struct Inspect<C, Stage>(C, Stage);

/// Starts an INSPECT, as in `inspect(LINE).tallying(N).for_all(",").before(".").replacing_leading(SPACES, ZEROS)`.
///
/// A counter is added to, and not set.
pub const fn inspect<V>(subject: V) -> Inspect<Subject<V>, stage::Start> {
    Inspect(Subject(subject), stage::Start)
}

/// A stage at which a counter can come.
pub trait TakesCounter {}
impl TakesCounter for stage::Start {}
impl TakesCounter for stage::Tallying {}

/// A stage that has a counter.
pub trait Counts {}
impl Counts for stage::Counter {}
impl Counts for stage::Tallying {}

/// A stage at which REPLACING can come.
pub trait TakesReplacing {}
impl TakesReplacing for stage::Start {}
impl TakesReplacing for stage::Tallying {}
impl TakesReplacing for stage::Replacing {}

/// A stage that ends with a whole phrase.
pub trait HasPhrase {}
impl HasPhrase for stage::Tallying {}
impl HasPhrase for stage::Replacing {}
impl HasPhrase for stage::Converting {}

impl<C, Stage: TakesCounter> Inspect<C, Stage> {
    /// `TALLYING`, or its next counter.
    pub fn tallying<N>(self, counter: N) -> Inspect<With<C, Receiver<N>>, stage::Counter> {
        Inspect(With(self.0, Keyword::Tallying, Receiver(counter)), stage::Counter)
    }
}

impl<C, Stage: Counts> Inspect<C, Stage> {
    fn count<V>(self, which: Occurrences, pattern: V) -> Inspect<With<C, V>, stage::Tallying> {
        Inspect(With(self.0, Keyword::For(which), pattern), stage::Tallying)
    }

    /// `FOR ALL`.
    pub fn for_all<V>(self, pattern: V) -> Inspect<With<C, V>, stage::Tallying> {
        self.count(Occurrences::All, pattern)
    }

    /// `FOR LEADING`.
    pub fn for_leading<V>(self, pattern: V) -> Inspect<With<C, V>, stage::Tallying> {
        self.count(Occurrences::Leading, pattern)
    }

    /// `FOR TRAILING`, which does what LEADING does on `FUNCTION REVERSE`.
    pub fn for_trailing<V>(self, pattern: V) -> Inspect<With<C, V>, stage::Tallying> {
        self.count(Occurrences::Trailing, pattern)
    }

    /// `FOR CHARACTERS`.
    pub fn for_characters(self) -> Inspect<With<C, &'static str>, stage::Tallying> {
        self.count(Occurrences::Characters, NO_OPERAND)
    }
}

type Replacing<C, V, B> = Inspect<With<With<C, V>, B>, stage::Replacing>;

impl<C, Stage: TakesReplacing> Inspect<C, Stage> {
    fn replace<V, B>(self, which: Occurrences, pattern: V, by: B) -> Replacing<C, V, B> {
        Inspect(
            With(With(self.0, Keyword::Replacing(which), pattern), Keyword::By, by),
            stage::Replacing,
        )
    }

    /// `REPLACING ALL .. BY`.
    pub fn replacing_all<V, B>(self, pattern: V, by: B) -> Replacing<C, V, B> {
        self.replace(Occurrences::All, pattern, by)
    }

    /// `REPLACING LEADING .. BY`.
    pub fn replacing_leading<V, B>(self, pattern: V, by: B) -> Replacing<C, V, B> {
        self.replace(Occurrences::Leading, pattern, by)
    }

    /// `REPLACING TRAILING .. BY`.
    pub fn replacing_trailing<V, B>(self, pattern: V, by: B) -> Replacing<C, V, B> {
        self.replace(Occurrences::Trailing, pattern, by)
    }

    /// `REPLACING FIRST .. BY`.
    pub fn replacing_first<V, B>(self, pattern: V, by: B) -> Replacing<C, V, B> {
        self.replace(Occurrences::First, pattern, by)
    }

    /// `REPLACING CHARACTERS BY`.
    pub fn replacing_characters<B>(self, by: B) -> Replacing<C, &'static str, B> {
        self.replace(Occurrences::Characters, NO_OPERAND, by)
    }
}

impl<C> Inspect<C, stage::Start> {
    /// `CONVERTING .. TO`.
    pub fn converting<V, B>(
        self,
        from: V,
        to: B,
    ) -> Inspect<With<With<C, V>, B>, stage::Converting> {
        Inspect(With(With(self.0, Keyword::Converting, from), Keyword::By, to), stage::Converting)
    }
}

impl<C, Stage: HasPhrase> Inspect<C, Stage> {
    /// `BEFORE INITIAL`, for the phrase before it.
    pub fn before<V>(self, delimiter: V) -> Inspect<With<C, V>, Stage> {
        Inspect(With(self.0, Keyword::Before, delimiter), self.1)
    }

    /// `AFTER INITIAL`, for the phrase before it.
    pub fn after<V>(self, delimiter: V) -> Inspect<With<C, V>, Stage> {
        Inspect(With(self.0, Keyword::After, delimiter), self.1)
    }
}

impl<G: ?Sized, C: Clauses<G>, Stage: HasPhrase> Statement<G> for Inspect<C, Stage> {
    type Outcome = ();

    fn run(&self, owner: &mut G) -> Result<(), Error> {
        self.0.run(owner, None, scan::inspect)
    }
}
