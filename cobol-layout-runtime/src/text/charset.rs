//! How bytes stand for characters: in a code page, or in UTF-16.

use super::Encoding;
use core::cmp::Ordering;

/// How a text field's bytes stand for characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Charset {
    Page(Encoding),
    /// The double-byte half of a page, with no shift bytes.
    DoubleByte(Encoding),
    Utf16Be,
    Utf16Le,
}

impl Charset {
    #[inline(always)]
    pub fn space(self) -> &'static [u8] {
        match self {
            Self::Page(encoding) if encoding.is_ebcdic() => &[0x40],
            Self::Page(_) => b" ",
            Self::DoubleByte(encoding) if encoding.is_ebcdic() => &[0x40, 0x40],
            Self::DoubleByte(_) => b"  ",
            Self::Utf16Be => &[0, b' '],
            Self::Utf16Le => &[b' ', 0],
        }
    }

    /// COBOL's comparison: by code units, once the shorter side is filled out with `pad`.
    #[inline]
    pub fn compare(self, left: &[u8], right: &[u8], pad: &[u8]) -> Ordering {
        // Little-endian units are compared from their second byte.
        let flip = usize::from(self == Self::Utf16Le);
        let byte = |bytes: &[u8], at: usize| match bytes.get(at) {
            Some(&byte) => byte,
            None => pad.get((at - bytes.len()) % pad.len().max(1)).copied().unwrap_or(0),
        };
        (0..left.len().max(right.len()))
            .map(|at| byte(left, at ^ flip).cmp(&byte(right, at ^ flip)))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}

impl Encoding {
    pub const fn charset(self) -> Charset {
        Charset::Page(self)
    }
}
