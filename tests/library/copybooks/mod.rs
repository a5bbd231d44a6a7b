//! What a copybook and its options come to.

mod amendments;
mod directives;
mod layout;
mod source;
mod values;
