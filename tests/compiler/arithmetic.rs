//! Random COMPUTE statements.

use crate::support::layout;
use crate::support::statements::{EXPRESSIONS, compute, range};
use crate::{GNUCOBOL, Program};
use cobol_layout::Rounding;
use cobol_layout::internal::Number;
use fastrand::Rng;
use std::fmt::Write;

const STATEMENTS: usize = 400;
const VALUES: usize = 50;
const ROOM: usize = 160;

const ROUNDINGS: [(&str, Rounding); 6] = [
    ("", Rounding::Truncation),
    ("ROUNDED", Rounding::ROUNDED),
    ("ROUNDED MODE NEAREST-EVEN", Rounding::NearestEven),
    ("ROUNDED MODE AWAY-FROM-ZERO", Rounding::AwayFromZero),
    ("ROUNDED MODE TOWARD-LESSER", Rounding::TowardLesser),
    ("ROUNDED MODE NEAREST-TOWARD-ZERO", Rounding::NearestTowardZero),
];

fn picture(random: &mut Rng) -> String {
    let (usage, most) = [("COMP-3", 18), ("", 18), ("COMP", 10)][random.usize(..3)];
    format!("PIC S{}V{} {usage}", "9".repeat(random.usize(1..=most)), "9".repeat(random.usize(..8)))
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn expressions_agree() {
    let mut random = Rng::with_seed(16);
    let mut data = format!(
        "FILE SECTION. FD I. 01 I-R PIC X({ROOM}). FD O. 01 O-R PIC X({ROOM}).\nWORKING-STORAGE SECTION.\n"
    );
    let (mut procedure, mut input, mut expected) =
        ("OPEN INPUT I OUTPUT O.\n".to_owned(), Vec::new(), Vec::new());
    for index in 0..STATEMENTS {
        let items: String = ["A", "B", "C", "X"]
            .map(|name| format!("05 {name} {}.\n", picture(&mut random)))
            .concat();
        let schema = layout(&format!("01 R. {items}"), "dialect=gnucobol source_format=free")
            .records()[0]
            .schema;
        let (expression, (phrase, rounding), has_size_error) =
            (EXPRESSIONS[index % EXPRESSIONS.len()], ROUNDINGS[random.usize(..6)], random.bool());
        let qualify = |character: char| {
            if character.is_alphabetic() {
                format!("{character} OF G{index}")
            } else {
                character.into()
            }
        };
        let qualified: String = expression.chars().map(qualify).collect();
        let on_error = if has_size_error { "ON SIZE ERROR CONTINUE" } else { "" };
        writeln!(data, "01 G{index}. {items}").unwrap();
        writeln!(
            procedure,
            "PERFORM {VALUES} TIMES READ I INTO G{index} COMPUTE X OF G{index} {phrase} = {qualified} {on_error} \
             END-COMPUTE WRITE O-R FROM G{index} END-PERFORM."
        )
        .unwrap();
        for _ in 0..VALUES {
            let mut record = vec![b' '; ROOM];
            for item in 1..=4 {
                let format = schema.node(item).format;
                let digits = format.fixed_point().unwrap().digits();
                let limit = 10i128.pow(random.u32(1..=digits.count.into()));
                format.set_number(
                    &mut record[range(schema, item)],
                    Number::new(random.i128(1 - limit..limit), digits.scale.into()),
                );
            }
            input.extend_from_slice(&record);
            let outcome = compute(schema, &mut record, expression, rounding, has_size_error);
            expected.push((
                schema,
                record,
                format!("{items} X {phrase} = {expression} {on_error}: {outcome:?}"),
            ));
        }
    }
    let files = "SELECT I ASSIGN TO 'in' ORGANIZATION SEQUENTIAL. SELECT O ASSIGN TO 'out' ORGANIZATION SEQUENTIAL.";
    let (output, _) =
        Program::new(GNUCOBOL, files, &data, &(procedure + "CLOSE I O.")).run(&input, &[]);
    assert_eq!(output.len(), input.len());
    for ((schema, ours, statement), theirs) in expected.iter().zip(output.chunks(ROOM)) {
        // By value, since GnuCOBOL keeps the minus of a result that is cut to zero.
        let values = |record: &[u8]| {
            [1, 2, 3, 4].map(|item| {
                schema.node(item).format.read_number(&record[range(schema, item)]).unwrap()
            })
        };
        assert_eq!(values(ours), values(theirs), "{statement}");
    }
}
