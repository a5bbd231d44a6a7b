//! What can stand on the left of a MOVE.

use super::item::{Item, Sending};
use super::located::{Effect, Located};
use super::names::Names;
use super::plain::PlainItem;
use cobol_layout_runtime::internal::{Overlay, Referent, Refers};
use cobol_layout_runtime::{Decimal, Error, Field, IntoNumber, Numeral, Text, kind};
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

    #[doc(hidden)]
    pub fn into_sending(self) -> Sending<'a> {
        self.0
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

/// As much of a sender's category as its type tells.
pub mod category {
    /// A number with so many decimal places.
    pub struct Scaled<const PLACES: u32>;
    pub struct Float;
    /// An `f64`, which may be a literal such as `1.159` that has lost its exact value.
    pub struct RustFloat;
    /// Text, a group, or something that only its picture can tell.
    pub struct Other;
    /// SPACES, LOW-VALUES or HIGH-VALUES.
    pub struct FillByte;
}

pub trait Category {
    type Of;
}

/// A kind of item to which COBOL moves senders of the category `C`. What the types cannot tell is found at run time.
pub trait Takes<C> {}

#[diagnostic::on_unimplemented(
    message = "COBOL does not MOVE a float or a number with decimals to text",
    label = "an illegal MOVE",
    note = "move it to an edited item first"
)]
pub trait MovesToText {}

impl MovesToText for category::Scaled<0> {}
impl MovesToText for category::Other {}
impl MovesToText for category::FillByte {}

#[diagnostic::on_unimplemented(
    message = "COBOL does not MOVE SPACES, LOW-VALUES or HIGH-VALUES to a packed or binary number",
    label = "an illegal MOVE",
    note = "`fill` stores those bytes whatever the usage"
)]
pub trait MovesToComputational {}

impl<const PLACES: u32> MovesToComputational for category::Scaled<PLACES> {}
impl MovesToComputational for category::Float {}
impl MovesToComputational for category::RustFloat {}
impl MovesToComputational for category::Other {}

#[diagnostic::on_unimplemented(
    message = "an `f64` can be moved only to a floating-point item",
    label = "it would be rounded, where MOVE cuts a literal",
    note = "write a literal as `dec!(1.159)`, or say how to round with `Decimal::from_f64`"
)]
pub trait MovesExactly {}
impl<const PLACES: u32> MovesExactly for category::Scaled<PLACES> {}
impl MovesExactly for category::Float {}
impl MovesExactly for category::Other {}
impl MovesExactly for category::FillByte {}

impl<K> Category for kind::Nullable<K> {
    type Of = category::Other;
}
impl<C, K: Takes<C>> Takes<C> for kind::Nullable<K> {}

macro_rules! kinds {
    ($([$($generics:tt)*] $type:ty: $category:ty $(, takes $bound:ident)*;)*) => {$(
        impl<$($generics)*> Category for $type {
            type Of = $category;
        }

        impl<C: $($bound +)*, $($generics)*> Takes<C> for $type {}
    )*};
}

kinds! {
    [T: Category] kind::Zoned<T>: T::Of, takes MovesExactly;
    [T: Category] kind::Packed<T>: T::Of, takes MovesToComputational, takes MovesExactly;
    [T: Category] kind::Unpacked<T>: T::Of, takes MovesToComputational, takes MovesExactly;
    [T: Category] kind::Binary<T>: T::Of, takes MovesToComputational, takes MovesExactly;
    [T] kind::Edited<T>: category::Other, takes MovesExactly;
    [] kind::Float: category::Float, takes MovesToComputational;
    [] kind::ExternalFloat: category::Float;
    [] kind::Characters: category::Other, takes MovesToText;
    [] kind::Varchar: category::Other, takes MovesToText;
    [] kind::Bytes: category::Other;
    [T] kind::Calendar<T>: category::Other, takes MovesExactly;
    [] kind::Compound: category::Other;
}

/// A sender that is outside the receiver's record.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the sender of a MOVE",
    note = "use an item of the same record, `other.source(Other::ITEM)`, a `Text`, a `&str`, a number, or a \
            reference to a group"
)]
pub trait Sends: Category {
    fn sending(&self) -> Sending<'_>;
}

/// Any sender of a MOVE to an item of `G`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the sender of a MOVE in `{G}`",
    note = "use an item of the same record, `other.source(Other::ITEM)`, a `Text`, a `&str`, a number, or a \
            reference to a group"
)]
pub trait SendsIn<G: ?Sized> {
    type Category;

    fn send(self, owner: &mut G, to: &Located) -> Result<(), Error>;

    /// The fast path. Returns false if it has done nothing.
    fn send_quickly(&self, owner: &mut G, to: PlainItem) -> bool;
}

impl<G: Overlay + ?Sized, V: Sends> SendsIn<G> for V {
    type Category = V::Of;

    #[inline]
    fn send(self, owner: &mut G, to: &Located) -> Result<(), Error> {
        to.receive(G::backing_mut(owner), self.sending(), Effect::Store)
    }

    #[inline]
    fn send_quickly(&self, owner: &mut G, to: PlainItem) -> bool {
        to.receive(G::backing_mut(owner), self.sending())
    }
}

impl<G: Overlay + ?Sized, K: Category> SendsIn<G> for Field<G, K> {
    type Category = K::Of;

    #[inline]
    fn send(self, owner: &mut G, to: &Located) -> Result<(), Error> {
        let from = self.find(owner);
        to.receive_within(G::backing_mut(owner), &from, Effect::Store)
    }

    #[inline]
    fn send_quickly(&self, owner: &mut G, to: PlainItem) -> bool {
        let Some(from) = self.plain(owner) else { return false };
        to.receive_within(G::backing_mut(owner), from)
    }
}

macro_rules! senders {
    ($([$($generics:tt)*] $type:ty: $category:ty => |$this:ident| $sending:expr;)*) => {$(
        impl<$($generics)*> Category for $type {
            type Of = $category;
        }

        impl<$($generics)*> Sends for $type {
            #[inline]
            fn sending(&self) -> Sending<'_> {
                let $this = self;
                $sending
            }
        }
    )*};
}

senders! {
    [K: Category] Sender<'_, K>: K::Of => |sender| sender.0;
    [R: Refers + ?Sized] &R: category::Other => |reference| match R::referent(reference) {
        Referent::Group(schema, index, bytes) => Sending::Item(Item::new(schema, index), bytes),
                Referent::Text(text) => Sending::Literal(text),
        Referent::Bytes(bytes) => Sending::Hexadecimal(bytes),
    };
    [] Text<'_>: category::Other => |text| Sending::Text(*text);
    [] Numeral: category::Scaled<0> => |numeral| Sending::Numeral(numeral.into_number(), numeral.digits());
    [] f64: category::RustFloat => |float| Sending::Float(*float);
    [const SCALE: u32] Decimal<SCALE>: category::Scaled<SCALE> => |number| Sending::Number(number.into_number());
}

#[cfg(feature = "rust_decimal")]
senders!([] rust_decimal::Decimal: category::Other => |number| Sending::Number((*number).into_number()););

macro_rules! integers {
    ($($integer:ty)*) => {
        senders!($([] $integer: category::Scaled<0> => |number| Sending::Number(number.into_number());)*);
    };
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
