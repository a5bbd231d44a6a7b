// Errors.
pub use crate::error::{Fault, Hex};

// Words and vectors.
pub use crate::vector::{
    ByteClasses, Isa, Kernels, PlainText, Portable, SLACK, Strided, Task, digits, treatment, word,
};

// Numbers.
pub use crate::number::{Arithmetic, Number, POWERS_OF_TEN};

// Text.
pub use crate::text::{Charset, Encoding, Glyphs, Page, TextFormat};

// Codecs.
pub use crate::codec::{
    BLOCK, Binary, DateFormat, Digits, Edited, ExternalFloat, FixedPoint, Float, Format, Overpunch,
    Packed, SignPosition, SizeLimit, Unpacked, Value, Varchar, Zoned, symbol,
};

// Layouts.
#[cfg(feature = "std")]
pub use crate::schema::Surplus;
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
    Case, Check, Condition, InFile, LONGEST_OWN_INDICATOR, Literal, Operand, Predicate, Question,
    RuleTable, Slot, Switch, Term, Test, accepts, asks,
};

// Columns.
pub use crate::view::Column;

// Statements.
pub use crate::number::{Intermediate, Magnitude, Operator, Precision, Quick, UNKNOWN_UNITS, Wide};
pub use crate::view::{
    ArithmeticTerm, Category, Certain, Certainty, Checked, Compute, Computes, Effect, Evaluates,
    Home, IntoTerm, Item, Located, Names, Nature, Negation, NumberOperand, Numeric, OnSizeError,
    Operation, Overlay, PlainItem, QuickCodec, QuickTerm, Reads, Receiver, Resolves, Sending,
    Sends, SendsIn, Takes, category, corresponding, corresponding_within, debug_record, number_in,
    quick_value, store_in, validate_records,
};
#[cfg(feature = "statements")]
pub use crate::{
    number::Exponent,
    view::{IsOperand, LetterCase, Origin, Source},
};

// Files.
#[cfg(feature = "std")]
pub use crate::file::{Frame, FrameReader, FrameWriter, Margins, OpenSplit, Stream, Window};
