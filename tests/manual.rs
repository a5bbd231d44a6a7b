//! Runs the examples on the manual's pages that need more than `cobol-layout`. That crate runs the others.

#[cfg(doctest)]
#[doc = include_str!("../docs/command.md")]
struct Command;

#[cfg(doctest)]
#[doc = include_str!("../docs/changes.md")]
struct Changes;
