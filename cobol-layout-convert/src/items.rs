//! A record's items: which there are, and what to call them.

use crate::Error;
use cobol_layout_parser::internal::{Names, matches_wildcard, nearest};
use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{
    Catalog, Encoding, Fault, Fitted, Literal, Node, Place, Schema, Value,
};
use std::collections::{HashMap, HashSet};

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
    let mut found = vec![false; schema.nodes.len()];
    for item in schema.worked_out() {
        found[item as usize] = true;
    }
    found
}

/// Whether a field's bytes say more than its copybook does: they are not blank, its VALUE, or a numeric zero.
pub(crate) fn holds_data(node: &Node, bytes: &[u8]) -> bool {
    let is_value = |value: Literal| {
        let mut expected = value.bytes.iter().chain(value.pad.iter().cycle());
        bytes.iter().all(|byte| expected.next() == Some(byte))
    };
    let is_blank = match node.format.read(bytes) {
        Ok(Value::Text(text)) => text.is_empty() || is_padding(bytes),
        Ok(Value::Number(number)) => {
            number.magnitude == 0 || (node.has(Node::FILLER) && is_padding(bytes))
        }
        Ok(Value::Bytes(_)) => is_padding(bytes),
        other => other == Err(Fault::Blank) || bytes.iter().all(|&byte| byte == 0),
    };
    !is_blank && !node.value.is_some_and(is_value)
}

/// Whether they are all low-values, all high-values, or all the spaces of ASCII or of EBCDIC.
fn is_padding(bytes: &[u8]) -> bool {
    matches!(bytes.first(), None | Some(0 | 0x20 | 0x40 | 0xFF))
        && bytes.iter().all(|&byte| byte == bytes[0])
}

/// Whether bytes that no item has are more than spaces and low-values, or high-values.
pub(crate) fn is_data(bytes: &[u8], encoding: Encoding) -> bool {
    !Text::new(bytes, encoding.charset()).is_empty() && !bytes.iter().all(|&byte| byte == 0xFF)
}

/// Some of a layout's fields.
#[derive(Clone, Default)]
pub(crate) struct FieldSet(HashSet<usize>);

impl FieldSet {
    /// Those that a setting names: as in `ZIP OF HOME`, by their group, or with `*` for any characters.
    pub fn named(catalog: &Catalog, references: &[String], purpose: &str) -> Result<Self, Error> {
        let (mut fields, plain) =
            (HashSet::new(), |name: &str| name.to_uppercase().replace('_', "-"));
        if references.is_empty() {
            return Ok(Self(fields));
        }
        let indexes: Vec<Names> =
            catalog.records.iter().map(|schema| Names::new(schema.nodes)).collect();
        for reference in references {
            let (pattern, mut is_found) = (plain(reference), false);
            for (schema, names) in catalog.records.iter().zip(&indexes) {
                let is_match = |&item: &usize| {
                    item > 0 && matches_wildcard(&pattern, &plain(schema.nodes[item].name))
                };
                let found = if pattern.contains('*') {
                    (0..schema.nodes.len()).filter(is_match).collect()
                } else {
                    names.find(&Names::split(reference))
                };
                for item in found {
                    let end = (schema.nodes[item].end as usize).max(item + 1);
                    fields.extend(schema.nodes[item..end].iter().map(address));
                    is_found = true;
                }
            }
            if !is_found {
                let names =
                    catalog.records.iter().flat_map(|schema| schema.nodes).map(|node| node.name);
                let hint = nearest(reference, names).map(|name| format!("; did you mean {name}?"));
                return Err(Error::unknown_item(reference, purpose, &hint.unwrap_or_default()));
            }
        }
        Ok(Self(fields))
    }

    pub fn has(&self, node: &Node) -> bool {
        self.0.contains(&address(node))
    }
}

/// What tells a node from one that is equal to it.
fn address(node: &Node) -> usize {
    std::ptr::from_ref(node).addr()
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
