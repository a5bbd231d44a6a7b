//! A file whose records the rows are edits of. It waits in temporary files, where any record can be found by its
//! number.

mod key_index;
mod original;

pub(super) use original::Original;

use super::refusal::{Refusal, RowResult};
use crate::items::FieldSet;
use crate::job::pipeline::lock;
use crate::records::ends::WithTrailer;
use crate::records::saved_as::Restored;
use crate::records::shape::Shape;
use crate::records::spooled::Spooled;
use crate::sort::{take, temporary_file, unspilled};
use crate::{Converter, Error, FileFormat, Framing};
use cobol_layout_records::internal::{FrameReader, Stream};
use cobol_layout_runtime::internal::Fitted;
use key_index::{KeyIndex, KeyIndexer};
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;

/// The kind of a record that fits no layout. It can only be kept whole.
pub(super) const MISFIT: usize = u32::MAX as usize;

/// What becomes of a record of a [base](crate::Import::base) that has no row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Absent {
    /// It is written as it is.
    Keep,
    /// It is left out.
    Drop,
}

impl Converter {
    /// Says what becomes of the records of a [base](crate::Import::base) that have no row. Until then they are an
    /// error.
    #[must_use]
    pub fn absent(mut self, absent: Absent) -> Self {
        self.storing.absent = Some(absent);
        self
    }
}

/// A temporary file that several threads read, each mostly near to where the last did.
struct Shelf(Mutex<(BufReader<File>, u64)>);

impl Shelf {
    fn new(file: BufWriter<File>) -> Result<Self, Error> {
        let mut file = file.into_inner().map_err(|error| unspilled(error.into_error()))?;
        file.rewind().map_err(unspilled)?;
        Ok(Self(Mutex::new((BufReader::with_capacity(4 << 10, file), 0))))
    }

    fn read(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        let (file, position) = &mut *lock(&self.0);
        match std::mem::replace(position, u64::MAX) {
            u64::MAX => file.seek(SeekFrom::Start(start)).map(drop),
            known => file.seek_relative(start as i64 - known as i64),
        }?;
        file.read_exact(bytes)?;
        *position = start + bytes.len() as u64;
        Ok(())
    }

    /// The two numbers that start at this one.
    fn pair(&self, first: u64) -> io::Result<[u64; 2]> {
        let mut bytes = [0; 16];
        self.read(8 * first, &mut bytes)?;
        let mut rest = &bytes[..];
        Ok([(); 2].map(|()| u64::from_be_bytes(take(&mut rest))))
    }
}

pub(super) struct Base {
    /// Each is a `Spooled`, with all that the file has for it as its rest.
    records: Shelf,
    /// Where each starts, and where the last ends.
    starts: Shelf,
    pub count: u64,
    /// By [`Shape::type_of`].
    pub type_counts: Vec<u64>,
    pub keys: Option<KeyIndex>,
    /// With the line ends that the file has.
    pub file_format: FileFormat,
    /// The file's header and trailer.
    pub ends: [Vec<u8>; 2],
    /// If the rows may have been through a spreadsheet, the fields whose digits are trusted all the same.
    pub trusted: Option<FieldSet>,
}

impl Base {
    pub fn read(
        converter: &Converter,
        shape: &Shape,
        input: impl Read,
        is_csv: bool,
    ) -> Result<Self, Error> {
        let in_base = |error: Error| match error {
            settings if settings.is_about_settings() => settings,
            other => Error::Mismatch(format!("in the base: {other}")),
        };
        let mut base = Self::spool(converter, shape, input).map_err(in_base)?;
        base.trusted = is_csv
            .then(|| FieldSet::named(shape.catalog, &converter.trusted, "trust"))
            .transpose()?;
        Ok(base)
    }

    fn spool(converter: &Converter, shape: &Shape, input: impl Read) -> Result<Self, Error> {
        let (catalog, mut file_format, mut header) =
            (shape.catalog, converter.file_format, Vec::new());
        let mut input = Restored::new(converter.vet_bytes(input)?, converter.saved_from());
        input
            .by_ref()
            .take(file_format.header_len())
            .read_to_end(&mut header)
            .map_err(Error::Read)?;
        let mut input = WithTrailer {
            input: header.as_slice().chain(input),
            len: file_format.trailer_len(),
            last: Vec::new(),
        };
        let mut frames = FrameReader::new(Stream::new(&mut input), catalog, file_format);
        let [mut records, mut starts] =
            [BufWriter::new(temporary_file()?), BufWriter::new(temporary_file()?)];
        let (mut keys, mut type_counts) =
            (KeyIndexer::new(converter)?, vec![0; shape.type_items().len()]);
        let (mut count, mut len, mut first_end, mut content, mut spare) =
            (0, 0, 0, Vec::new(), Vec::new());
        while let Some(frame) = frames.next_frame()? {
            let record = frame.fit(catalog, &mut spare).unwrap_or(Fitted::new(MISFIT, &[]));
            if record.kind != MISFIT {
                type_counts[shape.type_of(&record)] += 1;
                keys.as_mut().map_or(Ok(()), |keys| keys.add(&record, frame.number))?;
            }
            match count {
                0 => first_end = frame.offset + frame.whole.len() as u64,
                1 if file_format.framing() == Framing::Lines && frame.offset == first_end + 2 => {
                    file_format = file_format.reframed(Framing::LinesCrlf)
                }
                _ => {}
            }
            // An empty slot of a relative file has a number, and no record.
            while count < frame.number {
                starts.write_all(&u64::to_be_bytes(len)).map_err(unspilled)?;
                count += 1;
            }
            content.clear();
            Spooled { number: frame.number, record, rest: frame.whole }.write(&mut content);
            records.write_all(&content).map_err(unspilled)?;
            len += content.len() as u64;
        }
        drop(frames);
        starts.write_all(&len.to_be_bytes()).map_err(unspilled)?;
        let (trailer, keys) = (input.last, keys.map(KeyIndexer::finish).transpose()?);
        Ok(Self {
            records: Shelf::new(records)?,
            starts: Shelf::new(starts)?,
            count,
            type_counts,
            keys,
            file_format,
            ends: [header, trailer],
            trusted: None,
        })
    }

    /// The record of this number, if there is one.
    pub fn get<'a>(
        &self,
        number: u64,
        content: &'a mut Vec<u8>,
    ) -> Result<Option<Spooled<'a>>, Error> {
        if !(1..=self.count).contains(&number) {
            return Ok(None);
        }
        let [start, end] = self.starts.pair(number - 1).map_err(unspilled)?;
        content.resize((end - start) as usize, 0);
        self.records.read(start, content).map_err(unspilled)?;
        Ok((start < end).then(|| Spooled::read(content)))
    }

    /// The same, for a row to start from.
    pub fn fitted<'a>(
        &self,
        number: u64,
        content: &'a mut Vec<u8>,
    ) -> RowResult<Option<Fitted<'a>>> {
        Ok(self
            .get(number, content)
            .map_err(Refusal::new)?
            .map(|found| found.record)
            .filter(|record| record.kind != MISFIT))
    }
}

/// What a spreadsheet makes of a text of digits: `007` becomes `7`.
pub(super) fn without_leading_zeros(text: &str) -> &str {
    let is_number = text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_number {
        &text[text.bytes().take(text.len() - 1).take_while(|&digit| digit == b'0').count()..]
    } else {
        text
    }
}
