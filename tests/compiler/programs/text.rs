//! Random statements on text.

use super::operands::{Name, Operand, item};
use super::{Statement, statement};
use cobol_layout::prelude::*;
use cobol_layout::statements::__statements::{Occurrence, Storage, identifier};
use cobol_layout::statements::*;
use fastrand::Rng;

const OVERFLOW: &str = "\nON OVERFLOW MOVE 'Y' TO FLAG NOT ON OVERFLOW MOVE 'N' TO FLAG";

pub fn flag(is_true: bool) -> Option<&'static str> {
    Some(if is_true { "Y" } else { "N" })
}

/// Each clause changes a statement's type, so the rest of the code is repeated with it and without it.
macro_rules! with {
    ($statement:ident; => $rest:expr) => { $rest };
    ($statement:ident; $value:pat = $option:expr => $longer:expr, $($more:tt)*) => {
        match $option {
            Some($value) => {
                let $statement = $longer;
                with!($statement; $($more)*)
            }
            None => with!($statement; $($more)*),
        }
    };
}

fn phrase(words: &str, operand: Option<impl std::fmt::Display>) -> String {
    operand.map(|operand| format!(" {words} {operand}")).unwrap_or_default()
}

pub fn moving<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let from = if rng.u8(..5) == 0 { Operand::all(rng) } else { Operand::sender(rng) };
    let to = Name::choose_text(rng, "T1 T3 T9 T20 TT TJ TE TG");
    statement(format!("MOVE {from} TO {to}"), move |w: &mut G| {
        match from {
            Operand::Literal(text) => w.assign(to, text),
            Operand::Spaces => w.assign(to, SPACES),
            Operand::Zeros => w.assign(to, ZEROS),
            Operand::LowValues => w.assign(to, LOW_VALUES),
            Operand::All(all, _) => w.assign(to, all),
            Operand::Function(function, _) => w.assign(to, function),
            Operand::Item(name) => w.assign(to, identifier::<_, Occurrence>(name)),
        }
        .map(|()| None)
    })
}

pub fn stringing<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let [first, second, third] = [(); 3].map(|()| Operand::sender(rng));
    let [early, late] = [(); 2].map(|()| rng.bool().then(|| Operand::delimiter(rng)));
    let (to, pointer) = (
        Name::choose_text(rng, "T3 T9 T20 T20 TT TG"),
        rng.bool().then(|| Name::choose(rng, "P1 P2")),
    );
    let cobol = format!(
        "STRING {first}{} {second} DELIMITED BY SIZE {third} DELIMITED BY {} INTO {to}{}{OVERFLOW} END-STRING",
        phrase("DELIMITED BY", early),
        late.map_or("SIZE".to_owned(), |delimiter| delimiter.to_string()),
        phrase("WITH POINTER", pointer),
    );
    statement(cobol, move |w: &mut G| {
        let s = string(first);
        with!(s; delimiter = early => s.delimited_by(delimiter), => {
            let s = s.and(second).delimited_by_size().and(third);
            with!(s; delimiter = late => s.delimited_by(delimiter), => {
                let s = s.into(to);
                with!(s; pointer = pointer => s.with_pointer(pointer), => w.run(s))
            })
        })
        .map(|overflow| flag(overflow.overflowed()))
    })
}

pub fn unstringing<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let has_digits = rng.u8(..6) == 0;
    let from = match rng.u8(..6) {
        _ if has_digits => Operand::Item(Name::choose(rng, "SC")),
        0 => Operand::function(rng, "S12 SG"),
        _ => Operand::Item(Name::choose_text(rng, "S5 S12 S12 SG ST")),
    };
    let mut delimiter =
        || if rng.u8(..3) == 0 { Operand::all(rng) } else { Operand::delimiter(rng) };
    let delimiters = [if has_digits { Operand::Literal(",") } else { delimiter() }, delimiter()];
    let delimiters = (rng.u8(..5) > 0).then_some(delimiters);
    let first =
        if has_digits { Name::choose(rng, "TU N1") } else { Name::choose_text(rng, "T3 TJ TT") };
    let [second, third] = ["T9 T1", "T20 TG"].map(|names| Name::choose_text(rng, names));
    let (pointer, tally) = (
        rng.bool().then(|| Name::choose(rng, "P1 P2")),
        rng.bool().then(|| Name::choose(rng, "C3")),
    );
    let cobol = format!(
        "UNSTRING {from}{} INTO {first}{} {second} {third}{}{}{OVERFLOW} END-UNSTRING",
        phrase("DELIMITED BY", delimiters.map(|[one, other]| format!("{one} OR {other}"))),
        phrase("DELIMITER IN", delimiters.map(|_| "SV COUNT IN C2")),
        phrase("WITH POINTER", pointer),
        phrase("TALLYING IN", tally),
    );
    macro_rules! finish {
        ($w:ident, $start:expr) => {{
            let s = $start.into(second).into(third);
            with!(s; pointer = pointer => s.with_pointer(pointer), tally = tally => s.tallying_in(tally), => $w.run(s))
        }};
    }
    statement(cobol, move |w: &mut G| {
        match delimiters {
            Some([one, other]) => {
                let s = unstring(from).delimited_by(one).or(other).into(first);
                finish!(w, s.delimiter_in(item::<G>("SV")).count_in(item::<G>("C2")))
            }
            None => finish!(w, unstring(from).into(first)),
        }
        .map(|overflow| flag(overflow.overflowed()))
    })
}

/// cobc makes a pass for each phrase, where IBM tries them all at each position. So a second phrase here is for a
/// character that the first cannot match. `library/programs` has phrases that compete.
pub fn inspecting<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let subject = if rng.u8(..8) == 0 {
        Name::choose(rng, "SS SL SU")
    } else {
        Name::choose_text(rng, "T9 T20 TT TG")
    };
    let (form, which, len) = (rng.u8(..4), rng.usize(..5), rng.choice([1, 1, 2]).unwrap());
    let len = if which == 2 { 1 } else { len };
    let (mut pattern, mut by) = (Operand::pattern(rng, len), Operand::pattern(rng, len));
    let (mut from, mut to) = (rng.choice(["abA", "A ", "0"]).unwrap(), "x0 ");
    if subject.to_string().starts_with('S') {
        (pattern, by) = (Operand::Literal(&"01"[..len]), Operand::Literal(&"78"[..len]));
        (from, to) = ("012", "901");
    }
    let (to, counter) = (&to[..from.len()], Name::choose(rng, "C1 C2"));
    let [before, after] = [(); 2].map(|()| (rng.u8(..3) == 0).then(|| Operand::delimiter(rng)));
    let bounds = phrase("BEFORE INITIAL", before) + &phrase("AFTER INITIAL", after);
    let kind =
        ["ALL", "LEADING", "CHARACTERS", "TRAILING", if form == 0 { "ALL" } else { "FIRST" }]
            [which];
    let what = if which == 2 { kind.to_owned() } else { format!("{kind} {pattern}") };
    let cobol = match form {
        0 => format!("TALLYING {counter} FOR {what}{bounds}"),
        1 => format!("REPLACING {what} BY {by}{bounds}"),
        2 => format!("CONVERTING '{from}' TO '{to}'{bounds}"),
        _ => format!(
            "TALLYING {counter} FOR ALL {pattern}{bounds} C3 FOR ALL '9' \
             REPLACING ALL {pattern} BY {by} FIRST '9' BY '5'"
        ),
    };
    macro_rules! bounded {
        ($start:expr, $s:ident => $rest:expr) => {{
            let $s = $start;
            with!($s; text = before => $s.before(text), text = after => $s.after(text), => $rest)
        }};
    }
    statement(format!("INSPECT {subject} {cobol}"), move |w: &mut G| {
        let (s, counting) = (inspect(subject), inspect(subject).tallying(counter));
        match (form, kind) {
            (0, "CHARACTERS") => bounded!(counting.for_characters(), s => w.run(s)),
            (0, "LEADING") => bounded!(counting.for_leading(pattern), s => w.run(s)),
            (0, "TRAILING") => bounded!(counting.for_trailing(pattern), s => w.run(s)),
            (0, _) => bounded!(counting.for_all(pattern), s => w.run(s)),
            (1, "CHARACTERS") => bounded!(s.replacing_characters(by), s => w.run(s)),
            (1, "LEADING") => bounded!(s.replacing_leading(pattern, by), s => w.run(s)),
            (1, "TRAILING") => bounded!(s.replacing_trailing(pattern, by), s => w.run(s)),
            (1, "FIRST") => bounded!(s.replacing_first(pattern, by), s => w.run(s)),
            (1, _) => bounded!(s.replacing_all(pattern, by), s => w.run(s)),
            (2, _) => bounded!(s.converting(from, to), s => w.run(s)),
            _ => bounded!(counting.for_all(pattern), s => {
                w.run(s.tallying(item::<G>("C3")).for_all("9").replacing_all(pattern, by).replacing_first("9", "5"))
            }),
        }
        .map(|()| None)
    })
}

pub fn comparing<G: Storage>(rng: &mut Rng) -> Statement<G> {
    const NUMBERS: &str = "P1 P2 P3 N1 N2 N3 N4 N5 N6 NT SL";
    let (left, right) = match rng.u8(..6) {
        0 => (Name::choose(rng, NUMBERS), Operand::Item(Name::choose(rng, NUMBERS))),
        1 => (Name::choose(rng, NUMBERS), Operand::Zeros),
        2 => (Name::choose(rng, "SU SS SL P1"), Operand::Item(Name::choose_text(rng, "S2 S5 SC"))),
        3 => (Name::choose_text(rng, "T1 T3 TT TJ TE"), Operand::all(rng)),
        _ => (Name::choose_text(rng, "T1 T3 TT TJ TE SG GZ"), Operand::sender(rng)),
    };
    let cobol = format!(
        "MOVE '=' TO FLAG IF {left} < {right} MOVE '<' TO FLAG END-IF\nIF {left} > {right} MOVE '>' TO FLAG END-IF"
    );
    statement(cobol, move |w: &mut G| {
        Ok(Some(["<", "=", ">"][(w.compare(left, right)? as i8 + 1) as usize]))
    })
}

pub fn class_test<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let class = rng.usize(..4);
    let subject = match rng.u8(..4) {
        0 if class == 0 => Name::choose(rng, "SU SS SL N3"),
        _ => Name::choose_text(rng, "S1 S2 S5 SG ST SC"),
    };
    let name = ["NUMERIC", "ALPHABETIC", "ALPHABETIC-UPPER", "ALPHABETIC-LOWER"][class];
    let cobol = format!("IF {subject} IS {name} MOVE 'Y' TO FLAG ELSE MOVE 'N' TO FLAG END-IF");
    statement(cobol, move |w: &mut G| {
        let tests =
            [G::is_numeric, G::is_alphabetic, G::is_alphabetic_upper, G::is_alphabetic_lower];
        tests[class](w, subject).map(flag)
    })
}

pub fn initializing<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let subject = Name::choose(rng, "TG TG TG TE TJ TT N3 NT GZ");
    let replacements = [
        ("ALPHABETIC", DataCategory::Alphabetic, Operand::Literal("Q")),
        ("ALPHANUMERIC", DataCategory::Alphanumeric, Operand::Item(Name::choose(rng, "S2 S5"))),
        ("ALPHANUMERIC-EDITED", DataCategory::AlphanumericEdited, Operand::Literal("xyz")),
        ("NUMERIC", DataCategory::Numeric, Operand::Item(Name::choose(rng, "N2 N5 SU"))),
        ("NUMERIC-EDITED", DataCategory::NumericEdited, Operand::Item(Name::choose(rng, "N2 SU"))),
    ];
    let replacing = (rng.u8(..4) > 0).then(|| replacements[rng.usize(..replacements.len())]);
    let [filler, default] = [(); 2].map(|()| (rng.u8(..3) == 0).then_some(""));
    let cobol = format!(
        "INITIALIZE {subject}{}{}{}",
        phrase("WITH FILLER", filler),
        phrase("REPLACING", replacing.map(|(name, _, by)| format!("{name} DATA BY {by}"))),
        phrase("THEN TO DEFAULT", default),
    );
    statement(cobol, move |w: &mut G| {
        let s = initialize(subject);
        with!(s;
            _ = filler => s.with_filler(),
            (_, category, by) = replacing => s.replacing(category, by),
            _ = default => s.to_default(),
            => w.run(s).map(|()| None)
        )
    })
}
