//! The columns by which tables join.

use super::Key;
use crate::items::tables_around;
use crate::records::batch::BatchRecord;
use crate::records::shape::{Holds, Shape, Table};
use crate::{Converter, Extra};
use cobol_layout_parser::internal::Intern;

pub(crate) struct KeyColumn {
    pub name: &'static str,
    pub key: Key,
    pub value: KeyValue,
}

pub(crate) enum KeyValue {
    File(String),
    Number,
    /// The number of the record's parent.
    Parent,
    /// Which of a table's `count` occurrences the row is in. So many `rows` in turn share one.
    Index {
        rows: u32,
        count: u32,
    },
}

impl KeyValue {
    /// `None` for null, and for a file's name.
    #[inline]
    pub fn count(&self, row: &BatchRecord) -> Option<u64> {
        match *self {
            Self::File(_) => None,
            Self::Number => Some(row.number),
            Self::Parent => (row.parent != 0).then_some(row.parent),
            // A division for each row is worth avoiding, and most tables are in no other.
            Self::Index { rows: 1, count } if row.occurrence < count => {
                Some(u64::from(row.occurrence) + 1)
            }
            Self::Index { rows, count } => Some(u64::from(row.occurrence / rows % count) + 1),
        }
    }
}

pub(super) fn of_table(converter: &Converter, shape: &Shape, table: &Table) -> Vec<KeyColumn> {
    let mut columns = Vec::new();
    let mut add =
        |name: &'static str, value| columns.push(KeyColumn { name, key: Key::new(name), value });
    if converter.form.extras.contains(&Extra::File) {
        add("_file", KeyValue::File(shape.file_name.clone()));
    }
    add("_number", KeyValue::Number);
    if shape
        .roles
        .iter()
        .any(|role| role.parent.is_some() && table.may_have(shape.catalog, role.item))
    {
        add("_parent", KeyValue::Parent);
    }
    if table.holds == Holds::Occurrences {
        let schema = shape.catalog.records[table.item.0];
        let counts: Vec<u32> = tables_around(schema, table.item.1)
            .iter()
            .map(|&outer| schema.node(outer).max_count())
            .collect();
        for (depth, &count) in counts.iter().enumerate() {
            add(
                index_column(depth + 1).intern(),
                KeyValue::Index { rows: counts[depth + 1..].iter().product(), count },
            );
        }
    }
    columns
}

/// `depth` is 1 for an OCCURS that is in no other.
pub(crate) fn index_column(depth: usize) -> String {
    if depth == 1 { "_index".to_owned() } else { format!("_index_{depth}") }
}
