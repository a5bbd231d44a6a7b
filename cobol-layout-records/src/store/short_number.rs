//! The usual number, read a word at a time: up to 16 characters, beside its minus.

use cobol_layout_runtime::internal::inlined::{self, Codecs, has};
use cobol_layout_runtime::internal::{Format, Number, digits, word};

/// Those that are worth a copy in a loop over a file's fields.
pub const EXACT_CODECS: Codecs = inlined::USUAL | inlined::EDITED;

/// A number whose digits are still decimal, as a packed field wants them.
#[derive(Clone, Copy)]
pub struct ShortNumber {
    bcd: u64,
    negative: bool,
    pub places: i8,
}

impl ShortNumber {
    /// The number that the first `len` bytes are. Any bytes after them, and the `format` that it is meant for, only
    /// make it quicker.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn whole(text: &[u8], len: usize, point: u8, format: &Format) -> Option<Self> {
        let negative = *text.first()? == b'-';
        let (text, len) = (&text[negative.into()..], len.checked_sub(negative.into())?);
        if !(1..=16).contains(&len) {
            return None;
        }
        let unused = 8 * (16 - len as u32);
        let mut values = (first_bytes(text, len)? ^ u128::from_ne_bytes([b'0'; 16])) >> unused;
        // Most have their field's places. Looking there first spares the wait for a search.
        let has_point_before =
            |places: usize| (1..len - 1).contains(&places) && text[len - 1 - places] == point;
        let mut places = format.digits().map_or(0, |digits| digits.scale.unsigned_abs().into());
        if !has_point_before(places) {
            if others(values) == 0 {
                return Some(Self { bcd: to_bcd(values), negative, places: 0 });
            }
            // The last character that is no digit must be the only one, and a point with digits on both sides.
            places = others(values).trailing_zeros() as usize / 8;
            if !has_point_before(places) {
                return None;
            }
        }
        let fraction = (1 << (8 * places)) - 1;
        values = values >> 8 & !fraction | values & fraction;
        (others(values) == 0).then_some(Self {
            bcd: to_bcd(values),
            negative,
            places: places as i8,
        })
    }

    /// `None` says only that it needs a closer look.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn store<const INLINED: Codecs>(self, format: &Format, field: &mut [u8]) -> Option<()> {
        match format {
            Format::Packed(codec)
                if const { has(INLINED, inlined::PACKED) }
                    && self.places == codec.digits.scale
                    && field.len() <= 8 =>
            {
                codec.try_set_bcd(field, self.bcd, self.negative)
            }
            Format::Zoned(codec)
                if const { has(INLINED, inlined::ZONED) }
                    && self.places == codec.digits.scale
                    && codec.has_blocks(field.len()) =>
            {
                codec.try_set_bcd(field, self.bcd, self.negative)
            }
            _ => {
                let (magnitude, scale) = (digits::from_bcd(self.bcd).into(), self.places.into());
                let number = Number { magnitude, negative: self.negative, scale };
                format.try_set_number_inline::<INLINED>(field, number).ok()
            }
        }
    }
}

/// Of 16 bytes, some bits in each that is above 9.
#[inline(always)]
fn others(values: u128) -> u128 {
    u128::from(word::bad_digits((values >> 64) as u64)) << 64
        | u128::from(word::bad_digits(values as u64))
}

#[inline(always)]
fn to_bcd(values: u128) -> u64 {
    word::digit_words_to_bcd((values >> 64) as u64, values as u64)
}

/// The first `len` bytes, of up to 16, at the top of a number. What is below them is of no account.
#[inline(always)]
fn first_bytes(text: &[u8], len: usize) -> Option<u128> {
    if let Some(sixteen) = text.first_chunk() {
        return Some(u128::from_be_bytes(*sixteen));
    }
    let text = text.get(..len)?;
    let last = u128::from(word::load_from_end(text, 0)) << (8 * (16 - len));
    Some(
        text.first_chunk()
            .map_or(last, |first| u128::from(u64::from_be_bytes(*first)) << 64 | last),
    )
}

/// Stores a number that fits, with no call through a pointer.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn store_quickly(format: &Format, field: &mut [u8], number: Number) -> Option<()> {
    format.try_set_number_inline::<EXACT_CODECS>(field, number).ok()
}
