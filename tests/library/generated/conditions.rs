//! Level 88s, and the enums that `when` makes.

use crate::support::{hex, refusal};
use cobol_layout::prelude::*;

copybook!(
    text = "
    01 FLAGS.
       88 END-OF-FILE VALUE HIGH-VALUES.
       05 GRADE PIC X.
          88 LETTER VALUE 'A' THRU 'Z'.
          88 ALPHANUMERIC-GRADE VALUE 'A' THRU '9'.
          88 UNSET VALUES SPACE, LOW-VALUE X'FF' WHEN SET TO FALSE IS 'N'.
       05 AMOUNT PIC S9V9 COMP-3.
          88 SMALL VALUE -0.55 THRU 0.55 7.
          88 PLENTY VALUE 5 THRU 99999.
       05 BLANKED PIC 999 BLANK WHEN ZERO.
          88 NOUGHT VALUE ZERO.
       05 SHIFTED PIC XX JUSTIFIED.
          88 ONE-LETTER VALUE 'A'.
       05 DAY PIC X OCCURS 2.
          88 WORKED VALUE 'W'.
       05 FILLER PIC X.
          88 MARKED VALUE QUOTE."
);

#[test]
fn ranges_follow_the_code_pages_order() {
    let mut record = Flags::new();
    for (grade, letter, alphanumeric) in
        [("B", true, true), ("5", false, true), ("}", true, true), ("b", false, false)]
    {
        record.set_grade(grade);
        assert_eq!(
            (record.is_letter(), record.is_alphanumeric_grade()),
            (letter, alphanumeric),
            "{grade}"
        );
    }
}

#[test]
fn numbers_compare_by_value() {
    let mut record = Flags::new();
    for (bytes, small) in
        [("005F", true), ("005D", true), ("006C", false), ("070A", true), ("4040", false)]
    {
        record.raw_mut(Flags::AMOUNT).copy_from_slice(&hex(bytes));
        assert_eq!(record.is_small(), small, "{bytes}");
    }
    record.set_plenty();
    assert_eq!((record.amount(), record.is_plenty()), (Ok(dec!(5.0)), true));
}

#[test]
fn setting_follows_the_rules_of_value_and_not_of_move() {
    let mut record = Flags::new();
    record.unset_unset();
    record.set_nought();
    record.set_one_letter();
    record.set_worked(1).unwrap();
    record.set_marked();
    assert_eq!(record.as_bytes(), hex("D5 000C F0F0F0 C140 40E6 7F"));
    assert_eq!(
        [
            record.is_unset(),
            record.is_worked(0),
            record.is_worked(1),
            record.is_worked(2),
            record.is_end_of_file()
        ],
        [false, false, true, false, false]
    );
    record.set_end_of_file();
    assert!(record.is_end_of_file() && record.is_unset());
}

copybook!(
    text = "01 EVENT. 05 KIND PIC X. 05 BODY PIC X(3). 05 ARRIVAL REDEFINES BODY. 10 BERTH PIC 99. 05 TOTAL \
            REDEFINES BODY PIC S9(5) COMP-3.",
    when = ["KIND=A:ARRIVAL", "KIND=B:ARRIVAL"],
    when = "KIND=T:TOTAL",
);

#[test]
fn when_chooses_a_redefines_alternative() {
    let mut file = hex("C1F1F240 C2F0F740 E300123D E7C1C1C1");
    let describe = |event: &Event| match event.by_kind() {
        event::ByKind::Arrival(arrival) => i32::from(arrival.berth().unwrap()),
        event::ByKind::Total(total) => total.unwrap(),
        event::ByKind::Other => 0,
    };
    let events = Event::slice_from_bytes_mut(&mut file).unwrap();
    if let event::ByKindMut::Arrival(arrival) = events[1].by_kind_mut() {
        arrival.set_berth(8);
    }
    assert_eq!(events.iter().map(describe).collect::<Vec<_>>(), [12, 8, -123, 0]);
    events[2].set_kind("A");
    assert_eq!(events[2].validate().unwrap_err().errors()[0].field(), Some("BERTH"));
}

#[test]
fn a_selector_can_be_in_a_table_or_outside_one() {
    copybook!(
        text = "01 R. 05 MODE PIC X. 05 ROW OCCURS 2. 10 A PIC X. 10 N REDEFINES A PIC 9. 10 B PIC X. 10 M \
                REDEFINES B PIC 9. 10 TAIL PIC X.",
        when = ["MODE=N:N", "TAIL=M:M"],
    );
    let bytes = hex("D5 F1F2D4 F3F440");
    let seen = |row: &r::Row| format!("{:?} {:?}", row.by_mode(), row.by_tail());
    assert_eq!(
        R::from_bytes(&bytes).unwrap().row().iter().map(seen).collect::<Vec<_>>(),
        ["N(Ok(1)) M(Ok(2))", "N(Ok(3)) Other"]
    );
}

#[test]
fn a_bad_rule_is_explained() {
    let text = "01 R. 05 KIND PIC 9. 05 A PIC X. 05 B REDEFINES A PIC X. 05 C PIC X.";
    for (rule, complaint) in [
        ("KINT=1:B", "did you mean `KIND`"),
        ("KIND=12:B", "does not fit"),
        ("KIND=X:B", "takes a number"),
        ("KIND=1:C", "no REDEFINES set"),
    ] {
        assert!(
            refusal(text, &format!("when={rule}")).contains(complaint),
            "{}",
            refusal(text, &format!("when={rule}"))
        );
    }
}

copybook!(
    text = "01 BELL. 05 HOUR PIC 99. 88 ODD VALUE 1,3,5 THRU 7,11. 88 FILLER VALUE 2. 88 LATE VALUE 9,10."
);

#[test]
fn a_list_needs_no_spaces_unless_its_commas_could_be_decimal_points() {
    let hours = |test: fn(&Bell) -> bool| -> Vec<u8> {
        let holds =
            |hour: &u8| test(Bell::from_bytes(&[0xF0 + hour / 10, 0xF0 + hour % 10]).unwrap());
        (0..99).filter(holds).collect()
    };
    assert_eq!((hours(Bell::is_odd), hours(Bell::is_late)), (vec![1, 3, 5, 6, 7, 11], vec![9, 10]));
    assert!(refusal("01 R. 05 A PIC 9V9. 88 HALF VALUE 0,5.", "").contains("decimal_comma"));
}
