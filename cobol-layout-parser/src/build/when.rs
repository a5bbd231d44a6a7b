//! The `when` rules: which REDEFINES alternative or 01 a record has.

use super::names::Names;
use super::values::Receiver;
use super::{Context, Draft};
use crate::diagnostic::{Problem, did_you_mean};
use crate::grammar::Value;
use crate::intern::Intern;
use crate::layout::RuleDetail;
use crate::options::When;
use cobol_layout_runtime::internal::{Case, Fault, Format, Node, Number, Test};
use std::collections::BTreeMap;

/// An item, as an index into the records that files hold and one into that record's nodes.
type Found = (usize, usize);

/// The rules that choose among records, each with the record that has its selector; and a
/// description of every rule.
pub(super) type Assigned = (Vec<(u32, Case)>, Vec<RuleDetail>);

/// Gives each REDEFINES set its rules.
pub(super) fn assign(
    drafts: &mut [Draft],
    in_files: &[usize],
    context: &mut Context<'_>,
) -> Assigned {
    let records: Vec<&Draft> = in_files.iter().map(|&record| &drafts[record]).collect();
    let (mut choices, mut details) = (Vec::new(), Vec::new());
    for (number, rule) in (0..).zip(&context.options.when) {
        let spelling =
            context.options.spell("when", &format!("{}={}:{}", rule.field, rule.value, rule.item));
        let resolver = Resolver { records: &records, rule, context };
        match resolver.resolve(number) {
            Ok(found) => {
                details.push(RuleDetail { spelling, item: resolver.node(found[0].item).name });
                choices.extend(found);
            }
            Err(problem) => {
                context.report(None, format!("in {spelling}: {}", problem.message), problem.hint)
            }
        }
    }

    // Where one rule names an alternative, a rule on another field inside it only tells its subtypes apart.
    let selectors: Vec<(Found, Found)> = choices
        .iter()
        .filter(|choice| !choice.is_implied)
        .map(|choice| (choice.item, choice.selector))
        .collect();
    let extent = |(record, index): Found| {
        (records[record].nodes[index].offset, records[record].nodes[index].len)
    };
    let is_subtype = |choice: &Choice| {
        let (record, item) = choice.item;
        let is_inside =
            choice.selector.0 == record && records[record].holds(item, choice.selector.1);
        let mut naming = selectors.iter().filter(|(named, _)| *named == choice.item).peekable();
        is_inside
            && naming.peek().is_some()
            && naming.all(|&(_, other)| extent(other) != extent(choice.selector))
    };
    choices.retain(|choice| !(choice.is_implied && is_subtype(choice)));
    choices.sort_by_key(|choice| choice.is_implied);

    let (mut by_record, mut by_set) = (Vec::new(), BTreeMap::<Found, Vec<Case>>::new());
    for Choice { item: (record, item), selector, tests, rule, is_implied } in choices {
        let case = |item: usize| Case {
            selector: selector.1 as u32,
            tests,
            item: item as u32,
            rule,
            is_implied,
        };
        match records[record].nodes[item].first_alternative {
            Some(first) => by_set.entry((record, first as usize)).or_default().push(case(item)),
            None => by_record.push((selector.0 as u32, case(record))),
        }
    }
    // Rules that only imply the first alternative or record leave nothing to choose.
    let is_idle = |case: &Case, first: usize| case.is_implied && case.item as usize == first;
    if by_record.iter().all(|(_, case)| is_idle(case, 0)) {
        by_record.clear();
    }
    for ((record, first), cases) in by_set {
        if !cases.iter().all(|case| is_idle(case, first)) {
            drafts[in_files[record]].nodes[first].cases = cases.intern();
        }
    }
    (by_record, details)
}

/// One thing that a rule chooses: what it names, or an alternative or record around that.
struct Choice {
    item: Found,
    selector: Found,
    tests: &'static [Test],
    rule: u32,
    is_implied: bool,
}

struct Resolver<'a> {
    records: &'a [&'a Draft],
    rule: &'a When,
    context: &'a Context<'a>,
}

impl Resolver<'_> {
    /// What the rule names, and then what is around that.
    fn resolve(&self, rule: u32) -> Result<Vec<Choice>, Problem> {
        let item = self.item()?;
        let selector = self.selector(item)?;
        let node = self.node(selector);
        let (field, value) = (Receiver { node, context: self.context }, self.value(node));
        let test = value.as_ref().ok_or(Fault::InvalidDigit).and_then(|value| field.equals(value));
        let test = test.map_err(|fault| {
            field.misfit(&value.unwrap_or_else(|| Value::Text(self.rule.value.clone())), fault)
        })?;
        let (draft, tests) = (self.records[item.0], vec![test].intern());
        let chosen = draft
            .lineage(item.1)
            .filter(|&outer| outer == 0 || draft.nodes[outer].first_alternative.is_some())
            .map(|outer| (item.0, outer))
            .take_while(|&outer| self.can_choose(selector, outer));
        Ok(chosen
            .map(|outer| Choice { item: outer, selector, tests, rule, is_implied: outer != item })
            .collect())
    }

    fn node(&self, (record, index): Found) -> &Node {
        &self.records[record].nodes[index]
    }

    fn find(&self, reference: &str) -> Result<Vec<Found>, Problem> {
        let parts = Names::split(reference);
        let in_record = |(record, draft): (usize, &&Draft)| {
            let tree_len = draft.tree_len();
            draft
                .names
                .find(&parts)
                .into_iter()
                .filter(move |&index| index < tree_len)
                .map(move |index| (record, index))
        };
        let found: Vec<Found> = self.records.iter().enumerate().flat_map(in_record).collect();
        let names = self.records.iter().flat_map(|draft| &draft.nodes).map(|node| node.name);
        if found.is_empty() {
            Err(Problem::new(
                None,
                format!("there is no item `{reference}`"),
                did_you_mean(
                    reference,
                    names,
                    "write FIELD=VALUE:ITEM, with names from the copybook",
                ),
            ))
        } else {
            Ok(found)
        }
    }

    fn ambiguous<T>(&self, reference: &str, (record, index): Found) -> Result<T, Problem> {
        let parent = self.node((record, self.node((record, index)).parent as usize)).name;
        Err(Problem::new(
            None,
            format!("more than one item is called {reference}"),
            format!("say which, as in `{reference} OF {parent}`"),
        ))
    }

    /// The alternative or record that the rule's ITEM is, or is in.
    fn item(&self) -> Result<Found, Problem> {
        let all = self.find(&self.rule.item)?;
        let choosable: Vec<Found> = all
            .iter()
            .copied()
            .filter(|&found| found.1 == 0 || self.node(found).first_alternative.is_some())
            .collect();
        let (record, index) = match *(if choosable.is_empty() { all } else { choosable }) {
            [only] => only,
            [first, ..] => return self.ambiguous(&self.rule.item, first),
            [] => unreachable!("`find` gives at least one"),
        };
        let draft = self.records[record];
        let alternative =
            draft.lineage(index).find(|&item| draft.nodes[item].first_alternative.is_some());
        if alternative.is_none() && index != 0 && self.records.len() == 1 {
            return Err(Problem::new(
                None,
                format!("{} is in no REDEFINES set", self.rule.item),
                "name an item that redefines or is redefined, or an 01",
            ));
        }
        Ok((record, alternative.unwrap_or(0)))
    }

    /// Each alternative may have its own field of that name, so the nearest to the item is meant.
    fn selector(&self, (record, item): Found) -> Result<Found, Problem> {
        let (draft, all) = (self.records[record], self.find(&self.rule.field)?);
        let within = |outer: usize| {
            all.iter()
                .copied()
                .filter(|found| found.0 == record && draft.holds(outer, found.1))
                .collect::<Vec<_>>()
        };
        let nearest = draft
            .lineage(item)
            .map(within)
            .find(|found| !found.is_empty())
            .unwrap_or_else(|| all.clone());
        let storage = |&found: &Found| {
            (self.node(found).offset, self.node(found).len, self.node(found).format)
        };
        if nearest.iter().any(|other| storage(other) != storage(&nearest[0])) {
            return self.ambiguous(&self.rule.field, nearest[0]);
        }
        if !self.can_choose(nearest[0], (record, item)) {
            let hint = "the field must be in the same record and table occurrence, with no DEPENDING ON table to pass before it is reached";
            return Err(Problem::new(
                None,
                format!("{} cannot choose {}", self.rule.field, self.rule.item),
                hint,
            ));
        }
        Ok(nearest[0])
    }

    /// Whether the selector can be found before it is known that the record has the item.
    fn can_choose(&self, (home_record, selector): Found, (record, item): Found) -> bool {
        let (home, draft) = (self.records[home_record], self.records[record]);
        let has_counted = |nodes: &[Node]| {
            self.context.rules.odo_slide
                && nodes.iter().any(|node| node.counter().is_some() && !node.has(Node::IN_SET))
        };
        let first = draft.nodes[item].first_alternative.unwrap_or_default() as usize;
        match (item, home.table_of(selector)) {
            _ if home.nodes[selector].has(Node::GROUP)
                && (home.holds(selector, item) && home_record == record
                    || home.nodes[selector..home.nodes[selector].end as usize]
                        .iter()
                        .any(|node| node.counter().is_some())) =>
            {
                false
            }
            (0, table) => table.is_none() && !has_counted(&home.nodes[..selector]),
            _ if home_record != record => false,
            (_, table) if selector < first => table.is_none_or(|table| draft.holds(table, item)),
            (_, table) => {
                table == draft.table_of(draft.nodes[item].parent as usize)
                    && !has_counted(&draft.nodes[first..selector])
            }
        }
    }

    /// Bare, in quotes, or in hex as `X'F1'`.
    fn value(&self, selector: &Node) -> Option<Value> {
        let text = self.rule.value.as_str();
        let unquoted = |text: &'_ str| {
            ['\'', '"']
                .into_iter()
                .find_map(|quote| Some(text.strip_prefix(quote)?.strip_suffix(quote)?.to_owned()))
        };
        if let Some(digits) = text.strip_prefix(['X', 'x']).and_then(unquoted) {
            return Value::from_hex(&digits);
        }
        let text = unquoted(text).unwrap_or_else(|| text.to_owned());
        if matches!(selector.format, Format::Text(_)) || text.trim().is_empty() {
            Some(Value::Text(text))
        } else {
            Number::parse(text.trim().as_bytes()).ok().map(|number| Value::Number(number, text))
        }
    }
}
