//! Checks against references that are not part of this repository.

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
        "/../shared/ibm-trunc-bin-moves.csv"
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

/// Converts the pieces, with a separator between them. Those that iconv refuses come out empty.
fn iconv(from: &str, to: &str, separator: &[u8], pieces: &[Vec<u8>]) -> Vec<u8> {
    let mut child = Command::new("iconv")
        .args(["-c", "-f", from, "-t", to])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut input, text) = (child.stdin.take().unwrap(), pieces.join(separator));
    std::thread::spawn(move || input.write_all(&text));
    child.wait_with_output().unwrap().stdout
}

fn iconv_name(encoding: Encoding) -> String {
    encoding.name().replace("cp", "IBM")
}

#[test]
#[ignore = "needs glibc's iconv"]
fn single_bytes_agree_with_iconv() {
    for &encoding in Encoding::ALL {
        for byte in
            (0..=255).filter(|byte| !encoding.page().is_mixed() || ![0x0E, 0x0F].contains(byte))
        {
            let theirs =
                String::from_utf8(iconv(&iconv_name(encoding), "UTF-8", &[], &[vec![byte]]))
                    .unwrap()
                    .chars()
                    .next();
            assert_eq!(encoding.page().decode(byte), theirs, "{byte:02X} in {}", encoding.name());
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
#[ignore = "needs glibc's iconv"]
fn double_bytes_agree_with_iconv() {
    for &encoding in Encoding::ALL.iter().filter(|encoding| encoding.page().is_mixed()) {
        let codes: Vec<Vec<u8>> = (0x40..0xFF)
            .flat_map(|high| (0x40..0xFF).map(move |low| vec![0x0E, high, low, 0x0F]))
            .collect();
        let theirs =
            String::from_utf8(iconv(&iconv_name(encoding), "UTF-8", &[0x25], &codes)).unwrap();
        assert_eq!(theirs.split('\n').count(), codes.len());
        for (code, theirs) in codes.iter().zip(theirs.split('\n')) {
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
