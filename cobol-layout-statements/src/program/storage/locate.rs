//! Finding an item of a storage, by its subscripts and the counts that are in the storage now.

use super::StoredRecord;
use crate::record::{Item, Located, PlainItem};
use cobol_layout_runtime::internal::{Fault, Node, Place, Schema};
use cobol_layout_runtime::{Error, Rounding};

/// A group that holds its own count is as long as the count says, unless it receives: it then gets a new count too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Sender,
    Receiver,
}

/// The tables that an item is or is in, innermost first.
fn tables(schema: &'static Schema, index: u32) -> impl Iterator<Item = u32> {
    schema.lineage(index).filter(|&item| schema.node(item).occurs.is_some())
}

/// For the fast path. `subscripts` are outermost first.
#[inline(always)]
pub fn plain(record: &StoredRecord, index: u32, subscripts: &[i128]) -> Option<PlainItem> {
    let (schema, node) = (record.schema, record.schema.node(index));
    if node.null_when.is_some()
        || (schema.is_variable() && node.has(Node::MOVES | Node::HOLDS_COUNTED))
    {
        return None;
    }
    let mut start = (record.start + node.offset) as usize;
    for (&subscript, table) in subscripts.iter().rev().zip(tables(schema, index)) {
        let table = schema.node(table);
        start += steps_to(subscript, table, table.max_count() as usize).ok()? * table.len as usize;
    }
    Some(PlainItem::new(node, start))
}

/// How many occurrences come before the one with this subscript.
pub fn steps_to(subscript: i128, table: &'static Node, count: usize) -> Result<usize, Error> {
    match usize::try_from(subscript) {
        Ok(subscript @ 1..) if subscript <= count => Ok(subscript - 1),
        _ => {
            Err(table.error(Fault::NoSuchSubscript, &[]).with_figures(count, 0).refusing(subscript))
        }
    }
}

/// A subscript may go past a table's count, up to its maximum, as when a program adds an entry before it counts it.
fn place_of(
    schema: &'static Schema,
    bytes: &[u8],
    index: u32,
    subscripts: &[i128],
) -> Result<Place, Error> {
    let node = schema.node(index);
    let (own, outer) = match subscripts.split_last() {
        Some((&own, outer)) if node.occurs.is_some() => (own, outer),
        _ => (1, subscripts),
    };
    let first = match tables(schema, index).find(|&table| table != index) {
        Some(table) => place_of(schema, bytes, table, outer)?.child(bytes, index),
        None => outside_tables(schema, bytes, index),
    };
    Ok(first.nth(bytes, steps_to(own, node, node.max_count() as usize)?))
}

pub fn locate(
    records: &[StoredRecord],
    area: &[u8],
    (record, index): (u32, u32),
    subscripts: &[i128],
    role: Role,
) -> Result<Located, Error> {
    let record = &records[record as usize];
    if let Some(found) = located_plainly(record, index, subscripts) {
        return Ok(found);
    }
    let place = place_of(record.schema, record.bytes(area), index, subscripts);
    let place = place.map_err(|error| error.about(record.schema.node(index)))?;
    let (located, bad_count) = measure(records, area, record, &place, role);
    bad_count.map_or(Ok(located), Err)
}

/// An item that is in no table, for what cannot fail. A bad count is taken as zero.
pub fn locate_unsubscripted(
    records: &[StoredRecord],
    area: &[u8],
    (record, index): (u32, u32),
) -> Located {
    let record = &records[record as usize];
    if let Some(found) = located_plainly(record, index, &[]) {
        return found;
    }
    measure(
        records,
        area,
        record,
        &outside_tables(record.schema, record.bytes(area), index),
        Role::Sender,
    )
    .0
}

#[inline]
fn located_plainly(record: &StoredRecord, index: u32, subscripts: &[i128]) -> Option<Located> {
    let PlainItem { node, start, .. } = plain(record, index, subscripts)?;
    Some(Located {
        item: one_occurrence(record.schema, index),
        start,
        len: node.len as usize,
        home: record.home(),
    })
}

#[inline]
fn one_occurrence(schema: &'static Schema, index: u32) -> Item {
    let item = Item::new(schema, index);
    if item.node().occurs.is_some() { item.element() } else { item }
}

fn outside_tables(schema: &'static Schema, bytes: &[u8], index: u32) -> Place {
    if index == 0 { Place::root(schema) } else { Place::root(schema).child(bytes, index) }
}

/// The item at a place, and what is wrong with a count that its length or its position hangs on.
fn measure(
    records: &[StoredRecord],
    area: &[u8],
    record: &StoredRecord,
    place: &Place,
    role: Role,
) -> (Located, Option<Error>) {
    let (schema, index, bytes, home) =
        (record.schema, place.index, record.bytes(area), record.home());
    let (node, item) = (place.node(), one_occurrence(schema, index));
    let (mut len, mut bad_count) = (node.len as usize, None);
    let holds_own_count = || (index..node.end).any(|inner| schema.node(inner).has(Node::COUNTER));
    if node.has(Node::HOLDS_COUNTED) && !(role == Role::Receiver && holds_own_count()) {
        (len, bad_count) = (place.len(bytes), place.live_len(bytes).err());
    }
    if let Some(counter) = record.outside_count
        && let Some(table) = (index + 1..node.end)
            .map(|inner| schema.node(inner))
            .find(|inner| inner.counter() == Some(0))
    {
        let count = outside_count(records, area, counter, table);
        len -= (table.max_count() as usize - count.as_ref().map_or(0, |count| *count))
            * table.len as usize;
        bad_count = bad_count.or(count.err());
    }
    if schema.is_variable()
        && schema.nodes[..index as usize]
            .iter()
            .any(|table| table.has(Node::SLIDES) && table.end <= index)
    {
        bad_count = bad_count.or_else(|| schema.live_len(bytes).err());
    }
    let start = place.start().min(bytes.len());
    let located = Located {
        item,
        start: home.start as usize + start,
        len: len.min(bytes.len() - start),
        home,
    };
    (located, bad_count)
}

fn outside_count(
    records: &[StoredRecord],
    area: &[u8],
    counter: (u32, u32),
    table: &Node,
) -> Result<usize, Error> {
    let counter = locate_unsubscripted(records, area, counter);
    let (node, bytes, max) =
        (counter.item.node(), &area[counter.range()], table.max_count() as usize);
    let count =
        node.format.read_number(bytes).and_then(|count| count.scaled_at(0, Rounding::Truncation));
    match usize::try_from(count.map_err(|fault| node.error(fault, bytes))?) {
        Ok(count) if count <= max => Ok(count),
        Ok(count) => Err(node.error(Fault::CountTooLarge, bytes).with_figures(max, count)),
        Err(_) => Err(node.error(Fault::CountNegative, bytes)),
    }
}
