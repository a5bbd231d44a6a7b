//! The `cobol-layout` command: arguments and terminal output.
//!
//! It is a library only so that the Python package can hold the command. All of it can change in any release.
#![doc(hidden)]

mod access;
mod account;
mod arguments;
mod check;
mod commands;
mod compare;
mod compressed;
mod convert;
mod destination;
mod detect;
mod diff;
mod encode;
mod flags;
mod grid;
mod input;
mod interrupt;
mod job;
mod layout;
mod links;
mod outputs;
mod report;
mod rewrite;
mod show;
mod staging;

pub use compare::compare_inputs;
pub use input::{Input, Progress};
pub use layout::{print_json, print_plain_table};

pub use staging::Staged;

use report::Failure;
use std::ffi::OsString;

/// Runs the command, whose name is the first word, and gives its exit status. A wrong call or an interrupt ends the
/// process.
pub fn run(words: impl Iterator<Item = OsString>) -> u8 {
    raise_open_file_limit();
    let outcome = commands::run(arguments::parse(words));
    if outcome.as_ref().is_err_and(|failure| !failure.leaves_outputs_whole()) {
        outputs::discard();
    }
    outputs::commit().map_err(Failure::from).and(outcome).map_or_else(Failure::report, |()| 0)
}

/// Each table is an open file, and the usual soft limit is 256 or 1024.
fn raise_open_file_limit() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        // macOS takes no more than this where the hard limit is infinite.
        const WITHOUT_HARD_LIMIT: u64 = 10_240;
        let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
        let current = current.map(|soft| soft.max(maximum.unwrap_or(WITHOUT_HARD_LIMIT)));
        // A job with few outputs does not need it.
        let _ = setrlimit(Resource::Nofile, Rlimit { current, maximum });
    }
}
