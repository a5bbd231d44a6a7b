//! `expr!`, several receivers, CORRESPONDING arithmetic, and the rarer operands.

use cobol_layout::prelude::*;
use cobol_layout::statements::*;
use forms::items::*;

copybook!(storage = "Forms", text = "
    01 A PIC S9(3)V99 VALUE 200.  01 B PIC S9(3) VALUE 7.  01 FINE PIC 9V9(4).  01 SMALL PIC 9 VALUE 1.
    01 CELLS. 05 CELL PIC 99 OCCURS 3.
    01 TOTALS. 05 NET PIC 99 VALUE 95. 05 INNER. 10 TAX PIC 9V9 VALUE 1.5. 05 SHOWN PIC Z9 VALUE ' 1'. 05 TAG PIC X VALUE '1'.
    01 DETAIL-LINE. 05 TAG PIC X VALUE '2'. 05 SHOWN PIC 99 VALUE 3. 05 INNER. 10 TAX PIC 9V99 VALUE 0.26. 05 NET PIC 9 VALUE 3.
    01 WORD PIC X(6) VALUE 'ABCD'.  01 OUT PIC X(6).  01 LONG PIC X(300) VALUE 'XYZ'.  01 LONGER PIC X(301).");

#[test]
fn every_operand_of_an_expression_is_cobols() -> Result<(), cobol_layout::Error> {
    let (mut w, five, hundred) = (Forms::new(), 5, &100);
    w.compute(A, expr!(A * (1 + five / *hundred)), Rounding::ROUNDED)?;
    assert_eq!(w.get(A)?, 210);
    w.compute(A, expr!(1 / 3 * 3), Rounding::Truncation)?;
    assert_eq!(w.get(A)?, dec!(0.99));
    w.compute(A, expr!(-0.05 * -100 + power(1 + 1 / 2, 2) - +1), Rounding::Truncation)?;
    assert_eq!(w.get(A)?, dec!(6.25));
    w.compute(SMALL, expr!(2 - 5), Rounding::Truncation)?;
    assert_eq!(w.get(SMALL)?, 3);
    Ok(())
}

#[test]
fn several_receivers_get_one_result() -> Result<(), cobol_layout::Error> {
    let mut w = Forms::new();
    w.compute((A, B), expr!(A + B), Rounding::Truncation)?;
    assert!(w.get(A)? == 207 && w.get(B)? == 207);
    w.subtract((B, A), B)?;
    assert!(w.get(A)? == 0 && w.get(B)? == 0);
    // The receiver with the most places decides for all.
    w.compute((A, FINE), expr!(1 / 3 * 20), Rounding::Truncation)?;
    assert_eq!((w.get(A)?, w.get(FINE)?), (dec!(6.66), dec!(6.6660)));
    w.add((SMALL, CELL.at(SMALL)), 2)?;
    assert_eq!(w.get(CELL.at(3))?, 2);

    assert_eq!(w.add((SMALL, B), 9).unwrap_err().field(), Some("SMALL"));
    assert_eq!((w.get(SMALL)?, w.get(B)?), (3, 9));
    let before = w;
    assert!(w.add((B, CELL.at(B)), 1).is_err());
    assert_eq!(w, before);
    Ok(())
}

#[test]
fn corresponding_numbers_are_added() -> Result<(), cobol_layout::Error> {
    let mut w = Forms::new();
    let totals = |w: &Forms| w.display(TOTALS).to_string();
    w.add_corresponding(TOTALS, DETAIL_LINE)?;
    assert_eq!(totals(&w), "9817 11");
    assert_eq!(w.add_corresponding(TOTALS, DETAIL_LINE).unwrap_err().field(), Some("NET"));
    assert_eq!(totals(&w), "9819 11");
    w.add_corresponding_truncating(TOTALS, DETAIL_LINE)?;
    assert_eq!(totals(&w), "0121 11");
    w.subtract_corresponding(TOTALS, Forms::new().source(TOTALS))?;
    assert_eq!(totals(&w), "9406 11");
    w.fill(NET_OF_DETAIL_LINE, Fill::Spaces);
    assert!(w.add_corresponding(TOTALS, DETAIL_LINE).is_err());
    assert_eq!(totals(&w), "9406 11");
    Ok(())
}

#[test]
fn hexadecimal_literals_and_quotes_are_operands() -> Result<(), cobol_layout::Error> {
    let mut w = Forms::new();
    w.assign(OUT, b"\x0D\x25")?;
    assert_eq!(w.raw(OUT), b"\x0D\x25\x40\x40\x40\x40");
    assert!(w.compare(OUT, b"\x0D\x25")?.is_eq());
    w.run(string(QUOTES).and(trim(WORD)).and(QUOTES).into(OUT))?;
    w.run(inspect(OUT).replacing_first(b"\xC2", "-"))?;
    assert_eq!(w.get(OUT), "\"A-CD\"");
    w.assign(OUT, QUOTES)?;
    assert!(w.raw(OUT) == [0x7F; 6] && w.compare(OUT, QUOTES)?.is_eq());
    Ok(())
}

#[test]
fn reversed_text_is_read_from_its_end() -> Result<(), cobol_layout::Error> {
    let mut w = Forms::new();
    w.assign(OUT, reverse(WORD))?;
    assert_eq!(w.get(OUT), "  DCBA");
    w.assign(WORD, lower_case(trim_leading(reverse(WORD))))?;
    assert_eq!(w.get(WORD), "dcba");
    w.run(unstring(reverse("AB,CDE")).delimited_by(",").into(OUT).into(WORD))?;
    assert!(w.get(OUT) == "EDC" && w.get(WORD) == "BA");
    w.run(inspect(reverse(LONG)).tallying(B).for_leading(SPACES))?;
    assert_eq!(w.get(B)?, 7 + 297);
    w.assign(LONGER, reverse(LONG))?;
    assert_eq!(w.get(LONGER), format!("{:>300}", "ZYX"));
    assert!(w.run(inspect(reverse(WORD)).replacing_all("A", "B")).is_err());
    Ok(())
}
