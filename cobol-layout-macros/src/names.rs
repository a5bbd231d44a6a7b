//! The identifiers of generated code.

use cobol_layout_parser::internal::rust;
pub use cobol_layout_parser::internal::rust::{camel, snake};
use proc_macro2::{Ident, Span};

/// What every record or group has, or gets from the standard library.
pub const METHODS: &[&str] = &[
    "LEN",
    "as_bytes",
    "as_bytes_mut",
    "as_ref",
    "boxed",
    "clone",
    "compute",
    "default",
    "display",
    "fill",
    "fill_all",
    "from_bytes",
    "from_bytes_mut",
    "initialize",
    "into",
    "into_bytes",
    "new",
    "raw",
    "raw_mut",
    "reader",
    "records",
    "slice_as_bytes",
    "slice_from_bytes",
    "slice_from_bytes_mut",
    "to_owned",
    "try_into",
    "validate",
    "writer",
];

/// A module of one of these names would hide something that the user's code needs.
pub const MODULES: &[&str] = &[
    "alloc",
    "bool",
    "char",
    "cobol_layout",
    "core",
    "f32",
    "f64",
    "i128",
    "i16",
    "i32",
    "i64",
    "i8",
    "isize",
    "std",
    "str",
    "u128",
    "u16",
    "u32",
    "u64",
    "u8",
    "usize",
];

/// Identifiers that must differ from one another.
pub struct Scope(rust::Scope);

impl Scope {
    pub fn new<'a>(
        reserved: &'static [&'static str],
        cobol_names: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self(rust::Scope::new(reserved, cobol_names))
    }

    pub fn claim<const N: usize>(
        &mut self,
        cobol_name: &str,
        family: impl Fn(&str) -> [String; N],
    ) -> [Ident; N] {
        self.0.claim(cobol_name, family).map(|name| Ident::new(&name, Span::call_site()))
    }
}
