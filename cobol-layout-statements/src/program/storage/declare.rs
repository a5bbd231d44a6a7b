//! The type of a program's storage.

/// `$runtime` is the facade. `@huge` is for one that is too large for the stack.
#[doc(hidden)]
#[macro_export]
macro_rules! __storage {
    ($runtime:ident $(@$huge:ident)? $(#[$doc:meta])* $name:ident [$len:literal] = $records:expr) => {
        const __RECORDS: &[$crate::program::__statements::StoredRecord] = $records;
        const __AREA_ROOT: &[$runtime::__generated::Node] =
            &[$crate::program::__statements::area_root(::core::stringify!($name), __RECORDS[0].schema.encoding, $len)];
        const __AREA: &$runtime::__generated::Schema =
            &$crate::program::__statements::area_schema(__RECORDS[0].schema, __AREA_ROOT);

        $runtime::__group!(@array $(#[$doc])* $name [$len] = __AREA[0]);
        $crate::__storage!(@new $runtime $($huge)? $name);

        impl $crate::program::__statements::Storage for $name {
            const RECORDS: &'static [$crate::program::__statements::StoredRecord] = __RECORDS;
        }

        impl $name {
            /// Applies the IS NUMERIC test to every named number, but for those in REDEFINES.
            ///
            /// # Errors
            /// Lists every field that fails.
            pub fn validate(&self) -> ::core::result::Result<(), $runtime::ValidationError> {
                $crate::program::__statements::validate(self)
            }

            /// INITIALIZE of every 01 and 77.
            pub fn initialize(&mut self) {
                $crate::program::__statements::initialize(self);
            }
        }

        impl ::core::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::program::__statements::debug(self, f)
            }
        }
    };
    (@new $runtime:ident $name:ident) => {
        impl $name {
            /// The storage as the program starts: with its VALUE clauses, and spaces and zero elsewhere.
            #[must_use]
            pub fn new() -> Self {
                let mut storage = <Self as $runtime::__generated::ByteArray>::zeroed();
                $crate::program::__statements::write_initial(&mut storage);
                storage
            }
        }

        impl ::core::default::Default for $name {
            fn default() -> Self {
                Self::new()
            }
        }
    };
    (@new $runtime:ident huge $name:ident) => {
        $runtime::__if_std! {
            impl $name {
                /// The storage as the program starts. It is too large for the stack.
                #[must_use]
                pub fn new() -> $runtime::__generated::library::boxed::Box<Self> {
                    let mut storage = $runtime::__generated::zeroed_box::<Self>();
                    $crate::program::__statements::write_initial(&mut *storage);
                    storage
                }
            }
        }
    };
}
