//! Records of one length, back to back.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::Fitted;
use std::vec::Vec;

pub(super) struct Fixed(Setup);

impl Fixed {
    pub fn new(setup: Setup) -> Self {
        Self(setup)
    }
}

impl Framer for Fixed {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        unread.bare_record(self.0.stride)
    }

    fn peek(&self, _: &[u8]) -> Option<(usize, usize)> {
        Some((0, self.0.stride))
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.0.store_fixed(record, data)
    }

    fn stride(&self) -> Option<usize> {
        Some(self.0.stride)
    }
}
