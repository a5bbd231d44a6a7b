//! [`Lanes`] in AVX2 and AVX-512, which differ only in their width.

use super::{Avx2, Avx512};
use crate::vector::lanes::Lanes;
use core::arch::x86_64::*;
use core::mem::transmute;
use core::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

macro_rules! operators {
    ($name:ident: $($trait:ident<$right:ty>::$method:ident = $instruction:ident($($operand:tt)*);)*) => {$(
        impl $trait<$right> for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, right: $right) -> Self {
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $instruction(self.0, ($($operand)*)(right)) }, self.1)
            }
        }
    )*};
}

macro_rules! lanes {
    ($name:ident($vector:ty, $proof:ty); $count:literal;
     $and:ident $or:ident $xor:ident $left:ident $right:ident $right_each:ident
     $add:ident $subtract:ident $shuffle:ident $join_bytes:ident $join_pairs:ident $multiply:ident
     $multiply_pairs:ident) => {
        #[derive(Clone, Copy)]
        pub struct $name($vector, $proof);

        impl $name {
            #[inline(always)]
            pub fn new(proof: $proof, word: impl Fn(usize) -> u64) -> Self {
                let mut words = [0; $count];
                for (lane, slot) in words.iter_mut().enumerate() {
                    *slot = word(lane);
                }
                // SAFETY: a vector is any bytes of its size.
                Self(unsafe { transmute::<[u64; $count], $vector>(words) }, proof)
            }

            #[inline(always)]
            fn each(self, word: u64) -> $vector {
                Self::new(self.1, |_| word).0
            }

            #[inline(always)]
            fn vector(self) -> $vector {
                self.0
            }
        }

        operators! { $name:
            BitAnd<Self>::bitand = $and(Self::vector);
            BitOr<Self>::bitor = $or(Self::vector);
            BitXor<Self>::bitxor = $xor(Self::vector);
            Shl<u32>::shl = $left(shift_count);
            Shr<u32>::shr = $right(shift_count);
            Shr<Self>::shr = $right_each(Self::vector);
        }

        impl Lanes for $name {
            const COUNT: usize = $count;
            type Words = [u64; $count];

            #[inline(always)]
            fn words(self) -> Self::Words {
                // SAFETY: words are any bytes of their size.
                unsafe { transmute::<$vector, Self::Words>(self.0) }
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $add(self.0, other.0) }, self.1)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $subtract(self.0, other.0) }, self.1)
            }

            #[inline(always)]
            fn big_endian(self, len: usize) -> Self {
                // An index with its top bit set gives 0. Every other lane's bytes are numbered from 8.
                let order = !(!0x0001_0203_0405_0607_u64 >> (64 - 8 * len));
                let order =
                    Self::new(self.1, |lane| order | (lane as u64 % 2 * 0x0808_0808_0808_0808));
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $shuffle(self.0, order.0) }, self.1)
            }

            #[inline(always)]
            fn join_bytes(self, base: u8) -> Self {
                let base = u64::from(base);
                let of_bytes = self.each((base << 8 | 1) * 0x0001_0001_0001_0001);
                let of_pairs = self.each((base.pow(2) << 16 | 1) * 0x0000_0001_0000_0001);
                // SAFETY: `self` proves the instructions.
                let halves = unsafe { $join_pairs($join_bytes(self.0, of_bytes), of_pairs) };
                let halves = Self(halves, self.1);
                (halves >> 32).times(base.pow(4) as u32).plus(halves.times(1))
            }

            #[inline(always)]
            fn times(self, factor: u32) -> Self {
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $multiply(self.0, self.each(factor.into())) }, self.1)
            }

            #[inline(always)]
            fn bytes_times(self, factor: u8) -> Self {
                let factors = self.each(u64::from(factor) * 0x0001_0001_0001_0001);
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $multiply_pairs(self.0, factors) }, self.1)
            }
        }
    };
}

#[inline(always)]
fn shift_count(count: u32) -> __m128i {
    // SAFETY: a vector is any bytes of its size.
    unsafe { transmute::<[u64; 2], __m128i>([count.into(), 0]) }
}

lanes!(Four(__m256i, Avx2); 4;
    _mm256_and_si256 _mm256_or_si256 _mm256_xor_si256 _mm256_sll_epi64 _mm256_srl_epi64 _mm256_srlv_epi64
    _mm256_add_epi64 _mm256_sub_epi64 _mm256_shuffle_epi8 _mm256_maddubs_epi16 _mm256_madd_epi16
    _mm256_mul_epu32 _mm256_mullo_epi16);
lanes!(Eight(__m512i, Avx512); 8;
    _mm512_and_si512 _mm512_or_si512 _mm512_xor_si512 _mm512_sll_epi64 _mm512_srl_epi64 _mm512_srlv_epi64
    _mm512_add_epi64 _mm512_sub_epi64 _mm512_shuffle_epi8 _mm512_maddubs_epi16 _mm512_madd_epi16
    _mm512_mul_epu32 _mm512_mullo_epi16);
