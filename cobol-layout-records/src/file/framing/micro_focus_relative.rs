//! A Micro Focus relative file of fixed length: slots, each with a mark that says whether it holds a record.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted};
use std::vec::Vec;

/// The mark of a slot in use. That of an empty or deleted one has a zero for its last byte.
const WINDOWS_MARK: &[u8] = b"\r\n";
const UNIX_MARK: &[u8] = b"\n";

pub(super) struct Relative {
    setup: Setup,
    written_mark: &'static [u8],
    /// Either kind is read. The first slot decides, so that a wrong length cannot pass for a change of kind.
    read_mark: Option<&'static [u8]>,
}

impl Relative {
    pub fn windows(setup: Setup) -> Self {
        Self { setup, written_mark: WINDOWS_MARK, read_mark: None }
    }

    pub fn unix(setup: Setup) -> Self {
        Self { written_mark: UNIX_MARK, ..Self::windows(setup) }
    }
}

impl Framer for Relative {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        let len = self.setup.stride;
        let Some(&first) = unread.bytes.get(len) else { return unread.bare_record(len + 1) };
        let live =
            *self.read_mark.get_or_insert(if first == b'\r' { WINDOWS_MARK } else { UNIX_MARK });
        let slot_len = len + live.len();
        let Some(mark) = unread.bytes.get(len..slot_len) else {
            return unread.bare_record(slot_len);
        };
        if mark == live {
            return Ok(Cut::Record { header: 0, len, trailer: live.len() });
        }
        match mark {
            [b'\r', 0] | [0] => Ok(Cut::Skip(slot_len)),
            _ => Err(Error::new(Fault::BadSlotMark).showing(mark).with_figures(len, 0)),
        }
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.setup.store_fixed(record, data)
    }

    fn write(&mut self, data: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        output.extend_from_slice(data);
        output.extend_from_slice(self.written_mark);
        Ok(())
    }

    fn is_padded(&self) -> bool {
        true
    }
}
