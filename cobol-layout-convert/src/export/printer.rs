//! What a text format must print, and how that makes it a [`RowFormat`].

use super::format::RowFormat;
use super::text_buffer::TextBuffer;
use crate::Error;
use crate::decode::plan::{CurrentRecord, DecodeResult, OutputNeeds, Plans};
use crate::records::batch::{Batch, BatchRecord};

use std::io::Write;

/// A text format.
pub(crate) trait Printer: Send + Sync {
    const NEEDS: OutputNeeds;

    /// Writes what comes before the rows.
    fn write_header(&self, plans: &Plans, output: &mut impl Write) -> Result<(), Error>;

    fn print(&self, record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult;
}

impl<P: Printer> RowFormat for P {
    const NEEDS: OutputNeeds = <P as Printer>::NEEDS;
    type Part = TextBuffer;
    type File<W: Write + Send> = W;

    fn fill(
        &self,
        part: &mut TextBuffer,
        plans: &Plans,
        batch: &mut Batch,
        is_row: impl Fn(&BatchRecord) -> bool,
    ) {
        part.print_batch(plans, batch, is_row, |record, output| self.print(record, output));
    }

    fn open<W: Write + Send>(&self, plans: &Plans, mut output: W, _: usize) -> Result<W, Error> {
        self.write_header(plans, &mut output)?;
        Ok(output)
    }

    fn write<W: Write + Send>(file: &mut W, part: &mut TextBuffer) -> Result<(), Error> {
        file.write_all(part.as_bytes()).map_err(Error::Write)
    }

    fn flush<W: Write + Send>(file: &mut W) -> Result<(), Error> {
        file.flush().map_err(Error::Write)
    }

    fn finish<W: Write + Send>(file: W) -> Result<W, Error> {
        Ok(file)
    }
}
