//! Past a limit, a copybook is refused. The command's tests repeat this under caps on memory and time.

use crate::support::{from_json, layout, refusal};
use cobol_layout_convert::Converter;

#[test]
fn sizes_never_overflow() {
    let table = [
        ("01 R PIC X(99999999999999999999999).", "longer than 64 MiB"),
        (
            "01 R. 05 A OCCURS 4294967295. 10 B OCCURS 4294967295. 15 C PIC X(60000000) OCCURS 99999999999.",
            "longer than 64 MiB",
        ),
        ("01 R PIC 9(4294967297).", "more than 31 digits"),
        ("01 R PIC Z(300).", "positions"),
    ];
    for (text, complaint) in table {
        assert!(refusal(text, "").contains(complaint), "{}", refusal(text, ""));
    }
    assert_eq!(layout("01 R PIC X(67108864).", "").record_len(), 64 << 20);
}

#[test]
fn json_is_no_deeper_than_its_layout_and_lines_have_an_end() {
    let converter = Converter::new(&layout("01 R. 05 A PIC X OCCURS 2.", ""));
    assert_eq!(
        from_json(&converter, &format!("{{\"A\":{}", "[".repeat(1_000_000))),
        Err("line 1: A: expected a string".to_owned())
    );
    assert!(from_json(&converter, &" ".repeat(8 << 20)).unwrap_err().contains("no line end"));
}
