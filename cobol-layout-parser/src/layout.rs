//! The result of parsing, and the steps to it.

use crate::build::{self, Context};
use crate::diagnostic::{Outline, render_all};
use crate::source::{Loader, Token};
use crate::{Diagnostics, Options, grammar};
use cobol_layout_runtime::internal::{Catalog, Schema};
use std::path::{Path, PathBuf};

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
}

/// One record type.
#[derive(Clone, Debug)]
pub struct RecordLayout {
    /// Its storage.
    pub schema: &'static Schema,
    /// One for each of the schema's nodes.
    pub details: Vec<Detail>,
}

/// A parsed copybook.
///
/// Its field descriptions are kept until the process ends, once for each distinct copybook.
#[derive(Clone, Debug)]
pub struct Layout {
    records: Vec<RecordLayout>,
    catalog: &'static Catalog,
    files: Vec<PathBuf>,
    dialect: &'static str,
    warnings: Vec<String>,
    rules: Vec<RuleDetail>,
}

impl Layout {
    /// Reads a copybook and its COPY members.
    ///
    /// # Errors
    /// Lists everything that is wrong with them.
    pub fn from_file(path: impl AsRef<Path>, options: &Options) -> Result<Self, Diagnostics> {
        let mut loader = Loader::new(options);
        let tokens = loader.load_file(path.as_ref());
        let stem = path.as_ref().file_stem().unwrap_or_default().to_string_lossy();
        Self::from_tokens(tokens, loader, &stem, options)
    }

    /// Parses a copybook's text.
    ///
    /// # Errors
    /// Lists everything that is wrong with it.
    pub fn from_text(text: &str, options: &Options) -> Result<Self, Diagnostics> {
        Self::from_bytes(text.as_bytes(), options)
    }

    /// Parses a copybook in any encoding that [`from_file`](Self::from_file) takes.
    ///
    /// # Errors
    /// Lists everything that is wrong with it.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self, Diagnostics> {
        let mut loader = Loader::new(options);
        let tokens = loader.load_bytes(bytes);
        Self::from_tokens(tokens, loader, "RECORD", options)
    }

    fn from_tokens(
        tokens: Vec<Token>,
        loader: Loader<'_>,
        default_name: &str,
        options: &Options,
    ) -> Result<Self, Diagnostics> {
        let Loader { mut problems, files, paths, .. } = loader;
        let entries = grammar::parse(tokens, options.decimal_point(), &mut problems);
        let mut context = Context::new(options, problems);
        let drafts = build::drafts(entries, default_name, &mut context);
        let records = drafts.iter().map(build::Draft::outline).collect();
        match build::finish(drafts, &mut context) {
            Some((records, catalog, rules)) => {
                let warnings = render_all(context.warnings, &files, "warnings");
                Ok(Self {
                    records,
                    catalog,
                    files: paths,
                    dialect: options.rules().name,
                    warnings,
                    rules,
                })
            }
            None => {
                Err(Diagnostics::new(context.problems, &files, Outline { records, files: paths }))
            }
        }
    }

    /// The length in bytes of the longest record, with every table full.
    pub fn record_len(&self) -> usize {
        self.catalog.longest()
    }

    /// The names of the 01s and 77s, in source order.
    pub fn record_names(&self) -> impl Iterator<Item = &str> {
        self.records.iter().map(|record| record.schema.root().name)
    }

    /// What is doubtful in the copybook, though it does not stop reading: a VALUE that cannot be
    /// worked out, or a picture that seems to want `decimal_comma`.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    #[doc(hidden)]
    pub fn records(&self) -> &[RecordLayout] {
        &self.records
    }

    /// The records that a file can hold: all but 77s, unless there are only those.
    #[doc(hidden)]
    pub fn catalog(&self) -> &'static Catalog {
        self.catalog
    }

    #[doc(hidden)]
    pub fn rules(&self) -> &[RuleDetail] {
        &self.rules
    }

    #[doc(hidden)]
    pub fn dialect(&self) -> &'static str {
        self.dialect
    }

    /// The copybook and its members.
    #[doc(hidden)]
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}
