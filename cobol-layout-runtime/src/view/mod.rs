//! What generated record and group types are made of.

mod column;
mod column_sums;
#[allow(missing_docs, reason = "internal")]
mod compute;
#[allow(missing_docs, reason = "internal")]
mod debug;
mod display;
#[allow(missing_docs, reason = "internal")]
mod expression;
mod field;
mod group;
pub mod kind;
#[allow(missing_docs, reason = "internal")]
mod located;
#[allow(missing_docs, reason = "internal")]
mod moves;
#[allow(missing_docs, reason = "internal")]
mod operand;
mod operators;
#[allow(missing_docs, reason = "internal")]
mod overlay;
#[allow(missing_docs, reason = "internal")]
mod quick;
mod record_moves;
mod rows;
#[allow(missing_docs, reason = "internal")]
mod sender;
#[cfg(feature = "statements")]
#[allow(missing_docs, reason = "internal")]
mod source;
mod table;
mod validate;

pub use display::Displayed;
pub use expression::Expression;
pub use field::{Field, field};
pub use group::{Fill, FixedGroup, Group, displayed};
pub use rows::{RowIter, Rows, RowsMut};
pub use sender::Sender;
pub use table::{Elements, Table, TableMut};
pub use validate::{ValidationError, validate_records};

pub use column::Column;
pub use compute::{Compute, Computes, Numeric, OnSizeError};
pub use debug::debug;
pub use debug::debug_record;
pub use expression::{
    Evaluates, IntoTerm, Nature, Negation, Operand as NumberOperand, Operation, Resolves,
    Term as ArithmeticTerm, quick_value,
};
pub use kind::sealed::Reads;
pub(crate) use kind::sealed::{Stores, refusal};
pub use located::{Effect, Home, Located};
pub use moves::{Item, Receiver, Sending};
pub use operand::{Certain, Certainty, Checked, Names};
use overlay::slice_bytes;
pub use overlay::{ByteArray, Overlay, cast_slice, cast_slice_mut};
#[cfg(feature = "std")]
pub use overlay::{boxed_copy, zeroed_box};
pub use quick::{PlainItem, QuickCodec, QuickTerm, number_in, store_in};
pub use record_moves::{corresponding, corresponding_within};
pub use sender::{Category, Sends, SendsIn, Takes, category};
#[cfg(feature = "statements")]
pub use source::{IsOperand, LetterCase, Origin, Source};
