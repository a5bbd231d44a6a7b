//! The enum for a file of several 01s.

/// The methods of the enum for a file of several 01s.
#[doc(hidden)]
#[macro_export]
macro_rules! __any_record {
    ($name:ident, [$($all:ident),*], $cases:expr, $asks:literal, $($kind:literal $record:ident)*) => {
        impl<'a> $name<'a> {
            const RECORD_TYPES: &'static $crate::__generated::Catalog =
                &$crate::__generated::Catalog {
                    records: &[$(<$all as $crate::__generated::Overlay>::SCHEMA),*], cases: $cases, asks: $asks
                };

            /// Views one record, which may be padded to the length of the longest type.
            ///
            /// # Errors
            /// If no `when` rule matches, a DEPENDING ON count is bad, or the length is wrong.
            pub fn from_bytes(bytes: &'a [::core::primitive::u8]) -> ::core::result::Result<Self, $crate::Error>
            where
                &'a $crate::__generated::Asks<$asks>: $crate::__generated::NeedsNoFile,
            {
                Self::RECORD_TYPES.checked(bytes).and_then(|record| Self::RECORD_TYPES.named(record)).map(Self::wrap)
            }

            /// The record's bytes.
            #[must_use]
            pub fn as_bytes(self) -> &'a [::core::primitive::u8] {
                self.unwrap().bytes
            }

            fn wrap(record: $crate::__generated::Fitted<'a>) -> Self {
                match record.kind {
                    $($kind => Self::$record($crate::__generated::Overlay::wrap(record.bytes)),)*
                    _ => ::core::unreachable!("each rule's record has a variant"),
                }
            }

            fn unwrap(self) -> $crate::__generated::Fitted<'a> {
                match self {
                    $(Self::$record(record) => $crate::__generated::Fitted::new($kind, record.as_bytes()),)*
                }
            }
        }

        $crate::__serialize!($name<'_>, this, serializer => match *this {
            $(Self::$record(record) => $crate::__generated::serde::Serialize::serialize(record, serializer),)*
        });

        $crate::__if_std! {
            impl $crate::Record for $name<'static> {
                type View<'a> = $name<'a>;
                type Owned = $crate::Loaded<'static, Self>;
                const CATALOG: &'static $crate::__generated::Catalog = Self::RECORD_TYPES;

                fn from_fitted(
                    record: $crate::__generated::Fitted<'_>
                ) -> ::core::result::Result<$name<'_>, $crate::Error> {
                    Self::RECORD_TYPES.named(record).map($name::wrap)
                }

                fn own_fitted(
                    record: $crate::__generated::Fitted<'_>
                ) -> ::core::result::Result<Self::Owned, $crate::Error> {
                    Self::RECORD_TYPES.named(record).map($crate::Loaded::copy_of)
                }
            }

            impl $crate::__generated::Choice for $name<'static> {
                fn choose(record: $crate::__generated::Fitted<'_>) -> $name<'_> {
                    $name::wrap(record)
                }
            }

            impl $crate::RecordOf<$name<'static>> for $name<'_> {
                fn to_fitted<'a>(
                    this: &'a Self,
                    _: &'a mut $crate::__generated::library::vec::Vec<::core::primitive::u8>,
                ) -> ::core::result::Result<$crate::__generated::Fitted<'a>, $crate::Error> {
                    ::core::result::Result::Ok(this.unwrap())
                }
            }

            $($crate::__record_of!($record, $name<'static>, $kind);)*
            $crate::__files!($name<'static>, Self);
        }
    };
}
