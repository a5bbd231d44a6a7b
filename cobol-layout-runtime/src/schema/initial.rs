//! What a new record holds, and INITIALIZE.

use super::{Node, Place, Schema};

use crate::codec::Format;
use core::convert::Infallible;

impl Schema {
    /// Fills one occurrence of an item, which has room for every table's maximum: with VALUE
    /// clauses, else spaces and zero. FILLER and slack bytes get spaces.
    pub fn write_initial(&self, index: u32, bytes: &mut [u8]) {
        let node = self.node(index);
        if let Some(initial) =
            self.initial_record.get(node.offset as usize..(node.offset + node.len) as usize)
            && !node.has(Node::IN_SET)
        {
            return bytes.copy_from_slice(initial);
        }
        if let Some(value) = node.value {
            return value.store(bytes);
        }
        bytes.fill(self.encoding.space());
        if !node.has(Node::GROUP | Node::FILLER) {
            node.format.clear(bytes);
            // What the copybook has under an amended group.
            for part in &self.nodes[index as usize + 1..node.end.max(index + 1) as usize] {
                if !part.has(Node::IN_SET)
                    && part.occurs.is_none()
                    && let Some(value) = part.value
                {
                    value.store(
                        &mut bytes[(part.offset - node.offset) as usize..][..part.len as usize],
                    );
                }
            }
            return;
        }
        for child in self.children(index).filter(|&child| !self.is_redefinition(child)) {
            let (start, len) =
                ((self.node(child).offset - node.offset) as usize, self.node(child).len as usize);
            let (first, others) =
                bytes[start..][..self.node(child).total_len() as usize].split_at_mut(len);
            self.write_initial(child, first);
            for occurrence in others.chunks_exact_mut(len) {
                occurrence.copy_from_slice(first);
            }
        }
    }

    /// The same for all of an item that a record uses in place of the first of its REDEFINES set.
    /// `bytes` start where the set does.
    pub fn write_alternative(&self, index: u32, bytes: &mut [u8]) {
        let node = self.node(index);
        bytes[..self.node(node.first_alternative.unwrap_or(index)).total_len() as usize]
            .fill(self.encoding.space());
        for occurrence in bytes[..node.total_len() as usize].chunks_exact_mut(node.len as usize) {
            self.write_initial(index, occurrence);
        }
    }

    /// The first field of this item whose VALUE cannot be worked out, and that is not `given` another.
    pub fn missing_value(
        &self,
        index: u32,
        is_given: &impl Fn(u32) -> bool,
    ) -> Option<&'static Node> {
        let node = self.node(index);
        if !node.has(Node::UNKNOWN_VALUE) || is_given(index) {
            return None;
        }
        if !node.has(Node::GROUP) {
            return Some(node);
        }
        let is_replaced = |child: u32| {
            self.node(child).first_alternative.is_some()
                && self.alternatives(child).skip(1).any(is_given)
        };
        let mut stored = self
            .children(index)
            .filter(|&child| !self.is_redefinition(child) && !is_replaced(child));
        stored.find_map(|child| self.missing_value(child, is_given))
    }

    /// Whether a new record has a VALUE in this item: its own, or that of a group around it.
    pub fn has_value(&self, index: u32) -> bool {
        self.lineage(index).any(|item| self.node(item).value.is_some())
    }

    /// The counts and null indicators, whose values a writer works out from other items.
    pub fn worked_out(&self) -> impl Iterator<Item = u32> + use<> {
        (0..).zip(self.nodes).flat_map(|(index, node)| {
            let indicators =
                node.switches().iter().chain(node.null_when).map(|switch| switch.indicator);
            indicators
                .filter(move |&item| item != index)
                .chain(node.has(Node::COUNTER).then_some(index))
        })
    }

    /// Whether this text is redefined by a packed or binary item that no rule chooses. Low-values at the text's end
    /// may then be no padding: 256 is `01 00`.
    pub fn ends_in_hidden_number(&self, index: u32) -> bool {
        let node = self.node(index);
        if !node.has(Node::IN_SET) || !matches!(node.format, Format::Text(_)) {
            return false;
        }
        let is_hidden_number = |item: u32| {
            let other = self.node(item);
            !other.has(Node::GROUP | Node::FILLER)
                && !other.format.is_characters()
                && other.offset < node.offset + node.len
        };
        let firsts =
            self.lineage(index).filter(|&item| self.node(item).first_alternative == Some(item));
        let others = firsts
            .filter(|&first| !self.is_ruled(first))
            .flat_map(|first| self.alternatives(first).skip(1));
        others.flat_map(|other| other..self.node(other).end).any(is_hidden_number)
    }

    pub fn is_redefinition(&self, index: u32) -> bool {
        self.node(index).first_alternative.is_some_and(|first| first != index)
    }
}

impl Place {
    /// INITIALIZE, except that counts keep their values, since the layout hangs on them.
    pub fn initialize(&self, mut bytes: &mut [u8]) {
        let enter = |place: &Self, _: &[u8]| {
            Ok::<bool, Infallible>(!self.schema.is_redefinition(place.index))
        };
        let Ok(()) = self.walk(&mut bytes, &enter, &mut |place, bytes| {
            let (node, range) = (place.node(), place.range(bytes));
            let is_left_alone = node.has(
                Node::GROUP | Node::FILLER | Node::POINTER | Node::COUNTER | Node::HOLDS_COUNTED,
            );
            if !is_left_alone && let Some(field) = bytes.get_mut(range) {
                node.format.clear(field);
            }
            Ok(())
        });
    }

    /// In an expanded record, makes a new occurrence of this item.
    pub fn renew(&self, expanded: &mut [u8]) {
        let field = self.range(expanded);
        self.schema.write_initial(self.index, &mut expanded[field]);
    }
}
