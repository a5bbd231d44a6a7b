//! An RM/COBOL relative file: slots of one size, each behind its record's length and a mark.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted};
use std::vec::Vec;

const HEADER_LEN: usize = 4;
const LIVE_MARK: [u8; 2] = [0, 1];

pub(super) struct RmRelative {
    setup: Setup,
}

impl RmRelative {
    pub fn new(setup: Setup) -> Self {
        Self { setup }
    }
}

impl Framer for RmRelative {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        let (room, slot_len) = (self.setup.stride, HEADER_LEN + self.setup.stride);
        let Some(slot) = unread.bytes.get(..slot_len) else { return unread.bare_record(slot_len) };
        let header = &slot[..HEADER_LEN];
        let (len, is_live) =
            (usize::from(u16::from_le_bytes([header[0], header[1]])), header[3] & 1 == 1);
        match header {
            [0, 0, 0, 0] => Ok(Cut::Skip(slot_len)),
            _ if is_live && (1..=room).contains(&len) => {
                Ok(Cut::Record { header: HEADER_LEN, len, trailer: room - len })
            }
            _ => Err(Error::new(Fault::BadSlotHeader).showing(header).with_figures(room, 0)),
        }
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.setup.store_fixed(record, data)
    }

    fn write(&mut self, data: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let too_long = |_| Error::new(Fault::LongRecord).with_figures(u16::MAX.into(), data.len());
        output.extend_from_slice(&u16::try_from(data.len()).map_err(too_long)?.to_le_bytes());
        output.extend_from_slice(&LIVE_MARK);
        output.extend_from_slice(data);
        Ok(())
    }

    fn is_padded(&self) -> bool {
        true
    }
}
