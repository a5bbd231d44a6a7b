//! JSON's tokens, from one object.
//!
//! This is our own because numbers must keep every digit, and because the layout says which key
//! to expect, so that most need no look-up.

use crate::import::short_number::ShortNumber;
use cobol_layout_runtime::internal::{Fault, Number, Scalar};

/// What was wrong with the JSON itself.
pub(super) type Syntax = &'static str;

pub(super) struct Scanner<'a> {
    pub rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        while let [b' ' | b'\t' | b'\r' | b'\n', rest @ ..] = self.rest {
            self.rest = rest;
        }
        self.rest.first().copied()
    }

    #[inline(always)]
    pub fn eat(&mut self, punctuation: u8) -> bool {
        let is_there = self.peek() == Some(punctuation);
        if is_there {
            self.rest = &self.rest[1..];
        }
        is_there
    }

    #[inline(always)]
    pub fn eat_exactly(&mut self, bytes: &[u8]) -> bool {
        self.rest.strip_prefix(bytes).map(|rest| self.rest = rest).is_some()
    }

    /// After a member or element: whether another follows.
    #[inline(always)]
    pub fn continues(&mut self, closer: u8) -> Result<bool, Syntax> {
        if self.eat(b',') {
            self.peek();
            return Ok(true);
        }
        if self.eat(closer) {
            Ok(false)
        } else {
            Err(if closer == b'}' { "expected `,` or `}`" } else { "expected `,` or `]`" })
        }
    }

    /// `spare` holds a string that has escapes.
    #[inline(always)]
    pub fn scalar<'b>(&mut self, spare: &'b mut String) -> Result<Scalar<'b>, Syntax>
    where
        'a: 'b,
    {
        match self.peek() {
            Some(b'"') => self.string(spare).map(Scalar::Text),
            Some(b'-' | b'0'..=b'9') => self.number(),
            Some(b'{' | b'[' | b't' | b'f') => Ok(Scalar::Unusable(Fault::WrongKindOfValue)),
            _ if self.eat_exactly(b"null") => Ok(Scalar::Null),
            _ => Err("expected a value"),
        }
    }

    /// After a `[`, the text of each element.
    pub fn elements(&mut self) -> Result<Vec<&'a [u8]>, Syntax> {
        let (mut elements, mut has_more) = (Vec::new(), !self.eat(b']'));
        while has_more {
            elements.push(self.raw_value()?);
            has_more = self.continues(b']')?;
        }
        Ok(elements)
    }

    /// Passes any value, and returns its text. Whatever reads that later finds the faults inside it.
    pub fn raw_value(&mut self) -> Result<&'a [u8], Syntax> {
        self.peek();
        let (start, mut depth, mut spare) = (self.rest, 0usize, String::new());
        loop {
            match (self.rest.first(), depth) {
                (Some(b',' | b'}' | b']') | None, 0) => break,
                (None, _) => return Err("the line ends inside a value"),
                (Some(b'"'), _) => drop(self.string(&mut spare)?),
                (Some(byte), _) => {
                    depth = depth + usize::from(matches!(byte, b'{' | b'['))
                        - usize::from(matches!(byte, b'}' | b']'));
                    self.rest = &self.rest[1..];
                }
            }
        }
        Some(&start[..start.len() - self.rest.len()])
            .filter(|value| !value.is_empty())
            .ok_or("expected a value")
    }

    #[inline(always)]
    pub fn short_number(&mut self) -> Option<ShortNumber> {
        let text = self.rest.first_chunk()?;
        let (number, end) = ShortNumber::parse(text, text.len(), b'.')?;
        (text[end] | 0x20 != b'e').then(|| self.rest = &self.rest[end..])?;
        Some(number)
    }

    fn number(&mut self) -> Result<Scalar<'static>, Syntax> {
        let len = self
            .rest
            .iter()
            .take_while(|byte| matches!(byte, b'e' | b'E' | b'+' | b'-' | b'.' | b'0'..=b'9'))
            .count();
        match Number::parse(&self.rest[..len]) {
            Err(Fault::InvalidDigit) => Err("this is no number"),
            number => {
                self.rest = &self.rest[len..];
                Ok(number.map_or_else(Scalar::Unusable, Scalar::Number))
            }
        }
    }

    #[inline(always)]
    pub fn string<'b>(&mut self, spare: &'b mut String) -> Result<&'b str, Syntax>
    where
        'a: 'b,
    {
        if !self.eat(b'"') {
            return Err("expected a key in double quotes");
        }
        let (mut piece, mut is_last) = self.unescaped()?;
        if is_last {
            return Ok(piece);
        }
        spare.clear();
        while !is_last {
            spare.push_str(piece);
            spare.push(self.escape().ok_or("this escape is invalid")?);
            (piece, is_last) = self.unescaped()?;
        }
        spare.push_str(piece);
        Ok(spare)
    }

    /// The text up to the next backslash or quote, and whether that was the quote.
    #[inline(always)]
    fn unescaped(&mut self) -> Result<(&'a str, bool), Syntax> {
        let end =
            memchr::memchr2(b'"', b'\\', self.rest).ok_or("this string has no closing quote")?;
        let (text, is_last) = (
            str::from_utf8(&self.rest[..end]).map_err(|_| "this string is not UTF-8")?,
            self.rest[end] == b'"',
        );
        self.rest = &self.rest[end + 1..];
        Ok((text, is_last))
    }

    fn escape(&mut self) -> Option<char> {
        let letter = *self.rest.split_off_first()?;
        if letter != b'u' {
            return b"\"\\/bfnrt"
                .iter()
                .position(|&known| known == letter)
                .map(|at| char::from(b"\"\\/\x08\x0C\n\r\t"[at]));
        }
        let first = self.code_unit()?;
        let second = if (0xD800..0xDC00).contains(&first) && self.eat_exactly(b"\\u") {
            self.code_unit()
        } else {
            None
        };
        char::decode_utf16([first].into_iter().chain(second)).next()?.ok()
    }

    fn code_unit(&mut self) -> Option<u16> {
        self.rest
            .split_off(..4)?
            .iter()
            .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
    }
}
