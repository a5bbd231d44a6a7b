//! Sixteen decimal digits in one vector, where every processor has one. `portable` has the same for the others.

use super::word::E8;
use core::arch::x86_64::*;

/// A value below 10^16 as eight pairs of digits in 16-bit lanes, and the tens digit of each pair.
#[inline(always)]
fn pairs(value: u64) -> (__m128i, __m128i) {
    // SAFETY: this module is compiled only where SSE2 is part of the target.
    unsafe {
        let eights = _mm_set_epi64x((value / E8) as i64, (value % E8) as i64);
        // Each multiplication divides every lane at once: by 10,000, by 100, and by 10.
        let upper = _mm_srli_epi64::<40>(_mm_mul_epu32(eights, _mm_set1_epi64x(109_951_163)));
        let fours =
            _mm_add_epi64(eights, _mm_mul_epu32(upper, _mm_set1_epi64x((1 << 32) - 10_000)));
        let upper = _mm_srli_epi16::<3>(_mm_mulhi_epu16(fours, _mm_set1_epi32(5243)));
        let pairs = _mm_or_si128(
            _mm_sub_epi16(fours, _mm_mullo_epi16(upper, _mm_set1_epi32(100))),
            _mm_slli_epi32::<16>(upper),
        );
        (pairs, _mm_mulhi_epu16(pairs, _mm_set1_epi16(6554)))
    }
}

/// The BCD word of a value below 10^16.
#[inline(always)]
pub fn to_bcd(value: u64) -> u64 {
    let (pairs, tens) = pairs(value);
    // SAFETY: as in `pairs`.
    unsafe {
        let bcd = _mm_add_epi16(pairs, _mm_mullo_epi16(tens, _mm_set1_epi16(16 - 10)));
        _mm_cvtsi128_si64(_mm_packus_epi16(bcd, bcd)) as u64
    }
}

/// The upper and lower digit words of a value below 10^16.
#[inline(always)]
pub fn to_digit_words(value: u64) -> (u64, u64) {
    let (pairs, tens) = pairs(value);
    // SAFETY: as in `pairs`.
    unsafe {
        let digits = _mm_add_epi16(pairs, _mm_mullo_epi16(tens, _mm_set1_epi16((1 << 8) - 10)));
        (
            _mm_cvtsi128_si64(_mm_unpackhi_epi64(digits, digits)) as u64,
            _mm_cvtsi128_si64(digits) as u64,
        )
    }
}

/// The value of eight pairs of digits in 16-bit lanes.
#[inline(always)]
fn join(pairs: __m128i) -> u64 {
    // SAFETY: as in `pairs`.
    let eights = unsafe {
        let fours = _mm_madd_epi16(pairs, _mm_set1_epi32(100 << 16 | 1));
        _mm_cvtsi128_si64(_mm_madd_epi16(
            _mm_packs_epi32(fours, fours),
            _mm_set1_epi32(10_000 << 16 | 1),
        )) as u64
    };
    (eights >> 32) * E8 + (eights & 0xFFFF_FFFF)
}

/// As [`bcd_value`](super::word::bcd_value), but quicker for one word than for a loop over many.
#[inline(always)]
pub fn from_bcd(bcd: u64) -> u64 {
    // SAFETY: as in `pairs`.
    join(unsafe {
        let bytes = _mm_unpacklo_epi8(_mm_cvtsi64_si128(bcd as i64), _mm_setzero_si128());
        _mm_add_epi16(bytes, _mm_mullo_epi16(_mm_srli_epi16::<4>(bytes), _mm_set1_epi16(10 - 16)))
    })
}

/// The value of an upper and a lower digit word.
#[inline(always)]
pub fn from_digit_words(high: u64, low: u64) -> u64 {
    // SAFETY: as in `pairs`.
    join(unsafe {
        let digits = _mm_set_epi64x(high as i64, low as i64);
        _mm_add_epi16(
            digits,
            _mm_mullo_epi16(_mm_srli_epi16::<8>(digits), _mm_set1_epi16(10 - (1 << 8))),
        )
    })
}

/// The 16 digits of a BCD word, in ASCII.
#[inline(always)]
pub fn spell(bcd: u64) -> [u8; 16] {
    // SAFETY: as in `pairs`, and a vector is any 16 bytes.
    unsafe {
        let pairs = _mm_cvtsi64_si128(bcd.swap_bytes() as i64);
        let digits = _mm_and_si128(
            _mm_unpacklo_epi8(_mm_srli_epi64::<4>(pairs), pairs),
            _mm_set1_epi8(0x0F),
        );
        core::mem::transmute::<__m128i, [u8; 16]>(_mm_or_si128(digits, _mm_set1_epi8(b'0' as i8)))
    }
}

#[cfg(test)]
mod tests {
    use crate::vector::portable;
    use crate::vector::word::{E8, E16};

    #[test]
    fn agrees_with_the_portable_forms() {
        let edges = (0..=10_000)
            .flat_map(|fours: u64| [fours * 10_000, fours * 10_000 + 9_999])
            .filter(|&eights| eights < E8);
        let scattered = (0..200_000u64).map(|step| step.wrapping_mul(0x9E37_79B9_7F4A_7C15) % E16);
        for value in
            edges.flat_map(|eights| [eights, eights * E8, eights * (E8 + 1)]).chain(scattered)
        {
            assert_eq!(super::to_bcd(value), portable::to_bcd(value), "{value}");
            assert_eq!(super::to_digit_words(value), portable::to_digit_words(value), "{value}");
            let (bcd, (high, low)) = (portable::to_bcd(value), portable::to_digit_words(value));
            assert_eq!(super::spell(bcd), portable::spell(bcd), "{value}");
            assert_eq!([super::from_bcd(bcd), portable::from_bcd(bcd)], [value; 2]);
            assert_eq!(
                [super::from_digit_words(high, low), portable::from_digit_words(high, low)],
                [value; 2]
            );
        }
    }
}
