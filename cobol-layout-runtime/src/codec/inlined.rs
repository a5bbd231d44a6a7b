//! Which codecs a call site takes a copy of: a bit for each.
//!
//! A field's own copy of its codec folds down to a few instructions. But a `match` on a constant format is folded only
//! after every arm has been inlined, which costs half a second of a release build for each field. So a method that ends
//! in `inline` takes these bits as a constant, and rustc drops the other arms at once. A format that is left out goes
//! by one shared copy, so the bits never change a result.

use super::Format;

pub type Codecs = u16;

pub const NONE: Codecs = 0;
pub const TEXT: Codecs = 1;
pub const ZONED: Codecs = 1 << 1;
pub const PACKED: Codecs = 1 << 2;
pub const UNPACKED: Codecs = 1 << 3;
pub const BINARY: Codecs = 1 << 4;
pub const EDITED: Codecs = 1 << 5;
pub const FLOAT: Codecs = 1 << 6;
pub const EXTERNAL_FLOAT: Codecs = 1 << 7;
pub const DATE: Codecs = 1 << 8;
pub const VARCHAR: Codecs = 1 << 9;
pub const ALL: Codecs = Codecs::MAX;

/// What nearly every count, length and date is stored in.
pub const USUAL: Codecs = TEXT | ZONED | PACKED | BINARY;

pub const fn has(all: Codecs, wanted: Codecs) -> bool {
    all & wanted != 0
}

/// Those that a format needs.
pub fn of(format: &Format) -> Codecs {
    match format {
        Format::Text(_) => TEXT,
        Format::Zoned(_) => ZONED,
        Format::Packed(_) => PACKED,
        Format::Unpacked(_) => UNPACKED,
        Format::Binary(_) => BINARY,
        Format::Edited(_) => EDITED,
        Format::Float(_) => FLOAT,
        Format::ExternalFloat(_) => EXTERNAL_FLOAT,
        Format::Bytes => NONE,
        Format::Date(date) => DATE | of(date.carrier),
        Format::Varchar(_) => VARCHAR,
    }
}
