//! Running a job over a file's batches.

use super::batch::{Batch, BatchLimits, Batches};
use crate::job::pipeline::{self, lock};
use crate::{Converter, Error, Summary};
use std::io::Read;
use std::sync::Mutex;

impl Converter {
    /// Has `work` turn each batch into a product, and hands the products to `write` in order.
    ///
    /// `write` does not see the records' bytes. Their memory serves the next batch while this one waits for its turn,
    /// which for a row group of Parquet saves getting as much again from the system.
    pub(crate) fn process<Product: Default + Send>(
        &self,
        mut batches: Batches<impl Read + Send>,
        limits: BatchLimits,
        mut summary: Summary,
        work: impl Fn(&mut Batch, &mut Product) + Sync,
        mut write: impl FnMut(&mut Batch, &mut Product) -> Result<(), Error> + Send,
    ) -> (Summary, Result<(), Error>) {
        let spare_memory: Mutex<Vec<Vec<u8>>> = Mutex::default();
        let outcome = pipeline::run(
            self.threads,
            |(batch, _): &mut (Batch, Product)| {
                batch.bytes = lock(&spare_memory).pop().unwrap_or_default();
                batches.read(batch, limits)
            },
            |(batch, product)| {
                work(batch, product);
                lock(&spare_memory).push(std::mem::take(&mut batch.bytes));
            },
            |(batch, product)| {
                summary.changes.admit(&batch.summary.changes)?;
                write(batch, product)?;
                summary.absorb(&mut batch.summary);
                batch.error.take().map_or(Ok(()), |error| Err(error.into()))
            },
        );
        (summary, outcome)
    }
}
