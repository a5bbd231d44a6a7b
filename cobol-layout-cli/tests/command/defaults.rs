//! With no flag, a job is right or is refused, and the refusal names the flag that permits it.

use crate::Folder;
use crate::arrivals::hex;

/// `call` fails with `cause`, writes nothing, and succeeds once it has `permit`.
fn assert_refused_until(folder: &Folder, call: &str, cause: &str, permit: &str) {
    let ran = folder.run(&format!("{call} -o out"));
    let flag = permit.split(' ').next().unwrap();
    assert!(
        ran.status == 1 && ran.err.contains(cause) && ran.err.contains(flag),
        "{call}: {}",
        ran.err
    );
    assert!(!folder.path("out").exists());
    let ran = folder.run(&format!("{call} {permit} -o out"));
    assert_eq!(ran.status, 0, "{call}: {}", ran.err);
    std::fs::remove_file(folder.path("out")).unwrap();
}

#[test]
fn rival_alternatives_need_a_rule() {
    let folder = Folder::new(
        "01 R. 05 K PIC X. 05 PAYMENT. 10 PAID PIC 9(3)V99. 05 CHARGE REDEFINES PAYMENT. 10 CODE-1 PIC 99. 10 FEE \
         PIC 9V99.",
    );
    folder.write("data", "P01000C12250");
    assert_refused_until(
        &folder,
        "convert book.cpy data --encoding ascii",
        "CHARGE",
        "--redefines first",
    );
    let ran = folder.run("convert book.cpy data --encoding ascii --when K=P:PAYMENT");
    assert!(ran.status == 1 && ran.err.contains("record 2"), "{}", ran.err);
}

#[test]
fn sure_advice_stops_a_job() {
    let folder = Folder::new("01 R. 05 FEE PIC S9(5)V99 COMP.");
    folder.write("data", (1050..1070_i32).flat_map(i32::to_le_bytes).collect::<Vec<_>>());
    assert_refused_until(&folder, "convert book.cpy data", "byte order", "--binary big");
}

#[test]
fn nothing_is_invented_for_a_missing_column_or_a_null() {
    let folder = Folder::new("01 R. 05 TAG PIC X. 05 FEE PIC 999 COMP-3.");
    folder.write("few.csv", "TAG\nA\n");
    folder.write("null.csv", "TAG,FEE\nA,\n");
    assert_refused_until(&folder, "encode book.cpy few.csv", "FEE", "--default FEE");
    assert_refused_until(&folder, "encode book.cpy null.csv", "FEE", "--nulls zero");
}

#[test]
fn a_packed_number_in_filler_is_not_translated() {
    let folder = Folder::new("01 R. 05 TAG PIC X. 05 FILLER PIC XXX.");
    folder.write("data", hex("C1 40000C"));
    let ran = folder.run("rewrite book.cpy data --set encoding=latin1");
    assert!(ran.status == 1 && ran.err.contains("FILLER: BYTES"), "{}", ran.err);
    folder.write("bytes.toml", "copybook = \"book.cpy\"\nfield = \"FILLER: BYTES\"");
    assert_eq!(folder.run("rewrite bytes.toml data --set encoding=latin1").out, hex("41 40000C"));
}

#[test]
fn most_records_cannot_be_skipped() {
    let folder = Folder::new("01 R. 05 FEE PIC 99.");
    folder.write("data", "12????");
    assert_refused_until(
        &folder,
        "convert book.cpy data --encoding ascii --on-invalid skip",
        "2 of 3",
        "--max-rejects 2",
    );
}

#[test]
fn records_that_end_in_lf_are_no_relative_file() {
    let folder = Folder::new("01 R. 05 TAG PIC X. 05 FEE PIC 999 COMP-3.");
    folder.write("data", (0..9).flat_map(|digit| [b'A', digit, 0x1F, b'\n']).collect::<Vec<_>>());
    let ran = folder.run("convert book.cpy data --dialect gnucobol");
    assert!(ran.err.contains("--lrecl 4") && !ran.err.contains("relative"), "{}", ran.err);
}

#[test]
fn hour_24_is_a_change_in_parquet() {
    let folder = Folder::new("01 R. 05 AT-TIME PIC X(26).");
    folder.write("data", "2024-02-28-24.00.00.000000");
    folder.write(
        "times.toml",
        "copybook = \"book.cpy\"\nencoding = \"ascii\"\nfield = \"AT-TIME: TIMESTAMP\"",
    );
    let ran = folder.run("convert times.toml data --strict -o out.parquet");
    assert!(
        ran.status != 0 && (ran.err.contains("hour 24") || !cfg!(feature = "parquet")),
        "{}",
        ran.err
    );
}

#[test]
fn totals_count_each_record_once_and_every_record_of_a_lot() {
    let folder = Folder::new(
        "01 H. 05 K PIC X. 01 D. 05 K PIC X. 05 FEE PIC 99. 01 T. 05 K PIC X. 05 TOTAL PIC 99.",
    );
    let rules =
        "when = [\"K=H:H\", \"K=D:D\", \"K=T:T\"]\nencoding = \"ascii\"\nframing = \"lines\"";
    let job = "[job]\nsum = \"FEE\"\nexpect = \"TOTAL = SUM(FEE) SINCE H\"";
    folder.write("lots.toml", format!("copybook = \"book.cpy\"\n{rules}\n{job}"));
    folder.write("data", "H\nD05\nT05\n");
    assert!(folder.run("check lots.toml data --sum FEE").text().contains("FEE is 5\n"));
    folder.write("data", "H\nD05\nT05\nD99\n");
    assert_eq!(folder.run("check lots.toml data").status, 1);
}
