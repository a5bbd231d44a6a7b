//! COBOL's statements, conditions and functions, on the types of [`cobol-layout`](https://docs.rs/cobol-layout).
//!
//! That crate always has MOVE and COMPUTE from here. For the rest, give it the feature `statements`, and write
//! `use cobol_layout::statements::*`.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

// Each module uses only those above it.
#[allow(missing_docs, reason = "internal")]
mod number;

mod record;

#[cfg(feature = "programs")]
pub mod program;

pub use record::{Displayed, Fill, Group, Sender, TableOperands, TableStatements};

/// For generated code and tests. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::record::*;
}
