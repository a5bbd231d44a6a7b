//! Text: code pages, reading characters from a field, and storing them in one.

mod argument;
#[allow(missing_docs, reason = "internal")]
mod charset;
#[allow(missing_docs, reason = "internal")]
mod encoding;
#[allow(missing_docs, reason = "internal")]
mod glyphs;
mod inspect;
#[allow(missing_docs, reason = "internal")]
mod store;
#[allow(missing_docs, reason = "internal")]
mod transfer;
mod view;

pub use argument::{AnyText, IntoText};
pub use charset::Charset;
pub use encoding::{Encoding, Page};
pub use glyphs::Glyphs;
pub use store::{TextFormat, repeat};
pub use transfer::copy_aligned;
pub use view::Text;
