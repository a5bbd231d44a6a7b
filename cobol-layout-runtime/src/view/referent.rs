//! What a reference stands for, as the sender of a MOVE.
//!
//! It is here because only the crate that declares [`Overlay`] can give a trait both to all its types and to `str`.

use super::{Field, Overlay, kind};
use crate::schema::Schema;

pub enum Referent<'a> {
    /// With its node and its live bytes.
    Group(&'static Schema, u32, &'a [u8]),
    Text(&'a str),
    /// A hexadecimal literal.
    Bytes(&'a [u8]),
}

#[diagnostic::on_unimplemented(
    message = "`&{Self}` cannot be the sender of a MOVE",
    note = "a number is given by value"
)]
pub trait Refers {
    fn referent(&self) -> Referent<'_>;
}

impl<G: Overlay + ?Sized> Refers for G {
    #[inline]
    fn referent(&self) -> Referent<'_> {
        Referent::Group(G::SCHEMA, G::INDEX, Field::<G, kind::Compound>::new(G::INDEX).bytes(self))
    }
}

impl Refers for [u8] {
    #[inline]
    fn referent(&self) -> Referent<'_> {
        Referent::Bytes(self)
    }
}

impl<const LEN: usize> Refers for [u8; LEN] {
    #[inline]
    fn referent(&self) -> Referent<'_> {
        Referent::Bytes(self)
    }
}

impl Refers for str {
    #[inline]
    fn referent(&self) -> Referent<'_> {
        Referent::Text(self)
    }
}

#[cfg(feature = "std")]
impl Refers for std::string::String {
    #[inline]
    fn referent(&self) -> Referent<'_> {
        Referent::Text(self)
    }
}
