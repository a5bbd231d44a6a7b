//! Past a limit the command refuses, and below one it succeeds, under caps on memory and time.

use crate::{Folder, Ran};

/// The caps are many times what an unoptimised build needs, and far below what a runaway would.
fn capped(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!("ulimit -v 2000000; ulimit -t 120; \"$0\" {arguments}"))
}

fn assert_refused(folder: &Folder, arguments: &str, complaint: &str) {
    let ran = capped(folder, arguments);
    assert!(
        ran.status == 1 && ran.err.contains(complaint) && ran.err.len() < 50_000,
        "{arguments}: {} {:.500}",
        ran.status,
        ran.err
    );
}

fn items(count: usize) -> String {
    "       01 R.\n".to_owned() + &"        05 A PIC X.\n".repeat(count - 1)
}

#[test]
fn the_number_of_items() {
    let folder = Folder::new(&items(100_000));
    folder.write("data", vec![0xC1; 99_999]);
    assert!(
        capped(&folder, "convert book.cpy data --threads 1")
            .text()
            .ends_with("\"A-99999\":\"A\"}\n")
    );
    folder.write("book.cpy", items(100_001));
    assert_refused(&folder, "layout book.cpy", "more than 100000 items");
}

#[test]
fn far_too_many_items_are_refused_in_little_memory() {
    let folder = Folder::new("");
    folder.write("M", "       05 A PIC X.\n".repeat(1000));
    let numbered = |number| format!("{number:06}     05 FIELD-{number} PIC S9(7)V99 COMP-3.\n");
    for book in [
        (0..500_000).map(numbered).collect(),
        "05 A PIC X(10). ".repeat(500_000),
        "COPY M.\n".repeat(500),
    ] {
        folder.write("book.cpy", book);
        let ran = folder.shell("ulimit -d 195000; \"$0\" layout book.cpy");
        assert!(ran.err.contains("more than 100000 items"), "{:.300}", ran.err);
    }
}

#[test]
fn copy_that_explodes_or_goes_too_deep() {
    let folder = Folder::new("01 R. COPY M1.");
    for level in 1..30 {
        folder.write(&format!("M{level}"), format!("COPY M{0}. COPY M{0}.", level + 1));
    }
    folder.write("M30", "05 A PIC X.");
    assert_refused(&folder, "layout book.cpy", "too large");
    for level in 1..40 {
        folder.write(&format!("M{level}"), format!("COPY M{}.", level + 1));
    }
    assert_refused(&folder, "layout book.cpy", "nested more than 32 deep");
    for level in 1..30 {
        folder.write(
            &format!("M{level}"),
            format!("COPY M{} REPLACING ==A== BY ==A A A A A A A A==.", level + 1),
        );
    }
    folder.write("M30", "       A");
    assert_refused(&folder, "layout book.cpy", "too large");
}

#[test]
fn files_without_an_end() {
    let folder = Folder::new("01 R PIC X(10).");
    assert_refused(&folder, "layout /dev/zero", "too large");
    assert_refused(
        &folder,
        "convert book.cpy /dev/zero --framing lines --threads 1",
        "no line end",
    );
    assert_refused(&folder, "encode book.cpy /dev/zero --threads 1", "no line end");
}

#[test]
fn a_length_in_a_file_sizes_nothing() {
    let folder = Folder::new("01 R PIC X(10).");
    folder.write("data", [0xFF, 0xFF, 0xFF, 0xFF, 0x00, 0x0E, 0x00, 0x00]);
    assert_refused(
        &folder,
        "convert book.cpy data --framing gnucobol-1 --threads 1",
        "promises 4294967295 bytes",
    );
    assert_refused(&folder, "convert book.cpy data --framing bdw --threads 1", "promises 10 bytes");
}

#[test]
fn endless_errors() {
    assert_refused(
        &Folder::new(&"05 A PIK X.\n".repeat(50_000)),
        "layout book.cpy",
        "only the first 100 are shown",
    );
}

#[test]
fn a_short_record_does_not_cost_its_greatest_length() {
    let folder =
        Folder::new("01 R. 05 N PIC 9(6). 05 T PIC X(100) OCCURS 0 TO 500000 DEPENDING ON N.");
    folder.write("lines", "{\"T\":[\"A\"]}\n".repeat(200_000));
    let ran = capped(&folder, "encode book.cpy lines --framing odo --encoding ascii --threads 1");
    assert!(ran.text() == format!("000001{:100}", "A").repeat(200_000));
}
