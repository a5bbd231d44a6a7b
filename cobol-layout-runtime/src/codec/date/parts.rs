//! A date's parts, to and from the digits of its pattern.

use super::DateFormat;
use crate::calendar::spell_digits;
use crate::number::{Number, POWERS_OF_TEN};
use crate::text::Encoding;
use crate::vector::word;

/// A number for each of [`DateFormat::PARTS`], and 0 for one that the pattern lacks.
pub(super) type Parts = [u32; 9];

impl DateFormat {
    /// How many characters of the pattern follow a part.
    #[inline(always)]
    fn after(&self, part: usize) -> usize {
        self.pattern.len() - usize::from(self.spans[part][0] + self.spans[part][1])
    }

    #[inline(always)]
    fn span(&self, part: usize) -> core::ops::Range<usize> {
        let [start, len] = self.spans[part].map(usize::from);
        start..start + len
    }

    /// Asks only for the parts that the pattern has. A loop would not be unrolled, and so not fold for a constant.
    #[inline(always)]
    fn each_part(&self, mut value: impl FnMut(usize) -> u32) -> Parts {
        macro_rules! unrolled {
            ($($part:literal)*) => { [$(if self.width($part) > 0 { value($part) } else { 0 }),*] };
        }
        unrolled!(0 1 2 3 4 5 6 7 8)
    }

    /// Whether `test` holds for the position of each separator.
    #[inline(always)]
    fn all_separators(&self, mut test: impl FnMut(usize) -> bool) -> bool {
        let (mut separators, mut all) = (self.separators, true);
        while separators != 0 {
            all &= test(self.pattern.len() - 1 - separators.trailing_zeros() as usize);
            separators &= separators - 1;
        }
        all
    }

    /// `None` unless the text is just the pattern, with a digit for each letter of a part.
    #[inline(always)]
    pub(super) fn parts_of_text(&self, text: &[u8], encoding: Encoding) -> Option<Parts> {
        let len = Some(text.len()).filter(|&len| len == self.pattern.len())?;
        let places = !self.separators & u32::MAX.unbounded_shr(32 - len as u32);
        let mut faults = 0;
        for index in 0..len.div_ceil(8) {
            let digits = word::load_from_end(text, index) ^ word::splat(zero(encoding), 8);
            faults |= word::bad_digits(digits & word::byte_mask((places >> (8 * index)) as u8));
        }
        let has_separators = self.all_separators(
            #[inline(always)]
            |at| encoding.page().ascii(text[at]) == self.pattern[at],
        );
        if faults != 0 || !has_separators {
            return None;
        }
        Some(self.each_part(
            #[inline(always)]
            |part| {
                text[self.span(part)].iter().fold(0, |sum, digit| sum * 10 + u32::from(digit & 15))
            },
        ))
    }

    /// `None` if there are more digits than the pattern has.
    #[inline(always)]
    pub(super) fn parts_of_bcd(&self, bcd: u64) -> Option<Parts> {
        if bcd.unbounded_shr(4 * self.pattern.len() as u32) != 0 {
            return None;
        }
        Some(self.each_part(
            #[inline(always)]
            |part| {
                let digits = bcd.unbounded_shr(4 * self.after(part) as u32);
                word::bcd_value(digits & ((1 << (4 * self.width(part))) - 1)) as u32
            },
        ))
    }

    pub(super) fn parts_of_number(&self, number: Number) -> Option<Parts> {
        let fits = !number.negative && number.magnitude < POWERS_OF_TEN[self.pattern.len()];
        let digits = |part| number.magnitude / POWERS_OF_TEN[self.after(part)];
        fits.then(|| {
            self.each_part(|part| (digits(part) % POWERS_OF_TEN[self.width(part) as usize]) as u32)
        })
    }

    /// To or from what is stored, which under `is_complement` is nine less each digit.
    #[inline(always)]
    pub(super) fn complemented(&self, parts: Parts) -> Parts {
        if !self.is_complement {
            return parts;
        }
        self.each_part(|part| POWERS_OF_TEN[self.width(part) as usize] as u32 - 1 - parts[part])
    }

    /// Writes the parts in the pattern. It writes nothing unless `text` has just that length, and the encoding has a
    /// byte for each separator.
    #[inline(always)]
    pub(super) fn spell(&self, parts: Parts, text: &mut [u8], encoding: Encoding) -> bool {
        let (Some(table), true) = (encoding.page().ascii_table(), text.len() == self.pattern.len())
        else {
            return false;
        };
        self.all_separators(
            #[inline(always)]
            |at| {
                text[at] = table[usize::from(self.pattern[at] & 0x7F)];
                true
            },
        );
        self.each_part(
            #[inline(always)]
            |part| {
                spell_digits(&mut text[self.span(part)], parts[part], zero(encoding));
                parts[part]
            },
        );
        true
    }

    /// The same as a number, where the pattern has no separators.
    #[inline(always)]
    pub(super) fn number(&self, parts: Parts) -> Number {
        let mut magnitude = 0;
        for (part, &value) in parts.iter().enumerate() {
            if self.width(part) > 0 {
                magnitude += u128::from(value) * POWERS_OF_TEN[self.after(part)];
            }
        }
        Number { magnitude, ..Number::ZERO }
    }
}

#[inline(always)]
fn zero(encoding: Encoding) -> u8 {
    if encoding.is_ebcdic() { 0xF0 } else { b'0' }
}
