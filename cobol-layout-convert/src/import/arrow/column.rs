//! Rows to a column of bytes, with one record in each value.

use super::cells::{self, BatchCells};
use super::{check_columns, unread};
use crate::import::output::Output;
use crate::import::records::{Encoded, RecordEncoder};
use crate::import::refusal::Refusal;
use crate::import::table::{self, Binding};
use crate::records::writer::RecordWriter;
use crate::{Converter, Error, Framing, Summary};
use arrow_array::builder::BinaryBuilder;
use arrow_array::{BinaryArray, RecordBatchReader};
use cobol_layout_records::internal::FrameWriter;
use cobol_layout_runtime::internal::asks;
use std::io::Write;

impl Converter {
    /// The reverse of a [`ColumnDecoder`](crate::arrow::ColumnDecoder): a value for each row. A row that is all nulls
    /// gives a null, and so does one that [`OnInvalid::Skip`](crate::OnInvalid::Skip) leaves out.
    ///
    /// # Errors
    /// As for [`Import::arrow`](crate::Import::arrow), and if the values have over 2 GiB in all.
    pub fn encode_column(
        &self,
        batches: impl RecordBatchReader,
    ) -> Result<(BinaryArray, Summary), Error> {
        self.check_for_column()?;
        // The records are written as a file in memory, and cut out of that.
        let (format, header_len) = match self.file_format.given_lrecl() {
            Some(len) => (Framing::Fixed.lrecl(len), 0),
            None if self.layout.catalog().asks & asks::LENGTH != 0 => (Framing::Zosmf.into(), 4),
            None => (Framing::Odo.into(), 0),
        };
        let converter = self.clone().framing(format.record_prefix(self.file_format.prefix_len()));
        let mut file = Vec::new();
        let (ends, summary) = write_rows(&converter, batches, &mut file)?;

        let (mut values, mut start, mut saved) =
            (BinaryBuilder::with_capacity(ends.len(), file.len()), 0, Vec::new());
        for end in ends {
            if end == start {
                values.append_null();
                continue;
            }
            saved.clear();
            self.saving(&mut saved)
                .write_all(&file[start + header_len..end])
                .map_err(Error::Write)?;
            if i32::try_from(values.values_slice().len() + saved.len()).is_err() {
                return Err(Error::Setting(
                    "the records have over 2 GiB; encode the rows in slices".to_owned(),
                ));
            }
            values.append_value(&saved);
            start = end;
        }
        Ok((values.finish(), summary))
    }
}

/// Gives the file's length after each row.
fn write_rows(
    converter: &Converter,
    batches: impl RecordBatchReader,
    file: &mut Vec<u8>,
) -> Result<(Vec<usize>, Summary), Error> {
    let (encoder, schema) = (RecordEncoder::new(converter)?, batches.schema());
    let binding =
        Binding::new(&encoder, &cells::headings(schema.fields())).map_err(Error::Mismatch)?;
    let refuse = |row: u64, Refusal { message, field, .. }| Error::Row { row, message, field };
    let (mut output, mut encoded, mut ends) = (
        Output::new(
            converter,
            RecordWriter::plain(FrameWriter::new(
                file,
                converter.layout.catalog(),
                converter.file_format,
            )),
            None,
            &refuse,
        ),
        Encoded::default(),
        Vec::new(),
    );
    for batch in batches {
        let batch = batch.map_err(unread)?;
        check_columns(&batch, &schema, ends.len() as u64)?;
        let nulls: Vec<_> = batch.columns().iter().map(|column| column.logical_nulls()).collect();
        let cells = BatchCells::new(&batch, &schema);
        for row in 0..batch.num_rows() {
            if !nulls.iter().all(|nulls| nulls.as_ref().is_some_and(|nulls| nulls.is_null(row))) {
                encoded.clear(converter.on_invalid);
                encoded.add_row(row, ends.len() as u64 + 1, |encoded| {
                    table::add_family(&encoder, &binding, &cells, row, None, encoded)
                });
                output.write(&mut encoded, |_| Ok(()))?;
            }
            ends.push(output.file_len() as usize);
        }
    }
    let mut summary = Summary::default();
    output.finish(Ok(()), &mut summary)?;
    Ok((ends, summary))
}
