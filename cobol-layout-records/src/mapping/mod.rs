//! The run-time half of `#[derive(Copybook)]`: a user's own types, mapped to items.

mod containers;
#[cfg(feature = "serde")]
#[allow(missing_docs, reason = "internal")]
mod deserialize;
#[allow(missing_docs, reason = "internal")]
mod encoder;
#[allow(missing_docs, reason = "internal")]
mod nested;
#[allow(missing_docs, reason = "internal")]
mod path;
#[allow(missing_docs, reason = "internal")]
mod plain;
mod scalars;
#[allow(missing_docs, reason = "internal")]
mod shape;
#[cfg(feature = "serde")]
#[allow(missing_docs, reason = "internal")]
mod tree;

#[cfg(feature = "serde")]
pub use deserialize::deserialize;
pub use encoder::Encoder;
pub use nested::{Entry, Member, Reach};
pub use path::ItemPath;
pub use plain::{PlainRecord, Spot, apart, never_inlined};
pub use shape::{Leaf, Requirement, Shape, hook_shape};

use crate::{Reader, Record, Writer};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::inlined::Codecs;
use cobol_layout_runtime::internal::{Catalog, Fault, Fitted, Schema};
use std::io::{Read, Write};
use std::vec::Vec;

/// A type that a struct field can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold a COBOL item",
    note = "use an integer, `Decimal`, `String`, `f64`, `bool`, an `Option`, array or `Vec` of those, or a type \
            that derives `Copybook`",
    note = "for any other type, convert with `#[copybook(with = module)]`"
)]
#[allow(missing_docs, reason = "internal")]
pub trait Mapped: Sized {
    const SHAPE: Shape;

    fn decode_item(path: &ItemPath, bytes: &[u8]) -> Result<Self, Error>;
    fn encode_item(&self, path: &ItemPath, encoder: &mut Encoder) -> Result<(), Error>;

    /// The same two for the usual record. They may only decline: see `plain.rs`.
    #[inline(always)]
    fn decode_plain<const INLINED: Codecs>(_: Spot, _record: &[u8]) -> Option<Self> {
        None
    }

    #[inline(always)]
    fn encode_plain<const INLINED: Codecs>(&self, _: Spot, _: &mut PlainRecord) -> Option<()> {
        None
    }

    /// The same again for a struct of a whole record, which has its schema as a constant.
    #[inline(always)]
    fn decode_whole(_record: &[u8]) -> Option<Self> {
        None
    }

    #[inline(always)]
    fn encode_whole(&self, _: &mut PlainRecord) -> Option<()> {
        None
    }

    /// For an enum of 01s, which of its file's record types this is.
    fn record_kind(&self) -> usize {
        0
    }

    #[inline(always)]
    fn decode_record(catalog: &Catalog, record: Fitted<'_>) -> Result<Self, Error> {
        if let [schema] = catalog.records
            && plain::is_plain(schema)
            && let Some(value) =
                record.bytes.get(..schema.live_len(record.bytes)?).and_then(Self::decode_whole)
        {
            return Ok(value);
        }
        Self::decode_any(catalog, record)
    }

    #[inline(never)]
    fn decode_any(catalog: &Catalog, record: Fitted<'_>) -> Result<Self, Error> {
        Self::decode_item(
            &ItemPath::field(catalog.root(&record), &[0], record.kind, false),
            record.bytes,
        )
    }

    /// For `u8`, a list of which can stand for an item's own bytes.
    fn from_byte(_: u8) -> Result<Self, Fault> {
        Err(Fault::WrongByteCount)
    }

    fn to_byte(&self) -> Option<u8> {
        None
    }
}

/// A struct that holds some or all of a record's fields. Derive it.
pub trait Copybook: Mapped + Record {
    /// The record's length in bytes, with every table full.
    const LEN: usize = Self::CATALOG.longest();

    /// Reads the mapped fields of one record.
    ///
    /// # Errors
    /// If the length or a count is wrong, or a mapped field is invalid.
    #[inline]
    fn decode(bytes: &[u8]) -> Result<Self, Error> {
        Self::CATALOG.choose_alone(bytes)?;
        Self::decode_record(Self::CATALOG, Fitted { bytes, ..Self::CATALOG.checked(bytes)? })
    }

    /// A new record: the mapped fields, and the rest from VALUE clauses, else spaces and zero.
    ///
    /// # Errors
    /// If a value would not read back equal.
    #[inline]
    fn encode(&self) -> Result<Vec<u8>, Error> {
        encode_plainly(self, PlainRecord::new).map_or_else(|| encode_any(self), Ok)
    }

    /// Writes the mapped fields into an existing record, and leaves its other fields alone.
    ///
    /// If a DEPENDING ON table changes length, what follows it moves. A `Vec` then grows or shrinks
    /// with the record, and a slice must have the room.
    ///
    /// # Errors
    /// If `record` is no record, or a value would not read back equal. It is then untouched.
    fn encode_into<B: Buffer + ?Sized>(&self, record: &mut B) -> Result<(), Error> {
        let old = &*record.bytes();
        if let Some(new) = encode_plainly(self, |schema| PlainRecord::over(schema, old)) {
            record.bytes().copy_from_slice(&new);
            return Ok(());
        }
        let schema = Self::CATALOG.records[self.record_kind()];
        check_type(self, record.bytes())?;
        let room = record.bytes().len();
        let old_len = if Self::CATALOG.asks == 0 {
            Self::CATALOG.checked(record.bytes())?.bytes.len()
        } else {
            schema.checked_len(record.bytes())?
        };
        let new = finish(self, Encoder::over(schema, record.bytes()))?;
        if (old_len == room || new.len() > room) && !record.resize(new.len()) && new.len() > room {
            return Err(schema.root().wrong_length(new.len(), room));
        }
        let (live, rest) = record.bytes().split_at_mut(new.len());
        live.copy_from_slice(&new);
        for freed in rest.iter_mut().take(old_len.saturating_sub(new.len())) {
            *freed = schema.encoding.space();
        }
        Ok(())
    }

    /// Reads records as values. They have a fixed length unless the options or `.framing(..)` say otherwise.
    fn reader<R: Read>(input: R) -> Reader<R, Self> {
        Reader::new(input)
    }

    /// Writes values as new records. They have a fixed length unless the options or `.framing(..)` say otherwise.
    fn writer<W: Write>(output: W) -> Writer<W, Self> {
        Writer::new(output)
    }
}

#[inline(always)]
fn encode_plainly<'a, T: Copybook>(
    value: &T,
    start: impl FnOnce(&'static Schema) -> Option<PlainRecord<'a>>,
) -> Option<Vec<u8>> {
    let &[schema] = T::CATALOG.records else { return None };
    let mut record = start(schema)?;
    value.encode_whole(&mut record)?;
    record.finish(schema)
}

#[inline(never)]
fn encode_any<T: Copybook>(value: &T) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(T::CATALOG.records[value.record_kind()]);
    T::CATALOG.select(value.record_kind(), &mut encoder.expanded);
    finish(value, encoder)
}

fn finish<T: Copybook>(value: &T, encoder: Encoder) -> Result<Vec<u8>, Error> {
    let record = encoder.run_on(0, value)?;
    check_type(value, &record).map(|()| record)
}

/// Rules that ask about the file are left to its writer.
fn check_type<T: Copybook>(value: &T, record: &[u8]) -> Result<(), Error> {
    if T::CATALOG.asks == 0 {
        T::CATALOG.check_type(&Fitted::new(value.record_kind(), record))
    } else {
        Ok(())
    }
}

/// A record's bytes, for [`Copybook::encode_into`]: a slice, an array, a `Vec`, a boxed slice, or with
/// the `tokio` feature a `BytesMut`. For any other mutable bytes, pass `&mut bytes[..]`.
pub trait Buffer {
    #[doc(hidden)]
    fn bytes(&mut self) -> &mut [u8];

    /// Returns whether it could.
    #[doc(hidden)]
    fn resize(&mut self, _len: usize) -> bool {
        false
    }
}

impl Buffer for [u8] {
    fn bytes(&mut self) -> &mut [u8] {
        self
    }
}

impl<const N: usize> Buffer for [u8; N] {
    fn bytes(&mut self) -> &mut [u8] {
        self
    }
}

impl Buffer for Vec<u8> {
    fn bytes(&mut self) -> &mut [u8] {
        self
    }

    fn resize(&mut self, len: usize) -> bool {
        Vec::resize(self, len, 0);
        true
    }
}

#[cfg(feature = "tokio")]
impl Buffer for bytes::BytesMut {
    fn bytes(&mut self) -> &mut [u8] {
        self
    }

    fn resize(&mut self, len: usize) -> bool {
        Self::resize(self, len, 0);
        true
    }
}

impl Buffer for std::boxed::Box<[u8]> {
    fn bytes(&mut self) -> &mut [u8] {
        self
    }
}

impl<B: Buffer + ?Sized> Buffer for &mut B {
    fn bytes(&mut self) -> &mut [u8] {
        B::bytes(self)
    }

    fn resize(&mut self, len: usize) -> bool {
        B::resize(self, len)
    }
}
