//! A file as flat tables that join: one for each record type, and one for each OCCURS.

use super::{ItemId, Shape, find_anywhere};
use crate::items::{items, only, overlap, tables_around};
use crate::{Converter, Error};
use cobol_layout_runtime::internal::{Catalog, Fitted, Node};
use std::collections::HashSet;

/// What a table has a row for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    /// Each record of the type that is its item.
    Records,
    /// Each record of its 01 that no rule gives a type, and that so has the first item of each REDEFINES set.
    Unmatched,
    Occurrences,
}

pub(crate) struct Table {
    pub name: String,
    pub item: ItemId,
    pub holds: Holds,
}

pub(crate) struct Tables {
    pub catalog: &'static Catalog,
    pub all: Vec<Table>,
    /// By the shape's record type. One that is in an OCCURS is no type of a whole record, and has no table.
    of_type: Vec<Option<usize>>,
    /// In upper case, since some file systems know no other.
    names: HashSet<String>,
}

impl Table {
    /// Whether one of its records could have this item.
    pub fn may_have(&self, catalog: &Catalog, item: ItemId) -> bool {
        let schema = catalog.records[item.0];
        match self.holds {
            Holds::Records => overlap(catalog, self.item, item),
            Holds::Unmatched => {
                self.item.0 == item.0
                    && !schema.lineage(item.1).any(|outer| schema.is_redefinition(outer))
            }
            Holds::Occurrences => false,
        }
    }
}

impl Tables {
    pub fn new(converter: &Converter, shape: &Shape) -> Self {
        let catalog = shape.catalog;
        let mut tables =
            Self { catalog, all: Vec::new(), of_type: Vec::new(), names: HashSet::new() };
        let is_in_table =
            |(kind, index): ItemId| !tables_around(catalog.records[kind], index).is_empty();
        for record_type in shape.types.iter().filter(|known| !is_in_table(known.item)) {
            tables.add(record_type.item, Holds::Records, converter);
        }
        let kinds = || (0..catalog.records.len()).filter(|&kind| catalog.can_choose(kind));
        for kind in kinds() {
            let has_own = tables.all.iter().any(|table| table.item == (kind, 0));
            let has_inner_type =
                shape.types.iter().any(|known| known.item.0 == kind && is_in_table(known.item));
            if !has_own && (has_inner_type || may_match_no_rule(catalog, kind)) {
                tables.add((kind, 0), Holds::Unmatched, converter);
            }
        }
        tables.put_parents_first(shape);
        for kind in kinds() {
            let schema = catalog.records[kind];
            for index in items(schema).filter(|&index| schema.node(index).occurs.is_some()) {
                if is_shown(converter, (kind, index)) {
                    tables.add((kind, index), Holds::Occurrences, converter);
                }
            }
        }
        tables
    }

    fn put_parents_first(&mut self, shape: &Shape) {
        let ancestors = |role: usize| {
            std::iter::successors(shape.roles[role].parent, |&outer| shape.roles[outer].parent)
                .count()
        };
        self.all.sort_by_cached_key(|table| {
            let roles = (0..shape.roles.len())
                .filter(|&role| table.may_have(shape.catalog, shape.roles[role].item));
            roles.map(ancestors).max().unwrap_or(0)
        });
        let position = |item: ItemId| self.all.iter().position(|table| table.item == item);
        self.of_type = shape.types.iter().map(|known| position(known.item)).collect();
    }

    fn add(&mut self, item: ItemId, holds: Holds, converter: &Converter) {
        let name = file_name(self.catalog.records[item.0].node(item.1).name);
        let name =
            converter.form.naming.free(&name, |name| !self.names.contains(&name.to_uppercase()));
        self.names.insert(name.to_uppercase());
        self.all.push(Table { name, item, holds });
    }

    /// The position of the table that a record goes to.
    #[inline]
    pub fn of_record(&self, record_type: Option<u16>, record: &Fitted<'_>) -> Option<usize> {
        if let Some(table) = self.of_known_type(record_type) {
            return Some(table);
        }
        let has = |table: &Table| {
            table.holds == Holds::Records
                && table.item.0 == record.kind
                && self.catalog.root(record).has(record.bytes, table.item.1)
        };
        let takes_the_rest = |table: &Table| table.item == (record.kind, 0);
        record_type
            .and_then(|_| self.all.iter().position(has))
            .or_else(|| self.all.iter().position(takes_the_rest))
    }

    /// The table of a record, if its type alone decides that.
    #[inline]
    pub fn of_known_type(&self, record_type: Option<u16>) -> Option<usize> {
        record_type.and_then(|known| self.of_type[usize::from(known)])
    }

    /// The table of records that have this item, if they are all in one. Only then can a key refer to it.
    pub fn holding(&self, item: ItemId) -> Option<&Table> {
        only(self.all.iter().filter(|table| table.may_have(self.catalog, item)))
    }

    pub fn find(&self, name: &str) -> Result<usize, Error> {
        let plain = |name: &str| name.to_uppercase().replace('_', "-");
        let exact = self.all.iter().position(|table| table.name.eq_ignore_ascii_case(name));
        exact
            .or_else(|| self.all.iter().position(|table| plain(&table.name) == plain(name)))
            .ok_or_else(|| {
                let names: Vec<&str> =
                    self.all.iter().map(|table| table.name.as_str()).take(30).collect();
                let message =
                    format!("there is no table `{name}`; the tables are {}", names.join(", "));
                Error::UnknownName { name: name.to_owned(), message }
            })
    }
}

/// A name from SQL can have any character, and must not lead out of its folder.
pub(crate) fn file_name(name: &str) -> String {
    name.replace(
        |character: char| !character.is_alphanumeric() && !"-_#@$ ".contains(character),
        "_",
    )
}

/// False if a rule gives each record of this 01 its type: one chose the 01, or one is `OTHER`.
fn may_match_no_rule(catalog: &Catalog, kind: usize) -> bool {
    let schema = catalog.records[kind];
    let is_outermost_set = |&index: &u32| {
        !schema.lineage(index).skip(1).any(|outer| schema.node(outer).has(Node::IN_SET))
            && tables_around(schema, index).is_empty()
    };
    let mut cases =
        items(schema).filter(is_outermost_set).flat_map(|index| schema.node(index).cases);
    !cases.any(|case| {
        case.predicate.checks.is_empty()
            && case.predicate.holds(Default::default(), |_| None)
            && !case.is_implied
    })
}

fn is_shown(converter: &Converter, (kind, index): ItemId) -> bool {
    let schema = converter.layout.catalog().records[kind];
    !schema.node(index).key.is_empty()
        && (converter.choice.all_redefines
            || schema.lineage(index).all(|outer| schema.can_be_chosen(outer)))
}

/// See [`Shape::exploded`].
pub(super) fn exploded(converter: &Converter) -> Result<Vec<Vec<u32>>, Error> {
    let catalog = converter.layout.catalog();
    let mut by_kind = vec![Vec::new(); catalog.records.len()];
    let Some(reference) = &converter.form.exploded else { return Ok(by_kind) };
    for (kind, index) in find_anywhere(catalog, reference, "explode")? {
        let schema = catalog.records[kind];
        let tables = tables_around(schema, index);
        let why = match tables.last() {
            None => "it has no OCCURS".to_owned(),
            Some(&table) if table != index => {
                format!("the OCCURS is on {}", schema.node(table).name)
            }
            _ if !by_kind[kind].is_empty() => {
                format!("more than one table has that name; write {reference} OF its group")
            }
            _ if !is_shown(converter, (kind, index)) => {
                "it is in a REDEFINES alternative that no rule chooses".to_owned()
            }
            _ => {
                by_kind[kind] = tables;
                continue;
            }
        };
        return Err(Error::Setting(format!("cannot explode {reference}: {why}")));
    }
    Ok(by_kind)
}
