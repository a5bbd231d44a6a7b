//! Which items a conversion decodes.

use crate::items::{ItemId, items, tables_around};
use crate::records::shape::{Holds, Table};
use crate::{Converter, Error};
use cobol_layout_parser::internal::{Names, nearest};
use cobol_layout_runtime::internal::Schema;

/// For each record type, whether each node is selected, is in a selected group, or holds a selected item.
pub(crate) fn wanted(converter: &Converter) -> Result<Vec<Vec<bool>>, Error> {
    let catalog = converter.layout.catalog();
    let everything = |(kind, schema): (usize, &&Schema)| {
        vec![catalog.can_choose(kind) && converter.selection.is_empty(); schema.nodes.len()]
    };
    let mut wanted: Vec<Vec<bool>> = catalog.records.iter().enumerate().map(everything).collect();
    if converter.selection.is_empty() {
        return Ok(wanted);
    }
    let indexes: Vec<Names> =
        catalog.records.iter().map(|schema| Names::new(schema.nodes)).collect();
    for reference in &converter.selection {
        let mut is_found = false;
        for (kind, schema) in
            catalog.records.iter().enumerate().filter(|(kind, _)| catalog.can_choose(*kind))
        {
            let by_key = (0..schema.nodes.len())
                .filter(|&index| schema.nodes[index].key.eq_ignore_ascii_case(reference));
            for index in indexes[kind]
                .find(&Names::split(reference))
                .into_iter()
                .chain(by_key)
                .filter(|&index| index < schema.root().end as usize)
            {
                check_is_shown(schema, index as u32, converter)?;
                wanted[kind][index..schema.nodes[index].end as usize].fill(true);
                for outer in schema.lineage(index as u32) {
                    wanted[kind][outer as usize] = true;
                }
                is_found = true;
            }
        }
        if !is_found {
            let keys = catalog
                .records
                .iter()
                .flat_map(|schema| schema.nodes)
                .map(|node| node.key)
                .filter(|key| !key.is_empty());
            let hint = nearest(reference, keys)
                .map(|name| format!("; did you mean {name}?"))
                .unwrap_or_default();
            return Err(Error::Selection(format!(
                "there is no item `{reference}` to select{hint}"
            )));
        }
    }
    Ok(wanted)
}

/// Keeps only what a record of one type can have, and leaves out the types that have plans of their own.
pub(super) fn restrict(
    wanted: &mut [Vec<bool>],
    converter: &Converter,
    only: Option<ItemId>,
    without: &[ItemId],
) {
    let records = converter.layout.catalog().records;
    let mut leave_out = |(kind, index): ItemId| {
        wanted[kind][index as usize..records[kind].node(index).end as usize].fill(false)
    };
    let is_around = |(kind, index): ItemId| {
        only.is_some_and(|only| {
            only.0 == kind && records[kind].lineage(only.1).any(|outer| outer == index)
        })
    };
    for &other in without.iter().filter(|&&other| !is_around(other)) {
        leave_out(other);
    }
    let Some((kind, index)) = only else { return };
    for other in (0..records.len()).filter(|&other| other != kind) {
        leave_out((other, 0));
    }
    let schema = records[kind];
    // In a table, each occurrence has an alternative of its own.
    let is_single =
        |item: &u32| schema.lineage(*item).skip(1).all(|outer| schema.node(outer).occurs.is_none());
    if converter.all_redefines {
        return;
    }
    for item in schema.lineage(index).filter(is_single) {
        for rival in schema
            .node(item)
            .first_alternative
            .into_iter()
            .flat_map(|first| schema.alternatives(first))
        {
            if rival != item {
                leave_out((kind, rival));
            }
        }
    }
}

/// Keeps only a table's own fields: none from an OCCURS in it, and for an OCCURS none from outside it.
pub(super) fn restrict_to_table(wanted: &mut [Vec<bool>], converter: &Converter, table: &Table) {
    let ((kind, own), schema) = (table.item, converter.layout.catalog().records[table.item.0]);
    let own_tables = tables_around(schema, own);
    for item in items(schema).skip(1) {
        let is_own = match table.holds {
            Holds::Occurrences if schema.lineage(own).any(|outer| outer == item) => true,
            Holds::Unmatched
                if !converter.all_redefines
                    && !table.may_have(converter.layout.catalog(), (kind, item)) =>
            {
                false
            }
            _ => tables_around(schema, item) == own_tables,
        };
        wanted[kind][item as usize] &= is_own;
    }
}

/// An item that no record could show would otherwise vanish without a word.
fn check_is_shown(schema: &Schema, index: u32, converter: &Converter) -> Result<(), Error> {
    let is_unique =
        schema.nodes.iter().filter(|node| node.name == schema.node(index).name).count() == 1;
    match schema
        .lineage(index)
        .find(|&outer| is_unique && !converter.all_redefines && !schema.can_be_chosen(outer))
    {
        Some(hidden) => Err(Error::Selection(format!(
            "{} is in {}, a REDEFINES alternative that is left out; choose it with {}, or use {}",
            schema.node(index).name,
            schema.node(hidden).name,
            converter.spelling().name("when"),
            converter.spelling().with_value("redefines", "all")
        ))),
        None => Ok(()),
    }
}
