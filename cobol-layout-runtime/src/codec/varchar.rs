//! A length, and a text of that length.

use super::Format;
use super::inlined::{BINARY, Codecs, ZONED};
use crate::error::Fault;
use crate::number::Number;
use crate::text::{Charset, Text, TextFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Varchar {
    /// A whole number, which counts bytes, or pairs of them in a double-byte text.
    pub length: &'static Format,
    pub length_len: u8,
    pub charset: Charset,
}

/// Of a length, as Db2 has it and as a text unload does.
const LENGTHS: Codecs = BINARY | ZONED;

impl Varchar {
    /// The bytes of the text, within `bytes` that need be no longer than it.
    #[inline(always)]
    pub fn text_bytes<'a>(&self, bytes: &'a [u8]) -> Result<&'a [u8], Fault> {
        let (length, room) =
            bytes.split_at_checked(self.length_len.into()).ok_or(Fault::BadTextLength)?;
        let count = self
            .length
            .read_units_inline::<LENGTHS>(length, 0)
            .ok()
            .and_then(|count| usize::try_from(count).ok());
        let len = count.and_then(|count| count.checked_mul(self.charset.space().len()));
        len.and_then(|len| room.get(..len)).ok_or(Fault::BadTextLength)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<'a>(&self, bytes: &'a [u8]) -> Result<Text<'a>, Fault> {
        self.text_bytes(bytes).map(|text| Text::exact(text, self.charset))
    }

    /// Stores all of `text`, or nothing. Trailing spaces count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_set(&self, bytes: &mut [u8], text: &str) -> Result<(), Fault> {
        let (format, (length, room)) =
            (TextFormat::plain(self.charset), bytes.split_at_mut(self.length_len.into()));
        let len = format.store_whole(room, text).ok_or_else(|| format.misfit(text))?;
        self.length.try_set_number_inline::<LENGTHS>(
            length,
            Number::new((len / self.charset.space().len()) as i128, 0),
        )
    }

    /// MOVE. It fails only if the length field cannot hold the length, which the parser has ruled out.
    #[inline(always)]
    pub fn set(&self, bytes: &mut [u8], text: &str) -> Result<(), Fault> {
        self.try_set(bytes, text).or_else(|_| self.set_cut(bytes, text))
    }

    /// As `try_set`, for another field's text without its padding.
    pub fn try_set_text(&self, bytes: &mut [u8], text: Text<'_>) -> Result<(), Fault> {
        let (text, room) = (
            Text::exact(text.as_bytes(), text.charset()),
            bytes.len() - usize::from(self.length_len),
        );
        TextFormat::plain(self.charset).check_whole(text, room)?;
        self.move_text(bytes, text)
    }

    /// As `set`, for the same.
    pub fn move_text(&self, bytes: &mut [u8], text: Text<'_>) -> Result<(), Fault> {
        let (format, text) =
            (TextFormat::plain(self.charset), Text::exact(text.as_bytes(), text.charset()));
        let (length, room) = bytes.split_at_mut(self.length_len.into());
        let units = format.moved_len(text, room.len()) / self.charset.space().len();
        self.length.try_set_number(length, Number::new(units as i128, 0))?;
        format.move_text(room, text);
        Ok(())
    }

    fn set_cut(&self, bytes: &mut [u8], text: &str) -> Result<(), Fault> {
        let format = TextFormat::plain(self.charset);
        let (length, room) = bytes.split_at_mut(self.length_len.into());
        let (_, len) = format.fitting(text.chars(), room.len());
        self.length
            .try_set_number(length, Number::new((len / self.charset.space().len()) as i128, 0))?;
        format.set(room, text);
        Ok(())
    }
}
