//! Decoding: from a record's bytes to its values, by steps that are compiled once for each record type.

pub(crate) mod check;
pub(crate) mod plan;
pub(crate) mod rows;
pub(crate) mod unread;
