//! Finding the objects in JSON Lines, in an array, or in pretty-printed JSON.

use crate::Error;
use crate::import::pieces::{Piece, Splitter};

#[derive(Default)]
pub(super) struct Objects {
    /// Whether each line is a row, so that a broken one costs no other. The first two lines tell.
    is_by_line: Option<bool>,
    line_ends: u64,
    is_in_array: bool,
}

impl Splitter for Objects {
    #[inline]
    fn next(&mut self, bytes: &[u8], is_all: bool) -> Result<Option<Piece>, Error> {
        self.is_by_line = self.is_by_line.or_else(|| is_by_line(bytes, is_all));
        match self.is_by_line {
            Some(true) => {
                let end = memchr::memchr(b'\n', bytes).map(|at| at + 1);
                let end = end.or(Some(bytes.len()).filter(|&len| is_all && len > 0));
                self.line_ends += u64::from(end.is_some());
                Ok(end.map(|end| Piece { range: 0..end, number: self.line_ends }))
            }
            Some(false) => self.next_object(bytes, is_all),
            None => Ok(None),
        }
    }

    fn endless(&self, longest: usize) -> Error {
        self.error(
            &[],
            &if self.is_by_line == Some(false) {
                format!(
                    "this object does not end within {longest} bytes; each record is one object"
                )
            } else {
                format!(
                    "no line end within {longest} bytes; JSON Lines has one object on each line"
                )
            },
        )
    }
}

impl Objects {
    fn error(&self, passed: &[u8], message: &str) -> Error {
        Error::Json {
            line: self.line_ends + line_ends(passed) + 1,
            message: message.to_owned(),
            field: None,
        }
    }

    fn next_object(&mut self, bytes: &[u8], is_all: bool) -> Result<Option<Piece>, Error> {
        let (mut start, mut is_in_array) = (0, self.is_in_array);
        loop {
            match (bytes.get(start), is_in_array) {
                (Some(b'{'), _) => break,
                (Some(b'['), false) | (Some(b']'), true) => is_in_array = !is_in_array,
                (Some(b' ' | b'\t' | b'\r' | b'\n' | b',' | 0x1A), _) => {}
                (None, true) if is_all => {
                    return Err(self.error(bytes, "the array has no `]`; is the file cut short?"));
                }
                (None, _) => return Ok(None),
                _ => {
                    return Err(
                        self.error(&bytes[..start], "expected a JSON object for each record")
                    );
                }
            }
            start += 1;
        }
        let end = match object_len(&bytes[start..]) {
            Some(len) => start + len,
            None if is_all => {
                return Err(
                    self.error(&bytes[..start], "this object has no `}`; is the file cut short?")
                );
            }
            None => return Ok(None),
        };
        let number = self.line_ends + line_ends(&bytes[..start]) + 1;
        (self.line_ends, self.is_in_array) =
            (self.line_ends + line_ends(&bytes[..end]), is_in_array);
        Ok(Some(Piece { range: start..end, number }))
    }
}

fn line_ends(bytes: &[u8]) -> u64 {
    let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line).count() as u64
}

/// `None` if it is too early to tell.
fn is_by_line(bytes: &[u8], is_all: bool) -> Option<bool> {
    let text = bytes.trim_ascii_start();
    match text.first() {
        Some(b'[') => return Some(false),
        Some(b'{') => {}
        first => return (first.is_some() || is_all).then_some(true),
    }
    let end = memchr::memchr(b'\n', text);
    // Lines that end in a bare CR are one line here, and are told apart by their braces.
    let line = text[..end.unwrap_or(text.len())].trim_ascii_end();
    if object_len(line).is_some_and(|len| line.get(len) == Some(&b'\r')) {
        return Some(false);
    }
    let Some(end) = end else { return is_all.then_some(true) };
    if object_len(&text[..end]).is_some() {
        return Some(true);
    }
    // A first line that is cut short has another object after it, where a pretty one has a key.
    text[end..]
        .trim_ascii_start()
        .first()
        .map(|&next| next == b'{' && !text[..end].trim_ascii_end().ends_with(b"["))
        .or(is_all.then_some(true))
}

/// The length of the object that starts the bytes, going by its braces alone.
fn object_len(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        at += memchr::memchr3(b'{', b'}', b'"', &bytes[at..])? + 1;
        match bytes[at - 1] {
            b'{' => depth += 1,
            b'}' if depth <= 1 => return Some(at),
            b'}' => depth -= 1,
            _ => loop {
                at += memchr::memchr2(b'"', b'\\', bytes.get(at..)?)? + 1;
                if bytes[at - 1] == b'"' {
                    break;
                }
                at += 1;
            },
        }
    }
}
