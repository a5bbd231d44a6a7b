//! Joining accents to their letters. macOS, for one, spells `é` as `e` and an accent.

use cobol_layout_runtime::internal::TextFormat;
use std::string::String;
use unicode_normalization::char::compose;

/// Joins each accent that the code page lacks to the letter before it.
pub fn compose_accents(format: &TextFormat, text: &str) -> String {
    let mut composed = String::with_capacity(text.len());
    for character in text.chars() {
        let accented = match composed.chars().next_back() {
            Some(letter) if !format.can_encode(character) => compose(letter, character),
            _ => None,
        };
        if accented.is_some() {
            composed.pop();
        }
        composed.push(accented.unwrap_or(character));
    }
    composed
}
