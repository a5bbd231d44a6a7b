//! Telling a file's record types apart.

use super::{Case, Schema, Test};
use crate::Error;
use crate::codec::Format;
use crate::encoding::Encoding;
use crate::error::Fault;

/// A record of exactly its live length.
pub struct Fitted<'a> {
    /// An index into [`Catalog::records`].
    pub kind: usize,
    pub bytes: &'a [u8],
}

/// The record types of one file.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Catalog {
    pub records: &'static [&'static Schema],
    /// Rules whose `item` is an index into `records`, each with the record that has its selector.
    /// With no rules, every record is of the first type.
    pub cases: &'static [(u32, Case)],
}

impl Catalog {
    pub fn longest(&self) -> usize {
        self.records.iter().map(|schema| schema.max_len()).max().unwrap_or(0)
    }

    /// Whether a file can hold this record type.
    pub fn can_choose(&self, kind: usize) -> bool {
        if self.cases.is_empty() {
            kind == 0
        } else {
            self.cases.iter().any(|(_, case)| case.item as usize == kind)
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.records[0].encoding
    }

    /// Which record type the `when` rules choose.
    #[inline(always)]
    pub fn choose(&self, bytes: &[u8]) -> Result<usize, Error> {
        if self.cases.is_empty() { Ok(0) } else { self.choose_by_cases(bytes) }
    }

    fn choose_by_cases(&self, bytes: &[u8]) -> Result<usize, Error> {
        let mut first_miss = None;
        for (record, case) in self.cases {
            let selector = self.records[*record as usize].node(case.selector);
            let rest = bytes.get(selector.offset as usize..).unwrap_or_default();
            let field = &rest[..rest.len().min(selector.len as usize)];
            // Text compares as if padded, so it may have lost its trailing spaces.
            let is_usable =
                field.len() == selector.len as usize || matches!(selector.format, Format::Text(_));
            if is_usable && Test::any(case.tests, &selector.format, field) {
                return Ok(case.item as usize);
            }
            first_miss.get_or_insert((selector, field));
        }
        first_miss.map_or(Ok(0), |(selector, field)| {
            Err(Error::in_field(Fault::NoRecordType, selector, field))
        })
    }

    /// One whole record, perhaps padded up to the longest type.
    pub fn checked<'a>(&self, bytes: &'a [u8]) -> Result<Fitted<'a>, Error> {
        let kind = self.choose(bytes)?;
        let len = self.records[kind].live_len(bytes)?;
        match (len..=self.longest()).contains(&bytes.len()) {
            true => Ok(Fitted { kind, bytes: &bytes[..len] }),
            false => Err(self.records[kind].root().wrong_length(len, bytes.len())),
        }
    }
}
