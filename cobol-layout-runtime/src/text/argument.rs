//! What a text setter takes.

use super::{Text, TextFormat};
use crate::error::Fault;

/// A value that a text field can store: a `&str`, a `&String` and their like, or a [`Text`] of any code page.
#[diagnostic::on_unimplemented(
    message = "COBOL text cannot be set from `{Self}`",
    label = "expected a `&str` or a `Text`"
)]
pub trait IntoText {
    #[doc(hidden)]
    fn any_text(&self) -> AnyText<'_>;
}

#[doc(hidden)]
pub enum AnyText<'a> {
    Str(&'a str),
    Field(Text<'a>),
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str>> IntoText for T {
    #[inline(always)]
    fn any_text(&self) -> AnyText<'_> {
        AnyText::Str(self.as_ref())
    }
}

impl IntoText for Text<'_> {
    #[inline(always)]
    fn any_text(&self) -> AnyText<'_> {
        AnyText::Field(*self)
    }
}

impl IntoText for &Text<'_> {
    #[inline(always)]
    fn any_text(&self) -> AnyText<'_> {
        AnyText::Field(**self)
    }
}

impl TextFormat {
    /// Stores all of `text` but its padding, or nothing.
    #[inline]
    pub(crate) fn try_set_text(&self, field: &mut [u8], text: Text<'_>) -> Result<(), Fault> {
        let text = Text::exact(text.as_bytes(), text.charset());
        // The text has been edited already, so its characters are stored as they stand.
        let unedited = Self { insertions: &[], ..*self };
        unedited.check_whole(text, field.len())?;
        let mut edited = self.insertions.iter().zip(text.chars().chain(core::iter::repeat(' ')));
        if !text.is_empty()
            && !edited.all(|(&symbol, character)| symbol == b'X' || character == symbol.into())
        {
            return Err(Fault::NotEdited);
        }
        unedited.move_text(field, text);
        Ok(())
    }

    /// Refuses a MOVE that would cut or change `text`.
    #[inline]
    pub(crate) fn check_whole(&self, text: Text<'_>, room: usize) -> Result<(), Fault> {
        let fits = if text.charset() == self.charset && !self.counts_characters {
            text.padded_bytes().len() <= room
        } else {
            self.fitting(text.padded_chars(), room).0 == text.padded_chars().count()
        };
        if fits { self.check_move(text, room) } else { Err(Fault::TextTooLong) }
    }
}
