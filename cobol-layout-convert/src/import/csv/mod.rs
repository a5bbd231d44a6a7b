//! CSV to records.

mod cells;
mod dates;
mod header;
mod numbers;
mod row;
mod splitter;

use super::Import;
use super::pieces::{Chunk, Pieces};
use super::records::{Encoded, RecordEncoder};
use super::refusal::{Refusal, RowResult};

use super::table::{self, Binding};
use super::unicode::Utf8;
use super::write::{self, Rows};
use crate::job::changes::Cause;
use crate::{Error, Summary};
use cells::{CsvConventions, RowCells};
use cobol_layout_runtime::internal::{Stream, Window};
use csv::ReaderBuilder;
use header::Header;
use row::Row;
use splitter::RowEnds;
use std::io::{Read, Write};

pub(super) fn import(
    import: Import<'_, impl Write + Send>,
    input: impl Read + Send,
) -> Result<Summary, Error> {
    let Import { converter, output, mut rejects, decimal_mark } = import;
    let (encoder, mut text) = (RecordEncoder::new(&converter)?, Utf8::new(input));
    let mut stream = Stream::new(&mut text);
    let header = Header::find(&mut stream, &encoder, &converter)?;
    let binding = Binding::new(&encoder, &header.headings())
        .map_err(|message| refuse(header.number, *Refusal::new(message)))?;
    stream.take(header.end);
    let mut remarks = header.remarks.clone();
    let conventions = CsvConventions::new(
        &header,
        &binding,
        stream.bytes(),
        decimal_mark,
        &converter,
        &mut remarks,
    );
    let mut pieces = Pieces::new(
        stream,
        RowEnds { delimiter: header.delimiter, count: header.number },
        &converter,
    );
    write::reject_text(&mut rejects, &header.text)?;
    let file = File { encoder, header, binding, conventions };
    let rows = Rows {
        read: |chunk: &mut Chunk| pieces.read(chunk),
        encode: |chunk: &mut Chunk, output: &mut Encoded| file.encode(chunk, output),
        reject: |chunk: &Chunk, position: usize| {
            write::reject_text(&mut rejects, chunk.text(position))
        },
        refuse,
    };
    let mut summary = write::run(&converter, output, rows)?;
    rejects.as_mut().map_or(Ok(()), Write::flush).map_err(Error::Write)?;
    converter.add_remarks(&mut summary, text.remark().into_iter().chain(remarks));
    Ok(summary)
}

fn refuse(row: u64, Refusal { message, field, .. }: Refusal) -> Error {
    Error::Row { row, message, field }
}

fn reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text)
}

struct File {
    encoder: RecordEncoder,
    header: Header,
    binding: Binding,
    conventions: CsvConventions,
}

impl File {
    fn encode(&self, chunk: &mut Chunk, output: &mut Encoded) {
        let delimiter = self.header.delimiter;
        let is_nothing =
            |&byte: &u8| byte == delimiter || matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | 0x1A);
        row::for_each(chunk, delimiter, |chunk, position, cells| {
            let number = chunk.pieces[position].number;
            if chunk.text(position).iter().all(is_nothing) {
                output.pass_over(position, number, Cause::EmptyRow);
            } else if cells.is_some_and(|cells| self.header.is_repeated(cells)) {
                output.pass_over(position, number, Cause::RepeatedHeader);
            } else {
                output.add_row(position, number, |output| self.add(cells, output));
            }
        });
    }

    fn add(&self, cells: Option<Row<'_>>, output: &mut Encoded) -> RowResult {
        let cells = cells
            .ok_or_else(|| Refusal::new("this row is not UTF-8, as the rest of the file is"))?;
        self.header.check(cells).map_err(Refusal::new)?;
        table::add_family(
            &self.encoder,
            &self.binding,
            &RowCells { cells, conventions: &self.conventions },
            0,
            None,
            output,
        )
    }
}
