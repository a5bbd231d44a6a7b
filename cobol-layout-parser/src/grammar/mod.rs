//! Tokens to data description entries.

pub(crate) mod amendment;
mod clauses;
mod complaints;
pub(crate) mod condition;
mod constants;
mod entry;
mod input;
mod syntax;
mod usage;

pub(crate) use clauses::starts_clause;
pub(crate) use syntax::{Clause, Entry, Figurative, Literal, Name, Reference, Sign, Value};
pub(crate) use usage::Usage;

use crate::diagnostic::Problem;
use crate::limits;
use crate::source::{Token, TokenKind};
use constants::Constants;

const VERBS: [&str; 24] = [
    "ACCEPT",
    "ADD",
    "CALL",
    "CLOSE",
    "COMPUTE",
    "CONTINUE",
    "DISPLAY",
    "DIVIDE",
    "EVALUATE",
    "EXIT",
    "GO",
    "GOBACK",
    "IF",
    "INITIALIZE",
    "MOVE",
    "MULTIPLY",
    "OPEN",
    "PERFORM",
    "READ",
    "SET",
    "STOP",
    "STRING",
    "SUBTRACT",
    "WRITE",
];

pub(crate) fn level_number(word: &str) -> Option<u8> {
    let level = word.parse().ok().filter(|_| word.len() <= 2 && !word.starts_with('+'))?;
    matches!(level, 1..=49 | 66 | 77 | 78 | 88).then_some(level)
}

/// An entry with an error is kept, marked as broken, so that the error is the only one.
pub(crate) fn parse(
    tokens: Vec<Token>,
    decimal_point: char,
    problems: &mut Vec<Problem>,
) -> Vec<Entry> {
    let tokens = without_sql(tokens);
    if let Some(problem) = program_text(&tokens) {
        problems.push(problem.hiding_entries());
        return Vec::new();
    }
    let (mut entries, mut constants) = (Vec::new(), Constants::default());
    let words: usize =
        tokens.iter().filter_map(Token::word).map(|word| word.split(',').count()).sum();
    let splits_lists = decimal_point == '.' && words <= limits::TOKENS;
    let mut has_no_fraction = false;
    for sentence in sentences(&tokens).filter(|sentence| !is_header(sentence)) {
        let mut sentence = constants.substitute(sentence);
        if sentence[0].is("88") && has_no_fraction && splits_lists {
            sentence = sentence.iter().flat_map(split_at_commas).collect();
        }
        let mut rest = &*sentence;
        if constants.define(rest) {
            continue;
        }
        while !rest.is_empty() && problems.len() <= limits::ERRORS {
            let Some(entry) = entry::parse(&mut rest, decimal_point, problems) else { continue };
            if entry.level != 88 {
                has_no_fraction =
                    entry.picture().is_some_and(|(text, _)| !text.contains(['V', 'P', '.', ',']));
            }
            // A level 88 without a name can never be tested.
            if entry.level != 88 || entry.name.text != "FILLER" || entry.value().is_none() {
                entries.push(entry);
            }
        }
        if entries.len() > limits::ITEMS {
            problems.push(limits::too_many_items(sentence[0].span));
            return Vec::new();
        }
    }
    entries
}

/// People write `VALUE 1,2,3`. Where the item has no fraction, those commas are no decimal points.
fn split_at_commas(token: &Token) -> Vec<Token> {
    match token.word().filter(|word| word.split(',').all(|part| !part.is_empty())) {
        Some(word) => {
            word.split(',').map(|part| Token { text: part.into(), ..token.clone() }).collect()
        }
        None => vec![token.clone()],
    }
}

/// How badly these tokens parse: the errors, and the entries whose VALUE names something undefined.
/// Text that is no data description at all is the worst.
pub(crate) fn count_errors(tokens: Vec<Token>, decimal_point: char) -> (usize, usize) {
    let mut problems = Vec::new();
    let entries = parse(tokens, decimal_point, &mut problems);
    if entries.is_empty() && !problems.is_empty() {
        return (limits::ERRORS + problems.len(), 0);
    }
    let values = || entries.iter().filter_map(|entry| Some((entry.level, entry.value()?.0)));
    let stray_lists =
        values().filter(|(level, clause)| *level != 88 && clause.ranges.len() > 1).count();
    (
        problems.len() + stray_lists,
        values().filter(|(_, clause)| clause.unknown().is_some()).count(),
    )
}

fn sentences(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.split(|token| token.kind == TokenKind::Period).filter(|sentence| !sentence.is_empty())
}

/// SQL declarations take no storage.
fn without_sql(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut block_start = None;
    for token in tokens {
        if token.is("SQL") && kept.last().is_some_and(|last| last.is("EXEC")) {
            block_start = Some(kept.len() - 1);
        }
        match block_start.take_if(|_| token.text.ends_with("END-EXEC")) {
            Some(start) => kept.truncate(start),
            None => kept.push(token),
        }
    }
    kept
}

/// What a copybook of file descriptions or of a whole data division has around its records.
fn is_header(sentence: &[Token]) -> bool {
    matches!(sentence, [_, kind] if kind.is("SECTION") || kind.is("DIVISION"))
        || sentence[0].is("FD")
        || sentence[0].is("SD")
}

fn program_text(tokens: &[Token]) -> Option<Problem> {
    let is_division = |sentence: &[Token]| matches!(sentence, [name, kind, ..] if kind.is("DIVISION") && !name.is("DATA") && level_number(&name.text).is_none());
    let is_statement = |sentence: &[Token]| {
        VERBS.iter().any(|verb| sentence[0].is(verb))
            || matches!(sentence, [exec, cics, ..] if exec.is("EXEC") && cics.is("CICS"))
    };
    let describes_data = |sentence: &[Token]| {
        sentence.len() > 1 && sentence[0].word().and_then(level_number).is_some()
    };
    let hint = "give the copybook that describes the record: its entries start with level numbers, such as `05 NAME PIC X(20).`";
    if let Some(header) = sentences(tokens).find(|sentence| is_division(sentence)) {
        return Some(Problem::new(
            header[0].span,
            "this is a program or procedure code, not a description of data",
            hint,
        ));
    }
    let statement = sentences(tokens)
        .find(|sentence| is_statement(sentence))
        .filter(|_| !sentences(tokens).any(describes_data))?;
    Some(Problem::new(
        statement[0].span,
        "this copybook holds procedure code, not a description of data",
        hint,
    ))
}
