//! `derive(Deserialize)`. The input becomes a tree, which is then stored as a derived struct would
//! be, so the order of its keys does not matter.

use super::encoder::Pass;
use super::{Encoder, ItemPath, Mapped, PlainRecord, Shape, Spot, containers};
use crate::store::{Policy, Scalar, store};
use cobol_layout_runtime::internal::{
    Claim, Fault, Format, JSON_NUMBER_KEY, Node, Number, Place, Schema, exact_float,
};
use cobol_layout_runtime::{Error, IntoNumber};
use core::fmt;
use serde::{Deserialize, Deserializer, de};
use std::borrow::Cow;
use std::vec::Vec;

/// The bytes of a record or a group.
pub fn deserialize<'de, D: Deserializer<'de>>(
    schema: &'static Schema,
    index: u32,
    deserializer: D,
) -> Result<Vec<u8>, D::Error> {
    let tree = Tree::deserialize(deserializer)?;
    let plainly = || {
        let mut record = PlainRecord::new(schema).filter(|_| index == 0)?;
        tree.encode_plain(Spot::root(schema), &mut record)?;
        record.finish(schema)
    };
    plainly()
        .map_or_else(|| Encoder::new(schema).run_on(index, &tree), Ok)
        .map_err(|error| de::Error::custom(format_args!("{error:#}")))
}

/// It borrows what text it can from the input.
enum Tree<'a> {
    Null,
    Number(Number),
    Float(f64),
    Text(Cow<'a, str>),
    List(Vec<Self>),
    Map(Vec<(Cow<'a, str>, Self)>),
}

impl<'de> Deserialize<'de> for Tree<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor)
    }
}

struct TreeVisitor;

macro_rules! leaves {
    ($($method:ident($($value:ident: $type:ty)?) => $tree:expr;)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<Tree<'de>,  E> {
            Ok($tree)
        }
    )*};
}

impl<'de> de::Visitor<'de> for TreeVisitor {
    type Value = Tree<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map, a list, a string, a number or null")
    }

    leaves! {
        visit_unit() => Tree::Null;
        visit_none() => Tree::Null;
        visit_i64(whole: i64) => Tree::Number(whole.into_number());
        visit_u64(whole: u64) => Tree::Number(whole.into_number());
        visit_i128(whole: i128) => Tree::Number(whole.into_number());
        visit_u128(whole: u128) => Tree::Number(whole.into_number());
        visit_f64(float: f64) => Tree::Float(float);
        visit_str(text: &str) => Tree::Text(Cow::Owned(text.into()));
        visit_borrowed_str(text: &'de str) => Tree::Text(text.into());
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Tree<'de>, D::Error> {
        Tree::deserialize(deserializer)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Tree<'de>, A::Error> {
        core::iter::from_fn(|| list.next_element().transpose())
            .collect::<Result<_, _>>()
            .map(Tree::List)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Tree<'de>, A::Error> {
        let mut entries = Vec::with_capacity(8);
        while let Some(entry) = map.next_entry()? {
            match entry {
                (Tree::Text(key), Tree::Text(digits)) if key == JSON_NUMBER_KEY => {
                    return Number::parse(digits.as_bytes())
                        .map(Tree::Number)
                        .map_err(|fault| de::Error::custom(Error::new(fault)));
                }
                (Tree::Text(key), value) => entries.push((key, value)),
                _ => return Err(de::Error::custom("a key must be a string")),
            }
        }
        Ok(Tree::Map(entries))
    }
}

impl Mapped for Tree<'_> {
    const SHAPE: Shape = Shape::Unknown;

    fn encode_plain(&self, spot: Spot, record: &mut PlainRecord) -> Option<()> {
        let value = match (self, spot.is_table(), spot.node().has(Node::GROUP)) {
            (Self::List(elements), true, _) => {
                return containers::encode_all_plainly(elements, spot, record);
            }
            (Self::Map(entries), false, true) => {
                return encode_members_plainly(entries, spot, record);
            }
            (Self::Text(text), false, false) => Scalar::Text(text),
            (Self::Number(number), false, false) => Scalar::Number(*number),
            (Self::Float(float), false, false) => float_digits(*float, &spot.node().format),
            (Self::Null, false, false) => return None::<Self>.encode_plain(spot, record),
            _ => return None,
        };
        record.store(spot, |node, field| store(&node.format, field, value, Policy::EXACT).map(drop))
    }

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

/// For a map that has each key of its group, and no other.
fn encode_members_plainly(
    entries: &[(Cow<'_, str>, Tree<'_>)],
    group: Spot,
    record: &mut PlainRecord,
) -> Option<()> {
    let (schema, mut count) = (group.schema, 0);
    for member in schema.reachable(group.index()) {
        let node = schema.node(member);
        if node.key.is_empty() || schema.is_redefinition(member) {
            continue;
        }
        let is_own = |(key, _): &&(Cow<'_, str>, Tree<'_>)| key == node.key;
        let (_, value) =
            entries.get(count).filter(is_own).or_else(|| entries.iter().find(is_own))?;
        value.encode_plain(group.child(member), record)?;
        count += 1;
    }
    (count == entries.len()).then_some(())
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
