//! Numbers, text and flags as struct fields.

use super::encoder::Pass;
use super::path::holds;
use super::{Encoder, ItemPath, Mapped, PlainRecord, Shape, Spot};
use crate::store::Scalar;
use cobol_layout_runtime::internal::inlined::{self, Codecs};
use cobol_layout_runtime::internal::{Fault, Format, Node, Value};
use cobol_layout_runtime::{Date, Decimal, Error, IntoNumber, Text, Timestamp};
use std::string::String;

/// The four methods of a type that is one field's value: how it is read from a node's bytes, and what it is stored as.
macro_rules! one_value {
    (|$node:ident, $field:ident| $read:expr, |$value:ident| $scalar:expr) => {
        fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
            const INLINED: Codecs = inlined::USUAL;
            path.read(bytes, |$node, $field| $read)
        }

        fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
            let $value = self;
            encoder.store_value(path, $scalar)
        }

        #[inline(always)]
        fn decode_plain<const INLINED: Codecs>(spot: Spot, record: &[u8]) -> Option<Self> {
            let read = always_inline(
                #[inline(always)]
                |$node, $field| $read,
            );
            read(spot.node(), spot.bytes(record)?).ok()
        }

        #[inline(always)]
        fn encode_plain<const INLINED: Codecs>(
            &self,
            spot: Spot,
            record: &mut PlainRecord,
        ) -> Option<()> {
            let $value = self;
            record.store_value::<INLINED>(spot, $scalar)
        }
    };
}

/// A closure can have an attribute only as an argument.
#[inline(always)]
fn always_inline<T, F: Fn(&'static Node, &[u8]) -> Result<T, Fault>>(read: F) -> F {
    read
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Mapped for $integer {
            const SHAPE: Shape = Shape::Integer { least: <$integer>::MIN as i128, greatest: <$integer>::MAX as u128 };

            one_value!(
                |node, field| {
                    let units = node.format.read_units_inline::<INLINED>(field, 0)?;
                    Self::try_from(units).map_err(|_| Fault::BeyondPicture)
                },
                |value| Scalar::Number(value.into_number())
            );

            #[inline]
            fn from_byte(byte: u8) -> Result<Self, Fault> {
                Self::try_from(byte).map_err(|_| Fault::TooLarge)
            }

            #[inline]
            fn to_byte(&self) -> Option<u8> {
                u8::try_from(*self).ok()
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl<const SCALE: u32> Mapped for Decimal<SCALE> {
    const SHAPE: Shape = Shape::Decimal { scale: SCALE };

    one_value!(
        |node, field| node
            .format
            .read_units_inline::<INLINED>(field, SCALE as i32)
            .map(Self::from_scaled),
        |value| Scalar::Number(value.into_number())
    );
}

#[cfg(feature = "rust_decimal")]
impl Mapped for rust_decimal::Decimal {
    const SHAPE: Shape = Shape::FloatingDecimal { greatest: (1 << 96) - 1, most_places: 28 };

    one_value!(
        |node, field| {
            let number = node.format.read_number_inline::<INLINED>(field)?;
            let scale = number.scale.max(0);
            Self::try_from_i128_with_scale(
                number.scaled_at(scale, cobol_layout_runtime::Rounding::Prohibited)?,
                scale as u32,
            )
            .map_err(|_| Fault::TooLarge)
        },
        |value| Scalar::Number(value.into_number())
    );
}

impl Mapped for f64 {
    const SHAPE: Shape = Shape::Float { is_single: false };

    one_value!(|node, field| node.format.read_float_inline::<INLINED>(field), |value| {
        Scalar::Float(*value)
    });
}

impl Mapped for f32 {
    const SHAPE: Shape = Shape::Float { is_single: true };

    one_value!(
        |node, field| {
            let double = node.format.read_float_inline::<INLINED>(field)?;
            Ok(double as f32)
        },
        |value| Scalar::Float((*value).into())
    );
}

#[inline(always)]
fn text<'a, const INLINED: Codecs>(node: &Node, field: &'a [u8]) -> Result<Text<'a>, Fault> {
    match &node.format {
        Format::Text(format) => Ok(Text::new(field, format.charset)),
        Format::Varchar(varchar) if const { inlined::has(INLINED, inlined::VARCHAR) } => {
            varchar.read(field)
        }
        Format::Varchar(_) => match node.format.read_shared(field)? {
            Value::Text(text) => Ok(text),
            _ => Err(Fault::InvalidText),
        },
        _ => Err(Fault::InvalidText),
    }
}

impl Mapped for String {
    const SHAPE: Shape = Shape::Text;

    one_value!(
        |node, field| text::<INLINED>(node, field)?.to_valid_string().ok_or(Fault::InvalidText),
        |value| Scalar::Sent(value)
    );
}

/// A space or a low-value is a character like any other.
impl Mapped for char {
    const SHAPE: Shape = Shape::Character;

    one_value!(
        |node, field| text::<INLINED>(node, field)?
            .decode_padded()
            .next()
            .flatten()
            .ok_or(Fault::InvalidText),
        |value| Scalar::Sent(value.encode_utf8(&mut [0; 4]))
    );
}

#[inline(always)]
fn moment<const INLINED: Codecs>(node: &Node, field: &[u8]) -> Result<Timestamp, Fault> {
    if let Format::Date(date) = &node.format {
        date.read_inline::<INLINED>(field)
    } else {
        Err(Fault::InvalidDate)
    }
}

impl Mapped for Date {
    const SHAPE: Shape = Shape::Date;

    one_value!(|node, field| moment::<INLINED>(node, field).map(Timestamp::date), |value| {
        Scalar::Moment((*value).into())
    });
}

impl Mapped for Timestamp {
    const SHAPE: Shape = Shape::Timestamp;

    one_value!(|node, field| moment::<INLINED>(node, field), |value| Scalar::Moment(*value));
}

/// Another crate's date or date-time, by way of ours.
#[cfg(any(feature = "jiff", feature = "chrono", feature = "time"))]
macro_rules! foreign_calendars {
    ($($foreign:ty: $ours:ident),*) => {$(
        impl Mapped for $foreign {
            const SHAPE: Shape = Shape::$ours;

            fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
                Self::try_from($ours::decode_item(path, bytes)?).map_err(|_| path.error(Fault::DateOutOfRange, bytes))
            }

            fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
                let ours = $ours::try_from(*self).map_err(|error| path.error(error.fault(), &encoder.expanded))?;
                ours.encode_item(path, encoder)
            }

            #[inline(always)]
            fn decode_plain<const INLINED: Codecs>(spot: Spot, record: &[u8]) -> Option<Self> {
                Self::try_from($ours::decode_plain::<INLINED>(spot, record)?).ok()
            }

            #[inline(always)]
            fn encode_plain<const INLINED: Codecs>(&self, spot: Spot, record: &mut PlainRecord) -> Option<()> {
                $ours::try_from(*self).ok()?.encode_plain::<INLINED>(spot, record)
            }
        }
    )*};
}

#[cfg(feature = "jiff")]
foreign_calendars!(jiff::civil::Date: Date, jiff::civil::DateTime: Timestamp);
#[cfg(feature = "chrono")]
foreign_calendars!(chrono::NaiveDate: Date, chrono::NaiveDateTime: Timestamp);
#[cfg(feature = "time")]
foreign_calendars!(time::Date: Date, time::PrimitiveDateTime: Timestamp);

#[inline(always)]
fn set_false(node: &Node, field: &mut [u8], condition: usize) -> Result<(), Fault> {
    if holds(node, condition, field) {
        node.conditions[condition].when_false.ok_or(Fault::NoFalseValue)?.store(field);
    }
    Ok(())
}

impl Mapped for bool {
    const SHAPE: Shape = Shape::Flag;

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        path.read(bytes, |node, field| Ok(holds(node, path.condition, field)))
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        if *self {
            return encoder.store_variant(path, &[path.condition], path.condition);
        }
        encoder.store(path, Pass::Absences, |node, field| set_false(node, field, path.condition))
    }

    #[inline(always)]
    fn decode_plain<const INLINED: Codecs>(spot: Spot, record: &[u8]) -> Option<Self> {
        Some(holds(spot.node(), spot.condition, spot.bytes(record)?))
    }

    #[inline(always)]
    fn encode_plain<const INLINED: Codecs>(
        &self,
        spot: Spot,
        record: &mut PlainRecord,
    ) -> Option<()> {
        if *self {
            return record.store_variant(spot, &[spot.condition], spot.condition);
        }
        record.store(spot, |node, field| {
            set_false(node, field, spot.condition)
                .ok()
                .filter(|()| !holds(node, spot.condition, field))
        })
    }
}
