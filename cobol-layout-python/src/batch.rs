//! Arrow's PyCapsule interface: one batch, or a stream of them.

use crate::dicts;
use crate::errors::{self, guarded};
use crate::{exit, host};
use arrow_array::ffi::FFI_ArrowArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{Array, RecordBatch, RecordBatchIterator, StructArray};
use arrow_schema::ArrowError;
use arrow_schema::ffi::FFI_ArrowSchema;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyIterator};

type Capsule<'py> = Bound<'py, PyCapsule>;

#[pyclass(frozen, module = "cobol_layout._native")]
pub struct Batch(pub RecordBatch);

#[pymethods]
impl Batch {
    fn columns(&self) -> Vec<&String> {
        self.0.schema_ref().fields().iter().map(|field| field.name()).collect()
    }

    fn without_rows(&self) -> Self {
        Self(self.0.slice(0, 0))
    }

    fn dicts<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        guarded(|| dicts::values(py, "", &StructArray::from(self.0.clone())))
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Capsule<'py>> {
        let schema = FFI_ArrowSchema::try_from(&**self.0.schema_ref()).map_err(errors::internal)?;
        PyCapsule::new_with_value(py, schema, c"arrow_schema")
    }

    /// The interface lets a producer pass over the schema that is asked for.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        drop(requested_schema);
        let array =
            guarded(|| Ok(FFI_ArrowArray::new(&StructArray::from(self.0.clone()).to_data())))?;
        Ok((self.__arrow_c_schema__(py)?, PyCapsule::new_with_value(py, array, c"arrow_array")?))
    }

    /// A stream of batches that have this one's schema.
    fn stream<'py>(&self, py: Python<'py>, batches: Py<PyIterator>) -> PyResult<Capsule<'py>> {
        let (batches, mut failure) = (Batches(Some(batches)), None::<String>);
        // A generator that has raised seems to have ended, and a reader that asked again would miss rows.
        let next = move || match &failure {
            Some(message) => Some(Err(message.clone())),
            None => next_batch(&batches)
                .inspect_err(|message| failure = Some(message.clone()))
                .transpose(),
        };
        let batches = std::iter::from_fn(next)
            .map(|batch| batch.map_err(|message| ArrowError::ExternalError(message.into())));
        let stream =
            FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, self.0.schema())));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}

/// Any thread may ask, with the GIL or without. Only an error's words can cross the interface, as a C string.
fn next_batch(Batches(batches): &Batches) -> Result<Option<RecordBatch>, String> {
    let next = |py: Python<'_>| {
        let batch = guarded(|| {
            let Some(batch) = batches.as_ref().and_then(|batches| batches.bind(py).clone().next())
            else {
                return Ok(None);
            };
            Ok(Some(batch?.cast::<Batch>()?.get().0.clone()))
        });
        batch.map_err(|exception| {
            let message = exception.to_string().replace('\0', " ");
            // Ctrl-C is pressed again, for Python to raise once the stream's reader has given up.
            if exception.is_instance_of::<PyKeyboardInterrupt>(py) {
                _ = py.import("_thread").and_then(|thread| thread.call_method0("interrupt_main"));
            }
            message
        })
    };
    if host::is_calling_back() {
        return Err("rows cannot be streamed from within the read or write of a file object that cobol_layout is \
                    using"
            .to_owned());
    }
    let _serving = exit::Serving::start().ok_or(host::SHUTTING_DOWN)?;
    host::call_back(next)?
}

/// A stream may be released with the GIL in any state. On a new thread, PyO3 knows to put off the object's end.
struct Batches(Option<Py<PyIterator>>);

impl Drop for Batches {
    fn drop(&mut self) {
        let batches = self.0.take();
        _ = std::thread::Builder::new().spawn(move || drop(batches));
    }
}
