//! The same field of many records, in a vector.
//!
//! A loop is written once, as a [`Task`] that is generic over [`Kernels`]. [`Isa::run`] compiles it
//! for each instruction set, and runs it under the best that the processor has.

#![allow(unsafe_code)]

mod isa;
mod kernels;
mod lanes;
mod strided;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod x86;

pub use isa::Isa;
pub use kernels::{Kernels, Portable, SLACK, Task};
pub use lanes::Lanes;
pub use strided::{FieldsInVector, Strided};
#[cfg(all(feature = "std", target_arch = "x86_64"))]
pub use x86::{Avx2, Avx512, Sse2};
