//! The few operations that gain from vectors, once for each instruction set.
//!
//! A loop is written once, generic over [`Kernels`], and [`Isa::run`] compiles it for each set.

#![allow(unsafe_code)]

#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use cobol_layout_runtime::internal::{Encoding, word};

/// A code page's bytes that stand for plain ASCII characters.
#[repr(C, align(64))]
pub(crate) struct PlainText {
    /// The character, or 0 for a byte that needs a closer look.
    pub table: [u8; 256],
    pub space: u8,
}

impl PlainText {
    pub fn new(encoding: Encoding, is_plain: fn(u8) -> bool) -> Self {
        let plain = |byte: usize| {
            encoding
                .page()
                .decode(byte as u8)
                .filter(|&character| (' '..='~').contains(&character) && is_plain(character as u8))
        };
        Self {
            table: std::array::from_fn(|byte| plain(byte).map_or(0, |character| character as u8)),
            space: encoding.space(),
        }
    }
}

pub(crate) trait Kernels: Copy {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86 has vector code"))]
    const HAS_VECTORS: bool = true;

    /// Translates the first `len` bytes of `source` into `target`, and returns how many are left
    /// once trailing spaces and low-values go; or `None` if one of those left is not plain.
    ///
    /// Both slices must have [`SLACK`](crate::batch::SLACK) bytes beyond `len`.
    #[inline(always)]
    fn copy_text(
        self,
        text: &PlainText,
        source: &[u8],
        len: usize,
        target: &mut [u8],
    ) -> Option<usize> {
        let kept = source[..len]
            .iter()
            .rposition(|&byte| byte != text.space && byte != 0)
            .map_or(0, |last| last + 1);
        translate(text, &source[..kept], target)
    }

    /// The 16 digits of a BCD word, in ASCII.
    #[inline(always)]
    fn spell(self, bcd: u64) -> [u8; 16] {
        #[cfg(target_arch = "x86_64")]
        if Self::HAS_VECTORS {
            return x86::spell(bcd);
        }
        let half = |bcd: u64| {
            let lanes = (bcd | bcd << 16) & 0x0000_FFFF_0000_FFFF;
            let lanes = (lanes | lanes << 8) & 0x00FF_00FF_00FF_00FF;
            (lanes | lanes << 4) & (0x0F * word::EACH_BYTE) | (0x30 * word::EACH_BYTE)
        };
        (u128::from(half(bcd >> 32)) << 64 | u128::from(half(bcd & 0xFFFF_FFFF))).to_be_bytes()
    }
}

#[inline(always)]
fn translate(text: &PlainText, source: &[u8], target: &mut [u8]) -> Option<usize> {
    let mut is_plain = true;
    for (character, &byte) in target[..source.len()].iter_mut().zip(source) {
        *character = text.table[usize::from(byte)];
        is_plain &= *character != 0;
    }
    is_plain.then_some(source.len())
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Kernels for Portable {
    const HAS_VECTORS: bool = false;
}

/// A loop that uses kernels. Its `run` must be `#[inline(always)]` to be compiled for each set.
pub(crate) trait Task {
    type Output;

    fn run(self, kernels: impl Kernels) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Sse2,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Isa {
    /// From the slowest to the fastest.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let vectors = [
            Some(Self::Sse2),
            x86::Avx2::detect().map(Self::Avx2),
            x86::Avx512::detect().map(Self::Avx512),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let vectors: [Option<Self>; 0] = [];
        [Self::Portable].into_iter().chain(vectors.into_iter().flatten()).collect()
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    #[inline(always)]
    pub fn run<T: Task>(self, task: T) -> T::Output {
        match self {
            Self::Portable => run_apart(task, Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Sse2 => run_apart(task, x86::Sse2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.run(task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(avx512) => avx512.run(task),
        }
    }
}

#[inline(never)]
fn run_apart<T: Task>(task: T, kernels: impl Kernels) -> T::Output {
    task.run(kernels)
}
