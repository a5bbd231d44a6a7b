//! Records in: cutting a file into batches of records, and choosing which of them a job keeps.

mod audit;
pub(crate) mod batch;
pub(crate) mod ends;
pub(crate) mod known_types;
#[cfg(feature = "arrow")]
pub(crate) mod messages;
mod process;

pub(crate) mod saved_as;
pub(crate) mod shape;

pub(crate) mod spooled;
pub(crate) mod totals;
pub(crate) mod vetted;
pub(crate) mod writer;
