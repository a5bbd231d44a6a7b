// The constants that describe a layout.
pub use crate::codec::{
    Binary, DateFormat, Digits, Edited, Epoch, ExternalFloat, Float, Format, Overpunch, Packed,
    SignPosition, SizeLimit, Unpacked, Varchar, Zoned,
};
pub use crate::number::Arithmetic;
pub use crate::schema::{
    Case, Catalog, Check, Condition, Literal, Node, Occurs, Operand, Predicate, Question,
    RuleTable, Schema, Slot, Switch, Term, Test,
};
pub use crate::text::{Charset, Encoding, Glyphs, TextFormat};

// What `copybook!` and `dec!` generate.
pub use crate::error::Fault;
pub use crate::number::{LiteralType, Spelt};
pub use crate::schema::{Asks, Fitted, NeedsNoFile};
pub use crate::view::{
    ByteArray, IntoTerm, Message, Overlay, cast_slice, cast_slice_mut, check_item, debug, field,
    layout_difference,
};
#[cfg(feature = "std")]
pub use crate::view::{boxed_copy, zeroed_box};

/// The standard library, for a crate that does not name it.
#[cfg(feature = "std")]
pub mod library {
    pub use std::{borrow, boxed, io, vec};
}
