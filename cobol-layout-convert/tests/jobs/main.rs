//! Each kind of job, run as a program would run it.

use cobol_layout_test_support as support;

mod any_input;
mod changes;
mod convert;
mod diffs;
mod faults;
mod filters;
mod framings;
mod hex_floats;
mod importing;
mod limits;
mod predicates;
mod programs;
mod rewriting;
mod rm_cobol;
mod rules;
mod settings;
mod shapes;
mod upgrading;
