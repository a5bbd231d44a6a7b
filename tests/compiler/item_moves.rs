//! MOVEs between random items and groups, and MOVE CORRESPONDING.

use crate::moves::{Move, Subject};
use crate::pictures::{self, Sender};
use crate::support::layout;
use crate::support::statements::range;
use crate::{GNUCOBOL, Program, departures};
use cobol_layout::internal::{
    Format, Hex, Item, Place, PlainItem, Receiver, Schema, Sending, corresponding,
};
use cobol_layout::{IntoNumber, Rounding};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::fmt::Write;

const STATEMENTS: usize = 500;
/// The items of each group.
const PAIRS: usize = 3;
const ROOM: usize = 40 * PAIRS;

fn clauses(random: &mut Rng) -> String {
    let len = random.usize(1..12);
    loop {
        let clauses = match random.u8(..12) {
            0..3 => format!("PIC X({len})"),
            3 => format!("PIC X({len}) JUSTIFIED"),
            4 => format!("PIC XB{}/X0X", "X".repeat(len)),
            5 => format!("PIC A({len})"),
            _ => pictures::clauses(random, GNUCOBOL),
        };
        if departures::of_item(GNUCOBOL, &clauses, Subject::plain(&clauses).item.format).is_none() {
            return clauses;
        }
    }
}

/// A record of `F0`, `F1` and so on, in an order of its own.
fn group(items: &[String], is_reversed: bool) -> (String, &'static Schema) {
    let mut entries: Vec<String> = items
        .iter()
        .enumerate()
        .map(|(index, clauses)| format!("05 F{index} {clauses}.\n"))
        .collect();
    if is_reversed {
        entries.reverse();
    }
    let text = entries.concat();
    let schema =
        layout(&format!("01 R. {text}"), "dialect=gnucobol source_format=free").records()[0].schema;
    (text, schema)
}

fn fill(random: &mut Rng, format: Format, field: &mut [u8], is_for_number: bool) {
    match format.fixed_point() {
        Some(codec) => {
            format.set_number(field, pictures::value(random, codec.digits().scale).into_number())
        }
        None if is_for_number => field.fill_with(|| random.u8(b'0'..=b'9')),
        None => field.fill_with(|| *random.choice(b"AZaz09  \0\xFF-").unwrap()),
    }
}

fn assign(
    to: (&'static Schema, u32),
    record: &mut [u8],
    from: (&'static Schema, u32),
    bytes: &[u8],
) -> Result<(), cobol_layout::Error> {
    let sending = Sending::Item(Item::new(from.0, from.1), &bytes[range(from.0, from.1)]);
    let (node, mut quickly) = (to.0.node(to.1), record.to_vec());
    let is_quick = PlainItem::new(node, node.offset as usize).receive(&mut quickly, sending);
    let field = &mut record[range(to.0, to.1)];
    let outcome = Receiver { item: Item::new(to.0, to.1), field, stores: true }.receive(sending);
    assert!(
        !is_quick || (outcome.is_ok() && quickly == record),
        "the fast path may only decline: {node:?}"
    );
    outcome
}

fn legal_pair(random: &mut Rng) -> (String, String) {
    loop {
        let (from, to) = (clauses(random), clauses(random));
        let [sender, receiver] =
            [&from, &to].map(|clauses| group(std::slice::from_ref(clauses), false).1);
        let mut bytes = vec![0; sender.max_len()];
        fill(random, sender.node(1).format, &mut bytes, true);
        if assign((receiver, 1), &mut [0; ROOM], (sender, 1), &bytes).is_ok() {
            return (from, to);
        }
    }
}

/// Why the bytes of an elementary MOVE differ.
fn departure(
    from: &Subject,
    sent: &[u8],
    to: &Subject,
    ours: &[u8],
    theirs: &[u8],
) -> Option<&'static str> {
    let number =
        from.item.read(sent).or_else(|| cobol_layout::internal::Number::parse(sent).ok())?;
    let value =
        Sender::from_scaled(number.scaled_at(19, Rounding::Truncation).unwrap_or(i128::MAX));
    let step = |subject, ours: &[u8]| Move {
        subject,
        value,
        ours: ours.to_vec(),
        theirs: theirs.to_vec(),
        read_back: number,
    };
    departures::of_pair(from, to)
        .or_else(|| {
            to.item.format.fixed_point().and_then(|_| departures::of_read(&step(from, sent)))
        })
        .or_else(|| departures::of_store(&step(to, ours)))
}

/// `MOVE_ROUNDS=10` makes it a million MOVEs.
#[test]
#[ignore = "needs GnuCOBOL"]
fn moves_between_items_agree() {
    let values = 80 * std::env::var("MOVE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut random = Rng::with_seed(16);
    let mut data = format!(
        "FILE SECTION. FD I. 01 I-R PIC X({ROOM}). FD O. 01 O-R PIC X({ROOM}).\nWORKING-STORAGE SECTION.\n"
    );
    let (mut procedure, mut input, mut statements) =
        ("OPEN INPUT I OUTPUT O.\n".to_owned(), Vec::new(), Vec::new());
    let last = PAIRS as u32;
    for index in 0..STATEMENTS {
        let (senders, receivers): (Vec<_>, Vec<_>) =
            (0..PAIRS).map(|_| legal_pair(&mut random)).unzip();
        let ((from_text, from), (to_text, to)) = (group(&senders, false), group(&receivers, true));
        // Pairs of nodes; 0 is the group.
        let (statement, pairs): (String, Vec<(u32, u32)>) = match index % 10 {
            0 => (format!("MOVE S{index} TO R{index}"), vec![(0, 0)]),
            1 if to.node(last).picture.ends_with(')') => {
                (format!("MOVE S{index} TO F0 OF R{index}"), vec![(0, last)])
            }
            2 => (format!("MOVE F0 OF S{index} TO R{index}"), vec![(1, 0)]),
            3..6 => (
                format!("MOVE CORRESPONDING S{index} TO R{index}"),
                (1..=last).map(|item| (item, last + 1 - item)).collect(),
            ),
            _ => (
                (0..PAIRS)
                    .map(|item| format!("MOVE F{item} OF S{index} TO F{item} OF R{index} "))
                    .collect(),
                (1..=last).map(|item| (item, last + 1 - item)).collect(),
            ),
        };
        writeln!(data, "01 S{index}. {from_text}01 R{index}. {to_text}").unwrap();
        writeln!(
            procedure,
            "PERFORM {values} TIMES READ I INTO S{index} {statement} WRITE O-R FROM R{index} END-PERFORM."
        )
        .unwrap();
        for _ in 0..values {
            let mut bytes = [b' '; ROOM];
            for item in 1..=last {
                let is_for_number = to.node(last + 1 - item).format.fixed_point().is_some();
                fill(
                    &mut random,
                    from.node(item).format,
                    &mut bytes[range(from, item)],
                    is_for_number,
                );
            }
            input.extend(bytes);
        }
        let subjects = |items: Vec<String>| {
            items.iter().map(|clauses| Subject::plain(clauses)).collect::<Vec<_>>()
        };
        statements.push((statement, from, to, pairs, subjects(senders), subjects(receivers)));
    }
    let files = "SELECT I ASSIGN TO 'in' ORGANIZATION SEQUENTIAL. SELECT O ASSIGN TO 'out' ORGANIZATION SEQUENTIAL.";
    let (output, _) =
        Program::new(GNUCOBOL, files, &data, &(procedure + "CLOSE I O.")).run(&input, &[]);
    assert_eq!(output.len(), input.len());

    let (mut agreed, mut excused, mut differences) =
        (0, BTreeMap::<&str, usize>::new(), BTreeMap::new());
    for (step, (bytes, theirs)) in input.chunks(ROOM).zip(output.chunks(ROOM)).enumerate() {
        let (statement, from, to, pairs, senders, receivers) = &statements[step / values];
        let mut ours = [0; ROOM];
        if statement.contains("CORRESPONDING") {
            corresponding((Place::root(to), &mut ours), (Place::root(from), bytes), true).unwrap();
        }
        for &(sender, receiver) in pairs {
            if !statement.contains("CORRESPONDING") {
                assign((to, receiver), &mut ours, (from, sender), bytes).unwrap();
            }
            let (sent, ours, theirs) = (
                &bytes[range(from, sender)],
                &ours[range(to, receiver)],
                &theirs[range(to, receiver)],
            );
            let excuse = || {
                departure(
                    &senders[sender as usize - 1],
                    sent,
                    &receivers[sender as usize - 1],
                    ours,
                    theirs,
                )
            };
            if ours == theirs {
                agreed += 1;
            } else if let Some(reason) = (sender != 0 && receiver != 0).then(excuse).flatten() {
                *excused.entry(reason).or_default() += 1;
            } else {
                let pair =
                    format!("{} to {}", from.node(sender).picture, to.node(receiver).picture);
                differences.insert(
                    pair,
                    format!("{:#}: ours {:#}, theirs {:#}", Hex(sent), Hex(ours), Hex(theirs)),
                );
            }
        }
    }
    println!("{agreed} MOVEs agree; excused: {excused:#?}");
    assert!(differences.is_empty(), "{differences:#?}");
    assert!(agreed > values * STATEMENTS * 2);
}
