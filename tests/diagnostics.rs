//! Compile errors, as a newcomer sees them. After a change of wording or of compiler, run with
//! `TRYBUILD=overwrite`, and read every message that changes.

/// rustc's own words are part of the snapshots, so they hold only for this version.
const SNAPSHOT_COMPILER: &str = "rustc 1.95.";

#[test]
#[ignore = "builds the library once more"]
fn bad_copybooks_and_bad_uses_are_explained() {
    let version = std::process::Command::new("rustc").arg("--version").output().unwrap().stdout;
    if !version.starts_with(SNAPSHOT_COMPILER.as_bytes()) {
        return eprintln!("skipped: the snapshots are for {SNAPSHOT_COMPILER}x");
    }
    let cases = trybuild::TestCases::new();
    cases.compile_fail("ui/*.rs");
    // With a case that passes, each is built, and not only checked.
    cases.pass("ui/built/nothing.rs");
    cases.compile_fail("ui/built/view_*.rs");
}
