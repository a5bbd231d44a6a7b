//! What the grammar makes: an entry, its clauses and their literals.

use super::Usage;
use crate::diagnostic::Span;
use crate::limits;
use crate::tokens::Token;
use cobol_layout_runtime::internal::{Hex, Number};
use std::fmt;
use std::mem::discriminant;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// An unreplaced `:TAG:` or `(TAG)` loses its brackets.
    pub(super) fn from_token(token: &Token) -> Option<Self> {
        let text = token.word()?.replace([':', '(', ')'], "");
        let is_name = text
            .chars()
            .all(|character| character.is_alphanumeric() || "-_#@$".contains(character));
        let is_name = is_name
            && text.contains(|character: char| !character.is_ascii_digit())
            && text.chars().count() <= limits::WORD_CHARACTERS;
        is_name.then_some(Self { text, span: token.span })
    }
}

/// `NAME OF GROUP IN RECORD`
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub name: Name,
    pub qualifiers: Vec<Name>,
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name.text)?;
        for qualifier in &self.qualifiers {
            write!(f, " OF {}", qualifier.text)?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Figurative {
    Zero,
    Space,
    LowValue,
    HighValue,
    Quote,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// With its spelling, which is what a text field gets.
    Number(Number, String),
    Text(String),
    Hex(Vec<u8>),
    /// UTF-16, big-endian.
    NationalHex(Vec<u8>),
    Figurative(Figurative),
    All(Box<Value>),
    /// `'A' & X'00'`
    Joined(Vec<Value>),
    /// What only the compiler could work out, such as a constant of the program.
    Unknown(String),
}

impl Value {
    fn text_len(&self) -> Option<usize> {
        match self {
            Self::Text(text) => Some(text.chars().count()),
            Self::Hex(bytes) => Some(bytes.len()),
            Self::Figurative(_) => Some(1),
            Self::All(value) => value.text_len(),
            Self::Joined(parts) => parts.iter().map(Self::text_len).sum(),
            Self::Number(..) | Self::NationalHex(_) | Self::Unknown(_) => None,
        }
    }

    pub fn from_hex(digits: &str) -> Option<Self> {
        Self::hex_bytes(digits).map(Self::Hex)
    }

    pub fn hex_bytes(digits: &str) -> Option<Vec<u8>> {
        let byte = |pair: &[u8]| {
            Some(
                (char::from(pair[0]).to_digit(16)? * 16 + char::from(*pair.get(1)?).to_digit(16)?)
                    as u8,
            )
        };
        digits.as_bytes().chunks(2).map(byte).collect()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(_, spelling) => f.write_str(spelling),
            Self::Text(text) => write!(f, "'{}'", text.replace('\'', "''")),
            Self::Hex(bytes) => write!(f, "X'{}'", Hex(bytes).to_string().replace(' ', "")),
            Self::Figurative(constant) => f.write_str(
                ["ZERO", "SPACE", "LOW-VALUE", "HIGH-VALUE", "QUOTE"][*constant as usize],
            ),
            Self::NationalHex(bytes) => write!(f, "N{}", Self::Hex(bytes.clone())),
            Self::All(value) => write!(f, "ALL {value}"),
            Self::Joined(parts) => {
                f.write_str(&parts.iter().map(Self::to_string).collect::<Vec<_>>().join(" & "))
            }
            Self::Unknown(spelling) => f.write_str(spelling),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub value: Value,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct ValueClause {
    /// Each value, with its THRU value. There is at least one.
    pub ranges: Vec<(Literal, Option<Literal>)>,
    pub when_false: Option<Literal>,
}

impl ValueClause {
    /// The first of its values that cannot be worked out.
    pub fn unknown(&self) -> Option<&Literal> {
        let mut literals = self.ranges.iter().flat_map(|(low, high)| [low].into_iter().chain(high));
        literals.find(|literal| matches!(literal.value, Value::Unknown(_)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct OccursClause {
    pub min: Option<u32>,
    pub max: u32,
    pub depending: Option<Reference>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sign {
    pub is_leading: bool,
    pub is_separate: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Clause {
    Picture(String, Span),
    Usage {
        usage: Usage,
        is_unsigned: bool,
    },
    GroupUsage(Usage),
    Value(ValueClause),
    Occurs(OccursClause),
    Sign(Sign),
    Redefines(Name),
    Renames(Reference, Option<Reference>),
    /// IBM i's FORMAT DATE, TIME or TIMESTAMP, and its pattern.
    Format(&'static str, Option<String>),
    /// The SIZE phrase of a FORMAT clause.
    FormatSize(u32),
    /// It stands for the bytes of an SQL TYPE that is no text.
    SqlBinary,
    Typedef,
    SameAs(Reference),
    /// The `(+3)` of IBM i's `LIKE B (+3)`.
    LongerBy(i32),
    ByteLength(u32),
    Synchronized,
    Justified,
    BlankWhenZero,
    Native,
    NoStorage,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub level: u8,
    /// FILLER if it has none.
    pub name: Name,
    /// Each with the span of its first word.
    pub clauses: Vec<(Clause, Span)>,
    /// An error in it has been reported.
    pub is_broken: bool,
    /// A number for the FD or SD that it is under.
    pub file: Option<u32>,
}

impl Entry {
    pub fn find<'a, T>(&'a self, pick: impl Fn(&'a Clause) -> Option<T>) -> Option<(T, Span)> {
        self.clauses.iter().find_map(|(clause, span)| Some((pick(clause)?, *span)))
    }

    /// Where the entry has a clause of this kind.
    pub fn has(&self, kind: &Clause) -> Option<Span> {
        self.find(|clause| (discriminant(clause) == discriminant(kind)).then_some(()))
            .map(|((), span)| span)
    }

    pub fn picture(&self) -> Option<(&str, Span)> {
        self.clauses.iter().find_map(|(clause, _)| {
            if let Clause::Picture(text, span) = clause {
                Some((text.as_str(), *span))
            } else {
                None
            }
        })
    }

    pub fn value(&self) -> Option<(&ValueClause, Span)> {
        self.find(|clause| if let Clause::Value(value) = clause { Some(value) } else { None })
    }

    /// The length of its VALUE, if that is text.
    pub fn implied_len(&self) -> Option<(usize, Span)> {
        let (literal, _) = self.value()?.0.ranges.first()?;
        // A group whose items are missing often has VALUE SPACES.
        let is_figurative = matches!(literal.value, Value::Figurative(_));
        Some((literal.value.text_len().filter(|&len| len > 0 && !is_figurative)?, literal.span))
    }

    pub fn occurs(&self) -> Option<(&OccursClause, Span)> {
        self.find(|clause| if let Clause::Occurs(occurs) = clause { Some(occurs) } else { None })
    }
}
