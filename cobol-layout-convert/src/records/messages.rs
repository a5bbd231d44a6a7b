//! Records that come one at a time, as the values of a column do, and not in a file.

use super::batch::{Batch, BatchLimits, Intake, Originals};
use super::saved_as::Restored;
use super::shape::{Extra, Shape};
use crate::{Converter, Error};
use cobol_layout_records::internal::Frame;
use cobol_layout_runtime::internal::{Surplus, asks};
use std::io::Read;
use std::sync::Arc;

/// The caller says where a batch ends.
const NO_LIMITS: BatchLimits = BatchLimits { bytes: usize::MAX, records: usize::MAX };

impl Converter {
    /// Refuses the settings that change the number of rows, or that ask about a file.
    pub(crate) fn check_for_column(&self) -> Result<(), Error> {
        let spelling = self.spelling();
        let unsuitable = [
            (self.filters().next().is_some(), spelling.name("where")),
            (!self.form.carried.is_empty(), spelling.name("carry")),
            (!self.form.nests.is_empty(), spelling.name("nest")),
            (self.form.exploded.is_some(), spelling.name("explode")),
            (self.form.table.is_some(), spelling.name("table")),
            (self.choice.limit.is_some(), spelling.name("limit")),
            (!self.counting.expectations.is_empty(), spelling.name("expect")),
            (!self.counting.sums.is_empty(), spelling.name("sum")),
            (self.form.extras.contains(&Extra::Offset), spelling.with_value("with", "offset")),
            (self.form.extras.contains(&Extra::File), spelling.with_value("with", "file")),
            (
                self.layout.catalog().asks & (asks::FIRST | asks::LAST) != 0,
                "a rule with FIRST or LAST".to_owned(),
            ),
        ];
        match unsuitable.into_iter().find(|(is_given, _)| *is_given) {
            Some((_, what)) => Err(Error::Setting(format!(
                "{what} is for files: a column has one row for each value, and each stands alone"
            ))),
            None => Ok(()),
        }
    }
}

pub(crate) struct Messages {
    converter: Converter,
    intake: Intake,
    spare: Vec<u8>,
    restored: Vec<u8>,
}

impl Messages {
    pub fn new(converter: &Converter, shape: &Arc<Shape>) -> Self {
        let intake = Intake::new(converter, shape, Originals::Forgotten);
        Self { converter: converter.clone(), intake, spare: Vec::new(), restored: Vec::new() }
    }

    /// Adds a record to the batch, unless it is skipped. A short one is read as `from_short_bytes` does.
    #[inline]
    pub fn add(&mut self, number: u64, value: &[u8], batch: &mut Batch) -> Result<(), Error> {
        let (catalog, format) = (self.converter.layout.catalog(), self.converter.file_format);
        let mut whole = value;
        if let page @ Some(_) = self.converter.saved_from() {
            self.restored.clear();
            let unread = |error: std::io::Error| Error::Row {
                row: number,
                message: error.to_string(),
                field: None,
            };
            Restored::new(value, page).read_to_end(&mut self.restored).map_err(unread)?;
            whole = &self.restored;
        }
        let prefix = format.prefix_len().min(whole.len());
        let surplus =
            if format.given_lrecl().is_some() { Surplus::Anything } else { Surplus::MustBeBlank };
        let frame = Frame {
            bytes: &whole[prefix..],
            whole,
            is_last: false,
            number,
            offset: prefix as u64,
            surplus,
        };
        let fitted = catalog.fit_message(frame.bytes, frame.in_file(), surplus, &mut self.spare);
        self.intake.take_fitted(
            frame,
            fitted.map_err(|error| frame.locate(error)),
            batch,
            NO_LIMITS,
        )?;
        Ok(())
    }
}
