//! Fills batches from a file: in whole runs where it can, and otherwise record by record through the intake.

use super::intake::Intake;
use super::{Batch, BatchLimits, BatchRecord, Originals};
use crate::Converter;
use crate::job::parts::Renumbering;
use crate::records::known_types::KnownTypes;
use crate::records::saved_as::Restored;
use crate::records::shape::{Shape, Shaper};
use crate::records::totals::Totals;
use cobol_layout_records::internal::{Frame, FrameReader, Stream};
use cobol_layout_runtime::internal::{Fitted, asks};
use cobol_layout_runtime::{Error, Framing};
use std::io::Read;
use std::sync::Arc;

pub(crate) struct Batches<R> {
    pub frames: FrameReader<Stream<Restored<R>>>,
    /// The length of the file's records, if they can be taken without a look at each.
    stride: Option<usize>,
    /// The shape, if every record is a row and there is no limit.
    plain_shape: Option<Arc<Shape>>,
    known_types: KnownTypes,
    renumbering: Option<Renumbering>,
    has_ended: bool,
    intake: Intake,
    spare: Vec<u8>,
    /// A root that has ended one batch, and starts the next: its frame, its bytes and its prefix's length.
    waiting: Option<(Frame<'static>, Vec<u8>, usize)>,
}

impl<R: Read> Batches<R> {
    pub fn new(input: R, converter: &Converter, shape: &Arc<Shape>, originals: Originals) -> Self {
        let (catalog, format) = (converter.layout.catalog(), converter.file_format);
        let intake = Intake::new(converter, shape, originals);
        let renumbering = converter.choice.renumbering.clone();
        let is_uniform = format.framing() == Framing::Fixed
            && renumbering.is_none()
            && intake.shaper.is_none()
            && !intake.keeps_originals
            && !catalog.records[0].is_variable();
        let stride = Some(format.stride(catalog))
            .filter(|&stride| is_uniform && stride >= catalog.records[0].max_len());
        let input = Restored::new(input, converter.saved_from());
        let mut frames = FrameReader::new(Stream::new(input), catalog, format);
        frames.limit_to(converter.split);
        if shape.asks() & asks::LAST != 0 {
            frames.look_ahead();
        }
        let is_plain = stride.is_none()
            && renumbering.is_none()
            && shape.is_plain()
            && converter.choice.limit.is_none();
        let plain_shape = is_plain.then(|| Arc::clone(shape));
        Self {
            frames,
            stride,
            plain_shape,
            known_types: KnownTypes::new(catalog),
            renumbering,
            has_ended: false,
            intake,
            spare: Vec::new(),
            waiting: None,
        }
    }

    /// Counts the converter's control totals too. They go into the summary of the last batch.
    pub fn with_totals(mut self, converter: &Converter) -> Result<Self, crate::Error> {
        self.intake.totals = Totals::new(converter)?.map(Box::new);
        let asks = self.intake.totals.as_ref().map_or(0, |totals| totals.asks());
        if asks != 0 {
            self.stride = None;
        }
        if asks & asks::LAST != 0 {
            self.frames.look_ahead();
        }
        Ok(self)
    }

    /// Reads until either limit is reached, and then to the end of a family. Returns false if there was nothing left.
    pub fn read(&mut self, batch: &mut Batch, limits: BatchLimits) -> bool {
        batch.clear();
        let had_ended = self.has_ended;
        if let Err(error) = self.fill(batch, limits) {
            // Half a family would pass for a whole one.
            if self.intake.has_open_family() {
                batch.entries.truncate(self.intake.family);
            }
            (batch.error, self.has_ended, self.intake.totals) = (Some(error), true, None);
        }
        if self.has_ended
            && let Some(totals) = self.intake.totals.take()
        {
            batch.summary.proof = totals.finish();
        }
        batch.add_slack();
        !had_ended
    }

    /// Goes on after a record that did not fit. After bad framing there are no more records anyway.
    pub fn resume(&mut self) {
        self.has_ended = false;
    }

    fn fill(&mut self, batch: &mut Batch, limits: BatchLimits) -> Result<(), Error> {
        if let Some((frame, whole, prefix)) = self.waiting.take()
            && self.intake.left != Some(0)
        {
            self.intake.take(
                Frame { bytes: &whole[prefix..], whole: &whole, ..frame },
                batch,
                limits,
                &mut self.spare,
            )?;
        }
        while !self.has_ended && (!limits.are_reached(batch) || self.intake.has_open_family()) {
            if self.read_run(batch, limits)? > 0 || self.read_typed_run(batch, limits) > 0 {
                continue;
            }
            if self.intake.left == Some(0) && !self.intake.has_open_family() {
                self.has_ended = true;
                break;
            }
            let Some(mut frame) = self.frames.next_frame()? else {
                self.has_ended = true;
                break;
            };
            if let Some(Renumbering { numbers, read }) = &self.renumbering {
                let position = frame.number as usize - 1;
                if !read.contains(&position) {
                    continue;
                }
                (frame.number, frame.is_last) = (numbers[position], false);
                // A parent may have stood in the gap.
                if position > 0 && numbers[position - 1] + 1 != frame.number {
                    self.intake.shaper.iter_mut().for_each(Shaper::lose_track);
                }
            }
            if !self.intake.take(frame, batch, limits, &mut self.spare)? {
                let prefix = frame.whole.len() - frame.bytes.len();
                self.waiting =
                    Some((Frame { bytes: &[], whole: &[], ..frame }, frame.whole.to_vec(), prefix));
                break;
            }
        }
        Ok(())
    }

    /// Fills the batch with fixed records, without a look at each. Returns how many.
    #[inline]
    fn read_run(&mut self, batch: &mut Batch, limits: BatchLimits) -> Result<usize, Error> {
        let Some(stride) = self.stride else { return Ok(0) };
        let (start, (number, offset)) = (batch.bytes.len(), self.frames.position());
        let room =
            (limits.bytes - start).div_ceil(stride).min(limits.records - batch.entries.len());
        let outcome = self.frames.append_run(&mut batch.bytes, room, Restored::append);
        let (count, len) =
            ((batch.bytes.len() - start) / stride, self.intake.catalog.records[0].max_len());
        batch.entries.extend((0..count).map(|index| BatchRecord {
            start: start + index * stride,
            len,
            number: number + index as u64,
            offset: offset + (index * stride) as u64,
            ..BatchRecord::default()
        }));
        batch.summary.records += count as u64;
        if let Some(totals) = &mut self.intake.totals {
            for entry in &batch.entries[batch.entries.len() - count..] {
                totals.add(&entry.fitted(&batch.bytes), entry.number);
            }
        }
        outcome.map(|()| count)
    }

    /// Takes records for as long as each needs only its type and its length: the type is chosen once, and the bytes are
    /// copied all at once, with the headers between them. Returns how many.
    #[inline]
    fn read_typed_run(&mut self, batch: &mut Batch, limits: BatchLimits) -> usize {
        let Some(shape) = &self.plain_shape else { return 0 };
        let (catalog, keeps_originals) = (self.intake.catalog, self.intake.keeps_originals);
        let (start, original_start, before) =
            (batch.bytes.len(), batch.original_bytes.len(), batch.entries.len());
        let batch_len = batch.records_len();
        let room = limits.records - before.max(batch.originals.len());
        let Batch { entries, summary, originals, .. } = batch;
        let (known_types, totals) = (&mut self.known_types, &mut self.intake.totals);
        // The limit counts only records' own bytes, so that batches do not depend on how the input arrives.
        let mut own_len = 0;
        let run = self.frames.offer_run(|frame, position| {
            if batch_len + own_len >= limits.bytes || entries.len() - before >= room {
                return false;
            }
            let (in_file, number) = (frame.in_file(), frame.number);
            let Some(exact) = known_types.of(frame.bytes, in_file) else { return false };
            let (kind, len) = (exact.kind as usize, frame.bytes.len());
            let record_type = match exact.only_rule {
                Some(rule) => summary.types.add_matched(rule as usize, &shape.type_of_rule),
                None => match summary.types.add(
                    catalog,
                    &shape.type_of_rule,
                    &Fitted { kind, bytes: frame.bytes, in_file },
                ) {
                    Ok(record_type) => record_type,
                    Err(_) => return false,
                },
            };
            if let Some(totals) = totals {
                totals.add(&Fitted { kind, bytes: frame.bytes, in_file }, number);
            }
            entries.push(BatchRecord {
                start: start + position,
                len,
                kind,
                number,
                offset: frame.offset,
                in_file,
                record_type: record_type.map(|known| known as u16),
                ..BatchRecord::default()
            });
            own_len += len;
            if keeps_originals {
                originals
                    .push((number, original_start + position..original_start + position + len));
            }
            true
        });
        batch.bytes.extend_from_slice(run);
        batch.headers_len += run.len() - own_len;
        if keeps_originals {
            batch.original_headers_len += run.len() - own_len;
            batch.original_bytes.extend_from_slice(run);
        }
        let count = batch.entries.len() - before;
        batch.summary.records += count as u64;
        count
    }
}
