//! JSON objects whose keys are the names of flat columns. Each is read as a row of a table.

use super::invalid;
use super::scanner::{Scanner, Syntax};
use crate::import::records::{Encoded, RecordEncoder};
use crate::import::refusal::{Refusal, RowResult};
use crate::import::table::{self, Binding, Cells, Heading, Holds};
use cobol_layout_runtime::internal::{Format, Scalar};
use std::ops::Range;

/// Objects mostly have the keys of the one before, so their binding is kept.
#[derive(Default)]
pub(super) struct Objects {
    keys: Vec<String>,
    binding: Option<Binding>,
}

enum Cell<'a> {
    Text(String),
    /// Anything else, as it is written.
    Other(&'a [u8]),
}

struct Values<'a>(Vec<Cell<'a>>);

impl Objects {
    pub fn add(
        &mut self,
        encoder: &RecordEncoder,
        object: &[u8],
        output: &mut Encoded,
    ) -> RowResult {
        let values = self.read(object).inspect_err(|_| self.binding = None).map_err(invalid)?;
        let binding = match &mut self.binding {
            Some(binding) => binding,
            unbound => {
                let heading = |(column, name): (usize, &String)| Heading {
                    name: name.clone(),
                    column,
                    holds: Holds::Value,
                };
                let headings: Vec<Heading> = self.keys.iter().enumerate().map(heading).collect();
                unbound.insert(Binding::new(encoder, &headings).map_err(Refusal::new)?)
            }
        };
        table::add_family(encoder, binding, &values, 0, None, output)
    }

    /// Forgets the binding if the keys are others.
    fn read<'a>(&mut self, object: &'a [u8]) -> Result<Values<'a>, Syntax> {
        let (mut json, mut spare, mut cells) =
            (Scanner { rest: object }, String::new(), Vec::new());
        if !json.eat(b'{') {
            return Err("expected an object");
        }
        let mut has_more = !json.eat(b'}');
        while has_more {
            let key = json.string(&mut spare)?;
            if self.keys.get(cells.len()).is_none_or(|known| known != key) {
                self.keys.truncate(cells.len());
                self.keys.push(key.to_owned());
                self.binding = None;
            }
            if !json.eat(b':') {
                return Err("expected `:`");
            }
            cells.push(match json.peek() {
                Some(b'"') => Cell::Text(json.string(&mut spare)?.to_owned()),
                _ => Cell::Other(json.raw_value()?.trim_ascii_end()),
            });
            has_more = json.continues(b'}')?;
        }
        if self.keys.len() > cells.len() {
            self.keys.truncate(cells.len());
            self.binding = None;
        }
        if json.peek().is_some() { Err("expected the end of the line") } else { Ok(Values(cells)) }
    }
}

impl Cells for Values<'_> {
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
        let written = match &self.0[column] {
            Cell::Text(text) => return Ok(Scalar::Text(text)),
            Cell::Other(written) => written,
        };
        let (mut json, mut spare) = (Scanner { rest: written }, String::new());
        match (json.scalar(&mut spare)?, json.rest) {
            (Scalar::Null, []) => Ok(Scalar::Null),
            (Scalar::Number(number), []) => Ok(Scalar::Number(number)),
            (Scalar::Unusable(fault), _) => Ok(Scalar::Unusable(fault)),
            _ => Err("expected one value".to_owned()),
        }
    }
}
