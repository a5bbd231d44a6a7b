//! Which records become rows, what is added to each, and how they nest.
//!
//! A [`Shape`] is the converter's `filter`, `with`, `carry` and `nest`, with their names looked up. A
//! [`Shaper`] applies it to one file's records, in order.

mod added;
pub(crate) mod filter;
mod roles;
pub(crate) mod selected;
mod shaper;
mod tables;

pub(crate) use added::{Added, Content, Presence};
pub(crate) use roles::{RecordType, Role};
pub(crate) use shaper::{Shaper, Soundness, split_starts};
pub(crate) use tables::{Holds, Table, Tables, file_name};

use super::saved_as::Distrust;
pub(crate) use crate::items::ItemId;
use crate::items::tables_around;
use crate::names::Stems;
use crate::{Converter, Error};
use cobol_layout_parser::internal::{Filter, Names, nearest};
use cobol_layout_runtime::internal::{Catalog, Fitted};
use std::sync::OnceLock;

/// A column that says where a record came from. See [`Converter::with`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extra {
    /// `_number`: its number in its file, from 1.
    Number,
    /// `_type`: what the first `when` rule that matches it names, or null.
    Type,
    /// `_offset`: the offset of its first data byte in its file.
    Offset,
    /// `_file`: the name given to [`Converter::file_name`] or [`Export::add`](crate::Export::add).
    File,
    /// `_bytes`: its bytes in upper-case hex.
    Bytes,
    /// `_errors`: for each invalid value that [`OnInvalid::Null`](crate::OnInvalid::Null) has made null, its
    /// `field`, its bytes in `hex`, and its `fault`.
    Errors,
}

pub(crate) struct Shape {
    pub catalog: &'static Catalog,
    /// For each condition, a filter for each record type.
    pub filters: Vec<Vec<Filter>>,
    /// By role, the positions of the conditions that name only its ancestors' fields.
    pub inherited_filters: Vec<Vec<usize>>,
    /// The packed and binary fields whose bytes a conversion to UTF-8 may have changed.
    pub distrust: Distrust,
    pub added: Vec<Added>,
    pub roles: Vec<Role>,
    pub types: Vec<RecordType>,
    /// For each `when` rule, an index into `types`.
    pub type_of_rule: Vec<usize>,
    pub file_name: String,
    pub has_errors_column: bool,
    /// By record type, the table that `explode` names and those around it, outermost first.
    pub exploded: Vec<Vec<u32>>,
    /// These two are of the whole layout, and each of its many tables needs them.
    selected: OnceLock<Vec<Vec<bool>>>,
    stems: OnceLock<Stems>,
}

impl Shape {
    pub fn new(converter: &Converter) -> Result<Self, Error> {
        if let Some(message) = &converter.bad_setting {
            return Err(Error::Setting(message.clone()));
        }
        let filters = converter.filters().map(|condition| converter.layout.filter(condition));
        let (types, type_of_rule) = roles::types(&converter.layout);
        let filters: Vec<Vec<Filter>> =
            filters.collect::<Result<_, _>>().map_err(Error::Condition)?;
        let (catalog, roles) = (converter.layout.catalog(), roles::resolve(converter)?);
        Ok(Self {
            catalog,
            inherited_filters: (0..roles.len())
                .map(|role| roles::inherited_filters(catalog, &roles, role, &filters))
                .collect(),
            filters,
            distrust: Distrust::new(converter)?,
            added: added::resolve(converter, &types)?,
            roles,
            types,
            type_of_rule,
            file_name: converter.file_name.clone(),
            has_errors_column: converter.form.extras.contains(&Extra::Errors),
            exploded: tables::exploded(converter)?,
            selected: OnceLock::new(),
            stems: OnceLock::new(),
        })
    }

    /// For each record type, whether each node is selected, is in a selected group, or holds a selected item.
    pub fn selected(&self, converter: &Converter) -> Result<&[Vec<bool>], Error> {
        if let Some(selected) = self.selected.get() {
            return Ok(selected);
        }
        let selected = selected::items(converter)?;
        Ok(self.selected.get_or_init(|| selected))
    }

    pub fn stems(&self) -> &Stems {
        self.stems.get_or_init(|| Stems::new(self.catalog))
    }

    /// Whether every record is a row, just as it is.
    pub fn is_plain(&self) -> bool {
        self.filters.is_empty()
            && self.added.is_empty()
            && self.roles.is_empty()
            && !self.has_errors_column
    }

    /// Whether a row can depend on the records before it.
    pub fn has_hierarchy(&self) -> bool {
        !self.roles.is_empty()
            || self.added.iter().any(|added| matches!(added.content, Content::Carried(_)))
    }

    pub fn is_within(&self, (kind, inner): ItemId, (outer_kind, outer): ItemId) -> bool {
        kind == outer_kind && self.catalog.records[kind].lineage(inner).any(|item| item == outer)
    }

    /// A record's position among the `types`; or, if no rule matches it, that of its 01 after those.
    pub fn type_of(&self, record: &Fitted<'_>) -> usize {
        let mut first = u32::MAX;
        if !self.types.is_empty() {
            _ = self.catalog.matched_rules(record, &mut |rule| first = first.min(rule));
        }
        self.type_of_rule.get(first as usize).copied().unwrap_or(self.types.len() + record.kind)
    }

    /// The item of each value that `type_of` can give.
    pub fn type_items(&self) -> Vec<ItemId> {
        self.types
            .iter()
            .map(|known| known.item)
            .chain((0..self.catalog.records.len()).map(|kind| (kind, 0)))
            .collect()
    }

    /// What the filter asks of the file.
    pub fn asks(&self) -> u8 {
        self.filters.iter().flatten().fold(0, |all, one| all | filter::asks(one))
    }
}

/// As [`find_anywhere`], where none may be in a table.
fn find(catalog: &Catalog, reference: &str, purpose: &str) -> Result<Vec<ItemId>, Error> {
    let found = find_anywhere(catalog, reference, purpose)?;
    if found.iter().any(|&(kind, index)| !tables_around(catalog.records[kind], index).is_empty()) {
        return Err(Error::Setting(format!("cannot {purpose} {reference}, which is in a table")));
    }
    Ok(found)
}

/// The items of a name, in the records that a file can hold. There is at least one.
pub(crate) fn find_anywhere(
    catalog: &Catalog,
    reference: &str,
    purpose: &str,
) -> Result<Vec<ItemId>, Error> {
    let mut found = Vec::new();
    for (kind, schema) in
        catalog.records.iter().enumerate().filter(|(kind, _)| catalog.can_choose(*kind))
    {
        let indexes = Names::new(schema.nodes).find(&Names::split(reference));
        found.extend(
            indexes
                .into_iter()
                .map(|index| (kind, index as u32))
                .filter(|&(_, index)| index < schema.root().end),
        );
    }
    if found.is_empty() {
        let names = catalog.records.iter().flat_map(|schema| schema.nodes).map(|node| node.name);
        let hint = match nearest(reference, names) {
            Some(name) if name.eq_ignore_ascii_case(reference) => {
                "; no `when` rule chooses its 01".to_owned()
            }
            Some(name) => format!("; did you mean {name}?"),
            None => String::new(),
        };
        return Err(Error::unknown_item(reference, purpose, &hint));
    }
    Ok(found)
}
