//! What a layout keeps of its source, beside its schemas.

use cobol_layout_runtime::internal::Schema;

/// What the source says of an item beyond its storage.
#[derive(Clone, Debug, Default)]
pub struct Detail {
    /// Its level number; 0 for a record that the copybook implies.
    pub level: u8,
    /// Its usage, such as `COMP-3`; empty for a group.
    pub usage: &'static str,
    /// For each of its level 88s, the values as written.
    pub condition_values: Vec<String>,
}

/// A `when` rule, for messages.
#[derive(Clone, Debug)]
pub struct RuleDetail {
    /// As the user would write it.
    pub spelling: String,
    /// The name of the alternative or record that it chooses.
    pub item: &'static str,
    /// Where that is: an index into the catalog's records, and one into that record's nodes.
    pub kind: usize,
    #[allow(missing_docs, reason = "described with `kind`")]
    pub index: u32,
}

/// One record type.
#[derive(Clone, Debug)]
pub struct RecordLayout {
    /// Its storage.
    pub schema: &'static Schema,
    /// One for each of the schema's nodes.
    pub details: Vec<Detail>,
    /// What ties it to the other records of its program.
    pub ties: Ties,
}

/// What ties a record to the others of its program.
#[derive(Clone, Debug, Default)]
pub struct Ties {
    /// A number for its FD or SD. The records of one file share their bytes.
    pub file: Option<u32>,
    /// The record that it redefines.
    pub redefines: Option<String>,
    /// The name and the qualifiers of the count that its last table has outside it. Otherwise empty.
    pub outside_count: Vec<String>,
}
