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
//! The features are `arrow`, `parquet`, `zstd` for Parquet of that compression, and `dbcs` for the double-byte code
//! pages.

// Each module uses only those above it, and they stand in the order that data goes.
mod error;
mod items;

mod vector;

mod json;
mod names;
mod sort;

// What a job is told, and what it reports.
mod job;

// A file's bytes become batches of records, and those become values.
mod records;

mod decode;

// Why a file does not fit its copybook, and whether a job may go on with it.
mod diagnose;
mod vetting;

mod splits;

// Values become rows of another format.
mod export;

// Rows become records.
mod import;

// Two layouts side by side, and records of one as records of the other.
mod compare;
mod rewrite;

#[cfg(test)]
mod tests;

pub use cobol_layout_parser::{Diagnostics, Layout, OptionError, Options};
#[doc(inline)]
pub use cobol_layout_records::{Split, internal::Nulls};
pub use cobol_layout_runtime::{Date, FileFormat, Framing, Rounding, Timestamp};
pub use compare::diff::{Change, ChangeKind, diff};
pub use compare::files::{
    Comparer, Comparison, Difference, DifferenceKind, DifferenceWriter, FieldDifferences,
};
use decode::rows::{Cell, Row, Rows, Value};
pub use error::Error;
#[cfg(feature = "arrow")]
pub use export::arrow;
#[cfg(feature = "parquet")]
pub use export::parquet::Compression;
pub use export::schema::SchemaFor;
pub use export::{Export, OutputFormat};
pub use import::{Absent, DecimalMark, Import, Replay, TableInput};
pub use job::changes::{Alteration, AlterationKind};
pub use job::converter::{Controls, Converter, Filler, OnInvalid, SavedAs, Trim};
pub use job::proof::Expectation;
pub use job::reject_limit::RejectLimit;
pub use job::report::{Measured, Report};
pub use job::summary::{Count, Summary};
pub use names::Naming;
pub use records::shape::Extra;
pub use rewrite::Rewriter;

/// For the command and for Python. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::compare::diff::items::clauses;
    #[cfg(feature = "arrow")]
    pub use crate::compare::files::DifferenceColumns;
    pub use crate::decode::rows::{Cell, Row, Rows, Value};
    pub use crate::diagnose::detect::ranking::Fit;
    pub use crate::diagnose::detect::{Detection, detect};
    pub use crate::diagnose::{Hint, Sample, Verdict, diagnose, how_to_go_on, notices};
    pub use crate::error::is_invalid_value;
    pub use crate::job::settings::{Job, Pair, SETTINGS, Setting, job_table};
    pub use crate::job::summary::counted;
    pub use crate::json::{document, quoted};

    pub use crate::records::saved_as::Saving;
}
