//! OCCURS DEPENDING ON: views and the owned twin.

use crate::support::hex;
use cobol_layout::ErrorKind;
use cobol_layout::prelude::*;

copybook!(
    text =
        "01 NEST. 05 OUTER-N PIC 9. 05 INNER-N PIC 9. 05 OUTER OCCURS 0 TO 3 DEPENDING ON OUTER-N.
            10 INNER PIC X OCCURS 0 TO 3 DEPENDING ON INNER-N. 05 TAIL PIC X.",
    encoding = "ascii"
);
copybook!(file = "copybooks/TRIP.cpy", encoding = "ascii");

#[test]
fn one_inner_count_serves_every_outer_occurrence() {
    let record = Nest::from_bytes(b"22ABCDZ").unwrap();
    let rows: Vec<String> =
        record.outer().iter().map(|row| row.inner().iter().map(String::from).collect()).collect();
    assert_eq!(
        (rows, record.tail().to_string()),
        (vec!["AB".to_owned(), "CD".to_owned()], "Z".to_owned())
    );
    assert_eq!(record.outer().get(1).unwrap().as_bytes(), b"CD");
    assert!(record.outer().get(2).is_none());
    assert_eq!(
        Nest::from_bytes(b"30Z")
            .unwrap()
            .outer()
            .iter()
            .map(|row| row.inner().len())
            .collect::<Vec<_>>(),
        [0; 3]
    );
}

#[test]
fn counts_and_length_are_checked_once() {
    assert_eq!(Nest::from_bytes(b"11AZ    ").unwrap().as_bytes(), b"11AZ");
    assert_eq!(
        Nest::from_bytes(b"22ABCZ").unwrap_err().to_string(),
        "NEST: expected 7 bytes, got 6"
    );
    assert_eq!(
        Nest::from_bytes(b"14ABCDZ").unwrap_err().to_string(),
        "byte 1: INNER-N (PIC 9): the count 4 is above the table's maximum of 3 (hex 34)"
    );
    assert_eq!(Nest::from_bytes(b" 1Z").unwrap_err().kind(), ErrorKind::Blank);
    assert_eq!(Nest::from_bytes(b"").unwrap_err().kind(), ErrorKind::Length);
}

#[test]
fn the_twin_resizes_and_moves_what_follows() {
    let mut record: NestBuf = Nest::from_bytes(b"22ABCDZ").unwrap().to_owned();
    record.resize_inner(0, 3).unwrap();
    assert_eq!(record.as_bytes(), b"23AB CD Z");
    record.resize_outer(3).unwrap();
    record.outer_mut().get_mut(2).unwrap().inner_mut().set(0, "E").unwrap();
    assert_eq!(record.as_bytes(), b"33AB CD E  Z");
    record.resize_inner(2, 1).unwrap();
    assert!(record.resize_outer(4).is_err() && record.resize_inner(3, 1).is_err());
    assert_eq!(record.into_bytes(), b"31ACEZ");
    assert_eq!(Nest::new().as_bytes(), b"00 ");
}

#[test]
fn each_occurrence_can_have_its_own_count() {
    let mut trip = Trip::new();
    trip.resize_leg(2).unwrap();
    trip.resize_halt(1, 2).unwrap();
    trip.resize_seat(0, 1).unwrap();
    trip.set_fare(dec!(-1.25));
    let mut legs = trip.leg_mut();
    legs.get_mut(0).unwrap().coach_mut().set_class_code("A");
    let second = legs.get_mut(1).unwrap();
    second.halt_mut().set(1, "XY").unwrap();
    second.coach_mut().seat_mut().set(0, 9).unwrap();
    assert_eq!(trip.as_bytes(), hex("20 32 1F  30 0000 41  32 2020 5859 0009 20  00125D 20202020"));
    assert_eq!(
        trip.leg()
            .iter()
            .map(|leg| (leg.halt().len(), leg.coach().seat().get(0)))
            .collect::<Vec<_>>(),
        [(0, Some(0)), (2, Some(9))]
    );
    assert_eq!((trip.fare(), trip.validate()), (Ok(dec!(-1.25)), Ok(())));
}

#[test]
fn several_tables_each_follow_the_last() {
    copybook!(
        text = "01 R. 05 N PIC 9. 05 G. 10 A OCCURS 1 TO 4 DEPENDING ON N. 15 V PIC X. 05 M PIC 9. 05 B PIC 99 \
                OCCURS 4 DEPENDING ON M. 05 H. 10 Z PIC X.",
        encoding = "ascii"
    );
    let record = R::from_bytes(b"2ab3010203z").unwrap();
    let first: &[r::A] = record.g().a();
    assert_eq!(
        (first.len(), record.m(), record.b().get(2), record.h().z().to_string()),
        (2, Ok(3), Some(Ok(3)), "z".to_owned())
    );
    assert_eq!(R::new().as_bytes(), b"1 100 ");
    assert_eq!(R::from_bytes(b"00z").unwrap().h().z(), "z");
}

#[test]
fn without_odo_slide_only_a_last_table_shortens_the_record() {
    copybook!(
        text = "01 R. 05 N PIC 9. 05 A PIC X OCCURS 3 DEPENDING ON N. 05 Z PIC X. 05 B PIC X OCCURS 3 DEPENDING ON N.",
        dialect = "gnucobol"
    );
    let mut record = R::from_bytes(b"1a??zb").unwrap().to_owned();
    assert_eq!((record.a().len(), record.z().to_string()), (1, "z".to_owned()));
    record.resize_a(2).unwrap();
    assert_eq!(record.as_bytes(), b"2a ?zb ");
}

#[test]
fn an_overwritten_count_is_caught_by_validate_and_by_the_writer() {
    let mut trip = Trip::new();
    trip.set_leg_count_text("3");
    let _ = (trip.fare(), trip.remark(), format!("{trip:?}"));
    assert!(trip.validate().is_err());
    assert!(Trip::writer(Vec::new()).write(&trip).is_err());
}
