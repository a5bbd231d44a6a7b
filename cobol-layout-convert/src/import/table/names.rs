//! What a column's name stands for.
//!
//! `LINE[0].PRICE` is the name that `convert` writes. It is also found as `line_0_price` or `Line[0].Price`,
//! and `HOME.ZIP` as `zip` if no other field is called that.

use crate::import::keys::plain;
use cobol_layout_runtime::internal::{Node, Schema};
use std::collections::HashMap;

#[derive(Clone)]
pub(in crate::import) struct NamedField {
    pub index: u32,
    /// One for each table on the way, outermost first. If the item itself is a table, it may have none.
    pub positions: Vec<usize>,
    pub is_whole_table: bool,
    /// The name as `convert` would spell it.
    pub path: String,
    /// How many groups the name leaves out.
    omitted: usize,
}

pub(in crate::import) struct Names {
    schema: &'static Schema,
    /// By group and plain key, the items below that group and in no table below it.
    below: HashMap<(u32, String), Vec<u32>>,
}

impl Names {
    pub fn new(schema: &'static Schema) -> Self {
        let mut below: HashMap<_, Vec<u32>> = HashMap::new();
        for index in (1..schema.root().end).filter(|&index| !schema.node(index).key.is_empty()) {
            let key = plain(schema.node(index).key);
            for group in schema.lineage(index).skip(1) {
                below.entry((group, key.clone())).or_default().push(index);
                if schema.node(group).occurs.is_some() {
                    break;
                }
            }
        }
        Self { schema, below }
    }

    /// Whether a name, with or without the record's before it, is a field's.
    pub fn has(&self, name: &str) -> bool {
        let is_field = |found: &NamedField| !self.schema.node(found.index).has(Node::GROUP);
        [Some(name), self.without_record(name)]
            .into_iter()
            .flatten()
            .any(|name| self.find(0, name).iter().any(is_field))
    }

    /// What follows the record's name.
    pub(super) fn without_record<'a>(&self, name: &'a str) -> Option<&'a str> {
        let root = plain(self.schema.root().name);
        let mut cuts =
            name.match_indices(['.', '_', '-', ' ']).map(|(at, _)| (&name[..at], &name[at + 1..]));
        cuts.find(|(head, _)| plain(head) == root).map(|(_, rest)| rest)
    }

    /// The best readings of a name within a group. More than one means that it is ambiguous.
    pub(super) fn find(&self, group: u32, name: &str) -> Vec<NamedField> {
        let start = NamedField {
            index: group,
            positions: Vec::new(),
            is_whole_table: false,
            path: String::new(),
            omitted: 0,
        };
        let mut all = Vec::new();
        self.follow(&start, &plain(name), &mut all);
        let rank = |found: &NamedField| {
            (
                found.path != name.trim(),
                !found.path.eq_ignore_ascii_case(name.trim()),
                found.omitted > 0,
            )
        };
        let best = all.iter().map(rank).min();
        all.retain(|found| Some(rank(found)) == best);
        all
    }

    fn follow(&self, from: &NamedField, words: &str, all: &mut Vec<NamedField>) {
        if words.is_empty() {
            return all.extend((!from.path.is_empty()).then(|| from.clone()));
        }
        for end in words.match_indices('-').map(|(at, _)| at).chain([words.len()]) {
            let rest = words.get(end + 1..).unwrap_or_default();
            for &index in
                self.below.get(&(from.index, words[..end].to_owned())).into_iter().flatten()
            {
                let mut found = self.step(from, index);
                let (position, after) = rest.split_once('-').unwrap_or((rest, ""));
                match (self.schema.node(index).occurs, position.parse::<usize>()) {
                    (None, _) => self.follow(&found, rest, all),
                    (Some(_), _) if rest.is_empty() => {
                        all.push(NamedField { is_whole_table: true, ..found })
                    }
                    (Some(occurs), Ok(position)) if position < occurs.max as usize => {
                        found.positions.push(position);
                        found.path += &format!("[{position}]");
                        self.follow(&found, after, all);
                    }
                    _ => {}
                }
            }
        }
    }

    fn step(&self, from: &NamedField, index: u32) -> NamedField {
        let between = self.schema.lineage(index).take_while(|&item| item != from.index);
        let mut keys: Vec<&str> =
            between.map(|item| self.schema.node(item).key).filter(|key| !key.is_empty()).collect();
        let omitted = from.omitted + keys.len() - 1;
        keys.extend(Some(from.path.as_str()).filter(|path| !path.is_empty()));
        keys.reverse();
        NamedField {
            index,
            positions: from.positions.clone(),
            is_whole_table: false,
            path: keys.join("."),
            omitted,
        }
    }
}
