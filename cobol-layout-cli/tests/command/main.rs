//! The command, run as a user runs it.

mod arrivals;
mod basics;
mod corpus;
mod defaults;
mod diagnosis;
mod feeds;
mod jobs;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(all(unix, feature = "parquet"))]
mod manual;
mod moving;
mod proof;
mod rows;
mod safety;
mod strange_files;
mod tables;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

const METER: &str =
    "01 METER. 05 PLACE PIC X(6). 05 UNITS PIC 9(3)V99. 05 CHARGE PIC S9(3)V99 COMP-3.";
const METER_LEN: usize = 14;

/// A folder with `book.cpy` in it.
struct Folder(tempfile::TempDir);

/// What a run gave.
#[derive(Debug)]
struct Ran {
    status: i32,
    out: Vec<u8>,
    err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().unwrap_or(-1),
            out: output.stdout,
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Ran {
    fn text(&self) -> &str {
        str::from_utf8(&self.out).unwrap()
    }
}

impl Folder {
    fn new(copybook: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("book.cpy", copybook);
        folder
    }

    /// With `count` sound records of `METER` in `data`.
    fn with_meters(count: usize) -> Self {
        let folder = Self::new(METER);
        let place = |number: usize| ["MILL", "DOCK 4", "FARM"][number % 3];
        let line = |number: usize| {
            format!(
                "{{\"PLACE\":\"{}\",\"UNITS\":{}.25,\"CHARGE\":-{}.50}}\n",
                place(number),
                number % 1000,
                number * 37 % 1000
            )
        };
        folder.write("data.jsonl", (0..count).map(line).collect::<String>());
        folder.write("data", folder.encode(""));
        folder
    }

    fn encode(&self, flags: &str) -> Vec<u8> {
        let ran = self.run(&format!("encode book.cpy data.jsonl {flags}"));
        assert_eq!(ran.status, 0, "{ran:?}");
        ran.out
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cobol-layout"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a line of shell in which `$0` is the command.
    #[cfg(unix)]
    fn shell(&self, line: &str) -> Ran {
        Command::new("sh")
            .args(["-c", line, env!("CARGO_BIN_EXE_cobol-layout")])
            .current_dir(&self.0)
            .output()
            .unwrap()
            .into()
    }
}
