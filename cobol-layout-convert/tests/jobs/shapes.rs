//! Filters, added columns, carried keys, nested records, and several inputs and outputs.

use crate::support::{from_json, ruled, to_json};
use cobol_layout_convert::Framing;
use cobol_layout_convert::{Controls, Converter, Export, Extra, OnInvalid, OutputFormat};
use std::io::Cursor;

const FIRMS: &str = "01 FIRM. 05 K PIC X. 05 FIRM-ID PIC 9. 01 DEPT. 05 K PIC X. 05 DEPT-ID PIC 9.
    01 STAFF. 05 K PIC X. 05 PAY PIC 9. 01 MEMO. 05 K PIC X. 05 NOTE PIC X.";

fn firms() -> Converter {
    Converter::new(&ruled(FIRMS, &["K=F:FIRM", "K=D:DEPT", "K=S:STAFF", "K=M:MEMO"]).unwrap())
}

fn nested() -> Converter {
    firms().nest(["STAFF OF DEPT", "DEPT OF FIRM"])
}

/// Without the quotes, which would only get in the way.
fn rows(converter: &Converter, file: &[u8]) -> String {
    to_json(converter, file).unwrap().replace('"', "").replace('\n', " ")
}

fn csv(converter: &Converter, file: &[u8]) -> String {
    let mut csv = Vec::new();
    converter.to_csv(file, &mut csv).unwrap();
    String::from_utf8(csv).unwrap()
}

#[test]
fn a_filter_reads_only_the_types_that_have_its_fields() {
    assert_eq!(
        rows(&firms().filter("PAY > 4 OR MEMO"), b"F9S5S1M?S?"),
        "{K:S,PAY:5} {K:M,NOTE:?} "
    );
    // What is left out need not be of any type, unless it might have been wanted.
    assert_eq!(rows(&firms().filter("STAFF"), b"?5S5"), "{K:S,PAY:5} ");
    assert!(to_json(&firms().filter("PAY = 5"), b"?5S5").is_err());
    let carrying = firms().carry(["FIRM-ID"]).filter("STAFF AND FIRM-ID = 2");
    assert_eq!(rows(&carrying, b"F1S5F2S6"), "{K:S,PAY:6,FIRM-ID:2} ");
}

#[test]
fn added_columns_say_where_a_record_came_from() {
    let extras = [Extra::Number, Extra::Type, Extra::Offset, Extra::File, Extra::Bytes];
    let converter = firms().with(extras).file_name("ü.dat").filter("DEPT").framing(Framing::Lines);
    assert_eq!(
        rows(&converter, b"F1\nD2\n"),
        "{K:D,DEPT-ID:2,_number:2,_type:DEPT,_offset:3,_file:ü.dat,_bytes:4432} "
    );
    assert_eq!(
        csv(&converter.select(["DEPT-ID"]), b"F1\nD2\n"),
        "DEPT.DEPT-ID,_number,_type,_offset,_file,_bytes\n2,2,DEPT,3,ü.dat,4432\n"
    );
}

#[test]
fn a_root_record_starts_its_carried_values_afresh() {
    let converter = firms().carry(["DEPT-ID", "FIRM-ID"]);
    let expected = "{K:M,NOTE:x,DEPT-ID:null,FIRM-ID:null} {K:F,FIRM-ID:1,DEPT-ID:null} {K:D,DEPT-ID:2,FIRM-ID:1} \
                    {K:S,PAY:3,DEPT-ID:2,FIRM-ID:1} {K:F,FIRM-ID:4,DEPT-ID:null} \
                    {K:S,PAY:5,DEPT-ID:null,FIRM-ID:4} ";
    assert_eq!(rows(&converter, b"MxF1D2S3F4S5"), expected);
    assert_eq!(
        from_json(&converter, &to_json(&converter, b"MxF1D2S3F4S5").unwrap()).unwrap(),
        b"MxF1D2S3F4S5"
    );
}

#[test]
fn children_nest_to_any_depth_and_come_back() {
    let file = b"MxF1D2S3S4D5F6";
    let expected = "{K:M,NOTE:x} \
                    {K:F,FIRM-ID:1,DEPT:[{K:D,DEPT-ID:2,STAFF:[{K:S,PAY:3},{K:S,PAY:4}]},{K:D,DEPT-ID:5,STAFF:\
                    []}]} {K:F,FIRM-ID:6,DEPT:[]} ";
    assert_eq!(rows(&nested(), file), expected);
    assert_eq!(from_json(&nested(), &to_json(&nested(), file).unwrap()).unwrap(), file);
    assert_eq!(
        rows(&nested(), b"F1MxD2"),
        "{K:F,FIRM-ID:1,DEPT:[{K:D,DEPT-ID:2,STAFF:[]}]} {K:M,NOTE:x} "
    );
    assert_eq!(
        csv(&nested().select(["FIRM-ID", "DEPT-ID"]), b"F1D2"),
        "FIRM.FIRM-ID,DEPT\n1,\"[{\"\"DEPT-ID\"\":2}]\"\n"
    );
    for (json, expected) in [
        (r#"{"K":"S"}"#, "this STAFF is in no DEPT"),
        (r#"{"K":"F","DEPT":[{"K":"M"}]}"#, "is no DEPT"),
        (r#"{"K":"F","STAFF":[]}"#, "not their parent"),
    ] {
        assert!(from_json(&nested(), json).unwrap_err().contains(expected), "{json}");
    }
}

#[test]
fn a_child_needs_its_own_parent_and_half_a_family_is_never_written() {
    for (file, place) in [
        (&b"F1D2F3S4"[..], "record 4, byte 6: STAFF: no parent"),
        (b"F1D2F3D4S?", "record 5, byte 9: PAY"),
    ] {
        let mut json = Vec::new();
        let message = nested().to_json_lines(file, &mut json).unwrap_err().to_string();
        assert!(message.starts_with(place), "{message}");
        assert_eq!(json.iter().filter(|&&byte| byte == b'\n').count(), 1);
    }
    assert!(
        to_json(&firms().nest(["DEPT OF FIRM", "FIRM OF DEPT"]), b"")
            .unwrap_err()
            .contains("own ancestor")
    );
}

#[test]
fn outputs_and_rejects_account_for_every_record() {
    let (converter, mut rejects) = (
        nested()
            .on_invalid(OnInvalid::Skip)
            .max_rejects(cobol_layout_convert::RejectLimit::Count(6))
            .framing(Framing::Lines),
        Vec::new(),
    );
    let mut export =
        Export::by_type(&converter, OutputFormat::JsonLines, |name| Ok(Vec::from(name)))
            .rejects(&mut rejects);
    // A bad parent, one that is too long, an orphan and an unknown type.
    export.add("one", &b"F1\nD?\nS1\nD2\nD3!\nS4\n?5\n"[..]).unwrap();
    export.add("two", &b"D6\nMx\n"[..]).unwrap();
    let (summary, outputs) = export.finish().unwrap();
    let outputs: Vec<String> = outputs
        .into_iter()
        .map(|bytes| String::from_utf8(bytes).unwrap().replace('"', ""))
        .collect();
    assert_eq!(
        outputs,
        ["FIRM{K:F,FIRM-ID:1,DEPT:[{K:D,DEPT-ID:2,STAFF:[]}]}\n", "MEMO{K:M,NOTE:x}\n"]
    );
    assert_eq!(
        (summary.records, summary.bad_records, &rejects[..]),
        (9, 6, &b"D?\nS1\nD3!\nS4\n?5\nD6\n"[..])
    );
}

#[test]
fn threads_and_splits_change_nothing() {
    let (mut random, mut file) = (fastrand::Rng::with_seed(7), b"MxF0D0".to_vec());
    for _ in 0..40_000 {
        file.extend(
            *random
                .choice([&b"F1D2"[..], b"D3", b"D4", b"S5", b"S6", b"S7", b"S?", b"Mx"].iter())
                .unwrap(),
        );
    }
    for converter in
        [nested(), firms().carry(["FIRM-ID", "DEPT-ID"]), firms().filter("NOT LAST AND NOT FIRST")]
    {
        let converter = converter.with([Extra::Number, Extra::Offset]).on_invalid(OnInvalid::Skip);
        let whole = to_json(&converter, &file).unwrap();
        assert!(whole == to_json(&converter.clone().threads(3), &file).unwrap());
        let (splits, mut joined) =
            (converter.splits(Cursor::new(&file), 5000).unwrap(), Vec::new());
        for &split in &splits {
            let (part, input) = converter.split(Cursor::new(&file), split).unwrap();
            part.to_json_lines(input, &mut joined).unwrap();
        }
        assert!(splits.len() > 10 && joined == whole.as_bytes());
    }
}

#[test]
fn control_characters_can_become_spaces() {
    let converter =
        Converter::new(&ruled("01 R. 05 A PIC X(5).", &[]).unwrap()).controls(Controls::Space);
    assert_eq!(rows(&converter, b"\0A\tB\x7F"), "{A: A B} ");
    assert_eq!(csv(&converter, b"A\0B\n "), "A\nA B\n");
}

#[test]
fn rows_of_a_table_escape_guard_and_null_as_any_others_do() {
    let copybook = "01 BILL. 05 N PIC 9. 05 ITEM OCCURS 2. 10 NAME PIC XX. 10 COST PIC 9.";
    let converter = Converter::new(&ruled(copybook, &[]).unwrap()).table("ITEM");
    let file = [&b"1ab1a,2".repeat(99)[..], b"2=A \"x?"].concat();
    let nulling = converter.clone().on_invalid(OnInvalid::Null);

    let text = csv(&nulling, &file);
    assert!(text.starts_with("_number,_index,NAME,COST\n1,1,ab,1\n1,2,\"a,\",2\n"), "{text}");
    assert!(text.ends_with("99,2,\"a,\",2\n100,1,=A,\n100,2,\"\"\"x\",\n"), "{text}");
    let text = to_json(&nulling, &file).unwrap();
    let last = r#"{"_number":100,"_index":2,"NAME":"\"x","COST":null}"#;
    assert_eq!((text.lines().count(), text.lines().last()), (200, Some(last)));

    // A bad occurrence takes its record's other rows with it.
    let text = csv(&converter.on_invalid(OnInvalid::Skip), &file);
    assert!(text.ends_with("99,1,ab,1\n99,2,\"a,\",2\n"), "{text}");
}
