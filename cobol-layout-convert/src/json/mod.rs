//! JSON Lines, in both directions.

mod encode;
mod expanded;
mod family;
mod keys;
mod lines;
mod print;
mod records;
mod scanner;
mod store;
mod switches;

pub(crate) use lines::encode;
pub use print::quoted;
pub(crate) use print::{JsonLines, NEEDS, print_list};
