//! `Option`, `Vec` and arrays as struct fields.

use super::encoder::Pass;
use super::{Encoder, ItemPath, Mapped, PlainRecord, Shape, Spot};
use crate::store::{Policy, Scalar, store};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::inlined::Codecs;
use cobol_layout_runtime::internal::{Claim, Fault, Format, Node, Value};
use std::vec::Vec;

#[inline(never)]
fn is_blank(node: &Node, field: &[u8]) -> bool {
    match node.format.read(field) {
        Ok(Value::Text(text)) => text.is_empty() && !matches!(node.format, Format::Varchar(_)),
        other => other == Err(Fault::Blank),
    }
}

fn store_blank<T: Mapped>(node: &Node, field: &mut [u8]) -> Result<(), Fault> {
    // An `Option` in a struct is its author's wish for a blank. A null in someone's input is not.
    let policy = Policy { blanks_packed: !matches!(T::SHAPE, Shape::Unknown), ..Policy::EXACT };
    if is_blank(node, field) {
        Ok(())
    } else {
        store(&node.format, field, Scalar::Null, policy).map(drop)
    }
}

/// `None` is a null or blank item, or one in an alternative that the record does not use.
impl<T: Mapped> Mapped for Option<T> {
    const SHAPE: Shape = Shape::Optional(&T::SHAPE);

    #[inline(always)]
    fn decode_plain<const INLINED: Codecs>(spot: Spot, record: &[u8]) -> Option<Self> {
        if spot.is_table() || matches!(T::SHAPE, Shape::Alternatives(_)) {
            return None;
        }
        let has_conditions =
            matches!(T::SHAPE, Shape::Conditions { .. } | Shape::Variants(..) | Shape::Flag);
        let is_absent = || spot.bytes(record).map(|field| is_blank(spot.node(), field));
        // Only text reads well when it is blank.
        if !has_conditions && matches!(spot.node().format, Format::Text(_)) && is_absent()? {
            return Some(None);
        }
        T::decode_plain::<INLINED>(spot, record)
            .map(Some)
            .or_else(|| (!has_conditions && is_absent()?).then_some(None))
    }

    #[inline(always)]
    fn encode_plain<const INLINED: Codecs>(
        &self,
        spot: Spot,
        record: &mut PlainRecord,
    ) -> Option<()> {
        match self {
            Some(value) => value.encode_plain::<INLINED>(spot, record),
            None if spot.is_table() || spot.node().has(Node::IN_SET) => None,
            None => record.store(spot, |node, field| store_blank::<T>(node, field).ok()),
        }
    }

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        if matches!(T::SHAPE, Shape::Alternatives(_)) {
            let is_matched = path.target(bytes).matched_alternative(bytes).is_some();
            return is_matched.then(|| T::decode_item(path, bytes)).transpose();
        }
        if !path.is_used(bytes)? {
            return Ok(None);
        }
        let target = path.target(bytes);
        if target.node().null_when.is_some() {
            return (!target.is_null(bytes)).then(|| T::decode_item(path, bytes)).transpose();
        }
        if path.is_table() || !path.read(bytes, |node, field| Ok(is_blank(node, field)))? {
            return T::decode_item(path, bytes).map(Some);
        }
        // A level 88 can give spaces a meaning.
        Ok(matches!(T::SHAPE, Shape::Conditions { .. } | Shape::Variants(..) | Shape::Flag)
            .then(|| T::decode_item(path, bytes).ok())
            .flatten())
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        match self {
            Some(value) => value.encode_item(path, encoder),
            None if encoder.pass == Pass::Values || !path.is_used(&encoder.expanded)? => Ok(()),
            None if path.target(&encoder.expanded).node().null_when.is_some() => {
                encoder.settle_null(path.target(&encoder.expanded), Claim::Null)
            }
            None if path.is_table() => Err(path.error(Fault::Conflict, &encoder.expanded)),
            None => encoder.store(path, Pass::Absences, store_blank::<T>),
        }
    }
}

impl<T: Mapped> Mapped for Vec<T> {
    const SHAPE: Shape = Shape::List(&T::SHAPE);

    #[inline(always)]
    fn decode_plain<const INLINED: Codecs>(spot: Spot, record: &[u8]) -> Option<Self> {
        if !spot.is_table() {
            return spot.bytes(record)?.iter().map(|&byte| T::from_byte(byte).ok()).collect();
        }
        let mut values = Self::with_capacity(spot.count(record));
        for position in 0..spot.count(record) {
            values.push(T::decode_plain::<INLINED>(spot.occurrence(position), record)?);
        }
        Some(values)
    }

    #[inline(always)]
    fn encode_plain<const INLINED: Codecs>(
        &self,
        spot: Spot,
        record: &mut PlainRecord,
    ) -> Option<()> {
        encode_all_plainly::<T, INLINED>(self, spot, record)
    }

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        if !path.is_table() {
            return path
                .read(bytes, |_, field| field.iter().map(|&byte| T::from_byte(byte)).collect());
        }
        let first = path.used_target(bytes)?;
        first.try_count(bytes)?;
        first
            .occurrences(bytes)
            .map(|occurrence| T::decode_item(&path.within(occurrence), bytes))
            .collect()
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        encode_all(self, path, encoder)
    }
}

impl<T: Mapped, const N: usize> Mapped for [T; N] {
    const SHAPE: Shape = Shape::Array(N, &T::SHAPE);

    #[inline(always)]
    fn decode_plain<const INLINED: Codecs>(spot: Spot, record: &[u8]) -> Option<Self> {
        Vec::decode_plain::<INLINED>(spot, record)?.try_into().ok()
    }

    #[inline(always)]
    fn encode_plain<const INLINED: Codecs>(
        &self,
        spot: Spot,
        record: &mut PlainRecord,
    ) -> Option<()> {
        encode_all_plainly::<T, INLINED>(self, spot, record)
    }

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        Vec::decode_item(path, bytes)?.try_into().map_err(|_| path.error(Fault::Conflict, bytes))
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        encode_all(self, path, encoder)
    }
}

#[inline(always)]
pub(super) fn encode_all_plainly<T: Mapped, const INLINED: Codecs>(
    values: &[T],
    spot: Spot,
    record: &mut PlainRecord,
) -> Option<()> {
    if !spot.is_table() {
        return record.store(spot, |_, field| {
            let mut bytes = values.iter().filter_map(T::to_byte);
            let is_filled =
                field.iter_mut().all(|byte| bytes.next().map(|new| *byte = new).is_some());
            (is_filled && values.len() == field.len()).then_some(())
        });
    }
    record.store_table(spot, values.len())?;
    for (position, value) in values.iter().enumerate() {
        value.encode_plain::<INLINED>(spot.occurrence(position), record)?;
    }
    Some(())
}

pub(super) fn encode_all<T: Mapped>(
    values: &[T],
    path: &ItemPath,
    encoder: &mut Encoder,
) -> Result<(), Error> {
    if !path.is_table() {
        let bytes: Vec<u8> = values.iter().filter_map(T::to_byte).collect();
        // A list of bytes can stand for an item of any kind.
        let write = |_: &Node, field: &mut [u8]| {
            store(&Format::Bytes, field, Scalar::Bytes(&bytes), Policy::EXACT).map(drop)
        };
        encoder.count_bytes(path, bytes.len())?;
        return encoder.store(path, Pass::Values, write);
    }
    let first = encoder.group(path)?;
    if encoder.pass == Pass::Values {
        if first.node().has(Node::UNKNOWN_VALUE) && values.len() > first.count(&encoder.expanded) {
            encoder.renewed.push(first.index);
        }
        first.set_count(&mut encoder.expanded, values.len())?;
    }
    first.verify(&encoder.expanded, Claim::Count(values.len()))?;
    for (index, value) in values.iter().enumerate() {
        value.encode_item(&path.within(first.nth(&encoder.expanded, index)), encoder)?;
    }
    Ok(())
}
