//! JSON Lines and CSV, for a layout known at run time.

use crate::support::{from_json, hex, layout, to_json};
use cobol_layout_convert::internal::Value;
use cobol_layout_convert::{Converter, Framing, OnInvalid};

fn converter(text: &str, settings: &str) -> Converter {
    Converter::new(&layout(
        text,
        &format!("encoding=ascii dialect=ibm-windows binary=big {settings}"),
    ))
}

fn to_csv(converter: &Converter, data: &[u8]) -> (String, u64) {
    let mut csv = Vec::new();
    let summary = converter.to_csv(data, &mut csv).unwrap();
    (String::from_utf8(csv).unwrap(), summary.guarded_cells)
}

#[test]
fn keys_follow_the_rules_for_filler_and_repeats() {
    let converter = converter(
        "01 R. 05 A PIC X. 05 FILLER. 10 A PIC X. 10 FILLER PIC X. 05 A-2 PIC X. 05 FILLER OCCURS 2. 10 :T:-B PIC \
         X. 05 E. 10 PIC X.",
        "",
    );
    let json = "{\"A\":\"a\",\"A-3\":\"b\",\"A-2\":\"c\",\"FILLER\":[{\"T-B\":\"d\"},{\"T-B\":\"e\"}],\"E\":{}}\n";
    assert_eq!(to_json(&converter, b"ab cde ").as_deref(), Ok(json));
    assert_eq!(from_json(&converter, json).as_deref(), Ok(&b"ab cde "[..]));
}

#[test]
fn numbers_keep_every_digit_and_floats_are_shortest() {
    let converter = Converter::new(&layout(
        "01 R. 05 A PIC S9(16)V99 COMP-5. 05 B PIC SV999 COMP-3. 05 C PIC 9PP. 05 D COMP-1. 05 E COMP-2. 05 F PIC \
         S9.",
        "",
    ));
    let (data, json) = (
        hex("8000000000000000 005D F7 4019999A 401999999999999A 40"),
        "{\"A\":-92233720368547758.08,\"B\":-0.005,\"C\":700,\"D\":0.1,\"E\":0.1,\"F\":null}\n",
    );
    assert_eq!(to_json(&converter, &data).as_deref(), Ok(json));
    assert_eq!(from_json(&converter, json), Ok(data));
}

#[test]
fn control_characters_are_escaped() {
    let converter = Converter::new(&layout("01 R PIC X(9).", "encoding=latin1"));
    let (data, json) =
        (b"\x1B\"\\\x9B\xE9\0\n\x7F ", "{\"R\":\"\\u001b\\\"\\\\\\u009bé\\u0000\\n\\u007f\"}\n");
    assert_eq!(to_json(&converter, data).as_deref(), Ok(json));
    assert_eq!(from_json(&converter, json).as_deref(), Ok(&data[..]));
}

const ORDER: &str = "01 R. 05 K PIC X. 05 N PIC 9. 05 T OCCURS 0 TO 2 DEPENDING ON N. 10 P PIC 9V9. 10 Q PIC X \
                     OCCURS 2. 05 A PIC XX. 05 B REDEFINES A PIC 99.";

#[test]
fn csv_has_a_column_for_each_occurrence_and_guards_formulas() {
    let converter = converter(ORDER, "when=K=B:B").framing(Framing::Lines);
    let data = b"B112a,07\n=0-1\nA234\" 56@x-x\n".to_vec();
    let header = "K,N,T[0].P,T[0].Q[0],T[0].Q[1],T[1].P,T[1].Q[0],T[1].Q[1],A,B\n";
    assert_eq!(
        to_csv(&converter, &data),
        (
            format!(
                "{header}B,1,1.2,a,\",\",,,,,7\n'=,0,,,,,,,-1,\nA,2,3.4,\"\"\"\",,5.6,'@,x,'-x,\n"
            ),
            3
        )
    );
    assert_eq!(
        to_csv(&converter.raw_text(true).select(["a", "K"]), &data),
        ("K,A\nB,\n=,-1\nA,-x\n".to_owned(), 0)
    );
}

#[test]
fn invalid_values_stop_or_become_null_or_are_skipped() {
    let (converter, data) = (converter("01 R. 05 A PIC 9. 05 B PIC 9.", ""), b"12!4#?56");
    assert_eq!(
        to_json(&converter, data),
        Err("record 2, byte 2: A (PIC 9): invalid digit (hex 21)".to_owned())
    );
    assert_eq!(
        to_json(&converter.clone().select(["B"]), &data[..4]).as_deref(),
        Ok("{\"B\":2}\n{\"B\":4}\n")
    );
    for (on_invalid, lines, nulled, skipped) in
        [(OnInvalid::Null, 4, 3, 0), (OnInvalid::Skip, 2, 0, 2)]
    {
        let mut json = Vec::new();
        let summary =
            converter.clone().on_invalid(on_invalid).to_json_lines(&data[..], &mut json).unwrap();
        assert_eq!(
            (
                json.split(|&byte| byte == b'\n').count() - 1,
                summary.nulled_values,
                summary.bad_records
            ),
            (lines, nulled, skipped)
        );
    }
    let checked = converter.check(&b"12!4#? 67"[..]).unwrap();
    let counts: Vec<_> = checked
        .faults()
        .iter()
        .chain(&checked.notes())
        .map(|count| (count.first.field(), count.times))
        .collect();
    assert_eq!(
        (checked.records, checked.bad_records, counts),
        (5, 3, vec![(Some("A"), 2), (Some("B"), 1), (None, 1), (Some("A"), 1)])
    );
}

#[test]
fn encode_refuses_by_line_and_field() {
    let converter = converter(ORDER, "when=K=B:B");
    let table = [
        (r#"{"K":"AB"}"#, "K (PIC X): the text is too long"),
        (r#"{"KK":"A"}"#, "unknown key `KK` in R; did you mean K?"),
        (r#"{"K":"A","K":"A"}"#, "there twice"),
        (r#"{"K":1}"#, "K: expected a string"),
        (r#"{"T":[{"P":1.25}]}"#, "P (PIC 9V9): the value has digits that would be dropped"),
        (r#"{"T":[{"P":-1}]}"#, "unsigned"),
        (r#"{"T":[{"Q":["a"]}]}"#, "Q: expected 2 elements, and found 1"),
        (r#"{"T":[{},{},{}]}"#, "no more than 2"),
        (r#"{"N":2,"T":[{}]}"#, "both 2 and 1"),
        (r#"{"N":3}"#, "above the table's maximum"),
        (r#"{"K":"A","B":1}"#, "choose another REDEFINES alternative"),
        (r#"{"A":"12","B":13}"#, "disagrees"),
        (r#"{"K":"A"} x"#, "invalid JSON at column 11"),
        (r#"{"K":"\ud800"}"#, "hex escape"),
    ];
    for (line, complaint) in table {
        let error = from_json(&converter, &format!("{{}}\n\n{line}\n")).unwrap_err();
        assert!(error.starts_with("line 3: ") && error.contains(complaint), "{error}");
    }
    let loose = "\u{FEFF} { \"T\" : [ {\"P\": \"0.15e1\"} ] , \"\\u004B\" : \"B\" }\r\n{\"A\":\"12\",\"B\":12}";
    assert_eq!(
        from_json(&converter.clone().framing(Framing::Lines), loose).as_deref(),
        Ok(&b"B115  00\n 012\n"[..])
    );
    assert_eq!(
        from_json(&converter.truncate(true), r#"{"K":"AB","T":[{"P":-12.34}]}"#).as_deref(),
        Ok(&b"A123        "[..])
    );
}

#[test]
fn an_array_leaves_a_count_that_agrees_with_it_as_it_is() {
    let converter = converter(
        "01 R. 05 N PIC 9. 05 SEEN REDEFINES N PIC X. 05 T PIC X OCCURS 2 DEPENDING ON N.",
        "",
    )
    .all_redefines(true);
    assert_eq!(
        from_json(&converter, &to_json(&converter, b"Ax ").unwrap()).as_deref(),
        Ok(&b"Ax "[..])
    );
}

#[test]
fn several_record_types_go_both_ways() {
    let converter = converter(
        "01 H. 05 K PIC X. 05 Y PIC 99. 01 D. 05 K PIC X. 05 T PIC X(3).",
        "when=K=H:H when=K=D:D",
    )
    .framing(Framing::Odo);
    let json = "{\"K\":\"D\",\"T\":\"abc\"}\n{\"K\":\"H\",\"Y\":98}\n";
    assert_eq!(to_json(&converter, b"DabcH98").as_deref(), Ok(json));
    assert_eq!(from_json(&converter, json).as_deref(), Ok(&b"DabcH98"[..]));
    assert_eq!(to_csv(&converter, b"DabcH98").0, "H.K,H.Y,D.K,D.T\n,,D,abc\nH,98,,\n");
    assert!(
        from_json(&converter, "{\"K\":\"D\",\"Y\":1}")
            .unwrap_err()
            .contains("the `when` rules choose D")
    );
}

#[test]
fn threads_keep_output_and_errors_in_file_order() {
    let converter = converter("01 R. 05 N PIC 9(6). 05 FILLER PIC X(94).", "");
    let mut data: Vec<u8> =
        (0..30_000).flat_map(|number| format!("{number:06}{:94}", "").into_bytes()).collect();
    let json: String = (0..30_000).map(|number| format!("{{\"N\":{number}}}\n")).collect();
    let threaded = converter.threads(4);
    assert!(
        to_json(&threaded, &data) == Ok(json.clone())
            && from_json(&threaded, &json).as_ref() == Ok(&data)
    );

    let splits = threaded.splits(std::io::Cursor::new(&data), 1_000_000).unwrap();
    (data[2_000_000], data[2_900_000]) = (b'x', b'x');
    let mut printed = Vec::new();
    assert!(
        threaded
            .to_json_lines(&data[..], &mut printed)
            .unwrap_err()
            .to_string()
            .starts_with("record 20001, byte 2000000")
    );
    assert!(printed.ends_with(b"19999}\n") && json.as_bytes().starts_with(&printed));
    assert_eq!(
        from_json(&threaded, &json.replace("20000", "x").replace("29000", "x"))
            .unwrap_err()
            .split(':')
            .next(),
        Some("line 20001")
    );
    let (last, input) = threaded.split(std::io::Cursor::new(&data), splits[2]).unwrap();
    assert_eq!(last.check(input).unwrap().faults()[0].first.record(), Some(20_001));
}

#[test]
fn rows_give_values_by_path() {
    let row = converter(ORDER, "")
        .framing(Framing::Lines)
        .rows(&b"A0\nA11xabzz"[..])
        .unwrap()
        .nth(1)
        .unwrap()
        .unwrap();
    assert_eq!((row.number, row.offset, row.cells.len()), (2, 3, 6));
    assert_eq!(
        row.get("t[0].q[1]").map(|cell| (cell.offset, cell.value.clone())),
        Some((5, Ok(Value::Text("b".to_owned()))))
    );
    assert_eq!(row.get("T[0].P").unwrap().value.as_ref().unwrap_err().offset(), Some(5));
}

#[test]
fn nothing_of_one_line_reaches_the_next() {
    let converter = converter(
        "01 R. 05 A PIC XX VALUE 'aa'. 05 B REDEFINES A PIC 999. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 3 DEPENDING \
         ON N VALUE 't'.",
        "",
    );
    let lines = [r#"{"T":["x","y","z"],"B":123}"#, r#"{"N":2}"#, r#"{"A":"b"}"#, r#"{"N":3}"#];
    assert_eq!(
        from_json(&converter.framing(Framing::Odo), &lines.join("\n")).unwrap(),
        ["1233xyz", "aa 2tt", "b  0", "aa 3ttt"].concat().as_bytes()
    );
}

#[test]
fn truncate_moves_only_the_text_that_does_not_fit() {
    let layout = layout("01 R. 05 J PIC X(3) JUST. 05 E PIC X/X.", "encoding=ascii");
    let converter = Converter::new(&layout).truncate(true);
    for bytes in ["  A1/2", "A  12 ", " A    "] {
        let json = to_json(&converter, bytes.as_bytes()).unwrap();
        assert_eq!(from_json(&converter, &json).unwrap(), bytes.as_bytes());
    }
    assert_eq!(from_json(&converter, r#"{"J":"ABCD","E":"1234"}"#).unwrap(), b"BCD1/2");
    assert_eq!(from_json(&converter, r#"{"J":"ABCD ","E":"1/23"}"#).unwrap(), b"CD 1/2");
    assert_eq!(from_json(&converter, r#"{"J":"€","E":"€"}"#).unwrap(), b"?  ?  ");
}

#[test]
fn a_combining_accent_joins_its_letter_where_the_page_lacks_it() {
    let encode = |settings| {
        from_json(&Converter::new(&layout("01 R. 05 A PIC X(3).", settings)), r#"{"A":"e\u0301"}"#)
    };
    assert_eq!(encode(""), Ok(vec![0x51, 0x40, 0x40]));
    assert_eq!(encode("encoding=utf-8"), Ok("e\u{301}".into()));
    assert!(encode("encoding=ascii").unwrap_err().contains("U+00E9"));
}
