//! The types that `copybook!` makes, and their files.

mod columns;
mod conditions;
mod files;
mod records;
mod variable;
