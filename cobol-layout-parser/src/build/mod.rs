//! Entries to schemas. Each step fills in more of a [`Draft`]'s nodes.

mod amend;
mod annotate;
mod date_literal;
mod dates;
mod details;
mod elementary;
pub(crate) mod expectation;
pub(crate) mod filter;
mod keys;
mod lookup;
pub(crate) mod names;
mod offsets;
mod predicate;
mod references;
mod rule_table;
mod shared_values;
mod storage;
mod switches;
mod tree;
mod values;
mod when;

pub(crate) use amend::has_binary_filler;
pub use amend::matches_wildcard;
pub use details::{Detail, RecordLayout, RuleDetail, Ties};
pub(crate) use tree::drafts;

use crate::diagnostic::{Problem, SourceFile, Span, did_you_mean};
use crate::dialect::Rules;
use crate::grammar::condition::ConditionParser;
use crate::grammar::{Clause, Entry, Usage};
use crate::intern::Intern;
use crate::tokens::option_tokens;
use crate::{Options, limits};
use cobol_layout_runtime::FileFormat;
use cobol_layout_runtime::internal::{Catalog, Fault, Node, Schema};
use names::Names;
use shared_values::SharedValues;

pub(crate) struct Context<'a> {
    options: &'a Options,
    rules: Rules,
    pub problems: Vec<Problem>,
    pub warnings: Vec<Problem>,
    pub files: Vec<SourceFile>,
    is_incomplete: bool,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a Options, problems: Vec<Problem>, files: Vec<SourceFile>) -> Self {
        Self {
            files,
            options,
            rules: options.rules(),
            is_incomplete: problems.iter().any(|problem| problem.hides_entries),
            problems,
            warnings: Vec::new(),
        }
    }

    fn report(
        &mut self,
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) {
        self.problems.push(Problem::new(span, message, hint));
    }

    /// An option's value becomes a source of its own, so that errors can point into it.
    fn add_source(&mut self, option: &str, text: &str) -> u32 {
        self.files
            .push(SourceFile { name: format!("<{option}>"), lines: [text.to_owned()].into() });
        self.files.len() as u32 - 1
    }

    fn parse_condition<T>(
        &mut self,
        option: &str,
        text: &str,
        parse: impl FnOnce(&mut ConditionParser<'_>) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let file = self.add_source(option, text);
        parse(&mut ConditionParser::new(
            &option_tokens(text, file),
            file,
            self.options.decimal_point(),
        )?)
    }

    fn schema(&self, nodes: Vec<Node>) -> Schema {
        Schema {
            nodes: nodes.intern(),
            encoding: self.rules.encoding,
            displays_signs: self.rules.displays_signs,
            arithmetic: self.rules.arithmetic(),
            has_decimal_comma: self.options.decimal_point() == ',',
            currency: self.options.currency.unwrap_or('$'),
            trims_lines: self.rules.trims_lines,
            initial_record: &[],
            meanings: &[],
            file_options: self.options.file_options(),
        }
    }

    /// Whether looking for more errors would only cost time.
    fn has_enough(&self) -> bool {
        self.problems.len() > limits::ERRORS
    }
}

/// What the source says of a node.
struct Item {
    entry: Entry,
    /// Its level 88s.
    conditions: Vec<Entry>,
    /// `None` for a group.
    usage: Option<Usage>,
    /// What its offset must be a multiple of.
    alignment: u32,
}

/// One record in the making. `items` and `nodes` have the same indexes.
pub(crate) struct Draft {
    items: Vec<Item>,
    nodes: Vec<Node>,
    names: Names,
}

/// A record's name, and those of its groups.
pub(crate) fn outline(nodes: &[Node]) -> (String, Vec<String>) {
    let groups = nodes[1..].iter().filter(|node| node.has(Node::GROUP) && !node.is_transparent());
    (nodes[0].name.to_owned(), groups.map(|node| node.name.to_owned()).collect())
}

impl Draft {
    pub fn outline(&self) -> (String, Vec<String>) {
        outline(&self.nodes)
    }

    /// The number of nodes before the RENAMES.
    fn tree_len(&self) -> usize {
        self.nodes[0].end as usize
    }

    fn children(&self, parent: usize) -> Vec<usize> {
        let inside =
            |index: usize| Some(index).filter(|&index| index < self.nodes[parent].end as usize);
        std::iter::successors(inside(parent + 1), |&child| inside(self.nodes[child].end as usize))
            .collect()
    }

    /// The item itself, its parent, and so on up to the record.
    fn lineage(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&item| {
            (item != 0).then(|| self.nodes[item].parent as usize)
        })
    }

    /// Whether `inner` is `outer` or is under it.
    fn holds(&self, outer: usize, inner: usize) -> bool {
        (outer..self.nodes[outer].end as usize).contains(&inner)
    }

    /// The innermost table that the item is or is in.
    fn table_of(&self, index: usize) -> Option<usize> {
        self.lineage(index).find(|&item| self.nodes[item].occurs.is_some())
    }

    fn span(&self, index: usize) -> Span {
        self.items[index].entry.name.span
    }

    /// A level 77.
    fn is_lone_item(&self) -> bool {
        self.items.get(1).is_some_and(|item| item.entry.level == 77)
    }

    fn ties(&self) -> Ties {
        let head = &self.items[usize::from(self.items[0].entry.level == 0)].entry;
        let redefines = head.find(|clause| match clause {
            Clause::Redefines(target) => Some(target.text.clone()),
            _ => None,
        });
        let open_table = self
            .nodes
            .iter()
            .position(|node| node.counter() == Some(0) && node.switches().is_empty());
        let count =
            open_table.and_then(|table| self.items[table].entry.occurs()?.0.depending.as_ref());
        let names =
            count.into_iter().flat_map(|count| [&count.name].into_iter().chain(&count.qualifiers));
        Ties {
            file: head.file,
            redefines: redefines.map(|(target, _)| target),
            outside_count: names.map(|name| name.text.clone()).collect(),
        }
    }

    fn into_layout(self, context: &Context<'_>) -> RecordLayout {
        let ties = self.ties();
        let mut schema = context.schema(self.nodes);
        schema.trims_lines &= schema.is_characters();
        if schema.max_len() <= limits::INITIAL_RECORD_BYTES {
            schema.initial_record = schema.new_expanded().intern();
        }
        let detail = |item: &Item| Detail {
            level: item.entry.level,
            usage: item.usage.map_or("", Usage::name),
            condition_values: item.conditions.iter().map(values::describe).collect(),
        };
        RecordLayout {
            schema: schema.intern(),
            details: self.items.iter().map(detail).collect(),
            ties,
        }
    }
}

/// `None` if any problem has been found, here or before.
pub(crate) fn finish(
    mut drafts: Vec<Draft>,
    context: &mut Context<'_>,
) -> Option<(Vec<RecordLayout>, &'static Catalog, Vec<RuleDetail>)> {
    if let Some(Err(message)) = context.options.translated_zeros(context.rules.encoding) {
        context.report(None, message, "give the `encoding` that the file was translated to");
    }
    let amendments = amend::parse(&drafts, context);
    let shared_values = SharedValues::new(&drafts, context);
    select(&mut drafts, context);
    for draft in &mut drafts {
        storage::assign(draft, context);
        references::link_redefines(draft, context);
        offsets::assign(draft, context);
        amend::assign(draft, &amendments, context);
        references::link_tables(draft, &amendments, context);
        references::link_renames(draft, context);
        values::assign(draft, context);
        if context.problems.is_empty() {
            switches::assign(draft, &amendments, context);
            shared_values.assign(draft, context);
        }
        keys::assign(draft);
    }
    context.problems.is_empty().then_some(())?;
    let has_01 = !drafts.iter().all(Draft::is_lone_item);
    let in_files: Vec<usize> =
        (0..drafts.len()).filter(|&record| !has_01 || !drafts[record].is_lone_item()).collect();
    let (cases, rules) = when::assign(&mut drafts, &in_files, context);
    for draft in drafts.iter_mut() {
        annotate::assign(draft, context);
    }
    context.problems.is_empty().then_some(())?;
    let layouts: Vec<RecordLayout> =
        drafts.into_iter().map(|draft| draft.into_layout(context)).collect();
    let records =
        in_files.iter().map(|&record| layouts[record].schema).collect::<Vec<_>>().intern();
    let in_sets = records.iter().flat_map(|schema| schema.nodes).flat_map(|node| node.cases);
    let asks = cases.iter().chain(in_sets).fold(0, |all, case| all | case.predicate.asks());
    let catalog = Catalog { records, cases: cases.intern(), asks }.intern();
    check_file_options(catalog, context);
    context.problems.is_empty().then_some((layouts, catalog, rules))
}

fn check_file_options(catalog: &'static Catalog, context: &mut Context<'_>) {
    let format = FileFormat::of(catalog);
    if format == FileFormat::default() {
        return;
    }
    let Err(error) = format.check(catalog) else { return };
    let (field, reason) = (format.given_length_field(), error.reason().to_string());
    if error.fault() != Fault::NoLengthField {
        return context.report(
            None,
            reason,
            "`lrecl` counts the `record_prefix`, so it must be greater",
        );
    }
    let names = catalog.records.iter().flat_map(|schema| schema.nodes).map(|node| node.name);
    let message = format!("in {}: {reason}", context.options.spell("length_field", field));
    context.report(
        None,
        message,
        did_you_mean(
            field,
            names.filter(|&name| name != field),
            "name the field that holds each record's length",
        ),
    );
}

/// The length of one occurrence of a record's entry, for `LENGTH OF`. `None` if the record has errors.
pub(crate) fn length_of(record: &[Entry], position: usize, options: &Options) -> Option<u32> {
    let context = &mut Context::new(options, Vec::new(), Vec::new());
    let draft = &mut drafts(record.to_vec(), "", context).into_iter().next()?;
    storage::assign(draft, context);
    references::link_redefines(draft, context);
    offsets::assign(draft, context);
    let node = draft.nodes.get(position + usize::from(draft.items[0].entry.level == 0))?;
    Some(node.len).filter(|&len| len > 0 && context.problems.is_empty())
}

/// Applies the `record` option.
fn select(drafts: &mut Vec<Draft>, context: &mut Context<'_>) {
    let names: Vec<&str> = drafts.iter().map(|draft| draft.nodes[0].name).collect();
    if names.is_empty() && context.problems.is_empty() {
        context.report(
            None,
            "the copybook describes no data",
            "it should have entries such as `05 NAME PIC X(20).`; are they all comments?",
        );
    }
    let Some(wanted) = context.options.values("record").next_back() else { return };
    match names.iter().position(|name| crate::words::is_same(name, wanted)) {
        Some(found) => *drafts = vec![drafts.swap_remove(found)],
        None if context.is_incomplete || names.is_empty() => {}
        None => {
            let all = format!("its records are {}", names[..names.len().min(20)].join(", "));
            context.report(
                None,
                format!("the copybook has no record `{wanted}`"),
                did_you_mean(wanted, names.iter().copied(), &all),
            );
        }
    }
}
