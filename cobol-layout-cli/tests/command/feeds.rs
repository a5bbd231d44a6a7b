//! To tables and back, corrections over a base, and rejects that are replayed.

use super::Folder;

const BILL: &str = "01 BILL. 05 WHO PIC XX. 05 FEE PIC 9 OCCURS 2. 05 FILLER PIC X.";
const ASCII: &str = "--encoding ascii";

fn with_tables(fees: &str) -> Folder {
    let folder = Folder::new(BILL);
    folder.write("BILL.csv", "_number,WHO\n1,01\n");
    folder.write("FEE.csv", format!("_number,_index,FEE\n{fees}"));
    folder
}

#[test]
fn tables_that_do_not_join_name_the_table_and_write_nothing() {
    let encode = format!("encode book.cpy {{table}}.csv {ASCII} -o out");
    let whole = with_tables("1,2,7\n1,1,5\n");
    assert_eq!((whole.run(&encode).status, whole.read("out")), (0, b"0157 ".to_vec()));

    let (orphan, repeated) =
        (with_tables("1,1,5\n1,2,7\n2,1,9\n"), with_tables("1,1,5\n1,2,7\n1,2,8\n"));
    let missing = with_tables("");
    std::fs::remove_file(missing.path("FEE.csv")).unwrap();
    for folder in [orphan, repeated, missing] {
        let ran = folder.run(&encode);
        assert!(
            ran.status == 1 && ran.err.contains("FEE") && !folder.path("out").exists(),
            "{ran:?}"
        );
    }
}

#[test]
fn a_correction_by_key_keeps_every_other_byte() {
    let folder = Folder::new(BILL);
    folder.write("base", "0112a1 34b");
    let correct = |rows: &str, flags: &str| {
        folder.write("rows.csv", format!("WHO,FEE[1]\n{rows}"));
        folder.run(&format!("encode book.cpy rows.csv {ASCII} --base base --key WHO {flags}"))
    };
    assert_eq!(correct("01,9\n", "--absent keep").text(), "0119a1 34b");
    assert_eq!(correct("01,9\n", "--absent drop").text(), "0119a");
    assert!(correct("01,9\n", "").err.contains("--absent"));
    assert_eq!(correct("02,9\n", "--absent keep").status, 1);
}

#[test]
fn replayed_rejects_get_their_first_numbers() {
    let folder = Folder::new("01 R. 05 FEE PIC 99.");
    folder.write("data", "10112x13");
    let flags = format!("{ASCII} --with number");
    folder.run(&format!(
        "convert book.cpy data {flags} --on-invalid skip --rejects bad --reasons why.csv"
    ));
    assert_eq!(folder.read("bad"), b"2x");
    folder.write("mended", "22");
    let ran = folder.run(&format!("convert book.cpy mended {flags} --replay why.csv"));
    assert!(ran.text().contains("\"_number\":3") && ran.text().contains("\"FEE\":22"), "{ran:?}");
}
