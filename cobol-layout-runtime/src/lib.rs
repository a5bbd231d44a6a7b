//! Bytes to values and back for [`cobol-layout`](https://docs.rs/cobol-layout): codecs, exact
//! decimals, code pages and views.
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

mod view;

#[cfg(feature = "std")]
mod file_format;
#[cfg(feature = "serde")]
#[allow(missing_docs, reason = "internal")]
mod serialize;

pub use calendar::{Date, Timestamp};
pub use error::{Error, ErrorKind, Optional};
#[cfg(feature = "std")]
pub use file_format::{FileFormat, Framing};
pub use number::{Decimal, IntoNumber, Numeral, Rounding};
pub use text::{IntoText, Text};
pub use view::{
    Elements, Expression, Field, FixedGroup, RowIter, Rows, RowsMut, Table, TableMut,
    ValidationError, kind,
};

/// For the code that the macros generate. It can change in any release.
#[doc(hidden)]
#[path = "generated.rs"]
pub mod __generated;

/// For the other cobol-layout crates, and not for generated code. It can change in any release.
#[doc(hidden)]
pub mod internal;
