//! `Debug` for records: field values, whatever the bytes.

use super::Overlay;
use crate::codec::Value;
use crate::error::{Fault, Hex};
use crate::schema::{Node, Place};
use core::fmt::{self, Debug};

pub fn debug<G: Overlay + ?Sized>(group: &G, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    Occurrence(G::place(group), G::backing(group)).fmt(f)
}

pub fn debug_record(
    schema: &'static crate::schema::Schema,
    bytes: &[u8],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    Occurrence(Place::root(schema), bytes).fmt(f)
}

struct Occurrence<'a>(Place, &'a [u8]);

impl Debug for Occurrence<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(place, bytes) = *self;
        if !place.node().has(Node::GROUP) {
            return match bytes.get(place.range(bytes)) {
                _ if place.is_null(bytes) => f.write_str("<null>"),
                Some(field) => Elementary(place.node(), field).fmt(f),
                None => f.write_str("<missing>"),
            };
        }
        let mut fields = f.debug_struct(place.node().name);
        for member in place.members(bytes) {
            match member.node().occurs {
                Some(_) => fields.field(member.node().key, &Occurrences(member, bytes)),
                None => fields.field(member.node().key, &Self(member, bytes)),
            };
        }
        fields.finish()
    }
}

struct Occurrences<'a>(Place, &'a [u8]);

impl Debug for Occurrences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.0.occurrences(self.1).map(|place| Occurrence(place, self.1)))
            .finish()
    }
}

pub(super) struct Elementary<'a>(pub &'a Node, pub &'a [u8]);

impl Debug for Elementary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.format.read(self.1) {
            Ok(Value::Text(text)) => text.fmt(f),
            Ok(Value::Number(number)) => write!(f, "{number}"),
            Ok(Value::Bytes(bytes)) => write!(f, "<{}>", Hex(bytes)),
            Ok(Value::Date(date)) => date.fmt(f),
            Ok(Value::Timestamp(timestamp)) => timestamp.fmt(f),
            Err(Fault::Blank) => f.write_str("<blank>"),
            Err(_) => write!(f, "<invalid: {}>", Hex(self.1)),
        }
    }
}
