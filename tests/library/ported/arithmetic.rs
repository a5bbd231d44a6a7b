use super::work::items::*;
use super::{Work, refused};
use cobol_layout::Rounding::Truncation;
use cobol_layout::{Error, prelude::*, statements::*};

#[test]
fn add_refuses_a_size_error_unless_it_truncates() -> Result<(), Error> {
    let w = &mut Work::new();
    assert!(refused(w, |w| w.add(J, 8)).contains("size error"));
    w.add_truncating(J, 9)?;
    w.subtract(BALANCE, J + dec!(0.259))?;
    assert_eq!((w.get(J)?, w.get(BALANCE)?), (1, dec!(-1.25)));
    assert!(w.sign(BALANCE + J + dec!(0.25))?.is_eq() && w.sign(BALANCE)?.is_lt());
    Ok(())
}

#[test]
fn a_remainder_goes_by_the_cut_quotient() -> Result<(), Error> {
    let w = &mut Work::new();
    w.divide((QUOTIENT, LEFT_OVER), 20, 3, Rounding::ROUNDED)?;
    assert_eq!((w.get(QUOTIENT)?, w.get(LEFT_OVER)?), (dec!(6.7), dec!(0.20)));
    assert!(
        refused(w, |w| w.divide((QUOTIENT, LEFT_OVER), 100, 3, Truncation)).contains("QUOTIENT")
    );
    assert!(refused(w, |w| w.divide((J, CELL.at(1).at(J)), 9, 2, Truncation)).contains("given 4"));
    w.divide((J, CELL.at(1).at(J)), 7, 2, Truncation)?;
    assert_eq!(w.get(CELL.at(1).at(3))?, 1);
    Ok(())
}

/// 1.005 squared is 1.010025, and its twelfth power 1.0616778..; `dmax` is 4.
#[test]
fn a_power_keeps_ibms_places() -> Result<(), Error> {
    let w = &mut Work::new();
    w.compute(BALANCE, 1000 * power(RATE, 2), Truncation)?;
    assert_eq!(w.get(BALANCE)?, dec!(1010.02));
    w.compute(BALANCE, 1000 * power(RATE, J), Truncation)?;
    assert_eq!(w.get(BALANCE)?, dec!(1010.00));
    w.compute(BALANCE, 1000 * power(RATE, 12), Truncation)?;
    assert_eq!(w.get(BALANCE)?, dec!(1061.60));
    w.compute(BALANCE, power(-2, -1), Truncation)?;
    assert_eq!(w.get(BALANCE)?, dec!(-0.50));
    w.compute(BALANCE, power(dec!(0.5), 999_999_999), Truncation)?;
    assert_eq!(w.get(BALANCE)?, dec!(0.00));

    assert!(refused(w, |w| w.compute(BALANCE, power(0, 0), Truncation)).contains("size error"));
    assert!(
        refused(w, |w| w.compute_truncating(BALANCE, power(7, 999_999_999), Truncation))
            .contains("size error")
    );
    assert!(
        refused(w, |w| w.compute(BALANCE, power(4, I / J), Truncation))
            .contains("whole number (given 0.5)")
    );
    Ok(())
}

#[test]
fn numval_takes_its_forms_and_no_others() -> Result<(), Error> {
    let w = &mut Work::new();
    for (text, value) in [
        (" - 1.5 ", dec!(-1.50)),
        (".5CR", dec!(-0.50)),
        ("7. +", dec!(7.00)),
        ("1.005", dec!(1.01)),
    ] {
        w.compute(BALANCE, numval(text), Truncation)?;
        assert_eq!(w.get(BALANCE)?, value, "{text}: IBM rounds a float");
    }
    w.compute(BALANCE, numval_c_with("- EUR 1,234.50", "EUR"), Truncation)?;
    assert_eq!(w.get(BALANCE)?, dec!(-1234.50));
    for text in ["", "1 2", "-1-", "1,000", "$1", "1e3", ".", "1.2.3", "5cr"] {
        w.assign(LINE_TEXT, text)?;
        assert!(
            refused(w, |w| w.compute(BALANCE, numval(LINE_TEXT), Truncation)).contains("LINE-TEXT"),
            "{text}"
        );
    }

    copybook!(text = "01 R. 05 N PIC 9(4)V9.", decimal_comma = true);
    let mut record = R::new();
    record.assign(R::N, numval_c("1.234,5"))?;
    assert_eq!(record.n()?, dec!(1234.5));
    Ok(())
}

#[test]
fn days_count_from_1601() -> Result<(), Error> {
    let w = &mut Work::new();
    assert!(
        w.compare(integer_of_date(1601_0101), 1)?.is_eq()
            && w.compare(integer_of_day(9_999_365), 3_067_671)?.is_eq()
    );
    w.compute(STAMP, date_of_integer(integer_of_date(STAMP) + 366), Truncation)?;
    assert_eq!(w.get(STAMP)?, 2025_0301);
    assert!(w.compare(modulo(-11, 5), 4)?.is_eq() && w.compare(modulo(11, -5), -4)?.is_eq());
    assert!(w.compare(length(trim(NAME)), 3)?.is_eq());
    for date in [2023_0229, 1600_1231, 0, -1] {
        assert!(refused(w, |w| w.assign(STAMP, integer_of_date(date))).contains("real day"));
    }
    assert!(refused(w, |w| w.assign(STAMP, date_of_integer(3_067_672))).contains("real day"));
    Ok(())
}
