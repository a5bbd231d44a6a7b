//! One table's rows, as entries to sort.
//!
//! A key is the row's `_number`, its table's position and each `_index`. The content is the row's number in its file,
//! its `_parent`, and a cell for each of the table's fields.

use super::cell;
use crate::decode::plan::{KeyValue, Step};
use crate::export::streams::Stream;
use crate::import::flat::{self, RowReader};
use crate::import::keys::{Ignored, plain};
use crate::import::refusal::{Refusal, RowResult, hint_on_filler, shown};
use crate::import::table::{ADDED, Cells};
use crate::items::{ItemId, only, tables_around};
use crate::names::CARRIED;
use crate::records::shape::{Holds, Shape, Tables};
use crate::sort::{push_entry, take};
use crate::{Converter, Error};
use cobol_layout_runtime::internal::Node;
use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// A row of some table. As one number, it goes wherever a row's own number does.
#[derive(Clone, Copy)]
pub(super) struct RowId {
    pub table: usize,
    pub row: u64,
}

impl From<u64> for RowId {
    fn from(both: u64) -> Self {
        Self { table: (both >> 40) as usize, row: both % (1 << 40) }
    }
}

impl From<RowId> for u64 {
    fn from(RowId { table, row }: RowId) -> Self {
        (table as Self) << 40 | row
    }
}

#[inline]
pub(super) fn number_in(mut key: &[u8]) -> u64 {
    u64::from_be_bytes(take(&mut key))
}

pub(super) struct Field {
    name: &'static str,
    pub node: &'static Node,
    /// Nothing else hangs on its value, and that is not compared with a base.
    is_stored_early: bool,
    /// Some row has had a column for it.
    pub is_given: AtomicBool,
}

pub(super) struct Table {
    pub name: String,
    position: u32,
    pub item: ItemId,
    pub holds: Holds,
    /// For an OCCURS that is in another, the position of that one's table.
    pub outer: Option<usize>,
    pub fields: Vec<Field>,
    index_names: Vec<&'static str>,
    has_parents: bool,
    added: Vec<String>,
}

impl Table {
    pub fn all(
        converter: &Converter,
        shape: &Shape,
        streams: &[Stream],
        has_base: bool,
    ) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for table in Tables::new(converter, shape).all {
            let Some(Stream { plans, .. }) =
                streams.iter().find(|stream| stream.name == table.name)
            else {
                continue;
            };
            let runs = plans
                .by_kind
                .iter()
                .flat_map(|plan| &plan.steps)
                .filter_map(|step| if let Step::Run(run) = step { Some(run) } else { None });
            let fields = runs.flat_map(|run| &run.fields).map(|field| Field {
                name: field.name,
                node: field.node,
                is_stored_early: !has_base
                    && !converter.choice.all_redefines
                    && !field.node.has(Node::COUNTER)
                    && field.node.null_when.is_none(),
                is_given: AtomicBool::new(false),
            });
            let around = tables_around(shape.catalog.records[table.item.0], table.item.1);
            let outer = around.iter().rev().nth(1).and_then(|&outer| {
                all.iter().position(|other| other.item == (table.item.0, outer))
            });
            let is_child = |role: &crate::records::shape::Role| {
                role.parent.is_some() && shape.is_within(table.item, role.item)
            };
            all.push(Self {
                position: all.len() as u32,
                item: table.item,
                holds: table.holds,
                outer,
                fields: fields.collect(),
                index_names: plans
                    .keys
                    .iter()
                    .filter(|key| matches!(key.value, KeyValue::Index { .. }))
                    .map(|key| key.name)
                    .collect(),
                has_parents: table.holds == Holds::Records && shape.roles.iter().any(is_child),
                added: plans.added.iter().map(|added| plain(added.run.fields[0].name)).collect(),
                name: table.name,
            });
        }
        all
    }

    /// Makes an error name this table.
    pub fn blame(&self, error: Error) -> Error {
        match error {
            Error::Row { row, message, field } | Error::Json { line: row, message, field } => {
                Error::Row { row, message: format!("in the table {}: {message}", self.name), field }
            }
            settings if settings.is_about_settings() => settings,
            other => Error::Mismatch(format!("in the table {}: {other}", self.name)),
        }
    }

    /// `file` is the one `_file` that all the tables may have.
    pub fn reader<'a>(
        &'a self,
        converter: &'a Converter,
        file: &'a OnceLock<String>,
    ) -> impl RowReader + 'a {
        Reader {
            table: self,
            converter,
            file,
            by_name: self.fields.iter().map(|field| plain(field.name)).zip(0..).collect(),
        }
    }
}

struct Reader<'a> {
    table: &'a Table,
    converter: &'a Converter,
    file: &'a OnceLock<String>,
    by_name: HashMap<String, usize>,
}

struct Columns {
    number: usize,
    parent: Option<usize>,
    file: Option<usize>,
    indexes: Vec<usize>,
    /// By field.
    fields: Vec<Option<usize>>,
}

impl Reader<'_> {
    fn field(&self, name: &str) -> Option<usize> {
        let fields = || self.table.fields.iter().enumerate();
        let exact = fields().find(|(_, field)| field.name == name);
        // PostgreSQL has only the end of a long name.
        let is_cut = |field: &Field| name.len() > 55 && field.name.ends_with(name);
        let by_own_name = || {
            only(
                fields()
                    .filter(|(_, field)| plain(field.node.name) == plain(name) || is_cut(field)),
            )
        };
        exact
            .map(|(position, _)| position)
            .or_else(|| self.by_name.get(&plain(name)).copied())
            .or_else(|| Some(by_own_name()?.0))
    }

    fn unknown(&self, name: &str) -> Box<Refusal> {
        let (records, spelling) =
            (self.converter.layout.catalog().records, self.converter.spelling());
        let hint = hint_on_filler(name, records, spelling).unwrap_or_else(|| {
            format!(
                "; give the flags that the tables were written with, or leave it out with {}",
                spelling.name("ignore")
            )
        });
        Refusal::new(format!("unknown column `{}`{hint}", shown(name)))
    }
}

impl RowReader for Reader<'_> {
    type Columns = Columns;

    fn columns<'a>(&self, names: impl Iterator<Item = (usize, &'a str)>) -> RowResult<Columns> {
        let (table, ignored, names) =
            (self.table, Ignored::new(self.converter), names.collect::<Vec<_>>());
        let find = |wanted: &str| {
            names
                .iter()
                .find(|(_, name)| name.eq_ignore_ascii_case(wanted))
                .map(|(column, _)| *column)
        };
        let require = |wanted: &str| {
            find(wanted).ok_or_else(|| Refusal::new(format!("there is no column {wanted}")))
        };
        if find("_parent").is_some() && self.converter.form.nests.is_empty() {
            return Err(Refusal::new(format!(
                "it has _parent; give the {} that it was written with",
                self.converter.spelling().name("nest")
            )));
        }
        let mut fields = vec![None; table.fields.len()];
        for &(column, name) in &names {
            let lower = name.to_lowercase();
            if ADDED.contains(&&*lower)
                || lower == "_parent"
                || table.index_names.contains(&&*lower)
                || name.ends_with(CARRIED)
                || ignored.position(name).is_some()
            {
                continue;
            }
            match self.field(name) {
                Some(field) if fields[field].replace(column).is_some() => {
                    return Err(Refusal::new(format!(
                        "there is more than one column for {}",
                        table.fields[field].name
                    )));
                }
                Some(field) => table.fields[field].is_given.store(true, Ordering::Relaxed),
                None if table.added.contains(&plain(name)) => {}
                None => return Err(self.unknown(name)),
            }
        }
        Ok(Columns {
            number: require("_number")?,
            parent: table.has_parents.then(|| require("_parent")).transpose()?,
            file: find("_file"),
            indexes: table
                .index_names
                .iter()
                .map(|name| require(name))
                .collect::<RowResult<_>>()?,
            fields,
        })
    }

    fn fields(&self, columns: &Columns) -> Vec<(usize, &'static Node)> {
        columns
            .fields
            .iter()
            .zip(&self.table.fields)
            .filter_map(|(column, field)| Some(((*column)?, field.node)))
            .collect()
    }

    #[inline]
    fn read(
        &self,
        columns: &Columns,
        cells: &impl Cells,
        row: usize,
        number: u64,
        entries: &mut Vec<u8>,
    ) -> RowResult {
        let (table, file) = (self.table, flat::file_name(cells, columns.file, row));
        if !file.is_empty() && self.file.get_or_init(|| file.to_owned()) != file {
            return Err(Refusal::new(
                "other rows have another _file, and the output is one file; give it the rows of one",
            ));
        }
        let mut key = Vec::with_capacity(12 + 4 * columns.indexes.len());
        key.extend_from_slice(&flat::count(cells, ("_number", columns.number), row)?.to_be_bytes());
        key.extend_from_slice(&table.position.to_be_bytes());
        for (&name, &column) in table.index_names.iter().zip(&columns.indexes) {
            key.extend_from_slice(
                &u32::try_from(flat::count(cells, (name, column), row)?)
                    .unwrap_or(u32::MAX)
                    .to_be_bytes(),
            );
        }
        let parent =
            columns.parent.map_or(Ok(0), |column| flat::count(cells, ("_parent", column), row))?;
        push_entry(entries, &key, |content| {
            content.extend_from_slice([number, parent].map(u64::to_le_bytes).as_flattened());
            for (field, column) in table.fields.iter().zip(&columns.fields) {
                match *column {
                    Some(column) => cell::write(
                        cells,
                        (column, row),
                        field.node,
                        field.is_stored_early,
                        content,
                    )?,
                    None => cell::write_missing(content),
                }
            }
            Ok(())
        })
    }
}
