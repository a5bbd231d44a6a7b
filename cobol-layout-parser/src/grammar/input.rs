//! Tokens as input for nom, and the parsers of single tokens.

use crate::tokens::Token;
use nom::error::{ErrorKind, ParseError};
use nom::{Input, Needed, Parser};
use std::{iter, slice};

#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub rest: &'a [Token],
    pub decimal_point: char,
    /// The entry is a level 88.
    pub is_condition: bool,
}

impl<'a> Input for Tokens<'a> {
    type Item = &'a Token;
    type Iter = slice::Iter<'a, Token>;
    type IterIndices = iter::Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.rest.len()
    }

    fn take(&self, index: usize) -> Self {
        Self { rest: &self.rest[..index], ..*self }
    }

    fn take_from(&self, index: usize) -> Self {
        Self { rest: &self.rest[index..], ..*self }
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.rest.iter().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.rest.iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.rest.iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.rest.len() { Ok(count) } else { Err(Needed::Unknown) }
    }
}

/// What should have come where `left` tokens were left.
#[derive(Debug)]
pub(super) struct Expected {
    pub left: usize,
    pub what: &'static str,
}

impl ParseError<Tokens<'_>> for Expected {
    fn from_error_kind(input: Tokens<'_>, _: ErrorKind) -> Self {
        Self { left: input.rest.len(), what: "" }
    }

    fn append(_: Tokens<'_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub(super) type Parsed<'a, T> = nom::IResult<Tokens<'a>, T, Expected>;

pub(super) fn token<'a, T>(
    convert: impl Fn(&'a Token) -> Option<T>,
) -> impl Fn(Tokens<'a>) -> Parsed<'a, T> {
    move |input| match input.rest.first().and_then(&convert) {
        Some(value) => Ok((input.take_from(1), value)),
        None => Err(nom::Err::Error(Expected::from_error_kind(input, ErrorKind::Tag))),
    }
}

/// Any one of these words.
pub(super) fn word<'a>(
    words: &'static [&'static str],
) -> impl Fn(Tokens<'a>) -> Parsed<'a, &'a str> {
    token(|token| token.word().filter(|word| words.contains(word)))
}

/// Whether one of these optional words is there.
pub(super) fn maybe<'a>(words: &'static [&'static str]) -> impl Fn(Tokens<'a>) -> Parsed<'a, bool> {
    move |input| Ok(word(words)(input).map_or((input, false), |(rest, _)| (rest, true)))
}

/// Makes a miss final, and says what was wanted.
pub(super) fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<Tokens<'a>, Output = T, Error = Expected>,
) -> impl FnMut(Tokens<'a>) -> Parsed<'a, T> {
    move |input| {
        parser.parse(input).map_err(|error| match error {
            nom::Err::Error(_) => nom::Err::Failure(Expected { left: input.rest.len(), what }),
            other => other,
        })
    }
}
