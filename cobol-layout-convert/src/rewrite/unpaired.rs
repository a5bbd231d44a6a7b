//! The fields that only one of the two copybooks has.

use crate::compare::pairing::Pairing;
use crate::items::{holds_data, worked_out};
use crate::job::changes::{Cause, Noted};
use cobol_layout_runtime::internal::{Node, Place, Schema};
use std::ops::Range;

/// Fields that are dropped or new in just the same records.
pub(super) struct Unpaired {
    /// The ruled alternative that a record must have for this to happen to it, or 0.
    pub within: u32,
    pub changes: Vec<Noted>,
}

#[derive(Default)]
pub(super) struct UnpairedFields {
    /// By alternative of the old record, and of the new.
    pub dropped: Vec<Unpaired>,
    pub added: Vec<Unpaired>,
    pub dropped_names: Vec<String>,
    /// The old items that are dropped though no setting names them, if the new record has a field that is new.
    maybe_renamed: Vec<u32>,
    /// Of the fields that lose their names and keep their bytes.
    pub remarks: Vec<String>,
}

impl UnpairedFields {
    pub fn new(pairing: &Pairing, is_ignored: impl Fn(&Node) -> bool) -> Self {
        let (mut fields, Pairing { old, new, .. }) = (Self::default(), pairing);
        for item in pairing.dropped() {
            let name = &pairing.old_names[item as usize];
            if let Some(keeper) = keeper_of_bytes(pairing, item) {
                fields.remarks.push(format!(
                    "the new copybook lacks {name}, but its bytes stay in the output, as part of {}; to clear \
                     them, choose its alternative by a rule",
                    pairing.old_names[keeper as usize]
                ));
            } else {
                let is_ignored = is_ignored(old.node(item));
                add(
                    &mut fields.dropped,
                    old,
                    item,
                    if is_ignored { Cause::IgnoredField } else { Cause::DroppedField },
                );
                fields.maybe_renamed.extend((!is_ignored).then_some(item));
                fields.dropped_names.push(name.clone());
            }
        }
        let is_worked_out = worked_out(new);
        let is_another_reading = |item: u32| new.is_redefinition(item) && !new.is_ruled(item);
        for item in pairing.added() {
            if !is_worked_out[item as usize] && !new.lineage(item).any(is_another_reading) {
                add(&mut fields.added, new, item, Cause::NewField);
            }
        }
        if fields.added.is_empty() {
            fields.maybe_renamed.clear();
        }
        fields
    }

    /// The first field of an old record that holds data, and may only have another name now.
    pub fn renamed_with_data(&self, root: &Place, mut record: &[u8]) -> Option<&'static Node> {
        let holds_any = |place: &Place| {
            let next = self.maybe_renamed.partition_point(|&item| item < place.index);
            self.maybe_renamed
                .get(next)
                .is_some_and(|&item| item < place.node().end.max(place.index + 1))
        };
        let is_there = |place: &Place, bytes: &[u8]| {
            !place.schema.is_ruled(place.index) || place.is_chosen(bytes)
        };
        let enter = |place: &Place, bytes: &[u8]| Ok(holds_any(place) && is_there(place, bytes));
        let mut visit = |place: &Place, bytes: &mut &[u8]| {
            let (node, field) = (place.node(), bytes.get(place.range(bytes)).unwrap_or_default());
            if !node.has(Node::GROUP) && !place.is_null(bytes) && holds_data(node, field) {
                Err(node)
            } else {
                Ok(())
            }
        };
        holds_any(root).then(|| root.walk(&mut record, &enter, &mut visit).err())?
    }

    pub fn is_empty(&self) -> bool {
        self.dropped.is_empty() && self.added.is_empty()
    }
}

fn add(groups: &mut Vec<Unpaired>, schema: &'static Schema, item: u32, cause: Cause) {
    let is_in_table =
        |item: u32| schema.lineage(item).skip(1).any(|outer| schema.node(outer).occurs.is_some());
    let within = schema
        .lineage(item)
        .find(|&outer| schema.is_ruled(outer) && !is_in_table(outer))
        .unwrap_or(0);
    let noted = (cause, schema.node(item).into());
    match groups.last_mut() {
        Some(last) if last.within == within => last.changes.push(noted),
        _ => groups.push(Unpaired { within, changes: vec![noted] }),
    }
}

/// A field that is kept, and that has some of this one's bytes. With no rule, all alternatives are rewritten at once.
fn keeper_of_bytes(pairing: &Pairing, item: u32) -> Option<u32> {
    let schema = pairing.old;
    let mut unruled = schema.lineage(item).filter(|&outer| !schema.is_ruled(outer));
    unruled.find_map(|own| {
        let (first, bytes) = (schema.node(own).first_alternative?, extent(schema, item, own));
        let keeps_some = |rival: u32| {
            (rival..schema.node(rival).end).find(|&other| {
                let theirs = extent(schema, other, rival);
                !schema.node(other).has(Node::GROUP)
                    && pairing.successor(other).is_some()
                    && theirs.start < bytes.end
                    && bytes.start < theirs.end
            })
        };
        schema.alternatives(first).filter(|&rival| rival != own).find_map(keeps_some)
    })
}

/// From an item's first byte to the end of its last occurrence, within one of the alternatives around it.
fn extent(schema: &Schema, item: u32, alternative: u32) -> Range<u32> {
    let within = schema
        .lineage(item)
        .take_while(|&outer| outer >= alternative)
        .map(|outer| schema.node(outer));
    let later_occurrences: u32 = within.map(|node| node.total_len() - node.len).sum();
    schema.node(item).offset..schema.node(item).offset + schema.node(item).len + later_occurrences
}
