//! Changing a record's counts. The work is done in an *image*, where every table has room for
//! its maximum, so that nothing moves until the image is compacted again.

use super::place::Finding;
use super::{Node, Place, Schema};
use crate::Error;
use crate::error::Fault;
use crate::number::Number;
use std::vec::Vec;

impl Schema {
    pub fn new_image(&self) -> Vec<u8> {
        let mut image = std::vec![0; self.max_len()];
        self.write_initial(0, &mut image);
        image
    }

    pub fn new_record(&'static self) -> Vec<u8> {
        let mut record = Vec::new();
        self.compact(&self.new_image(), &mut record);
        record
    }

    /// Copies a record of checked length into `image`, leaving unused occurrences as they are.
    pub fn expand(&'static self, record: &[u8], image: &mut [u8]) {
        let (mut read, mut written) = (0, 0);
        let mut copy = |until: usize, skip: usize| {
            image[written..][..until - read].copy_from_slice(&record[read..until]);
            (read, written) = (until, written + until - read + skip);
        };
        let len = Place::root(self).survey(record, &mut |finding| {
            if let Finding::Gap { at, len } = finding {
                copy(at, len);
            }
        });
        copy(len, 0);
    }

    /// Appends the record that `image` holds.
    pub fn compact(&'static self, image: &[u8], record: &mut Vec<u8>) {
        let mut read = 0;
        if self.is_variable() {
            Place::in_image(self).survey(image, &mut |finding| {
                if let Finding::Gap { at, len } = finding {
                    record.extend_from_slice(&image[read..at]);
                    read = at + len;
                }
            });
        }
        record.extend_from_slice(&image[read..]);
    }

    /// Resizes a table. `indexes` pick an occurrence of each table around it, outermost first.
    pub fn resize(
        &'static self,
        record: &mut Vec<u8>,
        table: u32,
        indexes: &[usize],
        count: usize,
    ) -> Result<(), Error> {
        self.checked_len(record)?;
        let mut image = self.new_image();
        self.expand(record, &mut image);
        let mut outer: Vec<u32> =
            self.lineage(table).skip(1).filter(|&item| self.node(item).occurs.is_some()).collect();
        outer.reverse();
        let mut place = Place::in_image(self);
        for (item, &index) in outer.into_iter().zip(indexes) {
            place = place.child(&image, item);
            let len = place.count(&image);
            if index >= len {
                return Err(place.node().no_such_index(index, len));
            }
            place = place.nth(&image, index);
        }
        place = place.child(&image, table);
        if let Some(node) =
            self.missing_value(table, &|_| false).filter(|_| count > place.count(&image))
        {
            return Err(node.error(Fault::UnknownValue, &[]));
        }
        place.set_count(&mut image, count)?;
        record.clear();
        self.compact(&image, record);
        Ok(())
    }
}

impl Place {
    /// In an image, stores this table's count, and renews the occurrences that this brings to
    /// life in every table that shares the count.
    pub fn set_count(&self, mut image: &mut [u8], count: usize) -> Result<(), Error> {
        let (table, schema) = (self.node(), self.schema);
        let Some(counter) = table.counter() else { return Ok(()) };
        let (before, range) = (self.count(image), self.earlier_range(counter));
        let sharing = || schema.nodes.iter().filter(|node| node.counter() == Some(counter));
        let most = sharing()
            .filter(|node| !node.has(Node::IN_SET))
            .fold(table.max_count(), |most, node| most.min(node.max_count()));
        let error = |fault: Fault| table.error(fault, &[]).without_position();
        if count > most as usize {
            return Err(error(Fault::CountTooLarge).with_figures(most as usize, count));
        }
        let stored = schema
            .node(counter)
            .format
            .try_set_number(&mut image[range.clone()], Number::new(count as i128, 0));
        stored.map_err(|fault| schema.node(counter).error(fault, &[]))?;
        if count <= before {
            return Ok(());
        }
        let grow = |table: Self, image: &mut [u8]| {
            (before..count).for_each(|index| table.nth(image, index).renew(image))
        };
        grow(*self, image);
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
        Self::in_image(schema).walk(&mut image, &enter, &mut |group, image| {
            for child in schema
                .children(group.index)
                .filter(|&child| schema.node(child).counter() == Some(counter))
            {
                let other = group.child(image, child);
                if other.earlier_range(counter) == range && !other.node().has(Node::IN_SET) {
                    grow(other, image);
                }
            }
            Ok(())
        })
    }
}
