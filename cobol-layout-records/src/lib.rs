//! Whole records for [`cobol-layout`](https://docs.rs/cobol-layout): how files frame them, and how values from outside
//! are stored in them.
//!
//! Depend on `cobol-layout`, which re-exports all of this.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

// Each module uses only those above it.
#[cfg(feature = "std")]
#[allow(missing_docs, reason = "internal")]
mod store;

#[cfg(feature = "std")]
mod file;

#[cfg(feature = "serde")]
#[allow(missing_docs, reason = "internal")]
mod serialize;

#[cfg(feature = "std")]
mod mapping;

#[cfg(feature = "tokio")]
pub use file::Codec;
#[cfg(feature = "std")]
pub use file::{Decoder, Loaded, Reader, Record, RecordOf, Records, Split, Writer};
#[cfg(feature = "std")]
pub use mapping::{Buffer, Copybook};

/// For the code that the macros generate. It can change in any release.
#[doc(hidden)]
pub mod __generated {
    #[cfg(feature = "std")]
    pub use crate::file::Choice;
    #[cfg(all(feature = "serde", feature = "std"))]
    pub use crate::mapping::deserialize;
    #[cfg(feature = "std")]
    pub use crate::mapping::{
        Encoder, Entry, ItemPath, Leaf, Mapped, Member, PlainRecord, Reach, Requirement, Shape,
        Spot, apart, hook_shape, never_inlined,
    };
    #[cfg(feature = "serde")]
    pub use {
        crate::serialize::{serialize, serialize_member},
        serde,
    };
}

/// For the other cobol-layout crates. It can change in any release.
#[cfg(feature = "std")]
#[doc(hidden)]
pub mod internal {
    pub use crate::file::{Frame, FrameReader, FrameWriter, Margins, OpenSplit, Stream, Window};
    pub use crate::store::{
        EXACT_CODECS, Nulls, Policy, Scalar, ShortNumber, Stored, store, store_fitting_text,
        store_quickly, store_text,
    };
}
