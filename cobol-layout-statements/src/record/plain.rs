//! The fast path of MOVE and COMPUTE, for plain items and values that fit 64 bits. See `number/quick.rs`.

use super::item::Sending;
use crate::number::Quick;
use cobol_layout_runtime::Rounding;
use cobol_layout_runtime::internal::{
    Arithmetic, Charset, Format, Negation, Node, Operation, Operator, UNKNOWN_UNITS,
};

/// An item of fixed length that cannot be null, and on which no count hangs that a statement must guard.
#[derive(Clone, Copy)]
pub struct PlainItem {
    pub node: &'static Node,
    /// In its area.
    pub start: usize,
    pub codec: &'static QuickCodec,
}

/// [`number_in`] and [`store_in`]. An item of a storage has copies of its own, in which its node is a constant.
pub struct QuickCodec {
    pub read: fn(&Node, &[u8]) -> Quick,
    pub store: fn(&Node, &mut [u8], Quick, Rounding) -> bool,
}

impl QuickCodec {
    /// For any item.
    pub const SHARED: &'static Self = &Self { read: shared_number_in, store: shared_store_in };
}

#[inline(never)]
fn shared_number_in(node: &Node, bytes: &[u8]) -> Quick {
    number_in(node, bytes)
}

#[inline(never)]
fn shared_store_in(node: &Node, bytes: &mut [u8], value: Quick, rounding: Rounding) -> bool {
    store_in(node, bytes, value, rounding)
}

/// Returns false if it has done nothing.
#[inline(always)]
pub fn store_in(node: &Node, bytes: &mut [u8], value: Quick, rounding: Rounding) -> bool {
    let Some(picture) = node.format.digits() else { return false };
    node.format.write_quickly(bytes, value.rounded(picture.scale.into(), rounding))
}

impl PlainItem {
    #[inline]
    pub fn new(node: &'static Node, start: usize) -> Self {
        Self { node, start, codec: QuickCodec::SHARED }
    }

    #[inline]
    pub fn bytes(self, area: &[u8]) -> &[u8] {
        &area[self.start..][..self.node.len as usize]
    }

    #[inline]
    fn bytes_mut(self, area: &mut [u8]) -> &mut [u8] {
        &mut area[self.start..][..self.node.len as usize]
    }

    #[inline]
    pub fn number(self, area: &[u8]) -> Quick {
        (self.codec.read)(self.node, self.bytes(area))
    }

    #[inline]
    fn store(self, area: &mut [u8], value: Quick, rounding: Rounding) -> bool {
        (self.codec.store)(self.node, self.bytes_mut(area), value, rounding)
    }

    /// COMPUTE. Returns false if it has done nothing.
    #[inline]
    pub fn compute(
        self,
        area: &mut [u8],
        term: impl QuickTerm,
        arithmetic: Arithmetic,
        rounding: Rounding,
    ) -> bool {
        let Some(picture) = self.node.format.digits() else { return false };
        let places = i32::from(picture.scale) + i32::from(rounding != Rounding::Truncation);
        let is_known_mode = matches!(rounding, Rounding::Truncation | Rounding::ROUNDED);
        is_known_mode
            && self.store(
                area,
                term.last(arithmetic, term.most_places().max(places), places),
                rounding,
            )
    }

    /// MOVE from outside its area. Returns false if it has done nothing.
    #[inline]
    pub fn receive(self, area: &mut [u8], sending: Sending<'_>) -> bool {
        let (charset, bytes) = match sending {
            Sending::Number(number) => {
                return self.store(area, Quick::new(number, 0), Rounding::Truncation);
            }
            Sending::Text(text) => (text.charset(), text.padded_bytes()),
            Sending::Item(item, bytes) => match &item.node().format {
                Format::Text(text) => (text.charset, bytes),
                _ => {
                    return !item.is_group
                        && self.store(
                            area,
                            shared_number_in(item.node(), bytes),
                            Rounding::Truncation,
                        );
                }
            },
            Sending::Null(_)
            | Sending::Numeral(..)
            | Sending::Literal(_)
            | Sending::Hexadecimal(_)
            | Sending::Float(_)
            | Sending::Repeated(_) => {
                return false;
            }
        };
        let Some(space) = self.space_if_copying(charset) else { return false };
        let (copied, padding) =
            self.bytes_mut(area).split_at_mut(bytes.len().min(self.node.len as usize));
        copied.copy_from_slice(&bytes[..copied.len()]);
        padding.fill(space);
        true
    }

    /// MOVE from another item of its area. Returns false if it has done nothing.
    #[inline]
    pub fn receive_within(self, area: &mut [u8], from: Self) -> bool {
        let Format::Text(text) = &from.node.format else {
            let number = from.number(area);
            return self.store(area, number, Rounding::Truncation);
        };
        let Some(space) = self.space_if_copying(text.charset) else { return false };
        let len = self.node.len.min(from.node.len) as usize;
        area.copy_within(from.start..from.start + len, self.start);
        self.bytes_mut(area)[len..].fill(space);
        true
    }

    /// The byte to pad with, if it takes such text as it is.
    #[inline]
    fn space_if_copying(self, charset: Charset) -> Option<u8> {
        match (&self.node.format, charset) {
            (Format::Text(own), Charset::Page(page))
                if own.is_plain() && own.charset == charset =>
            {
                Some(page.space())
            }
            _ => None,
        }
    }
}

#[inline(always)]
pub fn number_in(node: &Node, bytes: &[u8]) -> Quick {
    match node.format.digits() {
        Some(picture) if picture.scale >= 0 => Quick {
            units: node.format.read_quickly(bytes),
            places: picture.scale.into(),
            integers: integer_places(node),
        },
        _ => Quick::UNKNOWN,
    }
}

/// How many digits an item has room for before its point, as an operand.
#[inline(always)]
pub(super) fn integer_places(node: &Node) -> i32 {
    let Some(picture) = node.format.digits() else { return 0 };
    let count = match &node.format {
        Format::Binary(binary) if binary.uses_all_bits => {
            (u64::MAX >> (64 - 8 * binary.size + u8::from(picture.signed))).ilog10() as i32 + 1
        }
        _ => picture.count.into(),
    };
    (count - i32::from(picture.scale)).max(0)
}

/// An expression whose operands have been read quickly.
pub trait QuickTerm: Copy {
    /// Of the operands that are no divisors.
    fn most_places(self) -> i32;

    fn value(self, arithmetic: Arithmetic, most_places: i32) -> Quick;

    /// As `value`, for a whole expression of which only so many `places` matter.
    #[inline]
    fn last(self, arithmetic: Arithmetic, most_places: i32, _places: i32) -> Quick {
        self.value(arithmetic, most_places)
    }
}

impl QuickTerm for Quick {
    #[inline]
    fn most_places(self) -> i32 {
        self.places
    }

    #[inline]
    fn value(self, _: Arithmetic, _: i32) -> Quick {
        self
    }
}

impl<L: QuickTerm, R: QuickTerm> QuickTerm for Operation<L, R> {
    #[inline]
    fn most_places(self) -> i32 {
        self.0.most_places().max(if self.1 == Operator::Divide { 0 } else { self.2.most_places() })
    }

    #[inline]
    fn value(self, arithmetic: Arithmetic, most_places: i32) -> Quick {
        let (left, right) =
            (self.0.value(arithmetic, most_places), self.2.value(arithmetic, most_places));
        left.apply(self.1, right, arithmetic, most_places)
    }

    #[inline]
    fn last(self, arithmetic: Arithmetic, most_places: i32, places: i32) -> Quick {
        let (left, right) =
            (self.0.value(arithmetic, most_places), self.2.value(arithmetic, most_places));
        if self.1 == Operator::Divide && arithmetic.ibm_limit().is_none() {
            // These compilers keep more places of a quotient than any 64 bits have, and the rest are cut.
            return Quick { units: left.quotient(right, places), places, integers: 0 };
        }
        left.apply(self.1, right, arithmetic, most_places)
    }
}

impl<T: QuickTerm> QuickTerm for Negation<T> {
    #[inline]
    fn most_places(self) -> i32 {
        self.0.most_places()
    }

    #[inline]
    fn value(self, arithmetic: Arithmetic, most_places: i32) -> Quick {
        let value = self.0.value(arithmetic, most_places);
        Quick { units: value.units.checked_neg().unwrap_or(UNKNOWN_UNITS), ..value }
    }
}
