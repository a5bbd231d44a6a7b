//! COBOL data files to and from JSON Lines, CSV, Arrow and Parquet, for a copybook that is known
//! only at run time. It uses the same parser and codecs as [`cobol-layout`](https://docs.rs/cobol-layout).
//!
//! ```
//! use cobol_layout_convert::{Converter, Layout, Options};
//!
//! let layout = Layout::from_text("01 R. 05 TAG PIC XX. 05 FEE PIC S9V99 COMP-3.", &Options::default())?;
//! let mut json = Vec::new();
//! Converter::new(&layout).to_json_lines(&b"\xD6\xD2\x12\x5D"[..], &mut json)?;
//! assert_eq!(json, b"{\"TAG\":\"OK\",\"FEE\":-1.25}\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The features are `arrow`, `parquet`, and `dbcs` for the double-byte code pages.

#[cfg(feature = "arrow")]
pub mod arrow;
mod batch;
mod changes;
mod check;
mod converter;
mod csv;
mod diagnose;
mod diff;
mod encode;
mod error;
mod export;
#[cfg(test)]
mod fast_path_tests;
mod items;
mod json;
mod pairing;
mod pipeline;
mod plan;
mod pushdown;
mod rewrite;
mod rows;
mod settings;
mod shape;
mod summary;
mod text_buffer;
mod types;

#[cfg(feature = "parquet")]
pub use arrow::parquet::Compression;
pub use changes::{Alteration, AlterationKind};
pub use cobol_layout_parser::{Diagnostics, Layout, OptionError, Options};
#[doc(inline)]
pub use cobol_layout_runtime::internal::Nulls;
pub use cobol_layout_runtime::{Date, FileFormat, Framing, Rounding, Split, Timestamp};
pub use converter::{Controls, Converter, OnInvalid};
pub use diff::{Change, ChangeKind, diff};
pub use encode::{DecimalMark, Import};
pub use error::Error;
pub use export::{Export, OutputFormat};
pub use rewrite::Rewriter;
pub use rows::{Cell, Row, Rows, Value};
pub use shape::Extra;
pub use summary::{Count, Summary};

/// For the command and for Python. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::diagnose::{Sample, diagnose, is_invalid_value, notices, way_on};
    pub use crate::diff::items::clauses;
    pub use crate::json::quoted;
    pub use crate::pushdown::{ColumnFilter, condition};
    pub use crate::settings::{Job, Pair, SETTINGS, Setting, job_table};
    pub use crate::summary::counted;
}
