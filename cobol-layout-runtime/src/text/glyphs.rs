//! The characters that numbers are spelt with.

use super::{Charset, Encoding};

/// Digits and editing characters are the same in every EBCDIC page, and in every ASCII one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Glyphs {
    Ebcdic,
    Ascii,
    Utf16Be,
    Utf16Le,
}

impl Glyphs {
    /// Bytes for each character.
    #[inline(always)]
    pub fn width(self) -> usize {
        if matches!(self, Self::Ebcdic | Self::Ascii) { 1 } else { 2 }
    }

    #[inline]
    pub fn charset(self, encoding: Encoding) -> Charset {
        match self {
            Self::Ebcdic | Self::Ascii => Charset::Page(encoding),
            Self::Utf16Be => Charset::Utf16Be,
            Self::Utf16Le => Charset::Utf16Le,
        }
    }

    /// The digit 0, in one byte.
    #[inline(always)]
    pub fn zero(self) -> u8 {
        if self == Self::Ebcdic { 0xF0 } else { b'0' }
    }

    #[inline]
    pub fn space(self) -> &'static [u8] {
        self.charset(if self == Self::Ebcdic { Encoding::Cp037 } else { Encoding::Ascii }).space()
    }

    /// The code unit of an ASCII character.
    #[inline]
    pub fn unit(self, ascii: u8) -> u16 {
        match self {
            Self::Ebcdic => Encoding::Cp037.page().encode(ascii.into()).unwrap_or(0).into(),
            _ => ascii.into(),
        }
    }

    /// The ASCII character of a code unit, or NUL.
    #[inline(always)]
    pub fn ascii(self, unit: u16) -> u8 {
        let ascii = if self == Self::Ebcdic {
            Encoding::Cp037.page().ascii(unit as u8).into()
        } else {
            unit
        };
        if ascii < 0x80 { ascii as u8 } else { 0 }
    }

    pub fn units(self, bytes: &[u8]) -> impl Iterator<Item = u16> {
        bytes.chunks_exact(self.width()).map(move |chunk| match *chunk {
            [low, high] if self == Self::Utf16Le => u16::from_le_bytes([low, high]),
            [high, low] => u16::from_be_bytes([high, low]),
            _ => chunk[0].into(),
        })
    }

    /// A byte for each character, with 0 for one that needs more.
    pub fn narrow<'a>(self, bytes: &[u8], room: &'a mut [u8]) -> &'a mut [u8] {
        let characters = &mut room[..bytes.len() / self.width()];
        for (character, unit) in characters.iter_mut().zip(self.units(bytes)) {
            *character = u8::try_from(unit).unwrap_or(0);
        }
        characters
    }

    pub fn write(self, bytes: &mut [u8], units: impl Iterator<Item = u16>) {
        for (chunk, unit) in bytes.chunks_exact_mut(self.width()).zip(units) {
            match self {
                Self::Ebcdic | Self::Ascii => chunk[0] = unit as u8,
                Self::Utf16Be => chunk.copy_from_slice(&unit.to_be_bytes()),
                Self::Utf16Le => chunk.copy_from_slice(&unit.to_le_bytes()),
            }
        }
    }
}
