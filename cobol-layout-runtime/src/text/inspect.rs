//! Looking into a [`Text`]: its parts, its value, and its order against a literal.

use super::{Text, TextFormat};
use crate::error::{Error, Fault};
use core::cmp::Ordering;
use core::ops::RangeBounds;
use core::str::FromStr;

/// Room for COBOL's longest literal, of 160 characters, in any code page.
const BUFFER_LEN: usize = 640;

impl Text<'_> {
    /// Reference modification, from 0: `KEY(3:2)` is `substring(2..4)`. `None` if that is outside the field.
    ///
    /// As in COBOL, positions count bytes, or pairs of them in a national item, and trailing spaces are there.
    pub fn substring(self, positions: impl RangeBounds<usize>) -> Option<Self> {
        let (bytes, bounds) = (
            self.padded_bytes(),
            (positions.start_bound().cloned(), positions.end_bound().cloned()),
        );
        let part = if self.charset().space().len() == 1 {
            bytes.get(bounds)?
        } else {
            bytes.as_chunks::<2>().0.get(bounds)?.as_flattened()
        };
        Some(Self::new(part, self.charset()))
    }

    /// Whether the field starts with these characters. Its trailing spaces count.
    pub fn starts_with(self, prefix: &str) -> bool {
        self.decode_padded().take(prefix.chars().count()).eq(prefix.chars().map(Some))
    }

    /// As [`str::parse`], without the spaces at either end.
    ///
    /// # Errors
    /// If `T` refuses the text, or it is invalid or longer than 640 bytes.
    pub fn parse<T: FromStr>(self) -> Result<T, Error> {
        let (mut buffer, mut len) = ([0; BUFFER_LEN], 0);
        for character in self.decode() {
            let character = character.ok_or(Error::new(Fault::InvalidText))?;
            let room = buffer
                .get_mut(len..len + character.len_utf8())
                .ok_or(Error::new(Fault::TextTooLong))?;
            len += character.encode_utf8(room).len();
        }
        let parsed = core::str::from_utf8(&buffer[..len])
            .ok()
            .and_then(|text| text.trim_matches(' ').parse().ok());
        parsed.ok_or_else(|| Error::new(Fault::NotParsed).showing(self.as_bytes()))
    }
}

/// In the order of the text's code page, so under EBCDIC `"Z" < "1"`. There is no order against a
/// literal that the page cannot hold, or of more than 160 characters.
impl PartialOrd<str> for Text<'_> {
    fn partial_cmp(&self, literal: &str) -> Option<Ordering> {
        if *self == *literal {
            return Some(Ordering::Equal);
        }
        let (charset, mut buffer) = (self.charset(), [0; BUFFER_LEN]);
        let encoded = &mut buffer[..(4 * literal.len()).min(BUFFER_LEN)];
        TextFormat::plain(charset).try_set(encoded, literal).ok()?;
        // What `==` has told apart can differ only in its trailing spaces.
        let by_length = || self.chars().count().cmp(&literal.chars().count());
        Some(charset.compare(self.padded_bytes(), encoded, charset.space()).then_with(by_length))
    }
}

impl PartialOrd<&str> for Text<'_> {
    fn partial_cmp(&self, literal: &&str) -> Option<Ordering> {
        self.partial_cmp(*literal)
    }
}

impl PartialOrd<Text<'_>> for &str {
    fn partial_cmp(&self, text: &Text<'_>) -> Option<Ordering> {
        text.partial_cmp(self).map(Ordering::reverse)
    }
}
