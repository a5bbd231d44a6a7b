//! Each kind of job, run as a program would run it.

use cobol_layout_test_support as support;

mod changes;
mod convert;
mod diffs;
mod filters;
mod hex_floats;
mod importing;
mod limits;
mod rewriting;
mod shapes;
