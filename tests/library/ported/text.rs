use super::work::items::*;
use super::{Work, refused};
use crate::support::hex;
use cobol_layout::{Error, prelude::*, statements::*};
use std::cmp::Ordering::{Equal, Greater, Less};

fn with_line(text: &str) -> Work {
    let mut w = Work::new();
    w.assign(LINE_TEXT, text).unwrap();
    w
}

#[test]
fn string_pads_nothing_and_an_exact_fit_is_no_overflow() -> Result<(), Error> {
    let w = &mut with_line("************");
    let joined = string(NAME)
        .and("a b")
        .delimited_by(SPACES)
        .and(" ")
        .and(upper_case(TOWN_OF_HOME))
        .into(LINE_TEXT);
    assert!(!w.run(joined.with_pointer(I))?.overflowed());
    assert_eq!((w.get(LINE_TEXT).to_string(), w.get(I)), ("Adaa BATH***".into(), 10));
    assert!(!w.run(string("xyz").into(LINE_TEXT).with_pointer(I))?.overflowed());
    assert!(w.run(string("x").into(LINE_TEXT).with_pointer(I))?.overflowed());

    assert!(refused(w, |w| w.run(string("a").and(BALANCE).into(LINE_TEXT))).contains("BALANCE"));
    assert!(refused(w, |w| w.run(string("a").and("€").into(LINE_TEXT))).contains("U+20AC"));
    assert!(
        refused(w, |w| w.run(string(NAME).into(LINE_TEXT).with_pointer(J)))
            .contains("J (PIC 9): size error")
    );
    Ok(())
}

#[test]
fn unstring_stores_all_of_its_pieces_or_none() -> Result<(), Error> {
    let w = &mut with_line("ab,,12;x");
    let pieces = unstring(LINE_TEXT).delimited_by(",").or(";");
    let overflow = w.run(
        pieces.into(NAME).count_in(J).into(STAMP).into(USED).delimiter_in(STATE).tallying_in(I),
    )?;
    assert!(overflow.overflowed());
    assert_eq!((w.get(J)?, w.get(STAMP)?, w.get(USED)?, w.get(I)), (2, 0, 12, 4));
    assert_eq!((w.get(NAME).to_string(), w.get(STATE).to_string()), ("ab".into(), ";".into()));
    assert!(
        refused(w, |w| w.run(pieces.into(STATE).into(NAME).into(USED).into(J)))
            .contains("all digits")
    );
    Ok(())
}

#[test]
fn phrases_of_inspect_compete_at_each_position() -> Result<(), Error> {
    let w = &mut with_line("ABBAAB");
    w.run(inspect(LINE_TEXT).replacing_all("B", "z").replacing_all("AB", "xy"))?;
    assert_eq!(w.get(LINE_TEXT), "xyzAxy");

    // ALL takes the second zero's place, so the leading run ends there.
    let w = &mut with_line("001000");
    w.run(inspect(LINE_TEXT).tallying(I).for_all("01").tallying(USED).for_leading("0"))?;
    assert_eq!((w.get(I), w.get(USED)?), (1 + 1, 2 + 1));

    let too_many = inspect(LINE_TEXT)
        .tallying(I)
        .for_all("0")
        .tallying(J)
        .for_characters()
        .tallying(J)
        .for_all("1");
    w.assign(J, 5)?;
    assert!(refused(w, |w| w.run(too_many.replacing_all("0", "1"))).contains("size error"));
    let unequal = inspect(LINE_TEXT).tallying(I).for_all("0").replacing_all("0", "11");
    assert!(refused(w, |w| w.run(unequal)).contains("1 characters and not 2"));
    assert!(
        refused(w, |w| w.run(inspect(LINE_TEXT).replacing_all("", "")))
            .contains("at least one character")
    );
    Ok(())
}

#[test]
fn inspect_puts_a_sign_zone_back_unrepaired() -> Result<(), Error> {
    let mut w = Work::new();
    w.fill(SIGNED_N, Fill::Spaces);
    w.run(inspect(SIGNED_N).converting(SPACES, ZEROS))?;
    assert_eq!(w.raw(SIGNED_N), hex("F0 F0 F0 F0 F0 F0 40"));
    Ok(())
}

#[test]
fn comparisons_are_cobols() -> Result<(), Error> {
    let w = &mut Work::new();
    w.assign(LINE_TEXT, LOW_VALUES)?;
    assert_eq!((w.compare(LINE_TEXT, SPACES)?, w.compare(LINE_TEXT, LOW_VALUES)?), (Less, Equal));
    assert_eq!((w.compare(NAME, "Ada")?, w.compare(NAME, "Ada  x")?), (Equal, Less));
    assert_eq!(
        (w.compare(NAME, "ADA")?, w.compare(STAMP, "Z")?),
        (Less, Greater),
        "EBCDIC's order"
    );
    assert_eq!((w.compare(lower_case(NAME), "ada")?, w.compare(NAME, HIGH_VALUES)?), (Equal, Less));
    w.assign(SIGNED_N, -42)?;
    assert_eq!(
        (w.compare(SIGNED_N, "0000042")?, w.compare(SIGNED_N, dec!(-42.0))?),
        (Equal, Equal)
    );
    w.assign(WIDE, "Ada")?;
    assert_eq!(w.compare(NAME, WIDE)?, Equal);
    assert!(refused(w, |w| w.compare(BALANCE, NAME)).contains("BALANCE"));
    w.fill(STAMP, Fill::Spaces);
    assert_eq!(w.compare(STAMP, SPACES)?, Equal);
    assert!(refused(w, |w| w.compare(STAMP, ZEROS)).contains("blank"));
    Ok(())
}

#[test]
fn text_is_numeric_only_if_it_is_all_digits() -> Result<(), Error> {
    let w = with_line("0123 ");
    assert_eq!((w.is_numeric(LINE_TEXT), w.is_numeric(LINE_TEXT.part(1, 4))?), (false, true));
    assert_eq!(
        (w.is_numeric(HOME), w.is_numeric(STAMP_PARTS), w.is_numeric(BALANCE)),
        (false, true, true)
    );
    assert_eq!((w.is_alphabetic(NAME), w.is_alphabetic_upper(NAME)), (true, false));
    Ok(())
}
