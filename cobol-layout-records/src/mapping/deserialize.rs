//! `derive(Deserialize)`. The input becomes a tree, which is then stored as a derived struct would
//! be, so the order of its keys does not matter.

use super::encoder::Pass;
use super::{Encoder, ItemPath, Mapped, Shape, containers};
use crate::store::Scalar;
use cobol_layout_runtime::internal::{
    Claim, Fault, JSON_NUMBER_KEY, Node, Number, Place, Schema, exact_float,
};
use cobol_layout_runtime::{Error, IntoNumber};
use core::fmt;
use serde::{Deserialize, Deserializer, de};
use std::string::String;
use std::vec::Vec;

/// The bytes of a record or a group.
pub fn deserialize<'de, D: Deserializer<'de>>(
    schema: &'static Schema,
    index: u32,
    deserializer: D,
) -> Result<Vec<u8>, D::Error> {
    Encoder::new(schema)
        .run_on(index, &Tree::deserialize(deserializer)?)
        .map_err(|error| de::Error::custom(format_args!("{error:#}")))
}

enum Tree {
    Null,
    Number(Number),
    Float(f64),
    Text(String),
    List(Vec<Tree>),
    Map(Vec<(String, Tree)>),
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor)
    }
}

struct TreeVisitor;

macro_rules! leaves {
    ($($method:ident($($value:ident: $type:ty)?) => $tree:expr;)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<Tree, E> {
            Ok($tree)
        }
    )*};
}

impl<'de> de::Visitor<'de> for TreeVisitor {
    type Value = Tree;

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
        visit_str(text: &str) => Tree::Text(text.into());
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Tree, D::Error> {
        Tree::deserialize(deserializer)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Tree, A::Error> {
        core::iter::from_fn(|| list.next_element().transpose())
            .collect::<Result<_, _>>()
            .map(Tree::List)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Tree, A::Error> {
        let mut entries = Vec::new();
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

impl Mapped for Tree {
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
                // The input had decimal digits, which its parser has turned into this float.
                let digits = match format.fixed_point() {
                    Some(codec) => exact_float(*float, codec.digits().scale.max(0).into()),
                    None => Number::from_float(*float).ok_or(Fault::NotFinite),
                };
                encoder.store_value(path, digits.map_or_else(Scalar::Unusable, Scalar::Number))
            }
            (Self::List(_) | Self::Map(_), _) => Err(refuse(Fault::WrongKindOfValue)),
        }
    }
}

fn encode_members(
    entries: &[(String, Tree)],
    group: Place,
    encoder: &mut Encoder,
) -> Result<(), Error> {
    let schema = group.schema;
    for (key, value) in entries {
        let unknown = || group.node().error(Fault::UnknownKey, &[]).caused_by(key.as_str().into());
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
    entries: &[(String, Tree)],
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
