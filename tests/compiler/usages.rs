//! The size and bytes of every usage, under every option for sizes and byte orders.

use crate::support::Item;
use crate::{Mode, Program};
use std::fmt::Write;

const MODES: [Mode; 6] = [
    mode(
        "dialect=gnucobol binary_size=2-4-8 binary=big",
        "-fbinary-size=2-4-8 -fbinary-byteorder=big-endian",
    ),
    mode(
        "dialect=gnucobol binary_size=2-4-8 binary=little",
        "-fbinary-size=2-4-8 -fbinary-byteorder=native",
    ),
    mode(
        "dialect=gnucobol binary_size=1-2-4-8 binary=big",
        "-fbinary-size=1-2-4-8 -fbinary-byteorder=big-endian",
    ),
    mode(
        "dialect=gnucobol binary_size=1-2-4-8 binary=little",
        "-fbinary-size=1-2-4-8 -fbinary-byteorder=native",
    ),
    mode(
        "dialect=gnucobol binary_size=1-8 binary=big",
        "-fbinary-size=1--8 -fbinary-byteorder=big-endian",
    ),
    mode(
        "dialect=gnucobol binary_size=1-8 binary=little",
        "-fbinary-size=1--8 -fbinary-byteorder=native",
    ),
];

const fn mode(settings: &'static str, flags: &'static str) -> Mode {
    Mode { settings, flags }
}

/// Each item's clauses, and a value to move to it.
fn items() -> Vec<(String, String)> {
    let mut items = Vec::new();
    for digits in 1..=18 {
        let value = &"123456789012345678"[..digits];
        for usage in ["COMP", "BINARY", "COMP-3", "COMP-4", "COMP-5", "COMP-6", "COMP-X", "COMP-N"]
        {
            items.push((format!("PIC 9({digits}) {usage}"), value.to_owned()));
            items.push((format!("PIC S9({digits}) {usage}"), format!("-{value}")));
        }
    }
    for bytes in 1..=8 {
        for usage in ["COMP-5", "COMP-X", "COMP-N"] {
            items.push((
                format!("PIC X({bytes}) {usage}"),
                "1234567890123456"[..2 * bytes].to_owned(),
            ));
        }
    }
    for usage in [
        "BINARY-CHAR",
        "BINARY-SHORT",
        "BINARY-LONG",
        "BINARY-DOUBLE",
        "BINARY-LONG-LONG",
        "BINARY-C-LONG",
    ] {
        items.push((usage.to_owned(), "-2".to_owned()));
        items.push((format!("{usage} UNSIGNED"), "2".to_owned()));
    }
    for size in ["SHORT", "INT", "LONG"] {
        items.push((format!("SIGNED-{size}"), "-2".to_owned()));
        items.push((format!("UNSIGNED-{size}"), "40000".to_owned()));
    }
    for usage in ["COMP-1", "COMP-2", "FLOAT-SHORT", "FLOAT-LONG"] {
        items.push((usage.to_owned(), "-1.5".to_owned()));
    }
    items
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn every_usage_agrees_under_every_size_and_order() {
    let items = items();
    let mut data = "FILE SECTION. FD OUT-FILE. 01 OUT-RECORD. 05 OUT-LEN PIC 99. 05 OUT-BYTES PIC \
                    X(10).\nWORKING-STORAGE SECTION.\n"
        .to_owned();
    let mut procedure = "OPEN OUTPUT OUT-FILE.\n".to_owned();
    for (number, (clauses, value)) in items.iter().enumerate() {
        writeln!(data, "01 G{number}. 05 F{number} {clauses}.").unwrap();
        writeln!(
            procedure,
            "MOVE {value} TO F{number}. MOVE G{number} TO OUT-BYTES. MOVE LENGTH OF G{number} TO OUT-LEN. WRITE \
             OUT-RECORD."
        )
        .unwrap();
    }
    procedure += "CLOSE OUT-FILE.";
    for mode in MODES {
        let (written, _) =
            Program::new(mode, "SELECT OUT-FILE ASSIGN 'out'.", &data, &procedure).run(b"", &[]);
        assert_eq!(written.len(), 12 * items.len());
        for ((clauses, value), record) in items.iter().zip(written.chunks(12)) {
            let len: usize = str::from_utf8(&record[..2]).unwrap().parse().unwrap();
            assert_eq!(
                Item::new(clauses, mode.settings).moved(value),
                record[2..2 + len],
                "{clauses} under {}",
                mode.settings
            );
        }
    }
}
