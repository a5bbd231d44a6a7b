//! Dates and timestamps, against other crates' calendars.

use crate::support::{amended, random_rounds};
use cobol_layout::internal::{Format, Value};
use cobol_layout::{Date, Timestamp};

fn format(clauses: &str, amendment: &str) -> Format {
    let layout =
        amended(&format!("01 X {clauses}."), "encoding=ascii", &[&format!("X: {amendment}")]);
    layout.unwrap().catalog().records[0].node(1).format
}

#[test]
fn every_day_agrees_with_jiff() {
    let (epoch, mut theirs) = (jiff::civil::date(1970, 1, 1), jiff::civil::date(1, 1, 1));
    let (Format::Date(ordinal), mut days) =
        (format("PIC 9(7)", "DATE YYYYDDD"), (theirs - epoch).get_days())
    else {
        panic!()
    };
    loop {
        let ours =
            Date::new(theirs.year() as u16, theirs.month() as u8, theirs.day() as u8).unwrap();
        assert!(
            ours.days_since_1970() == days && Date::from_days_since_1970(days) == Some(ours),
            "{theirs}"
        );
        assert_eq!(ours.day_of_year(), theirs.day_of_year() as u16);
        if theirs.day() == theirs.days_in_month() {
            let (mut field, digits) =
                ([0; 7], format!("{:04}{:03}", theirs.year(), theirs.day_of_year()));
            ordinal.try_set(&mut field, ours.into()).unwrap();
            assert!(
                field == digits.as_bytes() && ordinal.read(&field) == Ok(ours.into()),
                "{theirs}"
            );
            assert_eq!(
                (ours.to_string(), Date::new(ours.year(), ours.month(), ours.day() + 1)),
                (theirs.to_string(), None)
            );
        }
        // The calendar repeats every 400 years, so a short run leaves out those in the middle.
        let step = if theirs == jiff::civil::date(401, 1, 1) && random_rounds(10) < 10 {
            23 * 146_097
        } else {
            1
        };
        let Ok(next) = theirs.checked_add(jiff::Span::new().days(step)) else { break };
        (theirs, days) = (next, days + step);
    }
    assert_eq!((theirs.year(), Date::from_days_since_1970(days + 1)), (9999, None));
    assert_eq!(Date::from_days_since_1970((jiff::civil::date(0, 12, 31) - epoch).get_days()), None);
}

#[test]
fn patterns_place_the_century_and_refuse_what_is_no_day() {
    for (clauses, amendment, text, expected) in [
        ("PIC 9(6)", "DATE YYMMDD FROM 1950", "491231", "2049-12-31"),
        ("PIC 9(6)", "DATE YYMMDD FROM 1950", "500101", "1950-01-01"),
        ("PIC 9(7)", "DATE CYYMMDD", "1240229", "2024-02-29"),
        ("PIC X(11)", "DATE DD.MM.YYYY", "01.03.1900 ", "1900-03-01"),
        ("PIC 99/99/9999", "DATE MM/DD/CCYY", "12/25/2000", "2000-12-25"),
        ("PIC X(10)", "DATE YYYY-MM-DD", "0000-00-00", "Blank"),
        ("PIC X(8)", "DATE YYYYMMDD", "        ", "Blank"),
        ("PIC 9(8)", "DATE YYYYMMDD", "19000229", "InvalidDate"),
        ("PIC 9(8)", "DATE YYYYDDD", "12023001", "InvalidDate"),
        ("PIC 9(7)", "DATE YYYYDDD", "2023366", "InvalidDate"),
        ("PIC X(9)", "DATE YYYYMMDD", "202401011", "InvalidDate"),
        ("PIC X(26)", "TIMESTAMP", "9999-12-31-24.00.00.000000", "9999-12-31T24:00:00.000000"),
        ("PIC X(23)", "TIMESTAMP", "2024-02-29-13.05.00.120", "2024-02-29T13:05:00.120000"),
        ("PIC X(19)", "TIMESTAMP", "2024-02-29-24.00.01", "InvalidDate"),
    ] {
        let read = match format(clauses, amendment).read(text.as_bytes()) {
            Ok(Value::Date(date)) => date.to_string(),
            Ok(Value::Timestamp(timestamp)) => timestamp.to_string(),
            other => format!("{:?}", other.unwrap_err()),
        };
        assert_eq!(read, expected, "{text} as {amendment}");
    }
}

#[test]
fn a_timestamp_counts_microseconds_from_1970() {
    let moment: Timestamp = "1969-12-31 23:59:59.5".parse().unwrap();
    assert_eq!(
        (moment.microseconds_since_1970(), Timestamp::from_microseconds_since_1970(-500_000)),
        (-500_000, Some(moment))
    );
    assert!(
        "2024-01-01T00:00:00.0000001".parse::<Timestamp>().is_err()
            && "2024-1-01".parse::<Date>().is_err()
    );
}

#[cfg(feature = "dates")]
#[test]
fn they_convert_to_other_crates_and_back() {
    let (date, moment): (Date, Timestamp) =
        ("2024-02-29".parse().unwrap(), "2024-02-29T13:05:00.000001".parse().unwrap());
    assert_eq!(jiff::civil::Date::from(date), jiff::civil::date(2024, 2, 29));
    assert_eq!(Date::try_from(chrono::NaiveDate::from_ymd_opt(2024, 2, 29).unwrap()), Ok(date));
    assert_eq!(time::Date::from(date).ordinal(), 60);
    assert_eq!(
        jiff::civil::DateTime::try_from(moment),
        Ok(jiff::civil::datetime(2024, 2, 29, 13, 5, 0, 1000))
    );
    assert_eq!(chrono::NaiveDateTime::try_from(moment).and_then(Timestamp::try_from), Ok(moment));
    assert_eq!(time::PrimitiveDateTime::try_from(moment).and_then(Timestamp::try_from), Ok(moment));
    assert!(Date::try_from(jiff::civil::date(0, 1, 1)).is_err());
}
