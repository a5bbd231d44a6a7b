//! `new` and `Default`. A type has them only if all its VALUE clauses can be worked out.

#[doc(hidden)]
#[macro_export]
macro_rules! __new {
    (@default $name:ident) => {
        impl ::core::default::Default for $name {
            fn default() -> Self {
                <Self as $crate::FixedGroup>::new()
            }
        }
    };
    ($name:ident) => {
        impl $name {
            /// A record with its VALUE clauses, and spaces and zero elsewhere.
            #[inline]
            #[must_use]
            pub fn new() -> Self {
                <Self as $crate::FixedGroup>::new()
            }
        }
    };
    (@huge $name:ident) => {
        $crate::__if_std! {
            impl $name {
                /// A record with its VALUE clauses, and spaces and zero elsewhere. It is too large for the stack.
                #[must_use]
                pub fn new() -> $crate::__generated::library::boxed::Box<Self> {
                    <Self as $crate::FixedGroup>::boxed()
                }
            }
        }
    };
    ($name:ident, $twin:ident) => {
        $crate::__if_std! {
            impl $name {
                /// An owned record with its VALUE clauses, and each table at its least length.
                #[must_use]
                #[inline]
                pub fn new() -> $twin {
                    $twin::new()
                }
            }

            impl $twin {
                /// A record with its VALUE clauses, and each table at its least length.
                #[must_use]
                #[inline]
                pub fn new() -> Self {
                    Self(<$name as $crate::__generated::Overlay>::SCHEMA.new_record())
                }
            }

            impl ::core::default::Default for $twin {
                fn default() -> Self {
                    Self::new()
                }
            }
        }
    };
}
