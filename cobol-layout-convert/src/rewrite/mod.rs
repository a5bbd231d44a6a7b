//! Records to records, under other options or another copybook.
//!
//! A [`Pairing`](crate::compare::pairing::Pairing) says which item becomes which. From it `compile` makes the
//! `steps` of a `plan`, once, and `span` joins those that vectors can do. `record` carries them out, and leaves
//! each value to `field`. `whole` is a fast path for a record that is one span.

mod agreement;
mod batch;
mod claims;
mod compile;
mod field;
mod plan;
mod record;
mod span;
mod steps;
mod text;
mod unpaired;
mod whole;

use crate::compare::renames::Renames;
use crate::error::unwritten;
use crate::job::changes::{Cause, Changes, Subject, advice_on_misfit};
use crate::records::batch::{Batch, BatchLimits, Batches, Originals};
use crate::records::ends::{Tee, WithTrailer};
use crate::records::saved_as::{Distrust, Restored, Saving};
use crate::records::shape::Shape;
use crate::records::writer::RecordWriter;
use crate::{Converter, Error, FileFormat, Framing, Layout, OnInvalid, Summary};
use batch::{Files, Product, Work};
use cobol_layout_records::internal::{FrameWriter, Stored};
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Encoding, Fault};
use plan::Plan;
use std::io::{self, Read, Write};
use std::sync::Arc;

const BATCH_BYTES: usize = 128 << 10;
const BATCH_RECORDS: usize = 4096;

/// Writes a file's records again in another code page, dialect or framing, or under another copybook.
///
/// Text is translated, and numbers are stored in the target's form. Items match by name, new ones get their VALUE, and
/// FILLER is carried along as text. With nothing to change, the output is the input.
///
/// ```
/// use cobol_layout_convert::{Converter, Layout, Options, Rewriter};
///
/// let ibm = Layout::from_text("01 R. 05 TAG PIC XX. 05 FEE PIC S9V99 COMP-3.", &Options::default())?;
/// let gnucobol = ibm.with_options(&ibm.options().changed([("dialect", "gnucobol")])?)?;
/// let mut file = Vec::new();
/// Rewriter::new(&Converter::new(&ibm), &gnucobol)?.rewrite(&b"\xD6\xD2\x12\x5D"[..], &mut file)?;
/// assert_eq!(file, b"OK\x12\x5D");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Rewriter {
    converter: Converter,
    /// What the input was converted from, if it was saved as UTF-8. The output never is.
    saved_from: Option<Encoding>,
    target: Layout,
    plan: Plan,
    file_format: FileFormat,
}

impl Rewriter {
    /// The converter says how the input is read, which records are kept, and whether values may be cut.
    ///
    /// # Errors
    /// If REDEFINES alternatives need different treatment and no rule chooses among them, or items of one name
    /// cannot be matched.
    pub fn new(converter: &Converter, target: &Layout) -> Result<Self, Error> {
        let saved_from = converter.saved_from();
        let converter = converter.without_rows().without_carrying();
        let (renames, distrust) =
            (Renames::new(&converter, target.catalog())?, Distrust::new(&converter)?);
        let converter = converter.as_original();
        let plan = Plan::new(&converter, target, &renames, &distrust).map_err(Error::Mismatch)?;
        Ok(Self {
            converter,
            saved_from,
            target: target.clone(),
            plan,
            file_format: FileFormat::of(target.catalog()),
        })
    }

    /// Sets how the output holds its records, in place of what the target's options say.
    #[must_use]
    pub fn framing(self, format: impl Into<FileFormat>) -> Self {
        Self { file_format: format.into(), ..self }
    }

    /// The fields that the target lacks, whose values are not written.
    pub fn dropped(&self) -> &[String] {
        &self.plan.dropped
    }

    /// Which setting would let a value be stored that has been refused with this error.
    #[doc(hidden)]
    pub fn advice(&self, error: &cobol_layout_runtime::Error) -> Option<String> {
        let mut nodes = self.plan.catalog.records.iter().flat_map(|schema| schema.nodes);
        let item = nodes.find(|node| std::ptr::from_ref(*node).addr() == error.item_id());
        let format = &item.unwrap_or(self.plan.catalog.records[0].root()).format;
        advice_on_misfit(error.fault(), format, self.converter.purpose, self.converter.spelling())
    }

    /// Rewrites one file, in constant memory.
    ///
    /// # Errors
    /// On bad data, a value that would not read back equal, or failed input or output. The output is then incomplete.
    pub fn rewrite(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.run(input, output, None::<io::Sink>)
    }

    /// The same, with the records that [`OnInvalid::Skip`] leaves out written byte for byte, as a file of the
    /// input's framing.
    ///
    /// # Errors
    /// As for [`rewrite`](Self::rewrite).
    pub fn rewrite_with_rejects(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
        rejects: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.run(input, output, Some(rejects))
    }

    fn files(&self) -> Files {
        let (catalog, old, new) =
            (self.converter.layout.catalog(), self.converter.file_format, self.file_format);
        let lengths = |format: FileFormat, catalog| {
            let family =
                if format.framing().is_lines() { Framing::Lines } else { format.framing() };
            (
                family,
                format.stride(catalog) - format.prefix_len(),
                format.given_lrecl().is_some(),
                format.given_length_field(),
            )
        };
        let is_in_place = self.plan.records.iter().flatten().all(|record| record.is_in_place);
        Files {
            catalog,
            old,
            new,
            keeps_lengths: is_in_place && lengths(old, catalog) == lengths(new, self.plan.catalog),
        }
    }

    fn reader_of_output(&self) -> Converter {
        Converter {
            layout: self.target.clone(),
            file_format: self.file_format,
            ..self.converter.clone()
        }
    }

    fn run(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
        rejects: Option<impl Write + Send>,
    ) -> Result<Summary, Error> {
        let input = self.converter.vet_bytes(Restored::new(input, self.saved_from))?;
        let rejects = rejects.map(|rejects| Saving::new(rejects, self.saved_from));
        self.reader_of_output()
            .audit(output, |output, summary| self.write_file(input, output, rejects, summary))
    }

    fn write_file(
        &self,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
        rejects: Option<impl Write + Send>,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        let (converter, Files { catalog, old, new, .. }) = (&self.converter, self.files());
        old.check(catalog).and_then(|()| new.check(self.plan.catalog))?;
        if self.plan.copies
            && old == new
            && !converter.fills()
            && converter.filters().next().is_none()
            && converter.split.is_none()
            && converter.choice.limit.is_none()
            && catalog.cases == self.plan.catalog.cases
        {
            return self.copy(input, output, summary);
        }
        let (header_len, trailer_len) =
            if converter.split.is_some() { (0, 0) } else { (old.header_len(), old.trailer_len()) };
        let mut header = Vec::new();
        input.by_ref().take(header_len).read_to_end(&mut header).map_err(Error::Read)?;
        *summary = converter.new_summary();
        summary.changes.add_catalog(self.plan.catalog);
        summary.remarks.extend(
            self.plan.records.iter().flatten().flat_map(|record| record.unpaired.remarks.clone()),
        );
        self.write_end(&header, new.header_len(), &mut output, summary)?;
        let mut input = WithTrailer {
            input: header.as_slice().chain(input),
            len: trailer_len,
            last: Vec::new(),
        };
        let frames =
            FrameWriter::new(&mut output, self.plan.catalog, new.skip_bytes(0).skip_end_bytes(0));
        let mut frames = RecordWriter::new(frames, &self.reader_of_output())?;
        let mut rejects = rejects.map(|rejects| FrameWriter::new(rejects, catalog, old));
        self.rewrite_records(&mut input, &mut frames, rejects.as_mut(), summary)?;
        frames.finish(&mut summary.proof).map_err(|error| {
            if error.kind() == ErrorKind::Io { unwritten(error) } else { error.into() }
        })?;
        rejects.as_mut().map_or(Ok(()), FrameWriter::finish).map_err(unwritten)?;
        self.write_end(&input.last, new.trailer_len() as u64, &mut output, summary)?;
        output.flush().map_err(Error::Write)
    }

    /// Only sees to it that the records are whole, so that line ends and blocks stay as they are too.
    fn copy(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        let mut tee = Tee { input, output, write_error: None };
        let batches = Batches::new(
            &mut tee,
            &self.converter,
            &Arc::new(Shape::new(&self.converter)?),
            Originals::Forgotten,
        );
        let outcome;
        (*summary, outcome) = self.converter.clone().threads(1).process(
            batches,
            BatchLimits { bytes: BATCH_BYTES, records: BATCH_RECORDS },
            self.converter.new_summary(),
            |_, (): &mut ()| {},
            |_, ()| Ok(()),
        );
        tee.write_error.take().map_or(outcome, |error| Err(Error::Write(error)))?;
        tee.output.flush().map_err(Error::Write)
    }

    /// Writes a file's header or trailer as text, cut or padded to `len`.
    fn write_end(
        &self,
        old: &[u8],
        len: u64,
        output: &mut impl Write,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        let (kept, cut) = old.split_at((old.len() as u64).min(len) as usize);
        let (translation, mut new) = (&self.plan.margins, vec![0; kept.len()]);
        let as_text =
            if translation.can_take_for_text(kept) { Ok(()) } else { Err(Fault::BinaryFiller) };
        let stored = as_text
            .and_then(|()| translation.carry(kept, &mut new, self.converter.policy()))
            .map_err(|fault| {
                let error = cobol_layout_runtime::Error::new(fault);
                Error::Mismatch(format!("in the file's header or trailer: {error}"))
            })?;
        let mut changes = Changes::default();
        if stored != Stored::Whole {
            changes.note(Cause::Truncated, Subject::Record, summary.records.max(1));
        }
        if !translation.is_blank(cut) {
            changes.note(Cause::CutFileEnd, Subject::Record, summary.records.max(1));
        }
        summary.changes.absorb(&mut changes);
        let padding = io::repeat(self.plan.catalog.encoding().space());
        io::copy(&mut new.as_slice().chain(padding).take(len), output)
            .map(drop)
            .map_err(Error::Write)
    }

    fn rewrite_records(
        &self,
        input: impl Read + Send,
        frames: &mut RecordWriter<impl Write + Send>,
        mut rejects: Option<&mut FrameWriter<impl Write + Send>>,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        let (converter, plan, files) = (&self.converter, &self.plan, self.files());
        let fills_frames = files.old.framing() == Framing::Fixed
            && files.old.prefix_len() == 0
            && files.catalog.records.iter().all(|schema| {
                !schema.is_variable() && schema.max_len() == files.old.stride(files.catalog)
            });
        let batches = Batches::new(
            input,
            converter,
            &Arc::new(Shape::new(converter)?),
            Originals::kept_if(rejects.is_some() || !fills_frames),
        );
        let work = |batch: &mut Batch, product: &mut Product| {
            crate::vector::run(converter.isa, Work { plan, files, batch, product })
        };
        let write = |batch: &mut Batch, product: &mut Product| {
            self.write(batch, product, frames)?;
            match &mut rejects {
                Some(rejects) => batch
                    .rejects()
                    .try_for_each(|record| rejects.write_whole(record))
                    .map_err(unwritten),
                None => Ok(()),
            }
        };
        // New records can be far longer than the old.
        let most_records =
            (8 * BATCH_BYTES / plan.catalog.longest().max(1)).clamp(1, BATCH_RECORDS);
        let outcome;
        (*summary, outcome) = converter.process(
            batches,
            BatchLimits { bytes: BATCH_BYTES, records: most_records },
            std::mem::take(summary),
            work,
            write,
        );
        outcome
    }

    fn write(
        &self,
        batch: &mut Batch,
        product: &Product,
        frames: &mut RecordWriter<impl Write>,
    ) -> Result<(), Error> {
        let (Product { bytes, records, has_margins, .. }, len) =
            (product, self.plan.catalog.longest());
        if !has_margins
            && bytes.len() == records.len() * len
            && frames.write_run(bytes, len).map_err(unwritten)?
        {
            return Ok(());
        }
        for record in records {
            let Err(error) = frames.write_within(record.fitted(bytes), record.margins(bytes))
            else {
                continue;
            };
            if error.kind() == ErrorKind::Io {
                return Err(unwritten(error));
            }
            let entry = batch.entries[record.entry];
            let error = error.without_position().in_record(entry.number, entry.offset);
            if self.converter.on_invalid != OnInvalid::Skip {
                return Err(error.into());
            }
            batch.summary.skip(&error);
            batch.rejected.push(entry.number);
        }
        Ok(())
    }
}
