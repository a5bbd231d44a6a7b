//! The double-byte half of a code page.

use super::Encoding;

/// A code of two bytes, and its character in three.
type Pair = [u8; 5];

fn character_of(&[_, _, plane, high, low]: &Pair) -> u32 {
    u32::from_be_bytes([0, plane, high, low])
}

impl Encoding {
    #[inline]
    pub fn decode_double(self, code: [u8; 2]) -> Option<char> {
        #[cfg(all(feature = "dbcs", feature = "std"))]
        if let unit @ 1.. = index::of(self).units[usize::from(u16::from_be_bytes(code))] {
            return char::from_u32(unit.into());
        }
        let (by_code, _) = self.pairs()?;
        let found = by_code.binary_search_by_key(&code, |pair| [pair[0], pair[1]]).ok()?;
        char::from_u32(character_of(&by_code[found]))
    }

    #[inline]
    pub fn encode_double(self, character: char) -> Option<[u8; 2]> {
        let (_, by_character) = self.pairs()?;
        #[cfg(all(feature = "dbcs", feature = "std"))]
        if let Some(&code @ 1..) = index::of(self).codes.get(character as usize) {
            return Some(code.to_be_bytes());
        }
        let found = by_character.binary_search_by_key(&character.into(), character_of).ok()?;
        by_character[found].first_chunk().copied()
    }

    /// In the order of their codes, and in that of their characters.
    #[inline]
    fn pairs(self) -> Option<(&'static [Pair], &'static [Pair])> {
        let (count, pairs) = self.page().double_byte.split_first_chunk()?;
        pairs.as_chunks().0.split_at_checked(u32::from_be_bytes(*count) as usize)
    }
}

/// A search takes fourteen steps, so a page that is in use gets 256 KiB of tables. They have the characters up to
/// U+FFFF, and 0 for any other.
#[cfg(all(feature = "dbcs", feature = "std"))]
mod index {
    use super::{Encoding, character_of};
    use std::sync::OnceLock;
    use std::vec::Vec;

    pub struct Index {
        pub units: Vec<u16>,
        pub codes: Vec<u16>,
    }

    #[inline]
    pub fn of(encoding: Encoding) -> &'static Index {
        static ALL: [OnceLock<Index>; Encoding::ALL.len()] =
            [const { OnceLock::new() }; Encoding::ALL.len()];
        ALL[encoding as usize].get_or_init(|| make(encoding))
    }

    fn make(encoding: Encoding) -> Index {
        let (by_code, by_character) = encoding.pairs().unwrap_or_default();
        let short = |pair: &super::Pair| {
            Some((u16::from_be_bytes([pair[0], pair[1]]), u16::try_from(character_of(pair)).ok()?))
        };
        let mut index = Index { units: std::vec![0; 1 << 16], codes: std::vec![0; 1 << 16] };
        for (code, unit) in by_code.iter().filter_map(short) {
            index.units[usize::from(code)] = unit;
        }
        for (code, unit) in by_character.iter().filter_map(short) {
            index.codes[usize::from(unit)] = code;
        }
        index
    }
}
