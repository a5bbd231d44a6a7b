//! One field of many records at once, for [`cobol-layout`](https://docs.rs/cobol-layout).
//!
//! Depend on `cobol-layout`, which re-exports this.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

// Each module uses only those above it.
#[allow(missing_docs, reason = "internal")]
mod vector;

mod block;
mod column;
mod fields;

pub use fields::Columns;

/// For the other cobol-layout crates. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::block::{BLOCK, read_block};
    pub use crate::column::Column;
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    pub use crate::vector::{Avx2, Avx512, Sse2};
    pub use crate::vector::{Isa, Kernels as LaneKernels, Portable, SLACK, Strided};
}
