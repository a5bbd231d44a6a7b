//! Which fields of two records are compared with which.

use super::values::{FieldPair, Held};
use super::{NEW, OLD};
use crate::compare::pairing::{Pairing, pair_records};
use crate::decode::plan::selected;
use crate::items::{ItemId, chosen_place, items, qualified_names};
use crate::names::Subscript;
use crate::records::shape::find_anywhere;
use crate::{Converter, Error};
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::{Catalog, Fitted, Node, Number, Place, Schema};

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
    pub spelling: Spelling,
}

pub(super) struct RecordPair {
    pub new_kind: usize,
    pub pairing: Pairing,
    parts: Vec<Part>,
}

enum Part {
    /// An index into the pairs.
    Field(usize),
    /// It makes no difference, but it is said if its bytes differ.
    Filler(FieldPair),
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
        let mut fields = Self {
            catalogs,
            pairs: Vec::new(),
            records: Vec::new(),
            unpaired: Default::default(),
            unknown_names: Vec::new(),
            spelling: readers[OLD].spelling(),
        };
        // What is still to be paired or found missing. With a selection, only the old side says what matters.
        let mut open = [selected(&readers[OLD])?, selected(&readers[NEW].clone().select([""; 0]))?];
        fields.close_ignored(&readers[OLD].ignored, &mut open);
        for (kind, new_kind) in pair_records(catalogs[OLD], catalogs[NEW]).into_iter().enumerate() {
            let record = new_kind.map(|new_kind| {
                let pairing =
                    Pairing::new(catalogs[OLD].records[kind], catalogs[NEW].records[new_kind]);
                let mut record = RecordPair { new_kind, pairing, parts: Vec::new() };
                record.parts = fields.parts(&record, (kind, 0), &mut open);
                record
            });
            fields.records.push(record);
        }
        for side in
            [OLD, NEW].into_iter().filter(|&side| side == OLD || readers[OLD].selection.is_empty())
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
        for tolerance in &readers[OLD].tolerances {
            fields.tolerate(tolerance).map_err(|why| {
                Error::Selection(format!(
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
            return vec![Part::Filler(FieldPair::new(self.catalogs, items))];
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

    /// Calls `found` with each occurrence of each pair that differs. Returns whether any FILLER does.
    pub fn differences<'a>(
        &self,
        record: &RecordPair,
        both: [&Fitted<'a>; 2],
        found: &mut impl FnMut(usize, &[Subscript], [Held<'a>; 2]),
    ) -> bool {
        let roots = [OLD, NEW].map(|side| self.catalogs[side].root(both[side]));
        self.walk(
            &record.parts,
            [Some(&roots[OLD]), Some(&roots[NEW])],
            both.map(|own| own.bytes),
            &mut Vec::new(),
            found,
        )
    }

    fn walk<'a>(
        &self,
        parts: &[Part],
        scopes: [Option<&Place>; 2],
        bytes: [&'a [u8]; 2],
        subscripts: &mut Vec<Subscript>,
        found: &mut impl FnMut(usize, &[Subscript], [Held<'a>; 2]),
    ) -> bool {
        let mut has_other_filler = false;
        for part in parts {
            match part {
                Part::Field(position) => {
                    let pair = &self.pairs[*position].1;
                    if !pair.is_plainly_same(bytes) {
                        let held =
                            [OLD, NEW].map(|side| pair.read(side, scopes[side], bytes[side]));
                        if !pair.are_same(held) {
                            found(*position, subscripts, held);
                        }
                    }
                }
                Part::Filler(pair) => {
                    let read = |side: usize| pair.read(side, scopes[side], bytes[side]);
                    has_other_filler |= scopes.iter().all(Option::is_some)
                        && !pair.is_plainly_same(bytes)
                        && !pair.are_same([read(OLD), read(NEW)]);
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
                        subscripts.push((tables[OLD], position));
                        has_other_filler |= self.walk(
                            parts,
                            [old.as_ref(), new.as_ref()],
                            bytes,
                            subscripts,
                            found,
                        );
                        subscripts.pop();
                    }
                }
            }
        }
        has_other_filler
    }
}
