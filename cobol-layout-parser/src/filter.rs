//! A compiled condition that owns its literals.
//!
//! A layout's own conditions are kept for good, with the layout. A process may run any number of different `where`
//! conditions, so those must be freed again.

use crate::intern::Intern;
use cobol_layout_runtime::internal::{Check, Literal, Operand, Predicate, Question, Term};

/// A field's bytes: `bytes`, and then `pad` over and over.
#[derive(Clone, Debug)]
pub struct OwnedLiteral {
    /// Without trailing spaces.
    pub bytes: Vec<u8>,
    /// A space, or what ALL repeats.
    pub pad: Vec<u8>,
}

/// What one step of a [`Filter`] asks.
#[derive(Clone, Debug)]
pub enum FilterQuestion {
    /// One that refers to nothing but the layout.
    Plain(Question),
    /// A relation of an item with text, and the outcomes that it accepts.
    Text(Operand, OwnedLiteral, u8),
}

/// As a [`Check`].
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "described there")]
pub struct FilterCheck {
    pub question: FilterQuestion,
    pub if_true: u16,
    pub if_false: u16,
}

/// As a [`Predicate`]. Each check goes on only to earlier ones, or to an end.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "described there")]
pub struct Filter {
    pub checks: Vec<FilterCheck>,
    pub start: u16,
}

impl OwnedLiteral {
    pub(crate) fn keep(self) -> Literal {
        Literal { bytes: self.bytes.intern(), pad: self.pad.intern() }
    }
}

impl Filter {
    pub(crate) const NEVER: Self = Self { checks: Vec::new(), start: Predicate::FALSE };

    /// The same, for the life of the process.
    pub(crate) fn keep(self) -> Predicate {
        let keep = |FilterCheck { question, if_true, if_false }| {
            let question = match question {
                FilterQuestion::Plain(question) => question,
                FilterQuestion::Text(item, literal, accepted) => {
                    Question::Relation(Term::Item(item), Term::Text(literal.keep()), accepted)
                }
            };
            Check { question, if_true, if_false }
        };
        Predicate {
            checks: self.checks.into_iter().map(keep).collect::<Vec<_>>().intern(),
            start: self.start,
        }
    }
}
