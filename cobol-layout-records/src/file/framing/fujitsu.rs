//! Fujitsu's variable records: a little-endian length of 4 bytes before each, and the same after it.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted};
use std::vec::Vec;

const LENGTH_LEN: usize = 4;

pub(super) struct Fujitsu(Setup);

impl Fujitsu {
    pub fn new(setup: Setup) -> Self {
        Self(setup)
    }
}

impl Framer for Fujitsu {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        let Some(&before) = unread.bytes.first_chunk::<LENGTH_LEN>() else {
            return unread.without_header(LENGTH_LEN);
        };
        let len = u32::from_le_bytes(before) as usize;
        let cut = self.0.promised_record(unread, LENGTH_LEN, len, LENGTH_LEN)?;
        if let Cut::Record { trailer, .. } = cut {
            let after = &unread.bytes[LENGTH_LEN + len..][..trailer];
            if after != before {
                return Err(Error::new(Fault::UnequalLengths).showing(after).with_figures(len, 0));
            }
        }
        Ok(cut)
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.0.store_variable(record, data)
    }

    fn write(&mut self, record: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let length = (record.len() as u32).to_le_bytes();
        for part in [&length, record, &length] {
            output.extend_from_slice(part);
        }
        Ok(())
    }
}
