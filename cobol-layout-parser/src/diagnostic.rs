//! Errors in a copybook: where, why and what to try.

use crate::limits;
use std::fmt;
use std::rc::Rc;

/// A stretch of one line of a file. Lines and columns count from 0, with tabs expanded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub file: u32,
    pub line: u32,
    pub column: u32,
    pub len: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub span: Option<Span>,
    pub message: String,
    pub hint: String,
    /// Entries may be missing because of it, so that a name or child not found is no further error.
    pub hides_entries: bool,
}

impl Problem {
    pub fn new(
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        Self { span: span.into(), message: message.into(), hint: hint.into(), hides_entries: false }
    }

    pub fn hiding_entries(self) -> Self {
        Self { hides_entries: true, ..self }
    }

    pub fn render(&self, files: &[SourceFile]) -> String {
        let mut text = printable(&self.message);
        if let Some(span) = self.span {
            text += &files[span.file as usize].excerpt(span);
        }
        if !self.hint.is_empty() {
            text += &format!("\nhelp: {}", printable(&self.hint));
        }
        text
    }
}

pub(crate) struct SourceFile {
    pub name: String,
    pub lines: Rc<[String]>,
}

impl SourceFile {
    fn excerpt(&self, span: Span) -> String {
        const WIDTH: usize = 120;
        let (column, number) = (span.column as usize, span.line + 1);
        let skipped = if column < WIDTH - 20 { 0 } else { column - WIDTH / 2 };
        let line = self.lines.get(span.line as usize).map_or("", String::as_str);
        let shown = printable(&line.chars().skip(skipped).take(WIDTH).collect::<String>());
        let carets = "^".repeat((span.len as usize).min(WIDTH + skipped - column).max(1));
        let (gutter, indent) = (" ".repeat(number.to_string().len()), " ".repeat(column - skipped));
        format!(
            "\n{gutter}--> {}:{number}:{}\n{number} | {}\n{gutter} | {indent}{carets}",
            printable(&self.name),
            column + 1,
            shown.trim_end()
        )
    }
}

/// Text with a stand-in for each character that could steer a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_unsafe, "\u{FFFD}")
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain =
        |text: &str| text.chars().take(64).collect::<String>().to_uppercase().replace('_', "-");
    let word = plain(word);
    let most = word.len().div_ceil(3).min(4);
    // Each letter that only one of the two has takes an edit, and those are quicker to count.
    let letters = |text: &str| {
        text.bytes()
            .filter(u8::is_ascii_alphabetic)
            .fold(0u32, |all, letter| all | 1 << (letter & 31))
    };
    let own = letters(&word);
    let close = candidates.into_iter().filter(|candidate| {
        candidate.len().abs_diff(word.len()) <= most
            && (own & !letters(candidate)).count_ones() as usize <= most
    });
    let scored = close
        .take(10_000)
        .map(|candidate| (strsim::osa_distance(&word, &plain(candidate)), candidate));
    scored
        .filter(|(distance, _)| *distance <= most)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    nearest(word, candidates)
        .map_or_else(|| otherwise.to_owned(), |found| format!("did you mean `{found}`?"))
}

/// The names in a copybook that has errors, so that the macro can still declare its types.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// Each record's name, with those of its groups.
    pub records: Vec<(String, Vec<String>)>,
    /// Every file that was read.
    pub files: Vec<std::path::PathBuf>,
}

/// Everything that is wrong with a copybook.
#[derive(Clone)]
pub struct Diagnostics {
    messages: Vec<String>,
    outline: Outline,
}

/// A message for each problem, in source order. `kind` is what they are called if there are too many.
pub(crate) fn render_all(
    mut problems: Vec<Problem>,
    files: &[SourceFile],
    kind: &str,
) -> Vec<String> {
    problems.sort_by_key(|problem| (problem.span.is_none(), problem.span));
    problems.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
    let mut messages: Vec<String> =
        problems.iter().take(limits::ERRORS).map(|problem| problem.render(files)).collect();
    if problems.len() > limits::ERRORS {
        messages
            .push(format!("there are more {kind}; only the first {} are shown", limits::ERRORS));
    }
    messages
}

impl Diagnostics {
    pub(crate) fn new(problems: Vec<Problem>, files: &[SourceFile], outline: Outline) -> Self {
        Self { messages: render_all(problems, files, "errors"), outline }
    }

    /// One message for each error, with its file, line, column, excerpt and hint.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }

    #[doc(hidden)]
    pub fn outline(&self) -> &Outline {
        &self.outline
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages.join("\n\n"))
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}

pub(crate) fn too_many_items(span: Span) -> Problem {
    let message = format!("the copybook has more than {} items", limits::ITEMS);
    Problem::new(span, message, "split it, or describe repeated items with OCCURS").hiding_entries()
}
