//! What can stop a conversion.

use cobol_layout_runtime::ErrorKind;
use std::{fmt, io};

/// Why a conversion stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The file does not fit the layout, or could not be read.
    Data(cobol_layout_runtime::Error),
    /// A line of JSON cannot become a record.
    #[non_exhaustive]
    Json {
        /// From 1.
        line: u64,
        /// Which field, and why.
        message: String,
        /// The COBOL name of the field at fault.
        field: Option<String>,
    },
    /// A setting has a bad value, or cannot go with another.
    Setting(String),
    /// A setting names an item or a table that is not there.
    #[non_exhaustive]
    UnknownName {
        /// As it was given.
        name: String,
        /// With the nearest that is there.
        message: String,
    },
    /// The rows would have more columns than their format takes.
    #[non_exhaustive]
    TooWide {
        /// The limit.
        most: usize,
        /// How to have fewer.
        advice: String,
    },
    /// The filter is no condition on these records. The message points at the word.
    Condition(String),
    /// The rows to encode could not be read.
    Read(io::Error),
    /// The output could not be written.
    Write(io::Error),
    /// A row of CSV, Parquet or Arrow cannot become a record.
    #[non_exhaustive]
    Row {
        /// From 1. In CSV the header counts, as it does in a spreadsheet.
        row: u64,
        /// Which field, and why.
        message: String,
        /// The COBOL name of the field at fault.
        field: Option<String>,
    },
    /// The input's columns, or its layout, do not suit the records that are to be written.
    Mismatch(String),
    /// The settings would give wrong values: the file has another encoding, framing or byte order, or its records have
    /// several forms and no rule tells them apart. The message names the setting that permits it.
    Misread(String),
    /// More records were skipped than [`max_rejects`](crate::Converter::max_rejects) allows.
    #[non_exhaustive]
    TooManyRejects {
        /// How many.
        rejected: u64,
        /// With the limit, and the first reason.
        message: String,
    },
    /// Something would have been lost, or under [`strict`](crate::Converter::strict) changed, and no setting asks for
    /// that.
    #[non_exhaustive]
    Altered {
        /// From 1.
        record: u64,
        /// Which field, and what would have become of it.
        message: String,
        /// The COBOL name of the field.
        field: Option<String>,
    },
    /// An [expectation](crate::Converter::expect) does not hold, or a sum has more than 38 digits. There is a line for
    /// each.
    Totals(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(error) => write!(f, "{error:#}"),
            Self::Json { line, message, .. } => write!(f, "line {line}: {message}"),
            Self::Row { row, message, .. } => write!(f, "row {row}: {message}"),
            Self::Altered { record, message, .. } => write!(f, "record {record}: {message}"),
            Self::TooWide { most, advice } => {
                write!(f, "this needs more than {most} columns; {advice}")
            }
            Self::Setting(message)
            | Self::UnknownName { message, .. }
            | Self::Condition(message)
            | Self::Mismatch(message)
            | Self::Misread(message)
            | Self::TooManyRejects { message, .. }
            | Self::Totals(message) => f.write_str(message),
            Self::Read(error) => write!(f, "cannot read the input: {error}"),
            Self::Write(error) => {
                // A writer wraps the system's error in one of ours, which says nothing more.
                let is_wrapped =
                    error.get_ref().is_some_and(|inner| inner.is::<cobol_layout_runtime::Error>());
                let cause = if is_wrapped { std::error::Error::source(error) } else { None };
                write!(f, "cannot write the output: {}", cause.unwrap_or(error))
            }
        }
    }
}

impl Error {
    /// Whether the settings are at fault whatever the data, so that trying again cannot help.
    pub fn is_about_settings(&self) -> bool {
        matches!(self, Self::Setting(_) | Self::UnknownName { .. } | Self::TooWide { .. })
    }

    /// `purpose` is a verb, and `hint` the end of a sentence.
    pub(crate) fn unknown_item(name: &str, purpose: &str, hint: &str) -> Self {
        Self::UnknownName {
            name: name.to_owned(),
            message: format!("there is no item `{name}` to {purpose}{hint}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<cobol_layout_runtime::Error> for Error {
    fn from(error: cobol_layout_runtime::Error) -> Self {
        Self::Data(error)
    }
}

/// For an error from a writer of records.
pub(crate) fn unwritten(error: cobol_layout_runtime::Error) -> Error {
    Error::Write(error.without_position().into())
}

/// Whether a fault is one value's own, so that null can stand for it.
pub fn is_invalid_value(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::InvalidNumber | ErrorKind::InvalidText | ErrorKind::InvalidDate)
}
