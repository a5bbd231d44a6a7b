//! The storage rules that have changed since a release wrote files by them. `docs/upgrading.md` says how.

/// Which corrections apply. All do, unless `storage_version` names a version from before one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corrections {
    /// IBM's code pages and not glibc's, and GnuCOBOL's own sizes and slack.
    pub has_compilers_tables: bool,
    /// `-INC XD` is an include, and no debug line.
    pub follows_every_include: bool,
    /// `$SET`, CBL and PROCESS.
    pub follows_directives: bool,
    /// MAKESYN, ADDSYN, DEFINE, and all lines of a PROCESS statement.
    pub follows_more_directives: bool,
    /// What a compiler defines by itself, and how GnuCOBOL compares it.
    pub knows_predefined_names: bool,
    /// `@Sm` has six digits, and SPECIAL-NAMES gives a default.
    pub has_ibm_i_formats: bool,
    /// LIKE and SAME AS take the usage and the sign of a group around their model.
    pub likes_inherit: bool,
    /// Db2's binary types are bytes, and BINARY VARYING has a length.
    pub has_db2_bytes: bool,
    /// COMP-0 has two bytes, and is no other word for COMP.
    pub has_comp0: bool,
}

impl Corrections {
    pub const LATEST_VERSION: u8 = 4;

    pub fn of(version: u8) -> Self {
        Self {
            has_compilers_tables: version >= 2,
            follows_every_include: version >= 2,
            follows_directives: version >= 2,
            follows_more_directives: version >= 3,
            knows_predefined_names: version >= 3,
            has_ibm_i_formats: version >= 3,
            likes_inherit: version >= 3,
            has_db2_bytes: version >= 3,
            has_comp0: version >= 4,
        }
    }
}
