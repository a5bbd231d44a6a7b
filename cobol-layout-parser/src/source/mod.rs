//! Files to tokens: encodings, source forms, COPY and REPLACING.

mod decode;
mod form;
mod lexer;
mod lines;
mod loader;
mod members;
mod replace;
mod statement;

pub(crate) use lexer::{Token, TokenKind, glue, option_tokens};
pub(crate) use loader::Loader;
