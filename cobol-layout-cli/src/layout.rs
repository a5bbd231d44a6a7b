//! `layout`: a copybook's items, as a table or as JSON.

use crate::grid::Grid;
use anstyle::Style;
use cobol_layout_convert::Layout;
use cobol_layout_convert::internal::clauses;
use cobol_layout_parser::internal::{Detail, RecordLayout};
use cobol_layout_runtime::internal::Node;
use serde::Serialize;
use std::io::{self, Write};

struct Item<'a> {
    index: u32,
    node: &'a Node,
    detail: &'a Detail,
    redefines: Option<&'a str>,
    depending_on: Option<&'a str>,
}

/// All but a record that the copybook only implies.
fn items(record: &RecordLayout) -> impl Iterator<Item = Item<'_>> {
    let (schema, name) = (record.schema, |index: u32| record.schema.node(index).name);
    let item = move |(index, detail): (u32, _)| {
        let node = schema.node(index);
        Item {
            index,
            node,
            detail,
            redefines: node.first_alternative.filter(|&first| first != index).map(name),
            depending_on: node.counter().map(name),
        }
    };
    (0..).zip(&record.details).map(item).filter(|item| item.detail.level != 0)
}

pub fn print_table(layout: &Layout, output: &mut impl Write) -> io::Result<()> {
    for (number, record) in layout.records().iter().enumerate() {
        let (schema, mut table) =
            (record.schema, Grid::new([">OFFSET", ">LENGTH", "ITEM", "TYPE"]));
        for Item { index, node, detail, .. } in items(record) {
            let depth = if detail.level == 66 {
                0
            } else {
                schema.lineage(index).count() - 1 - usize::from(record.details[0].level == 0)
            };
            table.push(
                Style::new(),
                [
                    node.offset.to_string(),
                    node.len.to_string(),
                    format!("{}{:02} {}", "  ".repeat(depth), detail.level, node.name),
                    clauses(schema, index, ""),
                ],
            );
        }
        let (gap, bound) =
            (if number == 0 { "" } else { "\n" }, if schema.is_variable() { "up to " } else { "" });
        writeln!(output, "{gap}{}: {bound}{} bytes", schema.root().name, schema.max_len())?;
        table.print(output)?;
    }
    Ok(())
}

/// The same, with no colours.
pub fn print_plain_table(layout: &Layout, output: &mut Vec<u8>) -> io::Result<()> {
    print_table(layout, &mut anstream::StripStream::new(output))
}

#[derive(Serialize)]
struct LayoutJson<'a> {
    records: Vec<RecordJson<'a>>,
}

#[derive(Serialize)]
struct RecordJson<'a> {
    name: &'a str,
    length: usize,
    items: Vec<ItemJson<'a>>,
}

#[derive(Serialize)]
struct ItemJson<'a> {
    name: &'a str,
    level: u8,
    offset: u32,
    length: u32,
    #[serde(skip_serializing_if = "str::is_empty")]
    picture: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    usage: &'a str,
    #[serde(flatten)]
    number: Option<NumberJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    occurs: Option<u32>,
    #[serde(flatten)]
    varying: Option<VaryingJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    redefines: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<&'a str>,
}

#[derive(Serialize)]
struct NumberJson {
    digits: u8,
    scale: i8,
    signed: bool,
}

#[derive(Serialize)]
struct VaryingJson<'a> {
    occurs_min: u32,
    depending_on: &'a str,
}

pub fn print_json(layout: &Layout, output: &mut impl Write) -> io::Result<()> {
    let answer = LayoutJson { records: layout.records().iter().map(record_json).collect() };
    output.write_all(cobol_layout_convert::internal::document(&answer).as_bytes())
}

fn record_json(record: &RecordLayout) -> RecordJson<'_> {
    RecordJson {
        name: record.schema.root().name,
        length: record.schema.max_len(),
        items: items(record).map(item_json).collect(),
    }
}

fn item_json(Item { node, detail, redefines, depending_on, .. }: Item<'_>) -> ItemJson<'_> {
    let digits = node.format.fixed_point().map(|codec| codec.digits());
    ItemJson {
        name: node.name,
        level: detail.level,
        offset: node.offset,
        length: node.len,
        picture: node.picture_string(),
        usage: detail.usage,
        number: digits.map(|digits| NumberJson {
            digits: digits.count,
            scale: digits.scale,
            signed: digits.signed,
        }),
        occurs: node.occurs.map(|occurs| occurs.max),
        varying: node
            .occurs
            .zip(depending_on)
            .map(|(occurs, depending_on)| VaryingJson { occurs_min: occurs.min, depending_on }),
        redefines,
        conditions: node.conditions.iter().map(|condition| condition.name).collect(),
    }
}
