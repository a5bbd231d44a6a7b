//! Writing a file's records, with the totals and the blocks that `fill_totals` and `fill_to` ask for.

use super::totals::Totals;
use crate::job::proof::Proof;
use crate::{Converter, Error};
use cobol_layout_records::internal::{FrameWriter, Margins};
use cobol_layout_runtime::internal::Fitted;
use std::io::Write;

type Written = Result<(), cobol_layout_runtime::Error>;

pub(crate) struct RecordWriter<W> {
    pub frames: FrameWriter<W>,
    filling: Option<Box<Filling>>,
}

struct Filling {
    totals: Option<Totals>,
    fills_totals: bool,
    /// The multiple, and the record that makes it up.
    padding: Option<(u64, Vec<u8>)>,
    count: u64,
    bytes: Vec<u8>,
    body: Vec<u8>,
}

impl Converter {
    /// In an [`Import`](crate::Import) or a [`Rewriter`](crate::Rewriter), works out each field that an
    /// [expectation](Self::expect) equates to a total of the records before it.
    #[must_use]
    pub fn fill_totals(mut self, fills_totals: bool) -> Self {
        self.storing.fills_totals = fills_totals;
        self
    }

    /// In the same, adds records of one character until the file has a multiple of so many. No total counts them.
    #[must_use]
    pub fn fill_to(mut self, records: u64, with: char) -> Self {
        (self.storing.fill_to, self.storing.fill_with) = (Some(records), Some(with));
        self
    }

    pub(crate) fn fills(&self) -> bool {
        self.storing.fills_totals
            || self.storing.fill_to.is_some()
            || self.storing.fill_with.is_some()
    }

    fn padding(&self) -> Result<Option<(u64, Vec<u8>)>, Error> {
        let (catalog, [fill_to, fill_with]) = (
            self.layout.catalog(),
            ["fill_to", "fill_with"].map(|name| self.spelling().name(name)),
        );
        match (self.storing.fill_to, self.storing.fill_with) {
            (None, None) => Ok(None),
            (Some(multiple @ 1..=1_000_000), Some(character)) => {
                let lacking = || {
                    Error::Setting(format!(
                        "the code page has no one byte for the `{character}` of {fill_with}"
                    ))
                };
                let byte = catalog.encoding().page().encode(character).ok_or_else(lacking)?;
                Ok(Some((multiple, vec![byte; self.file_format.stride(catalog)])))
            }
            _ => Err(Error::Setting(format!(
                "{fill_to} takes a number from 1 to 1000000, and goes with {fill_with}"
            ))),
        }
    }
}

impl<W: Write> RecordWriter<W> {
    pub fn plain(frames: FrameWriter<W>) -> Self {
        Self { frames, filling: None }
    }

    /// The converter is one that could read the file.
    pub fn new(frames: FrameWriter<W>, converter: &Converter) -> Result<Self, Error> {
        if !converter.fills() {
            return Ok(Self::plain(frames));
        }
        let (totals, fills_totals) = (Totals::new(converter)?, converter.storing.fills_totals);
        if fills_totals && totals.iter().flat_map(Totals::totalled_fields).next().is_none() {
            let [fill_totals, expect] =
                ["fill_totals", "expect"].map(|name| converter.spelling().name(name));
            return Err(Error::Setting(format!(
                "{fill_totals} needs an {expect} that equates a field to a total, such as `TAIL-COUNT = COUNT(SALE)`"
            )));
        }
        let filling = Filling {
            totals,
            fills_totals,
            padding: converter.padding()?,
            count: 0,
            bytes: Vec::new(),
            body: Vec::new(),
        };
        Ok(Self { frames, filling: Some(Box::new(filling)) })
    }

    #[inline]
    pub fn write(&mut self, record: Fitted<'_>) -> Written {
        if self.filling.is_none() {
            self.frames.write(record)
        } else {
            self.write_within(record, Margins::default())
        }
    }

    pub fn write_within(&mut self, record: Fitted<'_>, mut margins: Margins<'_>) -> Written {
        let Some(filling) = &mut self.filling else {
            return self.frames.write_within(record, margins);
        };
        let Filling { totals, fills_totals, count, bytes, body, .. } = &mut **filling;
        record.bytes.clone_into(bytes);
        // The first record has none before it. What it says of the file is checked, and not worked out.
        if let (Some(totals), true, 1..) = (&mut *totals, *fills_totals, *count) {
            totals.fill(record, *count + 1, bytes)?;
        }
        let filled = Fitted { bytes, ..record };
        let mut own = Margins { prefix: margins.prefix, body: margins.body.take() };
        if filled.bytes != record.bytes {
            own.body = own.body.and_then(|old| edited_body(old, record.bytes, filled.bytes, body));
        }
        self.frames.write_within(filled, own)?;
        *count += 1;
        if let Some(totals) = totals {
            totals.add(&filled, *count);
        }
        Ok(())
    }

    /// For a record that fits no layout.
    pub fn write_whole(&mut self, whole: &[u8]) -> Written {
        if let Some(filling) = &mut self.filling {
            filling.count += 1;
            filling.totals.iter_mut().for_each(Totals::add_misfit);
        }
        self.frames.write_whole(whole)
    }

    /// See [`FrameWriter::write_run`].
    pub fn write_run(
        &mut self,
        records: &[u8],
        len: usize,
    ) -> Result<bool, cobol_layout_runtime::Error> {
        if self.filling.is_some() { Ok(false) } else { self.frames.write_run(records, len) }
    }

    /// Where it has filled anything, it has counted the totals itself, and gives them to the `proof`.
    pub fn finish(&mut self, proof: &mut Proof) -> Written {
        if let Some(filling) = self.filling.take() {
            if let Some((multiple, record)) = &filling.padding {
                (filling.count..filling.count.next_multiple_of(*multiple))
                    .try_for_each(|_| self.frames.write_whole(record))?;
            }
            *proof = filling.totals.map(Totals::finish).unwrap_or_default();
        }
        self.frames.finish()
    }
}

/// What a file had for the record `old`, with the bytes of `new` in their place. `None` if they have no room there.
///
/// A file can have more than a record, such as its padding, or less, such as a line without its last spaces.
pub(crate) fn edited_body<'a>(
    body: &[u8],
    old: &[u8],
    new: &[u8],
    edited: &'a mut Vec<u8>,
) -> Option<&'a [u8]> {
    let shared = body.len().min(new.len());
    if old.len() != new.len() || old[shared..] != new[shared..] {
        return None;
    }
    body.clone_into(edited);
    edited[..shared].copy_from_slice(&new[..shared]);
    Some(edited)
}
