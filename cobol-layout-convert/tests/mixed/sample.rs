//! A random layout, with records for it.

use crate::item::{Declarations, Item, Setting, Settings, pick};
use crate::value::{Members, Value, json_lines};
use cobol_layout_convert::{Converter, Layout, Nulls, Options};
use fastrand::Rng;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub const CODE_PAGES: [&str; 5] = ["cp037", "cp273", "cp500", "cp1047", "cp1252"];
pub const FRAMINGS: [&str; 12] = [
    "rm-relative",
    "by-type",
    "fujitsu",
    "micro-focus-relative",
    "rdw-lines",
    "fixed",
    "rdw",
    "rdw-le-exclusive",
    "bdw",
    "odo",
    "gnucobol",
    "micro-focus",
];

/// Each 01 is called `T0`, `T1` and so on, and starts with its `KIND` and an `AMOUNT`.
pub struct Sample {
    pub copybook: String,
    pub settings: Settings,
    pub layout: Layout,
    pub records: Vec<Members>,
    pub data: Vec<u8>,
}

impl Sample {
    fn draw(random: &mut Rng) -> Self {
        let types: Vec<Item> =
            (0..random.usize(1..4)).map(|_| Item::draw_group(random, Setting::RECORD)).collect();
        let mut declared = Declarations::new(vec![
            ("source_format", "free".to_owned()),
            ("framing", pick(random, &FRAMINGS).to_owned()),
            ("encoding", pick(random, &CODE_PAGES).to_owned()),
            ("sign", pick(random, &["ascii", "fujitsu", "high-bit"]).to_owned()),
        ]);
        let mut copybook = String::new();
        for (kind, members) in types.iter().enumerate() {
            copybook += &format!(
                "01 T{kind}.\n2 T{kind}-KIND PIC 9.\n2 T{kind}-AMOUNT PIC S9(3)V99 COMP-3.\n"
            );
            let name = format!("T{kind}");
            let declare = |declared: &mut Declarations| members.declare_members(&name, 2, declared);
            copybook += &match types.len() {
                1 => declare(&mut declared),
                _ => declared.chosen(format!("T{kind}-KIND = {kind}"), &name, declare),
            };
        }
        let settings = declared.settings;
        let draw_record = |_| {
            let kind = random.usize(..types.len());
            let mut record = vec![
                (format!("T{kind}-KIND"), Value::Number { scaled: kind as i64, places: 0 }),
                (
                    format!("T{kind}-AMOUNT"),
                    Value::Number { scaled: random.i64(-99_999..=99_999), places: 2 },
                ),
            ];
            record.extend(types[kind].draw_members(&format!("T{kind}"), random));
            record
        };
        let records: Vec<Members> = (0..20).map(draw_record).collect();
        let layout =
            layout_of(&copybook, &settings).unwrap_or_else(|error| panic!("{error}\n{copybook}"));
        let mut data = Vec::new();
        let encoded = blanking(&layout).encode(json_lines(&records).as_bytes(), &mut data);
        assert!(encoded.is_ok(), "{encoded:?}\n{settings:?}\n{copybook}");
        Self { copybook, settings, layout, records, data }
    }

    /// Its layout under other options. Counted bytes need what follows them to slide.
    pub fn rehosted(&self, changes: &[(&str, &str)]) -> Layout {
        let slide = self.copybook.contains("PIC X OCCURS").then_some(("odo_slide", "true"));
        let options = self.layout.options().changed(changes.iter().copied().chain(slide));
        self.layout.with_options(&options.unwrap()).unwrap()
    }

    pub fn converter(&self) -> Converter {
        blanking(&self.layout)
    }
}

/// The model has blank packed numbers.
pub fn blanking(layout: &Layout) -> Converter {
    Converter::new(layout).nulls(Nulls::Blank)
}

pub fn layout_of(copybook: &str, settings: &Settings) -> Result<Layout, String> {
    let mut options = Options::default();
    for (name, value) in settings {
        options.set(name, value).map_err(|error| error.to_string())?;
    }
    Layout::from_text(copybook, &options).map_err(|error| error.to_string())
}

/// 16; or 100 if `LONG_RUNS` is set, as it is in CI; or as many as `MIXED_SEEDS` says.
pub fn sample_count() -> usize {
    let usual = if std::env::var_os("LONG_RUNS").is_some() { 100 } else { 16 };
    std::env::var("MIXED_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

pub fn for_samples(mut check: impl FnMut(&Sample, &mut Rng)) {
    for seed in 0..sample_count() as u64 {
        let mut random = Rng::with_seed(seed);
        let sample = Sample::draw(&mut random);
        let outcome = catch_unwind(AssertUnwindSafe(|| check(&sample, &mut random)));
        assert!(outcome.is_ok(), "seed {seed}: {:?}\n{}", sample.settings, sample.copybook);
    }
}
