//! `show`: one record's fields, values and bytes side by side.

use crate::grid::Grid;
use crate::report::RED;
use anstyle::Style;
use cobol_layout_convert::internal::{Row, Value, quoted};
use cobol_layout_runtime::internal::Hex;
use std::io::{self, Write};

const SHOWN_BYTES: usize = 20;

pub fn print(row: &Row, output: &mut impl Write) -> io::Result<()> {
    writeln!(
        output,
        "record {}: {}, {} bytes from byte {}",
        row.number,
        row.name,
        row.bytes.len(),
        row.offset
    )?;
    let mut table = Grid::new([">OFFSET", "FIELD", "TYPE", "VALUE", "HEX"]);
    for cell in &row.cells {
        let (style, value) = match &cell.value {
            Ok(Value::Text(text)) => (Style::new(), quoted(text)),
            Ok(Value::Null) => (Style::new(), "<blank>".to_owned()),
            Ok(number) => (Style::new(), number.to_string()),
            Err(_) => (RED, "<invalid>".to_owned()),
        };
        let (shown, more) = cell.bytes.split_at(cell.bytes.len().min(SHOWN_BYTES));
        let hex = format!("{}{}", Hex(shown), if more.is_empty() { "" } else { " ..." });
        table.push(
            style,
            [
                cell.offset.to_string(),
                cell.path.clone(),
                cell.picture().trim_start_matches("PIC ").to_owned(),
                value,
                hex,
            ],
        );
    }
    table.print(output)
}
