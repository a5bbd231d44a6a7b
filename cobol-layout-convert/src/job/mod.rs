//! What every job has: its settings, its threads, and its account of what it found and changed.

pub(crate) mod changes;
pub(crate) mod converter;
mod keys;
pub(crate) mod parts;
pub(crate) mod pipeline;
pub(crate) mod proof;
pub(crate) mod reject_limit;
pub(crate) mod report;
mod report_json;
pub(crate) mod settings;
pub(crate) mod summary;
pub(crate) mod type_counts;
