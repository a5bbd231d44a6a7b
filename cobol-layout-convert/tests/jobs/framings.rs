//! Length fields, fixed blocks, strict and escaped lines, prefixes and trailers.

use crate::support::{from_json, hex, layout, refusal, to_json};
use cobol_layout::FileFormat;
use cobol_layout::prelude::*;
use cobol_layout_convert::Converter;
use std::io::Read;

const NOTE: &str = "01 NOTE. 05 LEN-1 PIC 99. 05 WORDS PIC X(4).";

fn converter(text: &str, format: impl Into<FileFormat>) -> Converter {
    Converter::new(&layout(text, "encoding=latin1")).framing(format)
}

/// A pipe that gives a byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

/// The file reads as the JSON, however it arrives, and is written from it.
fn round_trip(converter: &Converter, file: &[u8], json: &str) {
    let mut trickled = Vec::new();
    converter.to_json_lines(Trickle(file), &mut trickled).unwrap();
    assert_eq!(
        (to_json(converter, file).unwrap().as_str(), &trickled[..]),
        (json, json.as_bytes())
    );
    assert_eq!(from_json(converter, json).unwrap(), file);
}

#[test]
fn a_length_field_is_read_and_stored() {
    let json = "{\"LEN-1\":4,\"WORDS\":\"AB\"}\n{\"LEN-1\":6,\"WORDS\":\"C\"}\n";
    let notes = converter(NOTE, Framing::length_field("LEN-1"));
    round_trip(&notes, b"04AB06C   ", json);
    assert_eq!(from_json(&notes, "{\"LEN-1\":3,\"WORDS\":\"XYZ\"}\n{}").unwrap(), b"06XYZ 06    ");
    round_trip(
        &converter(NOTE, Framing::length_field("len_1 of note+2")),
        b"01A",
        "{\"LEN-1\":1,\"WORDS\":\"A\"}\n",
    );
    round_trip(
        &converter(NOTE, Framing::length_field("LEN-1-1").record_prefix(1)),
        b" 04A",
        "{\"LEN-1\":4,\"WORDS\":\"A\"}\n",
    );
}

#[test]
fn a_bad_length_is_an_error_at_its_record() {
    for (file, expected) in [
        (&b"03A01"[..], "it needs 2 to hold the length"),
        (b"03A05B", "only 3 are left"),
        (b"03A?5BCD", "invalid digit"),
        (b"03A07BCDEF", "the record has 7 bytes, and there is room for 6"),
    ] {
        let message = to_json(&converter(NOTE, Framing::length_field("LEN-1")), file).unwrap_err();
        assert!(
            message.starts_with("record 2, byte 3: ") && message.contains(expected),
            "{message}"
        );
    }
    assert!(refusal(NOTE, "length_field=WORDS").contains("must be a whole number"));
    assert!(refusal(NOTE, "length_field=LEN1").contains("did you mean `LEN-1`"));
}

#[test]
fn fixed_records_fill_their_blocks() {
    let blocks = converter("01 R. 05 A PIC XX.", Framing::BdwFixed.block_size(9));
    round_trip(
        &blocks,
        &hex("00080000 4142 4344 00060000 4546"),
        "{\"A\":\"AB\"}\n{\"A\":\"CD\"}\n{\"A\":\"EF\"}\n",
    );
    assert!(
        to_json(&blocks, &hex("00070000 4142 43"))
            .unwrap_err()
            .contains("no whole number of records")
    );
    assert!(to_json(&blocks, &hex("00080000 4142")).unwrap_err().starts_with("record 2"));
}

#[test]
fn only_cr_lf_ends_a_strict_line() {
    let lines = converter("01 R. 05 A PIC XXX.", Framing::Crlf);
    round_trip(&lines, b"A\nB\r\n\nC\r\r\n", "{\"A\":\"A\\nB\"}\n{\"A\":\"\\nC\\r\"}\n");
    assert!(from_json(&lines, "{\"A\":\"\\r\\n\"}").unwrap_err().contains("line-end"));
}

#[test]
fn micro_focus_escapes_control_bytes_and_expands_tabs() {
    let lines = converter("01 R. 05 A PIC X(9). 05 N PIC 9(4) COMP.", Framing::MicroFocusLines);
    // 2592 is 0A 20, and its last byte goes as a trailing space.
    round_trip(&lines, b"A\0\t       \0\n\n", "{\"A\":\"A\\t\",\"N\":2592}\n");
    assert_eq!(
        to_json(&lines, b"AB\tC\0\0\0\x07\r\n\x1A").unwrap(),
        "{\"A\":\"AB      C\",\"N\":7}\n"
    );
}

#[test]
fn trailers_and_prefixes_are_skipped_and_written_as_spaces() {
    let format = Framing::Fixed.skip_bytes(1).skip_end_bytes(3).record_prefix(2).lrecl(5);
    let padded = converter("01 R. 05 A PIC XX.", format);
    round_trip(&padded, b"   AB   CD    ", "{\"A\":\"AB\"}\n{\"A\":\"CD\"}\n");
    assert_eq!(to_json(&padded, b"H01AB?END").unwrap(), "{\"A\":\"AB\"}\n");
    assert!(to_json(&padded, b"HE").unwrap_err().contains("2 of the 3 bytes to skip"));
    let long = [vec![b'A'; 600_000], b"END".to_vec()].concat();
    let summary =
        converter("01 R. 05 A PIC XX.", Framing::Fixed.skip_end_bytes(3)).check(&long[..]).unwrap();
    assert_eq!((summary.records, summary.bad_records), (300_000, 0));
}

#[test]
fn generated_readers_and_writers_start_from_the_options() {
    copybook!(text = "01 NOTE. 05 LL PIC 9(4) COMP. 05 WORDS PIC XX.", length_field = "LL");
    let mut writer = Note::writer(Vec::new());
    writer.write(&Note::new()).unwrap();
    let file = writer.finish().unwrap();
    assert_eq!(file, hex("0004 4040"));
    assert_eq!(
        Note::reader(&hex("0003 C1 0002")[..]).map(|note| note.unwrap().ll()).collect::<Vec<_>>(),
        [3, 2]
    );
}
