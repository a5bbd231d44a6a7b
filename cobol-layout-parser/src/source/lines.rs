//! Lines to tokens under one reading of the margins: comments, directives and continuation.

use crate::diagnostic::Span;
use crate::limits;
use crate::tokens::lexer::{self, Placed, Token, TokenKind};
use crate::words;
use std::ops::Range;

const INDICATOR: usize = 6;
const MARGIN: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Left {
    /// Columns 1 to 6 are ignored, and column 7 is the indicator.
    Columns,
    Nothing,
    /// A line number of any width is ignored.
    Number,
}

/// Far more characters than all of ILE COBOL's options have together.
const LONGEST_PROCESS: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Right {
    Column72,
    Nothing,
    /// A card number or member name is ignored, wherever it has drifted to.
    Tag,
}

/// Which parts of each line are program text.
#[derive(Clone, Copy)]
pub(super) struct Margins(pub Left, pub Right);

enum Line {
    Ignored,
    Code(usize),
    Continuation(usize),
    Directive(usize),
    /// More options for the PROCESS statement before it.
    MoreOptions(usize),
    /// Librarian's `-INC` or Panvalet's `++INCLUDE`: where it starts, and its member's name.
    Include(usize, Range<usize>),
}

impl Margins {
    /// It stops once it is past a limit, which the loader then reports.
    pub fn tokens(self, lines: &[String], file: u32) -> Vec<Token> {
        let (mut logical, mut characters) =
            (LogicalLine { file, ..LogicalLine::default() }, Vec::new());
        for (number, line) in (0..).zip(lines) {
            characters.clear();
            characters.extend(line.chars());
            characters.truncate(self.right_edge(&characters));
            let start = match self.classify(&characters, &logical) {
                Line::Ignored => continue,
                Line::Code(start) => {
                    logical.finish();
                    start
                }
                Line::Continuation(start) => logical.resume(&characters, start),
                Line::Directive(start) => {
                    logical.directive(&characters, start, number);
                    continue;
                }
                Line::MoreOptions(start) => {
                    logical.extend_directive(&characters[start..]);
                    continue;
                }
                Line::Include(start, member) => {
                    logical.include(&characters, start, member, number);
                    continue;
                }
            };
            logical.append(&characters, start, number);
            if logical.is_past_limits() {
                break;
            }
        }
        logical.finish();
        logical.tokens
    }

    fn right_edge(self, line: &[char]) -> usize {
        let tag =
            line.iter().rev().take_while(|character| character.is_ascii_alphanumeric()).count();
        let start = line.len() - tag;
        let follows_entry = || {
            line[..start]
                .iter()
                .rfind(|&&character| character != ' ')
                .is_none_or(|&last| last == '.')
        };
        match self.1 {
            Right::Column72 => MARGIN,
            Right::Tag
                if (5..=8).contains(&tag)
                    && start >= 40
                    && (follows_entry() || line[..start].ends_with(&[' '; 3])) =>
            {
                start
            }
            _ => line.len(),
        }
    }

    fn classify(self, line: &[char], before: &LogicalLine) -> Line {
        if let Some(include) = include(line, 0) {
            return include;
        }
        let indent = line.iter().take_while(|&&character| character == ' ').count();
        if is_layout_directive(&line[indent..], before) {
            return Line::Directive(indent);
        }
        let digits = line.iter().take_while(|character| character.is_ascii_digit()).count();
        let indicator = match self.0 {
            Left::Columns if is_early_comment(line) => return Line::Ignored,
            Left::Columns => Some(INDICATOR),
            Left::Number if digits >= 3 => Some(digits),
            _ => None,
        };
        let start = indicator.unwrap_or(0).min(line.len());
        let Some(first) =
            line[start..].iter().position(|&character| character != ' ').map(|at| start + at)
        else {
            return Line::Ignored;
        };
        let is_continuation = indicator == Some(first) && line[first] == '-';
        if !is_continuation && let Some(include) = include(line, first) {
            return include;
        }
        match &line[first..] {
            // A star on its own may open a picture that was too long for the line before.
            ['*', rest @ ..]
                if first != indicator.unwrap_or(INDICATOR)
                    && is_starred_picture(rest)
                    && before.awaits_picture() =>
            {
                Line::Code(first)
            }
            ['*', ..] | ['/'] | ['/', ' ' | '*', ..] => Line::Ignored,
            ['/' | 'D' | 'd', ..]
                if indicator == Some(first)
                    && (self.0 == Left::Columns || line.get(first + 1) == Some(&' ')) =>
            {
                Line::Ignored
            }
            ['-', ..] if indicator == Some(first) => Line::Continuation(first + 1),
            ['-', ' ', ..] if first <= INDICATOR + 1 => Line::Continuation(first + 1),
            text if is_layout_directive(text, before) => Line::Directive(first),
            text if is_directive(text) => Line::Ignored,
            text if before.is_in_process_statement() && is_options(text) => {
                Line::MoreOptions(first)
            }
            _ => Line::Code(first),
        }
    }
}

/// A star left of column 7 starts a comment, unless it is part of a change tag beside an entry.
fn is_early_comment(line: &[char]) -> bool {
    let area = &line[..line.len().min(INDICATOR)];
    let Some(star) = area.iter().position(|&character| character == '*') else { return false };
    let is_shifted_indicator =
        star >= 2 && area[..star].iter().all(|character| matches!(character, ' ' | '0'..='9'));
    let rest: String = line.iter().skip(INDICATOR).collect();
    let first_word =
        rest.split_whitespace().next().unwrap_or_default().trim_end_matches('.').to_uppercase();
    let is_beside_entry = rest.starts_with(' ')
        && (words::level_number(&first_word).is_some() || words::starts_clause(&first_word));
    is_shifted_indicator || area[star..].starts_with(&['*', '>']) || !is_beside_entry
}

fn is_starred_picture(rest: &[char]) -> bool {
    let word = rest.split(|&character| character == ' ').next().unwrap_or_default();
    word.iter().all(|character| {
        character.is_ascii_digit() || "*,.()+-/$CRDBVP".contains(character.to_ascii_uppercase())
    })
}

/// The include statement that starts at this column, if there is one. What follows its member is a comment.
fn include(line: &[char], start: usize) -> Option<Line> {
    if !matches!(line.get(start), Some('-' | '+')) {
        return None;
    }
    let word_end =
        |from: usize| from + line[from..].iter().take_while(|&&character| character != ' ').count();
    let keyword: String = line[start..word_end(start)].iter().collect();
    if !["-INC", "++INCLUDE"].contains(&keyword.to_uppercase().as_str()) {
        return None;
    }
    let member = (word_end(start)..line.len()).find(|&column| line[column] != ' ')?;
    let end = word_end(member);
    Some(Line::Include(start, member..end - usize::from(line[end - 1] == '.')))
}

/// Whether this is an `-INC` whose member puts a `D` in column 7, as a debug line has.
pub(super) fn is_include_like_debug_line(line: &str) -> bool {
    let line: Vec<char> = line.chars().take(MARGIN).collect();
    include(&line, 0).is_some() && matches!(line.get(INDICATOR), Some('D' | 'd'))
}

/// Conditional compilation and compiler options.
fn is_layout_directive(text: &[char], before: &LogicalLine) -> bool {
    if !matches!(text.first(), Some('>' | '$' | 'C' | 'c' | 'P' | 'p')) {
        return false;
    }
    let start: String = text.iter().take(24).collect::<String>().to_uppercase();
    let word = |text: &str| text.split_whitespace().next().unwrap_or_default().to_owned();
    match start.strip_prefix(">>").or(start.strip_prefix('$')) {
        Some(rest) => ["SET", "DEFINE", "IF", "ELIF", "ELSE-IF", "ELSE", "END-IF", "END"]
            .contains(&&*word(rest)),
        None => ["CBL", "PROCESS"].contains(&&*word(&start)) && before.is_at_start(),
    }
}

/// Whether a line after a PROCESS statement goes on with it, and does not start the program or its data.
fn is_options(text: &[char]) -> bool {
    let line: String = text.iter().collect::<String>().to_uppercase();
    let first_word = line.split([' ', '.']).next().unwrap_or_default();
    let starts_program =
        ["ID", "IDENTIFICATION", "PROGRAM-ID", "COPY", "REPLACE", "EXEC", "FD", "SD"]
            .contains(&first_word);
    let is_header = line.contains(" DIVISION") || line.contains(" SECTION");
    line.starts_with(char::is_alphabetic) && !starts_program && !is_header
}

/// Listing controls, and directives that cannot change a layout.
fn is_directive(text: &[char]) -> bool {
    let start: String = text.iter().take(24).collect::<String>().to_uppercase();
    let (word, rest) = start
        .split_once(' ')
        .map_or((start.as_str(), ""), |(word, rest)| (word, rest.trim_start()));
    let directive = word.strip_prefix(">>").map(|name| {
        if name.is_empty() { rest.split(' ').next().unwrap_or_default() } else { name }
    });
    match word.trim_end_matches('.') {
        "EJECT" | "SKIP1" | "SKIP2" | "SKIP3" => matches!(rest, "" | ".") || rest.starts_with("*>"),
        "TITLE" => rest.starts_with(['\'', '"']),

        _ => {
            directive.is_some_and(|name| ["SOURCE", "D", "PAGE", "LISTING", "TURN"].contains(&name))
        }
    }
}

/// A line with its continuations joined on, and the tokens of those before it.
#[derive(Default)]
struct LogicalLine {
    text: Vec<Placed>,
    open_quote: Option<char>,
    file: u32,
    tokens: Vec<Token>,
    items: usize,
}

impl LogicalLine {
    fn finish(&mut self) {
        let last = self.tokens.len().saturating_sub(1);
        lexer::lex(&self.text, self.file, &mut self.tokens);
        self.items += lexer::count_items(&self.tokens[last..]);
        self.text.clear();
        self.open_quote = None;
    }

    fn is_at_start(&self) -> bool {
        self.text.is_empty() && self.tokens.iter().all(|token| token.kind == TokenKind::Directive)
    }

    fn is_in_process_statement(&self) -> bool {
        let is_open = |last: &Token| {
            last.text.get(..7).is_some_and(|word| word.eq_ignore_ascii_case("PROCESS"))
                && !last.text.ends_with('.')
        };
        self.tokens.last().is_some_and(is_open) && self.is_at_start()
    }

    /// Adds a line to the last directive's text, after a line end.
    fn extend_directive(&mut self, line: &[char]) {
        let line: String = line.iter().collect();
        if let Some(last) = self.tokens.last_mut().filter(|last| last.text.len() < LONGEST_PROCESS)
        {
            last.text = format!(
                "{}\n{}",
                last.text,
                line.split("*>").next().unwrap_or_default().trim_end()
            )
            .into();
        }
    }

    fn directive(&mut self, line: &[char], start: usize, number: u32) {
        self.finish();
        let text: String = line[start..].iter().collect();
        let text = text.split("*>").next().unwrap_or_default().trim_end();
        let span = Span {
            file: self.file,
            line: number,
            column: start as u32,
            len: text.chars().count() as u32,
        };
        self.tokens.push(Token {
            kind: TokenKind::Directive,
            text: text.into(),
            span,
            is_glued: false,
        });
    }

    fn is_past_limits(&self) -> bool {
        self.tokens.len() > limits::TOKENS || self.items > limits::ITEMS
    }

    /// Adds the COPY statement that means the same.
    fn include(&mut self, line: &[char], start: usize, member: Range<usize>, number: u32) {
        self.finish();
        let keyword = "COPY ".chars().map(|character| (character, start));
        let name = member.clone().map(|column| (line[column], column));
        let statement = keyword.chain(name).chain([('.', member.end)]);
        self.text.extend(statement.map(|(character, column)| Placed {
            character,
            line: number,
            column: column as u32,
        }));
    }

    /// Whether it ends with PIC, PICTURE or either and IS.
    fn awaits_picture(&self) -> bool {
        let end =
            self.text.iter().rposition(|placed| placed.character != ' ').map_or(0, |last| last + 1);
        let tail: String = self.text[end.saturating_sub(MARGIN)..end]
            .iter()
            .map(|placed| placed.character.to_ascii_uppercase())
            .collect();
        let earlier = self.tokens.last().and_then(Token::word);
        let mut words =
            tail.split_whitespace().rev().chain(earlier).skip_while(|&word| word == "IS");
        matches!(words.next(), Some("PIC" | "PICTURE"))
    }

    fn append(&mut self, line: &[char], start: usize, number: u32) {
        for (column, &character) in line.iter().enumerate().skip(start) {
            // A whole copybook can be on one line, and its limits must be met as early.
            if self.text.len() > 4096
                && character.is_ascii_digit()
                && self.open_quote.is_none()
                && line[..column].ends_with(&['.', ' '])
            {
                self.finish();
                if self.is_past_limits() {
                    return;
                }
            }
            match (self.open_quote, character) {
                (None, '*') if self.starts_comment(&line[column + 1..]) => return,
                (None, '\'' | '"') => self.open_quote = Some(character),
                (Some(quote), _) if quote == character => self.open_quote = None,
                _ => {}
            }
            self.text.push(Placed { character, line: number, column: column as u32 });
        }
    }

    /// `*>`, or the plain star that people put after an entry.
    fn starts_comment(&self, after_star: &[char]) -> bool {
        let follows_entry = || {
            let blanks =
                self.text.iter().rev().take_while(|placed| placed.character == ' ').count();
            blanks > 0
                && self.text.iter().nth_back(blanks).is_some_and(|placed| placed.character == '.')
        };
        after_star.first() == Some(&'>') || follows_entry()
    }

    /// Prepares to join a continuation line, and returns the column that it goes on from.
    fn resume(&mut self, line: &[char], start: usize) -> usize {
        let first = start + line[start..].iter().take_while(|&&character| character == ' ').count();
        if let (Some(quote), Some(&last)) = (self.open_quote, self.text.last()) {
            self.text.extend((last.column + 1..MARGIN as u32).map(|column| Placed {
                character: ' ',
                column,
                ..last
            }));
            return first + usize::from(line.get(first) == Some(&quote));
        }
        while self.text.pop_if(|placed| placed.character == ' ').is_some() {}
        match (self.text.last().copied(), &line[first..]) {
            // A doubled quote split at column 72.
            (Some(last), [quote @ ('\'' | '"'), next, ..])
                if last.character == *quote && next == quote =>
            {
                return first + 1;
            }
            (Some(last), [quote @ ('\'' | '"'), ..]) if last.character == *quote => {
                self.text.push(Placed { character: ' ', ..last })
            }
            _ => {}
        }
        first
    }
}
