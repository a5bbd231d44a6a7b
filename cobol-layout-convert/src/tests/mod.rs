//! Each fast path against the codecs that it stands in for.

mod fast_paths;
mod whole_records;
