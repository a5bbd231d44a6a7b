//! Files of storage version 1 stay readable. Each one's bytes are those that its release wrote.

use crate::support::{from_json, hex, layout, to_json};
use cobol_layout_convert::Converter;

#[test]
fn version_1_files_are_read_and_written_as_they_were() {
    let sync = "05 T OCCURS 1. 10 B PIC S9(4) COMP SYNC. 10 C PIC X. 05 D PIC X";
    let table = [
        ("05 A PIC XX", "encoding=cp871", "4A C0", r#"{"A":"þÞ"}"#),
        ("05 A PIC XX", "encoding=cp278", "71 E0", r#"{"A":"É\\"}"#),
        ("05 A PIC X", "encoding=cp285", "A1", r#"{"A":"‾"}"#),
        ("05 A PIC X", "encoding=cp870", "B0", r#"{"A":"·"}"#),
        ("05 A PIC XX", "encoding=cp875", "74 DD", r#"{"A":"∇·"}"#),
        ("05 A PIC XXX", "encoding=cp1026", "9A 9D BC", r#"{"A":"ª˛—"}"#),
        ("05 A PIC S99 COMP-5", "dialect=gnucobol binary_size=2-4-8", "01 00", r#"{"A":1}"#),
        ("05 A PIC X(3) COMP-5", "dialect=gnucobol", "01 00 00", r#"{"A":1}"#),
        ("05 A PIC 9(4) COMP-X", "dialect=gnucobol binary=little", "00 01", r#"{"A":1}"#),
        ("05 A PIC S9(7) COMP-X", "dialect=gnucobol", "00 00 00 01", r#"{"A":1}"#),
        ("05 A PIC 99 COMP", "dialect=micro-focus", "C8", r#"{"A":200}"#),
        (sync, "", "00 01 C3 C4", r#"{"T":[{"B":1,"C":"C"}],"D":"D"}"#),
    ];
    for (items, settings, bytes, json) in table {
        let converter = |more: &str| {
            Converter::new(&layout(&format!("01 R. {items}."), &format!("{settings}{more}")))
        };
        let old = converter(" storage_version=1");
        assert_eq!(to_json(&old, &hex(bytes)), Ok(format!("{json}\n")), "{items}");
        assert_eq!(from_json(&old, json), Ok(hex(bytes)), "{items}");
        assert_ne!(from_json(&converter(""), json), Ok(hex(bytes)), "{items}");
        if settings.starts_with("encoding") {
            assert_eq!(from_json(&converter("-glibc"), json), Ok(hex(bytes)), "{settings}");
        }
    }
}
