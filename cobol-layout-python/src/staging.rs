//! Local files, which are committed as the command's are.

use crate::host::lock;
use cobol_layout_cli::Staged;
use pyo3::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// Files that get their names together, or not at all.
#[derive(Default)]
#[pyclass(frozen, module = "cobol_layout._native")]
pub struct Staging(Mutex<Vec<Staged>>);

#[pymethods]
impl Staging {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Makes an empty file under a hidden name, and gives that.
    fn create(&self, destination: PathBuf, inputs: Vec<PathBuf>) -> PyResult<PathBuf> {
        let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
        let (staged, _) = Staged::create(&destination, &inputs)?;
        let temporary = staged.temporary().to_owned();
        lock(&self.0).push(staged);
        Ok(temporary)
    }

    fn commit(&self, py: Python<'_>) -> PyResult<()> {
        let files = std::mem::take(&mut *lock(&self.0));
        Ok(py.detach(|| Staged::commit(files))?)
    }

    fn discard(&self) {
        lock(&self.0).clear();
    }
}
