//! A program's storage and its statements, under IBM's rules. The expected values follow from the Language Reference.
//! `compiler/programs` compares random statements with GnuCOBOL's.

mod arithmetic;
mod forms;
mod ordinary;
mod statements;
mod storage;
mod text;

cobol_layout::copybook!(file = "copybooks/PORTED.cbl", storage = "Work");

/// The message of a statement that must fail, and change nothing.
fn refused<T: std::fmt::Debug>(
    w: &mut Work,
    statement: impl FnOnce(&mut Work) -> Result<T, cobol_layout::Error>,
) -> String {
    let before = *w;
    let error = statement(w).unwrap_err();
    assert_eq!(*w, before, "{error}");
    error.to_string()
}
