//! Numbers as other programs and machines write them.

use crate::support::{Item, hex, number, refusal};

#[test]
fn typed_numbers_are_read_where_they_have_one_meaning() {
    for (picture, text, expected) in [
        ("S9(4)V99", "-01000", Some("-10")),
        ("S9(4)V99", " 1000-", Some("-10")),
        ("S9(4)V99", "12.5  ", Some("12.5")),
        ("9(4)", "12  ", Some("12")),
        ("9(4)", "33\0\0", Some("33")),
        ("S9(4)", "12L ", Some("-123")),
        ("-9(4).99", "12345.67", Some("12345.67")),
        ("-ZZ9.99", "-1.5   ", Some("-1.5")),
        ("9(3)V99", "12   ", None),
        ("9(3)V99", "1.234", None),
        ("9(3)V99", "1234.", None),
        ("ZZ9.99", "  1250", None),
        ("9(4)", "-123", None),
        ("9(4)", "1 23", None),
        ("S9(4)", "-12-", None),
        ("S9(4)", "1E2 ", None),
    ] {
        let read = |settings| Item::new(&format!("PIC {picture}"), settings).read(text.as_bytes());
        assert_eq!(
            read("encoding=ascii lenient=true"),
            expected.map(number),
            "{text:?} in {picture}"
        );
        assert_eq!(read("encoding=ascii"), None, "{text:?} in {picture}");
    }
}

#[test]
fn a_digit_in_the_signs_place_widens_the_getter() {
    cobol_layout::copybook!(text = "01 R. 05 X PIC -9(4).", encoding = "ascii", lenient = true);
    assert_eq!(R::from_bytes(b"98765").unwrap().x().unwrap(), 98_765);
}

#[test]
fn signs_can_have_been_translated_from_a_national_page() {
    // In page 273, C0 is ä and D0 is ü.
    let item = Item::new("PIC S99", "encoding=latin1 sign=cp273");
    assert_eq!(
        [item.moved("10"), item.moved("-10"), item.moved("-11")],
        [b"1\xE4", b"1\xFC", b"1J"]
    );
    assert_eq!(item.read(b"2\xFC"), Some(number("-20")));
    assert!(refusal("01 X PIC S9.", "encoding=ascii sign=cp273").contains("no single bytes"));
}

#[test]
fn ibm_i_packs_comp_and_writes_plus_as_f() {
    for (clauses, value, bytes) in [
        ("PIC S999", "12", "F0F1F2"),
        ("PIC S999", "-3", "F0F0D3"),
        ("PIC S9(4) COMP", "475", "00475F"),
        ("PIC S9(4) COMP-4", "258", "0102"),
        ("COMP-1", "1.5", "3FC00000"),
    ] {
        assert_eq!(Item::new(clauses, "dialect=ibm-i").moved(value), hex(bytes), "{clauses}");
    }
}

#[test]
fn native_sets_the_machines_byte_order() {
    assert_eq!(Item::new("PIC 9(4) COMP-5", "dialect=ibm-windows native=big").moved("1"), [0, 1]);
    assert_eq!(Item::new("PIC 9(4) COMP", "native=little").moved("1"), [0, 1]);
    assert_eq!(Item::new("PIC 9 NATIONAL", "native=little").moved("1"), [b'1', 0]);
}
