//! What generated record and group types are made of.

mod column;
#[allow(missing_docs, reason = "internal")]
mod compute;
#[allow(missing_docs, reason = "internal")]
mod debug;
mod display;
mod expression;
mod field;
mod group;
pub mod kind;
#[allow(missing_docs, reason = "internal")]
mod moves;
#[allow(missing_docs, reason = "internal")]
mod overlay;
mod record_moves;
mod rows;
mod sender;
mod table;
mod validate;

pub use display::Displayed;
pub use expression::Expression;
pub use field::{Field, field};
pub use group::{Fill, FixedGroup, Group, displayed};
pub use rows::{RowIter, Rows, RowsMut};
pub use sender::Sender;
pub use table::{Elements, Table, TableMut};
pub use validate::ValidationError;

pub use column::Column;
pub use compute::{Compute, Computes};
pub use debug::debug;
#[cfg(feature = "std")]
pub(crate) use debug::debug_record;
pub(crate) use kind::sealed::{Reads, Stores, refusal};
pub use moves::{Item, Receiver, Sending};
#[cfg(feature = "std")]
pub use overlay::boxed_copy;
use overlay::slice_bytes;
pub use overlay::{ByteArray, Overlay, cast_slice, cast_slice_mut};
pub use record_moves::corresponding;
