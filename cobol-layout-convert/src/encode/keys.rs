//! What encoding works out once for a record type.

use crate::json::quoted;
use cobol_layout_runtime::internal::Schema;
use std::collections::HashMap;

/// A group's keys.
#[derive(Default)]
pub(super) struct Members {
    /// Each member's node and `"KEY":`, in the order that `convert` prints them.
    pub in_order: Vec<(u32, Box<[u8]>)>,
    pub positions: HashMap<&'static str, usize>,
}

pub(super) struct RecordKeys {
    pub schema: &'static Schema,
    /// By node.
    pub members: Vec<Members>,
    pub expanded: Vec<u8>,
    pub truncates: bool,
}

impl RecordKeys {
    pub fn new(schema: &'static Schema, truncates: bool) -> Self {
        let members = |group: u32| {
            let keyed =
                || schema.reachable(group).filter(|&item| !schema.node(item).key.is_empty());
            let in_order = keyed()
                .map(|item| (item, (quoted(schema.node(item).key) + ":").into_bytes().into()))
                .collect();
            Members {
                in_order,
                positions: keyed()
                    .enumerate()
                    .map(|(position, item)| (schema.node(item).key, position))
                    .collect(),
            }
        };
        Self {
            schema,
            members: (0..schema.root().end).map(members).collect(),
            expanded: schema.new_expanded(),
            truncates,
        }
    }
}
