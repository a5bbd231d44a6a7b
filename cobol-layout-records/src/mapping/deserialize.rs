//! `derive(Deserialize)`. The input becomes a tree, which is then stored as a derived struct would
//! be, so the order of its keys does not matter.

use super::encoder::Pass;
use super::tree::Tree;
use super::{Encoder, ItemPath, Mapped, PlainRecord, Shape, Spot, containers};
use crate::store::{Scalar, store_usual_text};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::inlined::{self, Codecs, has};
use cobol_layout_runtime::internal::{
    Claim, Fault, Format, Node, Number, Overlay, Place, exact_float,
};
use serde::{Deserialize, Deserializer, de};
use std::borrow::Cow;
use std::vec::Vec;

/// The bytes of a record or a group. `store_plainly` is the macro's, and has a call for each item.
#[inline]
pub fn deserialize<'de, G: Overlay + ?Sized, D: Deserializer<'de>>(
    deserializer: D,
    store_plainly: impl FnOnce(&Tree<'de>, &mut PlainRecord) -> Option<()>,
) -> Result<Vec<u8>, D::Error> {
    let tree = Tree::deserialize(deserializer)?;
    let plainly = || {
        let mut record = PlainRecord::new(G::SCHEMA)?;
        store_plainly(&tree, &mut record)?;
        record.finish(G::SCHEMA)
    };
    plainly()
        .map_or_else(|| Encoder::new(G::SCHEMA).run_on(G::INDEX, &tree), Ok)
        .map_err(|error| de::Error::custom(format_args!("{error:#}")))
}

/// The calls that the macro makes. Each may only decline.
impl Tree<'_> {
    #[inline(always)]
    pub fn has_members(&self, count: usize) -> Option<()> {
        matches!(self, Self::Map(entries) if entries.len() == count).then_some(())
    }

    /// `order` is where the key stands in the copybook, and so in most input.
    #[inline(always)]
    pub fn member(&self, order: usize, key: &str) -> Option<&Self> {
        let Self::Map(entries) = self else { return None };
        match entries.get(order) {
            Some((own, value)) if own == key => Some(value),
            _ => find(entries, key),
        }
    }

    #[inline]
    pub fn occurrences<G: Overlay + ?Sized, const INDEX: u32>(
        &self,
        displacement: usize,
        record: &mut PlainRecord,
    ) -> Option<core::iter::Enumerate<core::slice::Iter<'_, Self>>> {
        let Self::List(elements) = self else { return None };
        record.store_table(Spot::at(G::SCHEMA, INDEX, displacement), elements.len())?;
        Some(elements.iter().enumerate())
    }

    #[inline]
    pub fn store<G: Overlay + ?Sized, const INDEX: u32, const INLINED: Codecs>(
        &self,
        displacement: usize,
        record: &mut PlainRecord,
    ) -> Option<()> {
        let store = |(tree, displacement): (&Self, usize), record: &mut PlainRecord| {
            let spot = Spot::at(G::SCHEMA, INDEX, displacement);
            match tree {
                Self::Text(text) => record.store_changed(
                    spot,
                    Scalar::Text(text).says_padding(),
                    #[inline(always)]
                    |format, field| store_usual_text::<INLINED>(format, field, text),
                ),
                Self::Number(number) => record.store_changed(
                    spot,
                    false,
                    #[inline(always)]
                    |format, field| format.try_set_number_inline::<INLINED>(field, *number).ok(),
                ),
                Self::Float(float) => match spot.node().format {
                    Format::Float(codec)
                        if const { has(INLINED, inlined::FLOAT) }
                            && !spot.node().has(Node::IN_SET) =>
                    {
                        record.store(spot, |_, field| codec.try_set_as_printed(field, *float).ok())
                    }
                    ref format => store_any(float_digits(*float, format), spot, record),
                },
                Self::Null => store_null(spot, record),
                Self::List(_) | Self::Map(_) => None,
            }
        };
        super::apart(store, (self, displacement), record)
    }
}

fn find<'a, 'de>(entries: &'a [(Cow<'de, str>, Tree<'de>)], key: &str) -> Option<&'a Tree<'de>> {
    entries.iter().find(|(own, _)| own == key).map(|(_, value)| value)
}

/// One copy for all formats, which keeps each field's code small.
#[inline(never)]
fn store_any(value: Scalar<'_>, spot: Spot, record: &mut PlainRecord) -> Option<()> {
    record.store_value::<{ inlined::NONE }>(spot, value)
}

#[inline(never)]
fn store_null(spot: Spot, record: &mut PlainRecord) -> Option<()> {
    None::<Tree<'_>>.encode_plain::<{ inlined::NONE }>(spot, record)
}

impl Mapped for Tree<'_> {
    const SHAPE: Shape = Shape::Unknown;

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        Err(path.error(Fault::WrongKindOfValue, bytes))
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        let place = encoder.group(path)?;
        let refuse = |fault| place.node().error(fault, &[]);
        match (self, place.node().format) {
            (Self::List(elements), _) if path.is_table() => {
                containers::encode_all(elements, path, encoder)
            }
            _ if path.is_table() => Err(refuse(Fault::WrongKindOfValue)),
            (Self::Map(entries), _) if place.node().has(Node::GROUP) => {
                encode_members(entries, place, encoder)
            }
            _ if place.node().has(Node::GROUP) => Err(refuse(Fault::WrongKindOfValue)),
            (Self::Null, _) => None::<Self>.encode_item(path, encoder),
            (Self::Text(text), _) => encoder.store_value(path, Scalar::Text(text)),
            (Self::Number(number), _) => encoder.store_value(path, Scalar::Number(*number)),
            (Self::Float(float), format) => {
                encoder.store_value(path, float_digits(*float, &format))
            }
            (Self::List(_) | Self::Map(_), _) => Err(refuse(Fault::WrongKindOfValue)),
        }
    }
}

/// The input had decimal digits, which its parser has turned into this float.
fn float_digits(float: f64, format: &Format) -> Scalar<'static> {
    let digits = match format.digits() {
        Some(digits) => exact_float(float, digits.scale.max(0).into()),
        None => Number::from_float(float).ok_or(Fault::NotFinite),
    };
    digits.map_or_else(Scalar::Unusable, Scalar::Number)
}

fn encode_members(
    entries: &[(Cow<'_, str>, Tree<'_>)],
    group: Place,
    encoder: &mut Encoder,
) -> Result<(), Error> {
    let schema = group.schema;
    for (key, value) in entries {
        let unknown = || group.node().error(Fault::UnknownKey, &[]).caused_by(key.as_ref().into());
        let member = schema
            .reachable(group.index)
            .find(|&item| !key.is_empty() && schema.node(item).key == key)
            .ok_or_else(unknown)?;
        let place = group.child(&encoder.expanded, member);
        if encoder.pass == Pass::Verify && schema.is_ruled(member) {
            place.verify(&encoder.expanded, Claim::Chosen)?;
        }
        let steps: &[u32] = if place.node().occurs.is_some() { &[0, 0] } else { &[0] };
        value.encode_item(&ItemPath::field(place, steps, 0, false), encoder)?;
    }

    if encoder.pass == Pass::Verify {
        group.check_alternatives(&encoder.expanded)?;
    }
    let is_keyed = |&item: &u32| !schema.node(item).key.is_empty();
    if encoder.pass != Pass::Values
        && entries.len() < schema.reachable(group.index).filter(is_keyed).count()
    {
        encode_missing(entries, group, encoder)?;
    }
    Ok(())
}

/// A field with no key keeps its VALUE, or else is null, or else is worked out. Any other would be an invented zero.
fn encode_missing(
    entries: &[(Cow<'_, str>, Tree<'_>)],
    group: Place,
    encoder: &mut Encoder,
) -> Result<(), Error> {
    let schema = group.schema;
    let has_key = |item: u32| entries.iter().any(|(key, _)| key == schema.node(item).key);
    let has_given_rival = |item: u32| {
        let rivals = schema
            .node(item)
            .first_alternative
            .into_iter()
            .flat_map(|first| schema.alternatives(first));
        let mut given = schema.reachable(group.index).filter(|&member| has_key(member));
        let rivals: Vec<u32> = rivals.filter(|&rival| rival != item).collect();
        given.any(|member| schema.lineage(member).any(|outer| rivals.contains(&outer)))
    };
    let is_missing = |member: &Place| {
        !has_key(member.index)
            && !schema
                .lineage(member.index)
                .take_while(|&item| item != group.index)
                .any(has_given_rival)
    };

    let missing: Vec<Place> = group.members(&encoder.expanded).filter(is_missing).collect();
    let missing: Vec<Place> =
        missing.iter().flat_map(|first| first.occurrences(&encoder.expanded)).collect();
    for place in missing {
        let node = place.node();
        if node.has(Node::GROUP) {
            encode_missing(&[], place, encoder)?;
        } else if schema.has_value(place.index)
            || schema.worked_out().any(|item| item == place.index)
        {
            continue;
        } else if node.null_when.is_some() {
            encoder.settle_null(place, Claim::Null)?;
        } else if encoder.pass == Pass::Verify {
            return Err(node.error(Fault::MissingKey, &[]));
        }
    }
    Ok(())
}
