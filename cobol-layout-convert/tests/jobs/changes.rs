//! What a job drops, invents or alters is counted, and `strict` refuses it.

use crate::support::{amended, hex, layout, ruled};
use cobol_layout_convert::{
    Controls, Converter, Error, Import, Layout, Nulls, OnInvalid, Rewriter, Rounding, Summary,
};

const FEE: &str = "01 FEE. 05 TAG PIC XX. 05 DUE PIC S9(3)V99 COMP-3.";

/// Each change as `kind FIELD count@first`.
fn listed(summary: &Summary) -> String {
    let changes = summary.changes().into_iter().map(|change| {
        let field = change.field.unwrap_or_else(|| "-".to_owned());
        format!("{} {field} {}@{}", change.kind, change.count, change.first_record)
    });
    changes.collect::<Vec<_>>().join(", ")
}

fn encoded(converter: &Converter, rows: &str) -> Result<(Vec<u8>, String), Error> {
    let mut file = Vec::new();
    let import = Import::new(converter, &mut file);
    let summary = if rows.starts_with('{') {
        import.json(rows.as_bytes())
    } else {
        import.csv(rows.as_bytes())
    }?;
    Ok((file, listed(&summary)))
}

fn rewritten(
    converter: &Converter,
    target: &Layout,
    data: &[u8],
) -> Result<(Vec<u8>, String), Error> {
    let mut file = Vec::new();
    let summary = Rewriter::new(converter, target)?.rewrite(data, &mut file)?;
    Ok((file, listed(&summary)))
}

fn ascii(text: &str) -> Converter {
    Converter::new(&layout(text, "encoding=ascii"))
}

#[test]
fn a_null_is_blank_zero_or_refused() {
    let (fee, rows) = (ascii(FEE), "TAG,DUE\nA,1\nB,\nC,n/a\n");
    assert!(matches!(encoded(&fee, rows), Err(Error::Row { row: 3, .. })));
    let (file, changes) = encoded(&fee.clone().nulls(Nulls::Blank), rows).unwrap();
    assert_eq!((&file[7..10], &*changes), (&b"   "[..], "blanked DUE 2@2"));
    let (file, changes) = encoded(&fee.clone().nulls(Nulls::Zero).strict(true), rows).unwrap();
    assert_eq!((file[7..10].to_vec(), &*changes), (hex("00000C"), "defaulted DUE 2@2"));
    assert!(encoded(&fee.clone().nulls(Nulls::Blank).strict(true), rows).is_ok());
    assert!(matches!(
        encoded(&fee.clone().nulls(Nulls::Error), rows),
        Err(Error::Row { row: 3, .. })
    ));
    let refusal = encoded(&ascii(&FEE.replace("COMP-3", "")).strict(true), rows).unwrap_err();
    assert!(
        matches!(&refusal, Error::Altered { record: 2, field: Some(field), .. } if field == "DUE"),
        "{refusal}"
    );
}

#[test]
fn a_null_count_of_days_is_stored_as_a_null_number_is() {
    let dated = |form: &str| {
        let amendment = format!("DUE: DATE {form}");
        amended("01 R. 05 TAG PIC X. 05 DUE PIC S9(7) COMP-3.", "encoding=ascii", &[&amendment])
            .unwrap()
    };
    let (days, calendar) = (dated("DAYS FROM 1950-01-01"), dated("YYYYDDD"));
    let (spaces, zero) = (hex("41 20202020"), hex("41 0000000C"));
    type Settings = fn(Converter) -> Converter;
    let jobs: [&dyn Fn(Settings) -> _; 3] = [
        &|settings| encoded(&settings(Converter::new(&days)), "TAG,DUE\nA,\n"),
        &|settings| encoded(&settings(Converter::new(&days)), r#"{"TAG":"A","DUE":null}"#),
        &|settings| rewritten(&settings(Converter::new(&calendar)), &days, &zero),
    ];
    for job in jobs {
        assert!(job(|plain| plain).is_err());
        assert_eq!(
            job(|plain| plain.nulls(Nulls::Blank)).unwrap(),
            (spaces.clone(), "blanked DUE 1@1".to_owned())
        );
        let zeroed = job(|plain| plain.nulls(Nulls::Zero)).unwrap();
        assert_eq!(zeroed, (zero.clone(), "defaulted DUE 1@1".to_owned()));
        assert!(job(|plain| plain.nulls(Nulls::Error)).is_err());
        assert!(job(|plain| plain.strict(true)).is_err());
    }
    // In a calendar's digits, zeros are null and a sound number.
    let strict = Converter::new(&calendar).strict(true);
    assert_eq!(encoded(&strict, "TAG,DUE\nA,\n").unwrap(), (zero, String::new()));
}

#[test]
fn rounding_touches_only_decimals_and_cutting_is_counted() {
    let rounding = ascii(FEE).round(Rounding::NearestEven).strict(true);
    let (file, changes) =
        encoded(&rounding, "TAG,DUE\nA,0.1250\nB,0.30000000000000004\nC,2\n").unwrap();
    assert_eq!((file, &*changes), (hex("4120 00012C 4220 00030C 4320 00200C"), "rounded DUE 2@1"));
    for large in ["1020.00", "999.9951"] {
        let refusal = encoded(&rounding, &format!("TAG,DUE\nA,{large}\n")).unwrap_err().to_string();
        assert!(refusal.contains(&format!("too large (given {large})")), "{refusal}");
    }
    let (file, changes) = encoded(&rounding.truncate(true), "TAG,DUE\nABC,1020.0051\n").unwrap();
    assert_eq!((file, &*changes), (hex("4142 02001C"), "truncated TAG 1@1, truncated DUE 1@1"));
    let advice = encoded(&ascii(FEE), "TAG,DUE\nA,0.30000000000000004\n").unwrap_err().to_string();
    assert!(advice.contains("round = ") && !advice.contains("truncate"), "{advice}");
}

#[test]
fn a_missing_column_is_counted_unless_its_field_is_worked_out_or_not_there() {
    let text = "01 R. 05 K PIC X. 05 A. 10 ZIP PIC 9. 05 B REDEFINES A. 10 ZIP PIC X.
        05 V PIC 9. 05 I PIC X. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 2 DEPENDING ON N.";
    let converter = Converter::new(
        &amended(text, "encoding=ascii when=K=B:B", &["V: NULL WHEN I = '?'"]).unwrap(),
    )
    .defaults(["*"]);
    for (rows, expected) in [
        (r#"{"K":"A","A":{"ZIP":1},"V":null,"T":["x"]}"#, ""),
        (r#"{"K":"B","B":{"ZIP":"z"},"V":1,"T":[]}"#, ""),
        (r#"{"K":"B","V":1,"T":[]}"#, "defaulted ZIP OF B 1@1"),
        (
            r#"{"K":"A","A":{},"T":[]} {"K":"A","A":{"ZIP":1},"T":[]}"#,
            "defaulted V 2@1, defaulted ZIP OF A 1@1",
        ),
        ("K,A.ZIP,V,N\nA,1,1,0\nA,1,1,1\n", "defaulted T 1@2"),
        ("K,A.ZIP,V\nA,1,1\n", "defaulted T 1@1"),
        (
            "K,A.ZIP,V,N,T[0]\nA,1,1,1,x\nA,1,1,2,x\nB,,1,0,\n",
            "defaulted ZIP OF B 1@3, defaulted T 1@2",
        ),
    ] {
        assert_eq!(
            encoded(&converter, &rows.replace("} {", "}\n{")).unwrap().1,
            expected,
            "{rows}"
        );
    }
}

#[test]
fn columns_and_rows_that_give_nothing_are_counted() {
    let ignoring = ascii(FEE).ignore(["remarks"]).strict(true);
    for rows in ["TAG,Remarks,DUE\nA,late,1\n", r#"{"TAG":"A","Remarks":{"a":[1]},"DUE":1}"#] {
        assert_eq!(
            encoded(&ignoring, rows).unwrap(),
            (hex("4120 00100C"), "dropped remarks 1@1".to_owned())
        );
    }
    let rows = "KIND\nSALE\nKIND\nMEMO\n";
    let kinds = ascii("01 R. 05 KIND PIC X(4).");
    assert!(encoded(&kinds, rows).unwrap_err().to_string().contains("equals the header"));
    let (fee, rows) = (ascii(FEE), "TAG,DUE\nA,1\nTAG,DUE\n");
    assert_eq!(encoded(&fee, rows).unwrap(), (hex("4120 00100C"), "dropped - 1@2".to_owned()));
    assert!(encoded(&fee.strict(true), rows).is_err());
}

#[test]
fn convert_counts_nulls_skips_guards_and_controls() {
    let (notes, data) = (ascii("01 R. 05 NOTE PIC XXX. 05 N PIC 9."), &b"=A11a\0b2ok x"[..]);
    let run = |converter: Converter| converter.to_csv(data, Vec::new());
    let nulling = notes.clone().on_invalid(OnInvalid::Null);
    assert!(matches!(run(nulling.clone()), Err(Error::Altered { record: 2, .. })));
    assert_eq!(
        listed(&run(nulling.controls(Controls::Keep)).unwrap()),
        "nulled N 1@3, guarded NOTE 1@1"
    );
    let asked = notes.on_invalid(OnInvalid::Skip).controls(Controls::Space).strict(true);
    assert!(matches!(run(asked.clone()), Err(Error::Altered { record: 1, .. })));
    assert_eq!(listed(&run(asked.raw_text(true)).unwrap()), "dropped - 1@3, respelt NOTE 1@2");
}

#[test]
fn rewrite_counts_what_it_cuts_drops_and_adds() {
    let old = ascii("01 R. 05 A PIC 99V9. 05 GONE PIC X. 05 B PIC XX. 05 C PIC 9.");
    let new =
        layout("01 R. 05 A PIC 99. 05 B PIC X. 05 C PIC 9. 05 FRESH PIC 9.", "encoding=ascii");
    let asked =
        old.round(Rounding::NearestAwayFromZero).truncate(true).nulls(Nulls::Zero).ignore(["GONE"]);
    let (file, changes) = rewritten(&asked, &new, b"010xa 1015xbc ").unwrap();
    assert_eq!(file, b"01a1002b00");
    assert_eq!(
        changes,
        "defaulted FRESH 2@1, defaulted C 1@2, truncated B 1@2, rounded A 1@2, dropped GONE 2@1"
    );
    assert!(matches!(rewritten(&asked.strict(true), &new, b"010xa 1"), Err(Error::Altered { .. })));
}

#[test]
fn a_field_whose_bytes_stay_is_not_called_dropped() {
    let text = |last: &str| {
        format!(
            "01 R. 05 K PIC X. 05 BODY PIC XX. 05 G REDEFINES BODY. 10 WHO PIC X. 10 {last} PIC X."
        )
    };
    let rewriter =
        Rewriter::new(&ascii(&text("SECRET")), &layout(&text("FILLER"), "encoding=ascii")).unwrap();
    let summary = rewriter.rewrite(&b"Gws"[..], Vec::new()).unwrap();
    assert!(
        rewriter.dropped().is_empty() && summary.remarks[0].contains("SECRET, but its bytes stay")
    );
    let [old, new] = ["SECRET", "FILLER"].map(|last| ruled(&text(last), &["K=G:G"]).unwrap());
    let (file, changes) = rewritten(&Converter::new(&old), &new, b"BxyGws").unwrap();
    assert_eq!((&file[..], &*changes), (&b"BxyGw "[..], "dropped SECRET 1@2"));
}

#[test]
fn rewrite_spells_signs_as_the_new_dialect_reads_them() {
    let old = layout("01 R. 05 N PIC S99.", "encoding=latin1");
    let new =
        old.with_options(&old.options().changed([("dialect", "micro-focus")]).unwrap()).unwrap();
    // `{` is +0, `A` is +1 and `R` is -9, which Micro Focus writes as `y`. What is no number stays as it is.
    let (file, changes) = rewritten(&Converter::new(&old), &new, b"1{1A1R12x?").unwrap();
    assert_eq!((&file[..], &*changes), (&b"10111y12x?"[..], "respelt N 3@1"));
}

#[test]
fn a_short_record_grows_with_its_text() {
    for (framing, old, new) in [
        ("lines", &b"M\xFCller\nJo\n"[..], "Müller\nJo\n".as_bytes()),
        ("rdw", b"\0\x07\0\0Ko\xDF", b"\0\x08\0\0Ko\xC3\x9F"),
    ] {
        let [from, to] = ["latin1", "utf-8"].map(|page| {
            layout("01 R. 05 WHO PIC X(9).", &format!("encoding={page} framing={framing}"))
        });
        assert_eq!(rewritten(&Converter::new(&from), &to, old).unwrap().0, new);
    }
}

#[test]
fn a_timestamp_becomes_a_date_only_by_truncation() {
    let old = amended("01 R. 05 AT PIC X(26).", "encoding=ascii", &["AT: TIMESTAMP"]).unwrap();
    let new = amended("01 R. 05 AT PIC 9(8).", "encoding=ascii", &["AT: DATE YYYYMMDD"]).unwrap();
    let data = b"2024-02-29-13.05.00.000001";
    assert!(rewritten(&Converter::new(&old), &new, data).is_err());
    let (file, changes) = rewritten(&Converter::new(&old).truncate(true), &new, data).unwrap();
    assert_eq!((&file[..], &*changes), (&b"20240229"[..], "truncated AT 1@1"));
}

#[test]
fn a_ruled_set_inside_another_is_rewritten() {
    let text = "01 R. 05 K PIC X. 05 A PIC XXX. 05 B REDEFINES A. 10 J PIC X. 10 T PIC XX. 10 P REDEFINES T PIC \
                S999 COMP-3.";
    let [old, new] = ["ascii", "cp037"]
        .map(|page| layout(text, &format!("encoding={page} when=K=B:B when=J=P:P")));
    let (file, _) = rewritten(&Converter::new(&old), &new, b"BP\x12\x3DBTokAxyz").unwrap();
    assert_eq!(file, hex("C2D7 123D C2E3 9692 C1A7A8A9"));
}

#[test]
fn encode_takes_back_what_convert_gives() {
    let blank =
        amended("01 R. 05 N PIC 99. 05 I PIC X.", "encoding=ascii", &["N: NULL WHEN I = '?'"])
            .unwrap();
    assert_eq!(encoded(&Converter::new(&blank), r#"{"N":null,"I":"Y"}"#).unwrap().0, b"  Y");
    let text = "01 HEAD. 05 V PIC X. 01 BODY. 05 V PIC XX. 01 TAIL. 05 V PIC XXX JUSTIFIED.";
    let by_place = ruled(text, &["FIRST THEN HEAD", "LAST THEN TAIL", "OTHER THEN BODY"]).unwrap();
    let converter = Converter::new(&by_place).framing(cobol_layout_convert::Framing::Odo);
    let rows: String =
        ["a", "b", "c", "d"].map(|value| format!("{{\"V\":\"{value}\"}}\n")).concat();
    assert_eq!(encoded(&converter, &rows).unwrap().0, b"ab c d  ");
}
