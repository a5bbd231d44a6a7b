//! The batches of one source, and the records that are left out of them.

use crate::batch::Batch;
use crate::errors::{self, guarded};
use crate::host::{Host, Sink, lock};
use crate::source::Job;
use crate::summary::SummaryDict;
use cobol_layout_convert::internal::Saving;
use cobol_layout_convert::{Converter, FileFormat, Layout, arrow};
use cobol_layout_records::internal::FrameWriter;
use pyo3::prelude::*;
use std::io::Read;
use std::sync::Mutex;

type Batches = arrow::Reader<Box<dyn Read + Send>>;

/// Its lock is taken only without the GIL, since its holder may need that to read.
#[pyclass(frozen, module = "cobol_layout._native")]
pub struct Reader {
    state: Box<Mutex<(Job, Batches)>>,
    rejects: Option<Py<Rejects>>,
}

impl Reader {
    pub fn new(job: Job, batches: Batches, rejects: Option<Py<Rejects>>) -> Self {
        Self { state: Box::new(Mutex::new((job, batches))), rejects }
    }

    fn next_batch(&self) -> PyResult<Option<Batch>> {
        let (job, batches) = &mut *lock(&self.state);
        let batch =
            batches.next().transpose().map_err(|error| job.exception(errors::unwrapped(error)))?;
        if let Some(rejects) = &self.rejects {
            let records = batches.take_rejects();
            rejects
                .get()
                .with(|frames| records.iter().try_for_each(|record| frames.write_whole(record)))?;
        }
        Ok(batch.map(Batch))
    }
}

#[pymethods]
impl Reader {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Batch>> {
        guarded(|| py.detach(|| self.next_batch()))
    }

    fn doubts(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        guarded(|| Ok(py.detach(|| lock(&self.state).0.doubts())))
    }

    fn outcome(&self, py: Python<'_>) -> PyResult<SummaryDict> {
        guarded(|| Ok(py.detach(|| SummaryDict::of(lock(&self.state).1.summary()))))
    }
}

/// One file of rejects, for any number of readers.
#[pyclass(frozen, module = "cobol_layout._native")]
pub struct Rejects {
    frames: Mutex<FrameWriter<Saving<Sink>>>,
    host: Host,
}

impl Rejects {
    pub fn new(converter: &Converter, layout: &Layout, write: Py<PyAny>) -> Self {
        let (host, catalog) = (Host::default(), layout.catalog());
        Self {
            frames: Mutex::new(FrameWriter::new(
                converter.saving(host.sink(write)),
                catalog,
                FileFormat::of(catalog),
            )),
            host,
        }
    }

    fn with(
        &self,
        write: impl FnOnce(&mut FrameWriter<Saving<Sink>>) -> Result<(), cobol_layout_runtime::Error>,
    ) -> PyResult<()> {
        write(&mut lock(&self.frames))
            .map_err(|error| self.host.take_raised().unwrap_or_else(|| errors::plain(error.into())))
    }
}

#[pymethods]
impl Rejects {
    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        guarded(|| py.detach(|| self.with(FrameWriter::finish)))
    }
}
