//! The commands and their flags.

use crate::flags::{self, CopybookOptions, JobSettings, job_flags};
use clap::{Args, Parser, Subcommand, ValueEnum};
use cobol_layout_convert::Options;
use cobol_layout_convert::internal::Job;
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
    #[command(args = job_flags(Job::Show))]
    Show {
        /// The record's number, from 1; under --where, among those that match
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
        at: u64,
        #[command(flatten)]
        data: Data,
        /// The file to read, which may be compressed, or - for standard input
        #[arg(value_name = "DATA")]
        input: PathBuf,
    },
    /// Read every value, and explain what is wrong
    #[command(after_help = "Example:\n  cobol-layout check ORDER.cpy orders.dat --framing rdw")]
    #[command(args = job_flags(Job::Check))]
    Check {
        /// Write the settings that this runs with, for use in place of the copybook
        #[arg(long, value_name = "FILE.toml")]
        save: Option<PathBuf>,
        #[command(flatten)]
        report: ReportFile,
        #[command(flatten)]
        data: Data,
        /// The files to read, in order. Each may be compressed; - is standard input
        #[arg(value_name = "DATA", required = true)]
        inputs: Vec<PathBuf>,
    },
    /// Find a file's settings, and print them with each doubt as a comment. COPYBOOK can be a folder to choose from
    #[command(after_help = "\
Examples:
  cobol-layout detect ORDER.cpy orders.dat -o orders.toml
    cobol-layout detect copybooks/ data/ -o settings/

Exit status: 0 if there is no doubt, 1 if there is any.")]
    Detect {
        /// Make the date amendments that it would suggest, where only one fits a field
        #[arg(long)]
        dates: bool,
        /// Write this file, and not standard output; for a folder of files, a folder
        #[arg(short, long, value_name = "FILE.toml")]
        output: Option<PathBuf>,
        #[command(flatten)]
        copybook: Copybook,
        /// The file to read, which may be compressed; a folder of files; or - for standard input
        #[arg(value_name = "DATA")]
        input: PathBuf,
    },
    /// Convert records to JSON Lines, CSV or Parquet
    #[command(after_help = "\
Examples:
  cobol-layout convert ACCOUNT.cpy accounts.dat.gz --select ACCT-ID,ACCT-BALANCE -o accounts.csv
  cobol-layout convert EVENT.cpy events.dat --when \"LAST THEN TOTALS\" --when \"OTHER THEN ARRIVAL\" -o \
                            'out/{type}.csv'")]
    #[command(args = job_flags(Job::Convert))]
    Convert {
        /// Write this file, once it is complete, and not standard output; its extension picks the format. With
        /// {type} in it, one for each record type; with {table}, flat tables to join, for each type and each OCCURS
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The format; postgres is a script for psql [default: jsonl]
        #[arg(long, value_name = "FORMAT")]
        to: Option<OutputKind>,
        /// With --on-invalid skip: write the records that are left out here, byte for byte
        #[arg(long, value_name = "FILE", hide_short_help = true)]
        rejects: Option<PathBuf>,
        /// With --on-invalid skip: write a row here for each fault of each such record
        #[arg(long, value_name = "FILE", hide_short_help = true)]
        reasons: Option<PathBuf>,
        /// The input is the rejects of these reasons, mended: give them their first numbers
        #[arg(long, value_name = "REASONS", hide_short_help = true)]
        replay: Option<PathBuf>,
        #[command(flatten)]
        report: ReportFile,
        #[command(flatten)]
        data: Data,
        /// The files to read, in order. Each may be compressed; - is standard input
        #[arg(value_name = "DATA", required = true)]
        inputs: Vec<PathBuf>,
    },
    /// Print the schema of what convert writes with the same flags
    #[command(
        after_help = "Example:\n  cobol-layout schema ORDER.cpy --for postgres --tables --names snake"
    )]
    #[command(args = job_flags(Job::Schema))]
    Schema {
        /// For the databases it is that of the CSV, and for Spark that of the Parquet. For Rust it is structs to derive
        #[arg(long = "for", value_name = "TARGET")]
        target: SchemaKind,
        /// That of -o '{table}.csv', with primary and foreign keys
        #[arg(long)]
        tables: bool,
        #[command(flatten)]
        data: Data,
    },
    /// Convert JSON, CSV or Parquet to records: the reverse of convert
    #[command(
        after_help = "Example:\n  cobol-layout encode ACCOUNT.cpy accounts.csv -o accounts.dat"
    )]
    #[command(args = job_flags(Job::Encode))]
    Encode {
        /// Write this file, once it is complete, and not standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The format [default: by the extension, else jsonl]
        #[arg(long, value_name = "FORMAT")]
        from: Option<InputKind>,
        /// The file that the rows came from: keep each of its bytes that they do not change
        #[arg(long, value_name = "FILE")]
        base: Option<PathBuf>,
        /// With --on-invalid skip: write the rows that are left out here, in their own format
        #[arg(long, value_name = "FILE", hide_short_help = true)]
        rejects: Option<PathBuf>,
        #[command(flatten)]
        report: ReportFile,
        #[command(flatten)]
        data: Data,
        /// The rows to read, which may be compressed, or - for standard input. With {table} in it, tables to join
        #[arg(value_name = "DATA")]
        input: PathBuf,
    },
    /// Write the same records in another code page, dialect or framing, or under another copybook
    #[command(after_help = "\
Examples:
  cobol-layout rewrite ACCOUNT.cpy accounts.dat --set dialect=gnucobol -o rehosted.dat
  cobol-layout rewrite ACCOUNT.cpy accounts.dat --into ACCOUNT-V2.cpy -o accounts-v2.dat")]
    #[command(args = job_flags(Job::Rewrite))]
    Rewrite {
        /// Write this file, once it is complete, and not standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The output's copybook, or a .toml file with all its settings
        #[arg(long, value_name = "COPYBOOK")]
        into: Option<PathBuf>,
        /// An option in which the output differs; an empty VALUE takes it away
        #[arg(long = "set", value_name = "OPTION=VALUE", value_parser = parse_change)]
        changes: Vec<(String, String)>,
        /// With --on-invalid skip: write the records that are left out here, byte for byte
        #[arg(long, value_name = "FILE", hide_short_help = true)]
        rejects: Option<PathBuf>,
        #[command(flatten)]
        report: ReportFile,
        #[command(flatten)]
        data: Data,
        /// The file to read, which may be compressed, or - for standard input
        #[arg(value_name = "DATA")]
        input: PathBuf,
    },
    /// List how two data files differ, by the values of their fields
    #[command(after_help = "\
Example:
  cobol-layout compare ACCOUNT.cpy mainframe.dat rehosted.dat --set dialect=gnucobol --key ACCT-ID

Exit status: 0 if there is no difference, 1 if there is one or a file cannot be read.")]
    #[command(args = job_flags(Job::Compare))]
    Compare {
        /// Write a row for each difference; the extension picks the format
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The format of those rows [default: jsonl]
        #[arg(long, value_name = "FORMAT")]
        to: Option<OutputKind>,
        /// NEW's copybook, or a .toml file with all its settings
        #[arg(long, value_name = "COPYBOOK")]
        into: Option<PathBuf>,
        /// An option in which NEW differs; an empty VALUE takes it away
        #[arg(long = "set", value_name = "OPTION=VALUE", value_parser = parse_change)]
        changes: Vec<(String, String)>,
        #[command(flatten)]
        report: ReportFile,
        #[command(flatten)]
        data: Data,
        /// The file that the copybook and the flags describe
        old: PathBuf,
        /// The other file. By its extension it can be JSON Lines, CSV or Parquet
        new: PathBuf,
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
    #[command(after_help = "Example:\n  cobol-layout completions bash > \
                            ~/.local/share/bash-completion/completions/cobol-layout")]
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
pub struct ReportFile {
    /// Write an account of the run, even if it fails: its files' hashes, its counts and
    /// its totals. - is standard output
    #[arg(id = "report", long = "report", value_name = "FILE.json")]
    pub path: Option<PathBuf>,
}

#[derive(Args)]
pub struct Data {
    #[command(flatten)]
    pub copybook: Copybook,
    #[command(flatten)]
    pub settings: JobSettings,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputKind {
    Jsonl,
    Csv,
    Parquet,
    Postgres,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SchemaKind {
    Postgres,
    Duckdb,
    Spark,
    JsonSchema,
    Rust,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum InputKind {
    Jsonl,
    Json,
    Csv,
    Parquet,
}

/// `OPTION=VALUE`, or a flag's name alone.
fn parse_change(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "true"));
    let (name, mut trial) = (name.trim().trim_start_matches("--"), Options::default());
    trial.spell_as_flags();
    trial.changed([(name, value)]).map_err(|error| error.to_string())?;
    Ok((name.to_owned(), value.to_owned()))
}

pub fn parse(words: impl Iterator<Item = OsString>) -> Command {
    Arguments::parse_from(flags::join_flag_values(words)).command
}
