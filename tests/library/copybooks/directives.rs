//! Directives, IBM i and Db2. The right answers are from the vendors' manuals.

use crate::support::{amended, from_json, hex, layout, offsets, refusal, to_json};
use cobol_layout::prelude::*;
use cobol_layout_convert::{Converter, Rewriter};

fn stored(text: &str, settings: &str, json: &str) -> Vec<u8> {
    from_json(&Converter::new(&layout(text, settings)), json).unwrap()
}

#[test]
fn micro_focus_directives_are_followed_and_version_2_keeps_its_files() {
    for (directive, clauses, value, now, in_version_2) in [
        ("MAKESYN \"COMP-5\" = \"COMP\"", "PIC 9(4) COMP", "1", "0100", "0001"),
        ("SIGN\"IBM\"", "PIC S99", "-12", "314B", "3172"),
        ("COMP-6\"3\"", "PIC S99 COMP-6", "12", "12", "012C"),
    ] {
        let (text, json) =
            (format!("$SET {directive}\n01 R. 05 V {clauses}."), format!("{{\"V\":{value}}}"));
        assert_eq!(stored(&text, "dialect=micro-focus", &json), hex(now), "{directive}");
        assert_eq!(
            stored(&text, "dialect=micro-focus storage_version=2", &json),
            hex(in_version_2),
            "{directive}"
        );
    }
}

#[test]
fn a_directive_is_followed_harmless_refused_or_warned_of() {
    let warnings = |line: &str| {
        layout(&format!("{line}\n01 R. 05 V PIC X."), "dialect=micro-focus").warnings().concat()
    };
    for quiet in [
        "$SET SOURCEFORMAT\"FREE\" NOLIST ANS85 CONSTANT WIDE 5",
        "CBL LIST,MAP,NOSSRANGE,TRUNC(BIN)",
    ] {
        assert_eq!(warnings(quiet), "", "{quiet}");
    }
    assert!(warnings("$SET NOVEL").contains("this NOVEL may change"));
    for name in ["RM", "ACU", "COMP5BYTEORDER\"BIG\"", "ODOOSVS"] {
        let refusal =
            crate::support::refusal(&format!("$SET {name}\n01 R PIC X."), "dialect=micro-focus");
        assert!(refusal.contains("changes the layout"), "{refusal}");
    }
    assert_eq!(layout("$SET RM\n01 R PIC 99 COMP.", "dialect=rm").record_len(), 2);
}

#[test]
fn conditions_know_what_their_compiler_defines() {
    let holds = |before: &str, condition: &str, settings: &str| {
        let text = format!(
            "{before}\n01 R.\n>>IF {condition}\n05 V PIC XX.\n>>ELSE\n05 V PIC X.\n>>END-IF"
        );
        layout(&text, settings).record_len() == 2
    };
    let computed = "78 A VALUE 2.\n78 B VALUE A + 3.\n78 C VALUE (A + 1) * 2.";
    assert!(holds(computed, "B = 5 AND C DEFINED AND __unix DEFINED", "dialect=micro-focus"));
    assert!(holds("$SET IBMCOMP", "IBMCOMP SET", "dialect=micro-focus"));
    assert!(!holds("", "IBMCOMP SET", "dialect=micro-focus"));
    assert!(!holds(computed, "A DEFINED", "dialect=gnucobol"));
    assert!(!holds(">>DEFINE X AS 'A '", "X = 'A'", "dialect=gnucobol"));
    assert!(holds("CBL DEFINE(X=1),LP(64)\n>>DEFINE X AS PARAMETER", "X = 1 AND IGY-LP = 64", ""));
    assert!(holds("", "IGY-COMPILER-VRM DEFINED", ""));
    let unknown = refusal(">>IF IGY-COMPILER-VRM > 60200\n>>END-IF\n01 R PIC X.", "");
    assert!(unknown.contains("IGY-COMPILER-VRM is not known"), "{unknown}");
}

#[test]
fn a_process_statement_goes_on_and_its_last_option_wins() {
    let len = |options: &str| {
        let text = format!(
            "PROCESS {options}\nIDENTIFICATION DIVISION.\nPROGRAM-ID. P.\nDATA DIVISION.\nWORKING-STORAGE \
             SECTION.\n01 R. 05 N PIC S9(4) COMP."
        );
        layout(&text, "dialect=ibm-i").record_len()
    };
    assert_eq!(
        [len("APOST\n  COMPASBIN"), len("COMPASBIN\n  NOCOMPASBIN."), len("APOST")],
        [2, 3, 3]
    );
}

#[test]
fn ibm_i_formats_have_their_lengths() {
    let text = "01 R. 05 A FORMAT TIME '%H:%M:%S.@Sm'. 05 B FORMAT TIME '%I:%M @p'. 05 C FORMAT TIME '%S.@So' \
                SIZE 8. 05 D FORMAT DATE '%D'.";
    assert_eq!(offsets(&layout(text, "dialect=ibm-i")), "R 0+39, A 0+15, B 15+8, C 23+8, D 31+8");
    let program = "
        IDENTIFICATION DIVISION. PROGRAM-ID. P.
        ENVIRONMENT DIVISION.
        SPECIAL-NAMES. FORMAT OF DATE IS '%d.%m.@Y'.
        DATA DIVISION. WORKING-STORAGE SECTION.
        01 R. 05 V FORMAT DATE.";
    assert_eq!(
        stored(program, "dialect=ibm-i encoding=ascii", r#"{"V":"2024-02-29"}"#),
        b"29.02.2024"
    );
}

#[test]
fn like_copies_a_usage_and_can_lengthen() {
    let text = "01 R. 05 G COMP-3. 10 B PIC S9(5)V99. 05 T PIC XX. 05 C LIKE B. 05 D LIKE B (+3). 05 E LIKE T \
                (+3). 05 F LIKE T (-1).";
    assert_eq!(
        offsets(&layout(text, "dialect=ibm-i")),
        "R 0+22, G 0+4, B 0+4, T 4+2, C 6+4, D 10+6, E 16+5, F 21+1"
    );
    assert!(
        refusal("01 R. 05 T PIC XX. 05 F LIKE T (-2).", "dialect=ibm-i")
            .contains("cannot have this length")
    );
}

#[test]
fn db2s_binary_types_are_bytes() {
    let text = "01 R. 05 A SQL TYPE IS BINARY VARYING(2). 05 B SQL TYPE IS BINARY(1).";
    let (old, data) = (Converter::new(&layout(text, "")), hex("0002 C1C2 C3"));
    assert_eq!(
        to_json(&old, &data).unwrap(),
        "{\"A\":{\"A-LEN\":2,\"A-TEXT\":\"C1C2\"},\"B\":\"C3\"}\n"
    );
    let mut rewritten = Vec::new();
    Rewriter::new(&old, &layout(text, "encoding=ascii"))
        .unwrap()
        .rewrite(&data[..], &mut rewritten)
        .unwrap();
    assert_eq!(rewritten, data);
    copybook!(text = "01 R. 05 B SQL TYPE IS BINARY(1).");
    assert_eq!(R::from_bytes(&[0xC3]).unwrap().b(), [0xC3]);
}

#[test]
fn a_timestamp_has_up_to_twelve_digits_and_loses_none() {
    let stamps = Converter::new(
        &amended("01 R. 05 V PIC X(32).", "encoding=ascii", &["V: TIMESTAMP"]).unwrap(),
    );
    assert_eq!(
        to_json(&stamps, b"2024-02-29-13.05.00.000001000000").unwrap(),
        "{\"V\":\"2024-02-29T13:05:00.000001\"}\n"
    );
    assert!(
        to_json(&stamps, b"2024-02-29-13.05.00.000001000001")
            .unwrap_err()
            .contains("finer than a microsecond")
    );
}

#[test]
fn a_record_that_redefines_another_starts_with_its_values() {
    copybook!(
        text = "01 NAMES. 05 FILLER PIC X(6) VALUE 'JANFEB'. 05 FILLER PIC X.
                01 MONTHS REDEFINES NAMES. 05 MONTH PIC XXX OCCURS 2. 05 N PIC 9.",
        record = "MONTHS",
        encoding = "ascii"
    );
    assert_eq!(Months::new().as_bytes(), b"JANFEB0");
}

#[test]
fn a_national_group_moves_as_one_item() {
    copybook!(text = "01 R. 05 T PIC XX VALUE 'AB'. 05 G GROUP-USAGE NATIONAL. 10 N PIC NNN.");
    let (sender, mut record) = (R::new(), R::new());
    record.assign(R::G, sender.source(R::T)).unwrap();
    assert_eq!(record.g().as_bytes(), hex("0041 0042 0020"));
}

#[test]
fn a_name_that_is_not_unique_corresponds_to_nothing() {
    copybook!(
        text = "01 A. 05 X PIC 9 VALUE 1. 05 X PIC 9 VALUE 2. 05 Y PIC 9 VALUE 3. 01 B. 05 X PIC 9. 05 Y PIC 9.",
        encoding = "ascii"
    );
    let mut record = B::new();
    record.assign_corresponding(&A::new()).unwrap();
    assert_eq!(record.as_bytes(), b"03");
}

#[test]
fn an_option_of_one_value_that_is_given_two_gets_a_warning() {
    let warnings = |settings: &str| layout("01 R PIC X.", settings).warnings().concat();
    assert_eq!(
        warnings("encoding=cp037 encoding=ascii"),
        "`encoding` takes one value, so `ascii` replaces `cp037`"
    );
    assert_eq!(warnings("encoding=ascii encoding=ascii define=A define=B"), "");
}
