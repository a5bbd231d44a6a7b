//! JSON objects to records.

mod family;
mod flat;
mod object;
mod splitter;
mod values;

use super::Import;
use super::flat::{RowReader, Take};
use super::order::RowNumber;
use super::pieces::{Chunk, Pieces};
use super::records::{Encoded, RecordEncoder};
use super::refusal::{Refusal, RowResult};
use super::unicode::Utf8;
use super::write::{self, Rows};
use crate::{Converter, Error, Summary};
use cobol_layout_records::internal::Stream;
use family::Family;
use object::Object;

use std::borrow::Cow;
use std::io::{Read, Write};

pub(super) fn import(
    import: Import<'_, impl Write + Send>,
    input: impl Read + Send,
) -> Result<Summary, Error> {
    let (Import { converter, output, mut rejects, .. }, encoder) = import.start(false)?;
    let mut text = Utf8::new(input);
    let mut pieces = Pieces::new(Stream::new(&mut text), splitter::Objects::default(), &converter);
    let encode = |chunk: &mut Chunk, output: &mut Encoded| {
        let mut flat = flat::Objects::default();
        for (position, piece) in chunk.pieces.iter().enumerate() {
            if let Some(object) = object_at(chunk, position) {
                output.add_row(position, piece.number, |output| {
                    if encoder.is_flat {
                        flat.add(&encoder, object, output)
                    } else {
                        add_family(&encoder, object, None, output)
                    }
                });
            }
        }
    };
    let reject =
        |chunk: &Chunk, position: usize| write::reject_text(&mut rejects, chunk.text(position));
    let refuse = |line: u64, Refusal { message, field, .. }| Error::Json { line, message, field };
    let mut summary = write::run(
        &converter,
        &encoder,
        output,
        Rows { read: |chunk: &mut Chunk| pieces.read(chunk), encode, reject, refuse },
    )?;
    rejects.as_mut().map_or(Ok(()), Write::flush).map_err(Error::Write)?;
    converter.add_remarks(&mut summary, text.remark());
    Ok(summary)
}

/// `None` for an empty line.
fn object_at(chunk: &Chunk, position: usize) -> Option<&[u8]> {
    let text = chunk.text(position);
    let object = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_end();
    (!matches!(object, [] | [0x1A])).then_some(object)
}

pub(super) fn read_flat<R: RowReader>(
    input: impl Read + Send,
    converter: &Converter,
    reader: &R,
    take: Take<'_>,
) -> Result<(), Error> {
    let mut pieces =
        Pieces::new(Stream::new(Utf8::new(input)), splitter::Objects::default(), converter);
    let work = |chunk: &Chunk, entries: &mut Vec<u8>| {
        let mut last: Option<(Vec<String>, R::Columns)> = None;
        for (position, piece) in chunk.pieces.iter().enumerate() {
            let Some(object) = object_at(chunk, position) else { continue };
            let mut read = || {
                let (keys, row) = flat::FlatRow::read(object)?;
                let (_, columns) = match last.take() {
                    Some(known) if known.0 == keys => last.insert(known),
                    _ => {
                        let columns =
                            reader.columns(keys.iter().map(String::as_str).enumerate())?;
                        last.insert((keys, columns))
                    }
                };
                reader.read(columns, &row, 0, piece.number, entries)
            };
            read().map_err(|refusal| refusal.at_row(piece.number))?;
        }
        Ok(())
    };
    super::flat::run(converter, |chunk| pieces.read(chunk), work, take)
}

/// Adds an object's record, and those that are nested in it. `list` is the role that it must have, or `None` for a row.
fn add_family(
    encoder: &RecordEncoder,
    object: &[u8],
    list: Option<usize>,
    output: &mut Encoded,
) -> RowResult {
    output.position.number = None;
    if encoder.shape.is_plain() {
        return encoder.add(output, |_, _| Some(Object::new(Cow::Borrowed(object))));
    }
    let family = Family::split(object, &encoder.shape)?;
    output.position.number = family.row_number().and_then(RowNumber::get);
    encoder.add(output, |_, keys| {
        let own =
            family.own_object(&encoder.shape, |key| keys.members[0].positions.contains_key(key));
        Some(Object::new(Cow::Owned(own)))
    })?;
    encoder.check_role(output, list, family.lists.iter().copied())?;
    if list.is_none() && encoder.ignored.position("_number").is_none() {
        output.first_place = family.row_number();
    }
    family
        .children
        .iter()
        .try_for_each(|&(role, child)| add_family(encoder, child, Some(role), output))
}

/// Adds the nested records in a JSON array, which is how a CSV cell holds them.
pub(super) fn add_list(
    encoder: &RecordEncoder,
    array: &str,
    role: usize,
    output: &mut Encoded,
) -> RowResult {
    let children = values::elements(array.as_bytes())?;
    children.into_iter().try_for_each(|child| add_family(encoder, child, Some(role), output))
}
