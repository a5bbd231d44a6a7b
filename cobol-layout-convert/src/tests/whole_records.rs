//! The fast paths that take a whole record at once, on every instruction set, against records that are made by hand.

use crate::{Converter, Layout, OnInvalid, Options, Rewriter};
use cobol_layout_columns::internal::Isa;
use fastrand::Rng;

const COPYBOOK: &str = "
    01 NOTE. 05 KIND PIC X. 05 REMARK PIC X(28).
    01 SALE. 05 PIC X VALUE 'S'. 05 LINE-COUNT PIC 99. 05 PIC X(2) VALUE '-'.
       05 SALE-LINE OCCURS 0 TO 20 DEPENDING ON LINE-COUNT.
          10 SKU PIC X(5). 10 QUANTITY PIC S9(4) COMP. 10 PRICE PIC S99V9 COMP-3. 10 CHANGE PIC S999.";
const HEAD_LEN: usize = 5;
const LINE_LEN: usize = 12;

fn layout(copybook: &str, settings: &[(&str, &str)]) -> Layout {
    let mut options = Options::default();
    options.set("source_format", "free").unwrap();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    Layout::from_text(copybook, &options).unwrap()
}

fn sales(dialect: &str) -> Layout {
    let rules = [("when", "KIND = 'N' THEN NOTE"), ("when", "KIND = 'S' THEN SALE")];
    layout(COPYBOOK, &[("dialect", dialect), ("framing", "rdw"), rules[0], rules[1]])
}

fn each_path(layout: &Layout) -> impl Iterator<Item = Converter> {
    Isa::available().map(|isa| Converter { isa, ..Converter::new(layout) })
}

/// A record as IBM and as GnuCOBOL store it. A note is as long as a sale of two lines.
fn record(random: &mut Rng) -> [Vec<u8>; 2] {
    let text = |text: &str| {
        let ebcdic = |ascii: u8| match ascii {
            b'0'..=b'9' => 0xF0 + (ascii - b'0'),
            b'N' => 0xD5,
            b'S' => 0xE2,
            b'-' => 0x60,
            _ => 0x40,
        };
        [text.bytes().map(ebcdic).collect(), text.as_bytes().to_vec()]
    };
    if random.u8(..4) == 0 {
        return text(&format!("N{:<28}", random.u32(..)));
    }
    let count = random.usize(..=20);
    let mut parts = vec![text(&format!("S{count:02}- "))];
    for _ in 0..count {
        let price = [random.u8(..10) << 4 | random.u8(..10), random.u8(..10) << 4 | 0xC];
        let numbers = [random.i16(-9999..=9999).to_be_bytes(), price].concat();
        let (last_digit, zones) =
            (random.u8(..10), [[0xC0, 0x30], [0xD0, 0x70]][random.usize(..2)]);
        parts.extend([
            text(&format!("{:<5}", random.u16(..))),
            [numbers.clone(), numbers],
            text(&format!("{:02}", random.u8(..100))),
            zones.map(|zone| vec![zone | last_digit]),
        ]);
    }
    [0, 1].map(|side| parts.iter().flat_map(|part| part[side].clone()).collect())
}

fn with_rdw(record: &[u8]) -> Vec<u8> {
    [&(record.len() as u16 + 4).to_be_bytes()[..], &[0, 0], record].concat()
}

#[test]
fn a_fault_in_any_occurrence_is_found_and_the_other_records_are_rewritten() {
    let (mut random, mut old, mut new) = (Rng::with_seed(3), Vec::new(), Vec::new());
    let (mut faults, mut odd_fillers) = (0, 0);
    for _ in 0..2000 {
        let [mut ibm, mut gnucobol] = record(&mut random);
        let lines = if ibm[0] == 0xE2 { (ibm.len() - HEAD_LEN) / LINE_LEN } else { 0 };
        match random.u8(..12) {
            // A letter in a price, or in the digits of a change.
            0 if lines > 0 => {
                ibm[HEAD_LEN + random.usize(..lines) * LINE_LEN + random.usize(7..11)] = 0xAA;
                faults += 1;
            }
            // The length is that of many sound records, and the count is one too great for it.
            1 if (1..9).contains(&lines) => {
                ibm[2] += 1;
                faults += 1;
            }
            2 if lines > 0 => {
                (ibm[4], gnucobol[4]) = (0xF7, b'7');
                odd_fillers += 1;
                new.extend(with_rdw(&gnucobol));
            }
            _ => new.extend(with_rdw(&gnucobol)),
        }
        old.extend(with_rdw(&ibm));
    }
    assert!(faults > 100 && odd_fillers > 100);
    for converter in each_path(&sales("ibm")) {
        let summary = converter.check(&old[..]).unwrap();
        assert_eq!((summary.records, summary.bad_records), (2000, faults));
        assert_eq!(summary.filler_with_data()[0].times, odd_fillers);

        let (skipping, mut written) = (converter.on_invalid(OnInvalid::Skip), Vec::new());
        let rewriter = Rewriter::new(&skipping, &sales("gnucobol")).unwrap();
        assert_eq!(rewriter.rewrite(&old[..], &mut written).unwrap().bad_records, faults);
        assert!(written == new);
    }
}

#[test]
fn check_notes_just_the_binary_numbers_that_are_beyond_their_picture() {
    let forms = [("S", "big"), ("", "big"), ("S", "little"), ("", "little")];
    for (digits, (sign, order)) in (1..=18).flat_map(|digits| forms.map(|form| (digits, form))) {
        let copybook = format!("01 R. 05 N PIC {sign}9({digits}) COMP.");
        let layout = layout(&copybook, &[("dialect", "gnucobol"), ("binary", order)]);
        let len = layout.catalog().records[0].max_len();
        let (limit, span) = (10i128.pow(digits), 1i128 << (8 * len));
        let stored = if sign.is_empty() { 0..span } else { -span / 2..span / 2 };
        // Around the limit, and around the places on either side of it where each byte changes.
        let edges =
            (0..len).flat_map(|byte| [0, 1].map(|up| ((limit >> (8 * byte)) + up) << (8 * byte)));
        let near = edges.chain([0, span / 2, span]).flat_map(|edge| edge - 2..=edge + 2);
        let values: Vec<i128> =
            near.flat_map(|value| [value, -value]).filter(|value| stored.contains(value)).collect();
        let bytes = |value: &i128| match order {
            "big" => value.to_be_bytes()[16 - len..].to_vec(),
            _ => value.to_le_bytes()[..len].to_vec(),
        };
        let data: Vec<u8> = values.iter().flat_map(bytes).collect();
        let beyond = values.iter().filter(|value| value.abs() >= limit).count() as u64;
        for converter in each_path(&layout) {
            let summary = converter.check(&data[..]).unwrap();
            let noted: u64 = summary.notes().iter().map(|count| count.times).sum();
            assert_eq!(noted, beyond, "{copybook} {order}");
        }
    }
}
