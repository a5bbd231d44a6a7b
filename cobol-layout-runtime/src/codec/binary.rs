//! Two's complement integers of 1 to 8 bytes.

use super::{Digits, FixedPoint};
use crate::Rounding;
use crate::error::Fault;
use crate::number::Number;
use crate::vector::word;

/// Where arithmetic raises a size error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SizeLimit {
    Picture,
    Storage,
    /// The storage without its most negative value, as in GnuCOBOL.
    Symmetric,
    /// One short of the storage at each end, as the VOS manual prints it for comp-5.
    InsideStorage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binary {
    pub digits: Digits,
    pub size: u8,
    pub little_endian: bool,
    /// A store wraps at the storage size, where TRUNC(STD) cuts at the picture.
    pub wraps: bool,
    /// A value beyond the picture is valid data: TRUNC(BIN) and COMP-5, but not TRUNC(OPT).
    pub uses_all_bits: bool,
    /// A negative value is stored in an unsigned field as its two's complement.
    pub keeps_negative: bool,
    pub size_limit: SizeLimit,
    /// How many digits DISPLAY shows, or 0 for the picture's.
    pub shown_digits: u8,
}

impl Binary {
    #[inline(always)]
    pub fn storage_range(&self) -> (i128, i128) {
        let values = 1i128 << (8 * self.size);
        if self.digits.signed { (-values / 2, values / 2 - 1) } else { (0, values - 1) }
    }

    #[inline(always)]
    pub fn get(&self, bytes: &[u8]) -> i128 {
        self.get_word(word::load(bytes))
    }

    /// The value of a field that is given as a big-endian number.
    #[inline(always)]
    pub fn get_word(&self, word: u64) -> i128 {
        let unused = 64 - 8 * u32::from(self.size);
        let top_aligned = if self.little_endian { word.swap_bytes() } else { word << unused };
        if self.digits.signed {
            (top_aligned as i64 >> unused).into()
        } else {
            (top_aligned >> unused).into()
        }
    }
}

impl FixedPoint for Binary {
    fn read_range(&self) -> (i128, i128) {
        self.storage_range()
    }
    #[inline(always)]
    fn digits(&self) -> Digits {
        self.digits
    }

    #[inline(always)]
    fn read(&self, bytes: &[u8]) -> Result<i128, Fault> {
        Ok(self.get(bytes))
    }

    #[inline(always)]
    fn write(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        let word = word::signed(magnitude as u64, negative) as u64;
        let unused = 64 - 8 * bytes.len() as u32;
        word::store(bytes, if self.little_endian { word.swap_bytes() >> unused } else { word });
    }

    #[inline(always)]
    fn validate(&self, bytes: &[u8]) -> Result<(), Fault> {
        let fits = self.uses_all_bits || self.get(bytes).unsigned_abs() < self.digits.limit();
        if fits { Ok(()) } else { Err(Fault::BeyondPicture) }
    }

    #[inline(always)]
    fn range(&self) -> (i128, i128) {
        if self.wraps { self.storage_range() } else { self.digits.range() }
    }

    fn size_range(&self) -> (i128, i128) {
        let (least, greatest) = self.storage_range();
        match self.size_limit {
            SizeLimit::Picture => self.digits.range(),
            SizeLimit::Storage => (least, greatest),
            SizeLimit::Symmetric => (least.max(-greatest), greatest),
            SizeLimit::InsideStorage => (least + 1, greatest - 1),
        }
    }

    #[inline(always)]
    fn set(&self, bytes: &mut [u8], value: Number) {
        let magnitude = if self.wraps {
            let wrapped = |_| {
                value.magnitude.wrapping_mul(
                    10u128.wrapping_pow(value.scale.abs_diff(self.digits.scale.into())),
                )
            };
            value
                .magnitude_at(self.digits.scale.into(), Rounding::Truncation)
                .unwrap_or_else(wrapped)
        } else {
            self.digits.cut(value)
        };
        self.write(bytes, magnitude, value.negative & (self.digits.signed | self.keeps_negative));
    }
}
