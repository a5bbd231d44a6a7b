//! Finding the data division in a whole program.

use super::lexer::{Token, TokenKind};

/// Whether the two words start at this token.
fn starts(tokens: &[Token], at: usize, first: &[&str], second: &str) -> bool {
    let is_first = |token: &Token| token.word().is_some_and(|word| first.contains(&word));
    tokens.get(at + 1).is_some_and(|next| next.is(second)) && is_first(&tokens[at])
}

pub(crate) fn data_start(tokens: &[Token]) -> Option<usize> {
    let sections = ["FILE", "WORKING-STORAGE", "LOCAL-STORAGE", "LINKAGE"];
    (0..tokens.len()).find(|&at| {
        starts(tokens, at, &["DATA"], "DIVISION") || starts(tokens, at, &sections, "SECTION")
    })
}

/// Of a program that has data, its directives, and its environment and data divisions. Anything
/// else is left as it is. Of several programs in one file, this is the first.
pub(crate) fn trim(mut tokens: Vec<Token>) -> Vec<Token> {
    let division =
        |names: &[&str]| (0..tokens.len()).find(|&at| starts(&tokens, at, names, "DIVISION"));
    let (environment, procedure) = (division(&["ENVIRONMENT"]), division(&["PROCEDURE"]));
    let has_name = tokens
        .iter()
        .find(|token| token.kind != TokenKind::Directive)
        .is_some_and(|first| first.is("PROGRAM-ID"));
    let header =
        division(&["IDENTIFICATION", "ID"]).or(has_name.then_some(0)).or(environment).or(procedure);
    let Some((header, data)) = header.zip(data_start(&tokens[..procedure.unwrap_or(tokens.len())]))
    else {
        return tokens;
    };
    tokens.truncate(procedure.unwrap_or(tokens.len()));
    let (start, span) = (environment.unwrap_or(data).min(data), tokens[data].span);
    // A REPLACE statement can stand before the header.
    let dropped: Vec<Token> = tokens.drain(header.min(start)..start).collect();
    let marker = Token { kind: TokenKind::Program, text: "".into(), span, is_glued: false };
    let directives = dropped.into_iter().filter(|token| token.kind == TokenKind::Directive);
    tokens.splice(header.min(start)..header.min(start), [marker].into_iter().chain(directives));
    tokens
}
