//! Undoing a store.

use super::located::Located;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::Fault;

/// A number's bytes, to put back if a later step of its statement fails.
pub struct Saved {
    start: usize,
    len: usize,
    bytes: [u8; 512],
}

impl Saved {
    pub fn of(number: &Located, area: &[u8]) -> Result<Self, Error> {
        let mut bytes = [0; 512];
        let room = bytes
            .get_mut(..number.len)
            .ok_or_else(|| number.item.node().error(Fault::NotANumber, &[]))?;
        room.copy_from_slice(&area[number.range()]);
        Ok(Self { start: number.start, len: number.len, bytes })
    }

    pub fn restore(&self, area: &mut [u8]) {
        area[self.start..][..self.len].copy_from_slice(&self.bytes[..self.len]);
    }
}
