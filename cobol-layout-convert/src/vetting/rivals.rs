//! Records that have several forms, and no rule to tell them apart. Read as the first, a fee of 2.50 can be a payment
//! of 12300.00.

use crate::items::items;
use crate::records::shape::selected;
use crate::{Converter, Error};
use cobol_layout_runtime::internal::{Format, Node, Schema};
use std::ops::Range;

/// Two groups that agree on so many fields are one.
const MOST_FIELDS: usize = 4096;

/// One occurrence of a field.
struct Field {
    bytes: Range<u32>,
    node: &'static Node,
}

impl Converter {
    pub(crate) fn require_rules(&self) -> Result<(), Error> {
        self.require_record_rule()?;
        if self.is_given("redefines") {
            return Ok(());
        }
        for (&schema, wanted) in self.layout.catalog().records.iter().zip(selected::items(self)?) {
            let is_unruled_set = |&first: &u32| {
                schema.node(first).first_alternative == Some(first)
                    && !schema.is_ruled(first)
                    && wanted[first as usize]
                    && schema.lineage(first).all(|outer| schema.can_be_chosen(outer))
            };
            if let Some([one, other]) =
                items(schema).filter(is_unruled_set).find_map(|first| rivals(schema, first))
            {
                let spelling = self.spelling();
                return Err(Error::Misread(format!(
                    "{one} and {other} have other numbers in the same bytes, and no rule says which a record has. \
                     Give one for each, as in {}; or {}, or {} if every record has the first",
                    spelling.with_value("when", &format!("KIND = 'A' THEN {other}")),
                    spelling.with_value("redefines", "all"),
                    spelling.with_value("redefines", "first")
                )));
            }
        }
        Ok(())
    }

    pub(crate) fn require_record_rule(&self) -> Result<(), Error> {
        let (catalog, spelling) = (self.layout.catalog(), self.spelling());
        let [first, second, ..] = catalog.records else { return Ok(()) };
        if !self.layout.rules().is_empty() {
            return Ok(());
        }
        Err(Error::Misread(format!(
            "the copybook has {} records, and no rule says which a file's record is. Give one for each, as in {}; or \
             {} if the file has only that one",
            catalog.records.len(),
            spelling.with_value("when", &format!("KIND = 'A' THEN {}", second.root().name)),
            spelling.with_value("record", first.root().name)
        )))
    }
}

/// The names of two groups in a set that are more than views of the same values.
fn rivals(schema: &Schema, first: u32) -> Option<[&'static str; 2]> {
    let groups = schema.alternatives(first).filter(|&item| schema.node(item).has(Node::GROUP));
    let mut groups = groups.filter_map(|group| {
        let mut fields = Vec::new();
        add_fields(schema, group, 0, &mut fields);
        let named = fields.iter().find(|field| !field.node.has(Node::FILLER))?.node;
        Some((
            if schema.node(group).has(Node::FILLER) { named.name } else { schema.node(group).name },
            fields,
        ))
    });

    let (name, read) = groups.next()?;
    let is_rival = |(_, other): &(&str, Vec<Field>)| {
        let misreads = |number: &Field| {
            let under = sharing_bytes(other, number);
            under.iter().any(|field| !field.node.has(Node::FILLER)) && !is_view(number, under)
        };
        // Beyond the first group's end, the data says whether anything is hidden.
        let hides = |number: &Field| {
            let over = sharing_bytes(&read, number);
            !over.is_empty() && !is_view(number, over)
        };
        numbers(&read).any(misreads) || numbers(other).any(hides)
    };
    groups.find(is_rival).map(|(other, _)| [name, other])
}

/// In the order of their bytes.
fn add_fields(schema: &Schema, item: u32, shift: u32, fields: &mut Vec<Field>) {
    let node = schema.node(item);
    for shift in (0..node.max_count()).map(|before| shift + before * node.len) {
        if fields.len() >= MOST_FIELDS {
            return;
        }
        if !node.has(Node::GROUP) {
            fields.push(Field { bytes: node.offset + shift..node.offset + shift + node.len, node });
            continue;
        }
        for child in schema.children(item).filter(|&child| !schema.is_redefinition(child)) {
            add_fields(schema, child, shift, fields);
        }
    }
}

/// Those whose characters do not show their value: they are scaled, signed, packed or binary.
fn numbers(fields: &[Field]) -> impl Iterator<Item = &Field> {
    fields.iter().filter(|field| {
        let format = &field.node.format;
        let has_sign_or_point =
            format.digits().is_some_and(|digits| digits.signed || digits.scale != 0);
        let is_hidden =
            !format.is_characters() || (has_sign_or_point && !matches!(format, Format::Edited(_)));
        format.is_number() && is_hidden && !field.node.has(Node::FILLER)
    })
}

fn sharing_bytes<'a>(fields: &'a [Field], number: &Field) -> &'a [Field] {
    let start = fields.partition_point(|field| field.bytes.end <= number.bytes.start);
    let end = fields.partition_point(|field| field.bytes.start < number.bytes.end);
    &fields[start..end.max(start)]
}

/// Whether these fields are the number itself, its bytes as text, or its whole part and its decimals.
fn is_view(number: &Field, fields: &[Field]) -> bool {
    let (Some(first), Some(last)) = (fields.first(), fields.last()) else { return false };
    if (first.bytes.start..last.bytes.end) != number.bytes {
        return false;
    }
    match (fields, number.node.format) {
        ([only], format) => {
            !only.node.has(Node::FILLER)
                && (only.node.format == format || matches!(only.node.format, Format::Text(_)))
        }
        ([_, decimals], Format::Zoned(zoned)) => {
            decimals.node.format.is_characters()
                && decimals.node.len == u32::from(zoned.digits.scale.unsigned_abs())
        }
        _ => false,
    }
}
