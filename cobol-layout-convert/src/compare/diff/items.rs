//! The differences within one record type.

use super::conditions::{chosen_by, is_never_chosen, switch_alike};
use super::positions::Positions;
use super::storage::misreading;
use super::{Change, ChangeKind, Verdict};
use crate::Layout;
use crate::compare::pairing::Pairing;
use crate::items::items;
use cobol_layout_runtime::internal::{Fault, Format, Node, Schema, Value};
use std::collections::{HashMap, HashSet};

pub(super) struct Comparison<'a> {
    pairing: &'a Pairing,
    layouts: [&'a Layout; 2],
    pub old: Positions,
    pub new: Positions,
    /// Otherwise that is a break by itself, and rules cannot be told by their positions.
    has_same_rules: bool,
}

impl<'a> Comparison<'a> {
    pub fn new(pairing: &'a Pairing, layouts: [&'a Layout; 2]) -> Self {
        let [before, now] = layouts.map(|layout| layout.rules().iter().map(|rule| &rule.spelling));
        let has_same_rules = before.zip(now).all(|(before, now)| before == now)
            && layouts[0].rules().len() <= layouts[1].rules().len();
        Self {
            pairing,
            layouts,
            old: Positions::new(pairing.old),
            new: Positions::new(pairing.new),
            has_same_rules,
        }
    }

    pub fn changes(&self) -> Vec<Change> {
        let (pairing, Pairing { old, new, .. }) = (self.pairing, self.pairing);
        let mut changes = Vec::new();
        let mut add = |kind, name: &str, texts, verdict| {
            changes.push(Change::new(kind, old.root().name, name, texts, verdict));
        };
        let is_new = |&item: &u32| {
            !new.node(item).has(Node::GROUP | Node::FILLER) && pairing.predecessor(item).is_none()
        };
        let by_place: HashMap<(u32, u32), &str> = items(new)
            .filter(is_new)
            .map(|item| new.node(item))
            .map(|node| ((node.offset, node.len), node.name))
            .collect();
        let dropped: HashSet<u32> = pairing.dropped().collect();
        for item in items(old) {
            let (node, name, before) =
                (old.node(item), &pairing.old_names[item as usize], describe(old, item));
            if dropped.contains(&item) {
                let reason = match by_place.get(&(node.offset, node.len)) {
                    Some(other) => {
                        format!("its value is no longer read by this name; {other} has its place")
                    }
                    None => "its value is no longer read".to_owned(),
                };
                add(ChangeKind::Dropped, name, [Some(placed(old, item)), None], (false, reason));
            }
            if let Some(&successor) = pairing.misfits.get(&item) {
                let verdict = (false, "it is no longer in the same tables".to_owned());
                add(
                    ChangeKind::Changed,
                    name,
                    [Some(before.clone()), Some(describe(new, successor))],
                    verdict,
                );
            }
            let Some(successor) = pairing.successor(item) else { continue };
            let is_field =
                !node.has(Node::FILLER) && (!node.has(Node::GROUP) || pairing.is_regrouped(item));
            if is_field && !self.stays(item, successor) {
                let offsets =
                    [node, new.node(successor)].map(|node| Some(format!("at {}", node.offset)));
                let reason = if offsets[0] == offsets[1] {
                    "the tables around or before it have changed"
                } else {
                    "other bytes are read"
                };
                add(ChangeKind::Moved, name, offsets, (false, reason.to_owned()));
            }
            if let Some(verdict) = self.changed(item, successor) {
                add(
                    ChangeKind::Changed,
                    name,
                    [Some(before), Some(describe(new, successor))],
                    verdict,
                );
            }
        }
        let misfits: HashSet<u32> = pairing.misfits.values().copied().collect();
        for item in items(new).filter(|item| is_new(item) && !misfits.contains(item)) {
            let name = &pairing.new_names[item as usize];
            add(ChangeKind::Added, name, [None, Some(placed(new, item))], self.added(item));
        }
        changes
    }
}

/// An item's picture, OCCURS and REDEFINES, as COBOL writes them. A group has `group` for its picture, unless that
/// is empty.
pub fn clauses(schema: &Schema, item: u32, group: &str) -> String {
    let node = schema.node(item);
    let occurs = node.occurs.map(|occurs| match occurs.counter {
        Some(counter) => {
            format!(
                "OCCURS {} TO {} DEPENDING ON {}",
                occurs.min,
                occurs.max,
                schema.node(counter).name
            )
        }
        None => format!("OCCURS {}", occurs.max),
    });
    let first = node
        .first_alternative
        .filter(|&first| first != item)
        .map(|first| format!("REDEFINES {}", schema.node(first).name));
    let picture = [node.picture, group].into_iter().find(|words| !words.is_empty());
    picture.map(str::to_owned).into_iter().chain(occurs).chain(first).collect::<Vec<_>>().join(" ")
}

fn describe(schema: &Schema, item: u32) -> String {
    clauses(schema, item, "group")
}

fn placed(schema: &Schema, item: u32) -> String {
    format!("{} at {}", describe(schema, item), schema.node(item).offset)
}

/// The alternatives that an item is or is in, each with the first of its set.
fn alternatives_around(schema: &Schema, item: u32) -> impl Iterator<Item = (u32, u32)> {
    schema.lineage(item).filter_map(|outer| Some((schema.node(outer).first_alternative?, outer)))
}

/// Whether these bytes, which an old file has where it has nothing, are no value in this format.
fn reads_as_nothing(format: &Format, spaces: &[u8]) -> bool {
    match format.read(spaces) {
        Ok(Value::Text(text)) => text.is_empty() && !matches!(format, Format::Varchar(_)),
        other => other == Err(Fault::Blank),
    }
}

impl Comparison<'_> {
    fn stays(&self, old: u32, new: u32) -> bool {
        let passed = self
            .old
            .tables_passed(old)
            .into_iter()
            .map(|(table, stride)| (self.pairing.successor(table), stride));
        self.old.least_offset[old as usize] == self.new.least_offset[new as usize]
            && passed.eq(self
                .new
                .tables_passed(new)
                .into_iter()
                .map(|(table, stride)| (Some(table), stride)))
    }

    fn added(&self, item: u32) -> Verdict {
        let (pairing, Pairing { old, new, .. }) = (self.pairing, self.pairing);
        let (node, differs) = (new.node(item), |reason: &str| (false, reason.to_owned()));
        let mut predecessors = new.lineage(item).filter_map(|outer| pairing.predecessor(outer));
        if let Some(whole) = predecessors.find(|&outer| pairing.is_regrouped(outer)) {
            return (true, format!("it is a part of {}", old.node(whole).name));
        }
        if is_never_chosen(new, item) {
            return (true, "it is one more reading of bytes that stay as they are".to_owned());
        }
        let new_tables = || {
            new.lineage(item).filter(|&outer| {
                new.node(outer).occurs.is_some() && pairing.predecessor(outer).is_none()
            })
        };
        if new_tables().any(|table| new.node(table).counter().is_some()) {
            return differs("old records have no count for its table");
        }
        // A new table's occurrences may lie among those of its neighbours.
        let bytes =
            self.new.bytes(item).start..self.new.bytes(new_tables().last().unwrap_or(item)).end;
        let mut own_tables = self.new.tables_passed(item);
        own_tables.retain(|&(table, _)| pairing.predecessor(table).is_some());
        let is_in_same_tables = |&other: &u32| {
            let passed = self
                .old
                .tables_passed(other)
                .into_iter()
                .filter_map(|(table, _)| pairing.successor(table));
            passed.eq(own_tables.iter().map(|&(table, _)| table))
        };
        // Rules see to it that a record has only one of the two.
        let is_ruled_rival = |other: u32| {
            let mut successors = old.lineage(other).filter_map(|outer| pairing.successor(outer));
            successors.next().is_some_and(|successor| {
                alternatives_around(new, successor).any(|(first, theirs)| {
                    new.is_ruled(first)
                        && alternatives_around(new, item)
                            .any(|(set, ours)| set == first && ours != theirs)
                })
            })
        };
        let is_text =
            matches!(node.format, Format::Text(text) if text.charset == old.encoding.charset());
        for other in self
            .old
            .fields_in(bytes)
            .filter(is_in_same_tables)
            .filter(|&other| !is_ruled_rival(other))
        {
            let was = old.node(other);
            let is_characters = was.format.is_characters();
            if !was.has(Node::FILLER) {
                if is_text && is_characters && is_never_chosen(old, other) {
                    continue;
                }
                return (false, format!("old files have {} there", was.name));
            }
            let has_value = old.lineage(other).any(|outer| old.node(outer).value.is_some());
            let holds_something = has_value || was.format.is_number();
            if holds_something && !(is_text && is_characters) {
                return differs("old files have a FILLER there that is not blank");
            }
        }
        if reads_as_nothing(&node.format, &vec![old.encoding.space(); node.len as usize]) {
            (true, "old files have FILLER or nothing there".to_owned())
        } else {
            differs("old files have FILLER there, and spaces in this usage are read as a value")
        }
    }

    fn changed(&self, old: u32, new: u32) -> Option<Verdict> {
        let (pairing, was, is) =
            (self.pairing, self.pairing.old.node(old), self.pairing.new.node(new));
        let differs = |reason: &str| Some((false, reason.to_owned()));
        let counter =
            |node: &Node, successor: &dyn Fn(u32) -> Option<u32>| node.counter().map(successor);
        if counter(was, &|counter| pairing.successor(counter)) != counter(is, &Some)
            || !switch_alike(pairing, was.switches(), is.switches())
        {
            return differs("its count comes from elsewhere");
        }
        if was.max_count() > is.max_count() {
            return differs("its last occurrences are no longer read");
        }
        if was.max_count() < is.max_count() && was.counter().is_none() {
            return differs("other bytes are read as its last occurrences");
        }
        if was.has(Node::FILLER) || (was.has(Node::GROUP) && is.has(Node::GROUP)) {
            let is_listed = was.occurs.map(|occurs| (occurs.min, occurs.max))
                != is.occurs.map(|occurs| (occurs.min, occurs.max));
            return is_listed.then(|| (true, "each old count is still valid".to_owned()));
        }
        let chosen = [chosen_by(pairing.old, old), chosen_by(pairing.new, new)];
        let is_unread_in_both =
            is_never_chosen(pairing.old, old) && is_never_chosen(pairing.new, new);
        if self.has_same_rules && chosen[0] != chosen[1] && !is_unread_in_both {
            return differs(if self.layouts[0].rules().is_empty() {
                "another REDEFINES alternative is now the first"
            } else {
                "other records have its REDEFINES alternative"
            });
        }
        // An unpadded VARCHAR is as long as its text.
        if was.len != is.len
            && !(was.has(Node::HOLDS_COUNTED) && is.has(Node::HOLDS_COUNTED) && was.len < is.len)
        {
            return differs(&format!("it had {} bytes, and has {}", was.len, is.len));
        }
        let [was_null, is_null] =
            [was, is].map(|node| node.null_when.map(std::slice::from_ref).unwrap_or_default());
        if !switch_alike(pairing, was_null, is_null) {
            return differs("other values are null");
        }
        if pairing.is_regrouped(old) {
            return Some(self.regrouped(old, new));
        }
        if let Some(reason) = misreading(&was.format, &is.format) {
            return differs(reason);
        }
        if self.condition_values(0, old) != self.condition_values(1, new) {
            // A rule or an amendment that uses one is a change by itself.
            return Some((true, "only its level 88s differ".to_owned()));
        }
        (describe(pairing.old, old) != describe(pairing.new, new))
            .then(|| (true, "each old value has the same bytes".to_owned()))
    }

    /// A field that has become a group, or the reverse.
    fn regrouped(&self, old: u32, new: u32) -> Verdict {
        let fields = |schema: &'static Schema, item: u32| {
            schema.nodes[item as usize..schema.node(item).end.max(item + 1) as usize]
                .iter()
                .filter(|node| !node.has(Node::GROUP))
        };
        let is_digits = |node: &Node| {
            matches!(
                node.format, Format::Zoned(codec) if !codec.digits.signed && codec.digits.scale == 0
            )
        };
        let is_characters = |node: &Node| {
            is_digits(node)
                || matches!(node.format, Format::Text(text) if text.charset == self.pairing.old.encoding.charset())
        };
        let were_digits = fields(self.pairing.old, old).all(is_digits);
        let holds_them = |node: &Node| is_characters(node) && (were_digits || !is_digits(node));
        if self.pairing.old.encoding == self.pairing.new.encoding
            && fields(self.pairing.old, old).all(is_characters)
            && fields(self.pairing.new, new).all(holds_them)
        {
            (true, "the same characters are read, in other parts".to_owned())
        } else {
            (false, "its parts need not be valid".to_owned())
        }
    }

    fn condition_values(&self, side: usize, item: u32) -> Vec<(&str, &String)> {
        let schema = [self.pairing.old, self.pairing.new][side];
        let record =
            self.layouts[side].records().iter().find(|record| std::ptr::eq(record.schema, schema));
        let values =
            record.into_iter().flat_map(|record| &record.details[item as usize].condition_values);
        schema.node(item).conditions.iter().map(|condition| condition.name).zip(values).collect()
    }
}
