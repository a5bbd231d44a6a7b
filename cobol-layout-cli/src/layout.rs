//! `layout`: a copybook's items, as a table or as JSON.

use crate::grid::Grid;
use anstyle::Style;
use cobol_layout_convert::Layout;
use cobol_layout_convert::internal::{clauses, quoted};
use cobol_layout_parser::internal::{Detail, RecordLayout};
use cobol_layout_runtime::internal::Node;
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

pub fn print_json(layout: &Layout, output: &mut impl Write) -> io::Result<()> {
    let record = |record: &RecordLayout| {
        let items: Vec<String> =
            items(record).map(|item| format!("\n    {}", item_json(&item))).collect();
        format!(
            "\n  {{\"name\": {}, \"length\": {}, \"items\": [{}\n  ]}}",
            quoted(record.schema.root().name),
            record.schema.max_len(),
            items.join(",")
        )
    };
    writeln!(
        output,
        "{{\"records\": [{}\n]}}",
        layout.records().iter().map(record).collect::<Vec<_>>().join(",")
    )
}

fn item_json(&Item { node, detail, redefines, depending_on, .. }: &Item<'_>) -> String {
    let text = |text: &str| (!text.is_empty()).then(|| quoted(text));
    let digits = node.format.fixed_point().map(|codec| codec.digits());
    let conditions: Vec<String> =
        node.conditions.iter().map(|condition| quoted(condition.name)).collect();
    let members = [
        ("name", text(node.name)),
        ("level", Some(detail.level.to_string())),
        ("offset", Some(node.offset.to_string())),
        ("length", Some(node.len.to_string())),
        ("picture", text(node.picture_string())),
        ("usage", text(detail.usage)),
        ("digits", digits.map(|digits| digits.count.to_string())),
        ("scale", digits.map(|digits| digits.scale.to_string())),
        ("signed", digits.map(|digits| digits.signed.to_string())),
        ("occurs", node.occurs.map(|occurs| occurs.max.to_string())),
        ("occurs_min", node.occurs.zip(depending_on).map(|(occurs, _)| occurs.min.to_string())),
        ("depending_on", depending_on.and_then(text)),
        ("redefines", redefines.and_then(text)),
        ("conditions", (!conditions.is_empty()).then(|| format!("[{}]", conditions.join(", ")))),
    ];
    let present: Vec<String> = members
        .into_iter()
        .filter_map(|(key, value)| Some(format!("\"{key}\": {}", value?)))
        .collect();
    format!("{{{}}}", present.join(", "))
}
