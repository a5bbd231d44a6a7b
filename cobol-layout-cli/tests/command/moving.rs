//! `rewrite`, `diff`, and `encode` from tables.

use crate::{Folder, METER};

#[test]
fn rewrite_starts_from_the_options_of_its_input() {
    let folder = Folder::new("01 R. 05 A PIC X(3). 05 B PIC S9.");
    folder.write("data", b"\0\x08\0\0\xC1\x4A\x40\xD1");
    let rewrite = |flags: &str| {
        folder.run(&format!("rewrite book.cpy data --encoding cp273 --framing rdw {flags}")).out
    };
    assert_eq!(rewrite(""), folder.read("data"));
    assert_eq!(rewrite("--set framing=fixed"), b"\xC1\x4A\x40\xD1");
    assert_eq!(rewrite("--set framing=lines --set dialect=gnucobol"), b"A\xC4 q\n");
    assert_eq!(
        rewrite("--set encoding=utf-8 --set dialect=gnucobol --set framing="),
        "AÄq".as_bytes()
    );
    folder.write("new.toml", "copybook = \"book.cpy\"\ndialect = \"gnucobol\"");
    assert_eq!(rewrite("--into new.toml"), b"A\xC4 q");
    assert_eq!(folder.run("rewrite book.cpy data --set dialekt=ibm").status, 2);
}

#[test]
fn rewrite_lists_what_it_drops_and_leaves_no_partial_file() {
    let folder = Folder::with_meters(200);
    folder.write("new.cpy", "01 METER. 05 UNITS PIC 99V99.");
    let ran = folder.run("rewrite book.cpy data --into new.cpy -o out");
    assert!(
        ran.status == 1 && ran.err.contains("record 101") && ran.err.contains("--truncate"),
        "{ran:?}"
    );
    assert!(!folder.path("out").exists());
    assert_ne!(folder.run("rewrite book.cpy data --into new.cpy --truncate -o new.cpy").status, 0);
    let ran =
        folder.run("rewrite book.cpy data --into new.cpy -o out --on-invalid skip --rejects bad");
    let dropped = "PLACE (100 times, first in record 1), CHARGE (100 times, first in record 1)";
    assert!(ran.status == 0 && ran.err.contains(dropped), "{ran:?}");
    assert_eq!(
        (folder.read("out").len(), folder.read("bad")),
        (400, folder.read("data")[1400..].to_vec())
    );
}

#[test]
fn diff_answers_with_its_status_for_files_and_folders() {
    let folder = Folder::new(METER);
    for (name, member) in [
        ("old", "05 A PIC X. 05 FILLER PIC X."),
        ("same", "05 A PIC X. 05 B PIC X."),
        ("other", "05 B PIC X. 05 A PIC X."),
    ] {
        std::fs::create_dir(folder.path(name)).unwrap();
        folder.write(&format!("{name}/MEMBER.cpy"), member);
        folder.write(&format!("{name}/R.cpy"), "01 R. COPY MEMBER.");
        folder.write(&format!("{name}/CODE.cpy"), "MOVE A TO B.");
    }
    assert_eq!(
        ["book.cpy book.cpy", "old same", "old other", "old book.cpy"]
            .map(|pair| folder.run(&format!("diff {pair}")).status),
        [0, 0, 1, 2]
    );
    let json: serde_json::Value =
        serde_json::from_slice(&folder.run("diff old/R.cpy other/R.cpy --json").out).unwrap();
    let first = &json["changes"][0];
    assert!(
        json["reads_same"] == false
            && first["change"] == "moved"
            && first["item"] == "A"
            && first["new"] == "at 1",
        "{json}"
    );
}

#[test]
fn encode_goes_by_the_extension_or_by_from() {
    let folder = Folder::with_meters(50);
    for format in ["csv", "parquet"].into_iter().take(if cfg!(feature = "parquet") { 2 } else { 1 })
    {
        assert_eq!(folder.run(&format!("convert book.cpy data -o rows.{format}")).status, 0);
        folder.write("rows", folder.read(&format!("rows.{format}")));
        assert_eq!(folder.run(&format!("encode book.cpy rows.{format}")).out, folder.read("data"));
        assert_eq!(
            folder.run(&format!("encode book.cpy rows --from {format}")).out,
            folder.read("data")
        );
    }
    folder.write("bad.csv", "place,units\nA,1\nB,1000\n");
    let ran = folder.run("encode book.cpy bad.csv --default * -o out");
    assert!(
        ran.status == 1 && ran.err.contains("row 3: UNITS") && !folder.path("out").exists(),
        "{ran:?}"
    );
}
