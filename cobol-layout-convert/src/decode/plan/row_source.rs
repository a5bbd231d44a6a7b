//! Which rows a record gives, where that is not just one.
//!
//! A row is a copy of its record's entry, with the [`occurrence`](BatchRecord::occurrence) that it stands for. With
//! `WEEK OCCURS 4` and `DAY OCCURS 7` in it, the third day of the second week is occurrence 1 * 7 + 2.

use super::plans::FEW_RECORDS;
use crate::Converter;
use crate::items::tables_around;
use crate::records::batch::{Batch, BatchLimits, BatchRecord};
use crate::records::shape::{Holds, Shape, Tables};
use cobol_layout_runtime::internal::{Catalog, Fault, Node, Place};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Of a record's bytes, in all the rows that repeat them. Those rows are in memory together.
const MOST_EXPLODED_BYTES: usize = 128 << 20;

pub(super) struct RowSource {
    catalog: &'static Catalog,
    records: Records,
    /// By record type: the table that has a row for each occurrence, and those around it, outermost first.
    tables: BTreeMap<usize, Vec<u32>>,
    all_redefines: bool,
}

enum Records {
    /// Each gives at least one row.
    All,
    /// Those that go to the table at this position give one each.
    OfTable(Arc<Tables>, usize),
    /// Only occurrences give rows.
    None,
}

impl RowSource {
    pub fn exploding(converter: &Converter, shape: &Shape) -> Self {
        let (catalog, all_redefines) = (shape.catalog, converter.choice.all_redefines);
        Self {
            catalog,
            records: Records::All,
            tables: shape.exploded.iter().cloned().enumerate().collect(),
            all_redefines,
        }
    }

    pub fn of_table(converter: &Converter, all: &Arc<Tables>, position: usize) -> Self {
        let (catalog, (kind, index)) = (all.catalog, all.all[position].item);
        let mut tables = BTreeMap::new();
        let records = match all.all[position].holds {
            Holds::Records | Holds::Unmatched => Records::OfTable(Arc::clone(all), position),
            Holds::Occurrences => {
                tables.insert(kind, tables_around(catalog.records[kind], index));
                Records::None
            }
        };
        Self { catalog, records, tables, all_redefines: converter.choice.all_redefines }
    }

    pub fn tables(&self, kind: usize) -> &[u32] {
        self.tables.get(&kind).map_or(&[], Vec::as_slice)
    }

    /// Limits under which a batch gives about so many `rows` at most. They go by the bytes that records have, since
    /// most of the room in their tables may be unused.
    pub fn cut(&self, limits: BatchLimits, rows: usize) -> BatchLimits {
        let room = self.tables.iter().map(|(&kind, tables)| self.room_in(kind, tables) as usize);
        let records = rows / room.max().unwrap_or(1).max(1);
        let least_len = |(&kind, tables): (&usize, &Vec<u32>)| {
            let table = self.catalog.records[kind].node(*tables.last()?);
            Some(if table.has(Node::HOLDS_COUNTED) { 1 } else { table.len as usize })
        };
        let Some(least_len) = self.tables.iter().filter_map(least_len).min() else { return limits };
        let bytes = match self.records {
            Records::All if records >= FEW_RECORDS => {
                return limits.min(BatchLimits { records, ..limits });
            }
            // Each of a record's rows repeats it, so they grow with the square of its length.
            Records::All => MOST_EXPLODED_BYTES.saturating_mul(least_len).isqrt(),
            Records::OfTable(..) | Records::None => rows.saturating_mul(least_len),
        };
        limits.min(BatchLimits { bytes, ..limits })
    }

    fn room_in(&self, kind: usize, tables: &[u32]) -> u32 {
        tables.iter().map(|&table| self.catalog.records[kind].node(table).max_count()).product()
    }

    /// The positions of the records that their types do not rule out. Types come in an order that a processor cannot
    /// predict, so each position is stored and only the count depends on the type.
    fn candidates(&self, entries: &[BatchRecord]) -> Vec<usize> {
        let (mut positions, mut count) = (vec![0; entries.len()], 0);
        for (position, entry) in entries.iter().enumerate() {
            positions[count] = position;
            count += usize::from(match &self.records {
                Records::All => true,
                Records::OfTable(all, own) => {
                    all.of_known_type(entry.record_type).is_none_or(|table| table == *own)
                }
                Records::None => self.tables.contains_key(&entry.kind),
            });
        }
        positions.truncate(count);
        positions
    }

    /// A record that would give too much ends the job.
    pub fn rows(&self, batch: &mut Batch) -> Vec<BatchRecord> {
        let mut rows = Vec::with_capacity(batch.entries.len());
        for position in self.candidates(&batch.entries) {
            let entry = &batch.entries[position];
            let (record, tables) = (entry.fitted(&batch.bytes), self.tables(entry.kind));
            let before = rows.len();
            match &self.records {
                Records::OfTable(all, own)
                    if all.of_record(entry.record_type, &record) == Some(*own) =>
                {
                    rows.push(*entry)
                }
                Records::OfTable(..) => {}
                Records::All if tables.is_empty() => rows.push(*entry),
                Records::None if tables.is_empty() => {}
                Records::All | Records::None => self.add_occurrences(
                    &self.catalog.root(&record),
                    record.bytes,
                    tables,
                    *entry,
                    &mut rows,
                ),
            }
            if let (Records::All, Some(&table)) = (&self.records, tables.last()) {
                let (table, count) =
                    (self.catalog.records[entry.kind].node(table), rows.len() - before);
                let repeated = entry.len.saturating_sub(count * table.len as usize);
                if count.saturating_mul(repeated) > MOST_EXPLODED_BYTES {
                    let error = table
                        .error(Fault::HugeExplosion, &[])
                        .with_figures(count, MOST_EXPLODED_BYTES);
                    batch.error = Some(error.in_record(entry.number, entry.offset));
                    rows.truncate(before);
                    break;
                }
            }
        }
        rows
    }

    /// `scope` is the record or the occurrence that the first of the `tables` is in, and `first` is its first row.
    fn add_occurrences(
        &self,
        scope: &Place,
        bytes: &[u8],
        tables: &[u32],
        first: BatchRecord,
        rows: &mut Vec<BatchRecord>,
    ) {
        let Some((&table, inner)) = tables.split_first() else { return };
        let (schema, place) = (scope.schema, scope.child(bytes, table));
        let mut below = schema.lineage(table).take_while(|&item| item != scope.index);
        let is_there = self.all_redefines
            || below
                .all(|item| !schema.is_ruled(item) || scope.child(bytes, item).is_chosen(bytes));
        let count = match if is_there { place.try_count(bytes) } else { Ok(0) } {
            Ok(0) if matches!(self.records, Records::All) => return rows.push(first),
            Ok(count) => count,
            // Decoding this row reports the bad count.
            Err(_) if !self.all_redefines || matches!(self.records, Records::All) => {
                return rows.push(first);
            }
            Err(_) => 0,
        };
        let room = self.room_in(first.kind, inner);
        let row = |position: usize| BatchRecord {
            occurrence: first.occurrence + position as u32 * room,
            ..first
        };
        if inner.is_empty() {
            return rows.extend((0..count).map(row));
        }
        for (position, occurrence) in place.occurrences(bytes).take(count).enumerate() {
            self.add_occurrences(&occurrence, bytes, inner, row(position), rows);
        }
    }
}
