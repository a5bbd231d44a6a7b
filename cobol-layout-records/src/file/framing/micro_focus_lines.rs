//! A Micro Focus line sequential file, under that runtime's defaults: INSERTNULL and EXPANDTAB.

use super::framer::{Cut, Framer, Setup, Unread};
use super::lines::{CR, CTRL_Z, LF};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Fitted, Format, asks};
use std::vec::Vec;

const TAB: u8 = 0x09;
const TAB_WIDTH: usize = 8;

pub(super) struct MicroFocusLines {
    setup: Setup,
    /// The runtime drops trailing spaces even where they are the last bytes of a binary number, and
    /// puts them back when it reads. So must we, where there can be such a number.
    restores_spaces: bool,
    /// How many of the unread bytes are in the line that is being assembled.
    taken: usize,
}

impl MicroFocusLines {
    pub fn new(setup: Setup) -> Self {
        let mut nodes = setup.catalog.records.iter().flat_map(|schema| schema.nodes);
        let has_binary =
            nodes.any(|node| matches!(node.format, Format::Binary(_) | Format::Float(_)));
        Self {
            setup,
            restores_spaces: has_binary && setup.catalog.asks & asks::LENGTH == 0,
            taken: 0,
        }
    }

    fn end_line(&mut self, end_len: usize, line: &mut Vec<u8>) -> Cut {
        if self.restores_spaces {
            line.resize(line.len().max(self.setup.stride), self.setup.catalog.encoding().space());
        }
        Cut::Part {
            header: 0,
            total: core::mem::take(&mut self.taken) + end_len,
            ends_record: true,
        }
    }
}

impl Framer for MicroFocusLines {
    fn read(&mut self, unread: Unread<'_>, line: &mut Vec<u8>) -> Result<Cut, Error> {
        while line.len() <= self.setup.most_bytes() {
            match unread.bytes[self.taken..] {
                [LF, ..] => return Ok(self.end_line(1, line)),
                [CR, LF, ..] => return Ok(self.end_line(2, line)),
                [] | [0 | CR | CTRL_Z] if !unread.is_all => {
                    return Ok(Cut::NeedMore(unread.bytes.len() + 1));
                }
                [] | [CTRL_Z] if self.taken == 0 => return Ok(Cut::End),
                [] | [CTRL_Z] => return Ok(self.end_line(unread.bytes.len() - self.taken, line)),
                [0, byte, ..] => {
                    line.push(byte);
                    self.taken += 1;
                }
                [TAB, ..] => {
                    let stop = (line.len() + 1).next_multiple_of(TAB_WIDTH);
                    line.resize(stop, self.setup.catalog.encoding().space());
                }
                [byte, ..] => line.push(byte),
            }
            self.taken += 1;
        }
        Err(Error::new(Fault::EndlessLine).with_figures(self.setup.most_bytes(), 0))
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        let (line, space) =
            (self.setup.variable_record(record)?, self.setup.catalog.encoding().space());
        let trimmed =
            &line[..line.iter().rposition(|&byte| byte != space).map_or(0, |last| last + 1)];
        let reads_back =
            self.restores_spaces || self.setup.shortened(record, trimmed.len()).is_ok();
        data.extend_from_slice(if reads_back { trimmed } else { line });
        data.resize(self.setup.lrecl.unwrap_or(data.len()), space);
        Ok(())
    }

    fn write(&mut self, line: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        for &byte in line {
            if byte < 0x20 {
                output.push(0);
            }
            output.push(byte);
        }
        output.push(LF);
        Ok(())
    }
}
