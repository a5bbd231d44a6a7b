//! Tokens to data description entries.

pub(crate) mod amendment;
mod clauses;
mod complaints;
pub(crate) mod condition;
mod constants;
mod entry;
pub(crate) mod expectation;
mod input;
mod scope;
mod sql;
mod syntax;
mod types;

pub(crate) use crate::words::Usage;
pub(crate) use constants::evaluate;
pub(crate) use syntax::{Clause, Entry, Figurative, Literal, Name, Reference, Sign, Value};

use crate::diagnostic::{Problem, Span};
use crate::limits;
use crate::tokens::program;
use crate::tokens::{Token, TokenKind};
use crate::words::level_number;
use constants::Constants;
use scope::Stretch;
pub(crate) use scope::Wanted;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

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

/// What the grammar needs to know beyond the tokens.
pub(crate) struct Surroundings<'a> {
    pub decimal_point: char,
    pub corrections: crate::options::Corrections,
    pub constants: &'a HashMap<Rc<str>, Token>,
    /// Which of a program's records are in use.
    pub wanted: Wanted<'a>,
    /// The length of one of a record's entries, by its position among those that are no level 88.
    pub length_of: &'a dyn Fn(&[Entry], usize) -> Option<u32>,
}

/// The entries in use, and the missing COPY members that they need. An entry with an error is kept,
/// marked as broken, so that the error is the only one.
pub(crate) fn parse(
    tokens: Vec<Token>,
    surroundings: &Surroundings<'_>,
    problems: &mut Vec<Problem>,
) -> (Vec<Entry>, Vec<Span>) {
    let is_program = tokens.iter().any(|token| token.kind == TokenKind::Program);
    let Some(reader) = read_all(tokens, is_program, surroundings, problems) else {
        return (Vec::new(), Vec::new());
    };
    scope::in_use(
        reader.entries,
        reader.stretches,
        if is_program { surroundings.wanted } else { Wanted::All },
        problems,
    )
}

fn read_all<'a>(
    mut tokens: Vec<Token>,
    is_program: bool,
    surroundings: &'a Surroundings<'a>,
    problems: &mut Vec<Problem>,
) -> Option<EntryReader<'a>> {
    if is_program {
        tokens.drain(..program::data_start(&tokens).unwrap_or(tokens.len()));
    }
    let tokens = without_sql(tokens);
    if !is_program && let Some(problem) = program_text(&tokens) {
        problems.push(problem.hiding_entries());
        return None;
    }
    let words: usize =
        tokens.iter().filter_map(Token::word).map(|word| word.split(',').count()).sum();
    let mut reader = EntryReader {
        surroundings,
        is_program,
        entries: Vec::new(),
        stretches: vec![Stretch::default()],
        constants: Constants::new(surroundings.constants),
        typedefs: HashSet::new(),
        splits_lists: surroundings.decimal_point == '.' && words <= limits::TOKENS,
        has_no_fraction: false,
        is_in_file: false,
        headers: 0,
        describes_data: true,
        errors: 0,
        steps: 0,
    };
    for sentence in sentences(&tokens) {
        reader.sentence(sentence);
        if reader.entries.len() > limits::ITEMS || reader.steps > limits::LOOKUP_STEPS {
            problems.push(crate::diagnostic::too_many_items(sentence[0].span));
            return None;
        }
    }
    Some(reader)
}

struct EntryReader<'a> {
    surroundings: &'a Surroundings<'a>,
    is_program: bool,
    entries: Vec<Entry>,
    /// There is always one.
    stretches: Vec<Stretch>,
    constants: Constants<'a>,
    typedefs: HashSet<String>,
    splits_lists: bool,
    /// Of the last item.
    has_no_fraction: bool,
    is_in_file: bool,
    /// How many section and file headers have been passed.
    headers: u32,
    /// False in a program's screen and report sections.
    describes_data: bool,
    errors: usize,
    steps: usize,
}

impl EntryReader<'_> {
    fn begin_stretch(&mut self) {
        self.stretches.push(Stretch {
            start: self.entries.len(),
            is_in_file: self.is_in_file,
            ..Stretch::default()
        });
    }

    fn stretch(&mut self) -> &mut Stretch {
        let last = self.stretches.len() - 1;
        &mut self.stretches[last]
    }

    fn sentence(&mut self, mut sentence: &[Token]) {
        while let Some(at) =
            sentence.iter().position(|token| token.kind == TokenKind::MissingMember)
        {
            self.sentence(&sentence[..at]);
            if !(self.is_program && scope::is_system_member(&sentence[at])) {
                self.stretch().missing.push(sentence[at].span);
            }
            sentence = &sentence[at + 1..];
        }
        let Some(first) = sentence.first() else { return };
        if is_header(sentence) {
            self.is_in_file = first.is("FD") || first.is("SD");
            self.headers += 1;
            self.describes_data = !self.is_program
                || !["SCREEN", "REPORT", "COMMUNICATION"].iter().any(|name| first.is(name));
            if self.is_program {
                self.begin_stretch();
            }
        } else if self.describes_data {
            match sql::expand(sentence, self.surroundings.corrections) {
                Some(all) => {
                    for sentence in &all {
                        self.entries_of(sentence);
                    }
                }
                None => self.entries_of(sentence),
            }
        }
    }

    fn entries_of(&mut self, sentence: &[Token]) {
        let mut sentence = self.constants.substitute(sentence);
        if sentence[0].is("88") && self.has_no_fraction && self.splits_lists {
            sentence = sentence.iter().flat_map(split_at_commas).collect();
        }
        if let Some(rewritten) = (!self.typedefs.is_empty())
            .then(|| types::as_same_as(&sentence, &self.typedefs))
            .flatten()
        {
            sentence = rewritten.into();
        }
        let mut rest = &*sentence;
        let mut length_of = |item: &Reference| {
            self.steps += 20 * self.entries.len();
            let index = types::find(&self.entries, item)?;
            let start = self.entries[..=index]
                .iter()
                .rposition(|entry| matches!(entry.level, 1 | 77))
                .unwrap_or(0);
            let end = (index + 1..self.entries.len())
                .find(|&next| matches!(self.entries[next].level, 1 | 77));
            let position =
                self.entries[start..index].iter().filter(|entry| entry.level != 88).count();
            (self.surroundings.length_of)(
                &self.entries[start..end.unwrap_or(self.entries.len())],
                position,
            )
        };
        if self.constants.define(rest, &mut length_of) {
            return;
        }
        // In a program, errors so far may all be in records that are not used.
        let most_errors = if self.is_program { limits::ITEMS } else { limits::ERRORS };
        while !rest.is_empty() && self.errors <= most_errors {
            let mut problems = Vec::new();
            let entry = entry::parse(&mut rest, self.surroundings.decimal_point, &mut problems);
            if let Some(entry) = entry {
                self.add(entry, &mut problems);
            }
            self.errors += problems.len();
            self.stretch().problems.extend(problems);
        }
    }

    fn add(&mut self, mut entry: Entry, problems: &mut Vec<Problem>) {
        entry.file = self.is_in_file.then_some(self.headers);
        // A level 88 without a name can never be tested.
        if entry.level == 88 && entry.name.text == "FILLER" && entry.value().is_some() {
            return;
        }
        if matches!(entry.level, 1 | 77) {
            self.begin_stretch();
        }
        if entry.has(&Clause::Typedef).is_some() {
            self.typedefs.insert(entry.name.text.clone());
        }
        let start = self.entries.len();
        if entry.clauses.iter().any(|(clause, _)| matches!(clause, Clause::SameAs(_))) {
            self.steps += start / 8;
            let expanded =
                types::expand(entry, &self.entries, self.surroundings.corrections, problems);
            self.entries.extend(expanded);
        } else {
            let stray = entry.has(&Clause::LongerBy(0));
            problems.extend(stray.map(|span| {
                Problem::new(
                    span,
                    "this stands by itself",
                    "a picture has no space in it, as in X(10)",
                )
            }));
            self.entries.push(entry);
        }
        if self.entries[start].level != 88 {
            self.has_no_fraction = self.entries[start]
                .picture()
                .is_some_and(|(text, _)| !text.contains(['V', 'P', '.', ',']));
        }
    }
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
    let surroundings = Surroundings {
        decimal_point,
        corrections: crate::Options::default().corrections(),
        constants: &HashMap::new(),
        wanted: Wanted::Files,
        length_of: &|_, _| Some(1),
    };
    let is_program = tokens.iter().any(|token| token.kind == TokenKind::Program);
    let read = read_all(tokens, is_program, &surroundings, &mut problems)
        .map(|reader| (reader.entries, reader.stretches));
    let (entries, stretches) = read.unwrap_or_default();
    problems.extend(stretches.into_iter().flat_map(|stretch| stretch.problems));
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
    let is_division = |sentence: &[Token]| {
        matches!(
            sentence, [name, kind, ..] if kind.is("DIVISION") && !name.is("DATA") && level_number(&name.text).is_none()
        )
    };
    let is_statement = |sentence: &[Token]| {
        VERBS.iter().any(|verb| sentence[0].is(verb))
            || matches!(sentence, [exec, cics, ..] if exec.is("EXEC") && cics.is("CICS"))
    };
    let describes_data = |sentence: &[Token]| {
        sentence.len() > 1 && sentence[0].word().and_then(level_number).is_some()
    };
    let hint = "give the copybook that describes the record: its entries start with level numbers, such as `05 \
                NAME PIC X(20).`";
    if let Some(header) = sentences(tokens).find(|sentence| is_division(sentence)) {
        return Some(Problem::new(
            header[0].span,
            "this is procedure code, or a program that describes no data",
            hint,
        ));
    }
    if sentences(tokens).any(describes_data) {
        return None;
    }
    let statement = sentences(tokens).find(|sentence| is_statement(sentence))?;
    Some(Problem::new(
        statement[0].span,
        "this copybook holds procedure code, not a description of data",
        hint,
    ))
}
