//! An expectation, with its names looked up.

use super::Context;
use super::filter::{for_each_type, with_lookup};
use super::lookup::Lookup;
use crate::diagnostic::Problem;
use crate::filter::Filter;
use crate::grammar::Reference;
use crate::grammar::condition::Expression;
use crate::grammar::expectation::{Side, Total};
use cobol_layout_runtime::internal::{Catalog, Node, Number, Schema};

/// A numeric field.
#[derive(Clone, Debug)]
pub struct NamedNumber {
    /// As it was written.
    pub name: String,
    /// For each record type, its own item of that name, if it has one.
    pub by_kind: Vec<Option<u32>>,
}

/// One part of one side of an [`ExpectedTotals`]. A condition has a filter for each record type.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "they are the words of the grammar")]
pub enum Summand {
    Number(Number),
    Field(NamedNumber),
    Count(Option<Vec<Filter>>),
    Sum(NamedNumber, Option<Vec<Filter>>),
}

/// What `expect` says of a file.
#[derive(Clone, Debug)]
pub struct ExpectedTotals {
    /// Each summand with whether it is subtracted.
    pub sides: [Vec<(Summand, bool)>; 2],
    /// The outcomes of comparing the sides for which it holds.
    pub accepted: u8,
    /// Which records start the totals afresh.
    pub since: Option<Vec<Filter>>,
    /// Under TRUNCATED, which side is the field that the other is moved to.
    pub receiving_side: Option<usize>,
}

pub(crate) fn compile(
    text: &str,
    catalog: &Catalog,
    context: &mut Context<'_>,
) -> Result<ExpectedTotals, Problem> {
    let written = context.parse_condition("expect", text, |parser| parser.expectation())?;
    with_lookup(catalog, |lookup| {
        let resolver = Resolver { catalog, lookup, context };
        let sides = [resolver.side(&written.sides[0])?, resolver.side(&written.sides[1])?];
        if let Some((_, span)) = written.since
            && !sides.iter().flatten().any(|(summand, _)| matches!(summand, Summand::Field(_)))
        {
            let hint = "it is checked at each record that has its field, as in \
                        `LOT-COUNT = COUNT(SALE) SINCE LOT-HEAD`";
            return Err(Problem::new(span, "SINCE needs a field", hint));
        }
        let lone_field = |span| {
            let side = sides.iter().position(|side| matches!(side[..], [(Summand::Field(_), _)]));
            side.ok_or_else(|| {
                Problem::new(
                    span,
                    "TRUNCATED needs a field by itself on one side",
                    "as in `TAIL-HASH = SUM(ACCOUNT) TRUNCATED`",
                )
            })
        };
        let receiving_side = written.truncated.map(lone_field).transpose()?;
        let since = resolver.condition(written.since.as_ref().map(|(condition, _)| condition))?;
        Ok(ExpectedTotals { sides, accepted: written.accepted, since, receiving_side })
    })
}

/// What `sum` gives, which is what can stand in the parentheses of SUM.
pub(crate) fn compile_sums(
    texts: &[&str],
    catalog: &Catalog,
    context: &mut Context<'_>,
) -> Result<Vec<Summand>, Problem> {
    with_lookup(catalog, |lookup| {
        let compile = |text: &&str| {
            let written = context.parse_condition("sum", text, |parser| parser.whole_sum())?;
            Resolver { catalog, lookup, context }.summand(&written)
        };
        texts.iter().map(compile).collect()
    })
}

struct Resolver<'a> {
    catalog: &'a Catalog,
    lookup: &'a Lookup<'a>,
    context: &'a Context<'a>,
}

impl Resolver<'_> {
    fn side(&self, side: &Side) -> Result<Vec<(Summand, bool)>, Problem> {
        side.iter()
            .map(|(total, is_subtracted)| Ok((self.summand(total)?, *is_subtracted)))
            .collect()
    }

    fn summand(&self, total: &Total) -> Result<Summand, Problem> {
        Ok(match total {
            Total::Number(number) => Summand::Number(*number),
            Total::Count(condition) => Summand::Count(self.condition(condition.as_ref())?),
            Total::Sum(field, condition) => {
                Summand::Sum(self.number(field)?, self.condition(condition.as_ref())?)
            }
            Total::Field(reference) => {
                let field = self.number(reference)?;
                let is_in_table = |(kind, item): (usize, &Option<u32>)| {
                    item.is_some_and(|item| {
                        self.lookup
                            .lineage((kind, item as usize))
                            .any(|outer| self.lookup.node(outer).occurs.is_some())
                    })
                };
                if field.by_kind.iter().enumerate().any(is_in_table) {
                    let hint = format!("SUM({reference}) adds up its occurrences");
                    return Err(Problem::new(
                        reference.name.span,
                        format!("{reference} is in a table"),
                        hint,
                    ));
                }
                Summand::Field(field)
            }
        })
    }

    fn condition(&self, condition: Option<&Expression>) -> Result<Option<Vec<Filter>>, Problem> {
        condition
            .map(|condition| for_each_type(condition, self.catalog, self.lookup, self.context))
            .transpose()
    }

    fn number(&self, reference: &Reference) -> Result<NamedNumber, Problem> {
        let (name, span) = (reference.to_string(), Some(reference.name.span));
        let (found, mut by_kind) =
            (self.lookup.items(&name), vec![None; self.catalog.records.len()]);
        if found.is_empty() {
            return Err(self.lookup.missing(&name, span, "use a name from the copybook"));
        }
        for &(kind, item) in found.iter().filter(|(kind, _)| self.catalog.can_choose(*kind)) {
            let node = self.lookup.node((kind, item));
            if node.has(Node::GROUP) || node.format.digits().is_none() {
                let hint = format!(
                    "if it holds one, give it a picture with an amendment, as in `{}: PIC 9(6)`",
                    node.name
                );
                return Err(Problem::new(span, format!("{name} is no exact number"), hint));
            }
            if by_kind[kind].replace(item as u32).is_some() {
                return Err(Problem { span, ..self.lookup.ambiguous(&name, (kind, item)) });
            }
        }
        if by_kind.iter().all(Option::is_none) {
            let hint = "choose its 01 with `record`, or tell the 01s apart with `when`";
            return Err(Problem::new(
                span,
                format!("{name} is in an 01 that no record is read as"),
                hint,
            ));
        }
        // Its sum would be zero whatever the file holds.
        let is_ever_read = |(schema, item): (&&Schema, &Option<u32>)| {
            item.is_some_and(|item| schema.lineage(item).all(|outer| schema.can_be_chosen(outer)))
        };
        if !self.catalog.records.iter().zip(&by_kind).any(is_ever_read) {
            return Err(Problem::new(
                span,
                format!("{name} is in a REDEFINES alternative that no rule chooses"),
                "say which records have it with `when`",
            ));
        }
        Ok(NamedNumber { name, by_kind })
    }
}
