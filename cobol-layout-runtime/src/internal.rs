// Errors.
pub use crate::error::{Fault, Hex};

// Words and vectors.
#[cfg(all(feature = "std", target_arch = "x86_64"))]
pub use crate::vector::look_up_rows;
pub use crate::vector::{digits, word};

// Numbers.
pub use crate::number::{Arithmetic, Number, POWERS_OF_TEN, Wide};

// Text.
pub use crate::text::{Charset, Encoding, Glyphs, Page, TextFormat, copy_aligned, repeat};

// Codecs.
pub use crate::codec::{
    Binary, DateFormat, Digits, Edited, Epoch, ExternalFloat, FixedPoint, Float, Format, MINUS,
    Overpunch, PLUS, Packed, SignPosition, SizeLimit, UNKNOWN_UNITS, Unpacked, Value, Varchar,
    Zoned, inlined, symbol,
};

// Layouts.
#[cfg(feature = "std")]
pub use crate::schema::Surplus;
pub use crate::schema::{
    Catalog, Fitted, LONGEST_RECORD, Node, Occurs, POSITION_SLOTS, Place, Schema,
};

// Settling counts, null indicators and alternatives.
pub use crate::schema::{Adjustment, Claim};

// Conditions.
pub use crate::schema::{
    Case, Check, Condition, InFile, LONGEST_OWN_INDICATOR, Literal, Operand, Predicate, Question,
    RuleTable, Slot, Switch, Term, Test, accepts, asks,
};

// Views, and the trees that operators build.
pub use crate::view::{
    ByteArray, IntoTerm, Nature, Negation, NumberOperand, Numeric, Operation, Operator, Overlay,
    Reads, Referent, Refers, Scaled, Stores, debug_record, refusal, slice_bytes, validate_records,
};

// Files.
#[cfg(feature = "std")]
pub use crate::file_format::{LARGEST_PLAIN_BLOCK, find_length_field};

// serde.
#[cfg(feature = "serde")]
pub use crate::serialize::{JSON_NUMBER_KEY, exact_float, serialize_bcd};
