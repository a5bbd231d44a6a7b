//! What must hold for any input at all. The fuzz targets and the seeded property tests share these.

use cobol_layout::prelude::*;
use cobol_layout::{Error, FileFormat};
use cobol_layout_convert::{Converter, Import, Layout, OnInvalid, Options, Rewriter};
use std::io::Read;
use std::sync::LazyLock;

copybook!(file = "../copybooks/EVERY.cpy");
copybook!(file = "../copybooks/TRIP.cpy", when = "KIND=R:REBATE");

pub const COPYBOOKS: [&str; 2] =
    [include_str!("../copybooks/EVERY.cpy"), include_str!("../copybooks/TRIP.cpy")];
const DIALECTS: [&str; 6] = ["ibm", "ibm-windows", "vos", "gnucobol", "micro-focus", "rm"];

static LAYOUTS: LazyLock<[Layout; 4]> = LazyLock::new(|| {
    let with = |copybook: usize, name: &str, value: &str| {
        Layout::from_text(COPYBOOKS[copybook], Options::default().set(name, value).unwrap())
            .unwrap()
    };
    [
        with(0, "dialect", "ibm"),
        with(0, "dialect", "gnucobol"),
        with(1, "when", "KIND=R:REBATE"),
        with(1, "dialect", "gnucobol"),
    ]
});

/// Gives one byte for each read.
pub struct Trickle<'a>(pub &'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        Read::take(&mut self.0, 1).read(buffer)
    }
}

fn to_json(converter: &Converter, data: &[u8]) -> Option<Vec<u8>> {
    let mut json = Vec::new();
    converter.to_json_lines(data, &mut json).ok().map(|_| json)
}

fn from_json(converter: &Converter, json: &[u8]) -> Result<Vec<u8>, String> {
    let mut data = Vec::new();
    converter
        .clone()
        .defaults(["*"])
        .nulls(cobol_layout_convert::Nulls::Blank)
        .encode(json, &mut data)
        .map(|_| data)
        .map_err(|error| error.to_string())
}

/// Any data gives valid JSON or an error, and that JSON comes back from its own records.
fn convert_anything(layout: &Layout, data: &[u8]) {
    let converter = Converter::new(layout).on_invalid(OnInvalid::Skip);
    let (mut json, mut csv) = (Vec::new(), Vec::new());
    let _ = converter.clone().all_redefines(true).to_csv(data, &mut csv);
    let _ = converter.to_json_lines(data, &mut json);
    let checked = converter.check(data).unwrap();
    let lines = json.split_inclusive(|&byte| byte == b'\n');
    assert_eq!(lines.clone().count() as u64, checked.records - checked.bad_records);
    for line in lines {
        serde_json::from_slice::<serde::de::IgnoredAny>(line).unwrap();
    }
    let again = match from_json(&Converter::new(layout), &json) {
        // A binary value beyond its picture is read whole, and written only under TRUNC(BIN).
        Err(refusal) if refusal.contains("trunc = \"bin\"") => return,
        // So is UTF-8 text with more characters than its picture.
        Err(refusal) if refusal.contains("UTF-8): the text is too long") => return,
        outcome => outcome.expect("our own JSON is refused"),
    };
    assert_eq!(
        to_json(&converter, &again).as_deref().map(String::from_utf8_lossy),
        Some(String::from_utf8_lossy(&json))
    );
}

pub fn copybook(input: &[u8]) {
    let [choice, text @ ..] = input else { return };
    let mut options = Options::default();
    options.set("dialect", DIALECTS[usize::from(choice % 6)]).unwrap();
    for (bit, name, value) in
        [(8, "decimal_comma", "true"), (16, "when", "KIND=R:REBATE"), (32, "odo_slide", "true")]
    {
        if choice & 0x80 != 0 && choice & bit != 0 {
            options.set(name, value).unwrap();
        }
    }
    match Layout::from_bytes(text, &options) {
        Ok(layout) if layout.record_len() <= 2000 => {
            let converter = Converter::new(&layout);
            let mut data = from_json(&converter, b"{}").unwrap_or_default();
            data.extend(
                [0xF1, b'1', 0x01, 0x1C].iter().flat_map(|&byte| vec![byte; layout.record_len()]),
            );
            convert_anything(&layout, &data);
        }
        Ok(_) => {}
        Err(diagnostics) => assert!(!diagnostics.messages().is_empty()),
    }
}

/// Any text is a rule and a filter, or gets an error. A filter and its negation share out the records.
pub fn condition(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    if let Ok(options) = Options::default().set("when", &format!("{text} THEN REBATE"))
        && let Ok(layout) = Layout::from_text(COPYBOOKS[1], options)
    {
        let converter = Converter::new(&layout).on_invalid(OnInvalid::Skip);
        let _ = converter.to_json_lines(&[0xF1; 500][..], std::io::sink());
        let _ = from_json(&converter, b"{}\n{}");
    }
    let converter = Converter::new(&LAYOUTS[2]);
    let data = from_json(&converter, b"{}\n{\"KIND\":\"R\"}\n{\"KIND\":\"Z\"}").unwrap();
    let left_out = |condition: String| {
        converter
            .clone()
            .filter(condition)
            .check(&data[..])
            .ok()
            .map(|summary| summary.filtered_records)
    };
    if let Some((first, second)) =
        left_out(text.to_string()).zip(left_out(format!("NOT ({text} )")))
    {
        assert_eq!(first + second, 3);
    }
}

/// A length field gives the same records, or an error, however the bytes arrive.
fn length_field(details: u8, file: &[u8]) {
    let layout =
        Layout::from_text("01 R. 05 LL PIC S99 COMP. 05 A PIC X(9).", &Options::default()).unwrap();
    let field = ["LL", "LL+4", "LL-3"][usize::from(details % 3)];
    let converter = Converter::new(&layout).framing(Framing::length_field(field));
    let (mut trickled, whole) = (Vec::new(), to_json(&converter, file));
    assert_eq!(converter.to_json_lines(Trickle(file), &mut trickled).ok().map(|_| trickled), whole);
}

pub fn framing(input: &[u8]) {
    let [choice, details, file @ ..] = input else { return };
    let framing = Framing::ALL[usize::from(*choice) % Framing::ALL.len()];
    let mut format = FileFormat::from(framing)
        .skip_bytes(u64::from(details & 3))
        .block_size(9 + usize::from(details >> 4));
    if details & 4 != 0 {
        format = format.lrecl(usize::from(details >> 3) + 1);
    }
    if choice & 0x80 != 0 {
        length_field(*details, file);
        format = format.skip_end_bytes(usize::from(choice & 3));
    }
    if choice & 0x40 != 0 && details & 4 == 0 {
        format = format.record_prefix(2);
    }
    let streamed: Vec<Result<Vec<u8>, Error>> = Trip::reader(Trickle(file))
        .framing(format)
        .map(|record| Ok(record?.into_bytes()))
        .collect();
    let borrowed: Vec<Result<Vec<u8>, Error>> =
        Trip::records(file, format).map(|record| Ok(record?.as_bytes().to_vec())).collect();
    assert_eq!(streamed, borrowed);

    let mut writer = Trip::writer(Vec::new()).framing(format);
    let written: Vec<&Vec<u8>> = streamed
        .iter()
        .flatten()
        .filter(|bytes| writer.write(Trip::from_bytes(bytes).unwrap()).is_ok())
        .collect();
    let rewritten = writer.finish().unwrap();
    let reread: Vec<Vec<u8>> = Trip::reader(&rewritten[..])
        .framing(format)
        .map(|record| record.unwrap().into_bytes())
        .collect();
    assert_eq!(reread.iter().collect::<Vec<_>>(), written);

    let open = || Trip::reader(std::io::Cursor::new(&rewritten)).framing(format);
    let by_split = open()
        .splits(u64::from(*choice))
        .unwrap()
        .into_iter()
        .flat_map(|split| open().split(split).unwrap());
    assert_eq!(by_split.map(|record| record.unwrap().into_bytes()).collect::<Vec<_>>(), reread);
}

/// Whatever a getter reads, the exact setter takes, and it reads back equal.
macro_rules! round_trips {
    ($record:ident: $($getter:ident $try_setter:ident $constant:ident,)*) => {$(
        let _ = $record.display(EveryFormat::$constant).to_string();
        if let Some(value) = GetterResult::value($record.$getter()) {
            let mut copy = EveryFormat::new();
            if copy.$try_setter(value).is_ok() {
                assert_eq!(GetterResult::value(copy.$getter()), Some(value));
            } else {
                assert!(
                    ["SCIENTIFIC", "HALFWORD", "SINGLE", "DOUBLE"].contains(&stringify!($constant)),
                    "{value} is refused"
                );
            }
        }
    )*};
}

trait GetterResult<T> {
    fn value(self) -> Option<T>;
}

impl<T> GetterResult<T> for Result<T, Error> {
    fn value(self) -> Option<T> {
        self.ok()
    }
}

macro_rules! infallible {
    ($($type:ty),*) => {$(
        impl GetterResult<Self> for $type {
            fn value(self) -> Option<Self> {
                Some(self)
            }
        }
    )*};
}
infallible!(i16, f64, Decimal<2>);

/// The input is laid over a new record, from an offset that it chooses, so that most fields stay valid.
pub fn codecs(input: &[u8]) {
    let [offset, patch @ ..] = input else { return };
    let mut record = EveryFormat::new();
    for (byte, new) in record.as_bytes_mut().iter_mut().skip(usize::from(*offset)).zip(patch) {
        *byte = *new;
    }
    let _ = (format!("{record:?}"), record.validate());
    round_trips! {
        record:
        zoned_short try_set_zoned_short ZONED_SHORT, zoned_plain try_set_zoned_plain ZONED_PLAIN,
        zoned_long try_set_zoned_long ZONED_LONG,
        zoned_separate try_set_zoned_separate ZONED_SEPARATE, packed_short try_set_packed_short PACKED_SHORT,
        packed_plain try_set_packed_plain PACKED_PLAIN, packed_long try_set_packed_long PACKED_LONG,
        halfword try_set_halfword HALFWORD,
        doubleword try_set_doubleword DOUBLEWORD, single try_set_single SINGLE, double try_set_double DOUBLE,
        scientific try_set_scientific SCIENTIFIC, cheque try_set_cheque CHEQUE, floating try_set_floating FLOATING,
        blanked try_set_blanked BLANKED, wide_number try_set_wide_number WIDE_NUMBER,
    }
    convert_anything(&LAYOUTS[0], record.as_bytes());
    for layout in LAYOUTS[1..].iter() {
        convert_anything(layout, patch);
    }

    let text = String::from_utf8_lossy(patch);
    record.set_words(&text);
    record.set_right_words(&text);
    record.set_slashed(&text);
    record.set_wide(&text);
    record.set_unicode(&text);
    if let Ok(number) = text.parse::<Decimal<6>>() {
        record.set_cheque(number);
        record.set_packed_long(number);
        record.set_doubleword(number);
        record.set_scientific(number.to_f64());
    }
    overwritten_counts(patch);
}

/// No accessor panics, even after a count has been overwritten under it.
fn overwritten_counts(input: &[u8]) {
    let [at, new, bytes @ ..] = input else { return };
    let mut bytes = bytes[..bytes.len().min(Trip::LEN)].to_vec();
    let Ok(record) = Trip::from_bytes_mut(&mut bytes) else { return };
    let len = record.as_bytes().len();
    record.as_bytes_mut()[usize::from(*at) % len] = *new;
    for leg in record.leg() {
        let _ = format!(
            "{leg:?} {:?} {:?} {} {:?}",
            leg.halt(),
            leg.coach().seat(),
            leg.coach().class_code(),
            leg.coach().validate()
        );
    }
    for index in 0..4 {
        if let Some(leg) = record.leg_mut().get_mut(index) {
            for count in leg.as_bytes_mut().iter_mut().take(1) {
                *count = *new;
            }
            leg.coach_mut().set_class_code("Z");
            let _ = (
                leg.halt_mut().set(index, "ZZ"),
                leg.coach_mut().seat_mut().set(1, 5),
                leg.coach().as_bytes(),
            );
            leg.initialize();
        }
    }
    if let trip::ByKindMut::Rebate(rebate) = record.by_kind_mut() {
        rebate.set_percent(1);
    }
    record.set_fare(1);
    let _ = (
        format!("{record:?} {}", record.remark()),
        record.validate(),
        record.to_owned().resize_halt(0, 2),
    );
    let _ = Trip::writer(Vec::new()).write(&*record);
}

/// Whatever `encode` takes, `convert` reads, and encoding that gives the same bytes.
pub fn encode(input: &[u8]) {
    let [choice, json @ ..] = input else { return };
    let converter = Converter::new(&LAYOUTS[usize::from(choice % 4)]).truncate(choice & 4 != 0);
    let Ok(data) = from_json(&converter, json) else { return };
    // Nothing of one line reaches the next. Lines cannot be joined so in UTF-16, or after a byte order mark.
    if !json.contains(&0) && json.first().is_none_or(u8::is_ascii) {
        let after = from_json(&converter, &[json, b"\n{}\n", json].concat());
        let blank = from_json(&converter, b"{}");
        assert_eq!(after.ok(), blank.ok().map(|blank| [&data[..], &blank, &data].concat()));
    }
    // Another alternative's bytes need not be valid as the first.
    let converter = converter.all_redefines(true);
    let printed = to_json(&converter, &data).expect("our own records are refused");
    let again = from_json(&converter, &printed).expect("our own JSON is refused");
    assert_eq!(to_json(&converter, &again), Some(printed));
}

/// Whatever is taken as CSV gives records whose own CSV gives them again.
pub fn csv(input: &[u8]) {
    let [choice, csv @ ..] = input else { return };
    let converter = Converter::new(&LAYOUTS[usize::from(choice % 4)]).all_redefines(true);
    let to_csv = |data: &[u8]| {
        let mut csv = Vec::new();
        converter.to_csv(data, &mut csv).expect("our own records are refused");
        String::from_utf8(csv).unwrap()
    };
    let (mut data, mut again) = (Vec::new(), Vec::new());
    if Import::new(&converter.clone().truncate(choice & 4 != 0), &mut data).csv(csv).is_ok() {
        let printed = to_csv(&data);
        Import::new(&converter, &mut again)
            .csv(printed.as_bytes())
            .expect("our own CSV is refused");
        assert_eq!(to_csv(&again), printed);
    }
}

/// A record that is rewritten for another machine is refused, or has the values that it had.
pub fn rewrite(input: &[u8]) {
    const CHANGES: [[(&str, &str); 2]; 4] = [
        [("dialect", "gnucobol"), ("framing", "rdw")],
        [("dialect", "micro-focus"), ("encoding", "cp1252")],
        [("encoding", "utf-8"), ("framing", "odo")],
        [("dialect", "ibm"), ("encoding", "cp273")],
    ];
    static REWRITERS: LazyLock<Vec<(&Layout, Layout, Rewriter)>> = LazyLock::new(|| {
        let rewriter = |(source, changes): (&'static Layout, [(&str, &str); 2])| {
            let target = source.with_options(&source.options().changed(changes).unwrap()).unwrap();
            let rewriter = Rewriter::new(&Converter::new(source), &target).unwrap();
            (source, target, rewriter)
        };
        CHANGES.map(|changes| (&LAYOUTS[2], changes)).map(rewriter).into()
    });
    let [choice, data @ ..] = input else { return };
    let (source, target, rewriter) = &REWRITERS[usize::from(*choice) % REWRITERS.len()];
    let mut rewritten = Vec::new();
    if rewriter.rewrite(data, &mut rewritten).is_ok() {
        let printed = |layout, data| to_json(&Converter::new(layout), data).map(String::from_utf8);
        let before = printed(source, data);
        // HIGH-VALUES stay FF, which is U+009F in cp037 and another character elsewhere.
        let has_high_values = matches!(&before, Some(Ok(json)) if json.contains("\"\\u009f"));
        if !has_high_values {
            assert_eq!(printed(target, &rewritten), before);
        }
    }
}

/// Any lines amend fields, or get an error. What follows a zero byte is data for the amended layout.
pub fn amendments(input: &[u8]) {
    const COPYBOOK: &str = "01 R. 05 FLAG PIC X. 05 DAY-1 PIC X(10). 05 PACKED PIC 9(7) COMP-3. 05 STAMP PIC X(26).
        05 NOTE. 10 LEN PIC S9(4) COMP. 10 CHARS PIC X(6). 05 N PIC 9. 05 PART PIC XX OCCURS 0 TO 2 DEPENDING ON N.";
    let (lines, data) =
        input.split_at(input.iter().position(|&byte| byte == 0).unwrap_or(input.len()));
    let mut options = Options::default();
    for line in String::from_utf8_lossy(lines).lines() {
        if options.set("field", line).is_err() {
            return;
        }
    }
    match Layout::from_text(COPYBOOK, &options) {
        Ok(layout) => {
            let mut record = from_json(&Converter::new(&layout), b"{}").unwrap_or_default();
            for (byte, new) in record.iter_mut().zip(data.iter().skip(1)) {
                *byte = *new;
            }
            convert_anything(&layout, &record);
        }
        Err(diagnostics) => assert!(!diagnostics.messages().is_empty()),
    }
}

/// Valid inputs for each function, to start mutation from.
pub fn seeds(target: &str) -> Vec<Vec<u8>> {
    let mut trip = Trip::new();
    trip.resize_leg(2)
        .and_then(|()| trip.resize_seat(0, 1))
        .and_then(|()| trip.resize_halt(1, 3))
        .unwrap();
    trip.set_remark("LATE");
    let file = |(choice, &framing): (usize, &Framing)| {
        let mut writer = Trip::writer(vec![choice as u8, 0]).framing(framing.block_size(9));
        for record in [&trip, &Trip::new(), &trip] {
            drop(writer.write(record));
        }
        writer.finish().unwrap()
    };
    let records = |choice: usize| {
        let converter = Converter::new(&LAYOUTS[choice]).all_redefines(true);
        let json: &[u8] =
            if choice < 2 { b"{}" } else { br#"{"LEG":[{"HALT":["A"],"COACH":{"SEAT":[7]}}]}"# };
        let data = from_json(&converter, json).unwrap();
        (converter, data)
    };
    let json = |choice: usize| {
        let (converter, data) = records(choice);
        [vec![choice as u8], to_json(&converter, &data).unwrap()].concat()
    };
    let csv = |choice: usize| {
        let ((converter, data), mut seed) = (records(choice), vec![choice as u8]);
        converter.to_csv(&data[..], &mut seed).unwrap();
        seed
    };
    match target {
        "copybook" => COPYBOOKS
            .iter()
            .flat_map(|text| [0, 3, 0x91].map(|choice| [&[choice], text.as_bytes()].concat()))
            .collect(),
        "condition" => [
            "KIND = 'R' OR 'S' AND NOT > X'C1'",
            "(KIND(1:1) IS NOT NUMERIC) AND REBATE",
            "LENGTH >= 2.5 OR NOT LAST",
        ]
        .map(Vec::from)
        .into(),
        "framing" => Framing::ALL.iter().enumerate().map(file).collect(),
        "codecs" => vec![
            [&[0], EveryFormat::new().as_bytes()].concat(),
            [&[250, 1, 0xF3], trip.as_bytes()].concat(),
            b"\xFF-1234.5e2".to_vec(),
        ],
        "csv" => (0..LAYOUTS.len()).map(csv).collect(),
        "rewrite" => (0..4).map(|choice| [vec![choice], records(2).1].concat()).collect(),
        "amendments" => [
            &b"DAY-1: DATE DD.MM.YYYY\nPACKED: DATE CYYMMDD\nSTAMP: TIMESTAMP\
                \0\x40\xF2\xF9\x4B\xF0\xF2\x4B\xF2\xF0\xF2\xF4"[..],
            b"NOTE: VARCHAR UNPADDED\nPACKED: NULL WHEN FLAG = '?'\nDAY-1: ENCODING cp875\0\x6F\x41",
            b"PART: COUNT 2 WHEN FLAG = 'Y'\nSTAMP: BYTES\nDAY-1: PIC S9(17)V99 COMP-3\0\xE8",
        ]
        .map(Vec::from)
        .into(),
        _ => (0..LAYOUTS.len()).map(json).collect(),
    }
}
