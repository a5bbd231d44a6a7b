//! The usual number, read a word at a time: up to 15 digits, and up to 7 of them after the point.

use cobol_layout_runtime::internal::{FixedPoint, Format, Number, word};

/// A number whose digits are still decimal, as a packed field wants them.
#[derive(Clone, Copy)]
pub(super) struct ShortNumber {
    bcd: u64,
    negative: bool,
    pub places: i8,
}

impl ShortNumber {
    /// The bytes that are looked at, whatever the number's length.
    const WINDOW: usize = 32;

    /// The number that the first `len` bytes are.
    #[inline(always)]
    pub fn whole(text: &[u8], len: usize, point: u8) -> Option<Self> {
        let mut padded;
        let window = match text.first_chunk() {
            Some(window) => window,
            None => {
                padded = [0; Self::WINDOW];
                padded[..text.len()].copy_from_slice(text);
                &padded
            }
        };
        Self::parse(window, len, point).and_then(|(number, end)| (end == len).then_some(number))
    }

    /// The number that the first `limit` bytes start with, and its length.
    #[inline(always)]
    fn parse(text: &[u8; Self::WINDOW], limit: usize, point: u8) -> Option<(Self, usize)> {
        let negative = text[0] == b'-';
        let word_at = |at: usize| {
            text[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
                ^ word::splat(b'0', 8)
        };
        let to_bcd = |word: u64| word::digits_to_bcd(word.swap_bytes() & word::splat(0x0F, 8));
        let (first, second) = (word_at(negative.into()), word_at(usize::from(negative) + 8));
        let others =
            u128::from(word::bad_digits(second)) << 64 | u128::from(word::bad_digits(first));
        let whole = (others.trailing_zeros() as usize / 8).min(limit.checked_sub(negative.into())?);
        if !(1..16).contains(&whole) {
            return None;
        }
        let mut bcd = (to_bcd(first) << 32 | to_bcd(second)) >> (64 - 4 * whole);
        let (mut end, mut places) = (usize::from(negative) + whole, 0);
        if end < limit && text[end] == point {
            let fraction = word_at(end + 1);
            places = Some(
                (word::bad_digits(fraction).trailing_zeros() as usize / 8).min(limit - end - 1),
            )
            .filter(|places| (1..8).contains(places) && whole + places < 16)?;
            bcd = bcd << (4 * places) | to_bcd(fraction) >> (32 - 4 * places);
            end += 1 + places;
        }
        Some((Self { bcd, negative, places: places as i8 }, end))
    }

    /// `None` says only that it needs a closer look.
    #[inline(always)]
    pub fn store(self, format: &Format, field: &mut [u8]) -> Option<()> {
        match format {
            Format::Packed(codec) if self.places == codec.digits.scale && field.len() <= 8 => {
                codec.try_set_bcd(field, self.bcd, self.negative)
            }
            _ => {
                let (magnitude, scale) = (word::bcd_value(self.bcd).into(), self.places.into());
                store_quickly(format, field, Number { magnitude, negative: self.negative, scale })
            }
        }
    }
}

/// Stores a number that fits, with no call through a pointer.
#[inline(always)]
pub(super) fn store_quickly(format: &Format, field: &mut [u8], number: Number) -> Option<()> {
    match format {
        Format::Packed(codec) => codec.try_set(field, number).ok(),
        Format::Zoned(codec) => codec.try_set(field, number).ok(),
        Format::Binary(codec) => codec.try_set(field, number).ok(),
        Format::Edited(_) | Format::Unpacked(_) | Format::Float(_) => {
            format.try_set_number(field, number).ok()
        }
        _ => None,
    }
}
