//! JSON's tokens, from one line.
//!
//! This is our own because numbers must keep every digit, and because the layout says which key
//! to expect, so that most need no look-up.

use cobol_layout_runtime::internal::{Fault, Number, word};

/// What was wrong with the JSON itself.
pub(super) type Syntax = &'static str;

pub(super) enum Scalar<'a> {
    Null,
    Number(Result<Number, Fault>),
    Text(&'a str),
    /// An object, an array, true or false.
    Other,
}

/// A number whose digits are still decimal, as a packed field wants them.
#[derive(Clone, Copy)]
pub(super) struct ShortNumber {
    pub bcd: u64,
    pub negative: bool,
    pub places: i8,
}

impl From<ShortNumber> for Number {
    #[inline(always)]
    fn from(short: ShortNumber) -> Self {
        Self {
            magnitude: word::bcd_value(short.bcd).into(),
            negative: short.negative,
            scale: short.places.into(),
        }
    }
}

pub(super) struct Scanner<'a> {
    pub rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        while let [b' ' | b'\t' | b'\r', rest @ ..] = self.rest {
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
            Some(b'-' | b'0'..=b'9') => self.number().map(Scalar::Number),
            Some(b'{' | b'[' | b't' | b'f') => Ok(Scalar::Other),
            _ if self.eat_exactly(b"null") => Ok(Scalar::Null),
            _ => Err("expected a value"),
        }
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

    /// The usual number, read a word at a time: up to 15 digits, and up to 7 of them after the point.
    #[inline(always)]
    pub fn short_number(&mut self) -> Option<ShortNumber> {
        let text: &[u8; 32] = self.rest.first_chunk()?;
        let negative = text[0] == b'-';
        let word_at = |at: usize| {
            text[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
                ^ word::splat(b'0', 8)
        };
        let to_bcd = |word: u64| word::digits_to_bcd(word.swap_bytes() & word::splat(0x0F, 8));
        let (first, second) = (word_at(negative.into()), word_at(usize::from(negative) + 8));
        let whole = (u128::from(word::bad_digits(second)) << 64
            | u128::from(word::bad_digits(first)))
        .trailing_zeros() as usize
            / 8;
        if !(1..16).contains(&whole) {
            return None;
        }
        let mut bcd = (to_bcd(first) << 32 | to_bcd(second)) >> (64 - 4 * whole);
        let (mut end, mut places) = (usize::from(negative) + whole, 0);
        if text[end] == b'.' {
            let fraction = word_at(end + 1);
            places = Some(word::bad_digits(fraction).trailing_zeros() as usize / 8)
                .filter(|places| (1..8).contains(places) && whole + places < 16)?;
            bcd = bcd << (4 * places) | to_bcd(fraction) >> (32 - 4 * places);
            end += 1 + places;
        }
        (text[end] | 0x20 != b'e').then(|| self.rest = &self.rest[end..])?;
        Some(ShortNumber { bcd, negative, places: places as i8 })
    }

    fn number(&mut self) -> Result<Result<Number, Fault>, Syntax> {
        let len = self
            .rest
            .iter()
            .take_while(|byte| matches!(byte, b'e' | b'E' | b'+' | b'-' | b'.' | b'0'..=b'9'))
            .count();
        match Number::parse(&self.rest[..len]) {
            Err(Fault::InvalidDigit) => Err("this is no number"),
            number => {
                self.rest = &self.rest[len..];
                Ok(number)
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
