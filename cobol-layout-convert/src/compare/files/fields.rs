//! Which fields of two records are compared with which.

use super::values::{FieldPair, Held, Padding, other_data};
use super::{NEW, OLD};
use crate::compare::pairing::{Pairing, pair_records};
use crate::compare::renames::Renames;
use crate::items::{ItemId, chosen_place, holds_data, items, qualified_names};
use crate::names::Subscript;
use crate::records::shape::find_anywhere;
use crate::records::shape::selected::items as selected;
use crate::{Converter, Error, Filler};
use cobol_layout_runtime::internal::{Catalog, Fitted, Format, Node, Number, Place, Schema};
use std::ops::Range;

pub(super) struct Fields {
    pub catalogs: [&'static Catalog; 2],
    /// Each with its name in the old layout.
    pub pairs: Vec<(String, FieldPair)>,
    /// By old record type.
    pub records: Vec<Option<RecordPair>>,
    /// By side, the fields that the other lacks, but for those that are ignored.
    pub unpaired: [Vec<String>; 2],
    /// The names in `ignore` that are no item's.
    pub unknown_names: Vec<String>,
    /// Whether data in FILLER, or at the end of an alternative, is compared.
    minds_unnamed: bool,
    /// The same for data beyond the copybook.
    pub minds_surplus: bool,
}

pub(super) struct RecordPair {
    pub new_kind: usize,
    pub pairing: Pairing,
    parts: Vec<Part>,
}

enum Part {
    /// An index into the pairs.
    Field(usize),
    /// The same for bytes that no field has, with where they are from the start of the pair's items.
    Unnamed(usize, [Range<usize>; 2]),
    Table([u32; 2], Vec<Part>),
}

/// By record type and node.
type Marks = Vec<Vec<bool>>;

/// Whether a conversion would give it.
fn is_field(schema: &Schema, item: u32) -> bool {
    !schema.node(item).key.is_empty()
        && schema.lineage(item).all(|outer| schema.can_be_chosen(outer))
}

impl Fields {
    pub fn new(readers: &[Converter; 2]) -> Result<Self, Error> {
        let catalogs = [OLD, NEW].map(|side| readers[side].layout.catalog());
        let minds_unnamed =
            !readers[OLD].is_given("filler") || readers[OLD].form.filler == Filler::Keep;
        let mut fields = Self {
            catalogs,
            pairs: Vec::new(),
            records: Vec::new(),
            unpaired: Default::default(),
            unknown_names: Vec::new(),
            minds_unnamed,
            minds_surplus: minds_unnamed && readers[OLD].choice.selection.is_empty(),
        };
        let renames = Renames::new(&readers[OLD], catalogs[NEW])?;
        // What is still to be paired or found missing. With a selection, only the old side says what matters.
        let mut open = [selected(&readers[OLD])?, selected(&readers[NEW].clone().select([""; 0]))?];
        fields.close_ignored(&readers[OLD].matching.ignored, &mut open);
        for (kind, new_kind) in
            pair_records(catalogs[OLD], catalogs[NEW], &renames).into_iter().enumerate()
        {
            let record = new_kind.map(|new_kind| {
                let pairing = Pairing::new(
                    catalogs[OLD].records[kind],
                    catalogs[NEW].records[new_kind],
                    &renames,
                );
                let mut record = RecordPair { new_kind, pairing, parts: Vec::new() };
                record.parts = fields.parts(&record, (kind, 0), &mut open);
                record
            });
            fields.records.push(record);
        }
        for side in [OLD, NEW]
            .into_iter()
            .filter(|&side| side == OLD || readers[OLD].choice.selection.is_empty())
        {
            for (&schema, open) in catalogs[side].records.iter().zip(&open[side]) {
                let names = qualified_names(schema);
                let left = items(schema).filter(|&item| {
                    open[item as usize]
                        && !schema.node(item).has(Node::GROUP)
                        && is_field(schema, item)
                });
                fields.unpaired[side].extend(left.map(|item| names[item as usize].clone()));
            }
        }
        for tolerance in &readers[OLD].matching.tolerances {
            fields.tolerate(tolerance).map_err(|why| {
                Error::Setting(format!(
                    "in {}: {why}",
                    readers[OLD].spelling().with_value("tolerance", tolerance)
                ))
            })?;
        }
        Ok(fields)
    }

    fn close(&self, side: usize, (kind, item): ItemId, open: &mut [Marks; 2]) {
        let end = self.catalogs[side].records[kind].node(item).end.max(item + 1);
        open[side][kind][item as usize..end as usize].fill(false);
    }

    fn close_ignored(&mut self, names: &[String], open: &mut [Marks; 2]) {
        for name in names {
            let found = self
                .catalogs
                .map(|catalog| find_anywhere(catalog, name, "ignore").unwrap_or_default());
            for side in [OLD, NEW] {
                for &item in &found[side] {
                    self.close(side, item, open);
                }
            }
            if found.iter().all(Vec::is_empty) {
                self.unknown_names.push(name.clone());
            }
        }
    }

    /// Those of an old item, or of one occurrence of it.
    fn parts(
        &mut self,
        record: &RecordPair,
        (kind, item): ItemId,
        open: &mut [Marks; 2],
    ) -> Vec<Part> {
        let (old, new) = (record.pairing.old, record.pairing.new);
        if old.node(item).has(Node::GROUP) && !record.pairing.is_regrouped(item) {
            let mut parts = Vec::new();
            for child in old.children(item) {
                if open[OLD][kind][child as usize] {
                    parts.extend(self.end_of_alternative(record, (kind, child)));
                }
                match (old.node(child).occurs, record.pairing.successor(child)) {
                    (None, _) => parts.extend(self.parts(record, (kind, child), open)),
                    (Some(_), Some(table)) => parts
                        .push(Part::Table([child, table], self.parts(record, (kind, child), open))),
                    (Some(_), None) => {}
                }
            }
            return parts;
        }
        let Some(successor) = record.pairing.successor(item) else { return Vec::new() };
        let items = [(kind, item), (record.new_kind, successor)];
        let is_wanted =
            [OLD, NEW].iter().all(|&side| open[side][items[side].0][items[side].1 as usize]);
        if is_wanted && old.node(item).key.is_empty() {
            let whole = [old.node(item), new.node(successor)].map(|node| 0..node.len as usize);
            let is_chosen = old.lineage(item).all(|outer| old.can_be_chosen(outer));
            return Vec::from_iter(
                is_chosen.then(|| self.unnamed("FILLER".to_owned(), items, whole)).flatten(),
            );
        }
        // If only one side can have it, it stays open there.
        if is_wanted && !(is_field(old, item) && is_field(new, successor)) {
            return Vec::new();
        }
        self.close(OLD, items[OLD], open);
        self.close(NEW, items[NEW], open);
        if !is_wanted {
            return Vec::new();
        }
        self.pairs.push((
            record.pairing.old_names[item as usize].clone(),
            FieldPair::new(self.catalogs, items),
        ));
        vec![Part::Field(self.pairs.len() - 1)]
    }

    /// The room that an alternative leaves in its set.
    fn end_of_alternative(&mut self, record: &RecordPair, (kind, item): ItemId) -> Option<Part> {
        let (Pairing { old, new, .. }, successor) =
            (&record.pairing, record.pairing.successor(item)?);
        let room = |schema: &Schema, item: u32| {
            let (own, first) =
                (schema.node(item), schema.node(item).first_alternative.unwrap_or(item));
            let longest =
                schema.alternatives(first).map(|other| schema.node(other).total_len()).max();
            own.total_len() as usize..longest.unwrap_or(0).max(own.total_len()) as usize
        };
        if old.node(item).first_alternative.is_none() || !old.can_be_chosen(item) {
            return None;
        }
        let rooms = [room(old, item), room(new, successor)];
        let name = format!("the bytes after {}", record.pairing.old_names[item as usize]);
        (!rooms.iter().all(Range::is_empty))
            .then(|| self.unnamed(name, [(kind, item), (record.new_kind, successor)], rooms))?
    }

    fn unnamed(
        &mut self,
        name: String,
        items: [ItemId; 2],
        ranges: [Range<usize>; 2],
    ) -> Option<Part> {
        self.minds_unnamed.then(|| {
            self.pairs.push((name, FieldPair::new(self.catalogs, items)));
            Part::Unnamed(self.pairs.len() - 1, ranges)
        })
    }

    fn tolerate(&mut self, written: &str) -> Result<(), String> {
        let (name, most) = written.rsplit_once('=').ok_or("write FIELD=0.01")?;
        let most = Number::parse(most.trim().as_bytes())
            .ok()
            .filter(|most| !most.negative)
            .ok_or_else(|| format!("`{}` is no number from 0 up", most.trim()))?;
        let found = find_anywhere(self.catalogs[OLD], name.trim(), "compare")
            .map_err(|error| error.to_string())?;
        if found
            .iter()
            .any(|&(kind, item)| !self.catalogs[OLD].records[kind].node(item).format.is_number())
        {
            return Err(format!("{} is no number", name.trim()));
        }
        for (_, pair) in self.pairs.iter_mut().filter(|(_, pair)| found.contains(&pair.items[OLD]))
        {
            pair.tolerance = Some(most);
        }
        Ok(())
    }

    /// Calls `found` with each occurrence of each pair that differs, and with whether that is a field.
    /// It returns how many differences a tolerance has passed.
    pub fn differences<'a>(
        &self,
        record: &RecordPair,
        both: [&Fitted<'a>; 2],
        padding: Padding,
        found: &mut impl FnMut(Found<'a, '_>),
    ) -> u64 {
        let roots = [OLD, NEW].map(|side| self.catalogs[side].root(both[side]));
        let mut walk = Walk {
            fields: self,
            bytes: both.map(|own| own.bytes),
            padding,
            subscripts: Vec::new(),
            tolerated: 0,
        };
        walk.parts(&record.parts, [Some(&roots[OLD]), Some(&roots[NEW])], found);
        walk.tolerated
    }
}

/// One occurrence of a pair that differs.
pub(super) struct Found<'a, 'b> {
    /// Among the pairs.
    pub position: usize,
    pub is_named: bool,
    pub subscripts: &'b [Subscript],
    pub held: [Held<'a>; 2],
}

/// Going through two records.
struct Walk<'a, 'b> {
    fields: &'b Fields,
    bytes: [&'a [u8]; 2],
    padding: Padding,
    subscripts: Vec<Subscript>,
    tolerated: u64,
}

impl<'a> Walk<'a, '_> {
    fn parts(
        &mut self,
        parts: &[Part],
        scopes: [Option<&Place>; 2],
        found: &mut impl FnMut(Found<'a, '_>),
    ) {
        let bytes = self.bytes;
        for part in parts {
            match part {
                &Part::Field(position) => {
                    let pair = &self.fields.pairs[position].1;
                    if !pair.is_plainly_same(bytes) {
                        let held =
                            [OLD, NEW].map(|side| pair.read(side, scopes[side], bytes[side]));
                        if pair.are_same(held, self.padding) {
                            self.tolerated += u64::from(pair.needs_tolerance(held));
                        } else {
                            found(Found {
                                position,
                                is_named: true,
                                subscripts: &self.subscripts,
                                held,
                            });
                        }
                    }
                }
                &Part::Unnamed(position, ref ranges) => {
                    if let Some(held) = self.unnamed(&self.fields.pairs[position].1, ranges, scopes)
                    {
                        found(Found {
                            position,
                            is_named: false,
                            subscripts: &self.subscripts,
                            held,
                        });
                    }
                }
                Part::Table(tables, parts) => {
                    let mut occurrences = [OLD, NEW].map(|side| {
                        let first = scopes[side]
                            .and_then(|scope| chosen_place(scope, bytes[side], tables[side]));
                        first.into_iter().flat_map(move |first| first.occurrences(bytes[side]))
                    });
                    for position in 0.. {
                        let [old, new] = occurrences.each_mut().map(Iterator::next);
                        if old.is_none() && new.is_none() {
                            break;
                        }
                        self.subscripts.push((tables[OLD], position));
                        self.parts(parts, [old.as_ref(), new.as_ref()], found);
                        self.subscripts.pop();
                    }
                }
            }
        }
    }

    /// Where only one record has the item, its fields show the difference.
    fn unnamed(
        &self,
        pair: &FieldPair,
        ranges: &[Range<usize>; 2],
        scopes: [Option<&Place>; 2],
    ) -> Option<[Held<'a>; 2]> {
        let is_filler = ranges[OLD].start == 0;
        if is_filler && pair.is_plainly_same(self.bytes) {
            return None;
        }
        let own = |side: usize| {
            let start = chosen_place(scopes[side]?, self.bytes[side], pair.items[side].1)?.start();
            self.bytes[side].get(start + ranges[side].start..start + ranges[side].end)
        };
        let bytes = [own(OLD)?, own(NEW)?];
        if !is_filler || matches!(pair.formats[OLD], Format::Text(_) | Format::Bytes) {
            let says_no_more = is_filler
                && [OLD, NEW].iter().all(|&side| !holds_data(pair.nodes[side], bytes[side]));
            return other_data(bytes, self.fields.catalogs.map(Catalog::encoding))
                .filter(|_| !says_no_more);
        }
        let held = [OLD, NEW].map(|side| pair.read(side, scopes[side], self.bytes[side]));
        let has_data = [OLD, NEW].iter().any(|&side| holds_data(pair.nodes[side], bytes[side]));
        let is_other_text =
            other_data(bytes, self.fields.catalogs.map(Catalog::encoding)).is_some();
        let is_valid = held.iter().all(|held| !matches!(held, Held::Invalid(_)));
        (has_data && !pair.are_same(held, Padding::DoesNotCount) && (is_valid || is_other_text))
            .then_some(held)
    }
}
