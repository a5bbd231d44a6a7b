//! Each item's key in JSON, which columns are named after too.

use super::Draft;
use crate::intern::Intern;
use cobol_layout_runtime::internal::Node;
use std::collections::{HashMap, HashSet};

pub(super) fn assign(draft: &mut Draft) {
    let mut members: HashMap<usize, Vec<usize>> = HashMap::new();
    for index in 1..draft.tree_len() {
        let node = &draft.nodes[index];
        let has_named_items =
            || draft.nodes[index..node.end as usize].iter().any(|item| !item.has(Node::FILLER));
        if !node.is_transparent() && has_named_items() {
            let owner =
                draft.lineage(index).skip(1).find(|&group| !draft.nodes[group].is_transparent());
            members.entry(owner.unwrap_or(0)).or_default().push(index);
        }
    }
    for members in members.into_values() {
        let names: HashSet<&str> = members.iter().map(|&member| draft.nodes[member].name).collect();
        let mut last_numbers: HashMap<&str, usize> = HashMap::new();
        for member in members {
            let name = draft.nodes[member].name;
            let number = last_numbers.entry(name).or_default();
            *number = (*number + 1..)
                .find(|number| *number == 1 || !names.contains(format!("{name}-{number}").as_str()))
                .unwrap_or(0);
            draft.nodes[member].key =
                if *number == 1 { name } else { format!("{name}-{number}").intern() };
        }
    }
}
