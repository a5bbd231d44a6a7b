//! The grammar of each clause.

use super::input::{Parsed, Tokens, expect, maybe, token, word};
use super::syntax::{
    Clause, Figurative, Literal, Name, OccursClause, Reference, Sign, Value, ValueClause,
};
use super::{Usage, level_number};
use crate::tokens::{Token, TokenKind};
use crate::words::starts_clause;
use cobol_layout_runtime::internal::Number;
use nom::branch::alt;
use nom::combinator::{not, opt};
use nom::multi::{many0, many1};
use nom::sequence::preceded;
use nom::{Input, Parser};

pub(super) fn clause(input: Tokens<'_>) -> Parsed<'_, Clause> {
    alt((
        picture,
        usage,
        value,
        occurs,
        sign,
        preceded(word(&["REDEFINES"]), expect("the name of the item that it redefines", name))
            .map(Clause::Redefines),
        preceded(
            word(&["RENAMES"]),
            (
                expect("a data name", reference),
                opt(preceded(thru, expect("a data name", reference))),
            ),
        )
        .map(|(first, last)| Clause::Renames(first, last)),
        (word(&["SYNC", "SYNCHRONIZED", "SYNCHRONISED"]), maybe(&["LEFT", "RIGHT"]))
            .map(|_| Clause::Synchronized),
        (word(&["JUST", "JUSTIFIED"]), maybe(&["RIGHT"])).map(|_| Clause::Justified),
        (word(&["BLANK"]), maybe(&["WHEN"]), expect("ZERO", word(&["ZERO", "ZEROS", "ZEROES"])))
            .map(|_| Clause::BlankWhenZero),
        (
            word(&["GROUP-USAGE"]),
            maybe(&["IS"]),
            expect("NATIONAL or UTF-8", word(&["NATIONAL", "UTF-8"])),
        )
            .map(|(_, _, kind)| {
                Clause::GroupUsage(if kind == "NATIONAL" { Usage::National } else { Usage::Utf8 })
            }),
        (word(&["BYTE-LENGTH"]), maybe(&["IS"]), expect("a number of bytes", count))
            .map(|(_, _, len)| Clause::ByteLength(len)),
        alt((format, format_size, longer_by, word(&[SQL_BINARY]).map(|_| Clause::SqlBinary))),
        (maybe(&["IS"]), word(&["TYPEDEF"]), maybe(&["STRONG"])).map(|_| Clause::Typedef),
        preceded(
            alt(((word(&["SAME"]), word(&["AS"])).map(drop), word(&["LIKE"]).map(drop))),
            expect("a data name", reference),
        )
        .map(Clause::SameAs),
        word(&["NATIVE"]).map(|_| Clause::Native),
        without_storage.map(|()| Clause::NoStorage),
    ))
    .parse(input)
}

/// The word for [`Clause::SqlBinary`]. No copybook can have it, since words are read in upper case.
pub(super) const SQL_BINARY: &str = "sql-binary";

pub(super) fn name(input: Tokens<'_>) -> Parsed<'_, Name> {
    token(Name::from_token)(input)
}

pub(super) fn reference(input: Tokens<'_>) -> Parsed<'_, Reference> {
    let qualifier = preceded(word(&["OF", "IN"]), expect("the name of a group", name));
    (name, many0(qualifier)).map(|(name, qualifiers)| Reference { name, qualifiers }).parse(input)
}

fn count(input: Tokens<'_>) -> Parsed<'_, u32> {
    let digits = |word: &&str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    token(|token| token.word().filter(digits).map(|word| word.parse().unwrap_or(u32::MAX)))(input)
}

fn thru(input: Tokens<'_>) -> Parsed<'_, &str> {
    word(&["THRU", "THROUGH"])(input)
}

fn picture(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let string = token(|token| token.word().filter(|word| !starts_clause(word)).map(|_| token));
    let (mut rest, (_, _, first)) = (
        word(&["PIC", "PICTURE"]),
        maybe(&["IS"]),
        expect("a picture, such as X(10) or S9(7)V99", string),
    )
        .parse(input)?;
    let (mut text, mut span) = (first.text.to_string(), first.span);
    // People write `X (10)` and `9( 5 )`.
    let continues = |text: &str, next: &Token| {
        next.word().is_some_and(|word| {
            word.starts_with('(') || (text.rfind('(') > text.rfind(')') && !starts_clause(word))
        })
    };
    while let Some(next) =
        rest.rest.first().filter(|next| text.len() < 1024 && continues(&text, next))
    {
        text += &next.text;
        span.len += next.span.len + 1;
        rest = rest.take_from(1);
    }
    Ok((rest, Clause::Picture(text, span)))
}

fn usage(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let object = || {
        (word(&["OBJECT"]), word(&["REFERENCE"]), opt(token(other_name)))
            .map(|_| (Usage::Pointer, false))
    };
    let named = |token: &Token| {
        let word = token.word()?;
        Some((Usage::from_word(word)?, word.starts_with("UNSIGNED-")))
    };
    let known = || alt((token(named), object()));
    let announced =
        preceded((word(&["USAGE"]), maybe(&["IS"])), expect("a usage, such as COMP-3", known()));
    (alt((announced, known())), opt(word(&["SIGNED", "UNSIGNED"])))
        .map(|((usage, is_unsigned), sign)| Clause::Usage {
            usage,
            is_unsigned: is_unsigned || sign == Some("UNSIGNED"),
        })
        .parse(input)
}

fn format(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let kind = token(|token| ["DATE", "TIME", "TIMESTAMP"].into_iter().find(|kind| token.is(kind)));
    let pattern = token(|token| (token.kind == TokenKind::Text).then(|| token.text.to_string()));
    (word(&["FORMAT"]), maybe(&["OF"]), kind, maybe(&["IS"]), opt(pattern))
        .map(|(_, _, kind, _, pattern)| Clause::Format(kind, pattern))
        .parse(input)
}

fn format_size(input: Tokens<'_>) -> Parsed<'_, Clause> {
    (word(&["SIZE"]), maybe(&["IS"]), count)
        .map(|(_, _, size)| Clause::FormatSize(size))
        .parse(input)
}

fn longer_by(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let amount = |word: &str| word.strip_prefix('(')?.strip_suffix(')')?.parse::<i16>().ok();
    token(move |token| amount(token.word()?))
        .map(|amount| Clause::LongerBy(amount.into()))
        .parse(input)
}

fn sign(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let side = || word(&["LEADING", "TRAILING"]);
    let announced =
        preceded((word(&["SIGN"]), maybe(&["IS"])), expect("LEADING or TRAILING", side()));
    (alt((announced, side())), maybe(&["SEPARATE"]), maybe(&["CHARACTER"]))
        .map(|(side, is_separate, _)| {
            Clause::Sign(Sign { is_leading: side == "LEADING", is_separate })
        })
        .parse(input)
}

fn occurs(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let bound = || expect("a number of occurrences", count);
    let depending = preceded(
        (word(&["DEPENDING"]), maybe(&["ON"])),
        expect("the name of the count", reference),
    );
    (
        word(&["OCCURS"]),
        bound(),
        opt(preceded(word(&["TO"]), bound())),
        maybe(&["TIMES"]),
        many0(keys_or_indexes),
        opt(depending),
    )
        .map(|(_, first, second, _, _, depending)| {
            Clause::Occurs(OccursClause {
                min: second.and(Some(first)),
                max: second.unwrap_or(first),
                depending,
            })
        })
        .parse(input)
}

/// A name in a list, which ends at the next clause.
fn other_name(token: &Token) -> Option<Name> {
    Name::from_token(token).filter(|name| !starts_clause(&name.text))
}

fn keys_or_indexes(input: Tokens<'_>) -> Parsed<'_, ()> {
    let keys = (word(&["ASCENDING", "DESCENDING"]), maybe(&["KEY"]), maybe(&["IS"])).map(drop);
    let indexes = (word(&["INDEXED"]), maybe(&["BY"])).map(drop);
    (alt((keys, indexes)), expect("a name", many1(token(other_name)))).map(drop).parse(input)
}

fn without_storage(input: Tokens<'_>) -> Parsed<'_, ()> {
    let scope = (
        maybe(&["IS"]),
        word(&["EXTERNAL", "GLOBAL", "VOLATILE", "BASED"]),
        opt((word(&["AS"]), literal)),
    )
        .map(drop);
    let date = (word(&["DATE"]), word(&["FORMAT"]), maybe(&["IS"]), name).map(drop);
    alt((keys_or_indexes, scope, date)).parse(input)
}

fn value(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let wanted = "a literal, such as 'ABC', 12.5 or SPACES";
    let operand = || expect(wanted, alt((expression, literal)));
    // After an item's one value, an unknown word is more likely a misspelt clause.
    let is_condition = input.is_condition;
    let in_list = move |input| {
        if is_condition { alt((expression, literal)).parse(input) } else { literal(input) }
    };
    let range = (preceded(not(next_entry), in_list), opt(preceded(thru, operand())));
    let first_range = (operand(), opt(preceded(thru, operand())));
    let when_false = preceded(
        (maybe(&["WHEN"]), maybe(&["SET"]), maybe(&["TO"]), word(&["FALSE"]), maybe(&["IS"])),
        operand(),
    );
    (word(&["VALUE", "VALUES"]), maybe(&["IS", "ARE"]), first_range, many0(range), opt(when_false))
        .map(|(_, _, first, others, when_false)| {
            Clause::Value(ValueClause {
                ranges: [first].into_iter().chain(others).collect(),
                when_false,
            })
        })
        .parse(input)
}

/// A name that is no word of the VALUE clause, and no number such as `-1`.
fn name_among_values(token: &Token) -> Option<Name> {
    let is_value_word = |word: &str| {
        ["THRU", "THROUGH", "WHEN", "SET", "TO", "FALSE", "ALL", "-"].contains(&word)
            || figurative(word).is_some()
            || Number::parse(word.as_bytes()).is_ok()
    };
    other_name(token).filter(|name| !is_value_word(&name.text))
}

/// A level number and what follows one, where a period has been left out.
pub(super) fn next_entry(input: Tokens<'_>) -> Parsed<'_, ()> {
    (token(|token| level_number(token.word()?)), token(name_among_values)).map(drop).parse(input)
}

/// A value that only the compiler could work out: a constant of the program, `LENGTH OF` an item, or arithmetic.
fn expression(input: Tokens<'_>) -> Parsed<'_, Literal> {
    let named = || (token(name_among_values), many0((word(&["OF", "IN"]), name))).map(drop);
    let term = || alt((named(), literal.map(drop)));
    let operation = || (word(&["+", "-", "*", "/", "&"]), term());
    let (rest, ()) =
        alt(((named(), many0(operation())).map(drop), (literal, many1(operation())).map(drop)))
            .parse(input)?;
    let words: Vec<&str> =
        input.rest[..input.rest.len() - rest.rest.len()].iter().map(|token| &*token.text).collect();
    Ok((rest, Literal { value: Value::Unknown(words.join(" ")), span: input.rest[0].span }))
}

pub(super) fn literal(input: Tokens<'_>) -> Parsed<'_, Literal> {
    let simple = || {
        token(|token| {
            simple_value(token, input.decimal_point)
                .map(|value| Literal { value, span: token.span })
        })
    };
    let (rest, (repeats, mut first, others)) =
        (maybe(&["ALL"]), simple(), many0(preceded(word(&["&"]), simple()))).parse(input)?;
    if !others.is_empty() {
        let parts = [first.value].into_iter().chain(others.into_iter().map(|other| other.value));
        first.value = Value::Joined(parts.collect());
    }
    if repeats {
        first.value = Value::All(Box::new(first.value));
    }
    Ok((rest, first))
}

fn figurative(word: &str) -> Option<Figurative> {
    match word.strip_suffix('S').unwrap_or(word) {
        "ZERO" | "ZEROE" => Some(Figurative::Zero),
        "SPACE" => Some(Figurative::Space),
        "LOW-VALUE" | "NULL" => Some(Figurative::LowValue),
        "HIGH-VALUE" => Some(Figurative::HighValue),
        "QUOTE" => Some(Figurative::Quote),
        _ => None,
    }
}

fn simple_value(token: &Token, decimal_point: char) -> Option<Value> {
    let text = &*token.text;
    match token.kind {
        TokenKind::Text => Some(Value::Text(text.to_owned())),
        TokenKind::Hex => Value::from_hex(text),
        TokenKind::NationalHex => {
            Value::hex_bytes(text).filter(|bytes| bytes.len() % 2 == 0).map(Value::NationalHex)
        }
        TokenKind::Word => figurative(text).map(Value::Figurative).or_else(|| {
            let has_other_point = decimal_point == ',' && text.contains('.');
            if has_other_point {
                return None;
            }
            let number = Number::parse(text.replace(decimal_point, ".").as_bytes()).ok()?;
            Some(Value::Number(number, text.to_owned()))
        }),
        _ => None,
    }
}
