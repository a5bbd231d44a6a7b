//! Derived types that take their copybook from the struct that holds them, and enums of items.

use cobol_layout::ErrorKind;
use cobol_layout::prelude::*;

#[derive(Copybook, Debug, PartialEq)]
#[copybook(
    text = "01 EVENT. 05 KIND PIC X. 05 STATE PIC X. 88 OPEN VALUE 'O'. 88 PAID VALUE 'P'. 05 GRADE PIC X.
            05 SALE. 10 UNITS PIC 99. 10 PART OCCURS 2. 15 CODE-NO PIC 9. 10 HOME. 15 ZIP PIC 9. 10 WORK. 15 ZIP PIC 9.
            05 REMARK REDEFINES SALE PIC X(6).",
    when = ["KIND = 'S' THEN SALE", "KIND = 'R' OR 'N' THEN REMARK"],
    encoding = "ascii"
)]
struct Event {
    state: State,
    grade: char,
    #[copybook(name = "SALE")]
    detail: Detail,
}

#[derive(Copybook, Debug, PartialEq)]
enum State {
    Paid,
    #[copybook(other)]
    Other(char),
}

#[derive(Copybook, Debug, PartialEq)]
enum Detail {
    Sale(Sale),
    Remark(String),
}

#[derive(Copybook, Debug, PartialEq)]
struct Sale {
    units: Units,
    part: [Part; 2],
    #[copybook(name = "ZIP OF WORK")]
    zip: u8,
}

#[derive(Copybook, Debug, PartialEq)]
struct Part {
    code_no: u8,
}

#[derive(Copybook, Debug, PartialEq)]
struct Units(u8);

#[test]
fn writing_an_alternative_sets_its_type_field() {
    let sale = Sale { units: Units(12), part: [Part { code_no: 3 }, Part { code_no: 4 }], zip: 7 };
    let sale = Event { state: State::Paid, grade: ' ', detail: Detail::Sale(sale) };
    let remark =
        Event { state: State::Other('O'), grade: 'b', detail: Detail::Remark("FOG".into()) };
    for (event, bytes) in [(&sale, b"SP 123407"), (&remark, b"RObFOG   ")] {
        assert_eq!(event.encode().unwrap(), bytes);
        assert_eq!(&Event::decode(bytes).unwrap(), event);
    }
    let mut record: Box<[u8]> = Box::new(*b"NP RAIN!!");
    remark.encode_into(&mut record).unwrap();
    assert_eq!(*record, *b"NObFOG   ");
    sale.encode_into(&mut record).unwrap();
    assert_eq!(*record, *b"SP 123407");

    assert_eq!(Event::decode(b"?P 123407").unwrap_err().kind(), ErrorKind::Mismatch);
    assert_eq!(
        Event { state: State::Other('P'), ..remark }.encode().unwrap_err().field(),
        Some("STATE")
    );
}

#[derive(Copybook, Debug, PartialEq)]
#[copybook(
    text = "01 HEAD. 05 KIND PIC 9. 88 IS-HEAD VALUE 1. 05 TITLE PIC XX. \
            01 LINE-REC. 05 LINE-KIND PIC 9. 05 PRICE PIC 9V99.",
    when = ["IS-HEAD THEN HEAD", "KIND = 2 OR 3 THEN LINE-REC"],
    encoding = "ascii",
    framing = "lines"
)]
enum Entry {
    Head(Head),
    #[copybook(name = "LINE-REC")]
    Line(Line),
}

#[derive(Copybook, Debug, PartialEq)]
struct Head {
    title: String,
}

#[derive(Copybook, Debug, PartialEq)]
struct Line {
    line_kind: u8,
    price: Decimal<2>,
}

#[test]
fn an_enum_holds_the_records_of_a_file() {
    let line = |line_kind| Entry::Line(Line { line_kind, price: dec!(1.50) });
    let entries = [Entry::Head(Head { title: "Q1".into() }), line(3)];
    let mut writer = Entry::writer(Vec::new());
    for entry in &entries {
        writer.write(entry).unwrap();
    }
    assert_eq!(writer.write(&line(1)).unwrap_err().kind(), ErrorKind::Mismatch);
    let file = writer.finish().unwrap();
    assert_eq!(file, b"1Q1\n3150\n");
    assert_eq!(Entry::reader(&file[..]).collect::<Result<Vec<_>, _>>().unwrap(), entries);
    assert_eq!((Entry::decode(b"2150").unwrap(), Entry::LEN), (line(2), 4));
    assert!(line(2).encode_into(&mut b"1Q1 ".to_vec()).is_err());
}

#[test]
fn a_catch_all_with_no_value_keeps_bytes_and_invents_none() {
    #[derive(Copybook, Debug, PartialEq)]
    #[copybook(text = "01 R. 05 X PIC X. 88 YES VALUE 'Y'.", encoding = "ascii")]
    enum Answer {
        Yes,
        #[copybook(other)]
        Unknown,
    }
    #[derive(Copybook, Debug, PartialEq)]
    #[copybook(text = "01 R. 05 X PIC X. 88 YES VALUE 'Y'.", encoding = "ascii")]
    struct R {
        x: Answer,
    }
    let (unknown, mut record) = (R::decode(b"?").unwrap(), *b"?");
    unknown.encode_into(&mut record).unwrap();
    assert_eq!((&unknown.x, &record), (&Answer::Unknown, b"?"));
    assert!(unknown.encode().is_err() && unknown.encode_into(&mut b"Y".to_vec()).is_err());
}
