//! RM/COBOL's bytes, as Micro Focus's "Compatibility with RM/COBOL" gives them.

use crate::support::{from_json, hex, layout, to_json};
use cobol_layout::prelude::*;
use cobol_layout_convert::{Converter, Rewriter};

copybook!(
    text = "01 PART. 05 PLAIN PIC 9(5) COMP. 05 SIGNED-COMP PIC S9(3)V99 COMP. 05 PACKED PIC S9(5) COMP-3. \
            05 SIX PIC 9(5) COMP-6. 05 ONE PIC 9 COMP-1. 05 ZONED PIC S999.",
    dialect = "rm",
);

#[test]
fn each_usage_has_the_manuals_bytes() {
    let mut part = Part::new();
    part.set_plain(1234);
    part.set_signed_comp(dec!(-12.34));
    part.set_packed(1234);
    part.set_six(1234);
    part.set_one(-2);
    part.set_zoned(123);
    assert_eq!(part.as_bytes(), hex("0001020304 00010203040D 01234F 001234 FFFE 313243"));
    assert_eq!((part.plain(), part.signed_comp()), (Ok(1234), Ok(dec!(-12.34))));
    part.set_signed_comp(dec!(5012.34));
    assert_eq!(part.as_bytes()[5..11], hex("00010203040B"));
}

#[test]
fn b_is_a_plus_in_every_path() {
    let bytes = hex("0000000000 00000000000B 01234B 000000 0000 30307B").repeat(40);
    let parts = Part::slice_from_bytes(&bytes).unwrap();
    assert_eq!(parts[0].packed(), Ok(1234));
    assert_eq!(Part::PACKED.sum(parts), Ok(dec!(49360)));

    let text = "01 R. 05 N PIC S9(5) COMP-3.";
    let converter = Converter::new(&layout(text, "dialect=rm"));
    assert_eq!(to_json(&converter, &hex("01234B")).unwrap(), "{\"N\":1234}\n");
    let mut rewritten = Vec::new();
    let rewriter = Rewriter::new(&converter, &layout(text, "dialect=ibm")).unwrap();
    rewriter.rewrite(&hex("01234B 01234D")[..], &mut rewritten).unwrap();
    assert_eq!(rewritten, hex("01234C 01234D"));
}

#[test]
fn a_comp_item_can_be_blank_or_invalid() {
    let converter = Converter::new(&layout("01 R. 05 N PIC S99 COMP.", "dialect=rm"));
    assert!(from_json(&converter, r#"{"N":null}"#).unwrap_err().contains("cannot be null"));
    let blanking = converter.clone().nulls(cobol_layout_convert::Nulls::Blank);
    assert_eq!(from_json(&blanking, r#"{"N":null}"#).unwrap(), b"   ");
    for blank in ["202020", "000000"] {
        assert_eq!(to_json(&converter, &hex(blank)).unwrap(), "{\"N\":null}\n");
    }
    assert!(to_json(&converter, &hex("010A0B")).unwrap_err().contains("invalid digit"));
    assert!(to_json(&converter, &hex("010203")).unwrap_err().contains("invalid sign"));
}
