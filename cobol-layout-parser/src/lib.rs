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

mod build;
mod diagnostic;
mod dialect;
mod filter;
mod grammar;
mod intern;
mod layout;
mod limits;
mod options;
mod picture;
mod settings;
mod source;

pub use diagnostic::Diagnostics;
pub use layout::Layout;
pub use options::{OptionError, Options};

/// For the other cobol-layout crates. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::build::names::Names;
    pub use crate::diagnostic::{Outline, nearest, printable};
    pub use crate::filter::{Filter, FilterCheck, FilterQuestion, OwnedLiteral};
    pub use crate::intern::Intern;
    pub use crate::layout::{Detail, RecordLayout, RuleDetail};
    pub use crate::options::{OPTIONS, OptionInfo, Spelling, Takes, choose, truth};
    pub use crate::settings::{JobEntry, is_settings_file, toml_entry};
    pub use crate::source::Sources;
}
