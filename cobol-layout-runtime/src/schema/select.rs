//! Storing the type code that makes a `when` rule hold.

use super::{Case, Catalog, InFile, Operand, Place, Predicate, Question, Term, Test, accepts};
use crate::number::Number;
use core::ops::Range;

impl Predicate {
    /// Stores the first value of each equality and level 88 on the way to TRUE. A rule that says only
    /// what a field is *not* names no value, so the caller must see whether it now holds.
    fn make_true(&self, bytes: &mut [u8], locate: impl Fn(&Operand, &[u8]) -> Range<usize>) {
        let mut next = self.start;
        while let Some(check) = self.checks.get(usize::from(next)) {
            let wants_true = check.if_true != Self::FALSE;
            next = if wants_true { check.if_true } else { check.if_false };
            let (operand, value) = match check.question {
                Question::Relation(Term::Item(operand), value, accepted)
                    if (accepted & accepts::EQUAL != 0) == wants_true =>
                {
                    (operand, value)
                }
                Question::Passes(operand, [test, ..]) if wants_true => {
                    (operand, first_value(test, &operand))
                }
                _ => continue,
            };
            if operand.varchar.is_some() {
                continue;
            }
            let item = bytes.get_mut(locate(&operand, bytes));
            match (
                item.and_then(|item| {
                    item.get_mut(operand.skip as usize..(operand.skip + operand.len) as usize)
                }),
                value,
            ) {
                (Some(field), Term::Text(literal)) => literal.store(field),
                (Some(field), Term::Number(digits, scale)) => {
                    _ = operand.format.try_set_number(field, Number::new(digits, scale))
                }
                _ => {}
            }
        }
    }
}

fn first_value(test: &Test, operand: &Operand) -> Term {
    match *test {
        Test::Number(low, _) => Term::Number(
            low,
            operand.format.fixed_point().map_or(0, |codec| codec.digits().scale.into()),
        ),
        Test::Bytes(low, _) => Term::Text(low),
        Test::Text(bytes) => {
            Term::Text(super::Literal { bytes, pad: operand.format.space().unwrap_or_default() })
        }
        Test::Float(..) => Term::Length,
    }
}

fn rule_for(cases: &[Case], item: usize) -> Option<Predicate> {
    cases.iter().find(|case| case.item as usize == item).map(|case| case.predicate)
}

impl Place {
    /// Starts this REDEFINES alternative afresh, and stores what its rule asks for, unless the rules choose it already.
    pub fn select(&self, expanded: &mut [u8]) {
        let first = self.node().first_alternative.unwrap_or(self.index);
        let cases = self.schema.node(first).cases;
        if self.matched_alternative(expanded) != Some(self.index)
            && let Some(rule) = rule_for(cases, self.index as usize)
        {
            self.schema.write_alternative(self.index, &mut expanded[self.start()..]);
            rule.make_true(expanded, |operand, bytes| {
                self.selector_range(bytes, operand.item, first)
            });
        }
    }
}

impl Catalog {
    /// Stores what the rule for a record type asks for, unless the rules choose it already.
    pub fn select(&self, kind: usize, record: &mut [u8]) {
        if self.choose(record, InFile::default()).ok() != Some(kind)
            && let Some(rule) = rule_for(self.cases, kind)
        {
            rule.make_true(record, |operand, bytes| {
                let (selector, field) = self.selector(operand, bytes);
                selector.offset as usize..selector.offset as usize + field.len()
            });
        }
    }
}
