//! Records in bulk: each fitted to its layout, and all in one buffer.

use crate::job::summary::Summary;
use crate::records::known_types::KnownTypes;
use crate::records::saved_as::Restored;
use crate::records::shape::{Shape, Shaper, Soundness};
use crate::records::totals::Totals;
use crate::{Converter, OnInvalid};
use cobol_layout_runtime::internal::{
    Catalog, Fault, Fitted, Frame, FrameReader, InFile, SLACK, Stream, asks,
};
use cobol_layout_runtime::{Error, Framing};
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

/// A parent and all that follows it, up to the next, is held in memory.
const FAMILY_RECORDS: usize = 1_000_000;
const FAMILY_BYTES: usize = 128 << 20;

#[derive(Clone, Copy, Default)]
pub(crate) struct BatchRecord {
    pub start: usize,
    pub len: usize,
    pub kind: usize,
    pub number: u64,
    pub offset: u64,
    pub in_file: InFile,
    /// The number of the record that it is nested in, or 0.
    pub parent: u64,
    /// Indexes into the shape's roles and types, if a shaper has looked at it.
    pub role: Option<u16>,
    pub record_type: Option<u16>,
    /// In a row that stands for one occurrence of a table, which that is: its position
    /// among all that there is room for.
    pub occurrence: u32,
}

impl BatchRecord {
    /// `all` are the bytes of its batch.
    #[inline]
    pub fn fitted<'a>(&self, all: &'a [u8]) -> Fitted<'a> {
        Fitted { kind: self.kind, bytes: &all[self.start..][..self.len], in_file: self.in_file }
    }
}

#[derive(Default)]
pub(crate) struct Batch {
    pub bytes: Vec<u8>,
    /// How many of those are headers that were copied along with their records.
    headers_len: usize,
    pub entries: Vec<BatchRecord>,
    pub summary: Summary,
    /// What ends the file after these records.
    pub error: Option<Error>,
    /// The numbers of the records that have been skipped.
    pub rejected: Vec<u64>,
    /// Where those are to be written out: each record by number, as its file has it.
    pub originals: Vec<(u64, Range<usize>)>,
    pub original_bytes: Vec<u8>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.headers_len = 0;
        self.entries.clear();
        self.rejected.clear();
        self.originals.clear();
        self.original_bytes.clear();
    }

    /// Follows the last record with room for a vector to read past it.
    pub fn add_slack(&mut self) {
        self.bytes.extend_from_slice(&[0; SLACK]);
    }

    /// The skipped records, in file order.
    pub fn rejects(&mut self) -> impl Iterator<Item = &[u8]> {
        self.rejected.sort_unstable();
        let rejected =
            self.originals.iter().filter(|(number, _)| self.rejected.binary_search(number).is_ok());
        rejected.map(|(_, range)| &self.original_bytes[range.clone()])
    }
}

/// A batch ends when it has reached either.
#[derive(Clone, Copy)]
pub(crate) struct BatchLimits {
    pub bytes: usize,
    pub records: usize,
}

impl BatchLimits {
    fn are_reached(self, batch: &Batch) -> bool {
        batch.bytes.len().max(batch.original_bytes.len()) - batch.headers_len >= self.bytes
            || batch.entries.len().max(batch.originals.len()) >= self.records
    }
}

/// Whether a batch also has each record as its file had it, which the rejects need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Originals {
    Kept,
    Forgotten,
}

impl Originals {
    pub fn kept_if(are_needed: bool) -> Self {
        if are_needed { Self::Kept } else { Self::Forgotten }
    }
}

pub(crate) struct Batches<R> {
    pub frames: FrameReader<Stream<Restored<R>>>,
    /// The length of the file's records, if they can be taken without a look at each.
    stride: Option<usize>,
    /// The shape, if every record is a row and there is no limit.
    plain_shape: Option<Arc<Shape>>,
    known_types: KnownTypes,
    has_ended: bool,
    intake: Intake,
    spare: Vec<u8>,
    /// A root that has ended one batch, and starts the next: its frame, its bytes and its prefix's length.
    waiting: Option<(Frame<'static>, Vec<u8>, usize)>,
}

/// What decides the fate of each record.
pub(super) struct Intake {
    catalog: &'static Catalog,
    skips_bad_records: bool,
    keeps_originals: bool,
    shaper: Option<Shaper>,
    /// Where the open family starts among the batch's entries.
    family: usize,
    /// How many more records the limit allows. Only a shaper counts them.
    left: Option<u64>,
    totals: Option<Box<Totals>>,
}

impl<R: Read> Batches<R> {
    pub fn new(input: R, converter: &Converter, shape: &Arc<Shape>, originals: Originals) -> Self {
        let (catalog, format) = (converter.layout.catalog(), converter.file_format);
        let intake = Intake::new(converter, shape, originals);
        let is_uniform = format.framing() == Framing::Fixed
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
        let is_plain = stride.is_none() && shape.is_plain() && converter.limit.is_none();
        let plain_shape = is_plain.then(|| Arc::clone(shape));
        Self {
            frames,
            stride,
            plain_shape,
            known_types: KnownTypes::new(catalog),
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
            let Some(frame) = self.frames.next_frame()? else {
                self.has_ended = true;
                break;
            };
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
        let room = limits.records - before.max(batch.originals.len());
        let Batch { entries, summary, originals, .. } = batch;
        let (known_types, totals) = (&mut self.known_types, &mut self.intake.totals);
        // The limit counts only records' own bytes, so that batches do not depend on how the input arrives.
        let mut used = start.max(original_start) - batch.headers_len;
        let run = self.frames.offer_run(|frame, position| {
            if used >= limits.bytes || entries.len() - before >= room {
                return false;
            }
            let (in_file, number) = (frame.in_file(), frame.number);
            let Some(exact) = known_types.of(frame.bytes, in_file) else { return false };
            let (kind, len) = (exact.kind as usize, frame.bytes.len());
            let record_type = match exact.only_rule {
                Some(rule) => summary.types.add_matched(rule as usize, &shape.type_of_rule),
                None => summary.types.add(
                    catalog,
                    &shape.type_of_rule,
                    &Fitted { kind, bytes: frame.bytes, in_file },
                ),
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
            used += len;
            if keeps_originals {
                originals
                    .push((number, original_start + position..original_start + position + len));
            }
            true
        });
        batch.bytes.extend_from_slice(run);
        batch.headers_len = start.max(original_start) + run.len() - used;
        if keeps_originals {
            batch.original_bytes.extend_from_slice(run);
        }
        let count = batch.entries.len() - before;
        batch.summary.records += count as u64;
        count
    }
}

impl Intake {
    pub fn new(converter: &Converter, shape: &Arc<Shape>, originals: Originals) -> Self {
        let needs_shaper =
            !shape.is_plain() || !shape.types.is_empty() || converter.limit.is_some();
        Self {
            catalog: converter.layout.catalog(),
            skips_bad_records: converter.on_invalid == OnInvalid::Skip,
            keeps_originals: originals == Originals::Kept,
            shaper: needs_shaper.then(|| Shaper::new(Arc::clone(shape))),
            family: 0,
            left: converter.limit,
            totals: None,
        }
    }

    #[inline]
    fn has_open_family(&self) -> bool {
        self.shaper.as_ref().is_some_and(Shaper::has_open_family)
    }

    /// Returns false if the record starts a family that the batch has no room for.
    #[inline]
    fn take(
        &mut self,
        frame: Frame<'_>,
        batch: &mut Batch,
        limits: BatchLimits,
        spare: &mut Vec<u8>,
    ) -> Result<bool, Error> {
        self.take_fitted(frame, frame.fit(self.catalog, spare), batch, limits)
    }

    #[inline(always)]
    pub fn take_fitted(
        &mut self,
        frame: Frame<'_>,
        fitted: Result<Fitted<'_>, Error>,
        batch: &mut Batch,
        limits: BatchLimits,
    ) -> Result<bool, Error> {
        let record = match fitted {
            Ok(record) => record,
            Err(error) => return self.take_misfit(frame, error, batch).map(|()| true),
        };
        let Fitted { kind, bytes, in_file } = record;
        let (start, number, offset) = (batch.bytes.len(), frame.number, frame.offset);
        let mut entry = BatchRecord {
            start,
            len: bytes.len(),
            kind,
            number,
            offset,
            in_file,
            ..BatchRecord::default()
        };
        let Some(shaper) = &mut self.shaper else {
            batch.summary.records += 1;
            if let Some(totals) = &mut self.totals {
                totals.add(&record, number);
            }
            batch.bytes.extend_from_slice(bytes);
            batch.entries.push(entry);
            self.keep_original(frame, batch);
            return Ok(true);
        };
        let role = shaper.role(&record);
        if shaper.is_root(role) {
            shaper.close_family();
            if limits.are_reached(batch) || self.left == Some(0) {
                return Ok(false);
            }
            self.family = batch.entries.len();
        }
        batch.summary.records += 1;
        if let Some(totals) = &mut self.totals {
            totals.add(&record, number);
        }
        let record_type =
            batch.summary.types.add(self.catalog, &shaper.shape.type_of_rule, &record);
        if !shaper.shape.added.is_empty() {
            shaper.note_carried(&record, Soundness::Sound);
        }
        let family_bytes = || batch.entries.get(self.family).map_or(0, |root| start - root.start);
        if shaper.has_open_family()
            && (batch.entries.len() - self.family >= FAMILY_RECORDS
                || family_bytes() > FAMILY_BYTES)
        {
            if role.is_some() {
                return Err(frame.locate(
                    Error::new(Fault::HugeFamily).with_figures(FAMILY_RECORDS, FAMILY_BYTES),
                ));
            }
            shaper.close_family();
        }
        match shaper.adopt(role, number, shaper.keeps(&record)) {
            Ok(Some(parent)) => {
                (entry.parent, entry.role, entry.record_type) =
                    (parent, role.map(|role| role as u16), record_type.map(|known| known as u16));
                batch.entries.push(entry);
                batch.bytes.extend_from_slice(bytes);
                shaper.add_columns(frame, &record, record_type, &mut batch.bytes);
                self.keep_original(frame, batch);
                if parent == 0 {
                    self.count_towards_limit(batch);
                }
            }
            Ok(None) => batch.summary.filtered_records += 1,
            Err(error) => self.reject(frame, frame.locate(error), batch)?,
        }
        Ok(true)
    }

    /// A record with a bad type, count or length is no fault if the filter leaves it out.
    #[cold]
    fn take_misfit(
        &mut self,
        frame: Frame<'_>,
        error: Error,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        batch.summary.records += 1;
        if let Some(totals) = &mut self.totals {
            totals.add_misfit();
        }
        let Some(shaper) = &mut self.shaper else { return self.reject(frame, error, batch) };
        let is_kept;
        if let Ok(kind) = self.catalog.choose(frame.bytes, frame.in_file()) {
            let record = Fitted { kind, bytes: frame.bytes, in_file: frame.in_file() };
            shaper.note_carried(&record, Soundness::Misfit);
            is_kept = shaper.may_keep(&record);
            match shaper.role(&record) {
                role if shaper.is_root(role) => shaper.close_family(),
                Some(role) => shaper.close(role),
                None => {}
            }
        } else {
            is_kept = shaper.may_keep_unknown(frame);
            if is_kept && self.skips_bad_records {
                shaper.lose_track();
            }
        }
        if is_kept {
            return self.reject(frame, error, batch);
        }
        batch.summary.filtered_records += 1;
        Ok(())
    }

    #[inline]
    fn count_towards_limit(&mut self, batch: &mut Batch) {
        if let Some(left @ 1..) = &mut self.left {
            *left -= 1;
            batch.summary.taken += 1;
        }
    }

    fn reject(&mut self, frame: Frame<'_>, error: Error, batch: &mut Batch) -> Result<(), Error> {
        if !self.skips_bad_records {
            return Err(error);
        }
        self.count_towards_limit(batch);
        batch.summary.skip(&error);
        batch.rejected.extend(self.keeps_originals.then_some(frame.number));
        self.keep_original(frame, batch);
        Ok(())
    }

    #[inline]
    fn keep_original(&self, frame: Frame<'_>, batch: &mut Batch) {
        if self.keeps_originals {
            let start = batch.original_bytes.len();
            batch.original_bytes.extend_from_slice(frame.whole);
            batch.originals.push((frame.number, start..batch.original_bytes.len()));
        }
    }
}
