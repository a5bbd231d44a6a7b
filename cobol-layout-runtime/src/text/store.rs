//! Storing text: alignment, padding, editing and encoding.

use super::Charset;
use super::encoding::{Encoding, SHIFT_IN, SHIFT_OUT};
use crate::error::Fault;
use crate::vector::store_ascii;

/// SUB in EBCDIC, and `?` in ASCII.
const SUBSTITUTE: u8 = 0x3F;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextFormat {
    pub charset: Charset,
    pub justified: bool,
    /// `PIC U(n)` holds n characters in 4n bytes.
    pub counts_characters: bool,
    /// For an edited picture, each position's inserted character, or `X`.
    pub insertions: &'static [u8],
}

/// One encoded character.
#[derive(Clone, Copy)]
struct Code {
    bytes: [u8; 4],
    len: usize,
    /// It must stand between shift-out and shift-in.
    shifted: bool,
}

impl Code {
    #[inline(always)]
    fn new(source: &[u8], shifted: bool) -> Self {
        let mut bytes = [0; 4];
        bytes[..source.len()].copy_from_slice(source);
        Self { bytes, len: source.len(), shifted }
    }
}

impl TextFormat {
    pub const fn plain(charset: Charset) -> Self {
        Self { charset, justified: false, counts_characters: false, insertions: &[] }
    }

    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        !self.justified && !self.counts_characters && self.insertions.is_empty()
    }

    /// MOVE: cuts between characters, and substitutes those that the encoding lacks.
    #[inline(always)]
    pub fn set(&self, bytes: &mut [u8], text: &str) {
        if !self.is_plain() || self.store_whole(bytes, text).is_none() {
            self.set_any(bytes, text);
        }
    }

    /// Stores all of `text`, or nothing. For an edited picture, `text` must be edited already.
    #[inline(always)]
    pub fn try_set(&self, bytes: &mut [u8], text: &str) -> Result<(), Fault> {
        if self.is_plain() && self.store_whole(bytes, text).is_some() {
            Ok(())
        } else {
            self.try_set_any(bytes, text)
        }
    }

    /// The same, for text that is known to be ASCII.
    #[inline(always)]
    pub fn try_set_ascii(&self, bytes: &mut [u8], text: &[u8]) -> Result<(), Fault> {
        if self.store_ascii(bytes, text) {
            Ok(())
        } else {
            self.try_set_any(bytes, str::from_utf8(text).unwrap_or_default())
        }
    }

    /// Stores and pads all of `text` at the left, and gives its length. If a character is missing or has no room,
    /// nothing is stored.
    #[inline(always)]
    pub fn store_whole(&self, bytes: &mut [u8], text: &str) -> Option<usize> {
        if self.store_ascii(bytes, text.as_bytes()) {
            Some(text.len())
        } else {
            self.store_characters(bytes, text)
        }
    }

    #[inline]
    fn store_characters(&self, bytes: &mut [u8], text: &str) -> Option<usize> {
        // A short field is made apart. A long one is tried first, which takes a second pass and no memory.
        let (mut scratch, room) = ([0; 128], bytes.len());
        if room <= scratch.len() {
            repeat(&mut scratch, self.charset.space());
            let len = self.encode_all(text, room, |at, byte| scratch[at % 128] = byte)?;
            bytes.copy_from_slice(&scratch[..room]);
            return Some(len);
        }
        self.encode_all(text, room, |_, _| {})?;
        let len = self.encode_all(text, room, |at, byte| bytes[at] = byte)?;
        repeat(&mut bytes[len..], self.charset.space());
        Some(len)
    }

    /// Gives `put` each byte with its position, and returns their number if all is well and they fit the `room`.
    #[inline(always)]
    fn encode_all(&self, text: &str, room: usize, mut put: impl FnMut(usize, u8)) -> Option<usize> {
        let mut len = 0;
        let mut push = |byte: u8| {
            put(len, byte);
            len += 1;
        };
        match self.charset {
            Charset::Page(encoding) if encoding.is_single_byte() => {
                let page = encoding.page();
                for character in text.chars() {
                    push(page.encode(character)?);
                }
            }
            Charset::Page(Encoding::Utf8) => text.bytes().for_each(push),
            Charset::Utf16Be | Charset::Utf16Le => {
                for unit in text.encode_utf16() {
                    let [first, second] = if self.charset == Charset::Utf16Be {
                        unit.to_be_bytes()
                    } else {
                        unit.to_le_bytes()
                    };
                    push(first);
                    push(second);
                }
            }
            Charset::Page(_) | Charset::DoubleByte(_) => {
                let mut shifted = false;
                for character in text.chars() {
                    let code = self.encode(character)?;
                    if code.shifted != core::mem::replace(&mut shifted, code.shifted) {
                        push(if shifted { SHIFT_OUT } else { SHIFT_IN });
                    }
                    push(code.bytes[0]);
                    if code.len == 2 {
                        push(code.bytes[1]);
                    }
                }
                if shifted {
                    push(SHIFT_IN);
                }
            }
        }
        (len <= room).then_some(len)
    }

    /// Why `text` is not stored whole.
    #[cold]
    pub fn misfit(&self, text: &str) -> Fault {
        text.chars()
            .find(|&character| !self.can_encode(character))
            .map_or(Fault::TextTooLong, Fault::Unmappable)
    }

    /// The usual case: ASCII that fits a plain field.
    #[inline(always)]
    fn store_ascii(&self, bytes: &mut [u8], text: &[u8]) -> bool {
        let Charset::Page(encoding) = self.charset else { return false };

        match encoding.page().ascii_table() {
            Some(table) if self.is_plain() && text.len() <= bytes.len() => {
                store_ascii(table, bytes, text)
            }
            _ => false,
        }
    }

    fn set_any(&self, bytes: &mut [u8], text: &str) {
        self.set_characters(bytes, self.without_surplus(text, bytes.len()));
    }

    /// If the item is JUSTIFIED, all of `characters` must fit.
    pub(super) fn set_characters(
        &self,
        bytes: &mut [u8],
        mut characters: impl Iterator<Item = char> + Clone,
    ) {
        if self.insertions.is_empty() {
            return self.align(bytes, characters);
        }
        let edit = |&symbol: &u8| {
            if symbol == b'X' { characters.next().unwrap_or(' ') } else { symbol.into() }
        };
        self.write(bytes, self.insertions.iter().map(edit));
    }

    fn try_set_any(&self, bytes: &mut [u8], text: &str) -> Result<(), Fault> {
        let kept = text.trim_end_matches(' ');
        if let Some(missing) = kept.chars().find(|&character| !self.can_encode(character)) {
            return Err(Fault::Unmappable(missing));
        }
        if self.fitting(kept.chars(), bytes.len()).0 < kept.chars().count() {
            return Err(Fault::TextTooLong);
        }
        if !kept.is_empty() && !self.is_edited(kept) {
            return Err(Fault::NotEdited);
        }
        // The sender's trailing spaces count for JUSTIFIED, as long as they push nothing out.
        let all_fits = self.fitting(text.chars(), bytes.len()).0 == text.chars().count();
        self.align(bytes, if all_fits { text } else { kept }.chars());
        Ok(())
    }

    pub fn can_encode(&self, character: char) -> bool {
        self.encode(character).is_some()
    }

    /// Whether `text` has the picture's inserted characters in their places.
    pub fn is_edited(&self, text: &str) -> bool {
        let mut pairs = self.insertions.iter().zip(text.chars().chain(core::iter::repeat(' ')));
        pairs.all(|(&symbol, character)| symbol == b'X' || character == symbol.into())
    }

    /// A JUSTIFIED item keeps the end of a text.
    fn without_surplus<'a>(
        &self,
        text: &'a str,
        room: usize,
    ) -> impl Iterator<Item = char> + Clone + 'a {
        let surplus = || text.chars().count() - self.fitting(text.chars().rev(), room).0;
        text.chars().skip(if self.justified { surplus() } else { 0 })
    }

    fn align(&self, bytes: &mut [u8], characters: impl Iterator<Item = char> + Clone) {
        if !self.justified {
            return self.write(bytes, characters);
        }
        let (count, len) = self.fitting(characters.clone(), bytes.len());
        let spaces = if self.counts_characters {
            bytes.len() / 4 - count
        } else {
            (bytes.len() - len) / self.charset.space().len()
        };
        self.write(bytes, core::iter::repeat_n(' ', spaces).chain(characters));
    }

    /// How many of `characters` fit in `room` bytes, and how many bytes they take.
    pub fn fitting(&self, characters: impl Iterator<Item = char>, room: usize) -> (usize, usize) {
        let (mut count, mut len, mut shifted) = (0, 0, false);
        for character in characters.take(self.most_characters(room)) {
            let code = self.encode_or_substitute(character);
            let needed = len + code.len + if code.shifted && !shifted { 2 } else { 0 };
            if needed > room {
                break;
            }
            (count, len, shifted) = (count + 1, needed, code.shifted);
        }
        (count, len)
    }

    fn most_characters(&self, room: usize) -> usize {
        if self.counts_characters { room / 4 } else { room }
    }

    fn write(&self, bytes: &mut [u8], characters: impl Iterator<Item = char>) {
        let (mut at, mut shifted) = (0, false);
        for character in characters.take(self.most_characters(bytes.len())) {
            let code = self.encode_or_substitute(character);
            let shifts = code.shifted != shifted;
            if at + usize::from(shifts) + code.len + usize::from(code.shifted) > bytes.len() {
                break;
            }
            if shifts {
                shifted = code.shifted;
                bytes[at] = if shifted { SHIFT_OUT } else { SHIFT_IN };
                at += 1;
            }
            bytes[at..at + code.len].copy_from_slice(&code.bytes[..code.len]);
            at += code.len;
        }
        if shifted {
            bytes[at] = SHIFT_IN;
            at += 1;
        }
        repeat(&mut bytes[at..], self.charset.space());
    }

    fn encode_or_substitute(&self, character: char) -> Code {
        self.encode(character).unwrap_or_else(|| match self.charset {
            // A full-width question mark.
            Charset::DoubleByte(encoding) if encoding.is_shift_jis() => {
                Code::new(&[0x81, 0x48], false)
            }
            Charset::DoubleByte(_) => Code::new(&[0xFE, 0xFE], false),
            _ => Code::new(&[SUBSTITUTE], false),
        })
    }

    #[inline(always)]
    fn encode(&self, character: char) -> Option<Code> {
        let utf16 = |unit: fn(u16) -> [u8; 2]| {
            let mut units = [0; 2];
            let len = character.encode_utf16(&mut units).len();
            Some(Code::new(units.map(unit)[..len].as_flattened(), false))
        };
        match self.charset {
            Charset::Page(Encoding::Utf8) => {
                Some(Code::new(character.encode_utf8(&mut [0; 4]).as_bytes(), false))
            }
            Charset::Page(encoding) => match encoding.page().encode(character) {
                Some(byte) => Some(Code::new(&[byte], false)),
                None => Some(Code::new(&encoding.encode_double(character)?, encoding.is_ebcdic())),
            },
            Charset::DoubleByte(_) if character == ' ' => {
                Some(Code::new(self.charset.space(), false))
            }
            Charset::DoubleByte(encoding) => {
                Some(Code::new(&encoding.encode_double(character)?, false))
            }
            Charset::Utf16Be => utf16(u16::to_be_bytes),
            Charset::Utf16Le => utf16(u16::to_le_bytes),
        }
    }
}

/// Fills `bytes` with copies of `pattern`.
#[inline(always)]
pub fn repeat(bytes: &mut [u8], pattern: &[u8]) {
    match pattern {
        [byte] => bytes.fill(*byte),
        [first, second] if bytes.len().is_multiple_of(2) => {
            bytes.as_chunks_mut().0.fill([*first, *second])
        }
        _ => {
            for (byte, next) in bytes.iter_mut().zip(pattern.iter().cycle()) {
                *byte = *next;
            }
        }
    }
}
