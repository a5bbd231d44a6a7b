//! From a pairing to the steps that rewrite one record type.

use super::agreement::Agreement;
use super::field::{Mover, Way};
use super::steps::{Both, Field, Pair, Step};
use super::text::Translations;
use crate::compare::pairing::Pairing;
use crate::records::saved_as::Distrust;
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::{Format, Node, Schema};

/// A fixed table of up to so many items in all is written out, so that its fields join the spans around it.
const MOST_UNROLLED: u32 = 512;

pub(super) struct Compiler<'a> {
    pub pairing: &'a Pairing,
    pub translations: &'a mut Translations,
    /// Each item lies where it did, so the bytes between items have a place too.
    pub is_in_place: bool,
    /// Several readings of these bytes are being moved at once, so none can be trusted.
    pub is_merged: bool,
    /// The new record's alternatives that the steps so far have started, with their displacements.
    pub begun: Vec<(u32, usize)>,
    pub spelling: Spelling,
    pub distrust: &'a Distrust,
}

type Steps = Result<Vec<Step>, String>;

/// Whether each item has the same bytes in both records.
pub(super) fn is_in_place(pairing: &Pairing) -> bool {
    let room = |node: &'static Node| {
        (node.offset, node.len, node.max_count(), node.counter(), node.has(Node::SLIDES))
    };
    pairing.is_one_copybook
        && pairing.old.nodes.iter().map(room).eq(pairing.new.nodes.iter().map(room))
}

/// The offset after the longest item of a REDEFINES set, or after an item that is in none.
fn end_of_set(schema: &Schema, item: u32) -> usize {
    let end = |item: u32| (schema.node(item).offset + schema.node(item).total_len()) as usize;
    schema
        .alternatives(schema.node(item).first_alternative.unwrap_or(item))
        .map(end)
        .max()
        .unwrap_or(0)
}

impl Compiler<'_> {
    pub fn record(&mut self) -> Steps {
        let Pairing { old_names, new_names, misfits, .. } = self.pairing;
        if let Some((&from, &to)) = misfits.first_key_value() {
            return Err(format!(
                "{} is not in the same tables as the new {}, so its occurrences have no clear place; rename one \
                 of them, or go through JSON",
                old_names[from as usize], new_names[to as usize]
            ));
        }
        self.item(0, Both::default())
    }

    /// Bytes that no named item has.
    pub fn filler(&mut self, owner: u32, at: Both, len: Both) -> Field {
        let (old, new) = (self.pairing.old, self.pairing.new);
        let mover =
            Mover::filler(self.translations.get(old.encoding.charset(), new.encoding.charset()));
        Field {
            at,
            len,
            old: old.node(owner),
            new: old.node(owner),
            mover,
            is_lenient: true,
            must_be_text: false,
            is_distrusted: false,
        }
    }

    /// All occurrences of an item.
    fn item(&mut self, index: u32, shift: Both) -> Steps {
        let (node, successor) = (self.pairing.old.node(index), self.pairing.successor(index));
        if node.occurs.is_none() {
            return self.occurrence(index, shift);
        }
        let Some(successor) = successor else { return Ok(Vec::new()) };
        let (new, pair) =
            (self.pairing.new.node(successor), Pair { old: index, new: successor, shift });
        let stride = Both { old: node.len as usize, new: new.len as usize };
        let mut steps = self.begin(pair)?;
        let is_fixed = node.counter().is_none()
            && new.counter().is_none()
            && node.max_count() <= new.max_count();
        let weight = (index..node.end.max(index + 1))
            .map(|item| self.pairing.old.node(item).max_count())
            .fold(1, u32::saturating_mul);
        if is_fixed && weight.saturating_mul(node.end.saturating_sub(index)) <= MOST_UNROLLED {
            for occurrence in 0..node.max_count() as usize {
                let begun = self.begun.len();
                steps.extend(self.occurrence(index, shift.plus(stride, occurrence))?);
                self.begun.truncate(begun);
            }
            return Ok(steps);
        }
        let at = Both { old: node.offset as usize, new: new.offset as usize }.plus(shift, 1);
        let unused = (self.is_in_place && node.counter().is_some() && !node.has(Node::SLIDES))
            .then(|| self.filler(index, at, stride));
        let begun = self.begun.len();
        steps.push(Step::Table { pair, steps: self.occurrence(index, shift)?, unused });
        self.begun.truncate(begun);
        Ok(steps)
    }

    fn occurrence(&mut self, index: u32, shift: Both) -> Steps {
        let (schema, node) = (self.pairing.old, self.pairing.old.node(index));
        if !node.has(Node::GROUP) || self.pairing.is_regrouped(index) {
            return self.field(index, shift);
        }
        let successor = if node.occurs.is_none() { self.pairing.successor(index) } else { None };
        let mut steps =
            successor.map_or(Ok(Vec::new()), |new| self.begin(Pair { old: index, new, shift }))?;
        let mut end = node.offset as usize;
        for child in schema.children(index).filter(|&child| !schema.is_redefinition(child)) {
            steps.extend(self.slack(index, end..schema.node(child).offset as usize, shift));
            steps.extend(if schema.node(child).first_alternative.is_some() {
                self.set(child, shift)
            } else {
                self.item(child, shift)
            }?);
            end = end_of_set(schema, child);
        }
        steps.extend(self.slack(index, end..(node.offset + node.len) as usize, shift));
        Ok(steps)
    }

    fn slack(&mut self, group: u32, range: std::ops::Range<usize>, shift: Both) -> Option<Step> {
        let (at, len) = (
            Both { old: range.start, new: range.start }.plus(shift, 1),
            Both { old: range.len(), new: range.len() },
        );
        (self.is_in_place && !range.is_empty()).then(|| Step::Field(self.filler(group, at, len)))
    }

    fn field(&mut self, index: u32, shift: Both) -> Steps {
        let Pairing { old: old_schema, new: new_schema, .. } = *self.pairing;
        let old = old_schema.node(index);
        let Some(successor) = self.pairing.successor(index) else {
            // Only to note that it was not blank.
            let (at, len) = (
                Both { old: old.offset as usize + shift.old, new: 0 },
                Both { old: old.len as usize, new: 0 },
            );
            let is_noted = old.has(Node::FILLER) && old.value.is_none() && !self.is_merged;
            return Ok(is_noted
                .then(|| Step::Field(self.filler(index, at, len)))
                .into_iter()
                .collect());
        };
        let (new, pair) = (new_schema.node(successor), Pair { old: index, new: successor, shift });
        if self.pairing.is_regrouped(index)
            && !moves_as_text([(old_schema, index), (new_schema, successor)])
        {
            return Err(format!(
                "{} is a group in one copybook and a field in the other, and its bytes are not the same \
                 characters in both; rename one of them, or go through JSON",
                self.pairing.old_names[index as usize]
            ));
        }
        let mut field = Field {
            at: Both { old: old.offset as usize, new: new.offset as usize }.plus(shift, 1),
            len: Both { old: old.len as usize, new: new.len as usize },
            old,
            new,
            mover: Mover::new([(old_schema, old), (new_schema, new)], self.translations),
            is_lenient: self.is_merged || old.has(Node::FILLER),
            must_be_text: old.has(Node::FILLER)
                && matches!((old.format, new.format), (Format::Text(_), Format::Text(_))),
            is_distrusted: self.distrust.covers(old),
        };
        let mut steps = if old.occurs.is_none() { self.begin(pair)? } else { Vec::new() };
        // New fields are carved from the front of a FILLER, so it is its end that stays.
        let follows_new = successor > 0 && self.pairing.predecessor(successor - 1).is_none();
        if field.mover.way == Way::Filler && old.len > new.len && follows_new {
            let carved = field.len.old - field.len.new;
            steps.push(Step::Field(self.filler(index, field.at, Both { old: carved, new: 0 })));
            (field.at.old, field.len.old) = (field.at.old + carved, field.len.new);
        }
        let can_be_null = (old.null_when.is_some() || new.null_when.is_some()) && !self.is_merged;
        steps.push(if can_be_null { Step::Nullable(pair, field) } else { Step::Field(field) });
        Ok(steps)
    }

    /// Starts each REDEFINES alternative that the new item is, or is in.
    fn begin(&mut self, pair: Pair) -> Steps {
        let (schema, mut steps) = (self.pairing.new, Vec::new());
        // The tables around it have started theirs.
        let in_occurrence = |&item: &u32| item == pair.new || schema.node(item).occurs.is_none();
        let lineage: Vec<u32> = schema.lineage(pair.new).take_while(in_occurrence).collect();
        for &item in lineage.iter().rev() {
            if self.is_merged {
                break;
            }
            let Some(first) = schema.node(item).first_alternative else { continue };
            let is_of_set = |&&(other, shift): &&(u32, usize)| {
                shift == pair.shift.new && schema.node(other).first_alternative == Some(first)
            };
            match self.begun.iter().find(is_of_set) {
                Some(&(other, _)) if other == item => {}
                Some(&(other, _)) => {
                    return Err(format!(
                        "{} and {} share their bytes in the new copybook, and each has values of its own in the \
                         old",
                        self.pairing.new_names[other as usize],
                        self.pairing.new_names[item as usize]
                    ));
                }
                None => {
                    self.begun.push((item, pair.shift.new));
                    steps.push(Step::Begin(Pair { new: item, ..pair }));
                }
            }
        }
        Ok(steps)
    }

    /// An alternative, and the bytes of its set that lie beyond it.
    fn alternative(&mut self, index: u32, shift: Both) -> Steps {
        let (old, new) = (self.pairing.old, self.pairing.new);
        let mut steps = self.alternative_alone(index, shift)?;
        let rest = |schema: &Schema, item: u32| {
            (schema.node(item).offset + schema.node(item).total_len()) as usize
                ..end_of_set(schema, item)
        };
        if !rest(old, index).is_empty()
            && let Some(successor) = self.pairing.successor(index)
        {
            let (from, to) = (rest(old, index), rest(new, successor));
            let at = Both { old: from.start, new: to.start }.plus(shift, 1);
            steps.push(Step::Field(self.filler(
                index,
                at,
                Both { old: from.len(), new: to.len() },
            )));
        }
        Ok(steps)
    }

    /// The same, without the bytes that it leaves over.
    fn alternative_alone(&mut self, index: u32, shift: Both) -> Steps {
        let begun = self.begun.len();
        let steps = self.item(index, shift)?;
        self.begun.truncate(begun);
        Ok(steps)
    }

    fn set(&mut self, first: u32, shift: Both) -> Steps {
        let (schema, was_merged) = (self.pairing.old, self.is_merged);
        let is_kept = |&item: &u32| {
            let is_named_and_paired = |inner: u32| self.pairing.successor(inner).is_some();
            (item..schema.node(item).end.max(item + 1)).any(is_named_and_paired)
        };
        let kept: Vec<u32> = schema.alternatives(first).filter(is_kept).collect();
        if kept == [first] && !schema.is_ruled(first) {
            return self.alternative(first, shift);
        }
        let (mut merged, mut agreement) = (Vec::new(), Agreement::default());
        self.is_merged = true;
        // The first comes last, and so has the last word on HIGH-VALUES.
        for &item in kept.iter().rev() {
            merged.push(self.alternative_alone(item, shift)?);
        }
        self.is_merged = was_merged;
        for steps in merged.iter().rev() {
            agreement.add(self.pairing, steps);
        }
        if schema.is_ruled(first) && !was_merged {
            let is_named =
                |item: u32| schema.node(first).cases.iter().any(|case| case.item == item);
            let needs_match = agreement.conflict.is_some()
                && !kept.iter().all(|&item| item == first || is_named(item));
            let alternatives =
                schema.alternatives(first).map(|item| Ok((item, self.alternative(item, shift)?)));
            let alternatives = alternatives.collect::<Result<_, String>>()?;
            return Ok(vec![Step::Set {
                pair: Pair { old: first, new: 0, shift },
                alternatives,
                needs_match,
            }]);
        }
        // A ruled set is merged only for a set around it to judge, whose own rule may settle the matter.
        if schema.is_ruled(first) {
            return Ok(merged.concat());
        }
        agreement.refusal(&self.spelling.name("when")).map_or(Ok(merged.concat()), Err)
    }
}

/// Whether a group and a field both hold plain characters, and any digits keep their places.
fn moves_as_text(both: [(&'static Schema, u32); 2]) -> bool {
    let [old, new] = both.map(|(schema, item)| {
        &schema.nodes[item as usize..schema.node(item).end.max(item + 1) as usize]
    });
    let is_plain = |node: &Node| match *node.declared_format() {
        _ if node.counter().is_some() => false,
        Format::Text(text) => text.charset.space().len() == 1,
        Format::Zoned(codec) => {
            !codec.digits.signed && codec.glyphs.width() == 1 && old[0].len == new[0].len
        }
        _ => false,
    };
    old.iter().chain(new).all(is_plain)
}
