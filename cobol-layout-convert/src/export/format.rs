//! What an output format must do.

use crate::Error;
use crate::decode::plan::{OutputNeeds, Plans};
use crate::records::batch::{Batch, BatchLimits, BatchRecord};
use std::io::Write;

/// Any thread may [`fill`](Self::fill) a part with a batch's rows. The parts are then [written](Self::write) one
/// at a time, in file order.
pub(super) trait RowFormat: Send + Sync {
    const NEEDS: OutputNeeds;
    /// For a format whose parts are so large that more would take too much memory.
    const MOST_THREADS: usize = usize::MAX;

    /// One output's share of a batch. It is used again for a later batch.
    type Part: Default + Send;

    /// An output that has been opened.
    type File<W: Write + Send>: Send;

    fn batch_limits(plans: &Plans) -> BatchLimits {
        plans.batch_limits()
    }

    /// Decodes the records of which `is_row` is true. What is wrong with them goes into the batch's summary or error.
    fn fill(
        &self,
        part: &mut Self::Part,
        plans: &Plans,
        batch: &mut Batch,
        is_row: impl Fn(&BatchRecord) -> bool,
    );

    /// Writes what comes before the rows. `files` outputs may be open at once, and should share their memory.
    fn open<W: Write + Send>(
        &self,
        plans: &Plans,
        output: W,
        files: usize,
    ) -> Result<Self::File<W>, Error>;

    fn write<W: Write + Send>(file: &mut Self::File<W>, part: &mut Self::Part)
    -> Result<(), Error>;

    /// Comes after each input, even one that has failed, so that the rows before a bad record are not held back.
    fn flush<W: Write + Send>(file: &mut Self::File<W>) -> Result<(), Error>;

    fn finish<W: Write + Send>(file: Self::File<W>) -> Result<W, Error>;
}
