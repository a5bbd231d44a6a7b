//! The differences within one record type.

use super::storage::{least_offset, misreading, tables_passed};
use super::{Change, ChangeKind, Verdict};
use crate::Layout;
use crate::items::items;
use crate::pairing::Pairing;
use cobol_layout_runtime::internal::{Format, Node, Schema};

struct Comparison<'a> {
    pairing: &'a Pairing,
    layouts: [&'a Layout; 2],
}

pub(super) fn compare(pairing: &Pairing, layouts: [&Layout; 2]) -> Vec<Change> {
    let (comparison, old, new) = (Comparison { pairing, layouts }, pairing.old, pairing.new);
    let (record, mut changes) = (old.root().name, Vec::new());
    let mut add = |kind, name: &str, texts, verdict| {
        changes.push(Change::new(kind, record, name, texts, verdict))
    };
    let dropped: Vec<u32> = pairing.dropped().collect();
    for item in items(old) {
        let (node, before) = (old.node(item), describe(old, item));
        if dropped.binary_search(&item).is_ok() {
            add(
                ChangeKind::Dropped,
                &pairing.old_names[item as usize],
                [Some(placed(old, item)), None],
                comparison.dropped(item),
            );
        }
        if let Some(&(_, successor)) = pairing.misfits.iter().find(|&&(misfit, _)| misfit == item) {
            let verdict = (false, "it is no longer in the same tables".to_owned());
            add(
                ChangeKind::Changed,
                &pairing.old_names[item as usize],
                [Some(before.clone()), Some(describe(new, successor))],
                verdict,
            );
        }
        let Some(successor) = pairing.successor(item) else { continue };
        if !node.has(Node::FILLER)
            && (!node.has(Node::GROUP) || pairing.is_regrouped(item))
            && !comparison.stays(item, successor)
        {
            let offsets =
                [node, new.node(successor)].map(|node| Some(format!("at {}", node.offset)));
            let reason = if offsets[0] == offsets[1] {
                "the tables around or before it have changed"
            } else {
                "other bytes are read"
            };
            add(
                ChangeKind::Moved,
                &pairing.old_names[item as usize],
                offsets,
                (false, reason.to_owned()),
            );
        }
        if let Some(verdict) = comparison.changed(item, successor) {
            add(
                ChangeKind::Changed,
                &pairing.old_names[item as usize],
                [Some(before), Some(describe(new, successor))],
                verdict,
            );
        }
    }
    for item in items(new).filter(|&item| {
        !new.node(item).has(Node::GROUP | Node::FILLER) && pairing.predecessor(item).is_none()
    }) {
        if pairing.misfits.iter().all(|&(_, misfit)| misfit != item) {
            add(
                ChangeKind::Added,
                &pairing.new_names[item as usize],
                [None, Some(placed(new, item))],
                comparison.added(item),
            );
        }
    }
    changes
}

/// An item's picture, OCCURS and REDEFINES, as COBOL writes them. A group has `group` for its picture, unless that is empty.
pub fn clauses(schema: &Schema, item: u32, group: &str) -> String {
    let node = schema.node(item);
    let occurs = node.occurs.map(|occurs| match occurs.counter {
        Some(counter) => format!(
            "OCCURS {} TO {} DEPENDING ON {}",
            occurs.min,
            occurs.max,
            schema.node(counter).name
        ),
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

/// Whether an item is read only if a rule, or a program, asks for it.
fn is_alternative(schema: &Schema, item: u32) -> bool {
    schema.lineage(item).any(|outer| schema.is_redefinition(outer))
}

impl Comparison<'_> {
    fn stays(&self, old: u32, new: u32) -> bool {
        let pairing = self.pairing;
        let passed = tables_passed(pairing.old, old)
            .map(|(table, stride)| (pairing.successor(table), stride));
        least_offset(pairing.old, old) == least_offset(pairing.new, new)
            && passed
                .eq(tables_passed(pairing.new, new).map(|(table, stride)| (Some(table), stride)))
    }

    fn dropped(&self, item: u32) -> Verdict {
        let Pairing { old, new, .. } = *self.pairing;
        let has_its_place = |&other: &u32| {
            let (was, is) = (old.node(item), new.node(other));
            self.pairing.predecessor(other).is_none()
                && !is.has(Node::GROUP | Node::FILLER)
                && (was.offset, was.len) == (is.offset, is.len)
        };
        match items(new).find(has_its_place) {
            Some(other) => (
                false,
                format!(
                    "its value is no longer read by this name; {} has its place",
                    new.node(other).name
                ),
            ),
            None => (false, "its value is no longer read".to_owned()),
        }
    }

    fn added(&self, item: u32) -> Verdict {
        let Pairing { old, new, .. } = *self.pairing;
        let node = new.node(item);
        if let Some(whole) = new
            .lineage(item)
            .filter_map(|outer| self.pairing.predecessor(outer))
            .find(|&outer| self.pairing.is_regrouped(outer))
        {
            return (true, format!("it is a part of {}", old.node(whole).name));
        }
        if is_alternative(new, item) {
            return (true, "it is one more reading of bytes that stay as they are".to_owned());
        }
        if new.lineage(item).any(|outer| {
            new.node(outer).has(Node::SLIDES) && self.pairing.predecessor(outer).is_none()
        }) {
            return (false, "old records have no count for its table".to_owned());
        }
        let start = least_offset(new, item);
        let same_tables = |other: u32| {
            let passed = tables_passed(old, other).map(|(table, _)| self.pairing.successor(table));
            passed.flatten().eq(tables_passed(new, item)
                .map(|(table, _)| table)
                .filter(|&table| self.pairing.predecessor(table).is_some()))
        };
        // A new table's occurrences may lie among those of its neighbours.
        let new_table = new
            .lineage(item)
            .filter(|&outer| {
                new.node(outer).occurs.is_some() && self.pairing.predecessor(outer).is_none()
            })
            .last();
        let end = new_table.map_or(start + node.len, |table| {
            least_offset(new, table) + new.node(table).total_len()
        });
        let is_under = |&other: &u32| {
            let (was, from) = (old.node(other), least_offset(old, other));
            !was.has(Node::GROUP | Node::FILLER)
                && from < end
                && start < from + was.total_len()
                && same_tables(other)
        };
        let is_in_ruled_rival = |other: u32| {
            is_alternative(old, other)
                && new.lineage(item).any(|outer| new.node(outer).first_alternative.is_some())
        };
        match items(old).filter(is_under).find(|&other| !is_in_ruled_rival(other)) {
            Some(other) => (false, format!("old files have {} there", old.node(other).name)),
            None if node.format.set_blank(&mut vec![0; node.len as usize]).is_err() => (
                false,
                "old files have FILLER there, and spaces in this usage are read as a value"
                    .to_owned(),
            ),
            None => (true, "old files have FILLER or nothing there".to_owned()),
        }
    }

    fn changed(&self, old: u32, new: u32) -> Option<Verdict> {
        let (pairing, was, is) =
            (self.pairing, self.pairing.old.node(old), self.pairing.new.node(new));
        let differs = |reason: &str| Some((false, reason.to_owned()));
        let counter =
            |node: &Node, successor: &dyn Fn(u32) -> Option<u32>| node.counter().map(successor);
        if counter(was, &|counter| pairing.successor(counter)) != counter(is, &Some)
            || was.switches().len() != is.switches().len()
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
        let rules_ask = self.layouts.iter().any(|layout| !layout.rules().is_empty());
        if is_alternative(pairing.old, old) != is_alternative(pairing.new, new) && !rules_ask {
            return differs("another REDEFINES alternative is now the first");
        }
        // An unpadded VARCHAR is as long as its text.
        if was.len != is.len
            && !(was.has(Node::HOLDS_COUNTED) && is.has(Node::HOLDS_COUNTED) && was.len < is.len)
        {
            return differs(&format!("it had {} bytes, and has {}", was.len, is.len));
        }
        let null_test = |node: &Node| {
            node.null_when
                .map(|switch| (switch.when_true, switch.when_false, switch.predicate.checks.len()))
        };
        if null_test(was) != null_test(is) {
            return differs("other values are null");
        }
        if pairing.is_regrouped(old) {
            return Some(self.regrouped(old, new));
        }
        if let Some(reason) = misreading(&was.format, &is.format) {
            return differs(reason);
        }
        if self.condition_values(0, old) != self.condition_values(1, new) {
            let is_asked = self.layouts[1].options().given().any(|(_, value)| {
                was.conditions
                    .iter()
                    .chain(is.conditions)
                    .any(|condition| value.to_uppercase().contains(&condition.name.to_uppercase()))
            });
            return Some((
                !is_asked,
                if is_asked {
                    "a level 88 that a rule uses has changed"
                } else {
                    "only its level 88s differ"
                }
                .to_owned(),
            ));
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
        let is_digits = |node: &Node| matches!(node.format, Format::Zoned(codec) if !codec.digits.signed && codec.digits.scale == 0);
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
