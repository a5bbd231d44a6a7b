//! Input and output that fail.

use crate::any_input::exercise::Trickle;
use crate::support::{from_json, layout, to_json};
use cobol_layout::ErrorKind;
use cobol_layout::prelude::*;
use cobol_layout_convert::{Converter, Error, OnInvalid};
use std::io::{self, Read};

copybook!(text = "01 WORD. 05 LETTERS PIC X(3).");

/// Fails once with each of its errors, and then ends.
struct Failing(Vec<io::ErrorKind>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.pop().map_or(Ok(0), |kind| Err(kind.into()))
    }
}

fn converter() -> Converter {
    Converter::new(&layout("01 WORD. 05 LETTERS PIC X(3).", "encoding=ascii"))
}

#[test]
fn a_read_that_fails_midway_is_no_end_of_file() {
    let input = || {
        b"ABCD"
            .chain(Failing(vec![io::ErrorKind::Interrupted]))
            .chain(&b"EFG"[..])
            .chain(Failing(vec![io::ErrorKind::TimedOut]))
    };
    let results: Vec<_> = Word::reader(input()).collect();
    assert!(
        matches!(&results[..], [Ok(_), Ok(_), Err(error)] if error.kind() == ErrorKind::Io && error.record() == Some(3))
    );
    assert_eq!(io::Error::from(results[2].clone().unwrap_err()).kind(), io::ErrorKind::TimedOut);
    for threads in [1, 3] {
        let converter = converter().threads(threads).on_invalid(OnInvalid::Skip);
        assert!(
            converter.to_json_lines(input(), io::sink()).is_err()
                && converter.check(input()).is_err()
        );
        assert!(matches!(
            converter.encode(b"{}\n{".chain(Failing(vec![io::ErrorKind::TimedOut])), io::sink()),
            Err(Error::Read(_))
        ));
    }
}

#[test]
fn a_full_disk_is_reported_and_stays_reported() {
    let mut disk = [0; 4];
    let mut writer = Word::writer(&mut disk[..]);
    for _ in 0..2 {
        writer.write(&Word::new()).unwrap();
    }
    assert_eq!(writer.flush().unwrap_err().kind(), ErrorKind::Io);
    assert!(writer.write(&Word::new()).is_err() && writer.finish().is_err());
    for threads in [1, 3] {
        let converter = converter().threads(threads);
        assert!(matches!(
            converter.to_csv(&vec![b'A'; 3_000_000][..], &mut [0; 100][..]),
            Err(Error::Write(_))
        ));
        assert!(matches!(
            converter.defaults(["*"]).encode(&b"{}\n{}"[..], &mut disk[..]),
            Err(Error::Write(_))
        ));
    }
}

#[test]
fn one_byte_at_a_time_gives_the_same() {
    let (mut json, mut data) = (Vec::new(), Vec::new());
    converter().to_json_lines(Trickle(b"ABCDEF"), &mut json).unwrap();
    converter().encode(Trickle(&json), &mut data).unwrap();
    assert_eq!(String::from_utf8(json).ok(), to_json(&converter(), b"ABCDEF").ok());
    assert_eq!(Ok(data), from_json(&converter(), "{\"LETTERS\":\"ABC\"}\n{\"LETTERS\":\"DEF\"}"));
}

#[test]
fn a_long_file_that_is_cut_or_fails_gives_every_whole_record_first() {
    let word =
        |index: usize| [index / 676 % 26, index / 26 % 26, index % 26].map(|at| b'A' + at as u8);
    let line = |index| format!("{{\"LETTERS\":\"{}\"}}\n", str::from_utf8(&word(index)).unwrap());
    for (whole, cut) in [(43_690, 2), (65_536, 1), (200_000, 2)] {
        let data: Vec<u8> = (0..=whole).flat_map(word).take(3 * whole + cut).collect();
        for (threads, errors) in [(1, vec![]), (3, vec![]), (2, vec![io::ErrorKind::TimedOut])] {
            let (mut json, fails) = (Vec::new(), !errors.is_empty());
            let outcome =
                converter().threads(threads).to_json_lines(data.chain(Failing(errors)), &mut json);
            let Err(Error::Data(error)) = outcome else { panic!("{outcome:?}") };
            assert_eq!(
                (error.record(), error.kind() == ErrorKind::Io),
                (Some(whole as u64 + 1), fails)
            );
            assert!(json == (0..whole).map(line).collect::<String>().as_bytes());
        }
    }
}
