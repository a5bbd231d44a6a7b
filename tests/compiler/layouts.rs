//! The offsets of fields in random records.

use crate::support::{from_json, layout};
use crate::{GNUCOBOL, IBM_STD, Mode, Program};
use cobol_layout_convert::{Converter, Framing};
use fastrand::Rng;
use std::fmt::Write;

const RECORDS: usize = 150;
const COUNTS: usize = 3;

/// What a record may have, given GnuCOBOL's departures.
#[derive(Clone, Copy)]
struct Features {
    /// Under IBM's rules, it puts slack bytes elsewhere than IBM does.
    synchronized: bool,
    /// After a DEPENDING ON table, it finds an item by adding up the sizes of those before,
    /// redefining ones too, and without slack. So a record has either those or such tables.
    redefines: bool,
    /// The deepest level with DEPENDING ON. Without `-fodoslide`, it refuses one inside a table,
    /// and slides what follows one inside a group after all.
    counted_level: usize,
}

impl Features {
    fn new(mode: Mode, record: usize) -> Self {
        match (mode.is_ibm(), record % 3) {
            (true, 0) | (false, 1..) => {
                Self { synchronized: !mode.is_ibm(), redefines: true, counted_level: 0 }
            }
            (is_ibm, _) => Self {
                synchronized: false,
                redefines: false,
                counted_level: if is_ibm { 5 } else { 2 },
            },
        }
    }
}

struct Generator<'a> {
    random: &'a mut Rng,
    features: Features,
    record: usize,
    items: usize,
    text: String,
}

impl Generator<'_> {
    fn children(&mut self, level: usize, tables: usize, in_set: bool) {
        let mut target: Option<String> = None;
        for _ in 0..self.random.usize(1..5) {
            self.items += 1;
            let name = format!("R{}-F{}", self.record, self.items);
            let redefines = match target.take() {
                Some(target) if self.random.bool() => Some(target),
                _ => None,
            };
            let is_in_set = in_set
                || redefines.is_some()
                || (self.features.redefines && self.random.u8(..4) == 0);
            let occurs = match self.random.u8(..7) {
                0 if tables < 3 => format!("OCCURS {}", self.random.u8(1..4)),
                1 | 2 if tables < 2 && level <= self.features.counted_level && !is_in_set => {
                    format!(
                        "OCCURS 0 TO 4 DEPENDING ON R{}-N{}",
                        self.record,
                        self.random.usize(..COUNTS)
                    )
                }
                _ => String::new(),
            };
            write!(
                self.text,
                "{level:02} {name} {} {occurs}",
                redefines.as_ref().map(|target| format!("REDEFINES {target}")).unwrap_or_default()
            )
            .unwrap();
            target = redefines.or((is_in_set && occurs.is_empty()).then_some(name));
            if level < 5 && self.random.u8(..3) == 0 {
                self.text += ".\n";
                self.children(level + 1, tables + usize::from(!occurs.is_empty()), is_in_set);
            } else {
                self.elementary(!is_in_set && self.features.synchronized);
            }
        }
    }

    fn elementary(&mut self, may_align: bool) {
        let (size, sync) = (
            self.random.u8(1..=18),
            if may_align && self.random.u8(..3) == 0 { "SYNC" } else { "" },
        );
        let clauses = match self.random.u8(..7) {
            0 => format!("PIC X({size})"),
            1 => format!("PIC S9({size}) SIGN LEADING SEPARATE"),
            2 => format!("PIC S9({size}) COMP-3"),
            3 => format!("PIC -Z({size}).9"),
            4 => format!("COMP-{} {sync}", size % 2 + 1),
            _ => format!("PIC S9({size}) COMP {sync}"),
        };
        writeln!(self.text, " {clauses}.").unwrap();
    }
}

/// `A[0].B[1].C` as `C(1 2)`.
fn reference(path: &str) -> String {
    let subscripts: Vec<String> = path
        .split('[')
        .skip(1)
        .map(|rest| (rest.split(']').next().unwrap().parse::<usize>().unwrap() + 1).to_string())
        .collect();
    let name = path.rsplit('.').next().unwrap().split('[').next().unwrap();
    if subscripts.is_empty() {
        name.to_owned()
    } else {
        format!("{name}({})", subscripts.join(" "))
    }
}

fn compare(mode: Mode, random: &mut Rng) {
    let mut data = "WORKING-STORAGE SECTION.\n01 BASE POINTER. 01 BASE-N REDEFINES BASE BINARY-DOUBLE. 01 AT-P \
                    POINTER. 01 AT-N REDEFINES AT-P BINARY-DOUBLE. 01 SHOWN PIC 9(9).\n"
        .to_owned();
    let (mut procedure, mut expected) = (String::new(), Vec::new());
    for record in 0..RECORDS {
        let counts: Vec<(String, u8)> =
            (0..COUNTS).map(|count| (format!("R{record}-N{count}"), random.u8(0..=4))).collect();
        let text = format!("01 R{record}.\n")
            + &counts.iter().map(|(name, _)| format!("02 {name} PIC 9.\n")).collect::<String>();
        let mut generator =
            Generator { random, features: Features::new(mode, record), record, items: 0, text };
        generator.children(2, 0, false);
        data += &generator.text;

        let converter = Converter::new(&layout(&generator.text, mode.settings))
            .framing(Framing::Odo)
            .all_redefines(true);
        let members: Vec<String> =
            counts.iter().map(|(name, count)| format!("\"{name}\":{count}")).collect();
        let bytes = from_json(&converter, &format!("{{{}}}", members.join(","))).unwrap();
        for (name, count) in counts.iter() {
            writeln!(procedure, "MOVE {count} TO {name}.").unwrap();
        }
        writeln!(procedure, "SET BASE TO ADDRESS OF R{record}.").unwrap();
        let cells = converter.rows(&bytes[..]).unwrap().next().unwrap().unwrap().cells;
        for cell in cells.iter().rev().step_by(cells.len() / 12 + 1) {
            writeln!(
                procedure,
                "SET AT-P TO ADDRESS OF {}. COMPUTE SHOWN = AT-N - BASE-N. DISPLAY SHOWN.",
                reference(&cell.path)
            )
            .unwrap();
            expected.push((
                cell.offset,
                format!("{} with {counts:?} in\n{}", cell.path, generator.text),
            ));
        }
    }
    let (_, displayed) = Program::new(mode, "", &data, &procedure).run(b"", &[]);
    assert_eq!(displayed.lines().count(), expected.len());
    let mut differences: Vec<String> = displayed
        .lines()
        .zip(expected)
        .filter(|(theirs, (ours, _))| theirs.parse() != Ok(*ours))
        .map(|(theirs, (ours, place))| format!("ours {ours}, theirs {theirs}: {place}"))
        .collect();
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{} differ under {}; the shortest:\n{}",
        differences.len(),
        mode.settings,
        differences[0]
    );
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn ibm_offsets_agree() {
    compare(IBM_STD, &mut Rng::with_seed(4));
}

#[test]
#[ignore = "needs GnuCOBOL"]
fn gnucobol_offsets_agree() {
    compare(GNUCOBOL, &mut Rng::with_seed(4));
}
