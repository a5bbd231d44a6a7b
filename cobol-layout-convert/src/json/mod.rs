//! JSON Lines, in both directions.

mod encode;
mod image;
mod lines;
mod print;
mod scanner;
mod shape;
mod store;

pub(crate) use lines::encode;
pub use print::quoted;
pub(crate) use print::{FLAVOUR, JsonLines};
