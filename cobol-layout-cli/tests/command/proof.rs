//! `--expect`, `--report` and `compare`.

use super::{Folder, Ran};
use serde_json::{Value, json};

const FEED: &str =
    "01 R. 05 KIND PIC X. 05 SALE. 10 AMOUNT PIC 99. 05 LOT-HEAD REDEFINES SALE PIC XX.
                    05 LOT-TAIL REDEFINES SALE. 10 TOTAL PIC 99.";

fn expect(lines: &str, expectation: &str) -> Ran {
    let folder = Folder::new(FEED);
    folder.write("data", lines.replace(' ', "\n"));
    let mut command =
        folder.command("check book.cpy data --encoding ascii --framing lines --expect");
    command.arg(expectation);
    for rule in ["KIND = 'S' THEN SALE", "KIND = 'H' THEN LOT-HEAD", "KIND = 'T' THEN LOT-TAIL"] {
        command.args(["--when", rule]);
    }
    command.output().unwrap().into()
}

#[test]
fn a_field_that_no_record_can_have_is_not_summed_as_zero() {
    let folder = Folder::new(FEED);
    folder.write("data", "T15");
    for total in ["--sum TOTAL", "--expect SUM(TOTAL)=0"] {
        let ran = folder.run(&format!("check book.cpy data --encoding ascii {total}"));
        assert!(
            ran.status == 1 && ran.err.contains("TOTAL is in a REDEFINES alternative"),
            "{ran:?}"
        );
    }
}

#[test]
fn totals_hold_or_say_why_not() {
    let (sum, lots) = ("TOTAL = SUM(AMOUNT)", "TOTAL = SUM(AMOUNT) SINCE LOT-HEAD");
    for (lines, expectation, failure) in [
        ("H S10 S05 T15", sum, ""),
        ("H S10 T15", sum, "at record 3: the left is 15, and the right is 10"),
        ("H S10", sum, "no record has TOTAL"),
        ("S10 T10 T10", sum, "2 records have TOTAL"),
        ("S10 S?? T10", sum, "in record 2"),
        ("H S10 S05 T02", "TOTAL = COUNT(*)-2", ""),
        ("S10 S05 T10", "TOTAL = SUM(AMOUNT WHERE AMOUNT > 5)", ""),
        ("S60 S55 T15", "SUM(AMOUNT) = TOTAL TRUNCATED", ""),
        ("H S10 T10 H S05 S01 T06", lots, ""),
        ("H S10 T11 H S05 T05", lots, "at record 3: the left is 11"),
        ("H S10 H S05 T05", lots, "at record 1: the lot of this record has no TOTAL"),
        ("H S10 T10 H S05", lots, "at record 4"),
        ("S10 T10 S05 T05", "TOTAL = SUM(AMOUNT) SINCE LOT-TAIL", ""),
        ("S10 T10 S05", "TOTAL = SUM(AMOUNT) SINCE LOT-TAIL", "has no TOTAL"),
        ("", "TOTAL = SUM(KIND)", "KIND is no exact number"),
        ("", "TOTAL = SUM(AMOUNT) * 2", "found `*`"),
        ("", "COUNT(*) = 2 SINCE LOT-HEAD", "SINCE needs a field"),
    ] {
        let ran = expect(lines, expectation);
        assert!(
            ran.status == i32::from(!failure.is_empty()) && ran.err.contains(failure),
            "{lines}, {expectation}: {ran:?}"
        );
    }
}

#[test]
fn a_sum_never_wraps() {
    let folder = Folder::new("01 R. 05 N PIC 9(38).");
    folder.write("data", "9".repeat(38 * 2));
    let ran = folder.run("check book.cpy data --dialect gnucobol --sum N");
    assert!(ran.status == 1 && ran.err.contains("more than 38 digits"), "{ran:?}");
}

#[test]
fn the_report_is_written_however_the_run_ends() {
    let folder = Folder::new("01 R. 05 N PIC 999.");
    let report = |call: &str| {
        let ran = folder.run(&format!("{call} --encoding ascii --report run.json"));
        let report: Value = serde_json::from_slice(&folder.read("run.json")).unwrap();
        assert_eq!(report["ok"], ran.status == 0, "{ran:?}");
        report
    };
    folder.write("abc", "abc");
    let failed = report("convert book.cpy abc -o out.csv");
    // The first example of FIPS 180-2.
    let hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(failed["inputs"], json!([{"file": "abc", "bytes": 3, "sha256": hash}]));
    assert_eq!((&failed["outputs"], &failed["faults"][0]["field"]), (&json!([]), &json!("N")));
    assert!(report("check missing.cpy abc")["error"].as_str().unwrap().contains("missing.cpy"));

    folder.write("data", "001abc020");
    let skipping =
        report("convert book.cpy data -o out.csv --on-invalid skip --rejects bad --sum N");
    assert_eq!(skipping["records"], json!({"read": 3, "kept": 2, "left_out": 0, "rejected": 1}));
    assert_eq!(
        (&skipping["outputs"][0]["sha256"], &skipping["outputs"][1]["rows"]),
        (&json!(hash), &json!(2))
    );
    assert_eq!(report("encode book.cpy out.csv -o back --sum N")["sums"], json!({"N": "21"}));
    assert_eq!(
        report("rewrite book.cpy back -o again --expect COUNT(*)=3")["expectations"][0]["left"],
        "2"
    );
    assert!(!folder.path("again").exists());
}

#[test]
fn compare_finds_other_data_in_bytes_of_no_field() {
    for (items, flags, words) in [
        ("05 A PIC XXX. 05 FILLER PIC X.", "", "FILLER"),
        ("05 G OCCURS 2. 10 A PIC X. 10 FILLER PIC X.", "", "FILLER"),
        ("05 A PIC XX. 05 FILLER PIC X OCCURS 2.", "", "FILLER"),
        ("05 A PIC XX. 05 B REDEFINES A PIC X(4).", "", "after A"),
        ("05 A PIC XXX.", "--lrecl 4", "beyond"),
    ] {
        let folder = Folder::new(&format!("01 R. {items}"));
        folder.write("old", "ab12");
        folder.write("new", "ab13");
        let ran = folder.run(&format!("compare book.cpy old new --encoding ascii {flags}"));
        assert!(ran.status == 1 && ran.text().contains(words), "{items}: {}", ran.text());
        let dropping = format!("compare book.cpy old new --encoding ascii {flags} --filler drop");
        assert_eq!(folder.run(&dropping).status, 0, "{items}");
    }
}

#[test]
fn what_compare_cannot_pair_or_read_is_never_the_same() {
    let folder =
        Folder::new("01 R. 05 ID PIC X. 05 N PIC 9. 05 DUE PIC 9V9 OCCURS 0 TO 2 DEPENDING ON N.");
    folder.write(
        "new.cpy",
        "01 R. 05 N PIC 9. 05 ID PIC XX. 05 NOTE PIC X. \
         05 DUE PIC 9V99 OCCURS 0 TO 2 DEPENDING ON N.",
    );
    for (name, content) in [
        ("old", "A115"),
        ("moved", "1A !150"),
        ("more", "A21520"),
        ("near", "A116"),
        ("cut", "A11"),
        ("bad", "A1??"),
    ] {
        folder.write(name, content);
    }
    folder.write("few.csv", "ID,N\nA,1\n");
    folder.write("twice.csv", "ID,N,DUE[0]\nA,1,1.5\nID,N,DUE[0]\n");
    folder.write("finer.jsonl", r#"{"ID": "A", "N": 1, "NOTE": "", "DUE": [1.51]}"#);
    for (call, status, words) in [
        ("old moved --into new.cpy", 1, "only the new file has NOTE"),
        ("old moved --into new.cpy --ignore NOTE", 0, "no differences"),
        ("old more --key ID", 1, "ID A, records 1 and 1: DUE[1] was null, and is 2.0"),
        ("old near --tolerance DUE=0.1", 0, ""),
        ("old near --tolerance DUE=0.09", 1, "0.1"),
        ("old bad", 1, "X'3F3F'"),
        ("bad bad", 0, ""),
        ("cut cut", 1, "in the old file"),
        ("old missing", 1, "cannot read"),
        ("old few.csv", 1, "DUE[0] was 1.5, and is null"),
        ("old twice.csv", 0, "passed over 1 row of the new file"),
        ("old finer.jsonl --ignore NOTE", 1, "a copybook that can hold it, with --into"),
        ("old finer.jsonl --ignore NOTE --into new.cpy", 1, "DUE[0] was 1.5, and is 1.51"),
        ("old old --key DI", 2, "`DI`"),
        ("old old --key DUE", 2, "in a table"),
        ("old old --tolerance DUE=a", 2, "`a` is no number"),
    ] {
        let ran = folder.run(&format!("compare book.cpy {call} --encoding ascii --framing odo"));
        assert!(
            ran.status == status && format!("{}{}", ran.text(), ran.err).contains(words),
            "{call}: {} {ran:?}",
            ran.text()
        );
    }
}
