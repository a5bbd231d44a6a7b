//! The `when` rules: which REDEFINES alternative or 01 a record has.

use super::RuleDetail;
use super::lookup::{ItemId, Lookup};
use super::predicate::{self, Compiler};
use super::rule_table;
use super::values::Receiver;
use super::{Context, Draft};
use crate::diagnostic::Problem;
use crate::grammar::condition::Expression;
use crate::grammar::{Reference, Value};
use crate::intern::Intern;
use crate::options::ShortRule;
use cobol_layout_runtime::internal::{Case, Fault, Format, Node, Number, Operand, Predicate};
use std::collections::BTreeMap;

enum Rule {
    /// `FIELD=VALUE:ITEM`
    Short(ShortRule),
    /// `CONDITION THEN ITEM`
    Long(Box<Expression>, Reference),
}

/// One thing that a rule chooses: what it names, or an alternative or record around that.
struct Choice {
    item: ItemId,
    case: Case,
}

/// Gives each REDEFINES set its rules. Returns those that choose among records, and a description of every rule.
pub(super) fn assign(
    drafts: &mut [Draft],
    in_files: &[usize],
    context: &mut Context<'_>,
) -> (Vec<Case>, Vec<RuleDetail>) {
    let records: Vec<&Draft> = in_files.iter().map(|&record| &drafts[record]).collect();
    let lookup =
        &Lookup { records: records.iter().map(|draft| (&draft.nodes[..], &draft.names)).collect() };
    let (mut choices, mut details) = (Vec::new(), Vec::new());
    for (number, text) in (0..).zip(context.options.values("when")) {
        let spelling = context.options.spell("when", text);
        let rule = match ShortRule::parse(text) {
            Some(short) => Ok(Rule::Short(short)),
            None => context
                .parse_condition("when", text, |parser| parser.rule())
                .map(|(condition, item)| Rule::Long(condition.into(), item)),
        };
        match rule
            .and_then(|rule| Resolver { records: &records, lookup, context }.resolve(&rule, number))
        {
            Ok(found) => {
                let item @ (kind, index) = found[0].item;
                details.push(RuleDetail {
                    spelling,
                    item: lookup.node(item).name,
                    kind,
                    index: index as u32,
                });
                choices.extend(found);
            }
            Err(problem) if problem.span.is_some() => context.problems.push(problem),
            Err(problem) => {
                context.report(None, format!("in {spelling}: {}", problem.message), problem.hint)
            }
        }
    }
    order_short_rules(&mut choices, &records);

    let (mut by_record, mut by_set) = (Vec::new(), BTreeMap::<ItemId, Vec<Case>>::new());
    for Choice { item: (record, item), case } in choices {
        match records[record].nodes[item].first_alternative {
            Some(first) => by_set.entry((record, first as usize)).or_default().push(case),
            None => by_record.push(Case { item: record as u32, ..case }),
        }
    }
    // Rules that only imply the first alternative or record leave nothing to choose.
    let is_idle = |case: &Case, first: usize| case.is_implied && case.item as usize == first;
    if by_record.iter().all(|case| is_idle(case, 0)) {
        by_record.clear();
    }
    let node_of = |operand: &Operand| records[operand.record as usize].nodes[operand.item as usize];
    if let Some(table) = rule_table::make(&by_record, 0, node_of, |_, _| true) {
        by_record[0].table = Some(table);
    }
    for (&(record, first), cases) in &mut by_set {
        let nodes = &records[record].nodes;
        let set = nodes.iter().filter(|node| node.first_alternative == Some(first as u32));
        let after_set = set.map(|node| node.end).max().unwrap_or_default();
        // The items of one set move together.
        let is_same_place = |one: &Operand, other: &Operand| {
            one.item == other.item || one.item.min(other.item) as usize >= first
        };
        cases[0].table = rule_table::make(cases, after_set, node_of, is_same_place);
    }
    for ((record, first), cases) in by_set {
        if !cases.iter().all(|case| is_idle(case, first)) {
            drafts[in_files[record]].nodes[first].cases = cases.intern();
        }
    }
    (by_record, details)
}

/// What a short rule only implies comes after all else. And where one short rule names an
/// alternative, another on a field inside it only tells its subtypes apart.
fn order_short_rules(choices: &mut Vec<Choice>, records: &[&Draft]) {
    let selector = |choice: &Choice| {
        if choice.case.is_short_form { choice.case.predicate.operands().next() } else { None }
    };
    let extent = |operand: &Operand| {
        (records[operand.record as usize].nodes[operand.item as usize].offset, operand.len)
    };
    let named: Vec<(ItemId, (u32, u32))> = choices
        .iter()
        .filter(|choice| !choice.case.is_implied)
        .filter_map(|choice| Some((choice.item, extent(selector(choice)?))))
        .collect();
    let is_subtype = |(record, item): ItemId, operand: &Operand| {
        let mut naming = named.iter().filter(|(other, _)| *other == (record, item)).peekable();
        operand.record as usize == record
            && records[record].holds(item, operand.item as usize)
            && naming.peek().is_some()
            && naming.all(|(_, other)| *other != extent(operand))
    };
    choices.retain(|choice| {
        !(choice.case.is_implied
            && selector(choice).is_some_and(|operand| is_subtype(choice.item, operand)))
    });
    choices.sort_by_key(|choice| !choice.case.has_variant());
}

struct Resolver<'a> {
    records: &'a [&'a Draft],
    lookup: &'a Lookup<'a>,
    context: &'a Context<'a>,
}

impl Resolver<'_> {
    /// What the rule names, and then what is around that.
    fn resolve(&self, rule: &Rule, number: u32) -> Result<Vec<Choice>, Problem> {
        let (item, predicate) = match rule {
            Rule::Short(short) => {
                let item = self.item(&short.item)?;
                (item, self.short_predicate(short, item)?)
            }
            Rule::Long(condition, reference) => {
                let item = self
                    .item(&reference.to_string())
                    .map_err(|problem| Problem { span: Some(reference.name.span), ..problem })?;
                let choose = |name: &str, all| self.selector(name, all, item);
                (
                    item,
                    Compiler {
                        lookup: self.lookup,
                        context: self.context,
                        choose: &choose,
                        tests_types: false,
                    }
                    .compile(condition)?
                    .keep(),
                )
            }
        };
        let can_choose = |outer: ItemId| {
            let mut selectors = predicate
                .operands()
                .map(|operand| (operand.record as usize, operand.item as usize));
            selectors.all(|selector| self.can_choose(selector, outer))
        };
        let chosen = self
            .lookup
            .lineage(item)
            .filter(|&outer| outer.1 == 0 || self.lookup.node(outer).first_alternative.is_some())
            .take_while(|&outer| can_choose(outer));
        let is_short_form = matches!(rule, Rule::Short(_));
        let case = |outer: ItemId| Case {
            predicate,
            item: outer.1 as u32,
            rule: number,
            is_implied: outer != item,
            is_short_form,
            table: None,
        };
        Ok(chosen.map(|outer| Choice { item: outer, case: case(outer) }).collect())
    }

    fn short_predicate(&self, rule: &ShortRule, item: ItemId) -> Result<Predicate, Problem> {
        let selector = self.selector(&rule.field, self.find(&rule.field)?, item)?;
        let operand = predicate::operand(selector, self.lookup.node(selector));
        let node = Node { format: operand.format, len: operand.len, ..*self.lookup.node(selector) };
        let (field, value) =
            (Receiver { node, context: self.context }, short_value(&rule.value, &node));
        let test = value.as_ref().ok_or(Fault::InvalidDigit).and_then(|value| field.equals(value));
        let test = test.map_err(|fault| {
            field.misfit(&value.unwrap_or_else(|| Value::Text(rule.value.clone())), fault)
        })?;
        Ok(predicate::passes(operand, test))
    }

    fn find(&self, reference: &str) -> Result<Vec<ItemId>, Problem> {
        let found = self.lookup.items(reference);
        if found.is_empty() {
            return Err(self.lookup.missing(
                reference,
                None,
                "write CONDITION THEN ITEM, with names from the copybook",
            ));
        }
        Ok(found)
    }

    /// The alternative or record that the rule's ITEM is, or is in.
    fn item(&self, reference: &str) -> Result<ItemId, Problem> {
        let is_alternative = |&found: &ItemId| self.lookup.node(found).first_alternative.is_some();
        let all = self.find(reference)?;
        let choosable: Vec<ItemId> =
            all.iter().copied().filter(|found| found.1 == 0 || is_alternative(found)).collect();
        let candidates = if choosable.is_empty() { all } else { choosable };
        let [found] = *candidates else {
            return Err(self.lookup.ambiguous(reference, candidates[0]));
        };
        let alternative = self.lookup.lineage(found).find(is_alternative);
        if alternative.is_none() && found.1 != 0 && self.records.len() == 1 {
            let hint = "name an item that redefines or is redefined, or an 01";
            return Err(Problem::new(None, format!("{reference} is in no REDEFINES set"), hint));
        }
        Ok(alternative.unwrap_or((found.0, 0)))
    }

    /// Each alternative may have its own field of that name, so the nearest to the item is meant.
    fn selector(&self, name: &str, all: Vec<ItemId>, item: ItemId) -> Result<ItemId, Problem> {
        let within = |(record, outer): ItemId| {
            let is_within =
                |found: &ItemId| found.0 == record && self.records[record].holds(outer, found.1);
            all.iter().copied().filter(is_within).collect::<Vec<_>>()
        };
        let nearest = self
            .lookup
            .lineage(item)
            .map(within)
            .find(|found| !found.is_empty())
            .unwrap_or_else(|| all.clone());
        let meaning = |&found: &ItemId| {
            let node = self.lookup.node(found);
            let level_88 = self.lookup.condition(found, name.split(' ').next().unwrap_or_default());
            (node.offset, node.len, node.format, level_88.map(|condition| condition.tests))
        };
        if nearest.iter().any(|other| meaning(other) != meaning(&nearest[0])) {
            return Err(self.lookup.ambiguous(name, nearest[0]));
        }
        if !self.can_choose(nearest[0], item) {
            let hint = "the field must be in the same record and table occurrence, with no DEPENDING ON table to \
                        pass before it is reached";
            return Err(Problem::new(
                None,
                format!("{name} cannot choose {}", self.lookup.node(item).name),
                hint,
            ));
        }
        Ok(nearest[0])
    }

    /// Whether the selector can be found before it is known that the record has the item.
    fn can_choose(&self, (home_record, selector): ItemId, (record, item): ItemId) -> bool {
        let (home, draft) = (self.records[home_record], self.records[record]);
        let has_counted = |nodes: &[Node]| {
            let slides = |node: &Node| {
                self.context.rules.odo_slide
                    || node.has(Node::SLIDES)
                    || !node.switches().is_empty()
            };
            nodes
                .iter()
                .any(|node| node.counter().is_some() && !node.has(Node::IN_SET) && slides(node))
        };
        let first = draft.nodes[item].first_alternative.unwrap_or_default() as usize;
        let inside = &home.nodes[selector..home.nodes[selector].end as usize];
        if inside[1..].iter().any(|node| node.counter().is_some()) {
            return false;
        }
        let never_moves =
            home.table_of(selector).is_none() && !has_counted(&home.nodes[..selector]);
        match (item, home.table_of(selector)) {
            (0, _) => never_moves,
            _ if home_record != record => false,
            _ if selector < first && home.holds(selector, item) => never_moves,
            (_, table) if selector < first => table.is_none_or(|table| draft.holds(table, item)),
            (_, table) => {
                table == draft.table_of(draft.nodes[item].parent as usize)
                    && !has_counted(&draft.nodes[first..selector])
            }
        }
    }
}

/// Bare, in quotes, or in hex as `X'F1'`.
fn short_value(text: &str, selector: &Node) -> Option<Value> {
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
