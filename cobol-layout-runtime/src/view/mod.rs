//! What generated record and group types are made of.

mod alike;
#[allow(missing_docs, reason = "internal")]
mod debug;
#[allow(missing_docs, reason = "internal")]
mod expression;
mod field;
mod fixed;
pub mod kind;
#[allow(missing_docs, reason = "internal")]
mod message;
mod operators;
#[allow(missing_docs, reason = "internal")]
mod overlay;
#[allow(missing_docs, reason = "internal")]
mod referent;
mod rows;
mod table;
mod validate;
mod within;

pub use alike::layout_difference;
pub use debug::{debug, debug_record};
pub use expression::{
    Expression, IntoTerm, Nature, Negation, NumberOperand, Numeric, Operation, Operator,
};
pub use field::{Field, field};
pub use fixed::FixedGroup;
pub use kind::sealed::{Reads, Scaled, Stores, refusal};
pub use message::Message;
pub use overlay::{ByteArray, Overlay, cast_slice, cast_slice_mut, slice_bytes};
#[cfg(feature = "std")]
pub use overlay::{boxed_copy, zeroed_box};
pub use referent::{Referent, Refers};
pub use rows::{RowIter, Rows, RowsMut};
pub use table::{Elements, Table, TableMut};
pub use validate::{ValidationError, check_item, validate_records};
