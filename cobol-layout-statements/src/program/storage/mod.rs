//! A program's storage: all its 01s and 77s in one array of bytes, the *area*.
//!
//! Each 01 keeps its own schema, and has room for every table's maximum. So a count that changes moves nothing in
//! another 01.

#![allow(missing_docs, reason = "internal")]

mod declare;
mod locate;

pub use locate::{Role, locate, locate_unsubscripted, plain, steps_to};

use crate::record::Home;
use cobol_layout_runtime::ValidationError;
use cobol_layout_runtime::internal::{
    Encoding, Format, Node, Overlay, Place, Schema, TextFormat, debug_record, validate_records,
};
use core::fmt;

/// The type that `storage = ".."` names.
pub trait Storage: Overlay {
    const RECORDS: &'static [StoredRecord];
}

pub struct StoredRecord {
    pub schema: &'static Schema,
    /// In the area.
    pub start: u32,
    /// It redefines an earlier record, or is a later one of the same file.
    pub is_redefinition: bool,
    /// The record and the item that count its last table, if they are not its own.
    pub outside_count: Option<(u32, u32)>,
}

impl StoredRecord {
    pub(crate) fn home(&self) -> Home {
        Home { view: 0, start: self.start, len: self.schema.root().len, has_room: true }
    }

    fn bytes<'a>(&self, area: &'a [u8]) -> &'a [u8] {
        &area[self.home().range()]
    }
}

/// The schema of the area as a whole, which is one item of text with the options of the `first` record.
pub const fn area_schema(first: &Schema, root: &'static [Node]) -> Schema {
    Schema { nodes: root, initial_record: &[], file_options: &[], ..*first }
}

/// Its flag keeps `FixedGroup::new` from filling it with spaces, since the storage has a `new` of its own.
pub const fn area_root(name: &'static str, encoding: Encoding, len: u32) -> Node {
    let format = Format::Text(TextFormat::plain(encoding.charset()));
    Node {
        flags: Node::GROUP | Node::UNKNOWN_VALUE,
        ..Node::plain(name, "", format, [0, len, 0, 1])
    }
}

fn first_definitions<G: Storage>() -> impl Iterator<Item = &'static StoredRecord> {
    G::RECORDS.iter().filter(|record| !record.is_redefinition)
}

pub fn write_initial<G: Storage>(storage: &mut G) {
    let area = G::backing_mut(storage);
    area.fill(G::SCHEMA.encoding.space());
    for record in first_definitions::<G>() {
        record.schema.write_initial(0, &mut area[record.home().range()]);
    }
}

pub fn initialize<G: Storage>(storage: &mut G) {
    for record in first_definitions::<G>() {
        Place::root(record.schema).initialize(&mut G::backing_mut(storage)[record.home().range()]);
    }
}

pub fn validate<G: Storage>(storage: &G) -> Result<(), ValidationError> {
    let area = G::backing(storage);
    validate_records(
        first_definitions::<G>().map(|record| (Place::root(record.schema), record.bytes(area))),
    )
}

pub fn debug<G: Storage>(storage: &G, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    struct Shown<'a>(&'static Schema, &'a [u8]);

    impl fmt::Debug for Shown<'_> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            debug_record(self.0, self.1, f)
        }
    }

    let mut records = f.debug_tuple(G::SCHEMA.root().name);
    for record in first_definitions::<G>() {
        records.field(&Shown(record.schema, record.bytes(G::backing(storage))));
    }
    records.finish()
}
