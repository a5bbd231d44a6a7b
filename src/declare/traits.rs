//! The traits that `copybook!(.., derive(..))` adds. They must be asked for, since a user may have written their own.

/// `$twin` is the owned form of a record with DEPENDING ON.
#[doc(hidden)]
#[macro_export]
macro_rules! __derive {
    (Ord $sized:tt $name:ident $($twin:ident)?) => {
        $crate::__derive!(@ord $name, this => this);
        $($crate::__if_std!($crate::__derive!(@ord $twin, this => &**this););)?
    };
    (Display $sized:tt $name:ident $($twin:ident)?) => {
        $crate::__derive!(@display $name, this => this);
        $($crate::__if_std!($crate::__derive!(@display $twin, this => &**this););)?
    };
    (Deserialize true $name:ident; $plainly:expr) => {
        $crate::__deserialize!($name, $name, $plainly, bytes => *<$name as $crate::__generated::Overlay>::wrap(&bytes));
    };
    (Deserialize false $name:ident $twin:ident; $plainly:expr) => {
        $crate::__deserialize!($twin, $name, $plainly, bytes => $twin(bytes));
    };
    (Deserialize false $name:ident; $plainly:expr) => {};
    (@ord $name:ident, $this:ident => $group:expr) => {
        /// By its bytes, as COBOL compares groups.
        impl ::core::cmp::Ord for $name {
            fn cmp(&self, other: &Self) -> ::core::cmp::Ordering {
                let [left, right] = [self, other].map(|$this| $crate::Group::as_bytes($group));
                left.cmp(right)
            }
        }

        impl ::core::cmp::PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
                ::core::option::Option::Some(::core::cmp::Ord::cmp(self, other))
            }
        }
    };
    (@display $name:ident, $this:ident => $group:expr) => {
        /// Its characters, as DISPLAY prints a group.
        impl ::core::fmt::Display for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let $this = self;
                ::core::fmt::Display::fmt(&$crate::__generated::displayed($group), f)
            }
        }
    };
}

#[cfg(all(feature = "serde", feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __deserialize {
    ($owned:ident, $name:ident, $plainly:expr, $bytes:ident => $value:expr) => {
        impl<'de> $crate::__generated::serde::Deserialize<'de> for $owned {
            fn deserialize<__Input: $crate::__generated::serde::Deserializer<'de>>(
                input: __Input,
            ) -> ::core::result::Result<Self, __Input::Error> {
                type __Own = $name;
                $crate::__generated::deserialize::<__Own, _>(input, $plainly).map(|$bytes| $value)
            }
        }
    };
}

#[cfg(not(all(feature = "serde", feature = "std")))]
#[doc(hidden)]
#[macro_export]
macro_rules! __deserialize {
    ($($input:tt)*) => {
        ::core::compile_error!(
            "`derive(Deserialize)` needs the features `serde` and `std` of cobol-layout"
        );
    };
}
