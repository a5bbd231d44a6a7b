//! Records and groups of fixed size.

use super::{ByteArray, cast_slice, cast_slice_mut, slice_bytes};
use crate::error::{Error, Fault};
use crate::schema::Node;

/// A record or group of fixed size, which is its own owned form.
pub trait FixedGroup: ByteArray {
    /// The length in bytes.
    const LEN: usize = size_of::<Self>();

    /// A value with its VALUE clauses, and spaces and zero elsewhere.
    #[inline]
    fn new() -> Self {
        let mut value = Self::zeroed();
        write_initial::<Self>(&mut value);
        value
    }

    /// As [`new`](Self::new), but never on the stack.
    #[cfg(feature = "std")]
    fn boxed() -> std::boxed::Box<Self> {
        let mut value = super::overlay::zeroed_box::<Self>();
        write_initial::<Self>(&mut value);
        value
    }

    /// Views `bytes`, without copying or checking their content.
    ///
    /// # Errors
    /// If there are not exactly [`LEN`](Self::LEN) of them.
    #[inline]
    fn from_bytes(bytes: &[u8]) -> Result<&Self, Error> {
        check_one::<Self>(bytes.len()).map(|()| Self::wrap(bytes))
    }

    /// Views `bytes`, to edit them in place.
    ///
    /// # Errors
    /// If there are not exactly [`LEN`](Self::LEN) of them.
    #[inline]
    fn from_bytes_mut(bytes: &mut [u8]) -> Result<&mut Self, Error> {
        check_one::<Self>(bytes.len()).map(|()| Self::wrap_mut(bytes))
    }

    /// Views a whole file of fixed-length records.
    ///
    /// # Errors
    /// If the last record is short.
    #[inline]
    fn slice_from_bytes(bytes: &[u8]) -> Result<&[Self], Error> {
        check_many::<Self>(bytes.len()).map(|()| cast_slice(bytes))
    }

    /// Views a whole file of fixed-length records, to edit or sort it in place.
    ///
    /// # Errors
    /// If the last record is short.
    #[inline]
    fn slice_from_bytes_mut(bytes: &mut [u8]) -> Result<&mut [Self], Error> {
        check_many::<Self>(bytes.len()).map(|()| cast_slice_mut(bytes))
    }

    /// The same bytes as another type, such as the one that a shared COPY member has elsewhere. The build fails unless
    /// each byte has the same meaning in both. Names can differ.
    #[inline]
    fn view_as<T: ByteArray>(&self) -> &T {
        const { assert_alike::<Self, T>() };
        T::wrap(Self::backing(self))
    }

    /// As [`view_as`](Self::view_as), to edit them in place.
    #[inline]
    fn view_as_mut<T: ByteArray>(&mut self) -> &mut T {
        const { assert_alike::<Self, T>() };
        T::wrap_mut(Self::backing_mut(self))
    }

    /// The bytes of a slice of records: the reverse of [`slice_from_bytes`](Self::slice_from_bytes).
    #[inline]
    fn slice_as_bytes(records: &[Self]) -> &[u8] {
        slice_bytes(records)
    }
}

impl<G: ByteArray> FixedGroup for G {}

#[track_caller]
const fn assert_alike<G: ByteArray, T: ByteArray>() {
    if let Some(message) = super::layout_difference((G::SCHEMA, G::INDEX), (T::SCHEMA, T::INDEX)) {
        panic!("{}", message.as_str());
    }
}

#[inline(always)]
fn write_initial<G: ByteArray>(group: &mut G) {
    const {
        assert!(
            !G::SCHEMA.node(G::INDEX).has(Node::UNKNOWN_VALUE),
            "`new` would store a VALUE that cannot be worked out. `cobol-layout layout` says which; give it with \
             the `define` option"
        );
    }
    G::SCHEMA.write_initial(G::INDEX, G::backing_mut(group));
}

#[inline(always)]
fn check_one<G: ByteArray>(len: usize) -> Result<(), Error> {
    if len == G::LEN { Ok(()) } else { Err(G::SCHEMA.node(G::INDEX).wrong_length(G::LEN, len)) }
}

fn check_many<G: ByteArray>(len: usize) -> Result<(), Error> {
    let (whole, rest) = (len / G::LEN, len % G::LEN);
    let short = || Error::new(Fault::ShortLastRecord).with_figures(G::LEN, rest);
    if rest == 0 { Ok(()) } else { Err(short().in_record(whole as u64 + 1, (len - rest) as u64)) }
}
