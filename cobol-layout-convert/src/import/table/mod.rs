//! Rows of named columns, from CSV or Arrow, to records.
//!
//! The names are looked up once, into a [`Binding`]: a tree in the copybook's shape, with a column at each leaf.

mod bind;
mod names;
mod row;

pub(super) use bind::{ADDED, Binding, Heading, Holds};
pub(super) use names::Names;
pub(super) use row::{add_family, add_record};

use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::Format;
use std::ops::Range;

/// A table's values. The rows of a list's column are those of all the lists' elements, one after another.
pub(super) trait Cells {
    fn is_empty(&self, column: usize, row: usize) -> bool;

    /// Whether an empty cell is a blank text, and no null.
    fn is_blank_text(&self, _column: usize, _row: usize) -> bool {
        false
    }

    /// The rows of a list's elements.
    fn elements(&self, column: usize, row: usize) -> Range<usize>;

    /// Stores the usual value in a field that it fits. `None` says only that it needs a closer look.
    fn store_quickly(
        &self,
        column: usize,
        row: usize,
        format: &Format,
        field: &mut [u8],
    ) -> Option<()>;

    /// The value as it is meant for a field of this format, or why it means nothing certain.
    fn value(&self, column: usize, row: usize, format: &Format) -> Result<Scalar<'_>, String>;
}
