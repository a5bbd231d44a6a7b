//! MOVE between items, and COMPUTE. The random tests against GnuCOBOL are in `tests/compiler`.

use crate::support::hex;
use cobol_layout::ErrorKind;
use cobol_layout::prelude::*;

copybook!(
    text = "01 HOST. 05 NAME PIC X(4). 05 AMOUNT PIC S9(3)V99 COMP-3. 05 UNITS PIC S9(3) COMP-3. 05 SHOWN PIC \
            ZZ9.99-.
            05 RIGHTS PIC X(6) JUSTIFIED. 05 DAYS PIC XX/XX. 05 WORD PIC A(3). 05 RATIO COMP-2.
            05 PLACE. 10 TOWN PIC XX. 10 ZIP PIC 99. 05 SUMS PIC S99 COMP-3 OCCURS 2."
);
copybook!(
    text = "01 LOCAL. 05 NAME PIC X(6). 05 UNITS PIC X(4). 05 AMOUNT PIC S9(2)V9. 05 WORD PIC 9.
            05 PLACE. 10 ZIP PIC 9(3). 10 FILLER PIC X. 05 SUMS PIC 99 OCCURS 2.",
    dialect = "gnucobol"
);

#[test]
fn text_keeps_its_low_values_and_is_translated_between_code_pages() {
    let (mut host, mut local) = (Host::new(), Local::new());
    host.raw_mut(Host::NAME).copy_from_slice(&hex("C1 00 C2 00"));
    local.assign(Local::NAME, host.name()).unwrap();
    assert_eq!(local.raw(Local::NAME), b"A\0B\0  ");
    host.assign(Host::RIGHTS, Host::NAME).unwrap();
    host.assign(Host::DAYS, Host::NAME).unwrap();
    assert_eq!(
        (host.raw(Host::RIGHTS), host.raw(Host::DAYS)),
        (&hex("4040 C100C200")[..], &hex("C100 61 C200")[..])
    );
    host.fill(Host::NAME, Fill::HighValues);
    local.assign(Local::NAME, host.source(Host::NAME)).unwrap();
    assert_eq!(local.raw(Local::NAME), b"\xFF\xFF\xFF\xFF  ");

    let error = host.assign(Host::NAME, "A€").unwrap_err();
    assert_eq!((error.field(), host.raw(Host::NAME)), (Some("NAME"), &[0xFF; 4][..]));
    host.assign(Host::NAME, "ABCD€").unwrap();
    local.set_name("123456");
    host.assign(Host::DAYS, local.name()).unwrap();
    local.set_name("ABC");
    host.assign(Host::RIGHTS, local.name().substring(..4).unwrap()).unwrap();
    assert!(host.name() == "ABCD" && host.days() == "12/34" && host.rights() == "  ABC");
}

#[test]
fn numbers_are_edited_de_edited_and_spelt_out() {
    let (mut host, mut local) = (Host::new(), Local::new());
    host.assign(Host::SHOWN, dec!(-12.349)).unwrap();
    host.assign(Host::AMOUNT, Host::SHOWN).unwrap();
    local.assign(Local::NAME, host.source(Host::SHOWN)).unwrap();
    assert!(host.amount() == Ok(dec!(-12.34)) && local.name() == " 12.34");
    host.assign(Host::UNITS, -42).unwrap();
    local.assign(Local::UNITS, host.source(Host::UNITS)).unwrap();
    assert_eq!(local.raw(Local::UNITS), b"042 ");
    assert_eq!(
        host.assign(Host::UNITS, local.units()).unwrap_err().kind(),
        ErrorKind::InvalidNumber
    );
    host.sums_mut().assign(1, "1234").unwrap();
    local.sums_mut().assign(0, host.sums().source(1).unwrap()).unwrap();
    assert_eq!(local.raw(Local::SUMS), b"3400");

    host.set_ratio(1.26);
    local.assign(Local::AMOUNT, host.source(Host::RATIO)).unwrap();
    host.set_ratio(1.267);
    host.assign(Host::AMOUNT, Host::RATIO).unwrap();
    assert_eq!((local.amount(), host.amount()), (Ok(dec!(1.2)), Ok(dec!(1.27))));

    assert_eq!(host.assign(Host::WORD, Host::UNITS).unwrap_err().kind(), ErrorKind::Mismatch);
    assert_eq!(host.assign(Host::UNITS, Host::DAYS).unwrap_err().kind(), ErrorKind::Mismatch);
}

#[test]
fn a_group_crosses_code_pages_only_if_it_is_all_characters() {
    let (mut host, mut local) = (Host::new(), Local::new());
    host.assign(Host::PLACE, "NY12").unwrap();
    local.assign(Local::NAME, host.place()).unwrap();
    assert_eq!(local.name(), "NY12");
    let error = local.assign(Local::NAME, &host).unwrap_err();
    assert!(error.to_string().contains("assign_corresponding") && local.name() == "NY12");
    let mut copy = Host::new();
    copy.assign_all(&host).unwrap();
    assert_eq!(copy, host);
}

#[test]
fn corresponding_stores_all_or_nothing() {
    let (mut host, mut local) = (Host::new(), Local::new());
    host.set_name("ADA");
    host.set_amount(dec!(-123.45));
    host.set_units(7);
    host.set_word("ABC");
    host.place_mut().set_zip(12);
    host.sums_mut().set(0, 9).unwrap();
    local.assign_corresponding(&host).unwrap();
    assert_eq!(local.as_bytes(), b"ADA   007 23t0012 0000");

    host.set_name("BOB");
    host.place_mut().fill_all(Fill::HighValues);
    assert_eq!(local.assign_corresponding(&host).unwrap_err().field(), Some("ZIP"));
    assert_eq!(local.name(), "ADA");
}

#[test]
fn a_move_keeps_counts_nulls_and_dates_whole() {
    copybook!(
        text = "01 R. 05 N PIC 9. 05 A PIC 9. 05 B PIC 9. 05 B-IND PIC X. 05 D PIC 9(7). 05 E PIC X(8).
                05 V. 49 L PIC 9. 49 T PIC XXX. 05 S PIC X OCCURS 0 TO 3 DEPENDING ON N.",
        field = ["B: NULL WHEN B-IND = '?'", "D: DATE YYYYDDD", "E: DATE YYYYMMDD", "V: VARCHAR"],
        encoding = "ascii"
    );
    let mut record = R::from_bytes(b"150?2024060        0   x").unwrap().to_owned();
    assert_eq!(record.assign(R::A, R::B).unwrap_err().kind(), ErrorKind::Blank);
    assert_eq!(record.assign(R::N, R::A).unwrap_err().kind(), ErrorKind::Count);
    assert_eq!(record.assign_all(&*R::new()).unwrap_err().kind(), ErrorKind::Count);
    record.assign(R::B, R::A).unwrap();
    record.assign(R::E, R::D).unwrap();
    record.assign(R::V, R::A).unwrap();
    assert_eq!(record.as_bytes(), b"155 20240602024022915  x");
    let mut other = R::new();
    other.resize_s(1).unwrap();
    other.assign_all(&*record).unwrap();
    assert_eq!(other, record);
}

#[test]
fn each_dialect_has_its_own_intermediate_results() {
    macro_rules! third_times_three {
        ($dialect:literal, $rounding:expr) => {{
            copybook!(text = "01 R. 05 X PIC 9V99 VALUE 1.", dialect = $dialect);
            let mut record = R::new();
            record.compute(R::X, record.value(R::X) / 3 * 3, $rounding).unwrap();
            let first = record.x().unwrap();
            record.compute(R::X, dec!(2) / 3 * 10, $rounding).unwrap();
            (first, record.x().unwrap())
        }};
    }
    assert_eq!(third_times_three!("ibm", Rounding::Truncation), (dec!(0.99), dec!(6.60)));
    assert_eq!(third_times_three!("ibm", Rounding::ROUNDED), (dec!(1.00), dec!(6.66)));
    assert_eq!(third_times_three!("gnucobol", Rounding::ROUNDED), (dec!(1.00), dec!(6.67)));
    assert_eq!(third_times_three!("micro-focus", Rounding::Truncation), (dec!(0.99), dec!(6.66)));
}

#[test]
fn a_failed_compute_names_its_field_and_stores_nothing() {
    let mut host = Host::new();
    host.set_amount(dec!(999.99));
    let (amount, units) = (host.value(Host::AMOUNT), host.value(Host::UNITS));
    assert!(
        host.compute(Host::AMOUNT, amount / units, Rounding::ROUNDED)
            .unwrap_err()
            .to_string()
            .contains("division by zero")
    );
    assert_eq!(
        host.compute(Host::AMOUNT, (1 + amount) * 1, Rounding::ROUNDED).unwrap_err().field(),
        Some("AMOUNT")
    );
    host.fill(Host::UNITS, Fill::Spaces);
    let error = host
        .compute_truncating(Host::AMOUNT, -host.value(Host::UNITS), Rounding::ROUNDED)
        .unwrap_err();
    assert_eq!((error.field(), host.amount()), (Some("UNITS"), Ok(dec!(999.99))));
    host.compute_truncating(Host::AMOUNT, dec!(2) + amount, Rounding::Truncation).unwrap();
    assert_eq!(host.amount(), Ok(dec!(1.99)));

    // In fixed point, the quotient would be cut to 0.33.
    host.set_ratio(1.0);
    host.compute(Host::AMOUNT, host.value(Host::RATIO) / 3 * 300, Rounding::Truncation).unwrap();
    host.compute(Host::RATIO, dec!(1.5) * dec!(0.25), Rounding::Truncation).unwrap();
    assert_eq!((host.amount(), host.ratio()), (Ok(dec!(100.00)), 0.375));
}

#[test]
fn high_digits_that_ibm_loses_on_the_way_are_a_size_error() {
    copybook!(text = "01 R. 05 X PIC 9(18) COMP-3.", arith = "compat");
    let (mut record, big) = (R::new(), 10u64.pow(16));
    record.set_x(big + 1);
    let expression = record.value(R::X) * record.value(R::X) / big;
    assert!(record.compute(R::X, expression, Rounding::Truncation).is_err());
    // 10^32 + 2 * 10^16 + 1 loses its first digit.
    record.compute_truncating(R::X, expression, Rounding::Truncation).unwrap();
    assert_eq!(record.x(), Ok(2));
}

#[test]
fn text_has_parts_values_and_the_order_of_its_code_page() {
    let (mut host, mut local) = (Host::new(), Local::new());
    host.set_name("Z-1");
    local.set_name("Z-1");
    assert!(host.name() < "1" && local.name() > "1" && "Z" < host.name() && host.name() <= "Z-1 ");
    assert!(host.name().starts_with("Z-1 ") && !host.name().starts_with("Z-1  "));
    assert_eq!(host.name().substring(1..).unwrap().parse(), Ok(-1i8));
    assert!(host.name().substring(2..5).is_none() && host.name().parse::<i8>().is_err());
    assert_eq!(i8::try_from(dec!(-12.00)), Ok(-12));
    assert!(u8::try_from(dec!(-12.00)).is_err() && u8::try_from(dec!(1.50)).is_err());
}

#[test]
fn a_literal_keeps_its_leading_zeros_on_the_way_to_text() {
    use branches::items::*;
    use cobol_layout::{prelude::*, statements::*};
    copybook!(storage = "Branches", text = "01 BRANCH PIC X(5). 01 FEE PIC S999.");
    let mut w = Branches::new();
    w.assign(BRANCH, dec!(0042)).unwrap();
    w.assign(FEE, dec!(-0042)).unwrap();
    assert_eq!((w.get(BRANCH).to_string(), w.get(FEE).unwrap()), ("0042".to_owned(), -42));
    w.compute(FEE, FEE + dec!(002), Rounding::Truncation).unwrap();
    assert_eq!(w.get(FEE), Ok(-40));
}

#[test]
fn no_statement_changes_a_count_of_a_record_that_cannot_move_its_items() {
    use cobol_layout::{prelude::*, statements::*};
    copybook!(
        text = "01 CART. 05 N PIC 9. 88 ONE VALUE 1. 05 PRICE PIC 99 OCCURS 0 TO 3 DEPENDING ON N. 05 FEE PIC 99.",
        encoding = "ascii"
    );
    let mut cart = Cart::from_bytes(b"2111242").unwrap().to_owned();
    assert!(cart.compute(Cart::N, Cart::N - 1, Rounding::Truncation).is_err());
    assert!(cart.compute_truncating(Cart::N, 1, Rounding::Truncation).is_err());
    assert!(cart.add(Cart::N, 1).is_err());
    assert_eq!(cart.as_bytes(), b"2111242");
}

#[test]
fn a_storage_has_the_records_of_cics_and_db2_and_the_programs_currency() {
    use cobol_layout::{prelude::*, statements::*};
    use teller::items::*;
    copybook!(
        storage = "Teller",
        currency = "£",
        text = "EXEC SQL INCLUDE SQLCA END-EXEC.
            01 BIRTH. 05 PLACE PIC X VALUE 'B'. 01 DEATH. 05 PLACE PIC X. 01 PLACE-OF-BIRTH PIC X VALUE 'O'.
            01 FEE PIC 9V99.
            01 DFHCOMMAREA. 05 AREA-BYTE PIC X OCCURS 1 TO 32767 DEPENDING ON EIBCALEN."
    );
    let mut w = Teller::new();
    assert_eq!((w.raw(DFHEIBLK).len(), w.raw(SQLCA).len(), w.get(SQLCODE)), (85, 136, 0));
    w.assign(EIBCALEN, 32767).unwrap();
    assert_eq!(w.raw(DFHCOMMAREA).len(), 32767);
    assert!(w.get(PLACE_OF_BIRTH) == "O" && w.get(PLACE_IN_BIRTH) == "B");
    w.compute(FEE, numval_c("£1.25"), Rounding::Truncation).unwrap();
    assert_eq!(w.get(FEE), Ok(dec!(1.25)));
}
