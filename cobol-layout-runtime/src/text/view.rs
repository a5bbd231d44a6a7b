//! Borrowed text in a record's own encoding.

use super::Charset;
use super::encoding::{Encoding, SHIFT_IN, SHIFT_OUT};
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
    pub fn exact(bytes: &'a [u8], charset: Charset) -> Self {
        Self { padded: bytes, charset, is_exact: true }
    }

    /// The encoded bytes, without trailing spaces and low-values.
    pub fn as_bytes(self) -> &'a [u8] {
        let mut bytes = self.padded;
        match *self.charset.space() {
            _ if self.is_exact => {}
            [space] => {
                let last = bytes.iter().rposition(|&byte| byte != space && byte != 0);
                bytes = &bytes[..last.map_or(0, |last| last + 1)];
            }
            ref space => {
                while let Some(rest) = bytes.strip_suffix(space).or(bytes.strip_suffix(&[0, 0])) {
                    bytes = rest;
                }
            }
        }
        bytes
    }

    /// Whether the field holds only spaces and low-values.
    pub fn is_empty(self) -> bool {
        self.as_bytes().is_empty()
    }

    /// Whether every byte stands for a character.
    pub fn is_valid(self) -> bool {
        self.decode().all(|character| character.is_some())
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
        while let Some(rest) = bytes.strip_suffix(self.charset.space()) {
            bytes = rest;
        }
        Self::exact(bytes, self.charset)
    }

    #[doc(hidden)]
    pub fn is_exact(self) -> bool {
        self.is_exact
    }

    /// The usual case, at a byte for each look-up.
    #[cfg(feature = "std")]
    #[doc(hidden)]
    pub fn to_ascii(self) -> Option<std::string::String> {
        let Charset::Page(encoding) = self.charset else { return None };
        let page = Some(encoding.page()).filter(|page| !page.is_mixed())?;
        std::string::String::from_utf8(
            self.as_bytes().iter().map(|&byte| page.ascii(byte)).collect(),
        )
        .ok()
    }

    /// The characters, with `None` for bytes that have none.
    #[doc(hidden)]
    pub fn decode(self) -> impl Iterator<Item = Option<char>> + 'a {
        Decoder { bytes: self.as_bytes(), charset: self.charset, shifted: false }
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
                self.take().and_then(|code| encoding.page().decode_double(code))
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
                self.take().and_then(|code| encoding.page().decode_double(code))
            }
            Charset::Utf16Be => self.utf16(u16::from_be_bytes),
            Charset::Utf16Le => self.utf16(u16::from_le_bytes),
        })
    }
}

/// Honours width, alignment and precision, as `str` does.
impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
    fn from(text: Text<'_>) -> Self {
        text.to_ascii().unwrap_or_else(|| text.chars().collect())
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
