//! Moving one field's text to another, in the same code page or not.

use super::{Text, TextFormat, repeat};
use crate::error::Fault;

/// Copies as much as fits from the left, or from the right if `justified`, and pads the rest.
#[inline(always)]
pub fn copy_aligned(field: &mut [u8], bytes: &[u8], space: &[u8], justified: bool) {
    let (len, spare) = (bytes.len().min(field.len()), field.len().saturating_sub(bytes.len()));
    if justified {
        field[spare..].copy_from_slice(&bytes[bytes.len() - len..]);
        repeat(&mut field[..spare], space);
    } else {
        field[..len].copy_from_slice(&bytes[..len]);
        repeat(&mut field[len..], space);
    }
}

impl TextFormat {
    /// Whether the bytes go as they are. HIGH-VALUES is no character to translate.
    #[inline(always)]
    fn copies(&self, text: Text<'_>) -> bool {
        let is_high = || {
            let bytes = text.padded_bytes();
            !bytes.is_empty()
                && bytes.iter().all(|&byte| byte == 0xFF)
                && text.charset().space().len() == self.charset.space().len()
        };
        !self.counts_characters && (text.charset() == self.charset || is_high())
    }

    /// Refuses a MOVE that would store a character which this code page lacks, or bytes that are none.
    #[inline(always)]
    pub fn check_move(&self, text: Text<'_>, room: usize) -> Result<(), Fault> {
        if self.copies(text) { Ok(()) } else { self.check_characters(text, room) }
    }

    fn check_characters(&self, text: Text<'_>, room: usize) -> Result<(), Fault> {
        let inserted = self.insertions.iter().filter(|&&symbol| symbol != b'X').count();
        let (room, cut) = (
            room.saturating_sub(inserted * self.charset.space().len()),
            self.cut_at_left(text, room),
        );
        let kept = self.fitting(text.padded_chars().skip(cut), room).0;
        for character in text.decode_padded().skip(cut).take(kept) {
            let character = character.ok_or(Fault::InvalidText)?;
            if !self.can_encode(character) {
                return Err(Fault::Unmappable(character));
            }
        }
        Ok(())
    }

    /// How many characters a JUSTIFIED item has no room for.
    fn cut_at_left(&self, text: Text<'_>, room: usize) -> usize {
        if !self.justified {
            return 0;
        }
        let count = text.padded_chars().count();
        let rest_fits =
            |&cut: &usize| self.fitting(text.padded_chars().skip(cut), room).0 == count - cut;
        (count.saturating_sub(room)..count).find(rest_fits).unwrap_or(count)
    }

    /// How many bytes a MOVE stores, before its padding.
    pub fn moved_len(&self, text: Text<'_>, room: usize) -> usize {
        if self.copies(text) {
            text.padded_bytes().len().min(room)
        } else {
            self.fitting(text.padded_chars(), room).1
        }
    }

    #[inline(always)]
    pub fn move_text(&self, field: &mut [u8], text: Text<'_>) {
        if self.copies(text) && self.insertions.is_empty() {
            copy_aligned(field, text.padded_bytes(), self.charset.space(), self.justified);
        } else {
            self.move_by_characters(field, text);
        }
    }

    fn move_by_characters(&self, field: &mut [u8], text: Text<'_>) {
        if !self.copies(text) {
            return self.set_characters(
                field,
                text.padded_chars().skip(self.cut_at_left(text, field.len())),
            );
        }
        let (space, width) = (self.charset.space(), self.charset.space().len());
        let mut units = text.padded_bytes().chunks_exact(width);
        self.set_characters(field, core::iter::empty());
        for (position, _) in field
            .chunks_exact_mut(width)
            .zip(self.insertions)
            .filter(|(_, symbol)| **symbol == b'X')
        {
            position.copy_from_slice(units.next().unwrap_or(space));
        }
    }
}
