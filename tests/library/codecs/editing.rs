//! Numeric-edited pictures. `_` stands for a space.

use crate::support::{Item, number};
use cobol_layout::prelude::*;

/// Each picture, a value, what it stores, and what that reads back as.
const EDITS: [(&str, &str, &str, &str); 32] = [
    ("ZZZ9", "0", "___0", "0"),
    ("ZZZ.ZZ", "0", "______", "0"),
    ("ZZZ.ZZ", "0.05", "___.05", "0.05"),
    ("ZZZ.99", "0", "___.00", "0"),
    ("Z,ZZ9.99", "12.345", "___12.34", "12.34"),
    ("$ZZZ.ZZ", "0", "_______", "0"),
    ("***.**", "0", "***.**", "0"),
    ("*,**9.99", "12.3", "***12.30", "12.3"),
    ("$**,***.**CR", "0", "*******.****", "0"),
    ("999CR", "-5", "005CR", "-5"),
    ("99/99/99", "10203", "01/02/03", "10203"),
    ("ZZVZZ", "0.05", "__05", "0.05"),
    ("99B99", "1234", "12_34", "1234"),
    ("$$,$$9.99", "123.4", "__$123.40", "123.4"),
    ("$$,$$9.99", "12345.6", "$2,345.60", "2345.6"),
    ("$$$.$$", "0", "______", "0"),
    ("$$$.$$", "0.05", "__$.05", "0.05"),
    ("$ZZ9.99", "1.5", "$__1.50", "1.5"),
    ("+++9", "0", "__+0", "0"),
    ("--,--9", "-123", "__-123", "-123"),
    ("----", "-1234", "-234", "-234"),
    ("-9.9", "-0.04", "_0.0", "0"),
    ("999DB", "5", "005__", "5"),
    ("999DB", "-5", "005DB", "-5"),
    ("990099", "1234", "120034", "1234"),
    ("ZZZPP", "12345", "123", "12300"),
    ("*,***.**+", "-123.45", "**123.45-", "-123.45"),
    ("Z,ZZZ.ZZ+", "123.456", "__123.45+", "123.45"),
    ("ZZ/ZZ", "5", "____5", "5"),
    ("ZZ0ZZ", "5", "____5", "5"),
    ("$$,$$9.99CR", "-550032.54", "___$32.54CR", "-32.54"),
    ("999 BLANK WHEN ZERO", "1000", "___", "0"),
];

#[test]
fn each_picture_is_written_and_read_back() {
    for (picture, value, stored, read) in EDITS {
        let item = Item::new(&format!("PIC {picture}"), "encoding=ascii");
        assert_eq!(
            String::from_utf8(item.moved(value)).unwrap().replace(' ', "_"),
            stored,
            "{value} into {picture}"
        );
        assert_eq!(item.read(&item.moved(value)), Some(number(read)), "{stored} in {picture}");
    }
}

#[test]
fn the_program_settings_change_the_symbols() {
    assert_eq!(
        Item::new("PIC Z.ZZ9,99", "encoding=ascii decimal_comma=true").moved("1234.5"),
        b"1.234,50"
    );
    assert_eq!(
        moves!("01 R. 05 X PIC £££9.", currency = "£", encoding = "cp285"; 12 => "40 5B F1 F2").x(),
        Ok(12)
    );
    assert_eq!(
        moves!("01 R. 05 X PIC $Z9.9- NATIONAL."; dec!(-1.5) => "0024 0020 0031 002E 0035 002D")
            .x(),
        Ok(dec!(-1.5))
    );
    assert_eq!(Item::new("PIC 9V9 BLANK WHEN ZERO", "").len, 2);
}

#[test]
fn characters_out_of_place_are_refused() {
    let item = Item::new("PIC -ZZ9.99", "encoding=ascii");
    assert_eq!(item.read(b"+ 12.50"), Some(number("12.5")));
    for text in ["  1 2.50", " 12.50 ", "   1250", "* 12.50", " -12.50", "  12.5 ", "       "] {
        assert_eq!(item.read(&text.as_bytes()[..7]), None, "{text:?}");
    }
    assert_eq!(
        Item::new("PIC $9,999.99CR", "encoding=ascii").read(b"$1,234.50CR"),
        Some(number("-1234.5"))
    );
    assert_eq!(Item::new("PIC 99CR", "encoding=ascii").read(b"12C "), None);
}
