//! `Serialize` for records and groups.

use cobol_layout_runtime::internal::inlined::{self, Codecs, has};
use cobol_layout_runtime::internal::{
    Digits, Fault, Format, Hex, Node, Number, Overlay, Place, Value, serialize_bcd,
};
use cobol_layout_runtime::{Field, Text, Timestamp, kind};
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

/// One key of a group that has no REDEFINES among its own items. The macro emits a call for each.
#[inline]
pub fn serialize_member<
    G: Overlay + ?Sized,
    M: SerializeMap,
    const INDEX: u32,
    const INLINED: Codecs,
>(
    group: &G,
    map: &mut M,
) -> Result<(), M::Error> {
    struct Value<'a, G: ?Sized, const INDEX: u32, const INLINED: Codecs>(&'a G);

    impl<G: Overlay + ?Sized, const INDEX: u32, const INLINED: Codecs> Serialize
        for Value<'_, G, INDEX, INLINED>
    {
        #[inline]
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let (field, node) = (Field::<G, kind::Compound>::new(INDEX), G::SCHEMA.node(INDEX));
            if const { G::SCHEMA.node(INDEX).occurs.is_some() } {
                Occurrences(field.place(self.0), G::backing(self.0)).serialize(serializer)
            } else if const {
                G::SCHEMA.node(INDEX).has(Node::GROUP | Node::MOVES | Node::HOLDS_COUNTED)
                    || G::SCHEMA.node(INDEX).null_when.is_some()
            } {
                Occurrence(field.place(self.0), G::backing(self.0)).serialize(serializer)
            } else {
                elementary::<S, INLINED>(node, false, field.bytes(self.0), serializer)
            }
        }
    }

    map.serialize_entry(G::SCHEMA.node(INDEX).key, &Value::<G, INDEX, INLINED>(group))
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
            let keeps_low_values = place.schema.ends_in_hidden_number(place.index);
            return elementary::<S, { inlined::ALL }>(
                place.node(),
                keeps_low_values,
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

#[cfg_attr(not(debug_assertions), inline(always))]
fn elementary<S: Serializer, const INLINED: Codecs>(
    node: &'static Node,
    keeps_low_values: bool,
    field: &[u8],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if let Some(Digits { scale: places @ 1..16, .. }) = node.format.digits()
        && let Some((bcd, negative)) = node.format.read_bcd::<INLINED>(field)
    {
        return serialize_bcd(bcd, negative, places as usize, serializer);
    }
    let invalid = |fault| Err(S::Error::custom(node.error(fault, field)));
    // No item has more than 38 digits.
    let whole = |number: Number| {
        if number.negative { -(number.magnitude as i128) } else { number.magnitude as i128 }
    };
    let value = match &node.format {
        Format::Text(format) => Ok(Value::Text(Text::new(field, format.charset))),
        Format::Float(codec) => {
            return codec
                .read_as_printed(field)
                .map_or_else(invalid, |float| serializer.serialize_f64(float));
        }
        Format::ExternalFloat(_) => match node.format.read_float_inline::<INLINED>(field) {
            Ok(float) => return serializer.serialize_f64(float),
            Err(fault) => Err(fault),
        },
        Format::Date(date) if const { has(INLINED, inlined::DATE) } => {
            let value = |moment: Timestamp| {
                if date.has_time() { Value::Timestamp(moment) } else { Value::Date(moment.date()) }
            };
            date.read_inline::<INLINED>(field).map(value)
        }
        Format::Varchar(varchar) if const { has(INLINED, inlined::VARCHAR) } => {
            varchar.read(field).map(Value::Text)
        }
        Format::Date(_) | Format::Varchar(_) | Format::Bytes => node.format.read_shared(field),
        format => format.read_number_inline::<INLINED>(field).map(Value::Number),
    };
    match value {
        Ok(Value::Text(text)) => {
            let text = if keeps_low_values { text.with_low_values() } else { text };
            match text.write_to(&mut [0; 256]) {
                Some(short) => serializer.serialize_str(short),
                None if text.is_valid() => serializer.collect_str(&text),
                None => invalid(Fault::InvalidText),
            }
        }
        Ok(Value::Number(number)) if number.scale == 0 => match i64::try_from(whole(number)) {
            Ok(small) => serializer.serialize_i64(small),
            // JSON's readers, serde_json among them, take a longer integer for a float.
            Err(_) if u64::try_from(whole(number)).is_err() && serializer.is_human_readable() => {
                number.serialize(serializer)
            }
            Err(_) => serializer.serialize_i128(whole(number)),
        },
        Ok(Value::Number(number)) => number.serialize(serializer),
        Ok(Value::Bytes(bytes)) => serializer.collect_str(&format_args!("{:#}", Hex(bytes))),
        Ok(Value::Date(date)) => date.serialize(serializer),
        Ok(Value::Timestamp(timestamp)) => timestamp.serialize(serializer),
        Err(Fault::Blank) => serializer.serialize_none(),
        Err(fault) => invalid(fault),
    }
}
