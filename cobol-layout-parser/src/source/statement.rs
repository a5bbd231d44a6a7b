//! The syntax of COPY and REPLACE statements.

use super::replace::{self, Replacement};
use crate::diagnostic::Problem;
use crate::tokens::lexer::{Token, TokenKind};

pub(super) struct CopyStatement<'a> {
    pub member: &'a Token,
    pub library: Option<&'a Token>,
    pub replacements: Vec<Replacement>,
}

fn take(tokens: &mut &[Token], words: &[&str]) -> bool {
    tokens.first().is_some_and(|token| words.iter().any(|word| token.is(word)))
        && tokens.split_off_first().is_some()
}

/// Whether a statement ends here, as it may without a period at the end of a file.
fn take_period(tokens: &mut &[Token]) -> bool {
    tokens
        .first()
        .is_none_or(|next| next.kind == TokenKind::Period && tokens.split_off_first().is_some())
}

/// The COPY statement or `EXEC SQL INCLUDE` that starts `tokens`, which are left after it.
/// `before` is the token that they follow.
pub(super) fn copy<'a>(
    before: Option<&Token>,
    tokens: &mut &'a [Token],
) -> Option<Result<CopyStatement<'a>, Problem>> {
    let is_part_of_word = |token: &Token| {
        token.is_glued && before.is_some_and(|before| before.kind == TokenKind::Word)
    };
    match *tokens {
        // Db2's own members are records of their own, which no file holds.
        [exec, sql, include, member, end, rest @ ..]
            if exec.is("EXEC")
                && sql.is("SQL")
                && include.is("INCLUDE")
                && end.is("END-EXEC")
                && !member.is("SQLCA")
                && !member.is("SQLDA") =>
        {
            *tokens = rest;
            take_period(tokens);
            Some(Ok(CopyStatement { member, library: None, replacements: Vec::new() }))
        }
        [keyword, member, rest @ ..]
            if keyword.is("COPY")
                && !is_part_of_word(keyword)
                && !member.is("PIC")
                && member.kind != TokenKind::Period =>
        {
            *tokens = rest;
            let library = if take(tokens, &["OF", "IN"]) { tokens.split_off_first() } else { None };
            while take(tokens, &["SUPPRESS", "PRINTING"]) {}
            let replacements = if take(tokens, &["REPLACING"]) {
                replace::parse(tokens, keyword.span)
            } else {
                Ok(Vec::new())
            };
            Some(replacements.and_then(|replacements| {
                if take_period(tokens) {
                    Ok(CopyStatement { member, library, replacements })
                } else {
                    Err(Problem::new(
                        member.span,
                        "this COPY statement has no period",
                        "end it with one; in fixed form, by column 72",
                    ))
                }
            }))
        }
        _ => None,
    }
}

/// The same for a REPLACE statement. REPLACE OFF has no operands.
pub(super) fn replace(tokens: &mut &[Token]) -> Option<Result<Vec<Replacement>, Problem>> {
    let opens_operands = |token: &Token| {
        token.kind == TokenKind::PseudoText
            || ["OFF", "LEADING", "TRAILING"].iter().any(|word| token.is(word))
    };
    let [keyword, first, ..] = *tokens else { return None };
    (keyword.is("REPLACE") && opens_operands(first)).then(|| {
        *tokens = &tokens[1 + usize::from(first.is("OFF"))..];
        replace::parse(tokens, keyword.span).inspect(|_| _ = take_period(tokens))
    })
}

/// The tokens that are in no statement, and the number of bad statements.
pub(super) fn set_aside(mut tokens: &[Token]) -> (Vec<Token>, usize) {
    let (mut kept, mut errors) = (Vec::with_capacity(tokens.len()), 0);
    while !tokens.is_empty() {
        match copy(kept.last(), &mut tokens)
            .map(|copy| copy.is_err())
            .or_else(|| replace(&mut tokens).map(|replace| replace.is_err()))
        {
            Some(is_bad) => errors += usize::from(is_bad),
            None => kept.extend(
                tokens
                    .split_off_first()
                    .filter(|token| token.kind != TokenKind::Directive)
                    .cloned(),
            ),
        }
    }
    (kept, errors)
}
