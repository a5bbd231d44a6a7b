//! Conditions, in `when` and in a filter.

use crate::support::{from_json, layout, ruled, to_json};
use cobol_layout::prelude::*;
use cobol_layout_convert::Converter;

const SALE: &str =
    "01 R. 05 CODE-1 PIC XXX. 88 LOCAL VALUE 'A' THRU 'C'. 05 UNITS PIC S99. 05 LIMIT-1 PIC 9V9.";

/// Whether the one record is kept.
fn holds(condition: &str, record: &[u8]) -> bool {
    let converter = Converter::new(&layout(SALE, "encoding=ascii")).filter(condition);
    converter.check(record).unwrap().filtered_records == 0
}

#[test]
fn conditions_mean_what_they_do_in_cobol() {
    for (condition, expected) in [
        ("CODE-1 = 'B'", true),
        ("code_1='B  '", true),
        ("CODE-1 NOT = 'B'", false),
        ("'A' < CODE-1", true),
        ("LOCAL AND NOT UNITS > 7", true),
        ("LOCAL OF CODE-1 IN R", true),
        ("UNITS = 1 OR 2 OR 7", true),
        ("UNITS = (1 OR 2)", false),
        ("UNITS > 1 AND NOT < 8", false),
        ("UNITS IS GREATER THAN OR EQUAL TO 7.0", true),
        ("UNITS < 7.01 AND > 6.999", true),
        ("UNITS > LIMIT-1", true),
        ("UNITS IS POSITIVE AND LIMIT-1 NOT ZERO", true),
        ("UNITS = 0 AND UNITS = 1 OR UNITS = 7", true),
        ("UNITS = 0 AND (UNITS = 1 OR UNITS = 7)", false),
        ("CODE-1(2:) = SPACES AND R(4:2) = '07'", true),
        ("R(4:4) IS NUMERIC AND CODE-1 NOT NUMERIC", true),
        ("CODE-1 = X'42' OR OTHER", true),
        ("LENGTH = 7 AND FIRST AND LAST AND R", true),
    ] {
        assert_eq!(holds(condition, b"B  0765"), expected, "{condition}");
    }
}

#[test]
fn an_invalid_number_passes_no_relation() {
    for condition in ["UNITS = 0", "UNITS NOT = 0", "UNITS < LIMIT-1", "UNITS NUMERIC"] {
        assert!(!holds(condition, b"B  ??65"), "{condition}");
    }
    assert!(holds("NOT (UNITS = 0)", b"B  ??65"));
}

#[test]
fn text_compares_in_its_code_page_and_may_be_padded_with_low_values() {
    assert!(holds("CODE-1 = 'B' AND NOT CODE-1 < 'B'", b"B\0\x000765"));
    assert!(!holds("CODE-1 = SPACES", b"\0\0\x000765"));
    // In EBCDIC, letters come before digits.
    let converter = Converter::new(&layout("01 R. 05 K PIC X.", "")).filter("K < '0'");
    assert_eq!(to_json(&converter, b"\xF5\xC1").unwrap(), "{\"K\":\"A\"}\n");
}

#[test]
fn a_bad_condition_is_pointed_at() {
    let deep = format!("{}LOCAL{} THEN R", "(".repeat(40), ")".repeat(40));
    let long = format!("{}LOCAL THEN R", "LOCAL OR ".repeat(3000));
    for (rule, expected) in [
        ("UNIT = 1 THEN R", "| ^^^^\nhelp: did you mean `UNITS`?"),
        ("UNITS == 1 THEN R", "|       ^^\nhelp: write one ="),
        ("UNITS = 1 AND THEN R", "expected a name or a literal, and found `THEN`"),
        ("(LOCAL THEN R", "expected AND, OR or `)`"),
        ("CODE-1 = B THEN R", "put it in quotes"),
        ("CODE-1(3:2) = 'A' THEN R", "CODE-1 has only 3 characters"),
        ("UNITS THEN R", "no condition by itself"),
        ("1 = 2 THEN R", "expected the name of an item"),
        ("LOCAL THEN NOWHERE", "|            ^^^^^^^"),
        (&deep, "nested more than 32 deep"),
        (&long, "more than 4000 words"),
    ] {
        let message = ruled(SALE, &[rule]).unwrap_err();
        assert!(message.contains(expected), "{rule:.60}: {message}");
    }
    assert!(ruled("01 R. 05 LAST PIC X.", &["LAST THEN R"]).unwrap_err().contains("reserved word"));
}

#[test]
fn a_short_rule_can_hold_the_word_then() {
    let layout =
        ruled("01 R. 05 K PIC X(8). 05 A PIC X. 05 B REDEFINES A PIC 9.", &["K=A THEN B:B"]);
    assert_eq!(
        to_json(&Converter::new(&layout.unwrap()), b"A THEN B1").unwrap(),
        "{\"K\":\"A THEN B\",\"B\":1}\n"
    );
}

#[test]
fn a_rule_names_its_enum_after_the_set_and_chooses_what_is_around_its_item() {
    copybook!(
        text = "01 CLAIM. 05 WAY PIC X. 05 PART PIC 9. 05 BODY PIC XX. 05 COSTS REDEFINES BODY.
                10 PAID PIC 99. 10 OWED REDEFINES PAID PIC 9V9.",
        when = ["WAY = 'I' AND PART > 0 THEN OWED", "BODY(1:1) = '*' THEN BODY"],
        encoding = "ascii",
    );
    let claims = Claim::slice_from_bytes(b"I125I0*!O100").unwrap();
    let claim::ByBody::Costs(costs) = claims[0].by_body() else { panic!() };
    assert!(matches!(costs.by_paid(), claim::ByPaid::Owed(Ok(owed)) if owed == dec!(2.5)));
    assert!(matches!(claims[1].by_body(), claim::ByBody::Body(text) if text == "*!"));
    assert!(matches!(claims[2].by_body(), claim::ByBody::Other));
}

#[test]
fn the_derive_follows_a_condition() {
    #[derive(Copybook, Debug, PartialEq)]
    #[copybook(
        text = "01 R. 05 K PIC 9. 05 A PIC X. 05 B REDEFINES A PIC 9.",
        when = "K > 4 THEN B",
        encoding = "ascii"
    )]
    struct Row {
        k: u8,
        b: Option<u8>,
    }
    assert_eq!(Row::decode(b"57").unwrap(), Row { k: 5, b: Some(7) });
    assert_eq!(Row::decode(b"47").unwrap(), Row { k: 4, b: None });
    assert!(Row { k: 4, b: Some(7) }.encode().is_err());
}

mod batch {
    cobol_layout::copybook!(
        text = "01 HEAD. 05 DAY-NO PIC 99. 01 FEE. 05 DUE PIC 999. 01 TAIL. 05 FEES PIC 9.",
        when = ["FIRST THEN HEAD", "LAST THEN TAIL", "OTHER THEN FEE"],
        encoding = "ascii",
    );
}

#[test]
fn headers_and_trailers_are_told_by_their_place_in_every_framing_and_split() {
    use batch::{AnyRecord, Fee, Head, Tail};
    let kind = |record: cobol_layout::Loaded<'_, AnyRecord<'static>>| match record.any_record() {
        AnyRecord::Head(_) => 'H',
        AnyRecord::Fee(_) => 'F',
        AnyRecord::Tail(_) => 'T',
    };
    for &framing in Framing::ALL {
        let format = framing.block_size(20).skip_end_bytes(3).record_prefix(1);
        let mut writer = AnyRecord::writer(Vec::new()).framing(format);
        writer.write(&Head::new()).unwrap();
        for _ in 0..5 {
            writer.write(&Fee::new()).unwrap();
        }
        writer.write(&Tail::new()).unwrap();
        let file = writer.finish().unwrap();
        let kinds: String =
            AnyRecord::records(&file, format).map(|record| kind(record.unwrap())).collect();
        assert_eq!(kinds, "HFFFFFT", "{framing}");
        let open = || AnyRecord::reader(std::io::Cursor::new(&file)).framing(format);
        let splits = open().splits(1).unwrap();
        let kinds: String = splits
            .iter()
            .flat_map(|&split| open().split(split).unwrap())
            .map(|record| kind(record.unwrap()))
            .collect();
        assert!(splits.len() > 1 && kinds == "HFFFFFT", "{framing}: {kinds}");
    }
}

#[test]
fn a_writer_refuses_a_record_that_is_out_of_place() {
    use batch::{AnyRecord, Fee, Head, Tail};
    let mut writer = AnyRecord::writer(Vec::new());
    assert_eq!(writer.write(&Fee::new()).unwrap_err().record(), Some(1));
    writer.write(&Head::new()).unwrap();
    writer.write(&Tail::new()).unwrap();
    let error = writer.write(&Fee::new()).unwrap_err();
    assert_eq!((error.record(), error.offset()), (Some(3), Some(6)));
    assert_eq!(writer.finish().unwrap(), b"00 0  ");

    let mut writer = AnyRecord::writer(Vec::new());
    writer.write(&Head::new()).unwrap();
    writer.write(&Fee::new()).unwrap();
    assert_eq!(writer.finish().unwrap_err().record(), Some(2));
}

#[test]
fn the_file_can_choose_among_alternatives_at_run_time() {
    let text =
        "01 R. 05 BODY PIC X(4). 05 HEAD REDEFINES BODY PIC 9(4). 05 BRIEF REDEFINES BODY PIC 99.";
    let layout = ruled(text, &["FIRST THEN HEAD", "LENGTH = 2 THEN BRIEF"]).unwrap();
    let converter = Converter::new(&layout).framing(Framing::Lines);
    let (file, json) = (b"0001\n0002\n03\n", "{\"HEAD\":1}\n{\"BODY\":\"0002\"}\n{\"BRIEF\":3}\n");
    assert_eq!(to_json(&converter, file).unwrap(), json);
    assert_eq!(from_json(&converter, json).unwrap(), file);
    assert!(
        from_json(&converter, "{\"HEAD\":1}\n{\"HEAD\":2}")
            .unwrap_err()
            .starts_with("line 2: HEAD")
    );
    assert!(to_json(&converter.framing(Framing::Odo), file).unwrap_err().contains("LENGTH"));
}
