//! One row of a table, as the source of a record.

use super::Cells;
use super::bind::{Binding, Content};
use crate::export::csv::is_nullable_text;
use crate::import::builder::{Builder, Source};
use crate::import::json;
use crate::import::order::RowNumber;
use crate::import::records::{Encoded, RecordEncoder};
use crate::import::refusal::{Refusal, RowResult};
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::{Format, Node, Number};

/// Adds a row's record, and those that are nested in it. `list` is the role that it must have, or `None` at the top.
pub(in crate::import) fn add_family(
    encoder: &RecordEncoder,
    binding: &Binding,
    cells: &impl Cells,
    row: usize,
    list: Option<usize>,
    output: &mut Encoded,
) -> RowResult {
    let number = binding.number.and_then(|column| row_number(cells, row, column, binding.file));
    output.position.number = number.and_then(RowNumber::get);
    add_record(encoder, binding, cells, row, output)?;
    if list.is_none() {
        output.first_place = number;
    }
    if encoder.shape.roles.is_empty() {
        return Ok(());
    }
    let lists = || binding.children.iter().filter(|list| !cells.is_empty(list.column, row));
    encoder.check_role(output, list, lists().map(|list| list.role))?;
    for list in lists() {
        match (&list.structs, cells.value(list.column, row, &Format::Bytes)) {
            (Some(structs), _) => {
                for child in cells.elements(list.column, row) {
                    add_family(encoder, structs, cells, child, Some(list.role), output)?;
                }
            }
            (None, Ok(Scalar::Text(array))) => json::add_list(encoder, array, list.role, output)?,
            _ => {
                return Err(Refusal::new(format!(
                    "{}: expected a list of records",
                    encoder.shape.roles[list.role].key
                )));
            }
        }
    }
    Ok(())
}

#[inline]
pub(in crate::import) fn add_record(
    encoder: &RecordEncoder,
    binding: &Binding,
    cells: &impl Cells,
    row: usize,
    output: &mut Encoded,
) -> RowResult {
    encoder.add(output, |position, _| {
        let own = &binding.types[position];
        own.foreign.iter().all(|&column| cells.is_empty(column, row)).then_some(Row {
            cells,
            root: &own.root,
            ignored: &binding.ignored,
            row,
        })
    })
}

/// A row that has been added by hand has none.
fn row_number(
    cells: &impl Cells,
    row: usize,
    column: usize,
    file: Option<usize>,
) -> Option<RowNumber> {
    let text = |column: usize| cells.value(column, row, &Format::Bytes).ok();
    let number = match text(column)? {
        Scalar::Number(number) | Scalar::Approximate { digits: Some(number), .. } => number,
        Scalar::Text(digits) => Number::parse(digits.as_bytes()).ok()?,
        _ => return None,
    };
    let file = if let Some(Scalar::Text(name)) = file.and_then(text) { name } else { "" };
    Some(RowNumber::new(file.as_bytes(), number))
}

/// Below, a row of `None` is inside a struct or list that is null, so that all its values are.
struct Row<'a, C> {
    cells: &'a C,
    root: &'a Content,
    ignored: &'a [usize],
    row: usize,
}

impl<C: Cells> Source for Row<'_, C> {
    fn fill(&mut self, record: &mut Builder<'_>) -> RowResult {
        for &position in self.ignored {
            record.ignores_column(position);
        }
        self.compound(record, 0, self.root, Some(self.row), 0)
    }
}

impl<C: Cells> Row<'_, C> {
    fn is_empty(&self, content: &Content, row: Option<usize>) -> bool {
        match content {
            Content::Missing => true,
            &Content::Value(column)
            | &Content::List(column, _)
            | &Content::Group(Some(column), _) => self.present(column, row).is_none(),
            Content::Group(None, members) => {
                members.iter().all(|(_, member)| self.is_empty(member, row))
            }
            Content::Occurrences(all) => {
                all.iter().all(|occurrence| self.is_empty(occurrence, row))
            }
        }
    }

    fn present(&self, column: usize, row: Option<usize>) -> Option<usize> {
        row.filter(|&row| !self.cells.is_empty(column, row))
    }

    #[inline(always)]
    fn item(
        &self,
        record: &mut Builder<'_>,
        index: u32,
        content: &Content,
        row: Option<usize>,
        displacement: usize,
    ) -> RowResult {
        let &Content::Value(column) = content else {
            return self.compound(record, index, content, row, displacement);
        };
        let node = record.schema.node(index);
        let Some(row) = row else { return record.store(index, displacement, Scalar::Null) };
        if let Some(field) = record.plain_field(node, displacement)
            && self.cells.store_quickly(column, row, &node.format, field).is_some()
        {
            return Ok(());
        }
        if is_nullable_text(node) && self.cells.is_blank_text(column, row) {
            return record.store_blank(index, displacement);
        }
        let value = self
            .cells
            .value(column, row, &node.format)
            .map_err(|why| Refusal::about(node, &why))?;
        record.store(index, displacement, value)
    }

    fn compound(
        &self,
        record: &mut Builder<'_>,
        index: u32,
        content: &Content,
        row: Option<usize>,
        displacement: usize,
    ) -> RowResult {
        let node = record.schema.node(index);
        let is_fixed = node.counter().is_none();
        let count = match content {
            Content::Missing => return record.lacks_occurrence(index, displacement),
            Content::Value(_) => return Ok(()),
            Content::Group(column, members) => {
                let row = column.map_or(row, |column| self.present(column, row));
                return self.group(record, index, members, row, displacement);
            }
            Content::List(column, element) => {
                let rows = self.present(*column, row).map(|row| self.cells.elements(*column, row));
                let count = rows
                    .as_ref()
                    .map_or(if is_fixed { node.max_count() as usize } else { 0 }, |rows| {
                        rows.len()
                    });
                for position in 0..count {
                    let row = rows.as_ref().map(|rows| rows.start + position);
                    record.occurrence(index, displacement, position, |record, at| {
                        self.item(record, index, element, row, at)
                    })?;
                }
                count
            }
            // An occurrence that is live and blank looks like one that is not there. Only the count can tell.
            Content::Occurrences(all) => {
                let filled = || {
                    all.iter()
                        .rposition(|occurrence| !self.is_empty(occurrence, row))
                        .map_or(0, |last| last + 1)
                };
                let count = if is_fixed {
                    node.max_count() as usize
                } else {
                    filled().max(record.stated_count(index, displacement))
                };
                for position in 0..count {
                    let occurrence = all.get(position).unwrap_or(&Content::Missing);
                    record.occurrence(index, displacement, position, |record, at| {
                        self.item(record, index, occurrence, row, at)
                    })?;
                }
                count
            }
        };
        record.close_table(index, displacement, count)
    }

    fn group(
        &self,
        record: &mut Builder<'_>,
        index: u32,
        members: &[(u32, Content)],
        row: Option<usize>,
        displacement: usize,
    ) -> RowResult {
        let mut group = record.open_group(index, displacement);
        for &(member, ref content) in members {
            let node = record.schema.node(member);
            if node.has(Node::IN_SET)
                && self.is_empty(content, row)
                && !self.is_blank(record, member, members, row, displacement)
            {
                continue;
            }
            record.enter(&mut group, member)?;
            self.item(record, member, content, row, displacement)?;
        }
        record.close_group(group)
    }

    /// Whether an item with no values is there, and blank; or else is an alternative that the record does not use.
    fn is_blank(
        &self,
        record: &Builder<'_>,
        index: u32,
        members: &[(u32, Content)],
        row: Option<usize>,
        displacement: usize,
    ) -> bool {
        let schema = record.schema;
        let Some(first) = schema.node(index).first_alternative else { return true };
        let is_rival = |&&(other, _): &&(u32, Content)| {
            other != index && schema.node(other).first_alternative == Some(first)
        };
        let rivals = || members.iter().filter(is_rival);
        rivals().all(|(_, rival)| self.is_empty(rival, row))
            && (record.is_chosen(index, displacement)
                || (!schema.is_ruled(index) && rivals().next().is_none()))
    }
}
