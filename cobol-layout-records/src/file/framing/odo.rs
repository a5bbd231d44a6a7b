//! Records back to back, each as long as its own counts and type make it.

use super::framer::{Cut, Framer, Setup, Unread};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, InFile, Node, asks};
use std::vec::Vec;

pub(super) struct Odo {
    catalog: &'static Catalog,
    prefix: usize,
    /// How many bytes it takes to tell a record's type.
    type_len: usize,
    ending: Ending,
}

/// Where a record ends whose last item is one of several REDEFINES alternatives.
#[derive(Clone, Copy)]
enum Ending {
    WithLongest,
    WithChosen,
}

impl Odo {
    pub fn new(Setup { catalog, prefix, .. }: Setup) -> Self {
        let selectors = catalog.selectors().map(|operand| catalog.selector(operand, &[]).0);
        let is_open_ended =
            catalog.records.iter().any(|schema| schema.root().has(Node::OPEN_ENDED));
        let type_len = if catalog.asks & asks::LAST == 0 && !is_open_ended {
            selectors.map(|node| (node.offset + node.len) as usize).max().unwrap_or(1)
        } else {
            catalog.longest() + 1
        };
        Self { catalog, prefix, type_len: prefix + type_len, ending: Ending::WithLongest }
    }

    pub fn by_type(setup: Setup) -> Self {
        let mut framer = Self { ending: Ending::WithChosen, ..Self::new(setup) };
        for schema in setup.catalog.records {
            let cases = schema.nodes.iter().flat_map(|node| node.cases);
            for operand in cases.flat_map(|case| case.predicate.operands()) {
                let selector = schema.node(operand.item);
                let end = setup.prefix + (selector.offset + selector.len) as usize;
                framer.type_len = framer.type_len.max(end);
            }
        }
        framer
    }

    fn check_rules(&self) -> Result<(), Error> {
        if self.catalog.asks & asks::LENGTH == 0 {
            Ok(())
        } else {
            Err(Error::new(Fault::NoLengthToAsk))
        }
    }

    fn record_len(&self, bytes: &[u8], in_file: InFile) -> Result<usize, Error> {
        let schema = self.catalog.records[self.catalog.choose(bytes, in_file)?];
        match self.ending {
            Ending::WithLongest => schema.live_len_in(in_file, bytes),
            Ending::WithChosen => {
                let len = schema.chosen_end(in_file, bytes)?.data;
                // A rule that reads past the record's end would go by the next record's bytes.
                if self.prefix + len < self.type_len
                    && let Some(alone) = bytes.get(..len)
                    && schema.chosen_end(in_file, alone)?.data != len
                {
                    return Err(Error::new(Fault::RuleReadsPastEnd).with_figures(len, 0));
                }
                Ok(len)
            }
        }
    }
}

impl Framer for Odo {
    fn read(&mut self, unread: Unread<'_>, _: &mut Vec<u8>) -> Result<Cut, Error> {
        self.check_rules()?;
        if unread.awaits(self.type_len) {
            return Ok(Cut::NeedMore(self.type_len));
        }
        if unread.bytes.len() <= self.prefix {
            return unread.bare_record(self.type_len);
        }
        let (bytes, in_file) = (
            &unread.bytes[self.prefix..],
            InFile { is_first: unread.is_first, ..InFile::default() },
        );
        // A record is the last if, read as the last, it takes all that is left.
        if unread.is_all
            && unread.reaches_end
            && self.catalog.asks & asks::LAST != 0
            && self
                .record_len(bytes, InFile { is_last: true, ..in_file })
                .is_ok_and(|len| len == bytes.len())
        {
            return unread.bare_record(unread.bytes.len());
        }
        match self.record_len(bytes, in_file) {
            // A count has not arrived yet. The error says where it starts.
            Err(error) if error.fault() == Fault::CutField && !unread.is_all => Ok(Cut::NeedMore(
                self.prefix + 1 + bytes.len().max(error.offset().unwrap_or(0) as usize),
            )),
            len => unread.bare_record(self.prefix + len?.max(1)),
        }
    }

    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        self.check_rules()?;
        let len = match self.ending {
            Ending::WithLongest => record.bytes.len(),
            Ending::WithChosen => {
                let schema = self.catalog.records[record.kind];
                let end = schema.chosen_end(record.in_file, record.bytes)?;
                let mut beyond = record.bytes.iter().skip(end.room);
                if beyond.any(|&byte| byte != 0 && byte != schema.encoding.space()) {
                    return Err(Error::new(Fault::DataPastAlternative).with_figures(end.room, 0));
                }
                end.data.min(record.bytes.len())
            }
        };
        data.extend_from_slice(&record.bytes[..len]);
        Ok(())
    }
}
