//! Running a job over a file's batches.

use super::batch::{Batch, BatchLimits, Batches};
use crate::job::pipeline;
use crate::{Converter, Error, Summary};
use std::io::Read;

impl Converter {
    /// Has `work` turn each batch into a product, and hands the products to `write` in order.
    pub(crate) fn process<Product: Default + Send>(
        &self,
        mut batches: Batches<impl Read + Send>,
        limits: BatchLimits,
        mut summary: Summary,
        work: impl Fn(&mut Batch, &mut Product) + Sync,
        mut write: impl FnMut(&mut Batch, &mut Product) -> Result<(), Error> + Send,
    ) -> (Summary, Result<(), Error>) {
        let outcome = pipeline::run(
            self.threads,
            |(batch, _): &mut (Batch, Product)| batches.read(batch, limits),
            |(batch, product)| work(batch, product),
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
