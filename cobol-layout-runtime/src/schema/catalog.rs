//! Telling a file's record types apart.

use super::{Case, Node, Place, Schema, Test};
use crate::Error;
use crate::codec::Format;
use crate::error::Fault;
use crate::text::Encoding;
use core::convert::Infallible;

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
        (kind == 0 && !self.names_any())
            || self.cases.iter().any(|(_, case)| case.item as usize == kind)
    }

    /// Whether a rule names this record type itself, and not just something inside it.
    pub fn names(&self, kind: usize) -> bool {
        self.cases.iter().any(|(_, case)| case.item as usize == kind && !case.is_implied)
    }

    /// Once a rule names a record type, a record that matches no rule is an error.
    pub fn names_any(&self) -> bool {
        self.cases.iter().any(|(_, case)| !case.is_implied)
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
        match self.matched_case(bytes) {
            Some(case) => Ok(case.item as usize),
            None if self.names_any() => Err(self.selector_error(Fault::NoRecordType, bytes)),
            None => Ok(0),
        }
    }

    fn matched_case(&self, bytes: &[u8]) -> Option<&'static Case> {
        let matches = |&&(record, case): &&(u32, Case)| {
            let (selector, field) = self.selector(record, &case, bytes);
            // Text compares as if padded, so it may have lost its trailing spaces.
            let is_usable =
                field.len() == selector.len as usize || matches!(selector.format, Format::Text(_));
            is_usable && Test::any(case.tests, &selector.format, field)
        };
        self.cases.iter().find(matches).map(|(_, case)| case)
    }

    /// A rule's field, and as many of its bytes as there are.
    fn selector<'a>(&self, record: u32, case: &Case, bytes: &'a [u8]) -> (&'static Node, &'a [u8]) {
        let selector = self.records[record as usize].node(case.selector);
        let rest = bytes.get(selector.offset as usize..).unwrap_or_default();
        (selector, &rest[..rest.len().min(selector.len as usize)])
    }

    fn selector_error(&self, fault: Fault, bytes: &[u8]) -> Error {
        let (record, case) = &self.cases[0];
        let (selector, field) = self.selector(*record, case, bytes);
        selector.error(fault, field)
    }

    /// Refuses a record that `AnyRecord` has no variant for. Adding one for each type that a rule only
    /// implies would break a user's `match`.
    #[inline]
    pub fn named<'a>(&self, record: Fitted<'a>) -> Result<Fitted<'a>, Error> {
        if self.cases.is_empty() || self.names(record.kind) {
            return Ok(record);
        }
        Err(self.records[record.kind].root().error(Fault::UnnamedRecordType, &[]))
    }

    /// Refuses a record that would read back as another type, or as none.
    #[inline(always)]
    pub fn check_type(&self, record: &Fitted<'_>) -> Result<(), Error> {
        if self.choose(record.bytes)? == record.kind {
            Ok(())
        } else {
            Err(self.selector_error(Fault::OtherRecordType, record.bytes))
        }
    }

    /// Calls `found` with each rule that chooses this record's type, or an alternative that it has.
    pub fn matched_rules(&self, record: &Fitted<'_>, found: &mut impl FnMut(u32)) {
        let (schema, mut bytes) = (self.records[record.kind], record.bytes);
        if let Some(case) = self.matched_case(bytes).filter(|case| !case.is_implied) {
            found(case.rule);
        }
        if !schema.root().has(Node::HOLDS_CASES) {
            return;
        }
        let enter = |place: &Place, bytes: &[u8]| {
            let has_rules = schema.is_ruled(place.index) || place.node().has(Node::HOLDS_CASES);
            Ok::<bool, Infallible>(has_rules && place.is_chosen(bytes))
        };
        let Ok(()) = Place::root(schema).walk(&mut bytes, &enter, &mut |place, bytes| {
            if let Some(case) = place.matched_case(bytes).filter(|case| !case.is_implied) {
                found(case.rule);
            }
            Ok(())
        });
    }

    /// One whole record, perhaps padded up to the longest type.
    pub fn checked<'a>(&self, bytes: &'a [u8]) -> Result<Fitted<'a>, Error> {
        let kind = self.choose(bytes)?;
        let len = self.records[kind].live_len(bytes)?;
        if (len..=self.longest()).contains(&bytes.len()) {
            Ok(Fitted { kind, bytes: &bytes[..len] })
        } else {
            Err(self.records[kind].root().wrong_length(len, bytes.len()))
        }
    }
}
