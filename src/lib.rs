//! Rust types from COBOL copybooks, with zero-copy getters and setters that read and write
//! exactly the bytes a COBOL compiler would.
//!
//! ```
//! use cobol_layout::prelude::*;
//!
//! copybook!(text = "01 ACCOUNT. 05 HOLDER PIC X(4). 05 BALANCE PIC S9(5)V99 COMP-3.");
//!
//! let mut file = *b"\xC1\xC4\xC1\x40\x00\x12\x34\x5C";
//! let accounts = Account::slice_from_bytes_mut(&mut file)?;
//! assert_eq!(accounts[0].holder(), "ADA");
//! assert_eq!(accounts[0].balance()?, dec!(123.45));
//!
//! accounts[0].try_set_balance(dec!(-0.05))?;
//! assert_eq!(file[4..], [0x00, 0x00, 0x00, 0x5D]);
//! # Ok::<(), cobol_layout::Error>(())
//! ```
//!
//! Start with [`copybook!`], or with [`Copybook`](trait@Copybook) for a struct of your own. The
//! [manual] has a [tutorial](manual::tutorial).
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | Readers, writers, owned twins and the derive. Without it the crate is `no_std` |
//! | `statements` | A program's `storage`, and STRING, UNSTRING, INSPECT and the intrinsic functions |
//! | `dbcs` | The double-byte code pages, such as 930 and Shift-JIS |
//! | `jiff`, `chrono`, `time` | Conversions of [`Date`] and [`Timestamp`] |
//! | `serde` | `Serialize` for records, [`Text`] and [`Decimal`]; `Deserialize` for [`Decimal`] and records |
//! | `tokio` | `Codec`, a `tokio-util` codec for records in any framing |
//! | `rust_decimal` | Checked conversions, and `rust_decimal::Decimal` in setters and derived structs |

#![no_std]

mod declare;

/// See [your own struct](manual::derive) in the manual.
///
#[cfg(feature = "std")]
pub use cobol_layout_macros::Copybook;
#[doc(hidden)]
pub use cobol_layout_macros::{copybook as __copybook, expr as __expr};
#[doc(inline)]
pub use {
    cobol_layout_columns::Columns,
    cobol_layout_runtime::*,
    cobol_layout_statements::{Displayed, Fill, Group, Sender, TableOperands, TableStatements},
};

#[cfg(feature = "tokio")]
#[doc(inline)]
pub use cobol_layout_records::Codec;
#[cfg(feature = "std")]
#[doc(inline)]
pub use cobol_layout_records::{
    Buffer, Copybook, Decoder, Loaded, Reader, Record, RecordOf, Records, Split, Writer,
};

/// For the code that the macros generate. It can change in any release.
#[doc(hidden)]
pub mod __generated {
    #[cfg(any(feature = "std", feature = "serde"))]
    pub use cobol_layout_records::__generated::*;
    pub use cobol_layout_runtime::__generated::*;
    #[cfg(feature = "statements")]
    pub use cobol_layout_statements::__storage;
    pub use cobol_layout_statements::internal::displayed;
}

/// For the tests. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use cobol_layout_columns::internal::*;
    pub use cobol_layout_runtime::internal::*;
    pub use cobol_layout_statements::internal::*;
}
/// See [porting a program](manual::porting) in the manual.
///
#[cfg(feature = "statements")]
#[doc(inline)]
pub use cobol_layout_statements::program as statements;

/// Keeps what `storage` generates, which needs the feature.
#[cfg(feature = "statements")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_statements {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(not(feature = "statements"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_statements {
    ($($item:tt)*) => {
        ::core::compile_error!(
            "`storage` needs a feature\nhelp: run `cargo add cobol-layout --features statements`"
        );
    };
}

/// Generates a type for each record of a copybook, and a module with a type for each of its groups.
///
/// ```
/// # use cobol_layout::prelude::*;
/// copybook!(text = "01 COUNTER. 05 HITS PIC S9(4) COMP.", trunc = "bin");
///
/// let mut counter = Counter::new();
/// counter.set_hits(38000); // as COBOL's MOVE
/// assert_eq!(counter.hits(), -27536);
/// assert!(counter.try_set_hits(38000).is_err()); // refuses to lose anything
/// ```
///
/// Give `text = "..."`, or `file = "..."` with a path that is absolute or starts at the folder of
/// your `Cargo.toml`. The manual has the other [options](manual::options), such as `dialect`,
/// `encoding` and `when`, and the [types and names](manual::types) that are generated.
///
/// Editing the copybook or any of its COPY members rebuilds the crate. Adding a file that would
/// hide a member does not. rust-analyzer keeps its old expansion until you edit the macro's call.
#[macro_export]
macro_rules! copybook {
    ($($arguments:tt)*) => {
        $crate::__copybook! { $crate $($arguments)* }
    };
}

/// An arithmetic expression for `compute`, in which every operand is COBOL's.
///
/// Without it, Rust would work out `5 / 100` as 0 before `compute` saw it. An operand is an item, a Rust integer or
/// [`Decimal`], a function, or a literal such as `0.05`, which is exact.
///
/// ```
/// # use cobol_layout::prelude::*;
/// copybook!(text = "01 LOAN. 05 BALANCE PIC S9(7)V99 COMP-3 VALUE 200.");
///
/// let (mut loan, percent) = (Loan::new(), 5);
/// loan.compute(Loan::BALANCE, expr!(Loan::BALANCE * (1 + percent / 100)), Rounding::ROUNDED)?;
/// assert_eq!(loan.balance()?, 210);
/// # Ok::<(), cobol_layout::Error>(())
/// ```
#[macro_export]
macro_rules! expr {
    ($($expression:tt)*) => {
        $crate::__expr!($crate $($expression)*)
    };
}

/// What most programs need: `use cobol_layout::prelude::*;`
pub mod prelude {
    pub use crate::{
        Columns as _, Decimal, Fill, FixedGroup as _, Group as _, Optional as _, Rounding,
        TableOperands as _, TableStatements as _, Text, copybook, dec, expr,
    };
    #[cfg(feature = "std")]
    pub use crate::{Copybook, Framing, Record as _};
}

/// The manual. Start with the [tutorial](manual::tutorial).
#[cfg(any(doc, doctest))]
pub mod manual {
    /// Each page is a module, so that rustdoc renders it and runs its examples.
    macro_rules! pages {
        ($($(#[$only:meta])? $module:ident $name:literal,)*) => {$(
            $(#[$only])?
            #[doc = cobol_layout_macros::manual_page!($name)]
            pub mod $module {}
        )*};
    }

    pages! {
        #[cfg(not(doctest))] changes "changes",
        #[cfg(not(doctest))] command "command",
        conditions "conditions",
        databases "databases",
        derive "derive",
        dialects "dialects",
        fields "fields",
        files "files",
        limits "limits",
        moving "moving",
        options "options",
        performance "performance",
        porting "porting",
        proof "proof",
        python "python",
        cobrix "cobrix",
        recipes "recipes",
        services "services",
        statements "statements",
        tables "tables",
        totals "totals",
        troubleshooting "troubleshooting",
        truncation "truncation",
        tutorial "tutorial",
        types "types",
        upgrading "upgrading",
    }

    #[cfg(doctest)]
    #[doc = include_str!("../README.md")]
    struct Readme;
}
