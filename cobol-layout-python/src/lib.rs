//! `cobol_layout._native`: what the Python package needs of Rust. It is private, and `_native.pyi` has its types.
//!
//! Python finds and opens files. This module only hands their bytes to `cobol-layout-convert`.

mod batch;
mod columns;
mod converter;
mod dicts;
mod errors;
mod exit;
mod host;
mod layout;
mod reader;
mod source;
mod staging;
mod summary;

use cobol_layout_convert::internal::SETTINGS;
use cobol_layout_parser::internal::{OPTIONS, Takes};
use pyo3::PyClass;
use pyo3::prelude::*;
use std::collections::HashMap;
use std::ffi::OsString;

#[pyfunction]
fn run_command(py: Python<'_>, words: Vec<OsString>) -> PyResult<u8> {
    errors::guarded(|| Ok(py.detach(|| cobol_layout_cli::run(words.into_iter()))))
}

fn add_class<T: PyClass>(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // Python's allocator promises no more, and the tables for vector code want 64. What holds those must be boxed.
    const { assert!(align_of::<T>() <= 8) };
    module.add_class::<T>()
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let options =
        OPTIONS.iter().map(|option| (option.name, matches!(option.takes, Takes::Many(_))));
    module.add("LAYOUT_OPTIONS", options.collect::<HashMap<_, _>>())?;
    let settings = SETTINGS.iter().map(|setting| (setting.name, setting.repeats()));
    module.add("SETTINGS", settings.collect::<HashMap<_, _>>())?;
    let moving_splits = SETTINGS.iter().filter(|setting| setting.moves_splits);
    module.add("MOVING_SPLITS", moving_splits.map(|setting| setting.name).collect::<Vec<_>>())?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module
        .py()
        .import("atexit")?
        .call_method1("register", (wrap_pyfunction!(exit::stop_serving, module)?,))?;
    add_class::<batch::Batch>(module)?;
    add_class::<columns::Decoder>(module)?;
    add_class::<converter::Converter>(module)?;
    add_class::<layout::Layout>(module)?;
    add_class::<reader::Reader>(module)?;
    add_class::<reader::Rejects>(module)?;
    add_class::<staging::Staging>(module)?;
    add_class::<summary::Report>(module)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
