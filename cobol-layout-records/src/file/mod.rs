//! Files of records: how they are framed, read and written.

#[cfg(feature = "tokio")]
mod codec;
mod decoder;
#[allow(missing_docs, reason = "internal")]
mod frame_reader;
#[allow(missing_docs, reason = "internal")]
mod frame_writer;
mod framing;
mod reader;
mod records;
mod split;
#[allow(missing_docs, reason = "internal")]
mod stream;
mod writer;

#[cfg(feature = "tokio")]
pub use codec::Codec;
pub use decoder::Decoder;
pub use frame_reader::{Frame, FrameReader};
pub use frame_writer::{FrameWriter, Margins};
pub use reader::Reader;
pub use records::{Choice, Loaded, Records};
pub use split::{OpenSplit, Split};
pub use stream::{Stream, Window};
pub use writer::Writer;

use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Catalog, Fitted};
use std::vec::Vec;

/// What a file can hold: a generated record, an `AnyRecord`, or a struct that derives `Copybook`.
pub trait Record {
    /// What [`Reader::next_record`] lends.
    type View<'a>;
    /// What a [`Reader`] yields as an iterator.
    type Owned;

    /// An owned record from bytes that may stop short of its layout, as a CICS commarea does.
    ///
    /// Items that did not come are blank, or zero if they are binary or floats.
    ///
    /// # Errors
    /// If the bytes end inside a number or before a count, or have data beyond the layout.
    fn from_short_bytes(bytes: &[u8]) -> Result<Self::Owned, Error> {
        Self::own_fitted(Self::CATALOG.fit_short(bytes, &mut Vec::new())?)
    }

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
