//! Numeric storage on z/OS. The bytes are those of IBM's manuals, or were observed on a compiler.

use crate::support::hex;
use cobol_layout::ErrorKind;
use cobol_layout::prelude::*;

macro_rules! stores {
    ($($text:literal: $($value:literal => $bytes:literal),+;)*) => {$($({
        let record = moves!($text; $value => $bytes);
        assert!(format!("{:?}", record.x()).contains(&$value.to_string()), "{}", $text);
    })+)*};
}

#[test]
fn each_usage_stores_what_the_programming_guide_shows() {
    stores! {
        "01 R. 05 X PIC 9(4).": 1234 => "F1 F2 F3 F4";
        "01 R. 05 X PIC S9(4).": 1234 => "F1 F2 F3 C4", -1234 => "F1 F2 F3 D4";
        "01 R. 05 X PIC S9(4) SIGN LEADING.": 1234 => "C1 F2 F3 F4", -1234 => "D1 F2 F3 F4";
        "01 R. 05 X PIC S9(4) SIGN LEADING SEPARATE.": 1234 => "4E F1 F2 F3 F4", -1234 => "60 F1 F2 F3 F4";
        "01 R. 05 X PIC S9(4) SIGN TRAILING SEPARATE.": 1234 => "F1 F2 F3 F4 4E", -1234 => "F1 F2 F3 F4 60";
        "01 R. 05 X PIC S9(4) COMP-3.": 1234 => "01 23 4C", -1234 => "01 23 4D";
        "01 R. 05 X PIC 9(4) COMP-3.": 1234 => "01 23 4F";
        "01 R. 05 X PIC S9(4) COMP.": 1234 => "04 D2", -1234 => "FB 2E";
        "01 R. 05 X PIC S9(4) COMP-5.": 12345 => "30 39", -12345 => "CF C7";
        "01 R. 05 X PIC 9(4) COMP-5.": 60000 => "EA 60";
        "01 R. 05 X COMP-1.": 1234.0 => "43 4D 20 00", -1234.0 => "C3 4D 20 00", -118.625 => "C2 76 A0 00",
        -1.5 => "C1 18 00 00";
        "01 R. 05 X COMP-2.": 1234.0 => "43 4D 20 00 00 00 00 00", -1234.0 => "C3 4D 20 00 00 00 00 00";
        "01 R. 05 X PIC 9(4) NATIONAL.": 1234 => "0031 0032 0033 0034";
        "01 R. 05 X PIC S9(4) NATIONAL SIGN LEADING SEPARATE.": 1234 => "002B 0031 0032 0033 0034",
        -1234 => "002D 0031 0032 0033 0034";
        "01 R. 05 X PIC +99.99E+99.": 1234.0 => "4E F1 F2 4B F3 F4 C5 4E F0 F2";
    }
}

#[test]
fn p_scales_and_takes_no_room() {
    assert_eq!(moves!("01 R. 05 X PIC 999PP."; 1234567 => "F3 F4 F5").x(), Ok(dec!(34500)));
    assert_eq!(moves!("01 R. 05 X PIC 999PP COMP-3."; 1234567 => "34 5F").x(), Ok(dec!(34500)));
    assert_eq!(
        moves!("01 R. 05 X PIC SVPP999 COMP-3."; dec!(-0.0123456) => "23 4D").x(),
        Ok(dec!(-0.00234))
    );
    assert_eq!(moves!("01 R. 05 X PIC S99PP COMP."; 123456 => "00 22").x(), dec!(3400));
    moves!("01 R. 05 X PIC S9(4)PP COMP."; 100 => "00 01");
}

#[test]
fn an_unsigned_receiver_gets_the_absolute_value() {
    moves!("01 R. 05 X PIC 999."; -123 => "F1 F2 F3");
    moves!("01 R. 05 X PIC 999 COMP-3."; -123 => "12 3F");
    moves!("01 R. 05 X PIC 9(4) COMP."; -5 => "00 05");
    moves!("01 R. 05 X PIC 9(4) COMP.", trunc = "bin"; -5 => "00 05");
    moves!("01 R. 05 X PIC 9(4) COMP-5."; -5 => "00 05", -70000 => "11 70");
}

#[test]
fn trunc_std_cuts_at_the_picture() {
    assert_eq!(moves!("01 R. 05 X PIC S99 COMP."; 123451 => "00 33").x(), 51);
    assert_eq!(moves!("01 R. 05 X PIC 9(6) COMP."; 1234567891 => "00 08 AA 53").x(), 567891);
    assert_eq!(moves!("01 R. 05 X PIC S9(4) COMP."; -32769 => "F5 2F").x(), -2769);
    assert_eq!(moves!("01 R. 05 X PIC S99V99 COMP."; dec!(400.5) => "00 32").x(), dec!(0.50));
    moves!("01 R. 05 X PIC S9(4) COMP-3."; 123456 => "03 45 6C");
}

#[test]
fn trunc_bin_and_comp_5_wrap_at_the_storage() {
    assert_eq!(moves!("01 R. 05 X PIC S99 COMP.", trunc = "bin"; 123451 => "E2 3B").x(), -7621);
    assert_eq!(moves!("01 R. 05 X PIC S99 COMP.", trunc = "opt"; 123451 => "E2 3B").x(), -7621);
    assert_eq!(
        moves!("01 R. 05 X PIC 9(6) COMP.", trunc = "bin"; 1234567891 => "49 96 02 D3").x(),
        1234567891
    );
    assert_eq!(moves!("01 R. 05 X PIC S9(4) COMP-5."; -32769 => "7F FF").x(), 32767);
    let mut record = moves!("01 R. 05 X PIC S99V99 COMP-5."; dec!(400.5) => "9C 72");
    assert_eq!(record.x(), dec!(-254.86));
    assert!(record.try_set_x(dec!(-327.68)).is_ok() && record.try_set_x(dec!(327.67)).is_ok());
    assert!(record.try_set_x(dec!(-327.69)).is_err() && record.try_set_x(dec!(327.68)).is_err());
    assert_eq!(record.as_bytes(), hex("7F FF"));
}

#[test]
fn zero_is_written_positive_and_negative_zero_is_read() {
    moves!("01 R. 05 X PIC S99."; -100 => "F0 C0");
    let mut record = moves!("01 R. 05 X PIC S99 COMP-3."; -100 => "00 0C");
    record.as_bytes_mut().copy_from_slice(&hex("00 0D"));
    assert_eq!(record.x(), Ok(0));
}

copybook!(
    text = "01 SIGNS. 05 SIGNED PIC S999 COMP-3. 05 PLAIN PIC 99 COMP-3. 05 ZONED PIC S999. 05 SMALL PIC S9(4) COMP."
);

#[test]
fn reading_takes_what_has_one_meaning_and_validate_takes_less() {
    let bytes = hex("12 3A 01 2C 40 F2 B3 7F FF");
    let record = Signs::from_bytes(&bytes).unwrap();
    assert_eq!(
        (record.signed(), record.plain(), record.zoned(), record.small()),
        (Ok(123), Ok(12), Ok(-23), 32767)
    );
    let invalid = record.validate().unwrap_err();
    assert_eq!(
        invalid.errors().iter().map(|error| error.field().unwrap()).collect::<Vec<_>>(),
        ["SIGNED", "PLAIN", "ZONED", "SMALL"]
    );
    assert_eq!(Signs::from_bytes(&hex("12 3F 01 2F F1 F2 F3 27 0F")).unwrap().validate(), Ok(()));
}

#[test]
fn bad_bytes_are_errors_that_name_the_field_and_show_them() {
    let bytes = hex("12 34 11 2F F1 40 C3 00 00");
    let record = Signs::from_bytes(&bytes).unwrap();
    assert_eq!(
        record.signed().unwrap_err().to_string(),
        "byte 0: SIGNED (PIC S999 COMP-3): invalid sign (hex 12 34)"
    );
    assert!(record.plain().unwrap_err().to_string().contains("half-byte is not zero"));
    assert_eq!(record.zoned().unwrap_err().bytes(), hex("F1 40 C3"));
    assert!(
        Signs::from_bytes(&hex("12 3C 01 2D F1 F2 C3 00 00"))
            .unwrap()
            .plain()
            .unwrap_err()
            .to_string()
            .contains("minus")
    );
    assert_eq!(
        Signs::from_bytes(&bytes[..8]).unwrap_err().to_string(),
        "SIGNS: expected 9 bytes, got 8"
    );
    assert!(format!("{record:?}").contains("SIGNED: <invalid: 12 34>"));
}

#[test]
fn blank_numbers_are_their_own_kind_of_error() {
    for fill in [Fill::Spaces, Fill::LowValues, Fill::HighValues] {
        let mut record = Signs::new();
        record.fill_all(fill);
        assert_eq!(record.signed().unwrap_err().kind(), ErrorKind::Blank);
        assert_eq!((record.plain().optional(), record.zoned().optional()), (Ok(None), Ok(None)));
    }
    assert!(Signs::from_bytes(&[0x12; 9]).unwrap().signed().optional().is_err());
}

#[test]
fn the_exact_setter_loses_nothing() {
    let mut record = moves!("01 R. 05 X PIC 99V9 COMP-3."; dec!(12.3) => "12 3F");
    for refused in [dec!(100.00), dec!(1.25), dec!(-0.10)] {
        assert_eq!(record.try_set_x(refused).unwrap_err().kind(), ErrorKind::DoesNotFit);
    }
    assert!(record.try_set_x(u128::MAX).is_err() && record.try_set_x(i128::MIN).is_err());
    assert_eq!(record.x(), Ok(dec!(12.3)));
    assert_eq!(record.try_set_x(dec!(99.900)), Ok(()));
}

copybook!(
    text = "01 SUMS. 05 DIGIT PIC S9. 05 PLAIN PIC 9. 05 HUNDREDS PIC 99PP. 05 NATIVE-ONE PIC S9(4) COMP-5. 05 \
            HALF PIC S9(4) COMP.",
    trunc = "bin"
);

#[test]
fn each_rounding_mode() {
    let table = [
        (Rounding::Truncation, [2, 3, -2, 2, -2]),
        (Rounding::NearestAwayFromZero, [3, 4, -3, 2, -3]),
        (Rounding::NearestEven, [2, 4, -2, 2, -3]),
        (Rounding::NearestTowardZero, [2, 3, -2, 2, -3]),
        (Rounding::AwayFromZero, [3, 4, -3, 3, -3]),
        (Rounding::TowardGreater, [3, 4, -2, 3, -2]),
        (Rounding::TowardLesser, [2, 3, -3, 2, -3]),
    ];
    let mut record = Sums::new();
    for (mode, results) in table {
        for (value, result) in
            [dec!(2.5), dec!(3.5), dec!(-2.5), dec!(2.1), dec!(-2.6)].into_iter().zip(results)
        {
            record.compute(Sums::DIGIT, value, mode).unwrap();
            assert_eq!(record.digit(), Ok(result), "{value} under {mode:?}");
        }
    }
    assert!(record.compute(Sums::DIGIT, dec!(2.1), Rounding::Prohibited).is_err());
}

#[test]
fn a_size_error_is_at_the_picture_even_for_comp_5() {
    let mut record = Sums::new();
    record.compute(Sums::HUNDREDS, 1250, Rounding::ROUNDED).unwrap();
    record.compute(Sums::PLAIN, -5, Rounding::Truncation).unwrap();
    record.compute(Sums::NATIVE_ONE, 9999, Rounding::Truncation).unwrap();
    assert!(record.compute(Sums::PLAIN, dec!(9.5), Rounding::ROUNDED).is_err());
    assert!(record.compute(Sums::NATIVE_ONE, 10000, Rounding::Truncation).is_err());
    assert!(record.compute(Sums::HALF, 10000, Rounding::Truncation).is_err());
    assert_eq!(
        (record.hundreds(), record.plain(), record.native_one()),
        (Ok(dec!(1300)), Ok(5), 9999)
    );
    assert_eq!(record.try_set_native_one(10000), Ok(()));
}

macro_rules! displays {
    ($text:literal $(, $name:ident = $option:literal)*; $value:expr => $shown:literal) => {{
        copybook!(text = $text $(, $name = $option)*);
        let mut record = R::new();
        record.set_x($value);
        assert_eq!(record.display(R::X).to_string(), $shown, $text);
    }};
}

#[test]
fn display_overpunches_on_ibm() {
    displays!("01 R. 05 X PIC S999 COMP-3."; 111 => "111");
    displays!("01 R. 05 X PIC S9V99 COMP-3."; dec!(-1.11) => "11J");
    displays!("01 R. 05 X PIC S99 COMP."; -21 => "2J");
    displays!("01 R. 05 X PIC S99 COMP.", trunc = "opt"; 123451 => "2J");
    displays!("01 R. 05 X PIC S99 COMP.", trunc = "bin"; 123451 => "0762J");
    displays!("01 R. 05 X PIC S9(5) COMP.", trunc = "bin"; 7 => "0000000007");
    displays!("01 R. 05 X PIC S9(10) COMP-5."; 7 => "0000000000000000007");
    displays!("01 R. 05 X PIC 9(10) COMP-5."; 7 => "00000000000000000007");
    displays!("01 R. 05 X PIC S999."; -120 => "12}");
    displays!("01 R. 05 X COMP-1."; -1234.0 => "-.12340000E 04");
    displays!("01 R. 05 X COMP-2."; 0.03125 => " .31250000000000000E-01");
    displays!("01 R. 05 X PIC X(4)."; "AB" => "AB  ");
}

#[test]
fn display_shows_signs_and_points_under_gnucobol() {
    displays!("01 R. 05 X PIC S9(3)V99.", dialect = "gnucobol"; dec!(-1.5) => "-001.50");
    displays!("01 R. 05 X PIC S9(3)V99 COMP-3.", dialect = "gnucobol"; dec!(1.5) => "+001.50");
    displays!("01 R. 05 X PIC S9(4) COMP.", dialect = "gnucobol"; -21 => "-0021");
    displays!("01 R. 05 X PIC S9(4) COMP-5.", dialect = "gnucobol"; 21 => "+00021");
    displays!("01 R. 05 X PIC XX COMP-X.", dialect = "gnucobol"; 5 => "0005");
    displays!("01 R. 05 X PIC VPP99.", dialect = "gnucobol"; dec!(0.0012) => ".0012");
    displays!("01 R. 05 X PIC S99 SIGN TRAILING SEPARATE.", dialect = "gnucobol"; -5 => "05-");
}

#[test]
fn hexadecimal_floats_have_their_own_range_and_precision() {
    let mut record = moves!("01 R. 05 X COMP-1."; 0.1 => "40 19 99 9A", 1e300 => "7F FF FF FF", 0.0 => "00 00 00 00");
    assert!(record.try_set_x(0.1).is_err() && record.try_set_x(f64::NAN).is_err());
    for (bytes, value) in
        [("44 04 D2 00", 1234.0), ("C5 00 00 00", 0.0), ("7F 10 00 00", 16f64.powi(62))]
    {
        record.as_bytes_mut().copy_from_slice(&hex(bytes));
        assert_eq!(record.x(), value, "{bytes}");
    }
    assert_eq!(Decimal::from_f64(1.26, Rounding::ROUNDED), Some(dec!(1.3)));
}

#[test]
fn external_floats_fill_the_mantissa_from_the_left() {
    let mut record = one_field!("01 R. 05 X PIC -9V9(9)E-99.", encoding = "ascii");
    for (value, text) in [
        (1234.0, " 1234000000E 03"),
        (0.0, " 0000000000E 00"),
        (-0.012345678916, "-1234567892E-02"),
        (9.9999999999, " 1000000000E 01"),
    ] {
        record.set_x(value);
        assert_eq!(record.as_bytes(), text.as_bytes());
    }
    assert_eq!(record.x(), Ok(10.0));
    assert!(record.try_set_x(0.012345678916).is_err());
}
