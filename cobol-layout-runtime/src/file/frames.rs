//! Cutting a file into records' bytes, under any framing.

use super::headers::{self, LengthPrefix, micro_focus, segment};
use super::source::{BUFFER_SIZE, Source, Stream};
use super::{FileFormat, Framing, Split, lines};
use crate::Error;
use crate::error::Fault;
use crate::schema::{Catalog, Fitted};
use std::io::Read;
use std::vec::Vec;

/// How far a record may exceed its layout before we stop looking for its end.
const MOST_SURPLUS: usize = 64 << 10;

/// One record as the file has it, which may be shorter or longer than its layout.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub bytes: &'a [u8],
    pub number: u64,
    /// Of its first data byte.
    pub offset: u64,
    /// Bytes beyond the layout are padding.
    pub may_be_longer: bool,
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn fit(self, catalog: &Catalog, spare: &'a mut Vec<u8>) -> Result<Fitted<'a>, Error> {
        catalog.fit(self.bytes, self.may_be_longer, spare).map_err(|error| self.locate(error))
    }

    #[inline]
    pub fn locate(self, error: Error) -> Error {
        error.in_record(self.number, self.offset)
    }
}

/// Where the next record is.
enum Span {
    InWindow { header: usize, len: usize, trailer: usize },
    Joined { offset: u64 },
}

pub struct Frames<S> {
    pub(super) source: S,
    pub(super) format: FileFormat,
    pub(super) catalog: &'static Catalog,
    /// Of the window's first byte.
    pub(super) offset: u64,
    /// Of the last record given.
    pub(super) number: u64,
    /// Of its first data byte.
    record_offset: u64,
    /// The length of a fixed record while they are being read, and else more than any window.
    stride: usize,
    longest: usize,
    started: bool,
    failed: bool,
    pub(super) block_left: usize,
    record_header_size: usize,
    joined: Vec<u8>,
    split: Option<Split>,
}

impl<R: Read> Frames<Stream<R>> {
    /// The number and offset of the next record, under fixed framing.
    pub fn position(&self) -> (u64, u64) {
        (self.number + 1, self.offset)
    }

    /// Appends up to `count` whole records, once fixed ones are being read. The first record, and
    /// whatever ends the file, are left to [`next_frame`](Self::next_frame).
    pub fn append_run(&mut self, run: &mut Vec<u8>, count: usize) -> Result<(), Error> {
        if self.stride == usize::MAX {
            return Ok(());
        }
        let start = run.len();
        let outcome = self.source.append_pieces(run, self.stride, count);
        self.number += ((run.len() - start) / self.stride) as u64;
        self.offset += (run.len() - start) as u64;
        outcome.map_err(|error| self.fail(error.into()))
    }
}

impl<S: Source> Frames<S> {
    pub fn new(source: S, catalog: &'static Catalog, format: FileFormat) -> Self {
        Self {
            source,
            format,
            catalog,
            offset: 0,
            number: 0,
            record_offset: 0,
            stride: usize::MAX,
            longest: 0,
            started: false,
            failed: false,
            block_left: 0,
            record_header_size: 0,
            joined: Vec::new(),
            split: None,
        }
    }

    /// Says that the source is what [`Split::open`] gave.
    pub fn limit_to(&mut self, split: Option<Split>) {
        self.split = split;
    }

    /// Places an error at the last record given.
    pub fn locate(&self, error: Error) -> Error {
        error.or_in_record(self.number, self.record_offset)
    }

    /// After an error, the place of the next record is unknown, so there are no more.
    #[inline(always)]
    pub fn next_frame(&mut self) -> Result<Option<Frame<'_>>, Error> {
        if self.source.window().len() >= self.stride {
            return Ok(Some(self.take_frame(Span::InWindow {
                header: 0,
                len: self.stride,
                trailer: 0,
            })));
        }
        Ok(self.next_span()?.map(|span| self.take_frame(span)))
    }

    #[inline(always)]
    fn take_frame(&mut self, span: Span) -> Frame<'_> {
        self.number += 1;
        let (number, may_be_longer) =
            (self.number, self.format.framing == Framing::Fixed || self.format.lrecl.is_some());
        match span {
            Span::Joined { offset } => {
                self.record_offset = offset;
                Frame { bytes: &self.joined, number, offset, may_be_longer }
            }
            Span::InWindow { header, len, trailer } => {
                let offset = self.offset + header as u64;
                self.record_offset = offset;
                Frame {
                    bytes: &self.skip(header + len + trailer)[header..header + len],
                    number,
                    offset,
                    may_be_longer,
                }
            }
        }
    }

    #[inline(always)]
    fn skip(&mut self, count: usize) -> &[u8] {
        self.offset += count as u64;
        self.source.take(count)
    }

    /// Up to `want` bytes; fewer only at the end of the file.
    fn peek(&mut self, want: usize) -> Result<&[u8], Error> {
        self.source.fill(want)?;
        let window = self.source.window();
        Ok(&window[..want.min(window.len())])
    }

    #[inline(never)]
    fn next_span(&mut self) -> Result<Option<Span>, Error> {
        if self.failed {
            return Ok(None);
        }
        self.start().and_then(|()| self.find_span()).map_err(|error| self.fail(error))
    }

    fn fail(&mut self, error: Error) -> Error {
        (self.failed, self.stride) = (true, usize::MAX);
        error.in_record(self.number + 1, self.offset)
    }

    /// Passes the file's headers, once.
    pub(super) fn start(&mut self) -> Result<(), Error> {
        if core::mem::replace(&mut self.started, true) {
            return Ok(());
        }
        self.format.check()?;
        self.longest = self.catalog.longest().max(self.format.stride(self.catalog)) + MOST_SURPLUS;
        while let Some(left @ 1..) =
            self.format.skip_bytes.checked_sub(self.offset).filter(|_| self.split.is_none())
        {
            let count = self.peek(left.min(BUFFER_SIZE as u64) as usize)?.len();
            if count == 0 {
                return Err(Error::new(Fault::ShortHeader)
                    .with_figures(self.format.skip_bytes as usize, self.offset as usize));
            }
            self.skip(count);
        }
        let framing = self.format.framing;
        match framing {
            Framing::Fixed => self.stride = self.format.stride(self.catalog),
            Framing::MicroFocus if !self.peek(1)?.is_empty() => {
                let header = self.peek(micro_focus::FILE_HEADER)?;
                let invalid =
                    || Error::new(Fault::BadFileHeader).showing(&header[..header.len().min(4)]);
                self.record_header_size =
                    micro_focus::read_file_header(header).ok_or_else(invalid)?;
                self.skip(micro_focus::FILE_HEADER);
            }
            _ if framing.is_lines()
                && self.split.is_none()
                && !self.catalog.encoding().is_ebcdic()
                && self.peek(3)? == lines::UTF8_BOM =>
            {
                self.skip(lines::UTF8_BOM.len());
            }
            _ => {}
        }
        if let Some(split) = self.split {
            (self.offset, self.number) =
                (split.range().start, split.first_record().saturating_sub(1));
        }
        Ok(())
    }

    fn find_span(&mut self) -> Result<Option<Span>, Error> {
        if self.peek(1)?.is_empty() && self.block_left == 0 {
            return Ok(None);
        }
        match (self.format.framing, LengthPrefix::of(self.format.framing)) {
            (_, Some(prefix)) => self.prefixed(prefix).map(Some),
            (Framing::Fixed, _) => self.bare(self.stride).map(Some),
            (Framing::Odo, _) => self.self_delimited().map(Some),
            (Framing::Bdw, _) => self.blocked().map(Some),
            (Framing::MicroFocus, _) => self.micro_focus(),
            _ => self.line(),
        }
    }

    fn bare(&mut self, len: usize) -> Result<Span, Error> {
        match self.peek(len)?.len() {
            found if found < len => {
                Err(Error::new(Fault::ShortLastRecord).with_figures(len, found))
            }
            _ => Ok(Span::InWindow { header: 0, len, trailer: 0 }),
        }
    }

    fn self_delimited(&mut self) -> Result<Span, Error> {
        let (catalog, mut want) = (self.catalog, 256);
        let selectors = catalog
            .cases
            .iter()
            .map(|(record, case)| catalog.records[*record as usize].node(case.selector));
        want = selectors
            .fold(want, |want, selector| want.max((selector.offset + selector.len) as usize));
        loop {
            self.source.fill(want)?;
            let window = self.source.window();
            match catalog.records[catalog.choose(window)?].live_len(window) {
                Err(error) if error.fault() == Fault::CutField && window.len() >= want => {
                    want = 2 * window.len()
                }
                len => return self.bare(len?.max(1)),
            }
        }
    }

    fn header(&mut self, size: usize) -> Result<&[u8], Error> {
        let header = self.peek(size)?;
        if header.len() == size {
            Ok(header)
        } else {
            Err(Error::new(Fault::CutHeader).showing(header))
        }
    }

    /// The `len` bytes that a header promises.
    fn body(&mut self, header: usize, len: usize, padding: usize) -> Result<Span, Error> {
        let (longest, layout) = (self.longest, self.catalog.longest());
        let bytes = self.peek(if len > longest { header } else { header + len + padding })?;
        let error = |fault: Fault| Error::new(fault).showing(&bytes[..header]);
        match bytes.len() - header {
            _ if len > longest => Err(error(Fault::HugeRecord).with_figures(layout, len)),
            found if found < len => Err(error(Fault::CutRecord).with_figures(len, found)),
            found => Ok(Span::InWindow { header, len, trailer: found - len }),
        }
    }

    fn prefixed(&mut self, prefix: LengthPrefix) -> Result<Span, Error> {
        let header = self.header(prefix.size)?;
        let invalid = || {
            Error::new(if prefix.is_rdw() { Fault::BadRdw } else { Fault::BadRecordHeader })
                .showing(header)
        };
        let len = prefix.read(header).ok_or_else(invalid)?;
        self.body(prefix.size, len, 0)
    }

    fn blocked(&mut self) -> Result<Span, Error> {
        let mut joined_offset = None;
        self.joined.clear();
        loop {
            let (kind, len) = self.segment(joined_offset.is_some())?;
            let span = self.body(4, len, 0)?;
            if kind == segment::WHOLE {
                return Ok(span);
            }
            let offset = *joined_offset.get_or_insert(self.offset + 4);
            if self.joined.len() + len > self.longest {
                return Err(Error::new(Fault::HugeRecord)
                    .with_figures(self.catalog.longest(), self.joined.len() + len));
            }
            self.joined.extend_from_slice(&self.source.window()[4..4 + len]);
            self.skip(4 + len);
            if kind == segment::LAST {
                return Ok(Span::Joined { offset });
            }
        }
    }

    /// The kind and length of the next segment, after any BDW.
    fn segment(&mut self, continues: bool) -> Result<(u8, usize), Error> {
        let next_header = |frames: &mut Self| {
            frames.header(4).map(|header| [header[0], header[1], header[2], header[3]])
        };
        if self.block_left == 0 {
            let header = next_header(self)?;
            self.block_left = headers::read_bdw(header)
                .ok_or_else(|| Error::new(Fault::BadBdw).showing(&header))?;
            self.skip(4);
        }
        let header @ [high, low, kind, zero] = next_header(self)?;
        let length = usize::from(u16::from_be_bytes([high, low]));
        if length < 4 || kind > segment::MIDDLE || zero != 0 {
            return Err(Error::new(Fault::BadRdw).showing(&header));
        }
        if length > self.block_left || continues == matches!(kind, segment::WHOLE | segment::FIRST)
        {
            return Err(Error::new(Fault::BadSegment).showing(&header));
        }
        self.block_left -= length;
        Ok((kind, length - 4))
    }

    fn micro_focus(&mut self) -> Result<Option<Span>, Error> {
        let size = self.record_header_size;
        while !self.peek(1)?.is_empty() {
            let header = self.header(size)?;
            let (kind @ 1..=micro_focus::DATA, len) = micro_focus::read_record_header(header)
            else {
                return Err(Error::new(Fault::BadRecordHeader).showing(header));
            };
            match self.body(size, len, micro_focus::padding(size + len))? {
                // The others are system records and deleted ones.
                Span::InWindow { trailer, .. } if kind != micro_focus::DATA => {
                    self.skip(size + len + trailer)
                }
                span => return Ok(Some(span)),
            };
        }
        Ok(None)
    }

    fn line(&mut self) -> Result<Option<Span>, Error> {
        let mut searched = 0;
        loop {
            let window = self.source.window();
            if let Some(at) = lines::find_end(self.catalog.encoding(), &window[searched..]) {
                let line = &window[..searched + at];
                let len = line.strip_suffix(&[lines::CR]).unwrap_or(line).len();
                return Ok(Some(Span::InWindow { header: 0, len, trailer: line.len() + 1 - len }));
            }
            searched = window.len();
            if searched > self.longest {
                return Err(Error::new(Fault::EndlessLine).with_figures(self.longest, 0));
            }
            let last = self.peek(searched + 1)?;
            if last.len() == searched {
                let len = last.strip_suffix(&[lines::CTRL_Z]).unwrap_or(last).len();
                return Ok((len > 0).then_some(Span::InWindow {
                    header: 0,
                    len,
                    trailer: searched - len,
                }));
            }
        }
    }
}
