//! Parsing one data description entry, and going on after an error in it.

use super::complaints::{REPEATED, no_level, unexpected};
use super::input::{Expected, Tokens};
use super::syntax::{Clause, Entry, Name};
use super::{clauses, level_number};
use crate::diagnostic::Problem;
use crate::tokens::Token;
use crate::words::starts_clause;

/// Parses the entry that starts a sentence. More of the sentence is left only if a period is missing.
pub(super) fn parse(
    sentence: &mut &[Token],
    decimal_point: char,
    problems: &mut Vec<Problem>,
) -> Option<Entry> {
    let all = std::mem::take(sentence);
    let starts_line = |index: &usize| all[*index].span.line != all[index - 1].span.line;
    let is_entry = |index: &usize| {
        clauses::next_entry(Tokens { rest: &all[*index..], decimal_point, is_condition: false })
            .is_ok()
    };
    let next_entry = |from: usize| {
        (from..all.len())
            .filter(starts_line)
            .find(is_entry)
            .map_or(&all[..0], |index| &all[index..])
    };
    let Some(level) = all[0].word().and_then(level_number) else {
        problems.push(no_level(&all[0]).hiding_entries());
        *sentence = next_entry(1);
        return None;
    };
    let filler = Name { text: "FILLER".to_owned(), span: all[0].span };
    let attempt = |name: Name, from: usize| {
        let mut entry = Entry { level, name, clauses: Vec::new(), is_broken: false, file: None };
        let stop = read_clauses(
            &mut entry,
            Tokens { rest: &all[from..], decimal_point, is_condition: level == 88 },
        );
        (entry, stop)
    };
    // A word such as VALUE or INDEX is a name if the entry makes no sense otherwise.
    let is_sensible = |(entry, stop): &(Entry, Option<Expected>)| {
        let is_pointer = entry
            .find(|clause| {
                matches!(clause, Clause::Usage { usage, .. } if usage.is_pointer()).then_some(())
            })
            .is_some();
        stop.is_none() && !(is_pointer && entry.picture().is_some())
    };
    let (mut entry, stop) = match all.get(1).and_then(Name::from_token) {
        Some(name) if !starts_clause(&name.text) => attempt(name, 2),
        Some(name) => [attempt(filler.clone(), 1), attempt(name, 2)]
            .into_iter()
            .find(is_sensible)
            .unwrap_or_else(|| attempt(filler, 1)),
        None => attempt(filler, 1),
    };
    if let Some(Expected { left, what }) = stop {
        let at = all.len() - left;
        if what.is_empty() && is_entry(&at) {
            problems.push(Problem::new(
                all[at - 1].span,
                format!("the entry for {} has no period", entry.name.text),
                "end it with a period; in fixed form, by column 72",
            ));
            *sentence = &all[at..];
        } else {
            problems.push(unexpected(all, at, what));
            (entry.is_broken, *sentence) = (true, next_entry(at + 1));
        }
    }
    Some(entry)
}

/// Returns where it had to stop, if not at the end.
fn read_clauses(entry: &mut Entry, mut input: Tokens<'_>) -> Option<Expected> {
    while let Some(first) = input.rest.first() {
        let stop = |what: &'static str| Some(Expected { left: input.rest.len(), what });
        match clauses::clause(input) {
            Ok((rest, Clause::NoStorage)) => input = rest,
            Ok((_, clause)) if entry.has(&clause).is_some() => return stop(REPEATED),
            Ok((rest, clause)) => {
                entry.clauses.push((clause, first.span));
                input = rest;
            }
            Err(nom::Err::Failure(expected)) => return Some(expected),
            Err(_) => return stop(""),
        }
    }
    None
}
