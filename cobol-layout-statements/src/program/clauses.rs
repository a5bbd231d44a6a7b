//! A statement of many parts, as the list of its clauses.
//!
//! `string(A).and(B).delimited_by(" ").into(C)` builds the type `(((((), A), B), " "), C)`, with a keyword beside each
//! operand. To run it, every operand is first located, as COBOL does, and becomes a [`Clause`] on the stack. The code
//! that then reads the list is not generic, and allocates nothing.

use crate::record::{IsOperand, Located, Names, Origin, Source};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Overlay, Schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    /// What the statement is about; in STRING, each sender.
    Subject,
    DelimitedBy,
    DelimitedBySize,
    Into,
    DelimiterIn,
    CountIn,
    Pointer,
    Tallying,
    For(Occurrences),
    Replacing(Occurrences),
    Converting,
    By,
    Before,
    After,
    WithFiller,
    ToValue,
    ToDefault,
    ReplacingCategory(DataCategory),
}

/// The categories that `INITIALIZE .. REPLACING` can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DataCategory {
    /// `PIC A`.
    Alphabetic,
    /// `PIC X`.
    Alphanumeric,
    /// `PIC X` with `B`, `0` or `/`.
    AlphanumericEdited,
    /// `PIC G`.
    Dbcs,
    /// `PIC N`.
    National,
    /// `PIC N` with `B`, `0` or `/`.
    NationalEdited,
    /// A number in any usage.
    Numeric,
    /// A number as it is printed.
    NumericEdited,
}

/// Which occurrences of its pattern a phrase of INSPECT is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrences {
    All,
    Leading,
    Trailing,
    First,
    /// Every character, with no pattern.
    Characters,
}

pub struct Clause<'a> {
    pub keyword: Keyword,
    pub operand: Source<'a>,
    pub next: Option<&'a Self>,
}

impl<'a> Clause<'a> {
    /// This clause and those after it.
    pub fn onwards(&'a self) -> impl Iterator<Item = &'a Self> + Clone {
        core::iter::successors(Some(self), |clause| clause.next)
    }

    pub fn all(&'a self, keyword: Keyword) -> impl Iterator<Item = &'a Self> + Clone {
        self.onwards().filter(move |clause| clause.keyword == keyword)
    }

    /// The clauses right after this one that have one of these keywords.
    pub fn phrases(&'a self, keywords: &'a [Keyword]) -> impl Iterator<Item = &'a Self> {
        self.onwards().skip(1).take_while(|clause| keywords.contains(&clause.keyword))
    }

    /// Its operand, if that is an item of the area, as every receiver is.
    pub fn item(&self) -> Option<&Located> {
        if let Origin::Inside(item) = &self.operand.origin { Some(item) } else { None }
    }
}

/// An operand that is written to.
#[derive(Clone, Copy, Debug)]
pub struct Receiver<N>(pub N);

impl<G: ?Sized, N: Names<G>> IsOperand<G> for Receiver<N> {
    fn source(&self, owner: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Inside(self.0.locate_receiver(owner)?).into())
    }
}

/// What stands for the operand of a clause that has none.
pub const NO_OPERAND: &str = "";

/// Earlier clauses, and then one more.
#[derive(Clone, Copy, Debug)]
pub struct With<Earlier, V>(pub Earlier, pub Keyword, pub V);

/// Carries out a statement, given its first clause, the area, and the schema of the record or storage.
pub type Engine<T> = fn(&Clause<'_>, &mut [u8], &'static Schema) -> Result<T, Error>;

pub trait Clauses<G: ?Sized> {
    /// Puts these clauses before the `later` ones, and runs them all.
    fn run<T>(
        &self,
        owner: &mut G,
        later: Option<&Clause<'_>>,
        engine: Engine<T>,
    ) -> Result<T, Error>;
}

/// The clause that every statement starts with.
#[derive(Clone, Copy, Debug)]
pub struct Subject<V>(pub V);

impl<G: Overlay + ?Sized, V: IsOperand<G>> Clauses<G> for Subject<V> {
    fn run<T>(
        &self,
        owner: &mut G,
        next: Option<&Clause<'_>>,
        engine: Engine<T>,
    ) -> Result<T, Error> {
        let first = Clause { keyword: Keyword::Subject, operand: self.0.source(owner)?, next };
        engine(&first, G::backing_mut(owner), G::SCHEMA)
    }
}

impl<G: ?Sized, Earlier: Clauses<G>, V: IsOperand<G>> Clauses<G> for With<Earlier, V> {
    fn run<T>(
        &self,
        owner: &mut G,
        next: Option<&Clause<'_>>,
        engine: Engine<T>,
    ) -> Result<T, Error> {
        let clause = Clause { keyword: self.1, operand: self.2.source(owner)?, next };
        self.0.run(owner, Some(&clause), engine)
    }
}

/// A whole STRING, UNSTRING, INSPECT or INITIALIZE.
#[diagnostic::on_unimplemented(
    message = "this is no whole statement on the items of `{G}`",
    note = "STRING and UNSTRING need an `into`, and INSPECT a phrase; every item must be one of `{G}`"
)]
pub trait Statement<G: ?Sized> {
    type Outcome;

    fn run(&self, owner: &mut G) -> Result<Self::Outcome, Error>;
}

/// What ON OVERFLOW asks, after a STRING or an UNSTRING.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflow {
    pub(crate) has_happened: bool,
}

impl Overflow {
    /// Whether characters were left over, or the pointer was outside its item at the start.
    pub fn overflowed(self) -> bool {
        self.has_happened
    }
}

/// How far a statement has got, which decides what can come next.
pub mod stage {
    macro_rules! stages {
        ($($name:ident)*) => {$(
            #[derive(Clone, Copy, Debug)]
            pub struct $name;
        )*};
    }
    stages!(Start Senders Delimiters Receivers Closed Counter Tallying Replacing Converting);
}
