//! Where a record's items lie, in terms that do not hang on the maximum of a table that slides.

use crate::items::items;
use cobol_layout_runtime::internal::{Node, Schema};
use std::ops::Range;

pub(super) struct Positions {
    schema: &'static Schema,
    /// By node: the length of one occurrence, and the offset of the first, with every table that slides empty.
    pub least_len: Vec<u32>,
    pub least_offset: Vec<u32>,
    /// In order.
    sliding_tables: Vec<u32>,
    /// The fields and FILLERs by their first byte, each with the furthest end of any so far.
    by_start: Vec<(u32, u32)>,
}

impl Positions {
    pub fn new(schema: &'static Schema) -> Self {
        let count = schema.root().end;
        // By node, how much shorter than their maximum all of its occurrences can be.
        let (mut slid, mut least_len) = (vec![0; count as usize], vec![0; count as usize]);
        for item in (0..count).rev() {
            let (node, at) = (schema.node(item), item as usize);
            least_len[at] =
                node.len - schema.children(item).map(|child| slid[child as usize]).sum::<u32>();
            if node.depends() && !node.has(Node::IN_SET) {
                let least =
                    if node.has(Node::SLIDES) { 0 } else { least_len[at] * node.max_count() };
                slid[at] = node.total_len() - least;
            }
        }
        let mut least_offset = vec![0; count as usize];
        for group in 0..count {
            let mut slid_before = schema.node(group).offset - least_offset[group as usize];
            for child in schema.children(group) {
                least_offset[child as usize] = schema.node(child).offset - slid_before;
                slid_before += slid[child as usize];
            }
        }
        let slides = |&item: &u32| {
            schema.node(item).has(Node::SLIDES) && !schema.node(item).has(Node::IN_SET)
        };
        let sliding_tables = items(schema).filter(slides).collect();
        let mut positions =
            Self { schema, least_len, least_offset, sliding_tables, by_start: Vec::new() };
        let mut fields: Vec<u32> =
            items(schema).filter(|&item| !schema.node(item).has(Node::GROUP)).collect();
        fields.sort_by_key(|&item| positions.least_offset[item as usize]);
        let mut furthest = 0;
        for item in fields {
            furthest = positions.bytes(item).end.max(furthest);
            positions.by_start.push((item, furthest));
        }
        positions
    }

    /// Of all its own occurrences, in the first of each table around it.
    pub fn bytes(&self, item: u32) -> Range<u32> {
        let start = self.least_offset[item as usize];
        start..start + self.schema.node(item).total_len()
    }

    /// The fields and FILLERs that have some of these bytes.
    pub fn fields_in(&self, bytes: Range<u32>) -> impl Iterator<Item = u32> {
        let first = self.by_start.partition_point(|&(_, furthest)| furthest <= bytes.start);
        let candidates = self.by_start[first..].iter().map(|&(item, _)| item);
        candidates
            .take_while(move |&item| self.bytes(item).start < bytes.end)
            .filter(move |&item| bytes.start < self.bytes(item).end)
    }

    /// What an item's position hangs on: the tables that slide before it, and those around it, each with its stride.
    pub fn tables_passed(&self, item: u32) -> Vec<(u32, u32)> {
        let schema = self.schema;
        let before = self.sliding_tables.iter().copied().take_while(|&table| table < item);
        let mut tables: Vec<u32> = before.filter(|&table| schema.node(table).end <= item).collect();
        let repeating: Vec<u32> =
            schema.lineage(item).filter(|&table| schema.node(table).max_count() > 1).collect();
        // Its later occurrences also come after each table that slides within an earlier one.
        if let Some(&outermost) = repeating.last() {
            let within = outermost..schema.node(outermost).end;
            tables.extend(self.sliding_tables.iter().filter(|table| within.contains(table)));
        }
        tables.extend(repeating);
        tables.sort_unstable();
        tables.dedup();
        tables.into_iter().map(|table| (table, self.least_len[table as usize])).collect()
    }
}
