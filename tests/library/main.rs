//! The library, used as a program would use it. Nothing here needs more than Rust.

#![forbid(unsafe_code)]

use cobol_layout_test_support as support;

/// Declares `R` with the one field `X`, and gives a new record.
macro_rules! one_field {
    ($text:literal $(, $($options:tt)*)?) => {{
        cobol_layout::copybook!(text = $text $(, $($options)*)?);
        R::new()
    }};
}

/// Checks the bytes after a MOVE through a generated setter, and gives the record.
macro_rules! moves {
    ($text:literal $(, $name:ident = $option:literal)*; $($value:expr => $bytes:literal),+) => {{
        let mut record = one_field!($text $(, $name = $option)*);
        $(
            record.set_x($value);
            assert_eq!(record.as_bytes(), crate::support::hex($bytes), "{} into {}", stringify!($value), $text);
        )+
        record
    }};
}

mod codecs;
mod copybooks;
mod generated;
mod mapping;
mod ported;
