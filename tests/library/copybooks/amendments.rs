//! The `field` option.

use crate::support::{amended, from_json, hex, layout, to_json};
use cobol_layout::prelude::*;
use cobol_layout::{Date, ErrorKind, Timestamp};
use cobol_layout_convert::{Converter, OnInvalid};

#[test]
fn each_amendment_has_its_accessors() {
    copybook!(
        text = "01 R. 05 ISSUED PIC XXX. 05 FLAGS PIC XX. 88 ALL-SET VALUE HIGH-VALUES. 05 SEEN PIC X(19).
                05 NAME. 49 NAME-LEN PIC S9(4) COMP. 49 NAME-TEXT PIC XXX.
                05 PAY. 10 DUE PIC S999 COMP-3. 05 DUE-IND PIC S9(4) COMP.",
        field = [
            "ISSUED: DATE YYMMDD FROM 1950",
            "ISSUED: PIC 9(6) COMP-6",
            "FLAGS: BYTES",
            "SEEN: TIMESTAMP",
            "NAME: VARCHAR",
            "DUE: NULL WHEN DUE-IND < 0"
        ],
        encoding = "ascii",
    );
    let mut record = R::new();
    assert_eq!(
        (record.issued().optional(), record.seen().optional(), record.flags()),
        (Ok(None), Ok(None), &[0, 0][..])
    );
    record.try_set_issued(Date::new(2024, 9, 15)).unwrap();
    assert_eq!(
        record.try_set_issued(Date::new(2050, 1, 1)).unwrap_err().kind(),
        ErrorKind::DoesNotFit
    );
    record.set_flags(&[0xFF, 0xFF]);
    record.try_set_seen("2024-02-29 13:05:00".parse::<Timestamp>().unwrap()).unwrap();
    record.try_set_name("A ").unwrap();
    record.pay_mut().try_set_due_null().unwrap();
    assert_eq!(
        record.as_bytes(),
        [&hex("240915 FFFF")[..], b"2024-02-29-13.05.00", &hex("0002 412020 000C FFFF")].concat()
    );
    assert!(
        record.is_all_set() && record.name().unwrap() == "A " && record.pay().due() == Ok(None)
    );
    record.pay_mut().try_set_due(7).unwrap();
    assert_eq!((record.pay().due(), record.due_ind()), (Ok(Some(7)), 0));
    assert!(format!("{record:?}").contains("ISSUED: 2024-09-15, FLAGS: <FF FF>"));
}

#[test]
fn the_twin_moves_what_follows_a_text_or_an_optional_group() {
    copybook!(
        text = "01 R. 05 TOWN. 49 LEN PIC 9. 49 TXT PIC X(8). 05 IND PIC X. 05 WAY PIC X.
                05 VAN PIC XX OCCURS 0 TO 1 DEPENDING ON WAY. 05 TAIL PIC X.",
        field =
            ["TOWN: VARCHAR UNPADDED", "TOWN: NULL WHEN IND = '?'", "VAN: COUNT 1 WHEN WAY = 'G'"],
        dialect = "gnucobol",
    );
    let mut record = R::from_bytes(b"3ELY S!").unwrap().to_owned();
    assert!(record.town().unwrap().unwrap() == "ELY" && record.van().is_empty());
    record.try_set_town("BATH").unwrap();
    record.resize_van(1).unwrap();
    assert_eq!(record.as_bytes(), b"4BATH G  !");
    record.try_set_town_null().unwrap();
    assert!(record.try_set_town("MUCH TOO LONG").is_err());
    assert_eq!((record.as_bytes(), record.town()), (&b"0?G  !"[..], Ok(None)));
}

#[test]
fn the_derive_maps_dates_bytes_and_nulls() {
    #[derive(Copybook, Debug, PartialEq, Clone)]
    #[copybook(
        text = "01 R. 05 DAY-1 PIC 9(8). 05 RAW PIC XX. 05 NOTE. 49 L PIC 9. 49 T PIC XXX. 05 IND PIC X.",
        encoding = "ascii"
    )]
    #[copybook(field = ["DAY-1: DATE YYYYMMDD", "RAW: BYTES", "NOTE: VARCHAR UNPADDED", "NOTE: NULL WHEN IND = 'N'"])]
    struct Row {
        day_1: Option<Date>,
        raw: [u8; 2],
        note: Option<String>,
    }
    for (row, bytes) in [
        (
            Row { day_1: Date::new(2024, 1, 2), raw: [0, 64], note: Some(String::new()) },
            &b"20240102\0@0 "[..],
        ),
        (Row { day_1: None, raw: *b"ab", note: None }, b"00000000ab0N"),
        (Row { day_1: None, raw: *b"ab", note: Some("x ".into()) }, b"00000000ab2x  "),
    ] {
        assert_eq!((row.encode().unwrap(), Row::decode(bytes).unwrap()), (bytes.to_vec(), row));
    }
}

const UNLOAD: &str = "01 R. 05 N PIC 9. 05 T OCCURS 0 TO 3 DEPENDING ON N.
    10 V. 49 V-LEN PIC S9(4) COMP. 49 V-TEXT PIC X(5). 10 V-IND PIC X. 10 AMOUNT PIC S9(3) COMP-3.
    05 BORN. 10 Y PIC 9999. 10 MD PIC 9999. 05 SEEN PIC X(26). 05 RAW PIC XX. 05 GREEK PIC XX. 05 BITS PIC X.
    05 KIND PIC 9. 05 PAIR PIC X OCCURS 2. 05 W. 49 W-LEN PIC S9(4) COMP. 49 W-TEXT PIC XXX.";
const FIELDS: [&str; 11] = [
    "V: VARCHAR UNPADDED",
    "V: NULL WHEN V-IND = '?'",
    "AMOUNT: NULL WHEN AMOUNT = 999",
    "BORN: DATE YYYYMMDD",
    "SEEN: TIMESTAMP",
    "RAW: BYTES",
    "GREEK: ENCODING cp875",
    "BITS: PIC X COMP-X",
    "PAIR: COUNT 1 WHEN KIND = 1",
    "PAIR: COUNT 2 WHEN KIND > 4",
    "W: VARCHAR",
];

#[test]
fn random_values_round_trip_through_every_amendment() {
    let (mut random, mut json) = (fastrand::Rng::with_seed(3), String::new());
    for _ in 0..2000 {
        let mut element = |_| {
            let (text, indicator) = *random
                .choice(&[("null", "?"), ("\"\"", ""), ("\"é \"", ""), ("\"FIVE!\"", "")])
                .unwrap();
            let amount =
                if random.bool() { "null".to_owned() } else { random.i32(-999..999).to_string() };
            format!("{{\"V\":{text},\"V-IND\":\"{indicator}\",\"AMOUNT\":{amount}}}")
        };
        let mut elements: Vec<String> = (0..3).map(&mut element).collect();
        elements.truncate(random.usize(..4));
        let day = Date::from_days_since_1970(random.i32(-700_000..2_900_000)).unwrap();
        let born = if random.bool() { format!("\"{day}\"") } else { "null".to_owned() };
        let seen = Timestamp::new(
            day,
            random.u8(..24),
            random.u8(..60),
            random.u8(..60),
            random.u32(..1_000_000),
        )
        .unwrap();
        let (kind, pair) = *random.choice(&[(0, ""), (1, "\"A\""), (7, "\"A\",\"B\"")]).unwrap();
        json += &format!(
            "{{\"N\":{},\"T\":[{}],\"BORN\":{born},\"SEEN\":\"{seen}\",\"RAW\":\"{:04X}\",\"GREEK\":\"Ω\",\"BITS\"\
             :{},\"KIND\":{kind},\"PAIR\":[{pair}],\"W\":\"{}\"}}\n",
            elements.len(),
            elements.join(","),
            random.u16(..),
            random.u8(..),
            &"A  "[..random.usize(..4)]
        );
    }
    for (settings, framing) in
        [("", Framing::Rdw), ("dialect=gnucobol", Framing::Odo), ("", Framing::Fixed)]
    {
        let converter =
            Converter::new(&amended(UNLOAD, settings, &FIELDS).unwrap()).framing(framing);
        let file = from_json(&converter, &json).unwrap();
        assert!(to_json(&converter, &file).unwrap() == json, "{settings}");
        assert_eq!(converter.check(&file[..]).unwrap().bad_records, 0);
    }
}

#[test]
fn writing_sets_an_indicator_that_is_left_out_and_never_drops_a_null() {
    let converter = Converter::new(&amended(UNLOAD, "", &FIELDS).unwrap());
    let printed = to_json(
        &converter,
        &from_json(&converter, r#"{"T":[{"V":null}],"PAIR":["A","B"]}"#).unwrap(),
    )
    .unwrap();
    assert!(
        printed.contains(r#"{"V":null,"V-IND":"?","AMOUNT":null}],"BORN":null"#)
            && printed.contains(r#""KIND":5"#),
        "{printed}"
    );
    for (json, expected) in [
        (r#"{"T":[{"V":null,"V-IND":""}]}"#, "NULL WHEN"),
        (r#"{"T":[{"V":"A","V-IND":"?"}]}"#, "NULL WHEN"),
        (r#"{"T":[{"AMOUNT":999}]}"#, "NULL WHEN"),
        (r#"{"KIND":1,"PAIR":[]}"#, "COUNT conditions give 1"),
        (r#"{"BORN":"2023-02-29"}"#, "expected a real date"),
        (r#"{"BORN":"2023-02-28 10:00:00"}"#, "would be dropped"),
        (r#"{"RAW":"ABC"}"#, "two hex digits"),
        (r#"{"W":null}"#, "cannot be blank"),
    ] {
        let message = from_json(&converter, json).unwrap_err();
        assert!(message.contains(expected), "{json}: {message}");
    }
}

#[test]
fn a_bad_date_or_length_follows_on_invalid_and_conditions_know_dates() {
    let text = "01 R. 05 D PIC X(10). 05 V. 49 L PIC 9. 49 T PIC XX.";
    let converter = Converter::new(
        &amended(text, "encoding=ascii", &["D: DATE DD.MM.YYYY", "V: VARCHAR"]).unwrap(),
    );
    let file = b"31.01.20241AB30.02.20243AB01.02.20242AB";
    assert!(to_json(&converter, file).unwrap_err().starts_with("record 2, byte 13: D"));
    assert!(
        to_json(&converter.clone().on_invalid(OnInvalid::Null), file)
            .unwrap()
            .contains("{\"D\":null,\"V\":null}")
    );
    assert_eq!(
        to_json(&converter.clone().filter("D > '2024-01-31'"), file).unwrap(),
        "{\"D\":\"2024-02-01\",\"V\":\"AB\"}\n"
    );
    assert_eq!(
        to_json(&converter.filter("V = 'A'"), file).unwrap(),
        "{\"D\":\"2024-01-31\",\"V\":\"A\"}\n"
    );
}

#[test]
fn an_amendment_that_does_not_suit_is_refused() {
    for (field, expected) in [
        ("BORM: BYTES", "did you mean `BORN`?"),
        ("RAW BYTES", "expected `:`"),
        ("RAW: BITES", "did you mean `BYTES`?"),
        ("RAW: PIC 9(6) COMP-6", "it has 2 bytes, and this takes 3"),
        ("RAW: PIC XX OCCURS 2", "cannot have this clause"),
        ("RAW: DATE YYYYMMDD", "room for 2 characters"),
        ("SEEN: DATE YYMMDD", "any century"),
        ("SEEN: DATE YYYYMM", "does not give one day"),
        ("KIND: ENCODING cp875", "no text in a code page"),
        ("RAW: VARCHAR", "no group of two items"),
        ("BORN: NULL WHEN KIND = 0", "it is a group"),
        ("RAW: NULL WHEN V-IND = '?'", "cannot decide for RAW"),
        ("PAIR: COUNT 3 WHEN KIND = 1", "no table with room for 3"),
        ("T: COUNT 1 WHEN KIND = 1", "fields before it"),
    ] {
        let message = amended(UNLOAD, "", &[field]).unwrap_err();
        assert!(message.contains(expected), "{field}: {message}");
    }
}

#[test]
fn a_last_table_with_no_count_is_as_long_as_the_record() {
    const TEXT: &str = "01 R. 05 A PIC X. 05 G. 10 T PIC XX OCCURS 1 TO 3 DEPENDING ON WS-COUNT.";
    let converter = Converter::new(&layout(TEXT, "encoding=ascii")).framing(Framing::Lines);
    let json = "{\"A\":\"a\",\"G\":{\"T\":[\"bb\",\"c\"]}}\n{\"A\":\"d\",\"G\":{\"T\":[]}}\n";
    assert_eq!(to_json(&converter, b"abbc\nd\n").unwrap(), json);
    assert_eq!(from_json(&converter, json).unwrap(), b"abbc \nd\n");

    copybook!(
        text = "01 R. 05 A PIC X. 05 G. 10 T PIC XX OCCURS 1 TO 3 DEPENDING ON WS-COUNT.",
        encoding = "ascii"
    );
    let mut record = R::from_bytes(b"abbcc").unwrap().to_owned();
    record.resize_t(3).unwrap();
    assert_eq!(
        (record.as_bytes(), record.g().t().len(), RBuf::new().as_bytes().len()),
        (&b"abbcc  "[..], 3, 3)
    );
}

#[test]
fn a_timestamp_can_have_any_pattern_and_a_date_can_count_days() {
    copybook!(
        text = "01 R. 05 MADE-TS PIC X(23). 05 SEEN-TS PIC X(23). 05 OLD-TS PIC 9(10). 05 ISSUED PIC S9(5).",
        field = [
            "*-TS: TIMESTAMP YYYY-MM-DD HH:MM:SS.NNN",
            "OLD-TS: TIMESTAMP YYMMDDHHMM FROM 1950",
            "ISSUED: DATE DAYS FROM 1950-01-01",
        ],
        encoding = "ascii",
    );
    let bytes = format!("2022-06-10 19:27:53.250{:23}991231235900366", "");
    let mut record = *R::from_bytes(bytes.as_bytes()).unwrap();
    assert_eq!(
        record.made_ts().ok(),
        Timestamp::new(Date::new(2022, 6, 10).unwrap(), 19, 27, 53, 250_000)
    );
    assert_eq!(record.seen_ts().optional(), Ok(None));
    assert_eq!(
        record.old_ts().ok(),
        Timestamp::new(Date::new(1999, 12, 31).unwrap(), 23, 59, 0, 0)
    );
    assert_eq!(record.issued().ok(), Date::new(1951, 1, 2));
    record.try_set_issued(Date::new(1950, 1, 1)).unwrap();
    assert_eq!(record.issued().ok(), Date::new(1950, 1, 1));
    assert!(record.try_set_issued(Date::new(2300, 1, 1)).is_err());
}

#[test]
fn no_date_is_never_stored_as_day_zero() {
    let days = |picture: &str| {
        let fields = ["D: DATE DAYS FROM 1970-01-01"];
        Converter::new(
            &amended(&format!("01 R. 05 D PIC {picture}."), "encoding=ascii", &fields).unwrap(),
        )
    };
    assert_eq!(from_json(&days("999"), "{\"D\":null}").unwrap(), b"   ");
    assert!(from_json(&days("999 COMP"), "{\"D\":null}").is_err());
    assert_eq!(from_json(&days("S999 COMP"), "{\"D\":\"1969-12-31\"}").unwrap(), [0xFF, 0xFF]);
    assert_eq!(
        to_json(&days("999").filter("D > '1970-01-31'"), b"030031").unwrap(),
        "{\"D\":\"1970-02-01\"}\n"
    );
}

#[test]
fn a_pattern_that_gives_no_one_time_is_refused() {
    for (field, words) in [
        ("A: TIMESTAMP YYYY-MM-DD", "has no hour"),
        ("A: TIMESTAMP YYYY-MM-DD HH:SS", "does not give one time"),
        ("A: TIMESTAMP YYYY-MM-DD HH:MM:SS.NNNNNNN", "does not give one time"),
        ("A: TIMESTAMP YYYY-MM-DD HH:MI", "has no `I`"),
        ("A: DATE DAYS FROM 1950-01-01", "no whole number"),
        ("A: DATE DAYS FROM 1950", "FROM and a date"),
        ("*-DATE: DATE YYYYMMDD", "there is no item `*-DATE`"),
    ] {
        let error = amended("01 R. 05 A PIC X(30).", "", &[field]).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}
