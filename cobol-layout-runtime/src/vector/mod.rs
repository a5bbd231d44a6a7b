//! Work on many bytes at once: in a 64-bit word, or in a vector.

#![allow(unsafe_code)]

mod ascii;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod ascii_x86;
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod portable;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
pub mod word;

pub(crate) use ascii::store_ascii;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
pub use ascii_x86::look_up_rows;

/// Numbers to and from decimal digits. These are too short to be worth a choice at run time.
pub mod digits {
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    pub use super::portable::{from_bcd, from_digit_words, to_bcd, to_digit_words};
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub use super::sse2::{from_bcd, from_digit_words, to_bcd, to_digit_words};
}
