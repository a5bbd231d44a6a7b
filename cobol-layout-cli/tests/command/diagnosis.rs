//! Each diagnosis, on a file damaged in that way.

use crate::{Folder, METER_LEN};
use cobol_layout_runtime::internal::Encoding;

/// Checks that reading `data` with `flags` gives the hint, and returns the exit status.
fn diagnose(folder: &Folder, data: &[u8], flags: &str, hint: &str) -> i32 {
    folder.write("damaged", data);
    let [converted, checked] = ["convert", "check"]
        .map(|command| folder.run(&format!("{command} book.cpy damaged {flags}")));
    assert!(
        converted.err.contains(hint) && checked.err.contains(hint),
        "no `{hint}` in:\n{}",
        converted.err
    );
    converted.status
}

fn translate(ebcdic: &[u8]) -> Vec<u8> {
    ebcdic.iter().map(|&byte| Encoding::Cp037.page().decode(byte).unwrap() as u8).collect()
}

fn names() -> Folder {
    let folder = Folder::new("01 PERSON. 05 FIRST PIC X(8). 05 LAST PIC X(12).");
    folder.write(
        "data.jsonl",
        "{\"FIRST\":\"Ada\",\"LAST\":\"Lovelace\"}\n{\"FIRST\":\"Grace\",\"LAST\":\"Hopper\"}\n"
            .repeat(10),
    );
    folder
}

#[test]
fn headers_that_are_there() {
    let folder = Folder::with_meters(40);
    for framing in [
        "rdw",
        "bdw",
        "rdw-exclusive",
        "rdw-le",
        "rdw-le-exclusive",
        "micro-focus",
        "gnucobol-1",
        "gnucobol-3",
    ] {
        diagnose(
            &folder,
            &folder.encode(&format!("--framing {framing}")),
            "",
            &format!("Try --framing {framing}: all 40 records"),
        );
    }
    diagnose(&folder, &folder.encode("--framing bdw"), "--framing rdw", "Try --framing bdw");
    diagnose(&folder, &folder.encode("--framing rdw"), "--framing bdw", "Try --framing rdw:");
}

#[test]
fn headers_in_a_file_of_text_where_nothing_fails() {
    let folder = names();
    assert_eq!(
        diagnose(&folder, &folder.encode("--framing rdw"), "", "error: the file has an RDW"),
        1
    );
    assert_eq!(
        diagnose(
            &folder,
            &folder.encode("--framing lines --encoding ascii"),
            "--encoding latin1",
            "Try --framing lines"
        ),
        1
    );
}

#[test]
fn headers_that_were_stripped() {
    let folder = Folder::with_meters(40);
    diagnose(
        &folder,
        &folder.read("data"),
        "--framing rdw",
        "strips them unless told to keep them. Try --framing fixed",
    );

    let folder = Folder::new("01 R. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 3 DEPENDING ON N.");
    diagnose(&folder, b"1a3abc02ab", "--framing rdw --encoding ascii", "Try --framing odo");
    assert_eq!(diagnose(&folder, b"1a1b1c1d", "--encoding ascii", "passed over as padding"), 0);
}

#[test]
fn another_record_length_or_a_file_header() {
    let folder = Folder::with_meters(41);
    diagnose(
        &folder,
        &folder.encode("--lrecl 20"),
        "",
        "20 divides the file's length, and 14 does not. Try --lrecl 20",
    );
    diagnose(&folder, &folder.encode("--skip-bytes 5"), "", "Try --skip-bytes 5");
    diagnose(&folder, &folder.read("data")[..40 * METER_LEN + 5], "", "cut short");
    let folder = names();
    diagnose(&folder, &folder.encode("--lrecl 22")[..22 * 19], "", "Try --lrecl 22");
}

#[test]
fn the_other_family_of_encodings_even_where_nothing_fails() {
    let folder = names();
    assert_eq!(
        diagnose(&folder, &folder.encode("--encoding ascii"), "", "error: the text is ASCII"),
        1
    );
    assert_eq!(
        diagnose(&folder, &folder.encode(""), "--encoding latin1", "Try --encoding cp037"),
        0
    );
}

#[test]
fn text_beyond_ascii() {
    let folder = Folder::new("01 R PIC X(5).");
    diagnose(&folder, b"Caf\xE9 ", "--encoding ascii", "Try --encoding latin1");
    diagnose(&folder, "Café".as_bytes(), "--encoding ascii", "Try --encoding utf-8");
}

#[test]
fn a_text_mode_transfer_even_where_the_values_stay_valid() {
    let folder = Folder::with_meters(40);
    diagnose(
        &folder,
        &translate(&folder.read("data")),
        "--encoding latin1",
        "A text-mode transfer has damaged",
    );
    diagnose(&folder, &translate(&folder.read("data")), "", "A text-mode transfer has damaged");
    assert_eq!(
        diagnose(
            &folder,
            &translate(&folder.read("data")[..METER_LEN])[..11]
                .iter()
                .copied()
                .chain([0, 0, 0x0C])
                .collect::<Vec<_>>(),
            "--encoding latin1",
            "text-mode"
        ),
        0
    );
}

#[test]
fn another_usage() {
    let folder = Folder::with_meters(40);
    let data = folder.read("data");
    folder.write("book.cpy", "01 R. 05 PLACE PIC X(6). 05 UNITS PIC 9(5). 05 CHARGE PIC S999.");
    diagnose(
        &folder,
        &data,
        "",
        "CHARGE (PIC S999) looks like signed packed decimal: every value tried (40) is valid as PIC S9(5) COMP-3",
    );
    folder.write(
        "book.cpy",
        "01 R. 05 PLACE PIC X(6). 05 UNITS PIC 9(9) COMP-3. 05 CHARGE PIC 9(5) COMP-3.",
    );
    diagnose(&folder, &data, "", "is valid as PIC 9(5);");
    diagnose(&folder, &data, "", "CHARGE (PIC 9(5) COMP-3) looks like signed packed");

    let folder = Folder::new("01 R. 05 N PIC S9(9) COMP.");
    diagnose(&folder, &[100, 1, 0, 0, 99, 0, 0, 0], "", "Try --binary little");
}

#[test]
fn alternatives_left_out() {
    let folder = Folder::new(
        "01 R. 05 KIND PIC X. 05 SALE. 10 UNITS PIC 999. 05 FEE REDEFINES SALE. 10 DUE PIC S9(5) COMP-3. 05 NOTE \
         REDEFINES SALE PIC XXX.",
    );
    folder.write(
        "data.jsonl",
        "{\"KIND\":\"S\",\"SALE\":{\"UNITS\":12}}\n{\"KIND\":\"F\",\"FEE\":{\"DUE\":-5}}\n{\"KIND\":\"N\",\"NOTE\"\
         :\"HI\"}\n"
            .repeat(3),
    );
    diagnose(
        &folder,
        &folder.encode(""),
        "",
        "Try --when KIND=F:FEE --when KIND=N:NOTE --when KIND=S:SALE",
    );
    assert_eq!(folder.run("convert book.cpy damaged --when KIND=F:FEE --when KIND=N:NOTE").err, "");
}

#[test]
fn other_binary_sizes_are_no_other_record_length() {
    let folder = Folder::new(
        "01 R. 05 CODE-NO PIC 9(13) COMP. 05 DUE PIC 9(6) COMP. 05 RATE PIC 9V9(4) COMP.",
    );
    let line = |number: u64| {
        format!(
            "{{\"CODE-NO\":{},\"DUE\":{},\"RATE\":4.1}}\n",
            number * 7_654_321_987,
            990_000 + number
        )
    };
    folder.write("data.jsonl", (0..501).map(line).collect::<String>());
    let data = folder.encode("--dialect micro-focus");
    diagnose(&folder, &data, "", "Try --binary-size 1-8: all 500 records tried are then valid\n");
    diagnose(&folder, &data, "--lrecl 36", "--lrecl drops data");
    diagnose(&folder, &data[..12].repeat(501), "", "the sample is too small to tell");
}

#[test]
fn rivals_are_named() {
    let folder = Folder::new("01 R. 05 T PIC X(4). 05 N PIC 9(4) COMP.");
    folder.write(
        "data.jsonl",
        (1..9).map(|number| format!("{{\"T\":\"AB 1\",\"N\":{number}}}\n")).collect::<String>(),
    );
    diagnose(
        &folder,
        &folder.encode("--dialect gnucobol"),
        "",
        "But it also fits `--dialect ibm-windows`, with other values",
    );
}

#[test]
fn floats_of_another_form_even_where_nothing_fails() {
    let folder = Folder::new("01 R. 05 F COMP-2.");
    folder.write(
        "data.jsonl",
        (0..20).map(|number| format!("{{\"F\":{}.37}}\n", 100 + number)).collect::<String>(),
    );
    assert_eq!(diagnose(&folder, &folder.encode("--float ieee"), "", "Try --float ieee"), 0);
    folder.write("sound", folder.encode(""));
    assert_eq!(folder.run("convert book.cpy sound").err, "");
}

#[test]
fn a_sound_file_gets_no_word() {
    for (folder, flags) in [
        (Folder::with_meters(40), "--framing rdw"),
        (Folder::with_meters(1), ""),
        // Zeros pad each of these records to a multiple of four bytes, and so end the file.
        (Folder::with_meters(40), "--framing micro-focus --record-prefix 1"),
        (names(), ""),
        (names(), "--encoding utf-8 --framing lines"),
    ] {
        folder.write("sound", folder.encode(flags));
        assert_eq!(folder.run(&format!("convert book.cpy sound {flags}")).err, "");
    }
}

#[test]
fn amendments_and_options_that_would_mend_a_field_are_named() {
    let varchar = "01 R. 05 T. 49 T-LEN PIC 9. 49 T-TEXT PIC XXX. 05 Z PIC XX.";
    for (copybook, records, expected) in [
        (varchar, &b"1AZZ\n2BCZZ\n"[..], "--field \"T: VARCHAR UNPADDED\""),
        (varchar, b"1AxyZZ\n2BC ZZ\n", "--field \"T: VARCHAR\""),
        (
            "01 R. 05 A PIC XX. 05 B PIC XX.",
            b"AB\x01\x2C\nCD\x03\x1D\n",
            "--field \"B: PIC S9(3) COMP-3\"",
        ),
        (
            "01 R. 05 A PIC XX. 05 B PIC S9(3)V99 COMP-3.",
            b"AB123\nCD456\n",
            "--field \"B: PIC 9(1)V9(2)\"",
        ),
        ("01 R. 05 A PIC XX. 05 B PIC S999.", b"AB-12\nCD7  \n", "Try --lenient"),
    ] {
        let folder = Folder::new(copybook);
        folder.write("data", records.repeat(20));
        let ran = folder.run("check book.cpy data --encoding latin1 --framing lines");
        assert!(ran.err.contains(expected), "{expected}: {}", ran.err);
    }
}
