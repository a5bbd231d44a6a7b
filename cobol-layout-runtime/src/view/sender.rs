//! What can stand on the left of a MOVE.

use super::moves::{Item, Sending};
use super::{Overlay, kind};
use crate::{Decimal, IntoNumber, Text};
use core::fmt;
use core::marker::PhantomData;

/// An item of [`kind`] `K` as the sender of a MOVE: its bytes, with its picture and usage.
///
/// [`source`](crate::Group::source) gives one, for [`assign`](crate::Group::assign).
pub struct Sender<'a, K>(Sending<'a>, PhantomData<K>);

impl<'a, K> Sender<'a, K> {
    #[inline(always)]
    pub(super) fn new(sending: Sending<'a>) -> Self {
        Self(sending, PhantomData)
    }
}

impl<K> Clone for Sender<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Sender<'_, K> {}

impl<K> fmt::Debug for Sender<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sender").finish_non_exhaustive()
    }
}

/// As much of an item's category as its type tells.
pub trait Category {
    const IS_TEXT: bool = false;
    /// It is a number that COBOL does not move to text.
    const HAS_FRACTION: bool = false;
}

/// Fails to compile for a pair that the types show to be illegal.
#[inline(always)]
pub(super) fn assert_legal<Receiver: Category, From: Category>() {
    const {
        assert!(
            !(Receiver::IS_TEXT && From::HAS_FRACTION),
            "COBOL does not MOVE a float or a number with decimals to text; move it to an edited item first"
        );
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the sender of a MOVE",
    note = "use `record.source(Record::ITEM)`, a `Text`, a `&str`, a number, or a reference to a group"
)]
pub trait Sends: Category {
    fn sending(&self) -> Sending<'_>;
}

macro_rules! categories {
    ($([$($generics:tt)*] $type:ty $(, $name:ident = $value:expr)?;)*) => {$(
        impl<$($generics)*> Category for $type {
            $(const $name: bool = $value;)?
        }
    )*};
}

categories! {
    [T: Category] kind::Zoned<T>, HAS_FRACTION = T::HAS_FRACTION;
    [T: Category] kind::Packed<T>, HAS_FRACTION = T::HAS_FRACTION;
    [T: Category] kind::Binary<T>, HAS_FRACTION = T::HAS_FRACTION;
    [T] kind::Edited<T>;
    [] kind::Float, HAS_FRACTION = true;
    [] kind::ExternalFloat, HAS_FRACTION = true;
    [] kind::Characters, IS_TEXT = true;
    [] kind::Varchar, IS_TEXT = true;
    [] kind::Bytes;
    [T] kind::Calendar<T>;
    [K] kind::Nullable<K>;
    [] kind::Compound;
}

macro_rules! senders {
    ($($generics:tt $type:ty $(, $name:ident = $value:expr)? => |$this:ident| $sending:expr;)*) => {$(
        categories!($generics $type $(, $name = $value)?;);
        senders!(@sends $generics $type, $this, $sending);
    )*};
    (@sends [$($generics:tt)*] $type:ty, $this:ident, $sending:expr) => {
        impl<$($generics)*> Sends for $type {
            #[inline(always)]
            fn sending(&self) -> Sending<'_> {
                let $this = self;
                $sending
            }
        }
    };
}

senders! {
    [K: Category] Sender<'_, K>, HAS_FRACTION = K::HAS_FRACTION => |sender| sender.0;
    [G: Overlay + ?Sized] &G => |group| Sending::Item(Item::new(G::SCHEMA, G::INDEX), crate::Group::as_bytes(*group));
    [] Text<'_> => |text| Sending::Text(*text);
    [] &str => |text| Sending::Literal(text);
    [] f64, HAS_FRACTION = true => |float| Sending::Float(*float);
    [const SCALE: u32] Decimal<SCALE>, HAS_FRACTION = SCALE > 0 => |number| Sending::Number(number.into_number());
}

#[cfg(feature = "std")]
senders!([] &std::string::String => |text| Sending::Literal(text););

#[cfg(feature = "rust_decimal")]
senders!([] rust_decimal::Decimal => |number| Sending::Number((*number).into_number()););

macro_rules! integers {
    ($($integer:ty)*) => { senders!($([] $integer => |number| Sending::Number(number.into_number());)*); };
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
