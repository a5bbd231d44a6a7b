//! Matching the bytes that a file gives for a record to a layout.

use super::{Catalog, Fitted, InFile, Node, Place, Schema};
use crate::Error;
use crate::codec::Format;
use crate::error::Fault;
use crate::text::repeat;
use std::vec::Vec;

/// What the bytes beyond a record's layout may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surplus {
    MustBeBlank,
    /// The file pads its records, or the user has given their length.
    Anything,
}

/// Where a record ends, if it stops with the REDEFINES alternative that `when` chooses.
#[derive(Clone, Copy)]
pub struct ChosenEnd {
    pub data: usize,
    /// With the unused occurrences of a table that ends the alternative.
    pub room: usize,
}

impl Catalog {
    /// Cuts or pads a record to its live length.
    #[inline(always)]
    pub fn fit<'a>(
        &self,
        bytes: &'a [u8],
        in_file: InFile,
        surplus: Surplus,
        spare: &'a mut Vec<u8>,
    ) -> Result<Fitted<'a>, Error> {
        let kind = self.choose(bytes, in_file)?;
        let schema = self.records[kind];
        let len = schema.live_len_in(in_file, bytes)?;
        if bytes.len() < len {
            schema.pad(bytes, in_file, len, spare, complete)?;
            return Ok(Fitted { kind, bytes: spare, in_file });
        }
        if surplus == Surplus::MustBeBlank && bytes.len() > schema.max_len() {
            self.check_surplus(schema, bytes)?;
        }
        Ok(Fitted { kind, bytes: &bytes[..len], in_file })
    }

    /// As [`fit`](Self::fit), for bytes whose sender meant to leave out the last items.
    pub fn fit_short<'a>(
        &self,
        bytes: &'a [u8],
        spare: &'a mut Vec<u8>,
    ) -> Result<Fitted<'a>, Error> {
        self.choose_alone(bytes)?;
        self.fit_message(bytes, InFile::default(), Surplus::MustBeBlank, spare)
    }

    /// The same, where the rules may ask for the length.
    #[inline]
    pub fn fit_message<'a>(
        &self,
        bytes: &'a [u8],
        in_file: InFile,
        surplus: Surplus,
        spare: &'a mut Vec<u8>,
    ) -> Result<Fitted<'a>, Error> {
        let kind = self.choose(bytes, in_file)?;
        let len = self.records[kind].live_len_in(in_file, bytes)?;
        if bytes.len() == len {
            return Ok(Fitted { kind, bytes, in_file });
        }
        if bytes.len() > len {
            return self.fit(bytes, in_file, surplus, spare);
        }
        self.records[kind].pad(bytes, in_file, len, spare, |format, field, present| {
            let is_complete = complete(format, field, present);
            if !is_complete && present == 0 {
                format.clear(field);
            }
            is_complete || present == 0
        })?;
        Ok(Fitted { kind, bytes: spare, in_file })
    }

    /// The length of the shortest variable record that a writer makes, with each table at its minimum.
    pub fn shortest(&self) -> usize {
        self.records.iter().map(|schema| schema.least_len(0, true) as usize).min().unwrap_or(0)
    }

    fn check_surplus(&self, schema: &Schema, bytes: &[u8]) -> Result<(), Error> {
        // A program may write each of its record types at the length of the longest.
        let room = if self.cases.is_empty() { schema.max_len() } else { self.longest() };
        if bytes.iter().skip(room).all(|&byte| byte == 0 || byte == schema.encoding.space()) {
            Ok(())
        } else {
            Err(Error::new(Fault::LongRecord).with_figures(room, bytes.len()))
        }
    }
}

impl Schema {
    /// Of all an item's occurrences. If it `ends_record`, the record stops with its chosen alternative.
    fn least_len(&self, index: u32, ends_record: bool) -> u32 {
        let node = self.node(index);
        let ends_record = ends_record && node.occurs.is_none();
        let last = self.children(index).last();
        let last_set = last
            .filter(|&last| ends_record && self.is_ruled(last))
            .and_then(|last| self.node(last).first_alternative);
        let mut len = node.len;
        for child in self.children(index).filter(|&child| !self.node(child).has(Node::IN_SET)) {
            len -= self.node(child).total_len()
                - self.least_len(child, ends_record && Some(child) == last);
        }
        if let Some(first) = last_set {
            let chosen = self.node(first).cases.iter().map(|case| self.least_len(case.item, true));
            let room = node.offset + node.len - self.node(first).offset;
            len -= room - chosen.min().unwrap_or(room);
        }
        match node.occurs {
            Some(occurs) if node.has(Node::SLIDES) => len * occurs.min,
            _ => len * node.max_count(),
        }
    }

    fn pad(
        &'static self,
        short: &[u8],
        in_file: InFile,
        len: usize,
        padded: &mut Vec<u8>,
        complete: fn(&Format, &mut [u8], usize) -> bool,
    ) -> Result<(), Error> {
        padded.clear();
        padded.extend_from_slice(short);
        padded.resize(len, self.encoding.space());
        let enter = |place: &Place, bytes: &[u8]| {
            Ok(place.start() + place.node().total_len() as usize > short.len()
                && place.is_chosen(bytes))
        };
        Place::root(self).in_file(in_file).walk(padded, &enter, &mut |place, padded| {
            let (node, range) = (place.node(), place.range(padded));
            if range.end <= short.len() || node.has(Node::GROUP | Node::FILLER) {
                return Ok(());
            }
            let present = short.get(range.start..).unwrap_or_default();
            // An unpadded VARCHAR has no padding to lose.
            if !node.has(Node::HOLDS_COUNTED)
                && padded
                    .get_mut(range.clone())
                    .is_some_and(|field| complete(&node.format, field, present.len()))
            {
                Ok(())
            } else {
                Err(node
                    .error(Fault::CutField, present)
                    .at(range.start)
                    .with_figures(short.len(), 0))
            }
        })
    }

    /// It follows each group's last item down, since only what ends the record can shorten it.
    pub fn chosen_end(&'static self, in_file: InFile, bytes: &[u8]) -> Result<ChosenEnd, Error> {
        let len = self.live_len_in(in_file, bytes)?;
        let (mut group, mut end) =
            (Place::root(self).in_file(in_file), ChosenEnd { data: len, room: len });
        while group.node().occurs.is_none()
            && let Some(last) = self.children(group.index).last()
        {
            let mut item = group.child(bytes, last);
            if let Some(first) = item.node().first_alternative {
                if !self.is_ruled(last) {
                    break;
                }
                item = group.child(bytes, item.matched_alternative(bytes).unwrap_or(first));
                let room = item.start() + item.node().total_len() as usize;
                end = ChosenEnd { data: room, room };
            }
            if item.node().has(Node::IN_SET) && item.node().counter().is_some() {
                end.data = item.start() + item.try_count(bytes)? * item.node().len as usize;
            }
            group = item;
        }
        Ok(end)
    }

    /// The length of `record` without the blank room that only its other REDEFINES alternatives need.
    pub fn used_len(&'static self, record: &[u8], in_file: InFile) -> usize {
        let (mut group, mut end) = (Place::root(self).in_file(in_file), record.len());
        while group.node().has(Node::HOLDS_CASES) && group.node().occurs.is_none() {
            let Some(last) = group.children(record).filter(|child| child.is_chosen(record)).last()
            else {
                break;
            };
            if last.matched_alternative(record).is_some() {
                end = end.min(last.start() + last.node().total_len() as usize);
            }
            group = last;
        }
        if record[end..].iter().all(|&byte| byte == self.encoding.space()) {
            end
        } else {
            record.len()
        }
    }
}

/// Finishes a field of which only `present` bytes came, if that invents no digit.
fn complete(format: &Format, field: &mut [u8], present: usize) -> bool {
    match format {
        Format::Date(date) => return complete(date.carrier, field, present),
        // A line loses its trailing spaces, but a length cannot be made up.
        Format::Varchar(varchar) => {
            return present >= varchar.length_len.into() && varchar.charset.space().len() == 1;
        }
        _ => {}
    }
    match format.space() {
        Some(space) if present.is_multiple_of(space.len()) => {
            repeat(&mut field[present..], space);
            match format {
                Format::Text(_) => true,
                // Its last characters can be spaces, which a line loses.
                Format::Edited(_) => present == 0 || format.validate(field).is_ok(),
                _ => present == 0,
            }
        }
        _ => present == 0 && format.set_blank(field).is_ok(),
    }
}
