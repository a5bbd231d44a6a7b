//! The same operands and statements on ordinary records, with their counts, nulls and other encodings.

use cobol_layout::{Error, prelude::*, statements::*};

copybook!(
    text = "01 TRIP. 05 STOPS PIC 9. 05 NOTE-NULL PIC X. 05 NOTE PIC X(4). 05 FARES PIC 99 OCCURS 2. \
            05 CODES PIC X OCCURS 2. 05 HALT OCCURS 0 TO 3 DEPENDING ON STOPS. 10 TOWN PIC XXX. 05 TOTAL PIC 999.",
    field = "NOTE: NULL WHEN NOTE-NULL = 'Y'"
);
copybook!(text = "01 OTHER. 05 WORD PIC X(6) VALUE 'é-b'.", encoding = "latin1");

#[test]
fn subscripts_and_qualifiers_reach_into_tables() -> Result<(), Error> {
    let mut trip = Trip::new();
    trip.resize_halt(2)?;
    let town = |number| trip::Halt::TOWN.of(Trip::HALT.at(number));
    trip.assign(town(2), "Ely")?;
    trip.add(Trip::FARES.at(Trip::STOPS), 7)?;
    trip.compute(Trip::TOTAL, Trip::FARES.at(2) * Trip::STOPS, Rounding::Truncation)?;
    assert_eq!((trip.halt()[1].town().to_string(), trip.total()?), ("Ely".into(), 14));

    let before = trip.clone();
    let refusals = [
        (trip.assign(town(3), "Rye"), "outside 1 to 2"),
        (trip.add(Trip::CODES.at(1), 1), "not a number"),
        (trip.assign(trip::Halt::TOWN.of(Trip::HALT), "Rye"), "no subscript"),
        (trip.assign(trip::Halt::TOWN.of(Trip::FARES.at(1)), "Rye"), "not the group"),
        (trip.run(inspect(Trip::STOPS).converting("2", "3")), "DEPENDING ON count"),
        (trip.run(initialize(Trip::STOPS)), "DEPENDING ON count"),
        (trip.assign(Trip::STOPS, ZEROS), "DEPENDING ON count"),
        (trip.add(Trip::STOPS, 1), "DEPENDING ON count"),
    ];
    for (outcome, words) in refusals {
        assert!(
            outcome.as_ref().is_err_and(|error| error.to_string().contains(words)),
            "{words}: {outcome:?}"
        );
    }
    assert_eq!(trip, before);
    Ok(())
}

#[test]
fn a_null_has_no_characters_and_another_page_is_translated() -> Result<(), Error> {
    let (mut trip, other) = (Trip::new(), Other::new());
    trip.assign(Trip::NOTE_NULL, "Y")?;
    assert_eq!(trip.get(Trip::NOTE), None);
    assert!(
        trip.compare(Trip::NOTE, SPACES).is_err()
            && trip.run(string("a").into(Trip::NOTE)).is_err()
    );
    trip.assign(Trip::NOTE_NULL, "N")?;
    trip.run(string(other.source(Other::WORD)).delimited_by("-").and(all("!")).into(Trip::NOTE))?;
    assert_eq!(trip.note().unwrap(), "é!");
    assert!(trip.compare(Trip::NOTE.part(1, 1), other.source(Other::WORD.part(1, 1))?)?.is_eq());
    Ok(())
}
