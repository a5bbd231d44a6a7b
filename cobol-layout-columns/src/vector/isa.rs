//! The one place where an instruction set is chosen.

use super::kernels::{Kernels, Portable, Task};
#[cfg(all(feature = "std", target_arch = "x86_64"))]
use super::x86::{Avx2, Avx512, Sse2};

/// An instruction set that this processor has. Only `std` can ask which those are.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    Portable,
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    Sse2,
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    Avx2(Avx2),
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    Avx512(Avx512),
}

impl Isa {
    /// From the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        let vectors =
            [Some(Self::Sse2), Avx2::detect().map(Self::Avx2), Avx512::detect().map(Self::Avx512)];
        #[cfg(not(all(feature = "std", target_arch = "x86_64")))]
        let vectors: [Option<Self>; 0] = [];
        [Self::Portable].into_iter().chain(vectors.into_iter().flatten())
    }

    #[inline(always)]
    pub fn best() -> Self {
        #[cfg(feature = "std")]
        {
            static BEST: std::sync::LazyLock<Isa> =
                std::sync::LazyLock::new(|| Isa::available().last().unwrap_or(Isa::Portable));
            *BEST
        }
        #[cfg(not(feature = "std"))]
        Self::Portable
    }

    #[inline(always)]
    pub fn run<T: Task>(self, task: T) -> T::Output {
        match self {
            Self::Portable => run_apart(task, Portable),
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            Self::Sse2 => run_apart(task, Sse2),
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            Self::Avx2(avx2) => avx2.enable(
                #[inline(always)]
                || task.run(avx2),
            ),
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            Self::Avx512(avx512) => avx512.enable(
                #[inline(always)]
                || task.run(avx512),
            ),
        }
    }
}

#[inline(never)]
fn run_apart<T: Task>(task: T, kernels: impl Kernels) -> T::Output {
    task.run(kernels)
}
