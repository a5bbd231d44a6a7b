//! The `field` option: `NAME: AMENDMENT`.

use super::condition::{ConditionParser, Expression};
use super::{Entry, Reference, entry};
use crate::diagnostic::{Problem, Span, did_you_mean};
use crate::tokens::{Token, glue};
use crate::words::starts_clause;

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
    /// Its pattern as written, and the year after FROM.
    Date(String, Option<u16>),
    Timestamp,
    Count(u32, Expression),
    NullWhen(Expression),
}

#[derive(Debug)]
pub(crate) struct FieldOption {
    pub item: Reference,
    pub amendment: Amendment,
    /// Of the amendment's first word.
    pub span: Span,
}

const WORDS: [&str; 8] =
    ["PIC", "BYTES", "DATE", "TIMESTAMP", "NULL", "ENCODING", "VARCHAR", "COUNT"];

impl ConditionParser<'_> {
    pub fn field_option(&mut self) -> Result<FieldOption, Problem> {
        let hint = |problem| Problem {
            hint: "write NAME: AMENDMENT, as in `OPENED: DATE YYYYMMDD`".to_owned(),
            ..problem
        };
        let item = self.reference().ok_or_else(|| hint(self.expected("the name of an item")))?;
        if !self.eat(&[":"]) {
            return Err(hint(self.expected("`:`")));
        }
        let span = self.expected("").span.unwrap_or_default();
        let amendment = self.amendment(&item)?;
        self.finish("the end of the amendment").map_err(hint)?;
        Ok(FieldOption { item, amendment, span })
    }

    fn amendment(&mut self, item: &Reference) -> Result<Amendment, Problem> {
        let wanted = |parser: &Self, what: &str, example: &str| Problem {
            hint: format!("write it as in `{example}`"),
            ..parser.expected(what)
        };
        Ok(if self.eat(&["BYTES"]) {
            Amendment::Bytes
        } else if self.eat(&["TIMESTAMP"]) {
            Amendment::Timestamp
        } else if self.eat(&["VARCHAR"]) {
            Amendment::Varchar { is_unpadded: self.eat(&["UNPADDED"]) }
        } else if self.eat(&["ENCODING"]) {
            Amendment::Encoding(
                self.take(|token| Some(token.text.to_string()))
                    .ok_or_else(|| wanted(self, "a code page", "ENCODING cp875"))?,
            )
        } else if self.eat(&["DATE"]) {
            let pattern = self
                .take(|token| Some(token.text.to_uppercase()))
                .ok_or_else(|| wanted(self, "a pattern", "DATE YYYYMMDD"))?;
            let has_from = self.eat(&["FROM"]);
            let year =
                |token: &Token| token.word()?.parse().ok().filter(|year| (1..=9900).contains(year));
            Amendment::Date(
                pattern,
                has_from
                    .then(|| {
                        self.take(year)
                            .ok_or_else(|| wanted(self, "a year", "DATE YYMMDD FROM 1950"))
                    })
                    .transpose()?,
            )
        } else if self.eat(&["NULL", "WHEN"]) {
            Amendment::NullWhen(self.whole()?)
        } else if self.eat(&["COUNT"]) {
            let count = match self.take(|token| token.word()?.parse().ok()) {
                Some(count) if self.eat(&["WHEN"]) => Some(count),
                _ => None,
            };
            Amendment::Count(
                count.ok_or_else(|| wanted(self, "a count and WHEN", "COUNT 1 WHEN KIND = 'A'"))?,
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
