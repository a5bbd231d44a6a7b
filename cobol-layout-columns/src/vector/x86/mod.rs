//! SSE2, AVX2 and AVX-512 kernels. A value of each type proves that the processor has its instructions.

mod lanes;

use super::kernels::Kernels;
use core::arch::x86_64::*;
use std::is_x86_feature_detected;

#[derive(Clone, Copy, Debug)]
pub struct Sse2;

macro_rules! detected {
    ($name:ident: $($feature:tt),*) => {
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            pub fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            /// Calls `work`, which is compiled with these instructions if it is `#[inline(always)]`.
            #[inline(always)]
            pub fn enable<T>(self, work: impl FnOnce() -> T) -> T {
                $(#[target_feature(enable = $feature)])*
                fn enabled<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                // SAFETY: `self` exists, so `detect` found these features.
                unsafe { enabled(work) }
            }
        }
    };
}
detected!(Avx2: "avx2", "bmi1", "bmi2", "lzcnt", "movbe");
detected!(
    Avx512: "avx2", "bmi1", "bmi2", "lzcnt", "movbe", "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi"
);

macro_rules! column_kernels {
    ($lanes:ident) => {
        type Lanes = lanes::$lanes;

        #[inline(always)]
        fn lanes(self, word: impl Fn(usize) -> u64) -> Self::Lanes {
            Self::Lanes::new(self, word)
        }

        #[inline(always)]
        fn prefetch(self, address: *const u8) {
            // SAFETY: a prefetch never faults, whatever the address.
            unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
        }
    };
}

impl Kernels for Sse2 {
    type Lanes = u64;

    #[inline(always)]
    fn lanes(self, word: impl Fn(usize) -> u64) -> u64 {
        word(0)
    }
}

impl Kernels for Avx2 {
    column_kernels!(Four);
}

impl Kernels for Avx512 {
    column_kernels!(Eight);
}
