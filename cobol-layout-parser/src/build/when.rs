//! The `when` rules: which REDEFINES alternative or 01 a record has.

use super::names::Names;
use super::values::Receiver;
use super::{Context, Draft};
use crate::diagnostic::{Problem, did_you_mean};
use crate::grammar::Value;
use crate::intern::Intern;
use crate::options::When;
use cobol_layout_runtime::internal::{Case, Fault, Format, Node, Number, Test};
use std::collections::BTreeMap;

/// An item, as an index into the records that files hold and one into that record's nodes.
type Found = (usize, usize);

/// Gives each REDEFINES set its rules, and returns those that choose a record.
pub(super) fn assign(
    drafts: &mut [Draft],
    in_files: &[usize],
    context: &mut Context<'_>,
) -> Vec<(u32, Case)> {
    let records: Vec<&Draft> = in_files.iter().map(|&record| &drafts[record]).collect();
    let (mut by_record, mut by_set) = (Vec::new(), BTreeMap::<Found, Vec<Case>>::new());
    for rule in &context.options.when {
        match (Resolver { records: &records, rule, context }).resolve() {
            Ok(((record, 0), (selector_record, selector), tests)) => by_record.push((
                selector_record as u32,
                Case { selector: selector as u32, tests, item: record as u32 },
            )),
            Ok(((record, item), (_, selector), tests)) => {
                let first =
                    records[record].nodes[item].first_alternative.unwrap_or_default() as usize;
                by_set.entry((record, first)).or_default().push(Case {
                    selector: selector as u32,
                    tests,
                    item: item as u32,
                });
            }
            Err(problem) => {
                let rule = context
                    .options
                    .spell("when", &format!("{}={}:{}", rule.field, rule.value, rule.item));
                context.report(None, format!("in {rule}: {}", problem.message), problem.hint);
            }
        }
    }
    for ((record, first), cases) in by_set {
        drafts[in_files[record]].nodes[first].cases = cases.intern();
    }
    by_record
}

struct Resolver<'a> {
    records: &'a [&'a Draft],
    rule: &'a When,
    context: &'a Context<'a>,
}

impl Resolver<'_> {
    fn resolve(&self) -> Result<(Found, Found, &'static [Test]), Problem> {
        let item = self.item()?;
        let selector = self.selector(item)?;
        let node = self.node(selector);
        let (field, value) = (Receiver { node, context: self.context }, self.value(node));
        let test = value.as_ref().ok_or(Fault::InvalidDigit).and_then(|value| field.equals(value));
        let test = test.map_err(|fault| {
            field.misfit(&value.unwrap_or_else(|| Value::Text(self.rule.value.clone())), fault)
        })?;
        Ok((item, selector, vec![test].intern()))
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
        match found.is_empty() {
            true => Err(Problem::new(
                None,
                format!("there is no item `{reference}`"),
                did_you_mean(
                    reference,
                    names,
                    "write FIELD=VALUE:ITEM, with names from the copybook",
                ),
            )),
            false => Ok(found),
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
        let (home, selector) = (self.records[nearest[0].0], nearest[0].1);
        let has_counted = |nodes: &[Node]| {
            self.context.rules.odo_slide
                && nodes.iter().any(|node| node.counter().is_some() && !node.has(Node::IN_SET))
        };
        let first = draft.nodes[item].first_alternative.unwrap_or_default() as usize;
        let is_reachable = match (item, home.table_of(selector)) {
            _ if home.nodes[selector].has(Node::GROUP)
                && (home.holds(selector, item) && nearest[0].0 == record
                    || home.nodes[selector..home.nodes[selector].end as usize]
                        .iter()
                        .any(|node| node.counter().is_some())) =>
            {
                false
            }
            (0, table) => table.is_none() && !has_counted(&home.nodes[..selector]),
            _ if nearest[0].0 != record => false,
            (_, table) if selector < first => table.is_none_or(|table| draft.holds(table, item)),
            (_, table) => {
                table == draft.table_of(draft.nodes[item].parent as usize)
                    && !has_counted(&draft.nodes[first..selector])
            }
        };
        let hint = "the field must be in the same record and table occurrence, with no DEPENDING ON table to pass before it is reached";
        if is_reachable {
            Ok(nearest[0])
        } else {
            Err(Problem::new(
                None,
                format!("{} cannot choose {}", self.rule.field, self.rule.item),
                hint,
            ))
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
        match matches!(selector.format, Format::Text(_)) || text.trim().is_empty() {
            true => Some(Value::Text(text)),
            false => {
                Number::parse(text.trim().as_bytes()).ok().map(|number| Value::Number(number, text))
            }
        }
    }
}
