//! Tokens, which `source` makes of files and `grammar` reads.

pub(crate) mod lexer;
pub(crate) mod program;

pub(crate) use lexer::{Token, TokenKind, glue, option_tokens};
