//! What has changed between copybooks, and whether old files read the same.

use crate::support::layout;
use cobol_layout_convert::diff;

/// Each change as `kind ITEM`, with `!` where old files read differently.
fn changes(old: &str, new: &str, settings: [&str; 2]) -> String {
    let [old, new] = [(old, settings[0]), (new, settings[1])]
        .map(|(items, settings)| layout(&format!("01 R. {items}"), settings));
    let changes = diff(&old, &new).into_iter().map(|change| {
        format!("{} {}{}", change.kind, change.item, if change.reads_same { "" } else { "!" })
    });
    changes.collect::<Vec<_>>().join(", ")
}

#[test]
fn items_are_added_dropped_moved_and_changed() {
    for (old, new, expected) in [
        ("05 A PIC X. 05 B PIC 9.", "05 G. 10 A PIC X. 10 B PIC 9.", ""),
        (
            "05 A PIC X. 05 FILLER PIC X(4).",
            "05 A PIC X. 05 B PIC S999 COMP-3. 05 FILLER PIC XX.",
            "added B",
        ),
        ("05 A PIC X. 05 FILLER PIC XX.", "05 A PIC X. 05 B PIC S999 COMP.", "added B!"),
        ("05 A PIC XX.", "05 A PIC XX. 05 B REDEFINES A PIC 99.", "added B"),
        ("05 A PIC X.", "05 A PIC X. 05 B PIC X.", "added B, changed R!"),
        ("05 A PIC X. 05 B PIC X.", "05 A PIC X. 05 FILLER PIC X.", "dropped B!"),
        ("05 A PIC X. 05 B PIC X.", "05 A PIC X. 05 C PIC X.", "dropped B!, added C!"),
        ("05 A PIC X. 05 B PIC X.", "05 B PIC X. 05 A PIC X.", "moved A!, moved B!"),
        ("05 A PIC S9(4) COMP-3.", "05 A PIC S9(5) COMP-3.", "changed A"),
        ("05 A PIC 99.", "05 A PIC S99.", "changed A"),
        ("05 A PIC S99.", "05 A PIC 99.", "changed A!"),
        ("05 A PIC 9V99.", "05 A PIC 99V9.", "changed A!"),
        ("05 A PIC 9(4) COMP-5.", "05 A PIC S9(4) COMP-5.", "changed A!"),
        ("05 A PIC 999 COMP.", "05 A PIC 999 COMP-3.", "changed A!"),
        ("05 D PIC 9(4).", "05 D. 10 M PIC 99. 10 Y PIC 99.", "changed D, added M, added Y"),
        ("05 A PIC X. 88 YES VALUE 'Y'.", "05 A PIC X. 88 YES VALUE 'J'.", "changed A"),
        (
            "05 A PIC XX. 05 B REDEFINES A PIC 99.",
            "05 B PIC 99. 05 A REDEFINES B PIC XX.",
            "changed A!, changed B!",
        ),
        (
            "05 T OCCURS 2. 10 A PIC X. 10 FILLER PIC X.",
            "05 T OCCURS 2. 10 A PIC X. 05 FILLER PIC XX.",
            "moved A!",
        ),
        (
            "05 G. 10 A PIC X. 05 H. 10 A PIC X.",
            "05 G. 10 A PIC X. 05 H. 10 A PIC 9.",
            "changed A OF H!",
        ),
    ] {
        assert_eq!(changes(old, new, ["", ""]), expected, "{new}");
    }
}

#[test]
fn a_longer_record_or_table_suits_only_files_whose_records_have_lengths() {
    let table = |most: u32| {
        format!("05 N PIC 9. 05 T PIC X OCCURS 0 TO {most} DEPENDING ON N. 05 Z PIC X.")
    };
    assert_eq!(changes(&table(3), &table(5), ["framing=rdw"; 2]), "changed T, changed R");
    assert_eq!(changes(&table(3), &table(5), [""; 2]), "changed T, changed R!");
    assert_eq!(changes(&table(5), &table(3), ["framing=rdw"; 2]), "changed T!, changed R!");
    assert_eq!(
        changes("05 A PIC X.", "05 A PIC X. 05 B PIC X.", ["lrecl=9"; 2]),
        "added B, changed R"
    );
    assert_eq!(
        changes("05 A PIC X.", "05 A PIC X. 05 B PIC X.", ["framing=odo"; 2]),
        "added B, changed R!"
    );
}

#[test]
fn options_count_too() {
    let items = "05 K PIC X. 05 A PIC X. 05 B REDEFINES A PIC 9.";
    assert_eq!(changes(items, items, ["", "encoding=cp500"]), "changed K!, changed A!");
    assert_eq!(changes(items, items, ["", "framing=rdw"]), "changed framing!");
    assert_eq!(changes(items, items, ["when=K=B:B", "when=K=b:B"]), "changed when!");
}

#[test]
fn what_cannot_be_shown_to_be_harmless_is_a_break() {
    let reads_same = |old: (&str, &str, &[&str]), new: (&str, &str, &[&str])| {
        let [old, new] = [old, new].map(|(items, settings, fields)| {
            crate::support::amended(
                &format!("01 R. {items}"),
                &format!("framing=rdw {settings}"),
                fields,
            )
            .unwrap()
        });
        assert!(diff(&old, &old).is_empty());
        diff(&old, &new).iter().all(|change| change.reads_same)
    };
    let table = "05 K PIC X. 05 J PIC X. 05 T PIC X OCCURS 3.";
    for (old, new) in [
        ("T: COUNT 2 WHEN K = 'A'", "T: COUNT 3 WHEN K = 'A'"),
        ("T: COUNT 2 WHEN K = 'A'", "T: COUNT 2 WHEN K = 'B'"),
        ("J: NULL WHEN K = '?'", "J: NULL WHEN J = '?'"),
        ("J: NULL WHEN K > 'A'", "J: NULL WHEN K > 'B'"),
    ] {
        assert!(!reads_same((table, "", &[old]), (table, "", &[new])), "{new}");
    }
    let by_88 = |value: char| {
        format!("05 K. 88 ISB VALUE '{value}'. 10 K1 PIC X. 05 A PIC XX. 05 B REDEFINES A PIC 99.")
    };
    let [b, c] = ['B', 'C'].map(|value| {
        crate::support::ruled(&format!("01 R. {}", by_88(value)), &["ISB THEN B"]).unwrap()
    });
    assert!(diff(&b, &c).iter().any(|change| !change.reads_same));
    for (old, new, settings, expected) in [
        (
            "05 K PIC X. 05 A PIC XX. 05 B REDEFINES A PIC 99. 05 C REDEFINES A PIC 9V9.",
            "05 K PIC X. 05 C PIC 9V9. 05 B REDEFINES C PIC 99. 05 A REDEFINES C PIC XX.",
            "when=K=B:B",
            false,
        ),
        ("05 A PIC X. 05 FILLER PIC XX VALUE 'AB'.", "05 A PIC X. 05 N PIC 99.", "", false),
        ("05 A PIC X. 05 FILLER PIC XX VALUE 'AB'.", "05 A PIC X. 05 T PIC XX.", "", true),
        ("05 A PIC X. 05 FILLER PIC S999 COMP-3.", "05 A PIC X. 05 T PIC XX.", "", false),
        ("05 A PIC X. 05 FILLER PIC XX.", "05 A PIC X. 05 T PIC N.", "", false),
        (
            "05 K PIC X. 05 A PIC XXX. 05 B REDEFINES A. 10 C PIC X. 10 FILLER PIC XX.",
            "05 K PIC X. 05 A PIC XXX. 05 B REDEFINES A. 10 C PIC X. 10 N PIC 99 COMP.",
            "when=K=B:B",
            false,
        ),
        (
            "05 K PIC X. 05 A PIC XXX. 05 B REDEFINES A. 10 C PIC X. 10 FILLER PIC XX.",
            "05 K PIC X. 05 A PIC XXX. 05 B REDEFINES A. 10 C PIC X. 10 N PIC 99.",
            "when=K=B:B",
            true,
        ),
    ] {
        assert_eq!(reads_same((old, settings, &[]), (new, settings, &[])), expected, "{new}");
    }
    assert!(!reads_same(
        ("05 A PIC X.", "", &[]),
        ("05 A PIC X. 05 D PIC 9(7) BINARY.", "", &["D: DATE YYYYDDD"])
    ));
    assert!(!reads_same(("05 A PIC X.", "lrecl=9", &[]), ("05 A PIC X.", "", &[])));
}
