//! Random layouts and values, through every format and to other machines, and back.

use cobol_layout_convert::arrow::ReaderBuilder;
use cobol_layout_convert::{Converter, Import, Layout, Options, Rewriter};
use fastrand::Rng;

enum Item {
    Text(usize),
    Number {
        whole: usize,
        places: usize,
        is_signed: bool,
        usage: &'static str,
    },
    Group(Vec<Item>),
    Table {
        element: Box<Item>,
        most: usize,
        varies: bool,
    },
    /// Chosen by a field before them, which has the position of one.
    Alternatives([Box<Item>; 2]),
}

fn item(random: &mut Rng, depth: usize, is_fixed: bool) -> Item {
    match random.usize(..if depth < 3 { 10 } else { 6 }) {
        0 | 1 => Item::Text(random.usize(1..40)),
        2..6 => Item::Number {
            whole: random.usize(1..14),
            places: random.usize(..5),
            is_signed: random.bool(),
            usage: ["", "COMP-3", "COMP", "COMP-5"][random.usize(..4)],
        },
        6 | 7 => Item::Table {
            element: Box::new(group(random, depth + 1, true)),
            most: random.usize(1..4),
            varies: !is_fixed && random.bool(),
        },
        8 if !is_fixed => Item::Alternatives([(); 2].map(|()| Box::new(group(random, 3, true)))),
        _ => group(random, depth + 1, is_fixed),
    }
}

fn group(random: &mut Rng, depth: usize, is_fixed: bool) -> Item {
    Item::Group((0..random.usize(1..5)).map(|_| item(random, depth, is_fixed)).collect())
}

impl Item {
    fn declare(&self, name: &str, level: usize, clauses: &str, rules: &mut Vec<String>) -> String {
        match self {
            Self::Text(len) => format!("{level} {name} PIC X({len}).\n"),
            Self::Number { whole, places, is_signed, usage } => {
                format!(
                    "{level} {name} PIC {}9({whole})V{} {usage}.\n",
                    if *is_signed { "S" } else { "" },
                    "9".repeat(*places)
                )
            }
            Self::Group(members) => {
                let member = |(index, member): (usize, &Item)| {
                    member.declare(&format!("{name}-{index}"), level + 1, "", rules)
                };
                format!(
                    "{level} {name} {clauses}.\n{}",
                    members.iter().enumerate().map(member).collect::<String>()
                )
            }
            Self::Table { element, most, varies: false } => {
                element.declare(name, level, &format!("OCCURS {most}"), rules)
            }
            Self::Table { element, most, .. } => {
                let table = element.declare(
                    name,
                    level,
                    &format!("OCCURS 0 TO {most} DEPENDING ON {name}-N"),
                    rules,
                );
                format!("{level} {name}-N PIC 99 COMP.\n{table}")
            }
            Self::Alternatives(both) => {
                let mut text = format!("{level} {name}-K PIC X.\n{level} {name} PIC X(160).\n");
                for (index, alternative) in both.iter().enumerate() {
                    rules.push(format!("{name}-K={index}:{name}-A{index}"));
                    text += &alternative.declare(
                        &format!("{name}-A{index}"),
                        level,
                        &format!("REDEFINES {name}"),
                        rules,
                    );
                }
                text
            }
        }
    }

    /// Its members, as `convert` prints them.
    fn json(&self, name: &str, random: &mut Rng) -> String {
        match self {
            Self::Table { element, most, varies } => {
                let count = if *varies { random.usize(..=*most) } else { *most };
                let elements: Vec<String> =
                    (0..count).map(|_| element.value(name, random)).collect();
                let counter =
                    if *varies { format!("\"{name}-N\":{count},") } else { String::new() };
                format!("{counter}\"{name}\":[{}]", elements.join(","))
            }
            Self::Alternatives(both) => {
                let index = random.usize(..2);
                format!(
                    "\"{name}-K\":\"{index}\",{}",
                    both[index].json(&format!("{name}-A{index}"), random)
                )
            }
            _ => format!("\"{name}\":{}", self.value(name, random)),
        }
    }

    fn value(&self, name: &str, random: &mut Rng) -> String {
        match self {
            Self::Text(len) => {
                let pieces = ["a", "Z", "7", " ", "é", ",", ";", "=", "-", "'", "\\\"", "\\n", "."];
                let text: String = (0..random.usize(..=*len))
                    .map(|_| pieces[random.usize(..pieces.len())])
                    .collect();
                format!("\"{}\"", text.trim_end_matches(' '))
            }
            Self::Number { usage: "" | "COMP-3", .. } if random.u8(..10) == 0 => "null".to_owned(),
            Self::Number { whole, places, is_signed, .. } => {
                let digits = random.usize(1..=whole + places) as u32;
                let (units, one) = (random.u64(..10u64.pow(digits)), 10u64.pow(*places as u32));
                let sign = if *is_signed && units != 0 && random.bool() { "-" } else { "" };
                if *places == 0 {
                    format!("{sign}{units}")
                } else {
                    format!("{sign}{}.{:0places$}", units / one, units % one)
                }
            }
            Self::Group(members) => {
                let members = members
                    .iter()
                    .enumerate()
                    .map(|(index, member)| member.json(&format!("{name}-{index}"), random));
                format!("{{{}}}", members.collect::<Vec<_>>().join(","))
            }
            _ => unreachable!("they are members"),
        }
    }
}

fn to_json(converter: &Converter, data: &[u8]) -> String {
    let mut json = Vec::new();
    converter.to_json_lines(data, &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

/// Calls `check` with a layout, JSON Lines for it, and their records.
fn for_random_files(check: impl Fn(&Layout, &str, &[u8], &mut Rng)) {
    for seed in 0..200 {
        let (mut random, mut rules, mut options) =
            (Rng::with_seed(seed), Vec::new(), Options::default());
        let record = group(&mut random, 0, false);
        let copybook = record.declare("R", 1, "", &mut rules);
        options
            .set("source_format", "free")
            .unwrap()
            .set("framing", ["fixed", "rdw", "bdw"][random.usize(..3)])
            .unwrap();
        for rule in &rules {
            options.set("when", rule).unwrap();
        }
        let layout = Layout::from_text(&copybook, &options).unwrap();
        let (json, mut data): (String, _) = (
            (0..random.usize(1..30)).map(|_| record.value("R", &mut random) + "\n").collect(),
            Vec::new(),
        );
        println!("seed {seed}");
        Converter::new(&layout).encode(json.as_bytes(), &mut data).unwrap();
        assert_eq!(to_json(&Converter::new(&layout), &data), json);
        check(&layout, &json, &data, &mut random);
    }
}

#[test]
fn every_input_format_gives_the_same_records() {
    for_random_files(|layout, json, data, _| {
        let (converter, mut csv, mut parquet) =
            (Converter::new(layout), Vec::new(), tempfile::tempfile().unwrap());
        converter.to_csv(data, &mut csv).unwrap();
        converter.to_parquet(data, &mut parquet).unwrap();
        let array =
            format!("[{}]", json.trim_end().replace('\n', ",\n").replace("{\"R", "{\n  \"R"));
        let batches = ReaderBuilder::new(converter.clone()).with_batch_size(7).build(data).unwrap();
        let mut outputs = [const { Vec::new() }; 4];
        Import::new(&converter, &mut outputs[0]).csv(&csv[..]).unwrap();
        Import::new(&converter, &mut outputs[1]).json(array.as_bytes()).unwrap();
        Import::new(&converter, &mut outputs[2]).arrow(batches).unwrap();
        Import::new(&converter, &mut outputs[3]).parquet(parquet).unwrap();
        assert_eq!(outputs.map(|output| output == data), [true; 4]);
    });
}

#[test]
fn a_rehosted_file_has_the_same_values_and_comes_back_whole() {
    for_random_files(|layout, json, data, random| {
        let dialect = ["gnucobol", "micro-focus", "ibm-i", "ibm-windows"][random.usize(..4)];
        let changes =
            [("dialect", dialect), ("framing", ["fixed", "rdw", "gnucobol"][random.usize(..3)])];
        let target = layout.with_options(&layout.options().changed(changes).unwrap()).unwrap();
        let (mut there, mut back) = (Vec::new(), Vec::new());
        Rewriter::new(&Converter::new(layout), &target).unwrap().rewrite(data, &mut there).unwrap();
        assert_eq!(to_json(&Converter::new(&target), &there), json);
        Rewriter::new(&Converter::new(&target), layout)
            .unwrap()
            .rewrite(&there[..], &mut back)
            .unwrap();
        assert_eq!(back, data);
    });
}
