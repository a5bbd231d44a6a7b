//! Random conditions, against IF.

use crate::support::layout;
use crate::{GNUCOBOL, Program};
use cobol_layout_convert::{Converter, Extra};
use fastrand::Rng;

const RECORD: &str =
    "01 R. 05 T1 PIC X(3). 88 EARLY VALUE 'A' THRU 'B' '1'.\n05 T2 PIC X(2). 05 N1 PIC 99. 88 \
                      SMALL VALUE 0 THRU 10 20.
05 N2 PIC S9V9. 05 N3 PIC S999 COMP-3. 05 N4 PIC S9(4) COMP.";
const TEXTS: [&str; 6] = ["T1", "T2", "T1 OF R", "T1(2:1)", "T1(2:)", "R(3:3)"];
const TEXT_VALUES: [&str; 11] = [
    "'A'",
    "'AB'",
    "'B1'",
    "'1'",
    "'a'",
    "'AB C'",
    "SPACES",
    "ZEROS",
    "ALL 'A'",
    "HIGH-VALUES",
    "X'4142'",
];
const NUMBERS: [&str; 4] = ["N1", "N2", "N3", "N4"];
const NUMBER_VALUES: [&str; 9] = ["0", "1", "-1", "1.5", "10", "-0.05", "20", "ZERO", "100000"];
const OPERATORS: [&str; 11] = [
    "=",
    "<",
    ">",
    "<=",
    ">=",
    "NOT =",
    "NOT <",
    "IS NOT >",
    "EQUAL TO",
    "IS GREATER THAN",
    "LESS THAN OR EQUAL TO",
];

fn condition(random: &mut Rng, depth: u8) -> String {
    let (items, values) = if random.bool() {
        (&TEXTS[..], &TEXT_VALUES[..])
    } else {
        (&NUMBERS[..], &NUMBER_VALUES[..])
    };
    let mut pick = |words: &[&'static str]| *random.choice(words).unwrap();
    let (item, other, value, second) = (pick(items), pick(items), pick(values), pick(values));
    let (operator, joint, name) = (
        pick(&OPERATORS),
        pick(&["AND", "OR"]),
        pick(&["EARLY", "SMALL", "N2 POSITIVE", "N3 IS NOT NEGATIVE"]),
    );
    match random.u8(..if depth == 0 { 7 } else { 16 }) {
        0 | 1 => format!("{item} {operator} {value}"),
        2 => format!("{item} {operator} {other}"),
        3 => format!("{value} {operator} {item}"),
        4 => name.to_owned(),
        5 => format!("{item} IS {}NUMERIC", if random.bool() { "NOT " } else { "" }),
        6 => {
            format!(
                "({item} {operator} {value} {joint} {}{second})",
                random.choice(["", "< ", "NOT = "]).unwrap()
            )
        }
        7 | 8 => format!("NOT ({})", condition(random, depth - 1)),
        9 | 10 => format!("({})", condition(random, depth - 1)),
        _ => format!("{}\n{joint} {}", condition(random, depth - 1), condition(random, depth - 1)),
    }
}

#[test]
#[ignore = "needs cobc"]
fn random_conditions_agree_with_if() {
    let (random, converter) =
        (&mut Rng::with_seed(1), Converter::new(&layout(RECORD, GNUCOBOL.settings)));
    let row = |_| {
        let mut pick = |words: &[&'static str]| *random.choice(words).unwrap();
        let texts = ["", "A", "AB", "B1", "1", "00", "AA", "a"];
        format!(
            "{{\"T1\":\"{}{}\",\"T2\":\"{}\",\"N1\":{},\"N2\":{},\"N3\":{},\"N4\":{}}}\n",
            pick(&texts),
            pick(&["", "", "A", "0"]),
            pick(&texts),
            pick(&["0", "1", "10", "11", "20"]),
            pick(&["0", "1", "-1", "1.5", "-0.1"]),
            pick(&["0", "-1", "10", "999"]),
            pick(&["0", "1", "-1", "20"])
        )
    };
    let file =
        crate::support::from_json(&converter, &(0..60).map(row).collect::<String>()).unwrap();
    let conditions: Vec<String> = (0..1500).map(|_| condition(random, 3)).collect();
    let tests: String = conditions
        .iter()
        .map(|condition| {
            format!(
                "IF {condition}\nDISPLAY 'Y' NO ADVANCING ELSE DISPLAY 'N' NO ADVANCING END-IF\n"
            )
        })
        .collect();
    let program = Program::new(
        GNUCOBOL,
        "SELECT F ASSIGN 'in' ORGANIZATION SEQUENTIAL.",
        &format!("FILE SECTION. FD F.\n{RECORD}"),
        &format!(
            "OPEN INPUT F. PERFORM 60 TIMES READ F END-READ\n{tests}DISPLAY ' ' END-PERFORM. CLOSE F."
        ),
    );
    let (_, answers) = program.run(&file, &[]);
    for (index, condition) in conditions.iter().enumerate() {
        let theirs = answers
            .lines()
            .zip(1..)
            .filter(|(line, _)| line.as_bytes()[index] == b'Y')
            .map(|(_, number)| number);
        let filtered = converter.clone().with([Extra::Number]).filter(condition);
        let ours: Vec<u64> =
            filtered.rows(&file[..]).unwrap().map(|row| row.unwrap().number).collect();
        assert_eq!(ours, theirs.collect::<Vec<u64>>(), "{condition}");
    }
}
