//! The same word of several records, side by side in a vector.

use cobol_layout_runtime::internal::word;
use core::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

/// [`COUNT`](Self::COUNT) words. Every operation works on each by itself, and wraps.
pub trait Lanes:
    Copy
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
    + Shr<Self, Output = Self>
{
    const COUNT: usize;
    type Words: AsRef<[u64]>;

    fn words(self) -> Self::Words;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;

    /// The first `len` bytes in memory, 1 to 8, as a big-endian number.
    fn big_endian(self, len: usize) -> Self;

    /// The number whose digits in `base`, 10 or 100, are the bytes. A word with a byte that is no
    /// such digit becomes any number.
    fn join_bytes(self, base: u8) -> Self;

    /// The product of the word's low half and `factor`.
    fn times(self, factor: u32) -> Self;

    /// Each byte times `factor`. The products must fit in bytes.
    fn bytes_times(self, factor: u8) -> Self;
}

impl Lanes for u64 {
    const COUNT: usize = 1;
    type Words = [u64; 1];

    #[inline(always)]
    fn words(self) -> [u64; 1] {
        [self]
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.wrapping_add(other)
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.wrapping_sub(other)
    }
    #[inline(always)]
    fn big_endian(self, len: usize) -> Self {
        self.swap_bytes() >> (64 - 8 * len)
    }
    #[inline(always)]
    fn join_bytes(self, base: u8) -> Self {
        word::join_bytes(self, base.into())
    }
    #[inline(always)]
    fn times(self, factor: u32) -> Self {
        u64::from(self as u32) * u64::from(factor)
    }
    #[inline(always)]
    fn bytes_times(self, factor: u8) -> Self {
        self.wrapping_mul(factor.into())
    }
}
