//! Columns of bytes, with one record in each value.

use crate::batch::Batch;
use crate::errors::{self, guarded};
use crate::host::lock;
use crate::summary::SummaryDict;
use arrow_array::make_array;
use arrow_data::ArrayData;
use arrow_pyarrow::FromPyArrow;
use cobol_layout_convert::arrow::ColumnDecoder;
use pyo3::prelude::*;
use std::sync::Mutex;

#[pyclass(frozen, module = "cobol_layout._native")]
pub struct Decoder(pub Box<Mutex<ColumnDecoder>>);

#[pymethods]
impl Decoder {
    fn decode(&self, py: Python<'_>, column: &Bound<'_, PyAny>) -> PyResult<Batch> {
        guarded(|| {
            let column = make_array(ArrayData::from_pyarrow_bound(column)?);
            py.detach(|| lock(&self.0).decode(&column)).map(Batch).map_err(errors::plain)
        })
    }

    fn outcome(&self, py: Python<'_>) -> PyResult<SummaryDict> {
        guarded(|| Ok(py.detach(|| SummaryDict::of(lock(&self.0).summary()))))
    }
}
