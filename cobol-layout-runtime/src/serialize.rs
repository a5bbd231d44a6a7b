//! `serde` support. Decimals travel as strings, so that no digit passes through a float.

use crate::Error;
use crate::error::Fault;
use crate::number::Number;
use crate::{Date, Decimal, IntoNumber, Rounding, Text, Timestamp};
use core::fmt;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

impl Serialize for Text<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.write_to(&mut [0; 256]) {
            Some(text) => serializer.serialize_str(text),
            None => serializer.collect_str(self),
        }
    }
}

/// As a string.
impl Serialize for Number {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.spell(true, &mut [0; Self::LONGEST_SPELLING]).map(str::from_utf8) {
            Some(Ok(digits)) => serializer.serialize_str(digits),
            _ => serializer.collect_str(self),
        }
    }
}

/// The same for digits that are decimal already, with up to 15 `places`.
#[inline]
pub fn serialize_bcd<S: Serializer>(
    bcd: u64,
    negative: bool,
    places: usize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut room = Aligned([0; 40]);
    let len = Number::spell_bcd(bcd, negative, places & 15, &mut room.0);
    serializer.serialize_str(room.ascii(len))
}

/// Bytes of ASCII. `from_utf8` takes aligned bytes 16 at a time, and others one by one.
#[repr(align(16))]
struct Aligned<const LEN: usize>([u8; LEN]);

impl<const LEN: usize> Aligned<LEN> {
    #[inline(always)]
    fn ascii(&self, len: usize) -> &str {
        let blocks = &self.0[..len.next_multiple_of(16)];
        str::from_utf8(blocks).ok().and_then(|all| all.get(..len)).unwrap_or_default()
    }
}

/// As a string, such as `"-12.50"`.
impl<const SCALE: u32> Serialize for Decimal<SCALE> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.into_number().serialize(serializer)
    }
}

/// From a string, an integer, or a float that has at most 15 digits at this scale. A longer one
/// may have lost digits already.
impl<'de, const SCALE: u32> Deserialize<'de> for Decimal<SCALE> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(DecimalVisitor)
        } else {
            deserializer.deserialize_str(DecimalVisitor)
        }
    }
}

struct DecimalVisitor<const SCALE: u32>;

fn exactly<const SCALE: u32, E: de::Error>(number: Number) -> Result<Decimal<SCALE>, E> {
    Decimal::from_number(number, Rounding::Prohibited).map_err(|fault| E::custom(Error::new(fault)))
}

/// With its feature `arbitrary_precision`, `serde_json` gives a number's own digits as a map with this key.
pub const JSON_NUMBER_KEY: &str = "$serde_json::private::Number";

/// Any two numbers of this scale and of up to 15 digits are different floats, so the float tells which was meant.
pub fn exact_float(float: f64, scale: i32) -> Result<Number, Fault> {
    let number = Number::from_float(float).ok_or(Fault::NotFinite)?;
    let units = number.magnitude_at(scale, Rounding::Truncation)?;
    if units < 10u128.pow(15) { Ok(number) } else { Err(Fault::FloatDigits) }
}

/// Whether a key is [`JSON_NUMBER_KEY`].
struct IsNumberKey;

impl de::Visitor<'_> for IsNumberKey {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        Ok(key == JSON_NUMBER_KEY)
    }
}

impl<'de> de::DeserializeSeed<'de> for IsNumberKey {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<'de, const SCALE: u32> de::Visitor<'de> for DecimalVisitor<SCALE> {
    type Value = Decimal<SCALE>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a number of up to {SCALE} places, or one in a string")
    }

    fn visit_f64<E: de::Error>(self, float: f64) -> Result<Self::Value, E> {
        exactly(exact_float(float, SCALE as i32).map_err(|fault| E::custom(Error::new(fault)))?)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        match map.next_key_seed(IsNumberKey)? {
            Some(true) => map.next_value(),
            _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, whole: i64) -> Result<Self::Value, E> {
        exactly(whole.into_number())
    }

    fn visit_u64<E: de::Error>(self, whole: u64) -> Result<Self::Value, E> {
        exactly(whole.into_number())
    }

    fn visit_i128<E: de::Error>(self, whole: i128) -> Result<Self::Value, E> {
        exactly(whole.into_number())
    }

    fn visit_u128<E: de::Error>(self, whole: u128) -> Result<Self::Value, E> {
        exactly(whole.into_number())
    }
}

/// Parses a string.
struct Parsed<T>(core::marker::PhantomData<T>);

impl<T: core::str::FromStr<Err = Error>> de::Visitor<'_> for Parsed<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string in the form of ISO 8601")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

macro_rules! as_strings {
    ($($type:ty),*) => {$(
        impl Serialize for $type {
            #[inline]
fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let (text, mut room) = (self.to_ascii(), Aligned([0; 32]));
                room.0[..text.len()].copy_from_slice(&text);
                serializer.serialize_str(room.ascii(text.len()))
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_str(Parsed(core::marker::PhantomData))
            }
        }
    )*};
}
as_strings!(Date, Timestamp);
