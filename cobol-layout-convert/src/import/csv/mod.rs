//! CSV to records.

mod cells;
mod dates;
mod header;
mod numbers;
mod row;
mod splitter;

use super::Import;
use super::flat::{RowReader, Take};
use super::pieces::{Chunk, Pieces};
use super::records::{Encoded, RecordEncoder};
use super::refusal::{Refusal, RowResult};
use super::table::{self, Binding, Names};
use super::unicode::Utf8;
use super::write::{self, Rows};
use crate::export::csv::is_nullable_text;
use crate::job::changes::Cause;
use crate::{Converter, Error, Summary};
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
    let (Import { converter, output, mut rejects, .. }, encoder) = import.start(true)?;
    let mut text = Utf8::new(input);
    let mut stream = Stream::new(&mut text);
    let names: Vec<Names> =
        encoder.record_types.iter().map(|(_, keys)| Names::new(keys.schema)).collect();
    let is_field =
        |name: &str| names.iter().any(|names| names.has(name)) || encoder.path_of(name).is_some();
    let fields = encoder.record_types.iter().flat_map(|(_, keys)| keys.schema.nodes);
    let examples: Vec<&str> = fields
        .filter(|node| !node.picture.is_empty() && !node.key.is_empty())
        .map(|node| node.key)
        .take(3)
        .collect();
    let header = Header::find(&mut stream, is_field, &examples, &converter)?;
    let binding = Binding::new(&encoder, &header.headings())
        .map_err(|message| refuse(header.number, *Refusal::new(message)))?;
    stream.take(header.end);
    let remarks = header.remarks.clone();
    let conventions = CsvConventions::new(&header, &binding.fields, stream.bytes(), &converter)?;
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
    let mut summary = write::run(&converter, &file.encoder, output, rows)?;
    rejects.as_mut().map_or(Ok(()), Write::flush).map_err(Error::Write)?;
    converter.add_remarks(&mut summary, text.remark().into_iter().chain(remarks));
    Ok(summary)
}

fn refuse(row: u64, refusal: Refusal) -> Error {
    refusal.at_row(row)
}

pub(super) fn read_flat<R: RowReader>(
    input: impl Read + Send,
    converter: &Converter,
    reader: &R,
    take: Take<'_>,
) -> Result<(), Error> {
    let mut stream = Stream::new(Utf8::new(input));
    let header = Header::find(
        &mut stream,
        |name| name.eq_ignore_ascii_case("_number"),
        &["_number"],
        converter,
    )?;
    let headings = header.headings();
    let columns =
        reader.columns(headings.iter().map(|heading| (heading.column, heading.name.as_str())));
    let columns = columns.map_err(|refusal| refusal.at_row(header.number))?;
    stream.take(header.end);
    let conventions =
        CsvConventions::new(&header, &reader.fields(&columns), stream.bytes(), converter)?;
    let mut pieces = Pieces::new(
        stream,
        RowEnds { delimiter: header.delimiter, count: header.number },
        converter,
    );
    let work = |chunk: &Chunk, entries: &mut Vec<u8>| {
        let mut outcome = Ok(());
        row::for_each(chunk, header.delimiter, |position, cells| {
            if outcome.is_ok()
                && !is_nothing(chunk.text(position), header.delimiter)
                && !cells.is_some_and(|cells| header.is_repeated(cells))
            {
                let number = chunk.pieces[position].number;
                let read = checked(cells, &header).and_then(|cells| {
                    reader.read(
                        &columns,
                        &RowCells { cells, conventions: &conventions },
                        0,
                        number,
                        entries,
                    )
                });
                outcome = read.map_err(|refusal| refusal.at_row(number));
            }
        });
        outcome
    };
    super::flat::run(converter, |chunk| pieces.read(chunk), work, take)
}

fn is_nothing(row: &[u8], delimiter: u8) -> bool {
    row.iter().all(|&byte| byte == delimiter || matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | 0x1A))
}

#[inline]
fn checked<'a>(cells: Option<Row<'a>>, header: &Header) -> RowResult<Row<'a>> {
    let cells =
        cells.ok_or_else(|| Refusal::new("this row is not UTF-8, as the rest of the file is"))?;
    header.check(cells).map_err(Refusal::new)?;
    Ok(cells)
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

        row::for_each(chunk, delimiter, |position, cells| {
            let number = chunk.pieces[position].number;
            let is_row_of_nulls = || {
                self.has_only_nullable_texts
                    && cells.is_some_and(|cells| self.header.check(cells).is_ok())
            };
            if is_nothing(chunk.text(position), delimiter) && !is_row_of_nulls() {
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
        let cells = checked(cells, &self.header)?;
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
