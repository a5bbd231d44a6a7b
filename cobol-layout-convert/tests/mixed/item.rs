//! Random items: their declarations, and values that they can hold.

use crate::value::{Members, Value};
use fastrand::Rng;

pub enum Item {
    Text(usize),
    Number {
        whole: usize,
        places: usize,
        is_signed: bool,
        usage: &'static str,
    },
    Amended(Amendment),
    Group(Vec<Item>),
    Table {
        element: Box<Item>,
        most: usize,
        length: TableLength,
    },
    /// Chosen by a field before them, which has the position of one.
    Alternatives([Box<Item>; 2]),
}

#[derive(Clone, Copy)]
pub enum Amendment {
    PackedDate,
    TextDate,
    DayCount,
    ComplementDate,
    Timestamp,
    PatternedTimestamp,
    MicrosecondCount,
    Bytes,
    CountedBytes,
    OwnCodePage,
    Varchar,
    NullWhen,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TableLength {
    Fixed,
    DependingOn,
}

/// Where an item is drawn, which limits what it can be.
#[derive(Clone, Copy)]
pub struct Setting {
    depth: usize,
    /// It is in a table or an alternative, so its size cannot vary.
    has_fixed_size: bool,
}

impl Setting {
    pub const RECORD: Self = Self { depth: 0, has_fixed_size: false };
}

/// The options that a copybook needs beside its text.
pub type Settings = Vec<(&'static str, String)>;

/// What is gathered while items are declared.
pub struct Declarations {
    pub settings: Settings,
    /// The conditions that choose the 01 and the alternatives around the present item.
    conditions: Vec<String>,
}

impl Declarations {
    pub fn new(settings: Settings) -> Self {
        Self { settings, conditions: Vec::new() }
    }

    /// Declares an item that a rule chooses. A rule also chooses all that is around its item, so it repeats their
    /// conditions.
    pub fn chosen(
        &mut self,
        condition: String,
        item: &str,
        declare: impl FnOnce(&mut Self) -> String,
    ) -> String {
        self.conditions.push(condition);
        let rule = format!("{} THEN {item}", self.conditions.join(" AND "));
        let entries = declare(self);
        // The first rule that matches wins, so those for what is inside come first.
        self.settings.push(("when", rule));
        self.conditions.pop();
        entries
    }
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

impl Item {
    fn draw(random: &mut Rng, setting: Setting) -> Self {
        use Amendment::*;
        let inner = Setting { depth: setting.depth + 1, ..setting };
        let fixed = Setting { has_fixed_size: true, ..inner };
        match random.usize(..if setting.depth < 3 { 12 } else { 8 }) {
            0 | 1 => Self::Text(random.usize(1..40)),
            2..6 => Self::Number {
                whole: random.usize(1..14),
                places: random.usize(..5),
                is_signed: random.bool(),
                usage: pick(random, &["", "COMP-3", "COMP", "COMP-5"]),
            },
            6 if !setting.has_fixed_size && random.bool() => Self::Amended(CountedBytes),
            6 | 7 => Self::Amended(pick(
                random,
                &[
                    PackedDate,
                    ComplementDate,
                    MicrosecondCount,
                    TextDate,
                    DayCount,
                    Timestamp,
                    PatternedTimestamp,
                    Bytes,
                    OwnCodePage,
                    Varchar,
                    NullWhen,
                ],
            )),
            8 | 9 => Self::Table {
                element: Box::new(Self::draw_group(random, fixed)),
                most: random.usize(1..4),
                length: if !setting.has_fixed_size && random.bool() {
                    TableLength::DependingOn
                } else {
                    TableLength::Fixed
                },
            },
            10 => Self::Alternatives([(); 2].map(|()| Box::new(Self::draw_group(random, fixed)))),
            _ => Self::draw_group(random, inner),
        }
    }

    pub fn draw_group(random: &mut Rng, setting: Setting) -> Self {
        Self::Group((0..random.usize(1..5)).map(|_| Self::draw(random, setting)).collect())
    }

    /// At least the bytes that it takes in any dialect.
    fn room(&self) -> usize {
        match self {
            Self::Text(len) => len + 1,
            Self::Number { whole, places, .. } => 2 + whole + places,
            Self::Amended(_) => 26,
            Self::Group(members) => members.iter().map(Self::room).sum(),
            Self::Table { element, most, .. } => 2 + most * element.room(),
            Self::Alternatives([first, second]) => 1 + first.room().max(second.room()),
        }
    }

    /// Its entries. `clauses` go on a group.
    pub fn declare(
        &self,
        name: &str,
        level: usize,
        clauses: &str,
        declared: &mut Declarations,
    ) -> String {
        match self {
            Self::Text(len) if len % 3 == 0 => {
                format!("{level} {name} PIC X({len}).\n{level} FILLER PIC X.\n")
            }
            Self::Text(len) => format!("{level} {name} PIC X({len}).\n"),
            Self::Number { whole, places, is_signed, usage } => {
                let (sign, decimals) = (if *is_signed { "S" } else { "" }, "9".repeat(*places));
                format!("{level} {name} PIC {sign}9({whole})V{decimals} {usage}.\n")
            }
            Self::Amended(amendment) => amendment.declare(name, level, declared),
            Self::Group(_) => {
                format!("{level} {name} {clauses}.\n")
                    + &self.declare_members(name, level + 1, declared)
            }
            Self::Table { element, most, length: TableLength::Fixed } => {
                element.declare(name, level, &format!("OCCURS {most}"), declared)
            }
            Self::Table { element, most, length: TableLength::DependingOn } => {
                let occurs = format!("OCCURS 0 TO {most} DEPENDING ON {name}-N");
                format!("{level} {name}-N PIC 99 COMP.\n")
                    + &element.declare(name, level, &occurs, declared)
            }
            Self::Alternatives(both) => {
                let mut text =
                    format!("{level} {name}-K PIC X.\n{level} {name} PIC X({}).\n", self.room());
                for (index, alternative) in both.iter().enumerate() {
                    let (own_name, redefines) =
                        (format!("{name}-A{index}"), format!("REDEFINES {name}"));
                    text +=
                        &declared.chosen(format!("{name}-K = '{index}'"), &own_name, |declared| {
                            alternative.declare(&own_name, level, &redefines, declared)
                        });
                }
                text
            }
        }
    }

    pub fn declare_members(&self, name: &str, level: usize, declared: &mut Declarations) -> String {
        let Self::Group(members) = self else { unreachable!("only a group has members") };
        let declare = |(index, member): (usize, &Self)| {
            member.declare(&format!("{name}-{index}"), level, "", declared)
        };
        members.iter().enumerate().map(declare).collect()
    }

    /// Values for a group's members.
    pub fn draw_members(&self, name: &str, random: &mut Rng) -> Members {
        let Self::Group(members) = self else { unreachable!("only a group has members") };
        let draw =
            |(index, member): (usize, &Self)| member.draw_values(format!("{name}-{index}"), random);
        members.iter().enumerate().flat_map(draw).collect()
    }

    /// Its value, and that of any count, selector or indicator that goes with it.
    fn draw_values(&self, name: String, random: &mut Rng) -> Members {
        match self {
            Self::Text(len) => {
                vec![(name, Value::text(draw_text(*len, random).trim_end_matches(' ')))]
            }
            Self::Number { usage: "" | "COMP-3", .. } if random.u8(..10) == 0 => {
                vec![(name, Value::NULL)]
            }
            Self::Number { whole, places, is_signed, .. } => {
                let digits = random.usize(1..=whole + places) as u32;
                let sign = if *is_signed && random.bool() { -1 } else { 1 };
                vec![(
                    name,
                    Value::Number {
                        scaled: sign * random.i64(0..10i64.pow(digits)),
                        places: *places,
                    },
                )]
            }
            Self::Amended(amendment) => amendment.draw_values(name, random),
            Self::Group(_) => vec![(name.clone(), Value::Group(self.draw_members(&name, random)))],
            Self::Table { element, most, length } => {
                let count =
                    if *length == TableLength::Fixed { *most } else { random.usize(..=*most) };
                let occurrences = (0..count).map(|_| element.draw_members(&name, random)).collect();
                let mut values = Vec::new();
                if *length == TableLength::DependingOn {
                    values.push((
                        format!("{name}-N"),
                        Value::Number { scaled: count as i64, places: 0 },
                    ));
                }
                values.push((name, Value::Table(occurrences)));
                values
            }
            Self::Alternatives(both) => {
                let index = random.usize(..2);
                let mut values = vec![(format!("{name}-K"), Value::text(&index.to_string()))];
                values.extend(both[index].draw_values(format!("{name}-A{index}"), random));
                values
            }
        }
    }
}

impl Amendment {
    fn declare(self, name: &str, level: usize, declared: &mut Declarations) -> String {
        let (inner, mut before) = (level + 1, String::new());
        let (clauses, amendment) = match self {
            Self::CountedBytes => {
                before = format!("{level} {name}-N PIC 9.\n");
                (
                    format!(".\n{inner} {name}-B PIC X OCCURS 0 TO 4 DEPENDING ON {name}-N"),
                    "BYTES".to_owned(),
                )
            }
            Self::PackedDate => ("PIC 9(7) COMP-3".to_owned(), "DATE YYYYDDD".to_owned()),
            Self::TextDate => ("PIC X(10)".to_owned(), "DATE DD.MM.YYYY".to_owned()),
            Self::Timestamp => ("PIC X(26)".to_owned(), "TIMESTAMP".to_owned()),
            Self::DayCount => {
                ("PIC S9(5) COMP-3".to_owned(), "DATE DAYS FROM 1950-01-01".to_owned())
            }
            Self::PatternedTimestamp => {
                ("PIC X(26)".to_owned(), "TIMESTAMP DD/MM/YYYY HH:MM:SS,NNNNNN".to_owned())
            }
            Self::ComplementDate => ("PIC 9(8)".to_owned(), "DATE YYYYMMDD COMPLEMENT".to_owned()),
            Self::MicrosecondCount => (
                "PIC S9(18) COMP".to_owned(),
                "TIMESTAMP MICROSECONDS FROM -4713-11-24T12:00:00".to_owned(),
            ),
            Self::Bytes => ("PIC X(3)".to_owned(), "BYTES".to_owned()),
            Self::OwnCodePage => ("PIC X(4)".to_owned(), "ENCODING cp875".to_owned()),
            Self::Varchar => (
                format!(".\n{inner} {name}-L PIC S9(4) COMP.\n{inner} {name}-T PIC X(9)"),
                "VARCHAR".to_owned(),
            ),
            Self::NullWhen => (
                format!("PIC S9(3)V9 COMP-3.\n{level} {name}-I PIC X"),
                format!("NULL WHEN {name}-I = '?'"),
            ),
        };
        declared.settings.push(("field", format!("{name}: {amendment}")));
        format!("{before}{level} {name} {clauses}.\n")
    }

    fn draw_values(self, name: String, random: &mut Rng) -> Members {
        let is_null = random.u8(..5) == 0;
        let date =
            format!("{}-{:02}-{:02}", random.u32(1900..2100), random.u8(1..=12), random.u8(1..=28));
        let value = match self {
            Self::PackedDate | Self::TextDate | Self::DayCount | Self::Timestamp if is_null => {
                Value::NULL
            }
            Self::PackedDate | Self::TextDate | Self::DayCount | Self::ComplementDate => {
                Value::text(&date)
            }
            Self::Timestamp | Self::PatternedTimestamp | Self::MicrosecondCount => Value::text(
                &format!("{date}T{:02}:05:59.{:06}", random.u8(..24), random.u32(..1_000_000)),
            ),
            Self::Bytes => Value::text(&format!("{:06X}", random.u32(..1 << 24))),
            Self::CountedBytes => {
                let len = random.usize(..=4);
                let count = Value::Number { scaled: len as i64, places: 0 };
                let bytes = Value::text(&format!("{:08X}", random.u32(..))[..2 * len]);
                return vec![(format!("{name}-N"), count), (name, bytes)];
            }
            Self::OwnCodePage => Value::text(pick(random, &["ΑΒΓΔ", "ω1", ""])),
            // CSV has one way to write both a null and an empty text, so it is never empty.
            Self::Varchar => Value::text(&format!("V{}", draw_text(8, random))),
            Self::NullWhen => {
                let number = Value::Number { scaled: random.i64(-9999..=9999), places: 1 };
                let (value, indicator) = if is_null { (Value::NULL, "?") } else { (number, "") };
                return vec![(name.clone(), value), (format!("{name}-I"), Value::text(indicator))];
            }
        };
        vec![(name, value)]
    }
}

/// With what CSV must quote or guard, and what differs between code pages.
fn draw_text(most: usize, random: &mut Rng) -> String {
    let characters = ['a', 'Z', '7', ' ', 'é', ',', ';', '=', '-', '\'', '"', '\n', '.', '!', '['];
    (0..random.usize(..=most)).map(|_| pick(random, &characters)).collect()
}
