//! The rows of one `_number`, seen as one row with structs and lists, as Arrow would have it.

use super::cell::Cell;
use super::rows::{RowId, Table, number_in};
use crate::import::records::{Encoded, Position, RecordEncoder};
use crate::import::refusal::{Refusal, RowResult};
use crate::import::table::{self, Binding, Cells, Heading, Holds};
use crate::items::overlap;
use crate::records::shape;
use crate::sort::take;
use crate::{Converter, Error};
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::{Catalog, Format, Node};
use std::ops::Range;
use std::sync::atomic::Ordering;

/// Each is of the table at this position. One that `is_optional` is in an alternative that a record may lack.
enum Column {
    Value {
        table: usize,
        field: usize,
    },
    /// Its members are the columns up to `end`.
    Group {
        is_optional: bool,
        end: usize,
    },
    /// `end` is past the columns of its elements.
    List {
        table: usize,
        is_optional: bool,
        end: usize,
    },
}

/// How a record of one table is put together.
struct Nesting {
    binding: Binding,
    columns: Vec<Column>,
    /// By table, whether it can have rows for such a record.
    has_list: Vec<bool>,
}

/// Works out a `Nesting`.
struct Nester<'a> {
    catalog: &'static Catalog,
    tables: &'a [Table],
    own: &'a Table,
    all_redefines: bool,
    columns: Vec<Column>,
    has_list: Vec<bool>,
}

impl Nester<'_> {
    fn members(&mut self, group: u32, table: usize) -> Vec<Heading> {
        let schema = self.catalog.records[self.own.item.0];
        schema
            .reachable(group)
            .filter(|&item| !schema.node(item).key.is_empty())
            .filter_map(|item| self.member(item, table))
            .collect()
    }

    fn member(&mut self, item: u32, table: usize) -> Option<Heading> {
        let (kind, own) = self.own.item;
        let (schema, column) = (self.catalog.records[kind], self.columns.len());
        if schema.node(item).occurs.is_none() {
            return self.occurrence(item, table);
        }
        let is_rival = match self.own.holds {
            shape::Holds::Records => !overlap(self.catalog, (kind, own), (kind, item)),
            _ => false,
        };
        let table = self.tables.iter().position(|table| {
            table.item == (kind, item) && table.holds == shape::Holds::Occurrences
        });
        let table = table.filter(|_| !is_rival || self.all_redefines)?;
        self.has_list[table] = true;
        self.columns.push(Column::Group { is_optional: false, end: 0 });
        let Some(element) = self.occurrence(item, table) else {
            self.columns.truncate(column);
            return None;
        };
        self.columns[column] =
            Column::List { table, is_optional: self.is_optional(item), end: self.columns.len() };
        Some(Heading { name: element.name.clone(), column, holds: Holds::List(Box::new(element)) })
    }

    fn occurrence(&mut self, item: u32, table: usize) -> Option<Heading> {
        let (node, column) = (self.catalog.records[self.own.item.0].node(item), self.columns.len());
        let holds = if node.has(Node::GROUP) {
            self.columns.push(Column::Group { is_optional: false, end: 0 });
            let members = self.members(item, table);
            if members.is_empty() {
                self.columns.truncate(column);
                return None;
            }
            // The row of an occurrence is there, even if it is blank.
            self.columns[column] = Column::Group {
                is_optional: node.occurs.is_none() && self.is_optional(item),
                end: self.columns.len(),
            };
            Holds::Members(members)
        } else {
            let is_own = |field: &super::rows::Field| {
                std::ptr::eq(field.node, node) && field.is_given.load(Ordering::Relaxed)
            };
            self.columns.push(Column::Value {
                table,
                field: self.tables[table].fields.iter().position(is_own)?,
            });
            Holds::Value
        };
        Some(Heading { name: node.key.to_owned(), column, holds })
    }

    /// Within an alternative that is there, all is there.
    fn is_optional(&self, item: u32) -> bool {
        let (schema, own) = (self.catalog.records[self.own.item.0], self.own.item.1);
        let is_certain = |outer: u32| schema.lineage(own).any(|certain| certain == outer);
        let can_lack = |outer: u32| {
            schema.is_ruled(outer)
                || (self.all_redefines && schema.node(outer).first_alternative.is_some())
        };
        schema.lineage(item).any(|outer| can_lack(outer) && !is_certain(outer))
    }
}

pub(super) struct Joiner<'a> {
    encoder: &'a RecordEncoder,
    tables: &'a [Table],
    /// By table. An OCCURS has none.
    nestings: Vec<Option<Nesting>>,
}

struct Row<'a> {
    indexes: &'a [u8],
    number: u64,
    parent: u64,
    /// Among the cells of all.
    first_cell: usize,
}

/// The rows of one record.
struct Family<'a> {
    /// By table, in the order of their indexes.
    rows: Vec<Vec<Row<'a>>>,
    /// The tables that have any, in order.
    used: Vec<usize>,
    cells: Vec<Cell<'a>>,
}

impl<'a> Joiner<'a> {
    pub fn new(
        converter: &Converter,
        encoder: &'a RecordEncoder,
        tables: &'a [Table],
    ) -> Result<Self, Error> {
        let nesting = |(position, own): (usize, &Table)| {
            if own.holds == shape::Holds::Occurrences {
                return Ok(None);
            }
            let (columns, has_list) =
                (vec![Column::Group { is_optional: false, end: 0 }], vec![false; tables.len()]);
            let mut nester = Nester {
                catalog: encoder.shape.catalog,
                tables,
                own,
                all_redefines: converter.choice.all_redefines,
                columns,
                has_list,
            };
            let binding = Binding::of_kind(encoder, own.item.0, &nester.members(0, position))
                .map_err(|why| own.blame(Error::Mismatch(why)))?;
            Ok(Some(Nesting { binding, columns: nester.columns, has_list: nester.has_list }))
        };
        Ok(Self {
            encoder,
            tables,
            nestings: tables.iter().enumerate().map(nesting).collect::<Result<_, Error>>()?,
        })
    }

    pub fn encode<'e>(
        &self,
        entries: impl Iterator<Item = (&'e [u8], &'e [u8])>,
        output: &mut Encoded,
    ) {
        let mut family = Family {
            rows: self.tables.iter().map(|_| Vec::new()).collect(),
            used: Vec::new(),
            cells: Vec::new(),
        };
        let mut entries = entries.peekable();
        while let Some((key, mut content)) = entries.next() {
            let (number, mut indexes) = (number_in(key), &key[8..]);
            let table = u32::from_be_bytes(take(&mut indexes)) as usize;
            if family.used.last() != Some(&table) {
                family.used.push(table);
            }
            let [row, parent] = [(); 2].map(|()| u64::from_le_bytes(take(&mut content)));
            family.rows[table].push(Row {
                indexes,
                number: row,
                parent,
                first_cell: family.cells.len(),
            });
            family.cells.extend(
                self.tables[table].fields.iter().map(|field| Cell::take(&mut content, field.node)),
            );
            if entries.peek().is_none_or(|(next, _)| number_in(next) != number) {
                let first =
                    RowId { table: family.used[0], row: family.rows[family.used[0]][0].number };
                output.add_row(0, first.into(), |output| self.add(number, &family, output));
                for table in family.used.drain(..) {
                    family.rows[table].clear();
                }
                family.cells.clear();
            }
        }
    }

    fn add(&self, number: u64, family: &Family<'_>, output: &mut Encoded) -> RowResult {
        // The tables of records come before those of OCCURS.
        let own = family.used[0];
        let Some(nesting) = &self.nestings[own] else {
            return Err(Refusal::new(format!("its _number is {number}, and no record has that")));
        };
        for &table in &family.used {
            self.check_keys(number, family, table, nesting)?;
        }
        output.position = Position {
            number: Some(number),
            parent: Some(family.rows[own][0].parent).filter(|&parent| parent != 0),
        };
        let cells = Joined {
            tables: self.tables,
            columns: &nesting.columns,
            family,
            last: Default::default(),
        };
        table::add_record(self.encoder, &nesting.binding, &cells, 0, output).map_err(
            |mut refusal| {
                refusal.row = cells
                    .last
                    .get()
                    .filter(|(_, name)| refusal.field.as_deref() == Some(name))
                    .map(|(row, _)| row.into());
                refusal
            },
        )
    }

    /// Each row must have a key of its own, a row to belong to, and no gap before it.
    fn check_keys(
        &self,
        number: u64,
        family: &Family<'_>,
        table: usize,
        nesting: &Nesting,
    ) -> RowResult {
        let (own, rows) = (family.used[0], &family.rows[table]);
        for (position, row) in rows.iter().enumerate() {
            let earlier = position.checked_sub(1).map(|earlier| &rows[earlier]);
            let why = match row.indexes.split_last_chunk::<4>() {
                _ if earlier.is_some_and(|earlier| earlier.indexes == row.indexes) => {
                    format!(
                        "row {} has the same key, with the _number {number}",
                        earlier.map_or(0, |earlier| earlier.number)
                    )
                }
                None if table == own => continue,
                None => format!("the table {} has the _number {number} too", self.tables[own].name),
                Some(_) if !nesting.has_list[table] => format!(
                    "its _number is that of a {}, which has no such OCCURS",
                    self.tables[own].name
                ),
                Some((outer, &index)) => {
                    let sibling = earlier.and_then(|earlier| earlier.indexes.strip_prefix(outer));
                    let expected =
                        1 + sibling.map_or(0, |mut index| u32::from_be_bytes(take(&mut index)));
                    let lacks_row = |&table: &usize| {
                        family.rows[table].binary_search_by_key(&outer, |row| row.indexes).is_err()
                    };
                    match self.tables[table].outer.filter(lacks_row) {
                        Some(outer) => format!(
                            "it is for an occurrence that the table {} lacks",
                            self.tables[outer].name
                        ),
                        None if u32::from_be_bytes(index) == expected => continue,
                        None => format!(
                            "record {number} has no occurrence {expected} before this one; if that is meant to go, \
                             number the later ones down"
                        ),
                    }
                }
            };
            return Err(Box::new(Refusal {
                row: Some(RowId { table, row: row.number }.into()),
                ..*Refusal::new(why)
            }));
        }
        Ok(())
    }
}

/// A column's rows are those of its own table.
struct Joined<'a> {
    tables: &'a [Table],
    columns: &'a [Column],
    family: &'a Family<'a>,
    /// The last value that needed a closer look, with its field's name.
    last: std::cell::Cell<Option<(RowId, &'static str)>>,
}

impl<'a> Joined<'a> {
    #[inline(always)]
    fn cell(&self, column: usize, row: usize) -> Option<Cell<'a>> {
        let Column::Value { table, field } = self.columns[column] else { return None };
        Some(self.family.cells[self.family.rows[table][row].first_cell + field])
    }

    /// Whether there is nothing in these columns.
    fn are_empty(&self, mut columns: Range<usize>, row: usize) -> bool {
        while let Some(column) = columns.next() {
            match self.columns[column] {
                Column::List { end, .. } if self.elements(column, row).is_empty() => {
                    columns.start = end
                }
                Column::List { .. } => return false,
                _ if self
                    .cell(column, row)
                    .is_some_and(|cell| !cell.is_empty() || cell.is_blank_text()) =>
                {
                    return false;
                }
                _ => {}
            }
        }
        true
    }
}

impl Cells for Joined<'_> {
    #[inline(always)]
    fn is_empty(&self, column: usize, row: usize) -> bool {
        match self.columns[column] {
            Column::Value { .. } => self.cell(column, row).is_some_and(Cell::is_empty),
            Column::Group { is_optional, end } | Column::List { is_optional, end, .. } => {
                is_optional && self.are_empty(column..end, row)
            }
        }
    }

    fn is_blank_text(&self, column: usize, row: usize) -> bool {
        self.cell(column, row).is_some_and(Cell::is_blank_text)
    }

    fn elements(&self, column: usize, row: usize) -> Range<usize> {
        let Column::List { table, .. } = self.columns[column] else { return 0..0 };
        let (rows, outer) = (
            &self.family.rows[table],
            self.tables[table].outer.map_or(&[][..], |outer| self.family.rows[outer][row].indexes),
        );
        rows.partition_point(|row| row.indexes[..outer.len()] < *outer)
            ..rows.partition_point(|row| row.indexes[..outer.len()] <= *outer)
    }

    #[inline(always)]
    fn store_quickly(&self, column: usize, row: usize, _: &Format, field: &mut [u8]) -> Option<()> {
        field.copy_from_slice(self.cell(column, row)?.stored()?);
        Some(())
    }

    fn value(&self, column: usize, row: usize, _: &Format) -> Result<Scalar<'_>, String> {
        let (Column::Value { table, field }, Some(cell)) =
            (&self.columns[column], self.cell(column, row))
        else {
            return Ok(Scalar::Null);
        };
        let node = self.tables[*table].fields[*field].node;
        self.last.set(Some((
            RowId { table: *table, row: self.family.rows[*table][row].number },
            node.name,
        )));
        cell.value(node)
    }
}
