//! What a ported program needs beyond MOVE and COMPUTE.

// Each module uses only those above it.
mod characters;
mod moves;

mod integer;

mod storage;

mod operands;

mod arithmetic;
mod corresponding;

mod conditions;
mod functions;
mod get;

mod clauses;
mod initialize;
mod inspect;
mod string;
mod unstring;

#[cfg(feature = "std")]
mod files;
mod statements;

pub use clauses::{DataCategory, Overflow};
#[cfg(feature = "std")]
pub use files::FileStatements;
pub use functions::{
    date_of_integer, day_of_integer, integer_of_date, integer_of_day, length, lower_case, modulo,
    numval, numval_c, numval_c_with, power, reverse, trim, trim_leading, trim_trailing, upper_case,
};
pub use initialize::initialize;
pub use inspect::inspect;
pub use operands::{
    ConditionName, DataName, HIGH_VALUES, LOW_VALUES, QUOTES, Qualify, ReferenceModify, SPACES,
    Subscript, ZEROS, all,
};
pub use statements::Statements;
pub use string::string;
pub use unstring::unstring;

/// The types of operands and of statements in the making. A program has no need to name them.
pub mod phrases {
    pub use super::functions::{NumericFunction, TextFunction};
    pub use super::initialize::Initialize;
    pub use super::inspect::Inspect;
    pub use super::operands::{All, Filling, Identifier, InTable, Quotes, Zeros};
    pub use super::string::StringStatement;
    pub use super::unstring::Unstring;
}

/// For the code that `copybook!` generates. It can change in any release.
#[doc(hidden)]
pub mod __statements {
    pub use super::operands::{
        Condition, Doubtful, Occurrence, TableName, constant, data_name, identifier, table_name,
    };
    pub use super::storage::{
        Storage, StoredRecord, area_root, area_schema, debug, initialize, validate, write_initial,
    };
}
