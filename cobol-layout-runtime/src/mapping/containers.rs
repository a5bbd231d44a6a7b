//! `Option`, `Vec` and arrays as struct fields.

use super::encoder::Pass;
use super::{Encoder, Mapped, Shape, Site};
use crate::Error;
use crate::codec::Value;
use crate::error::Fault;
use crate::schema::Node;
use std::vec::Vec;

fn is_blank(node: &Node, field: &[u8]) -> bool {
    match node.format.read(field) {
        Ok(Value::Text(text)) => text.is_empty(),
        other => other == Err(Fault::Blank),
    }
}

/// `None` is a blank item, or one in an alternative that the record does not use.
impl<T: Mapped> Mapped for Option<T> {
    const SHAPE: Shape = Shape::Optional(&T::SHAPE);

    fn decode_item(site: &Site, bytes: &[u8]) -> Result<Self, Error> {
        if !site.is_used(bytes) {
            return Ok(None);
        }
        if site.is_table() || !site.read(bytes, |node, field| Ok(is_blank(node, field)))? {
            return T::decode_item(site, bytes).map(Some);
        }
        // A level 88 can give spaces a meaning.
        Ok(matches!(T::SHAPE, Shape::Conditions { .. } | Shape::Flag)
            .then(|| T::decode_item(site, bytes).ok())
            .flatten())
    }

    fn encode_item(&self, site: &Site, encoder: &mut Encoder) -> Result<(), Error> {
        match self {
            Some(value) => value.encode_item(site, encoder),
            None if encoder.pass == Pass::Values || !site.is_used(&encoder.image) => Ok(()),
            None if site.is_table() => Err(site.error(Fault::Conflict, &encoder.image)),
            None => encoder.store(site, Pass::Absences, |node, field| {
                if is_blank(node, field) { Ok(()) } else { node.format.set_blank(field) }
            }),
        }
    }
}

impl<T: Mapped> Mapped for Vec<T> {
    const SHAPE: Shape = Shape::List(&T::SHAPE);

    fn decode_item(site: &Site, bytes: &[u8]) -> Result<Self, Error> {
        let first = site.used_target(bytes)?;
        first.try_count(bytes)?;
        first
            .occurrences(bytes)
            .map(|occurrence| T::decode_item(&site.within(occurrence), bytes))
            .collect()
    }

    fn encode_item(&self, site: &Site, encoder: &mut Encoder) -> Result<(), Error> {
        encode_all(self, site, encoder)
    }
}

impl<T: Mapped, const N: usize> Mapped for [T; N] {
    const SHAPE: Shape = Shape::Array(N, &T::SHAPE);

    fn decode_item(site: &Site, bytes: &[u8]) -> Result<Self, Error> {
        Vec::decode_item(site, bytes)?.try_into().map_err(|_| site.error(Fault::Conflict, bytes))
    }

    fn encode_item(&self, site: &Site, encoder: &mut Encoder) -> Result<(), Error> {
        encode_all(self, site, encoder)
    }
}

fn encode_all<T: Mapped>(values: &[T], site: &Site, encoder: &mut Encoder) -> Result<(), Error> {
    let first = encoder.group(site)?;
    if encoder.pass == Pass::Values {
        if first.node().has(Node::UNKNOWN_VALUE) && values.len() > first.count(&encoder.image) {
            encoder.renewed.push(first.index);
        }
        first.set_count(&mut encoder.image, values.len())?;
    }
    let count = first.count(&encoder.image);
    if count != values.len() {
        return Err(site
            .error(Fault::WrongCount, &encoder.image)
            .with_figures(count, values.len()));
    }
    values.iter().enumerate().try_for_each(|(index, value)| {
        value.encode_item(&site.within(first.nth(&encoder.image, index)), encoder)
    })
}
