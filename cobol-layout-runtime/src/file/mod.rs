//! Files of records: how they are framed, read and written.

mod format;
#[allow(missing_docs, reason = "internal")]
mod framer;
#[allow(missing_docs, reason = "internal")]
mod frames;
mod headers;
mod lines;
mod reader;
mod records;
#[allow(missing_docs, reason = "internal")]
mod source;
mod split;
mod writer;

pub use format::{FileFormat, Framing};
pub use framer::Framer;
pub use frames::{Frame, Frames};
pub use reader::Reader;
pub use records::{Choice, Loaded, Records};
pub use source::{Source, Stream};
pub use split::Split;
pub use writer::Writer;

use crate::Error;
use crate::schema::{Catalog, Fitted};
use std::vec::Vec;

/// What a file can hold: a generated record, an `AnyRecord`, or a struct that derives `Copybook`.
pub trait Record {
    /// What [`Reader::next_record`] lends.
    type View<'a>;
    /// What a [`Reader`] yields as an iterator.
    type Owned;

    #[doc(hidden)]
    const CATALOG: &'static Catalog;
    #[doc(hidden)]
    fn from_fitted(record: Fitted<'_>) -> Result<Self::View<'_>, Error>;
    #[doc(hidden)]
    fn own_fitted(record: Fitted<'_>) -> Result<Self::Owned, Error>;
}

/// What a [`Writer`] for a file of `T` takes.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a record of a file of `{T}`")]
pub trait RecordOf<T: ?Sized> {
    #[doc(hidden)]
    fn to_fitted<'a>(this: &'a Self, spare: &'a mut Vec<u8>) -> Result<Fitted<'a>, Error>;
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T: ?Sized, R: RecordOf<T> + ?Sized> RecordOf<T> for $pointer {
            #[inline(always)]
            fn to_fitted<'a>(this: &'a Self, spare: &'a mut Vec<u8>) -> Result<Fitted<'a>, Error> {
                R::to_fitted(this, spare)
            }
        }
    )*};
}
pointers!(&R, &mut R, std::boxed::Box<R>);
