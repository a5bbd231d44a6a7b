//! Joining accents to their letters. macOS, for one, spells `é` as `e` and an accent.

use super::accent_table::COMPOSED;
use crate::text::TextFormat;
use std::string::String;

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

fn compose(letter: char, accent: char) -> Option<char> {
    let Some((_, pairs)) = COMPOSED.iter().find(|(known, _)| *known == accent) else {
        return compose_hangul(letter, accent);
    };
    let mut pairs = pairs.chars().step_by(2).zip(pairs.chars().skip(1).step_by(2));
    pairs.find(|&(bare, _)| bare == letter).map(|(_, accented)| accented)
}

/// Korean syllables are numbered by their leading consonant, their vowel, and their final consonant or none.
fn compose_hangul(first: char, second: char) -> Option<char> {
    const FIRST_SYLLABLE: u32 = 0xAC00;
    const VOWELS: u32 = 21;
    const FINALS: u32 = 28;
    match (u32::from(first), u32::from(second)) {
        (leading @ 0x1100..=0x1112, vowel @ 0x1161..=0x1175) => {
            char::from_u32(FIRST_SYLLABLE + ((leading - 0x1100) * VOWELS + vowel - 0x1161) * FINALS)
        }
        (syllable @ FIRST_SYLLABLE..=0xD7A3, last @ 0x11A8..=0x11C2)
            if (syllable - FIRST_SYLLABLE).is_multiple_of(FINALS) =>
        {
            char::from_u32(syllable + last - 0x11A7)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::vec::Vec;
    use unicode_normalization::char as reference;

    #[test]
    fn each_character_is_composed_of_the_parts_that_unicode_gives_it() {
        let mut count = 0;
        for character in '\0'..='\u{FFFF}' {
            let mut parts = Vec::new();
            reference::decompose_canonical(character, |part| parts.push(part));
            let joined_by = |join: fn(char, char) -> Option<char>| {
                parts[1..].iter().try_fold(parts[0], |letter, &accent| join(letter, accent))
            };
            assert_eq!(joined_by(compose), joined_by(reference::compose), "{character:?}");
            count += usize::from(parts.len() > 1 && joined_by(compose) == Some(character));
        }
        assert!(count > 12_000, "{count}");
    }
}
