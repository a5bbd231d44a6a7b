//! Records that are another REDEFINES alternative, or another 01, than the one being read.

use super::Inquiry;
use super::trial::{Trial, is_garbled};
use crate::{Cell, Row, Value};
use cobol_layout_runtime::internal::{self, Format, Node, Schema};
use std::collections::BTreeMap;

const MOST_TYPES: usize = 16;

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
                return Some(0);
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
                Ok(_) => node.format.validate(bytes).ok().map(|()| 3 * bytes.len()),
                Err(fault) => (fault == internal::Fault::Blank).then_some(0),
            }
        };
        fields.filter(|node| !node.has(Node::GROUP)).map(weigh).sum()
    }
}

pub(super) fn explain(inquiry: &Inquiry<'_>, present: &Trial) -> Option<String> {
    let catalog = inquiry.converter.layout.catalog();
    if !catalog.cases.is_empty() {
        return None;
    }
    let schema = catalog.records.first()?;
    let is_doubtful = |cell: &&Cell| cell.value.is_err() || is_garbled(cell);
    let unruled_set = |cell: &Cell| {
        let index = schema.nodes.iter().position(|node| std::ptr::eq(node, cell.node))? as u32;
        let sets = schema.lineage(index).filter_map(|item| schema.node(item).first_alternative);
        sets.last().filter(|&first| {
            schema.node(first).cases.is_empty() && !schema.node(first).has(Node::MOVES)
        })
    };
    let readings: Vec<Reading> =
        match present.cells().filter(is_doubtful).take(50).find_map(unruled_set) {
            Some(first) => {
                schema.alternatives(first).map(|index| Reading { schema, index }).collect()
            }
            None if catalog.records.len() > 1 && present.doubt() > 0.0 => {
                catalog.records.iter().map(|&schema| Reading { schema, index: 0 }).collect()
            }
            None => return None,
        };
    let bytes = |row: &Row| {
        let bytes = match inquiry.sample.bytes.get(row.offset as usize..) {
            Some(in_file) if readings[0].index == 0 => in_file,
            _ => &row.bytes,
        };
        bytes.iter().take(catalog.longest()).copied().collect::<Vec<u8>>()
    };
    let evidence: Vec<Vec<Option<usize>>> = present
        .rows
        .iter()
        .map(bytes)
        .map(|record| readings.iter().map(|reading| reading.evidence(&record)).collect())
        .collect();
    let rescued = evidence
        .iter()
        .filter(|row| row[0].is_none() && row[1..].iter().any(Option::is_some))
        .count();
    let summary = (rescued > 0).then(|| {
        format!(
            "{rescued} of the {} records tried do not fit {}, but fit another of its alternatives",
            present.rows.len(),
            readings[0].node().name
        )
    })?;
    let selectors = present.rows[0]
        .cells
        .iter()
        .filter(|cell| cell.bytes.len() <= 8 && !cell.node.has(Node::MOVES))
        .take(40);
    let flags = selectors
        .filter_map(|selector| rules(selector, present, &readings, &evidence))
        .take(3)
        .find(|rules| {
            let options: Vec<(&str, &str)> =
                rules.iter().map(|rule| ("when", rule.as_str())).collect();
            inquiry
                .with_options(inquiry.converter, &options)
                .is_some_and(|ruled| inquiry.attempt(&ruled).doubt() <= present.doubt() / 2.0)
        });
    Some(match flags {
        Some(rules) => format!(
            "{summary}. Try {} (check each, since text fits many layouts)",
            rules
                .iter()
                .map(|rule| format!("--when {}", shell_word(rule)))
                .collect::<Vec<_>>()
                .join(" ")
        ),
        None => format!(
            "{summary}. Say which each record has with --when FIELD=VALUE:ITEM, or see them all with --redefines \
             all"
        ),
    })
}

/// A rule for each of a field's values, if each value goes with a reading that fits nearly all its records.
fn rules(
    selector: &Cell,
    present: &Trial,
    readings: &[Reading],
    evidence: &[Vec<Option<usize>>],
) -> Option<Vec<String>> {
    let mut by_value: BTreeMap<String, Vec<&[Option<usize>]>> = BTreeMap::new();
    for (row, evidence) in present.rows.iter().zip(evidence) {
        let value =
            row.get(&selector.path)?.value.as_ref().ok().filter(|value| **value != Value::Null)?;
        by_value.entry(value.to_string()).or_default().push(evidence);
    }
    let rule = |(value, rows): (&String, &Vec<&[Option<usize>]>)| {
        let score = |at: usize| {
            (
                rows.iter().filter(|row| row[at].is_some()).count(),
                rows.iter().filter_map(|row| row[at]).sum::<usize>(),
                std::cmp::Reverse(at),
            )
        };
        let best = (0..readings.len())
            .max_by_key(|&at| score(at))
            .filter(|&at| 2 * score(at).0 > rows.len() && !value.contains(char::is_control))?;
        Some(format!("{}={value}:{}", selector.node.name, readings[best].node().name))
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
