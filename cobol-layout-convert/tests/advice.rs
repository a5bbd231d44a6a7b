//! Advice, tried on random files: written under one dialect and framing, read with the defaults,
//! and then read again as the first hint says, or as `detect` does.

use cobol_layout_test_support as support;

use cobol_layout_convert::internal::{Sample, Verdict, detect, diagnose};
use cobol_layout_convert::{Converter, FileFormat, Framing, Layout, Options, SavedAs};
use fastrand::Rng;
use support::{from_json, to_json};

const DIALECTS: [&str; 6] = ["ibm", "ibm-windows", "vos", "gnucobol", "micro-focus", "rm"];
const WORDS: [&str; 8] = ["ACME", "Smith", "12 High St", "N", "paid in full", "X9", "LONDON", ""];

enum Kind {
    Text(usize),
    /// Text that may hold an LF.
    Lines,
    /// Text with letters that take two bytes in UTF-8.
    Accents,
    Exact {
        digits: u32,
        places: u32,
        is_signed: bool,
    },
    Float,
}

struct Field {
    clauses: String,
    kind: Kind,
}

impl Field {
    fn new(random: &mut Rng, only_characters: bool) -> Self {
        let choice = random.u8(..if only_characters { 4 } else { 11 });
        let (digits, is_signed) =
            (random.u32(1..=if choice == 9 { 9 } else { 15 }), choice == 9 || random.bool());
        let places = if digits > 2 && choice != 9 && random.bool() { 2 } else { 0 };
        let usage = match choice {
            0 | 1 => {
                let len = random.usize(1..=24);
                return Self { clauses: format!("PIC X({len})"), kind: Kind::Text(len) };
            }
            2 | 3 => "",
            4 | 5 => "COMP-3",
            6..=8 => "COMP",
            9 => "COMP-5",
            _ => return Self { clauses: format!("COMP-{}", random.u8(1..=2)), kind: Kind::Float },
        };
        let (sign, fraction) =
            (if is_signed { "S" } else { "" }, if places > 0 { "V99" } else { "" });
        Self {
            clauses: format!("PIC {sign}9({}){fraction} {usage}", digits - places),
            kind: Kind::Exact { digits, places, is_signed },
        }
    }

    fn value(&self, random: &mut Rng) -> String {
        match self.kind {
            Kind::Text(len) => format!("\"{:.len$}\"", random.choice(WORDS).unwrap()),
            Kind::Lines => format!("\"{}\"", random.choice(["one\\ntwo", "whole", "A B"]).unwrap()),
            Kind::Accents => format!("\"{}\"", random.choice(["NÚÑEZ", "Müller", "ROCA"]).unwrap()),
            Kind::Exact { digits, places, is_signed } => {
                let used = if random.bool() { digits } else { random.u32(0..=digits) };
                let sign = if is_signed && random.u8(..4) == 0 { "-" } else { "" };
                format!("{sign}{}e-{places}", random.u64(..10u64.pow(used)))
            }
            Kind::Float => format!("{}e-2", random.i32(-99_999..99_999)),
        }
    }
}

#[derive(Clone)]
struct Settings {
    options: Vec<(String, String)>,
    format: FileFormat,
    saved_as: SavedAs,
}

impl Settings {
    fn layout(&self, copybook: &str) -> Option<Layout> {
        let mut options = Options::default();
        for (name, value) in &self.options {
            options.set(name, value).unwrap();
        }
        Layout::from_text(copybook, &options).ok()
    }

    fn converter(&self, copybook: &str) -> Converter {
        Converter::new(&self.layout(copybook).unwrap()).framing(self.format).saved_as(self.saved_as)
    }

    /// The defaults, but for the rules, which only the user can know.
    fn rules_alone(&self) -> Self {
        let options = self.options.iter().filter(|(name, _)| name == "when").cloned().collect();
        Self { options, format: FileFormat::default(), saved_as: SavedAs::Original }
    }

    /// With the flags after a hint's "Try".
    fn following(mut self, hint: Option<&str>) -> Self {
        let flags = hint
            .and_then(|hint| hint.split_once("Try "))
            .map_or("", |(_, rest)| rest.split([':', '.']).next().unwrap());
        for flag in flags.split("--").skip(1) {
            let (name, value) = flag.trim().split_once([' ', '=']).unwrap_or((flag.trim(), "true"));
            match self.format.with_option(&name.replace('-', "_"), value) {
                Some(format) => self.format = format,
                None if name == "saved-as" => self.saved_as = SavedAs::Utf8,
                None => self.options.push((name.to_owned(), value.to_owned())),
            }
        }
        self
    }
}

/// A copybook, a file of it, and the settings that it was written with.
fn random_file(random: &mut Rng) -> (String, Vec<u8>, Settings) {
    let framing =
        if random.u8(..3) == 0 { Framing::Fixed } else { *random.choice(Framing::ALL).unwrap() };
    let is_saved_as_utf8 =
        matches!(framing, Framing::Fixed | Framing::Lines) && random.u8(..8) == 0;
    let only_characters =
        is_saved_as_utf8 || (framing.is_lines() && framing != Framing::MicroFocusLines);
    let mut fields: Vec<Field> =
        (0..random.usize(1..10)).map(|_| Field::new(random, only_characters)).collect();
    if framing == Framing::Crlf {
        fields.insert(0, Field { clauses: "PIC X(9)".to_owned(), kind: Kind::Lines });
    }
    if is_saved_as_utf8 {
        fields.insert(0, Field { clauses: "PIC X(8)".to_owned(), kind: Kind::Accents });
    }
    let table = (random.u8(..4) == 0)
        .then(|| (random.usize(..=fields.len()), Field::new(random, only_characters)));
    let mut entries: Vec<String> = fields
        .iter()
        .enumerate()
        .map(|(number, field)| format!("05 F{number} {}.", field.clauses))
        .collect();
    if let Some((position, element)) = &table {
        entries.insert(
            *position,
            format!("05 N PIC 9. 05 T {} OCCURS 0 TO 4 DEPENDING ON N.", element.clauses),
        );
    }
    // A copybook that describes its own RDW.
    let has_length_field = matches!(framing, Framing::Rdw | Framing::Bdw) && random.bool();
    if has_length_field {
        entries.insert(0, "05 LL PIC S9(4) COMP. 05 ZZ PIC S9(4) COMP.".to_owned());
    }
    let has_alternatives = framing == Framing::ByType || random.u8(..20) == 0;
    if has_alternatives {
        entries.push(
            "05 K PIC X. 05 LONG-NOTE PIC X(11). 05 SHORT-NOTE REDEFINES LONG-NOTE PIC X(5)."
                .to_owned(),
        );
    }
    let copybook = format!("01 R. {}", entries.join(" "));

    // RM/COBOL, which is the last, has no float in COMP-1.
    let dialects = &DIALECTS[..DIALECTS.len() - usize::from(copybook.contains("COMP-1"))];
    let mut options = vec![("dialect", *random.choice(dialects).unwrap())];
    if random.u8(..5) == 0 {
        options.push(
            random
                .choice([
                    ("binary", "little"),
                    ("binary_size", "1-8"),
                    ("binary_size", "2-4-8"),
                    ("float", "ieee"),
                    ("encoding", "cp037"),
                ])
                .unwrap(),
        );
    }
    if is_saved_as_utf8 {
        options.push(("encoding", "latin1"));
    }
    if has_alternatives {
        options.extend([("when", "K=L:LONG-NOTE"), ("when", "K=S:SHORT-NOTE")]);
    }
    let mut settings = Settings {
        saved_as: if is_saved_as_utf8 { SavedAs::Utf8 } else { SavedAs::Original },
        options: options.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect(),
        format: match framing {
            Framing::Rdw if has_length_field => Framing::length_field("LL"),
            Framing::Bdw if has_length_field => Framing::length_field("LL").in_blocks(),
            _ => framing.into(),
        },
    };
    if framing == Framing::Fixed && !is_saved_as_utf8 && random.u8(..4) == 0 {
        settings.format =
            framing.lrecl(settings.layout(&copybook).unwrap().record_len() + random.usize(1..40));
    }

    let mut json = String::new();
    for _ in 0..random.choice([1, 2, 3, 10, 40, 41, 120, 501, 900]).unwrap() {
        let mut members: Vec<String> = fields
            .iter_mut()
            .enumerate()
            .map(|(number, field)| format!("\"F{number}\":{}", field.value(random)))
            .collect();
        if let Some((_, element)) = &table {
            members.push(format!(
                "\"T\":[{}]",
                (0..random.u8(..=4)).map(|_| element.value(random)).collect::<Vec<_>>().join(",")
            ));
        }
        if has_alternatives {
            let (key, len) = *random.choice(&[("LONG-NOTE", 11), ("SHORT-NOTE", 5)]).unwrap();
            members.push(format!(
                "\"K\":\"{key:.1}\",\"{key}\":\"{:.len$}\"",
                random.choice(WORDS).unwrap()
            ));
        }
        json += &format!("{{{}}}\n", members.join(","));
    }
    let mut data = from_json(&settings.converter(&copybook), &json).unwrap();
    if framing.is_relative() {
        let slot_len = data.len() / json.lines().count();
        for slot in data.chunks_mut(slot_len).skip(1) {
            if random.u8(..6) == 0 {
                slot[slot_len - 1] = 0;
            }
        }
    } else if !is_saved_as_utf8 && settings.format.given_lrecl().is_none() && random.u8(..20) == 0 {
        let fill = random.usize(1..300);
        data.resize(data.len() + fill, 0);
        settings.format = settings.format.skip_end_bytes(fill);
    }
    (copybook, data, settings)
}

fn whole(data: &[u8]) -> Sample<'_> {
    Sample { bytes: data, end: &[], file_len: Some(data.len() as u64) }
}

fn story(seed: u64, copybook: &str, truth: &Settings, data: &[u8]) -> String {
    format!(
        "seed {seed}: {copybook} {:?} {:?} {:?}, {} bytes",
        truth.options,
        truth.format,
        truth.saved_as,
        data.len()
    )
}

fn follow_detect(trials: u64) {
    let (mut right, mut sure, mut sure_but_wrong) = (0, 0, Vec::new());
    for seed in 0..trials {
        let (copybook, data, truth) = random_file(&mut Rng::with_seed(seed));
        let found = detect(&truth.rules_alone().layout(&copybook).unwrap(), &whole(&data));
        let converter =
            Converter::with_settings(&found.layout, None, &found.job).unwrap().threads(1);
        let is_right = to_json(&converter, &data) == to_json(&truth.converter(&copybook), &data);
        right += u64::from(is_right);
        sure += u64::from(found.doubts.is_empty());
        if !is_right {
            let story = format!("{}: {:?}", story(seed, &copybook, &truth, &data), found.doubts);
            println!("{story}");
            sure_but_wrong.extend(found.doubts.is_empty().then_some(story));
        }
    }
    println!(
        "of {trials} files, `detect` finds the right values of {right}, and has no doubt of {sure}"
    );
    assert!(sure_but_wrong.is_empty(), "{sure_but_wrong:#?}");
    assert!(100 * right >= 95 * trials);
    assert!(4 * sure >= trials);
}

fn follow_advice(trials: u64) {
    let (mut right, mut sure, mut sure_but_wrong) = (0, 0, Vec::new());
    for seed in 0..trials {
        let (copybook, data, truth) = random_file(&mut Rng::with_seed(seed));
        let defaults = truth.rules_alone();
        let converter = defaults.converter(&copybook);
        let hints = diagnose(
            &converter,
            &whole(&data),
            Verdict::of(to_json(&converter, &data).err().as_slice()),
        );
        let hint = hints.first().map(ToString::to_string);
        let hint = hint.as_deref();
        let is_right = to_json(&defaults.following(hint).converter(&copybook), &data)
            == to_json(&truth.converter(&copybook), &data);
        let is_sure =
            hint.is_some_and(|hint| hint.contains("Try ") && !hint.to_lowercase().contains("but "));
        right += u64::from(is_right);
        sure += u64::from(is_sure);
        if !is_right {
            let story = format!("{}: {hint:?}", story(seed, &copybook, &truth, &data));
            println!("{story}");
            sure_but_wrong.extend(is_sure.then_some(story));
        }
    }
    println!(
        "of {trials} files, {right} end at the right values, and {sure} get a hint with no caveat"
    );
    assert!(sure_but_wrong.is_empty(), "{sure_but_wrong:#?}");
    assert!(10 * right >= 9 * trials);
    // A caveat on every hint would be safe, and no help.
    assert!(3 * sure >= trials);
}

#[test]
fn the_first_hint_leads_to_the_right_values() {
    follow_advice(30);
}

#[test]
#[ignore = "slow without --release"]
fn the_same_for_thousands_of_files() {
    follow_advice(5000);
}

#[test]
fn detect_finds_the_right_values_or_has_a_doubt() {
    follow_detect(30);
}

#[test]
#[ignore = "slow without --release"]
fn detect_does_so_for_thousands_of_files() {
    follow_detect(5000);
}
