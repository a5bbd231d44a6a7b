//! Control totals: `TAIL-TOTAL = SUM(AMOUNT WHERE IS-DEBIT) SINCE LOT-HEAD`.

use super::condition::{ConditionParser, Expression};
use super::{Reference, Value};
use crate::diagnostic::{Problem, Span};
use cobol_layout_runtime::internal::Number;

pub(crate) enum Total {
    Number(Number),
    Field(Reference),
    /// With no condition it is `COUNT(*)`.
    Count(Option<Expression>),
    Sum(Reference, Option<Expression>),
}

/// Each total of one side, and whether it is subtracted.
pub(crate) type Side = Vec<(Total, bool)>;

pub(crate) struct WrittenExpectation {
    pub sides: [Side; 2],
    /// The outcomes of comparing the sides that its relation accepts.
    pub accepted: u8,
    /// Each with the place of its word.
    pub since: Option<(Expression, Option<Span>)>,
    pub truncated: Option<Option<Span>>,
}

type Parsed<T> = Result<T, Problem>;

impl ConditionParser<'_> {
    pub fn expectation(&mut self) -> Parsed<WrittenExpectation> {
        let left = self.side()?;
        let accepted = self.operator().ok_or_else(|| self.misplaced("`=`, `+` or `-`"))?;
        let mut written = WrittenExpectation {
            sides: [left, self.side()?],
            accepted,
            since: None,
            truncated: None,
        };
        while !self.input.rest.is_empty() {
            let span = self.expected("").span;
            if written.since.is_none() && self.eat(&["SINCE"]) {
                written.since = Some((self.fresh_condition()?, span));
            } else if written.truncated.is_none() && self.eat(&["TRUNCATED"]) {
                written.truncated = Some(span);
            } else {
                return Err(self.misplaced("`+`, `-`, SINCE, TRUNCATED or the end"));
            }
        }
        Ok(written)
    }

    /// `AMOUNT WHERE IS-DEBIT`, as all that is left.
    pub fn whole_sum(&mut self) -> Parsed<Total> {
        let sum = self.summed()?;
        if self.input.rest.is_empty() { Ok(sum) } else { Err(self.misplaced("WHERE or the end")) }
    }

    fn misplaced(&self, what: &str) -> Problem {
        let hint =
            "write it as in `TAIL-COUNT = COUNT(*) - 2` or `DEBITS = SUM(AMOUNT WHERE IS-DEBIT)`";
        Problem { hint: hint.to_owned(), ..self.expected(what) }
    }

    fn side(&mut self) -> Parsed<Side> {
        let mut side = vec![(self.total()?, false)];
        loop {
            // In `COUNT(*)-2` the sign is part of the number.
            let has_own_sign =
                self.input.rest.first().and_then(|next| next.word()).is_some_and(|word| {
                    word.starts_with(['+', '-']) && Number::parse(word.as_bytes()).is_ok()
                });
            let is_subtracted = self.eat(&["-"]);
            if !is_subtracted && !has_own_sign && !self.eat(&["+"]) {
                return Ok(side);
            }
            side.push((self.total()?, is_subtracted));
        }
    }

    fn total(&mut self) -> Parsed<Total> {
        let total = if self.eat(&["COUNT", "("]) {
            Total::Count(if self.eat(&["*"]) { None } else { Some(self.fresh_condition()?) })
        } else if self.eat(&["SUM", "("]) {
            self.summed()?
        } else {
            if let Ok((rest, found)) = super::clauses::literal(self.input)
                && let Value::Number(number, _) = found.value
            {
                self.input = rest;
                return Ok(Total::Number(number));
            }
            return self
                .reference()
                .map(Total::Field)
                .ok_or_else(|| self.misplaced("a field, a number, COUNT or SUM"));
        };
        if self.eat(&[")"]) { Ok(total) } else { Err(self.misplaced("`)`")) }
    }

    fn summed(&mut self) -> Parsed<Total> {
        let field = self.reference().ok_or_else(|| self.misplaced("the name of a field"))?;
        Ok(Total::Sum(
            field,
            if self.eat(&["WHERE"]) { Some(self.fresh_condition()?) } else { None },
        ))
    }
}
