//! Records back to back, each as long as its own counts and type make it.

use super::framer::{Cut, Framer, Setup, Unread};
use crate::error::{Error, Fault};
use crate::schema::{Catalog, Fitted};
use std::vec::Vec;

pub(super) struct Odo {
    catalog: &'static Catalog,
    /// The bytes that hold every field by which a record's type is told.
    type_len: usize,
}

impl Odo {
    pub fn new(Setup { catalog, .. }: Setup) -> Self {
        let selectors = catalog
            .cases
            .iter()
            .map(|(record, case)| catalog.records[*record as usize].node(case.selector));
        Self {
            catalog,
            type_len: selectors.map(|node| (node.offset + node.len) as usize).max().unwrap_or(1),
        }
    }
}

impl Framer for Odo {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        if unread.awaits(self.type_len) {
            return Ok(Cut::NeedMore(self.type_len));
        }
        if unread.bytes.is_empty() {
            return Ok(Cut::End);
        }
        match self.catalog.records[self.catalog.choose(unread.bytes)?].live_len(unread.bytes) {
            // A count has not arrived yet. The error says where it starts.
            Err(error) if error.fault() == Fault::CutField && !unread.is_all => {
                Ok(Cut::NeedMore(1 + unread.bytes.len().max(error.offset().unwrap_or(0) as usize)))
            }
            len => unread.bare_record(len?.max(1)),
        }
    }

    fn write(&mut self, record: Fitted<'_>, output: &mut Vec<u8>) -> Result<(), Error> {
        output.extend_from_slice(record.bytes);
        Ok(())
    }
}
