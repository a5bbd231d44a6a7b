//! What a text format must print, and how that makes it a [`RowFormat`].

use super::format::RowFormat;
use super::text_buffer::TextBuffer;
use crate::Error;
use crate::decode::plan::{
    CurrentRecord, DecodeResult, OutputNeeds, PlainRows, PlannedItem, Plans,
};
use crate::records::batch::{Batch, BatchRecord};
use cobol_layout_runtime::internal::{Kernels, Task};
use std::io::Write;

/// A text format.
pub(crate) trait Printer: Send + Sync {
    const NEEDS: OutputNeeds;

    /// Writes what comes before the rows.
    fn write_header(&self, plans: &Plans, output: &mut impl Write) -> Result<(), Error>;

    fn print(&self, record: &mut CurrentRecord<'_>, output: &mut TextBuffer) -> DecodeResult;

    /// The same for one of [`PlainRows`], from within the vector code.
    fn print_plain(
        &self,
        fields: &[PlannedItem],
        displacement: u32,
        record: &mut CurrentRecord<'_>,
        output: &mut TextBuffer,
        kernels: impl Kernels,
    ) -> DecodeResult;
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
        match PlainRows::of(plans) {
            Some(rows) => plans.isa.run(PrintPlainRows {
                printer: self,
                rows,
                plans,
                batch,
                is_row,
                output: part,
            }),
            None => {
                part.print_batch(plans, batch, is_row, |record, output| self.print(record, output))
            }
        }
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

/// A batch of a table's rows in one call of the vector code. They are many and short, so a call for each would count.
struct PrintPlainRows<'a, P, F> {
    printer: &'a P,
    rows: PlainRows<'a>,
    plans: &'a Plans,
    batch: &'a mut Batch,
    is_row: F,
    output: &'a mut TextBuffer,
}

impl<P: Printer, F: Fn(&BatchRecord) -> bool> Task for PrintPlainRows<'_, P, F> {
    type Output = ();

    #[inline(always)]
    fn run(self, kernels: impl Kernels) {
        let Self { printer, rows, plans, batch, is_row, output } = self;
        output.print_batch(
            plans,
            batch,
            is_row,
            #[inline(always)]
            |record, output| match rows.displacement(record.entry) {
                Some(displacement) => {
                    printer.print_plain(rows.fields, displacement, record, output, kernels)
                }
                None => print_apart(printer, record, output),
            },
        );
    }
}

#[inline(never)]
fn print_apart(
    printer: &impl Printer,
    record: &mut CurrentRecord<'_>,
    output: &mut TextBuffer,
) -> DecodeResult {
    printer.print(record, output)
}
