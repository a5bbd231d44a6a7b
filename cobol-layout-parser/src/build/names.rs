//! Finding items by name.

use crate::words::plain;
use cobol_layout_runtime::internal::Node;
use std::collections::HashMap;

/// An index of one record's item names.
pub struct Names {
    /// Each list is in source order.
    by_name: HashMap<String, Vec<usize>>,
    /// For each node, its name and the index after its last descendant.
    extents: Vec<(&'static str, usize)>,
}

impl Names {
    /// Indexes these nodes.
    pub fn new(nodes: &[Node]) -> Self {
        let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| !node.has(Node::FILLER)) {
            by_name.entry(plain(node.name)).or_default().push(index);
        }
        let mut extents: Vec<_> = nodes.iter().map(|node| (node.name, node.end as usize)).collect();
        extents[0].1 = nodes.len();
        Self { by_name, extents }
    }

    /// The parts of `ZIP OF HOME` or `HOME.ZIP`, innermost first.
    pub fn split(reference: &str) -> Vec<&str> {
        let is_name =
            |word: &&str| !word.eq_ignore_ascii_case("OF") && !word.eq_ignore_ascii_case("IN");
        let words = reference.split_whitespace().filter(is_name);
        let parts: Vec<&str> = words.flat_map(|word| word.rsplit('.')).collect();
        // `IN` by itself names nothing, but callers can count on one part.
        if parts.is_empty() { vec![reference] } else { parts }
    }

    /// The items that a name with its qualifiers, innermost first, can mean.
    pub fn find(&self, parts: &[&str]) -> Vec<usize> {
        let mut found: Option<Vec<usize>> = None;
        for part in parts.iter().rev() {
            let named = self.by_name.get(&plain(part)).map_or(&[][..], Vec::as_slice);
            let below = |&outer: &usize| {
                &named[named.partition_point(|&item| item <= outer)
                    ..named.partition_point(|&item| item < self.extents[outer].1)]
            };
            let mut inner = found.map_or_else(
                || named.to_vec(),
                |outer| outer.iter().flat_map(below).copied().collect(),
            );
            inner.sort_unstable();
            inner.dedup();
            // BAY-1 and BAY_1 can both be there.
            if inner.iter().any(|&item| self.extents[item].0.eq_ignore_ascii_case(part)) {
                inner.retain(|&item| self.extents[item].0.eq_ignore_ascii_case(part));
            }
            found = Some(inner);
        }
        let mut found = found.unwrap_or_default();
        // An elementary 01 stands under a record of the same name.
        if found.starts_with(&[0, 1]) {
            found.remove(0);
        }
        found
    }
}
