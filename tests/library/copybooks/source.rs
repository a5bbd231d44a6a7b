//! Copybooks as they arrive: source forms, encodings and COPY.

use crate::support::{layout, offsets, options, refusal};
use cobol_layout::internal::Encoding;
use cobol_layout_convert::Layout;
use std::fs;

const ENTRIES: [&str; 4] =
    ["01  R.", "    05  A  PIC X(3) VALUE 'é*>'.", "    05  B  PIC S9(5)", "           COMP-3."];
const EXPECTED: &str = "R 0+6, A 0+3, B 3+3";

fn each_line(shape: impl Fn(usize, &str) -> String) -> String {
    ENTRIES.iter().enumerate().map(|(number, entry)| shape(number + 1, entry) + "\n").collect()
}

fn cards() -> String {
    format!("000050* 05 GHOST PIC X. it's a comment{:34}MEMBER00\n", "")
        + &each_line(|number, entry| format!("{number:04}00 {entry:65}MEMBER{number:02}"))
}

#[test]
fn every_source_form_gives_the_same_layout() {
    let forms = [
        cards(),
        cards().to_lowercase(),
        each_line(|_, entry| entry.to_owned()),
        each_line(|_, entry| format!("       {entry} *> 05 GHOST PIC X.")),
        each_line(|_, entry| format!("      {entry}")),
        each_line(|_, entry| {
            format!("     {entry}\n     * 05 GHOST PIC X.\n        * 05 GHOST PIC X.")
        }),
        each_line(|_, entry| format!("\t{}", entry.replace("    ", "\t\t\t\t"))),
        each_line(|number, entry| {
            format!(
                "*CH{number}*  {entry}\n000001D    05 GHOST PIC X.\n000002/\n000003 SKIP2\n000004 EJECT."
            )
        }),
        each_line(|number, entry| format!("{number:08} {entry}")),
        each_line(|number, entry| format!("{number:06} {entry:>90}")),
        each_line(|number, entry| format!("{entry:72}{number:08}")),
        each_line(|number, entry| format!("      {entry:60}{number:08}")),
        each_line(|_, entry| format!("       {entry}"))
            .replace(' ', "\u{A0}")
            .replace('\n', "\r\n")
            + "\u{1A}",
        cards().replace('\n', "\r"),
        cards().replace('\n', ""),
        ">>SOURCE FORMAT IS FREE\nTITLE 'X'\n".to_owned() + &ENTRIES.join(" "),
    ];
    for text in forms {
        assert_eq!(
            Layout::from_text(&text, &options(""))
                .map(|layout| offsets(&layout))
                .map_err(|error| error.to_string()),
            Ok(EXPECTED.to_owned()),
            "{text}"
        );
    }
}

#[test]
fn free_form_text_is_never_lost_to_the_margins() {
    assert_eq!(offsets(&layout("01 HEAD. 05 A PIC X.", "")), "HEAD 0+1, A 0+1");
    assert_eq!(layout(&format!("{:72}05 B PIC X.", "01 R. 05 A PIC X."), "").record_len(), 2);
    assert!(
        refusal(&format!("{:72}05 B PIK X.", "01 R. 05 A PIC X."), "")
            .contains("did you mean `PIC`")
    );
}

#[test]
fn every_encoding_gives_the_same_layout_and_values() {
    let text = cards();
    let in_page = |text: &str, encoding: Encoding| {
        text.chars()
            .map(|character| encoding.page().encode(character).unwrap())
            .collect::<Vec<u8>>()
    };
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let saved = [
        format!("\u{FEFF}{text}").into_bytes(),
        in_page(&text, Encoding::Latin1),
        utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        in_page(&text, Encoding::Cp037),
        in_page(&text.replace('\n', "\u{85}"), Encoding::Cp037),
        in_page(&text.replace('\n', ""), Encoding::Cp037),
    ];
    for bytes in saved {
        assert_eq!(
            Layout::from_bytes(&bytes, &options("")).unwrap().catalog(),
            layout(&text, "").catalog()
        );
    }
}

#[test]
fn words_and_literals_continue() {
    let quote_in_72 = format!("{:>72}", "VALUE 'IT'");
    let text = format!(
        "       01 R.\n           05 LONG-\n      * between\n      -    NAME PIC X(\n      -    50) VALUE \
             'AB\n      -    'CD'.\n           05 Q PIC X(4)\n{quote_in_72}\n      -    ''S'.\n"
    );
    let layout = layout(&text.replace("50", "60"), "encoding=ascii");
    assert_eq!(offsets(&layout), "R 0+64, LONG-NAME 0+60, Q 60+4");
    assert_eq!(
        layout.records()[0].schema.initial_record,
        format!("AB{:48}CD{:8}IT'S", "", "").as_bytes()
    );
}

#[test]
fn a_form_that_would_change_the_layout_is_not_guessed() {
    let past_72 = format!("       01 R.\n           05 A PIC 9(5){:49}COMP-3\n           .\n", "");
    let starred = "       01 R.\n*          05 A PIC X.\n           05 B PIC X.\n";
    for text in [&past_72, starred] {
        assert!(refusal(text, "").contains("source_format = \"free\""), "{text}");
    }
    assert_eq!(
        ["fixed", "free"]
            .map(|form| layout(&past_72, &format!("source_format={form}")).record_len()),
        [5, 3]
    );
}

fn with_files(files: &[(&str, &str)], settings: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap())
            .and_then(|()| fs::write(folder.path().join(name), text))
            .unwrap();
    }
    let mut options = options(settings);
    options.resolve_paths_from(folder.path().to_owned());
    Layout::from_file(files[0].0, &options)
        .map(|layout| offsets(&layout))
        .map_err(|error| error.to_string())
}

#[test]
fn copy_finds_members_and_replaces_whole_words() {
    let top = "01 R. COPY one REPLACING ==:T:== BY ==WS== ==(N)== BY ==(4)== ==IN== BY ==OUT==.\nCOPY TWO OF LIB \
               SUPPRESS REPLACING LEADING ==OLD-== BY ==== TRAILING ==-A== BY ==-Z== ==PIC, X== BY ==PIC \
               XX==.\nEXEC SQL INCLUDE THREE END-EXEC.";
    let files = [
        ("top.cpy", top),
        ("ONE.CPY", "05 :T:-A PIC X(N). 05 IN-A PIC X. COPY 'three.cbl'."),
        ("more/lib/two", "05 OLD-B-A PIC  X. 05 C-A PIC 9."),
        ("more/Three.cbl", "05 IN PIC X."),
    ];
    assert_eq!(
        with_files(&files, "copy_path=more"),
        Ok("R 0+10, WS-A 0+4, IN-A 4+1, OUT 5+1, B-A 6+2, C-Z 8+1, IN 9+1".to_owned())
    );
    assert_eq!(
        offsets(&layout(
            "01 :P:-R. REPLACE ==A== BY ==B==. 05 A PIC X. REPLACE OFF. 05 A PIC X.",
            "replace=:P:=IN"
        )),
        "IN-R 0+2, B 0+1, A 1+1"
    );
}

#[test]
fn errors_point_into_the_member_and_do_not_multiply() {
    let error = with_files(
        &[
            ("top.cpy", "01 R.\nCOPY M REPLACING ==:T:== BY ==W==."),
            ("m.cpy", "       05 :T:-A\n           PIC X(\n      -    3) OCURS 2."),
        ],
        "",
    )
    .unwrap_err();
    assert!(error.contains("m.cpy:3:15") && error.ends_with("did you mean `OCCURS`?"), "{error}");
    let error = with_files(
        &[("top.cpy", "01 R. 05 G. COPY GONE. 05 T PIC X OCCURS 2 DEPENDING ON N.")],
        "",
    )
    .unwrap_err();
    assert!(
        error.starts_with("cannot find the COPY member `GONE`")
            && error.matches("help:").count() == 1,
        "{error}"
    );
    let error = with_files(&[("a.cpy", "01 R. COPY B."), ("b.cpy", "COPY A.")], "").unwrap_err();
    assert!(error.contains("a.cpy > b.cpy > a.cpy"), "{error}");
}

#[test]
fn all_errors_come_in_one_run() {
    let text = "01 R.\n05 A PIC X(3\n.\n05 B PIC 9 COMP-33.\n05 C PIC X\n05 D PIC 9 VALUE 10.\n05 E REDEFINES Z \
                PIC X.\n05 F PIC X OCCURS 2 DEPENDING ON B.";
    let lines: Vec<String> = refusal(text, "")
        .lines()
        .filter_map(|line| Some(line.split_once("<text>:")?.1.to_owned()))
        .collect();
    assert_eq!(lines, ["2:10", "4:12", "5:10", "7:16"]);
}

#[test]
fn what_is_not_supported_is_named() {
    for (clauses, name) in
        [("USAGE IS SQL TYPE IS GEOMETRY", "SQL TYPE"), ("PIC X DYNAMIC LENGTH", "DYNAMIC LENGTH")]
    {
        let message = refusal(&format!("01 R. 05 A {clauses}."), "");
        assert!(message.contains(&format!("{name} is not supported")), "{message}");
    }
}

#[test]
fn the_advice_for_a_count_outside_the_record_works() {
    let text = "01 R. 05 T PIC XX OCCURS 1 TO 9 DEPENDING ON WS-COUNT. 05 AFTER-IT PIC X.";
    let advice = "==1 TO 9 DEPENDING ON WS-COUNT== BY ==9==";
    assert!(refusal(text, "").contains(advice));
    let mut options = options("");
    options.set("replace", advice).unwrap();
    assert_eq!(Layout::from_text(text, &options).unwrap().record_len(), 19);
}

#[test]
fn a_starred_picture_on_its_own_line_is_no_comment_but_other_stars_are() {
    for (gap, picture) in [("       ", " **,***.**"), ("        ", "*(9)"), ("", "**,**9.99")] {
        let text = format!(
            "       01 R.\n         05 A PIC\n      ***\n{gap}{picture}.\n              *1999\n         05 B PIC \
             X.\n"
        );
        assert_eq!(layout(&text, "").record_len(), 10, "{text}");
    }
}

#[test]
fn a_sequence_number_or_change_tag_before_a_continued_value_is_no_value() {
    for (level, tag) in [
        ("05 B PIC X(6)", "000120"),
        ("05 B PIC X(6)", "CHG001"),
        ("88 B", "000120"),
        ("88 B", "CHG001"),
    ] {
        let text = format!(
            "       01 R. 05 A PIC X(6).\n           {level} VALUE\n{tag}         'CALM'.\n"
        );
        let layout = layout(&text, "");
        let values = &layout.records()[0].details[1].condition_values;
        assert!(
            layout.warnings().is_empty() && values.iter().all(|values| values == "'CALM'"),
            "{text}"
        );
    }
}

#[test]
fn librarian_and_panvalet_includes_are_copies() {
    let folder = tempfile::tempdir().unwrap();
    for member in ["ADDR", "HOME"] {
        std::fs::write(folder.path().join(member), "           05 M PIC X(10).").unwrap();
    }
    let len = |line: &str, more: &str| {
        let text =
            format!("       01 R.\n           05 A PIC X.\n{line}\n           05 B PIC X.\n");
        layout(&text, &format!("copy_path={} {more}", folder.path().display())).record_len()
    };
    for line in [
        "-INC ADDR",
        "-inc home   the address",
        "       ++INCLUDE HOME",
        "000100 ++INCLUDE ADDR.",
        "++INCLUDE HOME",
    ] {
        assert_eq!(len(line, ""), 12, "{line}");
    }
    assert_eq!([len("      *++INCLUDE HOME", ""), len("-INC ADDR", "storage_version=1")], [2, 2]);
}
