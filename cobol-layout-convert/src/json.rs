//! JSON by serde_json, with more escapes: none of a file's control characters may reach a terminal.

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;
use std::io::{self, Write};

/// Control characters, and those that break a line or turn its direction.
fn can_steer_a_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// For text in which JSON's own escapes have been made, so that a line end is no part of a string.
fn write_safely(output: &mut (impl Write + ?Sized), text: &str) -> io::Result<()> {
    let mut start = 0;
    for (at, character) in
        text.char_indices().filter(|&(_, own)| own != '\n' && can_steer_a_terminal(own))
    {
        write!(output, "{}\\u{:04x}", &text[start..at], u32::from(character))?;
        start = at + character.len_utf8();
    }
    output.write_all(&text.as_bytes()[start..])
}

struct Safe;

impl Formatter for Safe {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        output: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        write_safely(output, fragment)
    }
}

/// On one line, to memory, which cannot fail.
pub(crate) fn write(value: &(impl Serialize + ?Sized), memory: impl Write) {
    _ = value.serialize(&mut serde_json::Serializer::with_formatter(memory, Safe));
}

/// A value as one line of JSON. A text gets its quotes.
pub fn quoted(value: &(impl Serialize + ?Sized)) -> String {
    let mut text = Vec::new();
    write(value, &mut text);
    String::from_utf8(text).unwrap_or_default()
}

/// A value as indented JSON, with a line end.
pub fn document(value: &impl Serialize) -> String {
    let mut text = Vec::new();
    _ = write_safely(&mut text, &serde_json::to_string_pretty(value).unwrap_or_default());
    String::from_utf8(text).unwrap_or_default() + "\n"
}

/// An object whose keys keep their order. serde_json's own map does that only under a feature, which would change it
/// for every crate in a user's build.
#[derive(PartialEq)]
pub(crate) struct Object<K, V>(pub Vec<(K, V)>);

impl<K, V> FromIterator<(K, V)> for Object<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(members: I) -> Self {
        Self(members.into_iter().collect())
    }
}

impl<K: Serialize, V: Serialize> Serialize for Object<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}
