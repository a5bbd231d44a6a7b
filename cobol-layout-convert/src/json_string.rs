//! Text as a JSON string.

/// Escapes every control character, and not only those that JSON must, so that none reaches a terminal.
pub(crate) fn write(characters: impl Iterator<Item = char>, mut push: impl FnMut(&[u8])) {
    push(b"\"");
    for character in characters {
        match character {
            '"' | '\\' => push(&[b'\\', character as u8]),
            '\n' => push(b"\\n"),
            '\r' => push(b"\\r"),
            '\t' => push(b"\\t"),
            ' '..='~' => push(&[character as u8]),
            _ if can_steer_a_terminal(character) => {
                push(format!("\\u{:04x}", u32::from(character)).as_bytes())
            }
            _ => push(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    push(b"\"");
}

/// Control characters, and those that break a line or turn its direction.
pub fn can_steer_a_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Text as a JSON string.
pub fn quoted(text: &str) -> String {
    let mut string = Vec::new();
    write(text.chars(), |bytes| string.extend_from_slice(bytes));
    String::from_utf8_lossy(&string).into_owned()
}
