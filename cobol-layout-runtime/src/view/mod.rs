//! What generated record and group types are made of.

#[allow(missing_docs, reason = "internal")]
mod debug;
mod display;
mod field;
mod group;
pub mod kind;
#[allow(missing_docs, reason = "internal")]
mod overlay;
mod rows;
mod table;
mod validate;

pub use display::Displayed;
pub use field::Field;
pub use group::{Fill, FixedGroup, Group};
pub use rows::{RowIter, Rows, RowsMut};
pub use table::{Elements, Table, TableMut};
pub use validate::ValidationError;

pub use debug::debug;
#[cfg(feature = "std")]
pub(crate) use debug::debug_record;
pub(crate) use kind::sealed::{Computes, Reads, Stores, refusal};
#[cfg(feature = "std")]
pub use overlay::boxed_copy;
use overlay::slice_bytes;
pub use overlay::{ByteArray, Overlay, cast_slice, cast_slice_mut};
