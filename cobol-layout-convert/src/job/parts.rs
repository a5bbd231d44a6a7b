//! A converter's settings, by the part of a job that reads them. `converter.rs` says what each means.

use crate::{Absent, Controls, DecimalMark, Extra, Filler, Naming, Nulls, Rounding, Trim};
use std::ops::Range;
use std::sync::Arc;

/// Which records and which fields are read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choice {
    pub selection: Vec<String>,
    pub all_redefines: bool,
    /// The method `filter` replaces its own condition, and the setting `where` adds to these.
    pub filter: Option<String>,
    pub conditions: Vec<String>,
    pub limit: Option<u64>,
    pub renumbering: Option<Renumbering>,
}

/// For a replay: the first number of each record of the input, and the positions of those that are read.
#[derive(Clone, Debug)]
pub(crate) struct Renumbering {
    pub numbers: Arc<[u64]>,
    pub read: Range<usize>,
}

/// The rows that records become, or come from.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowForm {
    pub naming: Naming,
    pub filler: Filler,
    pub trim: Trim,
    pub is_flat: bool,
    pub exploded: Option<String>,
    pub table: Option<String>,
    pub extras: Vec<Extra>,
    pub carried: Vec<String>,
    pub nests: Vec<String>,
    pub controls: Controls,
    pub raw_text: bool,
    pub appends: bool,
    pub has_several_files: bool,
    pub decimal_mark: Option<DecimalMark>,
    #[cfg(feature = "parquet")]
    pub compression: crate::Compression,
}

/// What may be done to a value on its way into a record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Storing {
    pub truncates: bool,
    pub rounding: Option<Rounding>,
    pub nulls: Option<Nulls>,
    pub defaulted: Vec<String>,
    pub fills_totals: bool,
    pub fill_to: Option<u64>,
    pub fill_with: Option<char>,
    pub absent: Option<Absent>,
}

/// Which fields and records of two sides belong together, and when they count as the same.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matching {
    pub keys: Vec<String>,
    pub tolerances: Vec<String>,
    pub ignored: Vec<String>,
    pub renames: Vec<String>,
}

/// What is counted as records go by.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counting {
    pub expectations: Vec<String>,
    pub sums: Vec<String>,
}
