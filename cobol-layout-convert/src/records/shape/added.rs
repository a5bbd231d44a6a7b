//! The columns that `with` and `carry` add.
//!
//! In a batch, each record is followed by a [`Presence`] byte and a value for each of them. The value
//! has a node like any field, so that every output format prints it as it prints those.

use super::{Extra, ItemId, RecordType, find};
use crate::{Converter, Error};
use cobol_layout_parser::internal::Intern;
use cobol_layout_runtime::internal::{
    Binary, Digits, Encoding, Format, Node, SizeLimit, TextFormat,
};

pub(crate) enum Content {
    Extra(Extra),
    /// The last value of whichever of these items a record had.
    Carried(Vec<ItemId>),
}

#[derive(Clone, Copy)]
pub(crate) struct Presence {
    pub has_value: bool,
    /// The value, or the null, is from the record's own field.
    pub is_own: bool,
}

impl Presence {
    pub fn to_byte(self) -> u8 {
        u8::from(self.has_value) | u8::from(self.is_own) << 1
    }

    pub fn from_byte(byte: u8) -> Self {
        Self { has_value: byte & 1 != 0, is_own: byte & 2 != 0 }
    }
}

pub(crate) struct Added {
    pub content: Content,
    /// Its offset counts from the record's end.
    pub node: &'static Node,
}

const COUNT: Format = Format::Binary(Binary {
    digits: Digits { count: 18, scale: 0, signed: true },
    size: 8,
    little_endian: false,
    wraps: true,
    uses_all_bits: true,
    keeps_negative: false,
    size_limit: SizeLimit::Storage,
    shown_digits: 0,
});

pub(super) fn resolve(converter: &Converter, types: &[RecordType]) -> Result<Vec<Added>, Error> {
    let mut columns: Vec<(Content, Node)> = Vec::new();
    for reference in &converter.form.carried {
        let (holders, mut node) = carried(converter, reference)?;
        if columns
            .iter()
            .any(|(content, _)| matches!(content, Content::Carried(others) if *others == holders))
        {
            continue;
        }
        let is_taken = |key: &str| {
            columns.iter().any(|(_, other)| other.key == key)
                || is_own_key(converter, key, &holders)
        };
        node.key = converter.form.naming.free(node.key, |key| !is_taken(key)).intern();
        columns.push((Content::Carried(holders), node));
    }
    for &extra in &converter.form.extras {
        let Some(node) = extra_node(extra, converter, types) else { continue };
        if columns.iter().all(|(_, other)| other.key != node.key) {
            columns.push((Content::Extra(extra), node));
        }
    }
    let mut end = 0;
    let place = |(content, node): (Content, Node)| {
        let offset = end + 1;
        end = offset + node.len;
        Added { content, node: &vec![Node { offset, ..node }].intern()[0] }
    };
    Ok(columns.into_iter().map(place).collect())
}

fn carried(converter: &Converter, reference: &str) -> Result<(Vec<ItemId>, Node), Error> {
    let catalog = converter.layout.catalog();
    let holders = find(catalog, reference, "carry")?;
    let mut nodes = holders.iter().map(|&(kind, index)| catalog.records[kind].node(index));
    let first = catalog.records[holders[0].0].node(holders[0].1);
    if first.has(Node::GROUP) {
        return Err(Error::Setting(format!("{reference} is a group; carry each of its fields")));
    }
    if first.is_counted_bytes() {
        return Err(Error::Setting(format!(
            "{reference} varies in length, so it cannot be carried; nest the records"
        )));
    }
    if nodes.any(|node| (node.format, node.len) != (first.format, first.len)) {
        let parent = catalog.records[holders[0].0].node(first.parent).name;
        return Err(Error::Setting(format!(
            "more than one item is called {reference}; say which to carry, as in `{reference} OF {parent}`"
        )));
    }
    let Node { name, key, picture, len, format, .. } = *first;
    Ok((holders, Node { name, key, picture, len, format, ..Node::EMPTY }))
}

/// Whether a row that gets the carried value could have this key already.
fn is_own_key(converter: &Converter, key: &str, holders: &[ItemId]) -> bool {
    let catalog = converter.layout.catalog();
    catalog.records.iter().enumerate().any(|(kind, schema)| {
        let is_apart = |item: u32| !catalog.cases.is_empty() && holders.contains(&(kind, item));
        schema.reachable(0).any(|item| schema.node(item).key == key && !is_apart(item))
    })
}

/// `None` for one that is not known until the record has been decoded.
fn extra_node(extra: Extra, converter: &Converter, types: &[RecordType]) -> Option<Node> {
    let catalog = converter.layout.catalog();
    let text = Format::Text(TextFormat::plain(Encoding::Utf8.charset()));
    let (key, format, len) = match extra {
        Extra::Errors => return None,
        Extra::Number => ("_number", COUNT, 8),
        Extra::Offset => ("_offset", COUNT, 8),
        Extra::Type => {
            ("_type", text, types.iter().map(|known| known.name.len()).max().unwrap_or(0))
        }
        Extra::File => ("_file", text, converter.file_name.len()),
        Extra::Bytes => {
            ("_bytes", text, 2 * converter.file_format.stride(catalog).max(catalog.longest()))
        }
    };
    Some(Node { name: key, key, len: len.max(1) as u32, format, ..Node::EMPTY })
}
