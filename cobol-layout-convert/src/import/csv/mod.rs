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
use crate::export::csv::is_nullable_text;
use crate::job::changes::Cause;
use crate::{Error, Summary};
use cobol_layout_records::internal::{Stream, Window};

use cells::{CsvConventions, RowCells};
use csv::ReaderBuilder;
use header::Header;
use row::Row;
use splitter::RowEnds;
use std::io::{Read, Write};

const EQUALS_HEADER: &str = "this row equals the header, and is a valid record too. If it is a copy of the header, \
    delete it; if it is data, spell a name in the header in another letter case";

pub(super) fn import(
    import: Import<'_, impl Write + Send>,
    input: impl Read + Send,
) -> Result<Summary, Error> {
    let Import { converter, output, mut rejects } = import;
    let (encoder, mut text) = (RecordEncoder::new(&converter)?, Utf8::new(input));
    let mut stream = Stream::new(&mut text);
    let header = Header::find(&mut stream, &encoder, &converter)?;
    let binding = Binding::new(&encoder, &header.headings())
        .map_err(|message| refuse(header.number, *Refusal::new(message)))?;
    stream.take(header.end);
    let remarks = header.remarks.clone();
    let conventions = CsvConventions::new(&header, &binding, stream.bytes(), &converter)?;
    let mut pieces = Pieces::new(
        stream,
        RowEnds { delimiter: header.delimiter, count: header.number },
        &converter,
    );
    write::reject_text(&mut rejects, &header.text)?;
    let has_only_nullable_texts = binding.fields.len() == header.headings().len()
        && binding.fields.iter().all(|(_, node)| is_nullable_text(node));
    let file = File { encoder, header, binding, conventions, has_only_nullable_texts };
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
    /// A row of nulls then has no cell that could mark it as one.
    has_only_nullable_texts: bool,
}

impl File {
    fn encode(&self, chunk: &Chunk, output: &mut Encoded) {
        let delimiter = self.header.delimiter;
        let is_nothing =
            |&byte: &u8| byte == delimiter || matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | 0x1A);
        row::for_each(chunk, delimiter, |position, cells| {
            let number = chunk.pieces[position].number;
            let is_row_of_nulls = || {
                self.has_only_nullable_texts
                    && cells.is_some_and(|cells| self.header.check(cells).is_ok())
            };
            if chunk.text(position).iter().all(is_nothing) && !is_row_of_nulls() {
                output.pass_over(position, number, Cause::EmptyRow);
            } else if cells.is_some_and(|cells| self.header.is_repeated(cells)) {
                match self.add(cells, output) {
                    Ok(()) => {
                        output.add_row(position, number, |_| Err(Refusal::new(EQUALS_HEADER)))
                    }
                    Err(_) => output.pass_over(position, number, Cause::RepeatedHeader),
                }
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
