//! A length, and a text of that length.

use super::Format;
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

impl Varchar {
    /// The bytes of the text, within `bytes` that need be no longer than it.
    pub fn text_bytes<'a>(&self, bytes: &'a [u8]) -> Result<&'a [u8], Fault> {
        let (length, room) =
            bytes.split_at_checked(self.length_len.into()).ok_or(Fault::BadTextLength)?;
        let count = self.length.read_number(length).ok().filter(|count| !count.negative);
        let len = count.and_then(|count| {
            usize::try_from(count.magnitude).ok()?.checked_mul(self.charset.space().len())
        });
        len.and_then(|len| room.get(..len)).ok_or(Fault::BadTextLength)
    }

    pub fn read<'a>(&self, bytes: &'a [u8]) -> Result<Text<'a>, Fault> {
        self.text_bytes(bytes).map(|text| Text::exact(text, self.charset))
    }

    /// Trailing spaces count. What does not fit is an error, or if it `truncates` is cut as MOVE would.
    pub fn store(&self, bytes: &mut [u8], text: &str, truncates: bool) -> Result<(), Fault> {
        let (format, (length, room)) =
            (TextFormat::plain(self.charset), bytes.split_at_mut(self.length_len.into()));
        let (count, len) = format.fitting(text.chars(), room.len());
        if let Some(missing) =
            text.chars().find(|&character| !truncates && !format.can_encode(character))
        {
            return Err(Fault::Unmappable(missing));
        }
        if !truncates && count < text.chars().count() {
            return Err(Fault::TextTooLong);
        }
        self.length
            .try_set_number(length, Number::new((len / self.charset.space().len()) as i128, 0))?;
        format.set(room, text);
        Ok(())
    }
}
