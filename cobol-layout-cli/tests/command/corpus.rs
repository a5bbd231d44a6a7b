//! The public files in `../shared/corpus`, which are not part of this repository.

use crate::Folder;
use std::fs;
use std::path::{Path, PathBuf};

/// Those with only preferred signs, space padding and blank FILLER; with the flags for their ways.
const EXACT: [(&str, &str); 6] = [
    ("carddemo-accounts", ""),
    ("carddemo-transactions", ""),
    ("carddemo-transactions-ascii", "--sign ebcdic"),
    ("carddemo-xref-ascii", "--lrecl 36"),
    ("cobrix-nested-odo", ""),
    ("cobrix-accounts", ""),
];

/// Each case's folder, a copy of it with `book.cpy` and `data`, and its flags.
fn cases() -> Vec<(PathBuf, Folder, String)> {
    let corpus =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus")).unwrap();
    let load = |case: PathBuf| {
        let description: serde_json::Value =
            serde_json::from_slice(&fs::read(case.join("case.json")).ok()?).unwrap();
        let flags: Vec<_> = description["args"]
            .as_array()
            .unwrap()
            .iter()
            .map(|flag| flag.as_str().unwrap())
            .collect();
        let folder = Folder::new("");
        fs::copy(case.join("layout.cpy"), folder.path("book.cpy"))
            .and(fs::copy(case.join("data.bin"), folder.path("data")))
            .unwrap();
        Some((case, folder, flags.join(" ")))
    };
    let cases: Vec<_> = corpus.filter_map(|entry| load(entry.unwrap().path())).collect();
    assert!(cases.len() >= EXACT.len());
    cases
}

#[test]
#[ignore = "needs ../shared"]
fn each_file_comes_back_from_json_and_gets_no_diagnosis() {
    for (case, folder, flags) in cases() {
        let first = folder.run(&format!("convert book.cpy data -o data.jsonl {flags}"));
        // This file's FLOOR ends in low-values, and its case makes those null.
        let is_due = |line: &str| {
            let is_hint = line.contains("FLOOR") && line.contains("Try --lenient");
            let names_detect = line.starts_with("note: `cobol-layout detect ");
            // And this one has numbers in FILLER.
            let drops_filler = line.starts_with("warning: dropped: FILLER");
            (case.ends_with("cobrix-seven-segments") && (is_hint || names_detect))
                || (case.ends_with("cobrix-type-variety") && drops_filler)
        };
        assert!(
            first.status == 0
                && first.err.lines().all(|line| line.contains("became null") || is_due(line)),
            "{case:?}: {first:?}"
        );
        assert!(
            folder
                .run(&format!("check book.cpy data {flags}"))
                .err
                .lines()
                .all(|line| !line.contains("hint:") || is_due(line)),
            "{case:?}"
        );
        let exact = EXACT.iter().find(|(name, _)| case.ends_with(name));
        folder.write(
            "again",
            folder.encode(&format!("{flags} {}", exact.map_or("", |(_, flags)| flags))),
        );
        assert!(
            folder.run(&format!("convert book.cpy again {flags}")).out == folder.read("data.jsonl"),
            "{case:?}"
        );
        assert!(exact.is_none() || folder.read("again") == folder.read("data"), "{case:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn each_file_comes_back_from_another_code_page_or_is_refused_for_a_reason() {
    let refusals = [
        ("carddemo-transactions-ascii", "(ebcdic, for braces"),
        ("cobrix-accounts", "--when"),
        ("cobrix-type-variety", "FILLER: BYTES"),
    ];
    for (case, folder, flags) in cases() {
        folder.run(&format!("check book.cpy data {flags} --save old.toml"));
        let there =
            folder.run(&format!("rewrite book.cpy data {flags} --set encoding=cp273 -o there"));
        if let Some((_, advice)) = refusals.iter().find(|(name, _)| case.ends_with(name)) {
            assert!(there.status == 1 && there.err.contains(advice), "{case:?}: {there:?}");
            assert!(!folder.path("there").exists());
            continue;
        }
        assert_eq!(there.status, 0, "{case:?}: {there:?}");
        let back =
            folder.run(&format!("rewrite book.cpy there {flags} --encoding cp273 --into old.toml"));
        assert!(back.out == folder.read("data"), "{case:?}: {}", back.err);
    }
}
