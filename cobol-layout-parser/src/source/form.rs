//! Telling a file's source form, by reading it each way that could matter.

use super::lexer::{self, Token, TokenKind};
use super::lines::{Left, Margins, Right};
use super::statement;
use crate::Options;
use crate::diagnostic::{Problem, Span};
use crate::grammar;

/// The score of a reading that is sound but for its last period. Any error scores more.
const NO_LAST_PERIOD: usize = 1;

/// Tried only if no ordinary form parses.
const LAST_RESORTS: [Margins; 4] = [
    Margins(Left::Number, Right::Nothing),
    Margins(Left::Columns, Right::Tag),
    Margins(Left::Nothing, Right::Tag),
    Margins(Left::Number, Right::Tag),
];

struct Reading {
    tokens: Vec<Token>,
    errors: usize,
    /// Where another reading that is as good differs from this.
    doubt: Option<Span>,
}

impl Reading {
    fn new(tokens: Vec<Token>, decimal_point: char) -> Self {
        let (entries, bad_statements) = statement::set_aside(&tokens);
        let lacks_last_period = tokens.last().is_some_and(|last| last.kind != TokenKind::Period);
        let errors = bad_statements + grammar::count_errors(lexer::glue(entries), decimal_point);
        Self {
            tokens,
            errors: errors * (NO_LAST_PERIOD + 1) + usize::from(lacks_last_period) * NO_LAST_PERIOD,
            doubt: None,
        }
    }

    fn size(&self) -> usize {
        self.tokens.iter().map(|token| token.text.len()).sum()
    }

    /// The one with fewer errors; or this one, in doubt if both are sound and they differ.
    fn or(self, other: Self) -> Self {
        if other.errors < self.errors {
            return other;
        }
        let same = self
            .tokens
            .iter()
            .zip(&other.tokens)
            .take_while(|(ours, theirs)| ours.matches(theirs))
            .count();
        let difference = self
            .tokens
            .get(same)
            .into_iter()
            .chain(other.tokens.get(same))
            .min_by_key(|token| token.span);
        let difference = difference.filter(|token| {
            other.errors == self.errors && self.errors <= NO_LAST_PERIOD && !is_continued(token)
        });
        Self { doubt: self.doubt.or(difference.map(|token| token.span)), ..self }
    }
}

/// A continued literal, which only fixed form has, takes in any card number under another reading.
fn is_continued(token: &Token) -> bool {
    token.kind == TokenKind::Text
        && token.span.column < 72
        && token.span.column + token.span.len > 72
}

/// An entry that starts in the sequence area and runs through the indicator, as in `01 HEADER.`
fn has_entry_across_column_7(line: &str) -> bool {
    let start: String = line.chars().take(6).collect();
    let has_level = start
        .trim_start()
        .split_once(' ')
        .is_some_and(|(first, _)| grammar::level_number(first).is_some());
    has_level && line.chars().nth(6).is_some_and(|indicator| !" */-".contains(indicator))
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
    let read =
        |margins: Margins| Reading::new(margins.tokens(lines, file), options.decimal_point());
    let past_72 = || lines.iter().filter_map(|line| Some(&line[line.char_indices().nth(72)?.0..]));
    let fixed = || {
        let cut = read(Margins(Left::Columns, Right::Column72));
        if past_72().next().is_some() {
            cut.or(read(Margins(Left::Columns, Right::Nothing)))
        } else {
            cut
        }
    };
    let free = || {
        let whole = read(Margins(Left::Nothing, Right::Nothing));
        let has_card_numbers = whole.errors > NO_LAST_PERIOD
            && past_72().all(|tail| tail.len() <= 8 && !tail.contains(['.', ' ']));
        if has_card_numbers {
            whole.or(read(Margins(Left::Nothing, Right::Column72)))
        } else {
            whole
        }
    };
    let mut best =
        match lines.iter().any(|line| line.chars().take(6).any(|character| character != ' ')) {
            false => fixed(),
            true if lines.iter().any(|line| has_entry_across_column_7(line)) => free(),
            true => match (fixed(), free()) {
                // Text in the sequence area that reads as entries is no change tag.
                (fixed, free) if free.errors == fixed.errors && free.size() > fixed.size() => free,
                (fixed, free) => fixed.or(free),
            },
        };
    for margins in LAST_RESORTS {
        if best.errors > NO_LAST_PERIOD {
            best = best.or(read(margins));
        }
    }
    if let Some(span) = best.doubt {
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
