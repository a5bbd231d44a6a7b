//! Changing a record's counts. The work is done in an *expanded* record, where every table has room for
//! its maximum, so that nothing moves until the expanded record is compacted again.

use super::place::TableReport;
use super::{Claim, Node, Place, Schema};
use crate::Error;
use crate::codec::{Format, inlined};
use crate::error::Fault;
use crate::number::Number;
use std::vec::Vec;

const SPARE_ROOM: usize = 256;

impl Schema {
    pub fn new_expanded(&self) -> Vec<u8> {
        let mut expanded = std::vec![0; self.max_len()];
        self.write_initial(0, &mut expanded);
        if self.root().has(Node::OPEN_ENDED) {
            let last = self
                .nodes
                .iter()
                .rev()
                .find_map(|node| node.occurs.filter(|occurs| occurs.counter == Some(0)));
            expanded.extend_from_slice(&last.map_or(0, |occurs| occurs.min).to_be_bytes());
        }
        expanded
    }

    #[inline(always)]
    pub fn new_record(&'static self) -> Vec<u8> {
        if let Some((table, _)) = self.only_counted_table()
            && let Some(len) = self.quick_len(self.initial_record)
            && let Some(after) =
                self.initial_record.get((table.offset + table.total_len()) as usize..)
        {
            // Such a record is mostly made to be given occurrences, and growing it costs as much as making it.
            let mut record = Vec::with_capacity(self.max_len().min(len + SPARE_ROOM));
            record.extend_from_slice(&self.initial_record[..len - after.len()]);
            record.extend_from_slice(after);
            return record;
        }
        self.new_compacted()
    }

    fn new_compacted(&'static self) -> Vec<u8> {
        let mut record = Vec::new();
        self.compact(&self.new_expanded(), &mut record);
        record
    }

    /// Copies a record of checked length into `expanded`, leaving unused occurrences as they are.
    pub fn expand(&'static self, record: &[u8], expanded: &mut [u8]) {
        let (mut read, mut written) = (0, 0);
        let mut copy = |until: usize, skip: usize| {
            expanded[written..][..until - read].copy_from_slice(&record[read..until]);
            (read, written) = (until, written + until - read + skip);
        };
        let len = Place::root(self).scan_tables(record, &mut |report| {
            if let TableReport::Gap { at, len } = report {
                copy(at, len);
            }
        });
        copy(len, 0);
        if let Some(table) = (0..self.root().end).rfind(|&item| {
            self.root().has(Node::OPEN_ENDED) && self.node(item).counter() == Some(0)
        }) {
            let count = Place::root(self).child(record, table).count(record) as u32;
            expanded[self.outside_count_range()].copy_from_slice(&count.to_be_bytes());
        }
    }

    /// Appends the record that `expanded` holds.
    pub fn compact(&'static self, expanded: &[u8], record: &mut Vec<u8>) {
        let mut read = 0;
        if self.is_variable() {
            Place::in_expanded(self).scan_tables(expanded, &mut |report| {
                if let TableReport::Gap { at, len } = report {
                    record.extend_from_slice(&expanded[read..at]);
                    read = at + len;
                }
            });
        }
        record.extend_from_slice(&expanded[read..self.max_len()]);
    }

    /// Resizes a table. `indexes` pick an occurrence of each table around it, outermost first.
    #[inline(always)]
    pub fn resize(
        &'static self,
        record: &mut Vec<u8>,
        table: u32,
        indexes: &[usize],
        count: usize,
    ) -> Result<(), Error> {
        if self.resize_only_table(record, count).is_some() {
            return Ok(());
        }
        self.resize_any(record, table, indexes, count)
    }

    fn resize_any(
        &'static self,
        record: &mut Vec<u8>,
        table: u32,
        indexes: &[usize],
        count: usize,
    ) -> Result<(), Error> {
        self.reshape(record, table, indexes, |place, expanded| {
            if count > place.count(expanded)
                && let Some(node) = self.missing_value(table, &|_| false)
            {
                return Err(node.error(Fault::UnknownValue, &[]));
            }
            place.set_count(expanded, count)
        })
    }

    /// Where one table is all that varies, the work is done in the record itself. It may only decline.
    #[inline(always)]
    pub fn resize_only_table(&'static self, record: &mut Vec<u8>, count: usize) -> Option<()> {
        let (table, counter) =
            self.only_counted_table().filter(|(table, _)| !table.has(Node::UNKNOWN_VALUE))?;
        let (start, each) = (table.offset as usize, table.len as usize);
        let initial = self.initial_record.get(start..start + table.total_len() as usize)?;
        let new_end = start + initial.get(..count.checked_mul(each)?)?.len();
        let old_end = start + initial.len()
            - (self.max_len() - self.quick_len(record).filter(|&len| len == record.len())?);
        if new_end != old_end {
            let field = &mut record[counter.offset as usize..][..counter.len as usize];
            counter
                .format
                .try_set_number_inline::<{ inlined::USUAL }>(field, Number::new(count as i128, 0))
                .ok()?;
        }
        if new_end < old_end {
            record.drain(new_end..old_end);
        } else {
            record.extend_from_slice(&initial[old_end - start..new_end - start]);
            if !self.ends_with_its_only_counted_table() {
                record[old_end..].rotate_right(new_end - old_end);
            }
        }
        Some(())
    }

    /// Stores a VARCHAR UNPADDED, or null, and moves what follows it.
    pub fn set_varchar(
        &'static self,
        record: &mut Vec<u8>,
        item: u32,
        indexes: &[usize],
        text: Option<&str>,
    ) -> Result<(), Error> {
        self.reshape(record, item, indexes, |place, expanded| {
            let refuse = |fault| place.node().error(fault, &[]);
            match (text, place.node().format) {
                (Some(text), Format::Varchar(varchar)) => place.store_present(expanded, |field| {
                    varchar.try_set(field, text).map_err(|fault| refuse(fault).refusing_text(text))
                }),
                _ => place.set_nullness(expanded, Claim::Null).map_err(refuse),
            }
        })
    }

    /// Has `change` work on an item of the expanded record. On an error, the record is untouched.
    fn reshape(
        &'static self,
        record: &mut Vec<u8>,
        table: u32,
        indexes: &[usize],
        change: impl FnOnce(Place, &mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.checked_len(record)?;
        let mut expanded = self.new_expanded();
        self.expand(record, &mut expanded);
        let mut outer: Vec<u32> =
            self.lineage(table).skip(1).filter(|&item| self.node(item).occurs.is_some()).collect();
        outer.reverse();
        let mut place = Place::in_expanded(self);
        for (item, &index) in outer.into_iter().zip(indexes) {
            place = place.child(&expanded, item);
            let len = place.count(&expanded);
            if index >= len {
                return Err(place.node().no_such_index(index, len));
            }
            place = place.nth(&expanded, index);
        }
        change(place.child(&expanded, table), &mut expanded)?;
        record.clear();
        self.compact(&expanded, record);
        Ok(())
    }
}

impl Place {
    /// In an expanded record, stores this table's count, and renews the occurrences that this brings to
    /// life in every table that shares the count.
    pub fn set_count(&self, mut expanded: &mut [u8], count: usize) -> Result<(), Error> {
        let (table, schema) = (self.node(), self.schema);
        let Some(counter) = table.counter() else { return Ok(()) };
        let adjust = |expanded: &mut [u8]| match self.adjustment(expanded, Claim::Count(count)) {
            Some(adjustment) => adjustment.store(&mut expanded[adjustment.range.clone()]),
            None => Ok(()),
        };
        if !table.switches().is_empty() {
            adjust(expanded)?;
            return self.verify(expanded, Claim::Count(count));
        }
        let (before, range) = (self.count(expanded), self.earlier_range(counter));
        let sharing = || schema.nodes.iter().filter(|node| node.counter() == Some(counter));
        let most = sharing()
            .filter(|node| !node.has(Node::IN_SET))
            .fold(table.max_count(), |most, node| most.min(node.max_count()));
        let error = |fault: Fault| table.error(fault, &[]).without_position();
        if count > most as usize {
            return Err(error(Fault::CountTooLarge).with_figures(most as usize, count));
        }
        adjust(expanded)?;
        if counter == 0 || count <= before {
            return Ok(());
        }
        let grow = |table: Self, expanded: &mut [u8]| {
            for index in before..count {
                table.nth(expanded, index).renew(expanded);
            }
        };
        grow(*self, expanded);
        let is_alone = sharing().count() == 1
            && schema.lineage(self.index).skip(1).all(|item| {
                schema.node(item).occurs.is_none()
                    || (item..schema.node(item).end).contains(&counter)
            });
        if is_alone {
            return Ok(());
        }
        let enter = |place: &Self, _: &[u8]| {
            Ok(place.node().has(Node::HOLDS_COUNTED) && !place.node().has(Node::IN_SET))
        };
        Self::in_expanded(schema).walk(&mut expanded, &enter, &mut |group, expanded| {
            for child in schema
                .children(group.index)
                .filter(|&child| schema.node(child).counter() == Some(counter))
            {
                let other = group.child(expanded, child);
                if other.earlier_range(counter) == range && !other.node().has(Node::IN_SET) {
                    grow(other, expanded);
                }
            }
            Ok(())
        })
    }
}
