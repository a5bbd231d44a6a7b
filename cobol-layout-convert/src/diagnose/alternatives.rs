//! Records that are another REDEFINES alternative, or another 01, than the one being read.

use super::trial::{Trial, is_garbled};
use super::{Hint, Inquiry, MOST_RECORDS};
use crate::Cell;
use cobol_layout_records::internal::FrameReader;
use cobol_layout_runtime::internal::{self, Catalog, Format, Node, Schema};
use std::collections::BTreeMap;

/// A field with more values than this is no type code, and nor is a longer one.
const MOST_TYPES: usize = 16;
const LONGEST_CODE: u32 = 8;
/// These bound the time: the doubtful cells that are traced to a set, the fields that are tried as its type code, and
/// the rules with which the sample is read again.
const MOST_CELLS: usize = 50;
const MOST_SELECTORS: usize = 40;
const MOST_ATTEMPTS: usize = 3;
/// Most bytes are some text, so a byte of a valid number says so many times as much.
const NUMBER_WEIGHT: usize = 3;

/// An item that a record could be read as.
#[derive(Clone, Copy)]
struct Reading {
    schema: &'static Schema,
    index: u32,
}

impl Reading {
    fn node(self) -> &'static Node {
        self.schema.node(self.index)
    }

    /// How well the bytes bear it out, or `None` if one of its fields is invalid or garbled.
    fn evidence(self, record: &[u8]) -> Option<usize> {
        let is_redefined = |item: u32| {
            self.schema
                .lineage(item)
                .take_while(|&outer| outer > self.index)
                .any(|outer| self.schema.is_redefinition(outer))
        };
        let fields = (self.index..self.node().end)
            .filter(|&item| !is_redefined(item))
            .map(|item| self.schema.node(item));
        let weigh = |node: &Node| {
            let Some(bytes) = record.get(node.offset as usize..(node.offset + node.len) as usize)
            else {
                // A short record can lack text, but no binary number.
                let is_needed = matches!(node.format, Format::Binary(_) | Format::Float(_));
                return (!is_needed || node.has(Node::FILLER | Node::MOVES)).then_some(0);
            };
            match node.format.read(bytes) {
                _ if node.has(Node::FILLER) => Some(
                    if bytes.iter().all(|&byte| byte == 0 || byte == self.schema.encoding.space()) {
                        bytes.len()
                    } else {
                        0
                    },
                ),
                Ok(internal::Value::Text(text)) => {
                    (!text.chars().any(char::is_control)).then_some(text.as_bytes().len())
                }
                // Most bytes are some binary number, but few are a small one.
                Ok(_) if matches!(node.format, Format::Binary(_)) && !bytes.contains(&0) => {
                    node.format.validate(bytes).ok().map(|()| 0)
                }
                Ok(_) => node.format.validate(bytes).ok().map(|()| NUMBER_WEIGHT * bytes.len()),
                Err(fault) => (fault == internal::Fault::Blank).then_some(0),
            }
        };
        let of_fields: Option<usize> =
            fields.filter(|node| !node.has(Node::GROUP)).map(weigh).sum();
        // A variable record that ends just where this does says more than its fields can, even if some are invalid.
        let ends_record = record.len() < self.schema.max_len()
            && record.len() == (self.node().offset + self.node().total_len()) as usize;
        if ends_record {
            Some(of_fields.unwrap_or(0) + NUMBER_WEIGHT * record.len())
        } else {
            of_fields
        }
    }
}

/// What the doubtful records could be read as, with what they are read as now first: the alternatives of a REDEFINES
/// set that has no rule, or else the 01s.
fn readings(catalog: &Catalog, present: &Trial) -> Option<Vec<Reading>> {
    let schema = catalog.records.first()?;
    let is_doubtful = |cell: &&Cell| cell.value.is_err() || is_garbled(cell);
    let unruled_set = |cell: &Cell| {
        let index = schema.nodes.iter().position(|node| std::ptr::eq(node, cell.node))? as u32;
        let sets = schema.lineage(index).filter_map(|item| schema.node(item).first_alternative);
        sets.last().filter(|&first| {
            schema.node(first).cases.is_empty() && !schema.node(first).has(Node::MOVES)
        })
    };
    // A record that is too short for the first alternative has no cells at all.
    let last_set = || {
        let sets = schema.nodes.iter().filter_map(|node| node.first_alternative);
        let ends_record = |&first: &u32| {
            let ends = schema.alternatives(first).map(|item| schema.node(item));
            ends.map(|node| (node.offset + node.total_len()) as usize).max()
                == Some(schema.max_len())
        };
        sets.filter(|&first| present.misfits > 0 && !schema.is_ruled(first)).find(ends_record)
    };
    let suspect_set = present
        .cells()
        .filter(is_doubtful)
        .take(MOST_CELLS)
        .find_map(unruled_set)
        .or_else(last_set);
    match suspect_set {
        Some(first) => {
            Some(schema.alternatives(first).map(|index| Reading { schema, index }).collect())
        }
        None if catalog.records.len() > 1 && present.doubt() > 0.0 => {
            Some(catalog.records.iter().map(|&schema| Reading { schema, index: 0 }).collect())
        }
        None => None,
    }
}

/// The first fields that could be a type code: short, and at one place in every record.
fn selectors(schema: &Schema) -> impl Iterator<Item = &'static Node> {
    let can_select = |&index: &u32| {
        let node = schema.node(index);
        node.len <= LONGEST_CODE
            && !node.has(Node::GROUP | Node::FILLER | Node::MOVES)
            && schema
                .lineage(index)
                .all(|item| !schema.is_redefinition(item) && schema.node(item).occurs.is_none())
    };
    (0..schema.root().end).filter(can_select).take(MOST_SELECTORS).map(|index| schema.node(index))
}

pub(super) fn explain(inquiry: &Inquiry<'_>, present: &Trial) -> Option<Hint> {
    let catalog = inquiry.converter.layout.catalog();
    if !catalog.cases.is_empty() {
        return None;
    }
    let readings = readings(catalog, present)?;
    let records = records(inquiry, present.records());
    let evidence: Vec<Vec<Option<usize>>> = records
        .iter()
        .map(|record| readings.iter().map(|reading| reading.evidence(record)).collect())
        .collect();
    let rescued = evidence
        .iter()
        .filter(|row| row[0].is_none() && row[1..].iter().any(Option::is_some))
        .count();
    let summary = (rescued > 0).then(|| {
        format!(
            "{rescued} of the {} records tried do not fit {}, but fit another of its alternatives",
            records.len(),
            readings[0].node().name
        )
    })?;
    let halve_the_doubt = |rules: &Vec<String>| {
        let options: Vec<(&str, &str)> = rules.iter().map(|rule| ("when", rule.as_str())).collect();
        let ruled = inquiry.with_options(inquiry.converter, &options);
        ruled.is_some_and(|ruled| inquiry.attempt(&ruled).doubt() <= present.doubt() / 2.0)
    };
    let sets_of_rules = selectors(catalog.records[0])
        .filter_map(|selector| rules(selector, &records, &readings, &evidence));
    let Some(rules) = sets_of_rules.take(MOST_ATTEMPTS).find(halve_the_doubt) else {
        return Some(Hint::from(format!(
            "{summary}. Say which each record has with --when \"CONDITION THEN ITEM\", or see them all with \
             --redefines all"
        )));
    };
    let flags: Vec<String> =
        rules.iter().map(|rule| format!("--when {}", shell_word(rule))).collect();
    Some(Hint::with_remedy(
        format!("{summary}. Try {} (check each, since text fits many layouts)", flags.join(" ")),
        rules.into_iter().map(|rule| ("when", rule)).collect(),
    ))
}

/// The first records, as the file has them.
fn records(inquiry: &Inquiry<'_>, count: usize) -> Vec<Vec<u8>> {
    let (catalog, format) = (inquiry.converter.layout.catalog(), inquiry.converter.file_format);
    let mut frames = FrameReader::new(inquiry.sample.bytes, catalog, inquiry.sample.format(format));
    let next =
        || Some(frames.next_frame().ok()??.bytes.iter().take(catalog.longest()).copied().collect());
    std::iter::from_fn(next).take(count.min(MOST_RECORDS)).collect()
}

/// A rule for each of a field's values, if each value goes with a reading that fits most of its records.
fn rules(
    selector: &Node,
    records: &[Vec<u8>],
    readings: &[Reading],
    evidence: &[Vec<Option<usize>>],
) -> Option<Vec<String>> {
    let mut by_value: BTreeMap<String, Vec<&[Option<usize>]>> = BTreeMap::new();
    for (record, evidence) in records.iter().zip(evidence) {
        let field = record.get(selector.offset as usize..)?.get(..selector.len as usize)?;
        let value = match selector.format.read(field).ok()? {
            internal::Value::Text(text) if text.is_valid() => text.to_string(),
            internal::Value::Number(number) => number.to_string(),
            _ => return None,
        };
        by_value.entry(value).or_default().push(evidence);
    }
    let rule = |(value, rows): (&String, &Vec<&[Option<usize>]>)| {
        let fitting = |reading: usize| rows.iter().filter(|row| row[reading].is_some()).count();
        let weight = |reading: usize| rows.iter().filter_map(|row| row[reading]).sum::<usize>();
        // Of two that do equally well, the earlier.
        let best = (0..readings.len())
            .max_by_key(|&reading| (fitting(reading), weight(reading), std::cmp::Reverse(reading)))
            .filter(|&best| 2 * fitting(best) > rows.len() && !value.contains(char::is_control))?;
        Some(format!("{}={value}:{}", selector.name, readings[best].node().name))
    };
    (2..=MOST_TYPES).contains(&by_value.len()).then(|| by_value.iter().map(rule).collect())?
}

/// Data goes into a command that the user may paste.
fn shell_word(text: &str) -> String {
    if text
        .chars()
        .all(|character| character.is_ascii_alphanumeric() || "-_=:.".contains(character))
    {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', "'\\''"))
    }
}
