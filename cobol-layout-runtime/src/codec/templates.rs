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
use crate::vector::{digits::to_digit_words, word};

/// So many fit in two words.
const MOST_DIGITS: usize = 16;

impl Edited {
    /// The position of each digit, and then two templates for each number of digits from 0. Empty for a picture
    /// that is too long, or national. `len` is the item's length.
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
            || len > 4 * MOST_DIGITS
            || self.glyphs.width() != 1
        {
            return std::vec::Vec::new();
        }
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

    /// The value, if the bytes are just what would be written for it. It may only decline.
    #[inline(always)]
    pub(super) fn read_by_template(&self, bytes: &[u8]) -> Option<i128> {
        let (positions, templates) = self.templates.split_at_checked(self.digits.count.into())?;
        let (zero, mut magnitude, mut leading_zeros) = (self.glyphs.zero(), 0u64, 0);
        // A bit for each position whose low half is a digit's.
        let mut digits = 0u64;
        for &position in positions {
            let digit = bytes[usize::from(position)] ^ zero;
            digits |= u64::from(digit <= 9) << position;
            magnitude = magnitude * 10 + if digit <= 9 { u64::from(digit) } else { 0 };
            leading_zeros += usize::from(magnitude == 0);
        }
        let both = templates
            .get(2 * (positions.len() - leading_zeros) * bytes.len()..)?
            .get(..2 * bytes.len())?;
        let mut differences = [0; 2];
        for (at, &byte) in bytes.iter().enumerate() {
            let without_digit = if digits >> at & 1 == 1 { zero } else { byte };
            differences[0] |= without_digit ^ both[at];
            differences[1] |= without_digit ^ both[bytes.len() + at];
        }
        (differences[0].min(differences[1]) == 0)
            .then(|| word::signed(magnitude, differences[0] != 0))
    }

    #[inline(always)]
    pub(super) fn write_by_template(&self, bytes: &mut [u8], magnitude: u64, negative: bool) {
        let (positions, templates) = self.templates.split_at(self.digits.count.into());
        let (high, low) = to_digit_words(magnitude);
        let digits = u128::from(high) << 64 | u128::from(low);
        let significant = MOST_DIGITS - digits.leading_zeros() as usize / 8;
        let template = (2 * significant + usize::from(negative)) * bytes.len();
        bytes.copy_from_slice(&templates[template..][..bytes.len()]);
        for (&position, digit) in positions.iter().rev().zip(digits.to_le_bytes()) {
            bytes[usize::from(position)] |= digit;
        }
    }
}
