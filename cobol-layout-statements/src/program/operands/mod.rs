//! What statements work on, beyond the constants and literals that `cobol-layout-runtime` knows.

mod data_name;
mod figurative;
mod identifier;
mod part;
mod qualified;

pub use data_name::{
    Condition, ConditionName, DataName, InTable, TableName, constant, data_name, table_name,
};
pub(crate) use figurative::sender;
pub use figurative::{
    All, Filling, HIGH_VALUES, LOW_VALUES, QUOTES, Quotes, SPACES, ZEROS, Zeros, all,
};
pub use identifier::{Doubtful, Identifier, identifier};
pub use part::ReferenceModify;
pub use qualified::{Occurrence, Qualify, Subscript};
