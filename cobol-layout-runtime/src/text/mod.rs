//! Text: code pages, reading characters from a field, and storing them in one.

#[allow(missing_docs, reason = "internal")]
mod charset;
#[allow(missing_docs, reason = "internal")]
mod encoding;
#[allow(missing_docs, reason = "internal")]
mod glyphs;
#[allow(missing_docs, reason = "internal")]
mod store;
mod view;

pub use charset::Charset;
pub use encoding::{Encoding, Page};
pub use glyphs::Glyphs;
pub use store::{TextFormat, repeat};
pub use view::Text;
