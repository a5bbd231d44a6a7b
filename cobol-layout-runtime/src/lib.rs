//! Bytes to values and back for [`cobol-layout`](https://docs.rs/cobol-layout): codecs, exact
//! decimals, code pages and record framing.
//!
//! Depend on `cobol-layout`, which re-exports all of this.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

// Each module uses only those above it.
mod error;

#[allow(missing_docs, reason = "internal")]
mod vector;

#[allow(missing_docs, reason = "internal")]
mod number;
mod text;

mod calendar;

#[allow(missing_docs, reason = "internal")]
mod codec;

#[allow(missing_docs, reason = "internal")]
mod schema;

#[cfg(feature = "std")]
#[allow(missing_docs, reason = "internal")]
mod store;
mod view;

#[cfg(feature = "std")]
mod file;
#[cfg(feature = "serde")]
#[allow(missing_docs, reason = "internal")]
mod serialize;

#[cfg(feature = "std")]
mod mapping;

mod declare;
pub use calendar::{Date, Timestamp};
pub use error::{Error, ErrorKind, Optional};
#[cfg(feature = "tokio")]
pub use file::Codec;
#[cfg(feature = "std")]
pub use file::{
    Decoder, FileFormat, Framing, Loaded, Reader, Record, RecordOf, Records, Split, Writer,
};
#[cfg(feature = "std")]
pub use mapping::{Buffer, Copybook};
pub use number::{Decimal, IntoNumber, Numeral, Rounding};
pub use text::Text;
pub use view::{
    Displayed, Elements, Expression, Field, Fill, FixedGroup, Group, RowIter, Rows, RowsMut,
    Sender, Table, TableMut, ValidationError, kind,
};

/// For the code that the macros generate. It can change in any release.
#[doc(hidden)]
#[path = "generated.rs"]
pub mod __generated;

/// For the other cobol-layout crates, and not for generated code. It can change in any release.
#[doc(hidden)]
pub mod internal;
