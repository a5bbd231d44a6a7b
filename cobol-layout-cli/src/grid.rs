//! Text in columns.

use anstyle::Style;
use cobol_layout_parser::internal::printable;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A longer cell pushes the rest of its own row along, and not every row.
const WIDEST_COLUMN: usize = 44;

pub struct Grid<const N: usize> {
    rows: Vec<(Style, [String; N])>,
    /// Which columns are aligned at the right.
    numeric: [bool; N],
}

impl<const N: usize> Grid<N> {
    /// A heading that starts with `>` is for numbers.
    pub fn new(headings: [&str; N]) -> Self {
        let header = headings.map(|heading| heading.trim_start_matches('>').to_owned());
        Self {
            rows: vec![(Style::new().bold(), header)],
            numeric: headings.map(|heading| heading.starts_with('>')),
        }
    }

    pub fn push(&mut self, style: Style, cells: [String; N]) {
        self.rows.push((style, cells.map(|cell| printable(&cell))));
    }

    pub fn print(&self, output: &mut impl Write) -> io::Result<()> {
        let width = |column: usize| {
            self.rows
                .iter()
                .map(|(_, cells)| cells[column].width())
                .filter(|&width| width <= WIDEST_COLUMN)
                .max()
                .unwrap_or(0)
        };
        let widths: [usize; N] = std::array::from_fn(width);
        for (style, cells) in &self.rows {
            let pad = |(column, cell): (usize, &String)| {
                let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
                if self.numeric[column] { padding + cell } else { format!("{cell}{padding}") }
            };
            let line: Vec<String> = cells.iter().enumerate().map(pad).collect();
            writeln!(output, "{style}{}{style:#}", line.join("  ").trim_end())?;
        }
        Ok(())
    }
}
