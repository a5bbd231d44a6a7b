//! Telling a file's record types apart.

use super::{Case, InFile, Node, Operand, Place, Schema};
use crate::Error;
use crate::error::Fault;
use crate::text::Encoding;

/// A record of exactly its live length.
#[derive(Clone, Copy)]
pub struct Fitted<'a> {
    /// An index into [`Catalog::records`].
    pub kind: usize,
    pub bytes: &'a [u8],
    /// Where it was read. For a record that is to be written, any place at which the rules choose
    /// the alternatives that it is meant to have.
    pub in_file: InFile,
}

impl<'a> Fitted<'a> {
    #[inline(always)]
    pub fn new(kind: usize, bytes: &'a [u8]) -> Self {
        Self { kind, bytes, in_file: InFile::default() }
    }
}

/// The record types of one file.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Catalog {
    pub records: &'static [&'static Schema],
    /// Rules whose `item` is an index into `records`. With none, every record is of the first type.
    pub cases: &'static [Case],
    /// What these rules, and those within the records, ask of the file. See [`asks`](super::asks).
    pub asks: u8,
}

impl Catalog {
    /// Record types with no rules to choose among them.
    pub const fn of(records: &'static [&'static Schema]) -> Self {
        Self { records, cases: &[], asks: 0 }
    }

    #[inline]
    pub const fn longest(&self) -> usize {
        let (mut longest, mut records) = (0, self.records);
        while let [schema, rest @ ..] = records {
            if schema.max_len() > longest {
                longest = schema.max_len();
            }
            records = rest;
        }
        longest
    }

    /// Whether a file can hold this record type.
    pub fn can_choose(&self, kind: usize) -> bool {
        (kind == 0 && !self.names_any()) || self.cases.iter().any(|case| case.item as usize == kind)
    }

    /// Whether `AnyRecord` has a variant for this record type.
    pub fn names(&self, kind: usize) -> bool {
        self.cases.iter().any(|case| case.item as usize == kind && case.has_variant())
    }

    /// Once a rule names a record type, a record that matches no rule is an error.
    pub fn names_any(&self) -> bool {
        self.cases.iter().any(Case::has_variant)
    }

    pub fn encoding(&self) -> Encoding {
        self.records[0].encoding
    }

    #[inline(always)]
    pub fn root(&self, record: &Fitted<'_>) -> Place {
        Place::root(self.records[record.kind]).in_file(record.in_file)
    }

    /// Which record type the `when` rules choose.
    #[inline(always)]
    pub fn choose(&self, bytes: &[u8], in_file: InFile) -> Result<usize, Error> {
        if self.cases.is_empty() { Ok(0) } else { self.choose_by_cases(bytes, in_file) }
    }

    /// The same, for a record that is in no file.
    #[inline(always)]
    pub fn choose_alone(&self, bytes: &[u8]) -> Result<usize, Error> {
        if self.asks == 0 {
            self.choose(bytes, InFile::default())
        } else {
            Err(Error::new(Fault::NoFileToAsk))
        }
    }

    fn choose_by_cases(&self, bytes: &[u8], in_file: InFile) -> Result<usize, Error> {
        match self.matched_case(bytes, in_file) {
            Some(case) => Ok(case.item as usize),
            None if self.names_any() => Err(self.selector_error(Fault::NoRecordType, bytes)),
            None => Ok(0),
        }
    }

    #[inline]
    pub fn matched_case(&self, bytes: &[u8], in_file: InFile) -> Option<&'static Case> {
        let locate = |operand: &Operand| Some(self.selector(operand, bytes).1);
        Case::first_match(self.cases, in_file, locate)
    }

    /// An item that never moves, and as many of its bytes as there are.
    #[inline]
    pub fn selector<'a>(&self, operand: &Operand, bytes: &'a [u8]) -> (&'static Node, &'a [u8]) {
        let selector = self.records[operand.record as usize].node(operand.item);
        let rest = bytes.get(selector.offset as usize..).unwrap_or_default();
        (selector, &rest[..rest.len().min(selector.len as usize)])
    }

    /// The items by which a record's type is told.
    pub fn selectors(&self) -> impl Iterator<Item = &'static Operand> {
        self.cases.iter().flat_map(|case| case.predicate.operands())
    }

    fn selector_error(&self, fault: Fault, bytes: &[u8]) -> Error {
        match self.selectors().next().map(|operand| self.selector(operand, bytes)) {
            Some((selector, field)) => selector.error(fault, field),
            None => Error::new(Fault::NoTypeHere),
        }
    }

    /// Refuses a record that `AnyRecord` has no variant for.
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
        if self.choose(record.bytes, record.in_file)? == record.kind {
            Ok(())
        } else {
            Err(self.selector_error(Fault::OtherRecordType, record.bytes))
        }
    }

    /// Refuses a record that would have another type or alternative at this place in a file.
    pub fn check_place(&self, record: &Fitted<'_>, in_file: InFile) -> Result<(), Error> {
        let (schema, mut bytes) = (self.records[record.kind], record.bytes);
        let misplaced = |node: &'static Node| node.error(Fault::Misplaced, &[]);
        if self.choose(bytes, in_file).ok() != Some(record.kind) {
            return Err(misplaced(schema.root()));
        }
        let enter = |place: &Place, bytes: &[u8]| {
            let is_chosen = has_rules(place) && place.is_chosen(bytes);
            if is_chosen && !place.in_file(in_file).is_chosen(bytes) {
                return Err(misplaced(place.node()));
            }
            Ok(is_chosen)
        };
        self.root(record).walk(&mut bytes, &enter, &mut |_, _| Ok(()))
    }

    /// Calls `found` with each rule that chooses this record's type, or an alternative that it has. The error is the
    /// first of [`Place::chosen_alternative`].
    pub fn matched_rules(
        &self,
        record: &Fitted<'_>,
        found: &mut impl FnMut(u32),
    ) -> Result<(), Error> {
        let bytes = record.bytes;
        if let Some(case) = self.matched_case(bytes, record.in_file).filter(|case| !case.is_implied)
        {
            found(case.rule);
        }
        if self.records[record.kind].root().has(Node::HOLDS_CASES) {
            rules_under(&self.root(record), bytes, found)?;
        }
        Ok(())
    }

    /// One whole record, perhaps padded up to the longest type.
    #[inline(always)]
    pub fn checked<'a>(&self, bytes: &'a [u8]) -> Result<Fitted<'a>, Error> {
        let kind = self.choose(bytes, InFile::default())?;
        let len = self.records[kind].live_len(bytes)?;
        if (len..=self.longest()).contains(&bytes.len()) {
            Ok(Fitted::new(kind, &bytes[..len]))
        } else {
            Err(self.records[kind].root().wrong_length(len, bytes.len()))
        }
    }
}

impl Place {
    /// Sees that each REDEFINES set in this group has a [chosen alternative](Self::chosen_alternative).
    #[inline]
    pub fn check_alternatives(&self, bytes: &[u8]) -> Result<(), Error> {
        if self.node().has(Node::HOLDS_CASES) {
            rules_under(self, bytes, &mut |_| {})
        } else {
            Ok(())
        }
    }
}

/// Of each REDEFINES set it looks only at the chosen item, so its time does not grow with their number.
fn rules_under(group: &Place, bytes: &[u8], found: &mut impl FnMut(u32)) -> Result<(), Error> {
    let (schema, mut index) = (group.schema, group.index + 1);
    while index < group.node().end {
        let node = schema.node(index);
        let (mut chosen, mut rule, mut next) = (index, None, node.end);
        if node.first_alternative.is_some() {
            let first = group.child(bytes, index);
            match first.matched_case(bytes) {
                Some(case) => (chosen, rule) = (case.item, (!case.is_implied).then_some(case.rule)),
                None => first.allow_unmatched(bytes)?,
            }
            next = match node.cases.first().and_then(|case| case.table) {
                Some(table) => table.after_set,
                None => {
                    schema.alternatives(index).last().map_or(next, |last| schema.node(last).end)
                }
            };
        }
        let item = schema.node(chosen);
        if let Some(rule) = rule
            && (item.counter().is_none() || group.child(bytes, chosen).count(bytes) > 0)
        {
            found(rule);
        }
        if item.has(Node::HOLDS_CASES) {
            for occurrence in group.child(bytes, chosen).occurrences(bytes) {
                rules_under(&occurrence, bytes, found)?;
            }
        }
        index = next;
    }
    Ok(())
}

fn has_rules(place: &Place) -> bool {
    place.schema.is_ruled(place.index) || place.node().has(Node::HOLDS_CASES)
}

/// The bits of [`Catalog::asks`], as a type.
pub struct Asks<const BITS: u8>;

/// A bound that makes `AnyRecord::from_bytes` a compile error where it cannot know the answer.
#[diagnostic::on_unimplemented(
    message = "the `when` rules use FIRST, LAST or LENGTH, and one record's bytes have no file to ask",
    note = "use `AnyRecord::reader` or `AnyRecord::records`, or the `from_bytes` of the record's own type"
)]
pub trait NeedsNoFile {}

impl NeedsNoFile for &Asks<0> {}
