//! Which of the selected items one output has.

use crate::Converter;
use crate::items::ItemId;
use crate::records::shape::{Holds, Table};
use cobol_layout_runtime::internal::Schema;

fn leave_out(wanted: &mut [bool], schema: &Schema, item: u32) {
    wanted[item as usize..schema.node(item).end as usize].fill(false);
}

/// Keeps only what a record of one type can have, and leaves out the types that have plans of their own.
pub(super) fn restrict(
    wanted: &mut [bool],
    kind: usize,
    converter: &Converter,
    only: Option<ItemId>,
    without: &[ItemId],
) {
    let schema = converter.layout.catalog().records[kind];
    let is_around =
        |item: u32| only.is_some_and(|(_, own)| schema.lineage(own).any(|outer| outer == item));
    for &(_, other) in without.iter().filter(|other| other.0 == kind && !is_around(other.1)) {
        leave_out(wanted, schema, other);
    }
    let Some((_, index)) = only.filter(|_| !converter.choice.all_redefines) else { return };
    // In a table, each occurrence has an alternative of its own.
    let is_single =
        |item: &u32| schema.lineage(*item).skip(1).all(|outer| schema.node(outer).occurs.is_none());
    for item in schema.lineage(index).filter(is_single) {
        let set = schema
            .node(item)
            .first_alternative
            .into_iter()
            .flat_map(|first| schema.alternatives(first));
        for rival in set.filter(|&rival| rival != item) {
            leave_out(wanted, schema, rival);
        }
    }
}

/// Keeps only a table's own fields: none from an OCCURS in it, and for an OCCURS none from outside it.
pub(super) fn restrict_to_table(wanted: &mut [bool], converter: &Converter, table: &Table) {
    let (catalog, (kind, own)) = (converter.layout.catalog(), table.item);
    let schema = catalog.records[kind];
    let within = if table.holds == Holds::Occurrences { own } else { 0 };
    let around: Vec<(u32, bool)> =
        schema.lineage(within).map(|outer| (outer, wanted[outer as usize])).collect();
    wanted[..within as usize].fill(false);
    wanted[schema.node(within).end as usize..].fill(false);
    for (outer, is_wanted) in around {
        wanted[outer as usize] = is_wanted;
    }
    for item in within + 1..schema.node(within).end {
        let is_foreign = || {
            table.holds == Holds::Unmatched
                && !converter.choice.all_redefines
                && !table.may_have(catalog, (kind, item))
        };
        if wanted[item as usize] && (schema.node(item).occurs.is_some() || is_foreign()) {
            leave_out(wanted, schema, item);
        }
    }
}
