//! JSON objects whose keys are the names of flat columns. Each is read as a row of a table.

use super::values;
use crate::import::records::{Encoded, RecordEncoder};
use crate::import::refusal::{Refusal, RowResult};
use crate::import::table::{self, Binding, Cells, Heading, Holds};
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::{Fault, Format};
use jiter::Jiter;
use std::ops::Range;

/// Objects mostly have the keys of the one before, so their binding is kept.
#[derive(Default)]
pub(super) struct Objects(Option<(Vec<String>, Binding)>);

enum Cell<'a> {
    Text(String),
    /// Anything else, as it is written.
    Other(&'a [u8]),
}

pub(in crate::import) struct FlatRow<'a>(Vec<Cell<'a>>);

impl<'a> FlatRow<'a> {
    /// With its keys.
    pub fn read(object: &'a [u8]) -> RowResult<(Vec<String>, Self)> {
        let cell = |written: &'a [u8]| {
            let text = written
                .starts_with(b"\"")
                .then(|| Jiter::new(written).next_str().map(str::to_owned));
            let text = text.transpose().map_err(|error| values::invalid(written, &error))?;
            Ok(text.map_or(Cell::Other(written), Cell::Text))
        };
        let (keys, values): (Vec<String>, Vec<&[u8]>) =
            values::members(object)?.into_iter().unzip();
        Ok((keys, Self(values.into_iter().map(cell).collect::<RowResult<_>>()?)))
    }
}

impl Objects {
    pub fn add(
        &mut self,
        encoder: &RecordEncoder,
        object: &[u8],
        output: &mut Encoded,
    ) -> RowResult {
        let (keys, row) = FlatRow::read(object)?;
        let (_, binding) = match self.0.take() {
            Some(last) if last.0 == keys => self.0.insert(last),
            _ => {
                let heading = |(column, name): (usize, &String)| Heading {
                    name: name.clone(),
                    column,
                    holds: Holds::Value,
                };
                let headings: Vec<Heading> = keys.iter().enumerate().map(heading).collect();
                self.0.insert((keys, Binding::new(encoder, &headings).map_err(Refusal::new)?))
            }
        };
        table::add_family(encoder, binding, &row, 0, None, output)
    }
}

impl Cells for FlatRow<'_> {
    fn is_empty(&self, column: usize, _: usize) -> bool {
        matches!(self.0[column], Cell::Other(b"null"))
    }

    fn elements(&self, _: usize, _: usize) -> Range<usize> {
        0..0
    }

    fn store_quickly(&self, _: usize, _: usize, _: &Format, _: &mut [u8]) -> Option<()> {
        None
    }

    fn value(&self, column: usize, _: usize, _: &Format) -> Result<Scalar<'_>, String> {
        Ok(match &self.0[column] {
            Cell::Text(text) => Scalar::Text(text),
            Cell::Other(b"null") => Scalar::Null,
            Cell::Other(written @ [b'-' | b'0'..=b'9', ..]) => values::number(written),
            Cell::Other(_) => Scalar::Unusable(Fault::WrongKindOfValue),
        })
    }
}
