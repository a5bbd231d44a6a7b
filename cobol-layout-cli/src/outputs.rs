//! The files of this run. They are committed together, with its report, unless a signal has come first.

use crate::interrupt::{self, on_interrupt};
use crate::staging::Staged;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
struct Outputs {
    unfinished: Vec<Staged>,
    finished: Vec<Staged>,
    /// They are wanted even if the run fails.
    kept: Vec<Staged>,
    heeds_signals: bool,
    is_committed: bool,
}

static OUTPUTS: Mutex<Outputs> = Mutex::new(Outputs {
    unfinished: Vec::new(),
    finished: Vec::new(),
    kept: Vec::new(),
    heeds_signals: false,
    is_committed: false,
});

fn outputs() -> MutexGuard<'static, Outputs> {
    OUTPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn create(destination: &Path, inputs: &[&Path]) -> io::Result<File> {
    let mut outputs = outputs();
    if !std::mem::replace(&mut outputs.heeds_signals, true) {
        on_interrupt(|| stop(&mut self::outputs()))?;
    }
    outputs.is_committed = false;
    if outputs
        .unfinished
        .iter()
        .chain(&outputs.finished)
        .chain(&outputs.kept)
        .any(|other| is_same_place(other.destination(), destination))
    {
        return Err(io::Error::other("another output has the same name"));
    }
    let (staged, file) = Staged::create(destination, inputs)?;
    outputs.unfinished.push(staged);
    Ok(file)
}

fn is_same_place(first: &Path, second: &Path) -> bool {
    let folders = first.parent().zip(second.parent());
    first.file_name() == second.file_name()
        && folders.is_some_and(|(one, other)| {
            one == other || same_file::is_same_file(one, other).unwrap_or(false)
        })
}

/// The file is complete, and waits for the others.
pub fn finish(destination: &Path) {
    let Outputs { unfinished, finished, .. } = &mut *outputs();
    finished.extend(unfinished.extract_if(.., |file| file.destination() == destination));
}

/// The same, for a file that tells why the run has failed.
pub fn keep(destination: &Path) {
    let Outputs { unfinished, kept, .. } = &mut *outputs();
    kept.extend(unfinished.extract_if(.., |file| file.destination() == destination));
}

/// Removes the file, unless it is complete.
pub fn forget(destination: &Path) {
    outputs().unfinished.retain(|file| file.destination() != destination);
}

/// Removes the files that are complete, since the run has failed after all.
pub fn discard() {
    outputs().finished.clear();
}

pub fn commit() -> io::Result<()> {
    let mut outputs = outputs();
    // Ctrl-C reaches a whole pipeline, so the input can end before the signal's own thread has woken.
    if interrupt::has_come() {
        stop(&mut outputs);
    }
    let Outputs { finished, kept, .. } = &mut *outputs;
    Staged::commit(finished.drain(..).chain(kept.drain(..)).collect())?;
    outputs.is_committed = true;
    Ok(())
}

fn stop(outputs: &mut Outputs) {
    if !outputs.is_committed {
        *outputs = Outputs::default();
        crate::report::error("interrupted; no file was written");
        std::process::exit(130);
    }
}
