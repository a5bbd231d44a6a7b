//! Where other compilers differ from z/OS.

use crate::support::{Item, hex, layout, number, offsets, refusal};
use cobol_layout::prelude::*;

#[test]
fn ibm_windows() {
    moves!("01 R. 05 X PIC S9(4) COMP.", dialect = "ibm-windows"; 1234 => "D2 04");
    moves!("01 R. 05 X PIC S9(4) COMP.", dialect = "ibm-windows", binary = "big"; 1234 => "04 D2");
    moves!("01 R. 05 X PIC S9(4) COMP-5.", dialect = "ibm-windows", binary = "big"; 1234 => "D2 04");
    moves!("01 R. 05 X PIC S9(4) BINARY NATIVE.", dialect = "ibm-windows", binary = "big"; 1234 => "D2 04");
    moves!("01 R. 05 X PIC S9(4).", dialect = "ibm-windows"; 1234 => "31 32 33 34", -1234 => "31 32 33 74");
    moves!("01 R. 05 X PIC S9(4).", dialect = "ibm-windows", encoding = "cp037"; -1234 => "F1 F2 F3 D4");
    assert_eq!(
        moves!("01 R. 05 X PIC 9(4) COMP-3.", dialect = "ibm-windows"; 1234 => "01 23 4C")
            .validate(),
        Ok(())
    );
    moves!("01 R. 05 X PIC N.", dialect = "ibm-windows"; "A" => "41 00");
    moves!("01 R. 05 X COMP-1.", dialect = "ibm-windows"; 1.5 => "00 00 C0 3F");
    moves!("01 R. 05 X COMP-1.", dialect = "ibm-windows", float = "hex"; 1234.0 => "43 4D 20 00");
    moves!("01 R. 05 X COMP-1.", float = "ieee"; 1.5 => "3F C0 00 00");
}

copybook!(
    text = "01 VOS. 05 TAG PIC X. 05 WORD COMP-4. 05 LONG PIC S9 COMP-5. 05 MONEY PIC S9(3)V99 COMP-6.",
    dialect = "vos"
);

#[test]
fn vos_sizes_and_aligns_by_usage() {
    let items = "01 R. 05 A PIC X. 05 B PIC S9(4) COMP. 05 C PIC S9(5) COMP. 05 D PIC X. 05 E PIC 99 COMP. 05 F \
                 PIC S9(10) BINARY.";
    assert_eq!(
        offsets(&layout(items, "dialect=vos")),
        "R 0+22, A 0+1, B 2+2, C 4+4, D 8+1, E 10+4, F 14+8"
    );
    let mut record = Vos::new();
    record.set_word(-2);
    record.set_long(258);
    record.set_money(dec!(1234.56));
    assert_eq!(record.as_bytes()[2..], hex("FF FE 00 00 01 02 00 00 5B A0"));
    assert!(refusal("01 X PIC S9(5) COMP-4.", "dialect=vos").contains("up to 4 digits"));
}

#[test]
fn vos_has_its_own_size_errors() {
    let mut record = Vos::new();
    let words = [-32769, -32768, 32767, 32768]
        .map(|value| record.compute(Vos::WORD, value, Rounding::Truncation).is_ok());
    let longs = [-2147483648, -2147483647, 2147483646, 2147483647]
        .map(|value| record.compute(Vos::LONG, value, Rounding::Truncation).is_ok());
    assert_eq!([words, longs], [[false, true, true, false]; 2]);
    assert!(
        record.compute(Vos::MONEY, dec!(999.99), Rounding::Truncation).is_ok()
            && record.compute(Vos::MONEY, 1000, Rounding::Truncation).is_err()
    );
}

#[test]
fn binary_sizes_by_digits() {
    let table = [
        ("S", "COMP", "dialect=ibm", "222244444888888888"),
        ("S", "COMP", "dialect=gnucobol", "112244444888888888"),
        ("S", "COMP", "dialect=micro-focus", "112233444556667788"),
        ("", "COMP", "dialect=micro-focus", "112233344555667788"),
        ("S", "COMP", "dialect=micro-focus binary_size=2-4-8", "222244444888888888"),
        ("", "COMP-X", "dialect=gnucobol", "112233344555667788"),
        ("", "COMP-N", "dialect=gnucobol", "112233344555667788"),
    ];
    for (sign, usage, settings, sizes) in table {
        let found: String = (1..=18)
            .map(|digits| {
                Item::new(&format!("PIC {sign}9({digits}) {usage}"), settings).len.to_string()
            })
            .collect();
        assert_eq!(found, sizes, "{sign} {usage} {settings}");
    }
}

#[test]
fn gnucobol_and_micro_focus_formats() {
    moves!("01 R. 05 X PIC S99 COMP.", dialect = "gnucobol"; 123451 => "33");
    moves!("01 R. 05 X PIC S99 COMP.", dialect = "micro-focus", trunc = "bin"; 123451 => "3B");
    // The manual's own example of TRUNC"ANSI": both leave 63.
    moves!("01 R. 05 X PIC 99 COMP.", dialect = "micro-focus"; 163 => "3F", 263 => "3F");
    moves!("01 R. 05 X PIC S99 COMP-5.", dialect = "gnucobol", binary_size = "2-4-8"; 1 => "01");
    moves!("01 R. 05 X PIC X(3) COMP-5.", dialect = "gnucobol"; 1 => "01 00 00 00");
    moves!("01 R. 05 X PIC 9(4) COMP-X.", dialect = "gnucobol", binary = "little"; 1 => "01 00");
    for settings in ["dialect=gnucobol", "dialect=micro-focus"] {
        let table = [
            ("PIC XX COMP-5", "258", "02 01"),
            ("PIC 99 COMP-X", "255", "FF"),
            ("PIC XX COMP-X", "70000", "11 70"),
            ("PIC XXX COMP-N", "258", "00 01 02"),
            ("PIC 999 COMP-6", "123", "01 23"),
            ("PIC S999 COMP-6", "-123", "12 3D"),
            ("BINARY-CHAR UNSIGNED", "300", "2C"),
            ("BINARY-SHORT", "-2", "FE FF"),
            ("BINARY-LONG", "258", "02 01 00 00"),
            ("BINARY-DOUBLE", "1", "01 00 00 00 00 00 00 00"),
            ("FLOAT-SHORT", "1.5", "00 00 C0 3F"),
            ("COMP-2", "1.5", "00 00 00 00 00 00 F8 3F"),
            ("PIC S999", "-123", "31 32 73"),
        ];
        for (clauses, value, bytes) in table {
            assert_eq!(
                Item::new(clauses, settings).moved(value),
                hex(bytes),
                "{clauses} {settings}"
            );
        }
    }
    moves!("01 R. 05 X PIC 9(4) COMP-5.", dialect = "micro-focus"; -1 => "FF FF");
    moves!("01 R. 05 X PIC 9(4) COMP-5.", dialect = "gnucobol"; -1 => "01 00");
}

#[test]
fn both_kinds_of_ascii_sign_are_read() {
    moves!(
        "01 R. 05 X PIC S9(4).", dialect = "gnucobol", sign = "ebcdic";
        1230 => "31 32 33 7B", -1234 => "31 32 33 4D"
    );
    let item = Item::new("PIC S99", "encoding=ascii");
    for (text, value) in [
        ("1{", "10"),
        ("1I", "19"),
        ("1}", "-10"),
        ("1R", "-19"),
        ("1p", "-10"),
        ("1y", "-19"),
        ("15", "15"),
    ] {
        assert_eq!(item.read(text.as_bytes()), Some(number(value)), "{text}");
    }
}

#[test]
fn a_table_of_one_has_slack_except_under_gnucobol() {
    let items = "01 R. 05 T OCCURS 1. 10 B PIC S9(4) COMP SYNC. 10 C PIC X. 05 D PIC X.";
    assert_eq!(
        [layout(items, "").record_len(), layout(items, "dialect=gnucobol").record_len()],
        [5, 4]
    );
}

#[test]
fn micro_focus_aligns_only_under_ibm_sizes() {
    let items = "01 R. 05 A PIC X. 05 B PIC S9(9) COMP SYNC.";
    assert_eq!(
        [
            layout(items, "dialect=micro-focus"),
            layout(items, "dialect=micro-focus binary_size=2-4-8")
        ]
        .map(|layout| layout.record_len()),
        [5, 8]
    );
}

#[test]
fn pointers_take_their_space() {
    let items = "01 R. 05 A POINTER. 05 B INDEX. 05 C FUNCTION-POINTER. 05 D PROCEDURE-POINTER. 05 E POINTER-32.";
    assert_eq!(offsets(&layout(items, "")), "R 0+24, A 0+4, B 4+4, C 8+4, D 12+8, E 20+4");
    assert_eq!(
        offsets(&layout(items, "pointer_size=8")),
        "R 0+36, A 0+8, B 8+8, C 16+8, D 24+8, E 32+4"
    );
}

#[test]
fn a_refusal_names_the_option_that_would_allow_it() {
    let table = [
        ("01 X PIC 9(19) COMP-3.", "arith=compat", "arith = \"extend\""),
        ("01 X PIC S9(17)PP COMP-3.", "arith=compat", "arith = \"extend\""),
        ("01 X PIC 9(32).", "", "dialect = \"gnucobol\""),
        ("01 X PIC 9(19) COMP.", "", "COMP-3"),
        ("01 X PIC 99 COMP-X.", "", "dialect = \"micro-focus\""),
        ("01 X PIC 99 COMP-6.", "", "dialect = \"vos\""),
        ("01 X PIC 99 COMP-6.", "", "it needs `dialect = \"gnucobol\"`"),
        ("01 X PIC £99.", "", "currency = \"£\""),
    ];
    for (text, settings, advice) in table {
        assert!(refusal(text, settings).contains(advice), "{}", refusal(text, settings));
    }
    assert_eq!(Item::new("PIC 9(38) COMP-3", "dialect=gnucobol").len, 20);
}
