//! Editing a number without going through its picture symbol by symbol.
//!
//! All that a picture does to a value depends only on its sign and on how many digits it has. So the picture is run
//! once for each of those cases, beforehand. For `ZZ9.9-`:
//!
//! | Digits | Positive | Negative |
//! |---|---|---|
//! | 0 to 2 | `··0.0·` | `··0.0-` |
//! | 3 | `·00.0·` | `·00.0-` |
//! | 4 | `000.0·` | `000.0-` |
//!
//! A value's digits are then ORed into their positions, which are 0, 1, 2 and 4. Its leading zeros change nothing.

use super::Edited;
use crate::vector::digits::to_digit_words;
use crate::vector::word;

/// So many fit in two words.
const MOST_DIGITS: usize = 16;
/// So many have a bit in a `u32`, and a half-byte in a `u128`.
const MOST_CHARACTERS: usize = 32;

impl Edited {
    /// The position of each digit; the same as four bytes of bits, with the last character's lowest; and then two
    /// templates for each number of digits from 0. Empty for a picture that is too long, or national. `len` is the
    /// item's length.
    #[cfg(feature = "std")]
    pub fn make_templates(&self, len: usize) -> std::vec::Vec<u8> {
        use super::symbol::{ASSUMED_POINT, DIGIT, SUPPRESSED};
        let count = usize::from(self.digits.count);
        let shown = self.symbols.iter().filter(|&&symbol| symbol != ASSUMED_POINT);
        let positions =
            (0..u8::MAX).zip(shown).filter(|(_, symbol)| matches!(**symbol, DIGIT | SUPPRESSED));
        let mut all: std::vec::Vec<u8> = positions.map(|(position, _)| position).collect();
        if count > MOST_DIGITS
            || all.len() != count
            || len > MOST_CHARACTERS
            || self.glyphs.width() != 1
        {
            return std::vec::Vec::new();
        }
        let places: u32 = all.iter().map(|&position| 1 << (len - 1 - usize::from(position))).sum();
        all.extend(places.to_be_bytes());
        for digits in 0..=count {
            for negative in [false, true] {
                let mut template = std::vec![0; len];
                let least = if digits == 0 { 0 } else { crate::number::POWERS_OF_TEN[digits - 1] };
                self.write_by_symbols(&mut template, least, negative);
                if digits > 0 {
                    // Its leading 1 becomes a 0.
                    template[usize::from(all[count - digits])] ^= 1;
                }
                all.extend(template);
            }
        }
        all
    }

    /// The BCD word and the sign, if the bytes are just what would be written for it. It may only decline.
    #[inline(always)]
    pub(super) fn read_by_template(&self, bytes: &[u8]) -> Option<(u64, bool)> {
        let (places, templates) =
            self.templates.get(self.digits.count.into()..)?.split_first_chunk()?;
        let (places, len) = (u32::from_be_bytes(*places), bytes.len());
        let words = 0..len.min(MOST_CHARACTERS).div_ceil(8);

        // The digits' values are taken out, with a half-byte for each character. What is left must be a template.
        let (mut bcd, mut left) = (0, [0; MOST_CHARACTERS / 8]);
        for index in words.clone() {
            let characters = word::load_from_end(bytes, index);
            let digits = word::only_digits(characters ^ word::splat(self.glyphs.zero(), 8))
                & word::byte_mask((places >> (8 * index)) as u8);
            left[index] = characters ^ digits;
            bcd |= u128::from(word::digits_to_bcd(digits)) << (32 * index);
        }
        let bcd = close_gaps(bcd, places);
        let significant = MOST_DIGITS - bcd.leading_zeros() as usize / 4;
        let (plus, minus) = templates.get(2 * significant * len..)?.get(..2 * len)?.split_at(len);
        let (mut from_plus, mut from_minus) = (0, 0);
        for index in words {
            from_plus |= left[index] ^ word::load_from_end(plus, index);
            from_minus |= left[index] ^ word::load_from_end(minus, index);
        }
        (from_plus.min(from_minus) == 0).then_some((bcd, from_plus != 0))
    }

    #[inline(always)]
    pub(super) fn write_by_template(&self, bytes: &mut [u8], magnitude: u64, negative: bool) {
        let (positions, templates) = self.templates.split_at(self.digits.count.into());
        let (high, low) = to_digit_words(magnitude);
        let digits = u128::from(high) << 64 | u128::from(low);
        let significant = MOST_DIGITS - digits.leading_zeros() as usize / 8;
        let template = size_of::<u32>() + (2 * significant + usize::from(negative)) * bytes.len();
        bytes.copy_from_slice(&templates[template..][..bytes.len()]);
        for (&position, digit) in positions.iter().rev().zip(digits.to_le_bytes()) {
            bytes[usize::from(position)] |= digit;
        }
    }
}

/// Keeps the half-bytes that have a bit in `places`: `0x1_0_23_0` and `0b10110` give `0x123`.
#[inline(always)]
fn close_gaps(mut bcd: u128, places: u32) -> u64 {
    let mut gaps = !places & u32::MAX.unbounded_shr(places.leading_zeros());
    while let Some(highest) = gaps.checked_ilog2() {
        let below = (1 << (4 * highest)) - 1;
        bcd = bcd & below | bcd >> 4 & !below;
        gaps ^= 1 << highest;
    }
    bcd as u64
}
