//! Whether the conditions of two layouts ask the same: their rules, `COUNT` and `NULL WHEN`.

use crate::compare::pairing::Pairing;
use cobol_layout_runtime::internal::{
    Case, Catalog, Check, Operand, Predicate, Question, Schema, Switch, Term,
};

/// By old record type: the index of the new one, and how their items pair.
pub(super) struct Pairings(pub Vec<Option<(usize, Pairing)>>);

impl Pairings {
    /// Whether two rules ask the same of the same items.
    fn is_same(&self, old: &Predicate, new: &Predicate) -> bool {
        ask_the_same(old, new, |operand| {
            let (kind, pairing) = self.0.get(operand.record as usize)?.as_ref()?;
            Some(Operand {
                record: *kind as u32,
                item: pairing.successor(operand.item)?,
                ..operand
            })
        })
    }

    /// The position of the first rule that is spelt as it was, and no longer asks or chooses the same.
    pub fn first_changed_rule(&self, old: &Catalog, new: &Catalog) -> Option<u32> {
        let (before, now) = (by_rule(old), by_rule(new));
        let is_kept = |cases: &&[&Case]| {
            let start = now.partition_point(|case| case.rule < cases[0].rule);
            let same_rule = &now[start..now.partition_point(|case| case.rule <= cases[0].rule)];
            cases.len() == same_rule.len()
                && cases
                    .iter()
                    .zip(same_rule)
                    .all(|(old, new)| self.is_same(&old.predicate, &new.predicate))
        };
        before
            .chunk_by(|one, next| one.rule == next.rule)
            .find(|cases| !is_kept(cases))
            .map(|cases| cases[0].rule)
    }
}

fn by_rule(catalog: &Catalog) -> Vec<&'static Case> {
    let in_sets =
        catalog.records.iter().flat_map(|schema| schema.nodes).flat_map(|node| node.cases);
    let mut cases: Vec<&Case> = catalog.cases.iter().chain(in_sets).collect();
    cases.sort_by_key(|case| case.rule);
    cases
}

/// For the `COUNT` conditions of a table, or the `NULL WHEN` of an item.
pub(super) fn switch_alike(pairing: &Pairing, old: &[Switch], new: &[Switch]) -> bool {
    let successor =
        |operand: Operand| Some(Operand { item: pairing.successor(operand.item)?, ..operand });
    old.len() == new.len()
        && old.iter().zip(new).all(|(old, new)| {
            old.count == new.count && ask_the_same(&old.predicate, &new.predicate, successor)
        })
}

/// `successor` gives an old operand as the new layout would have it.
fn ask_the_same(
    old: &Predicate,
    new: &Predicate,
    successor: impl Fn(Operand) -> Option<Operand>,
) -> bool {
    let term = |term: Term| match term {
        Term::Item(operand) => successor(operand).map(Term::Item),
        other => Some(other),
    };
    let renamed = |check: &Check| {
        let question = match check.question {
            Question::Passes(operand, tests) => Question::Passes(successor(operand)?, tests),
            Question::Relation(left, right, accepted) => {
                Question::Relation(term(left)?, term(right)?, accepted)
            }
            Question::Numeric(operand) => Question::Numeric(successor(operand)?),
            Question::Has(operand) => Question::Has(successor(operand)?),
            place @ (Question::First | Question::Last) => place,
        };
        Some(Check { question, ..*check })
    };
    old.start == new.start
        && old.checks.iter().map(renamed).eq(new.checks.iter().copied().map(Some))
}

/// What decides whether a record has an item. For each REDEFINES set around it that could leave it out: whether it is
/// in the first alternative, and the rules that choose that one.
pub(super) fn chosen_by(schema: &Schema, item: u32) -> Vec<(bool, Vec<u32>)> {
    let choice = |alternative: u32| {
        let first = schema.node(alternative).first_alternative?;
        let cases = schema.node(first).cases;
        let own = cases.iter().filter(|case| case.item == alternative).map(|case| case.rule);
        (first != alternative || !cases.is_empty()).then(|| (first == alternative, own.collect()))
    };
    schema.lineage(item).filter_map(choice).collect()
}

/// Whether the item is in an alternative that only a program, or `redefines = "all"`, ever reads.
pub(super) fn is_never_chosen(schema: &Schema, item: u32) -> bool {
    chosen_by(schema, item).iter().any(|(is_first, rules)| !is_first && rules.is_empty())
}
