//! Rows that say where their records were. A database gives its rows back in any order, and a file's order matters.

use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::Number;
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// A row's `_number`, and a hash of its `_file`.
#[derive(Clone, Copy)]
pub(super) struct RowNumber {
    file: u64,
    number: u128,
}

impl RowNumber {
    /// `None` if no record could have it.
    pub fn get(self) -> Option<u64> {
        u64::try_from(self.number).ok().filter(|&number| number > 0)
    }

    pub fn new(file: &[u8], number: Number) -> Self {
        let file = if file.is_empty() {
            0
        } else {
            BuildHasherDefault::<DefaultHasher>::default().hash_one(file)
        };
        Self {
            file,
            number: number.scaled_at(0, crate::Rounding::Truncation).map_or(0, i128::unsigned_abs),
        }
    }
}

#[derive(Default)]
pub(super) struct Order {
    last: Option<RowNumber>,
    ended_files: HashSet<u64>,
}

impl Order {
    /// Says why a row cannot come next.
    pub fn admit(&mut self, row: RowNumber, spelling: Spelling) -> Result<(), String> {
        let why = match self.last.replace(row) {
            Some(last) if last.file == row.file && last.number >= row.number => {
                format!("its _number, {}, comes after {}", row.number, last.number)
            }
            Some(last) if last.file != row.file && self.ended_files.contains(&row.file) => {
                "rows of another _file have come between it and those of its own".to_owned()
            }
            last => {
                self.ended_files
                    .extend(last.map(|last| last.file).filter(|&file| file != row.file));
                return Ok(());
            }
        };
        Err(format!(
            "{why}; sort the rows by _number, or give {} to write them in this order",
            spelling.with_value("ignore", "_number")
        ))
    }
}
