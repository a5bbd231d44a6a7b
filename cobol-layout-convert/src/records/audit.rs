//! Control totals by themselves, for a file that is read or one that is being written.

use super::batch::{BatchLimits, Batches, Originals};
use super::shape::Shape;
use super::totals::Totals;
use crate::{Converter, Error, OnInvalid, Summary};
use std::io::{self, BufWriter, PipeWriter, Read, Write};
use std::sync::Arc;

const BATCH: BatchLimits = BatchLimits { bytes: 256 << 10, records: 4096 };

/// An output, of which another thread may be reading a copy.
pub(crate) struct Audited<W> {
    output: W,
    copy: Option<BufWriter<PipeWriter>>,
}

impl<W: Write> Write for Audited<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.output.write(bytes)?;
        self.copy.as_mut().map_or(Ok(()), |copy| copy.write_all(&bytes[..count]))?;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Converter {
    /// Counts a file's records, types and totals, and decodes nothing else.
    fn count(&self, input: impl Read + Send) -> Result<Summary, Error> {
        let mut all = self
            .without_rows()
            .without_filters()
            .without_carrying()
            .on_invalid(OnInvalid::Skip)
            .threads(1);
        (all.choice.limit, all.split) = (None, None);
        let batches = Batches::new(input, &all, &Arc::new(Shape::new(&all)?), Originals::Forgotten)
            .with_totals(&all)?;
        let (summary, outcome) =
            all.process(batches, BATCH, all.new_summary(), |_, (): &mut ()| {}, |_, ()| Ok(()));
        outcome.map(|()| summary)
    }

    /// Holds a whole file to the expectations, for a job that converts it in splits.
    #[doc(hidden)]
    pub fn require_expectations(&self, input: impl Read + Send) -> Result<(), Error> {
        self.count(input)?.proof.require_all()
    }

    /// Has `job` write records that this converter can read, and reads them back from the very bytes that it writes. So
    /// the totals are those of the file, whatever the job has done to its values. Records that only fill a block would
    /// be misread, so a job that adds those counts for itself.
    pub(crate) fn audit<W: Write>(
        &self,
        output: W,
        job: impl FnOnce(Audited<W>, &mut Summary) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        let mut summary = Summary::default();
        let outcome = if (Totals::new(self)?.is_none() && self.report.is_none())
            || self.storing.fill_to.is_some()
        {
            job(Audited { output, copy: None }, &mut summary)
        } else {
            let (mut reader, writer) = io::pipe().map_err(Error::Write)?;
            std::thread::scope(|scope| {
                let auditor = std::thread::Builder::new().spawn_scoped(scope, move || {
                    let found = self.as_original().count(&mut reader);
                    // The job must not be left writing to a closed pipe.
                    io::copy(&mut reader, &mut io::sink()).map_err(Error::Read).and(found)
                });
                let auditor = auditor.map_err(Error::Write)?;
                job(Audited { output, copy: Some(BufWriter::new(writer)) }, &mut summary)?;
                let written =
                    auditor.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
                summary.proof = written.proof;
                if summary.types().is_empty() {
                    summary.types = written.types;
                }
                Ok(())
            })
        };
        self.conclude(&summary, outcome).map(|()| summary)
    }
}
