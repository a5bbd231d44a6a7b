//! Decimal digits handled a 64-bit word at a time.
//!
//! A *BCD word* holds 16 digits, one in each half-byte; a *digit word* holds 8, one in each byte.
//! In both, the last digit is the least significant.

pub const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
pub const E8: u64 = 100_000_000;
pub const E16: u64 = E8 * E8;

/// Up to 8 bytes as a big-endian number. Odd lengths use two overlapping loads.
#[inline(always)]
pub fn load(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    if let Some(word) = bytes.first_chunk() {
        u64::from_be_bytes(*word)
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from(u32::from_be_bytes(*head)) << (8 * (len - 4))
            | u64::from(u32::from_be_bytes(*tail))
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last()) {
        u64::from(u16::from_be_bytes(*head)) << (8 * (len - 2)) | u64::from(*tail)
    } else {
        bytes.first().map_or(0, |&byte| byte.into())
    }
}

/// The same for one word of any number of bytes. Word 0 has the last 8, and those before the first byte are zeros.
#[inline(always)]
pub fn load_from_end(bytes: &[u8], index: usize) -> u64 {
    let end = bytes.len().saturating_sub(8 * index);
    load(&bytes[end.saturating_sub(8)..end])
}

/// The reverse of [`load`].
#[inline(always)]
pub fn store(bytes: &mut [u8], word: u64) {
    let len = bytes.len();
    if len >= 8 {
        bytes[..8].copy_from_slice(&word.to_be_bytes());
    } else if len >= 4 {
        bytes[..4].copy_from_slice(&((word >> (8 * (len - 4))) as u32).to_be_bytes());
        bytes[len - 4..].copy_from_slice(&(word as u32).to_be_bytes());
    } else if len >= 2 {
        bytes[..2].copy_from_slice(&((word >> (8 * (len - 2))) as u16).to_be_bytes());
        bytes[len - 1] = word as u8;
    } else if len == 1 {
        bytes[0] = word as u8;
    }
}

/// `byte` in each of the last `len` bytes of a word.
#[inline(always)]
pub fn splat(byte: u8, len: usize) -> u64 {
    (EACH_BYTE * u64::from(byte)).checked_shr(64 - 8 * len as u32).unwrap_or(0)
}

/// FF in each byte whose bit is set: `0b101` gives `00 .. FF 00 FF`.
#[inline(always)]
pub fn byte_mask(bits: u8) -> u64 {
    let own_bits = splat(bits, 8) & 0x8040_2010_0804_0201;
    ((own_bits + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE) * 0xFF
}

/// The word without its bytes that are above 9.
#[inline(always)]
pub fn only_digits(word: u64) -> u64 {
    let are_above = ((word & (0x7F * EACH_BYTE)) + (0x80 - 10) * EACH_BYTE) | word;
    word & !((are_above >> 7 & EACH_BYTE) * 0xFF)
}

/// The value of up to 38 characters, if all are digits. `zero` is the digit 0.
#[inline(always)]
pub fn read_digits(digits: &[u8], zero: u8) -> Option<u128> {
    let (head, eights) = digits.as_rchunks();
    let first = load(head) ^ splat(zero, head.len());
    let (mut value, mut faults) =
        (u128::from(digits_value(first & splat(0x0F, 8))), bad_digits(first));
    for &eight in eights {
        let word = u64::from_be_bytes(eight) ^ splat(zero, 8);
        faults |= bad_digits(word);
        value =
            value.wrapping_mul(E8.into()).wrapping_add(digits_value(word & splat(0x0F, 8)).into());
    }
    (faults == 0).then_some(value)
}

/// Non-zero if any half-byte is above 9.
#[inline(always)]
pub fn bad_bcd(word: u64) -> u64 {
    word & (word << 1 | word << 2) & (0x88 * EACH_BYTE)
}

/// Non-zero if any byte is above 9.
#[inline(always)]
pub fn bad_digits(word: u64) -> u64 {
    (word | word.wrapping_add(6 * EACH_BYTE)) & (0xF0 * EACH_BYTE)
}

#[inline(always)]
pub fn bcd_value(word: u64) -> u64 {
    join_bytes(bcd_pairs(word), 100)
}

/// Makes each byte's `high * 16 + low` into `high * 10 + low`.
#[inline(always)]
fn bcd_pairs(word: u64) -> u64 {
    word.wrapping_sub((word >> 4 & (0x0F * EACH_BYTE)) * (16 - 10))
}

#[inline(always)]
pub fn digits_value(word: u64) -> u64 {
    join_bytes(word, 10)
}

/// The number whose digits in `base` are the bytes. Each step joins neighbours.
#[inline(always)]
pub fn join_bytes(word: u64, base: u64) -> u64 {
    let word = word - (word >> 8 & 0x00FF_00FF_00FF_00FF) * ((1 << 8) - base);
    let word = word - (word >> 16 & 0x0000_FFFF_0000_FFFF) * ((1 << 16) - base.pow(2));
    word - (word >> 32) * ((1 << 32) - base.pow(4))
}

/// The BCD word of a digit word.
#[inline(always)]
pub fn digits_to_bcd(word: u64) -> u64 {
    close_gaps((word | word >> 4) & 0x00FF_00FF_00FF_00FF)
}

/// The same for two of them.
#[inline(always)]
pub fn digit_words_to_bcd(high: u64, low: u64) -> u64 {
    digits_to_bcd(high) << 32 | digits_to_bcd(low)
}

/// Moves the low bytes of four 16-bit lanes together.
#[inline(always)]
pub(super) fn close_gaps(lanes: u64) -> u64 {
    let lanes = (lanes | lanes >> 8) & 0x0000_FFFF_0000_FFFF;
    (lanes | lanes >> 16) & 0xFFFF_FFFF
}

/// Applies a sign without a branch, since signs in real data are not predictable.
#[inline(always)]
pub fn signed(magnitude: u64, negative: bool) -> i128 {
    let flip = -i64::from(negative);
    (magnitude as i64 ^ flip).wrapping_sub(flip).into()
}

/// What stands before a number's last 16 digits, and those. A division of 128 bits is a call, and is seldom needed.
#[inline]
pub fn last_16_digits(number: u128) -> (u128, u64) {
    let rest = u64::try_from(number)
        .map_or_else(|_| number / u128::from(E16), |short| (short / E16).into());
    (rest, (number - rest * u128::from(E16)) as u64)
}
