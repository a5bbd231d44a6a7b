//! Files as they arrive: compressed, converted, filled out or of another kind; and `detect`.

use crate::{Folder, METER};
use std::io::Write;

pub fn hex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn stored_zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(
                *name,
                zip::write::SimpleFileOptions::default()
                    .compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn each_compression_is_read_and_damage_is_an_error() {
    let folder = Folder::with_meters(300);
    let (data, rows) = (folder.read("data"), folder.read("data.jsonl"));
    let (first, second) = data.split_at(1001);
    let files = [
        [bzip2(first), bzip2(second)].concat(),
        stored_zip(&[("in/data", &data), ("__MACOSX/._data", b"fork")]),
        #[cfg(feature = "zstd")]
        zstd::encode_all(&data[..], 1).unwrap(),
    ];
    for file in files {
        folder.write("packed", &file);
        assert_eq!(folder.run("convert book.cpy packed").out, rows);
        let piped = folder
            .command("convert book.cpy -")
            .stdin(std::fs::File::open(folder.path("packed")).unwrap())
            .output();
        assert_eq!(piped.unwrap().stdout, rows);
        folder.write("cut.zst", &file[..file.len() - 9]);
        let ran = folder.run("convert book.cpy cut.zst -o out.csv");
        assert!(
            ran.status == 1
                && ran.err.contains("cannot be unpacked")
                && !folder.path("out.csv").exists(),
            "{ran:?}"
        );
    }
    folder.write("rows.jsonl.bz2", bzip2(&rows));
    assert_eq!(folder.run("encode book.cpy rows.jsonl.bz2").out, data);
}

#[test]
fn a_zip_has_one_sound_member() {
    let folder = Folder::new("01 R PIC X(4).");
    // Python's zipfile wrote it: one member, deflated, that holds ABCD four times.
    folder.write("deflated", hex("504B0304140000000800000021000DA56275080000001000000001000000 \
             61737472767144C200504B01021403140000 \
             000800000021000DA56275080000001000000001000000000000000000000080010000000061504B0506000000000100 \
             01002F000000270000000000"));
    assert_eq!(
        folder.run("convert book.cpy deflated --encoding ascii").text(),
        "{\"R\":\"ABCD\"}\n".repeat(4)
    );
    folder.write("two", stored_zip(&[("a", b"ABCD"), ("b", b"EFGH")]));
    assert!(folder.run("convert book.cpy two").err.contains("has 2 files (a, b)"));
    let mut damaged = stored_zip(&[("a", b"ABCD")]);
    let content = damaged.windows(4).position(|bytes| bytes == b"ABCD").unwrap();
    damaged[content] = b'Z';
    folder.write("damaged", damaged);
    assert!(folder.run("convert book.cpy damaged").err.contains("Invalid checksum"));
}

#[test]
#[cfg(feature = "zstd")]
fn an_endlessly_expanding_file_is_refused() {
    let folder = Folder::new("01 R PIC X(60000).");
    folder
        .write("bomb", zstd::encode_all(&vec![0x40; 60_000 * 256][..], 1).unwrap().repeat(10_000));
    let ran = folder.run("convert book.cpy bomb --where FIRST");
    assert!(ran.status == 1 && ran.err.contains("times its size"), "{ran:?}");
}

#[test]
fn a_file_that_was_saved_as_utf8_is_turned_back_by_every_command() {
    let folder = Folder::new("01 R. 05 NAME PIC X(5). 05 FEE PIC S9V99 COMP-3.");
    // In cp037, the packed bytes 12 5D are U+0012 and `)`, and 99 9C are `r` and `æ`.
    let (saved, rows) = (
        "PEÑA \u{12})ROCA ræ",
        "{\"NAME\":\"PEÑA\",\"FEE\":-1.25}\n{\"NAME\":\"ROCA\",\"FEE\":9.99}\n",
    );
    folder.write("data", format!("\u{FEFF}{saved}"));
    folder.write("data.jsonl", rows);
    let ran = folder.run("convert book.cpy data --saved-as utf-8");
    assert!(ran.text() == rows && ran.err.contains("very table"), "{ran:?}");
    assert_eq!(folder.encode("--saved-as utf-8 --expect COUNT(*)=2"), saved.as_bytes());
    assert_eq!(
        folder.run("rewrite book.cpy data --saved-as utf-8").out,
        hex("D7C569C140 125D D9D6C3C140 999C")
    );
    assert_eq!(folder.run("compare book.cpy data data.jsonl --saved-as utf-8").status, 0);

    folder.write("bad", "PEÑA ÑÑROCA ræ");
    folder.run("convert book.cpy bad --saved-as utf-8 --on-invalid skip --rejects rejects");
    assert_eq!(folder.read("rejects"), "PEÑA ÑÑ".as_bytes());
    for (file, reason) in
        [(&b"AB\xFF"[..], "at byte 2, the file is not UTF-8"), ("Ж".as_bytes(), "U+0416")]
    {
        folder.write("bad", file);
        assert!(folder.run("convert book.cpy bad --saved-as utf-8").err.contains(reason));
    }
    folder.write("bad", "PEÑA \u{FFFD}\u{FFFD}".repeat(9));
    assert!(folder.run("check book.cpy bad").err.contains("bytes that are lost"));
}

#[test]
fn widths_that_count_characters_are_noticed_though_nothing_fails() {
    let folder = Folder::new("01 R. 05 NAME PIC X(8). 05 TOWN PIC X(8).");
    folder.write("data", "PEÑA    ELM\nROCA    FIR\n");
    let flags = "--encoding utf-8 --framing lines";
    assert!(
        folder
            .run(&format!("check book.cpy data {flags}"))
            .err
            .contains("Try --saved-as utf-8 --encoding latin1")
    );
    folder.write("data", "PEÑA   ELM\nROCA    FIR\n");
    assert_eq!(folder.run(&format!("check book.cpy data {flags}")).err, "");
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::new(METER);
    let micro_focus = |first: u8, organisation: u8, compression: u8| {
        [&[first, 0x7E][..], &[0; 34], &[0, 0x3E, 0, organisation, 0, compression]].concat()
    };
    let starts = [
        (hex("60E0 C9D5D4D9F0F1"), "XMIT"),
        (hex("0200 0050 0000 0000 00000050"), "TERSE"),
        (micro_focus(0x30, 2, 1), "a compressed Micro Focus file"),
        (micro_focus(0x33, 2, 0), "the index of a Micro Focus"),
        (hex("10121416"), "Vision"),
        (hex("00000000 01000000 00000000 62310500"), "Berkeley DB"),
    ];
    for (start, name) in starts {
        let noise = (0..890_u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8);
        folder.write("data", start.into_iter().chain(noise).collect::<Vec<u8>>());
        let said = folder.run("check book.cpy data").err;
        assert!(said.contains(name) && said.matches("hint:").count() == 1, "{said}");
    }
    let printed = "01 R.\n   03 A PIC 9(4).      1\n   03 B PIC X(9).      5\n\n    Page 12\n   03 C PIC X.   14\n";
    folder.write("book.cpy", printed);
    let said = folder.run("layout book.cpy").err;
    assert!(said.contains("printed manual") && said.matches("error:").count() == 1, "{said}");
}

#[test]
fn zero_fill_is_found_beyond_the_sample_too() {
    for (count, fill) in [(30, 28), (30, 5), (30_000, 100)] {
        let folder = Folder::with_meters(count);
        folder.write("data", [folder.read("data"), vec![0; fill]].concat());
        let said = folder.run("check book.cpy data").err;
        assert!(said.contains(&format!("--skip-end-bytes {fill}")), "{said}");
    }
}

#[test]
fn detect_writes_settings_that_read_the_file() {
    let folder = Folder::with_meters(40);
    folder.write("data", folder.encode("--dialect gnucobol --framing fujitsu"));
    assert!(folder.run("check book.cpy data").err.contains("cobol-layout detect"));
    let ran = folder.run("detect book.cpy data -o found.toml");
    assert_eq!((ran.status, ran.text()), (0, ""), "{ran:?}");
    assert_eq!(folder.run("convert found.toml data").out, folder.read("data.jsonl"));
    assert_eq!(folder.run("detect book.cpy data -o found.txt").status, 2);

    let few = Folder::with_meters(2).run("detect book.cpy data");
    assert!(few.status == 1 && few.text().starts_with("# DOUBT: the file is too small"), "{few:?}");
}

/// Under `vos`, VISITS would start a byte later, and every record would be one short.
#[test]
fn detect_prefers_a_dialect_whose_layout_has_the_records_length() {
    let folder = Folder::new(
        "01 R. 05 NAME PIC X(5). 05 ADJ PIC S9(3)V9. 05 VISITS PIC S9(4) COMP. 05 OPENED PIC X(8).",
    );
    let row = |number: i32| {
        let (change, visits, year) =
            (number * 37 % 199 - 99, number * 53 % 300, 2000 + number % 24);
        format!(
            "{{\"NAME\":\"Carla\",\"ADJ\":{change}.5,\"VISITS\":{visits},\"OPENED\":\"{year}0315\"}}\n"
        )
    };
    folder.write("data.jsonl", (0..60).map(row).collect::<String>());
    for framing in ["fixed", "rdw"] {
        folder.write("data", folder.encode(&format!("--dialect ibm-windows --framing {framing}")));
        folder.run(&format!("detect book.cpy data -o {framing}.toml"));
        let ran = folder.run(&format!("convert {framing}.toml data"));
        assert!(ran.out == folder.read("data.jsonl"), "{framing}: {}", ran.text());
    }
}

#[test]
fn detect_finds_rules_for_short_records_and_suggests_dates() {
    let folder = Folder::new(
        "01 R. 05 KIND PIC X. 05 SALE. 10 SOLD PIC X(10). 10 UNITS PIC 9(4) COMP. 05 NOTE REDEFINES SALE PIC X(3).",
    );
    let pair = |day| {
        format!(
            "{{\"KIND\":\"S\",\"SALE\":{{\"SOLD\":\"2024-03-1{day}\",\"UNITS\":7}}}}\n\
             {{\"KIND\":\"N\",\"NOTE\":\"OK\"}}\n"
        )
    };
    folder.write("data.jsonl", (0..9).map(pair).collect::<String>());
    folder.write("data", folder.encode("--framing rdw --when KIND=S:SALE --when KIND=N:NOTE"));
    assert!(!folder.run("check book.cpy data --framing rdw").err.contains("no RDWs"));
    assert_eq!(folder.run("detect book.cpy data -o found.toml").status, 1);
    assert_eq!(folder.run("convert found.toml data").out, folder.read("data.jsonl"));
    assert!(
        String::from_utf8(folder.read("found.toml")).unwrap().contains("SOLD: DATE YYYY-MM-DD")
    );
}

#[test]
fn detect_doubts_text_whose_alternatives_differ_in_length() {
    let folder =
        Folder::new("01 R. 05 KIND PIC X. 05 LONG PIC X(3). 05 SHORT REDEFINES LONG PIC X.");
    folder.write("data", "LabcSdSeLfghLijkSlSmLnop");
    let ran = folder.run("detect book.cpy data --encoding ascii");
    assert!(ran.status == 1 && ran.text().contains("redefined at another length"), "{ran:?}");
}

#[test]
fn detect_ranks_a_folder_and_owns_up_to_a_tie() {
    let folder = Folder::new(
        "01 R. 05 STATE PIC X. 88 KNOWN VALUE 'A' 'B'. 05 NAME PIC X(7). 05 FEE PIC 9(4).",
    );
    let row =
        |number| format!("{{\"STATE\":\"A\",\"NAME\":\"N{number}\",\"FEE\":{}}}\n", number * 37);
    folder.write("data.jsonl", (0..50).map(row).collect::<String>());
    folder.write("data", folder.encode(""));
    std::fs::create_dir(folder.path("books")).unwrap();
    folder.write("books/a.cpy", "01 R. 05 ALL-TEXT PIC X(12).");
    folder.write(
        "books/b.cpy",
        "01 R. 05 STATE PIC X. 88 KNOWN VALUE 'Y' 'N'. 05 NAME PIC X(7). 05 FEE PIC 9(4).",
    );
    folder.write("books/c.cpy", "01 R. 05 A PIC X(5). 05 B PIC X(7).");
    folder.write("books/d.cpy", "01 R. 05 A PIC X. 05 B REDEFINES A PIC X(12).");
    folder.write("books/e.cpy", "01 R. 05 A PIC X OCCURS 1000000.");
    folder.write("books/right.cpy", folder.read("book.cpy"));
    folder.write("books/README", "Not a copybook.");
    let ran = folder.run("detect books data");
    assert!(
        ran.status == 0 && ran.text().contains("copybook = \"books/right.cpy\""),
        "{}",
        ran.text()
    );
    folder.write("books/twin.cpy", folder.read("book.cpy"));
    let ran = folder.run("detect books data");
    assert!(
        ran.status == 1 && ran.text().contains("a tie between right.cpy, twin.cpy"),
        "{}",
        ran.text()
    );
}
