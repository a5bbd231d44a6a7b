//! Borrowed text in a record's own encoding.

use super::Charset;
use super::encoding::{Encoding, SHIFT_IN, SHIFT_OUT};
use crate::vector::word;
use core::cmp::Ordering;
use core::fmt::{self, Write};
use core::hash::{Hash, Hasher};

/// A text field, borrowed from its record and decoded only when used.
///
/// Trailing spaces and low-values do not count, except in a VARCHAR. Bytes that have no character show as U+FFFD.
/// Two texts of one code page order by their bytes, with the shorter padded with spaces, so EBCDIC
/// keys sort as they do on the mainframe. Texts of two code pages compare by their characters, in EBCDIC's order if
/// either is EBCDIC.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    padded: &'a [u8],
    charset: Charset,
    /// It has a length of its own, and so no padding.
    is_exact: bool,
}

impl<'a> Text<'a> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn new(padded: &'a [u8], charset: Charset) -> Self {
        Self { padded, charset, is_exact: false }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn exact(bytes: &'a [u8], charset: Charset) -> Self {
        Self { padded: bytes, charset, is_exact: true }
    }

    /// The encoded bytes, without trailing spaces and low-values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_bytes(self) -> &'a [u8] {
        let mut bytes = self.padded;
        match *self.charset.space() {
            _ if self.is_exact => {}
            [space] => bytes = &bytes[..unpadded_len(bytes, space)],
            [first, second, ..] => {
                while let Some(rest) =
                    bytes.strip_suffix(&[first, second]).or(bytes.strip_suffix(&[0, 0]))
                {
                    bytes = rest;
                }
            }
            [] => {}
        }
        bytes
    }

    /// Whether the field holds only spaces and low-values.
    pub fn is_empty(self) -> bool {
        self.as_bytes().is_empty()
    }

    /// Whether every byte stands for a character.
    pub fn is_valid(self) -> bool {
        self.each_char(|_| {})
    }

    /// The characters, without trailing spaces and low-values. It gives what `Display` does, and is quicker.
    #[cfg(feature = "std")]
    #[allow(clippy::inherent_to_string_shadow_display, reason = "both give the same")]
    #[inline]
    pub fn to_string(self) -> std::string::String {
        self.into()
    }

    /// Gives `take` the characters, in a loop for each kind of code page. Returns whether all were valid.
    #[doc(hidden)]
    #[inline(always)]
    pub fn each_char(self, mut take: impl FnMut(char)) -> bool {
        let (bytes, mut is_valid) = (self.as_bytes(), true);
        let mut give = |character: Option<char>| {
            is_valid &= character.is_some();
            take(character.unwrap_or(char::REPLACEMENT_CHARACTER));
        };
        match self.charset {
            Charset::Page(encoding) if encoding.is_single_byte() => {
                let page = encoding.page();
                for &byte in bytes {
                    give(page.decode(byte));
                }
            }
            Charset::Page(encoding) if encoding.is_ebcdic() => {
                let (page, mut rest, mut shifted) = (encoding.page(), bytes, false);
                while let [byte, after @ ..] = rest {
                    rest = after;
                    match (*byte, after) {
                        (SHIFT_OUT | SHIFT_IN, _) => shifted = *byte == SHIFT_OUT,
                        _ if !shifted => give(page.decode(*byte)),
                        (first, [second, after @ ..]) => {
                            give(encoding.decode_double([first, *second]));
                            rest = after;
                        }
                        (_, []) => give(None),
                    }
                }
            }
            Charset::Utf16Be | Charset::Utf16Le if bytes.len().is_multiple_of(2) => {
                let is_big = self.charset == Charset::Utf16Be;
                let units = bytes.as_chunks().0.iter().map(|&pair| {
                    if is_big { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) }
                });
                for character in char::decode_utf16(units) {
                    give(character.ok());
                }
            }
            _ => Decoder { bytes, charset: self.charset, shifted: false }.for_each(give),
        }
        is_valid
    }

    /// Appends the characters, and returns whether all were valid.
    #[cfg(feature = "std")]
    #[doc(hidden)]
    #[inline]
    pub fn push_to(self, text: &mut std::string::String) -> bool {
        if self.charset == Charset::Page(Encoding::Utf8)
            && let Ok(valid) = str::from_utf8(self.as_bytes())
        {
            text.push_str(valid);
            return true;
        }
        self.each_char(|character| text.push(character))
    }

    /// `None` if some bytes stand for no character.
    #[cfg(feature = "std")]
    #[doc(hidden)]
    #[inline]
    pub fn to_valid_string(self) -> Option<std::string::String> {
        let bytes = self.as_bytes();
        let mut room = std::vec::Vec::new();
        if let Some(ascii) = self.as_ascii(bytes.len()) {
            room = ascii.collect();
            match std::string::String::from_utf8(room) {
                Ok(mut text) => {
                    text.truncate(bytes.len());
                    return Some(text);
                }
                Err(not_ascii) => room = not_ascii.into_bytes(),
            }
        }
        room.clear();
        let mut text = std::string::String::from_utf8(room).ok()?;
        text.reserve(bytes.len() + bytes.len() / 2);
        Self::exact(bytes, self.charset).push_to(&mut text).then_some(text)
    }

    /// The first `len` characters and some of their padding, with FF for any that is not ASCII. A loop over whole
    /// blocks has the same length for most values, and so is quicker than one that stops at the last character.
    #[inline(always)]
    fn as_ascii(self, len: usize) -> Option<impl ExactSizeIterator<Item = u8>> {
        let Charset::Page(encoding) = self.charset else { return None };
        let (page, blocks) =
            (encoding.page(), &self.padded[..self.padded.len().min(len.next_multiple_of(BLOCK))]);
        encoding.is_single_byte().then(|| blocks.iter().map(|&byte| page.ascii(byte)))
    }

    /// The characters in UTF-8, if they are valid and there is certain to be room.
    #[doc(hidden)]
    #[inline]
    pub fn write_to(self, room: &mut [u8]) -> Option<&str> {
        let (text, mut len) = (Self::exact(self.as_bytes(), self.charset), 0);
        if let Some(ascii) = self.as_ascii(text.padded.len()) {
            let blocks = room.get_mut(..ascii.len())?;
            blocks.iter_mut().zip(ascii).for_each(|(byte, ascii)| *byte = ascii);
            if blocks.is_ascii() {
                let len = blocks.len();
                return str::from_utf8(&room[..len]).ok()?.get(..text.padded.len());
            }
        }
        let is_valid = 3 * text.padded.len() <= room.len()
            && text.each_char(|character| len += character.encode_utf8(&mut room[len..]).len());
        is_valid.then(|| str::from_utf8(&room[..len]).ok())?
    }

    /// The characters.
    pub fn chars(self) -> impl Iterator<Item = char> + 'a {
        self.decode().map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    #[doc(hidden)]
    pub fn padded_chars(self) -> impl Iterator<Item = char> + Clone + 'a {
        self.decode_padded().map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    #[doc(hidden)]
    pub fn decode_padded(self) -> impl Iterator<Item = Option<char>> + Clone + 'a {
        Decoder { bytes: self.padded, charset: self.charset, shifted: false }
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn padded_bytes(self) -> &'a [u8] {
        self.padded
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn charset(self) -> Charset {
        self.charset
    }

    /// With only its trailing spaces taken for padding.
    #[doc(hidden)]
    #[must_use]
    pub fn with_low_values(self) -> Self {
        let mut bytes = self.padded;
        let space = self.charset.space();
        while let Some((rest, last)) = bytes.split_at_checked(bytes.len().wrapping_sub(space.len()))
            && last.iter().eq(space)
        {
            bytes = rest;
        }
        Self::exact(bytes, self.charset)
    }

    #[doc(hidden)]
    pub fn is_exact(self) -> bool {
        self.is_exact
    }

    /// The characters, with `None` for bytes that have none.
    #[doc(hidden)]
    pub fn decode(self) -> impl Iterator<Item = Option<char>> + 'a {
        Decoder { bytes: self.as_bytes(), charset: self.charset, shifted: false }
    }
}

/// How many bytes are taken at a time, with no branch among them.
const BLOCK: usize = 32;

/// The length without trailing spaces and low-values. A space has one bit, in EBCDIC as in ASCII.
#[inline(always)]
fn unpadded_len(mut bytes: &[u8], space: u8) -> usize {
    loop {
        let (before, block) = bytes.split_at(bytes.len().saturating_sub(BLOCK));
        let mut len = 0;
        for index in (0..BLOCK / 8).rev() {
            let content = word::load_from_end(block, index) & !word::splat(space, 8);
            let end = bytes.len().wrapping_sub(8 * index + content.trailing_zeros() as usize / 8);
            len = core::hint::select_unpredictable(content == 0, len, end);
        }
        if before.is_empty() || len > 0 {
            return len;
        }
        bytes = before;
    }
}

#[derive(Clone)]
struct Decoder<'a> {
    bytes: &'a [u8],
    charset: Charset,
    shifted: bool,
}

impl Decoder<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let taken = self.bytes.first_chunk().copied();
        self.bytes = self.bytes.get(N..).unwrap_or_default();
        taken
    }

    fn utf8(&mut self) -> Option<char> {
        let chunk = self.bytes[..self.bytes.len().min(4)].utf8_chunks().next()?;
        let character = chunk.valid().chars().next();
        self.bytes = &self.bytes[character.map_or(chunk.invalid().len(), char::len_utf8)..];
        character
    }

    fn utf16(&mut self, unit: fn([u8; 2]) -> u16) -> Option<char> {
        let first = unit(self.take()?);
        let second = self.bytes.first_chunk().copied().map(unit);
        let character = char::decode_utf16([first].into_iter().chain(second)).next()?.ok()?;
        self.bytes = &self.bytes[2 * (character.len_utf16() - 1)..];
        Some(character)
    }
}

impl Iterator for Decoder<'_> {
    type Item = Option<char>;

    #[inline]
    fn next(&mut self) -> Option<Option<char>> {
        if matches!(self.charset, Charset::Page(encoding) if encoding.page().is_mixed()) {
            while let [shift @ (SHIFT_OUT | SHIFT_IN), rest @ ..] = self.bytes {
                (self.shifted, self.bytes) = (*shift == SHIFT_OUT, rest);
            }
        }
        if self.bytes.is_empty() {
            return None;
        }
        Some(match self.charset {
            Charset::Page(Encoding::Utf8) => self.utf8(),
            Charset::Page(encoding)
                if encoding.is_shift_jis()
                    && matches!(self.bytes[0], 0x81..=0x9F | 0xE0..=0xFC) =>
            {
                self.take().and_then(|code| encoding.decode_double(code))
            }
            Charset::DoubleByte(encoding)
                if encoding.is_shift_jis() && self.bytes.starts_with(b"  ") =>
            {
                self.take::<2>().map(|_| ' ')
            }
            Charset::Page(encoding) if !self.shifted => {
                self.take().and_then(|[byte]| encoding.page().decode(byte))
            }
            Charset::Page(encoding) | Charset::DoubleByte(encoding) => {
                self.take().and_then(|code| encoding.decode_double(code))
            }
            Charset::Utf16Be => self.utf16(u16::from_be_bytes),
            Charset::Utf16Le => self.utf16(u16::from_le_bytes),
        })
    }
}

/// Honours width, alignment and precision, as `str` does.
impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(text) = self.write_to(&mut [0; 256]) {
            return f.pad(text);
        }
        let most = f.precision().unwrap_or(usize::MAX);
        let padding =
            f.width().map_or(0, |width| width.saturating_sub(self.chars().take(most).count()));
        let before = match f.align() {
            Some(fmt::Alignment::Right) => padding,
            Some(fmt::Alignment::Center) => padding / 2,
            _ => 0,
        };
        let [left, right] =
            [before, padding - before].map(|count| core::iter::repeat_n(f.fill(), count));
        for character in left.chain(self.chars().take(most)).chain(right) {
            f.write_char(character)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.chars() {
            match character {
                '\'' => f.write_char(character)?,
                _ => write!(f, "{}", character.escape_debug())?,
            }
        }
        f.write_char('"')
    }
}

impl PartialEq<str> for Text<'_> {
    fn eq(&self, other: &str) -> bool {
        let other = if self.is_exact { other } else { other.trim_end_matches([' ', '\0']) };
        self.decode().eq(other.chars().map(Some))
    }
}

macro_rules! compare_with_strings {
    ($($(#[$gate:meta])? $string:ty),*) => {$(
        $(#[$gate])?
        impl PartialEq<$string> for Text<'_> {
            fn eq(&self, other: &$string) -> bool {
                *self == **other
            }
        }

        $(#[$gate])?
        impl PartialEq<Text<'_>> for $string {
            fn eq(&self, other: &Text<'_>) -> bool {
                *other == **self
            }
        }
    )*};
}
compare_with_strings!(
    &str,
    #[cfg(feature = "std")]
    std::string::String
);

#[cfg(feature = "std")]
impl From<Text<'_>> for std::string::String {
    #[inline]
    fn from(text: Text<'_>) -> Self {
        text.to_valid_string().unwrap_or_else(|| text.chars().collect())
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        if self.charset == other.charset {
            self.as_bytes() == other.as_bytes()
        } else {
            self.is_valid() && self.decode().eq(other.decode())
        }
    }
}

impl Eq for Text<'_> {}

impl Hash for Text<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for character in self.chars() {
            character.hash(state);
        }
        state.write_u8(0xFF);
    }
}

impl PartialOrd for Text<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `A` is below `1` in EBCDIC and above it in ASCII, so no one order of characters can serve both.
/// Any two texts compare the same from either side, but among three of mixed code pages the order can go
/// round in a circle. So keep a sort, or the keys of a map, to one page.
impl Ord for Text<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.charset == other.charset {
            self.charset.compare(self.as_bytes(), other.as_bytes(), self.charset.space())
        } else {
            self.compare_across_pages(*other)
        }
    }
}

impl Text<'_> {
    #[cold]
    fn compare_across_pages(self, other: Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let ebcdic =
            [self.charset, other.charset].into_iter().filter_map(|charset| match charset {
                Charset::Page(encoding) if encoding.is_ebcdic() => Some(encoding),
                _ => None,
            });
        // Of two EBCDIC pages, the same one must decide whichever side it is on.
        let page = ebcdic.min().map(Encoding::page);
        // What the page lacks comes after all that it has, and bytes that are no character come last.
        let rank = |character: Option<char>| match character {
            Some(character) => page
                .and_then(|page| page.encode(character))
                .map_or(0x100 + u32::from(character), u32::from),
            None => u32::MAX,
        };
        let len = self.decode().count().max(other.decode().count());
        let ranks =
            |text: Self| text.decode().chain(core::iter::repeat(Some(' '))).take(len).map(rank);
        // HIGH-VALUES are the greatest in every page, whatever character their byte also is.
        let is_high =
            |text: Self| !text.padded.is_empty() && text.padded.iter().all(|&byte| byte == 0xFF);
        is_high(self)
            .cmp(&is_high(other))
            .then_with(|| ranks(self).cmp(ranks(other)))
            .then_with(|| self.charset.cmp(&other.charset))
    }
}
