//! The methods of a record.

/// What a record has beyond a group. Its main methods are inherent, so they need no import.
#[doc(hidden)]
#[macro_export]
macro_rules! __record {
    ($name:ident) => {
        $crate::__record!(@fixed $name);
        $crate::__record!(@common $name, Self, ::core::clone::Clone::clone);
    };
    (@huge $name:ident) => {
        $crate::__record!(@fixed $name);
        $crate::__record!(
            @common $name, $crate::__generated::library::boxed::Box<Self>, $crate::__generated::boxed_copy
        );
    };
    (@fixed $name:ident) => {
        impl $name {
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
            pub fn slice_from_bytes_mut(
                bytes: &mut [::core::primitive::u8]
            ) -> ::core::result::Result<&mut [Self], $crate::Error> {
                <Self as $crate::FixedGroup>::slice_from_bytes_mut(bytes)
            }
        }
    };
    ($name:ident, $(#[$doc:meta])* $twin:ident) => {
        $crate::__record!(@common $name, $twin, $crate::__generated::library::borrow::ToOwned::to_owned);
        $crate::__if_std! {
            $(#[$doc])*
            #[derive(::core::clone::Clone, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
            pub struct $twin($crate::__generated::library::vec::Vec<::core::primitive::u8>);

            $crate::__twin!($name, $twin);
        }
    };
    (@common $name:ident, $owned:ty, $to_owned:path) => {
        impl $name {
            /// The length in bytes, with every table full.
            pub const LEN: ::core::primitive::usize = <Self as $crate::__generated::Overlay>::SCHEMA.max_len();

            /// Views one record, without copying it. Only its length and counts are checked.
            ///
            /// # Errors
            /// If a DEPENDING ON count is bad, or there are fewer bytes than the record needs or
            /// more than [`LEN`](Self::LEN).
            #[inline]
            pub fn from_bytes(bytes: &[::core::primitive::u8]) -> ::core::result::Result<&Self, $crate::Error> {
                let len = <Self as $crate::__generated::Overlay>::SCHEMA.checked_len(bytes)?;
                ::core::result::Result::Ok(<Self as $crate::__generated::Overlay>::wrap(&bytes[..len]))
            }

            /// Views one record, to edit it in place.
            ///
            /// # Errors
            /// As for [`from_bytes`](Self::from_bytes).
            #[inline]
            pub fn from_bytes_mut(
                bytes: &mut [::core::primitive::u8]
            ) -> ::core::result::Result<&mut Self, $crate::Error> {
                let len = <Self as $crate::__generated::Overlay>::SCHEMA.checked_len(bytes)?;
                ::core::result::Result::Ok(<Self as $crate::__generated::Overlay>::wrap_mut(&mut bytes[..len]))
            }

            /// The record's bytes.
            #[inline]
            #[must_use]
            pub fn as_bytes(&self) -> &[::core::primitive::u8] {
                &self.0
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
                const CATALOG: &'static $crate::__generated::Catalog =
                    &$crate::__generated::Catalog::of(&[<Self as $crate::__generated::Overlay>::SCHEMA]);

                #[inline(always)]
                fn from_fitted(
                    record: $crate::__generated::Fitted<'_>
                ) -> ::core::result::Result<&Self, $crate::Error> {
                    ::core::result::Result::Ok(<Self as $crate::__generated::Overlay>::wrap(record.bytes))
                }

                #[inline(always)]
                fn own_fitted(
                    record: $crate::__generated::Fitted<'_>
                ) -> ::core::result::Result<$owned, $crate::Error> {
                    <Self as $crate::Record>::from_fitted(record).map($to_owned)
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
                _: &'a mut $crate::__generated::library::vec::Vec<::core::primitive::u8>,
            ) -> ::core::result::Result<$crate::__generated::Fitted<'a>, $crate::Error> {
                ::core::result::Result::Ok($crate::__generated::Fitted::new($kind, this.as_bytes()))
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __files {
    ($name:ty, $file:ty) => {
        impl $name {
            /// Reads records in constant memory. They have a fixed length unless the options or `.framing(..)` say
            /// otherwise.
            pub fn reader<Input: $crate::__generated::library::io::Read>(
                input: Input,
            ) -> $crate::Reader<Input, $file> {
                $crate::Reader::new(input)
            }

            /// Writes records. They have a fixed length unless the options or `.framing(..)` say otherwise.
            pub fn writer<Output: $crate::__generated::library::io::Write>(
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

/// What a derived struct has if it stands for a whole record.
#[doc(hidden)]
#[macro_export]
macro_rules! __mapped_record {
    ($name:ident, $catalog:expr) => {
        impl $crate::Copybook for $name {}

        impl $crate::Record for $name {
            type View<'a> = Self;
            type Owned = Self;
            const CATALOG: &'static $crate::__generated::Catalog = &$catalog;

            #[inline]
            fn from_fitted(
                record: $crate::__generated::Fitted<'_>,
            ) -> ::core::result::Result<Self, $crate::Error> {
                <Self as $crate::__generated::Mapped>::decode_record(
                    <Self as $crate::Record>::CATALOG,
                    record,
                )
            }

            #[inline]
            fn own_fitted(
                record: $crate::__generated::Fitted<'_>,
            ) -> ::core::result::Result<Self, $crate::Error> {
                <Self as $crate::__generated::Mapped>::decode_record(
                    <Self as $crate::Record>::CATALOG,
                    record,
                )
            }
        }

        impl $crate::RecordOf<$name> for $name {
            fn to_fitted<'a>(
                this: &'a Self,
                spare: &'a mut $crate::__generated::library::vec::Vec<::core::primitive::u8>,
            ) -> ::core::result::Result<$crate::__generated::Fitted<'a>, $crate::Error> {
                *spare = $crate::Copybook::encode(this)?;
                ::core::result::Result::Ok($crate::__generated::Fitted::new(
                    $crate::__generated::Mapped::record_kind(this),
                    spare,
                ))
            }
        }
    };
}
