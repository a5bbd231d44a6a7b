//! Records that each have their length in a field of their own.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted, Node, Number, find_length_field};
use core::ops::Range;
use std::vec::Vec;

pub(super) struct LengthField {
    setup: Setup,
    field: &'static Node,
    /// What the record has beyond the field's value.
    extra: i128,
}

impl LengthField {
    pub fn new(setup: Setup) -> Result<Self, Error> {
        let (field, extra) = find_length_field(setup.catalog, setup.length_field)?;
        Ok(Self { setup, field, extra: extra.into() })
    }

    /// In the record with its prefix.
    fn range(&self) -> Range<usize> {
        let start = self.setup.prefix + self.field.offset as usize;
        start..start + self.field.len as usize
    }

    /// Whether the field is where an RDW's length is, and counts what that does.
    pub fn is_rdw(&self) -> bool {
        self.range() == (0..2) && self.extra == 0
    }

    /// The length of the record with its prefix.
    fn stated_len(&self, field: &[u8]) -> Result<usize, Fault> {
        let Some(codec) = self.field.format.fixed_point() else { return Err(Fault::NoLengthField) };
        let len = codec.read(field)?.saturating_add(self.extra).clamp(0, u32::MAX.into());
        Ok(self.setup.prefix.saturating_add(len as usize))
    }
}

impl Framer for LengthField {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        let (range, prefix) = (self.range(), self.setup.prefix);
        let Some(field) = unread.bytes.get(range.clone()) else {
            return unread.without_header(range.end);
        };
        let error = |fault: Fault| self.field.error(fault, field).at(range.start);
        let len = self.stated_len(field).map_err(error)?;
        if len < range.end {
            return Err(error(Fault::LengthTooSmall).with_figures(range.end - prefix, len - prefix));
        }
        if len > self.setup.most_bytes() {
            return Err(error(Fault::LengthTooLarge)
                .with_figures(self.setup.catalog.longest(), len - prefix));
        }
        if unread.is_all && len > unread.bytes.len() {
            return Err(
                error(Fault::LengthPastEnd).with_figures(len - prefix, unread.bytes.len() - prefix)
            );
        }
        unread.bare_record(len)
    }

    /// A shorter length that the record states is kept if that drops only padding, so that a file
    /// is written as it was read.
    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        let range = self.range();
        self.setup.store_variable(record, data)?;
        data.resize(data.len().max(range.end), self.setup.catalog.encoding().space());
        if let Ok(stated) = self.stated_len(&data[range.clone()])
            && (range.end..=data.len()).contains(&stated)
            && self.setup.shortened(record, stated - self.setup.prefix).is_ok()
        {
            data.truncate(stated);
            return Ok(());
        }
        let value = Number::new((data.len() - self.setup.prefix) as i128 - self.extra, 0);
        self.field
            .format
            .try_set_number(&mut data[range], value)
            .map_err(|fault| self.field.error(fault, &[]))
    }
}
