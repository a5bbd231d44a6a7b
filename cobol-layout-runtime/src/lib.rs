//! Bytes to values and back for [`cobol-layout`](https://docs.rs/cobol-layout): codecs, exact
//! decimals, code pages and record framing.
//!
//! Depend on `cobol-layout`, which re-exports all of this.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

#[allow(missing_docs, reason = "internal")]
mod codec;
mod decimal;
mod declare;
#[allow(missing_docs, reason = "internal")]
mod encoding;
mod error;
#[cfg(feature = "std")]
mod file;
#[cfg(feature = "std")]
mod mapping;
#[allow(missing_docs, reason = "internal")]
mod number;
mod rounding;
#[allow(missing_docs, reason = "internal")]
mod schema;
#[cfg(feature = "serde")]
#[allow(missing_docs, reason = "internal")]
mod serialize;
mod text;
mod view;
mod wide;

pub use decimal::Decimal;
pub use error::{Error, ErrorKind, Optional};
#[cfg(feature = "std")]
pub use file::{FileFormat, Framing, Loaded, Reader, Record, RecordOf, Records, Split, Writer};
#[cfg(feature = "std")]
pub use mapping::{Buffer, Copybook};
pub use number::IntoNumber;
pub use rounding::Rounding;
pub use text::Text;
pub use view::{
    Displayed, Elements, Field, Fill, FixedGroup, Group, RowIter, Rows, RowsMut, Table, TableMut,
    ValidationError, kind,
};

/// For generated code and the other cobol-layout crates. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::codec::*;
    pub use crate::decimal::literal::decimal_literal;
    pub use crate::encoding::{Encoding, Page};
    pub use crate::error::{Fault, Hex};
    #[cfg(feature = "std")]
    pub use crate::file::{Choice, Frame, Framer, Frames, Source, Stream};
    #[cfg(feature = "std")]
    pub use crate::mapping::*;
    pub use crate::number::{Number, POWERS_OF_TEN};
    pub use crate::schema::*;
    #[cfg(feature = "serde")]
    pub use crate::serialize::serialize;
    pub use crate::text::Charset;
    pub use crate::view::internal::*;
    #[cfg(feature = "serde")]
    pub use serde;
    #[cfg(feature = "std")]
    pub mod library {
        pub use std::{borrow, boxed, io, vec};
    }
}
