//! `where` and `carry` where a record does not fit, and beside dates.

use crate::support::{amended, layout, ruled, to_json};
use cobol_layout_convert::{Converter, OnInvalid};

const FAMILY: &str = "01 P. 05 K PIC X. 05 PID PIC 9. 01 C. 05 K2 PIC X. 05 V PIC 9.";

fn family() -> Converter {
    Converter::new(&ruled(FAMILY, &["K=P:P", "K2=C:C"]).unwrap())
}

#[test]
fn a_record_that_cannot_be_measured_is_left_out_only_for_what_can_be_seen() {
    let text = "01 R. 05 K PIC X. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 3 DEPENDING ON N. 05 Z PIC X.";
    let converter = Converter::new(&layout(text, "encoding=ascii framing=lines"));
    for (condition, is_error) in [
        ("Z = 'Y'", true),
        ("NOT Z = 'Y'", true),
        ("K = 'A' OR Z = 'Y'", true),
        ("K = 'A'", false),
        ("Z = 'Y' AND K = 'A'", false),
    ] {
        let outcome = to_json(&converter.clone().filter(condition), b"A1xY\nB9xY\n");
        assert_eq!(outcome.is_err(), is_error, "{condition}: {outcome:?}");
    }
}

#[test]
fn a_record_of_no_known_type_is_left_out_only_if_it_would_be_as_any_type() {
    let text =
        "01 P. 05 K PIC X. 05 A PIC X. 05 B REDEFINES A PIC 9. 01 C. 05 K2 PIC X. 05 V PIC 9.";
    let converter = Converter::new(&ruled(text, &["K=P:P", "K2=C:C"]).unwrap());
    for (condition, is_error) in
        [("A = 'a'", true), ("A = 'b'", false), ("C", false), ("NOT V = 1", true)]
    {
        let outcome = to_json(&converter.clone().filter(condition), b"Pa?a");
        assert_eq!(outcome.is_err(), is_error, "{condition}: {outcome:?}");
    }
}

#[test]
fn the_children_of_a_skipped_record_of_no_known_type_get_no_other_parent() {
    let (skipping, data) = (family().on_invalid(OnInvalid::Skip), b"P1C1?2C2");
    let nested = to_json(&skipping.clone().nest(["C OF P"]), data).unwrap();
    assert_eq!(nested, "{\"K\":\"P\",\"PID\":1,\"C\":[{\"K2\":\"C\",\"V\":1}]}\n");
    assert!(to_json(&skipping.carry(["PID"]), data).unwrap().ends_with("\"V\":2,\"PID\":null}\n"));
}

#[test]
fn a_carried_field_is_there_once() {
    let mut csv = Vec::new();
    family().carry(["PID"]).nest(["C OF P"]).to_csv(&b"P1"[..], &mut csv).unwrap();
    assert_eq!(csv, b"K,PID,C\nP,1,[]\n");
    assert_eq!(
        to_json(&family().carry(["PID"]).select(["V"]), b"P1C2").unwrap(),
        "{\"PID\":1}\n{\"V\":2,\"PID\":1}\n"
    );
    let nullable =
        amended(FAMILY, "encoding=ascii when=K=P:P when=K2=C:C", &["PID: NULL WHEN PID = 0"])
            .unwrap();
    assert_eq!(
        to_json(&Converter::new(&nullable).carry(["PID"]), b"P0").unwrap(),
        "{\"K\":\"P\",\"PID\":null}\n"
    );
}

#[test]
fn check_reads_a_carried_field_that_is_not_selected() {
    let converter = family().carry(["PID"]).select(["V"]);
    assert!(to_json(&converter, b"PxC2").is_err());
    assert_eq!(converter.check(&b"PxC2"[..]).unwrap().bad_records, 2);
}

#[test]
fn a_literal_beside_a_date_is_a_date_or_is_refused() {
    let fields = ["E: DATE DD.MM.YYYY", "P: DATE YYMMDD FROM 1950", "I: DATE YYYYMMDD"];
    let dates =
        amended("01 R. 05 E PIC X(10). 05 P PIC 9(6). 05 I PIC 9(8).", "encoding=ascii", &fields)
            .unwrap();
    // The last day of 1999, and the second of 2024.
    let data = b"31.12.19999912311999123102.01.202424010220240102";
    let kept = |condition: &str| {
        let json = to_json(&Converter::new(&dates).select(["I"]).filter(condition), data)?;
        Ok::<_, String>(json.lines().map(|line| &line[6..10]).collect::<Vec<_>>().join(" "))
    };
    for later in
        ["E >= '01.01.2024'", "E > '2024-01-01'", "P > 240101", "E = '02.01.2024'", "I > 20240000"]
    {
        assert_eq!(kept(later).as_deref(), Ok("2024"), "{later}");
    }
    assert_eq!(
        kept("P > 0 AND E NOT = SPACES AND E NOT = 'UNKNOWN' AND P NOT = 999999").as_deref(),
        Ok("1999 2024")
    );
    for unclear in ["E > '2024-1-1'", "E = '2.1.2024'", "E < '2024'", "P < 241301", "I > 240101"] {
        assert!(kept(unclear).is_err_and(|error| error.contains("is a date")), "{unclear}");
    }
}

#[test]
fn a_condition_of_one_small_word_is_an_error() {
    for word in ["IN", "OF", "K OF", "IN OF IN"] {
        assert!(to_json(&family().filter(word), b"P1").is_err(), "{word}");
    }
}
