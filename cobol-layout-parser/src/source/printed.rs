//! Layouts that were pasted from a printed manual, with its column of positions and its page numbers.

use crate::diagnostic::{Problem, SourceFile, Span};

/// From here on, a number is a sequence number of fixed form.
const IDENTIFICATION_AREA: usize = 72;

/// The one problem to report in place of all those that such a layout causes.
pub(crate) fn explain(problems: &[Problem], files: &[SourceFile]) -> Option<Problem> {
    let file = problems.iter().find_map(|problem| problem.span)?.file;
    let span = |(line, text): (usize, &String), start: usize| Span {
        file,
        line: line as u32,
        column: text[..start].chars().count() as u32,
        len: text[start..].trim_end().chars().count() as u32,
    };
    let lines = || files[file as usize].lines.iter().enumerate();
    let positions: Vec<Span> =
        lines().filter_map(|line| Some(span(line, position_in(line.1)?))).collect();
    let page_numbers = lines().filter(|(_, text)| is_page_number(text));
    let page_numbers =
        page_numbers.map(|line| span(line, line.1.len() - line.1.trim_start().len()));
    let mut marks: Vec<Span> = page_numbers.collect();
    if positions.len() >= 2 {
        marks.extend(positions);
    }
    // It must be what the first fault is about, and not just be there as well.
    let first = problems.iter().filter_map(|problem| problem.span).min()?;
    if !marks.iter().any(|mark| mark.line.abs_diff(first.line) <= 1) {
        return None;
    }
    Some(Problem::new(
        marks.into_iter().min(),
        "this seems to be pasted from a printed manual: it has positions or page numbers, which are no COBOL",
        "delete all that follows each entry's period, and the page's headings and numbers; then compare the \
         manual's positions with those that `cobol-layout layout` gives, which count from 0",
    ))
}

/// Where `15`, `15-18` or `15 18` starts, if such is all that follows an entry's period.
fn position_in(line: &str) -> Option<usize> {
    let (entry, rest) = line.rsplit_once('.')?;
    let start = line.len() - rest.trim_start().len();
    let is_position = rest.trim_start().starts_with(|first: char| first.is_ascii_digit())
        && rest.chars().all(|character| character.is_ascii_digit() || " -".contains(character));
    // `VALUE 1.5` and `PIC 9.99` go on after their points.
    let has_ended = rest.starts_with(' ')
        || entry.ends_with(|last: char| last.is_ascii_uppercase() && last != 'Z');
    let is_entry = entry.trim_start().starts_with(|first: char| first.is_ascii_digit());
    (is_entry && is_position && has_ended && start < IDENTIFICATION_AREA).then_some(start)
}

/// A line such as `Page 3`, `- 12 -`, `2-14` or `IV.2`.
fn is_page_number(line: &str) -> bool {
    let text = line.trim().to_uppercase();
    let is_number = |part: &str| {
        (1..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_roman = |part: &str| !part.is_empty() && part.bytes().all(|byte| b"IVX".contains(&byte));
    if let Some(rest) = text.strip_prefix("PAGE ") {
        return rest.split([' ', '-', '.']).any(is_number);
    }
    if let Some(inner) = text.strip_prefix('-').and_then(|rest| rest.strip_suffix('-')) {
        return is_number(inner.trim());
    }
    let chapter_and_page = |joint: char| text.split_once(joint).filter(|(_, page)| is_number(page));
    chapter_and_page('.').is_some_and(|(chapter, _)| is_roman(chapter))
        || chapter_and_page('-').is_some_and(|(chapter, _)| is_roman(chapter) || is_number(chapter))
}
