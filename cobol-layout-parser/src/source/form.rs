//! Telling a file's source form, by reading it each way that could matter.

use super::lines::{Left, Margins, Right};
use super::statement;
use crate::Options;
use crate::diagnostic::{Problem, Span};
use crate::tokens::lexer::{self, Token, TokenKind};
use crate::tokens::program;
use crate::{grammar, limits, words};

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
    /// VALUE clauses that name something undefined, as a change tag would that was read as code.
    unknown_values: usize,
    /// Where another reading that is as good differs from this.
    doubt: Option<Span>,
    is_past_limits: bool,
}

impl Reading {
    fn new(tokens: Vec<Token>, decimal_point: char) -> Self {
        let tokens = program::trim(tokens);
        if tokens.len() > limits::TOKENS || lexer::count_items(&tokens) > limits::ITEMS {
            return Self {
                tokens,
                errors: 0,
                unknown_values: 0,
                doubt: None,
                is_past_limits: true,
            };
        }
        let (entries, bad_statements) = statement::set_aside(&tokens);
        let lacks_last_period = tokens
            .iter()
            .rfind(|token| token.kind != TokenKind::Directive)
            .is_some_and(|last| last.kind != TokenKind::Period);
        let (errors, unknown_values) = grammar::count_errors(lexer::glue(entries), decimal_point);
        Self {
            tokens,
            errors: (bad_statements + errors) * (NO_LAST_PERIOD + 1)
                + usize::from(lacks_last_period) * NO_LAST_PERIOD,
            unknown_values,
            doubt: None,
            is_past_limits: false,
        }
    }

    /// Less is better.
    fn score(&self) -> (usize, usize) {
        (self.errors, self.unknown_values)
    }

    /// The tokens that describe data.
    fn entries(&self) -> impl Iterator<Item = &Token> {
        let is_program = self.tokens.iter().any(|token| token.kind == TokenKind::Program);
        let start = is_program.then(|| program::data_start(&self.tokens)).flatten();
        self.tokens[start.unwrap_or(0)..].iter().filter(|token| token.kind != TokenKind::Directive)
    }

    fn size(&self) -> usize {
        self.entries().map(|token| token.text.len()).sum()
    }

    /// The one with fewer errors; or this one, in doubt if both are sound and they differ.
    fn or(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_past_limits {
            return self;
        }
        let other = other();
        if other.score() < self.score() || other.is_past_limits {
            return other;
        }
        let same = self
            .entries()
            .zip(other.entries())
            .take_while(|(ours, theirs)| ours.matches(theirs))
            .count();
        let difference = self
            .entries()
            .nth(same)
            .into_iter()
            .chain(other.entries().nth(same))
            .min_by_key(|token| token.span);
        let difference = difference.filter(|token| {
            other.score() == self.score() && self.errors <= NO_LAST_PERIOD && !is_continued(token)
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
        .is_some_and(|(first, _)| words::level_number(first).is_some());
    has_level && line.chars().nth(6).is_some_and(|indicator| !" */-".contains(indicator))
}

fn sequence_area(line: &str) -> &str {
    line[..line.char_indices().nth(6).map_or(line.len(), |(end, _)| end)].trim()
}

/// In free form, a sequence number could pass for one more of a level 88's values.
fn is_blank_or_numbered(line: &str) -> bool {
    let area = sequence_area(line);
    area.is_empty() || (area.len() >= 4 && area.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(super) fn tokens(
    lines: &[String],
    file: u32,
    options: &Options,
    problems: &mut Vec<Problem>,
) -> Vec<Token> {
    match options.choice("source_format") {
        Some("fixed") => {
            return program::trim(Margins(Left::Columns, Right::Column72).tokens(lines, file));
        }
        Some("free") => {
            return program::trim(Margins(Left::Nothing, Right::Nothing).tokens(lines, file));
        }
        _ => {}
    }
    let read =
        |margins: Margins| Reading::new(margins.tokens(lines, file), options.decimal_point());
    let past_72 = || lines.iter().filter_map(|line| Some(&line[line.char_indices().nth(72)?.0..]));
    let fixed = || {
        let cut = read(Margins(Left::Columns, Right::Column72));
        if past_72().next().is_some() {
            cut.or(|| read(Margins(Left::Columns, Right::Nothing)))
        } else {
            cut
        }
    };
    let free = || {
        let whole = read(Margins(Left::Nothing, Right::Nothing));
        let has_card_numbers = whole.errors > NO_LAST_PERIOD
            && past_72().all(|tail| tail.len() <= 8 && !tail.contains(['.', ' ']));
        if has_card_numbers {
            whole.or(|| read(Margins(Left::Nothing, Right::Column72)))
        } else {
            whole
        }
    };
    let mut best = if lines.iter().any(|line| has_entry_across_column_7(line)) {
        free()
    } else {
        let fixed = fixed();
        let is_settled = lines.iter().all(|line| sequence_area(line).is_empty())
            || fixed.is_past_limits
            || (fixed.errors <= NO_LAST_PERIOD
                && lines.iter().all(|line| is_blank_or_numbered(line)));
        match (!is_settled).then(free) {
            None => fixed,
            // Text in the sequence area that reads as entries is no change tag.
            Some(free) if free.score() == fixed.score() && free.size() > fixed.size() => free,
            Some(free) => fixed.or(|| free),
        }
    };
    for margins in LAST_RESORTS {
        if best.errors > NO_LAST_PERIOD {
            best = best.or(|| read(margins));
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
