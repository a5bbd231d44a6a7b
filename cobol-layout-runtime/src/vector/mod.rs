//! Work on many bytes at once: in a 64-bit word, or in a vector.
//!
//! A loop is written once, as a [`Task`] that is generic over [`Kernels`]. [`Isa::run`] compiles it
//! for each instruction set, and runs it under the best that the processor has.

#![allow(unsafe_code)]

mod ascii;
mod isa;
mod kernels;
mod lanes;
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod portable;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
mod strided;
pub mod word;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod x86;

pub(crate) use ascii::store_ascii;
pub use isa::Isa;
pub use kernels::{ByteClasses, Kernels, PlainText, Portable, SLACK, Task, treatment};
pub use lanes::Lanes;
pub use strided::{FieldsInVector, Strided};

/// Numbers to and from decimal digits. These are too short to be worth a choice at run time.
pub mod digits {
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    pub use super::portable::{from_bcd, from_digit_words, to_bcd, to_digit_words};
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub use super::sse2::{from_bcd, from_digit_words, to_bcd, to_digit_words};
}
