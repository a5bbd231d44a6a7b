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

pub mod internal {
    pub use super::debug::*;
    pub use super::kind::sealed::*;
    pub use super::overlay::*;
}
