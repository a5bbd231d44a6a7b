//! Our bytes against GnuCOBOL's. The ignored tests need `cobc`; the others replay what it gave.

use cobol_layout_test_support as support;

mod arithmetic;
mod conditions;
mod departures;
mod files;
mod item_moves;
mod layouts;
mod moves;
mod pictures;
mod programs;
mod statements;
mod usages;

use std::process::Command;
use tempfile::TempDir;

/// Our options, and the flags that make GnuCOBOL follow the same rules.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Mode {
    settings: &'static str,
    flags: &'static str,
}

const IBM_STD: Mode =
    Mode { settings: "dialect=ibm", flags: "-std=ibm -fbinary-truncate -fsign=EBCDIC -fodoslide" };
const IBM_BIN: Mode = Mode { settings: "dialect=ibm trunc=bin", flags: "-std=ibm -fsign=EBCDIC" };
const GNUCOBOL: Mode = Mode {
    settings: "dialect=gnucobol",
    flags: "-std=default -flarger-redefines-ok -fcomplex-odo",
};
const MICRO_FOCUS: Mode = Mode { settings: "dialect=micro-focus trunc=bin", flags: "-std=mf" };

impl Mode {
    fn is_ibm(self) -> bool {
        self == IBM_STD || self == IBM_BIN
    }
}

/// A compiled program, in a folder of its own.
struct Program(TempDir);

impl Program {
    /// `files` are SELECT clauses, and `data` is the data division.
    fn new(mode: Mode, files: &str, data: &str, procedure: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let head = "IDENTIFICATION DIVISION. PROGRAM-ID. ORACLE.\nENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. \
                    FILE-CONTROL.";
        std::fs::write(
            folder.path().join("oracle.cbl"),
            format!("{head}\n{files}\nDATA DIVISION.\n{data}\nPROCEDURE DIVISION.\n{procedure}\nSTOP RUN.\n"),
        )
        .unwrap();
        let compiled = Command::new("cobc")
            .args(["-x", "-free", "-w", "oracle.cbl"])
            .args(mode.flags.split(' '))
            .current_dir(&folder)
            .output()
            .expect("cobc is not installed");
        assert!(
            compiled.status.success(),
            "{}in {}",
            String::from_utf8_lossy(&compiled.stderr),
            folder.keep().display()
        );
        Self(folder)
    }

    /// Runs it on the file `in`, and gives the file `out` and what it displayed.
    fn run(&self, input: &[u8], environment: &[(&str, &str)]) -> (Vec<u8>, String) {
        std::fs::write(self.0.path().join("in"), input).unwrap();
        let done = Command::new(self.0.path().join("oracle"))
            .envs(environment.iter().copied())
            .current_dir(&self.0)
            .output()
            .unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
        (
            std::fs::read(self.0.path().join("out")).unwrap_or_default(),
            String::from_utf8(done.stdout).unwrap(),
        )
    }
}
