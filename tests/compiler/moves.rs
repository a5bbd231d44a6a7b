//! MOVEs into random pictures, and back out of them.

use crate::pictures::{self, Sender};
use crate::support::{Item, hex, number};
use crate::{GNUCOBOL, IBM_BIN, IBM_STD, MICRO_FOCUS, Mode, Program, departures};
use cobol_layout::IntoNumber;
use cobol_layout::internal::{Encoding, Format, Hex, Number};
use cobol_layout::prelude::*;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::fmt::Write;

const ITEMS: usize = 700;
const VALUES: usize = 50;
const ROOM: usize = 40;
const RECORDED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/compiler/recorded-moves.txt");

/// A generated setter and getter.
type Accessors = (fn(Sender) -> Vec<u8>, fn(&[u8]) -> Option<Number>);

pub struct Subject {
    pub clauses: String,
    pub item: Item,
    accessors: Option<Accessors>,
}

impl Subject {
    fn new(mode: Mode, clauses: &str, accessors: Option<Accessors>) -> Self {
        Self {
            clauses: clauses.trim_end().to_owned(),
            item: Item::new(clauses, mode.settings),
            accessors,
        }
    }

    pub fn plain(clauses: &str) -> Self {
        Self::new(GNUCOBOL, clauses, None)
    }

    fn store(&self, value: Sender) -> Vec<u8> {
        self.accessors
            .map_or_else(|| self.item.moved(&value.to_string()), |(store, _)| store(value))
    }

    fn read(&self, bytes: &[u8]) -> Option<Number> {
        self.accessors.map_or_else(|| self.item.read(bytes), |(_, read)| read(bytes))
    }

    /// GnuCOBOL's characters are ASCII and its COMP-5 little-endian, whatever it imitates.
    fn exchange(&self, mode: Mode, bytes: &[u8], convert: fn(u8) -> Option<u8>) -> Vec<u8> {
        match self.item.format {
            format if mode.is_ibm() && format.is_characters() => {
                bytes.iter().map(|&byte| convert(byte).unwrap()).collect()
            }
            Format::Binary(_) if mode.is_ibm() && self.clauses.contains("COMP-5") => {
                bytes.iter().rev().copied().collect()
            }
            _ => bytes.to_vec(),
        }
    }
}

macro_rules! sample {
    ($mode:ident, $dialect:literal, $trunc:literal: $($text:literal $finish:ident,)*) => {
        vec![$({
            copybook!(text = $text, dialect = $dialect, trunc = $trunc);
            let store = |value: Sender| {
                let mut record = X::new();
                record.set_x(value);
                record.as_bytes().to_vec()
            };
            let read = |bytes: &[u8]| $finish(X::from_bytes(bytes).unwrap().x());
            Subject::new($mode, &$text["01 X ".len()..$text.len() - 1], Some((store, read)))
        }),*]
    };
    ($mode:ident, $dialect:literal, $trunc:literal) => {
        sample! {
            $mode, $dialect, $trunc:
            "01 X PIC S9(7)V99." checked, "01 X PIC 9(18)." checked, "01 X PIC S999PP SIGN LEADING SEPARATE." checked,
            "01 X PIC S9(13)V99 COMP-3." checked, "01 X PIC 9(4) COMP-3." checked,
            "01 X PIC S9(17)V9(14) COMP-3." checked,
            "01 X PIC S9(4) COMP." plain, "01 X PIC 9(5)V99 COMP." plain, "01 X PIC S9(18) BINARY." plain,
            "01 X PIC S99V99 COMP-5." plain, "01 X PIC 9(9) COMP-5." plain, "01 X PIC Z,ZZ9.99-." checked,
        }
    };
}

fn plain(value: impl IntoNumber) -> Option<Number> {
    Some(value.into_number())
}

fn checked(value: Result<impl IntoNumber, cobol_layout::Error>) -> Option<Number> {
    value.ok().and_then(plain)
}

pub struct Move<'a> {
    pub subject: &'a Subject,
    pub value: Sender,
    pub ours: Vec<u8>,
    pub theirs: Vec<u8>,
    /// What GnuCOBOL reads from our bytes.
    pub read_back: Number,
}

fn run<'a>(mode: Mode, subjects: &'a [Subject], random: &mut Rng) -> Vec<Move<'a>> {
    let files = "SELECT IN-FILE ASSIGN TO 'in' ORGANIZATION SEQUENTIAL. SELECT OUT-FILE ASSIGN TO 'out' \
                 ORGANIZATION SEQUENTIAL.";
    let record = |name: &str| {
        format!(
            "FD {name}-FILE. 01 {name}-RECORD. 05 {name}-VALUE PIC S9(19)V9(19) SIGN LEADING SEPARATE. 05 \
             {name}-BYTES PIC X({ROOM}).\n"
        )
    };
    let (mut data, mut procedure) = (
        format!("FILE SECTION.\n{}{}WORKING-STORAGE SECTION.\n", record("IN"), record("OUT")),
        "OPEN INPUT IN-FILE OUTPUT OUT-FILE.\n".to_owned(),
    );
    let (mut input, mut steps) = (Vec::new(), Vec::new());
    for (index, subject) in subjects.iter().enumerate() {
        writeln!(data, "01 G{index}. 05 F{index} {}.", subject.clauses).unwrap();
        let moves = format!(
            "MOVE IN-VALUE TO F{index} MOVE G{index} TO OUT-BYTES MOVE IN-BYTES TO G{index} MOVE F{index} TO \
             OUT-VALUE"
        );
        writeln!(
            procedure,
            "PERFORM {VALUES} TIMES READ IN-FILE {moves} WRITE OUT-RECORD END-PERFORM."
        )
        .unwrap();
        for _ in 0..VALUES {
            let value =
                pictures::value(random, subject.item.format.fixed_point().unwrap().digits().scale);
            let ours = subject.store(value);
            input.extend(format!("{:+039}", value.scaled()).bytes());
            input.extend(subject.exchange(mode, &ours, |byte| {
                Encoding::Cp037.page().decode(byte).map(|character| character as u8)
            }));
            input.resize(input.len() + ROOM - ours.len(), b' ');
            steps.push((subject, value, ours));
        }
    }
    let (output, _) =
        Program::new(mode, files, &data, &(procedure + "CLOSE IN-FILE OUT-FILE.")).run(&input, &[]);
    assert_eq!(output.len(), input.len());
    let finish = |((subject, value, ours), result): ((&'a Subject, Sender, Vec<u8>), &[u8])| {
        let (read_back, bytes) = result.split_at(39);
        assert!(
            bytes[ours.len()..].iter().all(|&byte| byte == b' '),
            "{} is longer in GnuCOBOL",
            subject.clauses
        );
        let theirs = subject.exchange(mode, &bytes[..ours.len()], |byte| {
            Encoding::Cp037.page().encode(byte.into())
        });
        Move {
            subject,
            value,
            ours,
            theirs,
            read_back: Number { scale: 19, ..Number::parse(read_back).unwrap() },
        }
    };
    steps.into_iter().zip(output.chunks(39 + ROOM)).map(finish).collect()
}

impl Move<'_> {
    /// `Ok(None)` if both directions agree, and `Ok(Some(..))` for a known departure.
    fn compare(&self) -> Result<Option<&'static str>, String> {
        let Self { subject, value, ours, theirs, read_back, .. } = self;
        // The variable that it reads into has 19 digits before the point.
        let fits = |number: Number| {
            Number::new(
                number.scaled_at(19, Rounding::Truncation).unwrap_or(0) % 10i128.pow(38),
                19,
            ) == number
        };
        let our_reading = subject
            .read(ours)
            .ok_or_else(|| format!("{}: we cannot read {}", subject.clauses, Hex(ours)))?;
        match () {
            () if ours != theirs => departures::of_store(self).map(Some).ok_or_else(|| {
                format!(
                    "{value} into {}: ours {}, theirs {}",
                    subject.clauses,
                    Hex(ours),
                    Hex(theirs)
                )
            }),
            () if fits(our_reading) && our_reading != *read_back => {
                departures::of_read(self).map(Some).ok_or_else(|| {
                    format!(
                        "{} from {}: ours {our_reading}, theirs {read_back}",
                        Hex(ours),
                        subject.clauses
                    )
                })
            }
            () => Ok(None),
        }
    }
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn moves_agree_in_both_directions() {
    let samples = [
        sample!(IBM_STD, "ibm", "std"),
        sample!(IBM_BIN, "ibm", "bin"),
        sample!(GNUCOBOL, "gnucobol", "std"),
        sample!(MICRO_FOCUS, "micro-focus", "bin"),
    ];
    let (mut random, mut excused, mut differences) =
        (Rng::with_seed(3), BTreeMap::<&str, usize>::new(), Vec::new());
    let (mut agreed, mut recording) = (0, String::new());
    for (mode, mut subjects) in [IBM_STD, IBM_BIN, GNUCOBOL, MICRO_FOCUS].into_iter().zip(samples) {
        while subjects.len() < ITEMS {
            let subject = Subject::new(mode, &pictures::clauses(&mut random, mode), None);
            match departures::of_item(mode, &subject.clauses, subject.item.format) {
                Some(reason) => *excused.entry(reason).or_default() += 1,
                None => subjects.push(subject),
            }
        }
        for step in run(mode, &subjects, &mut random) {
            match step.compare() {
                Ok(Some(reason)) => *excused.entry(reason).or_default() += 1,
                Err(difference) => differences.push(format!("{}: {difference}", mode.settings)),
                Ok(None)
                    if agreed % 331 == 0
                        && step.subject.read(&step.ours) == Some(step.read_back) =>
                {
                    writeln!(
                        recording,
                        "{}|{}|{}|{}|{}",
                        mode.settings,
                        step.subject.clauses,
                        step.value.into_number().reduced(),
                        Hex(&step.theirs),
                        step.read_back.reduced()
                    )
                    .unwrap();
                    agreed += 1;
                }
                Ok(None) => agreed += 1,
            }
        }
    }
    println!("{agreed} MOVEs agree; excused: {excused:#?}");
    let shown: Vec<&str> =
        differences.iter().step_by(differences.len() / 40 + 1).map(String::as_str).collect();
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), shown.join("\n"));
    assert!(agreed >= 100_000);
    if std::env::var_os("RECORD_MOVES").is_some() {
        std::fs::write(RECORDED, recording).unwrap();
    }
}

/// Each line has the options, the clauses, a value, GnuCOBOL's bytes for it, and what it reads from them.
#[test]
fn recorded_moves_agree() {
    let recorded = std::fs::read_to_string(RECORDED).unwrap();
    for line in recorded.lines() {
        let [settings, clauses, value, bytes, read_back] = line.split('|').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let item = Item::new(clauses, settings);
        assert_eq!(
            (item.moved(value), item.read(&hex(bytes))),
            (hex(bytes), Some(number(read_back))),
            "{line}"
        );
    }
    assert!(recorded.lines().count() > 300);
}
