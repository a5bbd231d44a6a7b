// Errors.
pub use crate::error::{Fault, Hex};

// Words and vectors.
pub use crate::vector::{
    ByteClasses, Isa, Kernels, PlainText, SLACK, Strided, Task, digits, treatment, word,
};

// Numbers.
pub use crate::number::{Arithmetic, Number, POWERS_OF_TEN, decimal_literal};

// Text.
pub use crate::text::{Charset, Encoding, Glyphs, Page, TextFormat};

// Codecs.
pub use crate::codec::{
    BLOCK, Binary, DateFormat, Digits, Edited, ExternalFloat, FixedPoint, Float, Format, Overpunch,
    Packed, SignPosition, SizeLimit, Value, Varchar, Zoned, symbol,
};

// Layouts.
pub use crate::schema::{
    Catalog, Fitted, LONGEST_RECORD, Node, Occurs, POSITION_SLOTS, Place, Schema,
};

// Storing values.
#[cfg(feature = "std")]
pub use crate::store::{Nulls, Policy, Scalar, Stored, store, store_fitting_text, store_text};

// Settling counts, null indicators and alternatives.
pub use crate::schema::{Adjustment, Claim};

// Conditions.
pub use crate::schema::{
    Asks, Case, Check, Condition, InFile, LONGEST_OWN_INDICATOR, Literal, NeedsNoFile, Operand,
    Predicate, Question, Switch, Term, Test, accepts, asks,
};

// What `copybook!` generates.
#[cfg(feature = "std")]
pub use crate::view::boxed_copy;
pub use crate::view::{ByteArray, Overlay, cast_slice, cast_slice_mut, debug, displayed, field};

// Columns.
pub use crate::view::Column;

// Statements.
pub use crate::view::{Compute, Computes, Item, Receiver, Sending, corresponding};

// Files.
#[cfg(feature = "std")]
pub use crate::file::{
    Choice, Frame, FrameReader, FrameWriter, Margins, OpenSplit, Stream, Window,
};

// What the derive generates.
#[cfg(feature = "std")]
pub use crate::mapping::{
    Encoder, Entry, ItemPath, Leaf, Mapped, Member, Message, Reach, Requirement, Shape, hook_shape,
};

// serde.
#[cfg(all(feature = "serde", feature = "std"))]
pub use crate::mapping::deserialize;
#[cfg(feature = "serde")]
pub use {crate::serialize::serialize, serde};

/// The standard library, for a crate that does not name it.
#[cfg(feature = "std")]
pub mod library {
    pub use std::{borrow, boxed, io, vec};
}
