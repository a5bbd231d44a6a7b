//! A record's items: which there are, and what to call them.

use cobol_layout_runtime::internal::{Catalog, Fitted, Node, Place, Schema};
use std::collections::HashMap;

/// An item, as an index into the catalog's records and one into that record's nodes.
pub(crate) type ItemId = (usize, u32);

/// A record's items, without what the copybook has under an amended group.
pub(crate) fn items(schema: &'static Schema) -> impl Iterator<Item = u32> {
    let next = move |&item: &u32| {
        let node = schema.node(item);
        let next = if node.has(Node::GROUP) { item + 1 } else { node.end.max(item + 1) };
        (next < schema.root().end).then_some(next)
    };
    std::iter::successors(Some(0), next)
}

/// By node: `ZIP OF HOME`, with only as much as tells it from others of its name.
pub(crate) fn qualified_names(schema: &'static Schema) -> Vec<String> {
    let mut names: Vec<String> = schema.nodes.iter().map(|node| node.name.to_owned()).collect();
    // Each item whose name may still be shared, with the outermost group in that name so far.
    let mut open: Vec<(u32, u32)> = items(schema).map(|item| (item, item)).collect();
    while !open.is_empty() {
        let mut counts: HashMap<String, usize> = HashMap::new();
        for &(item, _) in &open {
            *counts.entry(names[item as usize].clone()).or_default() += 1;
        }
        open.retain(|&(item, outermost)| outermost != 0 && counts[&names[item as usize]] > 1);
        for (item, outermost) in &mut open {
            *outermost = schema.node(*outermost).parent;
            names[*item as usize] += &format!(" OF {}", schema.node(*outermost).name);
        }
    }
    names
}

/// By node, whether it is a count or a null indicator, whose value a writer works out from other items.
pub(crate) fn worked_out(schema: &'static Schema) -> Vec<bool> {
    let mut found: Vec<bool> = schema.nodes.iter().map(|node| node.has(Node::COUNTER)).collect();
    for (index, node) in (0..).zip(schema.nodes) {
        for switch in node.switches().iter().chain(node.null_when) {
            found[switch.indicator as usize] |= switch.indicator != index;
        }
    }
    found
}

/// The one item, if there is exactly one.
pub(crate) fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    match (items.next(), items.next()) {
        (Some(item), None) => Some(item),
        _ => None,
    }
}

/// Whether a record can be of both types: no REDEFINES set has them on different sides.
pub(crate) fn overlap(
    catalog: &Catalog,
    (kind, first): ItemId,
    (other_kind, second): ItemId,
) -> bool {
    let schema = catalog.records[kind];
    let are_rivals = |one: u32, other: u32| {
        one != other
            && schema
                .node(one)
                .first_alternative
                .is_some_and(|set| schema.node(other).first_alternative == Some(set))
    };
    kind == other_kind
        && !schema
            .lineage(first)
            .any(|one| schema.lineage(second).any(|other| are_rivals(one, other)))
}

/// The tables that an item is, or is in, outermost first.
pub(crate) fn tables_around(schema: &Schema, item: u32) -> Vec<u32> {
    let mut tables: Vec<u32> =
        schema.lineage(item).filter(|&outer| schema.node(outer).occurs.is_some()).collect();
    tables.reverse();
    tables
}

/// An item's bytes, if the record has it. A record that did not fit may have only some, and a null has none.
#[inline]
pub(crate) fn own_bytes<'a>(
    catalog: &Catalog,
    record: &Fitted<'a>,
    (kind, index): ItemId,
) -> Option<&'a [u8]> {
    let node = catalog.records[kind].node(index);
    if kind != record.kind {
        return None;
    }
    let mut range = node.offset as usize..(node.offset + node.len) as usize;
    if node.has(Node::IN_SET | Node::MOVES | Node::HOLDS_COUNTED) || node.null_when.is_some() {
        let root = Some(catalog.root(record)).filter(|root| root.has(record.bytes, index))?;
        let place = if index == 0 { root } else { root.child(record.bytes, index) };
        range = if place.is_null(record.bytes) { 0..0 } else { place.range(record.bytes) };
    }
    Some(&record.bytes[range.start.min(record.bytes.len())..range.end.min(record.bytes.len())])
}

/// From a record or an occurrence, an item that is in no table below it. `None` if it is in an alternative that is not
/// chosen.
#[inline]
pub(crate) fn chosen_place(scope: &Place, bytes: &[u8], item: u32) -> Option<Place> {
    let schema = scope.schema;
    let below = || schema.lineage(item).take_while(|&outer| outer != scope.index);
    let mut alternatives = below().filter(|&outer| schema.node(outer).first_alternative.is_some());
    let is_there = !schema.node(item).has(Node::IN_SET)
        || alternatives.all(|outer| scope.child(bytes, outer).is_chosen(bytes));
    is_there.then(|| if item == scope.index { *scope } else { scope.child(bytes, item) })
}
