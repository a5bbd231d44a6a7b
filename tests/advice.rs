//! Advice, tried on random files: written under one dialect and framing, read with the defaults,
//! and then read again as the first hint says.

mod support;

use cobol_layout_convert::internal::{Sample, Verdict, diagnose};
use cobol_layout_convert::{Converter, FileFormat, Framing, Layout, Options};
use fastrand::Rng;
use support::{from_json, to_json};

const DIALECTS: [&str; 6] = ["ibm", "ibm-windows", "vos", "gnucobol", "micro-focus", "rm"];
const WORDS: [&str; 8] = ["ACME", "Smith", "12 High St", "N", "paid in full", "X9", "LONDON", ""];

enum Kind {
    Text(usize),
    /// Text that may hold an LF.
    Lines,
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
        Converter::new(&self.layout(copybook).unwrap()).framing(self.format)
    }

    /// The defaults, and the flags after a hint's "Try".
    fn following(hint: Option<&str>) -> Self {
        let flags = hint
            .and_then(|hint| hint.split_once("Try "))
            .map_or("", |(_, rest)| rest.split([':', '.']).next().unwrap());
        let mut settings = Self { options: Vec::new(), format: FileFormat::default() };
        for flag in flags.split("--").skip(1) {
            let (name, value) = flag.trim().split_once([' ', '=']).unwrap();
            match name {
                "framing" => {
                    settings.format =
                        (*Framing::ALL.iter().find(|framing| framing.name() == value).unwrap())
                            .into()
                }
                "length-field" => settings.format = Framing::length_field(value),
                "lrecl" => settings.format = settings.format.lrecl(value.parse().unwrap()),
                "skip-bytes" => {
                    settings.format = settings.format.skip_bytes(value.parse().unwrap())
                }
                _ => settings.options.push((name.to_owned(), value.to_owned())),
            }
        }
        settings
    }
}

/// A copybook, a file of it, and the settings that it was written with.
fn random_file(random: &mut Rng) -> (String, Vec<u8>, Settings) {
    let framing =
        if random.u8(..3) == 0 { Framing::Fixed } else { *random.choice(Framing::ALL).unwrap() };
    let only_characters = framing.is_lines() && framing != Framing::MicroFocusLines;
    let mut fields: Vec<Field> =
        (0..random.usize(1..10)).map(|_| Field::new(random, only_characters)).collect();
    if framing == Framing::Crlf {
        fields.insert(0, Field { clauses: "PIC X(9)".to_owned(), kind: Kind::Lines });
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
    let has_length_field = framing == Framing::Rdw && random.bool();
    if has_length_field {
        entries.insert(0, "05 LL PIC S9(4) COMP. 05 ZZ PIC S9(4) COMP.".to_owned());
    }
    let copybook = format!("01 R. {}", entries.join(" "));

    let mut options = vec![("dialect", random.choice(DIALECTS).unwrap())];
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
    let mut settings = Settings {
        options: options.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect(),
        format: if has_length_field { Framing::length_field("LL") } else { framing.into() },
    };
    if framing == Framing::Fixed && random.u8(..4) == 0 {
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
        json += &format!("{{{}}}\n", members.join(","));
    }
    let data = from_json(&settings.converter(&copybook), &json).unwrap();
    (copybook, data, settings)
}

fn follow_advice(trials: u64) {
    let (mut right, mut sure, mut sure_but_wrong) = (0, 0, Vec::new());
    for seed in 0..trials {
        let (copybook, data, truth) = random_file(&mut Rng::with_seed(seed));
        let defaults = Settings::following(None);
        let converter = defaults.converter(&copybook);
        let sample = Sample { bytes: &data, file_len: Some(data.len() as u64) };
        let hints =
            diagnose(&converter, &sample, Verdict::of(to_json(&converter, &data).err().as_slice()));
        let hint = hints.first().map(String::as_str);
        let is_right = to_json(&Settings::following(hint).converter(&copybook), &data)
            == to_json(&truth.converter(&copybook), &data);
        let is_sure =
            hint.is_some_and(|hint| hint.contains("Try ") && !hint.to_lowercase().contains("but "));
        right += u64::from(is_right);
        sure += u64::from(is_sure);
        if !is_right {
            let story = format!(
                "seed {seed}: {copybook} {:?} {:?}, {} bytes: {hint:?}",
                truth.options,
                truth.format,
                data.len()
            );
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
    follow_advice(60);
}

#[test]
#[ignore = "slow without --release"]
fn the_same_for_thousands_of_files() {
    follow_advice(5000);
}
