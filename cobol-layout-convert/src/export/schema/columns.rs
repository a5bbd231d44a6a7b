//! The columns that some plans write, as a tree.

use crate::decode::plan::{KeyValue, Plan, Plans, Step};
use crate::decode::rows::{ERROR_PARTS, ERRORS_COLUMN};
use crate::export::column_type::ColumnType;
use cobol_layout_runtime::internal::Node;
use std::ops::Range;

pub(super) struct Column<'a> {
    pub name: &'static str,
    pub content: Content<'a>,
    /// A JSON object may lack its key.
    pub is_optional: bool,
}

pub(super) enum Content<'a> {
    Field(&'static Node),
    /// Part of a table's primary key, so never null.
    Key(ColumnType),
    Plain(ColumnType),
    /// A list, in a text.
    Json,
    Struct(Vec<Column<'a>>),
    List(Box<Content<'a>>),
    /// One nested record.
    Record(&'a Plans),
}

fn column<'a>(name: &'static str, content: Content<'a>) -> Column<'a> {
    Column { name, content, is_optional: false }
}

/// As Arrow and CSV have them.
pub(super) fn of_table(plans: &Plans) -> Vec<Column<'_>> {
    let mut own = Vec::new();
    for plan in plans.by_kind.iter().filter(|plan| !plan.steps.is_empty()) {
        own.extend(members(
            plan,
            &mut (usize::from(!plans.is_mixed && !plans.is_flat)..plan.steps.len()),
        ));
    }
    with_added(plans, own)
}

/// As JSON has them: one set of keys for each 01, unless the rows are flat.
pub(super) fn of_objects(plans: &Plans) -> Vec<Vec<Column<'_>>> {
    if plans.is_flat {
        let always_there = |own| Column { is_optional: false, ..own };
        return vec![of_table(plans).into_iter().map(always_there).collect()];
    }
    let object = |plan: &Plan| with_added(plans, members(plan, &mut (1..plan.steps.len())));
    // A record of which nothing is selected is an empty object.
    plans.by_kind.iter().map(object).collect()
}

fn with_added<'a>(plans: &'a Plans, own: Vec<Column<'a>>) -> Vec<Column<'a>> {
    let key = |value: &KeyValue| match value {
        KeyValue::File(_) => Content::Key(ColumnType::Text),
        KeyValue::Number => Content::Key(ColumnType::Int64),
        KeyValue::Parent => Content::Plain(ColumnType::Int64),
        KeyValue::Index { .. } => Content::Key(ColumnType::Int32),
    };
    let mut columns: Vec<Column> =
        plans.keys.iter().map(|own| column(own.name, key(&own.value))).collect();
    columns.extend(own);
    for field in plans.added.iter().map(|added| &added.run.fields[0]) {
        columns.push(Column {
            name: field.name,
            content: Content::Field(field.node),
            is_optional: true,
        });
    }
    let list =
        |element| if plans.is_flat { Content::Json } else { Content::List(Box::new(element)) };
    for nested in &plans.nested {
        columns.push(Column {
            name: nested.name,
            content: list(Content::Record(&nested.plans)),
            is_optional: true,
        });
    }
    if plans.has_errors_column {
        let parts = ERROR_PARTS.map(|name| column(name, Content::Plain(ColumnType::Text)));
        columns.push(column(ERRORS_COLUMN, list(Content::Struct(parts.into()))));
    }
    columns
}

/// Those of the steps up to the end of their group.
fn members<'a>(plan: &Plan, steps: &mut Range<usize>) -> Vec<Column<'a>> {
    let (mut columns, mut end_of_set) = (Vec::new(), 0);
    while let Some(step) = steps.next() {
        let is_optional = step < end_of_set;
        let mut add = |name, content| columns.push(Column { name, content, is_optional });
        match &plan.steps[step] {
            Step::Run(run) => {
                for field in &run.fields {
                    add(field.name, Content::Field(field.node));
                }
            }
            Step::Open(node, _) => add(
                if node.key.is_empty() { node.name } else { node.key },
                Content::Struct(members(plan, steps)),
            ),
            Step::Table(table) => {
                if let Some(element) = members(plan, &mut (step + 1..table.end)).pop() {
                    add(table.node.key, Content::List(Box::new(element.content)));
                }
                steps.start = table.end;
            }
            Step::Set(set) => end_of_set = end_of_set.max(set.end),
            Step::Close => break,
            Step::Unrolled(_) | Step::Alone(_) | Step::Follow(_) => {}
        }
    }
    columns
}
