//! Checks against references that are not part of this repository.

use cobol_layout_test_support as support;

use cobol_layout::internal::{Charset, Encoding, TextFormat};
use cobol_layout::prelude::*;
use std::io::Write;
use std::process::{Command, Stdio};

copybook!(
    text = "01 R. 05 HALF PIC S9(4) COMP. 05 FIVE PIC S9(5). 05 FULL PIC S9(9) COMP. 05 TEN PIC S9(10).",
    trunc = "bin"
);

/// Each row has a value, and then what each of the four fields holds once it is moved there.
#[test]
#[ignore = "needs ../shared"]
fn moves_observed_on_a_mainframe_under_trunc_bin() {
    let table = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../shared/ibm-trunc-bin-moves.csv"
    ))
    .unwrap();
    let rows: Vec<Vec<i64>> = table
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    let mut record = R::new();
    for row in &rows {
        record.set_half(row[0]);
        record.set_five(row[0]);
        record.set_full(row[0]);
        record.set_ten(row[0]);
        assert_eq!(
            [
                record.half().into(),
                record.five().unwrap().into(),
                record.full().into(),
                record.ten().unwrap()
            ],
            row[1..]
        );
    }
    assert_eq!(4 * rows.len(), 304);
}

/// Converts the pieces, with a separator between them, by `iconv` or by ICU's `uconv`. Those that
/// it refuses come out empty.
fn convert(program: &str, from: &str, to: &str, separator: &[u8], pieces: &[Vec<u8>]) -> Vec<u8> {
    let mut child = Command::new(program)
        .args([if program == "uconv" { "-i" } else { "-c" }, "-f", from, "-t", to])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut input, text) = (child.stdin.take().unwrap(), pieces.join(separator));
    std::thread::spawn(move || input.write_all(&text));
    child.wait_with_output().unwrap().stdout
}

/// Each single-byte half, with its mixed page.
const HALVES: [(Encoding, &str); 6] = [
    (Encoding::Cp290, "IBM930"),
    (Encoding::Cp1027, "IBM939"),
    (Encoding::Cp833, "IBM933"),
    (Encoding::Cp836, "IBM935"),
    (Encoding::Cp8482, "IBM1390"),
    (Encoding::Cp5123, "IBM1399"),
];

#[test]
#[ignore = "needs ICU's uconv"]
fn single_byte_halves_agree_with_icus_mixed_pages() {
    for (half, mixed) in HALVES {
        for byte in 0x10..=0xFF {
            let theirs =
                String::from_utf8(convert("uconv", mixed, "UTF-8", &[], &[vec![byte]])).unwrap();
            assert_eq!(half.page().decode(byte), theirs.chars().next(), "{byte:02X} in {mixed}");
        }
    }
}

/// Each page with a program that has it, and its name there. ICU has IBM's own tables, and glibc
/// agrees with those but for six.
fn references() -> Vec<(Encoding, &'static str, String)> {
    let mut references = Vec::new();
    for &encoding in Encoding::ALL {
        // These are checked below.
        if HALVES.iter().any(|&(half, _)| half == encoding) {
            continue;
        }
        let name = encoding.name().replace("cp", "IBM");
        if encoding.is_ebcdic()
            && !name.ends_with("-glibc")
            && !matches!(encoding, Encoding::Cp274 | Encoding::Cp275)
        {
            references.push((encoding, "uconv", name.clone()));
        }
        // glibc has other editions of these, or none.
        let is_newer = matches!(
            encoding,
            Encoding::Cp420
                | Encoding::Cp424
                | Encoding::Cp838
                | Encoding::Cp1160
                | Encoding::Cp1364
                | Encoding::Cp1388
                | Encoding::Cp1390
                | Encoding::Cp1399
        );
        if encoding.as_in_glibc() == encoding && !is_newer {
            references.push((
                encoding,
                "iconv",
                name.replace("-glibc", "").replace("IBM932", "CP932"),
            ));
        }
    }
    references
}

#[test]
#[ignore = "needs ICU's uconv and glibc's iconv"]
fn single_bytes_agree_with_icu_and_glibc() {
    for (encoding, program, name) in references() {
        for byte in
            (0..=255).filter(|byte| !encoding.page().is_mixed() || ![0x0E, 0x0F].contains(byte))
        {
            let theirs = String::from_utf8(convert(program, &name, "UTF-8", &[], &[vec![byte]]))
                .unwrap()
                .chars()
                .next();
            // glibc has only the older, smaller sets of these.
            if theirs.is_none() && matches!(encoding, Encoding::Cp274 | Encoding::Cp275) {
                continue;
            }
            assert_eq!(encoding.page().decode(byte), theirs, "{byte:02X} in {program}'s {name}");
            assert_eq!(
                theirs.and_then(|character| encoding
                    .page()
                    .decode(encoding.page().encode(character)?)),
                theirs
            );
        }
    }
}

#[test]
#[ignore = "needs Java"]
fn single_bytes_agree_with_java() {
    let lacks = ["cp274", "cp275", "cp1160", "cp1388", "cp1390", "cp1399"];
    let is_ibms = |encoding: &&Encoding| {
        encoding.is_ebcdic()
            && !encoding.name().ends_with("-glibc")
            && !lacks.contains(&encoding.name())
            && HALVES.iter().all(|(half, _)| half != *encoding)
    };
    let pages: Vec<&Encoding> = Encoding::ALL.iter().filter(is_ibms).collect();
    let printed = Command::new("java")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/support/CodePages.java"))
        .args(pages.iter().map(|encoding| encoding.name()))
        .output()
        .unwrap();
    let tables: Vec<&str> = str::from_utf8(&printed.stdout).unwrap().lines().collect();
    assert_eq!(tables.len(), pages.len());
    for (&encoding, table) in pages.into_iter().zip(tables) {
        for (byte, unit) in (0..=255).zip(table.split(' ')) {
            // Java makes NL a line feed, and has ª where ICU's 1026 has the Turkish lira sign.
            let departs = matches!(
                (encoding, byte),
                (_, 0x15) | (Encoding::Cp1047, 0x25) | (Encoding::Cp1026, 0x9A)
            );
            let ours = encoding.page().decode(byte).unwrap_or(char::REPLACEMENT_CHARACTER);
            assert!(
                departs || unit.parse() == Ok(u32::from(ours)),
                "{byte:02X} in {}",
                encoding.name()
            );
        }
    }
}

#[test]
#[ignore = "needs ICU's uconv and glibc's iconv"]
fn double_bytes_agree_with_icu_and_glibc() {
    for (encoding, program, name) in
        references().into_iter().filter(|(encoding, ..)| encoding.page().is_mixed())
    {
        let codes: Vec<Vec<u8>> = (0x40..0xFF)
            .flat_map(|high| (0x40..0xFF).map(move |low| vec![0x0E, high, low, 0x0F]))
            .collect();
        let theirs = String::from_utf8(convert(program, &name, "UTF-8", &[0x25], &codes)).unwrap();
        assert_eq!(theirs.split('\n').count(), codes.len());
        // A few codes of 1390 and 1399 are a letter and an accent. We have no character for those.
        for (code, theirs) in
            codes.iter().zip(theirs.split('\n')).filter(|(_, theirs)| theirs.chars().count() < 2)
        {
            let ours = Text::new(code, Charset::Page(encoding));
            assert_eq!(
                if ours.is_valid() { ours.to_string() } else { String::new() },
                theirs,
                "{code:02X?} in {}",
                encoding.name()
            );
            let (format, mut stored) = (TextFormat::plain(Charset::Page(encoding)), [0; 4]);
            format.try_set(&mut stored, theirs).unwrap();
            assert_eq!(Text::new(&stored, format.charset), theirs);
        }
    }
}

#[test]
#[ignore = "needs glibc's iconv"]
fn shift_jis_agrees_with_glibc() {
    let format = TextFormat::plain(Charset::Page(Encoding::Cp932));
    let all = (0x81..=0xFC).flat_map(|high| (0x40..=0xFC).map(move |low| vec![high, low]));
    let codes: Vec<Vec<u8>> =
        all.filter(|code| Encoding::Cp932.decode_double([code[0], code[1]]).is_some()).collect();
    let theirs = String::from_utf8(convert("iconv", "CP932", "UTF-8", b"\n", &codes)).unwrap();
    assert!(codes.len() > 9000 && theirs.lines().count() == codes.len());
    for (code, theirs) in codes.iter().zip(theirs.lines()) {
        let mut stored = [0; 2];
        format.try_set(&mut stored, theirs).unwrap();
        assert!(
            Text::new(code, format.charset) == theirs
                && Text::new(&stored, format.charset) == theirs,
            "{code:02X?}"
        );
    }
}

/// Each line of the file needs a type of its own, so this goes through the schemas that types are made of.
#[test]
#[ignore = "needs ../shared"]
fn ibm_compute_statements() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/ibm-compute.csv");
    let table = std::fs::read_to_string(path).unwrap();
    for line in table.lines().skip(1) {
        let [
            arith,
            expression,
            a_picture,
            a,
            b_picture,
            b,
            c_picture,
            c,
            receiver,
            rounded,
            result,
        ] = line.split(',').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let text = format!(
            "01 R USAGE COMP-3. 05 A PIC {a_picture} VALUE {a}. 05 B PIC {b_picture} VALUE {b}. 05 C PIC \
             {c_picture} VALUE {c}. 05 X PIC {receiver}."
        );
        let schema = support::layout(&text, &format!("arith={arith}")).records()[0].schema;
        let mut record = schema.new_record();
        let rounding = if rounded == "yes" {
            cobol_layout::Rounding::ROUNDED
        } else {
            cobol_layout::Rounding::Truncation
        };
        let outcome = support::statements::compute(schema, &mut record, expression, rounding, true);
        let stored = schema.node(4).format.read_number(&record[schema.node(4).offset as usize..]);
        let expected = cobol_layout::internal::Number::parse(result.as_bytes()).ok();
        assert_eq!(outcome.ok().and(stored.ok()), expected, "{line}");
    }
    assert_eq!(table.lines().count(), 1001);
}
