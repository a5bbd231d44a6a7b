//! The owned form of a record with DEPENDING ON.

/// The owned twin of a record with DEPENDING ON.
#[doc(hidden)]
#[macro_export]
macro_rules! __twin {
    ($name:ident, $twin:ident) => {
        impl $twin {
            /// The record's bytes.
            #[must_use]
            pub fn into_bytes(self) -> $crate::__generated::library::vec::Vec<::core::primitive::u8> {
                self.0
            }
        }

        impl ::core::ops::Deref for $twin {
            type Target = $name;

            #[inline]
            fn deref(&self) -> &$name {
                <$name as $crate::__generated::Overlay>::wrap(&self.0)
            }
        }

        impl ::core::ops::DerefMut for $twin {
            #[inline]
            fn deref_mut(&mut self) -> &mut $name {
                <$name as $crate::__generated::Overlay>::wrap_mut(&mut self.0)
            }
        }

        impl ::core::borrow::Borrow<$name> for $twin {
            fn borrow(&self) -> &$name {
                self
            }
        }

        impl $crate::__generated::library::borrow::ToOwned for $name {
            type Owned = $twin;

            fn to_owned(&self) -> $twin {
                $twin(self.0.to_vec())
            }
        }

        impl ::core::fmt::Debug for $twin {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__generated::debug::<$name>(self, f)
            }
        }

        $crate::__record_of!($twin, $name, 0);
        $crate::__serialize!($twin, this, serializer => $crate::__generated::serde::Serialize::serialize(&**this, serializer));
    };
}
