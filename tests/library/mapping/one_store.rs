//! The derive, `Deserialize`, `encode` and `rewrite` store a value as the same bytes, and refuse the same values.

use crate::support::{amended, from_json, hex};
use cobol_layout::{Copybook, Date, Decimal, Timestamp};
use cobol_layout_convert::{Converter, Layout, Rewriter};

/// The bytes that a writer gives, or `None` if it refuses the value.
type BytesIfStored = Option<Vec<u8>>;

/// Has `value` in a field that takes any of its kind, and rewrites that into the field under test.
fn by_rewrite(source: (&str, &[&str]), json: &str, target: &Layout) -> BytesIfStored {
    let source = Converter::new(
        &amended(&format!("01 R. 05 V {}.", source.0), "encoding=utf-8", source.1).unwrap(),
    );
    let (data, mut file) = (from_json(&source, json).unwrap(), Vec::new());
    Rewriter::new(&source, target).unwrap().rewrite(&data[..], &mut file).ok().map(|_| file)
}

/// Each case is a JSON value, and the bytes that COBOL has for it in hex, or nothing if it does not fit.
macro_rules! agree {
    (
        $text:literal $(, field = $field:literal)?; $type:ty, from $source:expr;
        $($json:literal => $bytes:literal),+ $(,)?
    ) => {{
        cobol_layout::copybook!(text = $text, $(field = $field,)? derive(Deserialize));
        #[derive(Copybook, serde::Deserialize)]
        #[copybook(text = $text $(, field = $field)?)]
        #[serde(rename_all = "UPPERCASE")]
        struct Derived {
            v: $type,
        }
        let layout = amended($text, "", &[$($field)?]).unwrap();
        $(
            let json = concat!("{\"V\":", $json, "}");
            let expected: BytesIfStored = (!$bytes.is_empty()).then(|| hex($bytes));
            assert_eq!(from_json(&Converter::new(&layout), json).ok(), expected, "encode {json}");
            assert_eq!(by_rewrite($source, json, &layout), expected, "rewrite {json}");
            let deserialized = serde_json::from_str::<R>(json).ok().map(|record| record.as_bytes().to_vec());
            assert_eq!(deserialized, expected, "Deserialize {json}");
            // Its type may be unable to hold the value, which is a refusal too, or unable to spell it.
            if let Ok(derived) = serde_json::from_str::<Derived>(json) {
                assert_eq!(derived.encode().ok(), expected, "derive {json}");
            }
        )+
    }};
}

const ANY_NUMBER: (&str, &[&str]) = ("PIC S9(25)V9(6)", &[]);
const ANY_TEXT: (&str, &[&str]) = ("PIC X(20)", &[]);
const ANY_MOMENT: (&str, &[&str]) = ("PIC X(26)", &["V: TIMESTAMP"]);

#[test]
fn numbers() {
    agree!("01 R. 05 V PIC S9(3)V99 COMP-3."; Option<Decimal<2>>, from ANY_NUMBER;
        "-1.25" => "00125D", "\"7\"" => "00700C", "1000" => "", "0.125" => "");
    agree!("01 R. 05 V PIC S9(3)V99."; Option<Decimal<2>>, from ANY_NUMBER; "null" => "4040404040");
    agree!("01 R. 05 V PIC 9(4) COMP."; i32, from ANY_NUMBER;
        "9999" => "270F", "10000" => "", "-1" => "", "null" => "");
    agree!("01 R. 05 V PIC ZZ9.99-."; Decimal<2>, from ANY_NUMBER;
        "-12.5" => "40F1F24BF5F060", "1234" => "");
    agree!("01 R. 05 V COMP-1."; f64, from ANY_NUMBER; "1.5" => "41180000", "16777217" => "");
}

#[test]
fn text() {
    agree!("01 R. 05 V PIC XXX."; String, from ANY_TEXT;
        "\"Ab\"" => "C18240", "\"e\\u0301\"" => "514040", "\"abc  \"" => "818283", "\"abcd\"" => "", "\"€\"" => "");
    agree!("01 R. 05 V PIC XX/XX."; String, from ANY_TEXT; "\"12/34\"" => "F1F261F3F4", "\"12/345\"" => "");
    agree!("01 R. 05 V. 49 L PIC S9(4) COMP. 49 T PIC XXX.", field = "V: VARCHAR"; String, from ANY_TEXT;
        "\"u\\u0308b\"" => "0002 DC8240", "\"abcd\"" => "");
}

#[test]
fn dates() {
    agree!("01 R. 05 V PIC 9(8).", field = "V: DATE YYYYMMDD"; Date, from ANY_MOMENT;
        "\"2024-02-29\"" => "F2F0F2F4F0F2F2F9", "\"2024-02-29T00:00:00\"" =>
            "F2F0F2F4F0F2F2F9", "\"2024-02-29T00:00:01\"" => "");
    agree!("01 R. 05 V PIC X(26).", field = "V: TIMESTAMP"; Timestamp, from ANY_MOMENT;
        "\"2024-02-29\"" => "F2F0F2F460F0F260F2F960F0F04BF0F04BF0F04BF0F0F0F0F0F0");
}

#[test]
fn serde_reads_back_an_integer_of_any_length() {
    cobol_layout::copybook!(text = "01 R. 05 V PIC S9(25).", derive(Deserialize));
    for value in [7, i128::from(u64::MAX), 10i128.pow(25) - 1, -10i128.pow(19)] {
        let mut record = R::new();
        record.set_v(value);
        let back: R = serde_json::from_str(&serde_json::to_string(&record).unwrap()).unwrap();
        assert_eq!(back.v().unwrap(), value);
    }
}

#[test]
fn a_setter_shows_what_it_refuses() {
    let mut record = one_field!("01 R. 05 X PIC 9V9. 05 T PIC XX.");
    assert!(record.try_set_x(12).unwrap_err().to_string().ends_with("too large (given 12)"));
    let error = record.try_set_t("Müller").unwrap_err();
    assert!(
        error.to_string().ends_with("too long (given 6 characters)") && error.bytes().is_empty()
    );
}

/// The example in `schema/settle.rs`.
#[test]
fn counts_and_indicators_are_worked_out_unless_the_row_gives_them() {
    let copybook = "01 LOAN. 05 RATE-IND PIC X. 05 RATE PIC 99. \
        05 N PIC 9. 05 PAID PIC 99 OCCURS 0 TO 3 DEPENDING ON N.";
    let layout = crate::support::amended(
        copybook,
        "encoding=ascii framing=odo",
        &["RATE: NULL WHEN RATE-IND = '?'"],
    );
    let encode = |row| crate::support::from_json(&Converter::new(layout.as_ref().unwrap()), row);
    assert_eq!(encode(r#"{"RATE": null, "PAID": [10, 20]}"#).unwrap(), b"?0021020");
    assert!(encode(r#"{"RATE": 5, "RATE-IND": "?"}"#).unwrap_err().contains("NULL WHEN"));
}

#[test]
fn a_number_in_a_string_is_read_whatever_its_length() {
    cobol_layout::copybook!(
        text = "01 R. 05 P PIC S9(13)V99 COMP-3. 05 Z PIC S9(13)V99. 05 B PIC S9(13)V99 COMP.",
        derive(Deserialize)
    );
    let stored = |text: &str| {
        let record =
            serde_json::from_value::<R>(serde_json::json!({"P": text, "Z": text, "B": text}))
                .ok()?;
        Some([record.p().unwrap(), record.z().unwrap(), record.b()].map(Decimal::scaled))
    };
    for len in 1..=13 {
        let whole = &"9876543210123"[..len];
        let units: i128 = whole.parse::<i128>().unwrap() * 100;
        assert_eq!(stored(whole), Some([units; 3]));
        assert_eq!(stored(&format!("{whole}.5")), Some([units + 50; 3]));
        assert_eq!(stored(&format!("-{whole}.07")), Some([-units - 7; 3]));
        for bad in [".1.2", ".123", "x.50", ".5x", ",50", "-"] {
            assert_eq!(stored(&format!("{whole}{bad}")), None, "{whole}{bad}");
        }
    }
    assert_eq!(
        [stored("-0.00"), stored("10000000000000"), stored("-")],
        [Some([0; 3]), None, None]
    );
}

#[test]
fn a_patch_keeps_the_bytes_of_what_reads_equal() {
    #[derive(Copybook)]
    #[copybook(text = "01 R. 05 P PIC S999 COMP-3. 05 F COMP-2. 05 T PIC XX. 05 N PIC 9.")]
    struct Derived {
        p: i16,
        f: f64,
        t: String,
        n: u8,
    }
    // A sign of F, a float with all 56 bits, and a low-value for padding.
    let mut record = hex("123F 41FFFFFFFFFFFFFF C100 F1");
    let patch = Derived { n: 2, ..Derived::decode(&record).unwrap() };
    patch.encode_into(&mut record).unwrap();
    assert_eq!(record, hex("123F 41FFFFFFFFFFFFFF C100 F2"));
}
