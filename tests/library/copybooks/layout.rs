//! Offsets and lengths.

use crate::support::{Item, layout, offsets, refusal};
use cobol_layout::prelude::*;

fn offsets_of(text: &str) -> String {
    offsets(&layout(text, ""))
}

#[test]
fn groups_pass_down_usage_and_sign_and_children_win() {
    assert_eq!(
        offsets_of("01 R COMP-3. 05 A PIC 9(5). 05 B PIC 9(5) COMP."),
        "R 0+7, A 0+3, B 3+4"
    );
    assert_eq!(
        offsets_of(
            "01 R SIGN LEADING SEPARATE. 05 A PIC S9. 05 B PIC 9. 05 C PIC S9 COMP-3. 05 D PIC S9 SIGN TRAILING."
        ),
        "R 0+5, A 0+2, B 2+1, C 3+1, D 4+1"
    );
}

#[test]
fn synchronized_items_follow_ibms_algorithm() {
    let table = "01 R. 05 A PIC X. 05 T OCCURS 10. 10 B PIC X. 10 C PIC S9(4)V99 COMP SYNC. 10 D PIC S999 COMP \
                 SYNC. 10 E PIC X(5).";
    assert_eq!(offsets_of(table), "R 0+161, A 0+1, T 1+16, B 1+1, C 4+4, D 8+2, E 10+5");
    assert_eq!(offsets_of("01 R. 05 A PIC X. 05 B PIC S9(18) COMP SYNC."), "R 0+12, A 0+1, B 4+8");
    assert_eq!(
        offsets_of(
            "01 R SYNC. 05 A PIC X. 05 B COMP-2. 05 C PIC X. 05 D PIC 9 COMP-3. 05 E COMP-1."
        ),
        "R 0+24, A 0+1, B 8+8, C 16+1, D 17+1, E 20+4"
    );
    assert_eq!(
        offsets_of("01 R. 05 G. 10 A PIC X. 05 H. 10 B PIC S9(9) COMP SYNC."),
        "R 0+8, G 0+4, A 0+1, H 4+4, B 4+4"
    );
}

#[test]
fn a_redefines_set_is_as_long_as_its_longest() {
    assert_eq!(
        offsets_of(
            "01 R. 05 A PIC XX. 05 B REDEFINES A PIC X(5). 05 C REDEFINES B PIC X. 05 D PIC X."
        ),
        "R 0+6, A 0+2, B 0+5, C 0+1, D 5+1"
    );
    assert!(
        refusal("01 R. 05 A PIC X. 05 B PIC X. 05 C REDEFINES A PIC X.", "")
            .contains("not the item before it")
    );
}

#[test]
fn renames_adds_no_storage() {
    copybook!(
        text = "01 R. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 5 DEPENDING ON N. 05 A PIC S99 VALUE -7. 05 B PIC X \
                VALUE 'B'. 66 BOTH RENAMES A THRU B. 66 SAME RENAMES A."
    );
    let mut record = R::new();
    record.resize_t(2).unwrap();
    assert_eq!((record.both().to_string(), record.same(), R::LEN), ("0PB".to_owned(), Ok(-7), 9));
}

#[test]
fn unusual_but_legal_entries() {
    assert_eq!(
        offsets_of("01 R. 05 G. 10 A PIC X. 07 B PIC X. 05 PIC X. 3 C PIC X."),
        "R 0+4, G 0+2, A 0+1, B 1+1, FILLER 2+1, C 3+1"
    );
    assert_eq!(
        offsets_of("05 A PIC X. 05 B PIC X. 77 C PIC 99. 01 D PIC X OCCURS 3."),
        "RECORD 0+2, A 0+1, B 1+1, C 0+2, C 0+2, D 0+3, D 0+1"
    );
    assert_eq!(
        offsets_of("78 K VALUE 3. 78 L VALUE K * 2 + 1. 01 R. 05 A PIC X(K) OCCURS L."),
        "R 0+21, A 0+3"
    );
    assert_eq!(
        offsets_of(
            "01 R IS GLOBAL. 05 INDEX PIC X. 05 VALUE PIC 9. 05 COMP PIC 9. 05 SIGN PIC X (2)."
        ),
        "R 0+6, INDEX 0+1, VALUE 1+1, FILLER 2+2, SIGN 4+2"
    );
    assert_eq!(
        offsets_of(
            "FD F RECORDING MODE F. 01 R. 05 A, PIC 9,999.99; OCCURS 2 ASCENDING KEY A INDEXED BY I J"
        ),
        "R 0+16, A 0+8"
    );
    assert_eq!(Item::new("PIC 9(5)COMP-3", "").len, 3);
}

#[test]
fn what_would_be_guesswork_is_refused() {
    let table = [
        ("01 R. 05 T PIC X OCCURS 5 DEPENDING ON N. 05 N PIC 9.", "does not come before"),
        ("01 R. 05 N PIC X. 05 T PIC X OCCURS 5 DEPENDING ON N.", "not an integer"),
        ("01 R. 05 N PIC 9 OCCURS 2. 05 T PIC X OCCURS 5 DEPENDING ON N.", "in another table"),
        (
            "01 R. 05 A. 10 N PIC 9. 05 B. 10 N PIC 9. 05 T PIC X OCCURS 5 DEPENDING ON N.",
            "`N OF A`",
        ),
        (
            "01 R. 05 A PIC X(9). 05 B REDEFINES A. 10 N PIC 9. 10 T PIC X OCCURS 5 DEPENDING ON N. 10 C PIC X.",
            "odo_slide = false",
        ),
        ("01 R. 05 T PIC X OCCURS 1 TO 5.", "no DEPENDING ON"),
        ("78 K VALUE 1 + 2 * 3. 01 R PIC X(K).", "repeat count"),
        ("01 R PIC 9(5) SIGN LEADING SEPARATE.", "start the picture with S"),
        ("01 R PIC 9P9.", "Ps of this picture"),
        ("01 R PIC 9ZZ.", "suppresses zeros after"),
        ("01 R PIC +9E+99 VALUE 0.", "no floating-point picture"),
    ];
    for (text, complaint) in table {
        assert!(refusal(text, "").contains(complaint), "{}", refusal(text, ""));
    }
}
