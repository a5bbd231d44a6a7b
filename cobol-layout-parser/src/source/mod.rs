//! Files to tokens: encodings, source forms, COPY and REPLACING.

mod compiler_options;
mod decode;
mod directives;
mod form;
mod harmless;
mod lines;
mod loader;
mod members;
pub(crate) mod printed;
mod replace;
mod sources;
mod statement;
pub(crate) mod supplied;
mod unfollowed;

pub(crate) use loader::Loader;
pub use sources::Sources;
