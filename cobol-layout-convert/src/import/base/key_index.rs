//! Finding the record of the base that has a row's `key`.

use super::{Base, Shelf, without_leading_zeros};
use crate::import::SORT_MEMORY;
use crate::import::refusal::{Refusal, RowResult, shown};
use crate::items::{items, own_bytes, tables_around};
use crate::records::shape::find_anywhere;
use crate::sort::{Sorter, temporary_file, unspilled};
use crate::{Converter, Error};
use cobol_layout_parser::internal::Spelling;
use cobol_layout_runtime::internal::{Catalog, Fitted, Hex, Node, Value};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufWriter, Write};

/// Each key field that a record has, with its value.
type Key = Vec<(u32, String)>;

struct Fields {
    catalog: &'static Catalog,
    /// By record type, in order.
    by_kind: Vec<Vec<u32>>,
}

pub(super) struct KeyIndexer {
    fields: Fields,
    sorter: Sorter,
    spelling: Spelling,
}

pub(in crate::import) struct KeyIndex {
    fields: Fields,
    /// A key's hash and a record's number, for each record, in the order of the hashes.
    pairs: Shelf,
    count: u64,
    spelling: Spelling,
}

fn value(node: &Node, bytes: &[u8]) -> String {
    match node.format.read(bytes) {
        Ok(Value::Text(text)) => text.to_string(),
        Ok(Value::Number(number)) => number.to_string(),
        Ok(Value::Date(date)) => date.to_string(),
        Ok(Value::Timestamp(moment)) => moment.to_string(),
        Ok(Value::Bytes(_)) | Err(_) => format!("X'{:#}'", Hex(bytes)),
    }
}

/// Keys that a spreadsheet would make alike have one hash, so that they are found together.
fn hash(kind: usize, key: &Key) -> u64 {
    let mut hasher = DefaultHasher::new();
    kind.hash(&mut hasher);
    for (item, value) in key {
        (item, without_leading_zeros(value)).hash(&mut hasher);
    }
    hasher.finish()
}

impl Fields {
    fn of(&self, record: &Fitted<'_>) -> Key {
        let own = |&item: &u32| {
            let (node, bytes) = (
                self.catalog.records[record.kind].node(item),
                own_bytes(self.catalog, record, (record.kind, item))?,
            );
            Some((
                item,
                if bytes.len() < node.len as usize && !node.has(Node::HOLDS_COUNTED) {
                    String::new()
                } else {
                    value(node, bytes)
                },
            ))
        };
        self.by_kind[record.kind].iter().filter_map(own).collect()
    }

    fn spell(&self, kind: usize, key: &Key) -> String {
        let parts: Vec<String> = key
            .iter()
            .map(|(item, value)| {
                format!("{} `{}`", self.catalog.records[kind].node(*item).name, shown(value))
            })
            .collect();
        if parts.is_empty() { "no key".to_owned() } else { parts.join(" and ") }
    }
}

impl KeyIndexer {
    /// `None` if the job has no key.
    pub fn new(converter: &Converter) -> Result<Option<Self>, Error> {
        let catalog = converter.layout.catalog();
        let mut by_kind = vec![Vec::new(); catalog.records.len()];
        for reference in &converter.matching.keys {
            for (kind, named) in find_anywhere(catalog, reference, "use as a key")? {
                let schema = catalog.records[kind];
                // A group stands for its fields.
                let within =
                    items(schema).filter(|&item| (named..schema.node(named).end).contains(&item));
                for item in
                    within.filter(|&item| !schema.node(item).has(Node::GROUP | Node::FILLER))
                {
                    if !tables_around(schema, item).is_empty() {
                        return Err(Error::Setting(format!(
                            "cannot use {reference} as a key: {} is in a table",
                            schema.node(item).name
                        )));
                    }
                    by_kind[kind].extend(
                        schema
                            .lineage(item)
                            .all(|outer| schema.can_be_chosen(outer))
                            .then_some(item),
                    );
                }
            }
        }
        for items in &mut by_kind {
            items.sort_unstable();
            items.dedup();
        }
        let indexer = Self {
            fields: Fields { catalog, by_kind },
            sorter: Sorter::new(SORT_MEMORY),
            spelling: converter.spelling(),
        };
        Ok((!converter.matching.keys.is_empty()).then_some(indexer))
    }

    pub fn add(&mut self, record: &Fitted<'_>, number: u64) -> Result<(), Error> {
        let pair = [hash(record.kind, &self.fields.of(record)), number].map(u64::to_be_bytes);
        self.sorter.push(pair.as_flattened(), |_| {})
    }

    pub fn finish(self) -> Result<KeyIndex, Error> {
        let (mut sorted, mut pairs, mut count) =
            (self.sorter.finish()?, BufWriter::new(temporary_file()?), 0);
        sorted.advance()?;
        while let Some((pair, _)) = sorted.current() {
            pairs.write_all(pair).map_err(unspilled)?;
            count += 1;
            sorted.advance()?;
        }
        Ok(KeyIndex {
            fields: self.fields,
            pairs: Shelf::new(pairs)?,
            count,
            spelling: self.spelling,
        })
    }
}

impl KeyIndex {
    pub fn fields(&self, kind: usize) -> &[u32] {
        &self.fields.by_kind[kind]
    }

    fn pair(&self, position: u64) -> RowResult<[u64; 2]> {
        self.pairs.pair(2 * position).map_err(|error| Refusal::new(unspilled(error)))
    }

    /// The number of the one record that a row means. The row has stored these key `items` in `expanded`, and has given
    /// these `alternatives`.
    pub fn find(
        &self,
        base: &Base,
        kind: usize,
        (items, expanded): (&[u32], &[u8]),
        alternatives: &[u32],
    ) -> RowResult<u64> {
        let (catalog, mut content) = (self.fields.catalog, Vec::new());
        let schema = catalog.records[kind];
        let given = self
            .fields(kind)
            .iter()
            .filter(|item| items.contains(item))
            .map(|&item| (item, schema.node(item)));
        let key: Key = given
            .map(|(item, node)| {
                (item, value(node, &expanded[node.offset as usize..][..node.len as usize]))
            })
            .collect();
        let (wanted, mut range) = (hash(kind, &key), 0..self.count);
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if self.pair(middle)?[0] < wanted {
                middle + 1..range.end
            } else {
                range.start..middle
            };
        }
        let (mut exact, mut lookalike) = (None, None);
        for position in range.start..self.count {
            let [own_hash, number] = self.pair(position)?;
            if own_hash != wanted {
                break;
            }
            let has_all = |record: &Fitted<'_>| {
                record.kind == kind
                    && alternatives.iter().all(|&item| catalog.root(record).has(record.bytes, item))
            };
            let Some(own) = base
                .fitted(number, &mut content)?
                .filter(has_all)
                .map(|record| self.fields.of(&record))
            else {
                continue;
            };
            if own == key {
                if let Some(first) = exact.replace(number) {
                    return Err(Refusal::new(format!(
                        "records {first} and {number} of the base both have {}",
                        self.fields.spell(kind, &key)
                    )));
                }
            } else if let Some(trusted) = &base.trusted {
                let may_have_been =
                    |((item, theirs), (_, ours)): (&(u32, String), &(u32, String))| {
                        theirs == ours
                            || (without_leading_zeros(theirs) == ours
                                && !trusted.has(schema.node(*item)))
                    };
                lookalike = lookalike.or(own.iter().zip(&key).all(may_have_been).then_some(own));
            }
        }
        let spelt = self.fields.spell(kind, &key);
        match (exact, lookalike) {
            (_, Some(other)) => Err(Refusal::new(format!(
                "it has {spelt}, which a spreadsheet makes of the base's {}. Keep that column as text; or, if it is \
                 right, name it in {}",
                self.fields.spell(kind, &other),
                self.spelling.name("trust")
            ))),
            (Some(number), None) => Ok(number),
            (None, None) => {
                Err(Refusal::new(format!("it has {spelt}, and the base has no such record")))
            }
        }
    }
}
