//! The commands and their flags.

use crate::copybook_options::{self, CopybookOptions};

use clap::{Args, Parser, Subcommand, ValueEnum};

use std::ffi::OsString;
use std::path::PathBuf;

/// Inspect, check and convert COBOL data files, given their copybook.
#[derive(Parser)]
#[command(
    name = "cobol-layout",
    version,
    args_override_self = true,
    max_term_width = 110,
    after_help = "\
Examples:
  cobol-layout layout ACCOUNT.cpy
  cobol-layout show ACCOUNT.cpy accounts.dat
  cobol-layout convert ACCOUNT.cpy accounts.dat -o accounts.parquet

Exit status: 0 success, 1 a bad copybook or bad data, 2 a wrong call."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print each item's offset, length and type
    #[command(after_help = "Example:\n  cobol-layout layout ACCOUNT.cpy --dialect gnucobol")]
    Layout {
        /// Print JSON, and not a table
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        copybook: Copybook,
    },
    /// Print one record: each field, its value and its bytes
    #[command(after_help = "Example:\n  cobol-layout show ACCOUNT.cpy accounts.dat --at 12")]
    Show {
        /// The record's number, from 1
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
        at: u64,
        #[command(flatten)]
        data: Data,
        /// The file to read, which may be gzipped, or - for standard input
        #[arg(value_name = "DATA")]
        input: PathBuf,
    },
    /// Read every value, and explain what is wrong
    #[command(after_help = "Example:\n  cobol-layout check ORDER.cpy orders.dat --framing rdw")]
    Check {
        /// Also fail on what reads well but is not NUMERIC, such as blanks
        #[arg(long)]
        strict: bool,
        /// Write the settings that this runs with, for use in place of the copybook
        #[arg(long, value_name = "FILE.toml")]
        save: Option<PathBuf>,
        #[command(flatten)]
        data: Data,
        /// The files to read, in order. Each may be gzipped; - is standard input
        #[arg(value_name = "DATA", required = true)]
        inputs: Vec<PathBuf>,
        #[command(flatten)]
        rows: Rows,
    },
    /// Convert records to JSON Lines, CSV or Parquet
    #[command(after_help = "\
Examples:
  cobol-layout convert ACCOUNT.cpy accounts.dat.gz --select ACCT-ID,ACCT-BALANCE -o accounts.csv
  cobol-layout convert EVENT.cpy events.dat --when \"LAST THEN TOTALS\" --when \"OTHER THEN ARRIVAL\" -o 'out/{type}.csv'")]
    Convert {
        /// Write this file, once it is complete, and not standard output; its extension picks the format. With {type} in it, one for each record type
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The format [default: jsonl]
        #[arg(long, value_name = "FORMAT")]
        to: Option<OutputKind>,
        /// How Parquet is compressed [default: snappy]
        #[arg(long, value_name = "CODEC")]
        compression: Option<Compression>,
        /// In CSV, put no ' before text that a spreadsheet would run as a formula
        #[arg(long)]
        raw_text: bool,
        /// With --on-invalid skip: write the records that are left out here, byte for byte
        #[arg(long, value_name = "FILE")]
        rejects: Option<PathBuf>,
        #[command(flatten)]
        data: Data,
        /// The files to read, in order. Each may be gzipped; - is standard input
        #[arg(value_name = "DATA", required = true)]
        inputs: Vec<PathBuf>,
        #[command(flatten)]
        rows: Rows,
    },
    /// Convert JSON, CSV or Parquet to records: the reverse of convert
    #[command(
        after_help = "Example:\n  cobol-layout encode ACCOUNT.cpy accounts.csv -o accounts.dat"
    )]
    Encode {
        /// Write this file, once it is complete, and not standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Store as MOVE does, cutting values that do not fit
        #[arg(long)]
        truncate: bool,
        /// The format [default: by the extension, else jsonl]
        #[arg(long, value_name = "FORMAT")]
        from: Option<InputKind>,
        /// What stands before the decimals in CSV [default: as its numbers show]
        #[arg(long, value_name = "MARK")]
        decimal_mark: Option<DecimalMark>,
        /// In CSV, take text as it stands, with any ' before a formula
        #[arg(long)]
        raw_text: bool,
        /// With --on-invalid skip: write the rows that are left out here, in their own format
        #[arg(long, value_name = "FILE")]
        rejects: Option<PathBuf>,
        #[command(flatten)]
        data: Data,
        /// The rows to read, which may be gzipped, or - for standard input
        #[arg(value_name = "DATA")]
        input: PathBuf,
        #[command(flatten)]
        rows: Rows,
    },
    /// Write the same records in another code page, dialect or framing, or under another copybook
    #[command(after_help = "\
Examples:
  cobol-layout rewrite ACCOUNT.cpy accounts.dat --set dialect=gnucobol -o rehosted.dat
  cobol-layout rewrite ACCOUNT.cpy accounts.dat --into ACCOUNT-V2.cpy -o accounts-v2.dat")]
    Rewrite {
        /// Write this file, once it is complete, and not standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The output's copybook, or a .toml file with all its settings
        #[arg(long, value_name = "COPYBOOK")]
        into: Option<PathBuf>,
        /// An option in which the output differs; an empty VALUE takes it away
        #[arg(long = "set", value_name = "OPTION=VALUE", value_parser = crate::rewrite::parse_change)]
        changes: Vec<(String, String)>,
        /// Store as MOVE does, cutting values that do not fit
        #[arg(long)]
        truncate: bool,
        /// Keep only the records of which this COBOL condition is true; given twice, both must be
        #[arg(long = "where", value_name = "CONDITION")]
        conditions: Vec<String>,
        /// With --on-invalid skip: write the records that are left out here, byte for byte
        #[arg(long, value_name = "FILE")]
        rejects: Option<PathBuf>,
        #[command(flatten)]
        data: Data,
        /// The file to read, which may be gzipped, or - for standard input
        #[arg(value_name = "DATA")]
        input: PathBuf,
    },
    /// List what has changed between two copybooks or folders, and whether old files still read the same
    #[command(after_help = "\
Example:
  cobol-layout diff released/ACCOUNT.cpy ACCOUNT.cpy

Exit status: 0 if every file of OLD reads the same under NEW, 1 if not.")]
    Diff {
        /// Print JSON, and not a table
        #[arg(long)]
        json: bool,
        /// A copybook, a .toml file of settings, or a folder of them
        old: PathBuf,
        /// The same, as it is now
        new: PathBuf,
        #[command(flatten)]
        options: CopybookOptions,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  cobol-layout completions bash > ~/.local/share/bash-completion/completions/cobol-layout"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Copybook {
    /// The copybook, a .toml file of settings, or - for standard input
    #[arg(id = "copybook", value_name = "COPYBOOK")]
    pub path: PathBuf,
    #[command(flatten)]
    pub options: CopybookOptions,
}

#[derive(Args)]
pub struct Data {
    #[command(flatten)]
    pub copybook: Copybook,

    /// What becomes of an invalid value; encode can only stop or skip
    #[arg(long, value_name = "ACTION", default_value = "error", help_heading = "File")]
    pub on_invalid: OnInvalid,
    /// Read only these fields or groups
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "File")]
    pub select: Vec<String>,
    /// Which REDEFINES alternatives to read
    #[arg(long, value_name = "WHICH", default_value = "chosen", help_heading = "File")]
    pub redefines: Redefines,
    /// The number of threads [default: one for each core, up to 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Rows")]
pub struct Rows {
    /// Keep only the records of which this COBOL condition is true; given twice, both must be
    #[arg(long = "where", value_name = "CONDITION")]
    pub conditions: Vec<String>,
    /// Add columns that say where each record came from
    #[arg(long, value_name = "WHAT", value_delimiter = ',', ignore_case = true)]
    pub with: Vec<Extra>,
    /// Give records that lack this field its last value
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    pub carry: Vec<String>,
    /// Gather records into the parent before them, as a list
    #[arg(long, value_name = "CHILD OF PARENT")]
    pub nest: Vec<String>,
    /// What becomes of low-values and other control characters in text
    #[arg(long, value_name = "ACTION", default_value = "keep")]
    pub controls: Controls,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Extra {
    Number,
    Type,
    Offset,
    File,
    Bytes,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Controls {
    #[default]
    Keep,
    Space,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Compression {
    Snappy,
    Zstd,
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputKind {
    Jsonl,
    Csv,
    Parquet,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum InputKind {
    Jsonl,
    Json,
    Csv,
    Parquet,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OnInvalid {
    /// Stop
    Error,
    /// Make it null
    Null,
    /// Leave its record out
    Skip,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Redefines {
    /// The one that --when chooses, else the first
    #[value(alias = "first")]
    Chosen,
    /// Every one, with null for invalid values
    All,
}

/// A flag's value, as it is typed.
pub fn word(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub fn parse(words: impl Iterator<Item = OsString>) -> Command {
    Arguments::parse_from(copybook_options::join_flag_values(words)).command
}
