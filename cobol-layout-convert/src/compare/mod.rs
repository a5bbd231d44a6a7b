//! Comparing two layouts: which item is which, and what has changed.

pub(crate) mod diff;
pub(crate) mod files;
pub(crate) mod pairing;
pub(crate) mod renames;
