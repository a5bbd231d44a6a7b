//! Text, many bytes at once.
//!
//! A loop is written once, as a [`Task`] that is generic over [`Kernels`]. [`run`] compiles it for each instruction
//! set.

#![allow(unsafe_code)]

mod kernels;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use kernels::{ByteClasses, Kernels, PlainText, treatment};

use cobol_layout_columns::internal::{Isa, Portable};

/// A loop that uses kernels. Its `run` must be `#[inline(always)]` to be compiled for each set.
pub(crate) trait Task {
    type Output;

    fn run(self, kernels: impl Kernels) -> Self::Output;
}

#[inline(always)]
pub(crate) fn run<T: Task>(isa: Isa, task: T) -> T::Output {
    match isa {
        Isa::Portable => run_apart(task, Portable),
        #[cfg(target_arch = "x86_64")]
        Isa::Sse2 => run_apart(task, cobol_layout_columns::internal::Sse2),
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2(avx2) => avx2.enable(
            #[inline(always)]
            || task.run(avx2),
        ),
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512(avx512) => avx512.enable(
            #[inline(always)]
            || task.run(avx512),
        ),
    }
}

#[inline(never)]
fn run_apart<T: Task>(task: T, kernels: impl Kernels) -> T::Output {
    task.run(kernels)
}
