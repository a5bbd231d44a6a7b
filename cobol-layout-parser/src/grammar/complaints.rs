//! What to say when an entry does not parse.

use super::{Usage, Value};
use crate::diagnostic::{Problem, did_you_mean};
use crate::tokens::{Token, TokenKind};
use crate::words::CLAUSE_WORDS;
use crate::words::starts_clause;

pub(super) const REPEATED: &str = "each clause once";

/// Clauses that are sound COBOL somewhere: the first word, the name, and what to do instead.
const UNSUPPORTED: [(&str, &str, &str); 2] = [
    ("SQL", "this SQL TYPE", "put in the entries from the precompiler's output"),
    (
        "DYNAMIC",
        "DYNAMIC LENGTH",
        "such an item has no fixed place in a record; give it a length, as in PIC X(80)",
    ),
];

fn quoted(token: &Token) -> String {
    let text: String = token.text.chars().take(40).collect();
    if token.kind == TokenKind::Word { format!("`{text}`") } else { format!("`'{text}'`") }
}

pub(super) fn no_level(token: &Token) -> Problem {
    let hint = match token.word() {
        Some(word) if word.len() <= 3 && word.parse::<u16>().is_ok() => {
            "levels are 01 to 49, 66, 77, 78 and 88"
        }
        Some(word) if word.starts_with(">>") || word.starts_with('$') => {
            "this directive is not supported, as >>IF and $IF are; keep the lines that apply"
        }
        Some("FILE" | "DEFINE" | "DCL" | "DECLARE" | "CREATE" | "STRUCT" | "DSECT") => {
            "this does not look like a COBOL copybook, but like a layout in another language, such as Easytrieve or \
             PL/I; write each field as an entry, as in `05 NAME PIC X(8).`"
        }
        Some(word) if starts_clause(word) => "is there a stray period before this clause?",
        _ => "an entry starts with a level number such as 05, and a comment with a `*` in column 7",
    };
    Problem::new(token.span, format!("expected a level number, found {}", quoted(token)), hint)
}

/// As the `V99` of `PIC S9(5) V99`.
fn continues_picture(sentence: &[Token], at: usize) -> bool {
    let is_symbols =
        sentence[at].text.chars().all(|symbol| "0123456789VXZP().,+-".contains(symbol));
    is_symbols
        && sentence[..at].iter().rev().take(3).any(|token| token.is("PIC") || token.is("PICTURE"))
}

pub(super) fn unexpected(sentence: &[Token], at: usize, what: &str) -> Problem {
    let Some(token) = sentence.get(at) else {
        return Problem::new(
            sentence[at - 1].span,
            format!("expected {what} after {}", quoted(&sentence[at - 1])),
            "the entry ends too soon",
        );
    };
    let clause = sentence[at..].iter().find(|token| !token.is("IS")).unwrap_or(token);
    if let Some((_, name, hint)) = UNSUPPORTED.iter().find(|(word, ..)| clause.is(word)) {
        return Problem::new(clause.span, format!("{name} is not supported"), *hint);
    }
    let usages = Usage::WORDS.iter().map(|(word, _)| *word);
    let phrases = [
        "COMPUTATIONAL",
        "COMPUTATIONAL-3",
        "TIMES",
        "SEPARATE",
        "SPACES",
        "ZEROS",
        "LOW-VALUES",
        "HIGH-VALUES",
    ];
    let guess = |otherwise: &str| {
        did_you_mean(
            &token.text,
            CLAUSE_WORDS.into_iter().chain(usages).chain(phrases).filter(|word| !token.is(word)),
            otherwise,
        )
    };
    let is_decimal = |point: char| {
        token.text.contains(point)
            && token
                .text
                .chars()
                .all(|character| character.is_ascii_digit() || "+-.,".contains(character))
    };
    let (message, hint) = match (token.kind, what) {
        (TokenKind::Unclosed, _) => (
            "this literal has no closing quote".to_owned(),
            "to continue it, put `-` in column 7 of the next line, and then a quote".to_owned(),
        ),
        (TokenKind::Hex, _) if Value::from_hex(&token.text).is_none() => (
            "this is no hexadecimal literal".to_owned(),
            "it needs pairs of the digits 0 to 9 and A to F".to_owned(),
        ),
        (TokenKind::NationalHex, _) if what.starts_with("a literal") => (
            "this is no national literal".to_owned(),
            "it needs four of the digits 0 to 9 and A to F for each character".to_owned(),
        ),
        (TokenKind::Malformed, _) => (
            "this literal has a bad digit or escape".to_owned(),
            "write H'FF' or B'101' for a number, and \\u20AC or \\U0001F600 inside U'..'"
                .to_owned(),
        ),
        (_, REPEATED) => (
            format!("{} repeats a clause of this entry", quoted(token)),
            "remove one, or end the entry before it with a period".to_owned(),
        ),
        (_, "") if at == 1 => (
            format!("{} is no data name", quoted(token)),
            "a name has letters, digits, hyphens and underscores".to_owned(),
        ),
        (_, "") if token.is("DEPENDING") => {
            ("DEPENDING ON is out of place".to_owned(), "it belongs right after OCCURS".to_owned())
        }
        (_, "") if continues_picture(sentence, at) => (
            format!("{} is cut off from its picture by a space", quoted(token)),
            "a picture has no spaces in it; take this one out".to_owned(),
        ),
        (_, "") => (
            format!("expected a clause or a period, found {}", quoted(token)),
            guess("the clauses include PIC, USAGE, OCCURS, REDEFINES and VALUE"),
        ),
        _ if token.is("UNBOUNDED") => (
            "a table in a file cannot be UNBOUNDED".to_owned(),
            "give its greatest number of occurrences".to_owned(),
        ),
        _ if is_decimal(',') || is_decimal('.') => (
            format!("expected {what}, found {}", quoted(token)),
            "check the `decimal_comma` option, which says whether the decimal point is a comma"
                .to_owned(),
        ),
        _ => (
            format!("expected {what}, found {}", quoted(token)),
            guess("a constant must be defined at level 78 before it is used"),
        ),
    };
    Problem::new(token.span, message, hint)
}
