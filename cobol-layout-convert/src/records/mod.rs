//! Records in: cutting a file into batches of records, and choosing which of them a job keeps.

pub(crate) mod batch;
mod process;
pub(crate) mod pushdown;
pub(crate) mod shape;
mod splits;
