//! The kinds of item that a [`Field`](crate::Field) or [`Table`](crate::Table) can stand for.
//!
//! These types are only markers. `T` is the number that the getter gives.

use crate::codec::inlined::USUAL;
use crate::codec::{FixedPoint, Format};
use crate::error::Fault;
use crate::number::{Number, POWERS_OF_TEN};
use crate::schema::Node;
use crate::text::{AnyText, copy_aligned};
use crate::{Date, Decimal, Error, IntoNumber, IntoText, Text, Timestamp};
use core::marker::PhantomData;
use sealed::{Reads, Scaled, Stores, refusal};

/// Zoned decimal, in DISPLAY or NATIONAL.
pub struct Zoned<T>(PhantomData<T>);
/// Packed decimal.
pub struct Packed<T>(PhantomData<T>);
/// RM/COBOL's COMP, with a digit in each byte.
pub struct Unpacked<T>(PhantomData<T>);
/// A binary integer, a pointer or an index.
pub struct Binary<T>(PhantomData<T>);
/// A numeric-edited picture, or a number that is BLANK WHEN ZERO.
pub struct Edited<T>(PhantomData<T>);
/// COMP-1 or COMP-2.
pub struct Float(());
/// External floating point.
pub struct ExternalFloat(());
/// Text of any kind.
pub struct Characters(());
/// An item that is amended to `BYTES`.
pub struct Bytes(());
/// An item that is amended to `DATE` or `TIMESTAMP`. `T` is [`Date`] or [`Timestamp`].
pub struct Calendar<T>(PhantomData<T>);
/// A group that is amended to `VARCHAR`.
pub struct Varchar(());
/// An item of the kind `K` that is amended with `NULL WHEN`.
pub struct Nullable<K>(PhantomData<K>);
/// A group, or a whole table.
pub struct Compound(());

#[allow(missing_docs, reason = "internal")]
pub(super) mod sealed {
    use super::{Error, Fault, Node};

    pub trait Reads {
        type Value<'a>;
        fn read<'a>(node: &'static Node, bytes: &'a [u8]) -> Self::Value<'a>;
    }

    #[diagnostic::on_unimplemented(
        message = "this field cannot be set from `{V}`",
        note = "a number takes an integer or a `Decimal`, text a `&str` or a `Text`, and a float an `f64`"
    )]
    pub trait Stores<V> {
        fn set(node: &Node, bytes: &mut [u8], value: V);
        fn try_set(node: &'static Node, bytes: &mut [u8], value: V) -> Result<(), Error>;
    }

    /// A type that the macro has chosen as wide enough.
    pub trait Scaled {
        fn from_units(units: i128, scale: i8) -> Self;
    }

    /// The error for a value that a field refuses. Its present bytes are not at fault.
    #[cold]
    pub fn refusal(fault: Fault, node: &'static Node) -> Error {
        node.error(fault, &[])
    }
}

macro_rules! scaled_integers {
    ($($integer:ty),*) => {$(
        impl Scaled for $integer {
            #[inline(always)]
            fn from_units(units: i128, _: i8) -> Self {
                units as Self
            }
        }
    )*};
}
scaled_integers!(i16, i32, i64, i128, u16, u32, u64, u128);

impl<const SCALE: u32> Scaled for Decimal<SCALE> {
    #[inline(always)]
    fn from_units(units: i128, scale: i8) -> Self {
        Self::from_scaled(units * POWERS_OF_TEN[usize::from(scale.min(0).unsigned_abs())] as i128)
    }
}

/// The node's codec. Naming its type spares the optimiser the other formats.
macro_rules! codec {
    ($node:ident, $format:ident) => {
        match &$node.format {
            Format::$format(codec) => codec,
            _ => unreachable!("the macro gives each field the kind of its format"),
        }
    };
}

macro_rules! checked_numbers {
    ($($kind:ident),*) => {$(
        impl<T: Scaled> Reads for $kind<T> {
            type Value<'a> = Result<T, Error>;

            #[inline(always)]
            fn read(node: &'static Node, bytes: &[u8]) -> Result<T, Error> {
                let codec = codec!(node, $kind);
                match codec.read(bytes) {
                    Ok(units) => Ok(T::from_units(units, codec.digits.scale)),
                    Err(fault) => Err(node.error(fault, bytes)),
                }
            }
        }
    )*};
}
checked_numbers!(Zoned, Packed, Unpacked, Edited);

impl<T: Scaled> Reads for Binary<T> {
    type Value<'a> = T;

    #[inline(always)]
    fn read(node: &'static Node, bytes: &[u8]) -> T {
        let codec = codec!(node, Binary);
        T::from_units(codec.get(bytes), codec.digits.scale)
    }
}

/// A whole `Number` would be passed in memory, and so be stored on the usual path too.
#[cold]
fn number_refusal(
    fault: Fault,
    node: &'static Node,
    magnitude: u128,
    negative: bool,
    scale: i32,
) -> Error {
    refusal(fault, node).refusing(Number { magnitude, negative, scale })
}

#[cold]
fn text_refusal(fault: Fault, node: &'static Node, text: &str) -> Error {
    refusal(fault, node).refusing_text(text)
}

macro_rules! fixed_point_stores {
    ($($kind:ident),*) => {$(
        impl<T, V: IntoNumber> Stores<V> for $kind<T> {
            #[inline(always)]
            fn set(node: &Node, bytes: &mut [u8], value: V) {
                codec!(node, $kind).set(bytes, value.into_number());
            }

            #[inline(always)]
            fn try_set(node: &'static Node, bytes: &mut [u8], value: V) -> Result<(), Error> {
                let number @ Number { magnitude, negative, scale } = value.into_number();
                let stored = codec!(node, $kind).try_set(bytes, number);
                stored.map_err(|fault| number_refusal(fault, node, magnitude, negative, scale))
            }
        }
    )*};
}
fixed_point_stores!(Zoned, Packed, Unpacked, Binary, Edited);

impl Reads for Characters {
    type Value<'a> = Text<'a>;

    #[inline(always)]
    fn read<'a>(node: &'static Node, bytes: &'a [u8]) -> Text<'a> {
        Text::new(bytes, codec!(node, Text).charset)
    }
}

impl<V: IntoText> Stores<V> for Characters {
    #[inline(always)]
    fn set(node: &Node, bytes: &mut [u8], value: V) {
        match value.any_text() {
            AnyText::Str(text) => codec!(node, Text).set(bytes, text),
            AnyText::Field(text) => codec!(node, Text).move_text(bytes, text),
        }
    }

    #[inline(always)]
    fn try_set(node: &'static Node, bytes: &mut [u8], value: V) -> Result<(), Error> {
        match value.any_text() {
            AnyText::Str(text) => codec!(node, Text)
                .try_set(bytes, text)
                .map_err(|fault| text_refusal(fault, node, text)),
            AnyText::Field(text) => {
                codec!(node, Text).try_set_text(bytes, text).map_err(|fault| refusal(fault, node))
            }
        }
    }
}

impl Reads for Bytes {
    type Value<'a> = &'a [u8];

    #[inline(always)]
    fn read<'a>(_: &'static Node, bytes: &'a [u8]) -> &'a [u8] {
        bytes
    }
}

impl<V: AsRef<[u8]>> Stores<V> for Bytes {
    /// Cuts at the right, or pads with low-values.
    #[inline]
    fn set(_: &Node, bytes: &mut [u8], value: V) {
        copy_aligned(bytes, value.as_ref(), &[0], false);
    }

    fn try_set(node: &'static Node, bytes: &mut [u8], value: V) -> Result<(), Error> {
        if value.as_ref().len() != bytes.len() {
            let error = refusal(Fault::WrongByteCount, node);
            return Err(error.refusing(format_args!("{} bytes", value.as_ref().len())));
        }
        Self::set(node, bytes, value);
        Ok(())
    }
}

macro_rules! calendars {
    ($($type:ty: $from_timestamp:expr),*) => {$(
        impl Reads for Calendar<$type> {
            type Value<'a> = Result<$type, Error>;

            #[inline(always)]
            fn read(node: &'static Node, bytes: &[u8]) -> Result<$type, Error> {
                let moment = codec!(node, Date).read_inline::<USUAL>(bytes);
                moment.map($from_timestamp).map_err(|fault| node.error(fault, bytes))
            }
        }

        impl<V: Into<Option<$type>>> Stores<V> for Calendar<$type> {
            /// A date that does not fit is stored as none, and never as another.
            #[inline(always)]
            fn set(node: &Node, bytes: &mut [u8], value: V) {
                let date = codec!(node, Date);
                if value.into().is_none_or(|value| date.try_set_inline::<USUAL>(bytes, value.into()).is_err()) {
                    node.format.clear(bytes);
                }
            }

            #[inline(always)]
            fn try_set(node: &'static Node, bytes: &mut [u8], value: V) -> Result<(), Error> {
                match value.into() {
                    Some(value) => codec!(node, Date)
                        .try_set_inline::<USUAL>(bytes, value.into())
                        .map_err(|fault| refusal(fault, node).refusing(value)),
                    None => node.format.set_blank(bytes).map_err(|fault| refusal(fault, node)),
                }
            }
        }
    )*};
}
calendars!(Date: Timestamp::date, Timestamp: core::convert::identity);

impl Reads for Varchar {
    type Value<'a> = Result<Text<'a>, Error>;

    #[inline(always)]
    fn read<'a>(node: &'static Node, bytes: &'a [u8]) -> Result<Text<'a>, Error> {
        codec!(node, Varchar).read(bytes).map_err(|fault| node.error(fault, bytes))
    }
}

impl<V: IntoText> Stores<V> for Varchar {
    #[inline(always)]
    fn set(node: &Node, bytes: &mut [u8], value: V) {
        // The parser has seen to it that every length fits.
        let _ = match value.any_text() {
            AnyText::Str(text) => codec!(node, Varchar).set(bytes, text),
            AnyText::Field(text) => codec!(node, Varchar).move_text(bytes, text),
        };
    }

    #[inline(always)]
    fn try_set(node: &'static Node, bytes: &mut [u8], value: V) -> Result<(), Error> {
        match value.any_text() {
            AnyText::Str(text) => codec!(node, Varchar)
                .try_set(bytes, text)
                .map_err(|fault| text_refusal(fault, node, text)),
            AnyText::Field(text) => codec!(node, Varchar)
                .try_set_text(bytes, text)
                .map_err(|fault| refusal(fault, node)),
        }
    }
}

impl Reads for Float {
    type Value<'a> = f64;

    #[inline(always)]
    fn read(node: &'static Node, bytes: &[u8]) -> f64 {
        codec!(node, Float).get(bytes)
    }
}

impl Stores<f64> for Float {
    #[inline(always)]
    fn set(node: &Node, bytes: &mut [u8], value: f64) {
        codec!(node, Float).set(bytes, value);
    }

    #[inline(always)]
    fn try_set(node: &'static Node, bytes: &mut [u8], value: f64) -> Result<(), Error> {
        let stored = codec!(node, Float).try_set(bytes, value);
        stored.map_err(|fault| refusal(fault, node).refusing(format_args!("{value:?}")))
    }
}

impl Reads for ExternalFloat {
    type Value<'a> = Result<f64, Error>;

    #[inline(always)]
    fn read(node: &'static Node, bytes: &[u8]) -> Result<f64, Error> {
        codec!(node, ExternalFloat).get(bytes).map_err(|fault| node.error(fault, bytes))
    }
}

impl Stores<f64> for ExternalFloat {
    /// There is no infinity or NaN, so they become the largest value and zero.
    fn set(node: &Node, bytes: &mut [u8], value: f64) {
        let number = Number::from_float(value.clamp(f64::MIN, f64::MAX));
        codec!(node, ExternalFloat).set(bytes, number.unwrap_or(Number::ZERO));
    }

    #[inline(always)]
    fn try_set(node: &'static Node, bytes: &mut [u8], value: f64) -> Result<(), Error> {
        let stored = codec!(node, ExternalFloat).try_set_float(bytes, value);
        stored.map_err(|fault| refusal(fault, node).refusing(format_args!("{value:?}")))
    }
}
