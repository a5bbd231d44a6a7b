//! Why each record was rejected.

use super::OutputFormat;
use super::column_type::ColumnType;
use super::listing::Listing;
use crate::decode::plan::{CurrentRecord, Plans};
use crate::decode::rows::{ERROR_PARTS, InvalidValue, invalid_values};
use crate::records::batch::{Batch, BatchRecord};
use crate::{Converter, Error, Extra};
use cobol_layout_runtime::internal::Hex;
use std::collections::HashMap;
use std::io::Write;

/// A record's number, and one of its faults.
pub(super) type Reason = (u64, InvalidValue);

pub(super) struct Reasons<'a> {
    rows: Listing<Box<dyn Write + Send + 'a>>,
    names_files: bool,
}

impl<'a> Reasons<'a> {
    pub fn new(
        converter: &Converter,
        format: OutputFormat,
        output: Box<dyn Write + Send + 'a>,
    ) -> Result<Self, Error> {
        let names_files =
            converter.form.has_several_files || converter.form.extras.contains(&Extra::File);
        let texts = names_files
            .then_some("_file")
            .into_iter()
            .chain(ERROR_PARTS)
            .map(|name| (name.to_owned(), ColumnType::Text));
        let columns =
            [("_number".to_owned(), ColumnType::Int64)].into_iter().chain(texts).collect();
        Ok(Self {
            rows: Listing::new(columns, !converter.form.raw_text, format, output)?,
            names_files,
        })
    }

    pub fn write(&mut self, file: &str, (number, fault): Reason) -> Result<(), Error> {
        let file = self.names_files.then(|| file.to_owned());
        let cells = [number.to_string()].into_iter().chain(file).chain(fault);
        self.rows.write(cells.map(|cell| Some(cell).filter(|cell| !cell.is_empty())))
    }

    pub fn finish(self) -> Result<(), Error> {
        self.rows.finish()?.flush().map_err(Error::Write)
    }
}

/// Those of a batch, in file order. It had these `entries` before any was rejected.
///
/// Decoding stops at a record's first fault, so each reject is read again for the others.
pub(super) fn of_batch(
    plans: &Plans,
    batch: &mut Batch,
    mut entries: Vec<BatchRecord>,
) -> Vec<Reason> {
    let mut causes = std::mem::take(&mut batch.summary.skipped);
    causes.sort_by_key(cobol_layout_runtime::Error::record);
    entries.retain(|entry| {
        causes
            .binary_search_by_key(&Some(entry.number), cobol_layout_runtime::Error::record)
            .is_ok()
    });
    let (kept, mut invalid) = (std::mem::replace(&mut batch.entries, entries), HashMap::new());
    CurrentRecord::for_each(plans, batch, |record| {
        invalid.insert(record.entry.number, invalid_values(record));
        Ok(())
    });
    batch.entries = kept;
    let mut reasons = Vec::new();
    for cause in causes {
        let (number, fault) = (cause.record().unwrap_or(0), cause.reason().to_string());
        let mut faults = invalid.remove(&number).unwrap_or_default();
        if faults.iter().all(|[_, _, known]| *known != fault) {
            faults.push([
                cause.field().unwrap_or_default().to_owned(),
                format!("{:#}", Hex(cause.bytes())),
                fault,
            ]);
        }
        reasons.extend(faults.into_iter().map(|fault| (number, fault)));
    }
    reasons
}
