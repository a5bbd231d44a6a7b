//! Driving a framer to cut a stream or a slice into records' bytes.

use super::format::FileFormat;
use super::framing::{Cut, Framer, Unread};
use super::split::Split;
use super::stream::{Stream, Window};
use crate::error::{Error, Fault};
use crate::schema::{Catalog, Fitted};
use std::boxed::Box;
use std::io::{Read, Seek, SeekFrom};
use std::vec::Vec;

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
enum Found {
    InWindow { header: usize, len: usize, trailer: usize },
    Assembled { offset: u64 },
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
    may_be_longer: bool,
    has_failed: bool,
    /// A record that the file does not have in one piece.
    assembled: Vec<u8>,
    split: Option<Split>,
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
            may_be_longer: false,
            has_failed: false,
            assembled: Vec::new(),
            split: None,
        }
    }

    /// Says that the input is what [`Split::open`] gave.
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
        if self.window.bytes().len() >= self.stride {
            return Ok(Some(self.take_frame(Found::InWindow {
                header: 0,
                len: self.stride,
                trailer: 0,
            })));
        }
        Ok(self.find_next()?.map(|found| self.take_frame(found)))
    }

    #[inline(always)]
    fn take_frame(&mut self, found: Found) -> Frame<'_> {
        self.number += 1;
        let (number, may_be_longer) = (self.number, self.may_be_longer);
        match found {
            Found::Assembled { offset } => {
                self.record_offset = offset;
                Frame { bytes: &self.assembled, number, offset, may_be_longer }
            }
            Found::InWindow { header, len, trailer } => {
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
        self.window.take(count)
    }

    #[inline(never)]
    fn find_next(&mut self) -> Result<Option<Found>, Error> {
        if self.has_failed {
            return Ok(None);
        }
        self.try_find_next().map_err(|error| self.fail(error))
    }

    fn fail(&mut self, error: Error) -> Error {
        (self.has_failed, self.stride) = (true, usize::MAX);
        error.in_record(self.number + 1, self.offset)
    }

    fn try_find_next(&mut self) -> Result<Option<Found>, Error> {
        self.start()?;
        self.assembled.clear();
        let mut first_part = None;
        while let Some(framer) = &mut self.framer {
            match framer.read(unread(&self.window), &mut self.assembled)? {
                Cut::Record { header, len, trailer } => {
                    return Ok(Some(Found::InWindow { header, len, trailer }));
                }
                Cut::Part { header, total, ends_record } => {
                    let offset = *first_part.get_or_insert(self.offset + header as u64);
                    self.skip(total);
                    if ends_record {
                        return Ok(Some(Found::Assembled { offset }));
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
        let mut framer = self.file_format.framer(self.catalog)?;
        if self.split.is_none() {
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
        if let Some(split) = self.split {
            (self.offset, self.number) =
                (split.range().start, split.first_record().saturating_sub(1));
        }
        self.stride = framer.stride().unwrap_or(usize::MAX);
        self.may_be_longer = framer.stride().is_some() || self.file_format.lrecl.is_some();
        self.framer = Some(framer);
        Ok(())
    }

    fn skip_file_header(&mut self) -> Result<(), Error> {
        let len = self.file_format.skip_bytes;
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
    Unread { bytes: window.bytes(), is_all: window.has_ended() }
}

impl<R: Read> FrameReader<Stream<R>> {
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
        let outcome = self.window.append_pieces(run, self.stride, count);
        self.number += ((run.len() - start) / self.stride) as u64;
        self.offset += (run.len() - start) as u64;
        outcome.map_err(|error| self.fail(error.into()))
    }
}

impl<R: Read + Seek> FrameReader<Stream<R>> {
    pub fn splits(mut self, size: u64) -> Result<Vec<Split>, Error> {
        self.start()?;
        if self.stride != usize::MAX {
            let end = self.window.input_mut().seek(SeekFrom::End(0))?;
            return Ok(Split::of_fixed_records(self.offset..end, self.stride as u64, size));
        }
        let (mut splits, mut start, mut end, mut first_record) =
            (Vec::new(), self.offset, self.offset, 1);
        while self.next_frame()?.is_some() {
            end = self.offset;
            if end - start >= size && self.framer.as_ref().is_some_and(|framer| framer.can_split())
            {
                splits.push(Split::new(start..end, first_record));
                (start, first_record) = (end, self.number + 1);
            }
        }
        if end > start {
            splits.push(Split::new(start..end, first_record));
        }
        Ok(splits)
    }
}
