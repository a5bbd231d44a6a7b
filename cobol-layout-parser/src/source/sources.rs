//! What a layout was parsed from.

use crate::settings::JobEntry;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// All that parsing took from files, so that it can be done again with other options, or on a machine without them.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// A copybook that was in no file.
    pub text: Option<Vec<u8>>,
    /// Or else those that were named.
    pub copybooks: Vec<PathBuf>,
    /// The bytes of each copybook and member.
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    /// What each search for a COPY member found, by what was looked for and where.
    pub searches: BTreeMap<String, Option<PathBuf>>,
    /// The table `[job]` of the settings file.
    pub job: Vec<JobEntry>,
}
