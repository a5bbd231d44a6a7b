//! Each command's output and exit status.

use crate::{Folder, METER_LEN};
use std::io::Write;

#[test]
fn layout_lists_items_in_source_order() {
    let folder =
        Folder::new("01 R. 05 N PIC 9. 05 T PIC S9V9 COMP-3 OCCURS 0 TO 3 DEPENDING ON N.");
    let json: serde_json::Value =
        serde_json::from_slice(&folder.run("layout book.cpy --json").out).unwrap();
    let table = serde_json::json!({"name": "T", "level": 5, "offset": 1, "length": 2, "picture": "S9V9", "usage":
        "COMP-3", "digits": 2, "scale": 1,
        "signed": true, "occurs": 3, "occurs_min": 0, "depending_on": "N"});
    assert_eq!(
        (&json["records"][0]["length"], &json["records"][0]["items"][2]),
        (&7.into(), &table)
    );
    assert!(
        folder
            .run("layout book.cpy")
            .text()
            .ends_with("     1       2    05 T  PIC S9V9 COMP-3 OCCURS 0 TO 3 DEPENDING ON N\n")
    );
}

#[test]
fn show_puts_values_beside_bytes_and_escapes_controls() {
    let folder = Folder::with_meters(3);
    let mut data = folder.read("data");
    data[METER_LEN] = 0x27;
    folder.write("data", data);
    let expected = "record 2: METER, 14 bytes from byte 14\n\
        OFFSET  FIELD   TYPE             VALUE          HEX\n     \
        0  PLACE   X(6)             \"\\u001bOCK 4\"  27 D6 C3 D2 40 F4\n     \
        6  UNITS   9(3)V99          1.25           F0 F0 F1 F2 F5\n    \
        11  CHARGE  S9(3)V99 COMP-3  -37.50         03 75 0D\n";
    assert_eq!(folder.run("show book.cpy data --at 2").text(), expected);
    assert_eq!(folder.run("show book.cpy data --at 4").status, 1);
}

#[test]
fn check_ends_with_a_count_by_field_and_losses_are_reported() {
    let folder = Folder::with_meters(50);
    assert_eq!(folder.run("check book.cpy data").text(), "50 records, no faults\n");
    let mut data = folder.read("data");
    data[6..11].fill(0x40);
    folder.write("data", &data);
    assert_eq!(
        [
            folder.run("check book.cpy data").status,
            folder.run("check book.cpy data --strict").status
        ],
        [0, 1]
    );

    for record in [3, 7] {
        data[record * METER_LEN + 11] = 0xAA;
    }
    folder.write("data", data);
    let checked = folder.run("check book.cpy data");
    assert!(
        checked.status == 1
            && checked.text().ends_with(
                "COUNT  FIELD   FIRST RECORD  FAULT\n    2  CHARGE             4  invalid digit\n"
            ),
        "{}",
        checked.text()
    );
    assert!(
        checked.err.contains(
            "record 4, byte 53: CHARGE (PIC S9(3)V99 COMP-3): invalid digit (hex AA 15 0D)"
        ),
        "{checked:?}"
    );
    assert!(
        folder
            .run("convert book.cpy data --on-invalid null")
            .err
            .contains("2 invalid values became null")
    );
    assert!(
        folder
            .run("convert book.cpy data --on-invalid skip")
            .err
            .contains("skipped 2 of 50 records")
    );
}

#[test]
fn the_extension_picks_the_format_and_gzip_is_read() {
    let folder = Folder::with_meters(2);
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(&folder.read("data")).unwrap();
    let zipped = zipped.finish().unwrap();
    folder.write("zipped", &zipped);
    assert_eq!(folder.run("convert book.cpy zipped -o out.CSV --select CHARGE,PLACE").status, 0);
    assert_eq!(folder.read("out.CSV"), b"PLACE,CHARGE\nMILL,-0.50\nDOCK 4,-37.50\n");
    let piped = folder
        .command("convert book.cpy -")
        .stdin(std::fs::File::open(folder.path("zipped")).unwrap())
        .output()
        .unwrap();
    assert_eq!(piped.stdout, folder.read("data.jsonl"));
    folder.write("cut.gz", &zipped[..zipped.len() - 6]);
    assert_eq!(folder.run("convert book.cpy cut.gz").status, 1);
    if cfg!(feature = "parquet") {
        assert!(
            folder.run("convert book.cpy data -o out.parquet").status == 0
                && folder.read("out.parquet").ends_with(b"PAR1")
        );
        // A zstd frame starts with these bytes.
        for (codec, has_frames) in [("zstd", true), ("none", false)] {
            assert_eq!(
                folder
                    .run(&format!("convert book.cpy data -o out.parquet --compression {codec}"))
                    .status,
                0
            );
            assert_eq!(
                folder.read("out.parquet").windows(4).any(|bytes| bytes == b"\x28\xB5\x2F\xFD"),
                has_frames
            );
        }
        assert_eq!(folder.run("convert book.cpy data -o out.csv --compression zstd").status, 2);
    }
}

#[test]
fn formulas_are_guarded_with_a_notice() {
    let folder = Folder::new("01 R PIC X(4).");
    folder.write("data", "=1+1");
    let [guarded, raw] = ["", "--raw-text"]
        .map(|flag| folder.run(&format!("convert book.cpy data --encoding ascii --to csv {flag}")));
    assert_eq!(
        (guarded.text(), guarded.err.contains("--raw-text"), raw.text(), &*raw.err),
        ("R\n'=1+1\n", true, "R\n=1+1\n", "")
    );
}

#[test]
fn exit_statuses() {
    let folder = Folder::with_meters(1);
    folder.write("bad.cpy", "01 R PIC 9 COMP-X.");
    folder.write("big.jsonl", "{\"UNITS\":1000}");
    let table = [
        ("layout bad.cpy", 1, "--dialect gnucobol"),
        ("layout missing.cpy", 1, "cannot read missing.cpy"),
        ("convert book.cpy missing", 1, "cannot read missing"),
        (
            "encode book.cpy big.jsonl",
            1,
            "line 1: UNITS (PIC 9(3)V99): the value is too large (given 1000); --truncate",
        ),
        ("encode book.cpy big.jsonl --truncate", 1, "--default PLACE"),
        ("encode book.cpy big.jsonl --truncate --default *", 0, ""),
        ("layout --decimal-comma book.cpy --odo-slide false --encoding IBM-1047", 0, ""),
        ("layout book.cpy --encoding cp9999", 2, "cp1047"),
        ("layout book.cpy --when nonsense", 2, "CONDITION THEN ITEM"),
        ("convert book.cpy data --select UNIT", 2, "did you mean UNITS?"),
        ("convert book.cpy data --lrecl 0", 2, "--lrecl"),
        ("convert book.cpy", 2, "<DATA>"),
    ];
    for (arguments, status, message) in table {
        let ran = folder.run(arguments);
        assert!(
            ran.status == status && ran.err.contains(message) && !ran.err.contains('\x1B'),
            "{arguments}: {ran:?}"
        );
    }
    assert!(
        folder.run("completions bash").text().contains("--skip-bytes")
            && folder.run("convert --help").text().contains("Examples:")
    );
}

#[test]
fn gzip_may_be_padded_with_zeros_but_not_with_anything_else() {
    use std::io::Write;

    let folder = Folder::with_meters(2);
    let mut zipper = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipper.write_all(&folder.read("data")).unwrap();
    let (member, zeros) = (zipper.finish().unwrap(), vec![0; 50_000]);
    folder.write("data.gz", [&member[..], &zeros, &member, &zeros].concat());
    assert_eq!(folder.run("convert book.cpy data.gz").out, folder.read("data.jsonl").repeat(2));
    folder.write("data.gz", [&member[..], &zeros, b"more data"].concat());
    assert_eq!(folder.run("convert book.cpy data.gz").status, 1);
}

#[test]
fn filler_that_holds_data_is_counted_and_shown() {
    let folder = Folder::new(
        "01 R. 05 WHO PIC X. 05 FILLER PIC XX. 05 FILLER PIC X VALUE '-'. 05 FILLER PIC 9. 05 T OCCURS 2. 10 \
         FILLER PIC X.",
    );
    folder.write("data", "A  -0  B71-0 xC72-0  ");
    let ran = folder.run("check book.cpy data --encoding ascii --strict");
    let counts: Vec<Vec<&str>> =
        ran.text().lines().skip(3).map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(
        (ran.status, counts),
        (0, vec![vec!["2", "2", "8", "37", "31"], vec!["1", "2", "13", "78"]])
    );
    let show = |at: u32| {
        folder.run(&format!("show book.cpy data --encoding ascii --at {at}")).text().to_owned()
    };
    assert!(
        !show(1).contains("FILLER") && show(2).contains("37 31") && show(2).contains("T[1].FILLER"),
        "{}",
        show(2)
    );
}

#[test]
fn a_strict_check_that_fails_does_not_say_no_faults() {
    let folder = Folder::new("01 R. 05 N PIC 99.");
    folder.write("data", "  ");
    let ran = folder.run("check book.cpy data --encoding ascii --strict");
    assert!(ran.status == 1 && !ran.text().contains("no faults"), "{ran:?}");
}

#[test]
fn a_flag_of_one_value_that_is_given_two_gets_a_warning() {
    let ran = Folder::with_meters(1)
        .run("convert book.cpy data --encoding ascii --encoding cp037 --threads 1 --threads 2");
    assert_eq!((ran.status, ran.err.matches("takes one value").count()), (0, 2), "{ran:?}");
}
