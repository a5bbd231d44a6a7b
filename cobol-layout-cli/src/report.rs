//! Errors, hints and notices on standard error.

use anstyle::{AnsiColor, Style};
use cobol_layout_convert::{Diagnostics, Error, Summary};
use cobol_layout_parser::internal::printable;
use std::io::{self, Write};

/// Beyond so many, faults are only counted.
pub const FAULTS_IN_FULL: usize = 10;

#[cfg(not(feature = "parquet"))]
pub const NO_PARQUET: &str = "this build has no Parquet; install it with its default features";

pub const RED: Style = AnsiColor::Red.on_default().bold();
const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
const CYAN: Style = AnsiColor::Cyan.on_default().bold();

fn say(style: Style, label: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", lines.join("\n"));
}

pub fn error(message: &str) {
    say(RED, "error", message);
}

pub fn warning(message: &str) {
    say(YELLOW, "warning", message);
}

pub fn hint(message: &str) {
    say(CYAN, "hint", message);
}

pub fn note(message: &str) {
    say(CYAN, "note", message);
}

/// Says what did not come through as it was.
pub fn losses(summary: &Summary) {
    for loss in summary.losses() {
        warning(&loss);
    }
}

/// Returns whether there are any.
pub fn unmatched_rules(summary: &Summary) -> bool {
    let rules = if summary.records == 0 { Vec::new() } else { summary.unmatched_rules() };
    for rule in &rules {
        warning(&format!(
            "no record matches {rule}; is it mistyped, or behind a rule that matches first?"
        ));
    }
    !rules.is_empty()
}

pub enum Failure {
    Copybook(Diagnostics),
    /// Bad data, or failed input or output.
    Data(String),
    WrongCall(String),
    /// Everything has been said.
    Reported,
    /// Whoever reads our output has seen enough.
    ClosedPipe,
}

impl Failure {
    /// For a report.
    pub fn words(&self) -> String {
        match self {
            Self::Copybook(diagnostics) => diagnostics.to_string(),
            Self::Data(message) | Self::WrongCall(message) => message.clone(),
            Self::Reported => "see standard error".to_owned(),
            Self::ClosedPipe => "a pipe was closed before the job was done".to_owned(),
        }
    }

    /// Whether the files that have been completed are still wanted, as those of a comparison that has found a
    /// difference are.
    pub fn leaves_outputs_whole(&self) -> bool {
        matches!(self, Self::Reported | Self::ClosedPipe)
    }

    pub fn report(self) -> u8 {
        match &self {
            Self::Copybook(diagnostics) => {
                for message in diagnostics.messages().iter() {
                    error(message);
                }
            }
            Self::Data(message) | Self::WrongCall(message) => error(message),
            Self::Reported => {}
            Self::ClosedPipe => return 0,
        }
        if matches!(self, Self::WrongCall(_)) { 2 } else { 1 }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Write(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            other if other.is_about_settings() => Self::WrongCall(other.to_string()),
            other => Self::Data(other.to_string()),
        }
    }
}

/// A failure to write.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Error::Write(error).into()
    }
}
