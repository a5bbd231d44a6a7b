//! Which item of one record is which of another.
//!
//! Items pair by name within groups that have paired, and then by any name that each record has only once.
//! A table pairs as the items in it do, and FILLER by the named item before it.

use super::renames::{Renames, spelling};
use crate::items::{items, only, qualified_names};
use cobol_layout_runtime::internal::{Catalog, Node, Schema};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::Hash;

pub(crate) struct Pairing {
    pub old: &'static Schema,
    pub new: &'static Schema,
    /// By node of the old record, and of the new.
    pub successors: Vec<Option<u32>>,
    pub predecessors: Vec<Option<u32>>,
    /// Items of one name that are not in the same tables: the new one, by the old.
    pub misfits: BTreeMap<u32, u32>,
    /// By node of each record, with as many of its groups as make it unique.
    pub old_names: Vec<String>,
    pub new_names: Vec<String>,
    /// Both have the same items in the same order.
    pub is_one_copybook: bool,
    renames: Renames,
}

/// For each old record type, the new one of its name; or the only one, whatever its name.
pub(crate) fn pair_records(old: &Catalog, new: &Catalog, renames: &Renames) -> Vec<Option<usize>> {
    let only_type = |catalog: &Catalog| {
        only((0..catalog.records.len()).filter(|&kind| catalog.can_choose(kind)))
    };
    let names = |catalog: &Catalog| {
        catalog.records.iter().map(|schema| renames.spelling(schema.root())).zip(0..).collect()
    };
    let new_names = new.records.iter().map(|schema| spelling(schema.root())).zip(0..).collect();
    let mut kinds = vec![None; old.records.len()];
    for (from, to) in in_order(names(old), new_names) {
        kinds[from] = Some(to);
    }
    if let (Some(from), Some(to)) = (only_type(old), only_type(new))
        && kinds[from].is_none()
        && !kinds.contains(&Some(to))
    {
        kinds[from] = Some(to);
    }
    kinds
}

/// Pairs the first of each key with the first, the second with the second, and so on.
fn in_order<Key: Eq + Hash, T>(old: Vec<(Key, T)>, new: Vec<(Key, T)>) -> Vec<(T, T)> {
    let mut waiting: HashMap<Key, VecDeque<T>> = HashMap::new();
    for (key, item) in new {
        waiting.entry(key).or_default().push_back(item);
    }
    old.into_iter()
        .filter_map(|(key, item)| Some((item, waiting.get_mut(&key)?.pop_front()?)))
        .collect()
}

/// The tables that an item is, or is in, innermost first.
fn tables(schema: &'static Schema, item: u32) -> Vec<u32> {
    schema.lineage(item).filter(|&outer| schema.node(outer).occurs.is_some()).collect()
}

impl Pairing {
    pub fn new(old: &'static Schema, new: &'static Schema, renames: &Renames) -> Self {
        let outline = |schema: &'static Schema| {
            let parts = |node: &'static Node| {
                (node.name, node.end, node.has(Node::GROUP), node.occurs.is_some())
            };
            schema.nodes[..schema.root().end as usize].iter().map(parts)
        };
        let mut pairing = Self {
            old,
            new,
            successors: vec![None; old.nodes.len()],
            predecessors: vec![None; new.nodes.len()],
            misfits: BTreeMap::new(),
            old_names: qualified_names(old),
            new_names: qualified_names(new),
            is_one_copybook: renames.is_empty() && outline(old).eq(outline(new)),
            renames: renames.clone(),
        };
        if pairing.is_one_copybook {
            for item in items(old) {
                pairing.join(item, item);
            }
        } else {
            pairing.pair_records();
            pairing.pair_unique_names();
            pairing.part_regrouped();
            pairing.pair_fillers();
        }
        pairing
    }

    pub fn successor(&self, old: u32) -> Option<u32> {
        self.successors[old as usize]
    }

    pub fn predecessor(&self, new: u32) -> Option<u32> {
        self.predecessors[new as usize]
    }

    /// Whether one of the two is a group and the other is not, so that the group's bytes move as a whole.
    pub fn is_regrouped(&self, old: u32) -> bool {
        self.successor(old).is_some_and(|new| {
            self.old.node(old).has(Node::GROUP) != self.new.node(new).has(Node::GROUP)
        })
    }

    /// The named fields that have no successor.
    pub fn dropped(&self) -> impl Iterator<Item = u32> {
        items(self.old).filter(|&item| {
            !self.old.node(item).has(Node::GROUP | Node::FILLER)
                && self.successor(item).is_none()
                && !self.old.lineage(item).any(|outer| self.is_regrouped(outer))
                && !self.misfits.contains_key(&item)
        })
    }

    /// The named fields of the new record that have no predecessor.
    pub fn added(&self) -> impl Iterator<Item = u32> {
        let is_regrouped =
            |new: u32| self.predecessor(new).is_some_and(|old| self.is_regrouped(old));
        items(self.new).filter(move |&item| {
            !self.new.node(item).has(Node::GROUP | Node::FILLER)
                && self.predecessor(item).is_none()
                && !self.new.lineage(item).any(is_regrouped)
        })
    }

    fn join(&mut self, old: u32, new: u32) {
        (self.successors[old as usize], self.predecessors[new as usize]) = (Some(new), Some(old));
    }

    fn pair_records(&mut self) {
        let (old, new) = (self.old.root(), self.new.root());
        if old.has(Node::GROUP) == new.has(Node::GROUP)
            || self.renames.spelling(old) == spelling(new)
        {
            self.pair(0, 0);
        }
    }

    /// Pairs two items, the tables around them, and their members.
    fn pair(&mut self, old: u32, new: u32) {
        let (old_tables, new_tables) = (tables(self.old, old), tables(self.new, new));
        let is_free = |(&old, &new): (&u32, &u32)| {
            self.successor(old).is_none_or(|known| known == new)
                && self.predecessor(new).is_none_or(|known| known == old)
        };
        if old_tables.len() != new_tables.len() || !old_tables.iter().zip(&new_tables).all(is_free)
        {
            if !self.old.node(old).has(Node::GROUP) {
                self.misfits.entry(old).or_insert(new);
            }
        } else {
            // `A OCCURS 3` can become `ROW OCCURS 3` with A in it. The tables are then known by their fields.
            if old_tables.first().is_some_and(|&table| table == old)
                == new_tables.first().is_some_and(|&table| table == new)
            {
                for (&old, &new) in old_tables.iter().zip(&new_tables) {
                    self.join(old, new);
                }
                self.join(old, new);
            } else if !self.old.node(old).has(Node::GROUP) {
                self.misfits.entry(old).or_insert(new);
            }
        }
        let members = |schema: &'static Schema, group: u32, spelling: &dyn Fn(&Node) -> String| {
            let is_named = |&item: &u32| {
                schema.node(group).has(Node::GROUP) && !schema.node(item).has(Node::FILLER)
            };
            schema
                .reachable(group)
                .filter(is_named)
                .map(|item| (spelling(schema.node(item)), item))
                .collect()
        };
        for (old, new) in in_order(
            members(self.old, old, &|node| self.renames.spelling(node)),
            members(self.new, new, &spelling),
        ) {
            if self.successor(old).is_none() && self.predecessor(new).is_none() {
                self.pair(old, new);
            }
        }
    }

    fn pair_unique_names(&mut self) {
        let unique = |schema: &'static Schema, spelling: &dyn Fn(&Node) -> String| {
            let named = || items(schema).filter(|&item| !schema.node(item).has(Node::FILLER));
            let mut counts: HashMap<String, usize> = HashMap::new();
            for item in named() {
                *counts.entry(spelling(schema.node(item))).or_default() += 1;
            }
            named()
                .map(|item| (spelling(schema.node(item)), item))
                .filter(|(name, _)| counts[name] == 1)
                .collect()
        };
        for (old, new) in in_order(
            unique(self.old, &|node| self.renames.spelling(node)),
            unique(self.new, &spelling),
        ) {
            let is_free = self.successor(old).is_none() && self.predecessor(new).is_none();
            if is_free && !self.misfits.contains_key(&old) {
                self.pair(old, new);
            }
        }
    }

    /// A group whose members have paired by themselves does not move as a whole too.
    fn part_regrouped(&mut self) {
        for old in items(self.old) {
            let Some(new) = self.successor(old) else { continue };
            if !self.is_regrouped(old) {
                continue;
            }
            let has_pairs = (old + 1..self.old.node(old).end)
                .any(|item| self.successor(item).is_some())
                || (new + 1..self.new.node(new).end).any(|item| self.predecessor(item).is_some());
            if has_pairs && self.old.node(old).occurs.is_none() {
                (self.successors[old as usize], self.predecessors[new as usize]) = (None, None);
            }
        }
    }

    fn pair_fillers(&mut self) {
        // Each FILLER, by the new record's index for the last paired item before it and for its parent.
        let anchored = |schema: &'static Schema, in_new: &dyn Fn(u32) -> Option<u32>| {
            let (mut fillers, mut last) = (Vec::new(), None);
            for item in items(schema) {
                let node = schema.node(item);
                if node.has(Node::FILLER) && !node.has(Node::GROUP) {
                    let parent = schema.lineage(item).find_map(in_new);
                    let value = node.value.map(|value| {
                        let mut bytes = vec![0; node.len as usize];
                        value.store(&mut bytes);
                        format!("{:?}", node.format.read(&bytes))
                    });
                    fillers.push((
                        (last, parent, value, node.occurs.is_some(), schema.is_redefinition(item)),
                        item,
                    ));
                }
                last = in_new(item).or(last);
            }
            fillers
        };
        let old = anchored(self.old, &|item| self.successor(item));
        let new = anchored(self.new, &|item| self.predecessor(item).map(|_| item));
        for (old, new) in in_order(old, new) {
            let around =
                |schema: &'static Schema, item: u32| tables(schema, schema.node(item).parent);
            let successors = around(self.old, old).into_iter().map(|table| self.successor(table));
            let is_in_whole = self.old.lineage(old).any(|outer| self.is_regrouped(outer));
            if successors.eq(around(self.new, new).into_iter().map(Some)) && !is_in_whole {
                self.join(old, new);
            }
        }
    }
}
