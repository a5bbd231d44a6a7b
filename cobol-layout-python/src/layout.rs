//! A parsed copybook.

use crate::errors::{CopybookError, OptionError, guarded};
use cobol_layout_convert::{self as convert, Diagnostics, Options};
use cobol_layout_parser::internal::{JobEntry, Sources};
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

pub type Pairs = Vec<(String, String)>;

/// The fields of a [`JobEntry`].
type Saved = (String, Option<String>, String);

/// The fields of [`Sources`] but its job. Paths are strings, which any system can unpickle.
type Parts = (
    Option<Vec<u8>>,
    Vec<OsString>,
    BTreeMap<OsString, Vec<u8>>,
    BTreeMap<String, Option<OsString>>,
);

#[pyclass(frozen, module = "cobol_layout._native")]
pub struct Layout(pub convert::Layout);

impl Layout {
    fn parse(
        py: Python<'_>,
        given: &Pairs,
        parse: impl FnOnce(&Options) -> Result<convert::Layout, Diagnostics> + Send,
    ) -> PyResult<Self> {
        guarded(|| {
            let mut options = Options::default();
            for (name, value) in given {
                options
                    .set(name, value)
                    .map_err(|error| OptionError::new_err(error.to_string()))?;
            }
            py.detach(|| parse(&options))
                .map(Self)
                .map_err(|errors| CopybookError::new_err(errors.to_string()))
        })
    }

    fn printed(
        &self,
        print: fn(&convert::Layout, &mut Vec<u8>) -> std::io::Result<()>,
    ) -> PyResult<String> {
        let mut text = Vec::new();
        guarded(|| Ok(print(&self.0, &mut text)?))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

#[pymethods]
impl Layout {
    #[staticmethod]
    fn from_file(py: Python<'_>, path: PathBuf, options: Pairs) -> PyResult<Self> {
        Self::parse(py, &options, |options| convert::Layout::from_file(path, options))
    }

    #[staticmethod]
    #[pyo3(signature = (parts, options, job = Vec::new()))]
    fn from_sources(
        py: Python<'_>,
        parts: Parts,
        options: Pairs,
        job: Vec<Saved>,
    ) -> PyResult<Self> {
        let (text, copybooks, files, searches) = parts;
        let sources = Sources {
            text,
            copybooks: copybooks.into_iter().map(PathBuf::from).collect(),
            files: files.into_iter().map(|(path, bytes)| (path.into(), bytes)).collect(),
            searches: searches
                .into_iter()
                .map(|(search, path)| (search, path.map(PathBuf::from)))
                .collect(),
            job: job
                .into_iter()
                .map(|(name, value, place)| JobEntry { name, value, place })
                .collect(),
        };
        Self::parse(py, &options, |options| convert::Layout::from_sources(sources, options))
    }

    /// With these options in front of its own, as beside a settings file.
    fn under(&self, py: Python<'_>, options: Pairs) -> PyResult<Self> {
        Self::parse(py, &options, |options| self.0.with_options(&options.over(self.0.options())))
    }

    /// Its options with some changed, as by `--set`.
    fn changed_options(&self, changes: Pairs) -> PyResult<Pairs> {
        let changed = self
            .0
            .options()
            .changed(changes.iter().map(|(name, value)| (name.as_str(), value.as_str())));
        let changed = changed.map_err(|error| OptionError::new_err(error.to_string()))?;
        Ok(changed.given().map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
    }

    fn record_len(&self) -> usize {
        self.0.record_len()
    }

    fn sources(&self) -> Parts {
        let Sources { text, copybooks, files, searches, job: _ } = self.0.sources().clone();
        (
            text,
            copybooks.into_iter().map(OsString::from).collect(),
            files.into_iter().map(|(path, bytes)| (path.into(), bytes)).collect(),
            searches.into_iter().map(|(search, path)| (search, path.map(OsString::from))).collect(),
        )
    }

    fn job(&self) -> Vec<Saved> {
        let entries = self.0.sources().job.iter().cloned();
        entries.map(|JobEntry { name, value, place }| (name, value, place)).collect()
    }

    fn options(&self) -> Vec<(&str, &str)> {
        self.0.options().given().collect()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.0.files().to_vec()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn json(&self) -> PyResult<String> {
        self.printed(cobol_layout_cli::print_json)
    }

    fn table(&self) -> PyResult<String> {
        self.printed(cobol_layout_cli::print_plain_table)
    }
}
