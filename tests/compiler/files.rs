//! GnuCOBOL reads the files that we write, changes each record, and writes files that we read.

use crate::support::{from_json, layout, to_json};
use crate::{GNUCOBOL, Program};
use cobol_layout_convert::{Converter, Framing, Rewriter};

fn round_trip(
    organization: &str,
    recording: &str,
    items: &str,
    framings: &[(Framing, &str)],
    record: impl Fn(i32) -> String,
) {
    let files = ["in", "out"]
        .map(|name| format!("SELECT {name}-FILE ASSIGN TO '{name}' ORGANIZATION {organization}.\n"))
        .concat();
    let data = ["IN", "OUT"]
        .map(|name| {
            format!("FD {name}-FILE {recording}. 01 {name}-RECORD.\n{}\n", items.replace('@', name))
        })
        .concat();
    let procedure = "OPEN INPUT IN-FILE OUTPUT OUT-FILE.\nPERFORM FOREVER READ IN-FILE AT END EXIT PERFORM \
                     END-READ\nMOVE IN-COUNT TO OUT-COUNT MOVE IN-RECORD TO OUT-RECORD COMPUTE OUT-SUM = IN-SUM - \
                     1000 WRITE OUT-RECORD END-PERFORM.\nCLOSE IN-FILE OUT-FILE.";
    let program = Program::new(GNUCOBOL, &files, &format!("FILE SECTION.\n{data}"), procedure);
    for &(framing, format) in framings {
        let converter = Converter::new(&layout(
            &format!("01 R.\n{}", items.replace("@-", "")),
            GNUCOBOL.settings,
        ))
        .framing(framing);
        let json = |shift: i32| {
            (0..500)
                .map(|number| format!("{{\"SUM\":{}.25,{}}}\n", number + shift, record(number)))
                .collect::<String>()
        };
        let (theirs, _) = program
            .run(&from_json(&converter, &json(1000)).unwrap(), &[("COB_VARSEQ_FORMAT", format)]);
        assert_eq!(to_json(&converter, &theirs), Ok(json(0)), "{framing}");
        assert_eq!(from_json(&converter, &json(0)), Ok(theirs), "{framing}");
    }
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn fixed() {
    let record = |number: i32| format!("\"COUNT\":{},\"RATE\":{}.5", -number, number);
    round_trip(
        "SEQUENTIAL",
        "",
        "05 @-SUM PIC S9(5)V99 COMP-3. 05 @-COUNT PIC S9(4) COMP-5. 05 @-RATE COMP-2.",
        &[(Framing::Fixed, "0")],
        record,
    );
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn lines() {
    let record = |number: i32| {
        format!("\"COUNT\":{},\"NAME\":\"{}\"", -number, "é".repeat(number as usize % 6))
    };
    round_trip(
        "LINE SEQUENTIAL",
        "",
        "05 @-SUM PIC S9(5)V99. 05 @-COUNT PIC S999. 05 @-NAME PIC X(5).",
        &[(Framing::Lines, "0")],
        record,
    );
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn variable() {
    let record = |number: i32| {
        format!("\"COUNT\":{},\"MARK\":{:?}", number % 4, vec![number; number as usize % 4])
            .replace(' ', "")
    };
    let items = "05 @-SUM PIC S9(5)V99 COMP-3. 05 @-COUNT PIC 9. 05 @-MARK PIC 999 COMP OCCURS 0 TO 3 DEPENDING \
                 ON @-COUNT.";
    let framings = [
        (Framing::GnuCobol, "0"),
        (Framing::GnuCobol1, "1"),
        (Framing::GnuCobol2, "2"),
        (Framing::GnuCobol3, "3"),
    ];
    round_trip("SEQUENTIAL", "RECORD VARYING FROM 5 TO 11", items, &framings, record);
}

#[test]
#[ignore = "needs GnuCOBOL and ../shared"]
fn a_rehosted_export_has_its_published_total() {
    let case = std::path::Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../shared/corpus/carddemo-export");
    let copybook = std::fs::read_to_string(case.join("layout.cpy")).unwrap();
    let types = [
        "C:EXPORT-CUSTOMER",
        "A:EXPORT-ACCOUNT",
        "T:EXPORT-TRANSACTION",
        "X:EXPORT-CARD-XREF",
        "D:EXPORT-CARD",
    ];
    let ibm =
        layout(&copybook, &types.map(|rule| format!("when=EXPORT-REC-TYPE={rule}-DATA")).join(" "));
    let gnucobol =
        ibm.with_options(&ibm.options().changed([("dialect", "gnucobol")]).unwrap()).unwrap();
    let (rewriter, mut rehosted) =
        (Rewriter::new(&Converter::new(&ibm), &gnucobol).unwrap(), Vec::new());
    rewriter.rewrite(std::fs::File::open(case.join("data.bin")).unwrap(), &mut rehosted).unwrap();

    let items: Vec<&str> =
        copybook.lines().filter(|line| line.chars().nth(6) != Some('*')).collect();
    let data = format!(
        "FILE SECTION. FD IN-FILE.\n{}\nWORKING-STORAGE SECTION. 01 TOTAL PIC S9(9)V99 VALUE 0. 01 SHOWN PIC \
         -(9)9.99.",
        items.join("\n")
    );
    let procedure = "OPEN INPUT IN-FILE.\nPERFORM FOREVER READ IN-FILE AT END EXIT PERFORM END-READ\nIF \
                     EXPORT-REC-TYPE = 'T' ADD EXP-TRAN-AMT TO TOTAL END-IF END-PERFORM.\nCLOSE IN-FILE. MOVE \
                     TOTAL TO SHOWN. DISPLAY SHOWN.";
    let program = Program::new(GNUCOBOL, "SELECT IN-FILE ASSIGN TO 'in'.", &data, procedure);
    assert_eq!(program.run(&rehosted, &[]).1.trim(), "104801.54");
}
