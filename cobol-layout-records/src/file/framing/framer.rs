//! What every framing does, and what the framings share.

use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, Node, Surplus};
use core::panic::{RefUnwindSafe, UnwindSafe};
use std::vec::Vec;

/// How far a record may exceed its layout before we stop looking for its end.
const MOST_SURPLUS: usize = 64 << 10;

/// One file's framing, as a state machine over bytes. A reader or a writer drives it.
pub(in crate::file) trait Framer: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Passes what stands before the first record, with a [`Cut::Skip`].
    fn read_file_header(&mut self, _unread: Unread<'_>) -> Result<Cut, Error> {
        Ok(Cut::Skip(0))
    }

    /// Says what the unread bytes start with. They are empty only at the end of the file. After
    /// [`Cut::NeedMore`], the next call has the same bytes and more.
    fn read(&mut self, unread: Unread<'_>, assembled: &mut Vec<u8>) -> Result<Cut, Error>;

    /// The lengths of the header and the record that `bytes` start with, where the record has no trailer and asking
    /// changes nothing. It may only decline.
    fn peek(&self, _bytes: &[u8]) -> Option<(usize, usize)> {
        None
    }

    fn write_file_header(&mut self, _output: &mut Vec<u8>) {}

    /// Appends what the file keeps of a record to `data`, which holds its prefix.
    fn store(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error>;

    /// Stores and writes a record that has no prefix. `data` is empty, and is there to be used.
    fn store_and_write(
        &mut self,
        record: Fitted<'_>,
        data: &mut Vec<u8>,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        self.store(record, data)?;
        self.write(data, output)
    }

    /// Refuses bytes that would not be read back as one record.
    fn check(&self, _record: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    /// Appends such data with its header and trailer, or else nothing.
    fn write(&mut self, data: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        output.extend_from_slice(data);
        Ok(())
    }

    /// How many of the bytes last written are an unfinished block, which must not go out yet.
    fn open_block_len(&self) -> usize {
        0
    }

    fn close_block(&mut self, _output: &mut [u8]) {}

    /// The length of every record, if there is nothing else between them. Readers, writers and
    /// splits can then count records without a look at each.
    fn stride(&self) -> Option<usize> {
        None
    }

    /// Whether records are padded to one length, so that bytes beyond a layout mean nothing.
    fn is_padded(&self) -> bool {
        self.stride().is_some()
    }

    /// Whether a split can start after the last record read.
    fn can_split(&self) -> bool {
        true
    }

    /// The bytes of the file's header that a split cannot be read without.
    fn needed_header_len(&self) -> usize {
        0
    }
}

/// What a [`Framer`] has found at the start of the unread bytes.
pub(in crate::file) enum Cut {
    /// A record of `len` bytes, between a header and a trailer.
    Record {
        header: usize,
        len: usize,
        trailer: usize,
    },
    /// So many bytes, whose data after `header` has been added to the record being assembled.
    Part {
        header: usize,
        total: usize,
        ends_record: bool,
    },
    /// So many bytes that are no record.
    Skip(usize),
    /// It cannot tell until there are this many bytes in all.
    NeedMore(usize),
    End,
}

#[derive(Clone, Copy)]
pub(in crate::file) struct Unread<'a> {
    pub bytes: &'a [u8],
    /// No more will come.
    pub is_all: bool,
    /// No record of the file comes before them.
    pub is_first: bool,
    /// When no more come, the file ends, and not just a split of it.
    pub reaches_end: bool,
}

impl Unread<'_> {
    /// Whether it is too early to judge the first `len` bytes.
    #[inline]
    pub fn awaits(self, len: usize) -> bool {
        self.bytes.len() < len && !self.is_all
    }

    /// What to say where a header of `len` bytes is not all there.
    pub fn without_header(self, len: usize) -> Result<Cut, Error> {
        match self.bytes {
            _ if !self.is_all => Ok(Cut::NeedMore(len)),
            [] => Ok(Cut::End),
            bytes => Err(Error::new(Fault::CutHeader).showing(bytes)),
        }
    }

    /// A record of `len` bytes, with no header.
    pub fn bare_record(self, len: usize) -> Result<Cut, Error> {
        match self.bytes.len() {
            found if found >= len => Ok(Cut::Record { header: 0, len, trailer: 0 }),
            _ if !self.is_all => Ok(Cut::NeedMore(len)),
            0 => Ok(Cut::End),
            found => Err(Error::new(Fault::ShortLastRecord).with_figures(len, found)),
        }
    }
}

/// What a framer is told of its file.
#[derive(Clone, Copy)]
pub(in crate::file) struct Setup {
    pub catalog: &'static Catalog,
    pub lrecl: Option<usize>,
    pub block_size: usize,
    /// The length of a fixed record.
    pub stride: usize,
    /// The bytes before the layout's first. `lrecl` and `stride` count them.
    pub prefix: usize,
    pub length_field: &'static str,
}

impl Setup {
    /// The longest record to believe in. It keeps a false length from filling memory.
    pub fn most_bytes(&self) -> usize {
        (self.prefix + self.catalog.longest()).max(self.stride) + MOST_SURPLUS
    }

    /// The `len` bytes that a header promises, and up to `padding` more.
    pub fn promised_record(
        &self,
        unread: Unread<'_>,
        header: usize,
        len: usize,
        padding: usize,
    ) -> Result<Cut, Error> {
        let error = |fault: Fault| Error::new(fault).showing(&unread.bytes[..header]);
        let found = unread.bytes.len() - header;
        if len > MOST_SURPLUS && len > self.most_bytes() {
            return Err(error(Fault::HugeRecord).with_figures(self.catalog.longest(), len));
        }
        if unread.awaits(header + len + padding) {
            return Ok(Cut::NeedMore(header + len + padding));
        }
        if found < len {
            return Err(error(Fault::CutRecord).with_figures(len, found));
        }
        Ok(Cut::Record { header, len, trailer: padding.min(found - len) })
    }

    /// What is written of a variable record: up to the end of its chosen alternative.
    #[inline(always)]
    pub fn variable_record<'a>(&self, record: Fitted<'a>) -> Result<&'a [u8], Error> {
        let schema = self.catalog.records[record.kind];
        if self.lrecl.is_none() && !schema.root().has(Node::HOLDS_CASES) {
            return Ok(record.bytes);
        }
        let used = schema.used_len(record.bytes, record.in_file);
        let room = self.lrecl.map_or(usize::MAX, |lrecl| lrecl - self.prefix);
        self.shortened(Fitted { bytes: &record.bytes[..used], ..record }, room)
    }

    pub fn store_variable(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        data.extend_from_slice(self.variable_record(record)?);
        Ok(())
    }

    /// The first `room` bytes, if a reader would pad them back to the same record.
    pub fn shortened<'a>(&self, record: Fitted<'a>, room: usize) -> Result<&'a [u8], Error> {
        let Fitted { bytes: record, in_file, .. } = record;
        let (kept, surplus) = record.split_at(room.min(record.len()));
        let reads_back = || {
            self.catalog
                .fit(kept, in_file, Surplus::Anything, &mut Vec::new())
                .is_ok_and(|padded| padded.bytes.starts_with(record))
        };
        if surplus.is_empty() || reads_back() {
            Ok(kept)
        } else {
            Err(Error::new(Fault::LongRecord).with_figures(room, record.len()))
        }
    }

    /// Appends a record, cut or padded to the length of a fixed one.
    pub fn store_fixed(&self, record: Fitted<'_>, data: &mut Vec<u8>) -> Result<(), Error> {
        data.extend_from_slice(self.shortened(record, self.stride - self.prefix)?);
        data.resize(self.stride, self.catalog.encoding().space());
        Ok(())
    }
}
