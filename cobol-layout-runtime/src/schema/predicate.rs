//! A COBOL condition, compiled to flat tests.

use super::{Literal, Test};
use crate::codec::{Format, Value, Varchar};
use crate::number::{Number, POWERS_OF_TEN};
use crate::text::{Charset, Text};
use core::cmp::Ordering;

/// What only its file can say of a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct InFile {
    /// Without its header.
    pub len: u32,
    pub is_first: bool,
    pub is_last: bool,
}

/// What a condition asks of the file, as bits.
pub mod asks {
    pub const FIRST: u8 = 1;
    pub const LAST: u8 = 2;
    pub const LENGTH: u8 = 4;
}

/// The outcomes of a comparison that a relation accepts, as bits: `<=` is `LESS | EQUAL`.
pub mod accepts {
    pub const LESS: u8 = 1;
    pub const EQUAL: u8 = 2;
    pub const GREATER: u8 = 4;

    #[inline(always)]
    pub fn has(accepted: u8, order: core::cmp::Ordering) -> bool {
        accepted >> (order as i8 + 1) & 1 == 1
    }
}

/// An item, or the part of it that `KEY(3:2)` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    /// An index into the catalog's records.
    pub record: u32,
    pub item: u32,
    pub skip: u32,
    pub len: u32,
    /// The item's own, or text where its characters are compared.
    pub format: Format,
    /// If the item is one, the operand is in its text.
    pub varchar: Option<Varchar>,
}

/// One side of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Item(Operand),
    /// Its digits and its scale; beside a date, microseconds since 1970.
    Number(i128, i32),
    Text(Literal),
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// A level 88.
    Passes(Operand, &'static [Test]),
    /// The parser has seen to it that both terms are numbers, or both text with an item first.
    Relation(Term, Term, u8),
    Numeric(Operand),
    /// Whether the record has this 01 or alternative.
    Has(Operand),
    First,
    Last,
}

/// A question, and where to go on from its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Check {
    pub question: Question,
    pub if_true: u16,
    pub if_false: u16,
}

/// `A OR NOT B` is two checks. That of A goes on to [`TRUE`](Self::TRUE), or else to that of B, which
/// goes on to [`FALSE`](Self::FALSE), or else to `TRUE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub checks: &'static [Check],
    pub start: u16,
}

impl Predicate {
    pub const TRUE: u16 = u16::MAX;
    pub const FALSE: u16 = u16::MAX - 1;

    /// `locate` gives as many of an item's bytes as there are, or `None` if the record lacks it.
    #[inline]
    pub fn holds<'a>(
        &self,
        in_file: InFile,
        locate: impl Fn(&Operand) -> Option<&'a [u8]>,
    ) -> bool {
        let mut next = self.start;
        while let Some(check) = self.checks.get(usize::from(next)) {
            let answer = check.question.answer(in_file, &locate);
            next = if answer { check.if_true } else { check.if_false };
        }
        next == Self::TRUE
    }

    /// The items that it reads.
    pub fn operands(&self) -> impl Iterator<Item = &'static Operand> + use<> {
        // The checks are stored last first.
        self.checks.iter().rev().flat_map(|check| check.question.operands())
    }

    /// The bits of [`asks`].
    pub fn asks(&self) -> u8 {
        self.checks.iter().fold(0, |all, check| all | check.question.asks())
    }
}

impl Question {
    /// `locate` is as for [`Predicate::holds`].
    #[inline(always)]
    pub fn answer<'a>(
        &self,
        in_file: InFile,
        locate: &impl Fn(&Operand) -> Option<&'a [u8]>,
    ) -> bool {
        let bytes = |operand: &Operand| operand.part_of(locate(operand)?);
        match self {
            Self::Passes(operand, tests) => {
                bytes(operand).is_some_and(|field| Test::any(tests, &operand.format, field))
            }
            Self::Relation(left, right, accepted) => compare(left, right, in_file, bytes)
                .is_some_and(|order| accepts::has(*accepted, order)),
            Self::Numeric(operand) => bytes(operand).is_some_and(|field| operand.is_numeric(field)),
            Self::Has(operand) => locate(operand).is_some(),
            Self::First => in_file.is_first,
            Self::Last => in_file.is_last,
        }
    }

    /// The items that it reads.
    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        fn item(term: &Term) -> Option<&Operand> {
            if let Term::Item(operand) = term { Some(operand) } else { None }
        }
        let both = match self {
            Self::Passes(operand, _) | Self::Numeric(operand) | Self::Has(operand) => {
                [Some(operand), None]
            }
            Self::Relation(left, right, _) => [item(left), item(right)],
            Self::First | Self::Last => [None, None],
        };
        both.into_iter().flatten()
    }

    /// The bits of [`asks`].
    pub fn asks(&self) -> u8 {
        match self {
            Self::First => asks::FIRST,
            Self::Last => asks::LAST,
            Self::Relation(Term::Length, ..) | Self::Relation(_, Term::Length, _) => asks::LENGTH,
            _ => 0,
        }
    }
}

impl Operand {
    /// Text compares as if padded, so it may have lost its trailing spaces. A number must be whole.
    #[inline]
    pub fn part_of<'a>(&self, item: &'a [u8]) -> Option<&'a [u8]> {
        let item = self.varchar.map_or(Some(item), |varchar| varchar.text_bytes(item).ok())?;
        let rest = item.get(self.skip as usize..).unwrap_or_default();
        rest.get(..self.len as usize).or(matches!(self.format, Format::Text(_)).then_some(rest))
    }

    /// How this text compares with a literal: `bytes`, and then `pad` over and over.
    #[inline(always)]
    pub fn compare_text(&self, field: &[u8], bytes: &[u8], pad: &[u8]) -> Option<Ordering> {
        let Format::Text(text) = &self.format else { return None };
        // The first byte mostly decides, and a record's type is often no longer.
        if let (Charset::Page(_), [ours, our_rest @ ..], [theirs, their_rest @ ..]) =
            (text.charset, field, bytes)
            && (ours != theirs || (our_rest.is_empty() && their_rest.is_empty()))
        {
            return Some(ours.cmp(theirs));
        }
        // A literal that is not blank also equals itself padded with low-values.
        let is_padding =
            |rest| matches!(self.format.read(rest), Ok(Value::Text(text)) if text.is_empty());
        if !bytes.is_empty()
            && !bytes.ends_with(pad)
            && field.strip_prefix(bytes).is_some_and(is_padding)
        {
            return Some(Ordering::Equal);
        }
        Some(text.charset.compare(field, bytes, pad))
    }

    fn is_numeric(&self, field: &[u8]) -> bool {
        let Format::Text(text) = self.format else { return self.format.validate(field).is_ok() };
        let mut characters = Text::new(field, text.charset).padded_chars();
        field.len() == self.len as usize && characters.all(|character| character.is_ascii_digit())
    }
}

/// `None` if a number is invalid, or the record lacks an item.
#[inline]
fn compare<'a>(
    left: &Term,
    right: &Term,
    in_file: InFile,
    bytes: impl Fn(&Operand) -> Option<&'a [u8]>,
) -> Option<Ordering> {
    if let Term::Item(operand @ Operand { format: Format::Text(text), .. }) = left {
        let (field, space) = (bytes(operand)?, text.charset.space());
        return match right {
            Term::Item(other) => Some(text.charset.compare(field, bytes(other)?, space)),
            Term::Text(literal) => operand.compare_text(field, literal.bytes, literal.pad),
            Term::Number(..) | Term::Length => None,
        };
    }
    if let (Term::Item(operand), &Term::Number(digits, scale)) = (left, right)
        && let Some(zeros @ 0..=18) =
            operand.format.digits().map(|own| i32::from(own.scale).saturating_sub(scale))
        && let Ok(digits) = i64::try_from(digits)
        && let units = operand.format.read_quickly(bytes(operand)?)
        && units != crate::codec::UNKNOWN_UNITS
    {
        return Some(
            i128::from(units)
                .cmp(&(i128::from(digits) * i128::from(POWERS_OF_TEN[zeros as usize] as i64))),
        );
    }
    let number = |term: &Term| match term {
        Term::Item(operand @ Operand { format: Format::Date(date), .. }) => {
            Some(Number::new(date.read(bytes(operand)?).ok()?.microseconds_since_1970().into(), 0))
        }
        Term::Item(operand) => operand.format.read_number(bytes(operand)?).ok(),
        Term::Number(digits, scale) => Some(Number::new(*digits, *scale)),
        Term::Length => Some(Number::new(in_file.len.into(), 0)),
        Term::Text(_) => None,
    };
    Some(number(left)?.compare(number(right)?))
}
