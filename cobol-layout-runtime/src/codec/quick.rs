//! The usual numbers to and from one word, for statements, counts, dates and printing. Each function may only decline.

use super::inlined::{self, Codecs, has};
use super::{Binary, Edited, FixedPoint, Format, Packed, Zoned};
use crate::number::POWERS_OF_TEN;
use crate::vector::{digits, word};

/// Stands for a value that needs a closer look.
pub const UNKNOWN_UNITS: i64 = i64::MIN;

impl Format {
    /// The value in units of its last digit, or `UNKNOWN_UNITS`.
    #[inline(always)]
    pub fn read_quickly(&self, bytes: &[u8]) -> i64 {
        match self {
            Self::Zoned(codec) => codec.read_quickly(bytes),
            Self::Packed(codec) => codec.read_quickly(bytes),
            Self::Binary(codec) => codec.read_quickly(bytes),
            _ => UNKNOWN_UNITS,
        }
    }

    /// The digits as a BCD word, and whether the value is negative.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_bcd<const INLINED: Codecs>(&self, bytes: &[u8]) -> Option<(u64, bool)> {
        match self {
            Self::Zoned(codec) if const { has(INLINED, inlined::ZONED) } => {
                let (high, low, negative) = codec.read_words(bytes)?;
                Some((word::digit_words_to_bcd(high, low), negative))
            }
            Self::Packed(codec) if const { has(INLINED, inlined::PACKED) } && bytes.len() <= 8 => {
                codec.read_word(word::load(bytes))
            }
            Self::Binary(codec) if const { has(INLINED, inlined::BINARY) } => {
                let value = codec.get(bytes);
                (value.unsigned_abs() < word::E16.into())
                    .then(|| (digits::to_bcd(value.unsigned_abs() as u64), value < 0))
            }
            Self::Unpacked(codec) if const { has(INLINED, inlined::UNPACKED) } => {
                let (high, low, negative) = codec.read_words(bytes)?;
                Some((word::digit_words_to_bcd(high, low), negative))
            }
            Self::Edited(codec) if const { has(INLINED, inlined::EDITED) } => {
                codec.read_by_template(bytes)
            }
            _ => None,
        }
    }

    /// Stores a value that fits both the picture and the storage, and so is stored alike by every statement.
    #[inline(always)]
    pub fn write_quickly(&self, bytes: &mut [u8], units: i64) -> bool {
        let Some(picture) = self.digits() else { return false };
        let limit = POWERS_OF_TEN[usize::from(picture.count.min(18))] as u64;
        if units.unsigned_abs() >= limit || (units < 0 && !picture.signed) {
            return false;
        }
        match self {
            Self::Zoned(codec) => codec.write_quickly(bytes, units),
            Self::Packed(codec) => codec.write_quickly(bytes, units),
            Self::Binary(codec) => codec.write_quickly(bytes, units),
            Self::Edited(codec) => codec.write_quickly(bytes, units),
            _ => false,
        }
    }
}

impl Zoned {
    #[inline(always)]
    fn read_quickly(&self, bytes: &[u8]) -> i64 {
        let Some((high, low, negative)) = self.read_words(bytes) else { return UNKNOWN_UNITS };
        word::signed(digits::from_digit_words(high, low), negative) as i64
    }

    #[inline(always)]
    fn write_quickly(&self, bytes: &mut [u8], units: i64) -> bool {
        let is_usual = self.has_blocks(bytes.len());
        if is_usual {
            self.write(bytes, units.unsigned_abs().into(), units < 0);
        }
        is_usual
    }
}

impl Packed {
    #[inline(always)]
    fn read_quickly(&self, bytes: &[u8]) -> i64 {
        match self.read_word(word::load(bytes)) {
            Some((bcd, negative)) if bytes.len() <= 8 => {
                word::signed(digits::from_bcd(bcd), negative) as i64
            }
            _ => UNKNOWN_UNITS,
        }
    }

    #[inline(always)]
    fn write_quickly(&self, bytes: &mut [u8], units: i64) -> bool {
        let is_usual = bytes.len() <= 8;
        if is_usual {
            self.write(bytes, units.unsigned_abs().into(), units < 0);
        }
        is_usual
    }
}

impl Binary {
    #[inline(always)]
    fn read_quickly(&self, bytes: &[u8]) -> i64 {
        i64::try_from(self.get(bytes)).unwrap_or(UNKNOWN_UNITS)
    }

    #[inline(always)]
    fn write_quickly(&self, bytes: &mut [u8], units: i64) -> bool {
        // Some dialects take the values at the very ends of the storage for size errors.
        let fits = units.unsigned_abs() < (1 << (8 * self.size - 1)) - 1;
        if fits {
            self.write(bytes, units.unsigned_abs().into(), units < 0);
        }
        fits
    }
}

impl Edited {
    #[inline(always)]
    fn write_quickly(&self, bytes: &mut [u8], units: i64) -> bool {
        self.write(bytes, units.unsigned_abs().into(), units < 0);
        true
    }
}
