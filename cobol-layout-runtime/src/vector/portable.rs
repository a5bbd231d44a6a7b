//! What `sse2` does, for any processor.

pub use super::word::bcd_value as from_bcd;
use super::word::{E8, EACH_BYTE, close_gaps, digits_value};

#[inline(always)]
pub fn from_digit_words(high: u64, low: u64) -> u64 {
    digits_value(high) * E8 + digits_value(low)
}

/// A value below 10^8 as four pairs of digits in 16-bit lanes, each with its tens worth `ten`.
#[inline(always)]
fn pairs(value: u64, ten: u64) -> u64 {
    let word = value + value / 10_000 * ((1 << 32) - 10_000);
    // The multiplications divide every lane at once: by 100, and then by 10.
    let word = word + ((word * 10_486) >> 20 & 0x0000_007F_0000_007F) * ((1 << 16) - 100);
    word + ((word * 103) >> 10 & 0x000F_000F_000F_000F) * (ten - 10)
}

#[inline(always)]
pub fn to_bcd(value: u64) -> u64 {
    close_gaps(pairs(value / E8, 16)) << 32 | close_gaps(pairs(value % E8, 16))
}

#[inline(always)]
pub fn to_digit_words(value: u64) -> (u64, u64) {
    (pairs(value / E8, 1 << 8), pairs(value % E8, 1 << 8))
}

#[inline(always)]
pub fn spell(bcd: u64) -> [u8; 16] {
    let half = |bcd: u64| {
        let lanes = (bcd | bcd << 16) & 0x0000_FFFF_0000_FFFF;
        let lanes = (lanes | lanes << 8) & 0x00FF_00FF_00FF_00FF;
        (lanes | lanes << 4) & (0x0F * EACH_BYTE) | (0x30 * EACH_BYTE)
    };
    (u128::from(half(bcd >> 32)) << 64 | u128::from(half(bcd & 0xFFFF_FFFF))).to_be_bytes()
}
