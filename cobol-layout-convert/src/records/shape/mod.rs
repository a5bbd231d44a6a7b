//! Which records become rows, what is added to each, and how they nest.
//!
//! A [`Shape`] is the converter's `filter`, `with`, `carry` and `nest`, with their names looked up. A
//! [`Shaper`] applies it to one file's records, in order.

mod added;
mod filter;
mod roles;
mod shaper;

pub(crate) use added::{Added, Content, Presence};
pub(crate) use roles::{RecordType, Role};
pub(crate) use shaper::{Shaper, Soundness, split_starts};

use crate::{Converter, Error};
use cobol_layout_parser::internal::{Filter, Names, nearest};
use cobol_layout_runtime::internal::Catalog;

/// An item, as an index into the catalog's records and one into that record's nodes.
pub(crate) type ItemId = (usize, u32);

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
}

pub(crate) struct Shape {
    pub catalog: &'static Catalog,
    /// For each condition, a filter for each record type.
    pub filters: Vec<Vec<Filter>>,
    pub added: Vec<Added>,
    pub roles: Vec<Role>,
    pub types: Vec<RecordType>,
    /// For each `when` rule, an index into `types`.
    pub type_of_rule: Vec<usize>,
    pub file_name: String,
}

impl Shape {
    pub fn new(converter: &Converter) -> Result<Self, Error> {
        if let Some(message) = &converter.bad_setting {
            return Err(Error::Selection(message.clone()));
        }
        let filters = converter.filters().map(|condition| converter.layout.filter(condition));
        let (types, type_of_rule) = roles::types(&converter.layout);
        Ok(Self {
            catalog: converter.layout.catalog(),
            filters: filters.collect::<Result<_, _>>().map_err(Error::Condition)?,
            added: added::resolve(converter, &types)?,
            roles: roles::resolve(converter)?,
            types,
            type_of_rule,
            file_name: converter.file_name.clone(),
        })
    }

    /// Whether every record is a row, just as it is.
    pub fn is_plain(&self) -> bool {
        self.filters.is_empty() && self.added.is_empty() && self.roles.is_empty()
    }

    /// Whether a row can depend on the records before it.
    pub fn has_hierarchy(&self) -> bool {
        !self.roles.is_empty()
            || self.added.iter().any(|added| matches!(added.content, Content::Carried(_)))
    }

    pub fn is_within(&self, (kind, inner): ItemId, (outer_kind, outer): ItemId) -> bool {
        kind == outer_kind && self.catalog.records[kind].lineage(inner).any(|item| item == outer)
    }

    /// What the filter asks of the file.
    pub fn asks(&self) -> u8 {
        self.filters.iter().flatten().fold(0, |all, one| all | filter::asks(one))
    }
}

/// The items of a name, in the records that a file can hold. There is at least one, and none is in a table.
fn find(catalog: &Catalog, reference: &str, purpose: &str) -> Result<Vec<ItemId>, Error> {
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
    let is_in_table = |&(kind, index): &ItemId| {
        let schema = catalog.records[kind];
        schema.lineage(index).any(|outer| schema.node(outer).occurs.is_some())
    };
    if found.iter().any(is_in_table) {
        return Err(Error::Selection(format!("cannot {purpose} {reference}, which is in a table")));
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
        return Err(Error::Selection(format!("there is no item `{reference}` to {purpose}{hint}")));
    }
    Ok(found)
}
