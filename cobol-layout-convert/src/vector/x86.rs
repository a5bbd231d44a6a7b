//! The kernels for text in SSE2, AVX2 and AVX-512.

use super::kernels::{ByteClasses, Kernels, PlainText, translate};
use cobol_layout_columns::internal::{Avx2, Avx512, Sse2};
use cobol_layout_runtime::internal::look_up_rows;
use core::arch::x86_64::*;
use core::mem::transmute;

/// Goes through a field `N` bytes at a time. `step` gives a chunk's masks of blank bytes and of
/// bytes that are not plain.
#[inline(always)]
fn by_chunks<const N: usize>(
    source: &[u8],
    len: usize,
    target: &mut [u8],
    step: impl Fn([u8; N], &mut [u8; N]) -> (u64, u64),
) -> Option<usize> {
    let (mut kept, mut first_special, mut at) = (0, usize::MAX, 0);
    while at < len {
        let (blank, special) = step(*source[at..].first_chunk()?, target[at..].first_chunk_mut()?);
        let filled = !blank & u64::MAX >> (64 - (len - at).min(N));
        kept = if filled == 0 { kept } else { at + 64 - filled.leading_zeros() as usize };
        first_special = first_special.min(if special == 0 {
            usize::MAX
        } else {
            at + special.trailing_zeros() as usize
        });
        at += N;
    }
    (first_special >= kept).then_some(kept)
}

impl Kernels for Sse2 {
    /// SSE2 has no table look-up, so only the trimming is done by vectors.
    #[inline(always)]
    fn copy_text(
        self,
        text: &PlainText,
        source: &[u8],
        len: usize,
        target: &mut [u8],
    ) -> Option<usize> {
        let kept = by_chunks::<16>(source, len, target, |chunk, _| {
            // SAFETY: every x86-64 processor has SSE2, and a vector is any 16 bytes.
            unsafe {
                let bytes = transmute::<[u8; 16], __m128i>(chunk);
                let blank = _mm_or_si128(
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(text.space as i8)),
                    _mm_cmpeq_epi8(bytes, _mm_setzero_si128()),
                );
                (_mm_movemask_epi8(blank) as u64, 0)
            }
        })?;
        translate(text, &source[..kept], target)
    }
}

impl Kernels for Avx2 {
    #[inline(always)]
    fn translate(self, table: &[u8; 256], treatments: &[u8], source: &[u8], target: &mut [u8]) {
        let chunks = treatments.as_chunks::<32>().0.iter().zip(source.as_chunks::<32>().0);
        for ((&treatments, &source), target) in chunks.zip(target.as_chunks_mut::<32>().0) {
            // SAFETY: `self` proves AVX2, and a vector is any 32 bytes.
            unsafe {
                let [treatments, mut bytes, before] =
                    transmute::<[[u8; 32]; 3], [__m256i; 3]>([treatments, source, *target]);
                // A blend goes by each byte's top bit: that of TRANSLATE, and once doubled that of COPY too.
                if _mm256_movemask_epi8(treatments) != 0 {
                    bytes =
                        _mm256_blendv_epi8(bytes, look_up_rows::<0, 16>(table, bytes), treatments);
                }
                let written =
                    _mm256_blendv_epi8(before, bytes, _mm256_add_epi8(treatments, treatments));
                *target = transmute::<__m256i, [u8; 32]>(written);
            }
        }
    }

    #[inline(always)]
    fn has_classes(self, table: &ByteClasses, bytes: &[u8], wanted: &[u8]) -> bool {
        let mut chunks = bytes.as_chunks::<32>().0.iter().zip(wanted.as_chunks::<32>().0);
        // SAFETY: `self` proves AVX2, and a vector is any 32 bytes.
        chunks.all(|(&bytes, &wanted)| unsafe {
            let classes = look_up_rows::<0, 16>(table, transmute::<[u8; 32], __m256i>(bytes));
            _mm256_testc_si256(classes, transmute::<[u8; 32], __m256i>(wanted)) != 0
        })
    }

    #[inline(always)]
    fn copy_text(
        self,
        text: &PlainText,
        source: &[u8],
        len: usize,
        target: &mut [u8],
    ) -> Option<usize> {
        by_chunks::<32>(
            source,
            len,
            target,
            #[inline(always)]
            |chunk, output| {
                // SAFETY: `self` proves AVX2, and a vector is any 32 bytes.
                unsafe {
                    let (bytes, zero) =
                        (transmute::<[u8; 32], __m256i>(chunk), _mm256_setzero_si256());
                    // EBCDIC has only controls below its space, and ASCII nothing plain above 7F.
                    let characters = if text.space == b' ' {
                        look_up_rows::<2, 8>(&text.table, bytes)
                    } else {
                        look_up_rows::<4, 16>(&text.table, bytes)
                    };
                    *output = transmute::<__m256i, [u8; 32]>(characters);
                    let blank = _mm256_or_si256(
                        _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(text.space as i8)),
                        _mm256_cmpeq_epi8(bytes, zero),
                    );
                    let [blank, special] = [
                        _mm256_movemask_epi8(blank),
                        _mm256_movemask_epi8(_mm256_cmpeq_epi8(characters, zero)),
                    ];
                    (u64::from(blank as u32), u64::from(special as u32))
                }
            },
        )
    }
}

impl Kernels for Avx512 {
    #[inline(always)]
    fn translate(self, table: &[u8; 256], treatments: &[u8], source: &[u8], target: &mut [u8]) {
        let chunks = treatments.as_chunks::<64>().0.iter().zip(source.as_chunks::<64>().0);
        for ((&treatments, &source), target) in chunks.zip(target.as_chunks_mut::<64>().0) {
            // SAFETY: `self` proves AVX-512 F, BW and VBMI, and a vector is any 64 bytes.
            unsafe {
                let [treatments, bytes, before] =
                    transmute::<[[u8; 64]; 3], [__m512i; 3]>([treatments, source, *target]);
                // Only TRANSLATE has the top bit, and only LEAVE has none.
                let translated = _mm512_movepi8_mask(treatments);
                let written = _mm512_test_epi8_mask(treatments, treatments);
                let bytes = _mm512_mask_blend_epi8(translated, bytes, look_up(table, bytes));
                *target =
                    transmute::<__m512i, [u8; 64]>(_mm512_mask_blend_epi8(written, before, bytes));
            }
        }
    }

    #[inline(always)]
    fn has_classes(self, table: &ByteClasses, bytes: &[u8], wanted: &[u8]) -> bool {
        // SAFETY: `self` proves AVX-512 F, BW and VBMI, and a vector is any 64 bytes.
        unsafe {
            let mut missing = _mm512_setzero_si512();
            for (&bytes, &wanted) in
                bytes.as_chunks::<64>().0.iter().zip(wanted.as_chunks::<64>().0)
            {
                let [bytes, wanted] = transmute::<[[u8; 64]; 2], [__m512i; 2]>([bytes, wanted]);
                missing =
                    _mm512_or_si512(missing, _mm512_andnot_si512(look_up(table, bytes), wanted));
            }
            _mm512_test_epi8_mask(missing, missing) == 0
        }
    }

    #[inline(always)]
    fn copy_text(
        self,
        text: &PlainText,
        source: &[u8],
        len: usize,
        target: &mut [u8],
    ) -> Option<usize> {
        by_chunks::<64>(
            source,
            len,
            target,
            #[inline(always)]
            |chunk, output| {
                // SAFETY: `self` proves AVX-512 F, BW and VBMI, and a vector is any 64 bytes.
                unsafe {
                    let bytes = transmute::<[u8; 64], __m512i>(chunk);
                    let characters = look_up(&text.table, bytes);
                    *output = transmute::<__m512i, [u8; 64]>(characters);
                    let blank = _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(text.space as i8))
                        | _mm512_testn_epi8_mask(bytes, bytes);
                    (blank, _mm512_testn_epi8_mask(characters, characters))
                }
            },
        )
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up(table: &[u8; 256], bytes: __m512i) -> __m512i {
    // SAFETY: a vector is any bytes of its size.
    let [first, second, third, fourth] = unsafe { transmute::<[u8; 256], [__m512i; 4]>(*table) };
    let low = _mm512_permutex2var_epi8(first, bytes, second);
    let high = _mm512_permutex2var_epi8(third, bytes, fourth);
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
}
