//! Writing encoded rows to their file, in order, and keeping count.

use super::arrange::Arranger;
use super::order::Order;
use super::records::{Encoded, EncodedRecord, EncodedRow, RowContent};
use super::refusal::Refusal;
use crate::job::changes::{Cause, Changes, Noted, Subject};
use crate::records::writer::RecordWriter;
use crate::{Converter, Error, OnInvalid, Summary};
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Fitted, InFile};
use std::io::Write;
use std::ops::Range;

/// A row whose type hangs on whether another follows it.
struct Waiting {
    number: u64,
    /// Its record if one does, and if it is the last.
    readings: [Reading; 2],
}

struct Reading {
    kind: usize,
    bytes: Vec<u8>,
    in_file: InFile,
    changes: Vec<Noted>,
}

/// Records in a row that have the same changes, as all do if a column is missing.
#[derive(Default)]
struct Stretch {
    changes: Range<usize>,
    count: u64,
    first_record: u64,
}

pub(super) struct Output<'a, W: Write> {
    converter: &'a Converter,
    frames: RecordWriter<W>,
    /// It holds the records back, if rows do not come in their order.
    arranger: Option<Arranger<'a>>,
    /// Makes the error for a row, given its number.
    refuse: &'a (dyn Fn(u64, Refusal) -> Error + Sync),
    summary: Summary,
    /// What has been noted since the summary was last added to.
    recent: Changes,
    stretch: Stretch,
    /// The number of the last row that was written, or 0.
    last_written: u64,
    waiting: Option<Waiting>,
    order: Order,
}

impl<'a, W: Write> Output<'a, W> {
    pub fn new(
        converter: &'a Converter,
        frames: RecordWriter<W>,
        arranger: Option<Arranger<'a>>,
        refuse: &'a (dyn Fn(u64, Refusal) -> Error + Sync),
    ) -> Self {
        Self {
            converter,
            frames,
            arranger,
            refuse,
            summary: Summary { changes: Changes::new(converter), ..Summary::default() },
            recent: Changes::default(),
            stretch: Stretch::default(),
            last_written: 0,
            waiting: None,
            order: Order::default(),
        }
    }

    #[cfg(feature = "arrow")]
    pub fn file_len(&self) -> u64 {
        self.frames.frames.file_len()
    }

    /// Whether the job's limit has been reached.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.converter.choice.limit == Some(self.summary.taken)
    }

    /// `reject` keeps a row that is skipped, given its position in its chunk.
    pub fn write(
        &mut self,
        encoded: &mut Encoded,
        mut reject: impl FnMut(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut rows = std::mem::take(&mut encoded.rows);
        for EncodedRow { position, number, content, first_place } in rows.drain(..) {
            if self.is_full() {
                break;
            }
            if let (Some(place), None) = (first_place, &self.arranger) {
                let admitted = self.order.admit(place, self.converter.spelling());
                admitted.map_err(|why| (self.refuse)(number, *Refusal::new(why)))?;
            }
            self.summary.taken += u64::from(!matches!(content, RowContent::PassedOver(_)));
            let refusal = match content {
                RowContent::Records(records) => {
                    self.write_row(number, &encoded.records[records], encoded)?
                }
                RowContent::OneOf(records) if self.arranger.is_some() => {
                    self.write_row(number, &encoded.records[records][..1], encoded)?
                }
                RowContent::OneOf(records) => {
                    self.choose_by_place(number, &encoded.records[records], encoded)?
                }
                RowContent::Refused(refusal) => {
                    Some((self.refuse)(refusal.row.unwrap_or(number + refusal.lines), *refusal))
                }
                RowContent::PassedOver(cause) => {
                    self.summary.empty_rows += u64::from(cause == Cause::EmptyRow);
                    self.recent.note(cause, Subject::Record, self.summary.records + 1);
                    self.count_recent()?;
                    None
                }
            };
            if let Some(error) = refusal {
                self.skip(error)?;
                reject(position)?;
            }
        }
        encoded.rows = rows;
        self.end_stretch(encoded)
    }

    /// Fills the `summary`, even if the job has failed.
    pub fn finish(
        mut self,
        outcome: Result<(), Error>,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        let outcome = self.end_file(outcome);
        *summary = self.summary;
        outcome
    }

    fn end_file(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        if let Err(error) = outcome {
            // What has been written so far still goes out, and the first error is the one to tell.
            let _ = self.frames.frames.flush();
            return Err(error);
        }
        if let Some(Waiting { number, readings: [_, as_last] }) = self.waiting.take() {
            self.write_reading(number, &as_last)?;
        }
        if let Some(arranger) = self.arranger.take() {
            self.summary.records += arranger.write(&mut self.frames, self.refuse)?;
        }
        self.frames
            .finish(&mut self.summary.proof)
            .map_err(|error| self.unwritten(error, self.last_written))
    }

    /// Gives the reason if the file's framing refuses the row, and nothing of it has been written.
    #[inline]
    fn write_row(
        &mut self,
        number: u64,
        records: &[EncodedRecord],
        encoded: &Encoded,
    ) -> Result<Option<Error>, Error> {
        self.write_waiting()?;
        for record in records {
            if !record.changes.is_empty() && record.changes != self.stretch.changes {
                self.start_stretch(record, encoded)?;
            }
            if let Some(arranger) = &mut self.arranger {
                arranger.add(number, record.position, record.fitted(&encoded.bytes))?;
            } else if let Err(error) = self.frames.write(record.fitted(&encoded.bytes)) {
                let error = self.unwritten(error, number);
                // Part of a family may be in the file already.
                let can_skip = records.len() == 1 && !matches!(error, Error::Write(_));
                return if can_skip { Ok(Some(error)) } else { Err(error) };
            }
            self.summary.records += 1;
            self.stretch.count += u64::from(!record.changes.is_empty());
        }
        self.last_written = number;
        Ok(None)
    }

    /// Writes the reading that the rules would choose at this place, or waits to learn whether it is the last.
    #[cold]
    fn choose_by_place(
        &mut self,
        number: u64,
        rivals: &[EncodedRecord],
        encoded: &Encoded,
    ) -> Result<Option<Error>, Error> {
        self.write_waiting()?;
        let (catalog, is_first) = (self.converter.layout.catalog(), self.last_written == 0);
        let chosen = [false, true].map(|is_last| {
            let suits = |record: &EncodedRecord| {
                let place = InFile { is_first, is_last, ..record.in_file };
                catalog.check_place(&record.fitted(&encoded.bytes), place).is_ok()
            };
            rivals.iter().position(suits)
        });
        let positions = match chosen {
            [Some(followed), Some(last)] if followed != last => [followed, last],
            [one, other] => {
                return self.write_row(number, &rivals[one.or(other).unwrap_or(0)..][..1], encoded);
            }
        };
        let readings = positions.map(|position| {
            let Fitted { kind, bytes, in_file } = rivals[position].fitted(&encoded.bytes);
            let changes = encoded.changes[rivals[position].changes.clone()].to_vec();
            Reading { kind, bytes: bytes.to_vec(), in_file, changes }
        });
        self.waiting = Some(Waiting { number, readings });
        Ok(None)
    }

    /// Another record is about to follow the one that waits.
    #[inline]
    fn write_waiting(&mut self) -> Result<(), Error> {
        if self.waiting.is_some()
            && let Some(Waiting { number, readings: [as_followed, _] }) = self.waiting.take()
        {
            self.write_reading(number, &as_followed)?;
        }
        Ok(())
    }

    #[cold]
    fn write_reading(&mut self, number: u64, reading: &Reading) -> Result<(), Error> {
        self.summary.records += 1;
        for &noted in &reading.changes {
            self.recent.note_many(noted, 1, self.summary.records);
        }
        self.count_recent()?;
        self.last_written = number;
        let record = Fitted { kind: reading.kind, bytes: &reading.bytes, in_file: reading.in_file };
        self.frames.write(record).map_err(|error| self.unwritten(error, number))
    }

    /// Under `strict`, this is where a change is refused, before its record is written.
    fn start_stretch(&mut self, record: &EncodedRecord, encoded: &Encoded) -> Result<(), Error> {
        self.end_stretch(encoded)?;
        let first_record = self.summary.records + 1;
        self.stretch = Stretch { changes: record.changes.clone(), count: 0, first_record };
        for &noted in &encoded.changes[record.changes.clone()] {
            self.recent.note_many(noted, 0, first_record);
        }
        self.summary.changes.admit(&self.recent)?;
        self.recent.take_back(0);
        Ok(())
    }

    fn end_stretch(&mut self, encoded: &Encoded) -> Result<(), Error> {
        let Stretch { changes, count, first_record } = std::mem::take(&mut self.stretch);
        if count > 0 {
            for &noted in &encoded.changes[changes] {
                self.recent.note_many(noted, count, first_record);
            }
        }
        self.count_recent()
    }

    fn count_recent(&mut self) -> Result<(), Error> {
        self.summary.changes.admit(&self.recent)?;
        self.summary.changes.absorb(&mut self.recent);
        Ok(())
    }

    fn skip(&mut self, error: Error) -> Result<(), Error> {
        if self.converter.on_invalid != OnInvalid::Skip {
            return Err(error);
        }
        self.summary.records += 1;
        self.summary.bad_records += 1;
        self.summary.first_refusal.get_or_insert_with(|| error.to_string());
        self.recent.note(Cause::SkippedRecord, Subject::Record, self.summary.records);
        Ok(())
    }

    fn unwritten(&self, error: cobol_layout_runtime::Error, number: u64) -> Error {
        match error.kind() {
            ErrorKind::Io => Error::Write(error.without_position().into()),
            _ => (self.refuse)(number, *Refusal::of(error)),
        }
    }
}
