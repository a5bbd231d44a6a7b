//! Storing ASCII text in a single-byte code page, which is most of what text setters do.

#![allow(unsafe_code)]

/// The page's byte for each ASCII character.
type Table = [u8; 128];

/// Stores and pads text that fits. If it is not ASCII, returns false and leaves `bytes` alone.
#[inline(always)]
pub(super) fn store(table: &Table, bytes: &mut [u8], text: &[u8]) -> bool {
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    if bytes.len() > 4
        && let Some(translate) = x86::best()
    {
        return x86::store(translate, table, bytes, text);
    }
    portable(table, bytes, text)
}

#[inline(always)]
fn portable(table: &Table, bytes: &mut [u8], text: &[u8]) -> bool {
    if !text.is_ascii() {
        return false;
    }
    bytes.fill(table[usize::from(b' ')]);
    bytes.iter_mut().zip(text).for_each(|(byte, &ascii)| *byte = table[usize::from(ascii & 0x7F)]);
    true
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
pub(super) mod x86 {
    use super::Table;
    use core::arch::x86_64::*;
    use core::mem::transmute;
    use std::is_x86_feature_detected;
    use std::sync::LazyLock;

    const BLOCK: usize = 64;

    /// Translates up to a block of text and its padding, and returns whether it was ASCII. Only
    /// [`available`] makes one, so the processor has its instructions.
    #[derive(Clone, Copy)]
    pub struct Translate(unsafe fn(&Table, &[u8], &mut [u8; BLOCK]) -> bool);

    /// From the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Translate> {
        let has_vbmi =
            is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi");
        [
            is_x86_feature_detected!("avx2").then_some(Translate(avx2)),
            has_vbmi.then_some(Translate(avx512)),
        ]
        .into_iter()
        .flatten()
    }

    #[inline(always)]
    pub fn best() -> Option<Translate> {
        static BEST: LazyLock<Option<Translate>> = LazyLock::new(|| available().last());
        *BEST
    }

    #[inline(always)]
    pub fn store(translate: Translate, table: &Table, bytes: &mut [u8], mut text: &[u8]) -> bool {
        if bytes.len() > BLOCK && !text.is_ascii() {
            return false;
        }
        bytes.chunks_mut(BLOCK).all(|chunk| {
            let (part, mut block);
            ((part, text), block) = (text.split_at(text.len().min(BLOCK)), [0; BLOCK]);
            // SAFETY: a `Translate` exists only for instructions that have been detected.
            unsafe { translate.0(table, part, &mut block) }
                .then(|| copy_halves(chunk, &block))
                .is_some()
        })
    }

    /// A load across the middle of a block that was just stored would wait for the cache.
    #[inline(always)]
    fn copy_halves(chunk: &mut [u8], block: &[u8; BLOCK]) {
        let (first, second) = chunk.split_at_mut(chunk.len().min(BLOCK / 2));
        first.copy_from_slice(&block[..first.len()]);
        second.copy_from_slice(&block[BLOCK / 2..][..second.len()]);
    }

    /// Looks each byte up in some of the table's rows of 16, and gives 0 for a byte in none of them.
    ///
    /// # Safety
    /// The processor must have AVX2.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn look_up_rows<const FIRST: usize, const END: usize>(
        table: &[u8],
        bytes: __m256i,
    ) -> __m256i {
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

    #[target_feature(enable = "avx2")]
    fn avx2(table: &Table, text: &[u8], block: &mut [u8; BLOCK]) -> bool {
        let mut padded = [b' '; BLOCK];
        padded[..text.len()].copy_from_slice(text);
        *block = [table[usize::from(b' ')]; BLOCK];
        let halves = padded.as_chunks::<32>().0.iter().zip(block.as_chunks_mut::<32>().0);
        halves.take(text.len().div_ceil(32).max(1)).all(|(&half, output)| {
            // SAFETY: a vector is any bytes of its size.
            let ascii = unsafe { transmute::<[u8; 32], __m256i>(half) };
            let found = look_up_rows::<0, 8>(table, ascii);
            // SAFETY: as above.
            *output = unsafe { transmute::<__m256i, [u8; 32]>(found) };
            _mm256_movemask_epi8(ascii) == 0
        })
    }

    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn avx512(table: &Table, text: &[u8], block: &mut [u8; BLOCK]) -> bool {
        let present = u64::MAX.checked_shr(BLOCK.saturating_sub(text.len()) as u32).unwrap_or(0);
        // SAFETY: the mask keeps the load within `text`, and a vector is any bytes of its size.
        unsafe {
            let ascii =
                _mm512_mask_loadu_epi8(_mm512_set1_epi8(b' ' as i8), present, text.as_ptr().cast());
            let [low, high] = transmute::<Table, [__m512i; 2]>(*table);
            *block = transmute::<__m512i, [u8; BLOCK]>(_mm512_permutex2var_epi8(low, ascii, high));
            _mm512_movepi8_mask(ascii) == 0
        }
    }

    #[test]
    fn every_path_stores_what_the_portable_one_does() {
        let table = core::array::from_fn(|ascii| (ascii as u8).wrapping_mul(37) ^ 0xA5);
        for (room, len, stray) in (1..200).flat_map(|room| {
            (0..=room).flat_map(move |len| {
                [0, len / 2, len.max(1) - 1, len].map(|stray| (room, len, stray))
            })
        }) {
            let text: std::vec::Vec<u8> = (0..len)
                .map(|at| if at == stray { 0xC3 } else { ((at * 7 + room) % 128) as u8 })
                .collect();
            let mut expected = std::vec![1; room];
            let is_stored = super::portable(&table, &mut expected, &text);
            for translate in available() {
                let mut bytes = std::vec![1; room];
                assert_eq!(
                    (store(translate, &table, &mut bytes, &text), &bytes),
                    (is_stored, &expected)
                );
            }
        }
    }
}
