//! CSV and JSON as people save them.

use crate::support::{amended, layout};
use cobol_layout_convert::{Converter, DecimalMark, Import, OnInvalid};

const FEES: &str = "01 R. 05 PAYER-NAME PIC X(5). 05 FEE PIC S9(6)V99 SIGN LEADING SEPARATE.";
const RECORDS: &[u8] = b"Zo\xEB  +12000000=1+1 -00123450";

fn converter() -> Converter {
    Converter::new(&layout(FEES, "encoding=latin1"))
}

fn from_csv(converter: &Converter, csv: impl AsRef<[u8]>) -> Result<Vec<u8>, String> {
    let mut data = Vec::new();
    Import::new(converter, &mut data)
        .csv(csv.as_ref())
        .map(|_| data)
        .map_err(|error| error.to_string())
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn csv_as_it_is_saved_gives_the_bytes_of_a_clean_one() {
    let clean = "PAYER-NAME,FEE\nZoë,120000.00\n'=1+1,-1234.50\n";
    for csv in [
        clean.as_bytes(),
        format!("\u{FEFF}{}", clean.replace('\n', "\r\n")).as_bytes(),
        &utf16(&clean.replace(',', "\t")),
        b"payer_name;Fee\nZo\xEB;120000,00\n'=1+1;-1.234,5",
        "Fees for May\n\nFEE,Payer Name\n1.2E+05,Zoë\n,\n\n\"(1,234.50)\",'=1+1\n".as_bytes(),
        "sep=;\nPAYER-NAME;FEE;\nZoë;€ 120 000;\n'=1+1;1234,50-;\n".as_bytes(),
    ] {
        assert_eq!(
            from_csv(&converter(), csv).as_deref(),
            Ok(RECORDS),
            "{}",
            String::from_utf8_lossy(csv)
        );
    }
}

#[test]
fn what_is_ambiguous_or_damaged_is_named() {
    let wide = Converter::new(
        &amended("01 R. 05 N PIC 9(16)V999. 05 D PIC 9(8).", "", &["D: DATE YYYYMMDD"]).unwrap(),
    );
    for (csv, reason) in [
        ("N;D\n1.234;\n", "row 2: N: `1.234` is ambiguous"),
        ("N,D\n4.11111E+15,\n", "lost its last digits"),
        ("N,D\n########,\n", "too narrow"),
        ("N,D\n1,01/02/2024\n", "ambiguous"),
        ("N,D\n1,5,2024-01-02\n", "row 2: it has 3 cells"),
        ("N,E\n1,2\n", "E"),
        ("1,2\n", "no header"),
    ] {
        let outcome = from_csv(&wide, csv);
        assert!(outcome.as_ref().is_err_and(|error| error.contains(reason)), "{csv}: {outcome:?}");
    }
    let (converter, mut data) = (converter(), Vec::new());
    Import::new(&converter.decimal_mark(DecimalMark::Comma), &mut data)
        .csv(&b"PAYER-NAME;FEE\nA;1.234\n"[..])
        .unwrap();
    assert_eq!(data, b"A    +00123400");
}

#[test]
fn json_may_be_lines_an_array_or_pretty() {
    let objects =
        [r#"{"PAYER-NAME": "Zoë", "FEE": 1.2e5}"#, r#"{"FEE": "-1234.50", "PAYER-NAME": "=1+1"}"#];
    let pretty = objects
        .map(|object| object.replace('{', "{\n  ").replace(", ", ",\n  ").replace('}', "\n}"));
    let array = format!("[\n{}\n]", pretty.join(",\n"));
    for json in [
        objects.join("\n").as_bytes(),
        pretty.join("\n").as_bytes(),
        format!("[{}]", objects.join(",")).as_bytes(),
        array.as_bytes(),
        &utf16(&array),
    ] {
        let mut data = Vec::new();
        converter().encode(json, &mut data).unwrap();
        assert_eq!(data, RECORDS);
    }
    let refusal =
        |json: &str| converter().encode(json.as_bytes(), std::io::sink()).unwrap_err().to_string();
    assert!(refusal(&array.replace("-1234.50", "x")).starts_with("line 7: FEE"));
    assert!(refusal(array.trim_end_matches(']')).contains("cut short"));
}

#[test]
fn skipped_rows_are_kept_under_their_header() {
    let (mut data, mut rejects) = (Vec::new(), Vec::new());
    let import = Import::new(
        &converter()
            .on_invalid(OnInvalid::Skip)
            .max_rejects(cobol_layout_convert::RejectLimit::Count(2)),
        &mut data,
    )
    .rejects(&mut rejects);
    let summary = import.csv(&b"PAYER-NAME,FEE\nA,1\n\"too\nlong\",2\nB,0.125\n"[..]).unwrap();
    assert_eq!((summary.records, summary.bad_records), (3, 2));
    assert_eq!(
        (&data[..], &rejects[..]),
        (&b"A    +00000100"[..], &b"PAYER-NAME,FEE\n\"too\nlong\",2\nB,0.125\n"[..])
    );
}

#[test]
fn json_lines_and_settings_may_end_their_lines_with_a_bare_cr() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.cpy"), "01 R. 05 N PIC 99.").unwrap();
    std::fs::write(folder.path().join("r.toml"), "copybook = \"r.cpy\"\rencoding = \"ascii\"\r")
        .unwrap();
    let layout =
        cobol_layout_convert::Layout::from_file(folder.path().join("r.toml"), &Default::default())
            .unwrap();
    let encode =
        |rows| crate::support::from_json(&cobol_layout_convert::Converter::new(&layout), rows);
    assert_eq!(encode("{\"N\":1}\r{\"N\":23}\r").unwrap(), b"0123");
    assert!(encode("{\"N\":1}\r{\"N\":2}\r{\"N\":345}\r").unwrap_err().contains("line 3"));
}
