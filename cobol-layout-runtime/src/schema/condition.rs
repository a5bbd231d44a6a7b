//! Literals, level 88s and `when` rules.

use super::{Predicate, RuleTable};
use crate::codec::{Format, Value};
use crate::text::{Charset, Encoding, repeat};
use core::cmp::Ordering;

/// A field's bytes: `bytes`, and then `pad` over and over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub bytes: &'static [u8],
    pub pad: &'static [u8],
}

impl Literal {
    #[inline]
    pub fn store(&self, field: &mut [u8]) {
        let (head, tail) = field.split_at_mut(self.bytes.len().min(field.len()));
        head.copy_from_slice(&self.bytes[..head.len()]);
        repeat(tail, self.pad);
    }

    /// How `field` compares with this, once the shorter of the two is padded.
    #[inline]
    fn rank(&self, format: &Format, field: &[u8]) -> Ordering {
        let charset =
            if let Format::Text(text) = format { text.charset } else { Encoding::Ascii.charset() };
        // The first byte mostly decides, and a flag is no longer.
        if let (Charset::Page(_), [ours, our_rest @ ..], [theirs, their_rest @ ..]) =
            (charset, field, self.bytes)
            && (ours != theirs || (our_rest.is_empty() && their_rest.is_empty()))
        {
            return ours.cmp(theirs);
        }
        charset.compare(field, self.bytes, self.pad)
    }
}

/// An inclusive range of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// In units of the picture's last digit.
    Number(i128, i128),
    /// In byte order, which is the code page's own.
    Bytes(Literal, Literal),
    /// These bytes, and after them only spaces and low-values.
    Text(&'static [u8]),
    /// The bits of two `f64`s.
    Float(u64, u64),
}

impl Test {
    /// Whether the field is in any of the ranges. An invalid number is in none.
    #[inline]
    pub fn any(tests: &[Self], format: &Format, field: &[u8]) -> bool {
        tests.iter().any(|test| match *test {
            Self::Number(low, high) => {
                let value = format.fixed_point().and_then(|codec| codec.read(field).ok());
                value.is_some_and(|value| (low..=high).contains(&value))
            }
            Self::Bytes(low, high) => {
                low.rank(format, field).is_ge() && high.rank(format, field).is_le()
            }
            Self::Text(text) => field.strip_prefix(text).is_some_and(
                |rest| matches!(format.read(rest), Ok(Value::Text(padding)) if padding.is_empty()),
            ),
            Self::Float(low, high) => {
                let range = f64::from_bits(low)..=f64::from_bits(high);
                format.read_number(field).is_ok_and(|value| range.contains(&value.to_float()))
            }
        })
    }
}

/// A level 88.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    pub name: &'static str,
    /// `None` if one of its values cannot be worked out. No generated code tests such a one.
    pub tests: Option<&'static [Test]>,
    /// `None` if the item cannot hold its first value.
    pub when_true: Option<Literal>,
    pub when_false: Option<Literal>,
}

impl Condition {
    #[inline]
    pub fn holds(&self, format: &Format, field: &[u8]) -> bool {
        Test::any(self.tests.unwrap_or_default(), format, field)
    }
}

/// A `when` rule: `item` is used where the predicate holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub predicate: Predicate,
    pub item: u32,
    /// The rule's position among all those given.
    pub rule: u32,
    /// The rule names something inside `item`, and not `item` itself.
    pub is_implied: bool,
    /// The rule is written `FIELD=VALUE:ITEM`.
    pub is_short_form: bool,
    /// The first case of a list may have one for them all.
    pub table: Option<&'static RuleTable>,
}

impl Case {
    /// Whether generated enums have a variant for `item`. One for what a short rule only implies
    /// would break a user's `match`.
    pub fn has_variant(&self) -> bool {
        !(self.is_implied && self.is_short_form)
    }
}
