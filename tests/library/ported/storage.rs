use super::work::{self, items::*};
use super::{Work, refused};
use cobol_layout::{Error, prelude::*, statements::*};

#[test]
fn items_start_with_their_values_and_redefinitions_share_bytes() -> Result<(), Error> {
    let mut w = Work::new();
    assert_eq!((w.get(I), w.get(STAMP_YEAR)?, w.get(ZIP_OF_HOME)?), (1, 2024, 11111));
    assert_eq!(w.get(TOWN_OF_HOME_OF_CUSTOMER), "Bath");
    w.assign(LEDGER_RECORD, "H1234567")?;
    assert_eq!(w.get(HEAD_REST), "1234567");
    assert_eq!(w.get(NOTE_LEN)?, 0, "another file has bytes of its own");
    assert!(w.validate().is_ok());
    assert!(format!("{w:?}").contains("CUSTOMER { NAME: \"Ada\""), "{w:?}");

    w.assign(STAMP_PARTS, SPACES)?;
    assert_eq!(w.validate().unwrap_err().errors()[0].field(), Some("STAMP"));
    w.initialize();
    assert_eq!((w.get(I), w.get(STAMP)?), (0, 0));
    Ok(())
}

#[test]
fn subscripts_and_parts_count_from_one() -> Result<(), Error> {
    let mut w = Work::new();
    w.assign(CELL.at(J).at(I + 2), -42)?;
    assert_eq!(w.raw(GRID_ROW.at(2))?, [0x00, 0x0C, 0x00, 0x0C, 0x04, 0x2D, 0x40]);
    w.set(SEEN.at(J))?;
    assert_eq!((w.is(SEEN.at(1))?, w.is(SEEN.at(2))?), (false, true));
    w.assign(NAME.part(J + 2, 3), STAMP.part_from(6))?;
    assert_eq!(w.get(NAME), "Ada229");
    assert_eq!(w.get(STAMP.part(I, 4))?, "2024");
    w.assign(WIDE, "añob")?;
    assert_eq!(w.get(WIDE.part(2, 2))?, "ño");
    Ok(())
}

#[test]
fn what_is_out_of_range_is_named_and_changes_nothing() {
    let w = &mut Work::new();
    assert_eq!(
        refused(w, |w| w.assign(CELL.at(3).at(1), 1)),
        "CELL (PIC S99 COMP-3): the subscript is outside 1 to 2 (given 3)"
    );
    assert!(
        refused(w, |w| w.add(BALANCE, CELL.at(1).at(I - 1))).ends_with("outside 1 to 3 (given 0)")
    );
    assert!(refused(w, |w| w.assign(NAME, MARK.at(i128::MIN))).contains("MARK"));
    for (start, length) in
        [(0, 1), (1, 0), (10, 2), (11, 1), (-1, 5), (i128::MAX, i128::MAX), (2, i128::MIN + 1)]
    {
        let message = refused(w, |w| w.assign(NAME.part(start, length), "x"));
        assert!(
            message.contains("NAME (PIC X(10)): the start and length reach outside its 10"),
            "{message}"
        );
    }
    assert!(refused(w, |w| w.assign(NAME, BALANCE.part(1, 2))).contains("BALANCE"));
    w.fill(J, Fill::Spaces);
    assert!(refused(w, |w| w.assign(MARK.at(J), "x")).contains("J (PIC 9): the number is blank"));
}

#[test]
fn a_count_sets_a_groups_length_from_inside_it_or_outside() -> Result<(), Error> {
    let w = &mut Work::new();
    w.assign(WAITING.at(4), "zz")?;
    w.assign(QUEUE, "aabbcc")?;
    assert_eq!(w.display(QUEUE).to_string(), "aabb");
    w.assign(USED, 4)?;
    assert_eq!(w.display(QUEUE).to_string(), "aabb  zz");
    w.assign(USED, 5)?;
    assert!(refused(w, |w| w.assign(NAME, QUEUE)).contains("USED (PIC 99): the count 5 is above"));

    // A group that holds its own count receives at its full length.
    w.assign(NOTE, "3abcde")?;
    w.assign(NAME, NOTE)?;
    assert_eq!(
        (w.get(NAME).to_string(), w.get(NOTE_CHAR.at(5))?.to_string()),
        ("3abc".into(), "e".into())
    );
    Ok(())
}

#[test]
fn conditions_are_set_and_groups_correspond() -> Result<(), Error> {
    let w = &mut Work::new();
    w.set(CLOSED)?;
    assert!(w.is(CLOSED) && w.is(KNOWN));
    w.unset(CLOSED)?;
    assert_eq!(w.get(STATE), "O");
    assert!(refused(w, |w| w.unset(KNOWN)).contains("no FALSE value"));
    w.assign_corresponding_within(OFFICE, HOME)?;
    assert_eq!((w.get(ZIP_OF_OFFICE)?, w.get(TOWN_OF_OFFICE).to_string()), (11111, "Bath".into()));
    Ok(())
}

#[test]
fn initialize_follows_its_phrases() -> Result<(), Error> {
    let w = &mut Work::new();
    w.run(initialize(CUSTOMER).replacing(DataCategory::Numeric, 7))?;
    assert_eq!(
        (w.get(NAME).to_string(), w.get(ZIP_OF_HOME)?, w.get(ZIP_OF_OFFICE)?),
        ("Ada".into(), 7, 7)
    );
    w.run(initialize(CUSTOMER).to_value())?;
    assert_eq!((w.get(ZIP_OF_HOME)?, w.get(ZIP_OF_OFFICE)?), (11111, 7));
    w.run(initialize(STAMP_PARTS))?;
    assert_eq!(w.get(STAMP)?, 229, "FILLER stays");
    w.run(initialize(GRID_ROW.at(2)).replacing(DataCategory::Numeric, 5))?;
    assert_eq!((w.get(CELL.at(1).at(3))?, w.get(CELL.at(2).at(3))?), (0, 5));
    let both = initialize(CUSTOMER)
        .replacing(DataCategory::Alphanumeric, "x")
        .replacing(DataCategory::Numeric, "y");
    assert!(refused(w, |w| w.run(both)).contains("ZIP"));
    Ok(())
}

#[test]
fn records_are_read_into_and_written_from() -> Result<(), Error> {
    let w = &mut Work::new();
    w.assign(LINE_TEXT, "1abcdefghijk")?;
    let (mut ledger, mut notes) = (
        work::LedgerRecord::writer(Vec::new()),
        work::Note::writer(Vec::new()).framing(Framing::Rdw),
    );
    w.write_from(LEDGER_RECORD, LINE_TEXT, &mut ledger)?;
    w.write_from(NOTE, LINE_TEXT, &mut notes)?;
    assert!(
        w.write(NAME, &mut ledger).unwrap_err().to_string().contains("expected 8 bytes, got 10")
    );
    let (ledger, notes) = (ledger.finish()?, notes.finish()?);
    assert_eq!(notes, [0, 6, 0, 0, 0xF1, 0x81]);

    let (w, mut file) = (&mut Work::new(), work::LedgerRecord::reader(&ledger[..]));
    assert!(w.read_into(LEDGER_RECORD, NAME, &mut file)?);
    assert_eq!(
        (w.get(NAME).to_string(), w.get(HEAD_KIND).to_string()),
        ("1abcdefg".into(), "1".into())
    );
    assert!(!w.read(LEDGER_RECORD, &mut file)?);
    Ok(())
}

#[test]
fn a_large_storage_is_on_the_heap() -> Result<(), Error> {
    copybook!(text = "01 A. 05 SLOT PIC 9(8) OCCURS 2000000 VALUE 3.", storage = "LargeWork");
    let w: Box<LargeWork> = LargeWork::new();
    assert_eq!(w.get(large_work::items::SLOT.at(2_000_000))?, 3);
    Ok(())
}
