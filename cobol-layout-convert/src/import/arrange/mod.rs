//! Putting records in order by their numbers, among those of the base.

mod families;

use super::SORT_MEMORY;
use super::base::{Absent, Base, MISFIT};
use super::records::{Position, RecordEncoder};
use super::refusal::Refusal;
use crate::records::shape::Shape;
use crate::records::spooled::Spooled;
use crate::records::writer::{RecordWriter, edited_body};
use crate::sort::{Sorter, take};
use crate::{Converter, Error};
use cobol_layout_records::internal::Margins;
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::Fitted;
use families::Families;
use std::io::Write;

/// Makes the error for a row.
type Refuse<'a> = &'a (dyn Fn(u64, Refusal) -> Error + Sync);

/// A record that waits for its turn.
#[derive(Clone, Copy)]
struct Entry<'a> {
    number: u64,
    parent: Option<u64>,
    /// `None` for a record of the base that has no row.
    row: Option<u64>,
    record: Fitted<'a>,
}

impl<'a> Entry<'a> {
    fn write(self, content: &mut Vec<u8>) {
        // Neither a parent nor a row is ever numbered 0.
        content.extend_from_slice(
            [self.parent, self.row].map(|number| number.unwrap_or(0).to_le_bytes()).as_flattened(),
        );
        Spooled { number: self.number, record: self.record, rest: &[] }.write(content);
    }

    fn read(mut content: &'a [u8]) -> Self {
        let [parent, row] = [(); 2]
            .map(|()| Some(u64::from_le_bytes(take(&mut content))).filter(|&number| number != 0));
        let Spooled { number, record, .. } = Spooled::read(content);
        Self { number, parent, row, record }
    }

    fn refuse(self, refuse: Refuse<'_>, why: Refusal) -> Error {
        match self.row {
            Some(row) => refuse(row, why),
            None => Error::Mismatch(format!("record {} of the base: {}", self.number, why.message)),
        }
    }
}

pub(super) struct Arranger<'a> {
    converter: &'a Converter,
    shape: &'a Shape,
    base: Option<&'a Base>,
    families: Option<Families<'a>>,
    sorter: Sorter,
}

impl<'a> Arranger<'a> {
    /// Tables give their records by number, and that is their order unless a new one can belong further up.
    pub fn if_needed(
        converter: &'a Converter,
        encoder: &'a RecordEncoder,
    ) -> Result<Option<Self>, Error> {
        let (shape, base) = (&encoder.shape, encoder.base.as_ref());
        let has_new_numbers = encoder.joins_tables || base.is_some_and(|base| base.keys.is_none());
        let families =
            if has_new_numbers { Families::if_needed(converter, shape, base)? } else { None };
        let is_needed = base.is_some() || families.is_some();
        Ok(is_needed.then(|| Self {
            converter,
            shape,
            base,
            families,
            sorter: Sorter::new(SORT_MEMORY),
        }))
    }

    pub fn add(
        &mut self,
        row: u64,
        Position { number, parent }: Position,
        record: Fitted<'_>,
    ) -> Result<(), Error> {
        let entry = Entry { number: number.unwrap_or(u64::MAX), parent, row: Some(row), record };
        if let Some(families) = &mut self.families {
            families.count(self.shape.type_of(&record));
        }
        self.sorter.push(&entry.number.to_be_bytes(), |content| entry.write(content))
    }

    /// Returns how many records of the base it has kept that have no row.
    pub fn write(
        self,
        frames: &mut RecordWriter<impl Write>,
        refuse: Refuse<'_>,
    ) -> Result<u64, Error> {
        let Self { converter, base, families, sorter, .. } = self;
        let (mut original, mut body) = (Vec::new(), Vec::new());
        let mut write = |entry: Entry<'_>| {
            let written =
                match base.map(|base| base.get(entry.number, &mut original)).transpose()?.flatten()
                {
                    Some(old) if entry.record.kind == MISFIT => frames.write_whole(old.rest),
                    Some(old) if old.record.kind != MISFIT => {
                        let (prefix, old_body) = old
                            .rest
                            .split_at(converter.file_format.prefix_len().min(old.rest.len()));
                        let body =
                            edited_body(old_body, old.record.bytes, entry.record.bytes, &mut body);
                        frames.write_within(entry.record, Margins { prefix, body })
                    }
                    _ => frames.write(entry.record),
                };
            written.map_err(|error| match error.kind() {
                ErrorKind::Io => crate::error::unwritten(error),
                _ => entry.refuse(refuse, *Refusal::of(error)),
            })
        };
        let Some(mut families) = families else {
            return merge(converter, sorter, base, refuse, &mut write);
        };
        let kept = merge(converter, sorter, base, refuse, &mut |entry| families.add(entry))?;
        families.write(refuse, &mut write).map(|()| kept)
    }
}

/// Visits the rows' records by number, and between them those that only the base has. Returns how many those are.
fn merge(
    converter: &Converter,
    rows: Sorter,
    base: Option<&Base>,
    refuse: Refuse<'_>,
    visit: &mut dyn FnMut(Entry<'_>) -> Result<(), Error>,
) -> Result<u64, Error> {
    let (mut rows, mut last, mut kept, mut content) = (rows.finish()?, 0, 0, Vec::new());
    loop {
        rows.advance()?;
        let entry = rows.current().map(|(_, content)| Entry::read(content));
        let next = entry.map_or(u64::MAX, |entry| entry.number);
        if let Some(base) = base.filter(|_| converter.storing.absent != Some(Absent::Drop)) {
            for number in last + 1..next.min(base.count + 1) {
                let Some(Spooled { record, .. }) = base.get(number, &mut content)? else {
                    continue;
                };
                if converter.storing.absent.is_none() {
                    let [keep, drop] = ["keep", "drop"]
                        .map(|word| converter.spelling().with_value("absent", word));
                    return Err(Error::Mismatch(format!(
                        "record {number} of the base has no row; {keep} writes such records as they are, and {drop} \
                         leaves them out"
                    )));
                }
                visit(Entry { number, parent: None, row: None, record })?;
                kept += 1;
            }
        }
        let Some(entry) = entry else { return Ok(kept) };
        if entry.number == last {
            return Err(entry.refuse(
                refuse,
                *Refusal::new(format!("an earlier row is for the same record, number {last}")),
            ));
        }
        visit(entry)?;
        last = entry.number.min(u64::MAX - 1);
    }
}
