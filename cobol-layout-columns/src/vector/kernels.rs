//! The few operations that gain from vectors, in their portable form.

use super::lanes::Lanes;

/// The bytes that a buffer needs after its last field, so that a vector can be loaded from anywhere in one.
pub const SLACK: usize = 64;

pub trait Kernels: Copy {
    type Lanes: Lanes;

    fn lanes(self, word: impl Fn(usize) -> u64) -> Self::Lanes;

    #[inline(always)]
    fn splat(self, word: u64) -> Self::Lanes {
        self.lanes(|_| word)
    }

    /// Hints that the memory at `address` will be read soon. It need not be valid.
    #[inline(always)]
    fn prefetch(self, _address: *const u8) {}
}

#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Kernels for Portable {
    type Lanes = u64;

    #[inline(always)]
    fn lanes(self, word: impl Fn(usize) -> u64) -> u64 {
        word(0)
    }
}

/// A loop that uses kernels. Its `run` must be `#[inline(always)]` to be compiled for each set.
pub trait Task {
    type Output;

    fn run(self, kernels: impl Kernels) -> Self::Output;
}
