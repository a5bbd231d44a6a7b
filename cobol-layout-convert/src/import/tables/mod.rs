//! Tables back to records.
//!
//! `rows` sorts the rows of all the tables together, by their keys. Those of one `_number` then meet, and `joined`
//! shows them to the builder as one nested row.

mod cell;
mod joined;
mod rows;

use super::flat::TableInput;
use super::records::Encoded;
use super::refusal::Refusal;
use super::write::{self, Rows};
use super::{Import, SORT_MEMORY};
use crate::export::streams::{self, Division};
use crate::records::shape::Shape;
use crate::sort::{Merged, Sorter, entries, push_entry};
use crate::{Error, Summary};
use joined::Joiner;
use rows::{RowId, Table};
use std::io::Write;

const CHUNK_BYTES: usize = 256 << 10;

pub(super) fn import<'i>(
    mut import: Import<'_, impl Write + Send>,
    mut open: impl FnMut(&str) -> Result<TableInput<'i>, Error>,
) -> Result<Summary, Error> {
    if import.rejects.is_some() {
        return Err(Error::Setting(
            "a record has rows in several tables, so they cannot be kept as rejects".to_owned(),
        ));
    }
    // Tables have keys of their own.
    import.converter.matching.keys.clear();
    let (converter, has_base) = (import.converter.clone().without_filters(), import.base.is_some());
    let shape = Shape::new(&converter)?;
    let tables = Table::all(
        &converter,
        &shape,
        &streams::of(&converter, &shape, Division::ByTable, crate::decode::check::NEEDS)?,
        has_base,
    );
    let (mut sorter, mut is_csv, file) =
        (Sorter::new(SORT_MEMORY), false, std::sync::OnceLock::new());
    for table in &tables {
        let mut read = || {
            let input = open(&table.name)?;
            is_csv |= matches!(input, TableInput::Csv(_));
            input.read(&converter, &table.reader(&converter, &file), &mut |key, content| {
                sorter.push(key, |copy| copy.extend_from_slice(content))
            })
        };
        read().map_err(|error| table.blame(error))?;
    }
    let (Import { converter, output, .. }, mut encoder) = import.start(is_csv)?;
    encoder.joins_tables = true;
    let (joiner, mut sorted, most_records) = (
        Joiner::new(&converter, &encoder, &tables)?,
        sorter.finish()?,
        write::most_rows(&converter),
    );
    sorted.advance()?;
    let rows = Rows {
        read: |chunk: &mut Vec<u8>| read_records(&mut sorted, chunk, most_records),
        encode: |chunk: &mut Vec<u8>, output: &mut Encoded| joiner.encode(entries(chunk), output),
        reject: |_: &Vec<u8>, _| Ok(()),
        refuse: |row: u64, refusal: Refusal| {
            let RowId { table, row } = RowId::from(row);
            tables[table].blame(refusal.at_row(row))
        },
    };
    write::run(&converter, &encoder, output, rows)
}

/// Fills a chunk with the rows of whole records, and says whether there are more.
fn read_records(
    sorted: &mut Merged,
    chunk: &mut Vec<u8>,
    most_records: usize,
) -> Result<bool, Error> {
    let (mut last, mut records) = (None, 0);
    chunk.clear();
    while let Some((key, content)) = sorted.current() {
        if last.replace(rows::number_in(key)) != last {
            if chunk.len() >= CHUNK_BYTES || records == most_records {
                return Ok(true);
            }
            records += 1;
        }
        push_entry(chunk, key, |copy| copy.extend_from_slice(content));
        sorted.advance()?;
    }
    Ok(false)
}
