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
    pub use super::portable::{from_bcd, from_digit_words, spell, to_bcd, to_digit_words};
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    pub use super::sse2::{from_bcd, from_digit_words, spell, to_bcd, to_digit_words};
    use super::word;

    /// Fills `digits` with a value that fits them. `zero` is the digit 0.
    #[inline(always)]
    pub fn write_digits(digits: &mut [u8], value: u128, zero: u8) {
        if digits.len() <= 16 {
            return write_sixteen(digits, value as u64, zero);
        }
        let mut rest = value;
        for sixteen in digits.rchunks_mut(16) {
            let low;
            (rest, low) = word::last_16_digits(rest);
            write_sixteen(sixteen, low, zero);
        }
    }

    #[inline(always)]
    fn write_sixteen(digits: &mut [u8], value: u64, zero: u8) {
        let ((high, low), zeros) = (to_digit_words(value), word::splat(zero, 8));
        let (head, tail) = digits.split_at_mut(digits.len().saturating_sub(8));
        word::store(head, high | zeros);
        word::store(tail, low | zeros);
    }
}
