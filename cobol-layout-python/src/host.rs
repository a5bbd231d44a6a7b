//! Calling back into Python from work that runs without the GIL.

use crate::errors::guarded;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::cell::Cell;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Each look for Ctrl-C has to wait for the GIL.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

pub const SHUTTING_DOWN: &str = "Python is shutting down";

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

thread_local! {
    static IS_CALLING_BACK: Cell<bool> = const { Cell::new(false) };
}

/// PyO3 counts on the GIL being held for as long as a call of ours is open. An Arrow library that is called from there
/// can release it behind PyO3's back, so it must not then be served by another call into Python.
pub fn is_calling_back() -> bool {
    IS_CALLING_BACK.get()
}

/// Takes the GIL, unless Python is shutting down.
pub fn call_back<T>(work: impl FnOnce(Python<'_>) -> T) -> Result<T, &'static str> {
    let before = IS_CALLING_BACK.replace(true);
    let done = Python::try_attach(work);
    IS_CALLING_BACK.set(before);
    done.ok_or(SHUTTING_DOWN)
}

/// Keeps an exception while an `io::Error` unwinds the conversion in its place, so that Python gets it back as it was.
#[derive(Clone, Default)]
pub struct Host(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    raised: Option<PyErr>,
    last_look: Option<Instant>,
}

impl Host {
    pub fn raise(&self, exception: impl Into<PyErr>) -> io::Error {
        lock(&self.0).raised.get_or_insert(exception.into());
        io::Error::other("an exception was raised")
    }

    pub fn take_raised(&self) -> Option<PyErr> {
        lock(&self.0).raised.take()
    }

    pub fn call<T>(&self, work: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
        let outcome = call_back(|py| guarded(|| py.check_signals().and_then(|()| work(py))));
        outcome.map_err(io::Error::other)?.map_err(|exception| self.raise(exception))
    }

    pub fn heed_signals(&self) -> io::Result<()> {
        if lock(&self.0).last_look.get_or_insert_with(Instant::now).elapsed() < SIGNAL_INTERVAL {
            return Ok(());
        }
        lock(&self.0).last_look = None;
        self.call(|_| Ok(()))
    }

    /// `write` must take all the bytes that it is given.
    pub fn sink(&self, write: Py<PyAny>) -> Sink {
        Sink { host: self.clone(), write }
    }
}

pub struct Sink {
    host: Host,
    write: Py<PyAny>,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.host.call(|py| self.write.call1(py, (PyBytes::new(py, bytes),)).map(|_| bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
