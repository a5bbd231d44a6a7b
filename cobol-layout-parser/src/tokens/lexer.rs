//! Characters to the text words that REPLACING matches, and those to whole words.

use crate::diagnostic::Span;
use crate::{limits, words};
use std::rc::Rc;

/// A character, and where it came from.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub character: char,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// In upper case.
    Word,
    /// The characters between the quotes.
    Text,
    /// The digits of `X'..'` and its kin.
    Hex,
    /// The digits of `NX'..'`, which are big-endian whatever the storage.
    NationalHex,
    /// A `U'..'` with a bad escape, or an `H'..'` with a bad digit.
    Malformed,
    /// A literal with no closing quote.
    Unclosed,
    Period,
    /// `==`
    PseudoText,
    /// A whole line of `>>IF`, `$SET`, `CBL` or their like.
    Directive,
    /// It stands first in a program, in place of the divisions that describe no data.
    Program,
    /// It stands for a COPY member that was not found.
    MissingMember,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub text: Rc<str>,
    pub span: Span,
    /// No space comes before it.
    pub is_glued: bool,
}

impl Token {
    pub fn word(&self) -> Option<&str> {
        (self.kind == TokenKind::Word).then_some(&self.text)
    }

    pub fn is(&self, word: &str) -> bool {
        self.word() == Some(word)
    }

    pub fn matches(&self, other: &Self) -> bool {
        self.kind == other.kind && self.text == other.text
    }
}

pub(crate) fn lex(text: &[Placed], file: u32, tokens: &mut Vec<Token>) {
    let at = |index: usize| text.get(index).map_or(' ', |placed| placed.character);
    let is_pseudo_text = |index: usize| at(index) == '=' && at(index + 1) == '=';
    let ends_word = |index: usize| match at(index) {
        '.' | ',' | ';' => {
            at(index + 1).is_whitespace()
                || is_pseudo_text(index + 1)
                || matches!(at(index + 1), '\'' | '"')
        }
        character => {
            character.is_whitespace() || "():'\"".contains(character) || is_pseudo_text(index)
        }
    };
    let (mut start, mut is_glued) = (0, false);
    while start < text.len() && tokens.len() <= limits::TOKENS {
        let follows_literal = is_glued
            && tokens.last().is_some_and(|last| {
                matches!(last.kind, TokenKind::Text | TokenKind::Hex | TokenKind::NationalHex)
            });
        let is_separator = ends_word(start) || follows_literal;
        let (kind, content, end) = match at(start) {
            character
                if character.is_whitespace()
                    || (matches!(character, ',' | ';') && is_separator) =>
            {
                (start, is_glued) = (start + 1, false);
                continue;
            }
            '.' if is_separator => (TokenKind::Period, ".".to_owned(), start + 1),
            '=' if is_pseudo_text(start) => (TokenKind::PseudoText, "==".to_owned(), start + 2),
            // Free form continues a literal with a hyphen after its quote.
            '-' if follows_literal
                && text[start + 1..].iter().all(|placed| placed.character == ' ') =>
            {
                (TokenKind::Word, "&".to_owned(), start + 1)
            }
            '(' | ')' | ':' => (TokenKind::Word, at(start).to_string(), start + 1),
            _ => {
                let end = (start..).find(|&index| ends_word(index)).unwrap_or(start);
                let word: String = text[start..end]
                    .iter()
                    .flat_map(|placed| placed.character.to_uppercase())
                    .collect();
                literal(&word, &text[end..])
                    .map_or((TokenKind::Word, word, end), |(kind, content, len)| {
                        (kind, content, end + len)
                    })
            }
        };
        let span = Span {
            file,
            line: text[start].line,
            column: text[start].column,
            len: (end - start) as u32,
        };
        tokens.push(Token {
            kind,
            is_glued: is_glued && content != "&",
            text: content.into(),
            span,
        });
        (start, is_glued) = (end, true);
    }
}

/// The literal that opens `text`, if `prefix` is one that literals have; with its length.
fn literal(prefix: &str, text: &[Placed]) -> Option<(TokenKind, String, usize)> {
    let quote =
        text.first().map(|placed| placed.character).filter(|quote| matches!(quote, '\'' | '"'))?;
    if !["", "N", "G", "U", "Z", "X", "NX", "GX", "UX", "H", "B"].contains(&prefix) {
        return None;
    }
    let mut characters = text.iter().map(|placed| placed.character).enumerate().skip(1).peekable();
    let mut content = String::new();
    while let Some((index, character)) = characters.next() {
        if character == quote && characters.next_if(|&(_, next)| next == quote).is_none() {
            let (kind, content) = interpret(prefix, content);
            return Some((kind, content, index + 1));
        }
        content.push(character);
    }
    Some((TokenKind::Unclosed, content, text.len()))
}

/// The token for what stands between a literal's quotes.
fn interpret(prefix: &str, content: String) -> (TokenKind, String) {
    let number = |radix| {
        u64::from_str_radix(&content, radix)
            .ok()
            .map(|number| (TokenKind::Word, number.to_string()))
    };
    let token = match prefix {
        "X" | "GX" | "UX" => return (TokenKind::Hex, content),
        "NX" => return (TokenKind::NationalHex, content),
        "Z" => return (TokenKind::Text, content + "\0"),
        "U" => unescape(&content).map(|text| (TokenKind::Text, text)),
        "H" => number(16),
        "B" => number(2),
        _ => return (TokenKind::Text, content),
    };
    token.unwrap_or((TokenKind::Malformed, content))
}

/// Replaces `\uhhhh`, `\U00hhhhhh` and `\\`.
fn unescape(mut escaped: &str) -> Option<String> {
    let mut units: Vec<u16> = Vec::new();
    while let Some((plain, rest)) = escaped.split_once('\\') {
        units.extend(plain.encode_utf16());
        let code = |len: usize| {
            let digits = rest.get(1..=len).filter(|digits| !digits.starts_with('+'))?;
            Some((u32::from_str_radix(digits, 16).ok()?, &rest[1 + len..]))
        };
        let (code, rest) = match rest.chars().next() {
            Some('u') => code(4)?,
            Some('U') => code(8)?,
            _ => ('\\'.into(), rest.strip_prefix('\\').unwrap_or(rest)),
        };
        match u16::try_from(code) {
            // It may be half of a surrogate pair.
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
        }
        escaped = rest;
    }
    units.extend(escaped.encode_utf16());
    String::from_utf16(&units).ok()
}

/// About how many items start among these tokens: the level numbers that follow a period.
pub(crate) fn count_items(tokens: &[Token]) -> usize {
    let is_item = |level: u8| level != 78;
    let starts_item = |pair: &&[Token]| {
        pair[0].kind == TokenKind::Period
            && pair[1].word().and_then(words::level_number).is_some_and(is_item)
    };
    tokens.windows(2).filter(starts_item).count()
}

/// Joins text words that touch, such as the four of `S9(4)` or the pieces of a replaced `:TAG:-NAME`.
pub(crate) fn glue(tokens: Vec<Token>) -> Vec<Token> {
    let mut whole: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens {
        let joins = |last: &&mut Token| {
            let is_clause_after_picture =
                last.text.ends_with(')') && words::starts_clause(&token.text);
            let is_too_long = last.text.len() > 4 * limits::WORD_CHARACTERS;
            token.is_glued
                && (last.kind, token.kind) == (TokenKind::Word, TokenKind::Word)
                && !is_clause_after_picture
                && !is_too_long
        };
        match whole.last_mut().filter(joins) {
            Some(last) => {
                last.text = format!("{}{}", last.text, token.text).into();
                if (last.span.file, last.span.line) == (token.span.file, token.span.line) {
                    last.span.len =
                        (token.span.column + token.span.len).saturating_sub(last.span.column);
                }
            }
            None => whole.push(token),
        }
    }
    whole
}

/// The tokens of an option's value. Unlike a copybook, it needs no spaces around `=`, `<` and `>`.
pub(crate) fn option_tokens(text: &str, file: u32) -> Vec<Token> {
    let is_operator = |character: char| "<>=!".contains(character);
    let (mut placed, mut quote, mut previous) = (Vec::new(), None, ' ');
    for (column, character) in (0..).zip(text.chars()) {
        if quote.is_none() && is_operator(character) != is_operator(previous) {
            placed.push(Placed { character: ' ', line: 0, column });
        }
        placed.push(Placed { character, line: 0, column });
        quote = match quote {
            None => matches!(character, '\'' | '"').then_some(character),
            open => open.filter(|&open| open != character),
        };
        previous = character;
    }
    let mut tokens = Vec::new();
    lex(&placed, file, &mut tokens);
    tokens
}
