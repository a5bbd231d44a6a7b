//! The `cobol-layout` command: arguments and terminal output.

mod arguments;
mod check;
mod commands;
mod convert;
mod copybook_options;
mod destination;
mod diff;
mod encode;
mod grid;
mod gzip;
mod input;
mod interrupt;
mod job;
mod layout;
mod links;
mod report;
mod rewrite;
mod show;

use report::Failure;
use std::process::ExitCode;

fn main() -> ExitCode {
    commands::run(arguments::parse()).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
