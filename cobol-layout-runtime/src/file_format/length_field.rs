//! Finding the field that holds each record's length.

use crate::error::{Error, Fault};
use crate::schema::{Catalog, Node};

/// The field, and what a record has beyond its value. `LEN-4` is a field of that name if there is one, and else 4 less
/// than `LEN`.
pub fn find_length_field(catalog: &Catalog, given: &str) -> Result<(&'static Node, i32), Error> {
    let adjusted = || {
        let (name, extra) = given.split_at(given.rfind(['+', '-'])?);
        Some((find(catalog, name)?, extra.replace(' ', "").parse::<i32>().ok()?))
    };
    let found = find(catalog, given).map(|field| (field, 0)).or_else(adjusted);
    found.ok_or(Error::new(Fault::NoLengthField))
}

/// The whole number that `NAME` or `NAME OF GROUP` means. Several records may have it, at one place.
fn find(catalog: &Catalog, reference: &str) -> Option<&'static Node> {
    let is_named = |node: &Node, name: &str| {
        node.name.replace('_', "-").eq_ignore_ascii_case(&name.replace('_', "-"))
    };
    let names = || reference.split_whitespace().step_by(2);
    let mut found: Option<&'static Node> = None;
    for schema in catalog.records {
        for (index, node) in (0..schema.root().end).zip(schema.nodes) {
            if node.has(Node::GROUP) || !is_named(node, names().next()?) {
                continue;
            }
            let mut around = schema.lineage(index);
            if !names().all(|name| around.any(|outer| is_named(schema.node(outer), name))) {
                continue;
            }
            let first = *found.get_or_insert(node);
            let is_whole = node.format.fixed_point().is_some_and(|codec| codec.digits().scale == 0);
            if !is_whole
                || node.has(Node::MOVES)
                || (first.offset, first.format) != (node.offset, node.format)
            {
                return None;
            }
        }
    }
    let mut joining_words = reference.split_whitespace().skip(1).step_by(2);
    if joining_words.all(|word| ["OF", "IN"].contains(&&*word.to_uppercase())) {
        found
    } else {
        None
    }
}
