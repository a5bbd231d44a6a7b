//! One field on each side: what it holds, and whether that is the same.

use super::{NEW, OLD};
use crate::items::{ItemId, chosen_place, is_data};
use crate::job::proof::add_exactly;
use cobol_layout_runtime::internal::{
    Catalog, Charset, Encoding, Fault, Format, Hex, Node, Number, Place, UNKNOWN_UNITS, Value,
};
use cobol_layout_runtime::{Text, Timestamp};

/// What one occurrence of a field holds.
#[derive(Clone, Copy)]
pub(super) enum Held<'a> {
    /// The record lacks it.
    Absent,
    Null,
    /// They are the same in every code page, though the character of FF is not.
    HighValues,
    Value(Value<'a>),
    Invalid(&'a [u8]),
}

impl Held<'_> {
    /// As JSON would have it, but for quotes.
    pub fn text(self) -> Option<String> {
        Some(match self {
            Self::Absent | Self::Null => return None,
            Self::HighValues => "HIGH-VALUES".to_owned(),
            Self::Value(Value::Text(text)) if text.chars().any(char::is_control) => {
                return Self::Invalid(text.as_bytes()).text();
            }
            Self::Value(Value::Text(text)) => text.to_string(),
            Self::Value(Value::Number(number)) => number.to_string(),
            Self::Value(Value::Bytes(bytes)) => format!("{:#}", Hex(bytes)),
            Self::Value(Value::Date(date)) => date.to_string(),
            Self::Value(Value::Timestamp(timestamp)) => timestamp.to_string(),
            Self::Invalid(bytes) => format!("X'{:#}'", Hex(bytes)),
        })
    }
}

/// Each side's [`text`](Held::text); or its bytes, if only their padding differs.
pub(super) fn texts(held: [Held<'_>; 2]) -> [Option<String>; 2] {
    match held {
        [Held::Value(Value::Text(old)), Held::Value(Value::Text(new))]
            if old.chars().eq(new.chars()) =>
        {
            [old, new].map(|text| Held::Invalid(text.padded_bytes()).text())
        }
        _ => held.map(Held::text),
    }
}

/// Whether low-values at the end of a text differ from spaces, as they do for a COBOL program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Padding {
    Counts,
    DoesNotCount,
}

/// For bytes that no field describes. They may be text in each side's code page, or a number that has been copied.
pub(super) fn other_data<'a>(
    bytes: [&'a [u8]; 2],
    encodings: [Encoding; 2],
) -> Option<[Held<'a>; 2]> {
    let [old, new] = [OLD, NEW].map(|side| Text::new(bytes[side], encodings[side].charset()));
    let has_data = [OLD, NEW].map(|side| is_data(bytes[side], encodings[side]));
    let is_same = bytes[OLD] == bytes[NEW]
        || has_data == [false; 2]
        || old.decode().eq(new.decode()) && old.is_valid();
    (!is_same).then(|| [old, new].map(|text| Held::Value(Value::Text(text))))
}

pub(super) struct FieldPair {
    pub items: [ItemId; 2],
    pub nodes: [&'static Node; 2],
    /// Those in which the two can be compared. See [`common_formats`].
    pub formats: [Format; 2],
    pub tolerance: Option<Number>,
    /// It has one place in every record, on both sides.
    is_fixed: bool,
    shortcut: Shortcut,
}

/// A quick way to see that two fields are the same. It can only decline.
enum Shortcut {
    SameBytes,
    /// They have one scale.
    SameUnits,
    /// For each old byte, the new one of the same character.
    SameCharacters(Box<[Option<u8>; 256]>),
    None,
}

/// What only one side knows to be a date is compared as it is stored, and so is what only one calls bytes.
fn common_formats([old, new]: [Format; 2]) -> [Format; 2] {
    match (old, new) {
        (Format::Bytes, _) | (_, Format::Bytes) => [Format::Bytes; 2],
        (Format::Date(_), Format::Date(_)) => [old, new],
        (Format::Date(date), _) => [*date.carrier, new],
        (_, Format::Date(date)) => [old, *date.carrier],
        _ => [old, new],
    }
}

impl FieldPair {
    pub fn new(catalogs: [&Catalog; 2], items: [ItemId; 2]) -> Self {
        let nodes =
            [OLD, NEW].map(|side| catalogs[side].records[items[side].0].node(items[side].1));
        let formats = common_formats(nodes.map(|node| node.format));
        let scales = formats.map(|format| format.digits().map(|digits| digits.scale));
        let shortcut = match formats {
            [old, new] if old == new => Shortcut::SameBytes,
            [Format::Text(old), Format::Text(new)] => match (old.charset, new.charset) {
                (Charset::Page(old), Charset::Page(new))
                    if old.is_single_byte() && new.is_single_byte() =>
                {
                    let same = |byte: usize| {
                        new.page()
                            .encode(old.page().decode(byte as u8)?)
                            .filter(|&own| new.page().decode(own) == old.page().decode(byte as u8))
                            .filter(|&own| own != 0xFF && byte != 0xFF)
                    };
                    Shortcut::SameCharacters(Box::new(std::array::from_fn(same)))
                }
                _ => Shortcut::None,
            },
            _ if scales[OLD].is_some() && scales[OLD] == scales[NEW] => Shortcut::SameUnits,
            _ => Shortcut::None,
        };
        let is_fixed = nodes.iter().all(|node| {
            !node.has(Node::MOVES | Node::IN_SET | Node::HOLDS_COUNTED)
                && node.null_when.is_none()
                && node.occurs.is_none()
        });
        Self { items, nodes, formats, tolerance: None, is_fixed, shortcut }
    }

    #[inline(always)]
    fn fixed_bytes<'a>(&self, side: usize, record: &'a [u8]) -> &'a [u8] {
        &record[self.nodes[side].offset as usize..][..self.nodes[side].len as usize]
    }

    /// False says only that they need a closer look.
    #[inline(always)]
    pub fn is_plainly_same(&self, records: [&[u8]; 2]) -> bool {
        if !self.is_fixed {
            return false;
        }
        let (old, new) = (self.fixed_bytes(OLD, records[OLD]), self.fixed_bytes(NEW, records[NEW]));
        match &self.shortcut {
            Shortcut::SameBytes => old == new,
            Shortcut::SameUnits => {
                let units = self.formats[OLD].read_quickly(old);
                units != UNKNOWN_UNITS && units == self.formats[NEW].read_quickly(new)
            }
            Shortcut::SameCharacters(table) => {
                old.len() == new.len()
                    && old.iter().zip(new).all(|(&old, &new)| table[usize::from(old)] == Some(new))
            }
            Shortcut::None => false,
        }
    }

    /// `scope` is the record or the occurrence that the field is in, if that is there.
    #[inline]
    pub fn read<'a>(&self, side: usize, scope: Option<&Place>, record: &'a [u8]) -> Held<'a> {
        let bytes = if self.is_fixed {
            self.fixed_bytes(side, record)
        } else {
            match scope.and_then(|scope| chosen_place(scope, record, self.items[side].1)) {
                None => return Held::Absent,
                Some(place) if place.is_null(record) => return Held::Null,
                Some(place) => record.get(place.range(record)).unwrap_or_default(),
            }
        };
        match self.formats[side].read(bytes) {
            _ if matches!(self.formats[side], Format::Text(_))
                && is_high_values(self.nodes[side], bytes) =>
            {
                Held::HighValues
            }
            Ok(Value::Text(text)) if !text.is_valid() => Held::Invalid(bytes),
            Ok(value) => Held::Value(self.beside_other(side, value)),
            Err(Fault::Blank) => Held::Null,
            Err(_) => Held::Invalid(bytes),
        }
        .or_null_beside(&self.formats[1 - side])
    }

    /// Digits in a text are a number beside a number, and a date is its midnight beside a timestamp.
    fn beside_other<'a>(&self, side: usize, value: Value<'a>) -> Value<'a> {
        match (value, &self.formats[1 - side]) {
            (Value::Text(text), other) if other.is_number() => {
                Number::parse(text.to_string().trim().as_bytes()).map_or(value, Value::Number)
            }
            (Value::Date(date), Format::Date(other)) if other.has_time() => {
                Value::Timestamp(Timestamp::from(date))
            }
            _ => value,
        }
    }

    /// For values that count as the same: whether that is only by the tolerance.
    pub fn needs_tolerance(&self, held: [Held<'_>; 2]) -> bool {
        self.tolerance.is_some() && increase(held).is_some_and(|by| by.magnitude != 0)
    }

    pub fn are_same(&self, held: [Held<'_>; 2], padding: Padding) -> bool {
        match held {
            [Held::Absent, Held::Absent]
            | [Held::Null, Held::Null]
            | [Held::HighValues, Held::HighValues] => true,
            [Held::Invalid(old), Held::Invalid(new)] => old == new,
            [Held::Value(Value::Text(old)), Held::Value(Value::Text(new))] => {
                // A longer field has more padding, of whichever kind.
                let is_padded_alike =
                    || old.padded_chars().zip(new.padded_chars()).all(|(old, new)| old == new);
                old.chars().eq(new.chars())
                    && (padding == Padding::DoesNotCount || is_padded_alike())
            }
            [Held::Value(old), Held::Value(new)] => {
                let is_within = |(by, most): (Number, Number)| {
                    Number { negative: false, ..by }.compare(most).is_le()
                };
                old == new || increase(held).zip(self.tolerance).is_some_and(is_within)
            }
            _ => false,
        }
    }
}

fn is_high_values(node: &Node, bytes: &[u8]) -> bool {
    if !node.has(Node::UTF8) {
        return !bytes.is_empty() && bytes.iter().all(|&byte| byte == 0xFF);
    }
    let mut high = bytes.to_vec();
    node.fill_high_values(&mut high);
    high == bytes
}

impl Held<'_> {
    /// An empty text is what a blank number looks like.
    fn or_null_beside(self, other: &Format) -> Self {
        match self {
            Self::Value(Value::Text(text)) if other.is_number() && text.is_empty() => Self::Null,
            _ => self,
        }
    }
}

/// The new number less the old.
pub(super) fn increase(held: [Held<'_>; 2]) -> Option<Number> {
    let [Held::Value(Value::Number(old)), Held::Value(Value::Number(new))] = held else {
        return None;
    };
    add_exactly(new, Number { negative: !old.negative, ..old })
}
