//! What columns and tables are called.
//!
//! A flat column's name in snake case is its *stem*, and then its occurrence in each table: `price_2`. Stems are worked
//! out for the whole layout at once, so they are the same whatever is selected and however the rows are cut.

use crate::items::{ItemId, items, tables_around};
use cobol_layout_runtime::internal::{Catalog, Node, Schema};
use std::collections::{HashMap, HashSet};

/// PostgreSQL's limit, in bytes.
pub(crate) const LONGEST_NAME: usize = 63;

/// No stem has two `_` in a row.
pub(crate) const CARRIED: &str = "__carried";

/// How columns and tables are named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Naming {
    /// As in the copybook: `ACCT-ID`, and when flat `HOME.ZIP` and `PRICE[0]`.
    #[default]
    Cobol,
    /// As in a database: `acct_id`, and when flat `home_zip` and `price_1`.
    Snake,
}

impl Naming {
    pub(crate) fn spell(self, name: &str) -> String {
        match self {
            Self::Cobol => name.to_owned(),
            Self::Snake => end_of(&snake(name), LONGEST_NAME).to_owned(),
        }
    }

    /// The name, or else the name with the first number from 2 that makes it free.
    pub(crate) fn free(self, name: &str, is_free: impl Fn(&str) -> bool) -> String {
        let numbered = (2..).map(|number| format!("{name}-{number}"));
        let mut names = [name.to_owned()].into_iter().chain(numbered).map(|name| self.spell(&name));
        names.find(|name| is_free(name)).unwrap_or_default()
    }
}

/// It never starts with `_`, so it is never the name of a column that we add.
fn snake(name: &str) -> String {
    let words =
        name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    let joined = words.collect::<Vec<_>>().join("_").to_lowercase();
    if joined.is_empty() { "item".to_owned() } else { joined }
}

/// A name that is too long keeps its end, which is the part that is its own.
pub(crate) fn end_of(name: &str, room: usize) -> &str {
    let mut starts = name.len().saturating_sub(room)..name.len();
    match starts.find(|&start| name.is_char_boundary(start)) {
        Some(0) | None => name,
        Some(start) => name[start..].trim_start_matches('_'),
    }
}

/// A table, and an occurrence of it from 0.
pub(crate) type Subscript = (u32, usize);

/// `LINE[0].PRICE`: the keys from below `within` down to the item.
pub(crate) fn path(schema: &Schema, item: u32, within: u32, subscripts: &[Subscript]) -> String {
    let is_named = |&part: &u32| !schema.node(part).key.is_empty();
    let spell = |part: u32| match subscripts.iter().find(|(table, _)| *table == part) {
        Some((_, position)) => format!("{}[{position}]", schema.node(part).key),
        None => schema.node(part).key.to_owned(),
    };
    let below = schema.lineage(item).take_while(|&part| part != within || part == item);
    let mut parts: Vec<String> = below.filter(is_named).map(spell).collect();
    parts.reverse();
    parts.join(".")
}

/// The stem of each field of a layout.
pub(crate) struct Stems {
    by_field: HashMap<ItemId, String>,
    by_stem: HashMap<String, ItemId>,
}

/// A field whose stem is being worked out.
struct Field {
    item: ItemId,
    stem: String,
    /// The names of the groups that are not in the stem yet, with the 01 first.
    groups: Vec<&'static str>,
    /// The greatest count of each table that it is in.
    counts: Vec<u32>,
}

impl Field {
    fn new(schema: &'static Schema, item: ItemId) -> Self {
        let around = || schema.lineage(item.1).map(|outer| schema.node(outer));
        let named = around().skip(1).filter(|group| !group.has(Node::FILLER));
        let mut groups: Vec<&str> = named.map(|group| group.name).collect();
        groups.reverse();
        let counts = around().filter_map(|outer| Some(outer.occurs?.max)).collect();
        Self { item, stem: snake(schema.node(item.1).name), groups, counts }
    }

    /// Whether its stem and these numbers could be the name of one of its occurrences.
    fn can_be_numbered(&self, numbers: &[u32]) -> bool {
        let is_in_range =
            |&number: &u32| self.counts.iter().any(|&count| (1..=count).contains(&number));
        numbers.len() <= self.counts.len() && numbers.iter().all(is_in_range)
    }

    /// What the numbers of its occurrences leave for its stem.
    fn room(&self) -> usize {
        let numbers: usize = self.counts.iter().map(|count| 1 + count.to_string().len()).sum();
        LONGEST_NAME.saturating_sub(numbers).max(8)
    }
}

/// Each way to read a name as a stem and numbers: `a_1` is `a_1` and none, or `a` and 1.
fn readings(name: &str) -> impl Iterator<Item = (&str, Vec<u32>)> {
    std::iter::successors(Some((name, Vec::new())), |(stem, numbers)| {
        let (shorter, last) = stem.rsplit_once('_').filter(|(_, last)| !last.starts_with('0'))?;
        Some((shorter, [&[last.parse().ok()?], &numbers[..]].concat()))
    })
}

/// Stems that have been given out, each with its field's position.
#[derive(Default)]
struct Given {
    whole: HashMap<String, Vec<usize>>,
    by_reading: HashMap<String, Vec<(usize, Vec<u32>)>>,
}

impl Given {
    fn add(&mut self, position: usize, stem: &str) {
        self.whole.entry(stem.to_owned()).or_default().push(position);
        for (shorter, numbers) in readings(stem).skip(1) {
            self.by_reading.entry(shorter.to_owned()).or_default().push((position, numbers));
        }
    }

    /// The other fields that could have a column of the same name, if this one had this stem.
    fn rivals<'a>(
        &'a self,
        fields: &'a [Field],
        own: usize,
        stem: &'a str,
    ) -> impl Iterator<Item = usize> + 'a {
        let shorter = readings(stem).flat_map(move |(shorter, numbers)| {
            let holders = self.whole.get(shorter).into_iter().flatten().copied();
            holders.filter(move |&other| fields[other].can_be_numbered(&numbers))
        });
        let longer = self.by_reading.get(stem).into_iter().flatten();
        let longer = longer.filter(move |(_, numbers)| fields[own].can_be_numbered(numbers));
        shorter.chain(longer.map(|(other, _)| *other)).filter(move |&other| other != own)
    }
}

impl Stems {
    pub fn new(catalog: &Catalog) -> Self {
        let (mut fields, mut fillers) = (Vec::new(), Vec::new());
        for (kind, &schema) in catalog.records.iter().enumerate() {
            for item in items(schema).filter(|&item| !schema.node(item).has(Node::GROUP)) {
                let list =
                    if schema.node(item).has(Node::FILLER) { &mut fillers } else { &mut fields };
                list.push(Field::new(schema, (kind, item)));
            }
        }
        while add_groups(&mut fields) {}
        // FILLER comes last, so that keeping it renames nothing.
        fields.append(&mut fillers);
        let stems = number_the_rest(&fields);
        let pairs = || fields.iter().map(|field| field.item).zip(stems.iter().cloned());
        Self {
            by_field: pairs().collect(),
            by_stem: pairs().map(|(item, stem)| (stem, item)).collect(),
        }
    }

    pub fn column(&self, field: ItemId, subscripts: &[Subscript]) -> String {
        let numbers = subscripts.iter().map(|(_, position)| format!("_{}", position + 1));
        self.by_field[&field].clone() + &numbers.collect::<String>()
    }

    /// Of the column that carries a field on. Beside the field's own column it needs another name.
    pub fn carried(&self, field: ItemId, is_beside_it: bool) -> String {
        let stem = &self.by_field[&field];
        if is_beside_it {
            end_of(&format!("{stem}{CARRIED}"), LONGEST_NAME).to_owned()
        } else {
            stem.clone()
        }
    }

    /// The reverse of [`column`](Self::column), for a name that has a number for each of its tables.
    pub fn find(&self, catalog: &Catalog, name: &str) -> Option<(ItemId, Vec<Subscript>)> {
        readings(&snake(name)).find_map(|(stem, numbers)| {
            let (kind, item) = *self.by_stem.get(stem)?;
            let schema = catalog.records[kind];
            let tables = tables_around(schema, item);
            let is_in_range =
                |(&table, &number): (&u32, &u32)| number <= schema.node(table).max_count();
            let suits =
                tables.len() == numbers.len() && tables.iter().zip(&numbers).all(is_in_range);
            let positions = numbers.iter().map(|&number| number as usize - 1);
            suits.then(|| ((kind, item), tables.into_iter().zip(positions).collect()))
        })
    }
}

/// Puts one more group before each stem that has a rival. Returns whether there was any.
fn add_groups(fields: &mut [Field]) -> bool {
    let mut given = Given::default();
    for (position, field) in fields.iter().enumerate() {
        given.add(position, &field.stem);
    }
    let needs_group = |&position: &usize| {
        let field = &fields[position];
        // The name of the 01 tells it only from the fields of another.
        let would_help =
            |other: usize| field.groups.len() > 1 || fields[other].item.0 != field.item.0;
        !field.groups.is_empty() && given.rivals(fields, position, &field.stem).any(would_help)
    };
    let growing: Vec<usize> = (0..fields.len()).filter(needs_group).collect();
    for &position in &growing {
        let field = &mut fields[position];
        field.stem = format!("{}_{}", snake(field.groups.pop().unwrap_or_default()), field.stem);
    }
    !growing.is_empty()
}

/// Cuts the stems to length, and numbers those that no group tells apart: `code`, `code_2`. Where that could be an
/// occurrence of another field, it is `code_v2`.
fn number_the_rest(fields: &[Field]) -> Vec<String> {
    let wanted: HashSet<&str> = fields.iter().map(|field| field.stem.as_str()).collect();
    let (mut given, mut last_numbers, mut stems) = (Given::default(), HashMap::new(), Vec::new());
    for (position, field) in fields.iter().enumerate() {
        let is_free = |stem: &str| given.rivals(fields, position, stem).next().is_none();
        let mut stem = end_of(&field.stem, field.room()).to_owned();
        let number = last_numbers.entry(field.stem.as_str()).or_insert(1);
        while !is_free(&stem) {
            *number += 1;
            let numbered = ["_", "_v"].map(|mark| {
                end_of(&format!("{}{mark}{number}", field.stem), field.room()).to_owned()
            });
            stem = numbered
                .into_iter()
                .find(|stem| !wanted.contains(stem.as_str()) && is_free(stem))
                .unwrap_or(stem);
        }
        given.add(position, &stem);
        stems.push(stem);
    }
    stems
}
