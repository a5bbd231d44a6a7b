//! Finding what an option names, in any of a file's records.

use super::names::Names;
use crate::diagnostic::{Problem, Span, did_you_mean};
use crate::words::is_same;
use cobol_layout_runtime::internal::{Condition, Node};

/// An item, as an index into the records that files hold and one into that record's nodes.
pub(super) type ItemId = (usize, usize);

pub(super) struct Lookup<'a> {
    pub records: Vec<(&'a [Node], &'a Names)>,
}

impl Lookup<'_> {
    pub fn node(&self, (record, index): ItemId) -> &Node {
        &self.records[record].0[index]
    }

    /// The item itself, its parent, and so on up to the record.
    pub fn lineage(&self, found: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(found), |&(record, index)| {
            (index != 0).then(|| (record, self.node((record, index)).parent as usize))
        })
    }

    pub fn items(&self, reference: &str) -> Vec<ItemId> {
        let (parts, mut found) = (Names::split(reference), Vec::new());
        for (record, (nodes, names)) in self.records.iter().enumerate() {
            let in_tree =
                names.find(&parts).into_iter().filter(|&index| index < nodes[0].end as usize);
            found.extend(in_tree.map(|index| (record, index)));
        }
        found
    }

    /// The items that have a level 88 of this name.
    pub fn condition_owners(&self, reference: &str) -> Vec<ItemId> {
        let parts = Names::split(reference);
        let all = self.records.iter().enumerate().flat_map(|(record, (nodes, _))| {
            (0..nodes[0].end as usize).map(move |index| (record, index))
        });
        let is_owner = |&found: &ItemId| {
            let mut around = self.lineage(found);
            self.condition(found, parts[0]).is_some()
                && parts[1..]
                    .iter()
                    .all(|part| around.any(|outer| is_same(self.node(outer).name, part)))
        };
        all.filter(is_owner).collect()
    }

    pub fn condition(&self, owner: ItemId, name: &str) -> Option<&'static Condition> {
        self.node(owner).conditions.iter().find(|condition| is_same(condition.name, name))
    }

    pub fn missing(&self, reference: &str, span: Option<Span>, otherwise: &str) -> Problem {
        let nodes = self.records.iter().flat_map(|(nodes, _)| *nodes);
        let names = nodes.flat_map(|node| {
            node.conditions.iter().map(|condition| condition.name).chain([node.name])
        });
        Problem::new(
            span,
            format!("there is no item `{reference}`"),
            did_you_mean(reference, names, otherwise),
        )
    }

    pub fn ambiguous(&self, reference: &str, found: ItemId) -> Problem {
        let is_88 = !is_same(self.node(found).name, Names::split(reference)[0]);
        let outer = self.lineage(found).nth(usize::from(!is_88)).unwrap_or(found);
        let hint = format!("say which, as in `{reference} OF {}`", self.node(outer).name);
        Problem::new(None, format!("more than one item is called {reference}"), hint)
    }
}
