//! The parts of generated types that are the same for every copybook.
//!
//! They are here, not in the procedural macro, so that they can follow this crate's features, and
//! so that their casts do not trip a user's `forbid(unsafe_code)`.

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
    ($name:ty, $this:ident => $group:expr) => {
        impl $crate::internal::serde::Serialize for $name {
            fn serialize<Serializer: $crate::internal::serde::Serializer>(
                &self,
                serializer: Serializer,
            ) -> ::core::result::Result<Serializer::Ok, Serializer::Error> {
                let $this = self;
                $crate::internal::serialize($group, serializer)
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

/// Declares a group's type: over `[u8; N]`, or over `[u8]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __group {
    ($(#[$doc:meta])* $name:ident [$len:literal] = $schema:ident[$index:literal]) => {
        $(#[$doc])*
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
        #[repr(transparent)]
        pub struct $name([::core::primitive::u8; $len]);

        // SAFETY: the declaration above is what the trait asks for, and no item is empty.
        unsafe impl $crate::internal::ByteArray for $name {
            #[inline(always)]
            fn zeroed() -> Self {
                Self([0; $len])
            }
        }

        impl ::core::default::Default for $name {
            fn default() -> Self {
                <Self as $crate::FixedGroup>::new()
            }
        }

        $crate::__group!(@common $name, $schema, $index, bytes, &$crate::internal::cast_slice(bytes)[0], &mut $crate::internal::cast_slice_mut(bytes)[0]);
    };
    ($(#[$doc:meta])* $name:ident [] = $schema:ident[$index:literal]) => {
        $(#[$doc])*
        #[repr(transparent)]
        pub struct $name([::core::primitive::u8]);

        impl ::core::cmp::PartialEq for $name {
            fn eq(&self, other: &Self) -> ::core::primitive::bool {
                $crate::Group::as_bytes(self) == $crate::Group::as_bytes(other)
            }
        }

        impl ::core::cmp::Eq for $name {}

        impl ::core::hash::Hash for $name {
            fn hash<State: ::core::hash::Hasher>(&self, state: &mut State) {
                ::core::hash::Hash::hash($crate::Group::as_bytes(self), state);
            }
        }

        $crate::__group!(
            @common $name, $schema, $index, bytes,
            // SAFETY: the type is transparent over `[u8]`.
            unsafe { &*(::core::ptr::from_ref(bytes) as *const Self) },
            // SAFETY: the type is transparent over `[u8]`.
            unsafe { &mut *(::core::ptr::from_mut(bytes) as *mut Self) }
        );
    };
    (@common $name:ident, $schema:ident, $index:literal, $bytes:ident, $wrap:expr, $wrap_mut:expr) => {
        impl $crate::internal::Overlay for $name {
            const SCHEMA: &'static $crate::internal::Schema = $schema;
            const INDEX: ::core::primitive::u32 = $index;

            #[inline(always)]
            fn wrap($bytes: &[::core::primitive::u8]) -> &Self {
                $wrap
            }

            #[inline(always)]
            fn wrap_mut($bytes: &mut [::core::primitive::u8]) -> &mut Self {
                $wrap_mut
            }

            #[inline(always)]
            fn held(this: &Self) -> &[::core::primitive::u8] {
                &this.0
            }

            #[inline(always)]
            fn held_mut(this: &mut Self) -> &mut [::core::primitive::u8] {
                &mut this.0
            }
        }

        impl ::core::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::internal::debug(self, f)
            }
        }

        $crate::__serialize!($name, this => this);
    };
}

/// What a record has beyond a group. Its main methods are inherent, so they need no import.
#[doc(hidden)]
#[macro_export]
macro_rules! __record {
    ($name:ident) => {
        impl $name {
            /// A record with its VALUE clauses, and spaces and zero elsewhere.
            #[inline]
            #[must_use]
            pub fn new() -> Self {
                <Self as $crate::FixedGroup>::new()
            }

            /// Views a whole file of fixed-length records, without copying it.
            ///
            /// # Errors
            /// If the last record is short.
            #[inline]
            pub fn slice_from_bytes(bytes: &[::core::primitive::u8]) -> ::core::result::Result<&[Self], $crate::Error> {
                <Self as $crate::FixedGroup>::slice_from_bytes(bytes)
            }

            /// Views a whole file of fixed-length records, to edit or sort it in place.
            ///
            /// # Errors
            /// If the last record is short.
            #[inline]
            pub fn slice_from_bytes_mut(bytes: &mut [::core::primitive::u8]) -> ::core::result::Result<&mut [Self], $crate::Error> {
                <Self as $crate::FixedGroup>::slice_from_bytes_mut(bytes)
            }
        }

        $crate::__record!(@common $name, Self);
    };
    ($name:ident, $(#[$doc:meta])* $twin:ident) => {
        $crate::__record!(@common $name, $twin);
        $crate::__if_std! {
            $(#[$doc])*
            #[derive(::core::clone::Clone, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
            pub struct $twin($crate::internal::std::vec::Vec<::core::primitive::u8>);

            impl $name {
                /// An owned record with its VALUE clauses, and each table at its least length.
                #[must_use]
                pub fn new() -> $twin {
                    $twin::new()
                }
            }

            $crate::__twin!($name, $twin);
        }
    };
    (@common $name:ident, $owned:ty) => {
        impl $name {
            /// The length in bytes, with every table full.
            pub const LEN: ::core::primitive::usize = <Self as $crate::internal::Overlay>::SCHEMA.max_len();

            /// Views one record, without copying it. Only its length and counts are checked.
            ///
            /// # Errors
            /// If a DEPENDING ON count is bad, or there are fewer bytes than the record needs or
            /// more than [`LEN`](Self::LEN).
            #[inline]
            pub fn from_bytes(bytes: &[::core::primitive::u8]) -> ::core::result::Result<&Self, $crate::Error> {
                let len = <Self as $crate::internal::Overlay>::SCHEMA.checked_len(bytes)?;
                ::core::result::Result::Ok(<Self as $crate::internal::Overlay>::wrap(&bytes[..len]))
            }

            /// Views one record, to edit it in place.
            ///
            /// # Errors
            /// As for [`from_bytes`](Self::from_bytes).
            #[inline]
            pub fn from_bytes_mut(bytes: &mut [::core::primitive::u8]) -> ::core::result::Result<&mut Self, $crate::Error> {
                let len = <Self as $crate::internal::Overlay>::SCHEMA.checked_len(bytes)?;
                ::core::result::Result::Ok(<Self as $crate::internal::Overlay>::wrap_mut(&mut bytes[..len]))
            }

            /// The record's bytes.
            #[inline]
            #[must_use]
            pub fn as_bytes(&self) -> &[::core::primitive::u8] {
                &self.0
            }

            /// Applies the IS NUMERIC test to every named number.
            ///
            /// # Errors
            /// Lists every field that fails.
            pub fn validate(&self) -> ::core::result::Result<(), $crate::ValidationError> {
                $crate::Group::validate(self)
            }
        }

        impl ::core::convert::AsRef<[::core::primitive::u8]> for $name {
            fn as_ref(&self) -> &[::core::primitive::u8] {
                &self.0
            }
        }

        $crate::__if_std! {
            impl $crate::Record for $name {
                type View<'a> = &'a Self;
                type Owned = $owned;
                const CATALOG: &'static $crate::internal::Catalog =
                    &$crate::internal::Catalog { records: &[<Self as $crate::internal::Overlay>::SCHEMA], cases: &[] };

                #[inline(always)]
                fn from_fitted(record: $crate::internal::Fitted<'_>) -> ::core::result::Result<&Self, $crate::Error> {
                    ::core::result::Result::Ok(<Self as $crate::internal::Overlay>::wrap(record.bytes))
                }

                #[inline(always)]
                fn own_fitted(record: $crate::internal::Fitted<'_>) -> ::core::result::Result<$owned, $crate::Error> {
                    <Self as $crate::Record>::from_fitted(record).map($crate::internal::std::borrow::ToOwned::to_owned)
                }
            }

            $crate::__record_of!($name, $name, 0);
            $crate::__files!($name, Self);
        }
    };
}

/// Lets a writer for `$file` take `$name`, which is the record type numbered `$kind`.
#[doc(hidden)]
#[macro_export]
macro_rules! __record_of {
    ($name:ty, $file:ty, $kind:literal) => {
        impl $crate::RecordOf<$file> for $name {
            #[inline(always)]
            fn to_fitted<'a>(
                this: &'a Self,
                _: &'a mut $crate::internal::std::vec::Vec<::core::primitive::u8>,
            ) -> ::core::result::Result<$crate::internal::Fitted<'a>, $crate::Error> {
                ::core::result::Result::Ok($crate::internal::Fitted {
                    kind: $kind,
                    bytes: this.as_bytes(),
                })
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __files {
    ($name:ty, $file:ty) => {
        impl $name {
            /// Reads records in constant memory. They have a fixed length unless `.framing(..)` follows.
            pub fn reader<Input: $crate::internal::std::io::Read>(
                input: Input,
            ) -> $crate::Reader<Input, $file> {
                $crate::Reader::new(input)
            }

            /// Writes records. They have a fixed length unless `.framing(..)` follows.
            pub fn writer<Output: $crate::internal::std::io::Write>(
                output: Output,
            ) -> $crate::Writer<Output, $file> {
                $crate::Writer::new(output)
            }

            /// Borrows each record of a file that is in memory, in any framing.
            pub fn records(
                file: &[::core::primitive::u8],
                framing: impl ::core::convert::Into<$crate::FileFormat>,
            ) -> $crate::Records<'_, $file> {
                $crate::Records::new(file, framing)
            }
        }
    };
}

/// The owned twin of a record with DEPENDING ON.
#[doc(hidden)]
#[macro_export]
macro_rules! __twin {
    ($name:ident, $twin:ident) => {
        impl $twin {
            /// A record with its VALUE clauses, and each table at its least length.
            #[must_use]
            pub fn new() -> Self {
                Self(<$name as $crate::internal::Overlay>::SCHEMA.new_record())
            }

            /// The record's bytes.
            #[must_use]
            pub fn into_bytes(self) -> $crate::internal::std::vec::Vec<::core::primitive::u8> {
                self.0
            }
        }

        impl ::core::default::Default for $twin {
            fn default() -> Self {
                Self::new()
            }
        }

        impl ::core::ops::Deref for $twin {
            type Target = $name;

            #[inline]
            fn deref(&self) -> &$name {
                <$name as $crate::internal::Overlay>::wrap(&self.0)
            }
        }

        impl ::core::ops::DerefMut for $twin {
            #[inline]
            fn deref_mut(&mut self) -> &mut $name {
                <$name as $crate::internal::Overlay>::wrap_mut(&mut self.0)
            }
        }

        impl ::core::borrow::Borrow<$name> for $twin {
            fn borrow(&self) -> &$name {
                self
            }
        }

        impl $crate::internal::std::borrow::ToOwned for $name {
            type Owned = $twin;

            fn to_owned(&self) -> $twin {
                $twin(self.0.to_vec())
            }
        }

        impl ::core::fmt::Debug for $twin {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::internal::debug::<$name>(self, f)
            }
        }

        $crate::__record_of!($twin, $name, 0);
        $crate::__serialize!($twin, this => &**this);
    };
}
