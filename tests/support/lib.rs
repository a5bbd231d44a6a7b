//! Helpers that several test crates use.

pub mod exercise;
pub mod statements;

use cobol_layout::internal::{Format, Number};
use cobol_layout_convert::{Converter, Layout, Options};

/// A tenth of a random run, unless `LONG_RUNS` is set, as it is in CI.
pub fn random_rounds(whole: usize) -> usize {
    if std::env::var_os("LONG_RUNS").is_some() { whole } else { whole.div_ceil(10) }
}

pub fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<u32> = text
        .chars()
        .filter(|character| *character != ' ')
        .map(|digit| digit.to_digit(16).unwrap())
        .collect();
    digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect()
}

/// Options written as `dialect=vos trunc=bin`.
pub fn options(settings: &str) -> Options {
    let mut options = Options::default();
    for (name, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap())
    {
        options.set(name, value).unwrap();
    }
    options
}

/// With these `field` amendments.
pub fn amended(text: &str, settings: &str, fields: &[&str]) -> Result<Layout, String> {
    let mut options = options(settings);
    for field in fields {
        options.set("field", field).unwrap();
    }
    Layout::from_text(text, &options).map_err(|error| error.to_string())
}

/// ASCII data, with these `when` rules.
pub fn ruled(text: &str, rules: &[&str]) -> Result<Layout, String> {
    let mut options = options("encoding=ascii");
    for rule in rules {
        options.set("when", rule).map_err(|error| error.to_string())?;
    }
    Layout::from_text(text, &options).map_err(|error| error.to_string())
}

pub fn layout(text: &str, settings: &str) -> Layout {
    Layout::from_text(text, &options(settings)).unwrap()
}

/// All that is said of a bad copybook.
pub fn refusal(text: &str, settings: &str) -> String {
    Layout::from_text(text, &options(settings)).expect_err(text).to_string()
}

/// Each named item as `NAME offset+length`.
pub fn offsets(layout: &Layout) -> String {
    let nodes = layout.records().iter().flat_map(|record| record.schema.nodes);
    nodes
        .map(|node| format!("{} {}+{}", node.name, node.offset, node.len))
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn number(text: &str) -> Number {
    Number::parse(text.as_bytes()).unwrap()
}

pub fn to_json(converter: &Converter, data: &[u8]) -> Result<String, String> {
    let mut json = Vec::new();
    converter
        .to_json_lines(data, &mut json)
        .map(|_| String::from_utf8(json).unwrap())
        .map_err(|error| error.to_string())
}

/// A row can leave out the fields that do not matter to its test.
pub fn from_json(converter: &Converter, json: &str) -> Result<Vec<u8>, String> {
    let mut data = Vec::new();
    converter
        .clone()
        .defaults(["*"])
        .encode(json.as_bytes(), &mut data)
        .map(|_| data)
        .map_err(|error| error.to_string())
}

/// One item's codec, as the parser sets it up.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub format: Format,
    pub len: usize,
}

impl Item {
    pub fn new(clauses: &str, settings: &str) -> Self {
        let node = layout(&format!("01 X {clauses}."), settings).records()[0].schema.node(1);
        Self { format: node.format, len: node.len as usize }
    }

    /// The bytes after a MOVE.
    pub fn moved(self, value: &str) -> Vec<u8> {
        let mut bytes = vec![0xA5; self.len];
        self.format.set_number(&mut bytes, number(value));
        bytes
    }

    pub fn read(self, bytes: &[u8]) -> Option<Number> {
        self.format.read_number(bytes).ok()
    }
}
