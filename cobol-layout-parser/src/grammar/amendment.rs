//! The `field` option: `NAME: AMENDMENT`.

use super::condition::{ConditionParser, Expression};
use super::{Entry, Name, Reference, entry};
use crate::diagnostic::{Problem, Span, did_you_mean};
use crate::tokens::{Token, glue};
use crate::words::starts_clause;
use cobol_layout_runtime::internal::Epoch;
use cobol_layout_runtime::{Date, Timestamp};

/// In the order in which those of one item are applied.
#[derive(Debug)]
pub(crate) enum Amendment {
    Encoding(String),
    /// An entry with the new clauses.
    Picture(Entry),
    Bytes,
    Varchar {
        is_unpadded: bool,
    },
    /// Its pattern as written, the year after FROM, and whether it is a COMPLEMENT.
    Date(String, Option<u16>, bool),
    /// A count of days or seconds, and the amendment in its usual words.
    Elapsed(Epoch, String),
    /// As for a date. With no pattern it is Db2's.
    Timestamp(Option<String>, Option<u16>),
    Count(u32, Expression),
    NullWhen(Expression),
}

#[derive(Debug)]
pub(crate) struct FieldOption {
    /// Its name may have a `*`.
    pub item: Reference,
    pub amendment: Amendment,
    /// Of the amendment's first word.
    pub span: Span,
}

impl FieldOption {
    pub fn has_wildcard(&self) -> bool {
        self.item.name.text.contains('*')
    }
}

const WORDS: [&str; 8] =
    ["PIC", "BYTES", "DATE", "TIMESTAMP", "NULL", "ENCODING", "VARCHAR", "COUNT"];

/// Each with its microseconds.
const UNITS: [(&str, i64); 3] =
    [("SECONDS", 1_000_000), ("MILLISECONDS", 1000), ("MICROSECONDS", 1)];

/// The microseconds from 1970 to a date or a moment, which may lie before the year 1, as Julian day 0 does.
fn moment(text: &str) -> Option<i64> {
    // The calendar repeats every 400 years.
    const CYCLE_DAYS: i64 = 146_097;
    let (year, rest) = text.split_at(text.get(1..)?.find('-')? + 1);
    let year = i64::from(year.parse::<i16>().ok()?);
    let shifted = format!("{}{rest}", 2000 + year.rem_euclid(400));
    let moment = shifted
        .parse::<Timestamp>()
        .or_else(|_| shifted.parse::<Date>().map(Timestamp::from))
        .ok()?;
    Some(moment.microseconds_since_1970() + (year.div_euclid(400) - 5) * CYCLE_DAYS * Epoch::DAY)
}

impl ConditionParser<'_> {
    /// What follows the words that name a unit of time.
    fn elapsed(&mut self, words: &str, unit: i64) -> Result<Amendment, Problem> {
        let problem = self.wanted("FROM and a date", &format!("{words} FROM 1950-01-01"));
        let start = if self.eat(&["FROM"]) { self.timestamp_pattern() } else { None };
        let zero =
            start.as_deref().and_then(moment).filter(|zero| unit != Epoch::DAY || zero % unit == 0);
        let (zero, start) = zero.zip(start).ok_or(problem)?;
        Ok(Amendment::Elapsed(Epoch { zero, unit }, format!("{words} FROM {start}")))
    }

    pub fn field_option(&mut self) -> Result<FieldOption, Problem> {
        let hint = |problem| Problem {
            hint: "write NAME: AMENDMENT, as in `OPENED: DATE YYYYMMDD`".to_owned(),
            ..problem
        };
        let item = self.wildcard().or_else(|| self.reference());
        let item = item.ok_or_else(|| hint(self.expected("the name of an item")))?;
        if !self.eat(&[":"]) {
            return Err(hint(self.expected("`:`")));
        }
        let span = self.expected("").span.unwrap_or_default();
        let amendment = self.amendment(&item)?;
        self.finish("the end of the amendment").map_err(hint)?;
        Ok(FieldOption { item, amendment, span })
    }

    fn wildcard(&mut self) -> Option<Reference> {
        let name = self.take(|token| {
            let text = token.word().filter(|word| word.contains('*'))?;
            Some(Name { text: text.to_owned(), span: token.span })
        })?;
        Some(Reference { name, qualifiers: Vec::new() })
    }

    /// All up to FROM, with its spaces. It may stand in quotes.
    fn timestamp_pattern(&mut self) -> Option<String> {
        let mut pattern = String::new();
        while let Some((text, is_glued)) = self
            .take(|token| (!token.is("FROM")).then(|| (token.text.to_uppercase(), token.is_glued)))
        {
            pattern.extend((!is_glued && !pattern.is_empty()).then_some(' '));
            pattern += &text;
        }
        (!pattern.is_empty()).then_some(pattern)
    }

    /// The year after FROM, if that comes next.
    fn first_year(&mut self) -> Result<Option<u16>, Problem> {
        if !self.eat(&["FROM"]) {
            return Ok(None);
        }
        let year =
            |token: &Token| token.word()?.parse().ok().filter(|year| (1..=9900).contains(year));
        self.take(year).map(Some).ok_or_else(|| self.wanted("a year", "DATE YYMMDD FROM 1950"))
    }

    fn wanted(&self, what: &str, example: &str) -> Problem {
        Problem { hint: format!("write it as in `{example}`"), ..self.expected(what) }
    }

    fn amendment(&mut self, item: &Reference) -> Result<Amendment, Problem> {
        if let Some((word, unit)) =
            UNITS.into_iter().find(|(word, _)| self.eat(&["TIMESTAMP", word]))
        {
            return self.elapsed(&format!("TIMESTAMP {word}"), unit);
        }
        Ok(if self.eat(&["BYTES"]) {
            Amendment::Bytes
        } else if self.eat(&["TIMESTAMP"]) {
            Amendment::Timestamp(self.timestamp_pattern(), self.first_year()?)
        } else if self.eat(&["VARCHAR"]) {
            Amendment::Varchar { is_unpadded: self.eat(&["UNPADDED"]) }
        } else if self.eat(&["ENCODING"]) {
            Amendment::Encoding(
                self.take(|token| Some(token.text.to_string()))
                    .ok_or_else(|| self.wanted("a code page", "ENCODING cp875"))?,
            )
        } else if self.eat(&["DATE", "DAYS"]) {
            self.elapsed("DATE DAYS", Epoch::DAY)?
        } else if self.eat(&["DATE"]) {
            let pattern = self
                .take(|token| Some(token.text.to_uppercase()))
                .ok_or_else(|| self.wanted("a pattern", "DATE YYYYMMDD"))?;
            Amendment::Date(pattern, self.first_year()?, self.eat(&["COMPLEMENT"]))
        } else if self.eat(&["NULL", "WHEN"]) {
            Amendment::NullWhen(self.whole()?)
        } else if self.eat(&["COUNT"]) {
            let count = match self.take(|token| token.word()?.parse().ok()) {
                Some(count) if self.eat(&["WHEN"]) => Some(count),
                _ => None,
            };
            Amendment::Count(
                count.ok_or_else(|| self.wanted("a count and WHEN", "COUNT 1 WHEN KIND = 'A'"))?,
                self.whole()?,
            )
        } else {
            Amendment::Picture(self.clauses(item)?)
        })
    }

    /// The rest, as the clauses of an entry.
    fn clauses(&mut self, item: &Reference) -> Result<Entry, Problem> {
        let first = self.input.rest.first().filter(|first| starts_clause(&first.text)).ok_or_else(|| {
            let given = self.input.rest.first().map_or("", |token| &token.text);
            let all = "the amendments are PIC, BYTES, DATE, TIMESTAMP, NULL WHEN, ENCODING, VARCHAR and COUNT";
            Problem {
                hint: did_you_mean(given, WORDS.into_iter().filter(|&word| word != given), all),
                ..self.expected("an amendment")
            }
        })?;
        let head = ["05", "FILLER"].map(|word| Token {
            text: word.into(),
            is_glued: false,
            ..first.clone()
        });
        let rest = glue(std::mem::take(&mut self.input.rest).to_vec());
        let sentence: Vec<Token> = head
            .into_iter()
            .chain(rest)
            .filter(|token| token.kind != crate::tokens::TokenKind::Period)
            .collect();
        let mut problems = Vec::new();
        match (
            entry::parse(&mut &sentence[..], self.input.decimal_point, &mut problems),
            problems.pop(),
        ) {
            (Some(entry), None) => Ok(Entry { name: item.name.clone(), ..entry }),
            (_, problem) => Err(problem.unwrap_or_else(|| self.expected("a picture"))),
        }
    }
}
