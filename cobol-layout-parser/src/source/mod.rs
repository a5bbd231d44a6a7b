//! Files to tokens: encodings, source forms, COPY and REPLACING.

mod compiler_options;
mod decode;
mod directives;
mod form;
mod harmless;
mod lexer;
mod lines;
mod loader;
mod members;
pub(crate) mod program;
mod replace;
mod sources;
mod statement;

pub(crate) use lexer::{Token, TokenKind, glue, option_tokens};
pub(crate) use loader::Loader;
pub use sources::Sources;
