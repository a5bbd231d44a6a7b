//! One packed or zoned field of many records at once.
//!
//! Each record's field comes as a big-endian word, and leaves as its value, in two's complement. The
//! loops have no branch, so the compiler makes them vector code, as wide as the kernels' instruction set.

use super::packed::{MINUS, PLUS};
use super::{Packed, SignPosition, Zoned};
use crate::text::Glyphs;
use crate::vector::{Kernels, word};

/// The most words that are decoded at once. The sum of so many values of 16 digits fits an `i64`.
pub const BLOCK: usize = 128;

#[inline(always)]
fn apply_signs(words: &mut [u64], negatives: &[u64]) {
    for (word, &negative) in words.iter_mut().zip(negatives) {
        *word = (*word ^ negative.wrapping_neg()).wrapping_add(negative);
    }
}

impl Packed {
    /// For a field of up to 8 bytes. Returns whether all are valid.
    #[inline(always)]
    pub fn read_block(
        &self,
        kernels: impl Kernels,
        words: &mut [u64],
        scratch: &mut [u64],
    ) -> bool {
        let mut faults = 0;
        for (word, negative) in words.iter_mut().zip(&mut *scratch) {
            let (bcd, is_negative, fault) = self.split_word(*word, self.digits.count);
            (*word, *negative, faults) = (word::bcd_pairs(bcd), is_negative.into(), faults | fault);
        }
        kernels.join_bytes(words, 100);
        apply_signs(words, scratch);
        faults == 0
    }
}

impl Zoned {
    /// Whether its fields of `len` bytes suit [`read_block`](Self::read_block).
    #[inline(always)]
    pub fn has_blocks(&self, len: usize) -> bool {
        len <= 16 && self.glyphs.width() == 1 && self.sign == SignPosition::Trailing
    }

    /// `words` have each field's last 8 bytes, and `heads` any before those. False says only that
    /// some field needs a closer look.
    #[inline(always)]
    pub fn read_block(
        &self,
        kernels: impl Kernels,
        len: usize,
        [heads, words, negatives]: [&mut [u64]; 3],
    ) -> bool {
        let (head_len, zero, mut faults) = (len.saturating_sub(8), u64::from(self.zero()), 0);
        if self.digits.signed && self.glyphs == Glyphs::Ebcdic {
            for (word, negative) in words.iter_mut().zip(&mut *negatives) {
                let zone = *word >> 4 & 15;
                (*word, *negative, faults) =
                    (*word | zero, MINUS >> zone & 1, faults | !(PLUS | MINUS) >> zone & 1);
            }
        } else if self.digits.signed {
            for (word, negative) in words.iter_mut().zip(&mut *negatives) {
                let (digit, is_negative) = self.signed_digit(*word as u8).unwrap_or((0x0F, false));
                (*word, *negative) = (*word & !0xFF | zero | u64::from(digit), is_negative.into());
            }
        }
        faults |= self.join_digits(kernels, words, len - head_len);
        if head_len > 0 {
            faults |= self.join_digits(kernels, heads, head_len);
            for (word, &head) in words.iter_mut().zip(&*heads) {
                *word = word.wrapping_add(u64::from(head as u32) * word::E8);
            }
        }
        if self.digits.signed {
            apply_signs(words, negatives);
        }
        faults == 0
    }

    /// Gives zero if each word was `count` plain digits.
    #[inline(always)]
    fn join_digits(&self, kernels: impl Kernels, words: &mut [u64], count: usize) -> u64 {
        let (zeros, mut faults) = (word::splat(self.zero(), count), 0);
        for word in &mut *words {
            *word ^= zeros;
            faults |= word::bad_digits(*word);
        }
        kernels.join_bytes(words, 10);
        faults
    }
}
