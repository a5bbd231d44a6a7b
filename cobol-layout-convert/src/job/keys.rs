//! The keys that `names` and `filler` give to items.
//!
//! Every format, read or written, takes an item's name from its key and passes over FILLER that has none. So a layout
//! with other keys is all that those two settings need.

use crate::items::items;
use crate::{Converter, Filler, Naming};
use cobol_layout_parser::internal::Intern;
use cobol_layout_runtime::internal::{Format, Node, Schema};
use std::collections::HashSet;

impl Converter {
    pub(crate) fn assign_keys(&mut self) {
        if let Some(given) = self.given_layout.take() {
            self.layout = given;
        }
        if (self.form.naming, self.form.filler) != Default::default() {
            let keyed = self
                .layout
                .with_nodes(|schema| with_keys(schema, self.form.naming, self.form.filler));
            self.given_layout = Some(std::mem::replace(&mut self.layout, keyed));
        }
    }
}

fn with_keys(schema: &'static Schema, naming: Naming, filler: Filler) -> Vec<Node> {
    let mut nodes = schema.nodes.to_vec();
    let is_object = |&item: &u32| {
        item == 0 || (schema.node(item).has(Node::GROUP) && !schema.node(item).is_transparent())
    };
    for group in items(schema).filter(is_object) {
        let members =
            schema.reachable(group).filter(|&member| !schema.node(member).is_transparent());
        let (named, unnamed): (Vec<u32>, Vec<u32>) =
            members.partition(|&member| !schema.node(member).key.is_empty());
        let mut taken = HashSet::new();
        for member in named {
            let node = &mut nodes[member as usize];
            node.key = naming.free(node.key, |key| !taken.contains(key)).intern();
            taken.insert(node.key);
        }
        if filler == Filler::Drop {
            continue;
        }
        let numbered = (2..).map(|number| format!("FILLER-{number}"));
        let keys = ["FILLER".to_owned()].into_iter().chain(numbered).map(|key| naming.spell(&key));
        for (member, key) in
            unnamed.into_iter().zip(keys.filter(|key| !taken.contains(key.as_str())))
        {
            let node = &mut nodes[member as usize];
            node.key = key.intern();
            if !node.has(Node::GROUP) {
                (node.declared, node.format) =
                    (Some(schema.node(member).declared_format()), Format::Bytes);
            }
        }
    }
    // In a file of several 01s, this is the name of each one's column.
    nodes[0].key = naming.spell(nodes[0].name).intern();
    nodes
}
