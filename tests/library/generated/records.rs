//! The types that `copybook!` generates for fixed records.

use crate::support::hex;
use cobol_layout::prelude::*;

copybook!(
    text = "
    01 INVOICE.
       05 NUMBER PIC 9(3) VALUE 7.
       05 BUYER.
          10 NAME PIC X(3) VALUE 'AL'.
          10 FILLER.
             15 ZONE PIC S99.
       05 LINE OCCURS 2.
          10 PRICE PIC S9V99 COMP-3 VALUE 1.5.
          10 MARK PIC X OCCURS 2 VALUE ALL '*'.
       05 FILLER PIC X VALUE HIGH-VALUE.
       05 STAMP PIC X(3) VALUE 'A/B'.
       05 STAMP-PARTS REDEFINES STAMP PIC X/X.
       05 SHOWN PIC Z9.9.
       05 BLANKED PIC 999 BLANK WHEN ZERO VALUE ZERO."
);

#[test]
fn a_new_record_has_its_values_and_else_spaces_and_zero() {
    assert_eq!(
        Invoice::new().as_bytes(),
        hex("F0F0F7 C1D340 F0C0 150C5C5C 150C5C5C FF C161C2 40F04BF0 F0F0F0")
    );
    assert_eq!(*Invoice::boxed(), Invoice::default());
    assert_eq!(invoice::Line::new().as_bytes(), hex("150C5C5C"));
}

#[test]
fn initialize_skips_filler_and_redefinitions() {
    let mut record = Invoice::new();
    record.initialize();
    assert_eq!(
        record.as_bytes(),
        hex("F0F0F0 404040 F0C0 000C4040 000C4040 FF 404040 40F04BF0 404040")
    );
    let mut edited = one_field!("01 R. 05 X PIC X/X VALUE 'ABC'.");
    edited.initialize();
    assert_eq!(edited.x(), " /");
}

#[test]
fn groups_and_tables_are_views_of_the_same_bytes() {
    let mut record = Invoice::new();
    record.buyer_mut().set_zone(-12);
    record.line_mut()[1].set_price(9);
    record.line_mut()[0].mark_mut().set(1, "B").unwrap();
    record.set_stamp_parts("XY");
    record.fill(Invoice::NUMBER, Fill::LowValues);
    assert_eq!(record.as_bytes()[..20], hex("000000 C1D340 F1D2 150C5CC2 900C5C5C FF E761E8"));

    let lines: &[invoice::Line; 2] = record.line();
    assert_eq!(lines.iter().map(|line| line.price().unwrap()).sum::<Decimal<2>>(), dec!(10.50));
    assert_eq!(
        (
            lines[0].mark().len(),
            lines[0].mark().get(1).unwrap().to_string(),
            lines[0].mark().get(2)
        ),
        (2, "B".to_owned(), None)
    );
    assert_eq!(
        record.line_mut()[0].mark_mut().set(2, "C").unwrap_err().to_string(),
        "MARK (PIC X): index 2 is outside a table of 2"
    );
}

#[test]
fn constants_describe_their_items() {
    let (zone, line) = (invoice::Buyer::ZONE, Invoice::LINE);
    assert_eq!((zone.name(), zone.offset(), zone.len(), zone.picture()), ("ZONE", 3, 2, "S99"));
    assert_eq!(
        (line.offset(), line.len(), Invoice::LEN, size_of::<Invoice>(), align_of::<Invoice>()),
        (8, 8, 27, 27, 1)
    );
    assert_eq!(Invoice::new().raw(Invoice::BUYER), hex("C1D340 F0C0"));
}

#[test]
fn debug_shows_values() {
    let shown = concat!(
        r#"INVOICE { NUMBER: 7, BUYER: BUYER { NAME: "AL", ZONE: 0 }, "#,
        r#"LINE: [LINE { PRICE: 1.50, MARK: ["*", "*"] }, "#
    );
    assert!(format!("{:?}", Invoice::new()).starts_with(shown));
}

#[test]
fn a_file_is_a_slice_of_its_own_bytes() {
    copybook!(text = "01 PAIR. 05 KEY PIC 9. 05 TAG PIC X.");
    let mut file = hex("F3C1 F1C2 F2C3");
    let start = file.as_ptr();
    let pairs = Pair::slice_from_bytes_mut(&mut file).unwrap();
    pairs.sort_by_key(|pair| pair.key().unwrap());
    assert_eq!(
        (Pair::slice_as_bytes(pairs), pairs[0].as_bytes().as_ptr()),
        (&hex("F1C2 F2C3 F3C1")[..], start)
    );
    let error = Pair::slice_from_bytes(&file[..5]).unwrap_err();
    assert_eq!((error.record(), error.offset()), (Some(3), Some(4)));
}

#[test]
fn getters_have_the_promised_types() {
    let record = one_field!(
        "01 R. 05 A PIC S9(4). 05 B PIC 9(5) COMP-3. 05 C PIC S9(10) COMP. 05 D PIC 9(19). 05 E PIC 9 COMP-5. 05 \
         F PIC 9V9 COMP. 05 G COMP-1. 05 H PIC +9.9E+99."
    );
    type Checked<T> = Result<T, cobol_layout::Error>;
    let first: (Checked<i16>, Checked<u32>, i64, Checked<u128>) =
        (record.a(), record.b(), record.c(), record.d());
    let second: (u16, Decimal<1>, f64, Checked<f64>) =
        (record.e(), record.f(), record.g(), record.h());
    assert_eq!((first, second), ((Ok(0), Ok(0), 0, Ok(0)), (0, Decimal::ZERO, 0.0, Ok(0.0))));
}

#[test]
fn no_name_fails_the_build() {
    copybook!(
        text = "01 SELF. 05 TYPE PIC X VALUE 'a'. 05 1ST-NAME PIC X VALUE 'b'. 05 NEW PIC X VALUE 'c'. 05 LEN PIC \
                X VALUE 'd'.
                05 RATE PIC X VALUE 'e'. 05 SET-RATE PIC X VALUE 'f'. 05 RATE PIC X VALUE 'g'. 05 RATE-3 PIC X \
                VALUE 'h'.
                05 RESULT. 10 NONE. 15 SOME PIC X VALUE 'i'. 05 SELF. 10 名前 PIC X VALUE 'j'. 05 :TAG:-ID PIC X \
                VALUE 'k'.
                05 ITEM-# PIC X VALUE 'l'. 05 INPUT. 10 OUTPUT PIC X VALUE 'm'.
                01 STD PIC X. 01 INPUT PIC X."
    );
    let record = Self_::new();
    let texts = [
        record.type_(),
        record.n1st_name(),
        record.new_(),
        record.len(),
        record.rate(),
        record.set_rate_2(),
        record.rate_4(),
        record.rate_3(),
    ];
    let nested = [
        record.result().none().some(),
        record.self_().名前(),
        record.tag_id(),
        record.item(),
        record.input().output(),
    ];
    assert_eq!(
        texts.into_iter().chain(nested).map(String::from).collect::<String>(),
        "abcdefghijklm"
    );
    assert_eq!((Self_::LEN, Self_::LEN_.offset(), std_::Std::LEN, Input::LEN), (13, 3, 1, 1));
}

#[test]
fn a_record_of_megabytes_stays_off_the_stack() {
    copybook!(
        text = "01 HUGE. 05 ROW OCCURS 80000. 10 TAG PIC X(96) VALUE 'T'. 10 SUM PIC S9(7) COMP-3."
    );
    let work = || {
        let mut record = Huge::new();
        record.row_mut()[79_999].set_sum(-5);
        let mut writer = Huge::writer(Vec::new());
        writer.write(&record).unwrap();
        let file = writer.finish().unwrap();
        let read = Huge::reader(&file[..]).next().unwrap().unwrap();
        assert_eq!(
            (read.row()[79_999].sum(), read.validate(), file.len()),
            (Ok(-5), Ok(()), 8_000_000)
        );
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
