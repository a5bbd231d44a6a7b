//! Whether two groups have the same layout, at compile time. Names and the way that items are grouped do not count.

use super::message::Message;
use crate::schema::{Node, Schema};

/// The items of a group that give its bytes a meaning.
#[derive(Clone, Copy)]
struct Items {
    schema: &'static Schema,
    group: u32,
    index: u32,
}

impl Items {
    /// At the next elementary item or table, or else at the group's end.
    const fn next(mut self) -> Self {
        self.index += 1;
        while let Some(node) = self.node()
            && node.has(Node::GROUP)
            && node.occurs.is_none()
        {
            self.index += 1;
        }
        self
    }

    const fn node(self) -> Option<&'static Node> {
        if self.index < self.schema.node(self.group).end {
            Some(self.schema.node(self.index))
        } else {
            None
        }
    }

    /// Its offset in the group, its length, its count and its format.
    const fn summary(self, node: &Node) -> u128 {
        let offset = node.offset - self.schema.node(self.group).offset;
        let meaning = u32::from_le_bytes(self.schema.meanings.as_chunks().0[self.index as usize]);
        (offset as u128) << 96
            | (node.len as u128) << 64
            | (node.max_count() as u128) << 32
            | meaning as u128
    }

    const fn words(self) -> [&'static str; 3] {
        match self.node() {
            Some(node) if node.picture.is_empty() => [node.name, "", ""],
            Some(node) => [node.name, " ", node.picture],
            None => ["the end", "", ""],
        }
    }
}

/// Names the first item that differs.
pub const fn layout_difference(
    (schema, group): (&'static Schema, u32),
    (other_schema, other_group): (&'static Schema, u32),
) -> Option<Message> {
    let mut ours = Items { schema, group, index: group }.next();
    let mut theirs = Items { schema: other_schema, group: other_group, index: other_group }.next();
    let (top, other_top) = (schema.node(group), other_schema.node(other_group));
    loop {
        match (ours.node(), theirs.node()) {
            (None, None) if top.len == other_top.len => return None,
            (Some(one), Some(other)) if ours.summary(one) == theirs.summary(other) => {
                (ours, theirs) = (ours.next(), theirs.next());
            }
            _ => break,
        }
    }
    let ([name, gap, picture], [other_name, other_gap, other_picture]) =
        (ours.words(), theirs.words());
    Some(Message::join(&[
        top.name,
        " cannot be viewed as ",
        other_top.name,
        ": it has ",
        name,
        gap,
        picture,
        " where that has ",
        other_name,
        other_gap,
        other_picture,
        "\nhelp: each item must have the same place, picture, usage and count, under the same options; to copy by \
         name, use `assign_corresponding`",
    ]))
}
