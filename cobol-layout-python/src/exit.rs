//! Letting Python end while another library's thread reads ahead in one of our streams.
//!
//! A thread that wants the GIL once Python is ending never wakes, and pyarrow waits for its threads, so the process
//! would hang.

use crate::host::lock;
use pyo3::prelude::*;
use std::sync::{Condvar, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A batch from a pipe may never come.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// How many batches are being fetched, and the thread that is ending Python.
static STATE: Mutex<(usize, Option<ThreadId>)> = Mutex::new((0, None));
static FETCHED: Condvar = Condvar::new();

pub struct Serving(());

impl Serving {
    /// `None` if it is too late.
    pub fn start() -> Option<Self> {
        let (count, ending) = &mut *lock(&STATE);
        ending.is_none_or(|ending| ending == thread::current().id()).then(|| {
            *count += 1;
            Self(())
        })
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        lock(&STATE).0 -= 1;
        FETCHED.notify_all();
    }
}

/// For `atexit`.
#[pyfunction]
pub fn stop_serving(py: Python<'_>) {
    py.detach(|| {
        let mut state = lock(&STATE);
        state.1 = Some(thread::current().id());
        drop(FETCHED.wait_timeout_while(state, LONGEST_WAIT, |(count, _)| *count > 0));
    });
}
