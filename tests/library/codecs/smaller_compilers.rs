//! The forms of Fujitsu, NonStop and ACUCOBOL, through the macro.

use cobol_layout::prelude::*;

copybook!(text = "01 FUJITSU. 05 OVER PIC S9(3)V99.", encoding = "ascii", sign = "fujitsu");
copybook!(text = "01 NONSTOP. 05 OVER PIC S99.", encoding = "latin1", sign = "high-bit");
copybook!(
    text = "01 ACU. 05 COST PIC 99V9 COMP-2. 05 HELD PIC S9(4) COMP-1.",
    dialect = "acu",
    framing = "rm-relative"
);
copybook!(
    text = "01 GATE. 05 SEEN PIC 9(8). 05 PASSED PIC S9(18) COMP.",
    encoding = "ascii",
    field = [
        "SEEN: DATE YYYYMMDD COMPLEMENT",
        "PASSED: TIMESTAMP MICROSECONDS FROM -4713-11-24T12:00:00"
    ],
);

#[test]
fn signs_are_read_and_written() {
    let mut record = *Fujitsu::from_bytes(b"6705P").unwrap();
    assert_eq!(record.over().unwrap(), dec!(-670.50));
    record.try_set_over(dec!(9.00)).unwrap();
    assert_eq!(record.as_bytes(), b"0090@");
    assert!(Fujitsu::from_bytes(b"6705}").unwrap().over().is_err());

    let mut record = *Nonstop::from_bytes(b"1\xB2").unwrap();
    assert_eq!(record.over().unwrap(), -12);
    record.try_set_over(-70).unwrap();
    assert_eq!(record.as_bytes(), b"7\xB0");
}

#[test]
fn acu_in_relative_slots() {
    let live = [5, 0, 0, 1, 1, 2, 3, 0xFB, 0x2E];
    let file = [[0; 9], live].concat();
    let records: Vec<Acu> = Acu::reader(&file[..]).map(Result::unwrap).collect();
    assert_eq!(
        (records.len(), records[0].cost().unwrap(), records[0].held()),
        (1, dec!(12.3), -1234)
    );

    let mut writer = Acu::writer(Vec::new());
    writer.write(&records[0]).unwrap();
    assert_eq!(writer.finish().unwrap(), live);
    let too_long = [6, 0, 0, 1, 1, 2, 3, 0xFB, 0x2E];
    assert!(Acu::reader(&too_long[..]).next().unwrap().is_err());
}

#[test]
fn complements_and_counts_of_microseconds() {
    // Julian day 2,440,587.5 is the start of 1970.
    let bytes = [&b"79809897"[..], &210_866_760_000_000_001i64.to_be_bytes()].concat();
    let read = Gate::from_bytes(&bytes).unwrap();
    assert_eq!(read.seen().unwrap().to_string(), "2019-01-02");
    assert_eq!(read.passed().unwrap().to_string(), "1970-01-01T00:00:00.000001");

    let mut written = Gate::default();
    written.try_set_seen(read.seen().unwrap()).unwrap();
    written.try_set_passed(read.passed().unwrap()).unwrap();
    assert_eq!(written.as_bytes()[..], bytes);
}

copybook!(
    text = "01 SCAN. 05 LEN PIC 9. 05 IMAGE. 10 OCTET PIC X OCCURS 0 TO 5 DEPENDING ON LEN. 05 MARK PIC X.",
    encoding = "ascii",
    field = "IMAGE: BYTES",
);

#[derive(Copybook, Debug, PartialEq)]
#[copybook(
    text = "01 SCAN. 05 LEN PIC 9. 05 IMAGE. 10 OCTET PIC X OCCURS 0 TO 5 DEPENDING ON LEN. 05 MARK PIC X.",
    encoding = "ascii",
    field = "IMAGE: BYTES"
)]
struct OwnedScan {
    image: Vec<u8>,
    mark: String,
}

#[test]
fn a_group_of_counted_bytes_is_one_value() {
    let scan = Scan::from_bytes(b"2\x00\xFF!").unwrap();
    assert_eq!(scan.image(), [0, 0xFF]);

    let mut longer = scan.to_owned();
    longer.resize_octet(3).unwrap();
    longer.try_set_image(&[1, 2, 3]).unwrap();
    assert!(longer.try_set_image(&[1, 2]).is_err());
    assert_eq!(longer.as_bytes(), b"3\x01\x02\x03!");

    let owned = OwnedScan { image: vec![1, 2, 3], mark: "!".to_owned() };
    assert_eq!(owned.encode().unwrap(), longer.as_bytes());
    assert_eq!(OwnedScan::decode(longer.as_bytes()).unwrap(), owned);
}
