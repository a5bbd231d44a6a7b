//! Packed decimal: COMP-3, and the signless COMP-6.

use super::{Digits, FixedPoint, is_blank};
use crate::error::Fault;
use crate::vector::digits;
use crate::vector::word::{self, E16};

/// Sets of sign half-bytes, one bit for each.
pub const PLUS: u64 = 1 << 0xA | 1 << 0xC | 1 << 0xE | 1 << 0xF;
pub const MINUS: u64 = 1 << 0xB | 1 << 0xD;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Packed {
    pub digits: Digits,
    /// False for COMP-6.
    pub has_sign: bool,
    /// The sign half-byte written for a value that is not negative.
    pub plus: u8,
    /// B is a minus for every compiler but RM/COBOL.
    pub b_is_plus: bool,
    pub space: u8,
}

impl Packed {
    /// Whether its fields of `len` bytes can be read as a word, whose top half-byte must be free for a carry.
    #[inline(always)]
    pub fn has_blocks(&self, len: usize) -> bool {
        len < 8 + usize::from(self.has_sign)
    }

    /// The BCD word and sign of a valid field of up to 8 bytes, given as a big-endian number.
    #[inline(always)]
    pub fn read_word(&self, word: u64) -> Option<(u64, bool)> {
        self.split_sign(word, self.digits.count)
    }

    #[inline(always)]
    fn split_sign(&self, word: u64, digits: u8) -> Option<(u64, bool)> {
        let (bcd, sign) = if self.has_sign { (word >> 4, word & 15) } else { (word, 15) };
        let pad = bcd & u64::MAX.checked_shl(4 * u32::from(digits)).unwrap_or(0);
        let faults = word::bad_bcd(bcd) | pad | self.refused_signs() >> sign & 1;
        (faults == 0).then_some((bcd, self.minus_signs() >> sign & 1 != 0))
    }

    #[inline(always)]
    pub fn minus_signs(&self) -> u64 {
        MINUS ^ u64::from(self.b_is_plus) << 0xB
    }

    #[inline(always)]
    pub fn refused_signs(&self) -> u64 {
        !(PLUS | MINUS) | if self.digits.signed { 0 } else { self.minus_signs() }
    }

    /// Stores a BCD word at the picture's scale in a field of up to 8 bytes, if it fits.
    #[inline(always)]
    pub fn try_set_bcd(&self, bytes: &mut [u8], bcd: u64, negative: bool) -> Option<()> {
        if !self.digits.has_room_for(bcd, negative) {
            return None;
        }
        word::store(bytes, self.with_sign(bcd, negative & (bcd != 0)));
        Some(())
    }

    #[inline(always)]
    fn with_sign(&self, bcd: u64, negative: bool) -> u64 {
        if self.has_sign {
            bcd << 4 | u64::from(core::hint::select_unpredictable(negative, 0xD, self.plus))
        } else {
            bcd
        }
    }

    #[inline(always)]
    fn read_long(&self, bytes: &[u8]) -> Option<i128> {
        let (head, tail) = bytes.split_last_chunk()?;
        let (low, negative) = self.split_sign(u64::from_be_bytes(*tail), 16)?;
        let (top, middle) = head.split_at(head.len().saturating_sub(8));
        let (top, middle) = (word::load(top), word::load(middle));
        if word::bad_bcd(top) | word::bad_bcd(middle) != 0 || self.pad(bytes) != 0 {
            return None;
        }
        let value = |bcd: u64| i128::from(word::bcd_value(bcd));
        let magnitude = (value(top) * i128::from(E16) + value(middle))
            * i128::from(self.last_word_limit())
            + value(low);
        Some(if negative { -magnitude } else { magnitude })
    }

    #[inline(always)]
    fn last_word_limit(&self) -> u64 {
        if self.has_sign { E16 / 10 } else { E16 }
    }

    fn pad(&self, bytes: &[u8]) -> u8 {
        if self.digits.count.is_multiple_of(2) == self.has_sign { bytes[0] >> 4 } else { 0 }
    }

    #[inline]
    fn sign(&self, bytes: &[u8]) -> u8 {
        match bytes.last() {
            Some(last) if self.has_sign => last & 15,
            _ => self.plus,
        }
    }

    #[cold]
    #[inline(never)]
    fn explain(&self, bytes: &[u8]) -> Fault {
        let halves = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        if is_blank(bytes, &[self.space]) {
            Fault::Blank
        } else if halves.rev().skip(self.has_sign.into()).any(|digit| digit > 9) {
            Fault::InvalidDigit
        } else if self.sign(bytes) <= 9 {
            Fault::InvalidSign
        } else if self.pad(bytes) != 0 {
            Fault::InvalidPad
        } else {
            Fault::MinusInUnsigned
        }
    }
}

impl FixedPoint for Packed {
    #[inline(always)]
    fn digits(&self) -> Digits {
        self.digits
    }

    #[inline(always)]
    fn read(&self, bytes: &[u8]) -> Result<i128, Fault> {
        let to_binary =
            |bcd: u64| if bytes.len() <= 4 { word::bcd_value(bcd) } else { digits::from_bcd(bcd) };
        let value = if bytes.len() <= 8 {
            self.read_word(word::load(bytes))
                .map(|(bcd, negative)| word::signed(to_binary(bcd), negative))
        } else {
            self.read_long(bytes)
        };
        value.ok_or_else(|| self.explain(bytes))
    }

    #[inline(always)]
    fn write(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        let signed = |bcd: u64| self.with_sign(bcd, negative);
        if bytes.len() <= 8 {
            return word::store(bytes, signed(digits::to_bcd(magnitude as u64)));
        }
        let (head, tail) = bytes.split_at_mut(bytes.len() - 8);
        let limit = u128::from(self.last_word_limit());
        word::store(tail, signed(digits::to_bcd((magnitude % limit) as u64)));
        let mut rest = magnitude / limit;
        for chunk in head.rchunks_mut(8) {
            let low;
            (rest, low) = word::last_16_digits(rest);
            word::store(chunk, digits::to_bcd(low));
        }
    }

    #[inline(always)]
    fn validate(&self, bytes: &[u8]) -> Result<(), Fault> {
        self.read(bytes)?;
        let other_pluses =
            if self.digits.signed { 1 << 0xC | u32::from(self.b_is_plus) << 0xB } else { 0 };
        let preferred = 1 << self.plus | 1 << 0xD | 1 << 0xF | other_pluses;
        if preferred >> self.sign(bytes) & 1 == 1 { Ok(()) } else { Err(Fault::NotNumeric) }
    }
}
