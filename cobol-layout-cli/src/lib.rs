//! The `cobol-layout` command: arguments and terminal output.
//!
//! It is a library only so that the Python package can hold the command. All of it can change in any release.
#![doc(hidden)]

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
mod json;
mod layout;
mod links;
mod report;
mod rewrite;
mod show;

pub use compare::compare_inputs;
pub use input::{Input, Progress};
pub use layout::{print_json, print_plain_table};

use report::Failure;
use std::ffi::OsString;

/// Runs the command, whose name is the first word, and gives its exit status. A wrong call or an interrupt ends the
/// process.
pub fn run(words: impl Iterator<Item = OsString>) -> u8 {
    commands::run(arguments::parse(words)).map_or_else(Failure::report, |()| 0)
}
