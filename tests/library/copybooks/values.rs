//! VALUE clauses and level 88s that compilers take, however odd.

use crate::support::{from_json, hex, layout, refusal, to_json};
use cobol_layout::prelude::*;
use cobol_layout_convert::Converter;

#[test]
fn literals_of_every_kind() {
    assert_eq!(one_field!("01 R. 05 X PIC 9(4) COMP VALUE H'FF'.").as_bytes(), hex("00FF"));
    assert_eq!(one_field!("01 R. 05 X PIC 99 VALUE B'101'.").as_bytes(), hex("F0F5"));
    assert_eq!(
        one_field!("01 R. 05 X PIC X(5) VALUE 'A ' & X'00' & QUOTE.").as_bytes(),
        hex("C140007F40")
    );
    assert_eq!(
        one_field!("01 R. 05 X PIC X(5) VALUE ALL 'A' & X'00'.").as_bytes(),
        hex("C100C100C1")
    );
    assert_eq!(one_field!("01 R. 05 X PIC NN VALUE NX'0041'.").as_bytes(), hex("0041 0020"));
    assert_eq!(
        one_field!("01 R. 05 X PIC NN VALUE NX'0041'.", dialect = "ibm-windows").as_bytes(),
        hex("4100 2000")
    );
    assert_eq!(
        one_field!(r"01 R. 05 X PIC U(4) VALUE U'\u20AC\\\U0001F600\uD83D\uDE00'.").x(),
        "€\\😀😀"
    );
    assert!(refusal(r"01 R PIC U VALUE U'\u20A'.", "").contains("bad digit or escape"));
}

#[test]
fn high_value_in_utf8_is_a_character() {
    assert_eq!(
        one_field!("01 R. 05 X PIC UU VALUE HIGH-VALUE.").as_bytes(),
        hex("F48FBFBF F48FBFBF")
    );
    let mut record =
        one_field!("01 R. 05 X PIC U BYTE-LENGTH 6 VALUE HIGH-VALUES. 88 ENDED VALUE HIGH-VALUE.");
    assert!(record.as_bytes() == hex("F48FBFBF DFBF") && record.is_ended());
    copybook!(text = "01 S. 05 X PIC U.");
    let mut other = S::new();
    other.fill(S::X, Fill::HighValues);
    assert_eq!(other.as_bytes(), hex("F48FBFBF"));
    record.set_x("A");
    assert!(!record.is_ended());
}

#[test]
fn a_text_value_implies_a_picture_where_the_compiler_has_that() {
    let record =
        one_field!("01 R. 05 FILLER VALUE 'OK '. 05 X VALUE X'00' & 'A'.", dialect = "micro-focus");
    assert_eq!(record.as_bytes(), b"OK \0A");
    assert!(refusal("01 R. 05 X VALUE 'A'.", "").contains("micro-focus"));
    assert!(refusal("01 R. 05 X VALUE SPACES.", "dialect=gnucobol").contains("no picture"));
}

#[test]
fn a_level_88_that_can_never_be_true_is_false() {
    copybook!(
        text = "01 R. 05 N PIC 9. 88 BROKEN VALUE -1. 88 SOME VALUES 0, 1, -1, 10, 2.5. 05 T PIC X. 88 SURE VALUE \
                'YES'.",
        encoding = "ascii"
    );
    let [one, two] = [b"1Y", b"2Y"].map(|bytes| R::from_bytes(bytes).unwrap());
    assert!(one.is_some() && !two.is_some() && !one.is_broken() && !one.is_sure());
}

/// GnuCOBOL 3.1.2 gives these results.
#[test]
fn a_level_88_on_an_edited_item_compares_characters() {
    let mut record =
        one_field!("01 R. 05 X PIC ZZ9. 88 FIVE VALUE 5. 88 SHOWN VALUE '  5'. 88 NIL VALUE ZERO.");
    assert!(!record.is_nil());
    record.set_x(5);
    assert!(record.is_shown() && !record.is_five());
    assert!(
        one_field!("01 R. 05 X PIC 999 BLANK WHEN ZERO. 88 NIL VALUE ZERO.", dialect = "gnucobol")
            .is_nil()
    );
}

#[test]
fn a_national_range_is_in_the_order_of_its_characters() {
    let mut record =
        one_field!("01 R. 05 X PIC N. 88 LETTER VALUE N'A' THRU N'Z'.", dialect = "ibm-windows");
    record.set_x("Ł");
    assert!(!record.is_letter());
    record.set_x("L");
    assert!(record.is_letter());
}

#[test]
fn a_value_that_cannot_be_worked_out_stops_only_what_would_store_it() {
    let table = [
        ("PIC 99 VALUE DEFAULT-INK", "define = \"DEFAULT-INK=VALUE\""),
        ("PIC 99 VALUE LENGTH OF OTHER", "cannot be worked out"),
        ("PIC 99 VALUE 1 + LIMIT", "cannot be worked out"),
        ("PIC 99 VALUE ZERRO", "did you mean `ZERO`"),
        ("PIC 99 VALUE 100", "too many digits"),
        ("PIC 99 VALUE 1E999999999999", "does not fit"),
        ("PIC S9(4) COMP VALUE 30000", "trunc = \"bin\""),
    ];
    for (clauses, warning) in table {
        let layout = layout(
            &format!("01 R. 05 T PIC X. 05 G. 10 INK {clauses}. 88 DARK VALUE BLACK GREY."),
            "",
        );
        assert!(layout.warnings()[0].contains(warning), "{:?}", layout.warnings());
        let (converter, json) = (Converter::new(&layout), "{\"T\":\"A\",\"G\":{\"INK\":7}}\n");
        assert_eq!(to_json(&converter, &from_json(&converter, json).unwrap()).unwrap(), json);
        for lacking in ["{}", "{\"G\":{}}"] {
            assert!(from_json(&converter, lacking).unwrap_err().starts_with("line 1: INK"));
        }
    }
}

#[test]
fn generated_and_derived_types_never_store_an_unknown_value() {
    copybook!(
        text = "01 R. 05 N PIC 9. 05 T PIC 9 VALUE INK OCCURS 0 TO 2 DEPENDING ON N.",
        encoding = "ascii"
    );
    let mut record = R::from_bytes(b"17").unwrap().to_owned();
    assert!(record.resize_t(2).is_err() && record.resize_t(0).is_ok());

    #[derive(Copybook)]
    #[copybook(text = "01 R. 05 A PIC 9. 05 B PIC 9 VALUE INK.", encoding = "ascii")]
    struct OnlyA {
        a: u8,
    }
    #[derive(Copybook)]
    #[copybook(text = "01 R. 05 A PIC 9. 05 B PIC 9 VALUE INK.", encoding = "ascii")]
    struct OnlyB {
        b: u8,
    }
    let mut bytes = *b"12";
    assert_eq!(OnlyA { a: 3 }.encode().unwrap_err().field(), Some("B"));
    assert_eq!((OnlyA { a: 3 }.encode_into(&mut bytes), &bytes), (Ok(()), b"32"));
    assert_eq!(OnlyB { b: 4 }.encode().unwrap(), b"04");
}

#[test]
fn a_separator_that_looks_like_a_decimal_point_is_an_error() {
    let warns = |picture: &str, settings| {
        crate::support::amended(&format!("01 R PIC {picture}."), settings, &[]).is_err()
    };
    assert!(["ZZ9,99", "-Z9,9", "9,9999-", "9.999,99"].iter().all(|picture| warns(picture, "")));
    assert!(
        !["Z,ZZ9", "Z,ZZ9.99", "99,99,99", "Z,ZZ,ZZ9"].iter().any(|picture| warns(picture, ""))
    );
    assert!(!warns("ZZ9,99", "decimal_comma=false") && !warns("Z.ZZ9,99", "decimal_comma=true"));
}
