//! Storing ASCII text with AVX2 or AVX-512.

use super::ascii::{AsciiTable, store_portably};
use core::arch::x86_64::*;
use core::mem::transmute;
use std::is_x86_feature_detected as has;
use std::sync::LazyLock;

/// A way to store text. Only [`available`](Self::available) makes one, so the processor has its instructions.
#[derive(Clone, Copy)]
pub(super) struct Store(unsafe fn(&AsciiTable, &mut [u8], &[u8]) -> bool);

pub(super) static BEST: LazyLock<Store> =
    LazyLock::new(|| Store::available().last().unwrap_or(Store(store_portably)));

impl Store {
    /// From the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        let has_avx512 = has!("avx512f") && has!("avx512bw") && has!("avx512vbmi") && has!("bmi2");
        [has!("avx2").then_some(Self(store_by_avx2)), has_avx512.then_some(Self(store_by_avx512))]
            .into_iter()
            .flatten()
    }

    #[inline(always)]
    pub fn run(self, table: &AsciiTable, field: &mut [u8], text: &[u8]) -> bool {
        // SAFETY: `available` has found the instructions, which is all that the function asks.
        unsafe { self.0(table, field, text) }
    }
}

/// Fills a field of up to 32 bytes in two overlapping pieces. A call of `memcpy` would cost more than that.
#[inline(always)]
fn copy_short(field: &mut [u8], block: &[u8]) {
    #[inline(always)]
    fn ends<const HALF: usize>(field: &mut [u8], block: &[u8]) {
        let last = field.len() - HALF;
        field[..HALF].copy_from_slice(&block[..HALF]);
        field[last..].copy_from_slice(&block[last..last + HALF]);
    }
    match field.len() {
        16.. => ends::<16>(field, block),
        8.. => ends::<8>(field, block),
        4.. => ends::<4>(field, block),
        2.. => ends::<2>(field, block),
        1 => field[0] = block[0],
        0 => {}
    }
}

/// For up to 32 bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn store_chunk(table: &AsciiTable, field: &mut [u8], text: &[u8]) -> bool {
    let mut padded = [b' '; 32];
    copy_short(&mut padded[..text.len().min(32)], text);
    // SAFETY: a vector is any 32 bytes.
    let block = unsafe {
        let ascii = transmute::<[u8; 32], __m256i>(padded);
        if _mm256_movemask_epi8(ascii) != 0 {
            return false;
        }
        transmute::<__m256i, [u8; 32]>(look_up_rows::<0, 8>(table, ascii))
    };
    copy_short(field, &block);
    true
}

#[inline]
#[target_feature(enable = "avx2")]
fn store_by_avx2(table: &AsciiTable, field: &mut [u8], mut text: &[u8]) -> bool {
    if field.len() <= 32 {
        return store_chunk(table, field, text);
    }
    if !text.is_ascii() {
        return false;
    }
    for chunk in field.chunks_mut(32) {
        let part;
        (part, text) = text.split_at(text.len().min(32));
        store_chunk(table, chunk, part);
    }
    true
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2")]
fn store_by_avx512(table: &AsciiTable, field: &mut [u8], mut text: &[u8]) -> bool {
    if field.len() > 64 && !text.is_ascii() {
        return false;
    }
    for chunk in field.chunks_mut(64) {
        let part;
        (part, text) = text.split_at(text.len().min(64));
        // SAFETY: the masks keep the load within `part` and the
        // store within `chunk`, and a vector is any 64 bytes.
        unsafe {
            let first = |len: usize| _bzhi_u64(u64::MAX, len as u32);
            let ascii = _mm512_mask_loadu_epi8(
                _mm512_set1_epi8(b' ' as i8),
                first(part.len()),
                part.as_ptr().cast(),
            );
            if _mm512_movepi8_mask(ascii) != 0 {
                return false;
            }
            let [low, high] = transmute::<AsciiTable, [__m512i; 2]>(*table);
            _mm512_mask_storeu_epi8(
                chunk.as_mut_ptr().cast(),
                first(chunk.len()),
                _mm512_permutex2var_epi8(low, ascii, high),
            );
        }
    }
    true
}

/// Looks each byte up in some of the table's rows of 16, and gives 0 for a byte in none of them.
///
/// # Safety
/// The processor must have AVX2.
#[inline]
#[target_feature(enable = "avx2")]
pub fn look_up_rows<const FIRST: usize, const END: usize>(table: &[u8], bytes: __m256i) -> __m256i {
    let mut found = _mm256_setzero_si256();
    let mut in_row = _mm256_sub_epi8(bytes, _mm256_set1_epi8(16 * FIRST as i8));
    for &row in &table.as_chunks::<16>().0[FIRST..END] {
        // SAFETY: a vector is any bytes of its size.
        let row = _mm256_broadcastsi128_si256(unsafe { transmute::<[u8; 16], __m128i>(row) });
        // An index of 16 or more gets its top bit set, which makes the shuffle give 0.
        let index = _mm256_adds_epu8(in_row, _mm256_set1_epi8(0x70));
        found = _mm256_or_si256(found, _mm256_shuffle_epi8(row, index));
        in_row = _mm256_sub_epi8(in_row, _mm256_set1_epi8(16));
    }
    found
}
