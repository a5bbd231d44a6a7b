//! COMPUTE and DISPLAY under the `gnucobol` dialect, where GnuCOBOL is the authority.

use crate::{GNUCOBOL, Mode, Program};
use cobol_layout::prelude::*;
use std::fmt::Write;

const VALUES: [&str; 14] = [
    "0", "1.25", "-1.35", "9.95", "99.5", "-128", "127.5", "255", "999.99", "9999.5", "32767",
    "-32768.6", "65535", "70000",
];
const MODES: [(&str, Rounding); 3] = [
    ("", Rounding::Truncation),
    ("ROUNDED", Rounding::ROUNDED),
    ("ROUNDED MODE NEAREST-EVEN", Rounding::NearestEven),
];

macro_rules! compare {
    ($mode:expr, $trunc:literal: $($text:literal,)*) => {{
        let (mut data, mut procedure, mut expected) = (
            "WORKING-STORAGE SECTION.\n".to_owned(), String::new(), Vec::new()
        );
        $({
            copybook!(text = $text, dialect = "gnucobol", trunc = $trunc);
            let (name, mut record) = (format!("F{}", expected.len()), X::new());
            writeln!(data, "{}", $text.replacen('X', &name, 1)).unwrap();
            for (value, (phrase, rounding)) in VALUES.iter().flat_map(|value| MODES.map(|mode| (value, mode))) {
                // GnuCOBOL calls a negative result in an unsigned binary item a size error, or stores its complement.
                if value.starts_with('-') && !X::X.picture().starts_with('S') {
                    continue;
                }
                let compute = format!(
                    "COMPUTE {name} {phrase} = SENDER \
                     ON SIZE ERROR DISPLAY 'SIZE' NOT ON SIZE ERROR DISPLAY {name} END-COMPUTE"
                );
                writeln!(procedure, "MOVE {value} TO SENDER. {compute}.").unwrap();
                let outcome = record.compute(X::X, value.parse::<Decimal<2>>().unwrap(), rounding);
                expected.push(
                    (
                        format!("{value} {phrase} into {}", $text),
                        outcome.map_or("SIZE".to_owned(), |()| record.display(X::X).to_string())
                    )
                );
            }
        })*
        let (_, displayed) = Program::new($mode, "", &(data + "01 SENDER PIC S9(5)V99."), &procedure).run(b"", &[]);
        assert_eq!(displayed.lines().count(), expected.len());
        let differences: Vec<_> = expected.iter().zip(displayed.lines()).filter(
            |((_, ours), theirs)| ours != theirs
        ).collect();
        assert!(differences.is_empty(), "{differences:#?}");
    }};
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn size_errors_rounding_and_display_agree() {
    compare! {
        GNUCOBOL, "std":
        "01 X PIC S99V9.", "01 X PIC 9(4).", "01 X PIC S999V9 COMP-3.", "01 X PIC S99 COMP.",
        "01 X PIC 999V9 COMP.", "01 X PIC S9(4) COMP-5.",
        "01 X PIC 9(4) COMP-5.", "01 X PIC S99 COMP-5.", "01 X PIC XX COMP-X.", "01 X PIC ZZ9.9.",
    }
    compare!(Mode { flags: "-std=default -fnotrunc", ..GNUCOBOL }, "bin": "01 X PIC S99 COMP.", "01 X PIC 9(4) COMP.",);
}
