//! The `cobol-layout` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    cobol_layout_cli::run(std::env::args_os()).into()
}
