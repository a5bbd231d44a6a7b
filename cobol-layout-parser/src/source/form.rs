//! Telling a file's source form, by reading it each way that could matter.

use super::lexer::{self, Token};
use super::lines::{Left, Margins, Right};
use crate::diagnostic::Problem;
use crate::{Options, grammar};

/// In order of preference.
const READINGS: [Margins; 8] = [
    Margins(Left::Columns, Right::Column72),
    Margins(Left::Nothing, Right::Column72),
    Margins(Left::Columns, Right::Nothing),
    Margins(Left::Nothing, Right::Nothing),
    Margins(Left::Number, Right::Nothing),
    Margins(Left::Columns, Right::Tag),
    Margins(Left::Nothing, Right::Tag),
    Margins(Left::Number, Right::Tag),
];

struct Reading {
    margins: Margins,
    tokens: Vec<Token>,
    errors: usize,
}

impl Reading {
    fn size(&self) -> usize {
        self.tokens.iter().map(|token| token.text.len()).sum()
    }

    /// The first token of either that the other lacks.
    fn difference<'a>(&'a self, other: &'a Self) -> Option<&'a Token> {
        let same = self
            .tokens
            .iter()
            .zip(&other.tokens)
            .take_while(|(ours, theirs)| ours.matches(theirs))
            .count();
        let (ours, theirs) = (self.tokens.get(same), other.tokens.get(same));
        ours.into_iter().chain(theirs).min_by_key(|token| token.span)
    }
}

pub(super) fn tokens(
    lines: &[String],
    file: u32,
    options: &Options,
    problems: &mut Vec<Problem>,
) -> Vec<Token> {
    match options.choice("source_format") {
        Some("fixed") => return Margins(Left::Columns, Right::Column72).tokens(lines, file),
        Some("free") => return Margins(Left::Nothing, Right::Nothing).tokens(lines, file),
        _ => {}
    }
    let uses_left = lines.iter().any(|line| line.chars().take(6).any(|character| character != ' '));
    let uses_right = lines.iter().any(|line| line.chars().nth(72).is_some());
    let read = |margins: Margins| {
        let tokens = margins.tokens(lines, file);
        Reading {
            margins,
            errors: grammar::count_errors(lexer::glue(tokens.clone()), options.decimal_point()),
            tokens,
        }
    };
    let (mut best, mut doubt) = (read(READINGS[0]), None);
    for margins @ Margins(left, right) in READINGS.into_iter().skip(1) {
        let is_last_resort = left == Left::Number || right == Right::Tag;
        if (left != Left::Columns && !uses_left)
            || (right == Right::Nothing && !uses_right && !is_last_resort)
            || (is_last_resort && best.errors <= grammar::NO_LAST_PERIOD)
        {
            continue;
        }
        let other = read(margins);
        // Text in the sequence area that reads as entries is no change tag.
        let finds_more_at_left = right == best.margins.1 && other.size() > best.size();
        if other.errors < best.errors
            || (other.errors == best.errors && finds_more_at_left && doubt.is_none())
        {
            (best, doubt) = (other, None);
        } else if other.errors == best.errors
            && best.errors <= grammar::NO_LAST_PERIOD
            && (left == best.margins.0 || other.size() < best.size() && left == Left::Nothing)
        {
            doubt = doubt.or(best
                .difference(&other)
                .filter(|token| !runs_to_margin(token))
                .map(|token| token.span));
        }
    }
    if let Some(span) = doubt {
        let (fixed, free) =
            (options.spell("source_format", "fixed"), options.spell("source_format", "free"));
        let hint = format!(
            "fixed form ignores columns 1 to 6 and all after 72; choose with {fixed} or {free}"
        );
        problems.push(Problem::new(
            span,
            "this copybook is valid in both fixed and free form, and they differ here",
            hint,
        ));
    }
    best.tokens
}

/// A continued literal, which only fixed form has, takes in any card number under another reading.
fn runs_to_margin(token: &Token) -> bool {
    token.kind == lexer::TokenKind::Text
        && token.span.column < 72
        && token.span.column + token.span.len > 72
}
