//! Rust's errors as the exceptions of `cobol_layout._errors`.

use cobol_layout_convert as convert;
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

pyo3::import_exception!(cobol_layout._errors, Error);
pyo3::import_exception!(cobol_layout._errors, CopybookError);
pyo3::import_exception!(cobol_layout._errors, OptionError);
pyo3::import_exception!(cobol_layout._errors, DataError);

/// A panic would reach Python as a `BaseException`, or abort it inside an Arrow stream.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let words = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(internal(words.unwrap_or("a panic")))
    })
}

pub fn internal(cause: impl std::fmt::Display) -> PyErr {
    Error::new_err(format!("a fault in cobol-layout itself; please report it: {cause}"))
}

pub fn exception(error: convert::Error, file: Option<&str>, advice: Vec<String>) -> PyErr {
    let (record, offset, field) = match &error {
        other if other.is_about_settings() || matches!(other, convert::Error::Condition(_)) => {
            return OptionError::new_err(error.to_string());
        }
        convert::Error::Data(cause) => {
            (cause.record(), cause.offset(), cause.field().map(str::to_owned))
        }
        convert::Error::Row { row, field, .. } => (Some(*row), None, field.clone()),
        convert::Error::Altered { record, field, .. } => (Some(*record), None, field.clone()),
        _ => (None, None, None),
    };
    DataError::new_err((error.to_string(), file.map(str::to_owned), record, offset, field, advice))
}

/// For what has no file and no advice.
pub fn plain(error: convert::Error) -> PyErr {
    exception(error, None, Vec::new())
}

/// The error of ours that an Arrow reader has wrapped.
pub fn unwrapped(error: arrow_schema::ArrowError) -> convert::Error {
    let unknown = |cause| convert::Error::Read(std::io::Error::other(cause));
    match error {
        arrow_schema::ArrowError::ExternalError(cause) => {
            cause.downcast().map_or_else(unknown, |ours| *ours)
        }
        other => unknown(other.into()),
    }
}
