//! Driving a framer to cut a stream or a slice into records' bytes.

use super::framing::{Cut, Framer, Unread};
use super::split::{OpenSplit, Split};
use super::stream::{Stream, Window};
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, InFile, Surplus, asks};
use cobol_layout_runtime::{Error, FileFormat};
use core::panic::AssertUnwindSafe;
use std::boxed::Box;
use std::io::{Read, Seek, SeekFrom};
use std::vec::Vec;

/// One record as the file has it, which may be shorter or longer than its layout.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// From the layout's first byte.
    pub bytes: &'a [u8],
    /// With the record's prefix.
    pub whole: &'a [u8],
    /// Known only to a reader that [looks ahead](FrameReader::look_ahead).
    pub is_last: bool,
    pub number: u64,
    /// Of its first data byte.
    pub offset: u64,
    /// Bytes beyond the layout are padding.
    pub surplus: Surplus,
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn fit(self, catalog: &Catalog, spare: &'a mut Vec<u8>) -> Result<Fitted<'a>, Error> {
        catalog
            .fit(self.bytes, self.in_file(), self.surplus, spare)
            .map_err(|error| self.locate(error))
    }

    #[inline(always)]
    pub fn in_file(self) -> InFile {
        InFile { len: self.whole.len() as u32, is_first: self.number == 1, is_last: self.is_last }
    }

    #[inline]
    pub fn locate(self, error: Error) -> Error {
        error.in_record(self.number, self.offset)
    }
}

/// Where the next record is.
enum NextRecord {
    InWindow { header: usize, len: usize, trailer: usize },
    Assembled { offset: u64, is_last: bool },
}

/// The record after the one that is being given, or the error in its place.
#[derive(Default)]
struct Ahead {
    bytes: Vec<u8>,
    offset: Option<Result<Option<u64>, Error>>,
    spare: Vec<u8>,
}

pub struct FrameReader<W> {
    pub(super) window: W,
    pub(super) file_format: FileFormat,
    catalog: &'static Catalog,
    /// There is none until the first read, since the format can change until then.
    framer: Option<Box<dyn Framer>>,
    /// Of the window's first byte.
    offset: u64,
    /// Of the last record given.
    pub(super) number: u64,
    /// Of its first data byte.
    record_offset: u64,
    /// The length of a fixed record while they are being read, and else more than any window.
    stride: usize,
    surplus: Surplus,
    pub(super) has_failed: bool,
    /// The last read stopped for want of bytes, perhaps with part of a record assembled.
    was_blocked: bool,
    /// A record that the file does not have in one piece.
    assembled: Vec<u8>,
    /// The offset of its first part, while more parts are awaited.
    first_part: Option<u64>,
    split: Option<OpenSplit>,
    looks_ahead: bool,
    /// An error's source is not known to be unwind-safe, but this one is only ever handed on.
    ahead: AssertUnwindSafe<Ahead>,
}

impl<W: Window> FrameReader<W> {
    pub fn new(window: W, catalog: &'static Catalog, file_format: FileFormat) -> Self {
        Self {
            window,
            file_format,
            catalog,
            framer: None,
            offset: 0,
            number: 0,
            record_offset: 0,
            stride: usize::MAX,
            surplus: Surplus::MustBeBlank,
            has_failed: false,
            was_blocked: false,
            assembled: Vec::new(),
            first_part: None,
            split: None,
            looks_ahead: catalog.asks & asks::LAST != 0,
            ahead: AssertUnwindSafe::default(),
        }
    }

    /// Says that the input is what [`Split::open`] gave.
    pub fn limit_to(&mut self, split: Option<OpenSplit>) {
        self.split = split;
    }

    /// Has each record wait for the next, so that the last is known for what it is.
    pub fn look_ahead(&mut self) {
        self.looks_ahead = true;
    }

    /// Places an error at the last record given.
    pub fn locate(&self, error: Error) -> Error {
        error.or_in_record(self.number, self.record_offset)
    }

    /// After an error, the place of the next record is unknown, so there are no more. The exception is
    /// `WouldBlock`, after which the next call goes on from where this one stopped.
    #[inline(always)]
    pub fn next_frame(&mut self) -> Result<Option<Frame<'_>>, Error> {
        if self.window.bytes().len() >= self.stride {
            return Ok(Some(
                self.take_frame(
                    NextRecord::InWindow { header: 0, len: self.stride, trailer: 0 },
                    0,
                ),
            ));
        }
        Ok(self.find_next()?.map(|found| self.take_frame(found, self.file_format.prefix_len())))
    }

    /// Offers the records that lie whole in the window, each with its position there, until `accept` declines one.
    /// Gives the bytes up to the end of the last that it has accepted. All else is left to `next_frame`.
    #[inline(always)]
    pub fn offer_run(&mut self, mut accept: impl FnMut(Frame<'_>, usize) -> bool) -> &[u8] {
        let is_plain = !self.looks_ahead && !self.has_failed && self.file_format.prefix_len() == 0;
        let (Some(framer), true) = (&self.framer, is_plain) else { return &[] };
        let (window, mut end) = (self.window.bytes(), 0);
        while let Some((header, len)) = framer.peek(&window[end..])
            && let Some(whole) = window[end + header..].get(..len)
        {
            let (number, offset) = (self.number + 1, self.offset + (end + header) as u64);
            let frame = Frame {
                bytes: whole,
                whole,
                is_last: false,
                number,
                offset,
                surplus: self.surplus,
            };
            if !accept(frame, end + header) {
                break;
            }
            (self.number, self.record_offset) = (number, offset);
            end += header + len;
        }
        self.skip(end)
    }

    #[inline(always)]
    fn take_frame(&mut self, found: NextRecord, prefix: usize) -> Frame<'_> {
        self.number += 1;
        let (number, surplus) = (self.number, self.surplus);
        let offset = prefix as u64
            + match found {
                NextRecord::Assembled { offset, .. } => offset,
                NextRecord::InWindow { header, .. } => self.offset + header as u64,
            };
        self.record_offset = offset;
        let (whole, is_last) = match found {
            NextRecord::Assembled { is_last, .. } => (&self.assembled[..], is_last),
            NextRecord::InWindow { header, len, trailer } => {
                (&self.skip(header + len + trailer)[header..header + len], false)
            }
        };
        Frame { bytes: &whole[prefix.min(whole.len())..], whole, is_last, number, offset, surplus }
    }

    #[inline(always)]
    fn skip(&mut self, count: usize) -> &[u8] {
        self.offset += count as u64;
        self.window.take(count)
    }

    #[inline(never)]
    fn find_next(&mut self) -> Result<Option<NextRecord>, Error> {
        if !self.looks_ahead {
            return self.find(1);
        }
        let mut ahead = core::mem::take(&mut self.ahead);
        let found = self.find_with_lookahead(&mut ahead);
        self.ahead = ahead;
        found
    }

    fn find_with_lookahead(&mut self, ahead: &mut Ahead) -> Result<Option<NextRecord>, Error> {
        let offset = ahead.offset.take().unwrap_or_else(|| self.copy_out(1, &mut ahead.bytes));
        let Some(offset) = offset? else { return Ok(None) };
        let next = match self.copy_out(2, &mut ahead.spare) {
            Err(error) if error.would_block() => {
                ahead.offset = Some(Ok(Some(offset)));
                return Err(error);
            }
            next => next,
        };
        core::mem::swap(&mut self.assembled, &mut ahead.bytes);
        core::mem::swap(&mut ahead.bytes, &mut ahead.spare);
        let is_last = matches!(next, Ok(None)) && self.reaches_end();
        ahead.offset = Some(next);
        Ok(Some(NextRecord::Assembled { offset, is_last }))
    }

    /// Puts the next record in `bytes`, and gives its offset.
    fn copy_out(&mut self, distance: u64, bytes: &mut Vec<u8>) -> Result<Option<u64>, Error> {
        Ok(self.find(distance)?.map(|found| match found {
            NextRecord::Assembled { offset, .. } => {
                core::mem::swap(bytes, &mut self.assembled);
                offset
            }
            NextRecord::InWindow { header, len, trailer } => {
                bytes.clear();
                bytes.extend_from_slice(&self.skip(header + len + trailer)[header..header + len]);
                self.offset - (len + trailer) as u64
            }
        }))
    }

    /// Finds the record that is `distance` after the last one given.
    #[inline(always)]
    fn find(&mut self, distance: u64) -> Result<Option<NextRecord>, Error> {
        if self.has_failed {
            return Ok(None);
        }

        self.try_find(distance).map_err(|error| {
            self.was_blocked = error.would_block();
            if self.was_blocked { error } else { self.fail(error, distance) }
        })
    }

    fn fail(&mut self, error: Error, distance: u64) -> Error {
        (self.has_failed, self.stride) = (true, usize::MAX);
        error.in_record(self.number + distance, self.offset)
    }

    fn reaches_end(&self) -> bool {
        self.split.is_none_or(|split| split.reaches_end)
    }

    fn try_find(&mut self, distance: u64) -> Result<Option<NextRecord>, Error> {
        self.start()?;
        if !core::mem::take(&mut self.was_blocked) {
            self.assembled.clear();
        }
        let (is_first, reaches_end) = (self.number + distance == 1, self.reaches_end());
        while let Some(framer) = &mut self.framer {
            match framer.read(
                Unread { is_first, reaches_end, ..unread(&self.window) },
                &mut self.assembled,
            )? {
                Cut::Record { header, len, trailer } => {
                    return Ok(Some(NextRecord::InWindow { header, len, trailer }));
                }
                Cut::Part { header, total, ends_record } => {
                    let offset = *self.first_part.get_or_insert(self.offset + header as u64);
                    self.skip(total);
                    if ends_record {
                        self.first_part = None;
                        return Ok(Some(NextRecord::Assembled { offset, is_last: false }));
                    }
                }
                Cut::Skip(count) => _ = self.skip(count),
                Cut::NeedMore(len) => self.window.fill(len)?,
                Cut::End => break,
            }
        }
        Ok(None)
    }

    /// Passes the file's headers, once.
    fn start(&mut self) -> Result<(), Error> {
        if self.framer.is_some() {
            return Ok(());
        }
        let mut framer = super::framing::framer(self.file_format, self.catalog)?;
        if self.split.is_none() {
            self.hide_file_trailer()?;
            self.skip_file_header()?;
        }
        if self.split.is_none() || framer.needed_header_len() > 0 {
            let mut cut = framer.read_file_header(unread(&self.window))?;
            while let Cut::NeedMore(len) = cut {
                self.window.fill(len)?;
                cut = framer.read_file_header(unread(&self.window))?;
            }
            if let Cut::Skip(count) = cut {
                self.skip(count);
            }
        }
        if let Some(OpenSplit { split, .. }) = self.split {
            (self.offset, self.number) =
                (split.range().start, split.first_record().saturating_sub(1));
        }
        let is_plain = !self.looks_ahead && self.file_format.prefix_len() == 0;
        self.stride = match framer.stride() {
            Some(stride) if is_plain => stride,
            _ => usize::MAX,
        };
        let is_padded = framer.is_padded() || self.file_format.given_lrecl().is_some();
        self.surplus = if is_padded { Surplus::Anything } else { Surplus::MustBeBlank };
        self.framer = Some(framer);
        Ok(())
    }

    fn hide_file_trailer(&mut self) -> Result<(), Error> {
        let len @ 1.. = self.file_format.trailer_len() else { return Ok(()) };
        match self.window.hide_end(len)? {
            hidden if hidden < len => Err(Error::new(Fault::ShortHeader).with_figures(len, hidden)),
            _ => Ok(()),
        }
    }

    fn skip_file_header(&mut self) -> Result<(), Error> {
        let len = self.file_format.header_len();
        while self.offset < len {
            self.window.fill(1)?;
            match (self.window.bytes().len() as u64).min(len - self.offset) {
                0 => {
                    return Err(Error::new(Fault::ShortHeader)
                        .with_figures(len as usize, self.offset as usize));
                }
                count => self.skip(count as usize),
            };
        }
        Ok(())
    }
}

fn unread(window: &impl Window) -> Unread<'_> {
    Unread { bytes: window.bytes(), is_all: window.has_ended(), is_first: true, reaches_end: true }
}

impl<R: Read> FrameReader<Stream<R>> {
    /// The number and offset of the next record, under fixed framing.
    pub fn position(&self) -> (u64, u64) {
        (self.number + 1, self.offset)
    }

    /// Appends up to `count` whole records, once fixed ones are being read. The first record, and
    /// whatever ends the file, are left to [`next_frame`](Self::next_frame).
    ///
    /// `append` must add so many of the input's bytes to a vector, or all that are left.
    pub fn append_run(
        &mut self,
        run: &mut Vec<u8>,
        count: usize,
        append: impl FnOnce(&mut R, u64, &mut Vec<u8>) -> std::io::Result<usize>,
    ) -> Result<(), Error> {
        if self.stride == usize::MAX || self.file_format.trailer_len() > 0 {
            return Ok(());
        }
        let start = run.len();
        let outcome = self.window.append_pieces(run, self.stride, count, append);
        self.number += ((run.len() - start) / self.stride) as u64;
        self.offset += (run.len() - start) as u64;
        outcome.map_err(|error| self.fail(error.into(), 1))
    }
}

impl<R: Read + Seek> FrameReader<Stream<R>> {
    /// With `can_start`, which is asked of every record in turn, splits start only where it says.
    pub fn splits(
        mut self,
        size: u64,
        mut can_start: Option<&mut dyn FnMut(Frame<'_>) -> bool>,
    ) -> Result<Vec<Split>, Error> {
        // Offsets must be those of the record at hand. So none is known to be the last, and that one
        // might be taken for a type that it is not: it starts no split.
        let spares_last = core::mem::take(&mut self.looks_ahead) && can_start.is_some();
        self.start()?;
        let stride = self.framer.as_ref().and_then(|framer| framer.stride());
        if can_start.is_none()
            && let Some(stride) = stride
        {
            return Ok(Split::of_fixed_records(self.offset..self.data_end()?, stride as u64, size));
        }
        let mut starts: Vec<(u64, u64)> = Vec::new();
        loop {
            let (offset, is_between) =
                (self.offset, self.framer.as_ref().is_some_and(|framer| framer.can_split()));
            let Some(frame) = self.next_frame()? else { break };
            let is_allowed =
                can_start.as_mut().is_none_or(|can_start| can_start(frame)) && is_between;
            if starts.last().is_none_or(|&(start, _)| is_allowed && offset - start >= size) {
                starts.push((offset, frame.number));
            }
        }
        starts.pop_if(|&mut (_, first)| spares_last && first == self.number && first > 1);
        let ends = starts.iter().skip(1).map(|&(start, _)| start).chain([self.data_end()?]);
        Ok(starts
            .iter()
            .zip(ends)
            .map(|(&(start, first), end)| Split::new(start..end, first))
            .collect())
    }

    fn data_end(&mut self) -> Result<u64, Error> {
        let file_end = self.window.input_mut().seek(SeekFrom::End(0))?;
        Ok(file_end.saturating_sub(self.file_format.trailer_len() as u64))
    }
}
