//! An item's value, in the type that its getter has.

use crate::program::operands::Doubtful;
use crate::record::{Certain, Certainty, Item};
use cobol_layout_runtime::internal::Reads;
use cobol_layout_runtime::{Error, Text, kind};

/// A kind of item that has a getter.
#[diagnostic::on_unimplemented(
    message = "only an elementary item has a value to `get`",
    note = "`display` gives a group's characters, and `raw` its bytes; an ordinary record's table has its own getter"
)]
pub trait Readable {
    type Value<'a>;
    /// Whether its bytes can be invalid.
    type Certainty: Certainty;

    /// Only a nullable item can be null, and have no `bytes`.
    fn read<'a>(
        item: Item,
        bytes: Option<&'a [u8]>,
    ) -> <Self::Certainty as Certainty>::Checked<Self::Value<'a>>;
}

macro_rules! readable {
    ($($kind:ident $(<$type:ident>)?: $certainty:ident $value:ty = $read:ty;)*) => {$(
        impl$(<$type>)? Readable for kind::$kind$(<$type>)?
        where
            Self: for<'a> Reads<Value<'a> = $read>,
        {
            type Value<'a> = $value;
            type Certainty = $certainty;

            #[inline]
            #[allow(clippy::needless_lifetimes, reason = "only some values borrow")]
            fn read<'a>(item: Item, bytes: Option<&'a [u8]>) -> $read {
                <Self as Reads>::read(item.node(), bytes.unwrap_or_default())
            }
        }
    )*};
}

readable! {
    Zoned<T>: Doubtful T = Result<T, Error>;
    Packed<T>: Doubtful T = Result<T, Error>;
    Unpacked<T>: Doubtful T = Result<T, Error>;
    Edited<T>: Doubtful T = Result<T, Error>;
    Calendar<T>: Doubtful T = Result<T, Error>;
    Binary<T>: Certain T = T;
    Float: Certain f64 = f64;
    ExternalFloat: Doubtful f64 = Result<f64, Error>;
    Bytes: Certain &'a [u8] = &'a [u8];
    Varchar: Doubtful Text<'a> = Result<Text<'a>, Error>;
}

/// This is the kind of every part too, whatever its item is.
impl Readable for kind::Characters {
    type Value<'a> = Text<'a>;
    type Certainty = Certain;

    #[inline]
    fn read<'a>(item: Item, bytes: Option<&'a [u8]>) -> Text<'a> {
        Text::new(bytes.unwrap_or_default(), item.charset())
    }
}

impl<K: Readable> Readable for kind::Nullable<K> {
    type Value<'a> = Option<K::Value<'a>>;
    type Certainty = K::Certainty;

    fn read<'a>(
        item: Item,
        bytes: Option<&'a [u8]>,
    ) -> <K::Certainty as Certainty>::Checked<Self::Value<'a>> {
        match bytes {
            Some(_) => K::Certainty::map(K::read(item, bytes), Some),
            None => K::Certainty::success(None),
        }
    }
}

/// Two steps, of which each may be doubtful, give one `Result` at most.
pub trait Then<Next: Certainty>: Certainty {
    type Both: Certainty;

    fn then<T, U>(
        first: Self::Checked<T>,
        next: impl FnOnce(T) -> Next::Checked<U>,
    ) -> <Self::Both as Certainty>::Checked<U>;
}

impl<Next: Certainty> Then<Next> for Certain {
    type Both = Next;

    #[inline]
    fn then<T, U>(first: T, next: impl FnOnce(T) -> Next::Checked<U>) -> Next::Checked<U> {
        next(first)
    }
}

impl<Next: Certainty> Then<Next> for Doubtful {
    type Both = Self;

    #[inline]
    fn then<T, U>(
        first: Result<T, Error>,
        next: impl FnOnce(T) -> Next::Checked<U>,
    ) -> Result<U, Error> {
        Next::into_result(next(first?))
    }
}

/// What `get` gives for an item of the kind `K` that is found with the certainty `C`.
pub type Got<'a, C, K> = <<C as Then<<K as Readable>::Certainty>>::Both as Certainty>::Checked<
    <K as Readable>::Value<'a>,
>;
