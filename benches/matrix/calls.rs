//! Generated and derived code against `plain.rs`. Both sides are first seen to give the same bytes and values.

use crate::plain::{self, Plain};
use crate::{Cell, shapes};
use cobol_layout::prelude::*;
use cobol_layout::{Date, Timestamp};
use serde::{Deserialize, Serialize};
use std::hint::black_box;
use std::time::Instant;

/// Too many for the processor to learn their signs and lengths.
const RECORDS: usize = 20_000;

/// How many times as fast `ours` is. They take turns, and each has its best round.
fn ratio<A, B>(mut ours: impl FnMut(usize) -> A, mut theirs: impl FnMut(usize) -> B) -> f64 {
    fn round<T>(work: &mut impl FnMut(usize) -> T) -> f64 {
        let start = Instant::now();
        for position in 0..RECORDS {
            black_box(&work(position));
        }
        start.elapsed().as_secs_f64()
    }
    let best = (0..7).fold([f64::MAX; 2], |best, _| {
        [best[0].min(round(&mut ours)), best[1].min(round(&mut theirs))]
    });
    best[1] / best[0]
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
struct ByHand<V> {
    f1: V,
    f2: V,
    f3: V,
    f4: V,
    f5: V,
}

#[inline(always)]
fn get_five<P: Plain>(record: &[u8]) -> Option<ByHand<P::Value>> {
    let get = |position: usize| P::get(&record[position * P::LEN..][..P::LEN]);
    Some(ByHand { f1: get(0)?, f2: get(1)?, f3: get(2)?, f4: get(3)?, f5: get(4)? })
}

#[inline(always)]
fn set_five<P: Plain>(
    record: &mut [u8],
    ByHand { f1, f2, f3, f4, f5 }: &ByHand<P::Value>,
) -> Option<()> {
    record
        .chunks_exact_mut(P::LEN)
        .zip([f1, f2, f3, f4, f5])
        .try_for_each(|(field, value)| P::set(field, value))
}

#[inline(always)]
fn new_five<P: Plain>(values: &ByHand<P::Value>) -> Option<Vec<u8>> {
    let mut record = vec![0; 5 * P::LEN];
    set_five::<P>(&mut record, values).map(|()| record)
}

/// `$own` makes a getter's result the owned value, and `$lend` makes that what a setter takes.
macro_rules! row {
    ($module:ident $name:literal: $plain:ty, $value:ty, $own:expr, $lend:expr, $($options:tt)*) => {
        mod $module {
            use super::*;

            copybook!(file = "workloads/FIVE.cpy", derive(Deserialize), $($options)*);

            #[derive(Copybook)]
            #[copybook(file = "workloads/FIVE.cpy", $($options)*)]
            struct Derived { f1: $value, f2: $value, f3: $value, f4: $value, f5: $value }

            #[inline(always)]
            fn get(record: &RecordOfFive) -> Option<[$value; 5]> {
                let (f1, f2, f3) = ($own(record.f1())?, $own(record.f2())?, $own(record.f3())?);
                Some([f1, f2, f3, $own(record.f4())?, $own(record.f5())?])
            }

            #[inline(always)]
            fn set(record: &mut RecordOfFive, values: &ByHand<$value>) -> Result<(), cobol_layout::Error> {
                record.try_set_f1($lend(&values.f1))?;
                record.try_set_f2($lend(&values.f2))?;
                record.try_set_f3($lend(&values.f3))?;
                record.try_set_f4($lend(&values.f4))?;
                record.try_set_f5($lend(&values.f5))
            }

            pub fn measure(word: &str) -> Vec<Cell> {
                if !$name.contains(word) {
                    return Vec::new();
                }
                shapes::find(shapes::row_of(&RecordOfFive::F1.node().format));
                let (shape, random) = (shapes::find($name), &mut fastrand::Rng::with_seed(1));
                let mut value = || (shape.value)(random).parse::<$value>().expect("it is of this type");
                let five = |_| ByHand { f1: value(), f2: value(), f3: value(), f4: value(), f5: value() };
                let values: Vec<_> = (0..RECORDS).map(five).collect();
                let file: Vec<u8> = values.iter().flat_map(|five| new_five::<$plain>(five).expect("it fits")).collect();
                let records = RecordOfFive::slice_from_bytes(&file).expect("they are whole");
                let decode = |record: &RecordOfFive| Derived::decode(record.as_bytes()).expect("it is valid");
                let print = |record| serde_json::to_string(record).expect("it is valid");
                let derived: Vec<_> = records.iter().map(decode).collect();
                let json: Vec<_> = records.iter().map(print).collect();
                let (mut ours, mut theirs) = (RecordOfFive::new(), [0; RecordOfFive::LEN]);
                let mut outputs = [Vec::new(), Vec::new()];
                for ((record, five), derived) in records.iter().zip(&values).zip(&derived) {
                    assert!(set(&mut ours, five).is_ok() && ours == *record, "{record:?}");
                    assert!(get(record).is_some_and(|got| got[4] == five.f5));
                    assert_eq!(derived.encode().ok().as_deref(), Some(record.as_bytes()));
                }
                let ([our_output, their_output], bytes) = (&mut outputs, |at: usize| records[at].as_bytes());
                let mut ratios = vec![
                    ("getter", ratio(|at| get(&records[at]), |at| get_five::<$plain>(bytes(at)))),
                    ("setter", ratio(
                        |at| set(black_box(&mut ours), &values[at]).is_ok(),
                        |at| set_five::<$plain>(black_box(&mut theirs), &values[at]),
                    )),
                    ("decode", ratio(|at| Derived::decode(bytes(at)), |at| get_five::<$plain>(bytes(at)))),
                    ("encode", ratio(|at| derived[at].encode(), |at| new_five::<$plain>(&values[at]))),
                    ("Serialize", ratio(
                        |at| { our_output.clear(); serde_json::to_writer(&mut *our_output, &records[at]) },
                        |at| {
                            their_output.clear();
                            serde_json::to_writer(&mut *their_output, &get_five::<$plain>(bytes(at)))
                        },
                    )),
                    ("Deserialize", ratio(
                        |at| serde_json::from_str::<RecordOfFive>(&json[at]),
                        |at| {
                            let five = serde_json::from_str(&json[at]);
                            five.map(|five| set_five::<$plain>(black_box(&mut theirs), &five))
                        },
                    )),
                ];
                // Where every value is valid by its form, there is nothing to time.
                let can_be_invalid = RecordOfFive::F1.node().format.validate(&[0xEE; RecordOfFive::F1.len()]).is_err();
                if can_be_invalid && !matches!($name, "varchar" | "binary") {
                    let theirs = |at| get_five::<$plain>(bytes(at)).is_some();
                    ratios.push(("validate", ratio(|at| records[at].validate().is_ok(), theirs)));
                }
                let cell = |(interface, ratio): (&str, f64)| Cell { row: $name, interface: interface.into(), ratio };
                ratios.into_iter().map(cell).collect()
            }
        }
    };
}

fn copied<T: Copy>(value: &T) -> T {
    *value
}

fn owned(text: Text<'_>) -> Option<String> {
    Some(text.to_string())
}

fn owned_if_valid(text: Result<Text<'_>, cobol_layout::Error>) -> Option<String> {
    owned(text.ok()?)
}

row!(packed "packed": plain::Packed, Decimal<2>, Result::ok, copied, replace = ":TYPE:=PIC S9(9)V99 COMP-3");
row!(zoned "zoned": plain::Zoned, Decimal<2>, Result::ok, copied, replace = ":TYPE:=PIC S9(9)V99");
row!(
    separate "separate sign": plain::Separate, Decimal<2>, Result::ok, copied,
    replace = ":TYPE:=PIC S9(9)V99 SIGN LEADING SEPARATE"
);
row!(
    unpacked "unpacked": plain::Unpacked, Decimal<2>, Result::ok, copied,
    replace = ":TYPE:=PIC S9(9)V99 COMP", dialect = "rm"
);
row!(
    timestamp "timestamp": plain::Moment, Timestamp, Result::ok, copied,
    replace = ":TYPE:=PIC X(26)", field = "F*: TIMESTAMP"
);
row!(binary "binary": plain::Binary, Decimal<2>, Some, copied, replace = ":TYPE:=PIC S9(7)V99 COMP");
row!(edited "edited": plain::Edited, Decimal<2>, Result::ok, copied, replace = ":TYPE:=PIC Z(8)9.99-");
row!(hex_float "hex float": plain::HexFloat, f64, Some, copied, replace = ":TYPE:=COMP-2");
row!(ieee_float "IEEE float": plain::IeeeFloat, f64, Some, copied, replace = ":TYPE:=COMP-2", float = "ieee");
row!(
    external_float "external float": plain::ExternalFloat, f64, Result::ok, copied,
    replace = ":TYPE:=PIC +9.9(10)E+99"
);
row!(text "text": plain::Text, String, owned, String::as_str, replace = ":TYPE:=PIC X(30)");
row!(german "German text": plain::Text, String, owned, String::as_str, replace = ":TYPE:=PIC X(30)");
row!(date "date": plain::Day, Date, Result::ok, copied, replace = ":TYPE:=PIC 9(8)", field = "F*: DATE YYYYMMDD");
row!(
    varchar "varchar": plain::Varchar, String, owned_if_valid, String::as_str,
    replace = ":TYPE:=. 49 LEN PIC S9(4) COMP. 49 TXT PIC X(30)", field = "F*: VARCHAR"
);

copybook!(text = "01 BILL. 05 N PIC 999. 05 FEE PIC 9(5) OCCURS 0 TO 999 DEPENDING ON N.");

fn resize() -> Cell {
    let ours = |_| {
        let mut bill = Bill::new();
        bill.resize_fee(black_box(3)).map(|()| bill).ok()
    };
    let theirs = |_| {
        let count: usize = black_box(3);
        let mut bill = Vec::with_capacity(3 + 5 * count);
        bill.extend([count / 100, count / 10 % 10, count % 10].map(|digit| 0xF0 | digit as u8));
        bill.resize(3 + 5 * count, 0xF0);
        bill
    };
    assert_eq!(ours(0).map(BillBuf::into_bytes), Some(theirs(0)));
    Cell { row: "DEPENDING ON", interface: "new and resize".to_owned(), ratio: ratio(ours, theirs) }
}

pub fn measure(word: &str) -> Vec<Cell> {
    let rows = [
        packed::measure,
        zoned::measure,
        separate::measure,
        unpacked::measure,
        timestamp::measure,
        binary::measure,
        edited::measure,
        hex_float::measure,
        ieee_float::measure,
        external_float::measure,
        text::measure,
        german::measure,
        date::measure,
        varchar::measure,
    ];
    rows.into_iter().flat_map(|measure| measure(word)).chain([resize()]).collect()
}
