//! Literals, level 88s and `when` rules.

use crate::codec::{Format, repeat};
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
    fn rank(&self, field: &[u8]) -> Ordering {
        let len = field.len().max(self.bytes.len());
        let padded = |bytes| <[u8]>::iter(bytes).chain(self.pad.iter().cycle()).take(len);
        padded(field).cmp(padded(self.bytes))
    }
}

/// An inclusive range of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// In units of the picture's last digit.
    Number(i128, i128),
    /// In byte order, which is the code page's own.
    Bytes(Literal, Literal),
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
            Self::Bytes(low, high) => low.rank(field).is_ge() && high.rank(field).is_le(),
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
    pub tests: &'static [Test],
    pub when_true: Literal,
    pub when_false: Option<Literal>,
}

/// A `when` rule: `item` is used where `selector` passes the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub selector: u32,
    pub tests: &'static [Test],
    pub item: u32,
}
