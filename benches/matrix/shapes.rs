//! The rows of the matrix: a record of five fields of one form, and values for them.

use cobol_layout::internal::{Format, Number};
use fastrand::Rng;

pub struct Shape {
    pub name: &'static str,
    /// What stands for `:TYPE:` in `FIVE.cpy`.
    pub clauses: &'static str,
    pub flags: &'static [&'static str],
    /// As CSV has it.
    pub value: fn(&mut Rng) -> String,
}

/// The row that times a format. A new format does not compile until it has one.
pub fn row_of(format: &Format) -> &'static str {
    match format {
        Format::Text(_) => "text",
        Format::Zoned(_) => "zoned",
        Format::Packed(_) => "packed",
        Format::Unpacked(_) => "unpacked",
        Format::Binary(_) => "binary",
        Format::Edited(_) => "edited",
        Format::Float(_) => "hex float",
        Format::ExternalFloat(_) => "external float",
        Format::Bytes => "bytes",
        Format::Date(_) => "date",
        Format::Varchar(_) => "varchar",
    }
}

pub fn find(name: &str) -> &'static Shape {
    SHAPES.iter().find(|shape| shape.name == name).expect("each row has a shape")
}

fn amount(random: &mut Rng, digits: u32) -> String {
    let limit = 10i128.pow(random.u32(digits / 2..=digits));
    Number::new(random.i128(1 - limit..limit), 2).to_string()
}

fn words(random: &mut Rng, all: &[&str], most: usize) -> String {
    (0..random.usize(1..=most))
        .map(|_| all[random.usize(..all.len())])
        .collect::<Vec<_>>()
        .join(" ")
}

fn english(random: &mut Rng) -> String {
    words(random, &["Harbour", "Mill", "Street", "Oakfield", "North", "Lane", "Ltd", "12"], 3)
}

fn german(random: &mut Rng) -> String {
    words(random, &["Müller", "Straße", "Köln", "Bäckerei", "am", "Markt", "GmbH", "Süd"], 3)
}

fn date(random: &mut Rng) -> String {
    format!("{}-{:02}-{:02}", random.u16(1950..2050), random.u8(1..=12), random.u8(1..=28))
}

fn timestamp(random: &mut Rng) -> String {
    let (hour, minute, second) = (random.u8(..24), random.u8(..60), random.u8(..60));
    format!("{}T{hour:02}:{minute:02}:{second:02}.{:06}", date(random), random.u32(..1_000_000))
}

fn often_null(random: &mut Rng, value: fn(&mut Rng) -> String) -> String {
    if random.u8(..3) == 0 { String::new() } else { value(random) }
}

const fn shape(
    name: &'static str,
    clauses: &'static str,
    flags: &'static [&'static str],
    value: fn(&mut Rng) -> String,
) -> Shape {
    Shape { name, clauses, flags, value }
}

pub const SHAPES: &[Shape] = &[
    shape("packed", "PIC S9(9)V99 COMP-3", &[], |random| amount(random, 11)),
    shape("packed of 31 digits", "PIC S9(29)V99 COMP-3", &[], |random| amount(random, 31)),
    shape("zoned", "PIC S9(9)V99", &[], |random| amount(random, 11)),
    shape("zoned of 31 digits", "PIC S9(29)V99", &[], |random| amount(random, 31)),
    shape("separate sign", "PIC S9(9)V99 SIGN LEADING SEPARATE", &[], |random| amount(random, 11)),
    shape("Fujitsu's sign", "PIC S9(9)V99", &["--encoding=latin1", "--sign=fujitsu"], |random| {
        amount(random, 11)
    }),
    shape("high-bit sign", "PIC S9(9)V99", &["--encoding=latin1", "--sign=high-bit"], |random| {
        amount(random, 11)
    }),
    shape(
        "ACUCOBOL in relative slots",
        "PIC S9(9)V99 COMP-3",
        &["--dialect=acu", "--framing=rm-relative"],
        |random| amount(random, 11),
    ),
    shape("blanks", "PIC S9(9)V99", &[], |random| often_null(random, |random| amount(random, 11))),
    shape("unpacked", "PIC S9(9)V99 COMP", &["--dialect=rm"], |random| amount(random, 11)),
    shape("binary", "PIC S9(7)V99 COMP", &[], |random| amount(random, 9)),
    shape("edited", "PIC Z(8)9.99-", &[], |random| amount(random, 11)),
    shape("hex float", "COMP-2", &[], |random| amount(random, 11)),
    shape("IEEE float", "COMP-2", &["--float=ieee"], |random| amount(random, 11)),
    shape("external float", "PIC +9.9(10)E+99", &[], |random| amount(random, 11)),
    shape("text", "PIC X(30)", &[], english),
    shape("German text", "PIC X(30)", &["--encoding=cp273"], german),
    shape("national text", "PIC N(30) USAGE NATIONAL", &[], german),
    shape("Japanese text", "PIC X(40)", &["--encoding=cp930"], |random| {
        words(random, &["東京都", "株式会社", "山田", "営業部", "12"], 3)
    }),
    shape("bytes", "PIC X(8)", &["--field=F*: BYTES"], |random| format!("{:016X}", random.u64(..))),
    shape("date", "PIC 9(8)", &["--field=F*: DATE YYYYMMDD"], date),
    shape("complement date", "PIC 9(8)", &["--field=F*: DATE YYYYMMDD COMPLEMENT"], date),
    shape(
        "microseconds",
        "PIC S9(18) COMP",
        &["--field=F*: TIMESTAMP MICROSECONDS FROM 1900-01-01"],
        timestamp,
    ),
    shape("timestamp", "PIC X(26)", &["--field=F*: TIMESTAMP"], timestamp),
    shape(
        "varchar",
        ". 49 LEN PIC S9(4) COMP. 49 TXT PIC X(30)",
        &["--field=F*: VARCHAR"],
        english,
    ),
    shape(
        "null indicator",
        "PIC S9(9)V99 COMP-3",
        &[
            "--field=F1: NULL WHEN F1 = 0",
            "--field=F3: NULL WHEN F3 = 0",
            "--field=F5: NULL WHEN F5 = 0",
        ],
        |random| amount(random, 11).replace('0', "1"),
    ),
];
