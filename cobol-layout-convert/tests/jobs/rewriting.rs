//! Records to records. The expected bytes follow from the code pages and the storage rules.

use crate::support::{amended, hex, layout, ruled};
use cobol_layout_convert::{Converter, Layout, OnInvalid, Rewriter};

/// Changes written as `dialect=gnucobol framing=lines`.
fn under(layout: &Layout, changes: &str) -> Layout {
    let changes = changes.split_whitespace().map(|change| change.split_once('=').unwrap());
    layout.with_options(&layout.options().changed(changes).unwrap()).unwrap()
}

fn run(converter: &Converter, target: &Layout, data: &[u8]) -> Result<Vec<u8>, String> {
    let mut output = Vec::new();
    let outcome =
        Rewriter::new(converter, target).and_then(|rewriter| rewriter.rewrite(data, &mut output));
    outcome.map(|_| output).map_err(|error| error.to_string())
}

fn rewrite(source: &Layout, target: &Layout, data: &[u8]) -> Result<Vec<u8>, String> {
    run(&Converter::new(source), target, data)
}

/// One copybook into another, in ASCII.
fn follow(old: &str, new: &str, data: &str) -> Result<String, String> {
    let [old, new] =
        [old, new].map(|items| layout(&format!("01 R. {items}"), "encoding=ascii framing=lines"));
    rewrite(&old, &new, data.as_bytes()).map(|data| String::from_utf8(data).unwrap())
}

/// With leave to drop a field.
fn follow_without(gone: &str, old: &str, new: &str, data: &str) -> Result<String, String> {
    assert_refused(follow(old, new, data), "rename");
    let [old, new] =
        [old, new].map(|items| layout(&format!("01 R. {items}"), "encoding=ascii framing=lines"));
    run(&Converter::new(&old).ignore([gone]), &new, data.as_bytes())
        .map(|data| String::from_utf8(data).unwrap())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, String>, reason: &str) {
    assert!(outcome.as_ref().is_err_and(|error| error.contains(reason)), "{outcome:?}");
}

#[test]
fn each_usage_is_rehosted_and_comes_back() {
    for (clauses, ibm, gnucobol) in [
        ("PIC X(4)", "C1 51 00 40", "41 E9 00 20"),
        ("PIC XX", "FF FF", "FF FF"),
        ("PIC S999", "F1 F2 D3", "31 32 73"),
        ("PIC S999", "F0 F0 D0", "30 30 70"),
        ("PIC S999", "40 40 C7", "20 20 37"),
        ("PIC S999", "40 40 40", "20 20 20"),
        ("PIC 999", "00 00 00", "00 00 00"),
        ("PIC S99 SIGN LEADING", "D4 F2", "74 32"),
        ("PIC S99 SIGN TRAILING SEPARATE", "F4 F2 60", "34 32 2D"),
        ("PIC S9(3) COMP-3", "40 4F", "40 4F"),
        ("PIC S9(3) COMP-3", "00 0D", "00 0D"),
        ("PIC S9(3) COMP-3", "40 40", "20 20"),
        ("PIC S99 COMP", "FF FE", "FE"),
        ("PIC S9(4) COMP", "40 C1", "40 C1"),
        ("PIC S9(9) COMP-5", "00 00 01 02", "02 01 00 00"),
        ("COMP-1", "41 18 00 00", "00 00 C0 3F"),
        ("COMP-2", "40 19 99 99 99 99 99 9A", "9A 99 99 99 99 99 B9 3F"),
        ("PIC $Z9.99CR", "5B 40 F1 4B F5 F0 C3 D9", "24 20 31 2E 35 30 43 52"),
    ] {
        let source = layout(&format!("01 R. 05 A {clauses}. 05 FILLER PIC XX."), "");
        let (target, ibm, gnucobol) = (
            under(&source, "dialect=gnucobol"),
            hex(&format!("{ibm} F0 00")),
            hex(&format!("{gnucobol} 30 00")),
        );
        assert_eq!(rewrite(&source, &target, &ibm).as_ref(), Ok(&gnucobol), "{clauses}");
        assert_eq!(rewrite(&target, &source, &gnucobol), Ok(ibm), "{clauses}");
    }
}

#[test]
fn with_nothing_to_change_even_line_ends_and_bad_digits_stay() {
    let source = layout("01 R. 05 A PIC 99. 05 B PIC XX.", "encoding=ascii framing=lines");
    let data = b"\xEF\xBB\xBF1x\r\n22ab   \n33\x1A";
    assert_eq!(rewrite(&source, &source, data).unwrap(), data);
    assert_refused(rewrite(&source, &source, b"1122\n3"), "record 2");
}

#[test]
fn what_lies_around_the_items_is_carried_as_text() {
    let text =
        "01 R. 05 N PIC 9. 05 S PIC S9(4) COMP SYNC. 05 T PIC X OCCURS 0 TO 2 DEPENDING ON N.";
    let source = layout(text, "skip_bytes=2 skip_end_bytes=1 record_prefix=1 lrecl=8");
    let data = hex("C8 C4  D7 F1 E2 00 C1 C1 E4 E7  E3");
    assert_eq!(
        rewrite(&source, &under(&source, "encoding=latin1"), &data).unwrap(),
        b"HDP1S\x00\xC1AUXT"
    );
    let bare = under(
        &source,
        "encoding=latin1 lrecl= skip_bytes= skip_end_bytes= record_prefix= framing=rdw",
    );
    assert_refused(rewrite(&source, &bare, &data), "beyond its copybook");
    assert_eq!(
        run(&Converter::new(&source).truncate(true), &bare, &data).unwrap(),
        b"\0\x09\0\x001S\x00\xC1A"
    );
}

#[test]
fn a_byte_that_would_end_a_line_or_be_lost_is_refused() {
    let source = layout("01 R. 05 A PIC XX.", "encoding=latin1 framing=lines");
    assert_refused(rewrite(&source, &under(&source, "encoding=cp037"), b"ok\na\x85\n"), "record 2");
    assert_refused(rewrite(&source, &under(&source, "encoding=ascii"), b"\xE9a\n"), "U+00E9");
    assert_refused(rewrite(&source, &under(&source, "encoding=utf-8"), b"\xE9a\n"), "too long");
    assert_eq!(
        rewrite(&source, &under(&source, "encoding=utf-8"), b"\xE9 \n").unwrap(),
        "é\n".as_bytes()
    );
    assert_refused(
        rewrite(&source, &under(&source, "encoding=cp037"), b"\x9F\x9F\n"),
        "HIGH-VALUES",
    );
}

#[test]
fn an_unusual_sign_is_kept_or_refused_or_respelt_as_asked() {
    let source = layout("01 R. 05 A PIC S99.", "");
    assert_eq!(
        rewrite(&source, &under(&source, "encoding=cp273"), &hex("F1 C0 F1 A2")),
        Ok(hex("F1 C0 F1 A2"))
    );
    assert_eq!(
        rewrite(&source, &under(&source, "encoding=ascii sign=ebcdic"), &hex("F1 F2 F1 C2"))
            .unwrap(),
        b"121B"
    );
    assert_refused(
        rewrite(&source, &under(&source, "encoding=ascii"), &hex("F1 F2")),
        "would not come back",
    );
    let (rewriter, mut output) = (
        Rewriter::new(&Converter::new(&source), &under(&source, "dialect=gnucobol")).unwrap(),
        Vec::new(),
    );
    let summary = rewriter.rewrite(&hex("F1 F2 F1 C2 F1 B2")[..], &mut output).unwrap();
    assert_eq!((&output[..], summary.notes()[0].times), (&b"12121r"[..], 2));
}

#[test]
fn alternatives_that_differ_need_a_rule() {
    let text = "01 R. 05 K PIC X. 05 T PIC XX. 05 P REDEFINES T PIC S999 COMP-3. 05 Z REDEFINES T PIC S99.";
    let data = hex("E3 C1 C2  D7 12 3D  E9 F1 D2");
    let rehost = |settings: &str| {
        rewrite(&layout(text, settings), &under(&layout(text, settings), "dialect=gnucobol"), &data)
    };
    assert_refused(rehost(""), "T (PIC XX) and P (PIC S999 COMP-3) share their bytes");
    assert_refused(rehost("when=K=P:P"), "no `when` rule matches");
    assert_eq!(rehost("when=K=P:P when=K=Z:Z").unwrap(), b"TABP\x12\x3DZ1r");

    let dates = layout("01 R. 05 D PIC 9(4). 05 FILLER REDEFINES D. 10 M PIC 99. 10 Y PIC XX.", "");
    assert_eq!(
        rewrite(&dates, &under(&dates, "dialect=gnucobol"), &hex("F1 F2 D5 C1")).unwrap(),
        b"12NA"
    );
    let records = layout("01 A PIC XX. 01 B PIC S9(5) COMP-3.", "");
    assert_refused(
        rewrite(&records, &under(&records, "dialect=gnucobol"), &[]),
        "`when` or `record`",
    );
}

#[test]
fn items_match_by_name_wherever_they_are() {
    let old = "05 A PIC XX. 05 HOME. 10 ZIP PIC 99. 05 WORK. 10 ZIP PIC 99. 05 GONE PIC X. 05 FILLER PIC XXX.";
    let new = "05 WORK. 10 ZIP PIC 9(3)V9. 05 G. 10 A PIC XXX. 05 HOME. 10 ZIP PIC X(3). 05 N PIC X VALUE '*'.";
    assert_eq!(follow_without("GONE", old, new, "ab0734gxyz\n").unwrap(), "0340ab 07 *\n");
    let [old, new] = [old, new].map(|items| layout(&format!("01 R. {items}"), ""));
    assert_eq!(Rewriter::new(&Converter::new(&old), &new).unwrap().dropped(), ["GONE"]);
    assert_eq!(
        follow(
            "05 A PIC X. 05 FILLER PIC XXX.",
            "05 A PIC X. 05 B PIC 9. 05 FILLER PIC XX.",
            "a yz\n"
        )
        .unwrap(),
        "a0yz\n"
    );
    assert_eq!(
        follow("05 D PIC 9(4).", "05 B PIC X. 05 D. 10 M PIC 99. 10 Y PIC 99.", "1224\n").unwrap(),
        " 1224\n"
    );
    assert_refused(follow("05 A PIC X.", "05 A PIC X OCCURS 2.", ""), "not in the same tables");
    assert_refused(
        follow("05 A PIC X. 05 B PIC X.", "05 A PIC X. 05 B REDEFINES A PIC X.", ""),
        "share their bytes",
    );
}

#[test]
fn a_value_that_would_change_needs_truncate() {
    for (old, new, data, reason, cut) in [
        ("9(3)", "99", "123", "too large", "23"),
        ("9V99", "9V9", "125", "dropped", "12"),
        ("S9", "9", "u", "negative", "5"),
        ("X(3)", "XX", "abc", "too long", "ab"),
        ("X(3) JUST", "XX JUST", "abc", "too long", "bc"),
        ("X OCCURS 3", "X OCCURS 2", "abc", "occurrence 3 is in use", "ab"),
    ] {
        let [old, new] = [old, new]
            .map(|clauses| layout(&format!("01 R. 05 A PIC {clauses}."), "encoding=ascii"));
        assert_refused(rewrite(&old, &new, data.as_bytes()), reason);
        assert_eq!(
            run(&Converter::new(&old).truncate(true), &new, data.as_bytes()).unwrap(),
            cut.as_bytes()
        );
    }
    assert_eq!(follow("05 A PIC X OCCURS 3.", "05 A PIC X OCCURS 2.", "ab \n").unwrap(), "ab\n");
}

#[test]
fn counts_follow_their_tables() {
    let old = "05 N PIC 9. 05 T OCCURS 0 TO 3 DEPENDING ON N. 10 A PIC 9. 05 Z PIC X.";
    let new = "05 M PIC 99. 05 ROWS OCCURS 0 TO 2 DEPENDING ON M. 10 A PIC 99. 10 B PIC X VALUE '/'. 05 Z PIC X.";
    assert_eq!(follow_without("N", old, new, "278z\n0y\n").unwrap(), "0207/08/z\n00y\n");
    assert_refused(follow(old, new, "3789z\n"), "occurrence 3");
    assert_refused(follow(old, "05 N PIC 9. 05 Z PIC 9.", "17z\n"), "record 1, byte 2: Z");
    assert_refused(
        follow(
            "05 N PIC 9. 05 A PIC X OCCURS 2.",
            "05 N PIC 9. 05 A PIC X OCCURS 0 TO 2 DEPENDING ON N.",
            "1ab\n",
        ),
        "2 were given",
    );
}

#[test]
fn a_record_must_keep_its_type_and_its_nulls() {
    let old =
        ruled("01 A. 05 K PIC X. 05 V PIC 9. 01 B. 05 L PIC X. 05 W PIC X.", &["K=a:A", "K=b:B"])
            .unwrap();
    let swapped = under(&old, "when=K=b:A when=K=a:B");
    assert_refused(
        run(&Converter::new(&old).on_invalid(OnInvalid::Null), &swapped, b"a1"),
        "another record type",
    );

    let old =
        amended("01 R. 05 F PIC X. 05 V PIC 99.", "encoding=ascii", &["V: NULL WHEN F = '?'"])
            .unwrap();
    assert_eq!(
        rewrite(&old, &under(&old, "encoding=cp037"), b"?xy 12"),
        Ok(hex("6F A7 A8 40 F1 F2"))
    );
    assert_eq!(
        rewrite(&old, &layout("01 R. 05 V PIC 999.", "encoding=ascii"), b"?00 12").unwrap(),
        b"   012"
    );
}

#[test]
fn dates_and_varchars_keep_their_values() {
    let text = "01 R. 05 D PIC 9(8). 05 V. 49 L PIC S9(4) COMP. 49 T PIC X(3).";
    let old = amended(text, "encoding=ascii", &["D: DATE YYYYMMDD", "V: VARCHAR"]).unwrap();
    let new =
        amended(text, "encoding=ascii binary=little", &["D: DATE DDMMYYYY", "V: VARCHAR UNPADDED"])
            .unwrap();
    assert_eq!(
        rewrite(&old, &under(&new, "framing=odo"), b"20240229\0\x02a c").unwrap(),
        b"29022024\x02\0a "
    );
}

#[test]
fn bad_records_stop_it_or_are_blanked_or_set_aside() {
    let source = layout("01 R. 05 A PIC 99.", "encoding=ascii");
    let (target, converter) =
        (under(&source, "encoding=cp037"), Converter::new(&source).threads(2));
    assert_refused(
        run(&converter, &target, b"121?34"),
        "record 2, byte 2: A (PIC 99): invalid digit",
    );
    let nulling = converter.clone().on_invalid(OnInvalid::Null);
    assert_eq!(run(&nulling, &target, b"121?34"), Ok(hex("F1F2 F16F F3F4")));
    assert_eq!(
        run(&nulling, &layout("01 R. 05 A PIC 999.", ""), b"121?34"),
        Ok(hex("F0F1F2 404040 F0F3F4"))
    );
    // An EBCDIC p is no digit, but an ASCII one would be a minus zero.
    let signed = layout("01 R. 05 A PIC S99.", "");
    let nulling = Converter::new(&signed).on_invalid(OnInvalid::Null);
    assert_eq!(run(&nulling, &under(&signed, "encoding=latin1"), b"\xF1\x97"), Ok(b"  ".to_vec()));
    let (mut output, mut rejects) = (Vec::new(), Vec::new());
    let rewriter = Rewriter::new(&converter.on_invalid(OnInvalid::Skip), &target).unwrap();
    let summary = rewriter.rewrite_with_rejects(&b"121?34"[..], &mut output, &mut rejects).unwrap();
    assert_eq!(
        (output, &rejects[..], summary.records, summary.bad_records),
        (hex("F1F2 F3F4"), &b"1?"[..], 3, 1)
    );
}
