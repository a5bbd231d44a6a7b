//! Sharing out the rows of several inputs among one or more outputs, in any format.

use super::format::RowFormat;
use super::reasons::{self, Reason, Reasons};
use super::streams::{self, Division, Stream};
use crate::decode::check::{self, Checks};
use crate::decode::unread::Unread;
use crate::error::unwritten;
use crate::records::batch::{Batch, BatchLimits, Batches, Originals};
use crate::records::shape::Shape;
use crate::records::totals::Totals;
use crate::{Converter, Error, OnInvalid, Summary};
use cobol_layout_records::internal::FrameWriter;
use std::io::{self, Read, Write};
use std::sync::Arc;

/// Opens the output of a name.
pub(super) type Open<'a, W> = Box<dyn FnMut(&str) -> io::Result<W> + Send + 'a>;
/// Where the records that are skipped go, and the reasons for that.
#[derive(Default)]
pub(super) struct Discards<'a> {
    pub rejects: Option<FrameWriter<Box<dyn Write + Send + 'a>>>,
    pub reasons: Option<Reasons<'a>>,
}

impl Discards<'_> {
    pub fn finish(&mut self) -> Result<(), Error> {
        self.rejects.take().map_or(Ok(()), |mut rejects| rejects.finish()).map_err(unwritten)?;
        self.reasons.take().map_or(Ok(()), Reasons::finish)
    }
}

/// What a thread makes of a batch.
#[derive(Default)]
struct Product<Part> {
    /// By stream, with its number of rows if it has been filled.
    parts: Vec<(Part, Option<u64>)>,
    scratch: Vec<u8>,
    reasons: Vec<Reason>,
}

/// [`Outputs`] of whichever format.
pub(super) trait AnyOutputs<W>: Send {
    fn check_settings(&self, converter: &Converter) -> Result<(), Error>;

    /// Converts one input, and adds what it finds to `summary`, even if it fails.
    fn add(
        &mut self,
        converter: &Converter,
        input: &mut (dyn Read + Send),
        discards: &mut Discards<'_>,
        summary: &mut Summary,
    ) -> Result<(), Error>;

    /// The job has failed, and will not be finished.
    fn abandon(&mut self) {}

    /// `is_stale` says of an output that has not been opened whether it is to be written all the same, with no rows.
    fn finish(
        self: Box<Self>,
        converter: &Converter,
        is_stale: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<W>, Error>;
}

pub(super) struct Outputs<'a, F: RowFormat, W: Write + Send> {
    format: F,
    division: Division,
    files: Files<'a, F, W>,
    /// That of the last input, if it serves for the next.
    prepared: Option<Prepared>,
}

/// All that is compiled from a job's settings.
struct Prepared {
    shape: Arc<Shape>,
    streams: Vec<Stream>,
    unread: Option<Unread>,
    screening: Option<Checks>,
}

struct Files<'a, F: RowFormat, W: Write + Send> {
    open: Open<'a, W>,
    /// `None` until a stream's file is opened.
    by_stream: Vec<Option<F::File<W>>>,
}

impl<'a, F: RowFormat + 'a, W: Write + Send + 'a> Outputs<'a, F, W> {
    pub fn boxed(format: F, division: Division, open: Open<'a, W>) -> Box<dyn AnyOutputs<W> + 'a> {
        Box::new(Self {
            format,
            division,
            files: Files { open, by_stream: Vec::new() },
            prepared: None,
        })
    }
}

impl<F: RowFormat, W: Write + Send> Outputs<'_, F, W> {
    fn prepare(&mut self, converter: &Converter) -> Result<Prepared, Error> {
        let shape = Arc::new(Shape::new(converter)?);
        let streams = self.start(converter, &shape)?;
        // Where records are not printed in file order, the bad ones must be found first.
        let needs_screening = self.division != Division::None
            || !shape.roles.is_empty()
            || streams[0].plans.has_own_rows();
        let screening = needs_screening.then(|| Checks::new(converter, &shape)).transpose()?;
        Ok(Prepared { unread: Unread::new(converter, &shape)?, shape, streams, screening })
    }

    /// Makes the streams, and opens the files that are certain.
    fn start(&mut self, converter: &Converter, shape: &Shape) -> Result<Vec<Stream>, Error> {
        let streams = streams::of(converter, shape, self.division, F::NEEDS)?;
        self.files.by_stream.resize_with(streams.len(), || None);
        for index in (0..streams.len()).filter(|&index| streams[index].is_certain) {
            self.files.get(&self.format, &streams, index)?;
        }
        Ok(streams)
    }
}

impl<F: RowFormat, W: Write + Send> Files<'_, F, W> {
    /// Opens a stream's file, unless that has been done.
    fn get(
        &mut self,
        format: &F,
        streams: &[Stream],
        index: usize,
    ) -> Result<&mut F::File<W>, Error> {
        let (slot, stream) = (&mut self.by_stream[index], &streams[index]);
        match slot {
            Some(file) => Ok(file),
            None => {
                let output = (self.open)(&stream.name).map_err(Error::Write)?;
                Ok(slot.insert(format.open(&stream.plans, output, streams.len())?))
            }
        }
    }
}

impl<F: RowFormat, W: Write + Send> AnyOutputs<W> for Outputs<'_, F, W> {
    fn check_settings(&self, converter: &Converter) -> Result<(), Error> {
        Totals::new(converter)?;
        streams::of(converter, &Shape::new(converter)?, self.division, F::NEEDS).map(drop)
    }

    fn add(
        &mut self,
        converter: &Converter,
        input: &mut (dyn Read + Send),
        Discards { rejects, reasons }: &mut Discards<'_>,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        let input = converter.vet(input)?;
        // A short file is one batch, and starting a thread would take longer than converting it.
        let threads = if input.is_whole() && input.start().len() < 64 << 10 {
            1
        } else {
            converter.threads.min(F::MOST_THREADS)
        };
        let prepared = self.prepared.take().map_or_else(|| self.prepare(converter), Ok)?;
        let Prepared { shape, streams, unread, screening } = &prepared;
        // Tables that are cut short are of no use, so unless records are skipped a fault can wait until it is met.
        let screens_first =
            self.division != Division::ByTable || converter.on_invalid == OnInvalid::Skip;
        let widest = screening.as_ref().map_or(&streams[0].plans, |checks| &checks.plans);
        let with_own_rows =
            streams.iter().map(|stream| &stream.plans).filter(|plans| plans.has_own_rows());
        let limits =
            with_own_rows.map(F::batch_limits).fold(F::batch_limits(widest), BatchLimits::min);
        let batches = Batches::new(input, converter, shape, Originals::kept_if(rejects.is_some()))
            .with_totals(converter)?;
        let Self { format, files, .. } = self;
        let format = &*format;

        let kept_sums = Totals::for_kept_sums(converter)?;
        let explaining = reasons.is_some().then(|| Checks::new(converter, shape)).transpose()?;
        let work = |batch: &mut Batch, product: &mut Product<F::Part>| {
            let all_entries = explaining.as_ref().map(|checks| (checks, batch.entries.clone()));
            if screens_first && let Some(checks) = &screening {
                check::screen(checks, batch, &mut product.scratch);
            }
            let later_error = batch.error.take();
            product.parts.resize_with(streams.len(), Default::default);
            for ((part, filled), stream) in product.parts.iter_mut().zip(streams) {
                *filled = stream.plans.with_rows(batch, |rows| {
                    let count =
                        rows.entries.iter().filter(|entry| stream.has(entry)).count() as u64;
                    let skipped_before = rows.summary.bad_records;
                    (count > 0).then(|| {
                        format.fill(part, &stream.plans, rows, |entry| stream.has(entry));
                        count - (rows.summary.bad_records - skipped_before)
                    })
                });
            }
            if batch.error.is_some()
                && !screens_first
                && let Some(checks) = &screening
            {
                // Each table has met its own first fault, and this finds the file's.
                check::screen(checks, batch, &mut product.scratch);
                product.parts.clear();
            }
            batch.error = batch.error.take().or(later_error);
            if let Some(unread) = &unread {
                unread.note(batch);
            }
            if let Some(totals) = &kept_sums {
                totals.note_kept_sums(batch);
            }
            if let Some((checks, entries)) = all_entries {
                product.reasons = reasons::of_batch(&checks.plans, batch, entries);
            }
        };
        let mut rows_written = vec![0; streams.len()];
        let write = |batch: &mut Batch, product: &mut Product<F::Part>| {
            for (index, (part, filled)) in product.parts.iter_mut().enumerate() {
                if let Some(rows) = filled {
                    F::write(files.get(format, streams, index)?, part)?;
                    rows_written[index] += *rows;
                }
            }
            if let Some(reasons) = reasons {
                product
                    .reasons
                    .drain(..)
                    .try_for_each(|reason| reasons.write(&converter.file_name, reason))?;
            }
            if let Some(rejects) = rejects {
                for record in batch.rejects() {
                    rejects.write_whole(record).map_err(unwritten)?;
                }
            }
            Ok(())
        };
        let converter = converter.clone().threads(threads);
        let (mut found, outcome) =
            converter.process(batches, limits, converter.new_summary(), work, write);
        found.rows = streams.iter().map(|stream| stream.name.clone()).zip(rows_written).collect();
        let flushed = files.by_stream.iter_mut().flatten().try_for_each(F::flush);
        let outcome = converter.conclude(&found, outcome.and(flushed));
        summary.absorb(&mut found);
        // The plans hold a file's name if the rows do.
        self.prepared = (!converter.form.extras.contains(&crate::Extra::File)).then_some(prepared);
        outcome.and_then(|()| summary.require_sums())
    }

    fn finish(
        mut self: Box<Self>,
        converter: &Converter,
        is_stale: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<W>, Error> {
        if self.files.by_stream.is_empty() || self.files.by_stream.iter().any(Option::is_none) {
            let streams = self.start(converter, &Shape::new(converter)?)?;
            for index in (0..streams.len()).filter(|&index| is_stale(&streams[index].name)) {
                self.files.get(&self.format, &streams, index)?;
            }
        }
        self.files.by_stream.into_iter().flatten().map(F::finish).collect()
    }
}
