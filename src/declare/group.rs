//! The type of a group or record.

/// Declares a group's type: over `[u8; N]`, or over `[u8]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __group {
    ($(#[$doc:meta])* $name:ident [$len:literal] = $schema:ident[$index:literal]) => {
        $crate::__group!(@array $(#[$doc])* $name [$len] = $schema[$index]);
        $crate::__group!(@shown $name);
    };
    (@array $(#[$doc:meta])* $name:ident [$len:literal] = $schema:ident[$index:literal]) => {
        $(#[$doc])*
        #[derive(::core::clone::Clone, ::core::marker::Copy)]
        #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
        #[repr(transparent)]
        pub struct $name([::core::primitive::u8; $len]);

        // SAFETY: the declaration above is what the trait asks for, and no item is empty.
        unsafe impl $crate::__generated::ByteArray for $name {
            #[inline(always)]
            fn zeroed() -> Self {
                Self([0; $len])
            }
        }

        $crate::__group!(
            @common $name, $schema, $index, bytes, &$crate::__generated::cast_slice(bytes)[0],
            &mut $crate::__generated::cast_slice_mut(bytes)[0]
        );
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
        $crate::__group!(@shown $name);
    };
    (@common $name:ident, $schema:ident, $index:literal, $bytes:ident, $wrap:expr, $wrap_mut:expr) => {
        impl $crate::__generated::Overlay for $name {
            const SCHEMA: &'static $crate::__generated::Schema = $schema;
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
            fn backing(this: &Self) -> &[::core::primitive::u8] {
                &this.0
            }

            #[inline(always)]
            fn backing_mut(this: &mut Self) -> &mut [::core::primitive::u8] {
                &mut this.0
            }
        }
    };
    (@shown $name:ident) => {
        impl ::core::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__generated::debug(self, f)
            }
        }


    };
}
