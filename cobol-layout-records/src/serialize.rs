//! `Serialize` for records and groups.

use cobol_layout_runtime::Rounding;
use cobol_layout_runtime::internal::{Fault, Format, Hex, Node, Overlay, Place, Value};
use serde::ser::{Error as _, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};

pub fn serialize<G: Overlay + ?Sized, S: Serializer>(
    group: &G,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let (place, bytes) = (G::place(group), G::backing(group));
    place
        .check_alternatives(bytes)
        .and_then(|()| place.check_hidden_values(bytes))
        .map_err(S::Error::custom)?;
    Occurrence(place, bytes).serialize(serializer)
}

struct Occurrence<'a>(Place, &'a [u8]);

impl Serialize for Occurrence<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(place, bytes) = *self;
        if place.is_null(bytes) {
            return serializer.serialize_none();
        }
        if !place.node().has(Node::GROUP) {
            let missing = || {
                S::Error::custom(
                    place.node().error(Fault::CutField, &[]).with_figures(bytes.len(), 0),
                )
            };
            return elementary(
                &place,
                bytes.get(place.range(bytes)).ok_or_else(missing)?,
                serializer,
            );
        }
        let mut map = serializer.serialize_map(Some(place.members(bytes).count()))?;
        for member in place.members(bytes) {
            match member.node().occurs {
                Some(_) => map.serialize_entry(member.node().key, &Occurrences(member, bytes))?,
                None => map.serialize_entry(member.node().key, &Self(member, bytes))?,
            }
        }
        map.end()
    }
}

struct Occurrences<'a>(Place, &'a [u8]);

impl Serialize for Occurrences<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list =
            serializer.serialize_seq(Some(self.0.try_count(self.1).map_err(S::Error::custom)?))?;
        for place in self.0.occurrences(self.1) {
            list.serialize_element(&Occurrence(place, self.1))?;
        }
        list.end()
    }
}

fn elementary<S: Serializer>(
    place: &Place,
    field: &[u8],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let node = place.node();
    let invalid = |fault| Err(S::Error::custom(node.error(fault, field)));
    match node.format.read(field) {
        Ok(Value::Text(text))
            if text.is_valid() && place.schema.ends_in_hidden_number(place.index) =>
        {
            text.with_low_values().serialize(serializer)
        }
        Ok(Value::Text(text)) if text.is_valid() => text.serialize(serializer),
        Ok(Value::Text(_)) => invalid(Fault::InvalidText),
        Ok(Value::Number(number))
            if matches!(node.format, Format::Float(_) | Format::ExternalFloat(_)) =>
        {
            serializer.serialize_f64(number.to_float())
        }
        Ok(Value::Number(number)) => match number.scaled_at(0, Rounding::Prohibited) {
            Ok(whole) if number.scale == 0 => match i64::try_from(whole) {
                Ok(small) => serializer.serialize_i64(small),
                // JSON's readers, serde_json among them, take a longer integer for a float.
                Err(_) if u64::try_from(whole).is_err() && serializer.is_human_readable() => {
                    serializer.collect_str(&number)
                }
                Err(_) => serializer.serialize_i128(whole),
            },
            _ => serializer.collect_str(&number),
        },
        Ok(Value::Bytes(bytes)) => serializer.collect_str(&format_args!("{:#}", Hex(bytes))),
        Ok(Value::Date(date)) => date.serialize(serializer),
        Ok(Value::Timestamp(timestamp)) => timestamp.serialize(serializer),
        Err(Fault::Blank) => serializer.serialize_none(),
        Err(fault) => invalid(fault),
    }
}
