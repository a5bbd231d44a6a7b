//! `Decimal`, against arithmetic on plain integers.

use cobol_layout::prelude::*;

#[test]
fn parses_and_prints_exactly() {
    for (text, printed) in [
        ("12.5", "12.50"),
        ("-.05", "-0.05"),
        ("+7", "7.00"),
        ("1.2300", "1.23"),
        ("1e2", "100.00"),
        ("-0", "0.00"),
    ] {
        assert_eq!(text.parse::<Decimal<2>>().unwrap().to_string(), printed);
    }
    for refused in ["", ".", "1.234", "1,5", "1e", "1e40", "- 1", "NaN"] {
        assert!(refused.parse::<Decimal<2>>().is_err(), "{refused}");
    }
    let most = "0.99999999999999999999999999999999999999";
    assert_eq!(most.parse::<Decimal<38>>().unwrap().to_string(), most);
    assert_eq!(
        format!("{:>7}|{:+}|{:07}", dec!(1.50), dec!(1.50), dec!(-1.50)),
        "   1.50|+1.50|-001.50"
    );
}

#[test]
fn adds_orders_and_rescales() {
    assert_eq!([dec!(0.10), dec!(0.20), dec!(-0.05)].iter().sum::<Decimal<2>>(), dec!(0.25));
    assert!(dec!(-1.00) < dec!(0.01));
    assert_eq!((dec!(1.50).rescale(), dec!(1.55).rescale::<1>()), (Some(dec!(1.5)), None));
    assert_eq!(dec!(1.55).round(Rounding::NearestEven), Some(dec!(1.6)));
    assert_eq!(Decimal::<0>::from_scaled(i128::MAX).checked_add(dec!(1)), None);
    assert_eq!(dec!(1.00).checked_div::<2>(0, Rounding::ROUNDED), None);
}

#[test]
#[should_panic(expected = "overflow")]
fn operators_never_wrap() {
    let _ = Decimal::<0>::from_scaled(i128::MAX) + dec!(1);
}

#[test]
fn products_and_quotients_are_rounded_once() {
    let mut random = fastrand::Rng::with_seed(2);
    let half_away = |top: i128, bottom: i128| {
        (2 * top.abs() + bottom.abs()) / (2 * bottom.abs()) * top.signum() * bottom.signum()
    };
    for _ in 0..5000 {
        let [a, b] = [(); 2].map(|()| i128::from(random.i64(..) >> random.u32(2..62)) | 1);
        let (left, right) = (Decimal::<2>::from_scaled(a), Decimal::<3>::from_scaled(b));
        assert_eq!(
            left.checked_mul::<2>(right, Rounding::ROUNDED).unwrap().scaled(),
            half_away(a * b, 1000)
        );
        assert_eq!(
            left.checked_div::<4>(right, Rounding::ROUNDED).unwrap().scaled(),
            half_away(a * 100_000, b)
        );
    }
    let nines = dec!(0.99999999999999999999999999999999999999);
    assert_eq!(
        nines.checked_mul(nines, Rounding::Truncation),
        Some(dec!(0.99999999999999999999999999999999999998))
    );
}

#[cfg(feature = "rust_decimal")]
#[test]
fn converts_to_and_from_rust_decimal_without_loss() {
    let theirs = rust_decimal::Decimal::new(-12345, 3);
    assert_eq!(Decimal::<4>::try_from(theirs), Ok(dec!(-12.3450)));
    assert!(Decimal::<2>::try_from(theirs).is_err());
    assert_eq!(rust_decimal::Decimal::try_from(dec!(-12.345)), Ok(theirs));
    assert!(rust_decimal::Decimal::try_from(dec!(1234567890123456789012345678901)).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn serde_never_passes_a_digit_through_a_float() {
    let long = dec!(12345678901234567890.12);
    assert_eq!(serde_json::to_string(&long).unwrap(), "\"12345678901234567890.12\"");
    assert_eq!(
        serde_json::from_str::<[Decimal<2>; 2]>("[\"12345678901234567890.12\", 5]").unwrap(),
        [long, dec!(5.00)]
    );
    assert_eq!(
        serde_json::from_str::<Decimal<2>>("9999999999999.99").unwrap(),
        dec!(9999999999999.99)
    );
    for inexact in ["1.255", "100000000000000000.01", "10000000000000.00"] {
        assert!(serde_json::from_str::<Decimal<2>>(inexact).is_err(), "{inexact}");
    }

    let mut record = one_field!(
        "01 R. 05 X PIC S9V99. 05 G. 10 N PIC 99 OCCURS 2 VALUE 7. 10 FILLER PIC X. 05 T PIC XX VALUE 'A'. 05 B \
         PIC 9 VALUE SPACE."
    );
    record.set_x(dec!(-1.5));
    assert_eq!(
        serde_json::to_string(&record).unwrap(),
        r#"{"X":"-1.50","G":{"N":[7,7]},"T":"A","B":null}"#
    );
}

#[test]
fn a_precision_pads_or_rounds_half_away_from_zero() {
    assert_eq!(
        format!("{:.2} {:.2} {:.2} {:.0}", dec!(1.239), dec!(-1.245), dec!(-0.004), dec!(9.5)),
        "1.24 -1.25 0.00 10"
    );
    assert_eq!(format!("{:.2} {:.3} {:.1}", dec!(7), dec!(-1.5), dec!(1.5)), "7.00 -1.500 1.5");
    let (ours, float) = (dec!(-1.5), -1.5);
    assert_eq!(
        format!("{ours:8.2}|{ours:<8.2}|{ours:*^8.2}|{ours:08.2}|{:+.2}", -ours),
        format!("{float:8.2}|{float:<8.2}|{float:*^8.2}|{float:08.2}|{:+.2}", -float)
    );
    assert_eq!(format!("{ours:.200}"), format!("{float:.200}"));
}
