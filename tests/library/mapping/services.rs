//! Records that come as messages: short commareas, JSON, and bytes that arrive in pieces.

use crate::support::hex;
use cobol_layout::prelude::*;
use cobol_layout::{Decoder, ErrorKind, FileFormat};
use std::io::{self, Read};

copybook!(text = "01 NOTE. 05 WORDS PIC X(12).", encoding = "ascii", derive(Ord, Display));

#[test]
fn a_short_commarea_has_blanks_and_no_half_numbers() {
    copybook!(text = "01 R. 05 T PIC XXX. 05 N PIC 99. 05 B PIC S9(4) COMP.");
    let record = R::from_short_bytes(&hex("C1")).unwrap();
    assert!(record.t() == "A" && record.n().optional() == Ok(None) && record.b() == 0);
    assert_eq!(R::from_short_bytes(&hex("C1C1C1 F1")).unwrap_err().field(), Some("N"));
    assert_eq!(R::from_short_bytes(&[1; 8]).unwrap_err().kind(), ErrorKind::Length);
}

#[test]
fn groups_sort_in_their_code_page_and_print_whole() {
    copybook!(text = "01 R. 05 SORT-KEY. 10 T PIC XX. 05 SHOWN PIC Z9.", derive(Ord, Display));
    let mut records = ["1", "a", "A"].map(|text| {
        let mut record = R::new();
        record.sort_key_mut().set_t(text);
        record
    });
    records.sort_by_key(|record| *record.sort_key());
    assert_eq!(records.map(|record| record.to_string()), ["a  0", "A  0", "1  0"]);
}

fn notes() -> Vec<Note> {
    let note = |words| *Note::from_bytes(words).unwrap();
    vec![note(b"FIRST OF ALL"), note(b"SECOND      "), note(b"AND THE LAST")]
}

fn file(format: FileFormat) -> Vec<u8> {
    let mut writer = Note::writer(Vec::new()).framing(format);
    for note in notes() {
        writer.write(&note).unwrap();
    }
    writer.finish().unwrap()
}

#[test]
fn every_framing_is_decoded_a_byte_at_a_time() {
    let plain = Framing::ALL.iter().map(|&framing| FileFormat::from(framing));
    let spanned = FileFormat::from(Framing::Bdw).block_size(13).skip_bytes(3).skip_end_bytes(2);
    for format in plain.chain([spanned]) {
        let (mut decoder, mut found) = (Decoder::<Note>::new().framing(format), Vec::new());
        for byte in file(format) {
            decoder.push(&[byte]);
            found.extend(std::iter::from_fn(|| decoder.next_owned().unwrap()));
        }
        assert_eq!(found, notes(), "{format:?} must not wait for the end");
        decoder.end();
        assert_eq!(decoder.next_record(), Ok(None));
    }
    let mut decoder = Decoder::<Note>::new();
    decoder.push(b"CUT");
    assert_eq!(decoder.next_record(), Ok(None));
    decoder.end();
    assert_eq!(decoder.next_record().unwrap_err().kind(), ErrorKind::Length);
}

/// Blocks before each byte.
struct Hesitant<'a>(&'a [u8], bool);

impl Read for Hesitant<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::WouldBlock.into()) } else { self.0.read(&mut room[..1]) }
    }
}

#[test]
fn a_reader_that_looks_ahead_goes_on_after_would_block() {
    copybook!(
        text = "01 BODY. 05 T PIC X(12). 01 TAIL. 05 U PIC X(12).",
        when = ["LAST THEN TAIL", "OTHER THEN BODY"],
        encoding = "ascii"
    );
    let format = FileFormat::from(Framing::Bdw).block_size(13);
    let (bytes, mut found) = (file(format), Vec::new());
    let mut reader = AnyRecord::reader(Hesitant(&bytes, false)).framing(format);
    loop {
        match reader.next_record() {
            Ok(Some(record)) => found.push((
                matches!(record, AnyRecord::Tail(_)),
                *Note::from_bytes(record.as_bytes()).unwrap(),
            )),
            Ok(None) => break,
            Err(error) => assert!(error.would_block(), "{error}"),
        }
    }
    assert_eq!(found, [false, false, true].into_iter().zip(notes()).collect::<Vec<_>>());
}

#[cfg(feature = "tokio")]
#[test]
fn the_codec_frames_both_ways() {
    use tokio_util::codec::{Decoder, Encoder};
    let (mut codec, mut wire) = (
        cobol_layout::Codec::<Note>::new().framing(Framing::Rdw),
        tokio_util::bytes::BytesMut::new(),
    );
    codec.encode(&notes()[0], &mut wire).unwrap();
    assert_eq!(wire[..], *b"\0\x10\0\0FIRST OF ALL");
    let mut rest = wire.split_off(7);
    assert_eq!(
        (codec.decode(&mut wire), codec.decode(&mut rest)),
        (Ok(None), Ok(Some(notes()[0])))
    );
    assert_eq!(codec.decode_eof(&mut rest), Ok(None));
}

#[cfg(feature = "tokio")]
#[test]
fn the_codec_takes_only_its_record_and_goes_on_after_an_end() {
    use tokio_util::bytes::BytesMut;
    use tokio_util::codec::Decoder;
    for framing in [Framing::Fixed, Framing::Rdw, Framing::Bdw, Framing::Lines, Framing::LinesCrlf]
    {
        let (mut codec, bytes) =
            (cobol_layout::Codec::<Note>::new().framing(framing), file(framing.into()));
        for _ in 0..3 {
            let mut wire = BytesMut::from(&bytes.repeat(20)[..]);
            let found: Vec<Note> =
                std::iter::from_fn(|| codec.decode_eof(&mut wire).unwrap()).collect();
            assert_eq!(found, notes().repeat(20), "{framing:?}");
        }
    }
    let (mut codec, mut wire) =
        (cobol_layout::Codec::<Note>::new(), BytesMut::from("FIRST OF ALLthe rest"));
    assert_eq!((codec.decode(&mut wire), &wire[..]), (Ok(Some(notes()[0])), &b"the rest"[..]));
    assert_eq!(codec.decode_eof(&mut wire).unwrap_err().kind(), ErrorKind::Length);
    wire.extend_from_slice(b"FIRST OF ALL");
    assert_eq!(codec.decode_eof(&mut wire), Ok(Some(notes()[0])));
}

#[cfg(feature = "serde")]
#[test]
fn deserializing_is_exact_and_takes_keys_in_any_order() {
    copybook!(
        text = "01 R. 05 KIND PIC X VALUE 'A'. 05 G. 10 DUE PIC 9(14)V99. 10 DAY-NO PIC 9(7). 05 A PIC 99. 05 B \
                REDEFINES A PIC XX.
                05 N PIC 9. 05 T PIC X OCCURS 0 TO 3 DEPENDING ON N.",
        when = ["KIND = 'A' THEN A", "KIND = 'B' THEN B"],
        field = "DAY-NO: DATE YYYYDDD",
        encoding = "ascii",
        derive(Deserialize, Ord, Display)
    );
    let record: RBuf = serde_json::from_str(
        r#"{"T":["x","y"],"B":"z","G":{"DUE":12.5,"DAY-NO":"2024-02-29"},"KIND":"B"}"#,
    )
    .unwrap();
    assert_eq!(record.to_string(), "B00000000000012502024060z 2xy");
    assert_eq!(
        serde_json::from_value::<RBuf>(serde_json::to_value(&record).unwrap()).unwrap(),
        record
    );
    assert_eq!(
        serde_json::from_str::<r::G>(r#"{"DUE":null,"DAY-NO":null}"#).unwrap().due().optional(),
        Ok(None)
    );
    let refusals = [
        (r#"{"G":{"DUE":1.234}}"#, "DUE"),
        (r#"{"G":{"DUE":99999999999999.99}}"#, "in a string"),
        (r#"{"G":{"DEW":1}}"#, "DEW"),
        (r#"{"G":{"DUE":1,"DAY-NO":null},"T":[],"B":"z"}"#, "another REDEFINES"),
        (r#"{"G":{"DUE":1,"DAY-NO":null},"A":1,"N":1,"T":[]}"#, "disagrees"),
        (r#"{"G":{"DAY-NO":null},"A":1,"T":[]}"#, "DUE (PIC 9(14)V99): it has no key"),
        (r#"{"KIND":1}"#, "wrong kind"),
    ];
    for (json, cause) in refusals {
        let error = serde_json::from_str::<RBuf>(json).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_group_is_viewed_as_another_of_its_layout() {
    copybook!(
        text = "01 REPLY. 05 RC PIC 9. 05 PARTY OCCURS 2. 10 R-NAME PIC X(3). 10 R-SUM PIC S999 COMP-3."
    );
    copybook!(text = "01 PERSON. 05 WHO. 10 FULL-NAME PIC XXX. 05 DUE PIC S9(3) PACKED-DECIMAL.");
    let mut reply = Reply::new();
    reply.party_mut()[1].view_as_mut::<Person>().set_due(-12);
    assert_eq!(reply.as_bytes()[9..], [0x01, 0x2D]);
    assert_eq!(reply.party()[1].view_as::<Person>().due(), Ok(-12));
}

#[test]
fn a_text_setter_takes_the_text_of_any_page() {
    copybook!(
        text =
            "01 HOST. 05 WHO PIC X(6) VALUE 'ZOË'. 05 BRIEF PIC XX. 05 FLUSH PIC X(5) JUSTIFIED."
    );
    copybook!(
        text = "01 NEAR. 05 WHO PIC X(4). 05 V. 49 N PIC 9. 49 T PIC X(3).",
        encoding = "latin1",
        field = "V: VARCHAR"
    );
    copybook!(text = "01 NARROW. 05 WHO PIC X(4).", encoding = "ascii");
    let (mut host, mut near) = (Host::new(), Near::new());
    near.try_set_who(host.who()).unwrap();
    near.try_set_v(host.who()).unwrap();
    assert_eq!(near.as_bytes(), b"ZO\xCB 3ZO\xCB");
    assert!(
        host.try_set_brief(near.who()).is_err() && Narrow::new().try_set_who(host.who()).is_err()
    );
    host.set_brief(near.who());
    host.try_set_flush(near.who()).unwrap();
    assert!(host.brief() == "ZO" && host.flush() == "  ZOË");
}

#[test]
fn a_decimal_compares_by_value() {
    let amount = dec!(-0.50);
    assert!(amount < 0 && amount > -1i64 && amount != 0u8 && amount < u128::MAX);
    assert!(amount == dec!(-0.5) && amount < dec!(-0.499) && dec!(7.00) == dec!(007));
    assert!(Decimal::<0>::from_scaled(i128::MAX) > Decimal::<38>::from_scaled(i128::MAX));
}
