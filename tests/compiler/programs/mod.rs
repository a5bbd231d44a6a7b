//! Random statements on a program's storage, against cobc in ASCII; and the same in EBCDIC, against those in ASCII.
//!
//! `STATEMENTS` says how many different ones there are. Each runs on four random states.

mod arithmetic;
mod departures;
mod operands;
mod text;

use crate::{GNUCOBOL, Program};
use cobol_layout::internal::{Fault, Node};
use cobol_layout::statements::__statements::{Occurrence, Storage, data_name};
use cobol_layout::{Error, prelude::*};
use departures::{departure, refusal};
use fastrand::Rng;
use operands::Name;
use std::collections::BTreeMap;

copybook!(file = "copybooks/STATE.cpy", storage = "Ascii", dialect = "gnucobol");
copybook!(
    file = "copybooks/STATE.cpy",
    storage = "Ebcdic",
    dialect = "gnucobol",
    encoding = "cp037"
);

const STATES: u64 = 4;
const IN_ONE_PROGRAM: u64 = 2500;

/// It gives what COBOL leaves in FLAG, if it has a condition.
type Run<G> = Box<dyn Fn(&mut G) -> Result<Option<&'static str>, Error>>;

struct Statement<G> {
    cobol: String,
    run: Run<G>,
}

fn statement<G>(
    cobol: String,
    run: impl Fn(&mut G) -> Result<Option<&'static str>, Error> + 'static,
) -> Statement<G> {
    Statement { cobol, run: Box::new(run) }
}

fn random_statement<G: Storage + 'static>(seed: u64) -> Statement<G> {
    let kinds = [
        text::moving,
        text::stringing,
        text::stringing,
        text::unstringing,
        text::unstringing,
        text::inspecting,
        text::inspecting,
        text::comparing,
        text::class_test,
        text::initializing,
        arithmetic::adding,
        arithmetic::sharing,
        arithmetic::corresponding,
        arithmetic::dividing,
        arithmetic::raising,
        arithmetic::function,
    ];
    kinds[seed as usize % kinds.len()](&mut Rng::with_seed(seed))
}

/// Every occurrence of every elementary item.
fn fields<G: Storage>() -> impl Iterator<Item = (Name, &'static Node)> {
    let schema = G::RECORDS[0].schema;
    let elementary = (0..).zip(schema.nodes).filter(|(_, node)| !node.has(Node::GROUP));
    elementary.flat_map(move |(index, node)| {
        let count = schema
            .lineage(index)
            .find_map(|item| schema.node(item).occurs)
            .map(|occurs| occurs.max);
        (1..=count.unwrap_or(1)).map(move |at| (Name::of(index, count.map(|_| at)), node))
    })
}

fn random_state<G: Storage + Default>(seed: u64) -> G {
    let (mut w, rng) = (G::default(), &mut Rng::with_seed(!seed));
    for (field, node) in fields::<G>() {
        let text = match (node.name, node.format.digits()) {
            ("SV", _) => arithmetic::amount(rng),
            ("SC", _) => operands::text(rng, "0123,", 6),
            (_, None) => {
                let alphabet = rng.choice(["AB ab,0", "AB ab,0", "A ", "01", " ", "ab"]).unwrap();
                operands::text(rng, alphabet, node.len as usize)
            }
            (name, Some(digits)) => {
                let (count, is_negative) =
                    (rng.u32(1..=digits.count.into()), digits.signed && rng.u8(..3) == 0);
                let units = match &name[..1] {
                    "P" if name == "P3" => rng.i64(1..=3),
                    "P" => rng.i64(0..8),
                    "C" => rng.i64(0..50),
                    "D" => rng.i64(1..=3_067_671),
                    _ => rng.i64(0..10i64.pow(count)) * if is_negative { -1 } else { 1 },
                };
                let value: Decimal<4> = format!("{units}e-{}", digits.scale).parse().unwrap();
                w.assign(field, value).unwrap();
                continue;
            }
        };
        w.assign(field, &text).unwrap();
    }
    w
}

/// Text as it is, and numbers by value.
fn shown<G: Storage>(w: &G) -> Vec<String> {
    let show = |(field, node): (Name, &Node)| {
        let bytes = w.raw(field).unwrap();
        let text =
            Text::new(bytes, G::SCHEMA.encoding.charset()).padded_chars().collect::<String>();
        // A letter that was moved over a number may pass for a signed digit in one code page alone.
        let number = node.format.validate(bytes).and_then(|()| node.format.read_number(bytes));
        format!("{}={:?}", node.name, number.map_or(text, |number| number.reduced().to_string()))
    };
    fields::<G>().map(show).collect()
}

fn outcome<G: Storage + Default>(statement: &Statement<G>, seed: u64) -> Result<G, Fault> {
    let mut w = random_state::<G>(seed);
    match (statement.run)(&mut w) {
        Ok(flag) => {
            flag.inspect(|flag| w.assign(data_name::<G, Occurrence>(0, 1), *flag).unwrap());
            Ok(w)
        }
        Err(error) => {
            assert_eq!(
                shown(&w),
                shown(&random_state::<G>(seed)),
                "{} failed with {error}",
                statement.cobol
            );
            Err(error.fault())
        }
    }
}

fn changes(before: &[String], after: &[String]) -> String {
    let changed = before.iter().zip(after).filter(|(before, after)| before != after);
    changed.map(|(_, after)| format!("{after} ")).collect()
}

fn by_cobc(statements: &[Statement<Ascii>], first: u64) -> Vec<u8> {
    let len = Ascii::LEN;
    let files = "SELECT IN-FILE ASSIGN 'in' SEQUENTIAL. SELECT OUT-FILE ASSIGN 'out' SEQUENTIAL.";
    let data = format!(
        "FILE SECTION. FD IN-FILE. 01 IN-RECORD PIC X({len}). FD OUT-FILE. 01 OUT-RECORD PIC X({len}).\n\
         WORKING-STORAGE SECTION.\n{}\n01 GUARD PIC X(99).",
        include_str!("../../copybooks/STATE.cpy").replace("      * ", "*> ")
    );
    let mut procedure = "OPEN INPUT IN-FILE OUTPUT OUT-FILE. PERFORM NEXT-IN.\n".to_owned();
    for Statement { cobol, .. } in statements {
        procedure += &format!("PERFORM {STATES} TIMES\n{cobol}\nPERFORM NEXT-OUT END-PERFORM.\n");
    }
    procedure += "CLOSE IN-FILE OUT-FILE. STOP RUN.\nNEXT-OUT. WRITE OUT-RECORD FROM STATE. PERFORM NEXT-IN.\n\
                  NEXT-IN. READ IN-FILE INTO STATE AT END CONTINUE END-READ.\nTHE-END.";
    let seeds = first * STATES..(first + statements.len() as u64) * STATES;
    let input: Vec<u8> =
        seeds.flat_map(|seed| random_state::<Ascii>(seed).as_bytes().to_vec()).collect();
    Program::new(GNUCOBOL, files, &data, &procedure).run(&input, &[]).0
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn random_statements_agree() {
    let count = std::env::var("STATEMENTS").map_or(2500, |count| count.parse().unwrap());
    let (mut tally, mut differences) = (BTreeMap::<&str, usize>::new(), Vec::new());
    for first in (0..count).step_by(IN_ONE_PROGRAM as usize) {
        let statements: Vec<_> =
            (first..count.min(first + IN_ONE_PROGRAM)).map(random_statement::<Ascii>).collect();
        let theirs = by_cobc(&statements, first);
        assert_eq!(theirs.len(), statements.len() * STATES as usize * Ascii::LEN);
        for (seed, theirs) in (first * STATES..).zip(Ascii::slice_from_bytes(&theirs).unwrap()) {
            let (statement, before) =
                (&statements[(seed / STATES - first) as usize], random_state::<Ascii>(seed));
            let ours = outcome(statement, seed);
            let verdict = match &ours {
                Ok(ours) if ours == theirs => Some("the same bytes"),
                Ok(ours) => departure(&statement.cobol, &before, ours, theirs),
                Err(fault) => refusal(*fault),
            };
            *tally.entry(verdict.unwrap_or("different")).or_default() += 1;
            if verdict.is_none() {
                let before = shown(&before);
                let is_named =
                    |field: &&String| statement.cobol.contains(field.split('=').next().unwrap());
                let [ours, theirs] =
                    [ours.as_ref(), Ok(theirs)].map(|w| w.map(|w| changes(&before, &shown(w))));
                let operands =
                    before.iter().filter(is_named).cloned().collect::<Vec<_>>().join(" ");
                differences.push(format!(
                    "{}\n   {operands}\n   we {ours:?}\n   cobc {theirs:?}",
                    statement.cobol.replace('\n', " ")
                ));
            }
        }
    }
    println!("{tally:#?}");
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(tally["the same bytes"] as u64 > count * STATES * 9 / 10);
}

#[test]
fn a_storage_with_no_sql_is_given_no_sqlca() {
    assert_eq!(Ascii::RECORDS.len(), 1);
}

#[test]
fn ebcdic_gives_the_same_characters() {
    let count = std::env::var("STATEMENTS").map_or(3000, |count| count.parse().unwrap());
    for seed in 0..count {
        let (in_ascii, in_ebcdic) =
            (random_statement::<Ascii>(seed), random_statement::<Ebcdic>(seed));
        // The order of characters differs, and their equality does not.
        let unordered = |fields: Vec<String>| fields.join(" ").replace('>', "<");
        let expected = outcome(&in_ascii, seed).map(|w| unordered(shown(&w)));
        assert_eq!(
            outcome(&in_ebcdic, seed).map(|w| unordered(shown(&w))),
            expected,
            "{}",
            in_ascii.cobol
        );
    }
}
