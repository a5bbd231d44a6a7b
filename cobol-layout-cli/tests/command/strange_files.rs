//! Advice on the smaller compilers' files, and `detect` on a folder.

use super::Folder;
use std::fs;

const AMOUNT: &str = "01 R. 05 AMOUNT PIC S9(3)V99.";

#[test]
fn fujitsus_signs_are_named_or_doubted() {
    let folder = Folder::new(AMOUNT);
    let flags = "--encoding ascii --framing lines";
    folder.write("shown", "0010@\n6705P\n0031S\n0044A\n");
    let ran = folder.run(&format!("check book.cpy shown {flags}"));
    assert!(
        ran.status == 1 && ran.err.contains("--sign fujitsu") && !ran.err.contains("COMP-6"),
        "{ran:?}"
    );

    folder.write("either", "0010B\n6705P\n0031Q\n0044A\n0044C\n0144A\n");
    let ran = folder.run(&format!("detect book.cpy either {flags}"));
    assert!(ran.status == 1 && ran.text().contains("fujitsu"), "{ran:?}");
    assert!(
        !folder
            .run(&format!("detect book.cpy either {flags} --sign ebcdic"))
            .text()
            .contains("fujitsu")
    );
}

#[test]
fn a_slip_in_a_copybook_is_named() {
    let cases = [
        ("01 R. 05 A PIC S9(5) V99.", "space"),
        ("01 R. 05 A PIC X.. 05 B PIC X.", "two periods"),
        ("FILE DEBTS", "Easytrieve"),
    ];
    for (copybook, cause) in cases {
        let ran = Folder::new(copybook).run("layout book.cpy");
        assert!(ran.status == 1 && ran.err.contains(cause), "{ran:?}");
    }
}

#[test]
fn each_file_of_a_folder_gets_its_copybook_and_its_dates() {
    let folder = Folder::new("01 R. 05 SEEN PIC 9(8). 05 FILLER PIC X(4).");
    folder.write("note.cpy", "01 NOTE-LINE. 05 WORDS-1 PIC X(50). 05 WORDS-2 PIC X(50).");
    fs::create_dir(folder.path("data")).unwrap();
    folder
        .write("data/visits", (10..28).map(|day| format!("202402{day}0000\n")).collect::<String>());
    let ran = folder.run("detect . data -o settings --dates");
    assert!(ran.text().contains("visits.toml"), "{ran:?}");
    let rows = folder.run("convert settings/visits.toml data/visits");
    assert!(rows.text().starts_with("{\"SEEN\":\"2024-02-10\"}"), "{rows:?}");
    assert_eq!(folder.run("detect . data").status, 2);
}
