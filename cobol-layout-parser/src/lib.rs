//! Copybook text to record layouts, for [`cobol-layout`](https://docs.rs/cobol-layout).
//!
//! ```
//! use cobol_layout_parser::{Layout, Options};
//!
//! let mut options = Options::default();
//! options.set("dialect", "gnucobol")?;
//! let layout = Layout::from_text("01 COUNTER. 05 HITS PIC S99 COMP.", &options)?;
//! assert_eq!(layout.record_len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each group of modules uses only those above it.
mod intern;
mod limits;
mod words;

mod diagnostic;
mod filter;

#[doc(hidden)]
pub mod rust;

mod dialect;
mod picture;
mod tokens;

mod options;

mod grammar;
mod settings;

// Directives have conditions, and a source form is told by how well it parses, so this comes after the grammar.
mod source;

mod build;

mod layout;

pub use diagnostic::Diagnostics;
pub use layout::Layout;
pub use options::{OptionError, Options};

/// For the other cobol-layout crates. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::build::expectation::{ExpectedTotals, NamedNumber, Summand};
    pub use crate::build::names::Names;
    pub use crate::build::{Detail, RecordLayout, RuleDetail, matches_wildcard};
    pub use crate::diagnostic::{Outline, nearest, printable};
    pub use crate::filter::{Filter, FilterCheck, FilterQuestion, OwnedLiteral};
    pub use crate::intern::Intern;
    pub use crate::options::{OPTIONS, OptionInfo, Spelling, Takes, choose, truth};
    pub use crate::rust;
    pub use crate::settings::{JobEntry, is_settings_file, toml_entry};
    pub use crate::source::Sources;
}
