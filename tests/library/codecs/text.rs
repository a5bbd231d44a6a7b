//! Text of every kind.

use crate::support::hex;
use cobol_layout::prelude::*;

#[test]
fn text_is_cut_or_padded_at_the_right_unless_justified() {
    assert_eq!(
        moves!("01 R. 05 X PIC X(3)."; "ABCDE" => "C1 C2 C3", "" => "40 40 40", "é" => "51 40 40")
            .x(),
        "é"
    );
    moves!("01 R. 05 X PIC X(3) JUSTIFIED."; "ABCDE" => "C3 C4 C5");
    assert_eq!(moves!("01 R. 05 X PIC X(5) JUST RIGHT."; "AB " => "40 40 C1 C2 40").x(), "  AB");
    assert_eq!(one_field!("01 R. 05 X PIC X(3) JUSTIFIED VALUE 'A'.").as_bytes(), hex("C1 40 40"));
    assert_eq!(moves!("01 R. 05 X PIC XX/XBX0."; "ABCD" => "C1 C2 61 C3 40 C4 F0").x(), "AB/C D0");
}

#[test]
fn the_exact_setter_refuses_what_would_be_lost() {
    let mut record = moves!("01 R. 05 X PIC X(6)."; "€uro" => "3F A4 99 96 40 40");
    assert!(record.try_set_x("€").is_err() && record.try_set_x("ABCDEFG").is_err());
    assert_eq!(record.as_bytes(), hex("3F A4 99 96 40 40"));
    assert_eq!(record.try_set_x("ABCDEF   "), Ok(()));
}

#[test]
fn national_and_utf8_text_is_cut_between_characters() {
    assert_eq!(
        moves!("01 R. 05 X PIC N(3)."; "A😀" => "0041 D83D DE00", "AB😀" => "0041 0042 0020").x(),
        "AB"
    );
    assert_eq!(moves!("01 R. 05 X PIC U(2)."; "é€x" => "C3 A9 E2 82 AC 20 20 20").x(), "é€");
    moves!("01 R. 05 X PIC U BYTE-LENGTH 4."; "é€" => "C3 A9 20 20");
    moves!("01 R. 05 X PIC X(4).", encoding = "utf-8"; "é€" => "C3 A9 20 20");
    assert_eq!(
        one_field!("01 R GROUP-USAGE NATIONAL. 05 X PIC 9. 05 Y PIC N.").as_bytes(),
        hex("0030 0020")
    );
}

#[cfg(feature = "dbcs")]
#[test]
fn double_byte_text_has_shifts_only_in_mixed_fields() {
    let record = moves!(
        "01 R. 05 X PIC X(7).", encoding = "cp930";
        "A日本" => "C1 0E 45 62 45 66 0F", "AB日本" => "C1 C2 0E 45 62 0F 40"
    );
    assert_eq!(record.x(), "AB日");
    assert_eq!(
        moves!("01 R. 05 X PIC G(3) DISPLAY-1.", encoding = "IBM-930"; "日本" => "45 62 45 66 40 40").x(),
        "日本"
    );
}

#[test]
fn code_pages_differ_where_they_should() {
    moves!("01 R. 05 X PIC XX."; "[]" => "BA BB");
    moves!("01 R. 05 X PIC XX.", encoding = "IBM-1047"; "[]" => "AD BD");
    moves!("01 R. 05 X PIC XX.", encoding = 500; "[]" => "4A 5A");
    moves!("01 R. 05 X PIC X.", encoding = "CP1140"; "€" => "9F");
    moves!("01 R. 05 X PIC X.", encoding = "windows-1252"; "€" => "80");
}

#[test]
fn text_acts_like_a_trimmed_string_that_sorts_by_its_bytes() {
    copybook!(text = "01 R. 05 X PIC X(4) OCCURS 4.");
    let bytes = hex("40 C1 00 40  F1 40 40 40  81 40 40 40  C1 00 00 00");
    let mut texts: Vec<Text<'_>> = R::from_bytes(&bytes).unwrap().x().iter().collect();
    assert_eq!(format!("[{:>4}|{:<3}|{:?}]", texts[0], texts[1], texts[2]), "[   A|1  |\"a\"]");
    assert_eq!(texts[0].as_bytes(), hex("40 C1"));
    texts.sort();
    assert_eq!(texts.into_iter().map(String::from).collect::<Vec<_>>(), [" A", "a", "A", "1"]);
}

#[test]
fn the_order_pads_with_spaces_and_has_no_cycle_across_code_pages() {
    copybook!(text = "01 E. 05 X PIC XX OCCURS 3. 01 A. 05 X PIC U BYTE-LENGTH 2 OCCURS 3.");
    copybook!(text = "01 N. 05 X PIC NN OCCURS 3.", dialect = "ibm-windows");
    let bytes =
        [hex("C105 C140 F140"), hex("3120 4109 4120"), hex("4100 0900 4100 2000 0001 2000")];
    let pages: [Vec<Text<'_>>; 3] = [
        E::from_bytes(&bytes[0]).unwrap().x().iter().collect(),
        A::from_bytes(&bytes[1]).unwrap().x().iter().collect(),
        N::from_bytes(&bytes[2]).unwrap().x().iter().collect(),
    ];
    assert!(pages.iter().all(|texts| texts[0] < texts[1] && texts[1] < texts[2]));
    let all = pages.concat();
    for (one, other) in all.iter().flat_map(|one| all.iter().map(move |other| (one, other))) {
        assert_eq!(one.cmp(other), other.cmp(one).reverse());
        assert_eq!(one.cmp(other).is_eq(), one == other);
    }
    assert_eq!(pages[0][1], pages[1][2]);
}

#[test]
fn a_missing_character_is_named() {
    let error = one_field!("01 R. 05 X PIC X(6).").try_set_x("5 €").unwrap_err();
    assert!(error.to_string().ends_with("lacks: '€' (U+20AC)"), "{error}");
}

#[test]
fn texts_of_two_pages_compare_by_content_in_ebcdics_order() {
    let mut host = one_field!("01 R. 05 X PIC X(10).");
    let mut local = one_field!("01 R. 05 X PIC X(12).", encoding = "latin1");
    for (on_host, here, expected) in [
        ("2022-01-31", "2022-07-06", std::cmp::Ordering::Less),
        ("2022-07-06", "2022-01-31", std::cmp::Ordering::Greater),
        ("2022-07-06", "2022-07-06", std::cmp::Ordering::Equal),
        ("A", "1", std::cmp::Ordering::Less),
        ("AB", "A", std::cmp::Ordering::Greater),
    ] {
        host.set_x(on_host);
        local.set_x(here);
        assert_eq!(
            (host.x().cmp(&local.x()), local.x().cmp(&host.x())),
            (expected, expected.reverse())
        );
    }
    host.set_x("999");
    local.as_bytes_mut().fill(0xFF);
    assert!(host.x() < local.x());
}

#[test]
#[cfg(feature = "dbcs")]
fn halves_of_a_mixed_page_have_their_own_names() {
    use crate::support::{amended, hex, to_json};
    let text = "01 R. 05 KANA PIC X(2). 05 KANJI PIC X(4).";
    let layout = amended(text, "encoding=IBM-1027", &["KANJI: ENCODING cp300"]).unwrap();
    let json = to_json(&cobol_layout_convert::Converter::new(&layout), &hex("8159 4562 4566"));
    assert_eq!(json.unwrap(), "{\"KANA\":\"aｱ\",\"KANJI\":\"日本\"}\n");
    assert!(
        amended("01 R PIC X(3).", "", &["R: ENCODING 300"]).unwrap_err().contains("odd number")
    );
}

#[test]
fn storage_version_1_has_glibc_s_table() {
    moves!("01 R. 05 X PIC X.", encoding = "cp871", storage_version = 1; "Þ" => "C0");
    moves!("01 R. 05 X PIC X.", encoding = "cp871"; "Þ" => "4A");
}
