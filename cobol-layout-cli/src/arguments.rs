//! The commands and their flags.

use crate::copybook_options::{self, CopybookOptions};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use cobol_layout_convert::{FileFormat, Framing};
use cobol_layout_runtime::internal::LONGEST_RECORD;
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
    },
    /// Read every value, and explain what is wrong
    #[command(after_help = "Example:\n  cobol-layout check ORDER.cpy orders.dat --framing rdw")]
    Check {
        /// Also fail on what reads well but is not NUMERIC, such as blanks
        #[arg(long)]
        strict: bool,
        #[command(flatten)]
        data: Data,
    },
    /// Convert records to JSON Lines, CSV or Parquet
    #[command(after_help = "\
Examples:
  cobol-layout convert ACCOUNT.cpy accounts.dat.gz --select ACCT-ID,ACCT-BALANCE -o accounts.csv
  cobol-layout convert EVENT.cpy events.dat --when KIND=A:ARRIVAL --when KIND=T:TOTALS")]
    Convert {
        /// Write this file, once it is complete, and not standard output; its extension picks the format
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The format [default: jsonl]
        #[arg(long, value_name = "FORMAT")]
        to: Option<OutputKind>,
        /// In CSV, put no ' before text that a spreadsheet would run as a formula
        #[arg(long)]
        raw_text: bool,
        #[command(flatten)]
        data: Data,
    },
    /// Convert JSON Lines to records: the reverse of convert
    #[command(
        after_help = "Example:\n  cobol-layout encode ACCOUNT.cpy accounts.jsonl -o accounts.dat"
    )]
    Encode {
        /// Write this file, once it is complete, and not standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Store as MOVE does, cutting values that do not fit
        #[arg(long)]
        truncate: bool,
        /// The longest block to write under --framing bdw
        #[arg(long, value_name = "N", default_value_t = 32_760, value_parser = clap::value_parser!(u32).range(9..=LONGEST_RECORD as i64))]
        block_size: u32,
        #[command(flatten)]
        data: Data,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  cobol-layout completions bash > ~/.local/share/bash-completion/completions/cobol-layout"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Copybook {
    /// The copybook, or - for standard input
    #[arg(id = "copybook", value_name = "COPYBOOK")]
    pub path: PathBuf,
    #[command(flatten)]
    pub options: CopybookOptions,
}

#[derive(Args)]
pub struct Data {
    #[command(flatten)]
    pub copybook: Copybook,
    /// The file to read, which may be gzipped, or - for standard input
    #[arg(value_name = "DATA")]
    pub path: PathBuf,
    /// How one record is told from the next
    #[arg(long, default_value = "fixed", value_parser = framing(), ignore_case = true, help_heading = "File")]
    framing: Framing,
    /// The length of the file's records, if it is not the copybook's
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=LONGEST_RECORD as i64), help_heading = "File")]
    lrecl: Option<u32>,
    /// The length of a file header to skip
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "File")]
    skip_bytes: u64,
    /// What becomes of an invalid value in convert; encode always stops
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

impl Data {
    pub fn format(&self) -> FileFormat {
        let format = self.framing.skip_bytes(self.skip_bytes);
        self.lrecl.map_or(format, |length| format.lrecl(length as usize))
    }
}

fn framing() -> impl TypedValueParser<Value = Framing> {
    let find = |name: String| {
        Framing::ALL
            .iter()
            .copied()
            .find(|framing| framing.name().eq_ignore_ascii_case(&name))
            .unwrap_or_default()
    };
    PossibleValuesParser::new(Framing::ALL.iter().map(|framing| framing.name())).map(find)
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputKind {
    Jsonl,
    Csv,
    Parquet,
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

pub fn parse() -> Command {
    Arguments::parse_from(copybook_options::join_flag_values(std::env::args_os())).command
}
