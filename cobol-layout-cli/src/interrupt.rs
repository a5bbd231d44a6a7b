//! Cleaning up when a signal ends the command.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// It is set by the signal itself.
static HAS_COME: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn has_come() -> bool {
    HAS_COME.load(Ordering::SeqCst)
}

/// Has `handler` called, on a thread of its own. A signal that our caller ignores stays ignored:
/// that is how `nohup` works.
#[cfg(unix)]
pub fn on_interrupt(handler: fn()) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // Where the system does not tell, a hang-up is left alone.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let heeded =
        [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0);
    for signal in heeded.clone() {
        signal_hook::flag::register(signal, Arc::clone(&HAS_COME))?;
    }
    let mut signals = signal_hook::iterator::Signals::new(heeded)?;
    std::thread::Builder::new().spawn(move || {
        if signals.forever().next().is_some() {
            handler();
        }
    })?;
    Ok(())
}

/// A bit for each signal, from 1.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(not(unix))]
pub fn on_interrupt(handler: fn()) -> io::Result<()> {
    let note = move || {
        HAS_COME.store(true, Ordering::SeqCst);
        handler();
    };
    ctrlc::set_handler(note).map_err(io::Error::other)
}
