//! The plans for all the rows of one output, and the columns that are added to those.

use super::compile::{self, FlatNames, Unrolling};
use super::row_source::RowSource;
use super::{Columns, Key, KeyColumn, OutputNeeds, Plan, PlannedItem, Run, keys, selection};
use crate::items::{ItemId, overlap};
use crate::names::Stems;
use crate::records::batch::{Batch, BatchLimits, BatchRecord};
use crate::records::shape::{Added, Content, Holds, Shape, Tables};
use crate::vector::PlainText;
use crate::{Converter, Error, Extra, Naming, OnInvalid, Trim};
use cobol_layout_columns::internal::Isa;
use cobol_layout_parser::internal::Intern;
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::Encoding;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A batch and its output stay in a core's own cache.
const BATCH_BYTES: usize = 256 << 10;
/// With the threads limited too, this bounds memory however small the records and long the keys.
const BATCH_FIELDS: usize = 32 << 10;

/// A row is a copy of its record's entry, and this bounds their memory.
#[cfg(feature = "arrow")]
const MOST_BATCH_ROWS: usize = 1 << 20;
#[cfg(feature = "arrow")]
const MOST_ARRAY_CELLS: usize = 4 << 20;
/// With fewer in a batch, the work for each batch outweighs that for its records.
pub(super) const FEW_RECORDS: usize = 32;

/// A plan for each record type that the file can hold, or for the one that the rows have.
pub(crate) struct Plans {
    /// These four and the errors come in this order in a row.
    pub keys: Vec<KeyColumn>,
    pub by_kind: Vec<Plan>,
    pub added: Vec<AddedColumn>,
    /// The lists that `nest` adds.
    pub nested: Vec<Nested>,
    pub has_errors_column: bool,
    /// Each field has the whole name of its column, and there are no steps for groups or lists.
    pub is_flat: bool,
    /// A row has a cell for each occurrence that there is room for, and not just for the live ones.
    has_every_column: bool,
    /// `None` if the rows are just the records.
    row_source: Option<RowSource>,
    trims: bool,
    /// In CSV, with those that are added.
    pub columns: usize,
    pub blanks_controls: bool,
    /// No setting has said what is to become of a NUL in CSV.
    pub refuses_nul: bool,
    /// Whether the `when` rules choose among several 01s.
    pub is_mixed: bool,
    pub text: PlainText,
    pub isa: Isa,
    pub on_invalid: OnInvalid,
}

/// A column that `with` or `carry` adds.
pub(crate) struct AddedColumn {
    /// Of one field, whose offset counts from the record's end.
    pub run: Run,
    /// The record types for which the output has the carried field itself.
    pub source_kinds: Vec<usize>,
}

/// The records of one role that are gathered into their parents.
pub(crate) struct Nested {
    pub role: u16,
    pub parent_role: u16,
    pub name: &'static str,
    pub key: Key,
    pub plans: Plans,
}

impl Nested {
    /// The positions of the children that the record at `parent` has in this list.
    pub fn children<'a>(
        &self,
        entries: &'a [BatchRecord],
        parent: usize,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let (role, BatchRecord { number, role: parent_role, .. }) =
            (Some(self.role), entries[parent]);
        // None comes after the next of the parent's role, or the next root.
        let is_near = move |&at: &usize| {
            entries[at].role != parent_role
                && (entries[at].role.is_none() || entries[at].parent != 0)
        };
        (parent + 1..entries.len())
            .take_while(is_near)
            .filter(move |&at| entries[at].parent == number && entries[at].role == role)
    }
}

/// Which rows plans are for.
#[derive(Clone, Copy)]
pub(crate) enum Scope<'a> {
    /// Every record, each by itself.
    Records,
    /// The same, with only these items, by record type and node.
    Items(&'a [Vec<bool>]),
    /// Those that are not nested in others: all, or those of one type.
    Rows(Option<ItemId>),
    /// Those of a role, in their parents.
    Children(usize),
    /// Those of the table at this position.
    Table(&'a Arc<Tables>, usize),
}

fn plain_text(encoding: Encoding, is_plain: fn(u8) -> bool) -> PlainText {
    let plain = |byte: usize| match encoding.page().ascii(byte as u8) {
        ascii @ b' '..=b'~' if is_plain(ascii) => ascii,
        _ => 0,
    };
    PlainText { table: std::array::from_fn(plain), space: encoding.space() }
}

impl Plans {
    /// For the one output of a job: all its rows, or the table that it names.
    pub fn of_job(converter: &Converter, shape: &Shape, needs: OutputNeeds) -> Result<Self, Error> {
        let Some(name) = &converter.form.table else {
            return Self::new(converter, shape, Scope::Rows(None), needs);
        };
        let tables = Arc::new(Tables::new(converter, shape));
        Self::new(converter, shape, Scope::Table(&tables, tables.find(name)?), needs)
    }

    pub fn new(
        converter: &Converter,
        shape: &Shape,
        scope: Scope<'_>,
        needs: OutputNeeds,
    ) -> Result<Self, Error> {
        let catalog = converter.layout.catalog();
        let (only, roles) = match scope {
            Scope::Records | Scope::Items(_) => (None, &[][..]),
            Scope::Rows(only) => (only, &shape.roles[..]),
            Scope::Children(role) => (Some(shape.roles[role].item), &shape.roles[..]),
            Scope::Table(tables, table) => (Some(tables.all[table].item), &[][..]),
        };
        let children: Vec<ItemId> =
            roles.iter().filter(|role| role.parent.is_some()).map(|role| role.item).collect();
        // A file can have a thousand types, so plans for one of them have nothing for the others.
        let own_kinds = only.map_or(0..catalog.records.len(), |(kind, _)| kind..kind + 1);
        let selected =
            if let Scope::Items(items) = scope { items } else { shape.selected(converter)? };
        let restricted = |kind: usize| {
            let mut wanted = selected[kind].clone();
            selection::restrict(&mut wanted, kind, converter, only, &children);
            (kind, wanted)
        };
        let mut wanted: BTreeMap<usize, Vec<bool>> = own_kinds.map(restricted).collect();
        let kinds = (0..catalog.records.len())
            .filter(|&kind| catalog.can_choose(kind) && !children.contains(&(kind, 0)));
        let is_mixed = !catalog.cases.is_empty()
            && only.is_none()
            && (children.is_empty() || kinds.count() > 1);

        let (mut key_columns, mut row_source, mut within) = (Vec::new(), None, 0);
        let is_flat = match scope {
            Scope::Records | Scope::Items(_) | Scope::Children(_) => false,
            Scope::Rows(_) => {
                row_source = converter
                    .form
                    .exploded
                    .as_ref()
                    .map(|_| RowSource::exploding(converter, shape));
                match needs.columns {
                    Columns::Nested => converter.form.is_flat,
                    Columns::Flat => row_source.is_some() || converter.form.naming == Naming::Snake,
                    Columns::FlatAndNamed => true,
                }
            }
            Scope::Table(tables, position) => {
                let table = &tables.all[position];
                for wanted in wanted.values_mut() {
                    selection::restrict_to_table(wanted, converter, table);
                }
                key_columns = keys::of_table(converter, shape, table);
                row_source = Some(RowSource::of_table(converter, tables, position));
                within = if table.holds == Holds::Occurrences { table.item.1 } else { 0 };
                true
            }
        };
        let stems = (is_flat && converter.form.naming == Naming::Snake).then(|| shape.stems());
        let (mut by_kind, mut columns) = (Vec::new(), key_columns.len());
        for (&kind, wanted) in &wanted {
            let unrolling = Unrolling {
                flat: is_flat.then_some(FlatNames { kind, stems, within, is_mixed }),
                with_rows: row_source.as_ref().map_or(&[], |source| source.tables(kind)),
            };
            by_kind.push(compile::plan(
                kind,
                wanted,
                (converter, shape),
                (needs, unrolling),
                &mut columns,
            )?);
        }
        let mut plans = Self {
            keys: key_columns,
            by_kind,
            added: Vec::new(),
            nested: Vec::new(),
            has_errors_column: shape.has_errors_column,
            is_flat,
            has_every_column: is_flat || needs.columns != Columns::Nested,
            row_source,
            trims: converter.form.trim == Trim::End,
            columns,
            blanks_controls: converter.form.controls == crate::Controls::Space,
            refuses_nul: !converter.is_given("controls"),
            is_mixed,
            text: plain_text(catalog.encoding(), needs.is_plain),
            isa: converter.isa,
            on_invalid: converter.on_invalid,
        };
        // The rows of an OCCURS have only their keys, by which they join to all else.
        if within == 0 {
            for column in &shape.added {
                plans.add_column(column, converter, (only, &wanted), stems);
            }
        }
        if !roles.is_empty() {
            plans.add_lists(converter, shape, scope, needs)?;
        }
        plans.columns =
            plans.columns.saturating_add(plans.nested.len() + usize::from(plans.has_errors_column));
        Ok(plans)
    }

    /// `only` is the one type that the rows have, and `wanted` are their items.
    fn add_column(
        &mut self,
        column: &Added,
        converter: &Converter,
        (only, wanted): (Option<ItemId>, &BTreeMap<usize, Vec<bool>>),
        stems: Option<&Stems>,
    ) {
        let (catalog, mut name) = (converter.layout.catalog(), column.node.key);
        let is_shown = |&&(kind, index): &&ItemId| {
            let schema = catalog.records[kind];
            let can_be_had =
                |item: u32| converter.choice.all_redefines || schema.can_be_chosen(item);
            wanted.get(&kind).is_some_and(|wanted| wanted[index as usize])
                && schema.lineage(index).all(can_be_had)
        };
        let mut sources: Vec<&ItemId> = Vec::new();
        match &column.content {
            Content::Carried(holders) => {
                sources.extend(holders.iter().filter(is_shown));
                if let Some(stems) = stems {
                    name = stems.carried(holders[0], only.is_none() || holders.len() > 1).intern();
                }
            }
            Content::Extra(Extra::Number | Extra::File) if !self.keys.is_empty() => return,
            Content::Extra(_) => {}
        }
        // Where all rows are of the type that has the field, the column would repeat it, perhaps under its very name.
        let has_its_name = |&&(kind, index): &&ItemId| {
            let schema = catalog.records[kind];
            schema.node(index).key == column.node.key
                && schema.reachable(0).any(|item| item == index)
        };
        if (only.is_some() && !sources.is_empty())
            || (!self.is_mixed && sources.iter().any(has_its_name))
        {
            return;
        }
        self.added.push(AddedColumn {
            run: compile::added(column, name, converter, self.columns),
            source_kinds: sources.iter().map(|source| source.0).collect(),
        });
        self.columns = self.columns.saturating_add(1);
    }

    fn add_lists(
        &mut self,
        converter: &Converter,
        shape: &Shape,
        scope: Scope<'_>,
        needs: OutputNeeds,
    ) -> Result<(), Error> {
        let roles = &shape.roles;
        for (role, child) in roles.iter().enumerate() {
            let Some(parent) = child.parent else { continue };
            let is_ours = match scope {
                Scope::Children(own) => own == parent,
                Scope::Rows(only) => {
                    roles[parent].parent.is_none()
                        && only.is_none_or(|only| overlap(shape.catalog, only, roles[parent].item))
                }
                Scope::Records | Scope::Items(_) | Scope::Table(..) => false,
            };
            if !is_ours {
                continue;
            }
            let plans = Self::new(converter, shape, Scope::Children(role), needs.for_children())?;
            if plans.columns > 0 {
                let (role, parent_role) = (role as u16, parent as u16);
                self.nested.push(Nested {
                    role,
                    parent_role,
                    name: child.key,
                    key: Key::new(child.key),
                    plans,
                });
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn of_kind(&self, kind: usize) -> &Plan {
        &self.by_kind[if self.by_kind.len() == 1 { 0 } else { kind }]
    }

    /// Whether a record can give other than one row, so that a fault in one row must be found before any is written.
    pub fn has_own_rows(&self) -> bool {
        self.row_source.is_some()
    }

    /// Has `work` see a batch whose entries are the rows.
    pub fn with_rows<T>(&self, batch: &mut Batch, work: impl FnOnce(&mut Batch) -> T) -> T {
        let Some(source) = &self.row_source else { return work(batch) };
        let rows = source.rows(batch);
        let records = std::mem::replace(&mut batch.entries, rows);
        let done = work(batch);
        batch.entries = records;
        done
    }

    /// False for a record that is shown in a list of its parent's.
    #[inline]
    pub fn is_row(&self, entry: &BatchRecord) -> bool {
        entry.parent == 0 || !self.keys.is_empty()
    }

    /// The same limits, cut so that the rows of a batch fit in memory.
    #[cfg(feature = "arrow")]
    pub fn within(&self, limits: BatchLimits) -> BatchLimits {
        self.row_source.as_ref().map_or(limits, |source| source.cut(limits, MOST_BATCH_ROWS))
    }

    /// A flat column takes room in an array for each row, even where that is null.
    #[cfg(feature = "arrow")]
    pub fn most_rows_in_arrays(&self) -> usize {
        if self.is_flat { (MOST_ARRAY_CELLS / self.columns.max(1)).max(1) } else { usize::MAX }
    }

    /// Text with its control characters made spaces, if that is wanted and it has any.
    pub fn without_controls(&self, text: Text<'_>) -> Option<String> {
        let blank = |character: char| if character.is_control() { ' ' } else { character };
        (self.blanks_controls && text.chars().any(char::is_control)).then(|| {
            let blanked: String = text.chars().map(blank).collect();
            if self.trims { blanked.trim_end_matches(' ').to_owned() } else { blanked }
        })
    }

    /// Whether an invalid value of this field becomes null, and does not end its record.
    pub fn makes_null(&self, field: &PlannedItem) -> bool {
        self.on_invalid == OnInvalid::Null || field.is_lenient
    }

    pub fn batch_limits(&self) -> BatchLimits {
        let rows = (BATCH_FIELDS / self.most_steps().max(1)).max(1);
        let limits = BatchLimits { bytes: BATCH_BYTES, records: rows };
        match &self.row_source {
            Some(source) => source.cut(limits, rows),
            // Most of the room in its tables may be unused, and each live field has a byte.
            None if rows < FEW_RECORDS && !self.has_every_column => {
                BatchLimits { bytes: 2 * BATCH_FIELDS, records: BATCH_FIELDS }
            }
            None => limits,
        }
    }

    /// Roughly how much output one record makes, in fields.
    fn most_steps(&self) -> usize {
        self.by_kind.iter().map(|plan| plan.most_fields(0..plan.steps.len())).max().unwrap_or(0)
    }
}
