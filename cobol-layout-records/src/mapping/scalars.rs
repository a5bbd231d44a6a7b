//! Numbers, text and flags as struct fields.

use super::encoder::Pass;
use super::path::holds;
use super::{Encoder, ItemPath, Mapped, Shape};
use crate::store::Scalar;
use cobol_layout_runtime::internal::{Fault, Format, Number, Value};
use cobol_layout_runtime::{Decimal, Error, IntoNumber, Rounding};
use std::string::String;

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Mapped for $integer {
            const SHAPE: Shape = Shape::Integer { least: <$integer>::MIN as i128, greatest: <$integer>::MAX as u128 };

            #[inline]
            fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
                path.read(bytes, |node, field| {
                    let whole = node.format.read_number(field)?.scaled_at(0, Rounding::Prohibited)?;
                    Self::try_from(whole).map_err(|_| Fault::BeyondPicture)
                })
            }

            fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
                encoder.store_value(path, Scalar::Number(self.into_number()))
            }

            fn from_byte(byte: u8) -> Result<Self, Fault> {
                Self::try_from(byte).map_err(|_| Fault::TooLarge)
            }

            fn to_byte(&self) -> Option<u8> {
                u8::try_from(*self).ok()
            }
        }
    )*};
}
integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl<const SCALE: u32> Mapped for Decimal<SCALE> {
    const SHAPE: Shape = Shape::Decimal { scale: SCALE };

    #[inline]
    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        path.read(bytes, |node, field| {
            Self::from_number(node.format.read_number(field)?, Rounding::Prohibited)
        })
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        encoder.store_value(path, Scalar::Number(self.into_number()))
    }
}

#[cfg(feature = "rust_decimal")]
impl Mapped for rust_decimal::Decimal {
    const SHAPE: Shape = Shape::FloatingDecimal { greatest: (1 << 96) - 1, most_places: 28 };

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        path.read(bytes, |node, field| {
            let number = node.format.read_number(field)?;
            let scale = number.scale.max(0);
            Self::try_from_i128_with_scale(
                number.scaled_at(scale, Rounding::Prohibited)?,
                scale as u32,
            )
            .map_err(|_| Fault::TooLarge)
        })
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        encoder.store_value(path, Scalar::Number(self.into_number()))
    }
}

impl Mapped for f64 {
    const SHAPE: Shape = Shape::Float { is_single: false };

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        path.read(bytes, |node, field| match node.format {
            Format::Float(codec) => Ok(codec.get(field)),
            format => format.read_number(field).map(Number::to_float),
        })
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        encoder.store_value(path, Scalar::Float(*self))
    }
}

impl Mapped for f32 {
    const SHAPE: Shape = Shape::Float { is_single: true };

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        f64::decode_item(path, bytes).map(|value| value as f32)
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        f64::from(*self).encode_item(path, encoder)
    }
}

impl Mapped for String {
    const SHAPE: Shape = Shape::Text;

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        path.read(bytes, |node, field| match node.format.read(field)? {
            Value::Text(text) => {
                text.to_ascii().or_else(|| text.decode().collect()).ok_or(Fault::InvalidText)
            }
            _ => Err(Fault::InvalidText),
        })
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        encoder.store_value(path, Scalar::Sent(self))
    }
}

/// A space or a low-value is a character like any other.
impl Mapped for char {
    const SHAPE: Shape = Shape::Character;

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        path.read(bytes, |node, field| match node.format.read(field)? {
            Value::Text(text) => text.decode_padded().next().flatten().ok_or(Fault::InvalidText),
            _ => Err(Fault::InvalidText),
        })
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        String::from(*self).encode_item(path, encoder)
    }
}

macro_rules! calendars {
    ($($type:ident),*) => {$(
        impl Mapped for cobol_layout_runtime::$type {
            const SHAPE: Shape = Shape::$type;

            fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
                path.read(bytes, |node, field| match node.format.read(field)? {
                    Value::$type(value) => Ok(value),
                    _ => Err(Fault::InvalidDate),
                })
            }

            fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
                encoder.store_value(path, Scalar::Moment((*self).into()))
            }
        }
    )*};
}
calendars!(Date, Timestamp);

/// Another crate's date or date-time, by way of ours.
#[cfg(any(feature = "jiff", feature = "chrono", feature = "time"))]
macro_rules! foreign_calendars {
    ($($foreign:ty: $ours:ident),*) => {$(
        impl Mapped for $foreign {
            const SHAPE: Shape = Shape::$ours;

            fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
                Self::try_from(cobol_layout_runtime::$ours::decode_item(path, bytes)?).map_err(
                    |_| path.error(Fault::DateOutOfRange, bytes)
                )
            }

            fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
                let ours = cobol_layout_runtime::$ours::try_from(*self).map_err(|error| path.error(error.fault(), &encoder.expanded))?;
                ours.encode_item(path, encoder)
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

impl Mapped for bool {
    const SHAPE: Shape = Shape::Flag;

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error> {
        path.read(bytes, |node, field| Ok(holds(node, path.condition, field)))
    }

    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error> {
        if *self {
            return encoder.store_variant(path, &[path.condition], path.condition);
        }
        encoder.store(path, Pass::Absences, |node, field| {
            if holds(node, path.condition, field) {
                node.conditions[path.condition].when_false.ok_or(Fault::NoFalseValue)?.store(field);
            }
            Ok(())
        })
    }
}
