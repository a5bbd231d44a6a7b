//! Printing a valid field of a usual kind straight into room that has been made for it. Any other is declined.
//!
//! Numbers are spelt straight from their BCD digits. A library would need them in binary, which costs more than
//! printing.

use super::Style;
use crate::decode::plan::{FastPath, Key, PlannedItem, Plans};
use crate::vector::Kernels;
use cobol_layout_columns::internal::SLACK;
use cobol_layout_runtime::internal::{Number, digits, word};

/// The most that a quick path writes beyond a field's own length.
pub(super) const MARGIN: usize = Key::HEAD + SLACK + 8;

/// Returns how much of `room` it has filled, or `None` if the field is not of the usual kind.
#[inline(always)]
pub(super) fn print_quickly<S: Style>(
    field: &PlannedItem,
    source: &[u8],
    mut room: &mut [u8],
    plans: &Plans,
    kernels: impl Kernels,
) -> Option<usize> {
    let mut key_len = 0;
    if S::HAS_KEYS {
        key_len = field.key.whole.len();
        match key_len {
            ..=Key::HEAD => *room.first_chunk_mut()? = field.key.head,
            _ => room.get_mut(..key_len)?.copy_from_slice(&field.key.whole),
        }
        room = room.get_mut(key_len..)?;
    }
    let (bcd, negative, scale) = match &field.fast_path {
        FastPath::Text => {
            let quote = usize::from(S::QUOTES_TEXT);
            *room.first_mut()? = b'"';
            let text = room.get_mut(quote..).filter(|text| text.len() >= field.len + SLACK)?;
            let len = kernels.copy_text(&plans.text, source, field.len, text).filter(|&len| {
                if len == 0 {
                    S::QUOTES_TEXT || field.node.null_when.is_none()
                } else {
                    !S::is_risky(text[0])
                }
            })?;
            *text.get_mut(len..)?.first_chunk_mut()? =
                if S::QUOTES_TEXT { *b"\"," } else { *b",," };
            return Some(key_len + len + 2 * quote + 1);
        }
        FastPath::Packed(packed) => {
            let (bcd, negative) = packed.read_word(leading_word(source, field.len)?)?;
            (bcd, negative, packed.digits.scale)
        }
        FastPath::Zoned(zoned) => {
            let (high, low, negative) = zoned.read_words(source.get(..field.len)?)?;
            (word::digit_words_to_bcd(high, low), negative, zoned.digits.scale)
        }
        FastPath::Binary(binary) => {
            let value = binary.get_word(leading_word(source, field.len)?);
            let (magnitude, scale) = (value.unsigned_abs(), binary.digits.scale);
            if field.len > 2 || magnitude > 9999 {
                return Some(key_len + print_value(value, scale, room)?);
            }
            let (bcd, room) = (four_digits_to_bcd(magnitude as u64), room.first_chunk_mut()?);
            return Some(key_len + print_bcd(bcd, value < 0, scale as usize & 15, room));
        }
        FastPath::Exact(scale) => {
            let value = field.node.format.fixed_point()?.read(source.get(..field.len)?).ok()?;
            return Some(key_len + print_value(value, *scale, room)?);
        }
        FastPath::None => return None,
    };
    Some(key_len + print_bcd(bcd, negative, scale as usize & 15, room.first_chunk_mut()?))
}

/// The first `len` bytes, of 1 to 8, as a big-endian number. One load serves every length.
#[inline(always)]
fn leading_word(source: &[u8], len: usize) -> Option<u64> {
    Some(
        u64::from_be_bytes(*source.first_chunk()?).wrapping_shr(64u32.wrapping_sub(8 * len as u32)),
    )
}

/// For the counts and quantities of `PIC S9(4) COMP`. A decimal digit counts 16 in BCD where it counted 10, so each
/// step adds what its digit lacks: 1234 is `0x1234` by adding 6 for each ten, 96 for each hundred, and so on.
#[inline(always)]
fn four_digits_to_bcd(number: u64) -> u64 {
    let number = number as u32;
    u64::from(number + 6 * (number / 10) + 96 * (number / 100) + 1536 * (number / 1000))
}

#[inline(always)]
fn print_bcd(bcd: u64, negative: bool, scale: usize, room: &mut [u8; 40]) -> usize {
    let len = Number::spell_bcd(bcd, negative, scale, room);
    room[len] = b',';
    len + 1
}

/// Prints a value of up to 64 bits.
#[inline(always)]
fn print_value(value: i128, scale: i8, room: &mut [u8]) -> Option<usize> {
    let (magnitude, scale) = (u64::try_from(value.unsigned_abs()).ok()?, scale as usize & 15);
    Some(if magnitude < word::E16 {
        print_bcd(digits::to_bcd(magnitude), value < 0, scale, room.first_chunk_mut()?)
    } else {
        print_long(magnitude, value < 0, scale, room.first_chunk_mut()?)
    })
}

/// Prints a value of 17 to 20 digits.
#[inline(always)]
fn print_long(magnitude: u64, negative: bool, scale: usize, room: &mut [u8; 48]) -> usize {
    let mut head = [0; 40];
    let len = print_bcd(digits::to_bcd(magnitude / word::E16), negative, 0, &mut head) - 1;
    let (low, point) = (digits::to_bcd(magnitude % word::E16), len + 16 - scale);
    room[..8].copy_from_slice(&head[..8]);
    room[len..len + 16].copy_from_slice(&digits::spell(low));
    room[point] = b'.';
    room[point + 1..point + 17]
        .copy_from_slice(&digits::spell(low.wrapping_shl(64 - 4 * scale as u32)));
    let end = len + 16 + usize::from(scale > 0);
    room[end] = b',';
    end + 1
}
