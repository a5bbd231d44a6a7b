//! Every framing, against bytes laid out by hand from its specification.

use crate::support::exercise::Trickle;
use crate::support::hex;
use cobol_layout::prelude::*;
use cobol_layout::{ErrorKind, FileFormat};
use std::io::Cursor;

copybook!(text = "01 WORD. 05 LETTERS PIC X(3).");

fn read(file: &[u8], format: impl Into<FileFormat> + Copy) -> Vec<Result<String, String>> {
    let streamed: Vec<_> = Word::reader(Trickle(file))
        .framing(format)
        .map(|word| word.map(|word| word.letters().to_string()).map_err(|error| error.to_string()))
        .collect();
    assert_eq!(
        Word::records(file, format)
            .map(|word| word
                .map(|word| word.letters().to_string())
                .map_err(|error| error.to_string()))
            .collect::<Vec<_>>(),
        streamed
    );
    streamed
}

fn write(words: &[&str], format: impl Into<FileFormat>) -> Vec<u8> {
    let (mut writer, mut word) = (Word::writer(Vec::new()).framing(format), Word::new());
    for letters in words {
        word.set_letters(letters);
        writer.write(&word).unwrap();
    }
    writer.finish().unwrap()
}

fn words(texts: &[&str]) -> Vec<Result<String, String>> {
    texts.iter().map(|text| Ok((*text).to_owned())).collect()
}

#[test]
fn each_framing_is_written_and_read() {
    let table: [(FileFormat, &str); 20] = [
        (Framing::Fixed.into(), "C1C2C3"),
        (Framing::Fixed.lrecl(5).skip_bytes(2), "4040 C1C2C34040"),
        (Framing::Odo.into(), "C1C2C3"),
        (Framing::Rdw.into(), "00070000 C1C2C3"),
        (Framing::RdwExclusive.into(), "00030000 C1C2C3"),
        (Framing::RdwLe.into(), "00000700 C1C2C3"),
        (Framing::RdwLeExclusive.into(), "00000300 C1C2C3"),
        (Framing::Bdw.into(), "000B0000 00070000 C1C2C3"),
        (
            Framing::Bdw.block_size(9),
            "00090000 00050100 C1 00090000 00050300 C2 00090000 00050200 C3",
        ),
        (Framing::Lines.into(), "C1C2C3 15"),
        (Framing::GnuCobol.into(), "00030000 C1C2C3"),
        (Framing::GnuCobol1.into(), "00000003 C1C2C3"),
        (Framing::GnuCobol2.into(), "03000000 C1C2C3"),
        (Framing::GnuCobol3.into(), "0003 C1C2C3"),
        (Framing::ByType.into(), "C1C2C3"),
        (Framing::Zosmf.into(), "00000003 C1C2C3"),
        (Framing::Fujitsu.into(), "03000000 C1C2C3 03000000"),
        (Framing::MicroFocusRelative.into(), "C1C2C3 0D0A"),
        (Framing::MicroFocusRelativeUnix.lrecl(4), "C1C2C340 0A"),
        (Framing::RdwLines.into(), "00070000 C1C2C3 15"),
    ];
    for (format, bytes) in table {
        assert_eq!(write(&["ABC"], format), hex(bytes), "{format:?}");
        assert_eq!(read(&hex(bytes), format), words(&["ABC"]), "{format:?}");
    }
    assert_eq!(read(&hex("07000000 C1C2C3"), Framing::RdwLe), words(&["ABC"]));
}

/// The message that ends the reading.
fn refusal(file: &str, format: impl Into<FileFormat> + Copy) -> String {
    read(&hex(file), format).pop().unwrap().unwrap_err()
}

#[test]
fn a_relative_files_empty_and_deleted_slots_are_passed_over() {
    let format = Framing::MicroFocusRelative;
    for file in [
        "000000 0D00 C1C2C3 0D0A C4C5C6 0D00 C7C8C9 0D0A",
        "000000 00 C1C2C3 0A C4C5C6 00 C7C8C9 0A",
    ] {
        assert_eq!(read(&hex(file), format), words(&["ABC", "GHI"]));
    }
    assert!(refusal("C1C2C3 0D0A C4C5C6 00", format).contains("ends after 4"));
    assert!(refusal("C1C2C3 0D0A C4C5C6 0000", format).contains("no mark"));
    assert!(refusal("C1C2C3C4 0D0A", format).contains("no mark"));
}

#[test]
fn what_follows_a_record_is_checked() {
    assert!(refusal("03000000 C1C2C3 04000000", Framing::Fujitsu).contains("the one after it"));
    assert!(refusal("03000000 C1C2C3 0300", Framing::Fujitsu).contains("the one after it"));
    assert!(refusal("00070000 C1C2C3 00070000 C1C2C3", Framing::RdwLines).contains("no line end"));
    let file = hex("00070000 C1C2C3 0D0A 00050000 C4 0A 00050000 C5");
    assert_eq!(read(&file, Framing::RdwLines), words(&["ABC", "D", "E"]));
}

#[test]
fn an_indexed_files_data_is_read_unless_it_needs_its_index() {
    let mut file = write(&["ABC", "DE"], Framing::MicroFocus);
    file[39] = 2;
    assert_eq!(read(&file, Framing::MicroFocus), words(&["ABC", "DE"]));
    for (offset, byte, reason) in
        [(136, 0x60, "rewritten"), (7, 1, "corrupt"), (39, 3, "not the header")]
    {
        let mut file = file.clone();
        file[offset] = byte;
        assert!(read(&file, Framing::MicroFocus).pop().unwrap().unwrap_err().contains(reason));
    }
}

#[test]
fn by_type_ends_a_record_with_its_alternative_and_that_ones_table() {
    use crate::support::{from_json, layout, to_json};
    let text = "01 R. 05 K PIC X. 05 L PIC X(6). 05 S REDEFINES L PIC X. \
                05 T REDEFINES L. 10 N PIC 9. 10 E PIC X OCCURS 0 TO 3 DEPENDING ON N.";
    let layout = layout(text, "encoding=ascii when=K=L:L when=K=S:S when=K=T:T framing=by-type");
    let converter = cobol_layout_convert::Converter::new(&layout);
    let json = r#"{"K":"S","S":"a"}
{"K":"T","T":{"N":2,"E":["b","c"]}}
{"K":"L","L":"d"}
{"K":"T","T":{"N":0,"E":[]}}
"#;
    assert_eq!(from_json(&converter, json).unwrap(), b"SaT2bcLd     T0");
    assert_eq!(to_json(&converter, b"SaT2bcLd     T0").unwrap(), json);
    assert!(to_json(&converter, b"SaT2b").unwrap_err().contains("ends after 3"));
}

mod sailings {
    cobol_layout::copybook!(
        text = "01 SAILING. 05 LL PIC 9(4) COMP. 05 FILLER PIC XX. 05 FERRY PIC X(2).",
        framing = "bdw",
        length_field = "LL",
        block_size = 16,
    );
}

#[test]
fn a_copybook_that_starts_with_its_rdw_is_read_in_blocks() {
    use sailings::Sailing;
    let mut writer = Sailing::writer(Vec::new());
    for _ in 0..3 {
        writer.write(&Sailing::new()).unwrap();
    }
    let file = writer.finish().unwrap();
    assert_eq!(file, hex("00100000 000600004040 000600004040 000A0000 000600004040"));
    assert_eq!(Sailing::reader(Cursor::new(&file)).splits(0).unwrap().len(), 2);
    let format = Framing::length_field("LL").in_blocks();
    assert_eq!(Sailing::records(&file, format).map(Result::unwrap).count(), 3);
    for (file, reason) in
        [("000A0000 000601004040", "spans blocks"), ("00090000 000600004040", "overruns")]
    {
        let error = Sailing::reader(&hex(file)[..]).next().unwrap().unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn a_long_block_has_an_extended_bdw() {
    let file = write(&["ABC"; 6000], Framing::Bdw.block_size(40_002));
    assert_eq!((&file[..4], file.len()), (&hex("80009C42")[..], 6000 * 7 + 8));
    assert_eq!(read(&file, Framing::Bdw), words(&["ABC"; 6000]));
}

#[test]
fn micro_focus_files_have_a_header_and_padded_records() {
    let mut file = write(&["ABC", "DE"], Framing::MicroFocus);
    assert_eq!(
        (&file[..4], file[39], file[48], &file[54..58]),
        (&hex("307E0000")[..], 1, 1, &hex("00000003")[..])
    );
    assert_eq!(file[128..], hex("4003 C1C2C3 000000 4003 C4C540 000000"));
    file[128] = 0x20;
    assert_eq!(read(&file[..141], Framing::MicroFocus), words(&["DE"]));
    file[41] = 1;
    assert!(read(&file, Framing::MicroFocus)[0].as_ref().unwrap_err().contains("uncompressed"));
}

#[test]
fn a_micro_focus_header_has_its_signature_and_the_true_lengths() {
    let table = [
        ("01 R PIC X(3).", "", "00000003 00000003"),
        ("01 R. 05 N PIC 9. 05 T PIC XX OCCURS 2 TO 5 DEPENDING ON N.", "", "0000000B 00000005"),
        ("01 A. 05 K PIC X. 01 B PIC X(9).", "when=K=A:A when=K=B:B", "00000009 00000001"),
        (
            "01 R. 05 K PIC X. 05 A PIC X(9). 05 B REDEFINES A PIC XX.",
            "when=K=B:B",
            "0000000A 00000003",
        ),
    ];
    for (text, settings, lengths) in table {
        let converter =
            cobol_layout_convert::Converter::new(&crate::support::layout(text, settings));
        let header =
            crate::support::from_json(&converter.framing(Framing::MicroFocus), "").unwrap();
        assert_eq!(
            (&header[36..38], &header[54..62]),
            (&[0x00, 0x3E][..], &hex(lengths)[..]),
            "{text}"
        );
    }
}

#[test]
fn lines_end_in_many_ways_and_lose_their_spaces() {
    assert_eq!(
        read(&hex("C1 15 C2C3 25 0D25 C4C4C4 0D15 C5 1A"), Framing::Lines),
        words(&["A", "BC", "", "DDD", "E"])
    );
    copybook!(text = "01 R. 05 T PIC XX. 05 N PIC 99. 05 E PIC 9CR.", dialect = "gnucobol");
    let mut reader = R::reader(&b"\xEF\xBB\xBFA\r\nAB123\nAB1\nAB123CR  \nAB123CRX\n\x1A"[..])
        .framing(Framing::Lines);
    let mut next =
        || reader.next().unwrap().map(|record| (record.n().optional(), record.e().optional()));
    assert_eq!([next(), next()], [Ok((Ok(None), Ok(None))), Ok((Ok(Some(12)), Ok(Some(3))))]);
    assert_eq!(
        next().unwrap_err().to_string(),
        "record 3, byte 14: N (PIC 99): the record ends after 3 bytes, before this field is complete (hex 31)"
    );
    assert_eq!(next(), Ok((Ok(Some(12)), Ok(Some(-3)))));
    assert!(next().is_err() && reader.next().is_none());

    let mut writer = R::writer(Vec::new()).framing(Framing::LinesCrlf);
    writer.write(&R::new()).unwrap();
    assert!(writer.write(R::from_bytes(b"\n 000  ").unwrap()).is_err());
    assert_eq!(writer.finish().unwrap(), b"  000\r\n");
}

#[test]
fn a_missing_binary_field_is_an_error_and_a_missing_packed_one_is_blank() {
    copybook!(text = "01 R. 05 T PIC X. 05 B PIC 9 COMP. 05 P PIC 999 COMP-3.");
    let file = hex("00070000 C10001  00050000 C1  00080000 C1000112");
    let results: Vec<_> = R::records(&file, Framing::Rdw)
        .map(|record| {
            record
                .map(|record| record.p().optional())
                .map_err(|error| error.field().unwrap().to_owned())
        })
        .collect();
    assert_eq!(results, [Ok(Ok(None)), Err("B".to_owned()), Err("P".to_owned())]);
}

#[test]
fn a_short_record_length_never_cuts_a_number() {
    copybook!(text = "01 R. 05 T PIC X. 05 B PIC 9(4) COMP-5 VALUE 16448. 05 F PIC X.");
    assert!(R::writer(Vec::new()).framing(Framing::Fixed.lrecl(3)).write(&R::new()).is_ok());
    assert_eq!(
        R::writer(Vec::new()).framing(Framing::Fixed.lrecl(2)).write(&R::new()).unwrap_err().kind(),
        ErrorKind::Length
    );
}

#[test]
fn bad_framing_says_where_and_ends_the_file() {
    let table = [
        (
            Framing::Fixed,
            "C1C2C3 C1",
            "record 2, byte 3: the data ends after 1 of this record's 3 bytes",
        ),
        (
            Framing::Rdw,
            "C1C2C3C4C5",
            "record 1, byte 0: not a valid RDW (record descriptor word) (hex C1 C2 C3 C4)",
        ),
        (
            Framing::Rdw,
            "00070000 C1",
            "record 1, byte 0: the header (RDW) promises 3 bytes, and only 1 are left (hex 00 07 00 00)",
        ),
        (
            Framing::Bdw,
            "00090000 00050200 C1",
            "record 1, byte 4: this RDW's segment is out of order, or overruns its block (hex 00 05 02 00)",
        ),
        (
            Framing::Bdw,
            "00090000 00050100 C1",
            "record 1, byte 9: the data ends inside a header (RDW), block or spanned record",
        ),
        (
            Framing::GnuCobol1,
            "FFFFFFFF C1",
            "record 1, byte 0: the header (RDW) promises 4294967295 bytes, and the layout has 3 (hex FF FF FF FF)",
        ),
    ];
    for (framing, bytes, message) in table {
        assert_eq!(read(&hex(bytes), framing).pop(), Some(Err(message.to_owned())));
    }
    assert!(
        read(&vec![0xC1; 70_000], Framing::Lines)[0].as_ref().unwrap_err().contains("no line end")
    );
}

#[test]
fn records_in_memory_are_borrowed() {
    let file = write(&["ABC"], Framing::Rdw);
    assert_eq!(
        Word::records(&file, Framing::Rdw).next().unwrap().unwrap().as_bytes().as_ptr(),
        file[4..].as_ptr()
    );
}

#[test]
fn splits_read_alone_give_exactly_the_files_records() {
    let texts: Vec<String> = (0..100).map(|number| number.to_string()).collect();
    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let formats = Framing::ALL
        .iter()
        .map(|framing| framing.skip_bytes(5).block_size(30))
        .chain([Framing::Bdw.block_size(10), Framing::Fixed.lrecl(7)]);
    for format in formats {
        let file = write(&texts, format);
        for size in [0, 50, u64::MAX] {
            let open = || Word::reader(Cursor::new(&file)).framing(format);
            let (splits, mut seen) = (open().splits(size).unwrap(), Vec::new());
            assert_eq!(splits.len() == 1, size == u64::MAX, "{format:?}");
            for split in splits {
                let mut reader = open().split(split).unwrap();
                while let Some(word) = reader.next_record().unwrap() {
                    seen.push(word.letters().to_string());
                    assert_eq!(reader.record_number(), seen.len() as u64);
                }
            }
            assert_eq!(seen, texts, "{format:?}");
        }
    }
}

mod crops {
    cobol_layout::copybook!(
        text = "01 HEAD. 05 KIND PIC X VALUE 'H'. 05 YEAR PIC 99. 01 CROP. 05 KIND PIC X VALUE 'C'. 05 N PIC 9. \
                05 SACK PIC X OCCURS 3 DEPENDING ON N.",
        when = ["KIND=H:HEAD", "KIND=C:CROP"],
        encoding = "ascii",
    );
}

#[test]
fn a_file_of_several_record_types() {
    use crops::{AnyRecord, Crop, Head};
    for (framing, expected) in [
        (Framing::Odo, "H00C1 H98"),
        (Framing::Fixed, "H00  C1   H98  "),
        (Framing::Lines, "H00\nC1 \nH98\n"),
    ] {
        let mut writer = AnyRecord::writer(Vec::new()).framing(framing);
        writer.write(&Head::new()).and_then(|()| writer.write(&Crop::new())).unwrap();
        writer.write(&AnyRecord::from_bytes(b"H98").unwrap()).unwrap();
        let file = writer.finish().unwrap();
        assert_eq!(file, expected.as_bytes());

        let (mut reader, mut seen) = (AnyRecord::reader(&file[..]).framing(framing), Vec::new());
        while let Some(record) = reader.next_record().unwrap() {
            seen.push(match record {
                AnyRecord::Head(head) => usize::from(head.year().unwrap()),
                AnyRecord::Crop(crop) => crop.sack().len(),
            });
        }
        assert_eq!(seen, [0, 1, 98]);
        assert!(matches!(
            AnyRecord::records(&file, framing).nth(1).unwrap().unwrap().any_record(),
            AnyRecord::Crop(_)
        ));
    }
    assert_eq!(
        AnyRecord::from_bytes(b"X00").unwrap_err().to_string(),
        "byte 0: KIND (PIC X): no `when` rule matches this value (hex 58)"
    );
}

#[cfg(feature = "serde")]
#[test]
fn any_record_serializes_as_the_record_that_it_is() {
    let records = [&b"H98"[..], b"C2ab"].map(|bytes| crops::AnyRecord::from_bytes(bytes).unwrap());
    assert_eq!(
        serde_json::to_string(&records).unwrap(),
        r#"[{"KIND":"H","YEAR":98},{"KIND":"C","N":2,"SACK":["a","b"]}]"#
    );
}

#[test]
fn a_reader_locates_a_getters_error() {
    copybook!(text = "01 R. 05 T PIC X. 05 N PIC 9.", encoding = "ascii");
    let file = b"\0\x06\0\0A1\0\x06\0\0B?";
    let mut reader = R::reader(&file[..]).framing(Framing::Rdw);
    reader.next_record().unwrap();
    let bare = reader.next_record().unwrap().unwrap().n().unwrap_err();
    let located = reader.locate(bare.clone());
    assert_eq!((located.record(), located.offset()), (Some(2), Some(11)));
    assert_eq!(reader.locate(located.clone()), located);
    let mut records = R::records(file, Framing::Rdw);
    records.nth(1);
    assert_eq!(records.locate(bare), located);
}

#[test]
fn a_cause_is_told_once() {
    let error = cobol_layout::Error::from(std::io::Error::other("no tape"));
    assert_eq!(std::error::Error::source(&error).unwrap().to_string(), "no tape");
    assert_eq!(
        [format!("{error}"), format!("{error:#}")],
        ["input or output failed", "input or output failed: no tape"]
    );
}
