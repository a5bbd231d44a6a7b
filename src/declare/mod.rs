//! The parts of generated types that are the same for every copybook.
//!
//! They are here, not in the procedural macro, so that they can follow this crate's features, and
//! so that their casts do not trip a user's `forbid(unsafe_code)`.

mod any_record;
mod group;
mod new;
mod record;
mod traits;
mod twin;

/// Keeps its input only if this crate has the `std` feature.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_std {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_std {
    ($($items:tt)*) => {};
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize {

    (@members $name:ty, $count:literal: $($index:literal, $codecs:literal);*) => {
        $crate::__serialize!($name, this, serializer => {
            let mut map = serializer.serialize_map(::core::option::Option::Some($count))?;
            $($crate::__generated::serialize_member::<Self, _, $index, $codecs>(this, &mut map)?;)*
            $crate::__generated::serde::ser::SerializeMap::end(map)
        });
    };
    ($name:ty, $this:ident => $group:expr) => {
        $crate::__serialize!($name, $this, serializer => $crate::__generated::serialize($group, serializer));
    };
    ($name:ty, $this:ident, $serializer:ident => $body:expr) => {
        impl $crate::__generated::serde::Serialize for $name {
            fn serialize<Serializer: $crate::__generated::serde::Serializer>(
                &self,
                $serializer: Serializer,
            ) -> ::core::result::Result<Serializer::Ok, Serializer::Error> {
                let $this = self;
                $body
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize {
    ($($input:tt)*) => {};
}
